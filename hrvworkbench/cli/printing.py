"""Tables and progress in a terminal, also one whose code page lacks Greek letters and signs."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from hrvworkbench.model.progress import Progress, no_progress
from hrvworkbench.model.table import Table

_SIGNS = {
    "−": "-", "–": "-", "≥": ">=", "≤": "<=", "≈": "~", "√": "sqrt", "→": "->", "×": "x",
    "±": "+/-", "⚠": "!", "…": "...", "’": "'", "“": '"', "”": '"', "·": "*",
}  # fmt: skip
_HANDLER = "hrvworkbench.spell_out"


def spell_out_what_cannot_be_printed() -> None:
    codecs.register_error(_HANDLER, _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def as_printed(text: str) -> str:
    """What standard output will make of it, so that columns can be lined up."""
    codecs.register_error(_HANDLER, _spelt_out)
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, _HANDLER).decode(encoding)


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def _plain(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK") and "LETTER" in name:
        word = name.split()[-1].replace("LAMDA", "LAMBDA")
        return word.lower() if "SMALL" in name else word.title()
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _SIGNS.get(character) or bare or "?"


def print_rows(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> None:
    """Aligned columns; those numbered in `right` to the right. A row of one cell is a heading."""
    rows = [list(map(as_printed, row)) for row in rows]
    full = [row for row in rows if len(row) > 1]
    widths = [max(map(len, column)) for column in zip(*full, strict=True)]
    for row in rows:
        cells = [
            text.rjust(width) if index in right else text.ljust(width)
            for index, (text, width) in enumerate(zip(row, widths or [0], strict=False))
        ]
        print("  ".join(cells).rstrip())


def print_table(table: Table) -> None:
    right = [
        index
        for index in range(len(table.columns))
        if not any(isinstance(row[index], str) for row in table.rows)
    ]
    rows = [[c.format(v) for c, v in zip(table.columns, row, strict=True)] for row in table.rows]
    print_rows([[column.heading for column in table.columns], *rows], right)


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """Shown only in a terminal, and only once the work has taken a second."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    from tqdm import tqdm

    shape = "{desc} {percentage:3.0f} % {bar} {remaining} left"
    with tqdm(desc=title, total=1.0, bar_format=shape, delay=1, leave=False) as bar:
        yield lambda fraction: bar.update(min(fraction, 1) - bar.n)

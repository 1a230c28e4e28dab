"""Read a text table into named columns."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from hrvworkbench.formats.limits import MAX_CHANNELS
from hrvworkbench.formats.moments import find_date, stamp_midnight, stamp_seconds
from hrvworkbench.formats.question import Preview
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.dialect import ONE_COLUMN, SPACES, find_separator, split_line
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import Role, role_of, unit_of
from hrvworkbench.formats.tables.layout import Kind, Layout, find_layout, kind_of
from hrvworkbench.formats.tables.numbers import is_missing, parse_number, parse_quantity, regrouped
from hrvworkbench.formats.tables.rows import RowParser
from hrvworkbench.formats.tables.stamps import on_one_clock
from hrvworkbench.formats.tables.titles import stated_rate_hz, stated_start
from hrvworkbench.model.errors import InputError

_SAMPLE_LINES = 400
_PREVIEW_ROWS = 8
_LONG_ROWS = 1_000_000
_FEWEST_IN_A_ROW = 6
_FOOTER = re.compile(
    r"^\W*(?:grand )?(totale?s?|sum|summe|somme|gesamt|mean|average|mittelwert|moyenne|median|sd"
    r"|std|min|max|count|sdnn|rmssd|p?nn50)\b"
    # In a lone column, the figure stands below its name.
    r"(?:[^\d\n]*\n[\d.,]+$(?!\n\d)|.*)\n?",
    re.IGNORECASE | re.MULTILINE,
)
_FOOTER_CHARACTERS = 1000
_BLANK_RUN = re.compile(r"\n[ \t,;]*\n\s*")


def read_grid(
    source: Source, most_blocks: int | None = None, kinds: Mapping[int, str] | None = None
) -> Grid:
    """`kinds` limits it to these columns by number, each held as "d" or, in half the room, "f"."""
    blocks = islice(source.blocks(), most_blocks)
    text = next(blocks, "")
    # An ECG may begin with minutes of NaN, which say nothing about its layout.
    while not re.search(r"\d", text[-2000:]) and len(text) < 2**24 and (more := next(blocks, "")):
        text += more
    text = _without_footer(_one_value_a_line(text))
    lines = text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    if not any(map(str.isdigit, "".join(lines[_SAMPLE_LINES // 2 :]))):
        lines += text[-20_000:].split("\n")[1:] if len(lines) == _SAMPLE_LINES else []
    layout = find_layout(lines)
    if layout is None or not {Kind.NUMBER, Kind.STAMP} & set(layout.kinds):
        raise InputError(f"{source.name} holds no table of numbers.")
    if len(layout.kinds) > MAX_CHANNELS:
        raise InputError(f"{source.name} has more than {MAX_CHANNELS} columns, which is the limit.")
    rows = [split_line(line, layout.separator) for line in lines[layout.first_line :][:40]]
    width = len(layout.kinds)
    rows = [(row + [""] * width)[:width] for row in rows if any(row)]
    if _has_split_decimals(layout, rows):
        raise InputError(
            f"{source.name} uses commas both between columns and as decimal marks; "
            "save it with semicolons or tabs between the columns."
        )
    body = text.split("\n", layout.first_line)[-1]
    if kinds is not None:
        wanted = (kind if n in kinds else Kind.EMPTY for n, kind in enumerate(layout.kinds, 1))
        layout = replace(layout, kinds=tuple(wanted))
    grid = _read_columns(chain([body], map(_without_footer, blocks)), layout, rows, kinds or {})
    header = tuple(name or f"Column {number}" for number, name in enumerate(layout.names, 1))
    preview = Preview(header, tuple(map(tuple, rows[:_PREVIEW_ROWS])))
    rate_hz = stated_rate_hz([*layout.titles, *layout.names])
    start = stated_start(layout.titles)
    is_daily = _is_daily(rows, layout.kinds)
    return replace(
        grid,
        name=source.name,
        preview=preview,
        rate_hz=rate_hz,
        start=start,
        has_a_row_a_day=is_daily,
    )


def _has_split_decimals(layout: Layout, rows: list[list[str]]) -> bool:
    """In 1,024 the digits after the comma keep their zero, and get a column without a name."""
    if layout.separator != "," or any("." in cell for row in rows for cell in row[1:]):
        return False
    for name, cells in list(zip(layout.names, zip(*rows, strict=True), strict=False))[1:]:
        if not name and len(set(cells)) > 3 and any(re.fullmatch(r"0\d\d+", c) for c in cells):
            return True
    return False


def _is_daily(rows: list[list[str]], kinds: tuple[Kind, ...]) -> bool:
    dated = [index for index, kind in enumerate(kinds) if kind in (Kind.DATE, Kind.STAMP)]
    days = ({find_date(row[index]) for row in rows} for index in dated)
    return any(len(distinct) > max(len(rows) / 4, 2) for distinct in days)


def _one_value_a_line(text: str) -> str:
    """A series that was written along one line, as a column."""
    lines = text.strip().split("\n", 3)
    if len(lines) > 2 or (len(lines) == 2 and len(lines[0]) > len(lines[1]) / 10):
        return text
    line = lines[-1].strip("[](){} ")
    cells = split_line(line, find_separator([line[:2000]]) if ", " not in line else ",")
    if len(cells) < _FEWEST_IN_A_ROW or any(parse_number(cell) is None for cell in cells[1:5]):
        return text
    return "\n".join([*lines[:-1], *cells])


def _without_footer(text: str) -> str:
    """Totals and means that somebody added below the data."""
    cut = text.find("\n", max(len(text) - _FOOTER_CHARACTERS, len(text) // 2)) + 1
    if not cut:
        return text
    # A word that begins row after row is a subject's name, such as Max.
    counts = Counter(_FOOTER.findall(text[cut:]))
    return text[:cut] + _FOOTER.sub(lambda row: row[0] if counts[row[1]] > 2 else "", text[cut:])


def _read_columns(
    blocks: Iterator[str], layout: Layout, first_rows: list[list[str]], held_as: Mapping[int, str]
) -> Grid:
    kinds, names = layout.kinds, layout.names
    numbers = [index for index, kind in enumerate(kinds) if kind is Kind.NUMBER]
    stamps = [index for index, kind in enumerate(kinds) if kind is Kind.STAMP]
    words = [index for index, kind in enumerate(kinds) if kind is Kind.TEXT]
    lists = [index for index in numbers if role_of(names[index]) is Role.INTERVAL]
    parser = RowParser(
        layout.separator, numbers, [*stamps, *words], next(iter(lists), None), layout.heading
    )
    if lists[:1] == [len(kinds) - 1] and layout.separator not in (SPACES, ONE_COLUMN):
        parser.open_width = len(kinds)
    firsts = {index: _first_stamp(first_rows, index) for index in stamps}
    # These grow in place, where joining pieces would need the memory twice over.
    parts = {index: array(held_as.get(index + 1, "d")) for index in sorted([*numbers, *stamps])}
    texts: dict[int, list[str]] = {index: [] for index in words}
    shared: dict[str, str] = {}  # One string for each word, however many rows repeat it.
    blank_runs = 0
    for block in blocks:
        if len(parts) == 1:
            blank_runs += len(_BLANK_RUN.findall("\n" + block.rstrip(" \t\n,;")))
        table, cells = parser.parse(block)
        for position, index in enumerate(numbers):
            parts[index].frombytes(table[:, position].astype(parts[index].typecode).tobytes())
        for index, written in zip(parser.text_columns, cells, strict=True):
            if index in texts:
                texts[index] += map(shared.setdefault, written, written)
            else:
                parts[index].frombytes(stamp_seconds(written, firsts[index]).tobytes())
    columns, notes = [], list[str]()
    for index, held in parts.items():
        values = np.frombuffer(held, held.typecode) if held else np.empty(0)
        if index in firsts:
            dated = _with_date(firsts[index], first_rows, kinds)
            notes += on_one_clock(values, stamp_midnight(dated))
            column = Column(index + 1, names[index], values, Role.TIME, "s")
            columns.append(replace(column, is_stamp=True, midnight=stamp_midnight(dated)))
        else:
            start = values[:_LONG_ROWS]
            values = (
                values
                if regrouped(start) is start and len(start) < len(values)
                else regrouped(values)
            )
            column = Column.named(index + 1, names[index], values)
            typed = (parse_quantity(row[index])[1] for row in first_rows)
            unit = column.unit or unit_of(f"({next(filter(None, typed), '')})")
            unreadable = tuple(parser.unreadable.get(index, ()))
            columns.append(replace(column, unit=unit, unreadable=unreadable, blank_runs=blank_runs))
    named = {names[index] or str(index + 1): texts[index] for index in words}
    title = layout.titles[-1].strip(f' \t#"{layout.separator}')[:30] if layout.titles else ""
    headings = {0: title, **parser.headings} if parser.headings else {}
    return Grid("", tuple(columns), named, headings=headings, notes=tuple(notes))


def _first_stamp(rows: list[list[str]], index: int) -> str:
    return next((row[index] for row in rows if kind_of(row[index]) is Kind.STAMP), "")


def _with_date(stamp: str, rows: list[list[str]], kinds: tuple[Kind, ...]) -> str:
    """A time of day, joined to the date if that has a column of its own."""
    if Kind.DATE not in kinds or not rows or not re.match(r"\W*\d+:", stamp):
        return stamp
    date = rows[0][kinds.index(Kind.DATE)]
    return stamp if is_missing(date) else f"{date.strip('[]')} {stamp.strip('[]')}"

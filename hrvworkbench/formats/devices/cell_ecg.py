"""Tables with a list of samples in one cell: a whole ECG of a watch, or a packet of a sensor."""

import re
from dataclasses import replace

import numpy as np

from hrvworkbench.formats.moments import find_moment
from hrvworkbench.formats.parts import as_part, chosen_part
from hrvworkbench.formats.question import ask_part
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.dialect import split_line
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.grid_text import read_grid
from hrvworkbench.formats.tables.headings import Role, role_of
from hrvworkbench.formats.tables.numbers import finite_or_nan, parse_number
from hrvworkbench.formats.tables.reader import interpret
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording

_NUMBER = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"
_LIST = re.compile(
    rf'"?\[\s*((?:{_NUMBER}[,; ]+){{7}}[^\]]*)(?:\]"?|$)|"\s*((?:{_NUMBER}[,; ]+){{7}}[^"]*)(?:"|$)'
)
_RATE = re.compile(r"(sampl\w*.?)?(freq\w*|rate)(.?\(?hz\)?)?|fs|hz", re.IGNORECASE)
# With fewer samples, a row is a packet of a longer recording.
_FEWEST_IN_A_RECORDING = 1500


def is_cell_ecg(source: Source) -> bool:
    lines = [line for line in source.text_head.split("\n", 6)[:6] if line.strip()]
    if len(lines) < 2 or any(map(str.isdigit, re.sub(r"\w*[^\W\d]\w*", "", lines[0]))):
        return False
    if not (found := _LIST.search(lines[1])) or not (separator := _separator(lines[0])):
        return False
    place = len(split_line(lines[1][: found.start()], separator)) - 1
    return (
        role_of([*split_line(lines[0], separator), ""][min(place, lines[0].count(separator) + 1)])
        is not Role.INTERVAL
    )


def _separator(heading: str) -> str:
    return max(",;\t", key=heading.count) if re.search("[,;\t]", heading) else ""


def read_cell_ecg(source: Source, options: ReadOptions) -> Recording:
    heading, *lines = (line for line in source.text().split("\n") if line.strip())
    separator, rows = _separator(heading), []
    for line in lines:
        if found := _LIST.search(line):
            cells = split_line(f"{line[: found.start()]}0{line[found.end() :]}", separator)
            rows.append((cells, _values(found[1] or found[2], source.name)))
            place = len(split_line(line[: found.start()], separator)) - 1
    names = split_line(heading, separator)
    name = (
        names[place] if role_of(names[place]) in (Role.ECG, Role.PULSE) else f"ECG {names[place]}"
    )
    if len(rows[0][1]) < _FEWEST_IN_A_RECORDING and len(rows) > 1:
        grid = _packets(source, names, rows, place, name)
        grid = replace(grid, rate_hz=_stated_rate_hz(names, rows[0][0]))
        return replace(interpret(grid, options), format="Table")
    dates = [next((cell for cell in cells if find_moment(cell)), "") for cells, _ in rows]
    titles = [
        date if date and dates.count(date) == 1 else f"Row {n}" for n, date in enumerate(dates, 1)
    ]
    title, options = chosen_part(titles, options, source.name, "rows")
    if title is None and len(rows) > 1:
        raise ask_part(f"{source.name} holds {len(rows)} recordings", "Recording", titles)
    cells, values = rows[number := titles.index(title or titles[0])]
    column = Column.named(1, name, values)
    grid = Grid(
        source.name,
        (column,),
        rate_hz=_stated_rate_hz(names, cells),
        start=find_moment(dates[number]),
    )
    recording = replace(interpret(grid, options), format="Table")
    return as_part(recording, titles[number], f"{titles[number]}, one cell")


def _stated_rate_hz(names: list[str], cells: list[str]) -> float | None:
    stated = (cell for name, cell in zip(names, cells, strict=False) if _RATE.fullmatch(name))
    return parse_number(next(stated, ""))


def _values(text: str, name: str) -> Floats:
    try:
        return finite_or_nan(np.array(re.sub("[,;]", " ", text).split(), float))
    except ValueError as error:
        raise InputError(
            f"In {name}, a list of samples holds something else than numbers."
        ) from error


def _packets(
    source: Source, names: list[str], rows: list[tuple[list[str], Floats]], place: int, name: str
) -> Grid:
    """Each row's other cells are repeated for all its samples."""
    text = "\n".join("\t".join(cells) for cells in (names, *(cells for cells, _ in rows)))
    grid = read_grid(Source(source.path, unpacked=text.encode()))
    grid = grid.rows(np.repeat(np.arange(len(rows)), [len(values) for _, values in rows]))
    samples = Column.named(place + 1, name, np.concatenate([values for _, values in rows]))
    return replace(
        grid, columns=tuple(samples if c.number == place + 1 else c for c in grid.columns)
    )

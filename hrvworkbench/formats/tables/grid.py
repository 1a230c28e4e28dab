"""A table as named columns of numbers."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from itertools import chain

import numpy as np

from hrvworkbench.formats.limits import MAX_CHANNELS
from hrvworkbench.formats.moments import DAY_S, find_date, stamp_midnight, stamp_seconds
from hrvworkbench.formats.question import Preview
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.dialect import find_separator, split_line
from hrvworkbench.formats.tables.headings import Role, role_of, unit_of
from hrvworkbench.formats.tables.layout import Kind, Layout, find_layout, kind_of
from hrvworkbench.formats.tables.numbers import is_missing, parse_number, parse_quantity, regrouped
from hrvworkbench.formats.tables.rows import RowParser
from hrvworkbench.formats.tables.titles import stated_rate_hz, stated_start
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.reading import Reading

_SAMPLE_LINES = 400
_PREVIEW_ROWS = 8
_JUDGED_VALUES = 20_000
_FEWEST_IN_A_ROW = 6
_FOOTER = re.compile(
    r"^\W*(?:grand )?(totale?s?|sum|summe|somme|gesamt|mean|average|mittelwert|moyenne|median|sd"
    r"|std|min|max|count|sdnn|rmssd|p?nn50)\b"
    # In a lone column, the figure stands below its name.
    r"(?:[^\d\n]*\n[\d.,]+$(?!\n\d)|.*)\n?",
    re.IGNORECASE | re.MULTILINE,
)
_TICKS = re.compile(r"\bs/([1-9]\d{1,3})\b|\b1/([1-9]\d{1,3}) ?s")  # As in "RR [1/1024 s]".
_FOOTER_CHARACTERS = 1000
_BLANK_RUN = re.compile(r"\n[ \t,;]*\n\s*")


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # From 1.
    name: str
    values: Floats
    role: Role = Role.UNKNOWN
    unit: str = ""
    # Written as times such as 10:15:02; `values` then count seconds from `midnight`.
    is_stamp: bool = False
    midnight: datetime | None = None
    unreadable: tuple[str, ...] = ()
    blank_runs: int = 0  # Runs of blank rows that were skipped; counted for a lone column only.

    @classmethod
    def named(cls, number: int, name: str, values: Floats) -> "Column":
        if ticks := _TICKS.search(name):
            return cls(number, name, values / int(ticks[1] or ticks[2]), role_of(name), "s")
        return cls(number, name, values, role_of(name), unit_of(name))

    @property
    def title(self) -> str:
        return f"column {self.name or self.number}"

    def read_as(self, unit: str, rate_hz: float | None = None) -> Reading:
        return Reading("", (f"{self.number} {self.name}".strip(),), unit, rate_hz or 0.0)

    @cached_property
    def sample(self) -> Floats:
        """Enough successive values to judge the column by."""
        present = np.flatnonzero(~np.isnan(self.values))
        first = max(len(present) - _JUDGED_VALUES, 0) // 2
        return self.values[present[first : first + _JUDGED_VALUES]]

    @cached_property
    def rises(self) -> bool:
        """Whether it runs forward as a clock or a counter does."""
        steps = np.diff(self.sample)
        forward, back = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
        return bool(forward >= 2 and back <= forward // 25)


@dataclass(frozen=True, eq=False)
class Grid:
    name: str  # Of the file.
    columns: tuple[Column, ...]
    texts: dict[str, list[str]] = field(default_factory=dict)  # Text columns, by their names.
    preview: Preview = field(default_factory=Preview)
    # What the lines above the table state.
    rate_hz: float | None = None
    start: datetime | None = None
    has_a_row_a_day: bool = False

    def with_role(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]


def read_grid(source: Source) -> Grid:
    blocks = source.blocks()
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
    columns, texts = _read_columns(chain([body], map(_without_footer, blocks)), layout, rows)
    header = tuple(name or f"Column {number}" for number, name in enumerate(layout.names, 1))
    preview = Preview(header, tuple(map(tuple, rows[:_PREVIEW_ROWS])))
    rate_hz = stated_rate_hz([*layout.titles, *layout.names])
    start = stated_start(layout.titles)
    return Grid(source.name, columns, texts, preview, rate_hz, start, _is_daily(rows, layout.kinds))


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
    blocks: Iterator[str], layout: Layout, first_rows: list[list[str]]
) -> tuple[tuple[Column, ...], dict[str, list[str]]]:
    kinds, names = layout.kinds, layout.names
    numbers = [index for index, kind in enumerate(kinds) if kind is Kind.NUMBER]
    stamps = [index for index, kind in enumerate(kinds) if kind is Kind.STAMP]
    words = [index for index, kind in enumerate(kinds) if kind is Kind.TEXT]
    lists = [index for index in numbers if role_of(names[index]) is Role.INTERVAL]
    parser = RowParser(layout.separator, numbers, [*stamps, *words], next(iter(lists), None))
    firsts = {index: _first_stamp(first_rows, index) for index in stamps}
    parts: dict[int, list[Floats]] = {index: [] for index in sorted([*numbers, *stamps])}
    texts: dict[int, list[str]] = {index: [] for index in words}
    shared: dict[str, str] = {}  # One string for each word, however many rows repeat it.
    blank_runs = 0
    for block in blocks:
        if len(parts) == 1:
            blank_runs += len(_BLANK_RUN.findall("\n" + block.rstrip(" \t\n,;")))
        table, cells = parser.parse(block)
        for position, index in enumerate(numbers):
            parts[index].append(table[:, position].copy())
        for index, written in zip(parser.text_columns, cells, strict=True):
            if index in texts:
                texts[index] += map(shared.setdefault, written, written)
            else:
                parts[index].append(stamp_seconds(written, firsts[index]))
    columns = []
    for index in list(parts):
        values = np.concatenate(parts.pop(index))
        if index in firsts:
            dated = _with_date(firsts[index], first_rows, kinds)
            column = Column(index + 1, names[index], _past_midnight(values), Role.TIME, "s")
            columns.append(replace(column, is_stamp=True, midnight=stamp_midnight(dated)))
        else:
            column = Column.named(index + 1, names[index], regrouped(values))
            typed = (parse_quantity(row[index])[1] for row in first_rows)
            unit = column.unit or unit_of(f"({next(filter(None, typed), '')})")
            unreadable = tuple(parser.unreadable.get(index, ()))
            columns.append(replace(column, unit=unit, unreadable=unreadable, blank_runs=blank_runs))
    return tuple(columns), {names[index] or str(index + 1): texts[index] for index in words}


def _first_stamp(rows: list[list[str]], index: int) -> str:
    return next((row[index] for row in rows if kind_of(row[index]) is Kind.STAMP), "")


def _with_date(stamp: str, rows: list[list[str]], kinds: tuple[Kind, ...]) -> str:
    """A time of day, joined to the date if that has a column of its own."""
    if Kind.DATE not in kinds or not rows or not re.match(r"\W*\d+:", stamp):
        return stamp
    date = rows[0][kinds.index(Kind.DATE)]
    return stamp if is_missing(date) else f"{date.strip('[]')} {stamp.strip('[]')}"


def _past_midnight(seconds: Floats) -> Floats:
    """Let times of day run on through midnight."""
    present = np.flatnonzero(~np.isnan(seconds))
    days = np.maximum(np.round(-np.diff(seconds[present]) / DAY_S), 0)
    seconds[present[1:]] += DAY_S * np.cumsum(days)
    return seconds

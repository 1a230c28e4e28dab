"""A table as named columns of numbers."""

import re
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

import numpy as np

from hrvworkbench.formats.question import Preview
from hrvworkbench.formats.tables.headings import Role, role_of, unit_of
from hrvworkbench.model.arrays import Bools, Floats, Ints
from hrvworkbench.model.provenance import Reading

_JUDGED_VALUES, _PACKET_ROWS = 20_000, 4
_TICKS = re.compile(r"\bs/([1-9]\d{1,3})\b|\b1/([1-9]\d{1,3}) ?s")  # As in "RR [1/1024 s]".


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
        margin = max(len(self.values) // 2 - 50 * _JUDGED_VALUES, 0)
        for part in (self.values[margin : len(self.values) - margin], self.values):
            if len(present := part[~np.isnan(part)]):
                break
        first = max(len(present) - _JUDGED_VALUES, 0) // 2
        return present[first : first + _JUDGED_VALUES].astype(float)

    @cached_property
    def rises(self) -> bool:
        """Whether it runs forward as a clock or a counter does."""
        # Times of arrival may step back a little within a packet.
        is_logged = self.role is Role.TIME and len(self.sample) > 10 * _PACKET_ROWS
        for lag in (1, _PACKET_ROWS)[: 1 + is_logged]:
            steps = self.sample[lag:] - self.sample[:-lag]
            forward, back = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
            if forward >= 2 and back <= forward // 25:
                return True
        return False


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
    # The first row under each heading, where that is repeated, with the title above it.
    headings: dict[int, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()  # What was done to the rows, for the user.
    part: str = ""  # Whose rows these are, where the table holds other people's too.

    @property
    def length(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    def rows(self, kept: Bools | Ints | slice) -> "Grid":
        columns = tuple(replace(column, values=column.values[kept]) for column in self.columns)
        texts = {name: np.array(cells, object)[kept].tolist() for name, cells in self.texts.items()}
        headings = {}
        if self.headings and np.all(np.diff(numbers := np.arange(self.length)[kept]) >= 0):
            headings = {int(np.searchsorted(numbers, row)): t for row, t in self.headings.items()}
        return replace(self, columns=columns, texts=texts, headings=headings)

    def noting(self, words: str) -> "Grid":
        return replace(self, notes=(*self.notes, words)) if words else self

    def with_role(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

"""Rows of results, in a form that the window and every report can show."""

from collections.abc import Sequence
from dataclasses import dataclass

# None is an empty cell. A table that can have one gives the reason in a text column.
Cell = float | int | str | None


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    unit: str = ""
    decimals: int = 1

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def format(self, value: Cell) -> str:
        """The value as text. Small numbers keep two significant digits rather than read 0."""
        if value is None or isinstance(value, str):
            return value or ""
        if value and abs(value) < 10.0**-self.decimals:
            return f"{value:.2g}"
        return f"{value:.{self.decimals}f}"


@dataclass(frozen=True)
class Table:
    key: str
    title: str  # At most 31 characters: it names a worksheet.
    columns: tuple[Column, ...]
    rows: Sequence[Sequence[Cell]]

    def column(self, key: str) -> list[Cell]:
        index = [column.key for column in self.columns].index(key)
        return [row[index] for row in self.rows]

    def without(self, *keys: str) -> "Table":
        kept = [place for place, column in enumerate(self.columns) if column.key not in keys]
        rows = [[row[place] for place in kept] for row in self.rows]
        return Table(self.key, self.title, tuple(self.columns[place] for place in kept), rows)

    def records(self) -> list[dict[str, Cell]]:
        keys = [column.key for column in self.columns]
        return [dict(zip(keys, row, strict=True)) for row in self.rows]

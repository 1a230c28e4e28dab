"""Turn lines of text into columns: by numpy where they are regular, cell by cell where not."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from hrvworkbench.formats.tables.dialect import SPACES, split_line
from hrvworkbench.formats.tables.layout import INTERVAL, INTERVAL_LIST, is_comment
from hrvworkbench.formats.tables.numbers import finite_or_nan, is_missing, parse_quantity
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.notices import Code, Notice

_SHOWN_CHARACTERS = 30


@dataclass
class RowParser:
    """Parses one block of lines after another, and remembers the cells that were no numbers."""

    separator: str
    number_columns: Sequence[int]
    text_columns: Sequence[int] = ()
    list_column: int | None = None  # May hold several intervals in a cell.
    # The first line of the table's heading, if that may come again further down.
    heading: Sequence[str] = ()
    # The width of a full row, if the last column's further intervals may follow it.
    open_width: int = 0
    unreadable: dict[int, list[str]] = field(default_factory=dict)
    # The row after each repeated heading, with the line of words above that heading.
    headings: dict[int, str] = field(default_factory=dict)
    row_count: int = 0

    def parse(self, text: str) -> tuple[Floats, list[list[str]]]:
        """A row of numbers for each line of data, and the cells of each text column."""
        numbers, texts = self._parsed(text)
        self.row_count += len(numbers)
        return numbers, texts

    def _parsed(self, text: str) -> tuple[Floats, list[list[str]]]:
        if self.open_width and text.count(self.separator) > text.count("\n") * (
            self.open_width - 1
        ):
            return self._cell_by_cell(text.split("\n"))
        if not text.strip():
            return self._cell_by_cell([])
        with suppress(ValueError):
            return self._at_once(text)
        with suppress(ValueError):
            return self._at_once(self._filled(text))
        return self._cell_by_cell(text.split("\n"))

    def _filled(self, text: str) -> str:
        """NaN in the empty cells, which a sparse column has in nearly every row."""
        mark = self.separator
        if mark == SPACES or text.startswith(mark) or f"\n{mark}" in text:
            raise ValueError("Rows may be blank, and must then be left out.")
        for empty in (mark + mark, mark + mark, mark + "\n"):
            text = text.replace(empty, f"{mark}nan{empty[1]}")
        return text

    def _at_once(self, text: str) -> tuple[Floats, list[list[str]]]:
        lines = (text if self.separator == "," else text.replace(",", ".")).split("\n")
        types: list[tuple[str, type]] = [(str(index), float) for index in self.number_columns]
        types += [(str(index), object) for index in self.text_columns]
        table = np.loadtxt(
            lines,
            types,
            comments=None,
            delimiter=None if self.separator == SPACES else self.separator,
            usecols=[*self.number_columns, *self.text_columns],
            quotechar='"',
            ndmin=1,
        )
        if '"' in text and len(table) != sum(map(bool, lines)):
            raise ValueError("An unclosed quotation mark swallowed lines.")
        numbers = np.empty((len(table), len(self.number_columns)))
        for position, index in enumerate(self.number_columns):
            numbers[:, position] = table[str(index)]
        return finite_or_nan(numbers), [table[str(index)].tolist() for index in self.text_columns]

    def _cell_by_cell(self, lines: list[str]) -> tuple[Floats, list[list[str]]]:
        width = max([*self.number_columns, *self.text_columns]) + 1
        numbers: list[list[float]] = []
        texts: list[list[str]] = [[] for _ in self.text_columns]
        for line in self._without_headings(lines, numbers):
            cells = split_line(line, self.separator)
            if not any(cells) and (len(cells) > 1 or '"' not in line):
                continue
            if not any(map(str.isdigit, line)) and self._is_remark(line, cells):
                continue
            if is_comment(line):
                continue
            for row in self._unpacked(cells + [""] * (width - len(cells))):
                numbers.append([self._number(row, index) for index in self.number_columns])
                for column, index in zip(texts, self.text_columns, strict=True):
                    column.append(row[index])
        table = np.array(numbers, float).reshape(len(numbers), len(self.number_columns))
        return finite_or_nan(table), texts

    def _without_headings(self, lines: list[str], numbers: list[list[float]]) -> Iterator[str]:
        """Notes each against the rows that `numbers` holds by then."""
        filled = [line for line in lines if line.strip() or '"' in line]
        repeats = [bool(self.heading) and self._is_heading(line) for line in filled] + [False]
        title = ""
        for number, line in enumerate(filled):
            words = line.strip(f' \t#"{self.separator}')
            if repeats[number]:
                self.headings[self.row_count + len(numbers)], title = title, ""
            elif (
                repeats[number + 1]
                and words[:1].isalpha()
                and self.separator not in words.replace(" ", "")
            ):
                title = words[:_SHOWN_CHARACTERS]
            else:
                yield line

    def _is_heading(self, line: str) -> bool:
        return line[:1] not in "0123456789" and split_line(line, self.separator)[
            : len(self.heading)
        ] == list(self.heading)

    def _is_remark(self, line: str, cells: list[str]) -> bool:
        """Words alone are a repeated header or a note; in a lone column they replace a value."""
        has_several = len(self.number_columns) + len(self.text_columns) > 1
        return has_several and not all(map(is_missing, cells))

    def _unpacked(self, cells: list[str]) -> list[list[str]]:
        index = self.list_column
        if self.open_width and any(cells[self.open_width :]):
            further = (cell for cell in cells[self.open_width :] if INTERVAL.fullmatch(cell))
            cells = [
                *cells[: self.open_width - 1],
                " ".join([cells[self.open_width - 1], *further]),
            ]
        if index is None or not INTERVAL_LIST.fullmatch(cells[index]):
            return [cells]
        values = re.findall(r"[\d.]+", cells[index])
        return [[*cells[:index], value, *cells[index + 1 :]] for value in values]

    def _number(self, cells: list[str], index: int) -> float:
        value = parse_quantity(cells[index])[0]
        if value is None and not is_missing(cells[index]):
            self.unreadable.setdefault(index, []).append(cells[index][:_SHOWN_CHARACTERS])
        return np.nan if value is None else value


def unreadable_notices(cells: Sequence[str]) -> tuple[Notice, ...]:
    if not cells:
        return ()
    if len(cells) == 1:
        return (
            Code.UNREADABLE_VALUES.notice(f"“{cells[0]}” is not a number, and counts as missing."),
        )
    return (
        Code.UNREADABLE_VALUES.notice(
            f"{len(cells)} values, such as “{cells[0]}”, are not numbers, and count as missing."
        ),
    )

"""Styled worksheets that are streamed to disk row by row, so that memory stays flat."""

import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties

from hrvworkbench.model.progress import Progress, no_progress
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.model.version import full_version
from hrvworkbench.storage.outputs import output_path

MOST_ROWS = 1_048_576
INK, ACCENT = "1F2933", "1F4E79"
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LINE_POINTS = 13.5
_WIDEST = 52
_PORTRAIT_WIDTH, _LANDSCAPE_WIDTH = 125, 260


@dataclass(frozen=True)
class Style:
    bold: bool = False
    size: float = 10
    colour: str = INK
    fill: str = ""
    align: str = "general"
    wrap: bool = False
    ruled: bool = False


PLAIN = Style()
LEFT = Style(align="left", wrap=True, ruled=True)
RIGHT = Style(align="right", ruled=True)
TITLE = Style(bold=True, size=16, colour=ACCENT)
HEADER = Style(bold=True, colour="FFFFFF", fill=ACCENT, align="left", wrap=True)
HEADER_RIGHT = Style(bold=True, colour="FFFFFF", fill=ACCENT, align="right", wrap=True)
SECTION = Style(bold=True, colour=ACCENT, fill="E4EDF6")
PROSE = Style(align="left", wrap=True)
NOTE = Style(size=9, colour="5F6B76", align="left", wrap=True)
ASIDE = Style(size=9, colour="5F6B76", align="left", wrap=True, ruled=True)
ASIDE_RIGHT = Style(size=9, colour="5F6B76", align="right", ruled=True)
APPROVAL = Style(colour="14573A", fill="E2F3EA", align="left", wrap=True)
CAUTION = Style(colour="7A4B00", fill="FFF4D6", align="left", wrap=True)


@dataclass(frozen=True, slots=True)
class Entry:
    value: Cell
    style: Style = LEFT
    decimals: int = 1


class Sheet:
    """Rows are written in order, and cannot be changed afterwards."""

    def __init__(self, worksheet: Any, widths: Sequence[float]) -> None:
        self.worksheet = worksheet
        self.row_count = 0
        self._widths = widths
        # Styling a cell costs more than writing it, so each column's cells are used again.
        self._cells: dict[tuple[int, Style, str], Any] = {}

    def add(self, *entries: Entry) -> None:
        lines = max(map(_lines, entries, self._widths), default=1)
        self._append(entries, lines)

    def add_line(self, text: str, style: Style = PROSE) -> None:
        """Text across the full width of the sheet."""
        entry, row = Entry(text, style), self.row_count + 1
        self.worksheet.merged_cells.add(f"A{row}:{get_column_letter(len(self._widths))}{row}")
        self._append([entry], _lines(entry, sum(self._widths)) * max(style.size / 9.5, 1))

    def add_numbers(self, values: Sequence[Cell]) -> None:
        """An unstyled row: the quick way for long series."""
        self.worksheet.append(values)
        self.row_count += 1

    def _append(self, entries: Sequence[Entry], lines: float) -> None:
        self.row_count += 1
        if lines > 1:
            self.worksheet.row_dimensions[self.row_count].height = min(
                lines * _LINE_POINTS + 2, 409
            )
        self.worksheet.append([self._cell(*item) for item in enumerate(entries)])

    def _cell(self, column: int, entry: Entry) -> Any:
        value = entry.value
        if isinstance(value, float) and not math.isfinite(value):
            value = None
        if value is None and entry.style is PLAIN:
            return None
        number_format = _number_format(value, entry.decimals)
        key = column, entry.style, number_format
        if (cell := self._cells.get(key)) is None:
            cell = self._cells[key] = _styled_cell(self.worksheet, entry.style, number_format)
        if isinstance(value, str):
            # Left to itself, openpyxl would take "=1+1" for a formula.
            cell.value, cell.data_type = writable(value), "s"
        elif isinstance(value, float):
            # It would also round away the seventeenth digit.
            cell.value, cell.data_type = repr(float(value)), "n"
        else:
            cell.value = value
        return cell


class Book:
    def __init__(self, title: str) -> None:
        self.workbook = Workbook(write_only=True)
        self.workbook.properties.creator = full_version()
        self.workbook.properties.title = self._title = writable(title)

    def sheet(self, title: str, widths: Sequence[float], frozen_at: str = "") -> Sheet:
        """A new last sheet. Rows above and columns left of the cell `frozen_at` stay in view."""
        worksheet = self.workbook.create_sheet(re.sub(r"[\\/*?:\[\]]", " ", title)[:31])
        for number, width in enumerate(widths, 1):
            worksheet.column_dimensions[get_column_letter(number)].width = width
        worksheet.sheet_view.showGridLines = False
        if frozen_at:
            worksheet.freeze_panes = frozen_at
        self._lay_out_pages(worksheet, sum(widths))
        return Sheet(worksheet, widths)

    def add_table(
        self, table: Table, keyed: bool = False, progress: Progress = no_progress
    ) -> Sheet:
        """A sheet that is one header row and the data. `keyed` heads the columns by their keys."""
        headings = [column.key if keyed else column.heading for column in table.columns]
        sample = list(islice(table.rows, 200))
        by_column = [[row[index] for row in sample] for index in range(len(headings))]
        widths = [_width(*item) for item in zip(table.columns, headings, by_column, strict=True)]
        wordy = [any(isinstance(value, str) for value in values) for values in by_column]
        sheet = self.sheet(table.title, widths, "B2")
        sheet.worksheet.sheet_view.showGridLines = True
        sheet.worksheet.print_title_rows, sheet.worksheet.print_title_cols = "1:1", "A:A"
        sheet.add(*(Entry(heading, HEADER) for heading in headings))
        # Keyed tables are for other programs, and keep one line a row.
        styles = [PROSE if text and not keyed else PLAIN for text in wordy]
        decimals = [column.decimals for column in table.columns]
        for number, row in enumerate(islice(table.rows, MOST_ROWS - 2)):
            if number % 100 == 0:
                progress(number / len(table.rows))
            sheet.add(*map(Entry, row, styles, decimals))
        sheet.worksheet.auto_filter.ref = f"A1:{get_column_letter(len(widths))}{sheet.row_count}"
        if left_out := max(len(table.rows) - sheet.row_count + 1, 0):
            sheet.add_line(f"Excel has no room for the last {left_out:,} rows.", CAUTION)
        return sheet

    def _lay_out_pages(self, worksheet: Any, width: float) -> None:
        worksheet.page_setup.paperSize = 9  # A4
        worksheet.page_setup.orientation = "landscape" if width > _PORTRAIT_WIDTH else "portrait"
        if width <= _LANDSCAPE_WIDTH:
            worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
            worksheet.page_setup.fitToHeight = 0
        worksheet.page_margins.left = worksheet.page_margins.right = 0.5
        worksheet.page_margins.top, worksheet.page_margins.bottom = 0.6, 0.8
        worksheet.page_margins.footer = 0.4
        worksheet.oddFooter.left.text = self._title[:80].replace("&", "&&")
        worksheet.oddFooter.right.text = "&A, page &P"


@contextmanager
def new_book(target: Path, title: str, sources: Iterable[Path] = ()) -> Iterator[Book]:
    """A workbook that is saved as `target` if the block succeeds."""
    with output_path(target, sources) as scratch:
        book = Book(title)
        try:
            yield book
        finally:
            # Also after a cancel: only saving closes and removes the sheets' temporary files.
            book.workbook.save(content := io.BytesIO())
        scratch.write_bytes(content.getbuffer())


def writable(text: str) -> str:
    """Without the characters that XML cannot hold."""
    return _UNWRITABLE.sub("\ufffd", text)


def _styled_cell(worksheet: Any, style: Style, number_format: str) -> Any:
    cell = WriteOnlyCell(worksheet)
    cell.font = Font(name="Calibri", size=style.size, bold=style.bold, color=style.colour)
    indent = 1 if style.align in ("left", "right") else 0
    cell.alignment = Alignment(style.align, "center", wrap_text=style.wrap, indent=indent)
    cell.number_format = number_format
    if style.fill:
        cell.fill = PatternFill("solid", fgColor=style.fill)
    if style.ruled:
        cell.border = Border(bottom=Side("thin", color="E1E5EA"))
    return cell


def _number_format(value: Cell, decimals: int) -> str:
    if value is None or isinstance(value, str):
        # A text format would show a long text as ####; the others stay text even when edited.
        return "@" if value and len(value) < 255 else "General"
    if value and abs(value) < 10.0**-decimals:
        decimals = 1 - math.floor(math.log10(abs(value)))
    if decimals > 6:
        return "0.00E+00"
    return "0." + "0" * decimals if decimals else "0"


def _lines(entry: Entry, width: float) -> int:
    """Excel does not fit the height of merged or generated rows, so it is estimated."""
    if not entry.style.wrap or not isinstance(entry.value, str):
        return 1
    per_line = max(width - 2, 1) * 11 / entry.style.size
    return sum(max(math.ceil(len(line) / per_line), 1) for line in entry.value.split("\n"))


def _width(column: Column, heading: str, values: Sequence[Cell]) -> float:
    longest = max((len(column.format(value)) for value in values), default=0)
    # The heading may wrap once, and leaves room for the filter's button.
    heading_width = max(*map(len, heading.split() or [""]), len(heading) * 0.6) + 5
    return min(max(longest + 3, heading_width, 9), _WIDEST)

"""The sheets of an Excel or OpenDocument workbook, as rows of cells or as the text of a table."""

import io
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import Any

from hrvworkbench.formats.archive import open_zip
from hrvworkbench.formats.limits import MAX_CHANNELS, MAX_WORKBOOK_CELLS, check_size
from hrvworkbench.formats.source import Source
from hrvworkbench.model.clock import format_elapsed
from hrvworkbench.model.errors import Cancelled, InputError

Cell = str | float | None
_MOST_ROWS = 2**20
_SHEETS = re.compile(r"xl/worksheets/[^/]+\.xml|content\.xml")


@dataclass(frozen=True)
class Sheet:
    title: str
    rows: list[list[Cell]]

    def as_text(self) -> bytes:
        """Tab-separated, so that a workbook is understood exactly as its text would be."""
        width = max(map(len, self.rows), default=0)
        first = min((_first_filled(row) for row in self.rows if row), default=0)
        lines = ("\t".join(map(_as_text, (row + [None] * width)[first:width])) for row in self.rows)
        return "\n".join(lines).encode()


def is_workbook(source: Source) -> bool:
    return bool(workbook_kind(source))


def workbook_kind(source: Source) -> str:
    """ "xlsx", "xls" or "ods"; empty for any other file."""
    if source.head.startswith(b"\xd0\xcf\x11\xe0"):
        return "xls"
    if not source.head.startswith(b"PK\x03\x04"):
        return ""
    with open_zip(source) as archive:
        names = archive.namelist()
    if any(name.startswith("xl/workbook") for name in names):
        return "xlsx"
    return "ods" if "content.xml" in names else ""


def read_sheets(source: Source) -> list[Sheet]:
    """The visible sheets that hold anything. Formulas give the values that Excel last saved."""
    if (kind := workbook_kind(source)) != "xls":
        _check_cell_count(source)
    sheets = _xlsx_sheets(source) if kind == "xlsx" else _other_sheets(source)
    if not (filled := [sheet for sheet in sheets if any(sheet.rows)]):
        raise InputError(f"{source.name} is an empty workbook.")
    return filled


def _check_cell_count(source: Source) -> None:
    """By counting tags, which is a hundred times quicker than parsing them."""
    count = 0
    with open_zip(source) as archive:
        check_size(sum(member.file_size for member in archive.infolist()), source.name)
        for name in filter(_SHEETS.fullmatch, archive.namelist()):
            with archive.open(name) as member:
                while piece := member.read(2**22):
                    source.progress(0)
                    count += sum(map(piece.count, (b"<c ", b"<c>", b"<table:table-cell ")))
                    if count > MAX_WORKBOOK_CELLS:
                        raise _too_large(source)


def _too_large(source: Source) -> InputError:
    return InputError(
        f"{source.name} has more than {MAX_WORKBOOK_CELLS:,} cells, which is the limit."
    )


def _other_sheets(source: Source) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    sheets = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.content()))
        for facts in book.sheets_metadata:
            if facts.visible == SheetVisibleEnum.Visible:
                rows = book.get_sheet_by_name(facts.name).to_python()
                sheets.append(Sheet(facts.name, [_trimmed(map(_cell, row)) for row in rows]))
    except (InputError, Cancelled, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in its compiled code is not even an Exception.
        raise InputError(
            f"{source.name} is an Office file that is damaged, protected by a password, "
            "or no workbook."
        ) from error
    return sheets


def _trimmed(cells: Iterable[Cell]) -> list[Cell]:
    row = list(cells)
    while row and row[-1] is None:
        row.pop()
    return row


def _xlsx_sheets(source: Source) -> list[Sheet]:
    import openpyxl

    try:
        with source.open() as stream, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            sheets, cells = [], 0
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    rows = list(_rows(sheet, source, MAX_WORKBOOK_CELLS - cells))
                    cells += sum(map(len, rows))
                    sheets.append(Sheet(sheet.title, rows))
    except (InputError, Cancelled):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise.
        raise InputError(f"{source.name} is a damaged workbook, or not an .xlsx one.") from error
    return sheets


def _rows(sheet: Any, source: Source, allowance: int) -> Iterator[list[Cell]]:
    stated_rows = sheet.max_row or _MOST_ROWS
    sheet.reset_dimensions()  # The stated size is often wrong.
    widest = 0
    for count, values in enumerate(sheet.iter_rows(values_only=True), 1):
        # A series may be written along the first row, or below a title.
        row = _trimmed(map(_cell, values if count <= 2 else values[:MAX_CHANNELS]))
        widest = max(widest, len(row))
        if count * widest > allowance or count > _MOST_ROWS:
            raise _too_large(source)
        if count % 1000 == 0:
            source.progress(min(count / stated_rows, 1.0))
        yield row


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, timedelta):
        return format_elapsed(value.total_seconds(), 3)
    if isinstance(value, date | time):
        return value.isoformat()
    return None if value is None else str(value).strip() or None


def _first_filled(row: list[Cell]) -> int:
    return next(index for index, cell in enumerate(row) if cell is not None)


def _as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return " ".join((cell or "").splitlines())

"""Any table file as plain rows of cells, for tables that are not recordings."""

import csv
import io
import re
from unicodedata import normalize

from hrvworkbench.formats.code_pages import CODE_PAGES
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.dialect import SPACES, find_separator, split_line
from hrvworkbench.formats.tables.headings import is_unit
from hrvworkbench.formats.tables.numbers import is_missing, parse_number, parse_quantity
from hrvworkbench.formats.tables.workbook import Cell, is_workbook, read_sheets
from hrvworkbench.model.errors import InputError

_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_CODE = re.compile(r"0\d+")  # A subject's code, such as 007.
_NAMES_CODES = re.compile(
    r"(?i)subj|^sub$|patient|particip|person|proband|athlete|animal|code|name|file|record|sess|visit"
    r"|group|cond|(?<![a-z])(p?id|nr|no)(?![a-z])"
)


def cells_of(source: Source) -> list[list[Cell]]:
    """The header and the rows below it, all of one width, without titles and blank rows."""
    if is_workbook(source):
        rows, separator = read_sheets(source)[0].rows, ""
        if max(map(len, rows)) == 1:  # Text that Excel did not split into columns.
            rows, separator = _split("\n".join(str(row[0]) for row in rows if row), source.name)
    elif source.encoding is None:
        raise InputError(f"{source.name} is neither a text table nor an .xlsx workbook.")
    else:
        text = source.text()
        if source.encoding in CODE_PAGES and _is_east_asian(source.head, text):
            raise InputError(
                f"{source.name} seems to be in a Chinese, Japanese or Korean code page, which the "
                "file does not name; save it as CSV UTF-8 or as .xlsx."
            )
        rows, separator = _split(text, source.name)
    rows = _from_header([row for row in rows if any(cell is not None for cell in row)])
    if not rows:
        raise InputError(f"{source.name} holds no table.")
    if len(rows) > 2 and _holds_units(rows[1]):
        del rows[1]
    width = max(map(len, rows))
    columns = zip(*(row + [None] * (width - len(row)) for row in rows), strict=True)
    decimal_mark = _decimal_mark(rows[1:], separator)
    converted = [
        [_heading(column[0], decimal_mark), *_values(column, decimal_mark)]
        for column in columns
        if any(cell is not None for cell in column)
    ]
    return [list(row) for row in zip(*converted, strict=True)]


def _is_east_asian(head: bytes, text: str) -> bool:
    """Whether the bytes pair up as two-byte characters, and make no words taken one by one."""
    runs = re.findall(r"[^\0-\x7f]{2,}", text[: len(head)])
    odd = sum(not (r.isalpha() and (r.islower() or r.isupper() or r.istitle())) for r in runs)
    return 3 * odd > len(runs) and any(
        "\ufffd" not in head.decode(encoding, "replace")[:-1]
        for encoding in ("cp932", "gbk", "cp949", "cp950")
    )


def _split(text: str, name: str) -> tuple[list[list[Cell]], str]:
    lines = [line for line in text.split("\n") if not line.startswith("```")]
    separator = find_separator(lines[:400])
    if lines and lines[0].strip('"').lower().startswith("sep="):
        del lines[0]
    try:
        if separator == SPACES:
            rows = [split_line(line, separator) for line in lines]
        else:
            stream = io.StringIO("\n".join(lines))
            rows = list(csv.reader(stream, delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{name} has a quotation mark that is never closed.") from error
    return [[normalize("NFC", cell.strip()) or None for cell in row] for row in rows], separator


def _from_header(rows: list[list[Cell]]) -> list[list[Cell]]:
    """Titles and export details fill fewer cells than the header does."""
    filled = [sum(cell is not None for cell in row) for row in rows]
    most = max(filled[:50], default=0)
    least = most if most <= 3 else max(3, 0.6 * most)
    first = next((index for index, count in enumerate(filled) if count >= least), 0)
    # A header may leave one column, such as the row numbers, without a name.
    if first and filled[first - 1] == most - 1 > 1 and any(map(_is_number, rows[first])):
        first -= not any(map(_is_number, rows[first - 1]))
    return rows[first:]


def _holds_units(row: list[Cell]) -> bool:
    units = [cell for cell in row if cell is not None and not is_missing(str(cell))]
    if any(map(_is_number, units)):
        return False
    return 2 * sum(is_unit(str(cell)) for cell in units) >= len(units)


def _bare(cells: tuple[Cell, ...]) -> list[Cell]:
    """Numbers without the unit that was typed after them, if it is the same all the way down."""
    parsed = [parse_quantity(cell) if isinstance(cell, str) else (None, "") for cell in cells]
    if len({unit for _, unit in parsed if unit}) != 1:
        return list(cells)
    return [value if unit else cell for cell, (value, unit) in zip(cells, parsed, strict=True)]


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (cell is not None and parse_number(cell) is not None)


def _decimal_mark(rows: list[list[Cell]], separator: str) -> str:
    """The mark that the table's unambiguous numbers use, which tells 1,234 from 1.234."""
    marks = {
        found[-1]
        for row in rows[:2000]
        for cell in row
        if isinstance(cell, str) and not _THOUSANDS.fullmatch(cell) and _is_number(cell)
        if (found := re.findall(r"[.,]", cell)) and found.count(found[-1]) == 1
    }
    return marks.pop() if len(marks) == 1 else "." if separator == "," and not marks else ""


def _heading(cell: Cell, decimal_mark: str) -> Cell:
    return _value(cell, decimal_mark) if _is_number(cell) else cell


def _values(column: tuple[Cell, ...], decimal_mark: str) -> list[Cell]:
    """Codes stay as they are written, where 1.1 and 1.10 would become one number."""
    values = [_value(cell, decimal_mark) for cell in _bare(column[1:])]
    spellings = {
        cell: value
        for cell, value in zip(column[1:], values, strict=True)
        if isinstance(cell, str) and isinstance(value, float) and value % 1
    }
    if not _NAMES_CODES.search(str(column[0])) or len(set(spellings.values())) == len(spellings):
        return values
    return [v if v is None else cell for cell, v in zip(column[1:], values, strict=True)]


def _value(cell: Cell, decimal_mark: str) -> Cell:
    if not isinstance(cell, str) or _CODE.fullmatch(cell):
        return cell
    if (match := _THOUSANDS.fullmatch(cell)) and decimal_mark not in ("", match[1]):
        return float(cell.replace(match[1], ""))
    number = parse_number(cell)
    if number is not None:
        return number
    # "None" may well be the name of a group.
    return None if is_missing(cell) and cell.casefold() != "none" else cell

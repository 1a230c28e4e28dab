"""Find where a table's data begin, what its columns hold, and what they are called."""

import re
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto

from hrvworkbench.formats.moments import is_date, is_stamp
from hrvworkbench.formats.tables.dialect import SPACES, find_separator, split_line
from hrvworkbench.formats.tables.headings import Role, is_unit, role_of
from hrvworkbench.formats.tables.numbers import is_missing, parse_quantity

# Several intervals in one cell, as loggers write the beats of one radio packet.
INTERVAL_LIST = re.compile(r"[\[(]?\d{3,4}(\.\d+)?((, |[ ;|]+)\d{3,4}(\.\d+)?)+[\])]?")
INTERVAL = re.compile(r"\d{3,4}(\.\d+)?")
_JUDGED_ROWS = 40
_HEADER_REACH = 30
_NAMING_ROLES = (Role.INTERVAL, Role.TIME, Role.ECG, Role.PULSE, Role.HEART_RATE)


class Kind(Enum):
    EMPTY = auto()
    NUMBER = auto()
    STAMP = auto()
    DATE = auto()
    TEXT = auto()


_VALUE_KINDS = (Kind.NUMBER, Kind.STAMP, Kind.DATE)


@dataclass(frozen=True)
class Layout:
    separator: str
    first_line: int  # Index of the first line of data.
    kinds: tuple[Kind, ...]
    names: tuple[str, ...]  # Empty strings where there is no header.
    titles: tuple[str, ...]  # The lines above the header.
    heading: tuple[str, ...] = ()  # As written, if it takes one line.


def kind_of(cell: str) -> Kind:
    if parse_quantity(cell)[0] is not None or INTERVAL_LIST.fullmatch(cell):
        return Kind.NUMBER
    if is_missing(cell):
        return Kind.EMPTY
    if is_stamp(cell):
        return Kind.STAMP
    return Kind.DATE if is_date(cell) else Kind.TEXT


def find_layout(lines: list[str]) -> Layout | None:
    """The layout of a table that begins with these lines; None if they hold no numbers."""
    separator = find_separator(lines)
    numeric = [line for line in lines if any(map(str.isdigit, line)) and not is_comment(line)]
    body = numeric[len(numeric) // 2 :]
    rows = [split_line(line, separator) for line in body[:: len(body) // _JUDGED_ROWS + 1]]
    kinds = _column_kinds(rows)
    first = _first_data_line(lines, separator, kinds)
    if first is None:
        return None
    above = [line for line in lines[:first] if any(map(str.isalnum, line))]
    names, used = _names(above, separator, len(kinds))
    # A named column may be empty for a long while, as an ECG that starts with NaN is.
    kinds = tuple(map(_kind_under, names, kinds))
    # Further intervals of a packet may trail its row, under no heading.
    named = max((place + 1 for place, name in enumerate(names) if name), default=0)
    is_ragged = len({len(list(filter(None, row))) for row in rows}) > 1
    trailing = [cell for row in rows for cell in row[named:] if cell]
    if (
        named
        and role_of(names[named - 1]) is Role.INTERVAL
        and is_ragged
        and all(map(INTERVAL.fullmatch, trailing))
    ):
        kinds, names = kinds[:named], names[:named]
    heading = tuple(split_line(above[-1], separator)) if used == 1 else ()
    return Layout(separator, first, kinds, names, tuple(above[: len(above) - used]), heading)


def _kind_under(name: str, kind: Kind) -> Kind:
    role = role_of(name)
    if role is Role.SUBJECT and kind is Kind.NUMBER:
        return Kind.TEXT  # 1.1 is not 1.10.
    if kind is Kind.EMPTY and role in (Role.SUBJECT, Role.CONDITION, Role.LABEL, Role.SIGNAL):
        return Kind.TEXT
    return Kind.NUMBER if kind is Kind.EMPTY and role in _NAMING_ROLES else kind


def is_comment(line: str) -> bool:
    """A spreadsheet's #N/A begins as a comment does, but is a cell."""
    line = line.lstrip()
    return line.startswith(("#", "%", "//", "```")) and not is_missing(
        re.split(r"[,;\t|]", line)[0]
    )


def _column_kinds(rows: list[list[str]]) -> tuple[Kind, ...]:
    widths = sorted(map(len, rows))
    kinds = []
    for index in range(widths[len(widths) * 3 // 4] if widths else 0):
        counts = Counter(kind_of(row[index]) for row in rows if index < len(row))
        del counts[Kind.EMPTY]
        # On a tie a value wins: a two-line file is a header and one row.
        kinds.append(max(counts, key=lambda k: (counts[k], k is not Kind.TEXT), default=Kind.EMPTY))
    return tuple(kinds)


def _first_data_line(lines: list[str], separator: str, kinds: tuple[Kind, ...]) -> int | None:
    first, below_header, rows = None, False, 0
    for index, line in enumerate(lines):
        if first is not None and index > first + _HEADER_REACH:
            break
        if not line.strip(f" \t{separator}"):
            continue
        cells = split_line(line, separator)
        found = [kind_of(cell) for cell in cells]
        pairs = [
            (kind, got) for kind, got in zip(kinds, found, strict=False) if kind in _VALUE_KINDS
        ]
        good = sum(kind is got for kind, got in pairs)
        bad = sum(got not in (kind, Kind.EMPTY) for kind, got in pairs)
        if bad and _is_header(cells, found) and rows < 3:
            # Numbers just above a header belong to the title.
            first, below_header, rows = None, True, 0
        elif first is None and not is_comment(line):
            is_whole = len(cells) >= len(kinds) or 2 * good > len(kinds)
            is_blank = bool(pairs) and not good and not bad and any(map(str.isalpha, line))
            if is_whole and (good > bad or (good and below_header) or is_blank):
                first = index
        rows += first is not None and good > bad
    return first


def _is_header(cells: list[str], kinds: list[Kind]) -> bool:
    return kinds.count(Kind.NUMBER) <= 1 and any(
        kind is Kind.TEXT and role_of(cell) in _NAMING_ROLES and not re.search(r"[:=]\s*\d", cell)
        for cell, kind in zip(cells, kinds, strict=True)
    )


def _names(above: list[str], separator: str, width: int) -> tuple[tuple[str, ...], int]:
    """The column names with their units, and how many lines they take."""
    rows = [_heading_cells(line, separator, width) for line in above[-2:]]
    if not rows or rows[-1] is None:
        return ("",) * width, 0
    names, last = rows[0], rows[-1]
    is_named = any(role_of(cell) in _NAMING_ROLES and not is_unit(cell) for cell in last)
    if len(rows) == 2 and names and any(map(is_unit, last)) and not is_named:
        paired = zip(names, (unit.strip("()[]") for unit in last), strict=True)
        return tuple(f"{name} ({unit})" if unit else name for name, unit in paired), 2
    return tuple(last), 1


def _heading_cells(line: str, separator: str, width: int) -> list[str] | None:
    line = line.lstrip("#%/ ")
    cells = split_line(line, separator)
    if separator == SPACES and len(cells) != width:
        # Names may hold spaces themselves: "Time (s)  RR interval (ms)".
        splits = (re.split(pattern, line.strip()) for pattern in (r"\s{2,}|\t|,", r"\s+(?![(\[])"))
        cells = next((split for split in splits if len(split) == width), [])
    while len(cells) > width and not cells[-1]:
        cells.pop()
    if width == 1 and (is_stamp(line) or re.search(r"[:=,;]\s*\d", line)):
        return None
    if not 2 * len(cells) > width or (len(cells) > width + 1 and separator == SPACES):
        return None
    return [cell.strip("'\" ") for cell in cells[:width]] + [""] * (width - len(cells))

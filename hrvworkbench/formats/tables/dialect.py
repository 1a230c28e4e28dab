"""Find what separates the cells of a text table, and split its lines."""

import csv
import re
from collections.abc import Sequence

import numpy as np

from hrvworkbench.formats.moments import is_stamp
from hrvworkbench.formats.tables.headings import is_unit
from hrvworkbench.formats.tables.numbers import parse_quantity

SPACES = " "  # Any run of white space.
ONE_COLUMN = "\x1f"  # A character that no table holds, so that nothing is split.

_DECLARED = re.compile(r"\"?sep=(.)\"?\s*", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_PAIR = re.compile(r"([-+]?\d{1,18}),(\d{1,18})")
_SPACED_DECIMALS = re.compile(r"[^\s,]+(,\d+([eE][-+]?\d+)?)?(\s+[^\s,]+(,\d+([eE][-+]?\d+)?)?)+")
_SPACED_CELL = re.compile(r'"[^"]*"|\S+')
_MOST = 0.8
_JUDGED_LINES = 120


def find_separator(lines: Sequence[str]) -> str:
    """Judged on the later lines of a sample, which lie below any title and header."""
    if lines and (declared := _DECLARED.fullmatch(lines[0])):
        return declared[1]
    filled = [line for line in lines if line.strip(' \t,;|"`')]
    numeric = [line for line in filled if any(map(str.isdigit, line))] or filled
    body = numeric[len(numeric) // 2 :][:_JUDGED_LINES]
    bare = [_QUOTED.sub("q", line) if '"' in line else line for line in body]
    for separator in "\t;|":
        if _share([separator in line for line in bare]) >= _MOST:
            return "," if _is_headed_by_commas(filled, bare, separator) else separator
    if _share([line.startswith(",") for line in bare]) >= _MOST and "," in filled[0][1:]:
        return ","  # The first column is mostly empty.
    bare = [line.strip() for line in bare]
    if not any("," in line or " " in line or "\t" in line for line in bare):
        return ONE_COLUMN
    if _share([_is_one_value(line) for line in bare]) >= _MOST:
        return _separator_of_pairs(filled, bare)
    if _share(["," in line for line in bare]) < 1 - _MOST:
        return SPACES
    spaced = [bool(_SPACED_DECIMALS.fullmatch(line)) and not _has_stamp(line) for line in bare]
    headed = "," in filled[0] and not any(map(str.isdigit, filled[0]))
    return SPACES if _share(spaced) >= _MOST and not headed else ","


def split_line(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [cell.strip('"') for cell in _SPACED_CELL.findall(line)]
    if '"' not in line or len(line) > csv.field_size_limit():
        return [cell.strip() for cell in line.split(separator)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _is_headed_by_commas(lines: list[str], body: list[str], separator: str) -> bool:
    """Then the other separator is part of a cell, as in "pre; seated"."""
    above = next((n for n, line in enumerate(lines) if separator in line), 0)
    heading = _QUOTED.sub("q", lines[above - 1]) if above else ""
    count = heading.count(",")
    if not count or any(parse_quantity(name)[0] is not None for name in heading.split(",")):
        return False
    is_worded = [bool(re.search(rf"[^\W\d] ?[{separator}] ?[^\W\d]", line)) for line in body]
    fits = _share([line.count(",") == count for line in body]) >= _MOST
    return fits and (count > 1 or _share(is_worded) >= _MOST or any("." in line for line in body))


def _share(flags: list[bool]) -> float:
    return sum(flags) / max(len(flags), 1)


def _is_one_value(line: str) -> bool:
    return parse_quantity(line)[0] is not None or (is_stamp(line) and line.count(":") < 4)


def _has_stamp(line: str) -> bool:
    """A date and time hold a space, which does not make spaces the separator."""
    return any(" " in cell and is_stamp(cell) for cell in line.split(","))


def _separator_of_pairs(lines: list[str], body: list[str]) -> str:
    """`0,862` and `1 024` are each one number, unless the other rows show two columns."""
    mark = "," if any("," in line for line in body) else SPACES
    if _share([mark in line for line in body]) < 0.97:
        return ONE_COLUMN
    header = [line for line in lines[:50] if _is_wordy(line) and not _is_one_value(line)][-1:]
    names = [name for line in header for name in line.split(",") if name.strip()]
    is_named = len(names) == 2 and _is_wordy(names[1])
    is_named = is_named and (not is_unit(names[1]) or "sample" in names[1].casefold())
    if mark == "," and (is_named or any(",-" in line for line in body)):
        return mark
    if all(map(is_stamp, body)):
        return _after_stamp(body) if mark == "," else ONE_COLUMN
    if _has_padded_group(body, mark) or len({line.partition(mark)[0] for line in body}) == 1:
        return ONE_COLUMN
    if mark == "," and any("." in line for line in body):
        # Not 1.024,5: a second column would hardly hold single digits only.
        return ONE_COLUMN if all(re.search(r",\d$", line) for line in body) else mark
    if all(line.count(mark) > 1 for line in body):
        return mark
    return mark if _is_second_column(body, mark) else ONE_COLUMN


def _is_wordy(name: str) -> bool:
    return any(map(str.isalpha, name)) and name.count("(") == name.count(")")


def _has_padded_group(body: list[str], mark: str) -> bool:
    return any(re.search(rf"{mark}0\d", line) for line in body)


def _after_stamp(body: list[str]) -> str:
    """In 10:00:01,812 the 812 is an interval if it stays alike from row to row."""
    tails = [line.rpartition(",")[2] for line in body]
    if not all(tail.isdecimal() for tail in tails) or _has_padded_group(body, ","):
        return ONE_COLUMN
    values = np.array([int(tail) for tail in tails], float)
    return "," if np.ptp(values) < np.median(values) else ONE_COLUMN


def _is_second_column(body: list[str], mark: str) -> bool:
    pairs = [_PAIR.match(line.replace(mark, ",", 1)) for line in body]
    values = np.array([(pair[1], pair[2]) for pair in pairs if pair], float).reshape(-1, 2)
    if len(values) < 3:
        return False
    left, right = values.T
    steps = np.diff(left)
    counts_rows = steps[0] > 0 and np.all(steps == steps[0]) and np.ptp(right) < np.median(right)
    is_clock = abs(np.median(steps) - np.median(right)) < 0.2 * np.median(right)
    is_heart_rate = abs(np.median(left * right) - 60000) < 6000 and np.ptp(right) < np.median(right)
    # The decimals of a measurement jump about; a column of its own moves smoothly.
    is_smooth = np.median(abs(np.diff(right))) < 0.05 * np.median(right) and np.min(right) > 99
    return bool(counts_rows or is_clock or is_heart_rate or (is_smooth and np.median(left) > 3))

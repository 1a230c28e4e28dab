"""The unit, the resolution and the origin of a column of times."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from hrvworkbench.formats.limits import MAX_DURATION_S
from hrvworkbench.formats.moments import COMPUTER_ZONE, DAY_S, UNIX_RANGE_S, from_unix, later
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import SECONDS_PER, Role
from hrvworkbench.model.arrays import Floats

SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_SPREADSHEET_DAYS = (30_000, 70_000)


@dataclass(frozen=True, eq=False)
class Clock:
    times_s: Floats  # An absolute clock counts from its first reading.
    resolution_s: Floats | float
    start: datetime | None = None
    note: str = ""


def time_columns(grid: Grid, besides: Column | None = None) -> list[Column]:
    return [
        column
        for column in grid.with_role(Role.TIME, Role.UNKNOWN, Role.COUNTER)
        if column is not besides and column.rises
    ]


def counts_rows(column: Column) -> bool:
    return not column.is_stamp and bool(np.median(np.diff(column.sample)) == 1) and is_whole(column)


def counts_days(column: Column) -> bool:
    """Whether it may be a spreadsheet's date and time."""
    return bool(_SPREADSHEET_DAYS[0] < first_of(column) < _SPREADSHEET_DAYS[1])


def is_whole(column: Column) -> bool:
    return bool(np.all(column.sample == np.round(column.sample)))


def known_scale(column: Column) -> float | None:
    """Seconds per unit, where the heading says so or the values are a count since 1970."""
    for scale in (1.0, 1e-3, 1e-6, 1e-9):
        if _is_unix(column.sample[0] * scale) and np.ptp(column.sample) < 0.01 * column.sample[0]:
            return scale
    return SECONDS_PER.get(column.unit)


def first_of(column: Column) -> float:
    return float(next(value for value in column.values if not np.isnan(value)))


def origin_of(
    column: Column, scale: float, stated_start: datetime | None
) -> tuple[float, datetime | None, str]:
    """The value at second 0, the moment that this stands for, and any remark on its time zone."""
    first = first_of(column)
    if column.midnight is not None:
        return first, later(column.midnight, first), ""
    if _is_unix(first * scale) and scale != DAY_S:
        return first, from_unix(first * scale), COMPUTER_ZONE
    if scale == DAY_S and counts_days(column):
        return first, later(SPREADSHEET_EPOCH, first * DAY_S), ""
    return (0.0 if abs(first * scale) < MAX_DURATION_S / 4 else first), stated_start, ""


def clock_of(column: Column, scale: float, stated_start: datetime | None) -> Clock:
    origin, start, note = origin_of(column, scale, stated_start)
    resolution = _resolution(column, column.values)
    return Clock((column.values - origin) * scale, resolution * scale, start, note)


def coarsest_digit(column: Column) -> float:
    return float(np.max(_resolution(column, np.r_[column.values[-100:], column.sample[-1]])))


def _is_unix(seconds: float) -> bool:
    return bool(UNIX_RANGE_S[0] < seconds < UNIX_RANGE_S[1])


def _resolution(column: Column, at: Floats) -> Floats | float:
    """The worth of the last digit, which grows with time where few digits are written."""
    values = column.values[:: len(column.values) // 2000 + 1]
    values = np.r_[values[~np.isnan(values)], column.sample[:200]]
    steps = 10.0 ** -np.arange(7)
    step = next((step for step in steps if _are_multiples(values, step)), 0.0)
    if column.is_stamp:
        return 60.0 if _are_multiples(values, 60) else float(step)
    for digits in (4, 5, 6, 7):
        coarse = _last_digit(values, digits)
        if np.count_nonzero(coarse > 1.5 * step) >= 10 and _are_multiples(values, coarse):
            return np.maximum(_last_digit(np.nan_to_num(at), digits), step)
    return float(step)


def _last_digit(values: Floats, digits: int) -> Floats:
    return 10 ** (np.floor(np.log10(np.maximum(abs(values), 1e-9))) + 1 - digits)


def _are_multiples(values: Floats, step: Floats | float) -> bool:
    ratio = values / step
    return bool(np.all(abs(ratio - np.round(ratio)) < 1e-4 + 4e-16 * abs(ratio)))

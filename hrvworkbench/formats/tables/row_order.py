"""Put rows in the order, and in the number, that their clock or their counter says."""

from dataclasses import replace

import numpy as np

from hrvworkbench.formats.tables.grid import Grid
from hrvworkbench.formats.tables.headings import Role

_MOST_SKIPPED_BEATS, _MOST_LOST_ROWS, _LONGEST_PACKET_ROWS = 10_000, 1_000_000, 1000


def in_order(grid: Grid) -> Grid:
    """For the rows of one person and one quantity."""
    return _as_numbered(_packets_sorted(grid))


def oldest_first(grid: Grid) -> Grid:
    """Some apps export the newest row first."""
    clocks = [column for column in grid.with_role(Role.TIME) if not column.rises]
    if len(grid.columns) < 2 or not any(replace(c, values=c.values[::-1]).rises for c in clocks):
        return grid
    return grid.rows(slice(None, None, -1))


def _packets_sorted(grid: Grid) -> Grid:
    """A packet of samples may arrive late, or twice. Then its times fit in, or repeat exactly."""
    waves = grid.with_role(Role.ECG, Role.PULSE)
    for clock in grid.with_role(Role.TIME) if waves else ():
        backs = np.flatnonzero(clock.values[1:] < clock.values[:-1])
        if not len(backs) or (tick := np.median(np.diff(clock.sample))) <= 0:
            continue
        if np.max(clock.values[backs] - clock.values[backs + 1]) > _LONGEST_PACKET_ROWS * tick:
            continue
        order = np.argsort(clock.values, kind="stable")
        repeats = np.r_[False, np.diff(clock.values[order]) == 0]
        is_copy = np.r_[True, np.diff(waves[0].values[order]) == 0]
        odd_before, odd_after = (
            np.sum(abs(np.diff(times) / tick - 1) > 0.5)
            for times in (clock.values, clock.values[order[~repeats]])
        )
        if is_copy[repeats].all() and odd_after <= odd_before - len(backs) < len(order) / 10:
            return grid.rows(order[~repeats]).noting("late or repeated packets put in order")
    return grid


def _as_numbered(grid: Grid) -> Grid:
    """Without a clock, only the beats' numbers show a repeated or a missing interval."""
    intervals = grid.with_role(Role.INTERVAL)
    counter = next((column for column in grid.with_role(Role.COUNTER) if column.rises), None)
    if not intervals or counter is None or grid.with_role(Role.TIME, Role.ECG, Role.PULSE):
        return grid
    steps = np.diff(counter.values, prepend=np.nan)
    if np.mean(steps == 1) < 0.6 or np.any(steps % 1 > 0):
        return grid
    repeats = (steps == 0) & (np.diff(intervals[0].values, prepend=np.nan) == 0)
    # A packet's number stays for two of its intervals, which are seldom equal.
    repeats &= 2 * repeats.sum() > np.sum(steps == 0)
    skipped = np.where((steps > 1) & (steps < _MOST_SKIPPED_BEATS), steps - 1, 0).astype(int)
    skipped = skipped.clip(max=1 + _MOST_LOST_ROWS // (1 + np.count_nonzero(skipped)))
    if not repeats.any() and not skipped.any():
        return grid
    rows = np.repeat(np.arange(grid.length), skipped + ~repeats)
    grid = grid.rows(rows)
    for column in grid.with_role(Role.INTERVAL):
        column.values[:-1][rows[:-1] == rows[1:]] = np.nan
    grid = grid.noting(f"{repeats.sum():,} repeated rows left out" if repeats.any() else "")
    return grid.noting(f"gaps where {counter.title} skips" if skipped.any() else "")

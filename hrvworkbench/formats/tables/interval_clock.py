"""Compare a column of times with the intervals beside it."""

from dataclasses import dataclass, replace

import numpy as np

from hrvworkbench.formats.intervals import (
    Dropouts,
    find_dropouts,
    lost_before_s,
    usable,
    with_slack_at_the_end,
)
from hrvworkbench.formats.moments import DAY_S
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import SECONDS_PER, Role
from hrvworkbench.formats.tables.time_column import (
    Clock,
    clock_of,
    counts_rows,
    known_scale,
    time_columns,
)
from hrvworkbench.model.arrays import Bools, Floats

_ROUNDING_S = 0.003
_FEWEST_JUDGED_STEPS = 20
# Where times are those of logging, a rise of this share of an interval is a lost beat.
_LOST_BEAT_SHARE = 0.6
_BLOCK_ROWS, _FEWEST_ROWS = 20, 10
# How far two crystal clocks drift apart, with room to spare. 1/1024 s is 2.4 % from a millisecond.
_DRIFT_SHARE = 0.008
_LONGEST_PACKET_ROWS = 4


@dataclass(frozen=True, eq=False)
class Timing:
    column: Column
    clock: Clock
    dropouts: Dropouts


@dataclass(frozen=True)
class Pace:
    share: float  # Of the time that passes, what the intervals add up to; dropouts aside if it can.
    fits: bool
    misfit_s: float
    ticks_evenly: bool


def is_index(column: Column) -> bool:
    return counts_rows(column) and column.role is not Role.TIME


def witness_clock_s(column: Column, intervals_ms: Floats) -> Floats | None:
    """The times in seconds, if the column is surely a clock. A distance rises too."""
    scale = known_scale(column)
    if scale is None:
        pace = _units_a_second(
            column.values, np.where(usable(intervals_ms), intervals_ms / 1000, np.nan)
        )
        reach = 5 if column.role is Role.TIME else 1.6
        scale = next((s for s in (1.0, 1e-3, 1e-6, 1e-9) if 1 / reach < pace * s < reach), None)
        if counts_rows(column) or (column.role is not Role.TIME and pace * (scale or 0) > 1.03):
            return None
    return None if scale is None else (column.values - column.sample[0]) * scale


def pace_of(intervals_ms: Floats, clock_s: Floats) -> Pace | None:
    """Delays in logging come and go, so the clock is read where it is least ahead."""
    kept = usable(intervals_ms)
    timed = kept & ~np.isnan(clock_s)
    if timed.sum() < _FEWEST_ROWS:
        return None
    sums_s, times_s = np.cumsum(np.where(kept, intervals_ms, 0))[timed] / 1000, clock_s[timed]
    steps_s, beats_s = np.diff(times_s), np.diff(sums_s)
    typical_s, tick_s = float(np.median(beats_s)), float(np.median(steps_s))
    size = min(_BLOCK_ROWS, len(times_s) // 2)
    lead_s = (times_s - sums_s)[: len(times_s) // size * size].reshape(-1, size)
    rises_s = np.diff(lead_s.min(axis=1))
    lengths_s = np.diff(sums_s[: lead_s.size].reshape(-1, size).mean(axis=1))
    restarts = np.cumsum(np.r_[False, steps_s < -5])[: lead_s.size].reshape(-1, size)
    running = restarts[1:, -1] == restarts[:-1, 0]
    whole = running & (rises_s < 0.03 * lengths_s + 0.2 * typical_s)
    judged = whole if whole.any() else running if running.any() else ~running
    drift_s, length_s = float(rises_s[judged].sum()), float(lengths_s[judged].sum())
    jitter_s = float(np.median(lead_s - lead_s.min(axis=1, keepdims=True)))
    is_exact = (
        np.mean(
            np.minimum(abs(steps_s - beats_s)[1:], abs(steps_s[1:] - beats_s[:-1]))
            < 0.011 * typical_s
        )
        > 0.5
    )
    is_coarse = np.mean(steps_s == 0) > 0.9
    fits = abs(drift_s) < _DRIFT_SHARE * length_s + min(jitter_s, typical_s) * np.sqrt(
        1 + np.sum(np.diff(judged))
    )
    # Dropouts all through leave no stretch to judge by, unless single steps show them.
    fits = fits or (drift_s > 0 and (is_exact or _has_long_steps(steps_s, beats_s))) or is_coarse
    evenly = tick_s > 0 and np.mean(abs(steps_s - tick_s) < 0.2 * tick_s) > 0.97 and not is_exact
    evenly = evenly and not _follows(steps_s, beats_s)
    if evenly:
        regular = abs(steps_s - tick_s) < 0.2 * tick_s
        wander_s = np.ptp(np.cumsum((steps_s - beats_s)[regular]))
        fits = fits and wander_s < (1.2 + np.sum(~regular)) * typical_s + 0.001 * sums_s[-1]
    share = length_s / max(length_s + drift_s, 1e-9)
    return Pace(share, bool(fits), float(abs(rises_s[running]).sum()), bool(evenly))


def _follows(steps_s: Floats, beats_s: Floats) -> bool:
    """Whether longer intervals take longer steps, as they do in any unit."""
    steps_s, beats_s = steps_s - steps_s.mean(), beats_s - beats_s.mean()
    sizes = np.linalg.norm(steps_s) * np.linalg.norm(beats_s)
    return bool(max(steps_s @ beats_s, steps_s[1:] @ beats_s[:-1]) > 0.7 * sizes > 0)


def _has_long_steps(steps_s: Floats, beats_s: Floats) -> bool:
    """Whether the time that the intervals lack is lost in a few steps, and not in every one."""
    long = steps_s > 1.5 * np.maximum(beats_s, 1.0)
    return bool(0 < np.mean(long) < 0.5 and steps_s[~long].sum() < 1.05 * beats_s[~long].sum())


def repeated_rows(intervals_ms: Floats, clock_s: Floats) -> Bools:
    """Those with the time and the value of one just before, as when a packet arrives twice."""
    repeats = np.zeros(len(clock_s), bool)
    for back in range(1, min(_LONGEST_PACKET_ROWS, len(clock_s) - 1) + 1):
        same_time = abs(clock_s[back:] - clock_s[:-back]) < intervals_ms[back:] / 10_000
        repeats[back:] |= same_time & (intervals_ms[back:] == intervals_ms[:-back])
    return repeats & usable(intervals_ms)


def agrees_with_a_clock(grid: Grid, column: Column) -> bool:
    """Whether the values are the steps of another column, as only intervals are."""
    rounding = 0.01 * float(np.median(column.sample))
    return rounding > 0 and any(
        _exact_ends(other.values * scale, column.values, rounding) is not None
        for other in time_columns(grid, column)
        if not is_index(other)
        for scale in (1, 1e3, 1e-3)
    )


def timing_by(grid: Grid, column: Column, intervals_ms: Floats) -> Timing | None:
    intervals_s = np.where(usable(intervals_ms), intervals_ms / 1000, np.nan)
    typical_s = float(np.nanmedian(intervals_s))
    stated = known_scale(column)
    scales = [stated] if stated else [*SECONDS_PER.values(), float(DAY_S)]
    steps = np.diff(column.sample)
    # Where most beats were rejected, only the shorter steps are single intervals.
    usual_steps = np.quantile(steps, [0.1, 0.5])
    for scale in scales:
        if not any(0.5 < step * scale / typical_s < 2 for step in usual_steps):
            continue
        clock = clock_of(column, scale, grid.start)
        rounding_s = _ROUNDING_S + 1.01 * clock.resolution_s
        ends_s = _exact_ends(clock.times_s, intervals_s, rounding_s)
        if ends_s is not None and np.median(rounding_s) < typical_s / 4:
            tolerance_s = rounding_s + typical_s / 20
            return Timing(column, clock, find_dropouts(intervals_ms, ends_s, tolerance_s))
    pace = _units_a_second(column.values, intervals_s)
    if not stated and np.all(steps == 1) and pace > 1.1:  # It numbers the beats.
        return None
    for scale in scales:
        if 0.8 < pace * scale < (np.inf if stated else 4):
            clock = clock_of(column, scale, grid.start)
            coarse_s = np.where(np.greater(clock.resolution_s, 1), clock.resolution_s, 0)
            tolerance_s = np.maximum(_LOST_BEAT_SHARE * typical_s, 1.01 * coarse_s)
            return Timing(column, clock, _logged_dropouts(intervals_ms, clock, tolerance_s))
    return None


def _logged_dropouts(intervals_ms: Floats, clock: Clock, tolerance_s: Floats) -> Dropouts:
    tolerance_s = with_slack_at_the_end(tolerance_s, clock.times_s)
    dropouts = find_dropouts(intervals_ms, clock.times_s, tolerance_s)
    if np.mean(usable(intervals_ms)) < 0.95:  # Many empty cells are just packets without a beat.
        return dropouts
    return replace(dropouts, before_s=np.maximum(dropouts.before_s, lost_before_s(intervals_ms)))


def _exact_ends(times: Floats, intervals: Floats, rounding: Floats | float) -> Floats | None:
    """When each interval ended, if the times mark either the ends or the starts of them."""
    steps = np.diff(times)
    errors = abs(steps - intervals[1:]), abs(steps - intervals[:-1])
    compared = ~np.isnan(errors[0] + errors[1])
    if not compared.any():
        return None
    allowed = np.broadcast_to(rounding, times.shape)[1:][compared]
    # Capped, so that gaps do not weigh in the choice.
    at_end, at_start = (np.minimum(error[compared], 2 * allowed) for error in errors)
    marks_start = at_start.sum() < at_end.sum() - 1e-9 * len(at_end)
    agrees = (at_start if marks_start else at_end) <= allowed
    # A step that has room for a lost beat says nothing against the clock.
    judged = agrees | (steps < 1.5 * np.maximum(intervals[1:], intervals[:-1]))[compared]
    if 2 * agrees.sum() < max(judged.sum(), min(len(agrees), _FEWEST_JUDGED_STEPS)):
        return None
    return times + intervals if marks_start else times


def _units_a_second(times: Floats, intervals_s: Floats) -> float:
    """Units of the clock that pass in one second of intervals."""
    timed = ~np.isnan(times + intervals_s)
    times, sums_s = times[timed], np.nancumsum(intervals_s)[timed]
    lag = min(len(times) // 2, 200)
    if not lag:
        return 0.0
    return float(np.median((times[lag:] - times[:-lag]) / (sums_s[lag:] - sums_s[:-lag])))

"""A table with a column of intervals, and perhaps a clock beside it."""

from dataclasses import dataclass, replace

import numpy as np

from hrvworkbench.formats.intervals import (
    Chain,
    Dropouts,
    chain,
    find_dropouts,
    heart_rate,
    lost_before_s,
    usable,
    with_slack_at_the_end,
)
from hrvworkbench.formats.moments import DAY_S, later
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import SECONDS_PER, Role, role_of
from hrvworkbench.formats.tables.labels import NOT_A_BEAT, labels_in
from hrvworkbench.formats.tables.subjects import find_subjects, kept_apart, subject_periods
from hrvworkbench.formats.tables.time_column import (
    Clock,
    clock_of,
    counts_rows,
    known_scale,
    time_columns,
)
from hrvworkbench.formats.tables.units import IntervalUnit
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Label
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.spans import Spans

_OFFSET_MS = 100_000
_ROUNDING_S = 0.003
_FEWEST_JUDGED_STEPS = 20
# Where times are those of logging, a rise of this share of an interval is a lost beat.
_LOST_BEAT_SHARE = 0.6


@dataclass(frozen=True, eq=False)
class _Timing:
    column: Column
    clock: Clock
    dropouts: Dropouts


def read_intervals(grid: Grid, column: Column, unit: IntervalUnit) -> Recording:
    intervals_ms = _without_total(column.values * unit.milliseconds)
    understood = f"{column.title}, intervals in {unit.label}"
    candidates = [other for other in time_columns(grid, column) if not _is_index(other)]
    for candidate in candidates:
        if clock := _even_clock(grid, candidate, intervals_ms, "resampled" in column.name):
            return _resampled(grid, column, clock, intervals_ms)
    timings = [t for other in candidates if (t := _timing(grid, other, intervals_ms)) is not None]
    labels = labels_in(grid)
    if labels is not None:
        labels = np.where(labels == NOT_A_BEAT, Label.ARTEFACT, labels)
    warnings, start = [], grid.start
    if timings:
        # A running sum of the intervals agrees with them, but only a real clock shows dropouts.
        best = max(timings, key=lambda t: (round(t.dropouts.before_s.sum()), bool(t.clock.start)))
        first_s = max(best.dropouts.first_beat_s, 0.0)
        dated = best if best.clock.start else max(timings, key=lambda t: bool(t.clock.start))
        start = later(dated.clock.start, dated.dropouts.first_beat_s - first_s)
        before_s = best.dropouts.before_s
        understood = "; ".join(
            filter(None, [understood, f"times from {best.column.title}", dated.clock.note])
        )
        if best.dropouts.restarts:
            warnings.append(_restart_warning(best.dropouts.restarts))
    else:
        first_s = _take_offset(intervals_ms)
        before_s = lost_before_s(intervals_ms)
        warnings += _unused_clock_warnings(grid, candidates)
    subjects = find_subjects(grid, usable(intervals_ms))
    before_s = kept_apart(subjects, before_s)
    laid = chain(grid.name, intervals_ms, first_beat_s=first_s, before_s=before_s, labels=labels)
    periods = subject_periods(subjects, laid)
    if periods:
        warnings = [f"The table holds {len(periods)} subjects in turn; each is a period."]
    return Recording(
        beats=laid.beats,
        gaps=laid.gaps | _offline(grid, laid, intervals_ms),
        start=start,
        stored_periods=periods,
        understood=understood,
        warnings=tuple(warnings),
        reading=column.read_as(unit.label),
    )


def agrees_with_a_clock(grid: Grid, column: Column) -> bool:
    """Whether the values are the steps of another column, as only intervals are."""
    rounding = 0.01 * float(np.median(column.sample))
    return rounding > 0 and any(
        _exact_ends(other.values * scale, column.values, rounding) is not None
        for other in time_columns(grid, column)
        if not _is_index(other)
        for scale in (1, 1e3, 1e-3)
    )


def _is_index(column: Column) -> bool:
    return counts_rows(column) and column.role is not Role.TIME


def _unused_clock_warnings(grid: Grid, candidates: list[Column]) -> list[str]:
    problems = [
        f"The times in {column.title} do not fit the intervals and were not used"
        for column in candidates
        if column.role is Role.TIME
    ] + [
        f"The times in column {name}, such as “{texts[0]}”, were not understood"
        for name, texts in grid.texts.items()
        if role_of(name) is Role.TIME and len(set(texts)) > 2 and any(map(str.isdigit, texts[0]))
    ]
    return [f"{problem}, so gaps in the recording cannot be seen." for problem in problems[:1]]


def _restart_warning(restarts: int) -> str:
    times = "once" if restarts == 1 else f"{restarts} times"
    return f"The time column starts again {times}; the parts follow each other, with a gap between."


def _without_total(intervals_ms: Floats) -> Floats:
    """A last value that equals the sum of the others is a spreadsheet's total."""
    kept = np.flatnonzero(usable(intervals_ms))
    if len(kept) > 5 and np.isclose(intervals_ms[kept[-1]], intervals_ms[kept[:-1]].sum()):
        intervals_ms[kept[-1]] = np.nan
    return intervals_ms


def _take_offset(intervals_ms: Floats) -> float:
    """A first value of minutes is the time of the first beat; it is removed from the intervals."""
    if not intervals_ms[0] >= _OFFSET_MS:
        return 0.0
    offset_s, intervals_ms[0] = intervals_ms[0] / 1000, np.nan
    return float(offset_s)


def _even_clock(
    grid: Grid, column: Column, intervals_ms: Floats, is_declared: bool
) -> Clock | None:
    """The clock, if it ticks evenly whatever the intervals do."""
    steps = np.diff(column.sample)
    step = np.median(steps)
    if len(steps) < 10 or step <= 0 or np.mean(abs(steps - step) < 0.01 * step) < 0.95:
        return None
    kept_s = intervals_ms[usable(intervals_ms)] / 1000
    scale = known_scale(column) or (1e-3 if step > 20 else 1.0)
    rows = len(column.values) - np.count_nonzero(np.isnan(column.values))
    elapsed_s = rows * np.mean(steps[abs(steps) < 3 * step]) * scale
    is_beat_by_beat = abs(kept_s.sum() / elapsed_s - 1) < 0.03
    if (is_beat_by_beat and not is_declared) or (counts_rows(column) and not known_scale(column)):
        return None
    return clock_of(column, scale, grid.start)


def _resampled(grid: Grid, column: Column, clock: Clock, intervals_ms: Floats) -> Recording:
    if column.role is not Role.INTERVAL:
        raise InputError(
            f"{grid.name} holds one value at each even step of time, so they are not beats."
        )
    bpm = 60000 / np.where(usable(intervals_ms), intervals_ms, np.nan)
    return Recording(
        heart_rate=heart_rate(grid.name, clock.times_s, bpm),
        start=clock.start,
        understood=f"{column.title}, as heart rate",
        reading=column.read_as("bpm"),
        warnings=(
            "The intervals are evenly resampled, not beat by beat; they give heart rate only.",
        ),
    )


def _timing(grid: Grid, column: Column, intervals_ms: Floats) -> _Timing | None:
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
            return _Timing(column, clock, find_dropouts(intervals_ms, ends_s, tolerance_s))
    pace = _pace(column.values, intervals_s)
    if not stated and np.all(steps == 1) and pace > 1.1:  # It numbers the beats.
        return None
    for scale in scales:
        if 0.8 < pace * scale < (np.inf if stated else 4):
            clock = clock_of(column, scale, grid.start)
            coarse_s = np.where(np.greater(clock.resolution_s, 1), clock.resolution_s, 0)
            tolerance_s = np.maximum(_LOST_BEAT_SHARE * typical_s, 1.01 * coarse_s)
            return _Timing(column, clock, _logged_dropouts(intervals_ms, clock, tolerance_s))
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


def _pace(times: Floats, intervals_s: Floats) -> float:
    """Units of the clock that pass in one second of intervals."""
    timed = ~np.isnan(times + intervals_s)
    times, sums_s = times[timed], np.nancumsum(intervals_s)[timed]
    lag = min(len(times) // 2, 200)
    if not lag:
        return 0.0
    return float(np.median((times[lag:] - times[:-lag]) / (sums_s[lag:] - sums_s[:-lag])))


def _offline(grid: Grid, laid: Chain, intervals_ms: Floats) -> Spans:
    """Polar Flow marks the values that are time without a signal."""
    for name, texts in grid.texts.items():
        if name.casefold() == "offline":
            flagged = np.array([text.strip().casefold() == "true" for text in texts], bool)
            times_s = laid.beats.times_s
            ends = np.searchsorted(times_s, laid.ends_s[flagged & usable(intervals_ms)])
            return Spans(times_s[ends - 1], times_s[ends])
    return Spans()

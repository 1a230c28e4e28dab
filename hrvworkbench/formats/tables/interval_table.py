"""A table with a column of intervals, and perhaps a clock, labels and conditions beside it."""

from functools import partial

import numpy as np

from hrvworkbench.formats.intervals import chain, heart_rate, lost_before_s, usable
from hrvworkbench.formats.moments import later
from hrvworkbench.formats.tables.blocks import find_blocks, kept_apart, periods_of, span_of_rows
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import Role, is_pulse_interval, role_of
from hrvworkbench.formats.tables.interval_claims import IntervalClaim
from hrvworkbench.formats.tables.interval_clock import Timing, is_index, timing_by
from hrvworkbench.formats.tables.labels import NOT_A_BEAT, labels_in, rejected_rows
from hrvworkbench.formats.tables.loads import loads_in
from hrvworkbench.formats.tables.time_column import (
    Clock,
    clock_of,
    counts_rows,
    known_scale,
    time_columns,
)
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Label
from hrvworkbench.model.channel_kinds import ECG, PULSE
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.spans import Spans

_OFFSET_MS = 100_000


def read_intervals(
    grid: Grid, column: Column, claim: IntervalClaim, doubts_clock: bool
) -> Recording:
    """With `doubts_clock` the user is already being told that the times do not fit."""
    intervals_ms, notes = (
        claim.values_ms.copy(),
        [f"{column.title}, intervals in {claim.unit.label}"],
    )
    if claim.repeats.any():
        grid, intervals_ms = grid.rows(~claim.repeats), intervals_ms[~claim.repeats]
        notes.append(f"{claim.repeats.sum():,} repeated rows left out")
    intervals_ms = _without_total(intervals_ms)
    candidates = [c for c in time_columns(grid) if c.number != column.number and not is_index(c)]
    for candidate in candidates:
        is_declared = claim.is_polled or "resampled" in column.name
        if clock := _even_clock(grid, candidate, intervals_ms, is_declared):
            return _resampled(grid, column, clock, intervals_ms)
    timings = [t for other in candidates if (t := timing_by(grid, other, intervals_ms)) is not None]
    labels, notices = labels_in(grid)
    if labels is not None:
        labels = np.where(labels == NOT_A_BEAT, Label.ARTEFACT, labels)
    if timings:
        timed = _timed(timings)
        notes, notices = [*notes, timed.understood], [*notices, *timed.notices]
        (first_s, before_s), start = _placed(timings), timed.start
    else:
        first_s, start = _take_offset(intervals_ms), grid.start
        before_s = lost_before_s(intervals_ms)
        notices += [] if doubts_clock else _unused_clock_notices(grid, candidates)
    blocks = find_blocks(grid, usable(intervals_ms))
    before_s = kept_apart(blocks, before_s)
    laid = chain(grid.name, intervals_ms, first_beat_s=first_s, before_s=before_s, labels=labels)
    periods, too_many = periods_of(blocks, partial(span_of_rows, laid))
    rejected, flags = rejected_rows(grid)
    ends = np.searchsorted(laid.beats.times_s, laid.ends_s[rejected & usable(intervals_ms)])
    people = [item for item in blocks if item.person]
    if blocks:  # Each may well have a clock of its own.
        notices = [notice for notice in notices if notice.code is not Code.CLOCK_RESTARTS]
    return Recording(
        beats=laid.beats,
        gaps=laid.gaps | Spans(laid.beats.times_s[ends - 1], laid.beats.times_s[ends]),
        start=start,
        stored_periods=periods,
        loads=loads_in(grid, laid.ends_s),
        others=tuple(dict.fromkeys((item.name, ReadOptions(part=item.person)) for item in people)),
        beats_timed_by=PULSE if is_pulse_interval(column.name) else ECG,
        understood="; ".join(filter(None, [*notes, *flags])),
        notices=(*notices, *too_many),
        reading=column.read_as(claim.unit.label),
    )


def _best(timings: list[Timing]) -> Timing:
    """A running sum of the intervals agrees with them, but only a real clock shows dropouts."""
    return max(timings, key=lambda t: (round(t.dropouts.before_s.sum()), bool(t.clock.start)))


def _placed(timings: list[Timing]) -> tuple[float, Floats]:
    dropouts = _best(timings).dropouts
    return max(dropouts.first_beat_s, 0.0), dropouts.before_s


def _timed(timings: list[Timing]) -> Recording:
    """Holds only the start, and what there is to say of the clock."""
    best = _best(timings)
    dated = best if best.clock.start else max(timings, key=lambda t: bool(t.clock.start))
    restarts = best.dropouts.restarts
    times = "once" if restarts == 1 else f"{restarts} times"
    again = Code.CLOCK_RESTARTS.notice(
        f"The time column starts again {times}; the parts follow each other, with a gap between."
    )
    return Recording(
        start=later(dated.clock.start, dated.dropouts.first_beat_s - _placed(timings)[0]),
        understood="; ".join(filter(None, [f"times from {best.column.title}", dated.clock.note])),
        notices=(again,) * bool(restarts),
    )


def _unused_clock_notices(grid: Grid, candidates: list[Column]) -> list[Notice]:
    problems = [
        f"The times in {column.title} do not fit the intervals and were not used"
        for column in candidates
        if column.role is Role.TIME
    ] + [
        f"The times in column {name}, such as “{texts[0]}”, were not understood"
        for name, texts in grid.texts.items()
        if role_of(name) is Role.TIME and len(set(texts)) > 2 and any(map(str.isdigit, texts[0]))
    ]
    return [
        Code.CLOCK_NOT_USED.notice(f"{problem}, so gaps in the recording cannot be seen.")
        for problem in problems[:1]
    ]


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
    slack = 0.2 if is_declared else 0.01
    if len(steps) < 10 or step <= 0 or np.mean(abs(steps - step) < slack * step) < 0.95:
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
        notices=(
            Code.NOT_BEAT_BY_BEAT.notice(
                "The intervals were polled or resampled at even steps of time, and are not beat by "
                "beat; they give heart rate only."
            ),
        ),
    )

"""From a device's list of intervals, and its clock if it has one, to beats and gaps."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hrvworkbench.formats.limits import check_duration
from hrvworkbench.model.arrays import Bools, Floats, Ints
from hrvworkbench.model.beats import Beats, Label, LabelSource
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.periods import Origin, Period
from hrvworkbench.model.signals import HeartRate
from hrvworkbench.model.spans import Spans

_SHORTEST_MS = 0.01
_LOOK_AHEAD_DOUBLINGS = 7  # A delay counts as lasting if the next 128 beats do not make it up.
_RESTART_S = 5.0
_HIGHEST_BPM = 1500
_SHORTEST_LAP_S = 5.0


@dataclass(frozen=True, eq=False)
class Chain:
    beats: Beats
    gaps: Spans
    ends_s: Floats  # For each interval that was given, the time of its end; NaN if it was lost.


@dataclass(frozen=True, eq=False)
class Dropouts:
    """What a clock shows about a list of intervals."""

    first_beat_s: float
    before_s: Floats  # For each interval, the time that went unrecorded just before it.
    restarts: int  # How often the clock jumped back.


def usable(intervals_ms: Floats) -> Bools:
    """Devices write 0, -1 or nothing where they lost an interval."""
    return np.isfinite(intervals_ms) & (intervals_ms >= _SHORTEST_MS)


def chain(
    name: str,
    intervals_ms: Floats,
    *,
    first_beat_s: float = 0.0,
    before_s: Floats | None = None,
    labels: Ints | None = None,
) -> Chain:
    """Lay intervals end to end. A label belongs to the beat that ends its interval.

    `before_s` is the unrecorded time before each interval. Without it, each lost interval is
    taken to have lasted the median.
    """
    kept = usable(intervals_ms)
    if not kept.any():
        raise InputError(f"{name} holds no intervals.")
    values_ms = intervals_ms[kept]
    check_duration(values_ms.max() / 1000, name)
    before_ms = 1000 * (lost_before_s(intervals_ms) if before_s is None else before_s)[kept]
    before_ms[0] = 0
    resumes = np.flatnonzero(before_ms >= _SHORTEST_MS)
    steps_ms = np.insert(values_ms, resumes, before_ms[resumes])
    times_s = first_beat_s + np.r_[0, np.cumsum(steps_ms)] / 1000
    check_duration(max(times_s[-1], -times_s[0]), name)
    gap_starts = resumes + np.arange(len(resumes))
    ends_s = np.full(len(kept), np.nan)
    ends_s[kept] = np.delete(times_s[1:], gap_starts)
    if labels is None:
        beats = Beats.unlabelled(times_s)
    else:
        all_labels = np.insert(labels[kept], np.r_[0, resumes], Label.NORMAL).astype(np.int8)
        beats = Beats(times_s, all_labels, LabelSource.FILE)
    return Chain(beats, Spans(times_s[gap_starts], times_s[gap_starts + 1]), ends_s)


def lost_before_s(intervals_ms: Floats) -> Floats:
    """For each interval, the median length times the number of lost ones just before it."""
    kept = usable(intervals_ms)
    before_s = np.zeros(len(kept))
    if kept.any() and not kept.all():
        counts = np.diff(np.flatnonzero(kept), prepend=-1) - 1
        before_s[kept] = counts * np.median(intervals_ms[kept]) / 1000
    return before_s


def find_dropouts(intervals_ms: Floats, ends_s: Floats, tolerance_s: Floats | float) -> Dropouts:
    """Compare a clock with the running sum of the intervals.

    `ends_s` is when each interval ended, or any later moment at which it was logged. Logging
    delays come and go, whereas lost beats put the clock ahead for good; so only a rise in the
    lower envelope of the clock's lead is a dropout.
    """
    kept = usable(intervals_ms)
    timed = np.flatnonzero(kept & np.isfinite(ends_s))
    before_s = np.zeros(len(kept))
    if not len(timed):
        return Dropouts(0.0, before_s, 0)
    sums_s = np.cumsum(np.where(kept, intervals_ms, 0)) / 1000
    lead_s = _without_spikes(ends_s[timed] - sums_s[timed])
    restarts = np.flatnonzero(np.diff(lead_s + sums_s[timed]) < -_RESTART_S) + 1
    floor_s = np.concatenate([_lowest_ahead(part) for part in np.split(lead_s, restarts)])
    rises_s = np.diff(floor_s, prepend=floor_s[0])
    is_dropout = rises_s > np.broadcast_to(tolerance_s, kept.shape)[timed]
    is_dropout[restarts] = True
    at = np.flatnonzero(is_dropout)
    # Each gap also makes up the drift since the last one, so that beats stay on the clock.
    before_s[timed[at]] = np.maximum(rises_s[at], np.diff(floor_s[at], prepend=floor_s[0]))
    before_s[timed[restarts]] = _RESTART_S
    return Dropouts(float(floor_s[0]), before_s, len(restarts))


def with_slack_at_the_end(tolerance_s: Floats | float, logged_s: Floats) -> Floats:
    """The last delays in logging have nothing after them to show whether they last."""
    steps_s = np.diff(logged_s[-200:])
    batch_s = float(np.median(steps_s[steps_s > 0])) if np.any(steps_s > 0) else 0.0
    latest_s = np.nan_to_num(logged_s[-200:], nan=-np.inf).max()
    return tolerance_s + np.where(logged_s > latest_s - 10 - batch_s, 2 + batch_s, 0)


def _without_spikes(lead_s: Floats) -> Floats:
    """One mistyped time falls far below both its neighbours, which no real clock does."""
    if len(lead_s) < 3:
        return lead_s
    neighbours_s = np.minimum(lead_s[:-2], lead_s[2:])
    inner_s = np.where(lead_s[1:-1] < neighbours_s - _RESTART_S, neighbours_s, lead_s[1:-1])
    highest_s = np.maximum(lead_s[:-2], lead_s[2:])
    inner_s = np.where(inner_s > highest_s + _RESTART_S, highest_s, inner_s)
    return np.r_[lead_s[0], inner_s, lead_s[-1]]


def _lowest_ahead(values: Floats) -> Floats:
    lowest = values.copy()
    for doubling in range(_LOOK_AHEAD_DOUBLINGS):
        reach = 2**doubling
        lowest[:-reach] = np.minimum(lowest[:-reach], lowest[reach:])
    return lowest


def heart_rate(name: str, times_s: Floats, bpm: Floats) -> HeartRate:
    """Readings in order of time, without those that stand for no signal."""
    valid = np.isfinite(times_s) & (bpm > 0) & (bpm < _HIGHEST_BPM)
    times_s, first = np.unique(times_s[valid], return_index=True)
    if len(times_s) < 2:
        raise InputError(f"{name} holds neither beat-to-beat intervals nor heart rate.")
    check_duration(max(times_s[-1], -times_s[0]), name)
    return HeartRate(times_s, bpm[valid][first])


def lap_periods(ends_s: Sequence[float], last_s: float) -> tuple[Period, ...]:
    """Laps from the times at which they ended. One lap over everything is no period."""
    edges_s = [0.0]
    for end_s in sorted(min(end_s, last_s) for end_s in [*ends_s, last_s]):
        if end_s - edges_s[-1] >= _SHORTEST_LAP_S:
            edges_s.append(float(end_s))
    if len(edges_s) < 3:
        return ()
    return tuple(
        Period(f"Lap {number}", edges_s[number - 1], edges_s[number], origin=Origin.FILE)
        for number in range(1, len(edges_s))
    )

"""When each sample of a table was taken, from its times, its counter and its stated rate."""

from dataclasses import dataclass, replace

import numpy as np

from hrvworkbench.formats.limits import check_duration, check_rate
from hrvworkbench.formats.sampled import Runs, Sampling, runs_of
from hrvworkbench.model.arrays import Bools, Floats, Ints, blocks

_MOST_KNOTS, _ROWS_AT_ONCE, _JUDGED_ROWS = 1_000_000, 500_000, 20_000
# A hole no longer than this is bridged. It can move a beat by a millisecond or two.
LONGEST_STALL_S = 0.025
_BLOCK_S, _STEADY_S = 0.5, 0.001
_LOOK_AHEAD_S, _FEWEST_AHEAD = 6.0, 8
_LONGEST_BURST_S = 3.0


@dataclass(frozen=True, eq=False)
class Stamps:
    """A column of times. It may be most of the memory in use, and so is never copied whole."""

    name: str  # Of the file.
    values: Floats
    scale: float  # Seconds per unit.
    resolution_s: float  # At its coarsest.


@dataclass(frozen=True, eq=False)
class _Knots:
    rows: Ints
    times_s: Floats


def sampling_by(stamps: Stamps, stated_hz: float | None) -> tuple[Sampling, bool]:
    """With whether the times are those of arrival or of packets, and not of single samples."""
    rows = _judged_rows(stamps.values)
    steps_s = np.diff(stamps.values[rows]) * stamps.scale / np.diff(rows)
    lag = max(len(rows) // 4, 1)
    spans = (stamps.values[rows[lag:]] - stamps.values[rows[:-lag]]) / (rows[lag:] - rows[:-lag])
    mean_s = float(np.median(spans)) * stamps.scale
    check_rate(1 / mean_s if mean_s > 0 else 0.0, stamps.name)
    is_sparse = np.median(np.diff(rows)) > 1
    # Waits that come every second or two are between packets; rarer ones are pauses.
    waits = np.flatnonzero(steps_s > 3 * mean_s)
    has_bursts = (
        len(waits) > _FEWEST_AHEAD and np.median(np.diff(waits)) * mean_s < _LONGEST_BURST_S
    )
    tick_s = mean_s if has_bursts else min(mean_s, float(np.quantile(steps_s, 0.9)) or mean_s)
    if is_sparse or np.mean(steps_s < 0.3 * tick_s) > 0.01:
        return _by_packets(stamps, mean_s, stated_hz, bool(is_sparse)), True
    return _by_samples(stamps, steps_s, stated_hz), False


def _judged_rows(values: Floats) -> Ints:
    """From the end, where a clock with few digits is at its coarsest."""
    first = max(len(values) - _JUDGED_ROWS, 0)
    rows = first + np.flatnonzero(~np.isnan(values[first:]))
    return rows if len(rows) > 10 else np.flatnonzero(~np.isnan(values))[-_JUDGED_ROWS:]


def _knots(stamps: Stamps, usual_s: float, allowed_s: float, stride: int) -> _Knots:
    """Every `stride`th row, and those around a step that is further than allowed from the usual.

    With a stride of 0, only the row before each such step, and the last.
    """
    parts = []
    for own, wide, _ in blocks(len(stamps.values), _ROWS_AT_ONCE, 1):
        rows = wide.start + np.flatnonzero(~np.isnan(stamps.values[wide]))
        odd = abs(np.diff(stamps.values[rows]) * stamps.scale - usual_s * np.diff(rows)) > allowed_s
        kept = np.r_[odd, True][: len(rows)]
        if stride:
            kept |= np.r_[True, odd][: len(rows)] | (rows % stride == 0)
        parts.append(rows[kept & (rows >= own.start) & (rows < own.stop)])
    rows = np.concatenate(parts)
    return _Knots(rows, (stamps.values[rows] - stamps.values[rows[0]]) * stamps.scale)


def _by_samples(stamps: Stamps, steps_s: Floats, stated_hz: float | None) -> Sampling:
    """Each row has its own time. Those times are believed where they are not evenly spaced."""
    usual_s = float(np.median(steps_s))
    jitter_s = 5 * float(np.median(abs(steps_s - usual_s)))
    near = abs(steps_s - usual_s) <= max(0.5 * usual_s, jitter_s)
    tick_s = float(steps_s[near].mean())
    is_rounded = not np.allclose(steps_s[near], tick_s, rtol=0.01) or _skips_a_digit(
        ~near, steps_s - tick_s, stamps
    )
    allowed_s = max(0.5 * tick_s, jitter_s, 1.01 * stamps.resolution_s * is_rounded)
    knots = _knots(stamps, tick_s, allowed_s, 1 + len(stamps.values) // _MOST_KNOTS)
    strides, steps_s = np.diff(knots.rows), np.diff(knots.times_s)
    breaks = (strides == 1) & (abs(steps_s - tick_s) > allowed_s)
    breaks |= (strides > 1) & (abs(steps_s - strides * tick_s) > strides * allowed_s)
    breaks &= ~_caught_up(steps_s - strides * tick_s, breaks, allowed_s)
    elapsed_s = float(steps_s[~breaks].sum())
    check_rate(rate_hz := float(strides[~breaks].sum() / max(elapsed_s, 1e-12)), stamps.name)
    doubt = (1 + breaks.sum()) * max(stamps.resolution_s, jitter_s / 2, 1e-9) / elapsed_s
    rate_hz = _rounded(rate_hz, doubt, stated_hz)
    # Where the clock starts again, nobody knows for how long it stood: leave a second.
    steps_s[steps_s < -allowed_s] = 1.0 + tick_s
    check_duration(float(steps_s.sum()), stamps.name)
    missing = np.diff(
        np.round(np.cumsum(steps_s[breaks] * rate_hz - strides[breaks])), prepend=0
    ).clip(0)
    holes = missing / rate_hz > LONGEST_STALL_S
    lost = np.zeros(len(knots.rows))
    lost[1:][breaks] = missing
    places: Floats = knots.rows.astype(float) + np.cumsum(lost)
    true_places = knots.rows[0] + np.r_[0, np.cumsum(steps_s)] * rate_hz
    if _is_steady((true_places - places) / rate_hz, places / rate_hz, stamps.resolution_s):
        if holes.all():
            runs = runs_of(
                stamps.name, len(stamps.values), knots.rows[1:][breaks], missing, rate_hz
            )
            return Sampling(rate_hz, runs)
        note = f"{np.sum(~holes):,} stalls of the logger bridged"
    else:
        places, note = np.maximum.accumulate(true_places), "uneven times, resampled"
    after = np.flatnonzero(breaks)[holes] + 1
    starts = np.r_[0, np.ceil(places[after] - 1e-6)].astype(np.int64)
    stops = np.floor(np.r_[places[after - 1], places[-1]] + 1e-6).astype(np.int64) + 1
    return Sampling(rate_hz, Runs(starts, (stops - starts).clip(0)), (knots.rows, places), note)


def _skips_a_digit(odd: Bools, excess_s: Floats, stamps: Stamps) -> bool:
    """At 976 Hz a clock in whole milliseconds skips one like clockwork, with no sample lost."""
    places = np.flatnonzero(odd)
    is_regular = len(places) >= 10 and np.ptp(np.diff(places)) <= 1
    return bool(is_regular and np.all(abs(excess_s[places]) < 1.01 * stamps.resolution_s))


def _caught_up(excess_s: Floats, breaks: Bools, allowed_s: float) -> Bools:
    """A stamp that was late, or mistyped, is made up for by the next few. No sample was lost."""
    lead_s, forgiven = np.r_[0, np.cumsum(excess_s)], np.zeros(len(breaks), bool)
    at = np.flatnonzero(breaks & (excess_s > 0))
    for reach in range(2, 3 * _FEWEST_AHEAD):
        ends = (at + reach).clip(max=len(lead_s) - 1)
        back = abs(lead_s[ends] - lead_s[at]) < np.minimum(allowed_s, excess_s[at] / 2)
        for step in range(reach):
            forgiven[(at[back] + step).clip(max=len(breaks) - 1)] = True
        at = at[~back]
    return forgiven


def _is_steady(errors_s: Floats, times_s: Floats, resolution_s: float) -> bool:
    """Whether even spacing is right, but for a jitter that does not add up."""
    firsts = np.flatnonzero(np.diff(times_s // _BLOCK_S, prepend=-1))
    means_s = np.add.reduceat(errors_s, firsts) / np.diff(firsts, append=len(errors_s))
    changes_s = abs(np.diff(means_s))
    return not len(changes_s) or bool(
        np.quantile(changes_s, 0.9) <= max(_STEADY_S, resolution_s / 2)
    )


def _by_packets(
    stamps: Stamps, mean_s: float, stated_hz: float | None, is_sparse: bool
) -> Sampling:
    """Samples are evenly spaced. A delay comes and goes, but a loss puts the clock ahead."""
    knots = _knots(stamps, 0.0, 0.9 * mean_s, 0)
    # A lone stamp on the first row of its packet marks where that begins, and any other its end.
    begins = is_sparse and not np.isnan(stamps.values[0])
    ends = knots.rows + (not begins)
    if not begins and len(ends) > 4:  # The last packet may be cut short.
        ends, knots = ends[:-1], _Knots(knots.rows[:-1], knots.times_s[:-1])
    if len(ends) < 3:
        return Sampling(_rounded(1 / mean_s, 0.05, stated_hz), Runs.unbroken(len(stamps.values)))
    steps_s, sizes = np.diff(knots.times_s), np.diff(ends)
    steps_s[steps_s < -1.0] = 1.0 + mean_s * np.median(sizes)
    times_s = np.r_[0, np.cumsum(steps_s)]
    check_duration(float(times_s[-1]), stamps.name)
    tick_s, lost = _first_tick_s(ends, times_s), np.zeros(len(sizes), bool)
    for _ in range(3):
        rises_s, scatter_s = _lasting_rises(times_s - ends * tick_s, float(np.median(steps_s)))
        lost = rises_s > max(2.5 * tick_s, 3 * scatter_s)
        lost[-_FEWEST_AHEAD:] &= rises_s[-_FEWEST_AHEAD:] > 10 * scatter_s
        tick_s = _slope_within_runs(ends, times_s, lost) or tick_s
    check_rate(1 / tick_s, stamps.name)
    doubt = 3 * (1 + lost.sum()) * max(scatter_s, tick_s / 3) / times_s[-1]
    rate_hz = _rounded(1 / tick_s, doubt, stated_hz)
    missing, size = np.round(rises_s[lost] * rate_hz), int(np.median(sizes))
    if np.mean(sizes == size) > 0.9:
        whole = np.round(missing / size) * size
        missing = np.where(abs(whole - missing) <= max(3 * scatter_s * rate_hz, 1), whole, missing)
    breaks = (ends[1:] if begins else ends[:-1])[lost]
    sampling = Sampling(rate_hz, runs_of(stamps.name, len(stamps.values), breaks, missing, rate_hz))
    # Unless whole packets were lost, the samples may be missing anywhere in the next one.
    return replace(sampling, unsure_samples=size if np.any(missing % size) else 0)


def _first_tick_s(ends: Ints, times_s: Floats) -> float:
    """From single packets if their stamps are exact, and else over some seconds."""
    ticks_s = np.diff(times_s) / np.diff(ends)
    usual_s = float(np.median(ticks_s))
    if np.median(abs(ticks_s - usual_s)) < 0.005 * usual_s:
        return usual_s
    lag = int(np.clip(_LOOK_AHEAD_S * len(ends) / times_s[-1], 1, max(len(ends) // 4, 1)))
    return float(np.median((times_s[lag:] - times_s[:-lag]) / (ends[lag:] - ends[:-lag])))


def _lasting_rises(lead_s: Floats, step_s: float) -> tuple[Floats, float]:
    """The steps of the lower envelope, and how far the lead usually lies above that."""
    floor_s, reach = lead_s.copy(), 1
    while reach < min(max(_LOOK_AHEAD_S / max(step_s, 1e-9), _FEWEST_AHEAD), len(lead_s)):
        floor_s[:-reach] = np.minimum(floor_s[:-reach], floor_s[reach:])
        reach *= 2
    return np.diff(floor_s), float(np.quantile(lead_s - floor_s, 0.7))


def _slope_within_runs(ends: Ints, times_s: Floats, lost: Bools) -> float:
    runs = np.r_[0, np.cumsum(lost)]
    x, y = (
        item - (np.bincount(runs, item) / np.bincount(runs))[runs] for item in (1.0 * ends, times_s)
    )
    return float(x @ y / (x @ x)) if x.any() else 0.0


def _rounded(rate_hz: float, doubt: float, stated_hz: float | None) -> float:
    """The stated or the roundest rate that the times allow."""
    if stated_hz and abs(stated_hz / rate_hz - 1) <= min(doubt + 1e-7, 0.02):
        return float(stated_hz)
    candidates = (round(rate_hz, decimals) for decimals in range(4))
    doubt = min(doubt + 1e-7, 1e-3)
    return float(next((rate for rate in candidates if abs(rate / rate_hz - 1) <= doubt), rate_hz))

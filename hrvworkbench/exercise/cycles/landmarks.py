"""Finding the peak and the two valleys of each cycle."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import median_filter

from hrvworkbench.exercise.bouts import find_bouts
from hrvworkbench.exercise.rate_curve import RateCurve, rate_curve
from hrvworkbench.model.arrays import Bools, Floats, Ints
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.exercise_marks import CycleMarks
from hrvworkbench.model.notices import Code
from hrvworkbench.model.settings.exercise import CycleSettings
from hrvworkbench.model.signals import HeartRate
from hrvworkbench.model.spans import Span
from hrvworkbench.preprocessing.stretch import Stretch

_NEIGHBOURS = 9
_PEAK_SEARCH_S = 8
_VALLEY_SEARCH_S = 600  # Beyond the place where the rate is halfway down.
_REST_REACH_S = 1800
_REST_PERCENTILE = 5
# A rest whose lowest rate keeps more of the peak's height than this was cut short,
_RESTED_SHARE = 0.25
_OWN_LEVEL_S = 60  # unless it holds its level for this long.


def cycle_curve(stretch: Stretch) -> RateCurve:
    """Heart rate without impossible values and jumps. Use through `stretch.once`."""
    readings, settings = stretch.heart_rate, stretch.settings.cycles
    low_bpm, high_bpm = settings.range_bpm
    kept = (readings.bpm >= low_bpm) & (readings.bpm <= high_bpm)
    if kept.any():
        # Against the beat before, the good beat after a bad one would be a jump too.
        usual_bpm = median_filter(readings.bpm[kept], _NEIGHBOURS, mode="mirror")
        kept[kept] = abs(readings.bpm[kept] - usual_bpm) <= settings.largest_jump_bpm
    if not kept.any():
        raise Unavailable(
            Code.NO_BEATS.notice(f"No heart rate lies between {low_bpm:g} and {high_bpm:g} bpm.")
        )
    return rate_curve(HeartRate(readings.times_s[kept], readings.bpm[kept]))


def find_cycles(curve: RateCurve, settings: CycleSettings) -> tuple[CycleMarks, ...]:
    """Raises Unavailable if there is exercise, but none with both its rise and its fall."""
    bouts = find_bouts(curve, settings.least_rise_bpm, settings.least_swing_bpm)
    peaks_s = [peak_near(curve, curve.times_s[bout.peak], settings) for bout in bouts]
    limits_s = [curve.times_s[0], *peaks_s, curve.times_s[-1]]
    cycles: list[CycleMarks] = []
    for before_s, peak_s, after_s in zip(limits_s, peaks_s, limits_s[2:], strict=False):
        before, peak, after = map(curve.index, (before_s, peak_s, after_s))
        sides = curve.calm_bpm[before : peak + 1], curve.calm_bpm[peak : after + 1]
        if min(curve.calm_bpm[peak] - side.min() for side in sides) < settings.least_swing_bpm / 4:
            continue
        cycle = cycle_around(curve, peak_s, Span(before_s, after_s), settings)
        if cycles and cycles[-1].end_s > cycle.start_s:
            cycles[-1] = replace(cycles[-1], end_s=cycle.start_s)
        cycles.append(cycle)
    if bouts and not cycles:
        raise Unavailable(
            Code.NO_EXERCISE.notice("No cycle has both its rise and its fall in this stretch.")
        )
    return tuple(cycles)


def peak_near(
    curve: RateCurve, time_s: float, settings: CycleSettings, within: Span | None = None
) -> float:
    """The top of the smoothed rate; in the published procedure, the highest beat there."""
    within = within or Span(time_s - _PEAK_SEARCH_S, time_s + _PEAK_SEARCH_S)
    first, last = map(curve.index, within)
    peak_s = float(curve.times_s[first + np.argmax(curve.bpm[first : last + 1])])
    near = curve.between(Span(max(peak_s - 3, within.start_s), min(peak_s + 3, within.end_s)))
    if settings.procedure == "published" and near.stop > near.start:
        return float(curve.measured.times_s[near][curve.measured.bpm[near].argmax()])
    return peak_s


def cycle_around(
    curve: RateCurve, peak_s: float, limits: Span, settings: CycleSettings
) -> CycleMarks:
    """The nearest stable place on each side of a peak, or else the lowest."""
    start_s, end_s = (_valley(curve, peak_s, limit_s, settings) for limit_s in limits)
    return CycleMarks(start_s, peak_s, end_s)


def is_settled(curve: RateCurve, valley_s: float, peak_s: float, settings: CycleSettings) -> bool:
    """Whether heart rate is stable and near rest at a valley, be it found or set by hand."""
    if settings.procedure == "published":
        beat = np.argmin(abs(curve.measured.times_s - valley_s))
        return bool(_stable_beats(curve.measured.bpm, np.array([beat]), settings)[0])
    valley, peak = curve.index(valley_s), curve.index(peak_s)
    return bool(_settled_seconds(curve, np.array([valley]), peak, settings)[0])


def _valley(curve: RateCurve, peak_s: float, limit_s: float, settings: CycleSettings) -> float:
    if settings.procedure == "published":
        return _published_valley(curve, peak_s, limit_s, settings)
    peak, limit = curve.index(peak_s), curve.index(limit_s)
    step = 1 if limit > peak else -1
    outward = np.arange(peak, limit + step, step)
    bpm = curve.calm_bpm[outward]
    halfway = np.argmax(bpm <= (bpm[0] + bpm.min()) / 2)
    outward, bpm = outward[: halfway + _VALLEY_SEARCH_S], bpm[: halfway + _VALLEY_SEARCH_S]
    near_bpm = min(settings.near_rest_bpm, _RESTED_SHARE * (bpm[0] - bpm.min()))
    settled = (bpm <= bpm.min() + near_bpm) & _settled_seconds(curve, outward, peak, settings)
    return float(curve.times_s[outward[settled.argmax() if settled.any() else bpm.argmin()]])


def _settled_seconds(curve: RateCurve, indices: Ints, peak: int, settings: CycleSettings) -> Bools:
    """Stable, and at rest: near the session's resting level, or on a lasting level of its own."""
    bpm = curve.calm_bpm
    around_bpm = bpm[max(peak - _REST_REACH_S, 0) : peak + _REST_REACH_S]
    rest_bpm = np.percentile(around_bpm, _REST_PERCENTILE)
    margin_bpm = max(settings.near_rest_bpm, _RESTED_SHARE * (bpm[peak] - rest_bpm))
    half = _OWN_LEVEL_S // 2
    further = (indices + half * np.sign(indices - peak)).clip(0, len(curve) - 1)
    is_level = _wander(bpm, further, half) <= settings.near_rest_bpm / 2
    is_level &= bpm[indices] <= bpm[peak] - settings.least_swing_bpm
    is_resting = is_level | (bpm[indices] <= rest_bpm + margin_bpm)
    return is_resting & _stable_seconds(curve, indices, settings)


def _stable_seconds(curve: RateCurve, indices: Ints, settings: CycleSettings) -> Bools:
    """A rest with large waves may show its stability on the smoother curve, over twice the time."""
    half = round((settings.stable_s - 1) / 2)
    wander_bpm = np.minimum(
        _wander(curve.calm_bpm, indices, half), _wander(curve.sustained_bpm, indices, 2 * half)
    )
    is_recorded = (indices >= half) & (indices < len(curve) - half)
    is_recorded &= ~curve.holes.contains(curve.times_s[indices])
    return is_recorded & (wander_bpm <= settings.stable_bpm)


def _wander(bpm: Floats, indices: Ints, half: int) -> Floats:
    """How far the rate strays from its value at each index, within `half` samples of it."""
    around = bpm.take(np.add.outer(indices, np.arange(-half, half + 1)), mode="clip")
    return abs(around - bpm[indices, None]).max(axis=1)


def _published_valley(
    curve: RateCurve, peak_s: float, limit_s: float, settings: CycleSettings
) -> float:
    """The search stops at the next peak, and takes the lowest beat where the thesis gives up."""
    readings = curve.measured
    side = curve.between(Span(*sorted((peak_s, limit_s))))
    beats = np.arange(side.start, side.stop)
    if limit_s > peak_s:
        outward = beats[: settings.search_forward_beats + 1]
    else:
        outward = beats[::-1][: settings.search_back_beats + 1]
    outward = outward[readings.times_s[outward] != peak_s]
    if not len(outward):
        return float(limit_s)
    stable = _stable_beats(readings.bpm, outward, settings)
    chosen = stable.argmax() if stable.any() else readings.bpm[outward].argmin()
    return float(readings.times_s[outward[chosen]])


def _stable_beats(bpm: Floats, beats: Ints, settings: CycleSettings) -> Bools:
    half = settings.stable_beats // 2
    trio = bpm.take(beats + np.array([[-half], [0], [half]]), mode="clip")
    is_stable = (abs(trio - trio[1]) <= settings.stable_bpm) & (trio < settings.valley_below_bpm)
    return is_stable.all(axis=0) & (beats >= half) & (beats < len(bpm) - half)

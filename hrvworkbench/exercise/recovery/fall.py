"""Peak heart rate, and its fall at set times of the recovery."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.exercise.rate_curve import RateCurve
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.model.settings.exercise import RecoverySettings
from hrvworkbench.model.spans import Span

_PEAK_SEARCH_S = 15


@dataclass(frozen=True)
class RatePoint:
    time_s: float
    bpm: float


@dataclass(frozen=True)
class FallPoint(RatePoint):
    delay_s: int  # Since the start of recovery.
    fall_bpm: float


def median_rate(curve: RateCurve, time_s: float, median_s: float) -> float:
    """The median around a time. Between a device's sparse readings, it is interpolated."""
    readings = curve.measured
    bpm = readings.bpm[curve.between(Span(time_s - median_s / 2, time_s + median_s / 2))]
    if len(bpm) > 1:
        return float(np.median(bpm))
    is_inside = readings.times_s[0] <= time_s <= readings.times_s[-1]
    if not len(bpm) and (not is_inside or curve.holes.contains(np.array([time_s]))[0]):
        raise Unavailable(Code.DATA_LOST.notice("Heart rate was lost at that moment."))
    return float(np.interp(time_s, readings.times_s, readings.bpm))


def peak_rate(curve: RateCurve, span: Span, median_s: float) -> RatePoint:
    """The highest median near the highest sustained rate, so that a burst of noise is no peak."""
    first, last = curve.index(span.start_s), curve.index(span.end_s)
    top_s = curve.times_s[first + np.argmax(curve.calm_bpm[first : last + 1])]
    near = Span(max(top_s - _PEAK_SEARCH_S, span.start_s), min(top_s + _PEAK_SEARCH_S, span.end_s))
    inside_s = curve.measured.times_s[curve.between(near)]
    times_s = inside_s[~curve.noise.contains(inside_s)].tolist()
    if len(inside_s) and not times_s:
        raise Unavailable(Code.DATA_LOST.notice("The peak lies in a burst of artefacts."))
    if not times_s:
        raise Unavailable(Code.DATA_LOST.notice("Heart rate was lost around the peak."))
    points = (RatePoint(time_s, median_rate(curve, time_s, median_s)) for time_s in times_s)
    return max(points, key=lambda point: point.bpm)


def predicted_maximum_bpm(age_years: float, settings: RecoverySettings) -> float:
    """Fox et al. 1971, or Tanaka et al. 2001."""
    if not age_years:
        raise Unavailable(Code.NOT_GIVEN.notice("No age is given."))
    if settings.maximum_formula == "tanaka":
        return 208 - 0.7 * age_years
    return 220 - age_years

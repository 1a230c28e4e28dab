"""Heart rates at which DFA α1 crosses set levels under a rising load (Rogers et al. 2021)."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from hrvworkbench.analysis.dfa import dfa_alpha
from hrvworkbench.analysis.requirements import need_count, need_duration
from hrvworkbench.exercise.loads import LoadCurve
from hrvworkbench.exercise.recovery.fall import predicted_maximum_bpm
from hrvworkbench.model.arrays import Bools, Floats, Ints
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.settings.cleaning import DetrendSettings, ResampleSettings
from hrvworkbench.model.settings.exercise import RecoverySettings
from hrvworkbench.model.spans import Span
from hrvworkbench.preprocessing.detrending import find_trend
from hrvworkbench.preprocessing.resampling import resample
from hrvworkbench.preprocessing.series import NNSeries

_MOST_WINDOWS = 400
_LEAST_WINDOWS = 5
_LEAST_RANGE_BPM = 8.0
_LEAST_DECLINE = -0.5  # The correlation of α1 with heart rate over the whole exercise.
_EXTRAPOLATION = 0.05  # How far α1 may stop short of a level.
_BEYOND_BPM = 5.0  # The mean of the last window lags behind the peak.
_MARGIN = 0.25  # The line takes in α1 from this far above the first level.
_RAMP_CORRELATION, _RAMP_BPM_PER_MIN = 0.9, 1.0
_LEAST_R_SQUARED = 0.5
_MAXIMAL, _MAXIMAL_BPM = 0.85, 165.0
# The mean share of the peak at the first ventilatory threshold in ACTES (Chabert et al. 2022).
PEAK_SHARE = 0.75


@dataclass(frozen=True)
class Alpha1Line:
    """α1 = intercept + slope · heart rate."""

    slope_per_bpm: float
    intercept: float
    r_squared: float

    def at(self, bpm: Floats) -> Floats:
        return self.intercept + self.slope_per_bpm * bpm


@dataclass(frozen=True)
class Crossing:
    number: int  # The first or the second threshold.
    alpha1: float
    bpm: float
    time_s: float  # When heart rate reached it.


@dataclass(frozen=True, eq=False)
class Alpha1Course:
    """One value a window, at the window's middle."""

    times_s: Floats
    bpm: Floats
    alpha1: Floats
    on_line: Bools  # The windows of the decline, to which the line is fitted.
    line: Alpha1Line | None = None
    crossings: tuple[Crossing, ...] = ()


def alpha1_course(
    series: NNSeries, exercise: Span, settings: RecoverySettings, progress: Progress
) -> Alpha1Course:
    """α1 through the exercise, from intervals that have not been detrended yet."""
    window_s = settings.alpha1_window_s
    need_duration(exercise.duration_s, 1.5 * window_s, "of exercise")
    step_s = max(settings.alpha1_step_s, exercise.duration_s / _MOST_WINDOWS)
    starts_s = np.arange(exercise.start_s, exercise.end_s - window_s, step_s)
    series = series.ending_in(exercise)
    level = _without_trend(series, settings.alpha1_priors_lambda)
    rows = []
    for number, start_s in enumerate(starts_s.tolist()):
        progress(number / len(starts_s))
        window = level.ending_in(Span(start_s, start_s + window_s))
        spoilt_s = window_s - window[~window.corrected].covered_s
        # The window's edges cut two intervals, so up to one interval's time is no loss.
        allowed_s = settings.alpha1_artefacts_pct / 100 * window_s
        if len(window) and spoilt_s <= allowed_s + window.covered_s / len(window):
            with suppress(Unavailable):
                alpha1 = dfa_alpha(window, settings.alpha1_beats)
                rows.append((start_s + window_s / 2, 60 * len(window) / window.covered_s, alpha1))
    need_count(len(rows), _LEAST_WINDOWS, "windows of exercise with few artefacts")
    times_s, bpm, values = np.array(rows).T
    return Alpha1Course(times_s, bpm, values, _decline(bpm, values, settings.alpha1_levels))


def _without_trend(series: NNSeries, priors_lambda: float) -> NNSeries:
    """λ is meant for 4 Hz, so the resampling of the other analyses plays no part."""
    if not priors_lambda:
        return series
    detrend = DetrendSettings(method="priors", priors_lambda=max(priors_lambda, 1))
    trend = find_trend(series, resample(series, ResampleSettings(rate_hz=4)), detrend)
    return series.with_values(series.values_ms - trend.at(series.times_s))


def _falling(bpm: Floats, alpha1: Floats) -> tuple[Ints, Floats]:
    """The order of the windows by heart rate, and the best curve through them that never rises."""
    from scipy.optimize import isotonic_regression

    order = np.argsort(bpm)
    return order, isotonic_regression(alpha1[order], increasing=False).x


def _decline(bpm: Floats, alpha1: Floats, levels: tuple[float, float]) -> Bools:
    """The windows between the upper plateau of α1 and its floor, in order of heart rate.

    Rogers et al. choose this part by eye. Here it is read from the best falling curve.
    """
    order, falling = _falling(bpm, alpha1)
    high = np.flatnonzero(falling >= levels[1] + _MARGIN)
    low = np.flatnonzero(falling <= levels[0] - _EXTRAPOLATION)
    first, last = high[-1] if len(high) else 0, low[0] if len(low) else len(bpm) - 1
    spare_bpm = max(_LEAST_RANGE_BPM * 2 - (bpm[order[last]] - bpm[order[first]]), 0) / 2
    return (bpm >= bpm[order[first]] - spare_bpm) & (bpm <= bpm[order[last]] + spare_bpm)


def need_ramp(course: Alpha1Course) -> None:
    """A warm-up and then a steady pace is none, though heart rate drifts up."""
    quarter = len(course.bpm) // 4
    times_s, bpm = course.times_s[quarter:], course.bpm[quarter:]
    is_climbing = np.ptp(bpm) > 0 and np.corrcoef(times_s, bpm)[0, 1] >= _RAMP_CORRELATION
    if not is_climbing or 60 * np.polyfit(times_s, bpm, 1)[0] < _RAMP_BPM_PER_MIN:
        raise Unavailable(
            Code.EXERCISE_UNSUITED.notice(
                "Needs a ramp: heart rate does not climb steadily through this exercise."
            )
        )


def combined_bpm(
    course: Alpha1Course, peak_bpm: float, age_years: float, settings: RecoverySettings
) -> float:
    """α1's own midpoint (Rogers et al. 2024), drawn towards the usual share of the peak."""
    least_bpm = _MAXIMAL * predicted_maximum_bpm(age_years, settings) if age_years else _MAXIMAL_BPM
    if peak_bpm < least_bpm:
        raise Unavailable(
            Code.EXERCISE_UNSUITED.notice(
                f"Needs a test to exhaustion, with a peak of {least_bpm:.0f} bpm or more."
            )
        )
    order, falling = _falling(course.bpm, course.alpha1)
    level = (falling[0] + settings.alpha1_levels[0]) / 2
    if falling[-1] > level or np.ptp(falling) < _MARGIN:
        raise Unavailable(Code.POOR_FIT.notice("α1 does not fall steadily as heart rate rises."))
    return (float(np.interp(-level, -falling, course.bpm[order])) + PEAK_SHARE * peak_bpm) / 2


def load_at(course: Alpha1Course, load: LoadCurve, bpm: float) -> float:
    """The mean of the minute around the moment when heart rate reached this for good."""
    from scipy.optimize import isotonic_regression

    time_s = float(np.interp(bpm, isotonic_regression(course.bpm).x, course.times_s))
    return load.mean(Span(time_s - 30, time_s + 30))


def fit_line(course: Alpha1Course) -> Alpha1Line:
    bpm, alpha1 = course.bpm[course.on_line], course.alpha1[course.on_line]
    if len(bpm) < _LEAST_WINDOWS or np.ptp(bpm) < _LEAST_RANGE_BPM or not np.ptp(alpha1):
        raise Unavailable(
            Code.EXERCISE_UNSUITED.notice("Heart rate does not rise gradually enough to follow α1.")
        )
    slope, intercept = np.polyfit(bpm, alpha1, 1).tolist()
    return Alpha1Line(slope, intercept, float(np.corrcoef(bpm, alpha1)[0, 1] ** 2))


def find_crossing(course: Alpha1Course, line: Alpha1Line, number: int, level: float) -> Crossing:
    """Raises Unavailable rather than follow the line far beyond the data."""
    if course.alpha1.min() > level + _EXTRAPOLATION:
        raise Unavailable(Code.EXERCISE_UNSUITED.notice(f"α1 does not fall to {level:g}."))
    if course.alpha1.max() < level - _EXTRAPOLATION:
        raise Unavailable(Code.EXERCISE_UNSUITED.notice(f"α1 is below {level:g} from the start."))
    if line.slope_per_bpm >= 0 or np.corrcoef(course.bpm, course.alpha1)[0, 1] > _LEAST_DECLINE:
        raise Unavailable(Code.POOR_FIT.notice("α1 does not fall steadily as heart rate rises."))
    if line.r_squared < _LEAST_R_SQUARED:
        raise Unavailable(
            Code.POOR_FIT.notice(f"α1 follows its line too loosely (R² {line.r_squared:.2f}).")
        )
    bpm = (level - line.intercept) / line.slope_per_bpm
    if not course.bpm.min() <= bpm <= course.bpm.max() + _BEYOND_BPM:
        raise Unavailable(
            Code.POOR_FIT.notice(
                f"The line crosses {level:g} outside the heart rates of the exercise."
            )
        )
    reached = np.argmax(course.bpm >= min(bpm, course.bpm.max()))
    return Crossing(number, level, bpm, float(course.times_s[reached]))

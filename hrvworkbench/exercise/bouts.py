"""Finding bouts of exercise in heart rate, and telling them from the swings of rest."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.exercise.rate_curve import RateCurve
from hrvworkbench.model.notices import Code
from hrvworkbench.model.spans import Span

NO_EXERCISE = Code.NO_EXERCISE.notice("No exercise found.")

_SHORTEST_S = 15
_LEAST_PROMINENCE = 0.25  # Of the least swing.
# A dip parts two bouts if it has this share of the swing, or is this many times the least swing.
_DIP_SHARE, _DEEP_DIP = 0.25, 1.25
_HIDDEN_VALLEY_S, _VALLEY_REACH_S = 10, 30
# Standing up or a start takes heart rate to about 100 bpm, but not for long.
_BRIEF_BPM, _LASTING_BPM, _LASTING_S = 115.0, 100.0, 120
# A rise that stays lower, or whose other side was not recorded, must be larger by this factor.
_CLEAR_RISE = 1.6
_LONG_RISE = 1.4
_LEAST_RELATIVE_RISE = 1.25
_MOST_LOST = 0.5
# Daily life is full of rises, so a long stretch must hold hard exercise.
_LONG_S = 4 * 3600
_HARD_BPM, _HARD_RISE = 150.0, 2.0
_SESSION_REACH_S = 5400
_BASE_REACH_S = 3600
# Sinus rhythm under load is regular, and cannot halve its rise within seconds.
_IRREGULAR_SHARE = 0.12
_ABRUPT_S, _ABRUPT_SHARE = 4, 0.6
# Beside bouts twice as high, a peak with so small a share of their area is a ripple.
_RIPPLE_AREA = 0.15
_LEADING_AREA = 0.3
_SWING_REACH_S = 60


@dataclass(frozen=True)
class Bout:
    """Indices into the curve. From `rise` to `fall` the rate is above half the prominence."""

    rise: int
    peak: int
    fall: int
    prominence_bpm: float
    # The larger of its rise and fall nearby: a short rest takes prominence from one side only.
    swing_bpm: float

    @property
    def area(self) -> float:
        return self.swing_bpm * (self.fall - self.rise)


def find_bouts(curve: RateCurve, least_rise_bpm: float, least_swing_bpm: float) -> list[Bout]:
    """The bouts of one session in order, or none if no peak is clearly exercise.

    In a stretch of many hours, the session is the one around the highest peak.
    """
    is_long = len(curve) > _LONG_S
    if is_long and curve.unsmoothed_bpm.max() < _HARD_BPM:
        return []
    peaks = _prominent_peaks(curve, _LEAST_PROMINENCE * least_swing_bpm)
    bouts = [bout for bout in peaks if _stands_apart(curve, bout, least_swing_bpm)]
    if is_long:
        least_rise_bpm *= _HARD_RISE
    floor_bpm = _HARD_BPM if is_long else 0
    clear = [
        bout
        for bout in bouts
        if curve.sustained_bpm[bout.peak] >= floor_bpm and _is_exercise(curve, bout, least_rise_bpm)
    ]
    if not clear:
        return []
    if is_long:
        highest = max(clear, key=lambda bout: curve.sustained_bpm[bout.peak])
        bouts = [bout for bout in bouts if abs(bout.peak - highest.peak) <= _SESSION_REACH_S]
    bouts = [bout for bout in bouts if _is_sinus(curve, bout)]
    return _without_ripples(bouts)


def _without_ripples(bouts: list[Bout]) -> list[Bout]:
    half_bpm = max(bout.prominence_bpm for bout in bouts) / 2
    least_area = _RIPPLE_AREA * np.median([b.area for b in bouts if b.prominence_bpm >= half_bpm])
    kept: list[Bout] = []
    for bout in reversed(bouts):
        is_large = bout.prominence_bpm >= half_bpm or bout.area >= least_area
        if is_large or (kept and _leads_into(bout, kept[-1])):
            kept.append(bout)
    return kept[::-1]


def _leads_into(bout: Bout, following: Bout) -> bool:
    """With short rests and rising targets, each bout stands on the flank of the next."""
    is_close = following.rise - bout.fall <= 2 * (following.fall - following.rise)
    return is_close and bout.area >= _LEADING_AREA * following.area


def _prominent_peaks(curve: RateCurve, prominence_bpm: float) -> list[Bout]:
    from scipy.signal import find_peaks

    # Low ends let a recording start or stop at its peak. The tilt ranks peaks of equal height.
    tilted = curve.calm_bpm + 1e-10 * np.arange(len(curve))
    padded = np.pad(tilted, 1, constant_values=tilted.min())
    peaks, shape = find_peaks(padded, prominence=prominence_bpm, width=_SHORTEST_S)
    places = np.array([shape["left_ips"], peaks, shape["right_ips"]]).round().astype(int) - 1
    rises, tops, falls = places.clip(0, len(curve) - 1).tolist()
    bouts = []
    for rise, top, fall, prominence in zip(
        rises, tops, falls, shape["prominences"].tolist(), strict=True
    ):
        near_bpm = tilted[max(rise - _SWING_REACH_S, 0) : fall + _SWING_REACH_S]
        swing_bpm = max(float(tilted[top] - near_bpm.min()), prominence)
        bouts.append(Bout(rise, top, fall, prominence, swing_bpm))
    return bouts


def _stands_apart(curve: RateCurve, bout: Bout, least_swing_bpm: float) -> bool:
    """A shallow valley is enough where lost data may hide its depth."""
    start_s, end_s = _span_of(curve, bout)
    lost_s = curve.lost_s(Span(start_s - _VALLEY_REACH_S, end_s + _VALLEY_REACH_S))
    is_deep = bout.prominence_bpm >= min(_DEEP_DIP * least_swing_bpm, _DIP_SHARE * bout.swing_bpm)
    return bout.swing_bpm >= least_swing_bpm and (is_deep or lost_s >= _HIDDEN_VALLEY_S)


def _is_exercise(curve: RateCurve, bout: Bout, least_rise_bpm: float) -> bool:
    bpm = curve.sustained_bpm
    top_bpm = bpm[bout.rise : bout.fall + 1].max()
    lasting_bpm = np.median(bpm[max(bout.peak - _LASTING_S, 0) : bout.peak + 1])
    before_bpm = bpm[max(bout.rise - _BASE_REACH_S, 0) : bout.peak + 1].min()
    after_bpm = bpm[bout.peak : bout.fall + _BASE_REACH_S].min()
    lower_bpm, higher_bpm = sorted([before_bpm, after_bpm])
    clear_bpm = _CLEAR_RISE * least_rise_bpm
    if top_bpm >= _BRIEF_BPM:
        rises = top_bpm - higher_bpm >= least_rise_bpm or top_bpm - lower_bpm >= clear_bpm
    else:
        rises = (
            top_bpm - higher_bpm >= clear_bpm
            or lasting_bpm >= max(_LASTING_BPM, higher_bpm + least_rise_bpm)
            # As under beta-blockade: a long climb from a low rest, and a slow recovery.
            or (
                lasting_bpm - before_bpm >= _LONG_RISE * least_rise_bpm
                and top_bpm - after_bpm >= least_rise_bpm / 2
            )
        )
    span = _span_of(curve, bout)
    is_recorded = curve.lost_s(span) <= _MOST_LOST * span.duration_s
    is_large = top_bpm >= _LEAST_RELATIVE_RISE * lower_bpm
    return bool(rises and is_large and is_recorded and _is_sinus(curve, bout))


def _span_of(curve: RateCurve, bout: Bout) -> Span:
    return Span(curve.times_s[bout.rise], curve.times_s[bout.fall])


def _is_sinus(curve: RateCurve, bout: Bout) -> bool:
    """False for fibrillation or noise, and for a tachycardia that switches on and off."""
    span = _span_of(curve, bout)
    bpm = curve.measured.bpm[curve.between(span)]
    if len(bpm) < 2:
        return True
    are_beats = len(bpm) > span.duration_s / 2
    if are_beats and np.median(abs(np.diff(bpm)) / bpm[1:]) > _IRREGULAR_SHARE:
        return False
    edges = np.add.outer([bout.rise, bout.fall], [-_ABRUPT_S, _ABRUPT_S]).clip(0, len(curve) - 1)
    return bool(abs(np.diff(curve.bpm[edges])).min() < _ABRUPT_SHARE * bout.swing_bpm)

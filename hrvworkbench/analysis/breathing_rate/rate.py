"""The breathing rate of a stretch, from the source that the settings choose."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from hrvworkbench.analysis.breathing_rate import waveforms
from hrvworkbench.analysis.breathing_rate.ridge import Ridge, follow_ridge
from hrvworkbench.analysis.requirements import need_duration
from hrvworkbench.model.arrays import Bools, Floats, nearest_index
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.preprocessing.stretch import Stretch

_WORKING_BPM, _MOST_BEATS_A_BREATH, _MOST_IMPOSSIBLE = 120.0, 10, 0.5
_SOURCES = {
    "respiration": ("the respiration channel", waveforms.from_respiration),
    "ecg": ("the ECG", waveforms.from_ecg),
    "rr": ("the RR intervals", waveforms.from_intervals),
}


@dataclass(frozen=True, eq=False)
class BreathingRate:
    """Rates `step_s` apart. Instants without a signal are left out; there is at least one."""

    times_s: Floats
    rate_hz: Floats
    confidence: Floats  # 0 is no clearer than noise; 1 is a pure rhythm, or a supplied rate.
    source: str  # Completes "Breathing rate from …".
    step_s: float
    impossible_share: float = 0.0  # Of the time, left out as too slow for the heart rate.

    def at(self, times_s: Floats) -> Floats:
        """The rate in Hz at any times; NaN where there was no signal."""
        return self._between(self.rate_hz, times_s)

    def confidence_at(self, times_s: Floats) -> Floats:
        return self._between(self.confidence, times_s)

    def _between(self, values: Floats, times_s: Floats) -> Floats:
        near = abs(self.times_s[nearest_index(self.times_s, times_s)] - times_s) <= self.step_s
        return np.where(near, np.interp(times_s, self.times_s, values), np.nan)


def breathing_rate(stretch: Stretch) -> BreathingRate:
    """Raises Unavailable with the reason if the chosen source cannot give a rate."""
    source = stretch.settings.breathing.source
    if source == "supplied":
        return _supplied(stretch)
    if source != "automatic":
        return _measured(stretch, source)
    for preferred in ("respiration", "ecg"):
        with suppress(Unavailable):
            return _measured(stretch, preferred)
    return _measured(stretch, "rr")


def _measured(stretch: Stretch, source: str) -> BreathingRate:
    settings = stretch.settings.breathing
    words, make_waveforms = _SOURCES[source]
    need_duration(stretch.span.duration_s, settings.rate_window_s, "to find the breathing rate")
    ridge = follow_ridge(make_waveforms(stretch), settings.range_hz, settings.rate_window_s)
    known = np.isfinite(ridge.rate_hz)
    if not known.any():
        raise Unavailable(Code.BREATHING_UNCLEAR.notice(f"No breathing can be seen in {words}."))
    # A belt or a flow sensor sees breathing itself, however odd it is.
    too_slow = known & _is_too_slow(stretch, ridge) & (source != "respiration")
    if too_slow.sum() > _MOST_IMPOSSIBLE * known.sum():
        raise Unavailable(
            Code.BREATHING_UNCLEAR.notice(
                f"The strongest rhythm in {words}, {60 * np.median(ridge.rate_hz[too_slow]):.0f} a "
                "minute, is too slow to be breathing at this heart rate."
            )
        )
    used = known & ~too_slow
    found = ridge.times_s[used], ridge.rate_hz[used], ridge.confidence[used]
    return BreathingRate(*found, words, ridge.step_s, float(too_slow.sum() / known.sum()))


def _is_too_slow(stretch: Stretch, ridge: Ridge) -> Bools:
    """Under one breath in ten beats, at a heart rate of exercise."""
    try:
        heart = stretch.heart_rate
    except Unavailable:
        return np.zeros(len(ridge.times_s), bool)
    bpm = np.interp(ridge.times_s, heart.times_s, median_filter(heart.bpm, 61, mode="nearest"))
    return (bpm > _WORKING_BPM) & (60 * ridge.rate_hz < bpm / _MOST_BEATS_A_BREATH)


def _supplied(stretch: Stretch) -> BreathingRate:
    supplied = stretch.examination.breathing
    rates_hz, given_s = np.array(supplied.per_min) / 60, supplied.times_s
    if not len(rates_hz):
        raise Unavailable(Code.NOT_GIVEN.notice("No breathing rate has been supplied."))
    if given_s and (len(given_s) != len(rates_hz) or np.any(np.diff(given_s) <= 0)):
        raise Unavailable(
            Code.NOT_GIVEN.notice(
                "Give one time for each supplied breathing rate, in rising order."
            )
        )
    knots_s = given_s or np.linspace(*stretch.recording.span, len(rates_hz))
    times_s = stretch.span.start_s + np.arange(int(stretch.span.duration_s) + 1.0)
    rate_hz = np.interp(times_s, knots_s, rates_hz)
    return BreathingRate(times_s, rate_hz, np.ones(len(times_s)), "the values supplied", 1.0)

"""Breathing that is too quick for the HF band, as a child's is, or anybody's in exercise."""

import numpy as np
from scipy import ndimage

from hrvworkbench.analysis.spectra.estimate import hann, periodogram
from hrvworkbench.analysis.spectra.windows import without_line
from hrvworkbench.preprocessing.stretch import Stretch

_WINDOW_BEATS, _MOST_WINDOWS = 64, 200
_PEAK_CELLS = 5
# A peak has this many times the density of the floor, which a recorder's rounding makes level.
_STANDS_OUT = 4
# At half the heart rate lies the alternation of long and short beats, which is not breathing.
_HIGHEST_CYCLES_A_BEAT = 0.46


def rhythm_above_hz(stretch: Stretch, hf_hz: tuple[float, float]) -> float | None:
    """The frequency of a peak above the band that holds more power than the whole band."""
    series = stretch.nn
    starts = series.box_starts(_WINDOW_BEATS)
    if len(starts) * _WINDOW_BEATS < len(series) / 2:  # Too little is unbroken to tell.
        return None
    starts = starts[:: len(starts) // _MOST_WINDOWS + 1]
    rows_ms = series.values_ms[starts[:, None] + np.arange(_WINDOW_BEATS)]
    rate_hz = 1000 / rows_ms.mean()
    spectrum = periodogram(
        without_line(rows_ms), hann(_WINDOW_BEATS), rate_hz, rate_hz / 2, _WINDOW_BEATS
    ).mean()
    frequencies_hz = spectrum.frequencies_hz
    above = (frequencies_hz > hf_hz[1]) & (frequencies_hz < _HIGHEST_CYCLES_A_BEAT * rate_hz)
    if not above.any():
        return None
    beyond_ms2 = spectrum.masked(hf_hz[1], np.inf).power_ms2
    around_ms2 = _PEAK_CELLS * ndimage.uniform_filter1d(beyond_ms2, _PEAK_CELLS)
    top = np.flatnonzero(above)[spectrum.power_ms2[above].argmax()]
    floor_ms2 = np.quantile(spectrum.power_ms2[frequencies_hz > hf_hz[0]], 0.3)
    is_main = around_ms2[top] > max(
        spectrum.power_between(*hf_hz), _STANDS_OUT * _PEAK_CELLS * floor_ms2
    )
    return float(frequencies_hz[top]) if is_main else None

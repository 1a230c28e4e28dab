"""Maps made of one spectrum a window."""

import numpy as np

from hrvworkbench.analysis.spectra.burg import burg_spectrum, model_edges_hz
from hrvworkbench.analysis.spectra.estimate import hann, periodogram
from hrvworkbench.analysis.spectra.lomb_windows import LombWindows
from hrvworkbench.analysis.spectra.spectrum import Spectrum
from hrvworkbench.analysis.spectra.windows import window_spectra, without_line
from hrvworkbench.analysis.time_domain import LEAST_COVERAGE
from hrvworkbench.analysis.time_frequency.map import Columns, TimeFrequencyMap
from hrvworkbench.model.arrays import Bools, Floats
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress
from hrvworkbench.preprocessing.stretch import Stretch


def resampled_map(
    stretch: Stretch, columns: Columns, top_hz: float, progress: Progress
) -> TimeFrequencyMap:
    """By Fourier or Burg. A window that holds a long gap is left out."""
    even, settings = stretch.even_detrended, stretch.settings
    size = round(columns.window_s * even.rate_hz)
    starts = np.arange(len(columns.times_s)) * round(columns.step_s * even.rate_hz)
    valid = even.is_unbroken(starts, size)
    if not valid.any():
        raise Unavailable(
            Code.DATA_LOST.notice(
                "Every window holds a long gap; try shorter ones, or Lomb-Scargle."
            )
        )
    edges_hz = model_edges_hz(settings.bands, min(top_hz, even.rate_hz / 2), 250)

    def estimate(rows_ms: Floats) -> Spectrum:
        if settings.time_frequency.method == "burg":
            return burg_spectrum(without_line(rows_ms), even.rate_hz, settings.burg.order, edges_hz)
        centred_ms = rows_ms - rows_ms.mean(axis=1, keepdims=True)
        return periodogram(centred_ms, hann(size), even.rate_hz, top_hz, 4 * size)

    spectra = window_spectra(even, starts[valid], size, estimate, progress)
    return TimeFrequencyMap(columns, _spread(spectra, valid), valid, settings.bands)


def lomb_map(
    stretch: Stretch, columns: Columns, top_hz: float, progress: Progress
) -> TimeFrequencyMap:
    """From the intervals as they fall. Only a window that is mostly missing is left out."""
    windows = LombWindows(stretch, columns.window_s, top_hz)
    valid, rows = np.zeros(len(columns.times_s), bool), []
    for number, start_s in enumerate(columns.times_s - columns.window_s / 2):
        progress(number / len(valid))
        valid[number] = windows.covered_s(start_s) >= LEAST_COVERAGE * columns.window_s
        if valid[number]:
            # Cut off square, a short window would leak LF power into HF.
            rows.append(windows.spectrum(start_s, tapered=True))
    if not rows:
        raise Unavailable(Code.DATA_LOST.notice("Every window is mostly missing."))
    spectra = Spectrum.stacked(rows)
    return TimeFrequencyMap(columns, _spread(spectra, valid), valid, stretch.settings.bands)


def _spread(spectra: Spectrum, valid: Bools) -> Spectrum:
    power_ms2 = np.zeros((len(valid), spectra.power_ms2.shape[1]))
    power_ms2[valid] = spectra.power_ms2
    return Spectrum(spectra.edges_hz, power_ms2)

"""The Lomb-Scargle spectrum of a stretch, from its intervals as they fall."""

from contextlib import suppress

import numpy as np
from scipy import fft

from hrvworkbench.analysis.requirements import need_count
from hrvworkbench.analysis.spectra.estimate import LF_CYCLES, Estimate, is_long, top_frequency_hz
from hrvworkbench.analysis.spectra.lomb_scargle import LombScargle
from hrvworkbench.analysis.spectra.spectrum import Spectrum
from hrvworkbench.analysis.spectra.windows import without_line
from hrvworkbench.analysis.time_domain import LEAST_COVERAGE
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.spans import Span
from hrvworkbench.preprocessing.series import NNSeries
from hrvworkbench.preprocessing.stretch import Stretch

_LEAST_INTERVALS = 8
_CLEAR_OF_EDGE = 0.8


class LombWindows:
    """Spectra of windows of one length.

    Each hole scatters the power of slow rhythms over all frequencies, where it can dwarf the true
    HF. So where there are holes, the slower rhythms are subtracted before each band is measured.
    """

    def __init__(self, stretch: Stretch, window_s: float, top_hz: float) -> None:
        self._series, self._window_s = stretch.detrended, window_s
        need_count(len(self._series), _LEAST_INTERVALS, "intervals")
        bands = stretch.settings.bands
        edges_hz = [] if self._series.joined.all() else [bands.lf_hz[0], bands.hf_hz[0]]
        self._estimator = LombScargle(window_s, top_hz, edges_hz=edges_hz)
        values_ms = self._series.values_ms
        self._lengths_s = self._series.times_s - self._series.starts_s
        self._versions_ms = np.stack(
            [values_ms, *(values_ms - slow for slow in _slower_than(stretch, edges_hz))]
        )

    def covered_s(self, start_s: float) -> float:
        """The time that a window's intervals cover; 0 if they are too few for a spectrum."""
        part = self._part(start_s)
        return (
            float(self._lengths_s[part].sum())
            if part.stop - part.start >= _LEAST_INTERVALS
            else 0.0
        )

    def spectrum(self, start_s: float, tapered: bool = False) -> Spectrum:
        part = self._part(start_s)
        times_s = self._series.times_s[part]
        versions_ms = without_line(self._versions_ms[:, part], times_s)
        if tapered:
            taper = np.sin(np.pi * (times_s - start_s) / self._window_s)
            versions_ms *= taper / np.sqrt(np.mean(taper**2))
        weights_s = np.full(len(times_s), self._lengths_s[part].mean())
        return self._estimator(times_s, versions_ms, weights_s)

    def _part(self, start_s: float) -> slice:
        return self._series.indices_ending_in(Span(start_s, start_s + self._window_s))


def lomb(stretch: Stretch, progress: Progress) -> Estimate:
    if stretch.breaks:
        return _lomb_of_spans(stretch)
    series, settings = stretch.detrended, stretch.settings
    span = Span(series.starts_s[0], series.times_s[-1])
    count = (
        max(round(span.duration_s / settings.long_record.window_s), 1) if is_long(stretch) else 1
    )
    window_s = span.duration_s / count
    windows = LombWindows(stretch, window_s, top_frequency_hz(settings.bands))
    spectra, covered_s = [], []
    for number in range(count):
        progress(number / count)
        start_s = span.start_s + number * window_s
        if (present_s := windows.covered_s(start_s)) >= LEAST_COVERAGE * window_s or count == 1:
            spectra.append(windows.spectrum(start_s))
            covered_s.append(present_s)
    if not spectra:
        raise Unavailable(Code.DATA_LOST.notice("Every window is mostly missing."))
    spectrum, counts = (
        Spectrum.stacked(spectra).mean(np.array(covered_s)),
        (len(spectra), count - len(spectra)),
    )
    estimate = Estimate.of(spectrum, counts, sum(covered_s), window_s)
    if not is_long(stretch) or series.covered_s < LEAST_COVERAGE * span.duration_s:
        return estimate
    return estimate.with_slow_bands(_slow_lomb(series, settings), series.covered_s, settings.bands)


def _lomb_of_spans(stretch: Stretch) -> Estimate:
    """The mean over the spans, less those too short for LF while there is a longer one."""
    bands, longest_s = stretch.settings.bands, max(part.duration_s for part in stretch.parts)
    spectra, covered_s = [], []
    for part in stretch.parts:
        if part.duration_s >= min(longest_s, LF_CYCLES / bands.lf_hz[0]):
            with suppress(Unavailable):
                windows = LombWindows(part, longest_s, top_frequency_hz(bands))
                spectra.append(windows.spectrum(part.span.start_s))
                covered_s.append(part.nn.covered_s)
    need_count(len(spectra), 1, "span with beats")
    spectrum = Spectrum.stacked(spectra).mean(np.array(covered_s))
    counts = len(spectra), len(stretch.parts) - len(spectra)
    return Estimate.of(spectrum, counts, max(covered_s), longest_s)


def _slower_than(stretch: Stretch, edges_hz: list[float]) -> list[Floats]:
    """For each edge, the part of the series that lies well below it, at each beat."""
    if not edges_hz:
        return []
    even = stretch.even_detrended
    length = fft.next_fast_len(len(even), real=True)
    lines = fft.dct(np.pad(even.values_ms, (0, length - len(even)), "reflect"))
    counts = [int(2 * _CLEAR_OF_EDGE * edge_hz * length / even.rate_hz) + 1 for edge_hz in edges_hz]
    slow = (fft.idct(lines[:count], n=length)[: len(even)] for count in counts)
    return [np.interp(stretch.nn.times_s, even.times_s, slow_ms) for slow_ms in slow]


def _slow_lomb(series: NNSeries, settings: Settings) -> Spectrum:
    """Of the whole record, each interval weighted by the time up to halfway to its neighbours.

    With equal weights fast hours would outweigh slow ones, and each removed beat would scatter
    the day-night swing over VLF.
    """
    steps_s = np.diff(series.times_s).clip(max=settings.resample.longest_gap_s)
    weights_s = np.convolve(steps_s, [0.5, 0.5])
    values_ms = series.values_ms - np.average(series.values_ms, weights=weights_s)
    estimator = LombScargle(float(np.ptp(series.times_s)), settings.bands.lf_hz[0], oversampling=2)
    return estimator(series.times_s, values_ms, weights_s)

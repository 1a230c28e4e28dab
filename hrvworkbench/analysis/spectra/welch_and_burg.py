"""The Welch and Burg spectra of a stretch, from its evenly sampled series."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import fft

from hrvworkbench.analysis.spectra.bridges import restored, straightened
from hrvworkbench.analysis.spectra.burg import burg_spectrum, model_edges_hz
from hrvworkbench.analysis.spectra.estimate import (
    LF_CYCLES,
    Estimate,
    hann,
    is_long,
    mean_periodogram,
    periodogram,
    slowest_cosines,
    top_frequency_hz,
)
from hrvworkbench.analysis.spectra.spectrum import Spectrum
from hrvworkbench.analysis.spectra.windows import Layout, lay_windows, stacks, without_line
from hrvworkbench.analysis.time_domain import LEAST_COVERAGE
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.progress import Progress, no_progress, part_of
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.measures import BandSettings
from hrvworkbench.preprocessing.series import EvenSeries
from hrvworkbench.preprocessing.stretch import Stretch


def welch_of(even: EvenSeries, settings: Settings, progress: Progress = no_progress) -> Estimate:
    """Welch's average of Hann windows, each without its straight line."""
    own = settings.welch
    layout = _layout(even, own.window_s, own.overlap_pct / 100, settings, own.drops_tail)
    top_hz, length = top_frequency_hz(settings.bands), 4 * layout.size

    def estimator(rows_ms: Floats, weights: Floats) -> Spectrum:
        taper = hann(rows_ms.shape[1])
        return mean_periodogram(rows_ms, weights, taper, even.rate_hz, top_hz, length)

    return _averaged(even, layout, estimator, hann, progress)


def windowed_welch(stretch: Stretch, progress: Progress = no_progress) -> Estimate:
    """Made once, since the measures and their ranges both need it."""
    return stretch.once(lambda it: welch_of(it.even_detrended, it.settings, progress), welch_of)


def welch(stretch: Stretch, progress: Progress) -> Estimate:
    even, bands = stretch.even_detrended, stretch.settings.bands
    estimate = windowed_welch(stretch, progress)
    if not is_long(stretch) or even.valid.mean() < LEAST_COVERAGE:
        return estimate
    # A Hann taper would all but ignore the first and last hours, so only the ends are eased.
    taper, rise = np.ones(len(even)), np.arange(0.02 * len(even)) / (0.02 * len(even))
    taper[: len(rise)] = np.sin(np.pi / 2 * rise) ** 2
    slow = periodogram(_centred(even), taper * taper[::-1], even.rate_hz, bands.lf_hz[0], len(even))
    # The bridge over a gap keeps the level of the series, but lacks what is quicker than the gap.
    firsts, stops = even.runs
    gaps_s = np.sort(firsts[1:] - stops[:-1]) / even.rate_hz
    longer_s = np.r_[np.cumsum(gaps_s[::-1])[::-1], 0]
    periods_s = 1 / np.maximum(slow.frequencies_hz, BandSettings.vlf_hz[0])
    lost = longer_s[np.searchsorted(gaps_s, periods_s)] / even.duration_s
    slow.power_ms2[:] /= np.where(slow.frequencies_hz > BandSettings.vlf_hz[0], 1 - lost, 1)
    return estimate.with_slow_bands(slow, even.valid.sum() / even.rate_hz, bands)


def burg(stretch: Stretch, progress: Progress) -> Estimate:
    even, settings, in_windows = stretch.even_detrended, stretch.settings, is_long(stretch)
    bands, order = settings.bands, settings.burg.order
    layout = _layout(
        even, settings.long_record.window_s if in_windows else even.duration_s, 0, settings
    )
    top_hz = min(top_frequency_hz(bands), even.rate_hz / 2)
    edges_hz = model_edges_hz(bands, top_hz, 250 if in_windows else 1000)
    estimate = _averaged(
        even,
        layout,
        lambda rows, weights: burg_spectrum(rows, even.rate_hz, order, edges_hz).mean(weights),
        np.ones,
        progress,
    )
    if in_windows and even.valid.mean() >= LEAST_COVERAGE:
        with suppress(Unavailable):  # Too broken up for one model, so the windows must serve.
            slow_s = even.valid.sum() / even.rate_hz
            return estimate.with_slow_bands(_slow_burg(even, settings), slow_s, bands)
    return estimate


def _slow_burg(even: EvenSeries, settings: Settings) -> Spectrum:
    """At the full rate a model of modest order has no poles to spare for the slow bands."""
    top_hz, order = settings.bands.lf_hz[0], settings.burg.order
    count = min(max(round(2.5 * top_hz * even.duration_s), 3 * order), len(even))
    slow_ms = fft.idct(slowest_cosines(_centred(even), count)) * count / len(even)
    valid = even.valid[((np.arange(count) + 0.5) * len(even) / count).astype(int)]
    edges_hz = model_edges_hz(settings.bands, top_hz, 400)
    return burg_spectrum(slow_ms[None], count / even.duration_s, order, edges_hz, valid).mean()


def _layout(
    even: EvenSeries, window_s: float, overlap: float, settings: Settings, drops_tail: bool = False
) -> Layout:
    return lay_windows(even, window_s, overlap, LF_CYCLES / settings.bands.lf_hz[0], drops_tail)


def _centred(even: EvenSeries) -> Floats:
    return even.values_ms - even.values_ms[even.valid].mean()


def _averaged(
    even: EvenSeries,
    layout: Layout,
    estimator: Callable[[Floats, Floats], Spectrum],
    taper: Callable[[int], Floats],
    progress: Progress,
) -> Estimate:
    """`estimator` gives the mean spectrum of a stack of windows with these weights."""
    even = straightened(even)
    sizes, parts, totals = np.unique(layout.sizes), [], []
    for number, size in enumerate(sizes.tolist()):
        share, chosen = (
            part_of(progress, number / len(sizes), (number + 1) / len(sizes)),
            layout.sizes == size,
        )
        for part, rows_ms in stacks(even, layout.starts[chosen], size, share):
            weights = layout.weights[chosen][part]
            parts.append(estimator(without_line(rows_ms), weights))
            totals.append(weights.sum())
    spectrum = Spectrum.stacked(parts).mean(np.array(totals))
    if len(even.holes):
        spectrum = restored(spectrum, even, layout.say_of_samples(len(even), taper))
    firsts, stops = even.runs
    counts, longest_s = (len(layout.starts), layout.skipped), (stops - firsts).max() / even.rate_hz
    estimate = Estimate.of(spectrum, counts, longest_s, layout.size / even.rate_hz)
    return replace(estimate, used_share=layout.weights.sum() / even.valid.sum())

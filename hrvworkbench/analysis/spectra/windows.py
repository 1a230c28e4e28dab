"""Cutting an even series into windows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hrvworkbench.analysis.spectra.spectrum import Spectrum
from hrvworkbench.model.arrays import Floats, Ints
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress, no_progress
from hrvworkbench.preprocessing.series import EvenSeries

_SAMPLES_AT_ONCE = 65536


@dataclass(frozen=True, eq=False)
class Layout:
    starts: Ints
    sizes: Ints
    weights: Floats  # How many samples each window stands for.
    skipped: int  # Of windows laid without regard to gaps, those that would hold one.

    @property
    def size(self) -> int:
        return int(self.sizes.max())

    def say_of_samples(self, count: int, taper: Callable[[int], Floats]) -> Floats:
        """How much each sample of the series counts in the average of the windows."""
        say, shapes = np.zeros(count), {size: taper(size) ** 2 for size in set(self.sizes.tolist())}
        for start, size, weight in zip(self.starts, self.sizes, self.weights, strict=True):
            say[start : start + size] += weight / shapes[size].sum() * shapes[size]
        return say


def lay_windows(
    even: EvenSeries, window_s: float, overlap: float, shortest_s: float, drops_tail: bool = False
) -> Layout:
    """Cover each gap-free run. One shorter than a window is its own, down to `shortest_s`.

    Unless the tail is dropped, the last window is moved back to end with its run, and counts for
    less by as much as it was moved.
    """
    firsts, stops = even.runs
    full = min(round(window_s * even.rate_hz), int((stops - firsts).max()))
    if full < 8:
        raise Unavailable(
            Code.DATA_LOST.notice("There is too little unbroken data for a spectrum.")
        )
    hop = max(round(full * (1 - overlap)), 1)

    def starts_in(first: int, stop: int) -> Ints:
        last = max(stop - full, first)
        return np.minimum(np.arange(first, last + (1 if drops_tail else hop), hop), last)

    starts, sizes, weights = [], [], []
    for first, stop in zip(firsts, stops, strict=True):
        if stop - first >= min(full, shortest_s * even.rate_hz):
            starts.append(starts_in(first, stop))
            sizes.append(np.full(len(starts[-1]), min(full, stop - first)))
            shares = np.r_[hop, np.diff(starts[-1])]
            weights.append((stop - first) * shares / shares.sum())
    skipped = int(np.sum(~even.is_unbroken(starts_in(0, len(even)), full)))
    return Layout(np.concatenate(starts), np.concatenate(sizes), np.concatenate(weights), skipped)


def window_spectra(
    even: EvenSeries,
    starts: Ints,
    size: int,
    estimate: Callable[[Floats], Spectrum],
    progress: Progress = no_progress,
) -> Spectrum:
    """One spectrum a window, from an estimator that takes a stack of windows."""
    at_once = max(_SAMPLES_AT_ONCE // size, 1)
    windows = sliding_window_view(even.values_ms, size)
    parts = []
    for first in range(0, len(starts), at_once):
        progress(first / len(starts))
        parts.append(estimate(windows[starts[first : first + at_once]]))
    return Spectrum.stacked(parts)


def without_line(values: Floats, positions: Floats | None = None) -> Floats:
    """Less the least-squares straight line along the last axis."""
    ramp = np.arange(values.shape[-1], dtype=float) if positions is None else positions
    ramp = ramp - ramp.mean()
    centred = values - values.mean(axis=-1, keepdims=True)
    return centred - np.multiply.outer(centred @ ramp / (ramp @ ramp), ramp)

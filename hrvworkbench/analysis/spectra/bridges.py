"""Undo what straight bridges over holes do to a spectrum.

A bridge withholds the rhythms that are quicker than its hole, and scatters part of their power
to other frequencies. For holes at unrelated places, both effects follow from their lengths alone.
"""

from functools import cache

import numpy as np

from hrvworkbench.analysis.spectra.spectrum import Spectrum
from hrvworkbench.model.arrays import Floats, between_samples, indices_from
from hrvworkbench.preprocessing.series import EvenSeries

_CELL_COUNT = 50
_LENGTHS_AN_OCTAVE = 6
_ROUNDS = 3
# With less than this left, scaling up would mostly magnify noise.
_LEAST_PASSED = 0.25


def straightened(even: EvenSeries) -> EvenSeries:
    """With a line over every hole. A spline's overshoot adds power that cannot be allowed for."""
    if not len(holes := even.holes):
        return even
    ends = (np.c_[holes.starts_s, holes.ends_s].ravel() - even.start_s) * even.rate_hz
    firsts, stops = np.ceil(ends).astype(int).clip(0, len(even)).reshape(-1, 2).T
    values_ms, inside = even.values_ms.copy(), indices_from(firsts, stops - firsts)
    values_ms[inside] = np.interp(inside, ends, between_samples(values_ms, ends))
    return even.with_values(values_ms)


def restored(spectrum: Spectrum, even: EvenSeries, weights: Floats) -> Spectrum:
    """`weights` is how much each sample of the series counts in the spectrum."""
    holes, top_hz = even.holes, float(spectrum.edges_hz[-1])
    so_far = np.zeros(len(weights) + 1)
    np.cumsum(weights, out=so_far[1:])
    ends = (np.array([holes.starts_s, holes.ends_s]) - even.start_s) * even.rate_hz
    shares = np.diff(between_samples(so_far, ends), axis=0)[0] / so_far[-1]
    steps = np.round(_LENGTHS_AN_OCTAVE * np.log2((holes.ends_s - holes.starts_s) * top_hz))
    kept, scatter = np.ones(_CELL_COUNT), np.zeros((_CELL_COUNT, _CELL_COUNT))
    for step in np.unique(steps).tolist():
        share, (lost, scattered) = shares[steps == step].sum(), _effects(step)
        kept, scatter = kept - share * lost, scatter + share * scattered
    passing = np.diag((kept**2).clip(_LEAST_PASSED)) + scatter * kept.mean()

    edges_hz = np.linspace(0, top_hz, _CELL_COUNT + 1)
    below = np.r_[0, np.cumsum(spectrum.power_ms2)]
    seen = np.diff(np.interp(edges_hz, spectrum.edges_hz, below)) + 1e-30
    true = seen
    for _ in range(_ROUNDS):  # By ratios, so that no power turns negative.
        true = true * seen / (passing @ true)
    gains = np.interp(spectrum.frequencies_hz, (edges_hz[1:] + edges_hz[:-1]) / 2, true / seen)
    return Spectrum(spectrum.edges_hz, spectrum.power_ms2 * gains)


@cache
def _effects(step: float) -> tuple[Floats, Floats]:
    """Of holes of one length: the amplitude lost in each cell, and the power sent to each other."""
    cycles_a_cell = 2 ** (step / _LENGTHS_AN_OCTAVE) / _CELL_COUNT
    cycles = (np.arange(_CELL_COUNT) + 0.5) * cycles_a_cell
    places = (np.arange(64) + 0.5) / 64  # Across the hole.
    tones = np.exp(2j * np.pi * np.outer(cycles, places))
    errors = (1 - places + np.outer(np.exp(2j * np.pi * cycles), places) - tones) / len(places)
    scattered = abs(tones.conj() @ errors.T) ** 2 + abs(tones @ errors.T) ** 2
    return 1 - np.sinc(cycles) ** 2, scattered * cycles_a_cell

"""Each quick way to a result, against the plain one."""

import numpy as np
import pytest
from scipy import fft, ndimage, signal
from scipy.spatial.distance import cdist

from hrvworkbench.analysis.matching import Templates
from hrvworkbench.analysis.spectra.estimate import (
    hann,
    mean_periodogram,
    periodogram,
    slowest_cosines,
)
from hrvworkbench.analysis.spectra.windows import without_line
from hrvworkbench.classify.medians import short_median
from hrvworkbench.model.arrays import between_samples, indices_from


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.mark.parametrize("length", [1, 2, 3, 4])
def test_templates_of_few_levels_match_as_when_every_pair_is_compared(random, length):
    values = 8.0 * random.integers(100, 109, 1500)
    templates = np.lib.stride_tricks.sliding_window_view(values, length)
    counts = Templates(values, np.arange(len(templates)), length, 16.0).matches_of_each()
    for found, rows in zip(counts, (templates[:, : max(length - 1, 1)], templates), strict=True):
        assert np.array_equal(found, (cdist(rows, rows, "chebyshev") <= 16).sum(axis=1))


@pytest.mark.parametrize(("size", "top_hz"), [(8, 0.5), (101, 0.5), (240, 3.0)])
def test_the_mean_periodogram_is_the_mean_of_the_periodograms(random, size, top_hz):
    rows_ms, weights = random.normal(size=(5, size)), random.uniform(1, 3, 5)
    found = mean_periodogram(rows_ms, weights, hann(size), 4, top_hz, 1001)
    expected = periodogram(rows_ms, hann(size), 4, top_hz, 1001).mean(weights)
    assert np.array_equal(found.edges_hz, expected.edges_hz)
    assert found.power_ms2 == pytest.approx(expected.power_ms2, rel=1e-10)


@pytest.mark.parametrize(("size", "count"), [(1000, 40), (1001, 41), (51, 51)])
def test_the_slowest_cosines_begin_the_whole_transform(random, size, count):
    values = random.normal(size=size)
    assert slowest_cosines(values, count) == pytest.approx(fft.dct(values)[:count], abs=1e-6)


def test_a_line_is_removed_as_by_least_squares(random):
    rows_ms, times_s = random.normal(800, 50, (3, 60)), 8e4 + np.cumsum(random.uniform(0.5, 1, 60))
    assert without_line(rows_ms) == pytest.approx(signal.detrend(rows_ms))
    line = np.polynomial.Polynomial.fit(times_s, rows_ms[0], 1)
    assert without_line(rows_ms[0], times_s) == pytest.approx(rows_ms[0] - line(times_s))


@pytest.mark.parametrize("size", [5, 9])
@pytest.mark.parametrize("count", [1, 2, 3, 4, 5, 8, 200])
def test_the_short_median_is_that_of_each_mirrored_window(random, size, count):
    values = random.normal(size=count).astype(np.float32)
    expected = ndimage.generic_filter(values, np.median, size, mode="mirror")
    assert np.array_equal(short_median(values, size), expected)


def test_values_between_samples_lie_on_lines_and_hold_beyond_the_ends():
    places = np.array([-1.5, 0, 0.25, 1.5, 2, 2.5])
    assert between_samples(np.array([4.0, 8, 2]), places).tolist() == [4, 4, 5, 5, 2, 2]


def test_indices_run_on_from_each_first_one():
    firsts, counts = np.array([3, 9, 20]), np.array([2, 0, 3])
    assert indices_from(firsts, counts).tolist() == [3, 4, 20, 21, 22]
    assert indices_from(firsts, counts, 4).tolist() == [3, 7, 20, 24, 28]

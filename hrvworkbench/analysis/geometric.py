"""Measures read from histograms of the intervals and of their differences."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from hrvworkbench.analysis.requirements import need_count, need_duration, need_variation
from hrvworkbench.model.arrays import Floats, Ints
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.preprocessing.stretch import Stretch

_LEAST_INTERVALS = 100
_COARSE_RECORDERS_HZ = (100, 120, 125, 128, 130, 200, 250, 256, 300, 360, 400, 500)
_LEAST_AGREEMENT = 0.6
_STRESS_BIN_MS = 50
_DIFFERENTIAL_HEIGHTS_A_DAY = (1000, 10000)


@dataclass(frozen=True, eq=False)
class Histogram:
    edges: Floats
    counts: Floats

    @property
    def centres(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2


@dataclass(frozen=True, eq=False)
class Histograms:
    intervals: Histogram
    differences: Histogram | None
    # The left foot, apex and right foot of the TINN triangle.
    triangle_ms: tuple[float, float, float]


def measure_geometry(stretch: Stretch, findings: Findings) -> None:
    series, bin_ms = stretch.measured, stretch.settings.time.histogram_bin_ms
    as_kubios = stretch.settings.time.conventions == "kubios"
    values_ms, differences_ms = series.values_ms, series.differences_ms
    tick_ms = recorder_tick_ms(values_ms)
    intervals = histogram(values_ms, bin_ms, tick_ms)
    if as_kubios:
        edges = values_ms.min() + bin_ms * np.arange(-1, np.ptp(values_ms) // bin_ms + 3) - 1e-6
        intervals = Histogram(edges, np.histogram(values_ms, edges)[0].astype(float))
    differences = histogram(differences_ms, bin_ms, tick_ms) if len(differences_ms) else None
    triangle_ms = fit_triangle(intervals)
    findings.details.append(Histograms(intervals, differences, triangle_ms))

    with findings.attempt("triangular_index", "tinn_ms", "stress_index", "root_stress_index"):
        need_count(len(values_ms), _LEAST_INTERVALS, "intervals")
        need_variation(values_ms)
        findings.put("triangular_index", len(values_ms) / intervals.counts.max())
        findings.put("tinn_ms", triangle_ms[2] - triangle_ms[0])
        if as_kubios:
            findings.put("stress_index", kubios_stress_index(stretch.detrended_as_kubios.values_ms))
        else:
            findings.put("stress_index", stress_index(values_ms))
        findings.put("root_stress_index", np.sqrt(findings.measures["stress_index"]))
    with findings.attempt("logarithmic_index_per_ms", "differential_index_ms"):
        need_count(len(differences_ms), _LEAST_INTERVALS, "successive differences")
        need_variation(differences_ms)
        assert differences is not None
        findings.put(
            "logarithmic_index_per_ms",
            decay_rate(differences),
            Code.NO_VARIATION.notice("The differences are too alike for their decay to be fitted."),
        )
        need_duration(series.covered_s, 1200)
        findings.put("differential_index_ms", differential_index(differences, series.covered_s))


def recorder_tick_ms(values_ms: Floats) -> float:
    """The sampling period that the intervals are multiples of, or 0 if it is under 2 ms."""
    levels_ms, counts = np.unique(values_ms.round(2), return_counts=True)
    ticks_ms = 1000 / np.array(_COARSE_RECORDERS_HZ)
    agreement = np.cos(2 * np.pi * levels_ms / ticks_ms[:, None]) @ counts / len(values_ms)
    agreement[ticks_ms >= values_ms.std()] = 0
    # Near one second all the grids meet, so the best must win; of equals, the coarsest.
    best = np.argmax(agreement.round(3))
    # Storing whole milliseconds blurs the grid, so agreement falls short of 1.
    return float(ticks_ms[best]) if agreement[best] > _LEAST_AGREEMENT else 0.0


def histogram(values_ms: Floats, bin_ms: float, tick_ms: float = 0.0) -> Histogram:
    """Bins are centred on multiples of their width, where a 128 Hz recorder puts its values.

    With another coarse recorder the bins would hold unequal numbers of its steps, so each value
    is spread over the one step that it stands for.
    """
    margin_ms = tick_ms + bin_ms
    first, last = (values_ms.min() - margin_ms) // bin_ms, (values_ms.max() + margin_ms) // bin_ms
    edges = (np.arange(first, last + 2) + 0.5) * bin_ms
    if not tick_ms:
        return Histogram(edges, np.histogram(values_ms, edges)[0].astype(float))
    ticks = np.round(values_ms / tick_ms).astype(int)
    below = np.r_[0, np.cumsum(np.bincount(ticks - ticks.min()))]
    tick_edges = (ticks.min() + np.arange(len(below)) - 0.5) * tick_ms
    return Histogram(edges, np.diff(np.interp(edges, tick_edges, below)))


def fit_triangle(intervals: Histogram) -> tuple[float, float, float]:
    """The apex is the histogram's top; each foot is then a least-squares fit of its own side."""
    counts, centres = intervals.counts, intervals.centres
    top = int(np.argmax(counts))
    bin_ms = intervals.edges[1] - intervals.edges[0]
    left, right = _side_length(counts[top::-1]), _side_length(counts[top:])
    return centres[top] - left * bin_ms, centres[top], centres[top] + right * bin_ms


def _side_length(counts: Floats) -> float:
    """In bins, to an eighth of one: where a line from counts[0] should reach zero."""
    distance = np.arange(len(counts))
    lengths = np.arange(4, 8 * len(counts)) / 8

    def under_line(terms: Floats | Ints) -> Floats:
        return np.cumsum(terms, dtype=float)[lengths.astype(int)]

    # The squared error of the line h·(1 − d/L), less the part that does not depend on L.
    line_squares = under_line(distance**0) - 2 * under_line(distance) / lengths
    line_squares += under_line(distance**2) / lengths**2
    products = under_line(counts) - under_line(counts * distance) / lengths
    return float(lengths[np.argmin(counts[0] * line_squares - 2 * products)])


def stress_index(values_ms: Floats) -> float:
    counts = np.bincount((values_ms.clip(0) // _STRESS_BIN_MS).astype(int))
    mode_s = (counts.argmax() + 0.5) * _STRESS_BIN_MS / 1000
    return float(100 * counts.max() / len(values_ms) / (2 * mode_s * np.ptp(values_ms) / 1000))


def kubios_stress_index(values_ms: Floats) -> float:
    """The mode is the median, and its bin is centred on it."""
    median_ms = np.median(values_ms)
    share_pct = 100 * np.mean(abs(values_ms - median_ms) < _STRESS_BIN_MS / 2)
    return float(share_pct / (2 * median_ms / 1000 * np.ptp(values_ms) / 1000))


def differential_index(differences: Histogram, duration_s: float) -> float:
    low, high = (height * duration_s / 86400 for height in _DIFFERENTIAL_HEIGHTS_A_DAY)
    if differences.counts.max() <= high:
        raise Unavailable(
            Code.UNDEFINED.notice(
                "The histogram of differences is too flat to reach the upper height."
            )
        )
    return _width_at(differences, low) - _width_at(differences, high)


def _width_at(bars: Histogram, height: float) -> float:
    counts, top = np.pad(bars.counts, 1), int(np.argmax(bars.counts)) + 1
    width = 0.0
    for side in (counts[top::-1], counts[top:]):
        below = int(np.argmax(side < height))
        width += below - (height - side[below]) / (side[below - 1] - side[below])
    return width * (bars.edges[1] - bars.edges[0])


def decay_rate(differences: Histogram) -> float:
    """φ per ms of the least-squares k·exp(−φ·d), or NaN if the bins cannot resolve it."""
    bin_ms = differences.edges[1] - differences.edges[0]
    counts = np.bincount(
        np.round(abs(differences.centres) / bin_ms).astype(int), differences.counts
    )
    counts[0] *= 2  # Folding doubles every bin but the middle one.
    if np.count_nonzero(counts) < 3:
        return np.nan
    distance = np.arange(len(counts))

    def unexplained(log_rate: float) -> float:
        shape = np.exp(-np.exp(log_rate) * distance)
        return -((shape @ counts) ** 2) / (shape @ shape)

    return float(np.exp(minimize_scalar(unexplained, bounds=(-8, 2)).x) / bin_ms)

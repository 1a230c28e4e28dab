"""Heart rate second by second and smoothed, for finding landmarks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d, uniform_filter1d

from hrvworkbench.model.arrays import Floats, mirrored_median, true_runs
from hrvworkbench.model.signals import HeartRate
from hrvworkbench.model.spans import Span, Spans

_SHORTEST_HOLE_S = 4.0  # Longer than what one removed ectopic beat leaves.
_HOLE_READINGS = 2.5
_NOISE_BEATS, _NOISE_SCATTER = 21, 0.05
_FAST_BPM = 110.0
_LONGEST_BEAT_S = 1.5
_LONGEST_BURST_S = 90.0
_SURGE_BPM, _SURGE_BEATS = 18.0, 241


@dataclass(frozen=True, eq=False)
class RateCurve:
    """One value a second, so that a count of samples is a time. Lines bridge holes and noise."""

    measured: HeartRate
    times_s: Floats
    unsmoothed_bpm: Floats
    holes: Spans
    noise: Spans

    @cached_property
    def bpm(self) -> Floats:
        """Without breathing and stray beats, but true to a peak: the curve to draw."""
        return self._smoothed(5, 2.0)

    @cached_property
    def calm_bpm(self) -> Floats:
        """Without the ten-second waves too."""
        return self._smoothed(11, 3.0)

    @cached_property
    def sustained_bpm(self) -> Floats:
        """Only what lasts: the median of half a minute."""
        return self._smoothed(31, 3.0)

    def _smoothed(self, median_s: int, sigma_s: float) -> Floats:
        medians = mirrored_median(self.unsmoothed_bpm, median_s, mode="mirror")
        return gaussian_filter1d(medians, sigma_s, mode="nearest")

    def __len__(self) -> int:
        return len(self.times_s)

    def index(self, time_s: float) -> int:
        return int(np.clip(np.round(time_s - self.times_s[0]), 0, len(self) - 1))

    def at(self, time_s: float) -> float:
        return float(self.bpm[self.index(time_s)])

    def lost_s(self, span: Span) -> float:
        return self.holes.within(span).total_s

    def between(self, span: Span) -> slice:
        """The measured rates in a span, with those at its ends."""
        times_s = self.measured.times_s
        return slice(times_s.searchsorted(span.start_s), times_s.searchsorted(span.end_s, "right"))


def rate_curve(measured: HeartRate) -> RateCurve:
    """From at least one rate, be they single beats or a device's averages."""
    measured = _without_surges(measured)
    times_s = measured.times_s
    second = np.round(times_s - times_s[0]).astype(int)
    grid_s = times_s[0] + np.arange(second[-1] + 1)
    steps_s = np.diff(times_s)
    usual_s = np.median(steps_s) if len(steps_s) else 0.0
    noise = _noise_bursts(measured) if usual_s < _LONGEST_BEAT_S else Spans()
    trusted = ~noise.contains(times_s)
    counts = np.bincount(second[trusted])
    means_s, means_bpm = (
        np.bincount(second[trusted], values[trusted])[counts > 0] / counts[counts > 0]
        for values in (times_s, measured.bpm)
    )
    is_hole = steps_s > max(_SHORTEST_HOLE_S, _HOLE_READINGS * usual_s)
    holes = Spans(times_s[:-1][is_hole], times_s[1:][is_hole])
    return RateCurve(measured, grid_s, np.interp(grid_s, means_s, means_bpm), holes, noise)


def _without_surges(measured: HeartRate) -> HeartRate:
    """A fast heart cannot leap up and back. Such a run is artefacts that cleaning let through."""
    times_s, bpm = measured.times_s, measured.bpm
    if len(bpm) < _SURGE_BEATS or np.median(np.diff(times_s)) >= _LONGEST_BEAT_S:
        return measured
    usual_bpm, near_bpm = (mirrored_median(bpm, size, mode="mirror") for size in (_SURGE_BEATS, 3))
    leaps = np.r_[False, abs(np.diff(near_bpm)) > _SURGE_BPM, False]
    is_high = (near_bpm > usual_bpm + _SURGE_BPM / 2) & (usual_bpm > _FAST_BPM)
    kept = np.ones(len(bpm), bool)
    for first, stop in zip(*true_runs(is_high), strict=True):
        # Each end must be a leap, or else lie beside one: a sprint after lost data has only one.
        ends = [leaps[max(edge - 2, 0) : edge + 3].any() for edge in (first, stop)]
        kept[first:stop] = not (all(ends) or leaps[first:stop].sum() > 2)
    return HeartRate(times_s[kept], bpm[kept])


def _noise_bursts(measured: HeartRate) -> Spans:
    """Short runs of fast, scattered beats, as a chest strap gives when its wearer sets off."""
    times_s, bpm = measured.times_s, measured.bpm
    # Means of three beats cancel the harmless jitter in which a late beat makes the next early.
    means_bpm = uniform_filter1d(bpm, 3)
    changes = np.r_[means_bpm[:3], means_bpm[:-3]] / means_bpm - 1
    # Changes that cancel are scatter; what is left is a true change, or a step over a hole.
    scatter = uniform_filter1d(abs(changes), _NOISE_BEATS)
    scatter -= abs(uniform_filter1d(changes, _NOISE_BEATS))
    is_noise = (scatter > _NOISE_SCATTER) & (uniform_filter1d(bpm, _NOISE_BEATS) > _FAST_BPM)
    firsts, stops = true_runs(maximum_filter1d(is_noise, _NOISE_BEATS))
    starts_s, ends_s = times_s[firsts], times_s[stops - 1]
    is_short = ends_s - starts_s <= _LONGEST_BURST_S
    return Spans(starts_s[is_short], ends_s[is_short])

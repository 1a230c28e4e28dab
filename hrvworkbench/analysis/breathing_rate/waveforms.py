"""Evenly sampled signals that rise and fall with each breath."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.interpolate import CubicSpline

from hrvworkbench.analysis.requirements import need_count, need_variation
from hrvworkbench.ecg.respiration import qrs_shapes
from hrvworkbench.model.arrays import Bools, Floats
from hrvworkbench.model.beats import Label
from hrvworkbench.model.channel_kinds import ECG
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Spans
from hrvworkbench.preprocessing.stretch import Stretch

_SAMPLES_PER_FASTEST_BREATH = 4.5
_CHUNK_SAMPLES = 500_000
_LEAST_BEATS = 16
# A spline bridges the beats lost to one ectopic beat; a wider hole counts as missing.
_WIDEST_HOLE_INTERVALS = 3.5
_OUTLIER_BEATS = 31
_OUTLIER_DEVIATIONS = 4.0


@dataclass(frozen=True, eq=False)
class Waveforms:
    """Views of the same breathing. Where `valid` is False the values only bridge a hole."""

    times_s: Floats
    rate_hz: float
    values: Floats  # Views × samples.
    valid: Bools
    highest_hz: Floats  # Per sample: half the rate at which the source was itself sampled.
    # Below this the views have rhythms of their own, which are easily taken for breathing.
    doubtful_below_hz: float = 0.0


def from_respiration(stretch: Stretch) -> Waveforms:
    channel = stretch.recording.respiration
    if channel is None:
        raise Unavailable(Code.NOT_RECORDED.notice("The recording has no respiration channel."))
    times_s, rate_hz = _grid(stretch)
    count = max(int(_CHUNK_SAMPLES * rate_hz / channel.rate_hz), 1)
    chunks = (times_s[first : first + count] for first in range(0, len(times_s), count))
    values = np.concatenate([_means_around(channel, chunk, 1 / rate_hz) for chunk in chunks])
    valid = np.isfinite(values) & ~stretch.recording.gaps.contains(times_s)
    if not valid.any():
        raise Unavailable(Code.NOT_RECORDED.notice("The respiration channel is empty here."))
    values = np.interp(times_s, times_s[valid], values[valid])
    highest_hz = np.full(len(times_s), channel.rate_hz / 2)
    return Waveforms(times_s, rate_hz, values[None], valid, highest_hz)


def from_ecg(stretch: Stretch) -> Waveforms:
    """Height and slopes of every normally conducted beat, whether or not it came on time."""
    ecg = stretch.recording.ecg
    if ecg is None or ecg.kind is not ECG or stretch.cleaned is None:
        raise Unavailable(Code.NOT_RECORDED.notice("The recording has no ECG."))
    beats = stretch.cleaned.beats
    usable = np.isin(beats.labels, (Label.NORMAL, Label.SUPRAVENTRICULAR))
    usable &= Spans.of([stretch.span]).contains(beats.times_s)
    usable &= ~(beats.noise | stretch.recording.gaps).contains(beats.times_s)
    need_count(int(usable.sum()), _LEAST_BEATS, "normal beats")
    shapes = qrs_shapes(ecg, beats.times_s[usable])
    read = np.isfinite(shapes).all(axis=1)
    need_count(int(read.sum()), _LEAST_BEATS, "readable beats")
    return _from_beats(stretch, beats.times_s[usable][read], shapes[read].T)


def from_intervals(stretch: Stretch) -> Waveforms:
    beats = stretch.nn[~stretch.nn.corrected]
    need_count(len(beats), _LEAST_BEATS, "normal beats")
    need_variation(beats.values_ms)
    return _from_beats(
        stretch,
        beats.times_s,
        beats.values_ms[None],
        doubtful_below_hz=stretch.settings.bands.lf_hz[1],
    )


def _grid(stretch: Stretch) -> tuple[Floats, float]:
    rate_hz = float(
        round(_SAMPLES_PER_FASTEST_BREATH * stretch.settings.breathing.range_hz[1]) or 1
    )
    count = int(stretch.span.duration_s * rate_hz) + 1
    return stretch.span.start_s + np.arange(count) / rate_hz, rate_hz


def _means_around(channel: Signal, times_s: Floats, width_s: float) -> Floats:
    """The channel's mean over `width_s` around each time; NaN where most of that is missing."""
    edges = np.r_[times_s - width_s / 2, times_s[-1] + width_s / 2] * channel.rate_hz + 0.5
    start = max(int(edges[0]), 0)
    samples = channel.read(start, int(edges[-1]) + 1).astype(float)
    present = np.isfinite(samples)
    sums, counts = (
        np.diff(np.interp(edges - start, np.arange(len(samples) + 1), np.r_[0, np.cumsum(series)]))
        for series in (np.where(present, samples, 0), present)
    )
    enough = counts > 0.5 * width_s * channel.rate_hz
    return np.divide(sums, counts, out=np.full(len(times_s), np.nan), where=enough)


def _from_beats(
    stretch: Stretch,
    beats_s: Floats,
    views: Floats,
    doubtful_below_hz: float = 0.0,
) -> Waveforms:
    times_s, rate_hz = _grid(stretch)
    usual_s = ndimage.median_filter(np.diff(beats_s), _OUTLIER_BEATS, mode="reflect")
    wide = np.diff(beats_s) > _WIDEST_HOLE_INTERVALS * usual_s
    holes = Spans(beats_s[:-1][wide], beats_s[1:][wide])
    valid = ~holes.contains(times_s) & (times_s >= beats_s[0]) & (times_s <= beats_s[-1])
    values = np.empty((len(views), len(times_s)))
    for even, view in zip(values, map(_tamed, views), strict=True):
        even[:] = np.interp(times_s, beats_s, view)
        even[valid] = CubicSpline(beats_s, view)(times_s[valid])
    highest_hz = np.interp(times_s, beats_s[1:], 0.5 / usual_s)
    return Waveforms(times_s, rate_hz, values, valid, highest_hz, doubtful_below_hz)


def _tamed(view: Floats) -> Floats:
    """Limit outliers, each of which would spread over the whole spectrum."""
    level = ndimage.median_filter(view, _OUTLIER_BEATS, mode="reflect")
    spread = ndimage.percentile_filter(abs(view - level), 75, _OUTLIER_BEATS, mode="reflect")
    return view.clip(level - _OUTLIER_DEVIATIONS * spread, level + _OUTLIER_DEVIATIONS * spread)

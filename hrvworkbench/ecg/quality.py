"""Where an ECG can be read, where it cannot, and where it holds no complexes at all."""

from collections.abc import Sequence

import numpy as np

from hrvworkbench.ecg.detection import Detection
from hrvworkbench.ecg.filters import running_mean, running_median
from hrvworkbench.ecg.templates import is_square
from hrvworkbench.ecg.trace import read_trace
from hrvworkbench.model.arrays import Bools, Floats, true_runs
from hrvworkbench.model.settings.beats import BeatSettings
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Span, Spans

# Peaks of steady noise stand about 1.5 times above its background.
_ONLY_NOISE = 0.57
_STEADY_CHANGE = 0.08
_NEARBY_BEATS = 9
_CONVINCING_BEATS = 31
# Longer than a pause that anybody stays awake through.
LONGEST_PAUSE_S = 10.0
_FEW_BEATS = 5
_STEADY_SHARE = 0.6
# The most noise in which beats are believed: one alone; any; identical ones; steady, alike ones.
_NOISE_IF_LONE, _NOISE_IF_STRICT, _NOISE_IF_ANY = 0.1, 0.16, 0.22
_NOISE_IF_IDENTICAL, _NOISE_IF_ALIKE = 0.45, 0.7
# Correlations with a template.
_IDENTICAL, _ALIKE, _SIMILAR = 0.96, 0.88, 0.8


def without_false_beats(found: Detection) -> Detection:
    """Drop the peaks of stretches that hold nothing but noise or a calibration signal."""
    square = is_square(found.trace, found.trace.positions(found.times_s).astype(int))
    found = found.only(running_mean(square, _FEW_BEATS) < 0.5)
    if len(found.times_s) < 2:
        return found.only(found.noise < _NOISE_IF_LONE)
    if not _is_clear(found, _CONVINCING_BEATS, strict=True).any():
        return found.only(np.zeros(len(found.times_s), bool))
    return found.only(
        (running_median(found.noise, _FEW_BEATS) < _ONLY_NOISE) | _is_clear(found, _NEARBY_BEATS)
    )


def noise_stretches(found: Detection, kept: Detection) -> Spans:
    """What is flat, missing or unreadable, given the beats before and after dropping false ones."""
    trace = found.trace
    if not len(kept.times_s):
        return Spans.of([trace.span])
    fence_s = np.r_[trace.span.start_s, kept.times_s, trace.span.end_s]
    margin_s = np.minimum(trace.refractory_s, np.diff(fence_s) / 3)
    opens_s, closes_s = fence_s[:-1] + margin_s, fence_s[1:] - margin_s
    opens_s[0], closes_s[-1] = trace.span
    lost = np.diff(fence_s) > LONGEST_PAUSE_S * trace.rhythm_scale
    lost[np.searchsorted(kept.times_s, np.setdiff1d(found.times_s, kept.times_s))] = True
    starts, stops = true_runs(~_is_clear(kept, _NEARBY_BEATS))
    return (
        trace.dead | Spans(opens_s[lost], closes_s[lost]) | Spans(opens_s[starts], closes_s[stops])
    )


def joined(noise: Spans, times_s: Floats) -> Spans:
    """Stretches that touch, or that have no beat between them, as one."""
    if len(noise) < 2:
        return noise
    apart = np.searchsorted(times_s, noise.starts_s[1:]) > np.searchsorted(
        times_s, noise.ends_s[:-1]
    )
    return Spans(noise.starts_s[np.r_[True, apart]], noise.ends_s[np.r_[apart, True]])


def _is_clear(found: Detection, count: int, strict: bool = False) -> Bools:
    """Whether the beats around each stand clear of the noise, are alike, or keep good time."""
    noise, similarity = running_median(found.noise, count), running_median(found.similarity, count)
    changes = np.ones(len(noise))
    if len(noise) > 3:
        changes = np.pad(np.abs(np.diff(np.log(np.diff(found.times_s)))), 1, "edge")
    steady = running_mean(changes < _STEADY_CHANGE, count) > _STEADY_SHARE
    clear = (similarity > _IDENTICAL) & (noise < _NOISE_IF_IDENTICAL)
    clear |= steady & (similarity > _SIMILAR) & (noise < _ONLY_NOISE)
    if strict:
        return clear | (noise < _NOISE_IF_STRICT)
    # At high rates the complexes themselves make up much of the background.
    clear |= steady & (similarity > _ALIKE) & (noise < _NOISE_IF_ALIKE)
    return clear | (noise < _NOISE_IF_ANY)


_CONTEXT_S = 6.0
# The T wave after the first beat, and the P wave before the second.
_AFTER_S, _BEFORE_S = 0.55, 0.3
# In the band of the complex, a blocked P wave is far smaller than this share of one.
_LIKE_A_COMPLEX = 0.45
# A lead whose complexes stand less far above its background can hide nothing and show nothing.
_CLEAR = 6.0


def is_still(leads: Sequence[Signal], interval: Span, settings: BeatSettings) -> bool:
    """Whether no lead shows anything the size of a complex between these two beats."""
    scale = settings.rhythm_scale
    around = Span(interval.start_s - _CONTEXT_S * scale, interval.end_s + _CONTEXT_S * scale)
    edges_s = np.array([interval.start_s + _AFTER_S * scale, interval.end_s - _BEFORE_S * scale])
    for lead in leads:
        if (trace := read_trace(lead, around, settings)) is None:
            continue
        sizes, (first, stop) = abs(trace.qrs_band), trace.positions(edges_s).astype(int)
        if 0 <= first < stop <= len(sizes):
            complexes = np.quantile(np.r_[sizes[:first], sizes[stop:]], 0.995)
            is_clear = complexes > _CLEAR * np.median(sizes)
            if is_clear and sizes[first:stop].max() > _LIKE_A_COMPLEX * complexes:
                return False
    return True

"""Looking again for the beats of a selection."""

from dataclasses import replace

import numpy as np

from hrvworkbench.ecg.beat_finder import chained
from hrvworkbench.ecg.chunks import chunk_spans
from hrvworkbench.ecg.detection import PER_BEAT, Detection, detect
from hrvworkbench.ecg.fusion import Fused
from hrvworkbench.ecg.labels import labelled
from hrvworkbench.ecg.quality import without_false_beats
from hrvworkbench.ecg.trace import read_trace
from hrvworkbench.model.arrays import Bools, Floats, nearest_index
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.beats import BeatSettings
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Span, Spans

_CONTEXT_S = 20.0
_MARGIN_S = 0.25


def redetect(ecg: Signal, span: Span, settings: Settings, beats: Beats | None = None) -> Beats:
    """The likeliest beats inside `span` by thresholds learnt there, however noisy it is.

    The ECG to either side serves only for the labels. Given the present `beats`, the new ones are
    marked at the same point of the complex as those are. Only flat or missing signal is noise.
    """
    span = Span(max(span.start_s, 0.0), min(span.end_s, ecg.duration_s))
    pieces = chunk_spans(span, ecg.rate_hz, settings.beats) if span.duration_s > 0 else []
    found = chained([_beats_in(ecg, piece, settings.beats, beats) for piece in pieces])
    # Neighbouring pieces both report a beat on their border.
    kept = np.diff(found.times_s, prepend=-np.inf) > settings.beats.refractory_ms / 2000
    return found.only(kept & _within(found.times_s, span))


def _beats_in(ecg: Signal, span: Span, settings: BeatSettings, present: Beats | None) -> Beats:
    scale = settings.rhythm_scale
    wide = read_trace(ecg, _widened(span, _CONTEXT_S * scale), settings)
    close = read_trace(ecg, _widened(span, _MARGIN_S * scale), settings)
    if wide is None or close is None:
        return replace(chained([]), noise=Spans.of([span]))
    context = without_false_beats(detect(wide))
    inside = detect(close, context.templates[0] if len(context.times_s) else None)
    core = _widened(span, wide.refractory_s / 4)
    inside = inside.only(_within(inside.times_s, core))
    if not len(inside.times_s):
        return replace(chained([]), noise=wide.dead.within(span))
    gaps_s = context.times_s - inside.times_s[nearest_index(inside.times_s, context.times_s)]
    outside = context.only(~_within(context.times_s, core) & (abs(gaps_s) > wide.refractory_s))
    both = _merged(outside, inside)
    found = labelled(
        Fused(both.times_s, both.scores, np.zeros(len(both.scores), bool), wide.dead), [wide]
    )
    found = found.only(_within(found.times_s, core))
    times_s = found.times_s + _offset_s(context, present)
    return replace(found, times_s=times_s, noise=wide.dead.within(span))


def _widened(span: Span, by_s: float) -> Span:
    return Span(span.start_s - by_s, span.end_s + by_s)


def _within(times_s: Floats, span: Span) -> Bools:
    return (times_s >= span.start_s) & (times_s <= span.end_s)


def _merged(wide: Detection, other: Detection) -> Detection:
    order = np.argsort(np.r_[wide.times_s, other.times_s])
    return replace(
        wide, **{name: np.r_[getattr(wide, name), getattr(other, name)][order] for name in PER_BEAT}
    )


def _offset_s(found: Detection, present: Beats | None) -> float:
    """How much later the present beats are marked than the same beats as found now."""
    if present is None or not len(present):
        return 0.0
    offsets_s = present.times_s[nearest_index(present.times_s, found.times_s)] - found.times_s
    offsets_s = offsets_s[np.abs(offsets_s) < found.trace.refractory_s / 2]
    return float(np.median(offsets_s)) if len(offsets_s) else 0.0

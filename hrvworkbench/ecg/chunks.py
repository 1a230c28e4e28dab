"""A recording of any length, taken in overlapping chunks."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from hrvworkbench.ecg.detection import Detection
from hrvworkbench.ecg.fusion import Fused, fuse
from hrvworkbench.ecg.lead_beats import LeadBeats, read_lead, read_standby
from hrvworkbench.ecg.templates import Template
from hrvworkbench.ecg.trace import Trace, read_trace
from hrvworkbench.model.arrays import Bools, reuse_freed_memory
from hrvworkbench.model.progress import Progress, part_of
from hrvworkbench.model.settings.beats import BeatSettings
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Span, Spans

_CHUNK_S = 1900.0
_CHUNK_SAMPLES = 1_000_000
_OVERLAP_S = 20.0
# Beats are looked for in this many leads, and in more only while some stretch is still unread.
_VOTING_LEADS = 3


class Chunk(NamedTuple):
    span: Span
    # With the overlap: the leads that hold a signal, the clearest of those that hold beats,
    # and the beats of them all.
    traces: list[Trace]
    clearest: Detection
    beats: Fused
    # Which of the beats belong to this chunk.
    own: Bools


def chunk_spans(span: Span, rate_hz: float, settings: BeatSettings) -> list[Span]:
    longest_s = min(_CHUNK_S * settings.rhythm_scale, _CHUNK_SAMPLES / rate_hz)
    edges_s = np.linspace(*span, ceil(span.duration_s / longest_s) + 1)
    return [Span(*pair) for pair in pairwise(edges_s.tolist())]


def detect_chunks(
    leads: Sequence[Signal], settings: BeatSettings, progress: Progress
) -> Iterator[Chunk]:
    """The chunks that hold beats. The first lead is the main one, and the rest stand by in turn."""
    overlap_s, duration_s = _OVERLAP_S * settings.rhythm_scale, leads[0].duration_s
    reuse_freed_memory()
    templates: dict[int, Template] = {}
    last_beat_s = -inf
    for span in chunk_spans(Span(0, duration_s), leads[0].rate_hz, settings):
        within = part_of(progress, span.start_s / duration_s, span.end_s / duration_s)
        wide = Span(span.start_s - overlap_s, min(span.end_s + overlap_s, duration_s))
        traces = {}
        for number, lead in enumerate(leads):
            within(0.2 * number / len(leads))
            if (trace := read_trace(lead, wide, settings)) is not None:
                traces[number] = trace
        found = _read(traces, templates, part_of(within, 0.2, 0.6))
        if not found:
            continue
        beats, clearest = (
            fuse(list(found.values()), 0 in found),
            found[min(found)].beats,
        )
        # Two chunks may put a beat on their border to either side of it.
        refractory_s = clearest.trace.refractory_s
        from_s = max(span.start_s - refractory_s, last_beat_s + refractory_s)
        own = (beats.times_s >= from_s) & (beats.times_s < span.end_s)
        within(0.7)
        if own.any():
            last_beat_s = beats.times_s[own][-1]
            yield Chunk(span, list(traces.values()), clearest, beats, own)
    progress(1.0)


def _read(
    traces: dict[int, Trace], templates: dict[int, Template], progress: Progress
) -> dict[int, LeadBeats]:
    """As many leads as are needed, by their number. The first with beats is read throughout."""
    found: dict[int, LeadBeats] = {}
    trouble = Spans()
    for number, trace in traces.items():
        step = part_of(progress, number / (max(traces) + 1), (number + 1) / (max(traces) + 1))
        step(0)
        if not found:
            if of_lead := read_lead(trace, templates.get(number), step):
                templates[number], trouble = of_lead.beats.templates[0], of_lead.trouble
        else:
            of_lead = read_standby(trace, trouble, step)
        if of_lead:
            found[number] = of_lead
            if len(found) >= _VOTING_LEADS:
                for item in found.values():
                    trouble &= item.noise
            if not len(trouble):
                break
    return found

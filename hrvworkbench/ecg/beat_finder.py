"""Beats of a whole recording: their times alone, or with labels and what else the ECG shows."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from scipy import ndimage

from hrvworkbench.ecg.chunks import Chunk, detect_chunks
from hrvworkbench.ecg.labels import labelled
from hrvworkbench.ecg.pacing import paced_spans
from hrvworkbench.ecg.quality import joined
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Beats, Chances, EcgSigns, LabelSource
from hrvworkbench.model.progress import Progress, no_progress
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Spans

_LEAST_QRS_SAMPLES = 7
# A second thread costs CPU time and makes the window less fluid, which only days are worth.
_TWO_THREADS_FROM_S = 2 * 86400


def detect_times(ecg: Signal, settings: Settings, progress: Progress = no_progress) -> Floats:
    """Beat times in seconds, between samples, at the same point of the complex every time."""
    chunks = detect_chunks([ecg], settings.beats, progress)
    return np.concatenate([np.empty(0), *(chunk.beats.times_s[chunk.own] for chunk in chunks)])


def find_beats(
    ecg: Signal, settings: Settings, progress: Progress = no_progress, others: Sequence[Signal] = ()
) -> Beats:
    """The beats with their labels, and the stretches that cannot be read.

    The `others` leads, clearest first, share in the labels and take over where `ecg` fails.
    """
    parts, signs, noise = [], EcgSigns(), Spans.of([(0, ecg.duration_s)])
    chunks = detect_chunks([ecg, *others], settings.beats, progress)
    for chunk, part in _with_labels(chunks, ecg.duration_s > _TWO_THREADS_FROM_S):
        parts.append(part)
        noise = (noise - Spans.of([chunk.span])) | chunk.beats.noise.within(chunk.span)
        signs = _with_signs_of(chunk, signs)
    beats = chained(parts)
    coarse = ecg.rate_hz * settings.beats.qrs_ms / 1000 < _LEAST_QRS_SAMPLES
    signs = replace(signs, coarse_rate_hz=ecg.rate_hz if coarse else None)
    return replace(beats, noise=joined(noise, beats.times_s), signs=signs)


def _with_labels(chunks: Iterator[Chunk], overlaps: bool) -> Iterator[tuple[Chunk, Beats]]:
    """If it `overlaps`, each chunk is labelled on a second thread while the next is detected."""

    def label(chunk: Chunk) -> tuple[Chunk, Beats]:
        return chunk, labelled(chunk.beats, chunk.traces).only(chunk.own)

    if not overlaps:
        yield from map(label, chunks)
        return
    with ThreadPoolExecutor(1) as pool:
        waiting = []
        for chunk in chunks:
            waiting.append(pool.submit(label, chunk))
            if len(waiting) > 1:
                yield waiting.pop(0).result()
        yield from (item.result() for item in waiting)


def chained(parts: list[Beats]) -> Beats:
    """Labelled beats that follow one another, as one."""
    return Beats(
        np.concatenate([np.empty(0), *(part.times_s for part in parts)]),
        np.concatenate([np.empty(0, np.int8), *(part.labels for part in parts)]),
        LabelSource.ECG,
        Spans.of(stretch for part in parts for stretch in part.noise),
        Chances.chained([part.chances for part in parts if part.chances is not None]),
    )


def _with_signs_of(chunk: Chunk, signs: EcgSigns) -> EcgSigns:
    span, beats, clearest = chunk.span, chunk.beats, chunk.clearest
    spikes_s = clearest.spikes_s[Spans.of([span]).contains(clearest.spikes_s)]
    # A lone beat is timed on another lead more often for its odd shape than for a fault.
    borrowed = ndimage.binary_opening(beats.borrowed, np.ones(3))
    return EcgSigns(
        signs.paced | paced_spans(clearest.trace, clearest.times_s).within(span),
        signs.borrowed | Spans.around(beats.times_s, borrowed).within(span),
        np.r_[signs.spikes_s, spikes_s],
    )

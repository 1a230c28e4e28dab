"""Tell a pause from a stretch in which the detector lost the beats."""

from collections.abc import Sequence

import numpy as np

from hrvworkbench.ecg.trace import read_trace
from hrvworkbench.model.settings.beats import BeatSettings
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Span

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

"""Stretches whose flags and doubts are set by hand, in place of those of the classifiers."""

from dataclasses import replace

import numpy as np

import hrvworkbench as hw
from hrvworkbench.model.beats import Beats, LabelSource
from hrvworkbench.model.edits import Edits
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.preprocessing.automatic import Doubts
from tests.measuring import settings_with


class SharpDoubts(Doubts):
    """Fibrillation begins and ends just where its chance says."""

    def episodes(self, least_chance):
        return self.fibrillation > least_chance


def spread(values, count, dtype=float):
    """An array from values by index, or by a tuple of indices."""
    array = np.zeros(count, dtype)
    for index, value in (values or {}).items():
        array[np.array(index)] = value
    return array


def judged(
    intervals_ms, changes=None, *, flags=None, labels=None, edits=None, beats=None, **doubts
):
    """Beats begin at second 10. `beats` are fields of `Beats`, and `doubts` those of `Doubts`."""
    count = len(intervals_ms)
    source = LabelSource.NONE if labels is None else LabelSource.FILE
    times_s = 10 + np.r_[0, np.cumsum(intervals_ms)] / 1000
    stored = replace(Beats(times_s, spread(labels, count + 1, np.int8), source), **(beats or {}))
    recording = replace(hw.from_intervals(intervals_ms), beats=stored)
    stretch = prepare(recording.reviewed(edits=edits or Edits()), settings_with(changes))
    cleaned = stretch.cleaned
    count = len(cleaned.flags)
    chances = {
        name: spread(doubts.get(name), count + (name == "abnormal"))
        for name in ("abnormal", "unfit", "fibrillation")
    }
    sharp = SharpDoubts(**chances, lengths_s=cleaned.doubts.lengths_s, edited=cleaned.edited)
    own = spread(flags, count, cleaned.flags.dtype)
    cleaned = replace(cleaned, doubts=sharp, flags=np.where(own, own, cleaned.flags))
    return replace(stretch, cleaned=cleaned)


def with_recording(stretch, span=None, **fields):
    return replace(
        stretch, span=span or stretch.span, recording=replace(stretch.recording, **fields)
    )

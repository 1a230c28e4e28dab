"""Give every interval a flag, from gaps, labels, the user's edits and the chosen detectors."""

import numpy as np

from hrvworkbench.model.arrays import Bools, Floats, Ints
from hrvworkbench.model.beats import LabelSource
from hrvworkbench.model.edits import EditedBeats
from hrvworkbench.model.settings.cleaning import ArtefactSettings
from hrvworkbench.model.spans import Spans
from hrvworkbench.preprocessing.automatic import Cut, automatic_flags
from hrvworkbench.preprocessing.detectors import DETECTORS, outside_range
from hrvworkbench.preprocessing.doubts import LEAST_INTERVALS, Doubts
from hrvworkbench.preprocessing.flags import Flag
from hrvworkbench.preprocessing.lipponen import lipponen_flags


def certain_flags(edited: EditedBeats, gaps: Spans) -> Ints:
    """What no detector has a say in: gaps, noise, and the word of the file or the user."""
    beats = edited.beats
    starts_s, ends_s = beats.times_s[:-1], beats.times_s[1:]
    certain = edited.abnormal & (edited.manual | (beats.label_source is not LabelSource.ECG))
    flags = np.zeros(len(starts_s), np.int8)
    flags[certain[:-1] | certain[1:]] = Flag.LABELLED
    flags[edited.excluded] = Flag.EXCLUDED
    flags[beats.noise.overlaps(starts_s, ends_s)] = Flag.NOISE
    flags[gaps.overlaps(starts_s, ends_s)] = Flag.GAP
    return flags


def flag_intervals(
    edited: EditedBeats, certain: Ints, doubts: Doubts, settings: ArtefactSettings
) -> Ints:
    """A `Flag` for each interval between the edited beats."""
    beats, flags, abnormal = edited.beats, certain.copy(), edited.abnormal
    flags[(abnormal[:-1] | abnormal[1:]) & ~edited.accepted & (flags == Flag.GOOD)] = Flag.ECTOPIC
    candidates = flags == Flag.GOOD
    joined = np.diff(np.flatnonzero(candidates)) == 1
    labelled = beats.label_source is not LabelSource.NONE
    found = _by_rules(beats.intervals_ms[candidates], joined, settings, labelled)
    if "automatic" in settings.detect:
        automatic = automatic_flags(beats.intervals_ms, candidates, doubts, Cut.chosen(settings))
        found = _combined(found, automatic[candidates])
    flags[candidates] = np.where(edited.accepted[candidates], Flag.GOOD, found)
    return flags


def flags_at(
    cut: Cut, edited: EditedBeats, flags: Ints, doubts: Doubts, settings: ArtefactSettings
) -> Ints:
    """Another cleaning of the same beats: what is still open is decided by the models alone."""
    values_ms = edited.beats.intervals_ms
    undecided = ((flags == Flag.GOOD) | (flags >= Flag.ECTOPIC)) & ~doubts.settled
    other = automatic_flags(values_ms, undecided | (flags == Flag.GOOD), doubts, cut)
    if "range" in settings.detect:
        other[outside_range(values_ms, undecided, settings) & (other == Flag.GOOD)] = Flag.RANGE
    unchanged = (other != Flag.GOOD) == (flags != Flag.GOOD)
    return np.where(undecided & ~unchanged, other, flags)


def _by_rules(values_ms: Floats, joined: Bools, settings: ArtefactSettings, labelled: bool) -> Ints:
    flags = np.zeros(len(values_ms), np.int8)
    enough = len(values_ms) >= LEAST_INTERVALS
    for name, (detector, flag) in DETECTORS.items():
        if name in settings.detect and (enough or name == "range"):
            flags[detector(values_ms, joined, settings)] = flag
    if "lipponen" in settings.detect and enough:
        return _combined(flags, lipponen_flags(values_ms, joined, settings, labelled))
    return flags


def _combined(first: Ints, second: Ints) -> Ints:
    """The first detector names the fault, unless the second knows how to repair it."""
    repairable = (second == Flag.MISSED) | (second == Flag.EXTRA)
    return np.where(repairable | (first == Flag.GOOD), second, first)

"""What became of the beats and intervals of a stretch."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.model.beats import Label, LabelSource
from hrvworkbench.model.edits import intervals_holding
from hrvworkbench.model.result import ResultBeats
from hrvworkbench.preprocessing.flags import UNMEASURED, Flag
from hrvworkbench.preprocessing.stretch import Stretch


@dataclass(frozen=True)
class Tally:
    measured: int  # Outside gaps and noise.
    removed: int
    replaced: int
    left_in: int  # Flagged, but used because correction is off.
    doubtful: int
    ectopic: int  # Beside a beat that is premature or labelled abnormal.


def tally(stretch: Stretch) -> Tally:
    cleaned, part = stretch.cleaned, stretch.intervals
    assert cleaned is not None
    beats, flags = cleaned.beats, stretch.flags
    # The whole recording's series also has the replaced interval that straddles an end.
    series = stretch.kept_intervals if stretch.breaks else cleaned.nn
    measured, flagged = ~np.isin(flags, UNMEASURED), flags != Flag.GOOD
    middles_s = (beats.times_s[:-1][part] + beats.times_s[1:][part]) / 2
    used = np.zeros(len(flags), bool)
    if len(series):
        index = np.searchsorted(series.times_s, middles_s).clip(max=len(series) - 1)
        used = (series.starts_s[index] <= middles_s) & (middles_s <= series.times_s[index])
    inserted = beats.labels == Label.INSERTED
    # A split or a merge mends one faulty interval, however many it leaves.
    mended = (inserted[1:] & ~inserted[:-1]) | intervals_holding(beats, cleaned.edited.deleted_s)
    left_in = flagged & used & (cleaned.settings.correction.method == "none")
    return Tally(
        measured=int(measured.sum()),
        removed=int(np.sum(measured & ~used)),
        replaced=int(np.sum(used & ~left_in & (flagged | mended[part]))),
        left_in=int(left_in.sum()),
        doubtful=int(np.sum(cleaned.in_doubt[part] & measured)),
        ectopic=int(np.isin(flags, (Flag.ECTOPIC, Flag.LABELLED)).sum()),
    )


_UNCLASSIFIED = len(Label)
_WORDS = np.array([*(kind.word for kind in Label), "unclassified"])


def listed_beats(stretch: Stretch) -> ResultBeats:
    """Without labels, a beat between two faulty intervals is abnormal but "unclassified"."""
    cleaned = stretch.cleaned
    if cleaned is None:
        return ResultBeats(np.empty(0), _WORDS[:0], np.empty(0))
    beats, flags = cleaned.beats, cleaned.flags
    labels = beats.labels.copy()
    if beats.label_source is LabelSource.NONE or not stretch.settings.artefacts.uses_ecg_labels:
        faulty = (flags >= Flag.ECTOPIC) & (flags != Flag.MISSED) & (flags != Flag.FIBRILLATION)
        labels[1:-1][faulty[:-1] & faulty[1:] & (labels[1:-1] == Label.NORMAL)] = _UNCLASSIFIED
    decided = cleaned.doubts.settled | ((flags != Flag.GOOD) & (flags < Flag.ECTOPIC))
    unfit = np.maximum(
        cleaned.doubts.unfit, cleaned.doubts.fibrillation * cleaned.doubts.fibrillating
    )
    doubts = np.where(decided | np.isin(flags, UNMEASURED), flags != Flag.GOOD, unfit)
    inside = stretch.beat_numbers
    # From the last beat before a break to the first after it is no interval.
    between = np.where(np.diff(inside) == 1, doubts[inside[:-1]], 1.0)
    return ResultBeats(beats.times_s[inside], _WORDS[labels[inside]], between)

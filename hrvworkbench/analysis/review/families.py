"""Beats grouped by shape, timing and what they are taken for, so that one key settles many."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hrvworkbench.analysis.review.suspects import Suspects, Timing
from hrvworkbench.ecg.morphology import NO_SHAPE, Morphology
from hrvworkbench.model.arrays import Floats, Ints, nearest_index
from hrvworkbench.model.beats import Beats, Label
from hrvworkbench.preprocessing.flags import Flag

FEWEST_IN_FAMILY = 3
_MIXED = -2
# How much a log ratio of timing counts beside a difference of shape, in a split.
_TIMING_WEIGHT = 3.0
_SPLIT_ROUNDS = 8


@dataclass(frozen=True, eq=False)
class Family:
    times_s: Floats  # Of its members, which keep their times when other beats come and go.
    label: Label
    flag: Flag  # Why its intervals are left out although its label is normal, or GOOD.
    shape: int | None  # None without an ECG, or where the members differ.
    timing: Timing | None
    doubtful: bool
    reviewed: bool

    def __len__(self) -> int:
        return len(self.times_s)

    def holds(self, time_s: float) -> bool:
        return bool(self.times_s.take(np.searchsorted(self.times_s, time_s), mode="clip") == time_s)

    @property
    def taken_as(self) -> str:
        return self.label.word if self.flag is Flag.GOOD else self.flag.words

    @property
    def traits(self) -> str:
        """What its members have in common, as "early, shape B"."""
        if self.timing is None:
            return "mixed"
        timing = self.timing.name.lower().replace("_", " ")
        if self.shape is None:
            return timing
        names = {0: "usual shape", NO_SHAPE: "odd shapes"}
        return f"{timing}, {names.get(self.shape) or f'shape {chr(65 + self.shape)}'}"


def find_families(
    beats: Beats, suspects: Suspects, morphology: Morphology | None, splits: Sequence[Floats]
) -> list[Family]:
    """The largest first. Each of `splits` holds the times of beats that the user has set apart."""
    shapes: Ints = np.zeros(len(beats), np.int8)
    if morphology is not None:
        shapes = morphology.shapes[nearest_index(morphology.times_s, beats.times_s)]
    apart = np.zeros(len(beats), np.int32)
    for number, times_s in enumerate(splits, 1):
        apart[nearest_index(beats.times_s, times_s)] = number
    timings, members = suspects.timings, np.flatnonzero(suspects.present)
    flags = np.where(suspects.flags == Flag.LONG_OR_SHORT, Flag.ECTOPIC, suspects.flags)
    standing = _numbered(apart, beats.labels, flags, suspects.doubtful & ~suspects.reviewed)[
        members
    ]
    alike = _numbered(standing, shapes[members], timings[members])
    # Strays would make dozens of families of one or two.
    stray = np.bincount(alike)[alike] < FEWEST_IN_FAMILY
    numbers = _numbered(standing, np.where(stray, _MIXED, alike))
    order = np.argsort(numbers, kind="stable")
    families = []
    for group in np.split(members[order], np.flatnonzero(np.diff(numbers[order])) + 1):
        if len(group):
            first, is_alike = group[0], np.ptp(shapes[group]) == np.ptp(timings[group]) == 0
            families.append(
                Family(
                    beats.times_s[group],
                    Label(beats.labels[first]),
                    Flag(suspects.flags[first]),
                    int(shapes[first]) if is_alike and morphology is not None else None,
                    Timing(timings[first]) if is_alike else None,
                    bool(suspects.doubtful[first] and not suspects.reviewed[first]),
                    bool(suspects.reviewed[group].all()),
                )
            )
    return sorted(families, key=len, reverse=True)


def _numbered(*traits: np.ndarray) -> Ints:
    """The same number from 0 up wherever all the traits are the same."""
    code = np.zeros(len(traits[0]), np.int64)
    for trait in (item.astype(np.int64) for item in traits):
        code = code * (np.ptp(trait) + 1) + trait - trait.min() if len(trait) else code
    return np.cumsum(np.bincount(code) > 0)[code] - 1


def split_off(
    times_s: Floats, beats: Beats, suspects: Suspects, morphology: Morphology | None
) -> Floats:
    """The smaller of the two parts into which at least two beats fall by shape and timing."""
    index = nearest_index(beats.times_s, times_s)
    traits = _TIMING_WEIGHT * np.column_stack([suspects.before[index], suspects.after[index] / 2])
    if morphology is not None:
        outlines = morphology.outlines[nearest_index(morphology.times_s, times_s)]
        size = float(np.median(np.linalg.norm(outlines, axis=1))) or 1.0
        traits = np.hstack([traits, outlines / size])
    traits -= traits.mean(axis=0)
    along = traits @ np.linalg.eigh(traits.T @ traits)[1][:, -1]
    side = along > 0
    for _ in range(_SPLIT_ROUNDS):
        if not 0 < side.sum() < len(side):
            return times_s[len(times_s) // 2 :]
        side = along > (along[side].mean() + along[~side].mean()) / 2
    return times_s[side if 2 * side.sum() <= len(side) else ~side]

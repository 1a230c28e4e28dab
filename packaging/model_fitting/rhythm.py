"""A run of beats whose truth is known."""

from dataclasses import dataclass, fields, replace
from enum import IntEnum
from typing import Self

import numpy as np

from hrvworkbench.model.arrays import Bools, Floats, Ints
from hrvworkbench.model.beats import Label

UNKNOWN = -1


class Setting(IntEnum):
    """The rhythm in which a beat falls."""

    SINUS = 0
    FIBRILLATION = 1
    OTHER = 2  # Flutter, block, pacing and the like: neither of the above.
    NOISE = 3


@dataclass(frozen=True, eq=False)
class Rhythm:
    """One element a beat, with the interval that ends there."""

    intervals_s: Floats
    labels: Ints  # A `Label`, or UNKNOWN.
    broken: Bools  # The interval holds a missed or blocked beat, or a beat is misplaced.
    setting: Ints

    @classmethod
    def sinus(cls, intervals_s: Floats) -> Self:
        blank = np.zeros(len(intervals_s), np.int8)
        return cls(intervals_s, blank, blank.astype(bool), blank.copy())

    def __len__(self) -> int:
        return len(self.intervals_s)

    def __getitem__(self, part: slice | Ints | Bools) -> Self:
        return type(self)(*(getattr(self, item.name)[part].copy() for item in fields(self)))

    def with_intervals(self, intervals_s: Floats) -> Self:
        return replace(self, intervals_s=intervals_s)

    @property
    def between_normals(self) -> Bools:
        normal = self.labels == Label.NORMAL
        return normal & np.r_[True, normal[:-1]]

    @property
    def nn(self) -> Bools:
        return self.between_normals & ~self.broken

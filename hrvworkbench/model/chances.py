"""What a fitted model believes of each beat."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from hrvworkbench.model.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Chances:
    """Probabilities, one a beat, for the beat and the interval that ends there."""

    abnormal: Floats  # The beat is ectopic, or no beat at all.
    unfit: Floats  # The interval is not NN, for whatever cause. NaN where it was not judged.
    broken: Floats  # It is not NN even if both beats are normal: a pause, or a wrong mark.
    fibrillation: Floats

    @classmethod
    def unjudged(cls, count: int) -> Self:
        abnormal, unfit, broken, fibrillation = np.zeros((4, count), np.float32)
        return cls(abnormal, unfit + np.nan, broken, fibrillation)

    @classmethod
    def chained(cls, parts: list[Self]) -> Self:
        parts = parts or [cls.unjudged(0)]
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    def put(self, where: Bools, others: Self) -> None:
        for item in fields(self):
            np.copyto(getattr(self, item.name), getattr(others, item.name), where=where)

    def __getitem__(self, part: slice | Ints | Bools) -> Self:
        return type(self)(*(getattr(self, item.name)[part] for item in fields(self)))


@dataclass(frozen=True, eq=False)
class TimingChances:
    """What the model for bare intervals made of these beats, and which intervals it was shown."""

    times_s: Floats
    measured: Bools
    chances: Chances

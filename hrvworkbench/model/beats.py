"""Beats on the recording's clock, with their labels."""

from dataclasses import dataclass, field, fields, replace
from enum import Enum, IntEnum
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from hrvworkbench.model.arrays import Bools, Floats, Ints
from hrvworkbench.model.spans import Span, Spans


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


# Intervals are rounded to 10 ns: finer than any recorder, coarser than the clock's float noise.
INTERVAL_DECIMALS = 5


class Label(IntEnum):
    NORMAL = 0
    VENTRICULAR = 1
    SUPRAVENTRICULAR = 2
    ARTEFACT = 3
    INSERTED = 4  # An estimated beat that splits a long interval: used, and counted as replaced.

    @property
    def word(self) -> str:
        return self.name.lower()


class LabelSource(Enum):
    NONE = "none"  # Bare intervals: every beat is taken as normal until cleaning says otherwise.
    FILE = "file"
    ECG = "ecg"


@dataclass(frozen=True, eq=False)
class EcgSigns:
    """What detection saw in an ECG beside the beats."""

    paced: Spans = field(default_factory=Spans)
    # Where the beats come from another lead than the main one.
    borrowed: Spans = field(default_factory=Spans)
    # Sharp peaks between the beats, which were not counted.
    spikes_s: Floats = field(default_factory=lambda: np.empty(0))
    # The sampling rate, if it is too low for exact beat times.
    coarse_rate_hz: float | None = None


@dataclass(frozen=True, eq=False)
class Beats:
    """Strictly increasing beat times in seconds, and a `Label` value for each."""

    times_s: Floats
    labels: Ints
    label_source: LabelSource = LabelSource.NONE
    noise: Spans = field(default_factory=Spans)
    chances: Chances | None = None  # Where the labels come from an ECG.
    signs: EcgSigns = field(default_factory=EcgSigns)

    @classmethod
    def unlabelled(cls, times_s: ArrayLike) -> "Beats":
        times = np.asarray(times_s, float)
        return cls(times, np.zeros(len(times), np.int8))

    def __len__(self) -> int:
        return len(self.times_s)

    def only(self, kept: Bools) -> "Beats":
        chances = None if self.chances is None else self.chances[kept]
        return replace(self, times_s=self.times_s[kept], labels=self.labels[kept], chances=chances)

    def within(self, span: Span) -> range:
        """The indices of the beats in a stretch, its ends included."""
        first = int(np.searchsorted(self.times_s, span.start_s))
        return range(first, int(np.searchsorted(self.times_s, span.end_s, "right")))

    @cached_property
    def intervals_ms(self) -> Floats:
        """Interval i runs from beat i to beat i + 1, whatever lies between them."""
        return np.round(1000 * np.diff(self.times_s), INTERVAL_DECIMALS)

    @cached_property
    def median_interval_ms(self) -> float:
        """0 where there is no interval."""
        return float(np.median(self.intervals_ms)) if len(self) > 1 else 0.0


def chain_intervals(intervals_ms: Floats, start_s: float = 0.0) -> tuple[Beats, Spans]:
    """Beats and gaps from positive intervals. NaN is a lost interval, taken to last the median."""
    lost = np.isnan(intervals_ms)
    if lost.any():
        intervals_ms = np.where(lost, np.nanmedian(intervals_ms), intervals_ms)
    times_s = start_s + np.r_[0, np.cumsum(intervals_ms)] / 1000
    return Beats.unlabelled(times_s), Spans(times_s[:-1][lost], times_s[1:][lost])

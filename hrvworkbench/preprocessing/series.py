"""The two forms of a clean series: one value a beat, and evenly sampled."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hrvworkbench.model.arrays import Bools, Floats, Ints, indices_from, true_runs
from hrvworkbench.model.spans import Span, Spans

_EDGE_TOLERANCE_S = 1e-6


@dataclass(frozen=True, eq=False)
class NNSeries:
    """The intervals that measures use, each still at its place on the clock."""

    starts_s: Floats
    times_s: Floats  # The end of each interval, where its value is plotted.
    values_ms: Floats
    corrected: Bools  # Replaced, split or merged.

    def __len__(self) -> int:
        return len(self.values_ms)

    def __getitem__(self, part: slice | Bools) -> "NNSeries":
        return NNSeries(
            self.starts_s[part], self.times_s[part], self.values_ms[part], self.corrected[part]
        )

    @cached_property
    def joined(self) -> Bools:
        """Whether interval i + 1 starts at the beat that ends interval i."""
        return self.starts_s[1:] == self.times_s[:-1]

    @cached_property
    def differences_ms(self) -> Floats:
        """Successive differences of true neighbours."""
        return np.diff(self.values_ms)[self.joined]

    @cached_property
    def runs(self) -> tuple[Ints, Ints]:
        """Start and exclusive stop index of each unbroken run of intervals."""
        breaks = np.flatnonzero(~self.joined) + 1
        return np.r_[0, breaks], np.r_[breaks, len(self)]

    @property
    def covered_s(self) -> float:
        return float(np.sum(self.times_s - self.starts_s))

    def within(self, span: Span) -> "NNSeries":
        """The intervals that lie wholly inside `span`."""
        first = np.searchsorted(self.starts_s, span.start_s - _EDGE_TOLERANCE_S)
        return self[first : np.searchsorted(self.times_s, span.end_s + _EDGE_TOLERANCE_S)]

    def ending_in(self, span: Span) -> "NNSeries":
        """Like `within`, but windows that tile the clock share out every interval."""
        return self[self.indices_ending_in(span)]

    def indices_ending_in(self, span: Span) -> slice:
        return slice(*self.times_s.searchsorted([end_s + _EDGE_TOLERANCE_S for end_s in span]))

    def with_values(self, values_ms: Floats) -> "NNSeries":
        return replace(self, values_ms=values_ms)

    def unbroken_starts(self, length: int) -> Ints:
        """Every index at which `length` true neighbours in a row begin."""
        starts, stops = self.runs
        return indices_from(starts, (stops - starts - length + 1).clip(0))

    def box_starts(self, length: int) -> Ints:
        """Where boxes of `length` intervals begin, laid end to end from the start of each run."""
        starts, stops = self.runs
        return indices_from(starts, (stops - starts) // length, length)


@dataclass(frozen=True, eq=False)
class EvenSeries:
    """Intervals on an even grid. In a long gap `valid` is False and the values only bridge it."""

    start_s: float
    rate_hz: float
    values_ms: Floats
    valid: Bools
    # Where intervals are missing but no long gap is, from the value before to the value after.
    holes: Spans = field(default_factory=Spans)

    def __len__(self) -> int:
        return len(self.values_ms)

    @property
    def times_s(self) -> Floats:
        return self.start_s + np.arange(len(self)) / self.rate_hz

    @property
    def duration_s(self) -> float:
        return len(self) / self.rate_hz

    @cached_property
    def runs(self) -> tuple[Ints, Ints]:
        """Start and exclusive stop index of each stretch without a long gap."""
        return true_runs(self.valid)

    def is_unbroken(self, starts: Ints, size: int) -> Bools:
        """Which windows of `size` samples hold no long gap."""
        lost = np.flatnonzero(~self.valid)
        return lost.searchsorted(starts + size) == lost.searchsorted(starts)

    def within(self, span: Span) -> "EvenSeries":
        first, stop = (max(int(np.ceil((t - self.start_s) * self.rate_hz)), 0) for t in span)
        start_s = self.start_s + first / self.rate_hz
        values_ms, valid = self.values_ms[first:stop], self.valid[first:stop]
        return EvenSeries(start_s, self.rate_hz, values_ms, valid, self.holes.within(span))

    def with_values(self, values_ms: Floats) -> "EvenSeries":
        return replace(self, values_ms=values_ms)

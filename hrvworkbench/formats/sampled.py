"""Signals whose samples are held in memory, with breaks where the recorder missed some."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.formats.binary import Fetch, shifted, with_gaps
from hrvworkbench.formats.limits import check_duration
from hrvworkbench.model.arrays import Floats, Ints, blocks
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Spans

_COUNTER_SIZES = (16, 256, 65536)


@dataclass(frozen=True, eq=False)
class Runs:
    """Unbroken runs of stored samples, and the sample number at which each belongs."""

    starts: Ints
    lengths: Ints

    @classmethod
    def unbroken(cls, length: int) -> "Runs":
        return cls(np.array([0]), np.array([length]))

    @property
    def length(self) -> int:
        return int(self.starts[-1] + self.lengths[-1])

    def gaps(self, rate_hz: float) -> Spans:
        return Spans((self.starts + self.lengths)[:-1] / rate_hz, self.starts[1:] / rate_hz)

    def spread(self, fetch: Fetch) -> Fetch:
        """From a reader of the stored samples to one that has NaN in the gaps."""
        if len(self.starts) == 1:
            return fetch
        offsets = (np.cumsum(self.lengths) - self.lengths).tolist()
        return with_gaps(self.starts, self.lengths, [shifted(fetch, first) for first in offsets])

    def signal(self, name: str, values: Floats, rate_hz: float, unit: str = "") -> Signal:
        if len(self.starts) == 1:
            stride, first = _stride(values)
            return Signal.from_samples(values[first::stride], rate_hz / stride, name, unit)
        fetch = self.spread(lambda start, stop: values[start:stop])
        return Signal(name, rate_hz, self.length, fetch, unit)


def runs_of(name: str, length: int, breaks: Ints, missing: Floats, rate_hz: float) -> Runs:
    """`missing[i]` samples were lost just before the stored sample `breaks[i]`."""
    check_duration((length + missing.sum()) / rate_hz, name)
    firsts = np.r_[0, breaks].astype(np.int64)
    return Runs(
        firsts + np.r_[0, np.cumsum(missing)].astype(np.int64), np.diff(firsts, append=length)
    )


def _stride(values: Floats) -> tuple[int, int]:
    """A slower channel of a table fills only every so many rows: how many, and from which."""
    filled = np.flatnonzero(~np.isnan(values[:20_000]))
    strides = np.diff(filled)
    if len(strides) > 10 and np.all(strides == strides[0]) and filled[0] < strides[0]:
        return int(strides[0]), int(filled[0])
    return 1, 0


@dataclass(frozen=True, eq=False)
class Sampling:
    """Where the rows of a table lie on an even grid."""

    rate_hz: float
    runs: Runs
    # Unless the rows are the grid's own samples: some rows, and the places of those on it.
    knots: tuple[Ints, Floats] | None = None
    note: str = ""
    unsure_samples: int = 0  # After each gap, how many may really belong before it.

    @property
    def duration_s(self) -> float:
        return self.runs.length / self.rate_hz

    @property
    def gaps(self) -> Spans:
        gaps = self.runs.gaps(self.rate_hz)
        return Spans(gaps.starts_s, gaps.ends_s + self.unsure_samples / self.rate_hz)

    def times_s(self, rows: Ints) -> Floats:
        if self.knots is not None:
            return np.interp(rows, *self.knots) / self.rate_hz
        firsts = np.cumsum(self.runs.lengths) - self.runs.lengths
        run = np.searchsorted(firsts, rows, "right") - 1
        return (rows - firsts[run] + self.runs.starts[run]) / self.rate_hz

    def signal(self, name: str, values: Floats, unit: str = "") -> Signal:
        if self.knots is None:
            return self.runs.signal(name, values, self.rate_hz, unit)
        rows, places = self.knots

        def fetch(start: int, stop: int) -> Floats:
            near = slice(
                max(np.searchsorted(places, start) - 1, 0), np.searchsorted(places, stop) + 1
            )
            wanted = np.interp(np.arange(start, stop), places[near], rows[near])
            first = int(wanted[0])
            held = values[first : int(wanted[-1]) + 2]
            return np.interp(wanted - first, np.arange(len(held)), held)

        parts = [shifted(fetch, int(start)) for start in self.runs.starts]
        whole = with_gaps(self.runs.starts, self.runs.lengths, parts)
        return Signal(name, self.rate_hz, self.runs.length, whole, unit)


def rows_a_count(values: Floats) -> int:
    """1 for a counter of samples, the size of a packet for one of packets, and else 0."""
    steps = np.diff(values)
    changes = np.flatnonzero(steps)
    if len(changes) < 10 or np.mean(steps[changes] == 1) <= 0.85:
        return 0
    size = int(np.median(np.diff(changes)))
    return size if np.mean(np.diff(changes) == size) > 0.85 else 0


def counted_runs(name: str, counter: Floats, rate_hz: float, rows_each: int = 1) -> Runs:
    """A jump in a counter, which may wrap round, is a loss of `rows_each` samples a count."""
    breaks, steps = [np.empty(0, int)], [np.empty(0)]
    highest, lowest = (float(pick.reduce(counter, initial=1)) for pick in (np.fmax, np.fmin))
    size = next((size for size in _COUNTER_SIZES if highest < size), highest + 1)
    for own, _, _ in blocks(len(counter), 1_000_000, 0):
        part = np.diff(counter[own.start : own.stop + 1])
        at = np.flatnonzero((part != 1) & (part != 0) & ~np.isnan(part))
        breaks.append(own.start + 1 + at)
        steps.append(part[at].astype(float))
    at, jumps = np.concatenate(breaks), np.concatenate(steps)
    if np.sum(jumps == lowest - highest) > np.sum(jumps < 0) / 2:  # It wraps at a size of its own.
        size = highest - lowest + 1
    jumps = np.where(jumps < 0, jumps + size, jumps)
    if np.sum(jumps >= 2) > len(counter) / 10:  # It does not count samples after all.
        return Runs.unbroken(len(counter))
    missing = (np.round(jumps[jumps >= 2]) - 1) * rows_each
    return runs_of(name, len(counter), at[jumps >= 2], missing, rate_hz)

"""Stretches of the recording's clock."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hrvworkbench.model.arrays import Bools, Floats, true_runs


class Span(NamedTuple):
    start_s: float
    end_s: float

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s


class Spans:
    """An immutable, sorted set of stretches that do not overlap.

    Stretches that only touch stay apart, since a lone beat may stand between two gaps.
    """

    def __init__(self, starts_s: ArrayLike = (), ends_s: ArrayLike = ()) -> None:
        starts, ends = np.asarray(starts_s, float), np.asarray(ends_s, float)
        starts, ends = starts[ends > starts], ends[ends > starts]
        order = np.argsort(starts, kind="stable")
        starts, reach = starts[order], np.maximum.accumulate(ends[order])
        opens = np.ones(len(starts), bool)
        opens[1:] = starts[1:] >= reach[:-1]
        self.starts_s: Floats = starts[opens]
        self.ends_s: Floats = np.append(reach[:-1][opens[1:]], reach[-1:])

    @classmethod
    def of(cls, spans: Iterable[tuple[float, float]]) -> "Spans":
        return cls(*np.array(list(spans), float).reshape(-1, 2).T)

    @classmethod
    def around(cls, times_s: Floats, marked: Bools) -> "Spans":
        """Each run of marked times, out to halfway to the times on either side."""
        edges_s = np.r_[times_s[:1], (times_s[1:] + times_s[:-1]) / 2, times_s[-1:]]
        starts, stops = true_runs(marked)
        return cls(edges_s[starts], edges_s[stops])

    def __len__(self) -> int:
        return len(self.starts_s)

    def __iter__(self) -> Iterator[Span]:
        return map(Span, self.starts_s.tolist(), self.ends_s.tolist())

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Spans)
            and np.array_equal(self.starts_s, other.starts_s)
            and np.array_equal(self.ends_s, other.ends_s)
        )

    def __hash__(self) -> int:
        return hash((self.starts_s.tobytes(), self.ends_s.tobytes()))

    def __repr__(self) -> str:
        return f"Spans({self.starts_s.tolist()}, {self.ends_s.tolist()})"

    def __or__(self, other: "Spans") -> "Spans":
        return Spans(np.r_[self.starts_s, other.starts_s], np.r_[self.ends_s, other.ends_s])

    def __and__(self, other: "Spans") -> "Spans":
        return self - (self - other)

    def __sub__(self, other: "Spans") -> "Spans":
        edges = np.unique(np.r_[self.starts_s, self.ends_s, other.starts_s, other.ends_s])
        starts, ends = edges[:-1], edges[1:]
        kept = self.overlaps(starts, ends) & ~other.overlaps(starts, ends)
        return Spans(starts[kept], ends[kept])

    @property
    def total_s(self) -> float:
        return float(np.sum(self.ends_s - self.starts_s))

    def widened(self, by_s: float) -> "Spans":
        return Spans(self.starts_s - by_s, self.ends_s + by_s)

    def overlaps(self, starts_s: Floats, ends_s: Floats) -> Bools:
        """Which of the given stretches share more than an end point with this set."""
        if not len(self):
            return np.zeros(len(starts_s), bool)
        first_ending_later = np.searchsorted(self.ends_s, starts_s, "right")
        return first_ending_later < np.searchsorted(self.starts_s, ends_s, "left")

    def contains(self, times_s: Floats) -> Bools:
        """Which times lie strictly inside a stretch."""
        return self.overlaps(times_s, times_s)

    def within(self, span: Span) -> "Spans":
        """The parts that lie inside `span`."""
        first = np.searchsorted(self.ends_s, span.start_s, "right")
        stop = np.searchsorted(self.starts_s, span.end_s, "left")
        return Spans(self.starts_s[first:stop].clip(*span), self.ends_s[first:stop].clip(*span))

"""Count, exactly, how many templates lie within a tolerance of each template.

Templates are sorted by their first value, so that the candidates of each are one run. Candidates
are taken in blocks. For each coordinate, a block's members within tolerance of a value are a run
of their ranks, and so the XOR of two prefix bitsets. ANDing coordinates and counting bits then
compares 64 pairs an instruction. Where the values take few levels, a table of running sums over
all possible templates is quicker still.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from hrvworkbench.model.arrays import Floats, Ints
from hrvworkbench.model.progress import Progress, no_progress

_BLOCK = 1024
_ROWS_AT_ONCE = 2048  # Keeps the bitsets in the processor's cache.
_MOST_CELLS_A_TEMPLATE = 16
_WORDS = _BLOCK // 64
_MEMBERS = np.arange(_BLOCK)
_WORD_OF, _BIT_OF = _MEMBERS // 64, np.uint64(1) << (_MEMBERS % 64).astype(np.uint64)
_ROW_STARTS, _ONES = _WORDS * _MEMBERS, np.ones(_WORDS, np.float32)


class Templates:
    """The templates values[start : start + length], which match by Chebyshev's distance.

    Each count is given for the templates without their last value, and for the whole ones.
    A template matches itself.
    """

    def __init__(self, values: Floats, starts: Ints, length: int, tolerance: float) -> None:
        levels, codes = np.unique(values, return_inverse=True)
        self._reach = np.stack(
            [
                np.searchsorted(levels, levels - tolerance, "left"),
                np.searchsorted(levels, levels + tolerance, "right"),
            ]
        )
        # Codes of 16 bits or fewer are sorted by radix, several times faster.
        codes = codes.astype(np.min_scalar_type(len(levels)))
        templates = codes.take(starts + np.arange(length)[:, None])
        self._order = np.lexsort(templates[::-1])
        self._sorted = templates.take(self._order, axis=1)
        # A coarse recorder repeats templates many times over, and each is looked up only once.
        self._is_new = np.r_[True, (self._sorted[:, 1:] != self._sorted[:, :-1]).any(axis=0)]
        self._queries = self._sorted.compress(self._is_new, axis=1).astype(np.intp)
        self._runs = np.searchsorted(self._sorted[0], self._reach).take(self._queries[0], axis=1)

    def matches_of_each(self, progress: Progress = no_progress) -> tuple[Ints, Ints]:
        counts, length = np.zeros((2, self._queries.shape[1]), np.int64), len(self._queries)
        if (self._reach.shape[1] + 1) ** length <= _MOST_CELLS_A_TEMPLATE * len(self._order):
            counts[:] = self._by_table(max(length - 1, 1)), self._by_table(length)
        else:
            for _, rows, found in self._by_block(self._runs[0], progress):
                counts[:, rows] += found
        query_of = np.empty(len(self._order), np.intp)
        query_of[self._order] = np.cumsum(self._is_new) - 1
        return counts[0].take(query_of), counts[1].take(query_of)

    def matches_in_all(self, progress: Progress = no_progress) -> Ints:
        """Matching is mutual, so a template before a block counts twice and one after it not."""
        places, totals = np.flatnonzero(np.r_[self._is_new, True]), np.zeros(2, np.int64)
        for begin, rows, found in self._by_block(places[:-1], progress):
            own = places[rows.start : rows.stop + 1]
            so_far = np.minimum(own, begin) + np.minimum(own, begin + _BLOCK)
            totals += found @ (so_far[1:] - so_far[:-1])
        return totals

    def _by_table(self, length: int) -> Ints:
        """Each query's matches in its first `length` values, from the corners of its box."""
        shape = (self._reach.shape[1] + 1,) * length
        cells = np.ravel_multi_index(tuple(self._sorted[:length] + 1), shape)
        below = np.bincount(cells, minlength=shape[0] ** length).reshape(shape)
        for axis in range(length):
            below.cumsum(axis, out=below)
        edges = self._reach.take(self._queries[:length], axis=1)
        counts = np.zeros(edges.shape[2], np.int64)
        for corner in product((0, 1), repeat=length):
            counts += (-1) ** corner.count(0) * below[tuple(edges[corner, range(length)])]
        return counts

    def _by_block(self, from_place: Ints, progress: Progress) -> Iterator[tuple[int, slice, Ints]]:
        """Where a block begins, some queries, and their matches in it.

        A query skips the blocks that end before its `from_place` among the sorted templates.
        """
        first, stop = self._runs
        for begin in range(0, len(self._order), _BLOCK):
            progress(begin / len(self._order))
            block = _Block(self._sorted[1:, begin : begin + _BLOCK], self._reach)
            top, bottom = stop.searchsorted(begin, "right"), from_place.searchsorted(begin + _BLOCK)
            for row in range(top, bottom, _ROWS_AT_ONCE):
                rows = slice(row, min(row + _ROWS_AT_ONCE, bottom))
                runs = first[rows] - begin, stop[rows] - begin
                yield begin, rows, np.array(block.count(*runs, self._queries[1:, rows]))


def _prefixes(order: Ints) -> Ints:
    """Row k is the bitset of the first k members in this order."""
    bits = np.zeros((len(order) + 1, _WORDS), np.uint64)
    bits[1:].put(_ROW_STARTS[: len(order)] + _WORD_OF.take(order), _BIT_OF.take(order))
    return np.bitwise_or.accumulate(bits, axis=0, out=bits)


_PREFIXES_IN_ORDER = _prefixes(_MEMBERS)


class _Block:
    """Candidates in order of their first value, given by their later ones."""

    def __init__(self, members: Ints, reach: Ints) -> None:
        self._reach = reach
        self._in_order = _PREFIXES_IN_ORDER[: members.shape[1] + 1]
        self._tables = [self._table(codes) for codes in members]

    def _table(self, codes: Ints) -> tuple[int, Ints, Ints]:
        """The lowest code, members below each code from it up, and the prefix bitsets."""
        order = np.argsort(codes, kind="stable")
        lowest = int(codes[order[0]])
        return lowest, np.bincount(codes - lowest + 1).cumsum(), _prefixes(order)

    def _near(self, table: tuple[int, Ints, Ints], codes: Ints) -> Ints:
        lowest, below, prefixes = table
        first, stop = below.take(self._reach.take(codes, axis=1) - lowest, mode="clip")
        return _between(prefixes, first, stop)

    def count(self, first: Ints, stop: Ints, later: Ints) -> tuple[Ints, Ints]:
        """Each query's first value matches the members from `first` to `stop`."""
        bits = _between(self._in_order, first, stop)
        if not len(later):
            return _bit_counts(bits), _bit_counts(bits)
        for table, codes in zip(self._tables[:-1], later, strict=False):
            bits &= self._near(table, codes)
        shorter = _bit_counts(bits)
        bits &= self._near(self._tables[-1], later[-1])
        return shorter, _bit_counts(bits)


def _between(prefixes: Ints, first: Ints, stop: Ints) -> Ints:
    bits = prefixes.take(stop, axis=0, mode="clip")
    bits ^= prefixes.take(first, axis=0, mode="clip")
    return bits


def _bit_counts(bits: Ints) -> Ints:
    # A product sums short rows several times faster than sum(axis=1) does.
    with np.errstate(invalid="ignore"):  # OpenBLAS can raise it from unused lanes.
        return (np.bitwise_count(bits).astype(np.float32) @ _ONES).astype(np.int64)

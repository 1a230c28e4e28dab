"""Array type names, and index helpers that several layers need."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def true_runs(mask: Bools) -> tuple[Ints, Ints]:
    """Start and exclusive stop index of each run of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def indices_from(firsts: Ints, counts: Ints, step: int = 1) -> Ints:
    """So many indices from each first one on, all in one array."""
    earlier = np.cumsum(counts) - counts
    return np.repeat(firsts - step * earlier, counts) + np.arange(0, step * counts.sum(), step)


def blocks(length: int, size: int, margin: int) -> Iterator[tuple[slice, slice, slice]]:
    """Each block, the block with its margins, and where the first lies within the second."""
    for start in range(0, length, size):
        stop, first = min(start + size, length), max(start - margin, 0)
        yield slice(start, stop), slice(first, stop + margin), slice(start - first, stop - first)


def reuse_freed_memory() -> None:
    """Spare a loop over large temporary arrays the cost of fresh pages from the system.

    glibc keeps freed memory up to twice the size of the largest block that it has freed. This one
    is never touched, so it costs nothing, and saves a fifth of the time for a day of ECG.
    """
    np.empty(30_000_000, np.uint8)


def between_samples(values: Floats, positions: Floats) -> Floats:
    """At fractional indices, as `np.interp` would give but without its search."""
    before = np.floor(positions).astype(int)
    earlier, later = values.take([before, before + 1], mode="clip")
    return earlier + (positions - before) * (later - earlier)


def nearest_index(ascending: Floats, targets: Floats) -> Ints:
    """For each target, the index of the closest value of a sorted, non-empty array."""
    right = np.minimum(np.searchsorted(ascending, targets), len(ascending) - 1)
    left = np.maximum(right - 1, 0)
    return np.where(targets - ascending[left] <= ascending[right] - targets, left, right)


def mirrored_median(
    values: Floats, size: int, mode: Literal["mirror", "reflect"] = "reflect"
) -> Floats:
    """SciPy's filter, which in 1.17 reads past the ends of a series shorter than its window."""
    from scipy.ndimage import median_filter  # The window's first paint must not wait for it.

    if not 0 < len(values) < size:
        return median_filter(values, size, mode=mode)
    padded = np.pad(values, size, "reflect" if mode == "mirror" else "symmetric")
    return median_filter(padded, size)[size:-size]

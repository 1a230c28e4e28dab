"""Helpers for signals that are read from a binary file a range at a time."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from hrvworkbench.formats.source import Source
from hrvworkbench.model.arrays import Floats, Ints

Fetch = Callable[[int, int], Floats]
_PIECE_BYTES = 2**22


def int24(data: Ints) -> Ints:
    """Little-endian signed 24-bit values from their bytes."""
    low, middle, high = data.reshape(-1, 3).astype(np.int32).T
    return (low << 8 | middle << 16 | high << 24) >> 8


def in_pieces(fetch: Fetch, bytes_per_sample: int) -> Fetch:
    """Split long reads, so that one channel never brings all the others into memory with it."""
    step = max(_PIECE_BYTES // max(bytes_per_sample, 1), 1)

    def fetch_in_pieces(start: int, stop: int) -> Floats:
        if stop - start <= step:
            return fetch(start, stop)
        samples = np.empty(stop - start)
        for first in range(start, stop, step):
            last = min(first + step, stop)
            samples[first - start : last - start] = fetch(first, last)
        return samples

    return fetch_in_pieces


def with_gaps(starts: Ints, lengths: Ints, parts: Sequence[Fetch]) -> Fetch:
    """One signal from parts that begin at ascending sample numbers, with NaN between them."""
    stops = np.maximum.accumulate(starts + lengths)

    def fetch(start: int, stop: int) -> Floats:
        samples = np.full(stop - start, np.nan)
        for index in range(np.searchsorted(stops, start, "right"), np.searchsorted(starts, stop)):
            origin = int(starts[index])
            first, last = max(start, origin), min(stop, origin + int(lengths[index]))
            if last > first:
                samples[first - start : last - start] = parts[index](first - origin, last - origin)
        return samples

    return fetch


def shifted(fetch: Fetch, offset: int) -> Fetch:
    return lambda start, stop: fetch(start + offset, stop + offset)


def interleaved(
    source: Source, offset: int, kind: str, count: int, size_bytes: int | None = None
) -> tuple[list[Fetch], int]:
    """A reader for each of `count` channels that take turns, and their length.

    `kind` is a numpy type such as "<i2", or "<i3" for 24 bits.
    """
    width = 3 if kind == "<i3" else np.dtype(kind).itemsize
    held = max(source.size - offset, 0)
    length = min(held, held if size_bytes is None else size_bytes) // (width * count)

    def fetch(channel: int, start: int, stop: int) -> Floats:
        data = source.read_range(offset + start * width * count, (stop - start) * width * count)
        values = int24(np.frombuffer(data, np.uint8)) if width == 3 else np.frombuffer(data, kind)
        with np.errstate(invalid="ignore"):
            values = values[channel::count].astype(float)
        return np.where(abs(values) < 1e30, values, np.nan)

    return [in_pieces(partial(fetch, channel), width * count) for channel in range(count)], length


def scaled(fetch: Fetch, gain: float, zero: float = 0.0) -> Fetch:
    return lambda start, stop: (fetch(start, stop) - zero) * gain

"""WFDB signal files, after signal(5), read a range at a time.

The wfdb package parses the header again for every range and imports pandas, which is too slow for
panning through a record.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from hrvworkbench.formats.binary import in_pieces, int24
from hrvworkbench.formats.limits import check_duration, check_size
from hrvworkbench.formats.physionet.flac import FLAC_FORMATS, open_flac
from hrvworkbench.formats.physionet.header import Header, SignalLine
from hrvworkbench.formats.source import Source, beside
from hrvworkbench.model.arrays import Floats, Ints
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code, Notice, cut_short
from hrvworkbench.model.signals import Signal

_DIFFERENCES = 8


@dataclass(frozen=True)
class _Packing:
    """`samples` values of `bits` bits fill `size` bytes."""

    samples: int
    size: int
    bits: int
    unpack: Callable[[bytes], Ints]


def _signed(values: Ints, bits: int) -> Ints:
    half = 1 << (bits - 1)
    return (values ^ half) - half


def _unpack_212(data: bytes) -> Ints:
    first, shared, last = np.frombuffer(data, np.uint8).reshape(-1, 3).astype(np.int16).T
    return _signed(np.stack([first | (shared & 15) << 8, last | (shared >> 4) << 8], 1).ravel(), 12)


def _unpack_310(data: bytes) -> Ints:
    first, second = np.frombuffer(data, "<u2").reshape(-1, 2).astype(np.int32).T
    triples = np.stack([first >> 1, second >> 1, first >> 11 | (second >> 11) << 5], 1)
    return _signed(triples.ravel() & 1023, 10)


def _unpack_311(data: bytes) -> Ints:
    return _signed(
        (np.frombuffer(data, "<i4")[:, None] >> np.array([0, 10, 20])).ravel() & 1023, 10
    )


_PACKINGS = {
    8: _Packing(1, 1, 8, lambda data: np.frombuffer(data, np.int8)),
    16: _Packing(1, 2, 16, lambda data: np.frombuffer(data, "<i2")),
    24: _Packing(1, 3, 24, lambda data: int24(np.frombuffer(data, np.uint8))),
    32: _Packing(1, 4, 32, lambda data: np.frombuffer(data, "<i4")),
    61: _Packing(1, 2, 16, lambda data: np.frombuffer(data, ">i2")),
    80: _Packing(1, 1, 8, lambda data: np.frombuffer(data, np.uint8).astype(np.int16) - 128),
    160: _Packing(1, 2, 16, lambda data: np.frombuffer(data, "<u2").astype(np.int32) - 32768),
    212: _Packing(2, 3, 12, _unpack_212),
    310: _Packing(3, 4, 10, _unpack_310),
    311: _Packing(3, 4, 10, _unpack_311),
}


@dataclass(frozen=True)
class StoredSignals:
    signals: list[Signal]
    files: list[Path]
    notices: list[Notice]


def open_signals(header: Header) -> StoredSignals:
    """The signals whose files are present, and a warning for each file that is absent or short."""
    stored = StoredSignals([], [], [])
    for file in dict.fromkeys(line.file for line in header.signals if line.format):
        path = beside(header.path, file)
        if path is None:
            stored.notices.append(
                Code.FILE_DAMAGED.notice(
                    f"The signal file {file} is not beside {header.path.name}."
                )
            )
            continue
        lines = [line for line in header.signals if line.file == file]
        opener = open_flac if lines[0].format in FLAC_FORMATS else _open_file
        signals = opener(header, Source(path), lines)
        if (
            signals[0].length
            < header.frames * lines[0].per_frame - lines[0].skew * lines[0].per_frame - 2
        ):
            stored.notices.append(cut_short(file))
        stored.signals.extend(signals)
        stored.files.append(path)
    return stored


def _open_file(header: Header, source: Source, lines: list[SignalLine]) -> list[Signal]:
    packing = _PACKINGS.get(lines[0].format)
    if packing is None:
        raise InputError(f"{header.path.name} names an unknown WFDB format, {lines[0].format}.")
    width = sum(line.per_frame for line in lines)
    data_bytes = max(source.size - lines[0].offset, 0)
    frames = data_bytes * packing.samples // packing.size // width
    wanted_frames = min(header.frames or frames, frames)
    check_duration(wanted_frames / header.rate_hz, source.name)

    def read_frames(first: int, stop: int) -> Ints:
        group, skip = divmod(first * width, packing.samples)
        size = -(-(skip + (stop - first) * width) // packing.samples) * packing.size
        offset = group * packing.size
        # The last group of a file may lack the bytes of the samples that it does not hold.
        data = source.read_range(lines[0].offset + offset, min(size, data_bytes - offset))
        values = packing.unpack(data.ljust(size, b"\0"))
        return values[skip : skip + (stop - first) * width].reshape(-1, width)

    def fetch(line: SignalLine, column: int, start: int, stop: int) -> Floats:
        first, skip = divmod(start, line.per_frame)
        rows = read_frames(first + line.skew, -(-stop // line.per_frame) + line.skew)
        digital = rows[:, column : column + line.per_frame].ravel()[skip : skip + stop - start]
        physical = (digital - float(line.baseline)) / line.gain
        physical[digital == -(1 << (packing.bits - 1))] = np.nan
        return physical

    signals, column = [], 0
    for line in lines:
        rate_hz = header.rate_hz * line.per_frame
        length = max(min(wanted_frames, frames - line.skew), 0) * line.per_frame
        if line.format == _DIFFERENCES:
            check_size(source.size, source.name)
            steps = read_frames(0, wanted_frames)[:, column : column + line.per_frame].ravel()
            values = (np.cumsum(steps) + line.first_value - line.baseline) / line.gain
            signals.append(Signal.from_samples(values, rate_hz, line.name, line.unit))
        else:
            reader = in_pieces(partial(fetch, line, column), width * 4 // line.per_frame)
            signals.append(Signal(line.name, rate_hz, length, reader, line.unit))
        column += line.per_frame
    return signals

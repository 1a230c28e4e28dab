"""Biopac AcqKnowledge files. bioread parses the headers; samples are read here, on demand."""

import io
import logging
import math
import zlib
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache, partial
from typing import Any, BinaryIO

import numpy as np

from hrvworkbench.formats.binary import Fetch, in_pieces
from hrvworkbench.formats.channels import signal_recording
from hrvworkbench.formats.limits import MAX_CHANNELS, MAX_UNPACKED_BYTES, check_rate, check_size
from hrvworkbench.formats.moments import COMPUTER_ZONE, from_unix
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.numbers import finite_or_nan
from hrvworkbench.model.arrays import Floats, Ints
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code, cut_short
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Marker, Recording
from hrvworkbench.model.signals import Signal

_REVISIONS = range(30, 200)
_MOST_READS = 1_000_000
_LONGEST_CYCLE = 2**20
_SEGMENT_START = "apnd"


@dataclass(frozen=True, eq=False)
class _Interleaving:
    """Channels take turns in a cycle, in which slower ones appear less often."""

    offset: int
    owners: Ints  # The channel to which each byte of a cycle belongs.
    cycles: int  # Those in which no channel has ended yet.
    last_owners: Ints  # The same, for the bytes after those cycles.


class _GuardedStream(io.IOBase):
    """Stops bioread from following a false count round in circles, or a false length."""

    def __init__(self, stream: BinaryIO, size: int) -> None:
        self._stream, self._size = stream, size
        self._reads_left = min(size // 8, _MOST_READS)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._stream.seek(offset, whence)

    def read(self, count: int = -1) -> bytes:
        self._reads_left -= 1
        if self._reads_left < 0 or not 0 <= count <= self._size:
            raise ValueError("The headers describe more than the file can hold.")
        return self._stream.read(count)


def is_acq(source: Source) -> bool:
    head = source.head
    return len(head) > 32 and any(
        int.from_bytes(head[2:6], order) in _REVISIONS
        and 100 < int.from_bytes(head[6:10], order) < 2**20
        and 0 < int.from_bytes(head[10:12], order) <= MAX_CHANNELS
        for order in ("little", "big")
    )


def read_acq(source: Source, options: ReadOptions) -> Recording:
    reader = _read_headers(source)
    file = reader.datafile
    check_rate(file.samples_per_second, source.name)
    if file.is_compressed:
        parts, is_whole = _compressed(source, file), True
    else:
        parts, is_whole = _interleaved(source, file, reader.data_start_offset)
    signals = [
        Signal(channel.name, channel.samples_per_second, length, fetch, channel.units)
        for channel, (length, fetch) in zip(file.channels, parts, strict=True)
    ]
    recording = signal_recording(source.name, "Biopac AcqKnowledge", signals, options)
    end_s = recording.span.end_s
    marks = [(m.sample_index / file.samples_per_second, m) for m in file.event_markers or ()]
    marks = [(time_s, mark) for time_s, mark in marks if 0 <= time_s <= end_s]
    start = _start(marks)
    notices = list(recording.notices)
    if not is_whole:
        notices.append(cut_short(source.name))
    if any(time_s > 0 and mark.type_code == _SEGMENT_START for time_s, mark in marks):
        notices.append(
            Code.CLOCK_RESTARTS.notice(
                "Recording was stopped and resumed; the markers show where segments join."
            )
        )
    return replace(
        recording,
        start=start,
        markers=tuple(dict.fromkeys(Marker(t, mark.text or mark.type) for t, mark in marks)),
        understood=f"{recording.understood}; {COMPUTER_ZONE}" if start else recording.understood,
        notices=tuple(notices),
    )


def _read_headers(source: Source) -> Any:
    try:
        from bioread.reader import Reader
    except ImportError as error:
        raise InputError(
            f"{source.name} is a Biopac file; to open it, install hrvworkbench[biopac]."
        ) from error
    logging.getLogger("bioread").disabled = True  # It prints its doubts to the terminal.
    try:
        with source.open() as stream:
            reader = Reader.read_headers(_GuardedStream(stream, source.size))
        if not all(
            c.frequency_divider > 0 and c.point_count >= 0 for c in reader.datafile.channels
        ):
            raise ValueError("A channel has an impossible size.")
    except Exception as error:  # bioread raises many kinds, or returns without a file.
        raise InputError(f"{source.name} is a Biopac file with a damaged header.") from error
    return reader


def _start(marks: list[tuple[float, Any]]) -> datetime | None:
    for time_s, mark in marks:
        if time_s == 0 and mark.type_code == _SEGMENT_START and mark.date_created_utc:
            return from_unix(mark.date_created_utc.timestamp())
    return None


def _physical(channel: Any, data: bytes) -> Floats:
    with np.errstate(all="ignore"):
        values = np.frombuffer(data, channel.dtype).astype(float)
        return finite_or_nan(values * channel.raw_scale_factor + channel.raw_offset)


def _compressed(source: Source, file: Any) -> list[tuple[int, Fetch]]:
    """Each channel is one zlib stream, which is unpacked whole when it is first needed."""
    damaged = InputError(f"{source.name} is a compressed Biopac file that is cut short or damaged.")
    places = [
        (header.compressed_data_offset, header.compressed_data_len)
        for header in file.channel_compression_headers or ()
    ]
    if len(places) != len(file.channels) or not all(
        0 <= offset <= offset + size <= source.size for offset, size in places
    ):
        raise damaged

    @cache
    def unpacked(index: int) -> bytes:
        size = file.channels[index].data_length
        check_size(size, source.name)
        try:
            data = zlib.decompressobj().decompress(source.read_range(*places[index]), size)
        except zlib.error as error:
            raise damaged from error
        if len(data) < size:
            raise damaged
        return data

    def fetch(index: int, start: int, stop: int) -> Floats:
        size = file.channels[index].sample_size
        return _physical(file.channels[index], unpacked(index)[start * size : stop * size])

    return [(c.point_count, partial(fetch, index)) for index, c in enumerate(file.channels)]


def _interleaved(source: Source, file: Any, offset: int) -> tuple[list[tuple[int, Fetch]], bool]:
    channels = file.channels
    dividers = np.array([channel.frequency_divider for channel in channels])
    ticks = math.lcm(*dividers.tolist())
    if ticks * len(channels) > _LONGEST_CYCLE:
        raise InputError(f"{source.name} is a Biopac file with a damaged header.")
    turns = np.nonzero(np.arange(ticks)[:, None] % dividers == 0)[1]
    owners = np.repeat(turns, np.array([channel.sample_size for channel in channels])[turns])
    cycle_bytes = np.bincount(owners)
    stated_bytes = np.array([channel.data_length for channel in channels])
    is_whole = bool(offset + stated_bytes.sum() <= source.size)
    cycles = int(min((stated_bytes // cycle_bytes).min(), (source.size - offset) // len(owners)))
    left_bytes = (stated_bytes - cycles * cycle_bytes) * is_whole
    repeats = int(np.max(-(-left_bytes // cycle_bytes)))
    check_size(8 * repeats * len(owners), source.name, MAX_UNPACKED_BYTES)
    last_owners = np.tile(owners, repeats)
    for index, count in enumerate(left_bytes):
        last_owners[np.flatnonzero(last_owners == index)[count:]] = -1
    layout = _Interleaving(offset, owners, cycles, last_owners[last_owners >= 0])
    parts = []
    for index, channel in enumerate(channels):
        length = int(cycles * cycle_bytes[index] + left_bytes[index]) // channel.sample_size
        fetch = partial(_fetch, source, layout, channel, index, np.flatnonzero(owners == index))
        parts.append((length, in_pieces(fetch, 8 * len(owners) // int(cycle_bytes[index]))))
    return parts, is_whole


def _fetch(
    source: Source,
    layout: _Interleaving,
    channel: Any,
    index: int,
    own: Ints,
    start: int,
    stop: int,
) -> Floats:
    size, cycle = channel.sample_size, len(layout.owners)
    first = min(start * size // len(own), layout.cycles)
    last = min(-(-stop * size // len(own)), layout.cycles)
    whole = source.read_range(layout.offset + first * cycle, (last - first) * cycle)
    data = np.frombuffer(whole, np.uint8).reshape(-1, cycle)[:, own].tobytes()
    if stop * size > layout.cycles * len(own):
        tail = source.read_range(layout.offset + layout.cycles * cycle, len(layout.last_owners))
        data += np.frombuffer(tail, np.uint8)[layout.last_owners == index].tobytes()
    skip = start * size - first * len(own)
    return _physical(channel, data[skip : skip + (stop - start) * size])

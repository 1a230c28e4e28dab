"""EDF, EDF+ and BDF, read a range of one channel at a time.

edfio would read EDF+D as if it were continuous, and keeps the file mapped into memory, which
crashes the program when a memory card is pulled out.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hrvworkbench.formats.binary import in_pieces, int24
from hrvworkbench.formats.channels import is_ecg_name, signal_recording
from hrvworkbench.formats.devices.edf_header import EdfChannel, EdfHeader, read_edf_header
from hrvworkbench.formats.intervals import chain, find_dropouts
from hrvworkbench.formats.limits import check_rate
from hrvworkbench.formats.moments import later
from hrvworkbench.formats.sampled import Runs, runs_of
from hrvworkbench.formats.source import Source
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import cut_short
from hrvworkbench.model.provenance import Reading, ReadOptions
from hrvworkbench.model.recording import Marker, Recording
from hrvworkbench.model.signals import Signal

# A time-stamped annotation list: onset, optional duration, then texts that each end in byte 20.
_ANNOTATIONS = re.compile(
    rb"([-+]\d{1,10}(?:\.\d*)?)(?:\x15(\d{1,10}(?:\.\d*)?)?[\d.]*)?\x14([^\0]*)"
)
_WORTH_SKIPPING_BYTES = 8192
_RECORDS_AT_ONCE = 500


def read_edf(source: Source, options: ReadOptions) -> Recording:
    header = read_edf_header(source)
    channels = [c for c in header.channels if c.samples and not c.holds_annotations]
    if not channels or not header.record_s:
        raise InputError(f"{source.name} holds annotations only, and no signals.")
    if not header.records:
        raise InputError(f"{source.name} is cut short before its first samples.")
    onsets_s, markers = _annotations(source, header)
    origin_s = float(np.nan_to_num(onsets_s[0]))
    jumps_s: Floats = np.zeros(header.records - 1)
    if header.format.endswith("+D"):
        jumps_s = _jumps_s(source.name, onsets_s, header.record_s)
    runs = [_runs(source.name, header, channel, jumps_s) for channel in channels]
    signals = [_signal(source, header, *pair) for pair in zip(channels, runs, strict=True)]
    recording = _stored_intervals(source.name, signals, options)
    if recording is None:
        recording = signal_recording(source.name, "", signals, options)
        rates_hz = [signal.rate_hz for signal in signals]
        index = rates_hz.index(recording.leads[0].rate_hz)
        recording = replace(recording, gaps=runs[index].gaps(rates_hz[index]))
    notices = recording.notices
    if header.records < header.stated_records:
        notices += (cut_short(source.name),)
    return replace(
        recording,
        format=header.format,
        start=later(header.start, origin_s),
        markers=tuple(replace(marker, time_s=marker.time_s - origin_s) for marker in markers),
        notices=notices,
    )


def _read_records(
    source: Source, header: EdfHeader, channel: EdfChannel, first: int, stop: int
) -> np.ndarray:
    """The channel's bytes, a row for each record."""
    size = channel.samples * header.sample_bytes
    offset = header.data_offset + first * header.record_bytes
    if header.record_bytes - size > _WORTH_SKIPPING_BYTES:
        offset += channel.first_byte
        offsets = range(offset, offset + (stop - first) * header.record_bytes, header.record_bytes)
        return np.frombuffer(source.read_ranges(offsets, size), np.uint8).reshape(-1, size)
    data = source.read_range(offset, (stop - first) * header.record_bytes)
    records = np.frombuffer(data, np.uint8).reshape(-1, header.record_bytes)
    return records[:, channel.first_byte : channel.first_byte + size]


def _fetch(source: Source, header: EdfHeader, channel: EdfChannel, start: int, stop: int) -> Floats:
    first, skip = divmod(start, channel.samples)
    size = header.sample_bytes
    if skip + stop - start <= channel.samples:  # One record may be the whole recording.
        offset = header.data_offset + first * header.record_bytes + channel.first_byte
        data = np.frombuffer(
            source.read_range(offset + skip * size, (stop - start) * size), np.uint8
        )
    else:
        rows = _read_records(source, header, channel, first, -(-stop // channel.samples))
        data = rows.ravel()[skip * size : (skip + stop - start) * size]
    return (data.view("<i2") if size == 2 else int24(data)) * channel.gain + channel.offset


def _signal(source: Source, header: EdfHeader, channel: EdfChannel, runs: Runs) -> Signal:
    read_bytes = min(header.record_bytes, _WORTH_SKIPPING_BYTES) // channel.samples + 8
    fetch = runs.spread(in_pieces(partial(_fetch, source, header, channel), read_bytes))
    return Signal(
        channel.label, channel.samples / header.record_s, runs.length, fetch, channel.unit
    )


def _runs(name: str, header: EdfHeader, channel: EdfChannel, jumps_s: Floats) -> Runs:
    rate_hz = channel.samples / header.record_s
    check_rate(rate_hz, name)
    after = np.flatnonzero(jumps_s)
    # Rounded as a running total, so that many gaps do not add up to a drift.
    missing = np.diff(np.round(np.cumsum(jumps_s[after]) * rate_hz), prepend=0)
    breaks = (after[missing > 0] + 1) * channel.samples
    return runs_of(name, header.records * channel.samples, breaks, missing[missing > 0], rate_hz)


def _jumps_s(name: str, onsets_s: Floats, record_s: float) -> Floats:
    """The unrecorded time after each record but the last."""
    delays_s = onsets_s - record_s * np.arange(len(onsets_s))
    if np.isnan(delays_s[0]):
        raise InputError(f"{name} is marked as interrupted, but lacks the times of its records.")
    reached_s = np.fmax.accumulate(delays_s)
    if np.any(reached_s - delays_s > record_s / 2):
        raise InputError(f"{name} is damaged: its records are not in order of time.")
    jumps_s = np.diff(reached_s)
    return np.where(jumps_s > 1e-4, jumps_s, 0)


def _annotations(source: Source, header: EdfHeader) -> tuple[Floats, list[Marker]]:
    """The onset of each record, and the annotations."""
    onsets_s = np.full(header.records, np.nan)
    markers = []
    holders = [c for c in header.channels if c.holds_annotations and c.samples]
    for channel in holders:
        for record, data in enumerate(_each_record(source, header, channel)):
            for number, (onset, length, texts) in enumerate(_ANNOTATIONS.findall(data)):
                if number == 0 and channel is holders[0]:
                    onsets_s[record] = float(onset)
                for text in filter(None, texts.split(b"\x14")):
                    words = text.decode("utf-8", "replace").strip()
                    markers.append(Marker(float(onset), words, float(length or 0)))
    return onsets_s, sorted(markers, key=lambda marker: marker.time_s)


def _each_record(source: Source, header: EdfHeader, channel: EdfChannel) -> Iterator[bytes]:
    for first in range(0, header.records, _RECORDS_AT_ONCE):
        source.progress(first / header.records)
        stop = min(first + _RECORDS_AT_ONCE, header.records)
        for row in _read_records(source, header, channel, first, stop):
            yield row.tobytes().rstrip(b"\0")


def _stored_intervals(name: str, signals: list[Signal], options: ReadOptions) -> Recording | None:
    """Bittium Faros can record without an ECG: its HRV channel is 0 except at each beat."""
    stored = [signal for signal in signals if (signal.name, signal.unit) == ("HRV", "ms")]
    is_wanted = (options.channel or "").casefold() == "hrv"
    if not stored or (any(is_ecg_name(signal.name) for signal in signals) and not is_wanted):
        return None
    values = stored[0].read(0, stored[0].length)
    at = np.flatnonzero(values > 0.5)
    step_s = 1 / stored[0].rate_hz
    dropouts = find_dropouts(values[at], (at + 1) * step_s, 2 * step_s)
    first_s = max(dropouts.first_beat_s, 0.0)
    laid = chain(name, values[at], first_beat_s=first_s, before_s=dropouts.before_s)
    return Recording(
        beats=laid.beats,
        gaps=laid.gaps,
        understood="channel HRV, intervals in milliseconds",
        reading=Reading(columns=("HRV",)),
    )

"""ISHNE Holter files (Badilini 1998), and the beat annotations that THEW defines for them."""

import struct
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial

import numpy as np

from hrvworkbench.formats.binary import in_pieces
from hrvworkbench.formats.channels import signal_recording
from hrvworkbench.formats.limits import check_duration
from hrvworkbench.formats.source import Source, beside
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Beats, Label, LabelSource
from hrvworkbench.model.clock import UNDATED
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Spans

FORMAT = "ISHNE"
_SIGNAL_MARK, _ANNOTATION_MARK = b"ISHNE1.0", b"ANN  1.0"
_HEADER_BYTES = 522
_MOST_LEADS = 12
_LEAD_FAULT = -32768
_LEADS = ("X", "Y", "Z", "I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")
_LEAD_NAMES = dict(enumerate((*_LEADS, "ES", "AS", "AI"), 2))
_ANNOTATION = np.dtype([("label", "u1"), ("spare", "u1"), ("step", "<u2")])
# B is a bundle branch block beat. Paced, calibration and unknown beats count as artefacts.
_LABELS = np.full(256, Label.ARTEFACT, np.int8)
_LABELS[list(b"NBVS")] = Label.NORMAL, Label.NORMAL, Label.VENTRICULAR, Label.SUPRAVENTRICULAR
_TIMEOUT = ord("!")


@dataclass(frozen=True)
class _Header:
    variable_bytes: int
    stated_samples: int
    data_offset: int
    lead_codes: tuple[int, ...]
    nanovolts: tuple[int, ...]
    rate_hz: int
    start: datetime | None


def is_ishne(source: Source) -> bool:
    return source.head.startswith((_SIGNAL_MARK, _ANNOTATION_MARK))


def read_ishne(source: Source, options: ReadOptions) -> Recording:
    is_signal = source.head.startswith(_SIGNAL_MARK)
    signals = source if is_signal else _partner(source, "ecg", _SIGNAL_MARK)
    annotations = _partner(source, "ann", _ANNOTATION_MARK) if is_signal else source
    recording = _read_signals(signals, options) if signals else Recording(format=FORMAT)
    if annotations:
        try:
            recording = _with_beats(recording, annotations)
        except InputError as error:
            if not signals:
                raise
            recording = replace(
                recording, notices=(*recording.notices, Code.FILE_DAMAGED.notice(str(error)))
            )
    return replace(recording, sources=tuple(part.path for part in (signals, annotations) if part))


def _partner(source: Source, extension: str, mark: bytes) -> Source | None:
    path = None if source.unpacked else beside(source.path, f"{source.path.stem}.{extension}")
    return Source(path) if path and Source(path).head.startswith(mark) else None


def _header(source: Source) -> _Header:
    head = source.head
    if len(head) < _HEADER_BYTES:
        raise InputError(f"{source.name} is an ISHNE file that is cut short within its header.")
    variable_bytes, samples, _, data_offset = struct.unpack_from("<4i", head, 10)
    (count,), (rate_hz,) = struct.unpack_from("<h", head, 156), struct.unpack_from("<h", head, 272)
    if not 0 < count <= _MOST_LEADS or rate_hz <= 0 or not 0 <= variable_bytes < source.size:
        raise InputError(f"{source.name} is an ISHNE file with a damaged header.")
    return _Header(
        variable_bytes,
        samples,
        data_offset
        if _HEADER_BYTES <= data_offset <= source.size
        else _HEADER_BYTES + variable_bytes,
        struct.unpack_from(f"<{count}h", head, 158),
        struct.unpack_from(f"<{count}h", head, 206),
        rate_hz,
        _start(head),
    )


def _start(head: bytes) -> datetime | None:
    day, month, year = struct.unpack_from("<3h", head, 138)
    hours, minutes, seconds = struct.unpack_from("<3h", head, 150)
    if not (0 <= hours < 24 and 0 <= minutes < 60 and seconds < 60):
        return None
    time_of_day = timedelta(hours=hours, minutes=minutes, seconds=max(seconds, 0))
    with suppress(ValueError):
        if 1900 < year < 2200:
            return datetime(year, month, day) + time_of_day
    return UNDATED + time_of_day if time_of_day else None


def _read_signals(source: Source, options: ReadOptions) -> Recording:
    header = _header(source)
    count = len(header.lead_codes)
    length = max(source.size - header.data_offset, 0) // (2 * count)
    check_duration(length / header.rate_hz, source.name)
    signals = [
        Signal(
            _LEAD_NAMES.get(code, f"Lead {lead + 1}"),
            float(header.rate_hz),
            length,
            in_pieces(partial(_fetch, source, header, lead), 2 * count),
            "mV" if header.nanovolts[lead] > 0 else "",
        )
        for lead, code in enumerate(header.lead_codes)
    ]
    recording = signal_recording(source.name, FORMAT, signals, options, lead_count=count)
    notices = recording.notices
    # Writers disagree on whether the stated count is for one lead, for all, or in bytes.
    if length < header.stated_samples and not any(
        abs(header.stated_samples / length - factor) < 0.001 for factor in (1, count, 2 * count)
    ):
        notices += (
            Code.FILE_DAMAGED.notice(
                "The file holds fewer samples than its header states; it may be cut short."
            ),
        )
    return replace(recording, start=header.start, notices=notices)


def _fetch(source: Source, header: _Header, lead: int, start: int, stop: int) -> Floats:
    count = len(header.lead_codes)
    data = source.read_range(header.data_offset + 2 * count * start, 2 * count * (stop - start))
    digital = np.frombuffer(data, "<i2")[lead::count]
    nanovolts = header.nanovolts[lead]
    return np.where(
        digital == _LEAD_FAULT, np.nan, digital * (nanovolts / 1e6 if nanovolts > 0 else 1)
    )


def _with_beats(recording: Recording, source: Source) -> Recording:
    header = _header(source)
    data = source.content()[_HEADER_BYTES + header.variable_bytes :]
    entries = np.frombuffer(data[4:], _ANNOTATION, max(len(data) - 4, 0) // 4)
    first = max(int.from_bytes(data[:4], "little", signed=True), 0)
    samples = first + np.cumsum(entries["step"], dtype=np.int64)
    is_beat = entries["label"] != _TIMEOUT  # A timeout only carries time across a long silence.
    times_s, index = np.unique(samples[is_beat] / header.rate_hz, return_index=True)
    if len(times_s) < 2:
        raise InputError(f"{source.name} holds no beats.")
    silent = np.diff(np.cumsum(~is_beat)[is_beat][index]) > 0
    noise = Spans(times_s[:-1][silent], times_s[1:][silent])
    beats = Beats(times_s, _LABELS[entries["label"][is_beat][index]], LabelSource.FILE, noise)
    stored = f"{len(beats)} labelled beats from {source.name}"
    return replace(
        recording,
        beats=beats,
        start=recording.start or header.start,
        understood="; ".join(filter(None, [recording.understood, stored])),
    )

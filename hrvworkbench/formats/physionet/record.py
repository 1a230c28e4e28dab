"""A WFDB record, opened by any of its files."""

import glob
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hrvworkbench.formats.channels import is_ecg_name, signal_recording
from hrvworkbench.formats.limits import check_rate
from hrvworkbench.formats.physionet.annotations import (
    Annotations,
    beats_of,
    markers_of,
    parse_annotations,
)
from hrvworkbench.formats.physionet.header import Header, is_header, read_header
from hrvworkbench.formats.physionet.samples import open_signals
from hrvworkbench.formats.physionet.segments import open_segments
from hrvworkbench.formats.question import Preview, ask_rate
from hrvworkbench.formats.source import Source, beside
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code
from hrvworkbench.model.provenance import Reading, ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.spans import Spans

FORMAT = "WFDB"
# Reviewed annotations first, then those of detectors.
ANNOTATORS = ("atr", "qrsc", "ecg", "ann", "ari", "qrs", "wqrs", "gqrs", "sqrs", "xqrs", "fqrs")
_UNNAMED = re.compile(r"|(record .*)?(sig(nal)?|ch(an(nel)?)?|col)[ _]*\d+", re.IGNORECASE)


def is_record(source: Source) -> bool:
    """A header, or a signal file that the header beside it names."""
    if source.unpacked is not None:
        return False
    if is_header(source):
        return True
    header = _header_beside(source.path)
    if header is None or header == source.path:
        return False
    pattern = rf"^\s*{re.escape(source.name)}\s"
    return bool(re.search(pattern, Source(header).text_head, re.IGNORECASE | re.MULTILINE))


def read_record(source: Source, options: ReadOptions) -> Recording:
    path = source.path if is_header(source) else _header_beside(source.path) or source.path
    return _read(read_header(path), _annotations_beside(path), options)


def is_annotation_file(source: Source) -> bool:
    is_named = source.path.suffix[1:].lower() in ANNOTATORS and source.head.endswith(b"\0\0")
    if source.encoding is not None and not is_named:
        return False
    annotations = parse_annotations(source.head)
    if not annotations.plausible and not (annotations.holds_notes and _header_beside(source.path)):
        return False
    is_whole = annotations.complete and source.encoding is None
    if is_named or (source.unpacked is None and _header_beside(source.path)):
        return annotations.beat_count > len(annotations.codes) / 5 or is_whole
    # With nothing else to go by, the bytes must end as such a file does, or keep a heart's time.
    return annotations.keeps_time or (
        is_whole and annotations.beat_count > len(annotations.codes) / 2
    )


def read_annotation_file(source: Source, options: ReadOptions) -> Recording:
    annotations = parse_annotations(source.content())
    if header := _header_beside(source.path):
        found = (source.path, annotations)
        if annotations.beat_count < 2:
            found = _annotations_beside(header) or found
        return _read(read_header(header), found, options)
    rate_hz = annotations.rate_hz or options.rate_hz
    if rate_hz is None:
        rows = tuple((str(sample),) for sample in annotations.samples[:8])
        raise ask_rate(
            f"{source.name} has no header file (.hea) beside it to give the sampling rate",
            Preview(("Sample number",), rows),
        )
    recording = Recording(format=FORMAT, sources=(source.path,), reading=Reading(rate_hz=rate_hz))
    return _with_annotations(recording, source.path, annotations, rate_hz)


def _header_beside(path: Path) -> Path | None:
    return beside(path, f"{path.stem}.hea")


def _annotations_beside(header: Path) -> tuple[Path, Annotations] | None:
    for annotator in ANNOTATORS:
        if path := beside(header, f"{header.stem}.{annotator}"):
            source = Source(path)
            if is_annotation_file(source):
                annotations = parse_annotations(source.content())
                if annotations.beat_count > 1:
                    return path, annotations
    return None


def _read(
    header: Header, found: tuple[Path, Annotations] | None, options: ReadOptions
) -> Recording:
    stored, gaps = open_segments(header) if header.segments else (open_signals(header), Spans())
    signals = stored.signals
    all_ecg = all(_UNNAMED.fullmatch(signal.name) and signal.unit == "mV" for signal in signals)
    has_ecg = all_ecg or options.channel or any(is_ecg_name(signal.name) for signal in signals)
    if any(signal.length for signal in signals) and (has_ecg or found is None):
        count = len(signals) if all_ecg else 0
        recording = signal_recording(header.path.name, FORMAT, signals, options, lead_count=count)
    elif found is not None:
        recording = Recording(format=FORMAT)
    elif stored.notices:
        raise InputError(stored.notices[0].sentence)
    else:
        raise InputError(f"{header.path.name} has neither signals nor beat annotations beside it.")
    recording = replace(
        recording,
        gaps=gaps,
        start=header.start,
        notices=(*recording.notices, *header.notices, *stored.notices),
        sources=(header.path, *stored.files),
    )
    if found is not None:
        path, annotations = found
        recording = replace(recording, sources=(*recording.sources, path))
        rate_hz = annotations.rate_hz or header.rate_hz
        if recording.pulse and any(is_ecg_name(signal.name) for signal in signals):
            unused = f"{recording.understood}; the ECG's beats in {path.name} were not used"
            markers = markers_of(annotations, rate_hz)
            recording = replace(recording, markers=markers, understood=unused)
        else:
            recording = _with_annotations(recording, path, annotations, rate_hz)
    for path, notes in _notes_beside(header.path, recording.sources):
        markers = (*recording.markers, *markers_of(notes, notes.rate_hz or header.rate_hz))
        recording = replace(recording, markers=markers, sources=(*recording.sources, path))
    return recording


def _notes_beside(header: Path, read: tuple[Path, ...]) -> Iterator[tuple[Path, Annotations]]:
    """Annotation files of the record that hold remarks and no beats, under any ending."""
    for path in sorted(header.parent.glob(f"{glob.escape(header.stem)}.*")):
        if path not in read and path.stem == header.stem and path.is_file():
            with suppress(OSError):
                if (source := Source(path)).size < len(source.head) + 1:
                    notes = parse_annotations(source.head)
                    if notes.holds_notes:
                        yield path, notes


def _with_annotations(
    recording: Recording, path: Path, annotations: Annotations, rate_hz: float
) -> Recording:
    check_rate(rate_hz, path.name)
    recording = replace(recording, markers=markers_of(annotations, rate_hz))
    beats = beats_of(annotations, rate_hz, recording.span.end_s)
    if len(beats) < 2:
        if recording.ecg is None:
            raise InputError(f"{path.name} holds annotations, but none of them are beats.")
        return recording
    notices = list(recording.notices)
    if not annotations.complete:
        notices.append(
            Code.FILE_DAMAGED.notice(
                f"{path.name} is cut short or damaged; the beats before that were read."
            )
        )
    if annotations.paced_count:
        notices.append(
            Code.PACED.notice(
                f"{annotations.paced_count} beats are marked as paced; they do not count as normal."
            )
        )
    stored = f"{len(beats)} labelled beats from {path.name}"
    understood = f"{recording.understood}; {stored}" if recording.ecg else stored
    return replace(recording, beats=beats, notices=tuple(notices), understood=understood)

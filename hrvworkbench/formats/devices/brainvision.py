"""BrainVision: a header (.vhdr), its samples (.eeg) and its markers (.vmrk)."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

from hrvworkbench.formats.binary import Fetch, interleaved, scaled
from hrvworkbench.formats.channels import signal_recording
from hrvworkbench.formats.limits import MAX_CHANNELS, check_rate
from hrvworkbench.formats.optional import parsing
from hrvworkbench.formats.sampled import runs_of
from hrvworkbench.formats.source import Source, beside
from hrvworkbench.formats.tables.dialect import SPACES
from hrvworkbench.formats.tables.rows import RowParser
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Marker, Recording
from hrvworkbench.model.signals import Signal

_KINDS = {"INT_16": "i2", "UINT_16": "u2", "INT_32": "i4", "IEEE_FLOAT_32": "f4"}
_HEADER = re.compile(r"\s*Brain ?Vision .{0,30}Header File")
_ENTRY = re.compile(r"^(\w+)=(.*)$", re.MULTILINE)
_UNKNOWN_PAUSE_S = 1.0


def is_brainvision(source: Source) -> bool:
    return _header_of(source) is not None


def _header_of(source: Source) -> Source | None:
    if _HEADER.match(source.text_head):
        return source
    if source.unpacked is None and source.path.suffix.lower() in (".eeg", ".vmrk", ".dat"):
        path = beside(source.path, f"{source.path.stem}.vhdr")
        return Source(path) if path and _HEADER.match(Source(path).text_head) else None
    return None


def read_brainvision(source: Source, options: ReadOptions) -> Recording:
    header = _header_of(source) or source
    # Its comments may say anything, and the first of each key is the one that counts.
    entries = dict(reversed(_ENTRY.findall(header.text().partition("[Comment]")[0])))
    data, marks = (
        _file(header.path, entries.get(key, ""), end)
        for key, end in (("DataFile", "eeg"), ("MarkerFile", "vmrk"))
    )
    if data is None:
        raise InputError(f"{header.name} cannot be read without its samples (.eeg) beside it.")
    with parsing(header.name, "a BrainVision header"):
        rate_hz, count = 1e6 / float(entries["SamplingInterval"]), int(entries["NumberOfChannels"])
        check_rate(rate_hz, header.name)
        channels = [
            (entries[f"Ch{n + 1}"] + ",,,").split(",") for n in range(min(count, MAX_CHANNELS))
        ]
        fetches, length = _samples(Source(data, source.progress), entries, count)
        notes = (
            [
                cells.split(",")
                for key, cells in _ENTRY.findall(Source(marks).text())
                if key.startswith("Mk")
            ]
            if marks
            else []
        )
        breaks, missing, start = _segments(notes, rate_hz, length)
        runs = runs_of(header.name, length, breaks, missing, rate_hz)
        signals = [
            Signal(
                name.replace(r"\1", ","),
                rate_hz,
                runs.length,
                runs.spread(scaled(fetch, float(step or 1))),
                unit or "uV",
            )
            for (name, _, step, unit, *_), fetch in zip(channels, fetches, strict=False)
        ]
        markers = tuple(
            Marker(
                (int(place) - 1 + missing[breaks < int(place)].sum()) / rate_hz,
                (text or kind).strip(),
                (int(size or 1) > 1) * int(size or 1) / rate_hz,
            )
            for kind, text, place, size, *_ in notes
            if kind != "New Segment"
        )
    recording = signal_recording(header.name, "BrainVision", signals, options)
    sources = tuple(filter(None, (header.path, data, marks)))
    return replace(
        recording, gaps=runs.gaps(rate_hz), start=start, markers=markers, sources=sources
    )


def _file(header: Path, name: str, ending: str) -> Path | None:
    """Renaming the three files leaves the old names inside the header."""
    named = name.strip() and beside(header, name.strip().replace("$b", header.stem))
    return named or beside(header, f"{header.stem}.{ending}")


def _samples(data: Source, entries: dict[str, str], count: int) -> tuple[list[Fetch], int]:
    is_in_turn = entries.get("DataOrientation", "MULTIPLEXED").strip() == "MULTIPLEXED"
    if entries.get("DataFormat", "BINARY").strip() == "ASCII":
        lines, skipped = (
            data.text().split("\n")[int(entries.get("SkipLines", 0)) :],
            int(entries.get("SkipColumns", 0)),
        )
        width = skipped + count if is_in_turn else len(lines[0].split())
        table = RowParser(SPACES, range(skipped, width)).parse("\n".join(lines))[0]
        rows = table.T if is_in_turn else table
        return [Signal.from_samples(row, 1).fetch for row in rows], rows.shape[1]
    order = ">" if entries.get("UseBigEndianOrder", "").strip() == "YES" else "<"
    kind = order + _KINDS[entries.get("BinaryFormat", "INT_16").strip()]
    if is_in_turn:
        return interleaved(data, 0, kind, count)
    length = data.size // np.dtype(kind).itemsize // count
    size = length * np.dtype(kind).itemsize
    return [interleaved(data, n * size, kind, 1, size)[0][0] for n in range(count)], length


def _segments(
    notes: list[list[str]], rate_hz: float, length: int
) -> tuple[np.ndarray, np.ndarray, datetime | None]:
    """Where recording was resumed, the samples missing there, and the start."""
    places, moments = [], list[datetime | None]()
    for kind, _, place, _, *rest in notes:
        if kind == "New Segment" and 0 < int(place) <= length:
            places.append(int(place) - 1)
            moments.append(None)
            with suppress(ValueError, IndexError):
                moments[-1] = datetime.strptime(rest[1].strip(), "%Y%m%d%H%M%S%f")
    missing = []
    for number in range(1, len(places)):
        earlier, later = moments[number - 1 : number + 1]
        elapsed = (later - earlier).total_seconds() * rate_hz if earlier and later else 0
        lost = round(elapsed) - places[number] + places[number - 1]
        missing.append(lost if lost > 0 else round(_UNKNOWN_PAUSE_S * rate_hz))
    return np.array(places[1:], int), np.array(missing, float), next(iter(moments), None)

"""Unisens, as movisens devices write it: unisens.xml, and a file for each sensor beside it."""

from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from hrvworkbench.formats.binary import interleaved, scaled
from hrvworkbench.formats.channels import is_ecg_name, is_pulse_name, signal_recording
from hrvworkbench.formats.intervals import chain, find_dropouts
from hrvworkbench.formats.limits import check_rate
from hrvworkbench.formats.moments import find_moment
from hrvworkbench.formats.optional import parsing
from hrvworkbench.formats.source import Source, beside
from hrvworkbench.formats.tables.rows import RowParser
from hrvworkbench.formats.xml_tree import has_root, read_tree
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Marker, Recording
from hrvworkbench.model.signals import Signal

DESCRIPTION = "unisens.xml"
_KIND = "a Unisens description"
_TYPES = {"double": "float64", "float": "float32"}


def is_unisens(source: Source) -> bool:
    return source.unpacked is None and description_of(source.path) is not None


def description_of(path: Path) -> Path | None:
    """The file itself, or the description beside it that names it."""
    for candidate in (path if path.suffix.lower() == ".xml" else None, beside(path, DESCRIPTION)):
        if not candidate or not has_root(source := Source(candidate), "unisens"):
            continue
        if candidate == path or f'id="{path.name}"' in source.text_head:
            return candidate
    return None


def read_unisens(source: Source, options: ReadOptions) -> Recording:
    description = description_of(source.path) or source.path
    root = read_tree(Source(description), _KIND)
    present = [(item, path) for item in root if (path := beside(description, item.get("id", "?")))]
    with parsing(description.name, _KIND):
        signals = [
            s for item, path in present if item.tag == "signalEntry" for s in _signals(item, path)
        ]
        lists = [
            pair
            for pair in present
            if pair[0].get("contentClass", "").casefold() in ("nn", "rr")
            and pair[0].get("unit") == "ms"
        ]
        if lists and not options.channel and not any(is_ecg_name(item.name) for item in signals):
            recording = _intervals(*lists[0])
        elif signals:
            recording = signal_recording(description.name, "", signals, options)
        else:
            raise InputError(f"{description.name} has none of its signal files beside it.")
        marks = [pair for pair in present if pair[0].get("contentClass", "").casefold() == "marker"]
        markers = tuple(marker for pair in marks for marker in _markers(*pair))
    start = find_moment(root.get("timestampStart", ""))
    sources = (description, *(path for _, path in present))
    return replace(recording, format="Unisens", start=start, markers=markers, sources=sources)


def _signals(entry: Element, path: Path) -> list[Signal]:
    check_rate(rate_hz := float(entry.attrib["sampleRate"]), path.name)
    names, kind = (
        [item.get("name", "") for item in entry.iter("channel")] or [""],
        entry.get("contentClass", ""),
    )
    if (binary := entry.find("binFileFormat")) is not None:
        order = ">" if binary.get("endianess") == "BIG" else "<"
        stored = np.dtype(_TYPES.get(entry.attrib["dataType"], entry.attrib["dataType"]))
        fetches, length = interleaved(Source(path), 0, order + stored.str[1:], len(names))
    else:
        table = _table(entry, path, len(names))
        fetches, length = [Signal.from_samples(column, 1).fetch for column in table.T], len(table)
    gain, zero = float(entry.get("lsbValue", 1)), float(entry.get("baseline", 0))
    unit = entry.get("unit", "") if "lsbValue" in entry.attrib else ""
    if is_ecg_name(kind) or is_pulse_name(kind):
        names = [
            name if kind.casefold() in name.casefold() else f"{kind} {name}".strip()
            for name in names
        ]
    return [
        Signal(n or kind, rate_hz, length, scaled(f, gain, zero), unit)
        for n, f in zip(names, fetches, strict=True)
    ]


def _separator(entry: Element) -> str:
    layout = entry.find("csvFileFormat")
    return ";" if layout is None else layout.get("separator", ";")


def _table(entry: Element, path: Path, width: int) -> Floats:
    parser = RowParser(_separator(entry), range(width))
    return np.concatenate([parser.parse(block)[0] for block in Source(path).blocks()])


def _intervals(entry: Element, path: Path) -> Recording:
    stamps, intervals_ms = _table(entry, path, 2).T
    dropouts = find_dropouts(intervals_ms, stamps / float(entry.attrib["sampleRate"]), 0.1)
    laid = chain(
        path.name,
        intervals_ms,
        first_beat_s=max(dropouts.first_beat_s, 0),
        before_s=dropouts.before_s,
    )
    return Recording(beats=laid.beats, gaps=laid.gaps, understood=f"intervals from {path.name}")


def _markers(entry: Element, path: Path) -> list[Marker]:
    rows = [
        line.split(_separator(entry)) for line in Source(path).text().split("\n") if line.strip()
    ]
    rate_hz = float(entry.attrib["sampleRate"])
    return [
        Marker(float(stamp) / rate_hz, next(filter(None, words[::-1]), "Marker"))
        for stamp, *words in rows
    ]

"""BIDS physiological recordings: samples without a heading, and a JSON file that describes them."""

import json
import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from hrvworkbench.formats import archive
from hrvworkbench.formats.channels import signal_recording
from hrvworkbench.formats.events import read_events
from hrvworkbench.formats.limits import check_rate
from hrvworkbench.formats.optional import parsing
from hrvworkbench.formats.source import Source, beside
from hrvworkbench.formats.tables.rows import RowParser, unreadable_notices
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Marker, Recording
from hrvworkbench.model.signals import Signal

_ENDINGS = (".tsv.gz", ".tsv", ".json")


def pair_of(path: Path) -> tuple[Path, Path] | None:
    """The samples and their description, given either."""
    stem = next((path.name[: -len(end)] for end in _ENDINGS if path.name.endswith(end)), None)
    if stem is None or not (description := beside(path, f"{stem}.json")):
        return None
    samples = beside(path, f"{stem}.tsv.gz") or beside(path, f"{stem}.tsv")
    with suppress(OSError):
        if samples and '"SamplingFrequency"' in Source(description).text_head:
            return (samples if path == description else path), description
    return None


def is_bids(source: Source) -> bool:
    return source.unpacked is None and pair_of(source.path) is not None


def read_bids(source: Source, options: ReadOptions) -> Recording:
    samples, description = pair_of(source.path) or (source.path, source.path)
    with parsing(description.name, "a BIDS description"):
        facts = json.loads(Source(description).text())
        rate_hz, names = float(facts["SamplingFrequency"]), list(map(str, facts["Columns"]))
        units = [str(facts.get(name, {}).get("Units", "")) for name in names]
        start_s = float(facts.get("StartTime", 0))
    check_rate(rate_hz, description.name)
    text = Source(samples, source.progress)
    text = archive.gunzipped(text) if archive.is_gzip(text) else text
    if (width := len(text.text_head.lstrip().partition("\n")[0].split())) != len(names):
        raise InputError(
            f"{samples.name} has {width} columns, but {description.name} names {len(names)}."
        )
    parser = RowParser(" ", range(width))
    table = np.concatenate([parser.parse(block)[0].astype(np.float32) for block in text.blocks()])
    signals = [Signal.from_samples(table[:, n], rate_hz, names[n], units[n]) for n in range(width)]
    # "cardiac" may be an ECG or a pulse wave, and its shape tells which.
    signals.sort(key=lambda signal: signal.name != "cardiac")
    recording = signal_recording(
        samples.name, "BIDS physio", signals, options, lead_count=int("cardiac" in names)
    )
    unreadable = unreadable_notices(
        [cell for cells in parser.unreadable.values() for cell in cells]
    )
    events = beside(
        samples, f"{samples.name.partition('_recording-')[0].partition('_physio')[0]}_events.tsv"
    )
    return replace(
        recording,
        markers=_markers(events, start_s) if events else (),
        sources=tuple(filter(None, (samples, description, events))),
        notices=(*recording.notices, *unreadable),
    )


def _markers(events: Path, start_s: float) -> tuple[Marker, ...]:
    timed = (item for item in read_events(events).markers if not math.isnan(item.time_s))
    return tuple(replace(item, time_s=item.time_s - start_s) for item in timed)

"""HL7 annotated ECG. Its series are read, and not the median beats derived from them."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from xml.etree.ElementTree import Element

import numpy as np

from hrvworkbench.formats.channels import signal_recording
from hrvworkbench.formats.limits import check_rate
from hrvworkbench.formats.optional import parsing
from hrvworkbench.formats.parts import as_part, chosen_part
from hrvworkbench.formats.question import ask_part
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.headings import SECONDS_PER
from hrvworkbench.formats.xml_tree import has_root, read_tree
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.signals import Signal

_KIND = "an HL7 aECG file"


def is_aecg(source: Source) -> bool:
    return has_root(source, "AnnotatedECG")


def read_aecg(source: Source, options: ReadOptions) -> Recording:
    series = {
        f"Series {n}": item
        for n, item in enumerate(read_tree(source, _KIND).findall("component/series"), 1)
    }
    name, options = chosen_part(list(series), options, source.name, "series")
    if name is None and len(series) > 1:
        raise ask_part(f"{source.name} holds several recordings", "Series", list(series))
    with parsing(source.name, _KIND):
        name = name or next(iter(series))
        sets = [_leads(item, source.name) for item in series[name].findall("component/sequenceSet")]
    if not any(signals for signals, _ in sets):
        raise InputError(f"{source.name} holds no samples.")
    # A printed ECG has its leads in short groups, one after the other, above a rhythm strip.
    signals, start = max(
        sets, key=lambda item: max((lead.duration_s for lead in item[0]), default=0)
    )
    recording = signal_recording(source.name, "HL7 aECG", signals, options, lead_count=len(signals))
    return as_part(replace(recording, start=start), name, name * (len(series) > 1))


def _leads(sequence_set: Element, name: str) -> tuple[list[Signal], datetime | None]:
    sequences = {_at(item, "code", "code"): item for item in sequence_set.iter("sequence")}
    clock = next(item for code, item in sequences.items() if code.startswith("TIME"))
    unit_s = SECONDS_PER[_at(clock, "value/increment", "unit") or "s"]
    check_rate(rate_hz := round(1 / (float(_at(clock, "value/increment")) * unit_s), 6), name)
    start = None
    with suppress(ValueError):
        start = datetime.strptime(_at(clock, "value/head")[:14], "%Y%m%d%H%M%S")
    signals = []
    for code, item in sequences.items():
        if "LEAD" in code:
            digits = np.array(item.findtext("value/digits", "").split(), float)
            values = digits * float(_at(item, "value/scale")) + float(
                _at(item, "value/origin") or 0
            )
            lead = code.rpartition("LEAD_")[2].replace("AV", "aV")
            signals.append(
                Signal.from_samples(values, rate_hz, lead, _at(item, "value/scale", "unit"))
            )
    return signals, start


def _at(element: Element, path: str, key: str = "value") -> str:
    found = element.find(path)
    return "" if found is None else found.get(key, "")

"""Suunto's SML, and the older Moveslink XML that has no single root element."""

import re
from dataclasses import dataclass, field

import numpy as np

from hrvworkbench.formats.devices.workout import CUT_SHORT, Workout
from hrvworkbench.formats.limits import check_size
from hrvworkbench.formats.moments import find_moment
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.numbers import parse_number
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording

_SIGNS = re.compile(r"<(sml|DeviceLog|R-R|IBI)\b|<header>.*<(samples|Duration)>", re.I | re.DOTALL)
_DECLARATION = re.compile(r"<\?xml[^>]*\?>")
_DEEPEST = 50


@dataclass
class _Collector:
    """Receives the parser's events, and keeps nothing but the few values that matter."""

    workout: Workout = field(default_factory=Workout)
    path: list[str] = field(default_factory=list)
    text: list[str] = field(default_factory=list)
    sample: dict[str, float | None] = field(default_factory=dict)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.path.append(tag.rpartition("}")[2].casefold())
        self.text = []
        if len(self.path) > _DEEPEST:
            raise ValueError("The elements are nested too deeply.")

    def data(self, text: str) -> None:
        self.text.append(text)

    def end(self, tag: str) -> None:
        name, text = self.path.pop(), "".join(self.text)
        parent = self.path[-1] if self.path else ""
        self.text = []
        if name == "ibi" or (name, parent) == ("data", "r-r"):
            numbers = map(parse_number, text.split())
            self.workout.intervals_ms += [np.nan if ms is None else ms for ms in numbers]
        elif (name, parent) == ("datetime", "header"):
            self.workout.start = find_moment(text)
        elif (parent == "sample" and name in ("time", "hr")) or name == "lap":
            self.sample[name] = parse_number(text)
        elif name == "sample":
            self._end_sample()

    def _end_sample(self) -> None:
        time_s, rate_hz = self.sample.get("time"), self.sample.get("hr")
        if time_s is not None and rate_hz:
            self.workout.heart_rates.append((time_s, 60 * rate_hz))
        if time_s is not None and "lap" in self.sample:
            self.workout.lap_ends_s.append(time_s)
        self.sample = {}


def is_suunto_xml(source: Source) -> bool:
    head = source.text_head[:8192].lstrip()
    return head.startswith("<") and bool(_SIGNS.search(head))


def read_suunto_xml(source: Source, options: ReadOptions) -> Recording:
    from defusedxml.ElementTree import DefusedXMLParser, ParseError

    check_size(source.size, source.name)
    if "<!DOCTYPE" in source.text_head:
        raise InputError(f"{source.name} declares a document type, which no Suunto file does.")
    collector = _Collector()
    parser = DefusedXMLParser(target=collector, forbid_dtd=True)
    try:
        parser.feed("<file>")
        for block in source.blocks():
            parser.feed(_DECLARATION.sub("", block))
        parser.feed("</file>")
        parser.close()
    except (ParseError, ValueError):
        collector.workout.notices.append(CUT_SHORT)
        if collector.path[-1:] in (["ibi"], ["data"]):
            # The last number may have lost digits.
            collector.text = ["".join(collector.text).rpartition(" ")[0]]
            collector.end("")
    return collector.workout.recording(source.name, "Suunto XML")

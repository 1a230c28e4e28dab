"""Holter text with a header, then a letter and an interval in milliseconds on each line."""

import re

import numpy as np

from hrvworkbench.formats.devices.sections import settings_of
from hrvworkbench.formats.intervals import chain
from hrvworkbench.formats.moments import find_moment
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.numbers import parse_number
from hrvworkbench.formats.tables.rows import unreadable_notices
from hrvworkbench.model.beats import Label
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording

_END = re.compile(r"^[ \t\"]*end header.*$", re.IGNORECASE | re.MULTILINE)
_BARE = re.compile(r"([A-Z]\d{2,5}[ \t]*\n){8}")
_PADDING = ' \t,;"`'
# Every other letter is an ectopic beat from above the ventricles.
_LABELS = {"Q": Label.NORMAL, "N": Label.NORMAL, "Z": Label.ARTEFACT} | dict.fromkeys(
    "VFER", Label.VENTRICULAR
)


def is_lettered(source: Source) -> bool:
    head = source.text_head[:4096]
    end = _END.search(head)
    return bool(
        re.match(r"[\s\"]*[A-Za-z][ \t,;]*\d", head[end.end() :]) if end else _BARE.match(head)
    )


def read_lettered(source: Source, options: ReadOptions) -> Recording:
    *header, body = _END.split(source.text(), maxsplit=1)
    lines = [line for line in (line.strip(_PADDING) for line in body.split("\n")) if line]
    values = [_interval_ms(line) for line in lines]
    labels = [_LABELS.get(line[0].upper(), Label.SUPRAVENTRICULAR) for line in lines]
    laid = chain(source.name, np.array(values, float), labels=np.array(labels, np.int8))
    settings = settings_of("".join(header))
    time = settings.get("first beat") or settings.get("start time", "")
    date = settings.get("start date") or settings.get("date", "")
    unreadable = [line[:30] for line, value in zip(lines, values, strict=True) if value is None]
    return Recording(
        format="Lettered Holter text",
        beats=laid.beats,
        gaps=laid.gaps,
        start=find_moment(f"{date} {time}"),
        understood="labelled intervals in milliseconds",
        notices=unreadable_notices(unreadable),
    )


def _interval_ms(line: str) -> float | None:
    if not line[0].isalpha():
        return None
    digits = line[1:]
    return float(digits) if digits.isdecimal() else parse_number(digits.strip(_PADDING))

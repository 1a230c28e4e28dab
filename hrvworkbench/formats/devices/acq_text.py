"""Text exports of Biopac AcqKnowledge: the channels above, then a row of counts, then samples."""

import re
from dataclasses import replace
from itertools import chain

import numpy as np

from hrvworkbench.formats.channels import signal_recording
from hrvworkbench.formats.limits import check_rate
from hrvworkbench.formats.sampled import Runs
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.dialect import find_separator, split_line
from hrvworkbench.formats.tables.headings import SECONDS_PER, unit_of
from hrvworkbench.formats.tables.numbers import parse_number
from hrvworkbench.formats.tables.rows import RowParser, unreadable_notices
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import cut_short
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording

_HEADER = re.compile(
    r"^\W*?(?P<period>[\d.,]+(?:e-?\d+)?) (?P<unit>\w+)/sample.*\n+"
    r"\W*(?P<count>\d{1,3}) channels?.*\n",
    re.MULTILINE | re.IGNORECASE,
)
_HEADINGS = re.compile(r"^.*\bCH\d+.*\n", re.MULTILINE)
_PADDING = ' \t,;"'


def is_acq_text(source: Source) -> bool:
    header = _HEADER.search(source.text_head[:1000])
    return bool(header and _HEADINGS.search(source.text_head, header.end()))


def read_acq_text(source: Source, options: ReadOptions) -> Recording:
    text = next(blocks := source.blocks())
    header = _HEADER.search(text)
    assert header is not None
    count, rest = int(header["count"]), text[header.end() :].split("\n")
    described = [line.strip(_PADDING) for line in rest[: 2 * count]]
    rest = [line for line in rest[2 * count :] if line.strip(_PADDING)]
    period = parse_number(header["period"])
    if not period or len(rest) < 3 or not _HEADINGS.match(f"{rest[0]}\n"):
        raise InputError(f"{source.name} is an AcqKnowledge export with a damaged header.")
    check_rate(
        rate_hz := round(1 / (period * SECONDS_PER.get(unit_of(header["unit"]), 1e-3)), 6),
        source.name,
    )
    separator = find_separator(rest[2:200])
    places = [n for n, cell in enumerate(split_line(rest[0], separator)) if cell.startswith("CH")]
    counts = [cell for cell in split_line(rest[1], separator) if cell]
    has_counts = len(counts) == len(places) and all(map(str.isdecimal, counts))
    parser = RowParser(separator, places)
    parts = [
        parser.parse(block)[0].astype(np.float32)
        for block in chain(["\n".join(rest[1 + has_counts :])], blocks)
    ]
    table = np.concatenate(parts)
    runs = Runs.unbroken(len(table))
    channels = zip(described[::2], described[1::2], table.T, strict=False)
    signals = [runs.signal(name, values, rate_hz, unit) for name, unit, values in channels]
    recording = signal_recording(source.name, "AcqKnowledge text", signals, options)
    notices = unreadable_notices([cell for cells in parser.unreadable.values() for cell in cells])
    if has_counts and len(table) < max(map(int, counts)):
        notices += (cut_short(source.name),)
    return replace(recording, notices=(*recording.notices, *notices))

"""Text exports of ADInstruments LabChart: blocks of samples, each below a header of its own."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from hrvworkbench.formats.binary import with_gaps
from hrvworkbench.formats.channels import in_millivolts, signal_recording
from hrvworkbench.formats.limits import check_duration, check_rate
from hrvworkbench.formats.moments import DAY_S, later
from hrvworkbench.formats.sampled import Runs
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.dialect import SPACES, split_line
from hrvworkbench.formats.tables.headings import SECONDS_PER, unit_of
from hrvworkbench.formats.tables.numbers import parse_number
from hrvworkbench.formats.tables.rows import RowParser, unreadable_notices
from hrvworkbench.formats.tables.time_column import SPREADSHEET_EPOCH
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Marker, Recording
from hrvworkbench.model.signals import Signal

_HEADER_LINE = re.compile(r"^\"?([A-Za-z]+)=\"?(.*)\n?", re.MULTILINE)
_COMMENT = re.compile(r"[\t;, ]\"?#[*\d]+ ?")
_UNKNOWN_PAUSE_S = 1.0


@dataclass
class _Block:
    header: dict[str, str] = field(default_factory=dict)
    parser: RowParser | None = None
    parts: list[Floats] = field(default_factory=list)
    comments: list[tuple[int, str]] = field(default_factory=list)  # With the row of each.

    @property
    def length(self) -> int:
        return sum(map(len, self.parts))

    @property
    def separator(self) -> str:
        first = self.header.get("channeltitle", "")[:1]
        return first if first in ("\t", ";", ",") else SPACES

    def cells(self, key: str) -> list[str]:
        """The first separator follows the key. After it, an empty cell keeps its place."""
        text = self.header.get(key, "").rstrip(f" {self.separator}").lstrip(" ")
        text = (
            text.removeprefix(self.separator) if key == "unitname" else text.lstrip(self.separator)
        )
        return split_line(text, self.separator) if text else []


def is_labchart(source: Source) -> bool:
    keys = {key.casefold() for key, _ in _HEADER_LINE.findall(source.text_head[:4096])}
    return {"interval", "channeltitle"} <= keys


def read_labchart(source: Source, options: ReadOptions) -> Recording:
    blocks = [block for block in _blocks(source) if block.length]
    if not blocks:
        raise InputError(f"{source.name} is a LabChart file without samples.")
    rate_hz = _rate_hz(blocks[0], source.name)
    alike = [
        block
        for block in blocks
        if _rate_hz(block, source.name) == rate_hz
        and block.cells("channeltitle") == blocks[0].cells("channeltitle")
    ]
    runs = _placed(alike, rate_hz, source.name)
    channels = zip(*(_signals(block, rate_hz) for block in alike), strict=True)
    signals = [_joined(parts, runs, rate_hz) for parts in channels]
    recording = signal_recording(source.name, "LabChart text", signals, options)
    unreadable = [
        cell
        for block in alike
        for cells in (block.parser.unreadable.values() if block.parser else ())
        for cell in cells
    ]
    notices = [*recording.notices, *unreadable_notices(unreadable)]
    if len(alike) < len(blocks):
        notices.append(
            Code.PART_NOT_READ.notice(
                "Blocks with another sampling rate or other channels were left out."
            )
        )
    start_s = _start_s(alike[0])
    return replace(
        recording,
        gaps=runs.gaps(rate_hz),
        start=None if start_s is None else later(SPREADSHEET_EPOCH, start_s),
        markers=tuple(
            Marker((int(first) + row) / rate_hz, text)
            for block, first in zip(alike, runs.starts, strict=True)
            for row, text in block.comments
        ),
        notices=tuple(notices),
    )


def _blocks(source: Source) -> Iterator[_Block]:
    block = _Block()
    for text in source.blocks():
        first, *rest = _HEADER_LINE.split(text) if "=" in text else [text]
        _add_rows(block, first)
        for key, value, rows in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
            if block.parts:
                yield block
                block = _Block(dict(block.header, exceldatetime=""))
            block.header[key.casefold()] = value
            _add_rows(block, rows)
    yield block


def _add_rows(block: _Block, text: str) -> None:
    count = len(block.cells("channeltitle"))
    if not count or not re.search(r"\d", text):
        return
    if block.parser is None:
        # A time, and a date before it, are optional; the channels are always the last columns.
        line = _COMMENT.split(text.lstrip().partition("\n")[0])[0].rstrip()
        separator = block.separator if block.separator in line else SPACES
        width = max(len(split_line(line.rstrip(separator), separator)), count)
        block.parser = RowParser(separator, range(width - count, width))
    if "#" in text:
        lines = [_COMMENT.split(line) for line in text.split("\n") if line.strip()]
        first = block.length
        for row, (_, *comments) in enumerate(lines, first):
            block.comments += [(row, comment.strip(' \t"')) for comment in comments]
        text = "\n".join(line[0] for line in lines)
    block.parts.append(block.parser.parse(text)[0])


def _rate_hz(block: _Block, name: str) -> float:
    number, _, unit = block.header.get("interval", "").strip(' \t;,"').partition(" ")
    period = parse_number(number)
    if not period:
        raise InputError(f"{name} is a LabChart file with a damaged Interval line.")
    rate_hz = 1 / (period * SECONDS_PER.get(unit_of(unit), 1.0))
    check_rate(rate_hz, name)
    return round(rate_hz, 6)


def _start_s(block: _Block) -> float | None:
    days = parse_number(next(iter(block.cells("exceldatetime")), ""))
    return None if days is None else days * DAY_S


def _placed(blocks: list[_Block], rate_hz: float, name: str) -> Runs:
    """Blocks lie where their dates put them, and never touch: recording stopped between them."""
    origin_s = _start_s(blocks[0])
    starts, end = [0], blocks[0].length
    for block in blocks[1:]:
        start_s = _start_s(block)
        stated_s = 0.0 if start_s is None or origin_s is None else start_s - origin_s
        check_duration(stated_s, name)
        is_later = stated_s * rate_hz >= end + 1
        starts.append(round(stated_s * rate_hz if is_later else end + _UNKNOWN_PAUSE_S * rate_hz))
        end = starts[-1] + block.length
    return Runs(np.array(starts), np.array([block.length for block in blocks]))


def _signals(block: _Block, rate_hz: float) -> list[Signal]:
    table = np.concatenate(block.parts)
    names = block.cells("channeltitle")
    ranges = block.cells("range") + [""] * len(names)
    units = block.cells("unitname") + [""] * len(names)
    return [
        in_millivolts(
            Runs.unbroken(len(table)).signal(
                name,
                table[:, index],
                rate_hz,
                units[index].strip("*") or ranges[index].rpartition(" ")[2].strip("*"),
            )
        )
        for index, name in enumerate(names)
    ]


def _joined(parts: tuple[Signal, ...], runs: Runs, table_rate_hz: float) -> Signal:
    first = parts[0]
    if len(parts) == 1:
        return first
    starts = np.round(runs.starts * first.rate_hz / table_rate_hz).astype(np.int64)
    lengths = np.array([part.length * (part.rate_hz == first.rate_hz) for part in parts])
    fetch = with_gaps(starts, lengths, [part.fetch for part in parts])
    return replace(first, length=int(starts[-1] + lengths[-1]), fetch=fetch)

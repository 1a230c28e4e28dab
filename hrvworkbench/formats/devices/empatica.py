"""Empatica E4 sessions: IBI.csv or HR.csv, alone or in the session's zip."""

import re
from dataclasses import replace
from datetime import datetime
from pathlib import PurePosixPath

import numpy as np

from hrvworkbench.formats.archive import is_zip, member_names, unzipped
from hrvworkbench.formats.devices.sections import first_numbers
from hrvworkbench.formats.intervals import heart_rate
from hrvworkbench.formats.moments import COMPUTER_ZONE, find_moment, from_unix
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.numbers import parse_number
from hrvworkbench.formats.tables.reader import read_table
from hrvworkbench.model.channel_kinds import PULSE
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Marker, Recording

FORMAT = "Empatica E4"
_START = r"(?P<start>[1-3]\d{9}(?:[.,]\d+)?|\d{4}-\d\d-\d\d[ T][\d:.]+)"
_INTERVALS = re.compile(
    r"^[ \"]*(?P<start>\d[\d.,: eET+-]{8,40})[ \"]*[,;\t][ \"]*IBI\b", re.IGNORECASE | re.MULTILINE
)
# Every other file of a session: the start, the sampling rate, then samples.
_SAMPLED = re.compile(rf"\s*{_START}(,.*)?\n(?P<rate>1|4|32|64)([.,]0+)?(,.*)?\n")


def is_empatica(source: Source) -> bool:
    if is_zip(source):
        return _member(source, "ibi.csv") is not None
    head = source.text_head[:1000]
    return bool(_INTERVALS.search(head) or _SAMPLED.match(head))


def read_empatica(source: Source, options: ReadOptions) -> Recording:
    member = _member(source, "ibi.csv") if is_zip(source) else None
    recording = replace(_read_member(member or source), beats_timed_by=PULSE)
    if member is None:
        return recording
    tags = _member(source, "tags.csv")
    if tags is None or recording.start is None:
        return recording
    moments = filter(None, map(_moment, tags.text_head.split("\n")))
    times_s = [(moment - recording.start).total_seconds() for moment in moments]
    return replace(recording, markers=tuple(Marker(time_s, "Tag") for time_s in times_s))


def _member(archive: Source, name: str) -> Source | None:
    paths = [path for path in member_names(archive) if PurePosixPath(path).name.casefold() == name]
    return unzipped(archive, paths[0]) if len(paths) == 1 else None


def _read_member(source: Source) -> Recording:
    head = source.text_head[:1000]
    if match := _INTERVALS.search(head):
        if not re.search(r"\d", source.text_head[match.end() :]):
            raise InputError(f"{source.name} is empty: the wristband found no reliable beats.")
        return replace(
            read_table(source, ReadOptions(channel="2", unit="s")),
            format=FORMAT,
            start=_moment(match["start"]),
            understood=f"pulse intervals in seconds; {COMPUTER_ZONE}",
        )
    match = _SAMPLED.match(head)
    if match is None or match["rate"] != "1":
        raise InputError(f"{source.name} holds no beats; of an Empatica session, open IBI.csv.")
    bpm, notices = first_numbers(source.text()[match.end() :])
    return Recording(
        format=FORMAT,
        heart_rate=heart_rate(source.name, np.arange(len(bpm), dtype=float), bpm),
        start=_moment(match["start"]),
        understood=f"heart rate every second; {COMPUTER_ZONE}",
        notices=notices,
    )


def _moment(text: str) -> datetime | None:
    """Newer exports write the time out, in UTC."""
    written = find_moment(text)
    seconds = (written - datetime(1970, 1, 1)).total_seconds() if written else parse_number(text)
    return from_unix(seconds or 0)

"""Events from a table or a trigger channel: a time for each, and perhaps a length and a name."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from math import isnan, nan
from pathlib import Path

import numpy as np

from hrvworkbench.formats.source import Source, beside, explaining_errors
from hrvworkbench.formats.tables.cells import cells_of
from hrvworkbench.formats.tables.headings import SECONDS_PER, unit_of, words_of
from hrvworkbench.formats.tables.workbook import Cell
from hrvworkbench.model.arrays import blocks
from hrvworkbench.model.clock import parse_elapsed, parse_time
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.recording import Marker
from hrvworkbench.model.signals import Signal

# Whole words: "attended" is no end.
_HEADINGS = {
    "end": r"(end|stop|finish|offset)(s|time)?|to",
    "length": r"duration\w*|length",
    "time": r"(onset|start|begin|latency)\w*|from|\w*time\w*",
    "name": r"\w*(name|label|type)|(event|condition|description|marker|value)s?",
}
_STARTS, _ENDS = {"start", "begin", "on", "onset"}, {"end", "stop", "off", "offset"}
_DAY_S, _NEAR_START_S = 86400, 3600


TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_MOST_CODES, _LONGEST_PULSE_S, _BOUNCE_S = 256, 5.0, 0.05


def events_beside(path: Path) -> Path | None:
    tables = (beside(path, f"{path.stem}_events{suffix}") for suffix in TABLE_SUFFIXES)
    return next(filter(None, tables), None)


def trigger_events(channels: tuple[Signal, ...]) -> tuple[Marker, ...]:
    """Each step away from the resting level. A code is a name, and a long step has its length."""
    return tuple(marker for channel in channels for marker in _steps(channel))


def _steps(channel: Signal) -> list[Marker]:
    parts = [own for own, _, _ in blocks(channel.length, 1_000_000, 0)]
    levels: set[float] = set()
    for own in parts:
        values = np.unique(np.nan_to_num(channel.read(own.start, own.stop)))
        levels |= {*values[:_MOST_CODES].tolist(), float(values[-1])}
    low, high = min(levels), max(levels)
    is_coded = len(levels) < _MOST_CODES and all(level % 1 == 0 for level in levels)
    is_coded = is_coded and (len(levels) < 8 or high - low > 2 * len(levels) or high < _MOST_CODES)
    changes: list[tuple[int, float]] = []
    for own in parts:
        values = np.nan_to_num(channel.read(own.start, own.stop))
        codes = values if is_coded else 1.0 * (values > (low + high) / 2)
        at = np.flatnonzero(np.diff(codes, prepend=changes[-1][1] if changes else np.nan))
        changes += zip((own.start + at).tolist(), codes[at].tolist(), strict=True)
    times_s = np.array([*(place for place, _ in changes), channel.length]) / channel.rate_hz
    steps = list(
        zip(times_s.tolist(), np.diff(times_s).tolist(), (c for _, c in changes), strict=False)
    )
    rest = max(steps, key=lambda step: step[1])[2]
    rest = (
        rest
        if all(step[1] < _LONGEST_PULSE_S for step in steps if step[2] != rest)
        else min(c for _, c in changes)
    )
    markers: list[Marker] = []
    for time_s, length_s, code in steps:
        if code != rest and (not markers or time_s - markers[-1].time_s > _BOUNCE_S):
            name = f"{channel.name} {code:g}" if is_coded and len(levels) > 2 else channel.name
            markers.append(Marker(time_s, name, length_s * (length_s >= _LONGEST_PULSE_S)))
    return markers


@dataclass(frozen=True)
class Events:
    """In the table's order. One whose row has no time is at NaN, and keeps its place."""

    markers: tuple[Marker, ...]
    notices: tuple[Notice, ...] = ()


def read_events(path: Path, start: datetime | None = None, length_s: float = _DAY_S) -> Events:
    """Numbers count from the recording's start. With `start`, 10:15:00 is the time of day."""
    with explaining_errors(path):
        header, *rows = cells_of(Source(path))
    rows = [[(c.strip() or None) if isinstance(c, str) else c for c in row] for row in rows]
    rows = [row for row in rows if any(cell is not None for cell in row)]
    headings = [str(cell or "") for cell in header]
    edge_place = next((n for n in range(len(headings)) if _marks_edges(rows, n)), None)
    places = _places_of(headings, edge_place)
    if "time" not in places:
        raise InputError(f"{path.name} has no column named onset, start or time.")

    def seconds(row: list[Cell], role: str, near_s: float = 0.0) -> float | None:
        cell = row[places[role]] if role in places else None
        if not isinstance(cell, str):
            return cell and cell * SECONDS_PER.get(unit_of(headings[places[role]]), 1.0)
        if not any(map(str.isdigit, cell)):  # As "n/a".
            return None
        is_of_the_day = role != "length" and start is not None and cell.count(":") == 2
        return parse_time(cell, start, near_s) if is_of_the_day else parse_elapsed(cell)

    times_s = [seconds(row, "time", min(length_s, _DAY_S) / 2) for row in rows]
    if start is not None and len(rows) > 1 and isinstance(rows[0][places["time"]], str):
        times_s[0] = _not_a_day_late(*times_s[:2])
    markers = []
    for row, time_s in zip(rows, times_s, strict=True):
        name = row[places["name"]] if "name" in places else None
        text = name if isinstance(name, str) else "Event" + (f" {name:g}" if name else "")
        if time_s is None:
            markers.append(Marker(nan, text))
            continue
        end_s = seconds(row, "end", time_s + _DAY_S / 2 - 1)
        lasts_s = seconds(row, "length") or (0.0 if end_s is None else end_s - time_s)
        markers.append(Marker(time_s, text, max(lasts_s, 0.0)))
    if edge_place is None:
        return Events(tuple(markers))
    return _paired(markers, [str(row[edge_place]).casefold() in _ENDS for row in rows])


def _places_of(headings: list[str], taken: int | None) -> dict[str, int]:
    places: dict[str, int] = {}
    for role, pattern in _HEADINGS.items():
        for place, heading in enumerate(headings):
            is_free = role not in places and place not in (taken, *places.values())
            if is_free and any(re.fullmatch(pattern, word) for word in words_of(heading)):
                places[role] = place
    return places


def _not_a_day_late(first_s: float | None, second_s: float | None) -> float | None:
    """In a day's recording, a first event just before the start has the time of its very end."""
    if first_s is None or second_s is None or first_s < max(second_s, _DAY_S - _NEAR_START_S):
        return first_s
    return first_s - _DAY_S


def _marks_edges(rows: list[list[Cell]], place: int) -> bool:
    """Whether a column says of each row if it is a start or an end."""
    words = {str(row[place]).casefold() for row in rows}
    return words <= _STARTS | _ENDS and bool(words & _STARTS and words & _ENDS)


def _paired(markers: list[Marker], are_ends: list[bool]) -> Events:
    """Each start lasts until the next end of its name."""
    events: list[Marker] = []
    begun: dict[str, int] = {}
    for marker, is_end in zip(markers, are_ends, strict=True):
        if not is_end:
            begun[marker.text.casefold()] = len(events)
            events.append(marker)
        elif (place := begun.pop(marker.text.casefold(), None)) is None:
            events.append(Marker(nan, marker.text))
        elif (length_s := marker.time_s - events[place].time_s) > 0:
            events[place] = replace(events[place], duration_s=length_s)
    timed = (item for item in events if not isnan(item.time_s))
    unended = dict.fromkeys(item.text for item in timed if not item.duration_s)
    sentence = f"No end is given for {', '.join(unended)}, which lasts until the next event."
    return Events(tuple(events), (Code.EVENT_LEFT_OUT.notice(sentence),) if unended else ())

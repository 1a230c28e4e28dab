"""Events from a table or a trigger channel: a time for each, and perhaps a length and a name."""

import re
from datetime import datetime
from pathlib import Path

import numpy as np

from hrvworkbench.formats.source import Source, beside, explaining_errors
from hrvworkbench.formats.tables.cells import cells_of
from hrvworkbench.formats.tables.headings import SECONDS_PER, unit_of
from hrvworkbench.formats.tables.workbook import Cell
from hrvworkbench.model.arrays import blocks
from hrvworkbench.model.clock import parse_elapsed, parse_time
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.recording import Marker
from hrvworkbench.model.signals import Signal

_HEADINGS = {
    "end": r"end|stop|offset|\bto\b",
    "length": r"duration|length",
    "time": r"onset|start|begin|from|time|latency",
    "name": r"trial.type|name|label|event|condition|description|marker|type|value",
}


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


def read_events(path: Path, start: datetime | None = None) -> tuple[Marker, ...]:
    """Numbers count from the recording's start. With `start`, 10:15:00 is the time of day."""
    with explaining_errors(path):
        header, *rows = cells_of(Source(path))
    headings, places = [str(cell or "").casefold() for cell in header], dict[str, int]()
    for role, words in _HEADINGS.items():
        free = (n for n, text in enumerate(headings) if n not in places.values())
        if (place := next((n for n in free if re.search(words, headings[n])), None)) is not None:
            places[role] = place
    if "time" not in places:
        raise InputError(f"{path.name} has no column named onset, start or time.")

    def seconds(row: list[Cell], role: str) -> float | None:
        cell = row[places[role]] if role in places else None
        if not isinstance(cell, str):
            return cell and cell * SECONDS_PER.get(unit_of(headings[places[role]]), 1.0)
        is_of_the_day = role != "length" and start is not None and cell.count(":") == 2
        return parse_time(cell, start, 43200) if is_of_the_day else parse_elapsed(cell)

    markers = []
    for row in rows:
        if (time_s := seconds(row, "time")) is not None:
            name = row[places["name"]] if "name" in places else None
            length_s = seconds(row, "length") or (seconds(row, "end") or time_s) - time_s
            text = name if isinstance(name, str) else "Event" + (f" {name:g}" if name else "")
            markers.append(Marker(time_s, text, max(length_s, 0.0)))
    return tuple(markers)

"""A table of events: a time for each, and perhaps a length and a name."""

import re
from datetime import datetime
from pathlib import Path

from hrvworkbench.formats.source import Source, reading
from hrvworkbench.formats.tables.cells import cells_of
from hrvworkbench.formats.tables.headings import SECONDS_PER, unit_of
from hrvworkbench.formats.tables.workbook import Cell
from hrvworkbench.model.clock import parse_elapsed, parse_time
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.recording import Marker

_HEADINGS = {
    "end": r"end|stop|offset|\bto\b",
    "length": r"duration|length",
    "time": r"onset|start|begin|from|time|latency",
    "name": r"trial.type|name|label|event|condition|description|marker|type|value",
}


def read_events(path: Path, start: datetime | None = None) -> tuple[Marker, ...]:
    """Numbers count from the recording's start. With `start`, 10:15:00 is the time of day."""
    with reading(path):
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

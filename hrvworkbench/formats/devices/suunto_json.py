"""JSON from the Suunto app and from Movesense sensors."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from hrvworkbench.formats.devices.workout import Workout
from hrvworkbench.formats.moments import find_moment
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.numbers import parse_number
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording

_INTERVAL_KEYS = ("ibi", "rrdata", "rr", "rri", "rrs", "rrintervals", "rr_intervals", "rrsms")
_REMARK = re.compile(r"^[ \t]*(//|```).*", re.MULTILINE)
_LARGEST = 1e15
_DEEPEST = 12
_LONGEST_SECONDS = 10


def is_json(source: Source) -> bool:
    return bool(re.match(r"\s*(\[\s*)?\{\s*\"", _REMARK.sub("", source.text_head[:2000])))


def read_json(source: Source, options: ReadOptions) -> Recording:
    try:
        document = json.loads(_REMARK.sub("", source.text()), parse_int=float)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source.name} is a JSON file that is cut short or damaged.") from error
    series: dict[tuple[str, ...], list[Any]] = defaultdict(list)
    for path, part in _interval_lists(document, ()):
        series[path] += part
    longest = max(series, key=lambda path: len(series[path]), default=())
    values = np.array([_number(value) for value in series[longest]], float)
    is_seconds = np.any(values > 0) and np.median(values[values > 0]) < _LONGEST_SECONDS
    workout = Workout((values * (1000 if is_seconds else 1)).tolist())
    if sum(map(bool, series.values())) > 1:
        workout.notices.append(
            Code.PART_NOT_READ.notice(
                f"The file holds several series of intervals; only {'.'.join(longest)} was read."
            )
        )
    log = _entry(document, "DeviceLog")
    workout.start = find_moment(str(_entry(_entry(log, "Header"), "DateTime")))
    samples = _entry(log, "Samples")
    for sample in samples if isinstance(samples, list) else ():
        _note_sample(workout, sample)
    return workout.recording(source.name, "Suunto JSON" if log else "JSON")


def _entry(node: Any, key: str) -> Any:
    if not isinstance(node, dict):
        return None
    return next((value for name, value in node.items() if name.casefold() == key.casefold()), None)


def _number(value: Any) -> float:
    value = parse_number(value) if isinstance(value, str) else value
    return value if isinstance(value, float) and abs(value) < _LARGEST else np.nan


def _interval_lists(
    node: Any, path: tuple[str, ...], depth: int = 0
) -> Iterator[tuple[tuple[str, ...], list[Any]]]:
    """Every list of intervals, with the keys that lead to it. Packets of one series share those."""
    if depth > _DEEPEST:
        return
    if isinstance(node, list):
        for item in node:
            yield from _interval_lists(item, path, depth + 1)
    elif isinstance(node, dict):
        for key, value in node.items():
            values = _entry(value, "Data") if key.casefold() == "r-r" else None
            values = value if key.casefold() in _INTERVAL_KEYS else values
            if isinstance(values, list) and not any(isinstance(v, dict) for v in values[:1]):
                yield (*path, key), values
            else:
                yield from _interval_lists(value, (*path, key), depth + 1)


def _note_sample(workout: Workout, sample: Any) -> None:
    moment = find_moment(str(_entry(sample, "TimeISO8601")))
    if moment is None:
        return
    workout.start = workout.start or moment
    time_s = (moment - workout.start).total_seconds()
    if (rate_hz := _number(_entry(sample, "HR"))) > 0:
        workout.heart_rates.append((time_s, 60 * rate_hz))
    events = _entry(sample, "Events")
    if isinstance(events, list) and any(_entry(event, "Lap") for event in events):
        workout.lap_ends_s.append(time_s)

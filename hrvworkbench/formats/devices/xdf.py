"""XDF files of the Lab Streaming Layer: several streams, each with its own times."""

import logging
from dataclasses import replace
from typing import Any

import numpy as np

from hrvworkbench.formats.channels import is_ecg_name, is_pulse_name
from hrvworkbench.formats.limits import check_size
from hrvworkbench.formats.optional import library, parsing
from hrvworkbench.formats.parts import as_part, chosen_part
from hrvworkbench.formats.question import ask_part
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import Role, role_of
from hrvworkbench.formats.tables.numbers import finite_or_nan
from hrvworkbench.formats.tables.reader import interpret
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Marker, Recording

_KIND = "an XDF file"
_ROLES = (Role.ECG, Role.INTERVAL, Role.PULSE, Role.HEART_RATE)


def is_xdf(source: Source) -> bool:
    return source.head.startswith(b"XDF:")


def read_xdf(source: Source, options: ReadOptions) -> Recording:
    pyxdf = library("pyxdf", source.name, _KIND)
    check_size(source.size, source.name)
    logging.getLogger("pyxdf").disabled = logging.getLogger("pyxdf.pyxdf").disabled = True
    with parsing(source.name, _KIND), source.open() as stream:
        # The stamps are left as they are, since smoothing them would hide lost packets.
        streams = [
            s for s in pyxdf.load_xdf(stream, dejitter_timestamps=False)[0] if len(s["time_stamps"])
        ]
        numeric = {
            _name(s, streams): s for s in streams if isinstance(s["time_series"], np.ndarray)
        }
        columns = {name: _columns(item) for name, item in numeric.items()}
    name, inner = chosen_part(list(columns), options, source.name, "streams")
    by_role = (
        [n for n, items in columns.items() if any(c.role is role for c in items)] for role in _ROLES
    )
    names = [name] if name else next(filter(None, by_role), list(columns))
    if not names:
        raise InputError(f"{source.name} holds no samples.")
    if len(names) > 1:
        raise ask_part(
            f"{source.name} has several streams that may be the recording", "Stream", names
        )
    times_s = numeric[names[0]]["time_stamps"]
    rate_hz = float(_info(numeric[names[0]], "nominal_srate") or 0) or None
    clock = Column(len(columns[names[0]]) + 1, "time", times_s - times_s[0], Role.TIME, "s")
    recording = interpret(Grid(source.name, (*columns[names[0]], clock), rate_hz=rate_hz), inner)
    # A list of intervals begins one beat before its first stamp.
    first_s = recording.beats.times_s[1] if recording.beats and not recording.ecg else 0.0
    markers = (
        Marker(float(time_s - times_s[0] + first_s), str(values[0]))
        for item in streams
        if "marker" in _info(item, "type").casefold() or isinstance(item["time_series"], list)
        for time_s, values in zip(item["time_stamps"], item["time_series"], strict=True)
    )
    recording = replace(
        recording, format="XDF", markers=tuple(sorted(markers, key=lambda m: m.time_s))
    )
    return as_part(recording, names[0], f"stream {names[0]}")


def _info(stream: dict[str, Any], key: str) -> str:
    return str((stream["info"].get(key) or [""])[0] or "")


def _name(stream: dict[str, Any], streams: list[dict[str, Any]]) -> str:
    name = _info(stream, "name")
    is_shared = sum(_info(other, "name") == name for other in streams) > 1
    return f"{name} {stream['info']['stream_id']}" if is_shared else name


def _columns(stream: dict[str, Any]) -> list[Column]:
    values = stream["time_series"]
    try:
        described = stream["info"]["desc"][0]["channels"][0]["channel"]
    except (TypeError, LookupError):
        described = []
    kinds = (text for text in (_info(stream, "type"), _info(stream, "name")))
    kind = next(
        (
            text
            for text in kinds
            if is_ecg_name(text) or is_pulse_name(text) or role_of(text) in _ROLES
        ),
        "Channel",
    )
    columns = []
    for number in range(values.shape[1]):
        facts = {"info": described[number] if number < len(described) else {}}
        label, unit = _info(facts, "label"), _info(facts, "unit")
        if role_of(label) is Role.UNKNOWN and (kind != "Channel" or not label):
            label = f"{kind} {label or (number + 1 if values.shape[1] > 1 else '')}".strip()
        column = Column.named(number + 1, label, finite_or_nan(values[:, number].astype(float)))
        columns.append(
            replace(column, unit=Column.named(0, f"({unit})", column.values).unit or column.unit)
        )
    return columns

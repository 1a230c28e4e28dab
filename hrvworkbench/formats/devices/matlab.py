"""MATLAB and HDF5 files. With no convention, their vectors are judged as a table's columns."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hrvworkbench.formats.devices.kubios import beats_in_variables
from hrvworkbench.formats.devices.labchart_mat import is_labchart_export, read_labchart_export
from hrvworkbench.formats.devices.mat_file import load_mat
from hrvworkbench.formats.limits import MAX_RATE_HZ
from hrvworkbench.formats.question import Preview
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import SECONDS_PER, Role, role_of, unit_of
from hrvworkbench.formats.tables.numbers import finite_or_nan
from hrvworkbench.formats.tables.reader import interpret
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording

_RATE = re.compile(
    r"fs|f_?s_?(hz|ecg)|ecg_?fs|s?freq(uency)?|sf|sr|srate|(samp\w* ?)?(rate|freq\w*)"
)
_NAMES = re.compile(
    r"header|labels?|desc\w*|names?|titles?|leads?|channels?|sig_?names?|chan\w*names?"
)
_FEWEST_VALUES = 10
_MOST_CHANNELS = 64
_DEEPEST = 4


def read_mat(source: Source, options: ReadOptions) -> Recording:
    loaded = load_mat(source)
    if is_labchart_export(loaded):
        return read_labchart_export(loaded, source.name, options)
    if beats := beats_in_variables(loaded, source.name):
        return beats
    variables = list(_flattened(loaded, 0))
    if any(name == "ArtLocatePer" for name, _ in variables):
        raise InputError(
            f"{source.name} holds HRVAS settings, not a recording; import it as settings."
        )
    columns = [column for name, value in variables for column in _columns(name, value, variables)]
    if not columns:
        raise InputError(f"{source.name} holds no series of numbers.")
    # Only vectors of one length can be columns of the same table.
    wanted = (options.channel or "").casefold()
    leading = max(
        columns,
        key=lambda column: (
            column.name.casefold() == wanted,
            column.role is Role.ECG,
            column.role is Role.INTERVAL,
            column.role is Role.PULSE,
            len(column.values),
        ),
    )
    alike = [column for column in columns if len(column.values) == len(leading.values)]
    alike = [replace(column, number=number) for number, column in enumerate(alike, 1)]
    rows = tuple(tuple(f"{column.values[row]:g}" for column in alike) for row in range(8))
    preview = Preview(tuple(column.name for column in alike), rows)
    grid = Grid(source.name, tuple(alike), preview=preview, rate_hz=_rate_hz(variables))
    recording = interpret(grid, options)
    understood = recording.understood.replace("column ", "variable ")
    notices = recording.notices
    if leading.role in (Role.ECG, Role.INTERVAL) and any(
        column.role is leading.role and len(column.values) != len(leading.values)
        for column in columns
    ):
        notices += (
            Code.PART_NOT_READ.notice(
                f"The file holds several recordings; only {leading.name}, "
                f"with {len(leading.values)} values, was read."
            ),
        )
    return replace(
        recording,
        format="HDF5" if source.head.startswith(b"\x89HDF") else "MATLAB",
        understood=understood,
        notices=notices,
    )


def _flattened(struct: dict[str, Any], depth: int) -> Iterator[tuple[str, Any]]:
    for name, value in struct.items():
        if not isinstance(value, dict):
            yield name, value
        elif depth < _DEEPEST:
            # The name keeps resp.fs from passing for the ECG's rate.
            prefix = (
                f"{name}." if role_of(name) in (Role.RESPIRATION, Role.OTHER, Role.LOAD) else ""
            )
            yield from ((prefix + inner, item) for inner, item in _flattened(value, depth + 1))


def _numbers(value: Any) -> np.ndarray | None:
    is_array = isinstance(value, np.ndarray | np.number | int | float)
    return np.asarray(value) if is_array and np.asarray(value).dtype.kind in "iuf" else None


def _texts(variables: list[tuple[str, Any]], pattern: re.Pattern[str], count: int) -> list[str]:
    """The first list of `count` texts whose variable's name fits; empty if there is none."""
    for name, value in variables:
        if pattern.fullmatch(name.casefold()) and isinstance(value, str | list | np.ndarray):
            items = [value] if isinstance(value, str) else list(np.ravel(np.asarray(value, object)))
            if len(items) == count and all(isinstance(item, str) for item in items):
                return [item.strip() for item in items]
    return []


def _columns(name: str, value: Any, variables: list[tuple[str, Any]]) -> list[Column]:
    array = _numbers(value)
    if array is None or array.ndim not in (1, 2) or max(array.shape) < _FEWEST_VALUES:
        return []
    array = np.atleast_2d(array)
    channels = array if len(array) < array.shape[1] else array.T
    if not 0 < len(channels) <= _MOST_CHANNELS or _RATE.fullmatch(name.casefold()):
        return []
    is_generic = Column.named(0, name, channels[0]).role in (Role.UNKNOWN, Role.ECG)
    own = [name] if len(channels) == 1 else [f"{name} {n + 1}" for n in range(len(channels))]
    names = (_texts(variables, _NAMES, len(channels)) if is_generic else []) or own
    units = _texts(variables, re.compile("units?"), len(channels)) if is_generic else []
    columns = []
    for index, channel in enumerate(channels):
        with np.errstate(all="ignore"):
            column = Column.named(0, names[index], finite_or_nan(channel.astype(float)))
        if column.role is Role.UNKNOWN:
            column = replace(column, role=Column.named(0, name, channel).role)
        columns.append(replace(column, unit=unit_of(f"({units[index]})")) if units else column)
    return columns


def _rate_hz(variables: list[tuple[str, Any]]) -> float | None:
    """None where the variables give several rates, and their names do not tell which is meant."""
    rates = list(_rates(variables))
    for names in ("ecg", "fs|sf|sr|samp|isi", ""):
        if found_hz := {rate_hz for name, rate_hz in rates if re.search(names, name.casefold())}:
            return found_hz.pop() if len(found_hz) == 1 else None
    return None


def _rates(variables: list[tuple[str, Any]]) -> Iterator[tuple[str, float]]:
    for name, value in variables:
        array = _numbers(value)
        if array is None or not array.size or not np.all(array == array.flat[0]):
            continue
        number = float(array.flat[0])
        if name == "isi" and number > 0:  # Biopac's export gives the time between samples.
            unit = _texts(variables, re.compile("isi_units"), 1) or ["ms"]
            number = 1 / (number * SECONDS_PER.get(unit_of(unit[0]), 1e-3))
        elif not _RATE.fullmatch(name.casefold()):
            continue
        if 0 < number <= MAX_RATE_HZ:
            yield name, number

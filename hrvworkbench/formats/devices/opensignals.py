"""Text and HDF5 files of OpenSignals, the program of BITalino and biosignalsplux."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hrvworkbench.formats.channels import signal_recording
from hrvworkbench.formats.devices.hdf5 import open_hdf5
from hrvworkbench.formats.limits import MAX_CHANNELS, check_rate, check_size
from hrvworkbench.formats.moments import find_moment
from hrvworkbench.formats.sampled import Runs, counted_runs
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.dialect import SPACES
from hrvworkbench.formats.tables.rows import RowParser, unreadable_notices
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.signals import Signal

# The converter's full scale over the ECG sensor's gain, from PLUX's data sheets.
_BITALINO_RANGE_MV = 3300 / 1100
_PLUX_RANGE_MV = 3000 / 1019


@dataclass(frozen=True)
class _Channel:
    column: int
    sensor: str
    bits: int  # 0 where the values are converted already.
    range_mv: float


def is_opensignals(source: Source) -> bool:
    return bool(re.search(r"#\s*OpenSignals", source.text_head[:500], re.IGNORECASE))


def read_opensignals(source: Source, options: ReadOptions) -> Recording:
    try:
        description = re.search(r"\{.*\}", source.text_head)
        devices = list(json.loads(description[0] if description else "").values())
        devices.sort(key=lambda device: device.get("position", 0))
        rate_hz = float(devices[0]["sampling rate"])
        channels = list(_channels(devices))[:MAX_CHANNELS]
        start = find_moment(f"{devices[0].get('date')} {devices[0].get('time')}")
        has_counter = devices[0]["column"][0] == "nSeq"
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{source.name} is an OpenSignals file with a damaged header.") from error
    check_rate(rate_hz, source.name)
    parser = RowParser(SPACES, sorted({0, *(channel.column for channel in channels)}))
    table = np.concatenate([parser.parse(block)[0] for block in _data_blocks(source)])
    runs = (
        counted_runs(source.name, table[:, 0], rate_hz)
        if has_counter
        else Runs.unbroken(len(table))
    )
    signals = [
        _signal(channel, table[:, parser.number_columns.index(channel.column)], runs, rate_hz)
        for channel in channels
    ]
    recording = signal_recording(source.name, "OpenSignals", signals, options)
    unreadable = [cell for cells in parser.unreadable.values() for cell in cells]
    notices = (*recording.notices, *unreadable_notices(unreadable))
    return replace(recording, gaps=runs.gaps(rate_hz), start=start, notices=notices)


def is_opensignals_hdf5(source: Source) -> bool:
    if not source.head.startswith(b"\x89HDF"):
        return False
    with open_hdf5(source) as file:
        return any("raw/nSeq" in item for item in file.values() if hasattr(item, "keys"))


def read_opensignals_hdf5(source: Source, options: ReadOptions) -> Recording:
    signals = []
    with open_hdf5(source) as file:
        for device in (item for item in file.values() if "raw/nSeq" in item):
            facts, raw = device.attrs, device["raw"]
            check_size(sum(item.nbytes for item in raw.values()), source.name)
            check_rate(rate_hz := float(facts["sampling rate"]), source.name)
            runs = counted_runs(source.name, np.ravel(raw["nSeq"]).astype(float), rate_hz)
            start = find_moment(f"{facts.get('date')} {facts.get('time')}")
            is_bitalino = "bitalino" in str(facts.get("device")).lower()
            range_mv = _BITALINO_RANGE_MV if is_bitalino else _PLUX_RANGE_MV
            numbers = np.ravel(facts["channels"])
            for number, bits in zip(
                numbers,
                np.resize(np.ravel(facts["resolution"])[-len(numbers) :], len(numbers)),
                strict=True,
            ):
                stored = raw[f"channel_{number}"]
                channel = _Channel(0, str(stored.attrs.get("sensor", "RAW")), int(bits), range_mv)
                signals.append(_signal(channel, np.ravel(stored).astype(float), runs, rate_hz))
    recording = signal_recording(source.name, "OpenSignals HDF5", signals, options)
    return replace(recording, gaps=runs.gaps(rate_hz), start=start)


def _signal(channel: _Channel, values: Floats, runs: Runs, rate_hz: float) -> Signal:
    is_ecg = "ECG" in channel.sensor.upper()
    if is_ecg and channel.bits:
        values = (values / 2**channel.bits - 0.5) * channel.range_mv
    return runs.signal(channel.sensor, values, rate_hz, "mV" if is_ecg else "")


def _channels(devices: list[dict[str, Any]]) -> Iterator[_Channel]:
    """Each device has its own columns, of which the sensors fill the last."""
    first = 0
    for device in devices:
        sensors, width = device["sensor"], len(device["column"])
        if len(sensors) > width:
            raise ValueError("There are more sensors than columns.")
        is_bitalino = "bitalino" in str(device.get("device", "")).lower()
        bits = device.get("resolution", [10 if is_bitalino else 16] * width)
        bits = bits if isinstance(bits, list) else [bits] * width
        for back in range(len(sensors), 0, -1):
            yield _Channel(
                first + width - back,
                str(sensors[-back]),
                0 if device.get("convertedValues") else min(max(int(bits[-back]), 1), 32),
                _BITALINO_RANGE_MV if is_bitalino else _PLUX_RANGE_MV,
            )
        first += width


def _data_blocks(source: Source) -> Iterator[str]:
    for number, block in enumerate(source.blocks()):
        if number == 0:
            block = re.split(r"(?im)^\W*EndOfHeader.*", block, maxsplit=1)[-1]
        yield block.replace(";", " ") if "\t" in block else re.sub("[,;]", " ", block)

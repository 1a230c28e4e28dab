"""Text files of OpenSignals, the program of BITalino and biosignalsplux."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hrvworkbench.formats.channels import signal_recording
from hrvworkbench.formats.limits import MAX_CHANNELS, check_rate
from hrvworkbench.formats.moments import find_moment
from hrvworkbench.formats.sampled import Runs, runs_of
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.dialect import SPACES
from hrvworkbench.formats.tables.rows import RowParser, unreadable_warnings
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.reading import ReadOptions
from hrvworkbench.model.recording import Recording

# The converter's full scale over the ECG sensor's gain, from PLUX's data sheets.
_BITALINO_RANGE_MV = 3300 / 1100
_PLUX_RANGE_MV = 3000 / 1019
_COUNTER_SIZES = (16, 256, 65536)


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
    runs = _runs(source.name, table[:, 0], rate_hz) if has_counter else Runs.unbroken(len(table))
    signals = []
    for channel in channels:
        values = table[:, parser.number_columns.index(channel.column)]
        is_ecg = "ECG" in channel.sensor.upper()
        if is_ecg and channel.bits:
            values = (values / 2**channel.bits - 0.5) * channel.range_mv
        signals.append(runs.signal(channel.sensor, values, rate_hz, "mV" if is_ecg else ""))
    recording = signal_recording(source.name, "OpenSignals", signals, options)
    unreadable = [cell for cells in parser.unreadable.values() for cell in cells]
    warnings = (*recording.warnings, *unreadable_warnings(unreadable))
    return replace(recording, gaps=runs.gaps(rate_hz), start=start, warnings=warnings)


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


def _runs(name: str, counter: Floats, rate_hz: float) -> Runs:
    """A jump in the wrapping sample counter is a loss of samples on the radio link."""
    steps = np.diff(counter)
    highest = np.nan_to_num(counter).max(initial=0)
    size = next((size for size in _COUNTER_SIZES if highest < size), np.inf)
    steps = np.where(steps < 0, steps + size, steps)
    breaks = np.flatnonzero((steps >= 2) & np.isfinite(steps))
    if len(breaks) > len(counter) / 10:  # It does not count samples after all.
        return Runs.unbroken(len(counter))
    return runs_of(name, len(counter), breaks + 1, np.round(steps[breaks]) - 1, rate_hz)

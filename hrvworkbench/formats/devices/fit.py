"""FIT activity files of Garmin, Wahoo, Coros, Suunto and others."""

import io
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np

from hrvworkbench.formats.devices.workout import CUT_SHORT, Workout
from hrvworkbench.formats.intervals import Dropouts, find_dropouts, with_slack_at_the_end
from hrvworkbench.formats.moments import COMPUTER_ZONE, from_unix, later
from hrvworkbench.formats.source import Source
from hrvworkbench.model.errors import Cancelled
from hrvworkbench.model.notices import Code
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.signals import POWER, SPEED

_EPOCH = datetime(1989, 12, 31)
_EPOCH_UNIX_S = 631_065_600
_FIRST_DATE_S = 0x10000000  # Smaller timestamps count from switching on.
_INVALID_MS, _BEAT_INTERVALS = 0xFFFF, 290
_LOADS = {"power": (POWER, 1.0), "enhanced_speed": (SPEED, 3.6), "speed": (SPEED, 3.6)}
# Timestamps are whole seconds, and a watch writes intervals in batches.
_DELAY_S = 2.0
_TICKS_HZ = 1024
_LARGEST_ZONE_S = 15 * 3600


@dataclass
class _Log:
    """Times are FIT timestamps until the first is known."""

    workout: Workout = field(default_factory=Workout)
    logged_by: list[float] = field(default_factory=list)  # Per interval: the next timestamp.
    # Where there are no `hrv` messages: intervals with the time of their message, and timed beats.
    stamped: list[tuple[float, float]] = field(default_factory=list)
    beats_s: list[float] = field(default_factory=list)
    beat_rates_bpm: list[float] = field(default_factory=list)
    strap_ticks: float = 0.0
    strap_zero_s: float = 0.0
    first_s: float | None = None
    zone_s: float | None = None


def is_fit(source: Source) -> bool:
    return source.head[8:12] == b".FIT" and source.head[0] >= 12


def read_fit(source: Source, options: ReadOptions) -> Recording:
    log = _Log()
    for message in _messages(source, log.workout):
        if message.name == "hrv":
            log.workout.intervals_ms += _intervals_ms(message)
        elif message.global_mesg_num == _BEAT_INTERVALS:
            stamp_s = (_number(message, "timestamp") or np.nan) + (
                _number(message, "timestamp_ms") or 0
            ) / 1000
            log.stamped += [(value_ms, stamp_s) for value_ms in _intervals_ms(message)]
        elif message.name == "hr":
            _note_beats(log, message)
        elif message.name in ("record", "event", "lap", "activity"):
            _note_timed(log, message)
    _fall_back(log)
    notes = []
    if log.first_s is not None and log.first_s >= _FIRST_DATE_S:
        if log.zone_s is None:
            log.workout.start, notes = from_unix(log.first_s + _EPOCH_UNIX_S), [COMPUTER_ZONE]
        else:
            log.workout.start = later(_EPOCH, log.first_s + log.zone_s)
    return log.workout.recording(source.name, "FIT", _dropouts(log), notes)


def _messages(source: Source, workout: Workout) -> Iterator[Any]:
    import fitdecode

    stream = io.BytesIO(source.content())
    try:
        with warnings.catch_warnings(action="ignore"):
            frames = fitdecode.FitReader(
                stream, processor=None, check_crc=fitdecode.CrcCheck.READONLY
            )
            for count, frame in enumerate(frames):
                if count % 500 == 0:
                    source.progress(stream.tell() / source.size)
                if frame.frame_type == fitdecode.FIT_FRAME_DATA:
                    yield frame
                elif frame.frame_type == fitdecode.FIT_FRAME_CRC and not frame.matched:
                    workout.notices.append(
                        Code.FILE_DAMAGED.notice(
                            "The file fails its checksum; values may be damaged."
                        )
                    )
    except Cancelled:
        raise
    except Exception:  # On damaged bytes fitdecode raises many kinds besides its own.
        workout.notices.append(CUT_SHORT)


def _number(message: Any, name: str) -> float | None:
    value = message.get_value(name, fallback=None)
    return float(value) if isinstance(value, int | float) else None


def _intervals_ms(message: Any) -> list[float]:
    values = message.get_value("time", fallback=None, raw_value=True)
    values = values if isinstance(values, tuple | list) else [values]
    return [float(value) for value in values if isinstance(value, int) and 0 < value < _INVALID_MS]


def _note_timed(log: _Log, message: Any) -> None:
    stamp_s = _number(message, "timestamp")
    if stamp_s is None:
        return
    if message.name == "activity":
        local_s = _number(message, "local_timestamp")
        if local_s is not None and abs(local_s - stamp_s) <= _LARGEST_ZONE_S:
            log.zone_s = local_s - stamp_s
    elif message.name == "lap":
        # Some watches write their summaries first, all stamped with the start.
        start_s, length_s = _number(message, "start_time"), _number(message, "total_elapsed_time")
        log.workout.lap_ends_s.append(start_s + length_s if start_s and length_s else stamp_s)
    else:
        log.first_s = stamp_s if log.first_s is None else log.first_s
        log.logged_by += [stamp_s] * (len(log.workout.intervals_ms) - len(log.logged_by))
        if message.name == "record" and (bpm := _number(message, "heart_rate")):
            log.workout.heart_rates.append((stamp_s - log.first_s, bpm))
        for name, (kind, factor) in _LOADS.items() if message.name == "record" else ():
            if (value := _number(message, name)) is not None:
                log.workout.loads[kind].append((stamp_s - log.first_s, factor * value))


def _note_beats(log: _Log, message: Any) -> None:
    """A strap that stores its beats, as for swimming, sends them on a clock of its own."""
    # The raw value of a packed field is in seconds already.
    counts, rates_bpm = (
        [
            float(value) * (1 if item.field_def else _TICKS_HZ)
            for item in message.fields
            if item.name == name
            for value in np.ravel(np.array(item.raw_value, float))
            if not np.isnan(value)
        ]
        for name in ("event_timestamp", "filtered_bpm")
    )
    if (stamp_s := _number(message, "timestamp")) is not None and counts:
        log.strap_ticks = counts[0]
        fraction_s = _number(message, "fractional_timestamp") or 0
        log.strap_zero_s = stamp_s + fraction_s - counts[0] / _TICKS_HZ
    # Most give only the last twelve bits, which fitdecode does not count on from the whole value.
    for count, bpm in zip(counts, rates_bpm, strict=False):
        log.strap_ticks += (count - log.strap_ticks) % 2**12
        log.beats_s.append(log.strap_zero_s + log.strap_ticks / _TICKS_HZ)
        log.beat_rates_bpm.append(bpm)


def _fall_back(log: _Log) -> None:
    workout = log.workout
    if workout.intervals_ms:
        return
    if log.stamped:
        workout.intervals_ms, log.logged_by = map(list, zip(*log.stamped, strict=True))
        log.first_s = log.first_s or log.logged_by[0]
    elif len(log.beats_s) > 2:
        log.first_s = log.first_s or log.beats_s[0]
        times_s, first = np.unique(np.array(log.beats_s) - log.first_s, return_index=True)
        during = times_s >= 0
        times_s, rates_bpm = times_s[during], np.array(log.beat_rates_bpm)[first][during]
        # Some straps stamp their averaged readings, and not their beats.
        if len(times_s) > 2 and abs(np.nanmedian(np.diff(times_s) * rates_bpm[1:]) / 60 - 1) < 0.05:
            workout.intervals_ms = (1000 * np.diff(times_s)).tolist()
            log.logged_by = (times_s[1:] + log.first_s).tolist()
        elif not workout.heart_rates:
            workout.heart_rates = list(zip(times_s.tolist(), rates_bpm.tolist(), strict=True))


def _dropouts(log: _Log) -> Dropouts | None:
    """Intervals carry no time, but the records between them show where beats are missing."""
    workout, first_s = log.workout, log.first_s
    workout.lap_ends_s = [end_s - first_s for end_s in workout.lap_ends_s] if first_s else []
    intervals_ms = np.array(workout.intervals_ms)
    if first_s is None or not len(intervals_ms):
        return None
    ends_s = np.full(len(intervals_ms), np.nan)
    ends_s[: len(log.logged_by)] = np.array(log.logged_by) - first_s
    total_s = intervals_ms.sum() / 1000
    if len(set(log.logged_by)) < 3:  # The intervals were written in one piece, apart from the rest.
        elapsed_s = workout.heart_rates[-1][0] if workout.heart_rates else total_s
        if abs(total_s - elapsed_s) > 0.02 * elapsed_s + 10:
            workout.notices.append(
                Code.CLOCK_NOT_USED.notice(
                    "The intervals do not add up to the length of the activity, and the file "
                    "does not show where beats are missing; times and laps are approximate."
                )
            )
        return None
    if total_s > 1.02 * np.nanmax(ends_s) + 10:
        workout.notices.append(
            Code.CLOCK_NOT_USED.notice(
                "The intervals add up to more than the length of the activity; times and laps are "
                "approximate."
            )
        )
    return find_dropouts(intervals_ms, ends_s, with_slack_at_the_end(_DELAY_S, ends_s))

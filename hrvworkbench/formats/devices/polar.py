"""Polar .hrm files, after Polar's "HRM2 File Format Description"."""

import re
from dataclasses import replace
from datetime import datetime

import numpy as np

from hrvworkbench.formats.devices.sections import (
    first_numbers,
    has_section,
    sections_of,
    settings_of,
)
from hrvworkbench.formats.intervals import chain, heart_rate, lap_periods
from hrvworkbench.formats.moments import find_moment
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.numbers import parse_number
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording

_BEAT_TO_BEAT = 238
_LAP_TIMES_ONLY = 204
_FILLER_MS = 9999
_ELAPSED = re.compile(r"^[ \t]*(\d{1,3}):(\d\d):(\d\d(?:\.\d)?)", re.MULTILINE)


def is_hrm(source: Source) -> bool:
    return has_section(source, "params")


def read_hrm(source: Source, options: ReadOptions) -> Recording:
    sections = sections_of(source.text())
    settings = settings_of(sections.get("params", ""))
    period_s = parse_number(settings.get("interval", ""))
    if period_s is None or period_s <= 0:
        raise InputError(
            f"{source.name} is a Polar file that does not state its recording interval."
        )
    values, notices = first_numbers(sections.get("hrdata", ""))
    if period_s == _LAP_TIMES_ONLY or not len(values):
        raise InputError(f"{source.name} is a Polar file without any heart rate data.")
    length_s = next(iter(_elapsed_s(settings.get("length", ""))), 0.0)
    if period_s == _BEAT_TO_BEAT:
        recording = _beats(source.name, values, length_s)
    else:
        recording = Recording(
            heart_rate=heart_rate(source.name, period_s * np.arange(len(values)), values),
            understood=f"heart rate every {period_s:g} s",
        )
    end_s = recording.span.end_s
    if end_s < 0.9 * length_s - 2 * period_s:
        notices += (
            Code.FILE_DAMAGED.notice("The data end well before the length that the file states."),
        )
    return replace(
        recording,
        format="Polar HRM",
        start=_start(settings),
        stored_periods=lap_periods(_elapsed_s(sections.get("inttimes", "")), end_s),
        notices=notices,
    )


def _beats(name: str, values_ms: Floats, length_s: float) -> Recording:
    is_filler = values_ms == _FILLER_MS
    intervals_ms = np.where(is_filler, np.nan, values_ms)
    laid = chain(name, intervals_ms)
    # The stated length shows whether the fillers stand for as much time as they say.
    if is_filler.any() and (
        abs(np.nansum(values_ms) / 1000 - length_s) < abs(laid.beats.times_s[-1] - length_s)
    ):
        kept = np.flatnonzero(intervals_ms > 0)
        before_s = np.zeros(len(values_ms))
        before_s[kept] = (np.diff(kept, prepend=-1) - 1) * _FILLER_MS / 1000
        laid = chain(name, intervals_ms, first_beat_s=before_s[kept[0]], before_s=before_s)
    return Recording(beats=laid.beats, gaps=laid.gaps, understood="intervals in milliseconds")


def _elapsed_s(text: str) -> list[float]:
    return [3600 * int(h) + 60 * int(m) + float(s) for h, m, s in _ELAPSED.findall(text)]


def _start(settings: dict[str, str]) -> datetime | None:
    date = settings.get("date", "")
    return find_moment(f"{date[:4]}-{date[4:6]}-{date[6:8]} {settings.get('starttime', '')}")

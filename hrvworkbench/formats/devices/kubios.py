"""The beats in Kubios HRV's own files: its MATLAB file, and its text report."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from hrvworkbench.formats.intervals import chain, find_dropouts
from hrvworkbench.formats.moments import DAY_S, later
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.numbers import parse_number
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.clock import UNDATED
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.periods import Period
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording

_SECTION = "RR INTERVAL DATA"
_CORRECTED = "intervals as Kubios corrected them"
# Kubios replaces an interval and leaves its beat, so the times may be ahead by part of one.
_TOLERANCE_S = 1.0


def beats_in_variables(variables: dict[str, Any], name: str) -> Recording | None:
    """None unless they are Kubios's. Its evenly resampled series are never taken for beats."""
    data = variables.get("Res")
    for key in ("HRV", "Data"):
        data = data.get(key) if isinstance(data, dict) else None
    if not isinstance(data, dict) or not {"RR", "T_RR"} <= data.keys():
        return None
    intervals_s, times_s = (np.ravel(np.asarray(data[key], float)) for key in ("RR", "T_RR"))
    if not 0 < len(intervals_s) <= len(times_s):
        raise InputError(f"{name} is a Kubios file without beats.")
    recording = _laid(name, times_s[-len(intervals_s) :], intervals_s)
    return replace(recording, format="Kubios MATLAB")


def is_kubios_report(source: Source) -> bool:
    head = source.text_head
    return "HRV ANALYSIS RESULTS" in head[:200].upper() and "Kubios" in head[:400]


def read_kubios_report(source: Source, options: ReadOptions) -> Recording:
    lines = source.text().partition(_SECTION)[2].split("\n")
    heading = next((n for n, line in enumerate(lines) if "RR interval" in line), None)
    if heading is None:
        raise InputError(f"{source.name} is a Kubios report of results only; it holds no beats.")
    separator = max(",;\t", key=lines[heading].count)
    rows = [[cell.strip(' "') for cell in line.split(separator)] for line in lines[heading:]]
    samples = []
    for place in (n for n, cell in enumerate(rows[0]) if cell == "RR interval"):
        pairs = [list(map(parse_number, row[place - 1 : place + 1])) for row in rows[1:]]
        if found := [pair for pair in pairs if len(pair) == 2 and None not in pair]:
            samples.append(np.array(found, float))
    if not samples:
        raise InputError(f"{source.name} is a Kubios report of results only; it holds no beats.")
    table = np.concatenate(samples)
    # Samples may overlap.
    times_s, intervals_s = table[np.unique(table[:, 0], return_index=True)[1]].T
    recording = _laid(source.name, times_s, intervals_s)
    shift_s = recording.span.start_s - (times_s[0] - intervals_s[0])
    periods = tuple(
        Period(
            f"Sample {number}",
            max(float(item[0, 0] - item[0, 1] + shift_s - 0.1), 0),
            float(item[-1, 0] + shift_s + 0.1),
        )
        for number, item in enumerate(samples, 1)
    )
    is_raw = re.search(r"(?i)(artifact|beat) correction:\W*none", source.text_head)
    return replace(
        recording,
        format="Kubios report",
        stored_periods=periods if len(periods) > 1 else (),
        understood="intervals in seconds" if is_raw else _CORRECTED,
    )


def _laid(name: str, ends_s: Floats, intervals_s: Floats) -> Recording:
    """Its clock counts from midnight where it knows the time of day."""
    dropouts = find_dropouts(1000 * intervals_s, ends_s - ends_s[0], _TOLERANCE_S)
    laid = chain(name, 1000 * intervals_s, before_s=dropouts.before_s)
    first_s = float(ends_s[0] - intervals_s[0])
    start = later(UNDATED, first_s) if 3600 < first_s < DAY_S else None
    return Recording(beats=laid.beats, gaps=laid.gaps, start=start, understood=_CORRECTED)

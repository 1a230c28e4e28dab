"""LabChart's MATLAB export, which holds every channel of every block end to end in one vector."""

from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from hrvworkbench.formats.binary import with_gaps
from hrvworkbench.formats.channels import in_millivolts, signal_recording
from hrvworkbench.formats.limits import check_duration, check_rate
from hrvworkbench.formats.moments import DAY_S, later
from hrvworkbench.formats.optional import parsing
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.notices import Code
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Marker, Recording
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Spans

_NEEDED = {"data", "datastart", "dataend", "samplerate", "titles"}
_DAYS_TO_1970, _UNKNOWN_PAUSE_S = 719529, 1.0


def is_labchart_export(variables: dict[str, Any]) -> bool:
    return variables.keys() >= _NEEDED


def read_labchart_export(variables: dict[str, Any], name: str, options: ReadOptions) -> Recording:
    with parsing(name, "a LabChart export"):
        titles, units = (_texts(variables.get(key, "")) for key in ("titles", "unittext"))

        def per_block(key: str, default: float = 0.0) -> Floats:
            if key not in variables:
                return np.full(np.size(variables["datastart"]), default).reshape(len(titles), -1)
            return np.asarray(variables[key], float).reshape(len(titles), -1)

        firsts, lasts, rates_hz = map(per_block, ("datastart", "dataend", "samplerate"))
        lengths = np.where(firsts > 0, lasts - firsts + 1, 0).astype(np.int64)
        lengths_s = np.max(lengths / np.where(rates_hz > 0, rates_hz, np.inf), axis=0)
        days = np.ravel(variables.get("blocktimes", np.zeros(len(lengths_s)))).astype(float)
        starts_s = _placed(DAY_S * (days - days[0]), lengths_s)
        check_duration(starts_s[-1] + lengths_s[-1], name)
        data, signals, has_other_rates = np.ravel(variables["data"]), [], False
        gains, zeros, unit_numbers = (
            per_block("scaleunits", 1.0),
            per_block("scaleoffset"),
            per_block("unittextmap"),
        )
        for channel in np.flatnonzero(lengths.any(axis=1)):
            rate_hz = float(rates_hz[channel, lengths[channel].argmax()])
            check_rate(rate_hz, name)
            held = np.flatnonzero((lengths[channel] > 0) & (rates_hz[channel] == rate_hz))
            has_other_rates |= len(held) < int(np.count_nonzero(lengths[channel]))
            parts = []
            for at in ((channel, block) for block in held):
                values = (data[int(firsts[at]) - 1 : int(lasts[at])] + zeros[at]) * gains[at]
                unit = units[int(unit_numbers[at]) - 1] if unit_numbers[at] > 0 else ""
                parts.append(
                    in_millivolts(Signal.from_samples(values, rate_hz, titles[channel], unit))
                )
            starts = np.round(starts_s[held] * rate_hz).astype(np.int64)
            fetch = with_gaps(
                starts, np.array([part.length for part in parts]), [part.fetch for part in parts]
            )
            signals.append(
                replace(parts[0], length=int(starts[-1]) + parts[-1].length, fetch=fetch)
            )
        markers = _markers(variables, starts_s)
    recording = signal_recording(name, "LabChart MATLAB", signals, options)
    left_out = (
        Code.PART_NOT_READ.notice("Blocks with another sampling rate were left out."),
    ) * bool(has_other_rates)
    return replace(
        recording,
        gaps=Spans((starts_s + lengths_s)[:-1], starts_s[1:]),
        start=later(datetime(1970, 1, 1), DAY_S * (days[0] - _DAYS_TO_1970)) if days[0] else None,
        markers=markers,
        notices=(*recording.notices, *left_out),
    )


def _texts(value: Any) -> list[str]:
    return [str(item).strip() for item in np.ravel(value)]


def _placed(stated_s: Floats, lengths_s: Floats) -> Floats:
    """Blocks lie where their times put them, and never touch."""
    starts_s = [0.0]
    for start_s, before_s in zip(stated_s[1:], lengths_s, strict=False):
        end_s = starts_s[-1] + before_s
        starts_s.append(start_s if start_s > end_s + 0.01 else end_s + _UNKNOWN_PAUSE_S)
    return np.array(starts_s)


def _markers(variables: dict[str, Any], starts_s: Floats) -> tuple[Marker, ...]:
    """A comment is its channel, block, tick, kind and the number of its text."""
    if not np.size(variables.get("com", [])):
        return ()
    texts, ticks_hz = _texts(variables["comtext"]), np.ravel(variables["tickrate"])
    return tuple(
        Marker(float(starts_s[block - 1] + tick / ticks_hz[block - 1]), texts[text - 1])
        for _, block, tick, _, text in np.reshape(variables["com"], (-1, 5)).astype(int)
    )

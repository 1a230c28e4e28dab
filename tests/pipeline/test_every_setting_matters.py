"""Changing any setting of the core analyses changes a result."""

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.settings import OPTIONS
from hrvworkbench.model.settings.option import Kind
from hrvworkbench.simulate.rhythm import resting_intervals, with_premature_beats

GROUPS_BY_SECTION = {
    **dict.fromkeys(["artefacts", "correction", "time"], ("time",)),
    **dict.fromkeys(["detrend", "resample"], ("time", "frequency")),
    **dict.fromkeys(["bands", "welch", "burg", "long_record"], ("frequency",)),
    **dict.fromkeys(["entropy", "dfa"], ("nonlinear",)),
    "time_frequency": ("time_frequency",),
    "trends": ("trends",),
    "recurrence": ("recurrence",),
    "rsa": ("rsa",),
}
# Where a half or the next choice would not tell.
OTHER_VALUES = {
    "artefacts.detect": [],
    "artefacts.range_ms": (780, 2500),
    "artefacts.change_pct": 5,
    "artefacts.missed_ratio": 2.5,
    "artefacts.extra_tolerance_pct": 45,
    "artefacts.threshold_factor": 30,
    "artefacts.warn_above_pct": 0,
    "detrend.polynomial_order": 3,
    "resample.longest_gap_s": 1,
    "time.turbulence_beats": 50,
    "time.extreme_beats": 5,
    "bands.vlf_hz": (0.01, 0.04),
    "bands.lf_hz": (0.08, 0.15),
    "long_record.above_s": 80000,
    "recurrence.most_intervals": 200,
    "rsa.band_hz": (0.3, 0.4),
    "trends.start_time_h": 22,
    "trends.night_end_h": 23.5,
}


def faulty_intervals(duration_s):
    intervals_ms = resting_intervals(duration_s)
    intervals_ms[100] *= 2
    for number, index in enumerate(range(400, 1200, 40)):
        intervals_ms[index : index + 2] += np.array([-1, 1]) * (40 + 4 * number)
    return np.r_[intervals_ms[:200], 300, 540, intervals_ms[200:]]


def outcome(recording, changes, groups):
    result = hw.analyze(recording, hw.preset("standard", changes), groups)
    return result.measures, result.warnings


def other_value(key):
    option = OPTIONS[key]
    if key in OTHER_VALUES:
        return OTHER_VALUES[key]
    if option.kind is Kind.SWITCH:
        return not option.default
    if option.kind is Kind.CHOICE:
        return next(choice for choice in option.choices if choice != option.default)
    if option.kind is Kind.RANGE:
        return option.default[0], type(option.default[1])(0.75 * option.default[1])
    return type(option.default)(option.default / 2)


@pytest.mark.parametrize("key", [key for key in OPTIONS if key.split(".")[0] in GROUPS_BY_SECTION])
def test_the_result_depends_on(key):
    section, condition = key.split(".")[0], OPTIONS[key].used_when
    recording, base = hw.from_intervals(faulty_intervals(1500)), {}
    if condition:
        name, value = f"{section}.{condition[0]}", condition[1][0]
        base = {name: [value] if OPTIONS[name].kind is Kind.CHOICES else value}
    if key.startswith("trends.night"):
        recording, base = (
            hw.from_intervals(resting_intervals(4 * 3600)),
            {"trends.start_time_h": 21},
        )
    if key == "detrend.always_splines":
        recording = hw.from_intervals(resting_intervals(400) / 2)
        base |= {"detrend.method": "priors"}
    if key == "artefacts.warn_above_pct":
        base = {"correction.method": "spline"}
    if key == "trends.start_time_h":
        recording = hw.from_intervals(resting_intervals(2 * 3600))
    if key == "time.turbulence_beats":
        times_s = np.cumsum(resting_intervals(600)) / 1000
        recording = Recording(beats=with_premature_beats(times_s, range(30, 600, 40)))
    groups = GROUPS_BY_SECTION[section]
    assert outcome(recording, {**base, key: other_value(key)}, groups) != outcome(
        recording, base, groups
    )

"""Tracked rhythms in an exercise test whose modulation is known."""

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.model.exercise_marks import EXERCISE, RECOVERY, ExerciseMarks
from hrvworkbench.model.periods import Period
from hrvworkbench.simulate.breathing import PEAK_S, beats_following, exercise_modulation
from tests.benchmarks.breathing import DEPTH_BPM, beats_of
from tests.definitions.cases import case

START_S = 120
INSTANTS_S = {
    "1min_into_exercise": START_S + 60,
    "3min_before_peak": PEAK_S - 180,
    "1min_before_peak": PEAK_S - 60,
    "1min_after_peak": PEAK_S + 60,
    "3min_after_peak": PEAK_S + 180,
}


@case("breathing")
def five_instants_of_a_test():
    truth = exercise_modulation("physiological")
    phases = (Period(EXERCISE, START_S, PEAK_S), Period(RECOVERY, PEAK_S, 895))
    recording = hw.from_intervals(1000 * np.diff(beats_of(truth)))
    recording = recording.reviewed(exercise=ExerciseMarks(phases=phases))
    expected = {
        "mean_breathing_rate_per_min": pytest.approx(60 * truth.breathing_hz.mean(), abs=0.2)
    }
    for name, time_s in INSTANTS_S.items():
        at = round(8 * time_s)
        for band, hz, amplitude in (
            ("lf", 0.1, truth.lf_amplitude[at]),
            ("hf", truth.breathing_hz[at], truth.hf_amplitude[at]),
        ):
            power = (DEPTH_BPM * amplitude) ** 2 / 2
            expected[f"tracked_{band}_{name}_hz"] = pytest.approx(hz, abs=0.005)
            expected[f"tracked_{band}_{name}_bpm2"] = pytest.approx(power, rel=0.15)
    return hw.analyze(recording, only=["breathing"]).measures, expected


@case("breathing")
def a_pure_rhythm():
    times_s = np.arange(0, 300, 1 / 16)
    beats_s = beats_following(times_s, 90 + 3 * np.cos(0.6 * np.pi * times_s))
    measures = hw.analyze(hw.from_intervals(1000 * np.diff(beats_s)), only=["breathing"]).measures
    return measures, {
        "mean_breathing_rate_per_min": pytest.approx(18, abs=0.1),
        "breathing_confidence_pct": pytest.approx(100, abs=4),
    }

"""Pulse waves whose every upstroke is known."""

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.batch.file_job import outcome_of
from hrvworkbench.model.progress import no_progress
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.pipeline.recipe import Recipe
from hrvworkbench.reports.recording import as_json
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.simulate.waveforms import simulate_pulse

INTERVALS_MS = resting_intervals(200, 850)
BEATS_S = np.r_[1, 1 + np.cumsum(INTERVALS_MS) / 1000]


def rmssd_ms(values_ms):
    return np.sqrt(np.mean(np.diff(values_ms) ** 2))


@pytest.mark.parametrize(
    ("rate_hz", "reflection", "sign"), [(25, 0.3, 1), (64, 0.7, 1), (125, 0.3, -1), (1000, 0, 1)]
)
def test_each_pulse_is_found_once_and_timed_between_samples(rate_hz, reflection, sign):
    wave = sign * simulate_pulse(BEATS_S, rate_hz, reflection)
    result = hw.analyze(hw.from_pulse(wave, rate_hz), only=["time"])
    assert len(result.beats.times_s) == pytest.approx(len(BEATS_S), abs=1)
    assert result.measures["rmssd_ms"] == pytest.approx(rmssd_ms(INTERVALS_MS), rel=0.1)
    assert (result.verdict, as_json(result)["measures_of"]) == ("good", "pulse rate variability")
    assert "rmssd_ms" not in result.cautions


def moved(start_s, end_s):
    wave = simulate_pulse(BEATS_S)
    shaking = np.convolve(np.random.default_rng(0).normal(0, 1, len(wave)), np.hanning(21), "same")
    wave[100 * start_s : 100 * end_s] += shaking[100 * start_s : 100 * end_s]
    return hw.analyze(hw.from_pulse(wave, 100), only=["summary", "time"])


def test_a_brief_movement_is_left_out():
    measures, ends_s = moved(90, 110).measures, BEATS_S[1:]
    kept_ms = INTERVALS_MS[(ends_s < 90) | (ends_s > 110)]
    assert 18 < measures["excluded_s"] < 35
    assert measures["rmssd_ms"] == pytest.approx(rmssd_ms(kept_ms), rel=0.1)


def test_lasting_movement_gets_a_refusal_and_no_number():
    result = moved(30, 170)
    assert (result.verdict, "Movement" in result.missing["rmssd_ms"]) == ("unusable", True)
    assert "pns_index" not in result.measures


def test_a_variability_as_small_as_the_timing_error_has_a_caution():
    beats_s = np.cumsum(850 + (INTERVALS_MS - 850) / 6) / 1000
    result = hw.analyze(hw.from_pulse(simulate_pulse(beats_s), 100), only=["time"])
    assert "timing of pulses" in result.cautions["rmssd_ms"]


@pytest.mark.filterwarnings("ignore::DeprecationWarning:wfdb")
def test_a_chosen_pulse_wave_does_not_take_the_marks_of_the_ecg(tmp_path):
    wfdb, wave = pytest.importorskip("wfdb"), simulate_pulse(BEATS_S, 100)
    signals = np.column_stack([np.sin(np.arange(len(wave))), wave])
    wfdb.wrsamp("r", 100, ["mV", "NU"], ["II", "PLETH"], signals, write_dir=str(tmp_path))
    wfdb.wrann("r", "atr", np.arange(50, 15000, 100), ["N"] * 150, write_dir=str(tmp_path))
    recipe = Recipe(options=ReadOptions("PLETH"), changes={"report.groups": ["time"]})
    row = outcome_of(tmp_path / "r.hea", recipe, no_progress).rows[0]
    assert row.number("mean_nn_ms") == pytest.approx(INTERVALS_MS.mean(), abs=1)
    assert row.warnings == ["Pulse rate variability, which is not HRV."]

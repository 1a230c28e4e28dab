"""Reflex tests and sinus arrhythmia."""

from dataclasses import replace

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.analysis.reflexes.limits import against_limits
from hrvworkbench.model.recording import Marker
from hrvworkbench.model.signals import Signal
from hrvworkbench.simulate.rhythm import intervals_following
from tests.definitions.of_clinical import TESTS, reflex_intervals
from tests.shared_data import DATA, needs_data

RECORDING = replace(hw.from_intervals(reflex_intervals()), stored_periods=TESTS)


def reflexes(recording, changes=None):
    return hw.analyze(recording, hw.preset(changes=changes), ["reflexes"])


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("deep_breathing_bpm", (15, 14, 11, 10)),
        ("valsalva_ratio", (1.21, 1.2, 1.11, 1.1)),
        ("standing_30_15_ratio", (1.04, 1.03, 1.01, 1.0)),
    ],
)
def test_ewings_limits(key, values):
    findings = [against_limits(key, value, 0)[0] for value in values]
    assert findings == ["Normal", "Borderline", "Borderline", "Abnormal"]


def test_limits_that_depend_on_age():
    assert [against_limits("ei_ratio", 1.1, age)[0] for age in (39, 40, 0)] == [
        "Abnormal",
        "Normal",
        "",
    ]
    assert [against_limits("tilt_rise_bpm", 35, age)[0] for age in (16, 30)] == ["Normal", "High"]


def test_markers_serve_as_periods_do_and_cleaning_keeps_the_swings():
    texts = {60: "deep breathing", 200: "Valsalva", 400: "Stand up", 1000: "back to supine"}
    markers = tuple(
        Marker(*item) for item in (texts | {1300: "tilt up", 1900: "tilt down"}).items()
    )
    result = reflexes(replace(RECORDING, stored_periods=(), markers=markers))
    expected = reflexes(RECORDING, {"artefacts.detect": []})
    assert result.tables["reflexes"].rows[2][3] == pytest.approx(1140 / 600, abs=0.015)
    assert result.tables["reflexes"].column("value") == pytest.approx(
        expected.tables["reflexes"].column("value"), rel=0.002
    )
    assert result.cautions == {}


def test_the_pause_after_an_ectopic_beat_is_no_extreme():
    values = RECORDING.intervals_ms.copy()
    beat = np.searchsorted(np.cumsum(values), 400_000) + 34
    values[beat : beat + 2] += (-280, 280)
    result = reflexes(replace(hw.from_intervals(values), stored_periods=TESTS))
    assert result.measures["standing_30_15_ratio"] == pytest.approx(1.25, abs=0.01)
    assert "ectopic" in result.cautions["standing_30_15_ratio"]


def test_a_strain_that_is_not_marked_is_found_with_a_caution():
    result = reflexes(RECORDING.reviewed(selection=(170, 290)), {"reflexes.test": "valsalva"})
    assert result.measures["valsalva_ratio"] == pytest.approx(1.9, abs=0.015)
    assert "not marked" in result.cautions["valsalva_ratio"]


@needs_data
def test_the_published_valsalva_ratio_and_30_15():
    strain = (hw.Period("Valsalva", 24, 43),)
    normal = hw.read(DATA / "reflexes/valsalva_1.hea", review=False).reviewed(periods=strain)
    assert reflexes(normal).measures["valsalva_ratio"] == pytest.approx(3.30, abs=0.02)
    stands = reflexes(hw.read(DATA / "devices_more/12726.hea", review=False))
    assert stands.measures["standing_30_15_ratio"] == pytest.approx(1.45, abs=0.01)


@pytest.mark.parametrize(
    ("preset", "mean_ms", "hz", "depth_ms", "belt"),
    [
        ("standard", 900, 0.15, 120, 0),
        ("standard", 800, 0.25, 40, 0),
        ("standard", 800, 0.3, 40, 1),
        ("standard", 800, 0.3, 40, -1),
        ("child", 600, 0.42, 60, 0),
        ("newborn", 400, 0.7, 16, 0),
    ],
)
def test_sinus_arrhythmia_of_known_depth_beside_a_slow_wave(preset, mean_ms, hz, depth_ms, belt):
    times_s = np.zeros(int(300_000 / mean_ms))
    values = np.zeros(len(times_s) - 1)
    for n in range(len(values)):  # Each interval has the value of the moment at which it begins.
        waves = np.sin(2 * np.pi * times_s[n] * np.array([hz, 0.03]))
        values[n] = mean_ms + depth_ms / 2 * waves.sum()
        times_s[n + 1] = times_s[n] + values[n] / 1000
    recording = hw.from_intervals(values)
    if belt:
        chest = belt * np.sin(2 * np.pi * hz * np.arange(0, 310, 0.04) - 0.5)
        recording = replace(recording, respiration=Signal.from_samples(chest, 25, "Belt"))
    result = hw.analyze(recording, hw.preset(preset), ["rsa"])
    assert result.measures["rsa_peak_trough_ms"] == pytest.approx(depth_ms, rel=0.08)
    assert result.measures["rsa_porges_ln_ms2"] == pytest.approx(np.log(depth_ms**2 / 8), abs=0.15)
    assert result.cautions == {}


def test_a_child_measured_in_the_adult_band_has_a_caution():
    values = intervals_following(lambda t: 550 + 30 * np.sin(np.pi * t), 200)
    result = hw.analyze(hw.from_intervals(values), only=["rsa"])
    assert "about 30 a minute" in result.cautions["rsa_porges_ln_ms2"]


def test_a_period_of_a_test_sets_the_markers_of_that_test_aside():
    markers = Marker(190, "Valsalva announced"), Marker(60, "Deep breathing")
    periods = (hw.Period("Strain", 200, 215),)
    table = reflexes(replace(RECORDING, stored_periods=periods, markers=markers)).tables["reflexes"]
    assert set(table.column("start_s")) == {60, 200}

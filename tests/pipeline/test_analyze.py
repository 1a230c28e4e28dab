import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hrvworkbench as hw
from hrvworkbench.analysis import time_domain
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.errors import Cancelled
from hrvworkbench.model.settings import OPTIONS
from hrvworkbench.model.settings.presets import PRESETS
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.rhythm import resting_intervals, with_premature_beats
from hrvworkbench.simulate.waveforms import simulate_ecg
from tests.measuring import result_of


def assert_numbers_or_reasons(result):
    assert result.measures.keys() | result.missing.keys() == hw.MEASURES.keys()
    assert not result.measures.keys() & result.missing.keys()
    assert np.isfinite(list(result.measures.values())).all()
    assert all(reason.endswith(".") for reason in result.missing.values())


def test_seconds_and_milliseconds_give_the_same_measures(tmp_path):
    intervals_ms = resting_intervals().round()
    np.savetxt(tmp_path / "ms.txt", intervals_ms, "%d")
    np.savetxt(tmp_path / "s.txt", intervals_ms / 1000, "%.3f")
    in_ms, in_s = (hw.analyze(hw.read(tmp_path / name)).measures for name in ("ms.txt", "s.txt"))
    assert in_s == pytest.approx(in_ms)


@pytest.mark.parametrize("preset", ["standard", "kubios", "hrvas"])
def test_a_constant_rhythm_has_zero_spread_and_reasons_for_the_rest(preset):
    result = hw.analyze(hw.from_intervals([800] * 300), hw.preset(preset), only=GROUPS)
    assert_numbers_or_reasons(result)
    assert (result.measures["sdnn_ms"], result.measures["rmssd_ms"]) == (0, 0)
    for key in (
        "welch_lf_hf_ratio",
        "burg_lf_nu",
        "lomb_hf_pct",
        "sd1_sd2_ratio",
        "sample_entropy",
        "dfa_alpha1",
    ):
        assert result.missing[key] == "The intervals do not vary."


def test_ten_seconds_of_ecg_give_rate_and_rmssd_with_a_caution():
    intervals_ms = resting_intervals(60)[:10]
    samples = simulate_ecg(Beats.unlabelled(0.5 + np.r_[0, np.cumsum(intervals_ms)] / 1000))
    result = hw.analyze(hw.from_ecg(samples, 250), only=GROUPS)
    assert_numbers_or_reasons(result)
    assert result.measures["mean_hr_bpm"] == pytest.approx(np.mean(60000 / intervals_ms), abs=0.1)
    assert result.measures["rmssd_ms"] == pytest.approx(
        np.sqrt(np.mean(np.diff(intervals_ms) ** 2)), abs=1
    )
    assert any("rough" in text for text in result.warnings)
    assert {"welch_hf_ms2", "sd1_ms", "sample_entropy", "dfa_alpha1", "tinn_ms"} <= set(
        result.missing
    )


@pytest.mark.parametrize("samples", [np.zeros(15000), np.random.default_rng(0).normal(size=15000)])
def test_no_qrs_gives_no_beats_found(samples):
    result = hw.analyze(hw.from_ecg(samples, 250), only=GROUPS)
    assert_numbers_or_reasons(result)
    assert result.missing["rmssd_ms"] == "No beats found."


@given(
    st.lists(
        st.one_of(st.floats(700, 900), st.floats(700, 900), st.floats(1, 30000)),
        min_size=1,
        max_size=150,
    ).filter(lambda values: np.median(values) >= 10),  # Less is refused as seconds.
    st.sampled_from(list(PRESETS)),
    st.sampled_from(list(OPTIONS["correction.method"].choices)),
    st.sampled_from(list(OPTIONS["time_frequency.method"].choices)),
)
def test_any_intervals_give_numbers_or_reasons(intervals_ms, preset, correction, method):
    settings = hw.preset(preset, {"correction.method": correction, "time_frequency.method": method})
    assert_numbers_or_reasons(hw.analyze(hw.from_intervals(intervals_ms), settings, only=GROUPS))


def test_a_fault_in_one_measure_costs_no_other(monkeypatch, logged_errors):
    monkeypatch.setattr(time_domain, "rmssd_ms", lambda differences: 1 / 0)
    result = result_of(resting_intervals())
    assert "error in the program" in result.missing["rmssd_ms"]
    assert {"sdnn_ms", "tinn_ms", "welch_hf_ms2"} <= set(result.measures)
    assert len(logged_errors) == 1
    logged_errors.clear()


def test_periods_and_the_selection_are_measured_on_their_own_intervals():
    recording = hw.from_intervals([1000] * 100 + [500] * 200).reviewed(
        periods=(
            hw.Period("Rest", 0, 100),
            hw.Period("Tilt", 100, 200),
            hw.Period("Late", 500, 600),
        ),
        selection=Span(110, 190),
    )
    result = hw.analyze(recording, hw.preset("standard", {"artefacts.detect": []}))
    assert (result.measures["mean_hr_bpm"], result.measures["duration_s"]) == (120, 80)
    assert [part.measures.get("mean_hr_bpm") for part in result.periods] == [60, 120, None]


def test_quality_counts_the_labelled_beats_and_their_intervals():
    times_s = np.r_[0, np.cumsum(resting_intervals())] / 1000
    beats = with_premature_beats(times_s, ventricular=range(20, 320, 25))
    result = hw.analyze(hw.Recording(beats=beats))
    assert (result.measures["ventricular_count"], result.measures["corrected_count"]) == (12, 24)
    assert result.measures["corrected_pct"] == pytest.approx(100 * 24 / (len(beats) - 1))


def test_a_rat_under_human_settings_is_told_to_change_preset():
    recording = hw.from_intervals(resting_intervals(60, mean_ms=180))
    assert any("species" in text for text in hw.analyze(recording).warnings)
    assert hw.analyze(recording, hw.preset("rat")).measures["mean_nn_ms"] == pytest.approx(
        180, rel=0.01
    )


def test_the_listener_can_stop_the_work():
    def stop(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        hw.analyze(hw.from_intervals(resting_intervals()), progress=stop)


@pytest.mark.parametrize("intervals", [[], [800, -1], [800, np.inf], ["a"], [[1, 2], [3, 4]]])
def test_bad_arrays_are_refused(intervals):
    with pytest.raises(hw.InputError, match="intervals must"):
        hw.from_intervals(intervals)


def test_an_unknown_group_is_named():
    with pytest.raises(hw.InputError, match="no group spectra"):
        hw.analyze(hw.from_intervals([800] * 9), only=["spectra"])


def test_the_api_imports_no_qt():
    code = (
        "import sys, hrvworkbench as hw; [getattr(hw, name) for name in hw.__all__];"
        "hw.analyze(hw.from_intervals([800, 810] * 99)); print('PySide6' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_deleted_beats_count_as_corrections():
    recording = hw.from_intervals([800] * 50 + [300, 500] + [800] * 49)
    edits = Edits(deleted_s=(float(recording.beats.times_s[51]),))
    measures = hw.analyze(recording.reviewed(edits=edits)).measures
    assert (measures["edited_count"], measures["corrected_pct"]) == (1, 1)

"""The whole way from beat times to measures, tables and details."""

from dataclasses import replace

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.exercise.breathing.details import Caution, Instants, Tracks, WignerVilleMap
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.catalogue.breathing import INSTANT_MEASURES, MOMENTS
from hrvworkbench.model.errors import Cancelled
from hrvworkbench.model.exercise_marks import EXERCISE, RECOVERY, ExerciseMarks
from hrvworkbench.model.periods import Period
from hrvworkbench.model.signals import HeartRate, Signal
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.breathing import PEAK_S, beats_following, exercise_modulation
from hrvworkbench.simulate.rhythm import resting_intervals, with_premature_beats
from tests.benchmarks.breathing import DEPTH_BPM, beats_of, hf_errors_pct, settings_with

PV = exercise_modulation("physiological")
BEATS_S = beats_of(PV)
TEST = hw.from_intervals(1000 * np.diff(BEATS_S))


def analysed(recording, **changes):
    return hw.analyze(recording, settings_with(**changes), only=["breathing"])


def with_phases(recording, start_s, peak_s, end_s):
    phases = (Period(EXERCISE, start_s, peak_s), Period(RECOVERY, peak_s, end_s))
    return recording.reviewed(exercise=ExerciseMarks(phases=phases))


def steady(mean_bpm, *tones):
    """Three minutes of heart rate with (frequency in Hz, amplitude in bpm) tones."""
    times_s = np.arange(0, 180, 1 / 16)
    bpm = mean_bpm + sum(size * np.cos(2 * np.pi * hz * times_s) for hz, size in tones)
    return hw.from_intervals(1000 * np.diff(beats_following(times_s, bpm)))


@pytest.fixture(scope="module")
def result():
    return analysed(TEST)


def test_hf_amplitude_from_beat_times_alone_is_within_three_percent(result):
    tracks = result.detail(Tracks)
    assert hf_errors_pct(tracks, PV).mean() < 3
    assert tracks.hf.frequency_hz[64:837] == pytest.approx(PV.breathing_hz[::8][64:837], abs=0.01)
    # The sharp turn of heart rate at the peak has LF content of its own.
    assert tracks.lf.frequency_hz[np.r_[64:643, 707:837]] == pytest.approx(0.1, abs=0.005)
    mean_per_min = 60 * PV.breathing_hz.mean()
    assert result.measures["mean_breathing_rate_per_min"] == pytest.approx(mean_per_min, abs=0.2)


def test_the_five_instants_hold_the_true_values(result):
    instants = result.detail(Instants).items
    expected_s = PEAK_S + np.array([-180, -60, 60, 180])
    assert [item.time_s for item in instants[1:]] == pytest.approx(expected_s, abs=10)
    for instant in instants:
        at = round(8 * instant.time_s)
        for band, true_hz, amplitude in (
            ("lf", 0.1, PV.lf_amplitude[at]),
            ("hf", PV.breathing_hz[at], PV.hf_amplitude[at]),
        ):
            hz, bpm2 = (
                result.measures[instant.moment.measure_key(band, u)] for u in ("hz", "bpm2")
            )
            assert hz == pytest.approx(true_hz, abs=0.005)
            assert bpm2 == pytest.approx((DEPTH_BPM * amplitude) ** 2 / 2, rel=0.15)


def test_tables_have_a_row_a_second_with_flagged_edges(result):
    table, tracks = result.tables["breathing_tracks"], result.detail(Tracks)
    assert table.column("time_s") == list(range(900))
    flagged = [time_s for time_s, *_, flags in table.rows if "near an end" in flags]
    assert flagged == [*range(33), *range(868, 900)]
    assert list(tracks.edges) == [(0, 32), (868, 899)]
    assert table.column("hf_bpm2")[400] == pytest.approx(tracks.hf.amplitude_bpm[400] ** 2 / 2)
    assert result.tables["breathing_instants"].column("instant") == [m.label for m in MOMENTS]


def test_dragged_phases_set_the_instants():
    result = analysed(with_phases(TEST, 300, 420, 500))
    assert result.tables["breathing_instants"].column("time_s") == [360, None, 360, 480, None]
    assert result.missing["tracked_hf_3min_before_peak_hz"] == "The exercise is too short."
    assert result.missing["tracked_lf_3min_after_peak_bpm2"] == "The recovery is too short."


def test_rest_has_tracks_but_no_instants():
    result = analysed(hw.from_intervals(resting_intervals(300)))
    assert {result.missing[item.key] for item in INSTANT_MEASURES} == {"No exercise found."}
    assert np.median(result.detail(Tracks).hf.frequency_hz) == pytest.approx(0.25, abs=0.02)


def test_a_gap_has_no_values_and_spoils_nothing_beyond_its_edges():
    intervals_ms = np.diff(BEATS_S) * 1000
    first, last = np.searchsorted(BEATS_S, (400, 460))
    lost_ms = np.r_[intervals_ms[:first], intervals_ms[first:last].sum(), intervals_ms[last:]]
    result = analysed(with_phases(hw.from_intervals(lost_ms), 120, 610, 890))
    tracks, gap = result.detail(Tracks), slice(402, 459)
    for values in (tracks.lf.power_bpm2, tracks.hf.power_bpm2, tracks.heart_rate_bpm):
        assert np.isnan(values[gap]).all()
    assert np.isnan(result.detail(WignerVilleMap).bpm2_per_hz[gap]).all()
    assert result.tables["breathing_tracks"].records()[430]["flags"] == "too few beats"
    assert result.missing["tracked_hf_3min_before_peak_bpm2"] == "There are too few beats here."
    assert len(tracks.edges) == 4
    assert hf_errors_pct(tracks, PV)[tracks.cautions[64:837] == 0].mean() < 3


@pytest.mark.parametrize("method", ["remove", "spline"])
def test_ectopic_beats_leave_hf_almost_untouched(method):
    beats = with_premature_beats(BEATS_S, ventricular=range(150, 1700, 110))
    settings = hw.Settings().changed({"correction.method": method})
    tracks = hw.analyze(hw.Recording(beats=beats), settings, ["breathing"]).detail(Tracks)
    assert hf_errors_pct(tracks, PV).mean() < 6


@pytest.mark.parametrize(("mean_bpm", "breathing_hz"), [(60, 0.3), (120, 0.6), (180, 0.85)])
def test_fast_breathing_keeps_its_amplitude_and_pedalling_stays_out(mean_bpm, breathing_hz):
    pedalling = [(1.3, 2)] if mean_bpm == 180 else []
    tracks = analysed(steady(mean_bpm, (0.1, 2), (breathing_hz, 1), *pedalling)).detail(Tracks)
    assert tracks.hf.amplitude_bpm[60:120] == pytest.approx(1, rel=0.03)


def test_the_area_under_the_map_is_the_power_of_each_tone():
    found = analysed(steady(120, (0.1, 2), (0.5, 1))).detail(WignerVilleMap)
    power_bpm2 = found.bpm2_per_hz[60:120].mean(axis=0) * found.frequencies_hz[1]
    is_lf = found.frequencies_hz < 0.3
    assert found.bpm2_per_hz.dtype == np.float32
    assert [power_bpm2[is_lf].sum(), power_bpm2[~is_lf].sum()] == pytest.approx([2, 0.5], rel=0.05)
    assert found.frequencies_hz[power_bpm2.argmax()] == pytest.approx(0.1, abs=0.004)


@pytest.mark.parametrize(
    ("estimator", "band", "edges_hz", "hf_hz"),
    [
        ("cvt", "estimator", (0.375, 0.625), 0.5),
        ("cvr", "extended", (0.15, 1), 0.5),
        ("cvt", "standard", (0.15, 0.4), np.nan),
        ("ucr", "estimator", (0.15, 1), 0.5),
        ("ucr", "dynamic", (0.375, 0.625), 0.5),
    ],
)
def test_each_hf_band_has_its_edges(estimator, band, edges_hz, hf_hz):
    recording = steady(120, (0.1, 2), (0.5, 1.5))
    hf = analysed(recording, estimator=estimator, hf_band=band).detail(Tracks).hf
    found = hf.low_hz[90], hf.high_hz[90], hf.frequency_hz[90]
    assert found == pytest.approx((*edges_hz, hf_hz), abs=0.005, nan_ok=True)


def test_slow_breathing_is_flagged_and_counts_as_lf():
    result = analysed(steady(70, (0.11, 5)), source="supplied", supplied_per_min=[6.6])
    tracks = result.detail(Tracks)
    assert np.all(tracks.cautions & Caution.SLOW_BREATHING)
    assert tracks.lf.amplitude_bpm[60:120] == pytest.approx(5, rel=0.05)
    assert any("counts as LF" in warning for warning in result.warnings)


def test_hf_is_missing_where_the_respiration_channel_is():
    chest = np.sin(2 * np.pi * 0.3 * np.arange(1000) / 10)
    recording = replace(steady(80, (0.1, 2), (0.3, 2)), respiration=Signal.from_samples(chest, 10))
    tracks = analysed(recording).detail(Tracks)
    assert tracks.hf.amplitude_bpm[[60, 130]] == pytest.approx([2, np.nan], rel=0.05, nan_ok=True)
    assert tracks.lf.amplitude_bpm[130] == pytest.approx(2, rel=0.05)


def test_only_ucr_works_without_a_breathing_rate():
    recording = steady(80, (0.1, 2), (0.3, 2))
    missing = analysed(recording, source="ecg").missing
    assert {missing[key] for key in GROUPS["breathing"].keys} == {"The recording has no ECG."}
    tracks = analysed(recording, source="ecg", estimator="ucr").detail(Tracks)
    assert tracks.hf.amplitude_bpm[90] == pytest.approx(2, rel=0.05)


def test_other_rates_of_sampling_and_output_give_the_same_amplitude():
    recording = steady(80, (0.1, 2), (0.3, 2)).reviewed(selection=Span(10.3, 170))
    tracks = analysed(recording, sampling_rate_hz=5, output_rate_hz=0.3, order=12).detail(Tracks)
    assert np.diff(tracks.times_s) == pytest.approx(1 / 0.3)
    assert tracks.hf.amplitude_bpm[abs(tracks.times_s - 90) < 20] == pytest.approx(2, rel=0.02)


def test_a_long_recording_asks_for_a_selection():
    recording = hw.from_intervals(resting_intervals(7300))
    missing = analysed(recording).missing
    assert all("select a part of at most 2 h" in missing[key] for key in GROUPS["breathing"].keys)
    tracks = analysed(recording.reviewed(selection=Span(5000, 5100))).detail(Tracks)
    assert tracks.times_s[[0, -1]].tolist() == [5000, 5100]


@pytest.mark.parametrize(
    ("recording", "settings", "reason"),
    [
        (hw.from_intervals(resting_intervals(45)), hw.Settings(), "Needs 1 min of data"),
        (hw.from_intervals([790, 810] * 25 + [30000] + [790, 810] * 25), None, "a long gap"),
        (hw.from_intervals([800] * 200), hw.Settings(), "do not vary"),
        (hw.Recording(heart_rate=HeartRate(np.arange(99.0), np.ones(99))), None, "averaged"),
        (steady(600, (2, 5)), hw.preset("mouse"), "between the two cut-offs"),
        (TEST, settings_with(pedalling_cutoff_hz=5), "half the sampling rate"),
    ],
)
def test_what_cannot_be_tracked_has_a_reason(recording, settings, reason):
    missing = hw.analyze(recording, settings, ["breathing"]).missing
    assert all(reason in missing[item.key] for item in INSTANT_MEASURES)


def test_progress_rises_in_small_steps_and_can_stop_the_work():
    fractions = []

    def listen(fraction):
        fractions.append(fraction)
        if len(fractions) == 20:
            raise Cancelled

    with pytest.raises(Cancelled):
        hw.analyze(TEST, only=["breathing"], progress=listen)
    assert fractions == sorted(fractions)

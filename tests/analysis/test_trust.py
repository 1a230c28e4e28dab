"""Ranges, verdicts and cautions."""

import re
from dataclasses import replace

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.analysis.review.queue import review_queue
from hrvworkbench.model.beats import Label
from hrvworkbench.model.editing import BeatEditor
from hrvworkbench.model.spans import Span
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.simulate.rhythm import (
    resting_intervals,
    sinusoidal_intervals,
    with_premature_beats,
)
from hrvworkbench.simulate.waveforms import simulate_ecg
from tests.measuring import doubtful_intervals, recording_of, result_of

SINUS_MS = resting_intervals(300, seed=2)
TIMES_S = np.r_[0, np.cumsum(SINUS_MS)] / 1000
RANGED = (
    "rmssd_ms", "sdnn_ms", "pnnx_pct", "sd1_ms", "welch_lf_ms2", "welch_hf_ms2", "burg_hf_ms2",
    "lomb_lf_ms2", "dfa_alpha1",
)  # fmt: skip


def analyzed(intervals_ms, preset="standard", changes=None):
    return hw.analyze(hw.from_intervals(intervals_ms), hw.preset(preset, changes))


def holes(count, length, share, seed):
    places = np.random.default_rng(seed).choice(
        count // (length + 2), round(share * count / length), replace=False
    )
    return (1 + places[:, None] * (length + 2) + np.arange(length)).ravel()


def test_clean_data_are_good_with_no_warning_and_no_width():
    result = analyzed(SINUS_MS)
    assert (result.verdict, result.warnings) == ("good", [])
    for key in RANGED:
        assert result.ranges[key] == pytest.approx((result.measures[key],) * 2)


def test_many_plain_ectopic_beats_are_removed_and_earn_no_warning():
    result = analyzed(with_premature_beats(TIMES_S, range(15, 340, 25)).intervals_ms)
    assert (result.verdict, result.warnings) == ("good", [])
    counts = [result.measures[f"{what}_count"] for what in ("removed", "replaced", "corrected")]
    assert counts == [26, 0, 26]
    assert "26 removed" in result.reason


def test_bare_intervals_are_not_classified():
    result = analyzed(with_premature_beats(TIMES_S, [100]).intervals_ms)
    assert result.missing["ventricular_count"].startswith("Not classified")
    assert result.missing["supraventricular_count"].startswith("Not classified")
    assert np.flatnonzero(result.beats.labels != "normal").tolist() == [100]
    assert result.beats.labels[100] == "unclassified"
    assert np.flatnonzero(result.beats.interval_doubts > 0.5).tolist() == [99, 100]


def test_each_period_lists_its_own_beats_with_their_labels():
    truth = with_premature_beats(TIMES_S + 0.5, ventricular=[50], supraventricular=[250])
    recording = hw.from_ecg(simulate_ecg(truth), 250).reviewed(
        periods=(hw.Period("Late", 150, 290),)
    )
    result = hw.analyze(recording, only=[])
    assert result.beats.times_s == pytest.approx(truth.times_s, abs=0.006)
    assert result.beats.labels.tolist() == [Label(label).word for label in truth.labels]
    late = result.periods[0].beats
    assert len(late.times_s) == np.sum((truth.times_s > 150) & (truth.times_s < 290))
    assert set(late.labels) == {"normal", "supraventricular"}


def test_doubtful_beats_ask_for_a_review_which_closes_the_range():
    recording, settings = hw.from_intervals(doubtful_intervals()), hw.Settings()
    before = hw.analyze(recording)
    assert before.verdict == "check"
    assert "RMSSD could be" in before.reason
    assert "Review" in before.advice
    assert before.warnings[0] == f"{before.reason} {before.advice}"
    widths = [np.ptp(before.ranges["rmssd_ms"])]
    editor = BeatEditor(recording.beats, recording.review.edits)
    for _ in range(3):
        queue = review_queue(prepare(recording, settings))
        listed_s = [time_s for item in queue.items for time_s in item.times_s]
        edits = editor.confirm(np.searchsorted(editor.beats.times_s, listed_s))
        editor, recording = replace(editor, edits=edits), recording.reviewed(edits=edits)
        widths.append(np.ptp((after := hw.analyze(recording)).ranges["rmssd_ms"]))
    assert (after.verdict, after.measures["doubtful_count"]) == ("good", 0)
    assert after.measures["rmssd_ms"] == before.measures["rmssd_ms"]
    assert widths[-1] < widths[0] / 2


def test_ectopic_beats_left_in_are_said_and_the_range_reaches_the_truth():
    spoilt_ms = with_premature_beats(TIMES_S, [60, 200]).intervals_ms
    true_ms = analyzed(SINUS_MS).measures["rmssd_ms"]
    for changes, advice in (
        ({"correction.method": "none"}, "correction"),
        ({"artefacts.detect": []}, "Automatic"),
    ):
        result = analyzed(spoilt_ms, changes=changes)
        assert result.verdict == "check"
        assert advice in result.advice
        assert result.ranges["rmssd_ms"][0] == pytest.approx(true_ms, rel=0.03)
        assert result.measures["rmssd_ms"] > 1.5 * true_ms


def test_trigeminy_is_unusable_and_is_named():
    result = analyzed(with_premature_beats(TIMES_S, range(3, 350, 3)).intervals_ms)
    assert result.verdict == "unusable"
    assert "premature (ectopic) beats" in result.reason


def test_each_period_and_a_selection_has_its_own_verdict():
    fibrillation_ms = 700 * np.random.default_rng(3).lognormal(0, 0.2, 430)
    recording = hw.from_intervals(np.r_[SINUS_MS, SINUS_MS, fibrillation_ms])
    periods = hw.Period("Before", 0, 580), hw.Period("After", 620, 880)
    result = hw.analyze(recording.reviewed(periods=periods))
    assert [item.verdict for item in (result, *result.periods)] == ["check", "good", "unusable"]
    assert "fibrillation for about 5 min" in result.reason
    assert result.measures["rmssd_ms"] == pytest.approx(
        analyzed(SINUS_MS).measures["rmssd_ms"], rel=0.05
    )
    assert hw.analyze(recording.reviewed(selection=Span(620, 880))).verdict == "unusable"


def test_replacing_many_intervals_is_a_reason_to_check():
    spoilt_ms = with_premature_beats(TIMES_S, range(15, 340, 25)).intervals_ms
    result = analyzed(spoilt_ms, changes={"correction.method": "spline"})
    assert (result.measures["removed_count"], result.measures["replaced_count"]) == (0, 26)
    assert (result.verdict, "were replaced" in result.reason) == ("check", True)
    lenient = {"correction.method": "spline", "artefacts.warn_above_pct": 10}
    assert analyzed(spoilt_ms, changes=lenient).verdict == "good"


@pytest.mark.parametrize(("lost", "verdict"), [(30, "good"), (140, "check"), (280, "unusable")])
def test_the_verdict_falls_as_time_is_lost(lost, verdict):
    assert result_of(SINUS_MS, excluded=range(30, 30 + lost)).verdict == verdict


@pytest.mark.parametrize("length", [2, 5])
@pytest.mark.parametrize("method", ["welch", "burg"])
def test_many_short_holes_cost_no_power(length, method):
    intervals_ms = sinusoidal_intervals(3600, [(0.09, 30), (0.26, 20)])
    lost = holes(len(intervals_ms), length, 0.15, seed=0)
    measures = result_of(intervals_ms, ["frequency"], excluded=lost).measures
    assert measures[f"{method}_lf_ms2"] == pytest.approx(30**2 / 2, rel=0.06)
    assert measures[f"{method}_hf_ms2"] == pytest.approx(20**2 / 2, rel=0.06)


def test_with_time_lost_the_ranges_hold_the_truth_about_nine_times_in_ten():
    held, tight = [], []
    for seed in range(25):
        intervals_ms = resting_intervals(300, seed=seed)
        truth = result_of(intervals_ms).measures
        result = result_of(
            intervals_ms, excluded=holes(len(intervals_ms), 2 + seed % 4, 0.12, seed)
        )
        ends = np.array([(*result.ranges[key], truth[key], result.measures[key]) for key in RANGED])
        held.append((ends[:, 0] <= ends[:, 2]) & (ends[:, 2] <= ends[:, 1]))
        tight.append(abs(ends[:, 2] - ends[:, 3]) < (ends[:, 1] - ends[:, 0]) / 8)
    assert np.mean(held, axis=0).min() >= 0.75
    assert np.mean(held) >= 0.87
    # They are not simply wide: a quarter of the width would miss about half of the time.
    assert np.mean(tight) < 0.65


def test_breathing_above_the_hf_band_is_a_caution_on_hf_alone():
    intervals_ms = sinusoidal_intervals(300, [(0.6, 15), (0.1, 15), (0.25, 3)], 450)
    result = analyzed(intervals_ms)
    assert result.verdict == "good"
    said_hz = re.search(r"at ([\d.]+) Hz, lies above", result.cautions["welch_hf_ms2"])[1]
    assert float(said_hz) == pytest.approx(0.6, abs=0.02)
    assert result.warnings == [result.cautions["welch_lf_hf_ratio"]]
    assert "welch_lf_ms2" not in result.cautions
    assert analyzed(intervals_ms, changes={"bands.hf_hz": (0.15, 1.04)}).warnings == []


def test_a_recorders_rounding_is_no_rhythm_above_the_band():
    ticks = np.round(
        np.cumsum(
            sinusoidal_intervals(300, [(0.1, 15)], 450) + np.random.default_rng(0).normal(0, 3, 668)
        )
        * 0.128
    )
    assert analyzed(np.diff(ticks) / 0.128).warnings == []


def test_alpha2_from_a_few_runs_has_a_caution():
    intervals_ms = resting_intervals(900)
    assert "dfa_alpha2" not in result_of(intervals_ms).cautions
    result = hw.analyze(recording_of(intervals_ms, range(270, len(intervals_ms), 40)))
    assert "4 unbroken runs of 64" in result.cautions["dfa_alpha2"]
    assert "dfa_alpha1" not in result.cautions


def test_a_map_over_many_holes_has_a_caution():
    assert not result_of(SINUS_MS, ["time_frequency"]).cautions.keys() & {"tf_hf_ms2"}
    lost = holes(len(SINUS_MS), 5, 0.15, seed=0)
    assert "holes" in result_of(SINUS_MS, ["time_frequency"], excluded=lost).cautions["tf_hf_ms2"]


def test_a_long_gap_that_costs_the_spectrum_nothing_gets_no_word():
    result = result_of(resting_intervals(900), excluded=range(500, 520))
    assert result.measures["welch_skipped_window_count"] > 0
    assert result.warnings == []
    assert "welch_hf_ms2" not in result.cautions

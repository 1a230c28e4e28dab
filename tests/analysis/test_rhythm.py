from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.spans import Spans
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.simulate.waveforms import simulate_ecg
from tests.definitions.of_rhythm import fibrillating_intervals, labelled_rhythm
from tests.measuring import settings_with


def beats_with_a_pause(pause_s):
    intervals_ms = resting_intervals(120)
    intervals_ms[60] = 1000 * pause_s
    return Beats.unlabelled(0.5 + np.r_[0, np.cumsum(intervals_ms)] / 1000)


def episodes_of(result, kind):
    records = result.tables["episodes"].records()
    return [(item["start_s"], item["end_s"]) for item in records if item["kind"] == kind]


def test_a_pause_in_an_ecg_is_listed_counts_in_the_rate_and_is_told_to_those_who_ask_for_hrv():
    beats = beats_with_a_pause(4)
    recording = hw.from_ecg(simulate_ecg(beats), 250)
    result = hw.analyze(recording, only=["rhythm"])
    assert episodes_of(result, "pause") == [pytest.approx(tuple(beats.times_s[60:62]), abs=0.005)]
    true_bpm = 60 * (len(beats) - 1) / np.ptp(beats.times_s)
    assert result.measures["average_hr_bpm"] == pytest.approx(true_bpm, rel=1e-4)
    assert not result.cautions
    warnings = hw.analyze(recording, only=["time"]).warnings
    assert "The ECG has 1 pause of 4.0 s; see Rhythm." in warnings


def test_a_pause_among_bare_intervals_may_be_lost_beats():
    result = hw.analyze(hw.Recording(beats=beats_with_a_pause(9)), only=["rhythm"])
    assert result.measures["pause_count"] == 1
    assert "device lost" in result.cautions["pause_count"]
    assert result.measures["average_hr_bpm"] == pytest.approx(60000 / 850, rel=0.01)
    assert "If they are true" in result.cautions["average_hr_bpm"]
    assert result.missing["ventricular_pct"].startswith("Not classified")


def test_complexes_that_have_no_marks_are_no_pause():
    beats = beats_with_a_pause(0.85)
    marked = beats.only(~np.isin(np.arange(len(beats)), (60, 61, 62)))
    recording = replace(hw.from_ecg(simulate_ecg(beats), 250), beats=marked)
    result = hw.analyze(recording, only=["rhythm"])
    assert result.measures["pause_count"] == 0
    assert episodes_of(result, "no beats") == [(beats.times_s[59], beats.times_s[63])]
    assert "unclear" in result.cautions["pause_count"]


def test_an_asystole_that_was_taken_for_a_lost_signal_is_shown_and_can_be_confirmed():
    beats = beats_with_a_pause(14)
    recording = hw.from_ecg(simulate_ecg(beats), 250)
    (span,) = episodes_of(hw.analyze(recording, only=["rhythm"]), "no beats")
    confirmed = recording.reviewed(edits=Edits(readable=Spans.of([span])))
    measures = hw.analyze(confirmed, only=["rhythm"]).measures
    assert measures["longest_pause_s"] == pytest.approx(14, abs=0.01)


def test_missed_and_false_beats_of_a_strap_move_neither_the_average_nor_the_extremes():
    intervals_ms = resting_intervals(600)
    faulty_ms = np.delete(intervals_ms, np.arange(31, 600, 30))
    faulty_ms[30 + 29 * np.arange(19)] *= 2
    faulty_ms = np.r_[faulty_ms[:-20], 400, faulty_ms[-20] - 400, faulty_ms[-19:]]
    true, got = (
        hw.analyze(hw.from_intervals(item), only=["rhythm"]).measures
        for item in (intervals_ms, faulty_ms)
    )
    for key in ("average_hr_bpm", "lowest_hr_bpm", "highest_hr_bpm"):
        assert got[key] == pytest.approx(true[key], rel=0.02)


def test_hrv_leaves_fibrillation_out_even_where_it_fills_most_of_a_long_recording():
    sinus_ms = resting_intervals(2000)
    recording = hw.from_intervals(np.r_[sinus_ms, fibrillating_intervals(16000)])
    measures = hw.analyze(recording, only=["time", "rhythm"]).measures
    assert measures["fibrillation_pct"] > 80
    assert measures["rmssd_ms"] == pytest.approx(np.sqrt(np.mean(np.diff(sinus_ms) ** 2)), rel=0.05)


def test_each_hour_of_the_clock_gets_its_own_findings():
    parts = ("N" * 1800, 1.0), ("N" * 2000, 0.8), ("VVVN", 0.5), ("N" * 2497, 0.8), ("N", 3.0)
    recording = replace(labelled_rhythm(*parts), start=datetime(2024, 1, 1, 22, 30))
    table = hw.analyze(recording, settings_with(), ["rhythm"]).tables["rhythm_hourly"]
    assert table.column("clock") == ["22:00", "23:00", "00:00"]
    assert table.column("average_hr_bpm")[:2] == pytest.approx([60, 75], abs=0.05)
    assert table.column("ventricular_count") == [0, 3, 0]
    assert table.column("ventricular_run_count") == [0, 1, 0]
    assert table.column("pause_count") == [0, 1, 0]
    assert sum(table.column("beat_count")) == len(recording.beats)


@pytest.mark.parametrize(
    ("changes", "key", "value"),
    [
        ({"rhythm.pause_s": 1.9}, "pause_count", 1),
        ({"rhythm.slow_bpm": 70}, "slow_episode_count", 1),
        ({"rhythm.fast_bpm": 70}, "fast_episode_count", 1),
        ({"rhythm.fast_bpm": 70, "rhythm.episode_s": 90}, "fast_episode_count", 0),
        ({"rhythm.rate_beats": 2}, "lowest_hr_bpm", 40),
    ],
)
def test_the_limits_are_settings(changes, key, value):
    recording = labelled_rhythm(("N" * 30, 1.0), ("N", 2.0), ("N" * 30, 1.0), ("N" * 80, 0.75))
    assert hw.analyze(recording, settings_with(changes), ["rhythm"]).measures[key] == value


def test_a_mouse_is_not_held_to_the_limits_for_people():
    recording = hw.from_intervals(resting_intervals(60, 110))
    result = hw.analyze(recording, hw.preset("mouse"), ["rhythm"])
    assert "for people" in result.missing["fast_episode_count"]
    assert result.measures["average_hr_bpm"] == pytest.approx(60000 / 110, rel=0.01)

"""Breathing rate from each source, against simulated and marked breaths."""

from dataclasses import replace

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.analysis.breathing_rate import breathing_rate
from hrvworkbench.ecg.respiration import qrs_shapes
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.signals import HeartRate, Signal
from hrvworkbench.model.spans import Span
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.simulate.rhythm import resting_intervals, sinusoidal_intervals
from hrvworkbench.simulate.waveforms import EcgShape, simulate_ecg
from tests.benchmarks.breathing import (
    SOURCES,
    error_against_marks_hz,
    hard_exercise,
    marked_record,
    rate_from,
    settings_with,
)
from tests.shared_data import DATA, needs_data

REST = hw.from_intervals(resting_intervals(300))


@pytest.fixture(scope="module")
def exercise():
    return hard_exercise()


def with_chest(samples, rate_hz=25):
    return replace(REST, respiration=Signal.from_samples(samples, rate_hz))


def breaths(frequency_hz, rate_hz=25):
    return np.sin(2 * np.pi * frequency_hz * np.arange(300 * rate_hz) / rate_hz)


@pytest.mark.parametrize("source", SOURCES)
def test_each_source_follows_exercise_up_to_48_breaths_a_minute(exercise, source):
    recording, truth = exercise
    rate = rate_from(recording, source)
    errors_hz = abs(rate.at(truth.times_s) - truth.breathing_hz)[80:-80]
    assert np.percentile(errors_hz, 95) < 0.02


@needs_data
@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_rates_agree_with_marked_breaths(number):
    recording, annotations = marked_record(DATA, number)
    for source, limit_hz in (("respiration", 0.01), ("ecg", 0.025)):
        rate = rate_from(recording, source)
        assert max(error_against_marks_hz(rate, marks) for marks in annotations) <= limit_hz


def test_automatic_takes_the_best_source_that_shows_breathing(exercise):
    recording, _ = exercise
    flat = replace(recording, respiration=Signal.from_samples(np.full(9000, 0.3), 10))
    assert rate_from(recording, "automatic").source == "the respiration channel"
    assert rate_from(flat, "automatic").source == "the ECG"
    assert rate_from(REST, "automatic").source == "the RR intervals"


@pytest.mark.parametrize(
    ("recording", "source", "reason"),
    [
        (REST, "respiration", "no respiration channel"),
        (REST, "ecg", "no ECG"),
        (REST, "supplied", "No breathing rate has been supplied"),
        (with_chest(np.zeros(7500)), "respiration", "No breathing can be seen"),
        (with_chest(np.full(7500, np.nan)), "respiration", "empty"),
        (hw.from_intervals([800] * 200), "automatic", "do not vary"),
        (hw.from_intervals(resting_intervals(20)), "automatic", "Needs 32 s"),
        (hw.Recording(heart_rate=HeartRate(np.arange(99.0), np.full(99, 70.0))), "rr", "averaged"),
    ],
)
def test_a_source_that_cannot_serve_gives_its_reason(recording, source, reason):
    with pytest.raises(Unavailable, match=reason):
        rate_from(recording, source)


@pytest.mark.parametrize(("frequency_hz", "rate_hz"), [(0.11, 25), (0.3, 1), (0.87, 500)])
def test_a_channel_of_any_sampling_rate_gives_its_rhythm(frequency_hz, rate_hz):
    rate = rate_from(with_chest(breaths(frequency_hz, rate_hz), rate_hz), "respiration")
    assert np.median(rate.rate_hz) == pytest.approx(frequency_hz, abs=0.005)
    assert np.median(rate.confidence) > 0.8


def test_a_range_for_a_small_animal_finds_fast_breathing():
    settings = settings_with(range_hz=(1, 5), rate_window_s=6)
    rate = breathing_rate(prepare(with_chest(breaths(2.7, 100), 100), settings))
    assert np.median(rate.rate_hz) == pytest.approx(2.7, abs=0.02)


def test_noise_has_little_confidence():
    noise = np.random.default_rng(0).normal(size=7500)
    assert rate_from(with_chest(noise), "respiration").confidence.mean() < 0.2


def test_a_brief_stronger_rhythm_does_not_capture_the_track():
    chest = breaths(0.25)
    chest[3500:3800] += 3 * breaths(0.7)[:300]
    assert rate_from(with_chest(chest), "respiration").rate_hz == pytest.approx(0.25, abs=0.02)


@pytest.mark.parametrize("filling", [np.nan, 0.4])
def test_a_lost_or_stuck_channel_leaves_a_hole(filling):
    chest = breaths(0.3)
    chest[2500:5000] = filling
    rates_hz = rate_from(with_chest(chest), "respiration").at(np.array([50.0, 150, 250]))
    assert rates_hz == pytest.approx([0.3, np.nan, 0.3], abs=0.005, nan_ok=True)


def test_a_selection_keeps_the_clock_and_is_read_in_parts():
    lengths = []

    def fetch(start, stop):
        lengths.append(stop - start)
        times_s = np.arange(start, stop) / 1000
        return np.sin(2 * np.pi * np.where(times_s < 1500, 0.2, 0.4) * times_s)

    recording = replace(
        hw.from_intervals([1000] * 3000), respiration=Signal("Chest", 1000, 3_000_000, fetch)
    )
    rate = rate_from(recording.reviewed(selection=Span(1000, 2500)), "respiration")
    rates_hz = rate.at(np.array([900.0, 1400, 1600]))
    assert rates_hz == pytest.approx([np.nan, 0.2, 0.4], abs=0.005, nan_ok=True)
    assert max(lengths) < 600_000


def test_intervals_give_breathing_beside_a_stronger_lf_rhythm():
    recording = hw.from_intervals(sinusoidal_intervals(300, [(0.1, 40), (0.28, 15)]))
    assert np.median(rate_from(recording, "rr").rate_hz) == pytest.approx(0.28, abs=0.005)


def test_intervals_give_slow_breathing_where_it_is_the_only_rhythm():
    recording = hw.from_intervals(sinusoidal_intervals(300, [(0.12, 60)]))
    assert np.median(rate_from(recording, "rr").rate_hz) == pytest.approx(0.12, abs=0.005)


def test_qrs_shapes_follow_the_gain_wherever_the_samples_fall():
    times_s = 1 + 0.8031 * np.arange(60)
    gains = 1 + 0.1 * np.sin(times_s)
    clean = EcgShape(noise_mv=0, wander_mv=0)
    samples = simulate_ecg(Beats.unlabelled(times_s), 125, clean, beat_gains=gains)
    samples[round(times_s[7] * 125)] = np.nan
    shapes = qrs_shapes(Signal.from_samples(samples, 125), times_s) / gains[:, None]
    assert np.isnan(shapes[7]).all()
    others = np.delete(shapes, 7, axis=0)
    assert others / others.mean(axis=0) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("rates", "times_s", "expected"),
    [([15], [], [15, 15, 15]), ([12, 42], [], [17, 27, 37]), ([12, 24], [100, 200], [12, 18, 24])],
)
def test_supplied_rates_are_joined_by_lines(rates, times_s, expected):
    settings = settings_with(source="supplied", supplied_per_min=rates, supplied_times_s=times_s)
    rate = breathing_rate(prepare(hw.from_intervals([1000] * 300), settings))
    assert 60 * rate.at(np.array([50.0, 150, 250])) == pytest.approx(expected)
    assert settings.impersonal()["breathing.supplied_per_min"] == ()


@pytest.mark.parametrize("times_s", [[10], [20, 10]])
def test_supplied_times_must_match_the_rates(times_s):
    settings = settings_with(source="supplied", supplied_per_min=[12, 20], supplied_times_s=times_s)
    with pytest.raises(Unavailable, match="one time for each"):
        breathing_rate(prepare(REST, settings))

"""What cannot be read is marked as noise, and gives no beats."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrvworkbench.ecg import detect_times, find_beats, redetect, snap_to_peak
from hrvworkbench.model.beats import Beats, Label
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.waveforms import simulate_ecg

NO_ECG = {
    "flat": lambda random, count: np.full(count, 3.0),
    "missing": lambda random, count: np.full(count, np.nan),
    "white noise": lambda random, count: random.normal(size=count),
    "faint noise": lambda random, count: 0.003 * random.normal(size=count),
    "drift": lambda random, count: 0.02 * np.cumsum(random.normal(size=count)),
    "flicker": lambda random, count: 0.005 * np.round(0.18 * random.normal(size=count)),
    "hum": lambda random, count: np.sin(2 * np.pi * 50 / 250 * np.arange(count)),
    "calibration": lambda random, count: np.arange(count) // 62 % 2 - 0.5,
}


def beats_in(samples):
    return find_beats(Signal.from_samples(samples, 250), Settings())


@pytest.mark.parametrize("duration_s", [10, 300])
@pytest.mark.parametrize("kind", NO_ECG)
def test_a_signal_without_complexes_has_no_beats(kind, duration_s):
    samples = NO_ECG[kind](np.random.default_rng(1), 250 * duration_s)
    beats = beats_in(samples)
    assert len(beats) == 0
    assert list(beats.noise) == [(0, duration_s)]
    assert len(detect_times(Signal.from_samples(samples, 250), Settings())) == 0


@pytest.mark.parametrize("first_beat", [None, 100])
@pytest.mark.parametrize("kind", NO_ECG)
def test_minutes_without_complexes_are_noise_and_leave_the_other_beats(
    truth_s, samples, kind, first_beat
):
    at = 0 if first_beat is None else round(250 * (truth_s[first_beat] + 0.5))
    filling = NO_ECG[kind](np.random.default_rng(2), 250 * 120)
    beats = beats_in(0.005 * np.round(np.r_[samples[:at], filling, samples[at:]] / 0.005))
    expected_s = np.where(truth_s < at / 250, truth_s, truth_s + 120)
    assert beats.noise.within(Span(at / 250, at / 250 + 120)).total_s > 117
    assert beats.noise.total_s < 123

    def away(times_s):
        return times_s[np.abs(times_s - at / 250 - 60) > 61]

    assert away(beats.times_s) == pytest.approx(away(expected_s), abs=0.001)


def test_single_missing_samples_are_bridged(truth_s, samples):
    samples[::97] = np.nan
    beats = beats_in(samples)
    assert beats.times_s == pytest.approx(truth_s, abs=0.001)
    assert not len(beats.noise)


def test_a_knock_on_an_electrode_is_not_a_heartbeat(truth_s, samples, clock_s):
    since_s = clock_s - (truth_s[50] + 0.42)
    beats = beats_in(samples + 5 * np.exp(-since_s.clip(0) / 2) * (since_s > 0))
    assert beats.times_s[beats.labels != Label.ARTEFACT] == pytest.approx(truth_s, abs=0.002)


@given(
    length=st.integers(0, 3000),
    rate_hz=st.sampled_from([50, 100, 250, 2000]),
    damage=st.lists(
        st.tuples(
            st.integers(0, 3000), st.integers(1, 900), st.sampled_from([np.nan, np.inf, 0, 1e6])
        ),
        max_size=4,
    ),
    at_s=st.floats(-1, 13),
)
def test_any_damage_gives_well_formed_beats(length, rate_hz, damage, at_s):
    samples = simulate_ecg(Beats.unlabelled(np.arange(0.05, 12, 0.7)), rate_hz)[:length]
    for start, count, value in damage:
        samples[start : start + count] = value
    ecg = Signal.from_samples(samples, rate_hz)
    for beats in (find_beats(ecg, Settings()), redetect(ecg, Span(at_s, at_s + 2), Settings())):
        assert np.all(np.diff(beats.times_s) > 0)
        assert np.all((beats.times_s >= 0) & (beats.times_s <= ecg.duration_s))
        assert len(beats.labels) == len(beats.chances.abnormal) == len(beats)
        assert np.all((beats.chances.abnormal >= 0) & (beats.chances.abnormal <= 1))
        assert abs(snap_to_peak(ecg, at_s, beats, Settings()) - at_s) < 0.5


@pytest.mark.parametrize("marker", [3.4e38, -1e300])
def test_huge_markers_for_no_value_are_missing_samples(samples, clock_s, truth_s, marker):
    samples[(clock_s > 60) & (clock_s < 90)] = marker
    beats = find_beats(Signal.from_samples(samples, 250), Settings())
    assert beats.noise.contains(np.array([61.0, 89.0])).all()
    outside_s = truth_s[(truth_s < 59.5) | (truth_s > 90.5)]
    assert np.abs(beats.times_s[:, None] - outside_s).min(axis=0).max() < 0.005

"""Several leads as one, and sharp peaks that are no beats."""

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.ecg import find_beats
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.signals import Signal
from hrvworkbench.simulate.rhythm import resting_intervals, with_premature_beats
from hrvworkbench.simulate.waveforms import EcgShape, simulate_ecg


def recording_of(*leads, rate_hz=250):
    signals = tuple(Signal.from_samples(x, rate_hz, f"V{n}") for n, x in enumerate(leads, 1))
    return hw.Recording(ecg=signals[0], leads=signals)


def found_in(*leads):
    main, *others = recording_of(*leads).leads
    return find_beats(main, hw.Settings(), others=others)


def other_view(samples):
    """Smaller, upside down, and with its peak 20 ms later."""
    return -0.6 * np.roll(samples, 5)


@pytest.mark.parametrize("fault", ["flat", "missing", "noise"])
@pytest.mark.parametrize("dead_leads", [0, 4])
def test_another_lead_takes_over_where_the_main_one_fails(samples, truth_s, fault, dead_leads):
    spoilt, stretch = samples.copy(), slice(250 * 60, 250 * 90)
    noise = np.random.default_rng(1).normal(0, 1.5, 250 * 30)
    spoilt[stretch] = {"flat": 0, "missing": np.nan, "noise": samples[stretch] + noise}[fault]
    assert found_in(spoilt).noise.total_s > 20
    beats = found_in(spoilt, *[spoilt] * dead_leads, other_view(samples))
    assert beats.times_s == pytest.approx(truth_s, abs=0.003)
    assert not len(beats.noise)
    assert not beats.labels.any()
    assert beats.signs.borrowed.total_s == pytest.approx(30, abs=5)


def test_only_what_no_lead_shows_is_noise(samples):
    first, second = samples.copy(), other_view(samples)
    first[250 * 60 : 250 * 90] = second[250 * 80 : 250 * 110] = np.nan
    (lost,) = found_in(first, second).noise
    assert lost == pytest.approx((80, 90), abs=1)


def test_a_main_lead_that_is_dead_throughout_costs_nothing(samples, truth_s):
    assert found_in(0 * samples, samples).times_s == pytest.approx(truth_s, abs=0.002)


@pytest.mark.parametrize("lead_count", [2, 12])
def test_a_beat_that_looks_usual_in_the_main_lead_is_labelled_from_the_others(truth_s, lead_count):
    truth = with_premature_beats(truth_s, ventricular=[40, 120])
    main = simulate_ecg(Beats.unlabelled(truth.times_s))
    others = [simulate_ecg(truth, seed=seed) for seed in range(1, lead_count)]
    assert found_in(main).labels[[40, 120]].tolist() == [2, 2]
    assert found_in(main, *others).labels.tolist() == truth.labels.tolist()


def test_the_choice_of_lead_follows_the_species():
    truth = Beats.unlabelled(np.cumsum(resting_intervals(40, 110)) / 1000)
    mouse = simulate_ecg(truth, 2000, EcgShape(time_scale=0.15))
    # Slow bumps, as from breathing, which pass for a person's beats.
    bumps = simulate_ecg(Beats.unlabelled(np.arange(0.5, 45, 0.7)), 2000)[: len(mouse)]
    bumps += np.random.default_rng(0).normal(0, 0.05, len(bumps))
    recording = recording_of(bumps, mouse, rate_hz=2000)
    assert hw.analyze(recording, only=[]).recording.ecg.name == "V1"
    result = hw.analyze(recording, hw.preset("mouse"), only=[])
    assert (result.recording.ecg.name, result.measures["beat_count"]) == ("V2", len(truth))


@pytest.mark.parametrize(
    ("mean_ms", "share", "width"),
    [(620, 0.5, 7), (620, 0.62, 15), (1000, 0.55, 5), (850, 0.72, 13)],
)
def test_a_spike_between_the_beats_is_not_a_beat(mean_ms, share, width):
    truth_s = np.cumsum(resting_intervals(120, mean_ms)) / 1000
    samples = simulate_ecg(Beats.unlabelled(truth_s), 500, EcgShape(time_scale=1.3))
    places = np.round(500 * (truth_s[:-1] + share * np.diff(truth_s))).astype(int)
    samples[places[:, None] + np.arange(width) - width // 2] += 1.8 * np.hanning(width)
    result = hw.analyze(hw.from_ecg(samples, 500), only=["time"])
    assert result.beats.times_s == pytest.approx(truth_s, abs=0.003)
    assert set(result.beats.labels) == {"normal"}
    assert result.verdict != "good"
    assert "spike" in result.reason


@pytest.mark.parametrize("mean_ms", [500, 850])
def test_the_narrow_beats_of_ventricular_bigeminy_are_no_spikes(mean_ms):
    times_s = np.cumsum(resting_intervals(120, mean_ms)) / 1000
    truth = with_premature_beats(times_s, ventricular=range(10, len(times_s) - 10, 2))
    assert hw.detect_beats(simulate_ecg(truth), 250) == pytest.approx(truth.times_s, abs=0.01)

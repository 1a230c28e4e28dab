"""Labels from shape and timing, and the warnings that go with them."""

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.classify.judging import judge_ecg
from hrvworkbench.ecg import find_beats
from hrvworkbench.model.beats import Beats, Label, LabelSource
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.presets import preset
from hrvworkbench.model.signals import Signal
from hrvworkbench.simulate.rhythm import (
    intervals_following,
    resting_intervals,
    sinusoidal_intervals,
    with_premature_beats,
)
from hrvworkbench.simulate.waveforms import EcgShape, simulate_ecg

DEEP_BREATHING = [(0.1, 250), (0.2, 200), (0.25, 150), (0.4, 80)]


def found_in(samples, rate_hz=250):
    return find_beats(Signal.from_samples(samples, rate_hz), Settings())


def result_of(samples, rate_hz=250, species="standard"):
    return hw.analyze(hw.from_ecg(samples, rate_hz), preset(species), only=["time"])


def beats_of(intervals_ms):
    return Beats.unlabelled(np.cumsum(intervals_ms) / 1000)


def fibrillation_ms(count, mean_ms=700):
    return mean_ms * np.random.default_rng(3).lognormal(0, 0.2, count)


def warnings_of(intervals_ms):
    return hw.analyze(hw.from_intervals(intervals_ms), only=[]).warnings


def test_a_clean_sinus_rhythm_is_normal_and_beyond_doubt(samples):
    beats = found_in(samples)
    assert beats.label_source is LabelSource.ECG
    assert not beats.labels.any()
    assert beats.chances.abnormal.max() < 0.1
    assert not len(beats.noise)
    assert result_of(samples).warnings == []


@pytest.mark.parametrize(
    ("ventricular", "supraventricular"),
    [([20, 60, 61], [100, 150]), (range(10, 200, 2), []), ([], range(10, 200, 3))],
    ids=["scattered", "ventricular bigeminy", "atrial trigeminy"],
)
def test_premature_beats_get_their_labels(truth_s, ventricular, supraventricular):
    truth = with_premature_beats(truth_s, ventricular, supraventricular)
    assert found_in(simulate_ecg(truth)).labels.tolist() == truth.labels.tolist()


@pytest.mark.parametrize("count", [2, 5, 40, 600])
def test_every_beat_of_an_atrial_run_is_supraventricular(count):
    sinus_ms = resting_intervals(160)
    truth = beats_of(np.r_[sinus_ms[:90], np.full(count, 430), 1000, sinus_ms[90:]])
    labels = found_in(simulate_ecg(truth)).labels
    assert np.flatnonzero(labels).tolist() == list(range(90, 90 + count))
    assert labels[90] == Label.SUPRAVENTRICULAR


def test_sinus_rhythm_between_spells_of_two_to_one_block_is_normal():
    sinus_ms = resting_intervals(60)
    truth = beats_of(np.r_[2 * sinus_ms, sinus_ms, 2 * sinus_ms])
    assert np.count_nonzero(found_in(simulate_ecg(truth)).labels) <= 1


def test_dropouts_during_exercise_start_no_supraventricular_run():
    truth = beats_of(intervals_following(lambda s: 60000 / (120 + s / 4), 240))
    samples = simulate_ecg(truth)
    for start_s in (50, 51.3, 52.6, 53.9, 120):
        samples[round(250 * start_s) :][:150] = np.nan
    assert not found_in(samples).labels.any()


@pytest.mark.parametrize("tone", DEEP_BREATHING)
def test_deep_sinus_arrhythmia_passes_untouched(tone):
    intervals_ms = sinusoidal_intervals(300, [tone, (0.03, 40)], 1000)
    assert not found_in(simulate_ecg(beats_of(intervals_ms))).labels.any()
    assert warnings_of(intervals_ms) == []


def test_a_change_of_posture_makes_no_beat_ventricular(samples, clock_s, truth_s):
    other_axis = 0.5 * samples - 0.9 * np.roll(samples, 7)
    beats = found_in(np.where(clock_s < truth_s[110] + 0.5, samples, other_axis))
    assert len(beats) == len(truth_s)
    assert Label.VENTRICULAR not in beats.labels


def test_labels_from_a_second_thread_reach_their_own_beats(monkeypatch):
    monkeypatch.setattr("hrvworkbench.ecg.beat_finder._TWO_THREADS_FROM_S", 0)
    monkeypatch.setattr("hrvworkbench.ecg.chunks._CHUNK_S", 100)
    truth = with_premature_beats(np.cumsum(resting_intervals(380)) / 1000, [30, 150, 290, 420])
    beats = found_in(simulate_ecg(truth))
    assert beats.times_s == pytest.approx(truth.times_s, abs=0.03)
    assert beats.labels.tolist() == truth.labels.tolist()


def test_only_a_short_pause_between_normal_beats_has_its_odds_lowered(monkeypatch):
    def at_even_odds(*inputs):
        labels, chances = judge_ecg(*inputs)
        labels[:], labels[100], chances.unfit[:] = Label.NORMAL, Label.VENTRICULAR, 0.5
        return labels, chances

    monkeypatch.setattr("hrvworkbench.ecg.labels.judge_ecg", at_even_odds)
    intervals_ms = np.full(160, 800.0)
    intervals_ms[[30, 60, 80, 101]] *= 1.1, 1.4, 2, 1.4
    unfit = found_in(simulate_ecg(beats_of(intervals_ms))).chances.unfit
    assert np.flatnonzero(unfit != 0.5).tolist() == [60]
    assert unfit[60] == pytest.approx(1 / (1 + np.e))


def test_the_pause_of_a_blocked_beat_is_in_doubt_and_out_of_rmssd():
    sinus_ms = resting_intervals(160)
    paused_ms = sinus_ms * np.where(np.arange(len(sinus_ms)) == 90, 1.7, 1)
    samples = simulate_ecg(beats_of(paused_ms))
    assert np.flatnonzero(found_in(samples).chances.unfit > 0.3).tolist() == [90]
    rmssd_ms = hw.analyze(hw.from_ecg(samples, 250), only=["time"]).measures["rmssd_ms"]
    assert rmssd_ms == pytest.approx(np.sqrt(np.mean(np.diff(sinus_ms) ** 2)), rel=0.03)


@pytest.mark.parametrize(
    ("label", "lead_s"), [(Label.VENTRICULAR, 0.07), (Label.NORMAL, 0.2)], ids=["VVI", "AAI"]
)
def test_pacing_spikes_give_a_warning(truth_s, label, lead_s):
    samples = simulate_ecg(Beats(truth_s, np.full(len(truth_s), label)), 500)
    assert not len(found_in(samples, 500).signs.paced)
    samples[np.round(500 * (truth_s - lead_s)).astype(int)] += 2
    result = result_of(samples, 500)
    assert result.verdict == "unusable"
    assert "pacemaker spike throughout" in result.reason
    assert result.measures["beat_count"] == len(truth_s)


@pytest.mark.parametrize(("bpm", "time_scale"), [(220, 0.45), (220, 0.3), (140, 0.5)])
def test_a_newborns_narrow_complexes_are_no_pacing_spikes(bpm, time_scale):
    truth = beats_of(resting_intervals(120, 60000 / bpm))
    beats = found_in(simulate_ecg(truth, 500, EcgShape(0.4, time_scale=time_scale)), 500)
    assert len(beats) == len(truth)
    assert not len(beats.signs.paced)


def test_a_wide_complex_that_starts_sharply_after_a_p_wave_is_not_paced(truth_s):
    samples = simulate_ecg(Beats(truth_s, np.full(len(truth_s), Label.VENTRICULAR)), 500)
    onsets = np.round(500 * (truth_s - 0.06)).astype(int)
    samples[onsets[:, None] + np.arange(-5, 25)] += np.interp(
        np.arange(30), (0, 5, 29), (0, 0.9, 0)
    )
    assert found_in(samples, 500).signs.paced.total_s > 170
    samples[onsets[:, None] + np.arange(-85, -35)] += 0.2 * np.hanning(50)
    assert not len(found_in(samples, 500).signs.paced)


def test_a_rate_too_low_for_the_species_gives_a_warning():
    truth = beats_of(resting_intervals(30, 100))
    result = result_of(simulate_ecg(truth, 400, EcgShape(time_scale=0.15)), 400, "mouse")
    assert (result.verdict, "400 Hz" in result.reason) == ("check", True)


@pytest.mark.parametrize(("mean_ms", "species"), [(700, "standard"), (110, "mouse")])
def test_fibrillation_gives_a_warning_in_any_species(mean_ms, species):
    recording = hw.from_intervals(fibrillation_ms(400, mean_ms))
    (warning,) = hw.analyze(recording, preset(species), only=[]).warnings
    assert "atrial fibrillation" in warning


def test_fibrillation_is_seen_through_the_labels_from_an_ecg():
    result = result_of(simulate_ecg(beats_of(fibrillation_ms(400))))
    assert (result.verdict, "atrial fibrillation" in result.reason) == ("unusable", True)


def test_ten_minutes_of_fibrillation_in_hours_of_sinus_rhythm_are_found():
    sinus_ms = resting_intervals(7200)
    (warning,) = warnings_of(np.r_[sinus_ms, fibrillation_ms(840), sinus_ms])
    assert any(f"about {minutes} min" in warning for minutes in (9, 10, 11))


@pytest.mark.parametrize("share", [0.1, 0.2, 0.3])
def test_frequent_ectopy_is_not_fibrillation(share):
    times_s = np.cumsum(resting_intervals(1800)) / 1000
    early = np.flatnonzero(np.random.default_rng(4).random(len(times_s) - 2) < share) + 1
    for beats in (with_premature_beats(times_s, early), with_premature_beats(times_s, [], early)):
        for given in (beats, Beats.unlabelled(beats.times_s)):
            assert (
                "like atrial fibrillation"
                not in hw.analyze(hw.Recording(beats=given), only=[]).reason
            )


def test_a_fixed_rate_gives_a_warning_even_from_a_128_hz_recorder():
    (warning,) = warnings_of(np.diff(np.round(np.arange(400) * 60 / 70 * 128)) * 1000 / 128)
    assert "pacemaker" in warning


def test_the_steady_rhythm_of_exercise_is_not_pacing():
    ramp_ms = intervals_following(lambda s: 60000 / np.interp(s, [0, 900], [80, 195]), 1200)
    assert warnings_of(ramp_ms + np.random.default_rng(5).normal(0, 1, len(ramp_ms))) == []

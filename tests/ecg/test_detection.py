"""Every beat is found once and on time, whatever the recorder and the subject."""

import numpy as np
import pytest

from hrvworkbench.ecg import detect_times, find_beats, ranked_leads
from hrvworkbench.ecg.chunks import chunk_spans
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.errors import Cancelled
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.presets import preset
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.rhythm import intervals_following, resting_intervals
from hrvworkbench.simulate.waveforms import EcgShape, simulate_ecg

STANDARD = Settings()


def detected(samples, rate_hz=250, settings=STANDARD):
    return detect_times(Signal.from_samples(samples, rate_hz), settings)


def ecg_of(times_s, rate_hz=250, **shape):
    return simulate_ecg(Beats.unlabelled(times_s), rate_hz, EcgShape(**shape))


@pytest.mark.parametrize("rate_hz", [100, 128, 219, 250, 511.68, 1000, 2000])
def test_beats_are_timed_between_samples_at_any_rate(truth_s, rate_hz):
    assert detected(ecg_of(truth_s, rate_hz), rate_hz) == pytest.approx(truth_s, abs=0.0008)


@pytest.mark.parametrize(("gain", "offset"), [(-1, 0), (1e-6, 0), (1e4, 8e6)])
def test_polarity_unit_and_offset_do_not_move_the_beats(samples, gain, offset):
    assert detected(gain * samples + offset) == pytest.approx(detected(samples), abs=1e-5)


@pytest.mark.parametrize("t_wave_mv", [1.5, 2.5, -2.5])
def test_t_waves_taller_than_r_are_not_beats(truth_s, t_wave_mv):
    assert detected(ecg_of(truth_s, t_wave_mv=t_wave_mv)) == pytest.approx(truth_s, abs=0.001)


def test_p_waves_taller_than_r_are_not_beats(truth_s, samples, clock_s):
    for time_s in truth_s:
        samples += 1.3 * np.exp(-0.5 * ((clock_s - time_s + 0.17) / 0.024) ** 2)
    assert detected(samples) == pytest.approx(truth_s, abs=0.001)


@pytest.mark.parametrize("gain", [10, 0.1])
@pytest.mark.parametrize("beat", [100, 101, 102, 103])
def test_a_tenfold_gain_change_loses_no_beat(truth_s, gain, beat):
    gains = np.where(np.arange(len(truth_s)) < beat, 1, gain)
    samples = simulate_ecg(
        Beats.unlabelled(truth_s), shape=EcgShape(noise_mv=0.002), beat_gains=gains
    )
    assert detected(samples) == pytest.approx(truth_s, abs=0.001)


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_mains_hum_as_large_as_the_complex_is_ignored(truth_s, samples, clock_s, mains_hz):
    hum = np.sin(2 * np.pi * mains_hz * clock_s)
    assert detected(samples + hum) == pytest.approx(truth_s, abs=0.001)


def test_exercise_is_followed_to_200_bpm_through_noise():
    ramp = intervals_following(lambda s: 60000 / np.interp(s, [0, 200, 260], [55, 200, 120]), 260)
    times_s = np.cumsum(ramp) / 1000
    samples = ecg_of(times_s, t_wave_mv=0.6, noise_mv=0.08, wander_mv=1)
    assert detected(samples) == pytest.approx(times_s, abs=0.004)


def test_a_slow_heart_and_its_pauses_gain_no_beats():
    times_s = np.cumsum(np.r_[np.full(40, 2.1), 7, np.full(40, 2.1)])
    assert detected(ecg_of(times_s, noise_mv=0.03)) == pytest.approx(times_s, abs=0.002)


@pytest.mark.parametrize(
    ("name", "mean_ms", "scale"),
    [("dog", 550, 0.65), ("rabbit", 250, 0.35), ("rat", 170, 0.22), ("mouse", 95, 0.13)],
)
def test_animal_presets_find_their_animals_beats(name, mean_ms, scale):
    times_s = np.cumsum(resting_intervals(40, mean_ms)) / 1000
    samples = ecg_of(times_s, 1000, time_scale=scale)[: round(1000 * times_s[-1] + mean_ms)]
    assert detected(samples, 1000, preset(name)) == pytest.approx(times_s, abs=0.0005)


@pytest.mark.parametrize("duration_s", [2, 3, 5, 10])
def test_short_strips_give_their_whole_complexes(truth_s, samples, duration_s):
    found_s = detected(samples[: 250 * duration_s])
    assert found_s == pytest.approx(truth_s[truth_s < duration_s - 0.03], abs=0.001)


def test_downward_polarity_marks_the_s_wave(truth_s, samples):
    settings = preset("standard", {"beats.polarity": "negative"})
    assert detected(samples, 250, settings) == pytest.approx(truth_s + 0.033, abs=0.004)


def test_a_complex_with_equal_r_and_s_is_marked_on_one_side_through_all_chunks():
    times_s = np.arange(1, 6000, 0.9)
    r_waves = ecg_of(times_s, 125, t_wave_mv=0)
    # The S wave grows from a little smaller than R to a little larger.
    depth = np.linspace(0.6, 1.2, len(r_waves))
    found_s = detected(r_waves - depth * np.roll(r_waves, 5), 125)
    assert np.diff(found_s) == pytest.approx(np.diff(times_s), abs=0.003)


@pytest.mark.parametrize("offset_s", [-0.002, -1e-4, 0, 1e-4, 0.002])
def test_a_beat_on_the_border_of_two_chunks_is_found_once(offset_s):
    border_s = chunk_spans(Span(0, 2000), 125, STANDARD.beats)[1].start_s
    times_s = border_s + offset_s + 0.8 * np.arange(-1249, 1250)
    samples = np.resize(ecg_of(times_s, 125), 2000 * 125)
    assert detected(samples, 125) == pytest.approx(times_s, abs=0.001)


def test_the_end_of_a_week_has_full_resolution_and_is_read_in_chunks(truth_s):
    tail = ecg_of(truth_s, 100)
    start, lengths = 7 * 86400 * 100, []

    def fetch(first, stop):
        lengths.append(stop - first)
        piece = np.full(stop - first, np.nan, np.float32)
        if stop > start:
            piece[start - first :] = tail[: stop - start]
        return piece

    beats = find_beats(Signal("ECG", 100, start + len(tail), fetch), STANDARD)
    assert beats.times_s - start / 100 == pytest.approx(truth_s, abs=0.0008)
    assert list(beats.noise) == [pytest.approx((0, start / 100), abs=1)]
    assert max(lengths) < 100 * 3600


def test_progress_rises_to_one_and_can_cancel(samples):
    ecg, fractions = Signal.from_samples(np.tile(samples, 25), 250), []
    detect_times(ecg, STANDARD, fractions.append)
    assert fractions == sorted(fractions)
    assert len(fractions) > 4
    assert fractions[-1] == 1

    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        find_beats(ecg, STANDARD, cancel)


def test_the_best_lead_is_the_clean_one_and_the_first_among_equals(truth_s, samples):
    half_lost = np.where(np.arange(len(samples)) < len(samples) / 2, samples, np.nan)
    channels = [0 * samples, ecg_of(truth_s, noise_mv=0.2), half_lost, -0.1 * samples, samples]
    leads = [Signal.from_samples(channel, 250) for channel in channels]
    assert ranked_leads(leads, STANDARD.beats)[0] is leads[3]

"""Pulses across chunks, in a selection, and nearest to a click."""

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.model.spans import Span
from hrvworkbench.pulse import find_pulses, pulse_finder, snap_to_upstroke
from hrvworkbench.simulate.waveforms import simulate_pulse
from tests.limits import turns
from tests.pulse.waves import source_of, wave_rising_at

SETTINGS = hw.Settings()
BEATS_S = 0.5 + np.arange(75) * 0.8
SAMPLES = simulate_pulse(BEATS_S)
SOURCE = source_of(SAMPLES)
UPSTROKES_S = BEATS_S + 0.16 * (1 - 3**-0.5)  # Where the simulated wave is steepest.


def species(scale):
    return SETTINGS.changed({"beats.refractory_ms": scale * SETTINGS.beats.refractory_ms})


@pytest.mark.parametrize("scale", [1, 0.5])
@pytest.mark.parametrize(("rate_hz", "chunk_s"), [(100, 1800), (1000, 1000)])
def test_a_chunk_is_at_most_half_an_hour_or_a_million_samples_and_has_a_margin(
    monkeypatch, scale, rate_hz, chunk_s
):
    def chunks(length_s):
        spans, shares = [], []
        monkeypatch.setattr(pulse_finder, "read_wave", lambda _, span, *__: spans.append(span))
        beats = find_pulses(
            source_of(SAMPLES, rate_hz), species(scale), shares.append, Span(0, length_s)
        )
        assert (len(beats), beats.noise.total_s) == (0, length_s)
        return spans, shares

    margin_s, half_s = 30 * scale, chunk_s / 2 + 2**-12
    assert chunks(chunk_s) == ([(-margin_s, chunk_s + margin_s)], [0])
    halves = [(-margin_s, half_s + margin_s), (half_s - margin_s, 2 * half_s + margin_s)]
    assert chunks(2 * half_s) == (halves, [0, 0.5])


def test_chunks_find_each_pulse_once_and_share_the_progress(monkeypatch):
    monkeypatch.setattr(pulse_finder, "_CHUNK_S", 20)
    shares, find = [], pulse_finder.find_upstrokes
    monkeypatch.setattr(
        pulse_finder, "find_upstrokes", lambda wave, tell: tell(0.5) or find(wave, lambda _: None)
    )
    beats = find_pulses(SOURCE, SETTINGS, shares.append, Span(0, 60))
    assert beats.times_s == pytest.approx(UPSTROKES_S, abs=0.015)
    assert shares == pytest.approx(np.arange(6) / 6)
    assert not beats.noise


@pytest.mark.parametrize(
    ("first_s", "second_s", "found_s"),
    [(29.9, 30.05, [29.9]), (30.05, 29.9, [29.9]), (30, 29.79, []), (29.9, 30.11, [29.9, 30.11])],
)
def test_a_pulse_that_two_chunks_put_on_either_side_of_their_border_counts_once(
    monkeypatch, first_s, second_s, found_s
):
    answers = iter([[first_s], [second_s]])
    monkeypatch.setattr(pulse_finder, "_CHUNK_S", 30)
    monkeypatch.setattr(
        pulse_finder, "steadiest_positions", lambda *_: 100 * np.r_[5, 10, next(answers), 40]
    )
    beats = find_pulses(SOURCE, SETTINGS, span=Span(0, 60))
    assert beats.times_s == pytest.approx([5, 10, *found_s, 40])


def test_a_selection_has_only_its_own_pulses():
    beats = find_pulses(SOURCE, SETTINGS, span=Span(UPSTROKES_S[10] + 0.1, UPSTROKES_S[20] - 0.1))
    assert beats.times_s == pytest.approx(UPSTROKES_S[11:20], abs=0.015)


def test_a_chunk_without_samples_is_noise_and_costs_the_next_nothing(monkeypatch):
    monkeypatch.setattr(pulse_finder, "_CHUNK_S", 61)
    beats = find_pulses(source_of(np.r_[np.full(12200, np.nan), SAMPLES]), SETTINGS)
    assert beats.times_s[-70:] == pytest.approx(122 + UPSTROKES_S[-70:], abs=0.015)
    assert list(beats.noise) == [pytest.approx((0, 122), abs=1.5)]


def test_the_timing_makes_a_noisy_wave_steadier_than_its_upstrokes(monkeypatch):
    source = source_of(simulate_pulse(BEATS_S, noise=0.03))
    timed = find_pulses(source, SETTINGS)
    monkeypatch.setattr(pulse_finder, "steadiest_positions", lambda _, pulses, __: pulses.positions)
    assert timed.intervals_ms.std() < 0.8 * find_pulses(source, SETTINGS).intervals_ms.std()


@pytest.mark.parametrize("scale", [1, 0.5])
def test_under_25_samples_in_a_humans_second_are_coarse(scale):
    def coarse_hz(rate_hz):
        return find_pulses(
            source_of(SAMPLES[:2000:4], rate_hz), species(scale)
        ).signs.coarse_rate_hz

    assert (coarse_hz(25 / scale), coarse_hz(24.9 / scale)) == (None, 24.9 / scale)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_click_moves_to_the_upstroke_whichever_way_up_the_wave_is(sign):
    found_s = snap_to_upstroke(source_of(sign * SAMPLES), UPSTROKES_S[40] + 0.2, None, SETTINGS)
    assert found_s == pytest.approx(UPSTROKES_S[40], abs=0.015)
    assert snap_to_upstroke(SOURCE, 200, None, SETTINGS) == 200


@pytest.mark.parametrize("scale", [1, 0.5])
def test_a_click_takes_the_greatest_rise_within_a_quarter_of_a_second(monkeypatch, scale):
    spans, wave = [], wave_rising_at({1: 1, 1.1: 2, 1.2: 1}, scale=scale)
    monkeypatch.setattr(pulse_finder, "read_wave", lambda _, span, *__: spans.append(span) or wave)

    def snapped(human_s):
        return snap_to_upstroke(SOURCE, human_s * scale, None, species(scale)) / scale

    assert snapped(1) == pytest.approx(1.1)
    assert spans == [(-29 * scale, 31 * scale)]
    assert turns(lambda human_s: snapped(human_s) != human_s, 0.75, 0.76)

"""Which stretches of a pulse wave are spoilt."""

import numpy as np
import pytest

from hrvworkbench.pulse import quality
from hrvworkbench.pulse.quality import spoilt_stretches
from tests.limits import turns
from tests.pulse.waves import pulses_at, wave_of

PLACES = 100 * np.arange(1, 91)
SLOPES = np.cos(2 * np.pi * np.arange(9100) / 100)


def spoilt(heights=1.0, places=PLACES, **more):
    return list(spoilt_stretches(wave_of(SLOPES, **more), pulses_at(places, heights)))


def heights_with(*changed):
    """From the pulse at second 41 on."""
    return np.r_[np.ones(40), changed, np.ones(50 - len(changed))]


def test_like_pulses_are_clear_and_a_dead_stretch_is_not():
    assert spoilt() == []
    assert spoilt(dead=[(20, 21)]) == [(20, 21)]


def test_fewer_than_four_pulses_spoil_the_whole():
    assert spoilt(places=PLACES[:3]) == [(0, 91)]
    assert spoilt(places=PLACES[:4]) == [pytest.approx((4.2, 90.8))]


@pytest.mark.parametrize("scale", [1, 0.25])
def test_a_silence_of_over_four_seconds_is_spoilt_but_for_a_margin(scale):
    assert spoilt(places=np.delete(PLACES, range(40, 43)), scale=scale) == []
    silence = spoilt(places=np.delete(PLACES, range(40, 44)), scale=scale)
    assert silence == [pytest.approx((40.2 * scale, 44.8 * scale))]


@pytest.mark.parametrize("power", [1, -1])
def test_a_pulse_two_and_a_half_times_too_high_or_low_is_spoilt(power):
    assert spoilt(heights_with(2.49**power)) == []
    assert spoilt(heights_with(2.51**power)) == [(40.5, 41.5)]


def test_a_new_height_is_usual_once_it_holds_for_most_of_41_pulses():
    assert [spoilt(heights_with(*[3] * count)) for count in (20, 21)] == [[(40.5, 60.5)], []]


def test_fewer_than_four_clear_pulses_between_spoilt_ones_are_spoilt_too():
    assert spoilt(heights_with(3, 1, 1, 1, 3)) == [(40.5, 45.5)]
    assert spoilt(heights_with(3, 1, 1, 1, 1, 3)) == [(40.5, 41.5), (45.5, 46.5)]


def test_heights_are_restless_if_most_of_nine_change_by_a_quarter_but_not_if_they_alternate():
    assert turns(lambda step: spoilt(np.exp(step * (np.arange(90) % 3))), 0.219, 0.221)
    assert spoilt(1 + np.arange(90) % 2) == []

    def is_restless(count):
        logs = np.r_[np.zeros(40), 0.3 * np.arange(1, count + 1), [0.3 * count] * (50 - count)]
        return spoilt(np.exp(logs))

    assert turns(is_restless, 4, 5)


def test_a_pulse_must_be_four_fifths_alike_and_most_of_nine_93_percent(monkeypatch):
    def unlike(alike, count):
        monkeypatch.setattr(quality, "_likeness", lambda *_: heights_with(*[alike] * count))
        return spoilt()

    assert (unlike(0.8, 1), unlike(0.81, 4)) == ([(40.5, 41.5)], [])
    assert (unlike(0.93, 5), unlike(0.931, 9)) == ([(40.5, 45.5)], [])


@pytest.mark.parametrize(("interval", "cycle"), [(60, 60), (150, 100)])
def test_likeness_is_the_correlation_with_the_mean_shape_of_41_pulses(interval, cycle):
    places = interval * np.arange(1, 51)
    slopes = np.cos(2 * np.pi * np.arange(8000) / interval) + np.random.default_rng(0).normal(
        2, 0.5, 8000
    )
    samples = places[:, None] + cycle * np.linspace(-0.25, 0.55, 24)
    shapes = np.interp(samples, np.arange(8000), slopes)
    template = ((shapes.T - shapes.mean(axis=1)) / shapes.std(axis=1))[:, 5:46].mean(axis=1)
    found = quality._likeness(wave_of(slopes / 1000), pulses_at(places))
    assert found[25] == pytest.approx(np.corrcoef(shapes[25], template)[0, 1])

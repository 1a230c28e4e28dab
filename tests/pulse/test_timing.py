"""Timing pulses by their steadiest points, on waves whose every point is known."""

import numpy as np
import pytest
from scipy import signal

from hrvworkbench.pulse import timing
from hrvworkbench.pulse.timing import steadiest_positions
from tests.limits import turns
from tests.pulse.waves import pulses_at, wave_through

NUMBERS = np.arange(60)
TRUE = 200 + 100 * NUMBERS + 3 * np.sin(NUMBERS / 4)
JITTER = np.resize([1.0, -1, 0], 60)
CLEAR = np.ones(60, bool)


def pulse_values(places):
    """A bell for each pulse, steepest at its place and highest 12 samples later."""
    return np.exp(-0.5 * ((np.arange(6400)[:, None] - places - 12) / 12) ** 2).sum(axis=1)


VALUES = pulse_values(TRUE)


def timed(positions, clear=CLEAR, values=VALUES, heights=1.0, scale=1.0):
    return steadiest_positions(
        wave_through(values, scale=scale), pulses_at(positions, heights), clear
    )


def test_the_jitter_of_the_upstrokes_is_taken_out_and_the_hearts_variation_kept():
    assert np.diff(timed(TRUE + JITTER))[2:-2] == pytest.approx(np.diff(TRUE)[2:-2], abs=0.1)
    assert np.mean(timed(TRUE + JITTER) - TRUE) == pytest.approx(0, abs=0.1)


def test_upstrokes_that_are_steadier_than_any_other_point_stay():
    steady = 200.0 + 100 * NUMBERS
    assert timed(steady, values=pulse_values(steady + JITTER)) == pytest.approx(steady, abs=1e-6)


def is_retimed(positions, clear):
    return not np.array_equal(timed(positions, clear), positions)


def test_it_takes_30_steps_between_clear_pulses():
    assert turns(lambda count: is_retimed(TRUE + JITTER, count > NUMBERS), 31, 32)
    assert turns(
        lambda count: is_retimed(TRUE + JITTER, (count > NUMBERS) & (NUMBERS != 9)), 34, 35
    )


def test_only_intervals_within_15_percent_of_the_median_of_eleven_are_regular():
    def counts(longer, count=1, clear_count=32):
        positions = 200 + 100 * NUMBERS + longer * (NUMBERS - 10).clip(0, count) + 0.01 * JITTER
        return is_retimed(positions, clear_count > NUMBERS)

    assert turns(counts, 15.1, 14.9)
    assert turns(lambda count: counts(-20, count), 5, 6)


@pytest.mark.parametrize("scale", [1, 0.25])
def test_no_pulse_moves_by_more_than_40_ms(scale):
    positions = TRUE + JITTER
    positions[[20, 40]] += 9, -9
    moves = (timed(positions, scale=scale) - positions)[[20, 40]]
    assert moves == pytest.approx([-4, 4], abs=1e-6)


@pytest.mark.parametrize("scale", [1, 0.25])
@pytest.mark.parametrize(("sooner", "left"), [(6, 0), (15, 5)])
def test_a_larger_stroke_may_come_sooner_by_up_to_100_ms_a_log_unit(scale, sooner, left):
    logs, steady = 0.1 * JITTER, 200.0 + 100 * NUMBERS
    early = steady - sooner * logs
    found = timed(early, values=pulse_values(early), heights=np.exp(logs), scale=scale)
    assert np.polyfit(logs[3:-3], (steady - found)[3:-3], 1)[0] == pytest.approx(left, abs=1.2)


def test_the_second_view_keeps_the_first_two_harmonics(monkeypatch):
    views, points = [], timing._points
    monkeypatch.setattr(
        timing, "_points", lambda view, *more: views.append(view) or points(view, *more)
    )
    timed(200.0 + 100 * NUMBERS)
    expected = signal.filtfilt(*signal.butter(2, [0.6, 2.5], "band", fs=100), VALUES)
    assert views[0] is VALUES
    assert views[1][1000:5000] == pytest.approx(expected[1000:5000], abs=1e-6)


def test_a_summit_is_the_vertex_of_a_parabola():
    vertices = np.array([0.8, 2.3, 5.4])
    assert timing._summit(-((np.arange(7) - vertices[:, None]) ** 2)) == pytest.approx(vertices)


def test_the_foot_the_upstroke_the_top_and_the_whole_of_a_sine():
    # Its tangent meets the level of its trough a radian before the steepest point.
    offsets = np.array([-12, -5, 0, 3, 10])
    centres = 200 * np.arange(2, 7) - offsets - 10
    values = np.sin(2 * np.pi * (np.arange(1700) + 10) / 200)
    foot, upstroke, top, whole = timing._points(values, centres, 280, np.equal(offsets, 0))
    assert foot == pytest.approx(offsets - 200 / (2 * np.pi), abs=0.01)
    assert top == pytest.approx(offsets + 50)
    # These two count from 18 % of a period before the centre.
    assert (upstroke, whole) == (pytest.approx(offsets + 50), pytest.approx(offsets + 50))


def test_the_foot_is_sought_over_36_percent_of_a_period():
    def foot(dip):
        values = np.tanh((np.arange(200) - 100) / 4)
        values[dip - 9 : dip + 1] -= 0.1
        return timing._points(values, np.array([100]), 100, np.array([True]))[0][0]

    assert [foot(63), foot(64)] == pytest.approx(-np.array([1, 1.1]) / np.tanh(0.25))


def test_the_upstroke_is_the_centre_of_the_steeper_half_of_the_slope():
    slopes = np.interp(np.arange(200), [90, 100, 130], [0, 1, 0])
    values = np.cumsum(slopes) - slopes / 2
    found = timing._points(values, np.array([100]), 100, np.array([True]))[1][0]
    # That half is a triangle from 95 to 115, with its tip at 100.
    assert found - 18 == pytest.approx((-5 + 0 + 15) / 3, abs=0.2)


def test_the_whole_pulse_is_matched_with_the_tapered_median_of_the_clear_ones():
    values = VALUES + np.random.default_rng(0).normal(0, 0.01, 6400)
    centres, slopes = TRUE.round().astype(int), np.gradient(values)
    template = np.median([slopes[at - 50 : at + 51] for at in centres[:5]], axis=0)
    template *= signal.windows.tukey(101, 0.5)
    fits = [slopes[at - 50 : at + 51] @ template for at in centres[30] + np.arange(-18, 19)]
    best = int(np.argmax(fits))
    a, b, _ = np.polyfit([-1, 0, 1], fits[best - 1 : best + 2], 2)
    assert timing._points(values, centres, 100, NUMBERS < 5)[3][30] == pytest.approx(
        best - b / (2 * a)
    )

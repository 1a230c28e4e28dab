"""The curve of heart rate: its smoothing, and what it leaves out."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal.windows import gaussian

from hrvworkbench.exercise.least_squares import best_parameter
from hrvworkbench.exercise.rate_curve import rate_curve
from hrvworkbench.model.signals import HeartRate
from hrvworkbench.model.spans import Span
from tests.exercise.curves import levels
from tests.limits import turns


def curve_of(bpm, step_s=0.5):
    return rate_curve(HeartRate(100 + step_s * np.arange(len(bpm)), np.asarray(bpm, float)))


@pytest.mark.parametrize(
    ("name", "median_s", "sigma_s"), [("bpm", 5, 2), ("calm_bpm", 11, 3), ("sustained_bpm", 31, 3)]
)
def test_each_smoothing_is_a_running_median_under_a_bell(name, median_s, sigma_s):
    bpm = np.random.default_rng(0).normal(80, 5, 200)
    bell = gaussian(8 * sigma_s + 1, sigma_s)
    medians = np.median(sliding_window_view(bpm, median_s), axis=1)
    expected = np.convolve(medians, bell / bell.sum(), "valid")
    margin = (200 - len(expected)) // 2
    assert getattr(curve_of(bpm, 1), name)[margin:-margin] == pytest.approx(expected)


def test_a_ramp_is_read_once_a_second_from_the_first_reading_to_the_last():
    curve = curve_of(70 + 0.1 * np.arange(201), 0.3)
    assert curve.times_s == pytest.approx(100 + np.arange(61))
    assert curve.unsmoothed_bpm[1:-1] == pytest.approx(70 + np.arange(1, 60) / 3)
    assert [curve.index(time_s) for time_s in (0, 100.4, 100.6, 500)] == [0, 0, 1, 60]
    assert curve.at(130) == pytest.approx(80)


def test_one_reading_is_a_curve_of_one_second():
    assert curve_of([70]).unsmoothed_bpm.tolist() == [70]


def test_a_span_holds_the_readings_at_both_its_ends():
    assert curve_of([70] * 20).between(Span(101, 103)) == slice(2, 7)


@pytest.mark.parametrize(("usual_s", "longest_s"), [(1, 4), (4, 10)])
def test_a_hole_is_over_four_seconds_and_over_two_and_a_half_readings(usual_s, longest_s):
    def holes(step_s):
        times_s = np.cumsum([usual_s] * 10 + [step_s] + [usual_s] * 10, dtype=float)
        return list(rate_curve(HeartRate(times_s, np.full(21, 70.0))).holes)

    assert holes(longest_s) == []
    assert holes(longest_s + 0.25) == [(10 * usual_s, 10 * usual_s + longest_s + 0.25)]


def dropped(*steps, usual_bpm=150, around=(300, 300), step_s=0.5):
    """How many beats go, of steps of (bpm above the usual rate, beats) in a steady rate."""
    bpm = usual_bpm + levels((0, around[0]), *steps, (0, around[1]))
    return len(bpm) - len(curve_of(bpm, step_s).measured.bpm)


def test_a_surge_leaps_by_over_18_bpm_from_a_rate_over_110():
    assert (dropped((18, 20)), dropped((18.1, 20))) == (0, 20)
    assert turns(lambda bpm: dropped((30, 20), usual_bpm=bpm), 110, 110.1)


def test_a_surge_lasts_from_2_to_120_beats_and_lies_over_9_bpm_above_the_rest():
    assert [dropped((30, count)) for count in (1, 2, 120, 121)] == [0, 2, 120, 0]
    assert turns(lambda bpm: dropped((-10, 5), (bpm, 20), (-10, 5)), 9, 9.1)


def test_surges_are_sought_only_among_enough_single_beats():
    assert turns(lambda count: dropped((30, 20), around=(110, count - 130)), 240, 241)
    assert turns(lambda step_s: dropped((30, 20), step_s=step_s), 1.5, 1.49)


def test_a_sprint_with_a_leap_at_one_end_only_is_kept():
    assert dropped((30, 20), (15, 5)) == dropped((15, 5), (30, 20)) == 0


def test_a_leap_may_lie_two_beats_outside_the_surge():
    assert turns(lambda count: dropped((-11, 5), (8, count), (20, 20)), 3, 2)
    assert turns(lambda count: dropped((20, 20), (8, count), (-11, 5)), 3, 2)


def test_three_leaps_inside_make_a_surge_whatever_its_ends():
    assert dropped((12, 5), (35, 5), (12, 5)) == 0
    assert dropped((12, 5), (35, 5), (12, 5), (35, 5), (20, 5), (12, 5)) == 30


def scattered(count=60, bpm=150, share=0.2, step_s=0.5, pattern=(1, 1, 1, -1, -1, -1)):
    burst = share * np.resize(pattern, count)
    return curve_of(bpm * (1 + np.r_[np.zeros(50), burst, np.zeros(50)]), step_s)


def test_a_burst_of_scatter_is_noise_with_a_margin_and_is_bridged():
    curve = scattered()
    ((start_s, end_s),) = curve.noise
    assert 115 <= start_s <= 120
    assert 160 <= end_s <= 166
    assert curve.unsmoothed_bpm == pytest.approx(150)


def test_scatter_is_noise_only_if_it_is_large_fast_and_of_single_beats():
    # Means of three step by 2, 2/3 and 2/3 of the share; what is left of 3½ waves is a true change.
    assert turns(lambda share: scattered(share=share).noise, 0.04, 0.055)
    assert turns(lambda bpm: scattered(bpm=bpm, share=0.07).noise, 108.8, 109.2)
    assert turns(lambda step_s: scattered(12, step_s=step_s).noise, 1.5, 1.49)


def test_jitter_that_cancels_within_three_beats_and_a_true_step_are_no_noise():
    assert not scattered(pattern=(1, -1, 0)).noise
    assert not curve_of(levels((120, 50), (200, 50))).noise


def test_scatter_for_over_90_seconds_is_no_burst():
    beats = scattered(120).noise.total_s / 0.5
    assert turns(lambda length_s: scattered(120, step_s=length_s / beats).noise, 90.1, 89.9)


@pytest.mark.parametrize(
    ("truth", "found"), [(-2, 0), (0.7, 0.7), (1.3, 1.3), (2.8, 2.8), (3.4, 3.4), (3.8, 4), (9, 4)]
)
def test_the_best_candidate_is_refined_unless_it_is_the_first_or_last(truth, found):
    assert best_parameter(lambda x: abs(x - truth), np.arange(5.0)) == pytest.approx(found)

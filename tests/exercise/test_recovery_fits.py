"""Reading heart rate at a moment, sampling a recovery, and the limits of its τ."""

import numpy as np
import pytest
from scipy import stats

from hrvworkbench.exercise.rate_curve import rate_curve
from hrvworkbench.exercise.recovery.confidence import margin_of_last
from hrvworkbench.exercise.recovery.fall import RatePoint, median_rate, peak_rate
from hrvworkbench.exercise.recovery.fit import ExponentialFit, fit_exponential, stepped_intervals
from hrvworkbench.model.signals import HeartRate
from hrvworkbench.model.spans import Span
from tests.exercise.curves import drawn, levels, sharp, stepped
from tests.limits import refusal, turns

SPARSE = rate_curve(HeartRate(np.arange(10.0, 101, 10), np.arange(150.0, 59, -10)))


def test_the_rate_at_a_moment_is_the_median_of_the_readings_around_it():
    curve = drawn((0, 60), (100, 160))
    assert [median_rate(curve, s, 5) for s in (50, 50.4, 50.5, 50.6)] == [110, 110, 110.5, 111]
    assert median_rate(curve, 50.3, 2) == 110.5


def test_between_sparse_readings_it_is_interpolated_but_never_beyond_them_or_in_a_hole():
    assert [median_rate(SPARSE, s, 5) for s in (8, 15, 21, 95, 102)] == [150, 145, 139, 65, 60]
    assert all("lost" in refusal(median_rate, SPARSE, time_s, 5) for time_s in (7, 103))
    holed = stepped((70, 100), holes=[(40, 60)])
    assert turns(lambda time_s: refusal(median_rate, holed, time_s, 5), 42.5, 42.6)


def test_the_peak_is_the_highest_median_within_its_span():
    curve = drawn((0, 60), (100, 160), (200, 60))
    assert peak_rate(curve, Span(20, 180), 1) == RatePoint(100, 160)
    assert peak_rate(curve, Span(20, 80), 1) == RatePoint(80, 140)
    assert peak_rate(curve, Span(130, 180), 1) == RatePoint(130, 130)


def test_the_peak_is_sought_within_15_seconds_of_the_top_and_outside_noise():
    def peak_s(noise):
        return peak_rate(
            drawn((0, 60), (100, 160), (200, 60), noise=[noise]), Span(0, 200), 1
        ).time_s

    assert (peak_s((85, 150)), peak_s((50, 115))) == (85, 115)
    assert "burst of artefacts" in refusal(peak_s, (84, 116))
    holed = drawn((0, 60), (100, 160), (200, 60), holes=[(84, 116)])
    assert "lost around the peak" in refusal(peak_rate, holed, Span(0, 200), 1)


def test_the_top_is_sought_up_to_the_last_second_of_the_span():
    curve = sharp(levels((120, 10), (100, 70), (130, 1), (100, 50)))
    assert [peak_rate(curve, Span(0, end_s), 1).bpm for end_s in (79, 80)] == [120, 130]


def test_each_sample_of_a_recovery_is_the_interval_that_is_under_way():
    times_s, intervals_ms = stepped_intervals(SPARSE, Span(0, 200), 0.2)
    assert times_s.tolist() == list(range(10, 100, 5))
    assert 60000 / intervals_ms[:4] == pytest.approx([150, 140, 140, 130])


def test_a_recovery_needs_half_a_minute_and_six_readings():
    curve = drawn((0, 160), (100, 60))
    assert turns(lambda s: not refusal(stepped_intervals, curve, Span(0, s), 5), 28, 30)
    assert turns(lambda s: not refusal(stepped_intervals, SPARSE, Span(10, s), 5), 59, 60)


def test_a_long_recovery_has_40000_samples():
    times_s, _ = stepped_intervals(drawn((0, 160), (4000, 60)), Span(0, 4000), 20)
    assert np.diff(times_s[:3]) == pytest.approx(0.1, rel=1e-9)


def test_two_time_constants_must_be_recorded_to_support_it():
    def is_supported(tau_s):
        values = np.array([3.0, 2, 1])
        return ExponentialFit(
            np.array([50, 99, 151]), values, values, 0, 3, tau_s, None
        ).is_supported

    assert turns(is_supported, 50.6, 50.5)


@pytest.mark.parametrize(("tau_s", "found_s"), [(0.5, 2), (3, 3), (700, 700), (5000, 1000)])
def test_tau_lies_from_two_seconds_to_ten_lengths_and_has_no_limits_at_either_end(tau_s, found_s):
    times_s = np.arange(0, 100.1, 0.5)
    fit = fit_exponential(40 + times_s, 100 + 80 * np.exp(-times_s / tau_s), rising=False)
    assert fit.tau_s == pytest.approx(found_s, rel=1e-4)
    assert (fit.tau_limits_s is None) == (tau_s != found_s)


def test_a_small_change_counts_by_its_sign():
    times_s = np.arange(100.0)
    values = 100 + 0.5 * np.exp(-times_s / 20)
    assert fit_exponential(times_s, values, rising=False).amplitude == pytest.approx(0.5)
    assert refusal(fit_exponential, times_s, values, True)


def noisy_fit(seconds, seed=0):
    times_s = np.arange(0, seconds + 0.1, 0.5)
    random = np.random.default_rng(seed)
    noise = random.normal(0, 1, len(times_s)) + 0.3 * random.normal(0, 1, len(times_s)).cumsum()
    values = 100 + 80 * np.exp(-times_s / 25) + noise * (times_s / seconds) ** 2
    return fit_exponential(times_s, values, rising=False)


def margin_by_the_book(times_s, gradients, residuals, block_s):
    """With the projection matrix of restricted likelihood, in place of error contrasts."""
    blocks = np.ceil(times_s / block_s).clip(1)
    members = 1.0 * (blocks == np.unique(blocks)[:, None])
    counts = members.sum(axis=1)
    x, e, at = (members / counts[:, None] @ item for item in (gradients, residuals, times_s))
    sds = np.polyval(np.polyfit(x[:, 1], abs(e), 1), x[:, 1]).clip(0.3 * abs(e).mean())
    last = np.linalg.solve(x.T * counts @ x, x.T * counts)[-1]
    df, variances, logs = len(e) - 3, [], []
    for reach_s in np.geomspace(0.01, 0.5, 7) * times_s[-1]:
        for share in (0.1, 0.3, 0.5, 0.7, 0.9, 0.99):
            alike = share * np.exp(-abs(at - at[:, None]) / reach_s)
            np.fill_diagonal(alike, 1)
            v = alike * np.outer(sds, sds)
            inverse = np.linalg.inv(v)
            normal = x.T @ inverse @ x
            scale = e @ (inverse - inverse @ x @ np.linalg.solve(normal, x.T @ inverse)) @ e / df
            variances.append(scale * last @ v @ last)
            logs.append(np.linalg.slogdet(v)[1] + np.linalg.slogdet(normal)[1] + df * np.log(scale))
    credits = np.exp((min(logs) - np.array(logs)) / 2)
    return stats.t.ppf(0.975, df) * np.sqrt(credits @ variances / credits.sum())


@pytest.mark.parametrize(("seconds", "block_s"), [(60, 2), (150, 2.5)])
def test_the_limits_of_tau_are_those_of_restricted_likelihood(seconds, block_s):
    fit = noisy_fit(seconds)
    decay = np.exp(-fit.times_s / fit.tau_s)
    by_log_tau = fit.amplitude * decay * fit.times_s / fit.tau_s
    gradients = np.column_stack([np.ones(len(decay)), decay, by_log_tau])
    margin = margin_by_the_book(fit.times_s, gradients, fit.residuals, block_s)
    assert np.log(np.divide(fit.tau_limits_s, fit.tau_s)) == pytest.approx([-margin, margin])


def test_limits_need_two_degrees_of_freedom_and_are_nil_without_noise():
    def margin(count, size):
        times_s = 3.0 * np.arange(count)
        noise = size * np.resize([1, -2, 1.5], count)
        return margin_of_last(times_s, np.vander(times_s, 3), noise, np.ones(count))

    assert (margin(4, 1), margin(5, 0)) == (np.inf, 0)
    assert 0 < margin(5, 1) < np.inf

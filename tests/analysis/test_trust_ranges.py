"""The width of each range, from its formula."""

from math import exp, hypot, log, sqrt

import numpy as np
import pytest

from hrvworkbench.analysis.trust import ranges
from hrvworkbench.analysis.trust.ranges import RANGED, Ranged, add_ranges, doubt, lost_share, reach
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.spans import Span, Spans
from hrvworkbench.preprocessing.flags import Flag
from hrvworkbench.simulate.rhythm import resting_intervals, sinusoidal_intervals
from tests.analysis.judged import judged, with_recording
from tests.limits import refusal, turns
from tests.measuring import result_of, stretch_of

SINUS_MS = resting_intervals(400)[:441]
EVEN_MS = np.full(700, 1000.0)
AUTOMATIC = {"artefacts.detect": ["automatic"]}


def test_lost_time_is_what_no_recorded_interval_covers_up_to_the_first_and_last_beat():
    assert lost_share(stretch_of([1000, 1000, 3000, 1000, 1000], excluded=[0, 4])) == round(
        2 / 7, 6
    )
    assert lost_share(stretch_of(EVEN_MS, excluded=range(1, 700))) == 0.99
    flagged = {(5, 6): Flag.ECTOPIC}
    shares = [
        lost_share(judged(EVEN_MS[:20], {"correction.method": m}, flags=flagged))
        for m in ("mean", "none")
    ]
    assert shares == [0.1, 0]


def test_beyond_the_beats_only_noise_and_gaps_are_lost():
    stretch = judged(EVEN_MS[:20], edits=Edits(noise=Spans([4, 7, 31], [5, 8, 33])))
    assert lost_share(with_recording(stretch, Span(0, 50), gaps=Spans([40], [44]))) == 0.5


def error_of_mean(terms, lost):
    means = np.reshape(terms, (20, -1)).mean(axis=1)
    return 1.645 * means.std(ddof=1) * sqrt(lost / 20)


def test_the_ranges_in_time_are_nine_in_ten_of_the_mean_of_20_segments():
    stretch = stretch_of(SINUS_MS[:421], excluded=range(100, 119))
    steps_ms = np.r_[np.diff(SINUS_MS[:100]), np.diff(SINUS_MS[119:421])]
    lost = 1 - (1 - SINUS_MS[100:119].sum() / SINUS_MS[:421].sum()) * 400 / 401
    half = error_of_mean(steps_ms**2, lost) / (2 * np.mean(steps_ms**2))
    for key in ("rmssd_ms", "sd1_ms"):
        assert reach(stretch, RANGED[key]) == pytest.approx((half, half), rel=1e-4)
    half_pct = error_of_mean(100 * (abs(steps_ms) > 50), lost)
    assert RANGED["pnnx_pct"].loss(stretch) == pytest.approx(half_pct, rel=1e-4)

    kept_ms = np.delete(SINUS_MS, range(100, 121))
    half = error_of_mean((kept_ms - kept_ms.mean()) ** 2, 1 - kept_ms.sum() / SINUS_MS.sum())
    found = RANGED["sdnn_ms"].loss(stretch_of(SINUS_MS, excluded=range(100, 121)))
    assert found == pytest.approx(half / (2 * kept_ms.var()), rel=1e-4)


def test_one_term_may_be_wrong_by_its_own_size_and_two_have_a_spread():
    assert ranges._error_of_mean(np.array([7.0]), 0.5) == 7
    assert ranges._error_of_mean(np.array([1.0, 3]), 0.25) == pytest.approx(1.645 / 2)


def test_intervals_that_do_not_vary_have_no_range():
    stretch = stretch_of(EVEN_MS, excluded=[5])
    assert [RANGED[key].loss(stretch) for key in ("rmssd_ms", "sdnn_ms")] == [0, 0]


def test_a_step_of_just_50_ms_is_not_large():
    stretch = stretch_of([800, 850, 800, 800, 800, 800], excluded=[4])
    assert RANGED["pnnx_pct"].loss(stretch) == 0


@pytest.mark.parametrize(
    ("count", "holes", "length", "longer"),
    [(700, 7, 5, 2), (700, 1, 7, 2), (700, 2, 35, 2), (8000, 8, 1, 20)],
)
def test_hf_loses_by_the_time_and_lf_by_the_length_of_the_holes_too(count, holes, length, longer):
    lost = np.add.outer(50 + 80 * np.arange(holes), np.arange(length)).ravel()
    stretch, scaled = (
        stretch_of(np.full(count, 1000.0), excluded=lost),
        sqrt(len(lost) / count / longer),
    )
    for method in ("welch", "burg", "lomb"):
        assert RANGED[f"{method}_hf_ms2"].loss(stretch) == pytest.approx(0.55 * scaled)
        assert RANGED[f"{method}_lf_ms2"].loss(stretch) == pytest.approx(
            min(0.4 * sqrt(length), 1.1) * scaled
        )


def test_replaced_intervals_are_holes_too_and_cost_hf_their_share():
    stretch = judged(
        EVEN_MS, {"correction.method": "mean"}, flags={(5, 6, 7, 8, 50, 51, 52): Flag.ECTOPIC}
    )
    scaled = sqrt(0.01 * 0.99 / 2)
    assert RANGED["welch_hf_ms2"].loss(stretch) == pytest.approx(hypot(0.55 * scaled, 0.01))
    assert RANGED["welch_lf_ms2"].loss(stretch) == pytest.approx(0.4 * sqrt(3.5 / 0.99) * scaled)


def test_a_loss_at_the_end_counts_as_one_hole():
    stretch = stretch_of(EVEN_MS, excluded=range(693, 700))
    assert RANGED["welch_lf_ms2"].loss(stretch) == pytest.approx(0.4 * sqrt(7 * 0.01 / 2))


def test_alpha1_loses_what_fills_no_box_and_has_a_floor():
    stretch = stretch_of(EVEN_MS[:100], {"dfa.short_beats": (4, 16)}, range(40, 50))  # 5 boxes.
    assert RANGED["dfa_alpha1"].loss(stretch) == pytest.approx(0.25 * sqrt((0.15 + 0.2) * 175 / 80))


def test_each_range_is_around_its_own_measure():
    intervals_ms = sinusoidal_intervals(300, [(0.1, 60), (0.25, 40)])
    stretch, measures = stretch_of(intervals_ms), result_of(intervals_ms).measures
    for key in ("rmssd_ms", "sdnn_ms", "pnnx_pct", "sd1_ms", "dfa_alpha1"):
        assert RANGED[key].value(stretch) == pytest.approx(measures[key])
    powers_ms2 = [RANGED[f"burg_{band}_ms2"].value(stretch) for band in ("lf", "hf")]
    assert powers_ms2 == pytest.approx([1800, 800], rel=0.05)
    assert refusal(RANGED["pnnx_pct"].value, stretch_of([800] * 3, excluded=[1]))


def doubtful():
    """Of 20 intervals, 18 are used; 15 are beyond doubt, and all may be good."""
    unfit = {(3, 4): 0.7, (10, 11, 12): 0.3}
    stretch = judged(EVEN_MS[:20], AUTOMATIC, flags={(3, 4): Flag.ECTOPIC}, unfit=unfit)
    assert [len(item.nn) for item in (stretch, *stretch.alternatives)] == [18, 15, 20]
    return stretch


def test_the_doubt_reaches_to_the_values_without_and_with_the_doubtful_intervals():
    def count(stretch):
        return len(stretch.nn)

    assert doubt(doubtful(), Ranged(count, count, False, 1)) == (3, 2)
    assert doubt(doubtful(), Ranged(count, count, True, 1)) == pytest.approx(
        (log(1.2), log(10 / 9))
    )
    assert reach(doubtful(), Ranged(count, lambda _: 4, False, 1)) == (5, hypot(2, 4))
    assert doubt(doubtful(), Ranged(lambda _: 0, count, True, 1)) == (0, 0)
    assert doubt(doubtful(), Ranged(lambda item: count(item) == 18, count, False, 1)) == (1, 0)
    assert reach(judged(EVEN_MS[:20]), Ranged(count, count, False, 1)) == (0, 0)


def test_a_measure_that_needs_the_doubtful_intervals_is_three_times_too_wide():
    def value(stretch):
        if len(stretch.nn) < 18:
            raise Unavailable("Too few.")
        return 1

    assert doubt(doubtful(), Ranged(value, value, False, 5)) == (15, 15)


@pytest.fixture
def ranged(monkeypatch):
    def findings_of(key, value, below, above, others=()):
        monkeypatch.setattr(ranges, "reach", lambda *_: (below, above))
        findings = Findings()
        for name in (key, *others):
            findings.put(name, value)
        add_ranges(None, findings)
        return findings

    return findings_of


@pytest.mark.parametrize(
    ("key", "value", "expected"),
    [
        ("rmssd_ms", 10, (10 * exp(-2), 10 * exp(3))),
        ("sdnn_ms", 10, (10 * exp(-2), 10 * exp(3))),
        ("welch_hf_ms2", 10, (10 * exp(-2), 10 * exp(3))),
        ("sd1_ms", 10, (10 * exp(-2), 10 * exp(3))),
        ("pnnx_pct", 1, (0, 4)),
        ("pnnx_pct", 99, (97, 100)),
        ("dfa_alpha1", -0.5, (-0.5, 2.5)),
        ("dfa_alpha1", 99, (97, 102)),
    ],
)
def test_a_range_is_a_ratio_or_a_difference_that_stays_possible(ranged, key, value, expected):
    assert ranged(key, value, 2, 3).ranges == {key: pytest.approx(expected)}


@pytest.mark.parametrize(
    ("key", "wide", "derived"),
    [
        ("rmssd_ms", log(1.2), "ln_rmssd"),
        ("sdnn_ms", log(1.2), "sdnn_ms"),
        ("sd1_ms", log(1.2), "sd1_sd2_ratio"),
        ("pnnx_pct", 5, "nnx_count"),
        ("dfa_alpha1", 0.2, "dfa_alpha1"),
        ("lomb_lf_ms2", log(1.4), "lomb_lf_hf_ratio"),
    ],
)
def test_a_wide_range_is_a_caution_on_the_measure_and_on_what_follows_from_it(
    ranged, key, wide, derived
):
    assert not ranged(key, 10, wide, wide).cautions
    assert set(ranged(key, 10, 0, wide + 0.001, [derived]).cautions) == {key, derived}
    assert turns(lambda below: ranged(key, 10, below, 0).cautions, wide / 2, wide + 0.001)

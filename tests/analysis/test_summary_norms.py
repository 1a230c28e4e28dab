"""Each norm's figures and borders, and the words that place a value among them."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest
from scipy import stats

import hrvworkbench as hw
from hrvworkbench.analysis.summary import norms
from hrvworkbench.analysis.summary.fitting_norm import assumed_for_norms, norms_for
from hrvworkbench.analysis.summary.summary_measures import Line, Summary
from hrvworkbench.analysis.trust.verdict import judge
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.spans import Span
from hrvworkbench.model.verdict import Judgement, Verdict
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.simulate.rhythm import intervals_following, resting_intervals
from hrvworkbench.simulate.waveforms import simulate_pulse
from tests.measuring import doubtful_intervals

MAN = {"subject.age_years": 40, "subject.sex": "male", "subject.posture": "supine"}
Z = NormalDist().inv_cdf(0.975)


def moments(norm):
    own = stats.lognorm(norm.log_sd_above, scale=norm.median)
    assert norm.log_sd_below == norm.log_sd_above
    return pytest.approx((own.mean(), own.std()))


def summed_up(intervals_ms, changes=None, length_s=None):
    recording = hw.from_intervals(intervals_ms)
    if length_s:
        recording = recording.reviewed(selection=(0, length_s))
    return hw.analyze(recording, hw.preset(changes=MAN | (changes or {})), ["summary", "time"])


@pytest.mark.parametrize(
    ("age_years", "band", "of_men"),
    [
        (25, "25 to 34", (39.7, 19.9)),
        (34.9, "25 to 34", (39.7, 19.9)),
        (35, "35 to 44", (32, 16.5)),
        (74.9, "65 to 74", (19.1, 10.7)),
    ],
)
def test_the_decades_of_voss(age_years, band, of_men):
    norm = norms.resting_norm("rmssd", age_years, "male")
    assert (norm.people, moments(norm), norm.is_of_means) == (
        f"men aged {band} (Voss 2015)",
        of_men,
        False,
    )


@pytest.mark.parametrize(
    ("age_years", "band", "median_ms"),
    [
        (13, "13 to 14", 66.5),
        (14.9, "13 to 14", 66.5),
        (15, "15 to 19", 60.7),
        (74, "70 to 74", 18.3),
        (75, "75 and over", 16.1),
    ],
)
def test_the_ages_of_tegegne(age_years, band, median_ms):
    norm = norms.strip_norm("rmssd", age_years, "female")
    assert (norm.people, norm.median) == (f"women aged {band} (Tegegne 2020)", median_ms)


@pytest.mark.parametrize(
    ("find", "stem", "inside", "outside"),
    [
        (norms.resting_norm, "sdnn", (0, 25, 74.9), (1, 18, 24.9, 75)),
        (norms.resting_norm, "hr", (0, 18, 30, 90), (17.9,)),
        (norms.strip_norm, "rmssd", (13, 99), (0, 12.9)),
        (norms.strip_norm, "sdnn", (), (40,)),
        (norms.day_norm, "sdnn", (0, 40, 69.9), (39.9, 70, 80)),
        (norms.day_norm, "hr", (), (50,)),
    ],
)
def test_a_norm_holds_for_its_ages_only(find, stem, inside, outside):
    assert all(find(stem, age, "male").median > 10 for age in inside)
    for age_years in outside:
        with pytest.raises(Unavailable):
            find(stem, age_years, "male")


def test_the_published_means_and_sds():
    assert moments(norms.resting_norm("sdnn", 0, "male")) == (50, 16)
    assert moments(norms.resting_norm("rmssd", 0, "male")) == (42, 15)
    days = {"sdnn": (141, 39), "rmssd": (27, 12), "sdann": (127, 35), "triangular": (37, 15)}
    assert {stem: moments(norms.day_norm(stem, 50, "male")) for stem in days} == days
    rate = norms.resting_norm("hr", 40, "male")
    assert (moments(replace(rate, median=60000 / rate.median)), rate.is_of_means) == (
        (926, 90),
        True,
    )
    both = norms.resting_norm("rmssd", 40, "unknown")
    assert (moments(both), both.people[:6]) == ((33.7, 17.5), "people")


def test_each_side_has_its_own_spread():
    norm = norms.Norm(0.5, 0.2, 0.4, "")
    assert [norm.z(0.5 * np.exp(d)) for d in (-0.1, 0, 0.1)] == pytest.approx([-0.5, 0, 0.25])
    assert norm.usual == pytest.approx((0.5 * np.exp(-0.2 * Z), 0.5 * np.exp(0.4 * Z)))
    assert [norm.percentile(value) for value in (*norm.usual, 0)] == pytest.approx([2.5, 97.5, 0])


@pytest.mark.parametrize(
    ("value", "ends", "is_of_means", "words"),
    [
        (61, None, False, "Higher than most"),
        (26, (25, 27), False, "Lower than most"),
        (59, (28, 59), False, "Usual"),
        (59, (58, 61), False, "Near the edge of usual"),
        (26, (25, 28), False, "Near the edge of usual"),
        (61, None, True, "Higher than most studies' means"),
        (None, None, False, ""),
    ],
)
def test_the_words_that_place_a_value(value, ends, is_of_means, words):
    """Usual is from 27.03 to 59.2."""
    norm = norms.Norm(40, 0.2, 0.2, "", is_of_means)
    assert Line("rmssd_ms", "", "", value, ends, "", norm, None, None).placed == words


@pytest.mark.parametrize(
    ("scale", "words"), [(0.2, "Lower than most"), (1, "Usual"), (4, "Higher than most")]
)
def test_a_steady_and_a_lively_heart_are_placed_on_their_sides(scale, words):
    values_ms = 900 + scale * (resting_intervals(300, 900) - 900)
    result = summed_up(values_ms, {"artefacts.detect": []})
    row, variance = result.tables["summary"].records()[1], np.log(1 + (16.5 / 32) ** 2)
    men = stats.lognorm(variance**0.5, scale=32 * np.exp(-variance / 2))
    rmssd_ms = np.sqrt(np.mean(np.diff(values_ms) ** 2))
    assert (row["placed"], row["unit"]) == (words, "ms")
    assert [
        row[key] for key in ("value", "percentile", "usual_low", "usual_high")
    ] == pytest.approx([rmssd_ms, 100 * men.cdf(rmssd_ms), *men.ppf([0.025, 0.975])])


LONG_MS = resting_intervals(3700, 900)


@pytest.mark.parametrize(
    ("length_s", "source", "sdnn"),
    [
        (7.9, None, None), (8, "Tegegne", None), (15, "Tegegne", None), (15.1, None, None),
        (239.9, None, None), (240, "Voss", "SDNN"), (450, "Voss", "SDNN"),
        (450.1, "Voss", "SDNN, 5 min"), (3600, "Voss", "SDNN, 5 min"), (3600.1, None, None),
    ],
)  # fmt: skip
def test_the_lengths_that_have_a_norm(length_s, source, sdnn):
    result = summed_up(LONG_MS, length_s=length_s)
    _, of_rmssd, of_sdnn, of_hf, *_ = result.detail(Summary).lines
    assert (of_rmssd.norm and of_rmssd.norm.people.split("(")[1].split()[0]) == source
    assert (of_sdnn.norm and of_sdnn.label, of_hf.norm, of_hf.no_norm) == (sdnn, None, None)
    assert ("pns_index" in result.measures) == (60 < length_s <= 3600)


@pytest.mark.parametrize(
    ("hours", "has_norm"), [(17.99, False), (18, True), (30, True), (30.01, False)]
)
def test_a_day_has_a_norm_in_any_posture_and_assumes_none(hours, has_norm):
    stretch = replace(prepare(hw.from_intervals(LONG_MS), hw.preset()), span=Span(0, 3600 * hours))
    stretch.once(lambda _: Judgement(Verdict.GOOD, "", ""), key=judge)
    found = norms_for(
        stretch, ["sdnn_ms", "sdann_ms", "sdnn_index_ms", "average_hr_bpm", "pnnx_pct"]
    )
    assert list(found) == (["sdnn_ms", "sdann_ms"] if has_norm else [])
    assert (assumed_for_norms(stretch) is None) == has_norm
    for changes, kept in (({"time.nnx_ms": 20}, 2), ({"time.segment_s": 60}, 1)):
        other = replace(stretch, settings=hw.preset(changes=changes))
        other.once(lambda _: Judgement(Verdict.GOOD, "", ""), key=judge)
        assert len(norms_for(other, ["sdnn_ms", "sdann_ms"])) == kept * has_norm


@pytest.mark.parametrize(
    ("levels_bpm", "is_rest"),
    [((60, 84.5), True), ((60, 85.5), False), ((119.5, 119.5), True), ((110, 120.5), False)],
)
def test_a_rest_is_steady_and_not_fast(levels_bpm, is_rest):
    def course_ms(time_s):
        return 60000 / np.interp(time_s, (120, 180), levels_bpm) + 10 * np.sin(1.5 * time_s)

    result = summed_up(intervals_following(course_ms, 300))
    assert ("rmssd_percentile" in result.measures) == is_rest


@pytest.mark.parametrize(("fast_s", "is_rest"), [(15, True), (35, False)])
def test_a_last_scrap_of_a_minute_is_no_minute(fast_s, is_rest):
    """At 100 bpm, 15 s hold under half the beats of a minute at 67, and 35 s over half."""

    def course_ms(time_s):
        return np.interp(time_s, (298, 302), (900, 600)) + 20 * np.sin(1.5 * time_s)

    assert (
        "rmssd_percentile" in summed_up(intervals_following(course_ms, 301 + fast_s)).measures
    ) == is_rest


REST_MS = resting_intervals(300, 900)


@pytest.mark.parametrize(
    ("changes", "placed"),
    [
        ({"detrend.method": "priors", "detrend.applies_to": "all"}, ["hr", "rmssd"]),
        ({"detrend.method": "priors", "detrend.applies_to": "spectra"}, ["hr", "rmssd", "sdnn"]),
        ({"detrend.method": "none", "detrend.applies_to": "all"}, ["hr", "rmssd", "sdnn"]),
        ({"subject.posture": "active"}, []),
    ],
)
def test_a_norm_needs_its_own_method(changes, placed):
    measures = summed_up(REST_MS, changes).measures
    assert [key.removesuffix("_percentile") for key in measures if "percentile" in key] == placed
    assert ("pns_index" in measures) == bool(placed)


def test_five_minute_parts_need_segments_of_five_minutes_and_one_piece_needs_no_joins():
    assert "sdnn_percentile" not in summed_up(LONG_MS[:900], {"time.segment_s": 120}).measures
    joined = hw.from_intervals(LONG_MS[:500]).reviewed(
        periods=[hw.Period("Rest", 0, 400, breaks=[(100, 200)])]
    )
    (part,) = hw.analyze(joined, hw.preset(changes=MAN), ["summary"]).periods
    assert (
        "rmssd_percentile" in part.measures,
        "one piece" in part.missing["sdnn_percentile"],
    ) == (True, True)


def test_of_pulses_only_the_rate_is_placed_and_the_indices_are_rougher():
    pulses = hw.from_pulse(simulate_pulse(np.cumsum(REST_MS) / 1000), 100)
    result = hw.analyze(pulses, hw.preset(changes=MAN), ["summary"])
    assert [key for key in result.measures if "percentile" in key] == ["hr_percentile"]
    assert result.caution_notices["sns_index"][0].code.key == "from_pulses"


def test_what_is_assumed_or_approximate_is_said():
    assert set(summed_up(REST_MS).cautions) == {"hr_percentile"}
    unknown = summed_up(REST_MS, {"subject.posture": "unknown"})
    assert "no posture is given" in unknown.cautions["rmssd_percentile"]
    unplaced = summed_up(REST_MS[:100], {"subject.posture": "unknown"})
    assert unplaced.detail(Summary).assumption is None


@pytest.mark.parametrize(
    ("age_years", "bpm", "is_given"),
    [
        (17.9, 70, False),
        (0.5, 70, False),
        (18, 70, True),
        (0, 70, True),
        (40, 44.8, False),
        (40, 45.2, True),
        (40, 99.8, True),
        (40, 100.2, False),
    ],
)
def test_the_indices_are_for_adults_at_45_to_100_bpm(age_years, bpm, is_given):
    values_ms = REST_MS * 60000 / bpm / REST_MS.mean()
    assert (
        "sns_index" in summed_up(values_ms, {"subject.age_years": age_years}).measures
    ) == is_given


def test_a_line_carries_its_range_and_its_remark():
    result = summed_up(np.tile(doubtful_intervals(), 2))
    _, of_rmssd, of_sdnn, *_ = result.detail(Summary).lines
    assert (of_rmssd.range, of_rmssd.remark) == (
        result.ranges["rmssd_ms"],
        result.cautions["rmssd_ms"],
    )
    shares = np.divide(result.ranges["sdnn_ms"], result.measures["sdnn_ms"])
    assert of_sdnn.range == pytest.approx(shares * result.measures["sdnn_index_ms"], rel=1e-9)
    row = result.tables["summary"].records()[1]
    assert (row["low"], row["high"]) == of_rmssd.range
    brief = summed_up(REST_MS[:40]).tables["summary"].records()
    assert [row["placed"][:13] for row in brief[2:5:2]] == ["The norms are", "Needs 2 min o"]
    assert summed_up(REST_MS).tables["summary"].records()[3]["placed"] == "No norm is held for it."

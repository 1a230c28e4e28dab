"""Effect sizes, spreads and adjusted p values of tables small enough to work out by hand."""

import math
from itertools import permutations

import numpy as np
import pytest
from scipy import stats

from hrvworkbench.model.errors import InputError
from hrvworkbench.model.table import Column, Table
from hrvworkbench.statistics.comparison import ComparisonRequest, Sample, compare
from hrvworkbench.statistics.regression import RegressionRequest, fit_line, regress
from hrvworkbench.statistics.significance import (
    independent_test,
    one_way_test,
    paired_test,
    repeated_measures_test,
)

GROUPS = [np.array(values, float) for values in ([1, 2, 3], [4, 6, 8], [5, 10, 15])]


def table_of(keys, rows):
    return Table("table", "Table", tuple(Column(key, key) for key in keys.split()), rows)


def test_a_group_has_the_sd_with_n_less_one_and_the_quartiles_of_excel():
    sample = Sample("rest", tuple("abcd"), np.array([2.0, 4, 6, 12]))
    assert (sample.mean, sample.sd) == pytest.approx((6, (56 / 3) ** 0.5))
    assert sample.quartiles == [3.5, 5, 7.5]
    assert Sample("rest", ("a", "b"), np.array([1.0, 3])).sd == pytest.approx(2**0.5)
    assert Sample("rest", ("a",), np.array([1.0])).sd is None


def test_eta_squared_and_epsilon_squared_of_independent_groups():
    # The means are 2, 6 and 10, so 96 of the sum of squares of 156 lies between the groups.
    # The rank sums are 6, 17 and 22.
    h = 12 / (9 * 10) * (6**2 + 17**2 + 22**2) / 3 - 3 * 10
    test = one_way_test(GROUPS)
    assert (test.effect_size, test.f) == pytest.approx((96 / 156, (96 / 2) / (60 / 6)))
    assert (test.rank_statistic, test.rank_effect_size) == pytest.approx((h, h / 8))
    assert (test.df_effect, test.df_error) == (2, 6)
    assert test.p_f == pytest.approx(stats.f_oneway(*GROUPS).pvalue)


def test_partial_eta_squared_and_kendalls_w_of_repeated_measures():
    # The subjects' means take 42⅔ out of the 60 within the conditions. All rank them alike.
    test = repeated_measures_test(GROUPS)
    assert test.effect_size == pytest.approx(96 / (96 + 60 - 128 / 3))
    assert (test.rank_statistic, test.rank_effect_size) == pytest.approx((6, 1))


def test_holm_adjusts_the_p_that_is_shown_which_is_the_corrected_one():
    rows = [
        [name, value, value**2]
        for name, group in zip("abc", GROUPS, strict=True)
        for value in group
    ]
    measures = compare(table_of("when x y", rows), ComparisonRequest("when")).measures
    first, second = sorted((item.overall for item in measures), key=lambda one: one.p)
    assert first.p == first.test.p_f_corrected != first.test.p_f
    assert first.p_holm == pytest.approx(2 * first.test.p_f_corrected)
    assert second.p_holm == pytest.approx(max(first.p_holm, second.test.p_f_corrected))
    assert first.p_rank_holm == pytest.approx(2 * stats.kruskal(*GROUPS).pvalue)
    pairs = measures[0].pairwise
    assert [pair.conditions for pair in pairs] == [("a", "b"), ("a", "c"), ("b", "c")]
    assert pairs[0].p_holm == pytest.approx(
        3 * stats.ttest_ind(*GROUPS[:2], equal_var=False).pvalue
    )


def test_a_line_through_five_points_with_its_limits_and_band():
    x, y = np.arange(1.0, 6), np.array([2.0, 4, 5, 4, 5])
    # The residuals are −0.8, 0.6, 1, −0.6 and −0.2; t for 3 degrees of freedom is 3.1824.
    sd, t = 0.8**0.5, 3.182446
    line = fit_line(x, y)
    assert (line.slope, line.intercept, line.r_squared) == pytest.approx((0.6, 2.2, 0.6))
    assert line.residual_sd == pytest.approx(sd)
    reach = t * sd / 10**0.5
    assert (line.slope_ci_low, line.slope_ci_high) == pytest.approx((0.6 - reach, 0.6 + reach))
    table = table_of("x y", np.column_stack([x, y]).tolist())
    across, fitted, low, high = regress(table, RegressionRequest("x", "y")).fits[0].band(3)
    reaches = t * sd * np.sqrt([0.6, 0.2, 0.6])
    assert (across, fitted) == (pytest.approx([1, 3, 5]), pytest.approx([2.8, 4, 5.2]))
    assert (low, high) == (pytest.approx(fitted - reaches), pytest.approx(fitted + reaches))


def test_the_effect_sizes_of_two_conditions():
    # The differences are 1, −2, 3 and 6.
    paired = paired_test(np.array([11.0, 8, 13, 16]), np.full(4, 10.0))
    assert (paired.effect_size, paired.df) == pytest.approx((2 / (34 / 3) ** 0.5, 3))
    assert (paired.rank_statistic, paired.rank_effect_size) == pytest.approx((2, (8 - 2) / 10))
    # Hedges' factor for 3 degrees of freedom is Γ(1.5) / √1.5.
    apart = independent_test(np.array([1.0, 3, 8]), np.array([2.0, 4]))
    assert apart.effect_size == pytest.approx(math.gamma(1.5) / 1.5**0.5 / (28 / 3) ** 0.5)
    assert (apart.rank_statistic, apart.rank_effect_size) == (3, 0)


def test_a_group_that_does_not_vary_leaves_the_plain_anova():
    rows = [
        [name, value]
        for name, group in zip("abc", [[1, 1], [2, 4], [5, 9]], strict=True)
        for value in group
    ]
    overall = compare(table_of("when x", rows), ComparisonRequest("when")).measures[0].overall
    assert overall.test.p_f_corrected is None
    assert overall.p == pytest.approx(stats.f_oneway([1, 1], [2, 4], [5, 9]).pvalue)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        (
            [["a", "p", 1], ["b", "p", 2], ["a", "q", 2], ["b", "q", 3]],
            "The difference is the same in every subject.",
        ),
        (
            [["a", "p", 1], ["b", "p", 2], ["a", "q", 2], ["c", "q", 3]],
            "Needs 2 subjects with a value in every condition; found 1.",
        ),
        ([["a", "p", 1], ["b", "p", 2], ["a", "q", 2]], "Needs 2 values under 'q'; found 1."),
        ([["a", "p", 1], ["b", "p", 1], ["c", "q", 1], ["d", "q", 1]], "The values do not vary."),
    ],
)
def test_a_test_that_cannot_be_made_gives_its_reason(rows, reason):
    (measure,) = compare(table_of("who when x", rows), ComparisonRequest("when", "who")).measures
    assert (str(measure.overall.reason), measure.overall.p, measure.overall.p_rank) == (
        reason,
        None,
        None,
    )
    assert measure.pairwise == ()


def test_the_notes_say_what_was_done_with_the_rows():
    rows = [["a", "p", "m", 1], ["b", "p", "m", 2], ["c", "q", "m", 4], ["d", "q", "m", 7]]
    table = table_of(
        "subject when sex x", [*rows, ["e", None, "m", 1], [None, "q", "m", 9], ["f", "q", "f", 0]]
    )
    notes = compare(table, ComparisonRequest("when", "subject", where={"sex": "m"})).notes
    assert tuple(map(str, notes[1:])) == (
        "Rows left out for want of a when or subject: 2.",
        "No subject appears under two conditions, so the groups are independent.",
    )
    unpaired = compare(table, ComparisonRequest("when"))
    assert tuple(map(str, unpaired.notes)) == ("Rows left out for want of a when: 1.",)
    assert unpaired.measures[0].samples[0].subjects == ("a", "b")
    assert compare(table_of("who when sex x", rows), ComparisonRequest("when")).notes == ()


def test_a_column_of_words_has_empty_samples():
    table = table_of("when x", [["p", 1], ["p", "lost"], ["q", 2], ["q", 3]])
    samples = compare(table, ComparisonRequest("when", measures=["x"])).measures[0].samples
    assert [(s.mean, s.sd, s.quartiles) for s in samples] == [(None, None, [None] * 3)] * 2


def test_thirty_conditions_are_the_most():
    rows = [[f"c{number}", 1] for number in range(31)]
    assert len(compare(table_of("when x", rows[:30]), ComparisonRequest("when")).conditions) == 30
    with pytest.raises(InputError, match="31 different values"):
        compare(table_of("when x", rows), ComparisonRequest("when"))


def test_each_group_has_its_own_line_and_holm_is_over_the_lines():
    ys = {"1": [1, 2, 3, 4.1], "2": [1, 3, 2, None], "10": [5, 5, 5, 5], "b": [1, 2, None, None]}
    rows = [[name, x, y] for name, values in ys.items() for x, y in enumerate(values)]
    result = regress(table_of("cycle x y", rows), RegressionRequest("x", "y", each=["cycle"]))
    assert [result.name_of(fit) for fit in result.fits] == ["cycle 1", "cycle 2", "cycle 10", "b"]
    first, second, level, short = result.fits
    assert (first.p_holm, second.p_holm) == pytest.approx((2 * first.line.p, 2 / 3))
    assert (second.names, second.left_out) == (("row 5", "row 6", "row 7"), ("row 8",))
    assert ("same y" in str(level.reason), "3 points" in str(short.reason), result.notes) == (
        True,
        True,
        (),
    )
    assert len(first.band()[0]) == 50


@pytest.mark.parametrize(("count", "p"), [(8, 2 / math.factorial(8)), (9, 0)])
def test_spearmans_p_is_exact_up_to_eight_points(count, p):
    x = np.arange(float(count))
    assert fit_line(x, x**2).p_spearman == pytest.approx(p, abs=1e-9)


def test_spearmans_exact_p_is_two_sided_and_counts_ties():
    x, y = np.arange(5.0), np.array([4.0, 5, 2, 2, 1])
    rho = abs(stats.spearmanr(x, y).statistic)
    ranks = stats.rankdata(y)
    as_far = [abs(np.corrcoef(x, order)[0, 1]) > rho - 1e-9 for order in permutations(ranks)]
    assert fit_line(x, y).p_spearman == pytest.approx(np.mean(as_far))


def test_points_are_named_by_subject_and_repeats_are_averaged():
    rows = [["a", 1, 1], ["b", 2, 3], ["c", 3, 2]]
    assert regress(table_of("subject x y", rows), RegressionRequest("x", "y")).fits[
        0
    ].names == tuple("abc")
    twice = table_of("subject x y", [*rows, ["a", 3, 2]])
    assert regress(twice, RegressionRequest("x", "y")).fits[0].names[0] == "row 1"
    averaged = regress(twice, RegressionRequest("x", "y", subject="subject"))
    assert averaged.fits[0].x.tolist() == [2, 2, 3]
    assert tuple(map(str, averaged.notes)) == ("Several rows of one subject were averaged.",)

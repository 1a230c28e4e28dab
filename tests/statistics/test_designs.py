"""When rows are paired, which columns are groups, and what the notes say of a design."""

import numpy as np
import pytest
from scipy import stats

from hrvworkbench.model.errors import InputError
from hrvworkbench.statistics.comparison import compare
from hrvworkbench.statistics.design import ComparisonRequest, group_keys, varies_within
from hrvworkbench.statistics.regression import RegressionRequest, fit_line, regress
from hrvworkbench.statistics.significance import (
    false_discovery,
    holm,
    independent_test,
    need_spread,
    one_way_test,
)
from tests.limits import refusal, turns
from tests.statistics.tables import notes_of, table_of


def compared(first, second, by="when", subject="subject"):
    rows = [
        [who, when, ord(who) % 7 * size]
        for when, size, names in (("p", 1, first), ("q", 2, second))
        for who in names
    ]
    return compare(table_of(["subject", by, "x"], rows), ComparisonRequest(by, subject))


def test_rows_are_paired_if_half_of_the_smaller_condition_is_in_both():
    assert turns(lambda first: compared(first, "abvwxyz").paired, "abcde", "abcd")
    assert "Only a few codes" in notes_of(compared("abcde", "abvwxyz"))
    assert compared("abc", "abc").notes == ()
    assert "own numbering" in notes_of(compared("abc", "abc", by="arm"))


def test_rows_without_a_subject_are_numbered_and_subjects_may_be_the_conditions():
    rows = [["a", 1], ["a", 2], ["b", 4], ["b", 7]]
    for by in ("when", "subject"):
        (item,) = compare(table_of([by, "x"], rows), ComparisonRequest(by)).measures
        assert [sample.subjects for sample in item.samples] == [
            ("row 1", "row 2"),
            ("row 3", "row 4"),
        ]


def study(count, **columns):
    """Two visits each. A column is a function of the subject's and the visit's number."""
    rows = [
        [f"s{who}", f"day {when}", *(str(make(who, when)) for make in columns.values()), who * when]
        for who in range(count)
        for when in (1, 2)
    ]
    return table_of(["subject", "when", *columns, "x"], rows)


@pytest.mark.parametrize(("count", "most"), [(7, 3), (30, 8)])
def test_a_column_of_groups_has_from_two_to_eight_labels_and_two_subjects_to_each(count, most):
    def is_group(levels):
        return group_keys(study(count, site=lambda who, _: who % levels), "subject", "when")

    assert turns(is_group, 1, 2)
    assert turns(is_group, most + 1, most)


def test_groups_are_the_same_at_every_visit_unless_their_heading_says_what_they_are():
    table = study(
        8, site=lambda who, _: who % 2, room=lambda _, when: when, arm=lambda _, when: when
    )
    assert group_keys(table, "subject", "when") == ["arm", "site"]
    assert not varies_within(table_of("who arm", [["a", "x"], ["a", None]]), "who", "arm")


def test_a_batch_has_only_its_labels_for_groups():
    rows = [
        [f"f{n}", "Selection", f"s{n}", "mf"[n % 2], ("good", "check")[n % 2]] for n in range(4)
    ]
    assert group_keys(table_of("file period subject sex verdict", rows), "subject", "when") == [
        "sex"
    ]


def test_pooling_is_said_once_and_only_of_a_column_that_is_called_a_group():
    def notes(*keys):
        table = study(8, **dict.fromkeys(keys, lambda who, _: who % 2))
        return compare(table, ComparisonRequest("when", "subject")).notes

    assert ["column arm were pooled" in str(note) for note in notes("arm", "cohort")] == [True]
    assert notes("site") == ()


@pytest.mark.parametrize(
    ("rows", "subject", "words"),
    [
        ([["p", 1], ["p", 2]], None, "has only p"),
        ([[None, 1]], None, "has none"),
        ([["p", "a"], ["q", "b"]], None, "no column of numbers"),
        ([["p", 1], ["q", 2]], "when", "different columns"),
    ],
)
def test_a_comparison_needs_two_conditions_and_numbers(rows, subject, words):
    with pytest.raises(InputError, match=words):
        compare(table_of("when x", rows), ComparisonRequest("when", subject))


def test_poor_rows_are_included_unless_only_the_good_are_wanted():
    rows = [["p", 1, 2, "good"], ["p", 2, 1, "check"], ["q", 3, 5, "good"], ["q", 5, 4, "good"]]
    table = table_of("when x y verdict", rows)
    first = compare(table, ComparisonRequest("when")).measures[0].samples[0]
    assert (first.values.tolist(), first.doubted) == ([1, 2], {"row 2"})
    assert len(regress(table, RegressionRequest("x", "y")).fits[0].x) == 4
    assert len(regress(table, RegressionRequest("x", "y", good_only=True)).fits[0].x) == 3


def test_dates_that_cannot_be_ordered_are_said():
    rows = [["04/05/2024", 1], ["05/04/2024", 2]]
    assert "not put in order" in notes_of(
        compare(table_of("when x", rows), ComparisonRequest("when"))
    )


def test_each_family_of_a_comparison_has_both_adjustments_of_both_tests():
    random = np.random.default_rng(0)
    values = random.normal(0, 1, (20, 3)) + np.outer(np.arange(20) > 9, [2.5, 1.5, 0.8])
    rows = [["pq"[n > 9], *row] for n, row in enumerate(values.tolist())]
    found = [
        item.overall
        for item in compare(table_of("when x y z", rows), ComparisonRequest("when")).measures
    ]
    for name, p in (
        ("p", stats.ttest_ind(values[:10], values[10:], equal_var=False).pvalue),
        ("p_rank", stats.mannwhitneyu(values[:10], values[10:]).pvalue),
    ):
        assert [getattr(item, f"{name}_holm") for item in found] == pytest.approx(holm(p))
        assert [getattr(item, f"{name}_fdr") for item in found] == pytest.approx(
            stats.false_discovery_control(p)
        )


def test_each_line_of_a_regression_has_both_adjustments():
    ys = {"a": [1, 2, 3, 4.1], "b": [1, 2, 3, 5], "c": [1, 3, 2, 4]}
    rows = [[name, x, y] for name, values in ys.items() for x, y in enumerate(values)]
    fits = regress(table_of("site x y", rows), RegressionRequest("x", "y", each=["site"])).fits
    p = np.array([stats.linregress(range(4), values).pvalue for values in ys.values()])
    assert [fit.p_holm for fit in fits] == pytest.approx(p * [3, 2, 1])
    assert [fit.p_fdr for fit in fits] == pytest.approx(p * [3, 1.5, 1])


def test_an_adjusted_p_is_at_most_one_and_an_undefined_p_counts_as_one():
    assert holm([0.6, 0.0, 0.7]) == [1, 0, 1]
    assert false_discovery([0.01, None, np.nan]) == [0.02, None, 1]


def test_a_spread_is_over_a_hundred_billionth_of_the_size():
    assert turns(lambda sd: refusal(need_spread, sd, 100, "No."), 1.05e-9, 0.95e-9)
    assert refusal(need_spread, 0, 0, "No.")
    x = np.arange(3.0)
    assert turns(lambda step: refusal(fit_line, 100 + step * x, x), 6e-10, 4e-10)
    assert refusal(fit_line, 0 * x, x)
    assert turns(
        lambda sd: one_way_test([100 + sd * x, x, 2 * x]).p_f_corrected is None, 2e-10, 5e-11
    )


def regressed(rows, **more):
    return regress(table_of("subject visit x y", rows), RegressionRequest("x", "y", **more))


def test_points_of_the_same_subjects_are_counted_unless_each_has_its_own_line():
    rows = [[who, visit, x, x * x] for x, (who, visit) in enumerate(["ap", "ap", "bp", "cp", "cq"])]
    assert "The 5 points come from 3 subjects" in notes_of(regressed(rows))
    assert "The 5 points come from 3 subjects" in notes_of(regressed(rows, each=["visit"]))
    assert regressed(rows, each=["subject"]).notes == regressed(rows[:2]).notes == ()
    assert "The 3 points come from 2 subjects" in notes_of(regressed(rows[:3]))
    assert "from rows with visit q" in notes_of(regressed(rows, where={"visit": "q"}))


def test_a_regression_needs_its_labels():
    rows = [["a", None, 1, 2], [None, "p", 2, 3]]
    with pytest.raises(InputError, match="No row has a visit and a subject"):
        regressed(rows, each=["visit"], subject="subject")
    for side in ("x_where", "y_where"):
        with pytest.raises(InputError, match="name the column of subjects"):
            regressed(rows, **{side: {"visit": "p"}})
    assert "needs 3 points" in refusal(regressed(rows).fits[0].band)


def test_the_rank_effect_is_the_share_of_pairs_won_less_that_lost():
    test = independent_test(np.array([1.0, 5, 8]), np.array([2.0, 4]))
    assert test.rank_effect_size == pytest.approx(4 / 6 - 2 / 6)


def test_a_group_that_has_only_one_of_the_two_values_is_listed_without_a_line():
    rows = [["a", "p", "north", 1, 2], ["a", "q", "north", 2, 3], ["b", "p", "south", 3, 5]]
    request = RegressionRequest("x", "y", each=["site"], subject="subject", y_where={"visit": "q"})
    fits = regress(table_of("subject visit site x y", rows), request).fits
    assert [(fit.group, fit.left_out) for fit in fits] == [(("north",), ()), (("south",), ("b",))]

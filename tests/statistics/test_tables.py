"""Which rows of a table go into a comparison or a regression."""

import pytest

from hrvworkbench.batch.sessions import with_session_numbers
from hrvworkbench.model.errors import InputError
from hrvworkbench.statistics.comparison import ComparisonRequest, compare
from hrvworkbench.statistics.dataset import load_table
from hrvworkbench.statistics.regression import RegressionRequest, regress


@pytest.fixture
def table_of(tmp_path):
    def make(*lines):
        (tmp_path / "table.csv").write_text("\n".join(lines), encoding="utf-8")
        return load_table(tmp_path / "table.csv")

    return make


def paired(table, **more):
    return compare(table, ComparisonRequest("when", "who", **more))


def test_rows_pair_by_subject_in_any_order_and_the_unpaired_are_named(table_of):
    table = table_of(
        "who,when,x,y", "a,pre,10,1", "b,post,22,2", "c,pre,5,3", "b,pre,20,", "a,Post,11,5",
        "d,post,33,7", "d,pre,30,1",
    )  # fmt: skip
    x, y = paired(table).measures
    assert (x.overall.test.difference, x.left_out) == (-2, ("c",))
    assert (y.overall.test.difference, set(y.left_out)) == (-5, {"b", "c"})


def test_the_chosen_order_sets_the_sign(table_of):
    table = table_of("who,when,x", "a,pre,1", "a,post,2", "b,pre,1", "b,post,4")
    assert paired(table, conditions=["post", "pre"]).measures[0].overall.test.difference == 2


def test_repeats_count_as_one_subject(table_of):
    table = table_of("who,when,x", "a,pre,1", "a,pre,3", "a,post,5", "b,pre,1", "b,post,2")
    result = paired(table)
    assert result.measures[0].samples[0].values.tolist() == [2, 1]
    assert "averaged: a" in str(result.notes[0])


def test_different_subjects_in_each_group_are_not_paired(table_of):
    result = paired(table_of("who,when,x", "a,ill,1", "b,ill,2", "c,well,5", "d,well,7"))
    assert not result.paired
    assert result.measures[0].overall.test.difference == -4.5


def test_text_among_numbers_costs_its_own_measure_only(table_of):
    table = table_of("who,when,x,y", "a,pre,1,<5", "a,post,2,6", "b,pre,1,7", "b,post,4,9")
    x, y = paired(table).measures
    assert "<5" in str(y.overall.reason)
    assert x.overall.p_holm == x.overall.p


def test_a_mistyped_condition_is_named(table_of):
    table = table_of("who,when,x", "a,pre,1", "a,post,2", "b,pre,1", "b,post,4", "c,psot,3")
    assert "psot" in str(paired(table).measures[0].overall.reason)


def test_three_conditions_get_every_pair(table_of):
    rows = [
        f"{who},{when},{(i + 1) * (j + 2) ** 2}"
        for i, who in enumerate("abc")
        for j, when in enumerate("xyz")
    ]
    (item,) = paired(table_of("who,when,v", *rows)).measures
    assert [(pair.conditions, pair.test.difference) for pair in item.pairwise] == [
        (("x", "y"), -10), (("x", "z"), -24), (("y", "z"), -14),
    ]  # fmt: skip
    assert item.pairwise[0].p_holm == pytest.approx(3 * item.pairwise[0].p)


BATCH = (
    "file,period,subject,condition,hf,b",
    *(f"{n}.txt,Whole recording,s{n},{'ab'[n % 2]},{50 - n * n},{-n}" for n in range(1, 5)),
    *(f"{n}.txt,Rest,s{n},{'ab'[n % 2]},{100 * n}," for n in range(1, 4)),
)


def test_a_files_periods_are_not_pooled_with_its_whole(table_of):
    result = compare(table_of(*BATCH), ComparisonRequest("condition", measures=["hf"]))
    assert [sample.values.tolist() for sample in result.measures[0].samples] == [[49, 41], [46, 34]]


@pytest.mark.parametrize(("subject", "absent"), [(None, "4.txt"), ("subject", "s4")])
def test_x_may_come_from_another_row_of_the_same_file_or_subject(table_of, subject, absent):
    request = RegressionRequest("hf", "b", subject=subject, x_where={"period": "rest"})
    (fit,) = regress(table_of(*BATCH), request).fits
    assert (fit.line.slope, fit.left_out) == (pytest.approx(-0.01), (absent,))


def test_each_subject_and_cycle_has_its_own_trend_over_named_sessions(table_of):
    slopes = {("a", "1"): 2, ("a", "2"): -1, ("b", "1"): 5}
    rows = [
        f"{who},week {w},{cycle},{slope * w}"
        for (who, cycle), slope in slopes.items()
        for w in (10, 1, 2)
    ]
    table, numbers, _ = with_session_numbers(table_of("who,when,cycle,tau", *rows), "who", "when")
    fits = regress(table, RegressionRequest(numbers, "tau", each=["who", "cycle"])).fits
    assert {fit.group: fit.line.slope for fit in fits} == pytest.approx(slopes)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (("who,whence,x", "a,pre,1", "b,post,2"), "did you mean whence"),
        (("who,when,x", "a,pre,1", "b,pre,2"), "only pre"),
        (("who,when,x,x", "a,pre,1,2"), "two columns named x"),
        (("who,when,x",), "no rows"),
    ],
)
def test_a_table_that_cannot_be_compared_says_why(table_of, lines, words):
    with pytest.raises(InputError, match=words):
        paired(table_of(*lines))


def test_a_batch_table_that_was_sorted_still_gives_the_whole_stretches(table_of):
    table = table_of(
        "file,period,when,x", "a,Exercise,pre,5", "c,Exercise,post,6", "a,Whole recording,pre,50",
        "b,Whole recording,pre,52", "c,Selection,post,60", "d,Whole recording,post,61",
    )  # fmt: skip
    (x,) = compare(table, ComparisonRequest("when")).measures
    assert [sample.values.tolist() for sample in x.samples] == [[50, 52], [60, 61]]


@pytest.mark.parametrize("heading", ["Patient", "Subject ID", "Visit"])
def test_a_numbered_label_is_not_compared_as_a_measure(table_of, heading):
    table = table_of(f"{heading},when,x", "1,pre,3", "2,pre,4", "3,post,5", "4,post,9")
    (x,) = compare(table, ComparisonRequest("when")).measures
    assert x.overall.p_holm == x.overall.p


def test_dates_that_read_as_numbers_are_ranked_within_the_subject(table_of):
    table = table_of("who,day,x", "a,20241230,1", "A,20250106,2", "b,20250113,3")
    numbered, key, _ = with_session_numbers(table, "who", "day")
    assert numbered.column(key) == [1, 2, 1]

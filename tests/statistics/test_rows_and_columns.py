"""Which rows and columns of a table are data, and what they are called."""

import numpy as np
import pytest

from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.table import Column
from hrvworkbench.statistics import dataset
from hrvworkbench.statistics.logarithms import Logarithm, with_logarithms
from tests.limits import turns
from tests.statistics.tables import table_of


@pytest.fixture
def loaded(tmp_path):
    def load(*lines):
        (tmp_path / "table.csv").write_text("\n".join(lines), encoding="utf-8")
        return dataset.load_table(tmp_path / "table.csv")

    return load


def test_a_column_without_a_heading_is_numbered_and_one_of_the_catalogue_is_known(loaded):
    first, second, third = loaded("x,,rmssd_ms", "1,2,3").columns
    assert (first.format(1 / 3), second.key, third) == ("0.333", "column 2", MEASURES["rmssd_ms"])


def test_repeated_headers_and_totals_below_the_data_are_no_rows(loaded):
    table = loaded("who,arm,x", "a,,1", "who,arm,x", "mean,b,2", "Mean:,,1.5", "SD,,0.7")
    assert table.column("x") == [1, 2]
    assert (
        loaded("who,x", "mean,1").column("x") == loaded("who,x", "a,1", "sum,1").column("x") == [1]
    )


@pytest.mark.parametrize(
    ("lines", "words"), [(["x,y,y", "1,2,3"], "two columns named y"), (["x,y", "x,y"], "no rows")]
)
def test_a_table_needs_rows_and_headings_that_differ(loaded, lines, words):
    with pytest.raises(InputError, match=words):
        loaded(*lines)


@pytest.mark.parametrize(("is_own", "first"), [(True, "-ve"), (False, "'-ve")])
def test_only_the_programs_own_guard_against_formulas_is_taken_off(
    loaded, monkeypatch, is_own, first
):
    monkeypatch.setattr(dataset, "is_own_output", lambda _: is_own)
    table = loaded("who,x", "'-ve,1", "'tis,2", "a-b,3", "!-b,4")
    assert table.column("who") == [first, "'tis", "a-b", "!-b"]


def test_a_title_names_the_section_only_where_headings_repeat():
    keys = "rmssd_ms", "peak_hr_bpm", "welch_hf_ms2", "welch_lf_hf_ratio"
    plain, unique, with_unit, without = (dataset.title_of(MEASURES[key]) for key in keys)
    assert (plain, unique) == ("RMSSD (ms)", MEASURES["peak_hr_bpm"].heading)
    assert (with_unit, without) == ("HF power, Welch (ms²)", "LF/HF, Welch")
    assert dataset.title_of(Column("x", "X", "s")) == "X (s)"


def test_capitals_and_spaces_matter_only_where_they_tell_columns_apart():
    table = table_of(["Age", "age", "heart_rate"], [])
    names = "age ", "Age", "Heart Rate"
    assert [dataset.column_named(table, name).key for name in names] == ["age", "Age", "heart_rate"]
    for name, hint in (("AGE", "it has Age, age, heart_rate"), ("hart_rate", "mean heart_rate")):
        with pytest.raises(InputError, match=hint):
            dataset.column_named(table, name)


def test_a_list_names_twelve_and_counts_the_rest():
    names = list("abcdefghijklmnopqrstuvwxyz")
    found = [dataset.listed(names[:count], "") for count in (2, 12, 13, 26)]
    assert found == ["ab", "abcdefghijkl", "abcdefghijkl and 1 more", "abcdefghijkl and 14 more"]


def test_what_no_row_has_is_named_with_what_there_is():
    table = table_of("arm sex none", [["a", "m", None], ["B", "f", None]])
    assert dataset.rows_where(table, {"arm": " b"}).rows == [["B", "f", None]]
    for wanted, words in (
        ({"arm": "c"}, "the table has a, B"),
        ({"none": "c"}, "the table has none"),
        ({"arm": "a", "sex": "f"}, "No row has arm a and sex f"),
    ):
        with pytest.raises(InputError, match=words):
            dataset.rows_where(table, wanted)


def test_text_among_numbers_is_quoted_to_40_letters():
    with pytest.raises(InputError, match=r"“x{40}”"):
        dataset.numbers_of(table_of("a", [["x" * 50]]), "a")


def test_a_measure_has_more_numbers_than_words_and_is_no_label_or_bookkeeping():
    keys = ["x", "age", "Cycle", "subject", "welch_window_count", "column 6", "even", "empty"]
    rows = [[1] * 7 + [None], [1] * 6 + ["lost", None]]
    assert [item.key for item in dataset.measure_columns(table_of(keys, rows))] == ["x", "age"]
    batch = table_of("file period x age", [["a", "Rest", 1, 30]])
    assert [item.key for item in dataset.measure_columns(batch)] == ["x"]


@pytest.mark.parametrize(
    ("periods", "kept", "words"),
    [
        (["Whole recording"], "Whole recording", ""),
        (["Rest", "Selection"], "Selection", "Each file's whole stretch"),
        (["Rest", "Work"], "Rest", "only its first period"),
    ],
)
def test_a_file_counts_once(periods, kept, words):
    rows = [*(["a", period, 1] for period in periods), ["b", "Whole recording", 2]]
    table, notes = dataset.one_period_a_file(table_of("file period x", rows), ["x"])
    assert table.column("period") == [kept, "Whole recording"]
    assert [words in str(note) for note in notes] == [True] * bool(words)
    assert dataset.one_period_a_file(table_of("file period x", rows), ["Period"])[0].rows == rows


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        ([["s", "a", "p"], ["t", "a", "p"]], ["s", "t"]),
        ([["s", "a", "p"], [None, "b", "p"]], ["a", "b"]),
        ([["s", "a", "p"], ["s", "a", "q"]], ["a, p", "a, q"]),
        ([["s", "a", "p"], ["s", "a", "p"]], ["row 1", "row 2"]),
    ],
)
def test_a_row_is_named_by_the_first_labels_that_tell_all_apart(rows, names):
    assert dataset.row_names(table_of("subject file period", rows)) == names


def test_fits_that_differ_in_length_by_a_tenth_are_said_where_tau_is_used():
    def notes(shortest_s, key="recovery_tau_s"):
        table = table_of("recovery_fit_s", [[300], [None], [shortest_s]])
        return dataset.fitted_length_notes(table, [key])

    assert turns(notes, 271, 270)
    assert "over 200 to 300 s" in str(notes(200, "recovery_exponent_per_s")[0])
    assert notes(200, "cycle_on_tau_s") == notes(200, "recovery_start_s") == []
    assert dataset.fitted_length_notes(table_of("x", [[1]])) == []


def logged(key, values, wanted=()):
    table = with_logarithms(table_of(["other", key], [[2, v] for v in values]), [key], wanted, [])
    assert table.column("other") == [2] * len(values)
    return isinstance(table.columns[1], Logarithm)


@pytest.mark.parametrize(
    ("key", "is_taken"),
    [("RMSSD", True), ("hf", True), ("ln_rmssd", False), ("duration", False), ("mean_nn", False)],
)
def test_measures_that_are_log_normal_are_known_by_name(key, is_taken):
    assert logged(key, [0.5, 2, 3]) == is_taken


def test_others_need_ten_positive_values_with_a_skewness_over_one():
    # Two values with shares p and q have a skewness of (q − p) / √(pq), which is 1 at 27.6 %.
    assert turns(lambda count: logged("x", [9] * count + [0.5] * (100 - count)), 28, 27)
    assert turns(lambda count: logged("x", [9, None] + [1] * (count - 1)), 9, 10)
    assert not logged("x", [1] * 20)
    notes = []
    with_logarithms(table_of("x", [[9]] + [[0]] * 19), ["x"], (), notes)
    assert notes == []


def test_a_column_with_a_zero_keeps_its_values_and_costs_the_next_nothing():
    notes = []
    table = with_logarithms(table_of("x y", [[0, np.e], [1, None]]), [], ["x", "y"], notes)
    assert (table.rows, len(notes)) == ([[0, 1], [1, None]], 1)
    assert (table.columns[1].label, table.columns[1].format(1 / 3)) == ("ln y", "0.333")

"""Limits of agreement and reliability of tables that can be worked out by hand."""

from dataclasses import astuple

import numpy as np
import pytest

from hrvworkbench.model.errors import InputError
from hrvworkbench.statistics.agreement import agreement, limits_of, reliability_of, stacked
from hrvworkbench.statistics.design import ComparisonRequest
from tests.limits import refusal, turns
from tests.statistics.tables import notes_of, table_of

FIRST = np.array([10.0, 20, 30, 40, 50])
DIFFERENCES = np.array([1.0, 5, 3, 1, 5])  # Their mean is 3 and their SD 2.
T = 2.776445  # For 4 degrees of freedom.


def test_the_limits_and_their_intervals_are_those_of_bland_and_altman():
    found = limits_of(("a", "b"), FIRST, FIRST + DIFFERENCES)
    reach, margin = T * 2 / 5**0.5, T * 2 * (1 / 5 + 1.96**2 / 8) ** 0.5
    assert astuple(found)[1:7] == pytest.approx((3, 3 - reach, 3 + reach, -0.92, 6.92, margin))


def test_a_proportional_bias_needs_differences_and_sizes_that_vary_beyond_rounding():
    def p(first, second):
        return limits_of(("a", "b"), first, second).p_proportional_bias

    assert p(FIRST, FIRST + 1) is p(FIRST, 60 - FIRST) is p(0 * FIRST, 0 * FIRST) is None
    assert turns(lambda size: p(FIRST, FIRST + size * DIFFERENCES), 2.4e-10, 2.6e-10)


def test_the_typical_error_is_the_sd_of_the_differences_over_root_two():
    found = reliability_of(np.c_[FIRST, FIRST + DIFFERENCES])
    assert (found.typical_error, found.smallest_real_change) == pytest.approx((2**0.5, 1.96 * 2))


def test_the_correlations_are_those_of_shrout_and_fleiss_in_any_unit():
    ratings = [[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7]]
    for unit in (1, 1e-9):
        found = astuple(reliability_of(unit * np.array(ratings)))
        assert found[:4] == pytest.approx((0.29, 0.019, 0.761, 0.715), abs=0.001)


def test_reliability_needs_an_error_and_subjects_who_differ():
    assert "the same in every" in refusal(reliability_of, np.c_[FIRST, FIRST + 1])
    assert "do not differ" in refusal(reliability_of, np.c_[FIRST, 60 - FIRST])


def agreed(*rows):
    long = stacked(table_of("subject a b", [list(row) for row in rows]), ["a", "b"])
    return agreement(long, ComparisonRequest("method"))


def test_agreement_needs_three_subjects_with_every_value():
    (few,) = agreed(("p", 1, 2), ("q", 3, 5), ("r", 4, None)).measures
    assert (str(few.reason), few.left_out) == (
        "Needs 3 subjects with every value; found 2.",
        ("r",),
    )
    result = agreed(("p", 1, 2), ("q", 3, 4), ("r", 4, 5))
    (enough,) = result.measures
    assert (enough.limits[0].bias, enough.reliability, result.notes) == (1, None, ())
    assert "the same in every" in str(enough.reason)
    assert enough.column.format(1 / 3) == "0.333"


def test_a_column_of_words_has_a_reason_and_no_values():
    (item,) = agreed(("p", 1, 2), ("q", 3, "lost")).measures
    assert ("not a number" in str(item.reason), item.values.shape) == (True, (0, 2))


def test_averaged_repeats_are_said_to_flatter_and_subjects_are_needed():
    rows = [["p", "a", 1], ["p", "a", 2], ["p", "b", 3]]
    result = agreement(table_of("subject method x", rows), ComparisonRequest("method"))
    assert "Averages agree better" in notes_of(result)
    with pytest.raises(InputError, match="name the column of subjects"):
        agreement(table_of("who method x", rows), ComparisonRequest("method"))

"""The order of sessions, from their names."""

import pytest

from hrvworkbench.statistics import timeline
from hrvworkbench.statistics.timeline import Timeline, timeline_of


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("90 min", 1 / 16),
        ("36 h", 1.5),
        ("day three", 3),
        ("1,5 weeks", 10.5),
        ("2 months", 60.88),
        ("one year", 365.25),
        ("1 week 2 days", 9),
        ("2 days before", -2),
        ("day -3", -3),
        ("day 2 3", None),
        ("2 days weeks", None),
        ("later", None),
    ],
)
def test_a_length_of_time_is_read_in_days(text, days):
    assert timeline._days_in(text) == pytest.approx(days)


@pytest.mark.parametrize(
    "order",
    [
        "only",
        "screening|2 days before|baseline|0 min|6 weeks|3 months|post|follow-up",
        "screening|1 min before|pre|post|1 min post|24 h post|follow-up",
        "pre|0 h post|post|1 h post",
        "pre|2 weeks|post",
        "visit first|visit second|visit last",
        "t -2|t -1|t 0.5|t 10",
        "morning|noon|evening",
        "february|april|july",
        "screening|rest|during|recovery|follow up",
        "pre|post 1|post 2",
        "pre|run|post",
        "pre|post|post follow-up",
    ],
)
def test_names_that_show_their_order(order):
    names = tuple(order.split("|"))
    assert timeline_of(names[::-1]) == Timeline(names, True, False)


@pytest.mark.parametrize(
    "order",
    [
        "august|february",
        "february|november",
        "blue|red",
        "april|red",
        "pre|blue|red|post",
        "1 week|7 days",
        "2 weeks|red",
        "a 1 x|b 2 x",
        "2024-03-28|2024-04-01|red",
    ],
)
def test_names_that_do_not_are_sorted_by_stage_and_said_to_be_in_doubt(order):
    names = tuple(order.split("|"))
    found = timeline_of(names[::-1])
    assert (found.order, found.is_known, found.is_dated) == (names, False, False)


@pytest.mark.parametrize(
    "order",
    [
        "28/03/2024|04/05/2024",
        "05/04/2023|03/28/2024",
        "screening|pre|2023-12-31|2024-01-02|post|follow-up",
    ],
)
def test_one_spelling_of_dates_holds_for_all(order):
    names = tuple(order.split("|"))
    assert timeline_of(names) == Timeline(names, True, True)


def test_one_date_is_no_calendar():
    assert timeline_of(["2024-03-28", "post"]) == Timeline(("2024-03-28", "post"), True, False)


def test_dates_with_points_have_the_day_first():
    found = timeline_of(["04.05.2024", "05.04.2024"])
    assert (found.order, found.is_known, found.is_dated) == (
        ("05.04.2024", "04.05.2024"),
        True,
        True,
    )
    assert "04.05.2024 were read with the day first" in str(found.note)


@pytest.mark.parametrize(
    ("names", "words"),
    [
        (["04/05/2024", "05/04/2024"], "04/05/2024, may have the day or the month first"),
        (["04-05-2024", "05-04-2024"], "04-05-2024, may have the day or the month first"),
        (["03.28.2024", "28.03.2024"], "03.28.2024, are spelt in different ways"),
    ],
)
def test_dates_that_can_be_read_two_ways_or_none_are_not_put_in_order(names, words):
    found = timeline_of(names)
    assert (found.order, found.is_known, found.is_dated) == ((), False, True)
    assert words in str(found.note)

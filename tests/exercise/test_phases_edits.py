"""Where edits of the phases put their borders, and the table of the phases."""

import math

import pytest

import hrvworkbench as hw
from hrvworkbench.exercise.recovery import marks
from hrvworkbench.exercise.recovery.phase_tables import phase_table
from hrvworkbench.model.spans import Span
from tests.exercise.curves import drawn, stepped
from tests.limits import turns

WHOLE = Span(100, 1000)
PHASES = (
    hw.Period("Rest", 150, 300),
    hw.Period("Exercise", 300, 600),
    hw.Period("Recovery", 600, 900),
)


@pytest.mark.parametrize(
    ("border", "time_s", "borders_s"),
    [
        (0, 0, [100, 300, 600, 900]),
        (0, 999, [295, 300, 600, 900]),
        (1, 0, [150, 155, 600, 900]),
        (2, 0, [150, 300, 305, 900]),
        (2, 700, [150, 300, 700, 900]),
        (2, 999, [150, 300, 895, 900]),
        (3, 0, [150, 300, 600, 605]),
        (3, 2000, [150, 300, 600, 1000]),
    ],
)
def test_a_border_stops_five_seconds_from_the_next_or_at_the_end(border, time_s, borders_s):
    moved = marks.move_border(PHASES, border, time_s, WHOLE)
    assert marks.borders_s(moved) == borders_s
    assert [phase.end_s for phase in moved] == borders_s[1:]


def test_stored_phases_are_put_in_order_and_the_later_gives_way():
    stored = (
        hw.Period("Recovery", 500, 2000),
        hw.Period("Rest", 0, 300),
        hw.Period("Exercise", 200, 600),
    )
    valid = marks.valid_phases([*stored, hw.Period("Standing", math.nan, 400)], WHOLE)
    assert [phase.span for phase in valid] == [(100, 300), (300, 600), (600, 1000)]


def test_a_phase_lasts_five_seconds_but_for_rounding():
    assert turns(
        lambda s: marks.valid_phases([hw.Period("Rest", 200, s)], WHOLE), 204.99, 205 - 1e-9
    )


def test_standing_takes_the_last_third_of_a_rest_of_15_seconds_and_only_once():
    assert marks.add_standing((hw.Period("Rest", 0, 16),))[1].span == pytest.approx((32 / 3, 16))
    assert turns(lambda s: marks.add_standing((hw.Period("Rest", 0, s), PHASES[1]))[2:], 14.9, 15)
    once = marks.add_standing(PHASES)
    assert marks.add_standing(once) == once
    assert marks.add_standing(PHASES[1:]) == marks.remove_standing(PHASES[1:]) == PHASES[1:]


def test_by_default_the_exercise_is_the_middle_half():
    assert marks.borders_s(marks.phases_by_hand(Span(100, 302))) == [100, 150.5, 251.5, 302]


def row(curve, start_s, end_s):
    return phase_table(curve, (hw.Period("Rest", start_s, end_s),)).records()[0]


def test_a_phase_has_its_median_its_extremes_and_the_median_of_its_last_15_seconds():
    found = row(drawn((0, 60), (200, 160)), 40, 100)
    assert list(found.values()) == ["Rest", 40, 100, 60, 95, 80, 110, 106.25, ""]
    assert row(drawn((0, 60), (200, 160)), 40, 44)["end_hr_bpm"] == 81


@pytest.mark.parametrize(
    ("hole", "note"),
    [
        ((50, 50.9), ""),
        ((50, 51), "1 s of data lost."),
        ((80, 120), "20 s of data lost. No heart rate at the end."),
        ((20, 120), "No heart rate was recorded."),
    ],
)
def test_a_phase_says_what_was_lost(hole, note):
    assert str(row(stepped((70, 200), holes=[hole]), 40, 100)["note"]) == note


def test_times_and_rates_are_shown_whole():
    columns = phase_table(stepped((70, 9)), ()).columns
    assert {column.format(61.4) for column in columns if column.unit} == {"61"}

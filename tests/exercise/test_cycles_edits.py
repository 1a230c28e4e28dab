"""Where edits of the cycles put their landmarks."""

import math
from dataclasses import astuple

import pytest

from hrvworkbench.exercise.cycles.marks import add_cycle, move_landmark, remove_cycle, valid_cycles
from hrvworkbench.model.exercise_marks import CycleMarks
from hrvworkbench.model.settings.exercise import CycleSettings
from hrvworkbench.model.spans import Span
from tests.exercise.curves import drawn
from tests.limits import turns

CYCLES = CycleMarks(100, 150, 200), CycleMarks(300, 350, 400), CycleMarks(500, 550, 600)
HILL = drawn((100, 70), (200, 170), (300, 70), (400, 70))


def flat(cycles):
    return [time_s for cycle in cycles for time_s in astuple(cycle)]


@pytest.mark.parametrize(
    ("index", "landmark", "time_s", "changed"),
    [
        (0, "start_s", -50, {100: 20}),
        (0, "end_s", 999, {200: 347, 300: 347}),
        (1, "start_s", 0, {200: 153, 300: 153}),
        (1, "start_s", 999, {300: 347}),
        (1, "peak_s", 0, {350: 303}),
        (1, "peak_s", 360, {350: 360}),
        (1, "peak_s", 999, {350: 397}),
        (1, "end_s", 0, {400: 353}),
        (1, "end_s", 999, {400: 547, 500: 547}),
        (2, "start_s", 0, {400: 353, 500: 353}),
        (2, "end_s", 999, {600: 700}),
    ],
)
def test_a_landmark_stops_three_seconds_from_a_peak_and_pushes_a_valley(
    index, landmark, time_s, changed
):
    moved = move_landmark(CYCLES, index, landmark, time_s, Span(20, 700))
    assert flat(moved) == [changed.get(old_s, old_s) for old_s in flat(CYCLES)]


def test_stored_cycles_are_put_in_order_and_the_later_gives_way():
    stored = CycleMarks(380, 550, 600), *CYCLES[:2], CycleMarks(700, 750, math.inf)
    assert valid_cycles(stored) == (*CYCLES[:2], CycleMarks(400, 550, 600))


def test_each_side_lasts_three_seconds_but_for_rounding():
    assert turns(lambda s: valid_cycles([CycleMarks(10 - s, 10, 50)]), 2.99, 3 - 1e-9)
    assert turns(lambda s: valid_cycles([CycleMarks(0, 10, 10 + s)]), 2.99, 3 - 1e-9)


def test_removing_takes_only_that_cycle():
    assert remove_cycle(CYCLES, 1) == CYCLES[::2]


def added(time_s, *others, curve=HILL):
    return flat(
        add_cycle(tuple(CycleMarks(*item) for item in others), time_s, curve, CycleSettings())
    )


def test_a_click_finds_the_top_within_20_seconds():
    assert [added(time_s)[1] for time_s in (170, 190, 230)] == [190, 200, 210]
    assert added(190) == [96, 200, 304]


def test_a_new_cycle_stops_three_seconds_from_the_peaks_beside_it_and_pushes_their_valleys():
    found = added(200, (10, 20, 30), (40, 150, 190), (210, 250, 350), (360, 370, 380))
    assert found == [10, 20, 30, 40, 150, 153, 153, 200, 247, 247, 250, 350, 360, 370, 380]


def test_a_new_cycle_has_sides_of_at_least_three_seconds():
    assert added(50, curve=drawn((0, 70), (100, 70))) == [27, 30, 33]


def test_without_room_nothing_is_added():
    assert turns(lambda peak_s: len(added(200, (100, peak_s, 199))) > 3, 195, 194)
    assert turns(lambda peak_s: len(added(200, (201, peak_s, 300))) > 3, 205, 206)
    assert added(-20) == added(420) == added(900) == []

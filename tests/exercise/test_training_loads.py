"""Power and speed second by second, and where the work starts and stops."""

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.exercise.loads import load_curves, work_of
from hrvworkbench.model.signals import OXYGEN, POWER, SPEED
from hrvworkbench.model.spans import Span
from hrvworkbench.pipeline.run import prepare
from tests.exercise.curves import levels, power, with_loads
from tests.exercise.sessions import rate_only
from tests.limits import turns

WHOLE = Span(0, 1000)


def test_a_mean_is_of_the_recorded_seconds():
    load = power((100, 10), (np.nan, 10), (200, 30))
    assert load.mean(Span(0, 50)) == 175
    assert np.isnan(load.mean(Span(10, 20)))


def test_the_highest_mean_forgives_a_fifth_of_its_time_unrecorded():
    def highest(seconds):
        return power((np.nan, 50), (300, seconds), (np.nan, 50)).highest_mean(30)

    assert [highest(seconds) for seconds in (40, 24, 12)] == pytest.approx([300, 300, 150])


def test_work_starts_where_8_percent_of_the_highest_first_lasts_half_a_minute():
    def start_s(watts, seconds):
        return power((0, 50), (watts, seconds), (0, 150 - seconds), (200, 99)).start_s(WHOLE)

    assert (start_s(15.9, 30), start_s(16.1, 29), start_s(16.1, 30)) == (200, 200, 50)


def test_two_seconds_without_power_do_not_break_the_work():
    starts_s = [power((0, 50), (200, 20), (0, s), (200, 99)).start_s(WHOLE) for s in (2, 3)]
    assert starts_s == [50, 73]


def test_a_start_counts_from_the_beginning_of_the_span_and_not_at_its_end():
    load = power((0, 50), (200, 99))
    spans = Span(50, 60), Span(40, 60), Span(51, 60), Span(0, 50), Span(0, 40)
    assert [load.start_s(span) for span in spans] == [50, 50, None, None, None]


def test_work_stops_where_it_drops_below_55_percent():
    assert power((200, 100), (109, 100)).stops_s() == [99.5]
    assert power((200, 100), (111, 100)).stops_s() == []
    assert power((0, 100), (200, 100), (20, 100), (200, 100), (0, 99)).stops_s() == [199.5, 399.5]


def test_the_drop_is_that_of_the_next_minute():
    # A pause of 27 s leaves 55 % of a minute's work.
    assert turns(lambda watts: power((200, 100), (watts, 28), (200, 99)).stops_s(), 7.2, 7.1)


def test_only_work_above_two_fifths_of_the_highest_can_stop():
    assert turns(lambda watts: power((watts, 100), (0, 100), (200, 99)).stops_s(), 79.9, 80.1)


def test_a_stop_needs_over_ten_recorded_seconds_after_it():
    stops_s = [power((200, 100), (0, s), (np.nan, 99)).stops_s() for s in (0, 10, 11)]
    assert stops_s == [[], [98.5], [99.5]]


def test_a_load_is_recorded_at_a_time_with_a_value_within_five_seconds():
    load = power((np.nan, 50), (200, 1), (np.nan, 50))
    assert turns(load.is_recorded_at, 45, 45.5)
    assert turns(load.is_recorded_at, 55.5, 55)


def stretch_with(*loads):
    recording = rate_only(np.arange(201), np.full(201, 90))
    return prepare(with_loads(recording, *loads), hw.preset("exercise"))


def test_a_reading_is_held_for_15_seconds_or_for_its_usual_step():
    often, seldom = (
        load_curves(stretch_with((POWER, times_s, 100 + times_s)))[POWER].values
        for times_s in (np.arange(51.0), np.arange(0, 121.0, 40))
    )
    assert often[[0, 20, 65, 66]] == pytest.approx([100, 120, 150, np.nan], nan_ok=True)
    assert seldom[[19, 21, 160, 161]] == pytest.approx([100, 140, 220, np.nan], nan_ok=True)


def test_a_load_counts_with_over_half_a_minute_of_work():
    def curves(seconds):
        values = levels((0.5, seconds), (0, 200 - seconds))
        return load_curves(stretch_with((SPEED, np.arange(200.0), values)))

    assert turns(curves, 30, 31)


def test_the_work_is_power_or_else_speed_and_never_oxygen():
    loads = [(kind, np.arange(200.0), np.ones(200)) for kind in (OXYGEN, SPEED, POWER)]
    assert [work_of(stretch_with(*loads[:count])).kind for count in (3, 2)] == [POWER, SPEED]
    assert work_of(stretch_with(loads[0])) is None

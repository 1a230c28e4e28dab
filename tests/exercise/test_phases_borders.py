"""Where the borders of the phases lie, on heart rates whose corners are known."""

from dataclasses import replace

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.exercise.recovery.phases import Phases, find_phases, lay_stages
from hrvworkbench.model.protocol import Protocol
from hrvworkbench.model.settings.exercise import RecoverySettings
from hrvworkbench.model.spans import Span
from tests.exercise.curves import drawn, power
from tests.limits import turns

SETTINGS = RecoverySettings()
TEST = (200, 70), (220, 130), (500, 170), (600, 90), (800, 90)


def phases(*knots, work=None, span=None, **changes):
    span = span or Span(0, knots[-1][0])
    return find_phases(drawn(*knots), span, replace(SETTINGS, **changes), work)


def spans(*knots, **more):
    return {period.name: period.span for period in phases(*knots, **more).periods}


def bout(at, top_bpm=170, rest_bpm=70):
    """Above half its height from `at` + 10 to `at` + 150, with its peak at `at` + 100."""
    return (at, 70), (at + 20, top_bpm), (at + 100, top_bpm), (at + 200, rest_bpm)


def test_exercise_runs_from_the_foot_to_the_lag_before_the_fall():
    assert spans(*TEST) == {"Rest": (0, 200), "Exercise": (200, 495), "Recovery": (495, 800)}
    found = phases(*TEST)
    assert (found.bout_count, found.by_hand, bool(found.no_recovery)) == (1, False, False)
    assert spans(*TEST, longest_s=120, lag_s=9)["Recovery"] == (491, 611)


def test_a_second_bout_needs_four_fifths_of_the_least_rise():
    def count(top_bpm):
        return phases(*bout(200, top_bpm), *bout(500, 100), (900, 70), least_rise_bpm=15).bout_count

    assert (count(81.9), count(82.1)) == (1, 2)


def test_without_exercise_there_are_no_phases_and_no_bouts():
    found = phases((0, 70), (600, 70))
    assert (found.periods, found.bout_count, found.by_hand) == ((), 0, False)


def test_borders_within_three_seconds_of_an_end_move_to_it():
    near, far = (spans(*TEST, span=Span(-s, 800 + s)) for s in (3, 3.5))
    assert (near["Rest"].start_s, near["Recovery"].end_s) == (-3, 803)
    assert (far["Rest"].start_s, far["Recovery"].end_s) == (0, 800)


def test_rest_and_standing_begin_at_most_20_minutes_before_the_rise():
    found = spans((1799, 60), (1800, 70), *bout(2000), (2500, 70))
    # Halfway from 60 to 170 bpm is reached at second 2009.
    assert (found["Rest"], found["Standing"]) == ((809, 1800), (1800, 2000))


def test_an_exercise_of_under_ten_seconds_leaves_only_the_recovery():
    def names(lag_s):
        return list(spans((200, 70), (201, 170), (250, 170), (350, 70), (600, 70), lag_s=lag_s))

    assert (names(41), names(40)) == (["Recovery"], ["Rest", "Exercise", "Recovery"])


def test_recovery_follows_the_last_bout_within_15_percent_of_the_hardest():
    def start_s(top_bpm):
        return spans(*bout(200), *bout(600, top_bpm), (1000, 70))["Recovery"].start_s

    assert (start_s(154.9), start_s(155.1)) == (295, 695)


def test_recovery_ends_at_the_low_before_a_lesser_bout():
    found = phases(*bout(200), (500, 65), *bout(600, 130), (900, 60), *bout(1000, 130), (1300, 70))
    assert (found.periods[-1].span, found.bout_count) == ((295, 500), 1)


def test_bouts_up_to_ten_minutes_apart_are_one_exercise():
    joined, apart = (phases(*bout(200), *bout(at), (1400, 70)) for at in (940, 941))
    assert (joined.bout_count, joined.span_of("Exercise")) == (2, (200, 1035))
    assert (apart.bout_count, apart.span_of("Exercise")) == (1, (941, 1036))
    assert apart.span_of("Rest") == (400, 941)


def test_only_the_bouts_that_run_together_are_counted():
    found = phases(*bout(200), *bout(1200), *bout(1500), *bout(1800), (2200, 70))
    assert (found.bout_count, found.span_of("Exercise")) == (3, (1200, 1895))


def test_a_longer_pause_is_part_of_the_exercise_if_it_is_nearer_to_effort_than_to_rest():
    def count(pause_bpm):
        second = (1500, pause_bpm), (1520, 175), (1600, 175), (1700, 70), (1900, 70)
        return phases(*bout(200, 171, pause_bpm), *second).bout_count

    assert (count(120.5), count(120.6)) == (1, 2)


def test_recovery_ends_at_the_low_before_a_climb_of_over_15_bpm():
    ends_s = [spans(*TEST[:3], (600, 90), (700, 80), (800, bpm))["Recovery"] for bpm in (95, 95.5)]
    assert ends_s == [(495, 800), (495, 700)]


def two_steps(first_bpm, second_bpm):
    """From 130 bpm, which is 60 above rest."""
    steps = (500, 130), (540, first_bpm), (900, first_bpm), (940, second_bpm), (1300, second_bpm)
    return spans((200, 70), (220, 129), *steps)["Recovery"].start_s


def test_recovery_starts_at_the_first_fall_of_three_tenths_or_else_at_the_largest():
    assert [two_steps(112.1, 80), two_steps(112, 80)] == [895, 495]
    assert [two_steps(120, 107), two_steps(115, 105)] == [895, 495]


def test_a_rate_that_only_eases_is_named_by_the_low_of_its_first_step():
    knots = (200, 70), (220, 180), (500, 190), (520, 170), (900, 170), (920, 155), (1300, 155)
    found = phases(*knots)
    assert "only eases to 170 bpm" in str(found.no_recovery)
    assert found.periods[-1] == hw.Period("Exercise", 200, 1300)


def test_the_load_sets_both_ends_of_the_exercise():
    work = power((0, 180), (200, 301), (0, 320))
    assert spans(*TEST, work=work)["Exercise"] == (180, 480)


def test_a_load_that_was_recorded_from_part_way_through_does_not_set_the_start():
    work = power((np.nan, 300), (200, 181), (0, 320))
    assert spans(*TEST, work=work)["Exercise"] == (200, 480)


def test_a_stop_of_the_load_counts_from_a_minute_before_the_peak():
    def recovery(stop):
        return spans(*TEST, work=power((0, 200), (200, stop - 199), (0, 800 - stop))).get(
            "Recovery"
        )

    assert (recovery(438), recovery(440)) == (None, (440, 800))


def test_of_several_stops_the_nearest_to_the_fall_counts():
    knots = (200, 70), (220, 170), (221, 169), (600, 169), (700, 90), (900, 90)
    work = power((0, 200), (200, 101), (0, 100), (200, 190), (0, 100), (200, 100), (0, 110))
    assert spans(*knots, work=work)["Recovery"].start_s == 590


def test_a_load_that_is_lost_within_half_a_minute_of_the_fall_leaves_it_to_the_heart():
    def has_recovery(last):
        return "Recovery" in spans(*TEST, work=power((0, 200), (200, last - 199), (np.nan, 300)))

    assert turns(has_recovery, 525, 524)


def test_a_flat_heart_rate_takes_a_bout_from_the_load_only_if_that_stops():
    flat = (0, 70), (800, 70)
    assert spans(*flat, work=power((0, 200), (200, 301), (0, 300)))["Exercise"] == (200, 500)
    assert spans(*flat, work=power((0, 200), (200, 601))) == {}
    assert spans(*flat, work=power((0, 200), (200, 10), (0, 591))) == {}


@pytest.mark.parametrize(
    ("end_s", "borders_s"),
    [(108, [100, 108]), (470, [100, 280, 470]), (470.25, [100, 280, 460, 470.25])],
)
def test_a_last_stage_of_up_to_ten_seconds_joins_the_one_before(end_s, borders_s):
    found = Phases(drawn(*TEST), (hw.Period("Exercise", 100, end_s),))
    stages = lay_stages(found, Protocol(stages="bruce"))
    assert [stage.start_s for stage in stages] + [stages[-1].end_s] == borders_s
    assert stages[0].name == "Stage 1"
    assert lay_stages(found, Protocol()) == ()

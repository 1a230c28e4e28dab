"""The onset, plateau and offset of bouts that follow exact exponentials."""

import numpy as np
import pytest

from hrvworkbench.exercise.cycles import kinetics
from hrvworkbench.exercise.cycles.cycle import measure_cycle
from hrvworkbench.exercise.cycles.kinetics import Response, find_kinetics
from hrvworkbench.model.examination import Targets
from hrvworkbench.model.exercise_marks import CycleMarks
from hrvworkbench.model.settings.exercise import CycleSettings
from tests.exercise.curves import bout_bpm, drawn, levels, lines, sharp, stepped
from tests.limits import turns

MARKS = CycleMarks(95, 400, 600)


def test_an_exact_bout_gives_back_its_times_its_constants_and_its_falls():
    bpm = bout_bpm()
    found = find_kinetics(sharp(bpm), MARKS, 800)
    assert (found.on.start_s, found.offset_s, found.off.start_s, found.faults) == (
        100,
        400,
        400,
        (),
    )
    assert (found.on_tau_s, found.off_tau_s) == pytest.approx((20, 50), rel=1e-4)
    assert found.falls_bpm == pytest.approx(
        {s: bpm[400] - bpm[400 + s] for s in (30, 60)}, abs=1e-3
    )
    assert (found.plateau, found.plateau_bpm) == ((160, 400), pytest.approx(160, abs=0.02))
    # The rise is followed for three minutes from its last second under 100 bpm, the fall for five.
    assert found.on.times_s.tolist() == list(range(100, 286))
    assert found.off.times_s.tolist() == list(range(400, 701))
    assert found.on.fitted == pytest.approx(bpm[100:286], abs=0.01)


@pytest.mark.parametrize(("end_s", "next_s", "last_s"), [(460, 450, 460), (450, 459, 459)])
def test_the_fall_is_followed_to_its_valley_or_to_the_next_start(end_s, next_s, last_s):
    found = find_kinetics(sharp(bout_bpm()), CycleMarks(95, 400, end_s), next_s)
    assert found.off.times_s[-1] == last_s
    assert list(found.falls_bpm) == [s for s in (30, 60) if 400 + s <= last_s]


def test_a_fall_that_was_not_recorded_is_left_out_and_the_others_are_five_second_medians():
    bpm = bout_bpm()
    bpm[458:460] = 0
    falls_bpm = find_kinetics(sharp(bpm, holes=[(425, 435)]), MARKS, 800).falls_bpm
    assert falls_bpm == pytest.approx({60: bpm[400] - bpm[462]}, abs=1e-3)


def test_the_fall_ends_half_a_minute_before_a_climb_of_over_10_bpm():
    def end(bpm, at=300):
        return kinetics._renewed_rise(stepped((80, 101), (79, at - 101), (bpm, 200)), 100, 300)

    assert [end(90), end(90.1), end(95, 301), end(95, 120)] == [300, 270, 300, 100]
    assert end(95, 200) == 170


def test_the_offset_is_the_step_that_falls_furthest_in_three_minutes():
    def offset(second_bpm):
        knots = (200, 170), (245, 140), (500, 140), (680, 140 - second_bpm), (860, 140 - second_bpm)
        return kinetics._offset(drawn(*knots), 0, 100, 860)

    assert (offset(29.9), offset(30.1)) == (200, 500)
    assert kinetics._offset(stepped((150, 300)), 0, 100, 299) == 100


@pytest.mark.parametrize(("rise_bpm", "clear_bpm"), [(12, 5), (50, 15), (80, 20)])
def test_a_rise_is_clear_at_three_tenths_within_5_to_20_bpm(rise_bpm, clear_bpm):
    def clear_s(step_bpm):
        curve = stepped((80, 101), (80 + step_bpm, 10), (80 + rise_bpm, 400))
        return kinetics._rise(curve, 90, 500, 500).times_s[-1] - 180

    assert (clear_s(clear_bpm), clear_s(clear_bpm + 0.1)) == (110, 100)


@pytest.mark.parametrize(("tau_s", "last_s"), [(39.8, 111 + 180), (40.2, 111 + 300)])
def test_a_rise_with_tau_over_40_seconds_is_followed_for_five_minutes(tau_s, last_s):
    found = kinetics._rise(sharp(bout_bpm(on_s=tau_s, work_s=400)), 95, 500, 500)
    assert (found.tau_s, found.times_s[-1]) == (pytest.approx(tau_s, rel=1e-4), last_s)


def test_the_shorter_fit_stands_where_the_longer_has_no_tau():
    bpm = bout_bpm(on_s=50, work_s=400)
    bpm[320:380] = 100
    assert kinetics._rise(sharp(bpm), 95, 500, 500).times_s[-1] == 114 + 180


def test_the_onset_is_sought_from_ten_seconds_before_the_valley_and_45_before_the_rise_is_clear():
    assert kinetics._rise(sharp(bout_bpm()), 115, 400, 400).start_s == 105
    slow = 80 + 80 * (1 - np.exp(-(np.arange(900) - 100).clip(0) / 170))  # 100 bpm at 148.9 s.
    assert kinetics._rise(sharp(slow), 50, 899, 899).start_s == 103
    assert kinetics._rise(sharp(bout_bpm()[100:]), 0, 300, 300).start_s == 0


def test_the_fall_may_begin_from_5_seconds_before_the_offset_to_15_after(monkeypatch):
    def start_s(offset):
        monkeypatch.setattr(kinetics, "_offset", lambda *_: offset)
        return find_kinetics(sharp(bout_bpm()), MARKS, 800).off.start_s

    assert (start_s(380), start_s(410)) == (395, 405)


def fall(bpm=None, first=398, last=402, end=500, holes=()):
    bpm = bout_bpm() if bpm is None else bpm
    return kinetics._response(sharp(bpm, holes), first, last, end, rising=False)


def test_a_fit_needs_25_seconds_of_which_half_follow_the_latest_start():
    assert turns(lambda end: fall(end=end), 422, 423)
    assert turns(lambda last: fall(last=last, end=430), 418, 417)


def test_a_fit_needs_25_recorded_seconds():
    lost, kept = (fall(holes=[(at, 600)]) for at in (418, 419))
    assert (lost.start_s, lost.tau_s, str(lost.fault), len(lost.times_s)) == (
        402,
        None,
        "data lost",
        0,
    )
    assert (len(lost.fitted), len(kept.times_s)) == (0, 20)


def test_the_level_before_is_that_of_ten_seconds_in_a_rise_and_three_in_a_fall():
    def is_moved(place, rising):
        bpm, first = bout_bpm(), 98 if rising else 398
        bpm[place] += 20
        found = kinetics._response(sharp(bpm), first, first + 4, first + 80, rising)
        return abs(found.fitted[0] - bpm[first + 2]) > 0.01

    assert turns(lambda place: is_moved(place, True), 87, 88)
    assert turns(lambda place: is_moved(place, False), 394, 395)


def test_losing_over_a_quarter_of_the_first_three_time_constants_is_a_fault():
    kept, lost = (fall(end=700, holes=[(at, 600)]) for at in (512.6, 512.4))
    assert (kept.fault, kept.tau_s) == ("", pytest.approx(50, rel=1e-4))
    assert (str(lost.fault), lost.tau_s) == ("38 s of data lost", None)


def test_tau_is_over_six_seconds_and_shows_one_and_a_half_times():
    assert turns(lambda tau_s: fall(bout_bpm(off_s=tau_s)).tau_s, 5.9, 6.1)
    assert turns(lambda tau_s: fall(bout_bpm(off_s=tau_s)).tau_s, 66.8, 66.5)


def test_tau_needs_a_change_of_over_10_bpm_in_the_right_direction():
    assert turns(lambda bpm: fall(bout_bpm(bpm, off_s=10)).tau_s, 9.9, 10.1)
    assert fall(bout_bpm(-40)).tau_s is None


def wavering(rise_bpm, misfit_bpm):
    return fall(bout_bpm(rise_bpm, off_s=20) + misfit_bpm * np.resize([1, -1], 801), 400, 400, 700)


def test_a_misfit_over_15_percent_costs_tau_and_is_a_fault_if_it_is_also_over_5_bpm():
    assert turns(lambda bpm: wavering(60, bpm).fault, 8.7, 9.3)
    assert turns(lambda bpm: wavering(20, bpm).fault, 4.9, 5.1)
    assert turns(lambda bpm: wavering(20, bpm).tau_s, 3.1, 2.9)
    assert str(wavering(20, 6).fault) == "not exponential"


def drifting(bpm_per_s, end=300):
    bpm = bout_bpm() + bpm_per_s * (np.arange(801) - 100).clip(0)
    return kinetics._response(sharp(bpm), 100, 100, end, rising=True).tau_s


def test_a_drift_upwards_is_fitted_apart_once_four_and_a_half_time_constants_show():
    assert drifting(0.02) == pytest.approx(20, rel=1e-5)
    assert turns(lambda end: drifting(0.005, end) < 20.01, 190, 192)
    assert drifting(-0.02) < 19.5


def test_a_fall_is_fitted_without_drift():
    bpm = bout_bpm(off_s=20) - 0.02 * (np.arange(801) - 400).clip(0)
    assert fall(bpm, end=700).tau_s > 21


def plateau(bpm, tau_s=10):
    """It may begin three time constants after second 20."""
    on = Response(20, np.empty(0), np.empty(0), tau_s)
    whole_bpm = np.r_[[80] * 50, bpm, 80]
    return kinetics._plateau(sharp(whole_bpm), on, len(whole_bpm) - 1)


def test_a_plateau_lasts_half_a_minute_and_without_tau_begins_after_90_seconds():
    assert [plateau(levels((150, s))) for s in (29, 30)] == [None, (50, 80)]
    assert plateau(levels((150, 200)), None) == (110, 250)
    assert [plateau(levels((150, s), (180, 5), (150, 99))) for s in (29, 30)] == [None, (50, 80)]


def test_a_plateau_ends_8_bpm_and_a_slow_drift_away_from_its_first_minute():
    ends_s = [plateau(levels((150, 100), (bpm, 1), (150, 99))).end_s for bpm in (161.4, 161.6)]
    assert ends_s == [250, 150]
    first_minute = (149, 30), (151, 69)  # Its median is 150.
    ends_s = [
        plateau(levels(*first_minute, (151, 1), (bpm, 1), (151, 9))).end_s for bpm in (161.4, 161.6)
    ]
    assert ends_s == [160, 150]


def test_a_plateau_ends_half_a_minute_before_a_new_level_that_lasts():
    def end_s(bpm, seconds):
        return plateau(levels((150, 200), (bpm, seconds), (150, 300 - seconds))).end_s

    assert [end_s(158, 99), end_s(158.1, 45), end_s(158.1, 46)] == [550, 550, 220]


def test_a_plateau_spans_under_3_bpm_and_a_tenth_of_a_beat_a_second():
    assert turns(lambda bpm: plateau(lines((0, 150), (39, 150 + bpm))), 7, 6.9)


def cycle(work_s, procedure="default", on_s=20):
    marks = CycleMarks(95, 100 + work_s, 700)
    curve = sharp(bout_bpm(work_s=work_s, on_s=on_s))
    return measure_cycle(curve, (marks,), 0, Targets(), CycleSettings(procedure))


def test_a_bout_of_100_seconds_is_long_unless_the_procedure_is_the_published():
    assert [cycle(s, on_s=10).is_long for s in (99, 100)] == [False, True]
    assert not cycle(300, "published").is_long


def test_the_thirds_of_a_long_bout_cover_three_time_constants_of_each_side():
    found = cycle(300)
    spans = [(100, 120), (120, 140), (140, 160), (400, 450), (450, 500), (500, 550)]
    assert [fit.span for fit in found.parts] == [pytest.approx(span, abs=0.01) for span in spans]
    assert found.work_s == 300
    # The top of the rise is the highest rate up to eight seconds after it.
    below_bpm = bout_bpm()[168] - found.parts[2].fitted.bpm
    assert np.diff(np.log(below_bpm), 2) == pytest.approx(0, abs=1e-9)


def test_a_long_bout_is_flagged_by_the_faults_of_its_sides_alone():
    curve = sharp(bout_bpm(), holes=[(405, 460)])
    found = measure_cycle(curve, (CycleMarks(105, 400, 700),), 0, Targets(), CycleSettings())
    assert list(map(str, found.flags)) == ["Fall: 55 s of data lost"]
    assert (found.sharp_start, found.sharp_end) == (True, False)


def test_a_fall_is_followed_to_the_start_of_the_next_cycle_or_to_the_end():
    session = CycleMarks(95, 400, 500), CycleMarks(600, 610, 620), CycleMarks(650, 660, 670)
    curve = sharp(bout_bpm()[:691])
    ends_s = [
        measure_cycle(curve, session[:count], 0, Targets(), CycleSettings()).kinetics.off.times_s[
            -1
        ]
        for count in (1, 2, 3)
    ]
    assert ends_s == [690, 600, 600]

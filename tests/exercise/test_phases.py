"""Finding and editing the phases of a stress test."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hrvworkbench as hw
from hrvworkbench.exercise.recovery import marks
from hrvworkbench.exercise.recovery.recovery_measures import StressTest
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.exercise_marks import PHASE_NAMES, ExerciseMarks
from hrvworkbench.model.periods import Period
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.exercise import cycles_session, stress_test
from hrvworkbench.simulate.rhythm import intervals_following, resting_intervals
from tests.exercise.sessions import analyzed, averaged, rate_only, with_holes

TEST = stress_test(artefact_share=0.02)
RECORDING = hw.from_intervals(TEST.intervals_ms)
WHOLE = Span(0.0, 1410.0)


def starts_of(result):
    return {period.name: period.start_s for period in result.found_periods}


def marked(phases, recording=RECORDING):
    return recording.reviewed(exercise=ExerciseMarks(phases=phases))


@pytest.mark.parametrize("preset", ["standard", "exercise", "kubios"])
def test_the_four_phases_are_found_under_any_preset(preset):
    found = starts_of(analyzed(TEST, "recovery", preset=preset))
    assert found == pytest.approx({phase.name: phase.start_s for phase in TEST.phases}, abs=10)


def test_standing_is_not_invented():
    found = starts_of(analyzed(stress_test(standing_s=0), "recovery"))
    assert list(found) == ["Rest", "Exercise", "Recovery"]


@pytest.mark.parametrize("standing_bpm", [0, 13])
@pytest.mark.parametrize("bpm_per_min", [3, 6, 12])
def test_a_slow_ramp_is_exercise_from_its_foot_and_not_standing(bpm_per_min, standing_bpm):
    times_s, top_s, upright = np.arange(3000), 400 + 6000 / bpm_per_min, 68 + standing_bpm
    knots = [(220, 68), (228, upright), (400, upright), (top_s, upright + 100), (top_s + 150, 95)]
    bpm = np.interp(times_s, *zip(*knots, strict=True))
    bpm += np.random.default_rng(0).normal(0, 2, len(bpm))
    found = starts_of(analyzed(rate_only(times_s, bpm), "recovery"))
    assert found["Exercise"] == pytest.approx(400, abs=20)
    assert found.get("Standing") == (pytest.approx(224, abs=8) if standing_bpm else None)


def test_a_step_within_a_warm_up_is_not_standing():
    times_s = np.arange(1200)
    knots = [(150, 120), (160, 130), (300, 130), (340, 185), (800, 185), (950, 120)]
    result = analyzed(rate_only(times_s, np.interp(times_s, *zip(*knots, strict=True))), "recovery")
    assert list(starts_of(result)) == ["Rest", "Exercise", "Recovery"]


def test_a_short_recovery_is_named_by_the_length_of_its_phase():
    times_s = np.arange(841)
    bpm = np.interp(times_s, [200, 600], [70, 180])
    bpm[600:] = 90 + 90 * np.exp(-np.arange(241) / 200)
    phases = marks.phases_by_hand(Span(0, 840), Span(200, 600))
    warnings = analyzed(marked(phases, rate_only(times_s, bpm)), "recovery").warnings
    assert "A recovery of 4 min is too short to support τ of heart rate (200 s)." in warnings


def test_a_test_under_beta_blockade_is_found():
    test = stress_test(rest_bpm=53, peak_bpm=98, tau_s=150, recovery_s=240, standing_s=0)
    found = starts_of(analyzed(test, "recovery"))
    assert found["Recovery"] == pytest.approx(test.phases[-1].start_s, abs=12)


def test_recovery_starts_at_the_sustained_fall_and_not_at_the_highest_value():
    times_s = np.arange(1200)
    bpm = np.interp(times_s, [200, 500, 800, 900, 1200], [70, 180, 172, 110, 100])
    result = analyzed(rate_only(times_s, bpm), "recovery", {"recovery.lag_s": 0})
    assert result.measures["recovery_start_s"] == pytest.approx(800, abs=2)
    assert result.measures["peak_hr_bpm"] == pytest.approx(180, abs=0.5)


def test_recovery_ends_where_heart_rate_climbs_again():
    times_s = np.arange(1500)
    bpm = np.interp(times_s, [200, 700, 800, 1000, 1100], [70, 180, 110, 90, 115])
    recovery = analyzed(rate_only(times_s, bpm), "recovery").found_periods[-1]
    assert recovery.end_s == pytest.approx(1000, abs=15)


def test_a_test_that_stops_at_the_peak_has_no_recovery():
    result = analyzed(stress_test(recovery_s=0), "recovery")
    assert result.measures["peak_hr_bpm"] == pytest.approx(178, abs=2)
    assert result.missing["recovery_tau_s"] == "There is no recovery phase."


def test_a_recording_of_the_recovery_alone_is_fitted_with_a_warning():
    result = analyzed(RECORDING.reviewed(selection=Span(1056, 1410)), "recovery")
    assert result.measures["recovery_tau_s"] == pytest.approx(TEST.tau_s, rel=0.15)
    assert any("begin in recovery" in sentence for sentence in result.warnings)


def test_of_several_bouts_the_last_gives_the_recovery():
    session = cycles_session()
    result = analyzed(session, "recovery")
    assert result.measures["recovery_start_s"] == pytest.approx(session.cycles[-1].peak_s, abs=8)
    assert any("several bouts" in sentence for sentence in result.warnings)


def test_averaged_heart_rate_gives_phases_and_a_fit_but_no_variability():
    result = analyzed(averaged(TEST), "recovery")
    assert starts_of(result)["Recovery"] == pytest.approx(1050, abs=6)
    assert result.measures["recovery_tau_s"] == pytest.approx(TEST.tau_s, rel=0.05)
    assert "averaged heart rate" in result.missing["rest_hf_ms2"]


def test_lost_data_at_the_end_of_exercise_is_pointed_out():
    result = analyzed(with_holes(TEST, (1035, 1070)), "recovery")
    assert any("lost near the start" in sentence for sentence in result.warnings)


def standing_up():
    return intervals_following(
        lambda t: 60000 / np.interp(t, [300, 315, 335, 600, 610], [58, 104, 80, 80, 60]), 900
    )


def tachycardia():
    return intervals_following(lambda t: 380 if 300 < t < 420 else 850, 900)


def fibrillation():
    irregular_ms = np.random.default_rng(0).uniform(300, 650, 900)
    return np.r_[resting_intervals(), irregular_ms, resting_intervals(seed=1)]


@pytest.mark.parametrize("group", ["recovery", "cycles"])
@pytest.mark.parametrize(
    "intervals",
    [lambda: resting_intervals(1800), standing_up, tachycardia, fibrillation, lambda: [800] * 3],
)
def test_without_exercise_every_measure_says_so(group, intervals):
    result = analyzed(hw.from_intervals(intervals()), group, {"artefacts.detect": []})
    assert {result.missing.get(key) for key in GROUPS[group].keys} == {"No exercise found."}
    assert not result.found_periods


@pytest.mark.parametrize(("peak_bpm", "is_found"), [(130, False), (175, True)])
def test_a_whole_day_must_hold_hard_exercise(peak_bpm, is_found):
    times_s = np.arange(0, 86400, 5)
    bpm = np.interp(times_s, [40000, 40600, 40700, 41200], [70, peak_bpm, 100, 70])
    result = analyzed(rate_only(times_s, bpm), "recovery")
    assert (abs(result.measures.get("recovery_start_s", 0) - 40600) < 10) == is_found


@pytest.mark.parametrize(
    ("changes", "lengths_s"),
    [
        ({"recovery.protocol": "bruce"}, [180] * 4),
        ({"recovery.protocol": "custom", "recovery.stage_s": 300}, [300, 300, 120]),
    ],
)
def test_stages_tile_the_exercise_and_are_analysed_like_the_phases(changes, lengths_s):
    result = hw.analyze(marked(TEST.phases), hw.preset("exercise", changes), ["time", "recovery"])
    assert result.tables["stages"].column("duration_s") == lengths_s
    mean_ms = {part.period.name: part.measures["mean_nn_ms"] for part in result.periods}
    assert mean_ms["Rest"] > mean_ms["Standing"] > mean_ms["Stage 1"] > mean_ms["Stage 3"]


def test_marked_phases_outrank_the_found_ones():
    result = analyzed(marked(marks.move_border(TEST.phases, 3, 1070, WHOLE)), "recovery")
    assert result.measures["recovery_start_s"] == 1070
    assert result.detail(StressTest).phases.by_hand


@pytest.mark.parametrize(
    ("selection", "reason"),
    [
        (Span(1100, 1400), "The recovery starts before this stretch."),
        (Span(0, 200), "The marked phases lie outside this stretch."),
    ],
)
def test_marks_outside_the_selection_give_a_reason(selection, reason):
    result = analyzed(marked(TEST.phases[2:]).reviewed(selection=selection), "recovery")
    assert result.missing["hrr_60s_bpm"] == result.missing["recovery_tau_s"] == reason


def test_standing_takes_its_time_from_the_rest_and_gives_it_back():
    phases = marks.phases_by_hand(Span(0, 900), Span(300, 600))
    assert marks.borders_s(marks.add_standing(phases)) == [0, 200, 300, 600, 900]
    assert marks.remove_standing(marks.add_standing(phases)) == phases


@given(st.lists(st.tuples(st.integers(0, 4), st.floats(-500, 2000)), max_size=8))
def test_dragged_borders_leave_every_phase_valid(drags):
    phases = TEST.phases
    for border, time_s in drags:
        phases = marks.move_border(phases, border, time_s, WHOLE)
    assert marks.valid_phases(phases, WHOLE) == phases
    assert tuple(phase.name for phase in phases) == PHASE_NAMES


times = st.floats(-100, 1600) | st.floats()


@given(st.lists(st.builds(Period, st.sampled_from([*PHASE_NAMES, "Lap"]), times, times)))
def test_any_stored_phases_are_cut_to_the_recording(phases):
    result = analyzed(marked(tuple(phases), averaged(TEST)), "recovery")
    borders_s = [time_s for period in result.found_periods for time_s in period.span]
    assert [0, *borders_s, 1410] == sorted([0, *borders_s, 1410])

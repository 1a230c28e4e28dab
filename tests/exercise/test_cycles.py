"""Finding, fitting and editing exercise cycles."""

from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

import hrvworkbench as hw
from hrvworkbench.exercise.cycles import marks
from hrvworkbench.exercise.cycles.cycle_measures import CycleSession
from hrvworkbench.exercise.cycles.fits import fit_parts
from hrvworkbench.exercise.rate_curve import rate_curve
from hrvworkbench.model.exercise_marks import CycleMarks, ExerciseMarks
from hrvworkbench.model.settings.exercise import CycleSettings
from hrvworkbench.model.signals import HeartRate
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.exercise import cycles_session
from tests.exercise.sessions import analyzed, averaged, rate_only, with_holes
from tests.shared_data import DATA, needs_data

SESSION = cycles_session(artefact_share=0.02)
PUBLISHED = {"cycles.procedure": "published"}


def session_of(source, changes=None):
    return analyzed(source, "cycles", changes).detail(CycleSession)


def peaks_s(cycles):
    return [cycle.peak_s for cycle in cycles]


@pytest.fixture(scope="module")
def found():
    return session_of(SESSION)


@pytest.mark.parametrize("count", range(3, 8))
@pytest.mark.parametrize(("rest_s", "lost_s"), [(210, 0), (210, 20), (40, 0), (45, 15)])
def test_every_cycle_is_found_also_with_lost_data_and_short_rests(count, rest_s, lost_s):
    peaks_bpm = np.linspace(102, 156, count)
    session = cycles_session(peaks_bpm, rest_s=rest_s, artefact_share=0.02, seed=count)
    holes_s = np.array(peaks_s(session.cycles)) + np.linspace(-50, 30, count)
    recording = with_holes(session, *zip(holes_s, holes_s + lost_s, strict=True))
    assert peaks_s(session_of(recording).marks) == pytest.approx(peaks_s(session.cycles), abs=18)


@pytest.mark.parametrize("changes", [None, PUBLISHED])
@pytest.mark.parametrize("source", [SESSION, averaged(SESSION), cycles_session(burst_s=300)])
def test_both_procedures_count_beats_averaged_rate_and_long_bouts(source, changes):
    assert analyzed(source, "cycles", changes).measures["cycle_count"] == 5


@needs_data
@pytest.mark.parametrize("preset", ["standard", "exercise"])
def test_a_real_run_with_four_bouts(preset):
    recording = hw.read(DATA / "exercise" / "four_bouts_rr.txt")
    assert analyzed(recording, "cycles", preset=preset).measures["cycle_count"] == 4


@pytest.mark.parametrize("variability", [1, 2])
def test_valleys_lie_at_the_nearest_rest_however_noisy_the_raw_rate(variability):
    session = cycles_session(variability=variability)
    for cycle, truth in zip(session_of(session).cycles, session.cycles, strict=True):
        assert -35 < cycle.marks.start_s - truth.start_s < 5
        assert 40 < cycle.marks.end_s - truth.peak_s < 130
        assert (cycle.sharp_start, cycle.sharp_end) == (False, False)


def test_a_rest_cut_short_gives_the_minimum_and_a_flag():
    session = cycles_session([150, 150, 150], rest_s=35)
    first, second, _ = session_of(session).cycles
    between = (session.times_s > first.marks.peak_s) & (session.times_s < second.marks.peak_s)
    lowest_s = session.times_s[between][session.bpm[between].argmin()]
    assert first.marks.end_s == second.marks.start_s == pytest.approx(lowest_s, abs=4)
    assert "Sharp valley after" in first.flags
    assert "Sharp valley before" not in first.flags


def test_lost_data_flags_its_own_part_and_borrows_nothing(found):
    span = found.cycles[2].parts[4].span
    recording = with_holes(cycles_session(), (span.start_s + 5, span.start_s + 12))
    cycle = session_of(recording.reviewed(exercise=ExerciseMarks(cycles=found.marks))).cycles[2]
    lost = ["data lost" in " ".join(fit.flags) for fit in cycle.parts]
    assert lost == [False, False, False, False, True, False]
    times_s = cycle.parts[4].fitted.times_s
    assert span.start_s <= times_s.min() < times_s.max() <= span.end_s


def test_impossible_values_and_jumps_are_removed():
    times_s, bpm = astuple(averaged(SESSION, 1).heart_rate)
    bpm[[50, 60, 70]] = 20, 240, 140
    kept_s = session_of(rate_only(times_s, bpm)).curve.measured.times_s
    assert sorted(set(times_s) - set(kept_s)) == [50, 60, 70]


def test_a_burst_of_noise_is_not_a_peak():
    times_s, bpm = astuple(averaged(cycles_session([160] * 3, burst_s=240), 0.5).heart_rate)
    noisy = (times_s > 170) & (times_s < 200)
    bpm[noisy] = np.random.default_rng(0).uniform(130, 230, noisy.sum())
    cycles = session_of(rate_only(times_s, bpm)).cycles
    assert [cycle.peak_bpm for cycle in cycles] == pytest.approx([160] * 3, abs=1)


def exact_cycle(noise_bpm=0.0):
    """Each 30 s third follows its own curve; a reading every half second; the peak is 160."""
    x = np.arange(0.25, 30, 0.5)
    thirds = [
        70 * np.exp(x / 90),
        98 + 1.5 * x,
        160 - 17 * np.exp(-x / 8),
        160 - 2 * np.exp(x / 12),
        135 - 1.2 * x,
        99 * np.exp(-x / 110),
    ]
    bpm = np.concatenate(thirds) + np.random.default_rng(1).normal(0, noise_bpm, 360)
    return HeartRate(np.arange(0.25, 180, 0.5), bpm)


def fitted(readings, **settings):
    return fit_parts(
        rate_curve(readings), (Span(0, 90), 160), (Span(90, 180), 160), CycleSettings(**settings)
    )


@pytest.mark.parametrize(
    ("procedure", "expected"),
    [("default", [90, 1.5, 8, 12, -1.2, 110]), ("published", [180, 0.75, 16, 24, -0.6, 220])],
)
def test_the_six_curves_are_recovered_in_seconds_and_in_beats(procedure, expected):
    fits = fitted(exact_cycle(), procedure=procedure)
    assert [fit.value for fit in fits] == pytest.approx(expected, rel=1e-5)
    assert [fit.mse_bpm2 for fit in fits] == pytest.approx([0] * 6, abs=1e-8)


def test_the_default_is_true_least_squares_and_the_published_a_line_through_logarithms():
    readings = exact_cycle(noise_bpm=3)
    below_bpm, x = 160 - readings.bpm[180:240], np.arange(60)
    solved = curve_fit(lambda t, c, tau: c * np.exp(t / tau), x / 2, below_bpm, (2, 12))[0]
    assert fitted(readings)[3].value == pytest.approx(solved[1], rel=1e-4)
    positive = below_bpm > 0
    published = fitted(readings, procedure="published")[3]
    slope = np.polyfit(x[positive], np.log(below_bpm[positive]), 1)[0]
    assert published.value == pytest.approx(1 / slope)
    assert len(published.dropped.bpm) == np.sum(~positive) > 0


def test_outliers_are_dropped_in_the_rise_and_only_a_lasting_misfit_is_a_poor_fit():
    readings = exact_cycle()
    readings.bpm[[90, 270]] += 40
    fits = fitted(readings)
    assert fits[1].dropped.times_s.tolist() == [45.25]
    assert (fits[1].value, fits[1].flags) == (pytest.approx(1.5), ())
    assert fits[4].mse_bpm2 == pytest.approx(40**2 / 60 * 59 / 60, rel=0.001)
    assert (len(fits[4].dropped.bpm), fits[4].flags) == (0, ())
    assert fitted(readings, procedure="published")[4].flags == ("poor fit",)
    readings.bpm[255:275] += 15
    assert fitted(readings)[4].flags == ("poor fit",)


@pytest.mark.parametrize(("procedure", "value"), [("default", None), ("published", 4000)])
def test_a_plateau_is_flagged_and_by_default_has_no_time_constant(procedure, value):
    readings = exact_cycle()
    readings.bpm[:60] = 97 * np.exp(readings.times_s[:60] / 2000)
    first, *others = fitted(readings, procedure=procedure)
    assert first.flags == ("too flat for a time constant",)
    assert first.value == pytest.approx(value)
    assert not any(fit.flags for fit in others)


def test_published_thirds_have_equal_counts_rounded_up():
    settings = CycleSettings(procedure="published")
    fits = fit_parts(rate_curve(exact_cycle()), (Span(1, 90), 160), (Span(90, 179), 160), settings)
    assert [len(fit.fitted.bpm) for fit in fits] == [60] * 6  # Of 178 readings a side.


def test_the_published_valley_is_the_nearest_stable_beat_under_100():
    times_s = np.arange(900.0)
    knots = [(100, 70), (110, 105), (160, 105), (200, 160), (240, 80), (900, 80)]
    bpm = np.interp(times_s, *zip(*knots, strict=True))
    (cycle,) = session_of(rate_only(times_s, bpm), PUBLISHED).marks
    # The outer of the 15 beats must be within 3 bpm: 0 beats up one slope, 1 up the other.
    assert astuple(cycle) == (93, 200, 246)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"cycles.baseline_peak_bpm": 200}, [120, 136, 152, 168, 184]),
        ({"cycles.baseline_peak_bpm": 160, "cycles.week": 3}, [120, 130, 140, 150, 160]),
        ({"cycles.targets_bpm": [110, 120]}, [110, 120, None, None, None]),
    ],
)
def test_targets_stand_beside_the_peaks_reached(changes, expected):
    table = analyzed(SESSION, "cycles", changes).tables["cycles"]
    assert table.column("target_bpm") == pytest.approx(expected)
    assert table.column("above_target_bpm")[0] == pytest.approx(112 - expected[0], abs=3)


@pytest.mark.parametrize(("changes", "unit"), [(None, "s"), (PUBLISHED, "beats")])
def test_the_measures_are_the_means_of_the_table(changes, unit):
    result = analyzed(SESSION, "cycles", changes)
    for key in (f"acceleration_1_tau_{unit}", "deceleration_2_mse_bpm2", "peak_bpm"):
        mean = np.mean(result.tables["cycles"].column(key))
        assert result.measures[f"cycle_{key}"] == pytest.approx(mean)


def test_a_removed_cycle_comes_back_when_added_near_its_peak(found):
    fewer = marks.remove_cycle(found.marks, 2)
    assert len(fewer) == 4
    near_s = found.marks[2].peak_s + 12
    assert marks.add_cycle(fewer, near_s, found.curve, CycleSettings()) == found.marks


def test_marks_outside_the_selection_are_kept_but_not_measured(found):
    recording = hw.from_intervals(SESSION.intervals_ms).reviewed(
        exercise=ExerciseMarks(cycles=found.marks), selection=Span(300, 900)
    )
    session = session_of(recording)
    assert session.marks == found.marks
    assert [cycle.number for cycle in session.cycles] == [2, 3]


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["start_s", "peak_s", "end_s", "add"]),
            st.integers(0, 4),
            st.floats(-100, 1600),
        ),
        max_size=10,
    ),
    st.sampled_from(["default", "published"]),
)
def test_edits_keep_every_cycle_valid(found, edits, procedure):
    cycles = found.marks
    for edit, index, time_s in edits:
        if edit == "add":
            cycles = marks.add_cycle(cycles, time_s, found.curve, CycleSettings(procedure))
        else:
            cycles = marks.move_landmark(cycles, index, edit, time_s, Span(0, 1470))
    assert marks.valid_cycles(cycles) == cycles
    assert len(cycles) >= 5


times = st.floats(-100, 1600) | st.floats()


@given(
    st.lists(st.tuples(times, times, times).map(lambda three: CycleMarks(*sorted(three)))),
    st.sampled_from([None, PUBLISHED]),
)
def test_any_stored_marks_give_values_or_flags(cycles, changes):
    recording = averaged(SESSION).reviewed(exercise=ExerciseMarks(cycles=tuple(cycles)))
    session = session_of(recording, changes)
    landmarks_s = [time_s for cycle in session.marks for time_s in astuple(cycle)]
    assert landmarks_s == sorted(landmarks_s)
    assert all(fit.value is not None or fit.flags for c in session.cycles for fit in c.parts)

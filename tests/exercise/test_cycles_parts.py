"""When a third of a cycle has a value and when a flag, and the means over the cycles."""

import numpy as np
import pytest
from scipy.optimize import curve_fit

from hrvworkbench.exercise.cycles.cycle_measures import CycleSession
from hrvworkbench.exercise.cycles.fits import fit_parts
from hrvworkbench.model.exercise_marks import CycleMarks, ExerciseMarks
from hrvworkbench.model.settings.exercise import CycleSettings
from hrvworkbench.model.spans import Span
from tests.exercise.curves import bout_bpm, lines, sharp
from tests.exercise.sessions import analyzed, rate_only
from tests.limits import turns

X = np.arange(31.0)
HILL = lines((0, 70), (90, 159), (180, 70))


def parts(bpm, holes=(), rise=(0, 90), fall=(90, 180), **settings):
    sides = (Span(*rise), 160), (Span(*fall), 160)
    return fit_parts(sharp(bpm, holes), *sides, CycleSettings(**settings))


def part(number, bpm, **more):
    """One third, of 31 readings in half a minute."""
    whole_bpm = HILL.copy()
    whole_bpm[30 * number : 30 * number + 31] = bpm
    return parts(whole_bpm, **more)[number]


def flags(fit):
    return tuple(map(str, fit.flags))


def test_two_seconds_lost_are_flagged_and_over_half_leaves_no_fit():
    found = [parts(HILL, [(35, 35 + s)])[1] for s in (1.9, 2, 15, 15.1)]
    assert [flags(fit)[-1:] for fit in found] == [
        (),
        ("2 s of data lost",),
        ("15 s of data lost",),
        ("too few points",),
    ]
    assert [fit.value for fit in found] == pytest.approx([89 / 90] * 3 + [None])
    assert (len(found[-1].fitted.bpm), len(found[-1].dropped.times_s)) == (0, 0)


def test_a_fit_needs_three_points():
    assert turns(lambda end_s: parts(HILL, fall=(100, end_s))[4].value, 103, 106)


def test_the_published_thirds_meet_at_their_first_beats():
    spans = [fit.span for fit in parts(HILL, rise=(9.5, 19.5), procedure="published")[:3]]
    assert spans == [(9.5, 14), (14, 18), (18, 19.5)]
    empty = parts(HILL, rise=(9.2, 9.8), procedure="published")[1]
    assert (empty.span, flags(empty)) == (pytest.approx((9.4, 9.6)), ("too few points",))


def test_the_published_fit_from_the_peak_drops_what_is_not_below_it():
    bpm = 160 - 2 * np.exp(X / 12)
    bpm[[5, 6]] = 160, 161
    assert part(
        3, bpm, procedure="published", rise=(1, 90), fall=(90, 179)
    ).dropped.times_s.tolist() == [95, 96]
    assert not len(part(3, bpm).dropped.times_s)


def test_an_outlier_lies_over_one_sample_sd_from_the_mean_residual():
    bpm = 100 + X + np.random.default_rng(0).normal(0, 1, 31)
    residuals = bpm - np.polyval(np.polyfit(X, bpm, 1), X)
    furthest = abs(residuals).max() / residuals.std(ddof=1)
    counts = [len(part(1, bpm, outlier_sd=furthest * by).dropped.bpm) for by in (1.001, 0.999, 0)]
    assert counts == [0, 1, 0]


def test_the_mean_residual_of_a_curve_need_not_be_zero():
    bpm = 150 - 30 * np.exp(-X / 4) + np.resize([3, -3], 31)
    size, tau_s = curve_fit(lambda x, c, tau: 160 - c * np.exp(-x / tau), X, bpm, (30, 15))[0]
    residuals = bpm - 160 + size * np.exp(-X / tau_s)
    far = abs(residuals - residuals.mean()) > residuals.std(ddof=1)
    assert part(2, bpm).dropped.times_s.tolist() == (60 + X[far]).tolist()


def test_a_mean_square_error_over_the_limit_is_a_poor_fit():
    bpm = 130 - X + 4 * np.resize([1, -1], 31)
    mse_bpm2 = 16 * (1 - 1 / 31**2)
    assert part(4, bpm).mse_bpm2 == pytest.approx(mse_bpm2)
    assert turns(lambda by: part(4, bpm, poor_fit_bpm2=mse_bpm2 + by).flags, 0.01, -0.01)


def test_a_curve_is_flat_if_tau_is_over_five_lengths_and_it_moves_under_a_tenth_a_second():
    assert turns(lambda tau_s: part(3, 160 - 5 * np.exp(X / tau_s)).flags, 149, 151)
    assert turns(
        lambda bpm: part(5, bpm / -np.expm1(-30 / 900) * np.exp(-X / 900)).flags, 3.01, 2.99
    )


@pytest.mark.parametrize("tau_s", [-60, 1e5, 1.4])
def test_a_curve_that_runs_the_wrong_way_is_level_or_is_a_step_has_no_tau(tau_s):
    fit = part(2, 160 - 30 * np.exp(-X / tau_s), outlier_sd=0)
    assert (fit.value, flags(fit)) == (None, ("no time constant fits",))


def test_a_curve_may_shrink_by_e_to_the_17th():
    assert part(2, 160 - 30 * np.exp(-X / 1.75), outlier_sd=0).value == pytest.approx(1.75)


TWO = CycleMarks(80, 160, 240), CycleMarks(320, 440, 540)
TWO_BPM = lines(
    (100, 70),
    (150, 140),
    (170, 140),
    (220, 80),
    (340, 80),
    (430, 170),
    (450, 170),
    (520, 90),
    (600, 90),
)


def marked(cycles=TWO, changes=None, bpm=TWO_BPM, **review):
    recording = rate_only(np.arange(len(bpm)), bpm)
    return analyzed(
        recording.reviewed(exercise=ExerciseMarks(cycles=cycles), **review), "cycles", changes
    )


def test_the_means_of_the_landmarks():
    result = marked(changes={"cycles.targets_bpm": [130, 150]})
    keys = "peak_bpm highest_peak_bpm rise_bpm fall_bpm rise_s fall_s above_target_bpm"
    found = [result.measures[f"cycle_{key}"] for key in keys.split()]
    assert found == pytest.approx([155, 170, 80, 70, 100, 90, 15], abs=0.01)
    assert result.detail(CycleSession).by_hand
    assert not any("cycles" in text or "published" in text for text in result.warnings)


def test_a_cycle_may_reach_three_seconds_outside_the_stretch():
    def numbers(start_s, end_s):
        return marked(selection=Span(start_s, end_s)).tables["cycles"].column("cycle")

    assert [numbers(83, 537), numbers(83.5, 537), numbers(83, 536.5)] == [[1, 2], [2], [1]]
    assert "Only 1 of the 2 marked" in " ".join(marked(selection=Span(0, 300)).warnings)
    assert "outside this stretch" in marked(selection=Span(0, 99)).missing["cycle_count"]


@pytest.mark.parametrize("count", [1, 3])
def test_too_few_or_too_many_targets_are_said(count):
    warnings = marked(changes={"cycles.targets_bpm": [150] * count}).warnings
    assert f"The number of targets ({count}) differs from that of cycles (2)." in warnings


def test_each_procedure_names_the_other_for_its_units_and_the_published_reads_single_beats():
    bpm = TWO_BPM.copy()
    bpm[160] = 150
    default, published = (
        marked(bpm=bpm, changes={"cycles.procedure": p}) for p in ("default", "published")
    )
    assert "Only the published" in default.missing["cycle_acceleration_1_tau_beats"]
    assert "Only the default" in published.missing["cycle_acceleration_1_tau_s"]
    assert "counts readings" in " ".join(published.warnings)
    peaks_bpm = [item.tables["cycles"].column("peak_bpm")[0] for item in (default, published)]
    assert peaks_bpm == pytest.approx([140, 150])


def test_a_flagged_part_is_left_out_of_the_mean_except_as_published():
    key = "cycle_deceleration_2_mse_bpm2"
    strict = {"cycles.poor_fit_bpm2": 0.1}
    bpm = TWO_BPM + 8 * np.sin(np.arange(601) / 4)
    assert "could not be fitted well" in marked(bpm=bpm, changes=strict).missing[key]
    assert key in marked(bpm=bpm, changes=strict | {"cycles.procedure": "published"}).measures


def test_the_table_has_the_kinetics_and_keeps_remarks_apart_from_flags():
    (row,) = marked((CycleMarks(105, 400, 700),), bpm=bout_bpm()).tables["cycles"].records()
    keys = "onset_s plateau_start_s offset_s plateau_bpm on_tau_s off_tau_s fall_60s_bpm"
    expected = [100, 160, 400, 160, 20, 50, 80 * (1 - np.exp(-1.2))]
    assert [row[key] for key in keys.split()] == pytest.approx(expected, abs=0.1)
    assert (row["flags"], row["remarks"][:19]) == ("", "Sharp valley before")


def test_landmarks_are_shown_whole_and_differences_and_time_constants_to_a_tenth():
    for column in marked().tables["cycles"].columns[:17]:
        is_fine = column.key.startswith(("above", "fall")) or "tau" in column.key
        assert column.format(61.44) == ("61.4" if is_fine else "61")

"""What is known of an examination stays with it, and decides what is said of it."""

import json
import pickle
from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.recording import Marker
from hrvworkbench.model.settings.details import DETAILS, details_of, with_details
from hrvworkbench.model.signals import Signal
from hrvworkbench.pipeline.recipe import Recipe
from hrvworkbench.simulate.exercise import stress_test
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.simulate.waveforms import simulate_ecg, simulate_pulse
from hrvworkbench.storage.review_file import SavedReview, source_checksums
from hrvworkbench.storage.review_store import review_path, save_review
from tests.definitions.of_clinical import reflex_intervals

REST = hw.from_intervals(resting_intervals(601, 900))
MAN = {"subject.age_years": 40, "subject.sex": "male", "subject.posture": "supine"}
EVERY_DETAIL = {
    "subject.code": "Zoë, 1",
    "recovery.age_years": 55.0,
    "subject.sex": "female",
    "subject.posture": "sitting",
    "subject.resting_hr_bpm": 51.0,
    "subject.maximum_hr_bpm": 181.0,
    "trends.start_time_h": 8.5,
    "periods.protocol": "5 min a",
    "periods.events": "markers",
    "periods.named": "go",
    "periods.offset_s": -3.0,
    "periods.length_s": 60.0,
    "periods.join_repeats": True,
    "periods.kinds": "A = rest, supine",
    "reflexes.test": "tilt",
    "recovery.protocol": "custom",
    "recovery.stage_s": 90.0,
    "recovery.paced": True,
    "cycles.targets_bpm": (120.0, 130.0),
    "cycles.baseline_peak_bpm": 170.0,
    "cycles.week": 2,
    "breathing.supplied_per_min": (12.0,),
    "breathing.supplied_times_s": (4.0,),
}


def summary(recording=REST, **changes):
    keyed = {key.replace("__", "."): value for key, value in changes.items()}
    return hw.analyze(recording, hw.preset(changes=MAN | keyed), ["summary"])


def reason(result):
    return result.reasons["rmssd_percentile"].code.key


def test_a_period_has_its_own_posture():
    result = summary(periods__protocol="5 min supine, 5 min standing")
    lying, standing = result.periods
    assert "rmssd_percentile" in lying.measures
    assert "rmssd_percentile" not in lying.cautions
    assert (reason(standing), reason(result)) == ("not_at_rest", "not_at_rest")
    assert "posture changes" in result.missing["rmssd_percentile"]
    assert {"pns_index", "sns_index"} <= standing.missing.keys()


def test_a_selection_takes_the_posture_of_the_period_that_it_lies_in():
    rule = {"periods__protocol": "5 min supine, 5 min standing"}
    assert reason(summary(REST.reviewed(selection=(310, 590)), **rule)) == "not_at_rest"
    assert "rmssd_percentile" in summary(REST.reviewed(selection=(10, 304)), **rule).measures
    assert reason(summary(REST.reviewed(selection=(10, 310)), **rule)) == "not_at_rest"


def test_a_period_without_a_posture_has_the_examinations():
    rule = {"periods__protocol": "5 min rest, 5 min supine", "subject__posture": "sitting"}
    sitting, lying = summary(**rule).periods
    assert (reason(sitting), "rmssd_percentile" in lying.measures) == ("not_at_rest", True)


def test_the_kind_decides_and_not_the_name():
    protocol = "5 min standing, 5 min task"
    said = summary(periods__protocol=protocol, periods__kinds="standing = rest, supine").periods
    assert "rmssd_percentile" in said[0].measures
    assert "rmssd_percentile" not in said[0].cautions
    assert "not marked as rest" in said[1].cautions["rmssd_percentile"]


def test_a_rest_that_holds_a_test_has_no_resting_norm_but_one_after_a_marker_does():
    periods = hw.Period("Rest", 0, 300), hw.Period("Valsalva", 100, 115)
    assert (
        "Valsalva" in summary(REST.reviewed(periods=periods)).periods[0].missing["rmssd_percentile"]
    )
    later = replace(REST, markers=(Marker(0, "Stand"),)).reviewed(
        periods=[hw.Period("Rest", 300, 600)]
    )
    assert "rmssd_percentile" in summary(later).periods[0].measures


def test_a_selection_of_a_stress_tests_standing_phase_has_no_lying_norm():
    recording = hw.from_intervals(stress_test(rest_s=300, standing_s=300).intervals_ms)
    settings = hw.preset("exercise", MAN)
    rest, standing, *_ = hw.analyze(recording, settings, ["summary", "recovery"]).periods
    assert ("rmssd_percentile" in rest.measures, reason(standing)) == (True, "not_at_rest")
    chosen = recording.reviewed(selection=standing.period.span)
    assert reason(hw.analyze(chosen, settings, ["summary"])) == "not_at_rest"


@pytest.mark.parametrize(
    ("period", "key"),
    [
        (hw.Period("Valsalva pre", 200, 215), "valsalva_ratio"),
        (hw.Period("Deep breathing post", 60, 120), "ei_ratio"),
        (hw.Period("Supine to standing", 400, 1000), "standing_30_15_ratio"),
        (hw.Period("Block 3", 200, 215, kind="valsalva"), "valsalva_ratio"),
    ],
)
def test_a_period_of_a_tests_kind_is_that_test(period, key):
    recording = hw.from_intervals(reflex_intervals())
    plain = replace(period, name="Test")
    found, expected = (
        hw.analyze(recording.reviewed(periods=[p]), only=["reflexes"]) for p in (period, plain)
    )
    assert found.measures[key] == expected.measures[key] > 1.2
    none = hw.analyze(
        recording.reviewed(periods=[replace(period, kind="other")]), only=["reflexes"]
    )
    assert none.reasons[key].code.key == "no_test"


def test_details_reach_the_examination_and_never_the_method():
    settings = hw.preset(changes=EVERY_DETAIL | {"welch.window_s": 256})
    assert EVERY_DETAIL.keys() == DETAILS.keys()
    result = hw.analyze(REST, settings, [])
    assert details_of(result.recording.examination) == EVERY_DETAIL
    assert result.settings == settings
    assert settings.method_only() == hw.preset(changes={"welch.window_s": 256})
    assert settings["subject.age_years"] == 55
    kept = settings.impersonal()
    assert (kept["periods.protocol"], kept["subject.code"], kept["reflexes.test"]) == (
        "5 min a",
        "",
        "named",
    )


def test_a_detail_that_is_not_given_has_the_examinations_own_default():
    assert details_of(hw.Examination()) == {key: hw.preset()[key] for key in DETAILS}


def test_an_examination_holds_under_other_settings_and_two_protocols_are_never_mixed():
    recording = REST.reviewed(
        settings=hw.preset(changes=MAN | {"periods.protocol": "1 min a", "periods.offset_s": 9})
    )
    assert recording.review.settings == hw.preset()
    assert hw.analyze(recording, hw.preset("kubios"), []).settings["subject.age_years"] == 40
    other = hw.analyze(recording, hw.preset(changes={"periods.protocol": "2 min b"}), [])
    assert [part.period for part in other.periods] == [hw.Period("B", 0, 120)]


def test_a_recipe_fills_in_but_only_its_changes_overrule_saved_settings():
    recording = REST.reviewed(settings=hw.preset(changes=MAN))
    study = hw.preset(changes={"subject.sex": "female", "periods.protocol": "1 min a"})

    def applied(**recipe):
        examination = Recipe(study, **recipe).applied_to(recording).examination
        return examination.subject.sex, examination.subject.age_years, examination.protocol.steps

    assert applied() == ("male", 40, "1 min a")
    assert applied(saved_settings_win=False) == ("female", 40, "1 min a")
    assert applied(changes={"subject.age_years": 0, "periods.protocol": ""}) == ("male", 0, "")


def test_the_age_comes_from_the_two_dates_unless_another_is_typed():
    examination = hw.Examination(hw.Subject(birth_date=date(1970, 6, 2)))
    dated = replace(REST, start=datetime(2025, 6, 1, 9)).reviewed(examination=examination)
    assert (dated.age_years, dated.reviewed(day=date(2025, 6, 2)).age_years) == (54, 55)
    assert dated.reviewed(day=date(2025, 6, 2)).clock_start == datetime(2025, 6, 2, 9)
    assert dated.reviewed(day=date(1970, 12, 2)).age_years == 0.5
    assert dated.reviewed(day=date(1971, 12, 2)).age_years == 1
    assert REST.reviewed(examination=examination).age_years == 0
    typed = with_details(examination, {"recovery.age_years": 30})
    assert dated.reviewed(examination=typed).age_years == 30


@pytest.fixture
def saved(tmp_path):
    np.savetxt(path := tmp_path / "a.txt", resting_intervals(300))

    def save(**changes):
        recording = hw.read(path).reviewed(**changes)
        save_review(SavedReview.of(recording, source_checksums(recording)), path)
        return recording

    return save


def test_a_whole_examination_comes_back_from_its_review(saved, tmp_path):
    examination = with_details(hw.Examination(), dict(hw.preset(changes=EVERY_DETAIL).details))
    examination = replace(
        examination,
        subject=replace(examination.subject, name="Ada", birth_date=date(1970, 1, 2)),
        day=date(2025, 3, 4),
        periods=(hw.Period("Tilt", 0, 200, "rest", "sitting", [(50, 60)]),),
        notes="Calm",
        event_table=tmp_path / "e.csv",
        earlier_files=(tmp_path / "b.txt",),
    )
    assert hw.read(saved(examination=examination).path).examination == examination


def test_format_2_had_the_details_among_its_settings(saved):
    path = saved(notes="x").path
    document = json.loads(review_path(path).read_text())
    (review,) = document["reviews"]
    del review["examination"]
    settings = hw.preset(changes={"welch.window_s": 256}).as_dict() | EVERY_DETAIL
    review |= {
        "settings": settings,
        "notes": "Calm",
        "periods": [{"name": "Tilt", "start_s": 1, "end_s": 9}],
    }
    review_path(path).write_text(json.dumps(document | {"version": 2}))
    opened = hw.read(path)
    assert details_of(opened.examination) == EVERY_DETAIL
    assert opened.review.settings == hw.preset(changes={"welch.window_s": 256})
    assert (opened.examination.notes, opened.periods[0].kind) == ("Calm", "tilt")


@pytest.mark.parametrize("is_pulse", [False, True])
def test_a_recording_can_be_pickled(is_pulse):
    times_s = np.cumsum(resting_intervals(30)) / 1000
    recording = (
        hw.from_pulse(simulate_pulse(times_s), 100)
        if is_pulse
        else hw.from_ecg(simulate_ecg(Beats.unlabelled(times_s)), 250)
    )
    copy = pickle.loads(pickle.dumps(recording.reviewed(periods=[hw.Period("Rest", 0, 20)])))
    assert (copy.is_of_pulses, copy.periods[0].kind) == (is_pulse, "rest")
    assert hw.analyze(copy, only=["time"]).measures == hw.analyze(recording, only=["time"]).measures


def test_released_arguments_still_make_a_recording():
    one, two, belt = (
        Signal.from_samples(np.arange(9.0), 100, name) for name in ("I", "II", "Belt")
    )
    recording = hw.Recording("A", "EDF", two, (one, two), respiration=belt, warnings=("Odd.",))
    assert (recording.ecg, recording.leads, recording.warnings) == (two, (one, two), ("Odd.",))
    changed = replace(recording, ecg=one, respiration=None)
    assert (recording.respiration.name, changed.respiration) == ("Belt", None)
    assert (changed.ecg, changed.leads, changed.name) == (one, (one, two), "A")

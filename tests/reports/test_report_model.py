"""One report for the PDF, the workbook and the terminal, with one source of norms."""

import json
import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook

import hrvworkbench as hw
from hrvworkbench.cli.dispatch import run
from hrvworkbench.figures.clinical import reflex_figures
from hrvworkbench.model.exercise_marks import CycleMarks, ExerciseMarks
from hrvworkbench.model.signals import HeartRate
from hrvworkbench.model.version import weights_fingerprint
from hrvworkbench.pipeline.report_groups import groups_called_for, measure_for_report
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.reports import report
from hrvworkbench.reports.recording import as_json
from hrvworkbench.reports.report import Measures, Medium, Paragraph, Section, report_of
from hrvworkbench.reports.summary import placed_in_words, placed_periods, summary_table
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.storage.review_file import SavedReview, source_checksums
from hrvworkbench.storage.review_store import save_review
from tests.measuring import doubtful_intervals

ROOT = Path(__file__).resolve().parents[2]
REST = hw.from_intervals(resting_intervals(300, 900))
MAN = {"subject.age_years": 40, "subject.sex": "male", "subject.posture": "supine"}


def references(result, medium):
    blocks = (block for section in report_of(result, medium).sections for block in section.blocks)
    return {
        line.measure.key: line.reference
        for block in blocks
        if isinstance(block, Measures)
        for lines in block.by_heading.values()
        for line in lines
        if line.reference
    }


@pytest.mark.parametrize("medium", Medium)
def test_a_table_has_the_summarys_norms_and_no_others(medium):
    def found(changes):
        result = hw.analyze(REST, hw.preset(changes=MAN | changes))
        return references(result, medium), summary_table(result).column("Usual")

    shown, usual = found({})
    # Voss gives 32.0 ± 16.5 ms; of that log-normal, 95 % lie from 11.0 to 73.7.
    assert shown == {"rmssd_ms": "11 to 74", "sdnn_ms": usual[2]}
    assert usual[1] == "11 to 74"
    assert found({"subject.age_years": 9, "subject.posture": "standing"})[0] == {}
    assert found({"subject.posture": "standing"})[0] == {}
    assert found({"subject.age_years": 0})[0] == {}


def test_a_rest_within_a_protocol_is_placed_in_the_same_report_as_the_test():
    recording = hw.from_intervals(resting_intervals(601, 900))
    settings = hw.preset(changes=MAN | {"periods.protocol": "5 min lying, 5 min standing"})
    result = hw.analyze(recording, settings, ["summary", "reflexes"])
    titles = [
        section.title for section in report_of(result, Medium.PAGES).sections if section.title
    ]
    assert titles[:4] == ["Summary", "Summary of Lying (5 min)", "Periods", "Reflex tests"]
    (lying,) = placed_periods(result)
    rmssd_ms = np.sqrt(np.mean(np.diff(lying.beats.times_s, 2) ** 2)) * 1000
    assert f"; RMSSD {rmssd_ms:.1f} ms, usual (percentile " in placed_in_words(lying)
    assert placed_periods(hw.analyze(REST.reviewed(periods=[hw.Period("Rest", 0, 290)]))) == []


WORKOUT = hw.Recording(heart_rate=HeartRate(np.arange(99.0), np.full(99, 70.0)))


@pytest.mark.parametrize(
    ("recording", "groups"),
    [
        (REST, set()),
        (REST.reviewed(periods=[hw.Period("Valsalva", 100, 115)]), {"reflexes"}),
        (
            REST.reviewed(exercise=ExerciseMarks(phases=(hw.Period("Exercise", 9, 99),))),
            {"recovery"},
        ),
        (REST.reviewed(exercise=ExerciseMarks(cycles=(CycleMarks(9, 50, 99),))), {"cycles"}),
        (hw.from_intervals([990, 1010] * 7200), {"trends"}),
        (hw.from_intervals([990, 1010] * 7199), set()),
        (WORKOUT, {"recovery", "cycles", "training"}),
    ],
)
def test_what_a_recording_calls_for_in_its_report(recording, groups):
    assert groups_called_for(prepare(recording, hw.preset())) == groups


def test_a_group_that_is_only_called_for_is_left_out_if_it_has_nothing_to_show():
    settings = hw.preset(changes={"report.groups": ["time", "poincare"]})
    assert measure_for_report(prepare(WORKOUT, settings)).groups == ("time", "poincare")
    tested = REST.reviewed(periods=[hw.Period("Valsalva", 100, 115)], selection=(200, 300))
    result = measure_for_report(prepare(tested, settings))
    (section,) = (s for s in report_of(result, Medium.PAGES).sections if s.title == "Reflex tests")
    assert "outside the selection" in section.blocks[0].table.column("note")[0]
    assert [figure.reason[:17] for figure in reflex_figures(result)] == ["It begins outside"]


def test_the_name_and_the_dates_head_a_report_and_never_reach_a_batch(tmp_path):
    np.savetxt(path := tmp_path / "a.txt", resting_intervals(60))
    examination = hw.Examination(hw.Subject("P1", "Ada Berg", date(1970, 1, 2)), date(2025, 1, 1))
    recording = hw.read(path).reviewed(examination=examination)
    subject, facts, *_ = report_of(hw.analyze(recording), Medium.PAGES).sections[0].blocks
    assert subject.text == "Subject: Ada Berg, P1, born 1970-01-02, 54 years"
    assert "recorded 2025-01-01" in facts.text
    save_review(SavedReview.of(recording, source_checksums(recording)), path)
    run(["batch", str(tmp_path), "-o", str(tmp_path / "out.xlsx"), "--jobs", "1"])
    cells = str([list(sheet.values) for sheet in load_workbook(tmp_path / "out.xlsx")])
    assert ("P1" in cells, "Ada" in cells, "1970" in cells) == (True, False, False)


def test_beside_several_periods_no_range_stands_for_all():
    result = hw.analyze(REST.reviewed(periods=[hw.Period("Rest", 0, 99)]), hw.preset(changes=MAN))
    assert references(result, Medium.WORKBOOK) == {}


def test_a_day_has_the_task_forces_ranges_for_its_ages_only():
    day = hw.from_intervals(resting_intervals(86400, 1200))
    found = [
        references(
            hw.analyze(day, hw.preset(changes={"subject.age_years": age}), ["time"]),
            Medium.TERMINAL,
        )
        for age in (50, 9)
    ]
    # Of the log-normals with 127 ± 35 ms and 37 ± 15.
    assert (found[0]["sdann_ms"], found[0]["triangular_index"], found[1]) == (
        "72 to 208",
        "16 to 74",
        {},
    )


def test_a_new_section_is_one_function_and_appears_in_the_workbook_and_the_terminal(
    tmp_path, monkeypatch, capsys
):
    report_of(hw.analyze(REST, only=[]), Medium.TERMINAL)
    monkeypatch.setattr(report, "_writers", [*report._writers])

    @report.in_reports(place=15)
    def beats(result, medium):
        yield Section("Counted", (Paragraph(f"{result.measures['beat_count']} beats in all."),))

    np.savetxt(path := tmp_path / "a.txt", [800, 820] * 50)
    run(["analyze", str(path)])
    assert "\nCounted\n101 beats in all.\n" in capsys.readouterr().out
    run(["analyze", str(path), "-o", str(tmp_path / "r.xlsx")])
    assert "101 beats in all." in [
        row[0] for row in load_workbook(tmp_path / "r.xlsx")["Results"].values
    ]
    assert report_of(hw.analyze(hw.read(path)), Medium.PAGES).sections[1].title == "Counted"


def test_json_has_a_code_beside_every_sentence():
    recording = replace(hw.from_intervals(doubtful_intervals()), warnings=("The file is odd.",))
    settings = hw.preset(changes={"periods.protocol": "1 min supine, 9 min standing"})
    said = json.loads(json.dumps(as_json(hw.analyze(recording, settings))))
    by_weight = {}
    for notice in said["notices"]:
        for key in notice.get("measures", [None]):
            by_weight.setdefault(notice["weight"], {}).setdefault(key, []).append(
                notice["sentence"]
            )
    assert {key: own[0] for key, own in by_weight["missing"].items()} == said["missing"]
    assert {key: " ".join(own) for key, own in by_weight["caution"].items() if key} == said[
        "cautions"
    ]
    assert " ".join(by_weight["check"][None]) == said["reason"]
    assert [(n["code"], n["scope"]) for n in said["notices"][:3]] == [
        ("doubtful_beats", "period"), ("file_damaged", "file"), ("period_cut_short", "period"),
    ]  # fmt: skip
    about = [(item["kind"], item["posture"]) for item in (said, *said["periods"])]
    assert about == [("other", "changing"), ("rest", "supine"), ("standing", "standing")]


def test_the_version_and_its_weights_are_named_and_explained():
    """New weights give new numbers, so they need a new version with its row on that page."""
    page = (ROOT / "docs" / "versions.md").read_text(encoding="utf-8")
    assert re.search(rf"^\| {hw.__version__} \| `{weights_fingerprint()}` \|", page, re.M)
    assert f"\nversion: {hw.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    said = as_json(hw.analyze(REST, only=[]))
    assert (said["version"] > "1.0.0", said["weights"]) == (True, weights_fingerprint())

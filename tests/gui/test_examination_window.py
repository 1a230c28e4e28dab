"""The subject, the periods and the protocol, as a user meets them."""

from datetime import date

import numpy as np
import pytest
from PySide6.QtWidgets import QFileDialog, QInputDialog

import hrvworkbench as hw
from hrvworkbench.cli.dispatch import run
from hrvworkbench.gui.dialogs.period_table import KIND, NAME, POSTURE, SOURCE
from hrvworkbench.gui.dialogs.periods import PeriodsDialog
from hrvworkbench.gui.dialogs.subject import SubjectDialog
from hrvworkbench.gui.tabs.frequency import FrequencyTab
from hrvworkbench.gui.tabs.plain_tabs import TimeTab
from hrvworkbench.gui.tabs.reflexes import ReflexTab
from hrvworkbench.gui.tabs.rhythm import RhythmTab
from hrvworkbench.gui.tabs.trends import TrendsTab
from hrvworkbench.gui.widgets.protocol_form import ProtocolForm
from hrvworkbench.model.settings.presets import PRESETS
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.storage.protocols import save_protocol, saved_protocols
from tests.gui.test_pdf import pytestmark as needs_pdftotext
from tests.gui.test_pdf import text_of_pages

PROTOCOL = "5 min supine, 15 s Valsalva"


def type_steps(dialog, steps):
    line = dialog.rule.form.fields["periods.protocol"].line
    line.setText(steps)
    line.editingFinished.emit()


def choose(box, words):
    box.setCurrentIndex(box.findText(words))
    box.activated.emit(box.currentIndex())


def confirm(user, dialog):
    dialog.accept()
    user.document.apply("change the periods", **dialog.changes)
    user.settle()


def rows(dialog):
    table = dialog.table
    return [
        (
            table.cell(n, NAME).text(),
            table.box(n, KIND).currentText(),
            table.box(n, POSTURE).currentText(),
        )
        for n in range(1, table.rowCount())
    ]


def test_one_patients_protocol_never_reaches_the_next(user, rr_file, tmp_path):
    user.open(rr_file)
    type_steps(dialog := PeriodsDialog(None, user.document.recording), PROTOCOL)
    confirm(user, dialog)
    user.window.set_settings(
        user.document.settings.changed({"recovery.protocol": "bruce", "time.nnx_ms": 20})
    )
    user.tab(ReflexTab)
    assert ("valsalva_ratio" in user.measures, user.document.is_modified) == (True, True)
    user.answers = ["Don't save"]
    user.window.close()
    user.launch()
    np.savetxt(tmp_path / "next.txt", resting_intervals(700, seed=3))
    user.open(tmp_path / "next.txt")
    user.tab(ReflexTab)
    assert ("valsalva_ratio" in user.measures, user.workspace.analyser.result.periods) == (
        False,
        [],
    )
    assert user.document.settings == hw.preset(changes={"time.nnx_ms": 20})


def test_a_saved_protocol_is_applied_on_purpose_with_its_kinds(user, rr_file, monkeypatch, capsys):
    user.open(rr_file)
    type_steps(dialog := PeriodsDialog(None, user.document.recording), "5 min first, 3 min second")
    choose(dialog.table.box(2, KIND), "Standing up")
    monkeypatch.setattr(QInputDialog, "getText", lambda *_: ("Orthostatic", True))
    dialog.rule.keep.click()
    fresh = PeriodsDialog(None, user.document.recording)
    assert rows(fresh) == []
    choose(fresh.rule.names, "Orthostatic")
    assert rows(fresh) == [
        ("First", "Other", "As in Summary"),
        ("Second", "Standing up", "Standing"),
    ]
    confirm(user, fresh)
    assert [part.period.kind for part in user.workspace.analyser.result.periods] == [
        "other",
        "standing",
    ]
    user.document.undo()
    assert user.document.review.examination == hw.Examination()
    assert run(["analyze", str(rr_file), "--protocol", "orthostatic", "--only", "reflexes"]) == 0
    assert "30:15" in capsys.readouterr().out
    user.answers = ["Delete"]
    fresh.rule.forget.click()
    assert saved_protocols() == {}


def test_a_protocol_that_an_earlier_version_remembered_waits_under_a_name(
    user, rr_file, private_user_folder
):
    private_user_folder.mkdir(parents=True, exist_ok=True)
    remembered = f'version = 2\n[time]\nnnx_ms = 20\n[periods]\nprotocol = "{PROTOCOL}"\n'
    (private_user_folder / "settings.toml").write_text(remembered)
    user.open(rr_file)
    assert user.document.settings == hw.preset(changes={"time.nnx_ms": 20})
    assert [values["periods.protocol"] for values in saved_protocols().values()] == [PROTOCOL]


def test_a_name_suggests_a_kind_until_the_user_chooses_and_rows_of_one_name_are_one(
    styled, rr_file
):
    periods = [hw.Period(f"Period {n}", 100 * n, 100 * n + 60) for n in (1, 2, 3)]
    dialog = PeriodsDialog(None, hw.read(rr_file).reviewed(periods=periods))
    table = dialog.table
    table.cell(1, NAME).setText("Supine")
    choose(table.box(2, KIND), "Valsalva")
    table.cell(2, NAME).setText("Tilt")
    table.cell(3, NAME).setText("supine")
    assert rows(dialog)[:2] == [("Supine", "Rest", "Lying"), ("Tilt", "Valsalva", "As in Summary")]
    choose(table.box(3, POSTURE), "Sitting")
    dialog.accept()
    assert dialog.changes["periods"] == (
        hw.Period("Supine", 100, 360, "rest", "sitting", [(160, 300)]),
        hw.Period("Tilt", 200, 260, "valsalva", "unknown"),
    )
    again = PeriodsDialog(None, hw.read(rr_file).reviewed(**dialog.changes))
    type_steps(again, "20 min rest, 1 min task")
    assert [again.table.cell(n, SOURCE).text() for n in range(1, 6)] == [
        "You",
        "You",
        "You",
        "The protocol",
        "Not recorded",
    ]
    again.accept()
    assert "periods" not in again.changes


def test_repeats_are_seen_to_follow_the_kind_of_the_first(styled, rr_file):
    type_steps(dialog := PeriodsDialog(None, hw.read(rr_file)), "1 min a, 1 min a, 1 min a")
    choose(dialog.table.box(3, KIND), "Sleep")
    choose(dialog.table.box(1, KIND), "Rest")
    assert [kind for _, kind, _ in rows(dialog)] == ["Rest", "Rest", "Sleep"]


def test_the_summary_and_the_header_say_who_it_is_and_in_what_posture(user, rr_file):
    user.open(rr_file)
    examination = hw.Examination(
        hw.Subject("P1", "Ada"), posture="supine", periods=(hw.Period("Sitting", 0, 300),)
    )
    user.document.apply("describe it", examination=examination, selection=Span(0, 300))
    user.settle()
    assert user.workspace.current.posture.text() == "By its periods, this stretch is: sitting."
    assert user.workspace.header.description.text().startswith("Ada · P1 · ")
    periods = hw.Period("Lying", 0, 300), hw.Period("Standing", 300, 600)
    user.document.apply(
        "add periods", periods=periods, selection=None, subject=hw.Subject(age_years=40)
    )
    user.settle()
    tab = user.workspace.current
    assert tab.rests.text().startswith("Lying: Heart rate ")
    assert tab.others.title.text() == "Lying: among healthy people"
    assert "people aged 35 to 44" in tab.notes.text().partition("\nIn Lying: ")[2]


def test_a_study_takes_a_saved_protocol_with_its_tests_and_never_runs_on_a_mistyped_one(
    user, rr_file
):
    save_protocol("Stand", hw.preset(changes={"periods.protocol": "5 min lying, 4 min standing"}))
    study = user.window.open_study()
    study.open_folder(rr_file.parent)
    user._qtbot.waitUntil(lambda: bool(study.folder.files))
    form = study.findChild(ProtocolForm)
    choose(form.names, "Stand")
    settings = study.folder.recipe.settings
    assert (settings["periods.protocol"], "reflexes" in settings.report.groups) == (
        "5 min lying, 4 min standing",
        True,
    )
    (line := form.form.fields["periods.protocol"].line).setText("5 min lying, standing")
    line.editingFinished.emit()
    study.folder.decide(saved_settings_win=True)
    study.folder.run()
    assert (study.folder.runner.busy, user.messages[0][:16]) == (False, "Nothing was run.")


def test_a_protocol_that_is_not_understood_stays_to_be_mended(styled, rr_file):
    type_steps(dialog := PeriodsDialog(None, hw.read(rr_file)), "5 min supine, standing")
    dialog.accept()
    assert (dialog.changes, dialog.rule.form.fields["periods.protocol"].line.text()) == (
        {},
        "5 min supine, standing",
    )
    type_steps(dialog, "5 min supine, 1 min standing")
    dialog.accept()
    assert dialog.changes["protocol"].steps == "5 min supine, 1 min standing"


def test_loading_settings_or_choosing_a_preset_keeps_the_subject(
    user, rr_file, tmp_path, monkeypatch
):
    user.open(rr_file)
    own = {"subject.age_years": 50, "periods.protocol": "1 min a", "periods.offset_s": 9}
    user.window.set_settings(user.document.settings.changed(own))
    presets = user.workspace.header.presets
    choose(presets, PRESETS["kubios"].title)
    assert user.document.settings == hw.preset("kubios", own)
    (tmp_path / "lab.toml").write_text('[periods]\nprotocol = "2 min b"\n')
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(tmp_path / "lab.toml"), ""))
    user.window.load_settings()
    assert user.document.settings == hw.preset(
        changes={"subject.age_years": 50, "periods.protocol": "2 min b"}
    )


def test_undoing_a_period_leaves_an_age_that_was_typed_since(user, rr_file):
    user.open(rr_file)
    user.document.apply("add a period", periods=(hw.Period("Rest", 0, 100),))
    user.window.set_settings(user.document.settings.changed({"subject.age_years": 50}))
    user.document.undo()
    assert user.document.review.examination == hw.Examination(hw.Subject(age_years=50))


def test_saving_twice_is_no_conflict_with_oneself(user, rr_file):
    user.open(rr_file)
    for name in ("First", "Second", "Third"):
        user.document.apply("add a period", periods=(hw.Period(name, 0, 100),))
        user.press("Ctrl+S")
    assert (user.messages, hw.read(rr_file).periods[0].name) == ([], "Third")
    assert [path.name for path in rr_file.parent.glob("*.hrvw")] == ["rest.txt.hrvw"]


def test_the_dates_are_checked_and_give_the_age(styled, rr_file):
    dialog = SubjectDialog(None, hw.read(rr_file))
    for born, day, problem in (
        ("04/05/1970", "", "year-month-day"),
        ("1970-05-04", "", "The file has no date"),
        ("1970-05-04", "1969-01-01", "cannot have been recorded"),
    ):
        dialog.born.setText(born)
        dialog.day.setText(day)
        dialog.accept()
        assert (problem in dialog.problem.text(), dialog.examination) == (True, hw.Examination())
    dialog.day.setText("2025.5.3")
    dialog.name.setText(" Ada ")
    dialog.accept()
    subject = hw.Subject(name="Ada", birth_date=date(1970, 5, 4), age_years=54)
    assert dialog.examination == hw.Examination(subject, date(2025, 5, 3))


def test_the_tabs_show_a_norm_only_where_the_summary_does(user, tmp_path):
    np.savetxt(tmp_path / "rest.txt", resting_intervals(300, 900))
    user.open(tmp_path / "rest.txt")

    def shown(kind, age, posture):
        details = {"subject.age_years": age, "subject.sex": "male", "subject.posture": posture}
        user.window.set_settings(user.document.settings.changed(details))
        model = user.tab(kind).table.grid.model()
        cells = ((r, c) for r in range(model.rowCount()) for c in range(model.columnCount()))
        texts = (model.index(*cell).data() or "" for cell in cells)
        return [text for text in texts if " to " in text or "±" in text]

    assert "11 to 74" in shown(TimeTab, 40, "supine")
    assert shown(TimeTab, 9, "standing") == shown(FrequencyTab, 9, "standing") == []


@needs_pdftotext
@pytest.mark.parametrize("file", ["rr_file", "ecg_file"])
def test_a_report_never_depends_on_which_tabs_were_opened(user, request, file, tmp_path):
    def printed():
        user.will_save_as(tmp_path / "report.pdf")
        user.workspace.export_pdf.trigger()
        user.settle()
        return "".join(text_of_pages(tmp_path / "report.pdf"))

    user.open(path := request.getfixturevalue(file))
    first = printed()
    user.tab(TrendsTab)
    rhythm = user.tab(RhythmTab)
    assert printed() == first
    assert ("\nRhythm\n" in first) == (file == "ecg_file") == rhythm.in_reports.isChecked()
    run(["analyze", str(path), "-o", str(tmp_path / "command.pdf")])
    assert "".join(text_of_pages(tmp_path / "command.pdf")) == first
    rhythm.in_reports.click()
    user.settle()
    assert "\nRhythm\n" in printed()


@needs_pdftotext
def test_a_standing_child_is_printed_without_an_adults_lying_norms(styled, tmp_path):
    np.savetxt(path := tmp_path / "rest.txt", resting_intervals(300, 700))
    run(
        ["analyze", str(path), "--age", "9", "--posture", "standing", "-o", str(tmp_path / "r.pdf")]
    )
    text = "".join(text_of_pages(tmp_path / "r.pdf"))
    assert "Subject: 9 years, standing" in text
    assert not [words for words in ("±", "Task Force", "reference range") if words in text]
    assert f"HRV Workbench {hw.__version__} (weights " in text


def test_a_posture_goes_with_the_kind_that_brought_it_and_a_chosen_one_stays(styled, rr_file):
    periods = hw.Period("Tilt", 0, 100), hw.Period("Lying", 100, 200)
    dialog = PeriodsDialog(None, hw.read(rr_file).reviewed(periods=periods))
    for number in (1, 2):
        choose(dialog.table.box(number, KIND), "Other")
    assert rows(dialog) == [("Tilt", "Other", "As in Summary"), ("Lying", "Other", "Lying")]

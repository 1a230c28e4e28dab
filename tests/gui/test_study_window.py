"""The batch and study window, driven as a user would."""

import multiprocessing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication
from scipy import stats

import hrvworkbench as hw
from hrvworkbench.batch import resuming, running
from hrvworkbench.batch.file_job import outcome_of
from hrvworkbench.batch.plan import load_plan
from hrvworkbench.gui.dialogs import saving as saving_dialogs
from hrvworkbench.gui.study import files_page, saving, window
from hrvworkbench.gui.tasks import Worker
from hrvworkbench.gui.theme import colours
from hrvworkbench.model.progress import no_progress
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.review import Review
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.exercise import cycles_session, stress_test
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.storage.review_file import SavedReview, source_checksums
from hrvworkbench.storage.review_store import save_review

SETTINGS = hw.preset("standard", {"report.groups": ["time"]})
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def study(qtbot):
    study = window.StudyWindow(SETTINGS)
    qtbot.addWidget(study)
    study.resize(1366, 700)
    study.show()
    study.settle = lambda: qtbot.waitUntil(
        lambda: not any(worker.busy for worker in study.findChildren(Worker)), timeout=60_000
    )
    yield study
    study.shut_down()


@pytest.fixture
def measured(monkeypatch):
    """The files that are measured, which here happens without the second that a process costs."""
    paths = []

    class Pool:
        def __init__(self, tasks, recipe, size):
            self.tasks, self.recipe, self.fractions = list(tasks), recipe, {}

        is_done = property(lambda self: not self.tasks)

        def advance(self, timeout_s):
            path, stamp = self.tasks.pop(0)
            paths.append(path.name)
            outcome = replace(outcome_of(path, self.recipe, no_progress), stamp=stamp)
            if not outcome.failure:
                resuming.keep(outcome, self.recipe)
            return [outcome]

        def close(self):
            pass

    monkeypatch.setattr(running, "Pool", Pool)
    return paths


@pytest.fixture
def folder(tmp_path):
    for subject in range(1, 4):
        for condition, mean_ms in (("pre", 800), ("post", 850 + 9 * subject)):
            intervals_ms = resting_intervals(120, mean_ms, seed=subject)
            np.savetxt(tmp_path / f"S{subject}_{condition}.txt", intervals_ms, "%.1f")
    return tmp_path


def run(study, folder=None):
    if folder:
        study.open_folder(folder)
        study.settle()
    study.header.run.click()
    study.settle()


def look_at(study, page):
    study.tabs.setCurrentWidget(page)
    study.settle()
    return page


def shown(grid, column):
    return [grid.cells.cell(row, column).text for row in range(grid.cells.row_count)]


def double_click(qtbot, grid, row, column):
    place = grid.visualRect(grid.cells.index(row, column)).center()
    qtbot.mouseClick(grid.viewport(), LEFT, pos=place)
    qtbot.mouseDClick(grid.viewport(), LEFT, pos=place)


def save_as(study, monkeypatch, target):
    monkeypatch.setattr(saving, "choose_target", lambda *arguments: target)
    study.header.save.click()
    study.settle()
    return load_workbook(target)


def test_from_a_folder_to_a_workbook_with_its_comparison(study, folder, monkeypatch):
    run(study, folder)
    assert study.tabs.currentWidget() is study.results
    assert shown(study.files.files, 8) == ["✓ Good"] * 6
    pre, post = (
        [
            hw.analyze(hw.read(folder / f"S{n}_{when}.txt"), SETTINGS).measures["average_hr_bpm"]
            for n in (1, 2, 3)
        ]
        for when in ("pre", "post")
    )
    expected_t = stats.ttest_rel(post, pre).statistic
    page = look_at(study, study.compare)
    assert shown(page.table, page.table.cells.headings.index("t"))[0] == f"{expected_t:.3f}"
    book = save_as(study, monkeypatch, folder / "out.xlsx")
    assert "Saved out.xlsx" in study.statusBar().currentMessage()
    assert book["Results"].max_row == 7
    assert pytest.approx(expected_t) in [cell for row in book["Statistics"].values for cell in row]


def test_cancel_ends_the_workers_and_says_what_is_missing(study, folder, qtbot):
    study.open_folder(folder)
    study.settle()
    study.header.run.click()
    qtbot.waitUntil(lambda: bool(study.folder.running), timeout=60_000)
    assert study.header.run.text() == "Cancel"
    study.header.run.click()
    study.folder.runner.close()
    assert not multiprocessing.active_children()
    assert (study.header.run.text(), len(study.folder.pending)) == ("Run", 6)


def test_a_corrected_file_is_dropped_from_the_results_and_alone_is_redone(
    study, folder, measured, qtbot, monkeypatch
):
    run(study, folder)
    with qtbot.waitSignal(study.open_requested) as request:
        double_click(qtbot, study.results.table, 1, 0)
    (path,) = request.args
    assert path == folder / "S1_pre.txt"
    review = SavedReview(
        Review(selection=Span(0, 90)), ReadOptions(), source_checksums(hw.read(path))
    )
    save_review(review, path)
    measured.clear()
    monkeypatch.setattr(window, "ask", lambda *arguments: "Cancel")
    study.header.save.click()
    assert "1 file is changed" in study.unmeasured.text.text()
    assert path.name not in shown(study.results.table, 0)
    run(study)
    assert measured == [path.name]
    assert study.folder.outcomes[path].rows[0].number("duration_s") == 90


def test_sorted_rows_open_their_own_file_and_a_gap_tells_its_reason(study, folder, measured, qtbot):
    run(study, folder)
    table, header = study.results.table, study.results.table.horizontalHeader()
    place = table.cells.headings.index("Average heart rate\nbpm")
    on_heading = QPoint(header.sectionViewportPosition(place) + 20, 8)
    for _ in range(2):
        qtbot.mouseClick(header.viewport(), LEFT, pos=on_heading)
        rates = [float(text) for text in shown(table, place)]
        assert rates == sorted(
            rates, reverse=header.sortIndicatorOrder() is Qt.SortOrder.DescendingOrder
        )
    with qtbot.waitSignal(study.open_requested) as request:
        double_click(qtbot, table, 0, 1)
    assert request.args == [folder / shown(table, 0)[0]]
    study.results.view.setCurrentIndex(1)
    assert "Needs" in table.cells.cell(0, table.cells.headings.index("SDANN\nms")).tooltip


def test_results_of_other_settings_cannot_be_saved(study, folder, measured):
    run(study, folder)
    study.files.groups["poincare"].click()
    assert not study.header.save.isEnabled()
    run(study)
    assert "sd1_ms" in study.folder.results().measure_keys


def test_ticks_and_typed_labels_go_to_every_selected_row_and_are_kept(study, folder, qtbot):
    study.open_folder(folder)
    study.settle()
    files = study.files.files
    files.setCurrentIndex(files.cells.index(0, 3))
    files.selectAll()
    qtbot.keyClicks(files, "2")
    qtbot.keyClick(QApplication.focusWidget() or files.viewport().focusWidget(), Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: shown(files, 3) == ["2"] * 6)
    files.selectRow(5)
    qtbot.keyClick(files, Qt.Key.Key_Space)
    study.open_folder(folder)
    study.settle()
    assert (shown(files, 1)[-1], shown(files, 3)) == ("S3", ["2"] * 6)
    assert folder / "S3_pre.txt" not in study.folder.ticked
    assert len(study.folder.ticked) == 5


def test_one_answer_serves_every_file_that_asks(study, folder, measured, monkeypatch):
    for name in ("a.txt", "b.txt"):
        np.savetxt(folder / name, np.arange(100) * 201, "%d", header="sample", comments="")
    run(study, folder)
    assert "2 files leave" in study.files.questions.text.text()
    measured.clear()
    monkeypatch.setattr(files_page, "ask_read_options", lambda *_: ReadOptions(rate_hz=250))
    study.files.questions.button.click()
    study.settle()
    assert measured == ["a.txt", "b.txt"]
    assert study.folder.outcomes[folder / "b.txt"].rows[0].number("mean_nn_ms") == pytest.approx(
        804
    )


def test_a_target_that_is_open_in_excel_gets_a_message_and_another_try(
    study, folder, measured, monkeypatch
):
    run(study, folder)
    target, messages, real_replace = folder / "open.xlsx", [], Path.replace

    def replace_unless_open(source, destination):
        if destination == target and not messages:
            raise PermissionError
        return real_replace(source, destination)

    monkeypatch.setattr(Path, "replace", replace_unless_open)
    monkeypatch.setattr(
        saving_dialogs, "ask", lambda _, text, *answers: messages.append(text) or answers[0]
    )
    assert save_as(study, monkeypatch, target)["Results"].max_row == 7
    assert ["open in another program" in text for text in messages] == [True]


def test_stress_tests_open_on_resting_hf_against_the_recovery_exponent(study, tmp_path, measured):
    for number, tau_s in enumerate((35, 50, 70)):
        test = stress_test(exercise_s=300, recovery_s=240, tau_s=tau_s, seed=number)
        np.savetxt(tmp_path / f"p{number}.txt", test.intervals_ms, "%.1f")
    study.open_folder(tmp_path)
    study.settle()
    study.files.groups["recovery"].click()
    run(study)
    regression = look_at(study, study.regression).analysis
    assert regression.x.key == "rest_hf_ms2"
    assert regression.fits[0].y == pytest.approx([-1 / 35, -1 / 50, -1 / 70], rel=0.25)


def test_cycle_parameters_are_followed_with_subjects_side_by_side(study, tmp_path, measured):
    for subject, gain_bpm in (("ann", 10), ("bob", -10)):
        for week in (1, 2, 3):
            session = cycles_session((130 + gain_bpm * week, 150), seed=week)
            np.savetxt(tmp_path / f"{subject}_week{week}.txt", session.intervals_ms, "%.1f")
    study.open_folder(tmp_path)
    study.settle()
    study.files.groups["cycles"].click()
    run(study)
    page = look_at(study, study.sessions)
    page.measure.choose("peak_bpm")
    study.settle()
    assert [plot.title.text() for plot in page.plots.plots] == ["Subject ann", "Subject bob"]
    assert [fit.line.slope for fit in page.analysis.fits] == pytest.approx([10, 0, -10, 0], abs=2)


def test_any_table_is_drawn_and_each_kept_analysis_goes_into_the_workbook(
    study, tmp_path, monkeypatch
):
    rows = [f"p{n},{group},{n},{n * n},{9 - n}" for n, group in enumerate("aaaabbbb")]
    (tmp_path / "mine.csv").write_text("\n".join(["Patient,Group,u,v,w", *rows]))
    study.open_table(tmp_path / "mine.csv")
    study.settle()
    assert (study.tabs.currentWidget(), study.compare.analysis.paired) == (study.compare, False)
    page = look_at(study, study.regression)
    (plot,) = page.plots.plots
    assert plot.describe(QPointF(7, 49)) == "row 8: 49"
    picture = plot.canvas.grab().toImage()
    dot = plot.canvas.mapFromScene(plot.view.mapViewToScene(QPointF(7, 49)))
    assert picture.pixelColor(dot * picture.devicePixelRatio()) == QColor(colours().blue)
    page.keep.click()
    page.y_measure.choose("w")
    study.settle()
    titles = {
        row[0] for row in save_as(study, monkeypatch, tmp_path / "s.xlsx")["Statistics"].values
    }
    assert {"Comparison of a and b", "v against u", "w against u"} <= titles


def test_a_table_that_cannot_be_read_leaves_the_folder_open(study, folder, monkeypatch):
    messages = []
    monkeypatch.setattr(window, "tell", lambda _, text: messages.append(text))
    study.open_folder(folder)
    study.open_table(folder / "absent.csv")
    study.settle()
    assert "absent.csv" in messages[0]
    assert len(study.folder.files) == 6


def test_a_study_keeps_the_settings_that_it_was_run_with(study, folder, measured):
    run(study, folder)
    assert load_plan(folder).settings == SETTINGS


def test_a_kept_analysis_that_no_longer_fits_is_not_dropped_in_silence(
    study, folder, measured, monkeypatch
):
    run(study, folder)
    look_at(study, study.compare).keep.click()
    study.folder.decide(unticked=frozenset(n for n in study.folder.files if "post" in n))
    save_as(study, monkeypatch, folder / "out.xlsx")
    assert "left out. No row has condition post" in study.statusBar().currentMessage()


def test_two_groups_measured_twice_reach_a_workbook_with_nothing_chosen(
    study, tmp_path, monkeypatch
):
    changes_bpm = {"control": [], "treated": []}
    for number in range(7):
        arm, means_ms = (
            "treated" if number > 2 else "control",
            (800 + 9 * number, 810 + 4 * number**2),
        )
        (tmp_path / "trial" / arm).mkdir(parents=True, exist_ok=True)
        for visit, mean_ms in zip(("pre", "post"), means_ms, strict=True):
            values = mean_ms + np.tile([0, 20, 30, 20, 0, -20, -30, -20], 40)
            np.savetxt(tmp_path / "trial" / arm / f"S{number}_{visit}.txt", values, "%d")
        changes_bpm[arm].append(60000 / means_ms[1] - 60000 / means_ms[0])
    run(study, tmp_path / "trial")
    look_at(study, study.compare)
    book = save_as(study, monkeypatch, tmp_path / "out.xlsx")
    expected = pytest.approx(stats.ttest_ind(*changes_bpm.values()).pvalue, rel=1e-3)
    assert expected in [cell for row in book["Statistics"].values for cell in row]
    assert study.compare.plots.plots[0].figure.categories == ("pre", "post")

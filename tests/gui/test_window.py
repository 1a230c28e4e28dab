import json
import subprocess
import sys
from dataclasses import replace
from datetime import datetime

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QInputDialog

import hrvworkbench as hw
from hrvworkbench.gui.dialogs.periods import PeriodsDialog
from hrvworkbench.gui.dialogs.settings import SettingsDialog
from hrvworkbench.gui.editor.tab import EditorTab
from hrvworkbench.gui.plots.plot import Plot
from hrvworkbench.gui.tabs.frequency import FrequencyTab
from hrvworkbench.gui.tabs.plain_tabs import PreprocessingTab, TimeTab
from hrvworkbench.gui.tabs.reflexes import ReflexTab
from hrvworkbench.gui.tabs.summary import SummaryTab
from hrvworkbench.gui.workspace import TABS
from hrvworkbench.model.settings import METHOD_OPTIONS, OPTIONS
from hrvworkbench.simulate.rhythm import resting_intervals
from tests.gui.driver import LEFT, PLAIN, ink
from tests.measuring import doubtful_intervals
from tests.shared_data import DATA, needs_data


def visible_plots(user):
    return [plot for plot in user.workspace.current.findChildren(Plot) if plot.isVisible()]


def assert_every_tab_is_filled(user):
    for kind in (kind for kind in TABS[:-1] if kind is not ReflexTab):
        user.tab(kind)
        assert visible_plots(user)
        for plot in visible_plots(user):
            if kind is SummaryTab and plot.figure.reason:  # Few files have a length with a norm.
                continue
            assert plot.canvas.isVisible(), (kind.title, plot.message.text())
            assert ink(plot) > 0.002, (kind.title, plot.title.text())


def test_a_dropped_file_fills_every_tab_without_a_click(user, rr_file):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(rr_file)])
    user.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, content, LEFT, PLAIN))
    user.settle()
    assert float(user.tab(TimeTab).table.text_of("mean_nn_ms")) == pytest.approx(
        np.loadtxt(rr_file).mean(), abs=0.06
    )
    assert_every_tab_is_filled(user)


@needs_data
@pytest.mark.parametrize("name", ["mitdb/100.hea", "devices/hrvas_example.ibi"])
def test_real_recordings_fill_every_tab(user, name):
    user.open(DATA / name)
    assert_every_tab_is_filled(user)


def test_a_changed_option_reaches_the_workbook_whose_numbers_are_the_command_lines(
    user, rr_file, tmp_path
):
    user.open(rr_file)
    tab = user.tab(TimeTab)
    user.type_into(tab.options.fields["time.nnx_ms"].box, "20,5")
    assert tab.table.text_of("nnx_count") == str(np.sum(abs(np.diff(np.loadtxt(rr_file))) > 20.5))

    user.will_save_as(tmp_path / "report")
    user.workspace.header.buttons["Excel report…"].click()
    user.settle()
    command = [
        sys.executable,
        "-m",
        "hrvworkbench",
        "analyze",
        rr_file,
        "--json",
        "--set",
        "time.nnx_ms=20.5",
    ]
    said = json.loads(subprocess.check_output(command))
    expected = said["measures"]
    for key, (low, high) in said["ranges"].items():
        expected |= {f"{key}_low": low, f"{key}_high": high}
    rows = openpyxl.load_workbook(tmp_path / "report.xlsx")["Results"].values
    written = {row[-1]: row[2] for row in rows if isinstance(row[2], int | float)}
    assert written == pytest.approx(expected, rel=1e-9)


def test_the_verdict_and_the_ranges_follow_the_review(user, tmp_path):
    np.savetxt(tmp_path / "doubtful.txt", doubtful_intervals(), "%.1f")
    user.open(tmp_path / "doubtful.txt")
    chip, editor = user.workspace.header.verdict, user.tab(EditorTab)
    low, high = user.workspace.analyser.result.ranges["rmssd_ms"]
    assert editor.results.grid.cells.cell(4, 1).text == f"{low:.1f}–{high:.1f}"
    chip.click()
    assert (chip.text(), "RMSSD could be" in user.messages[-1]) == ("⚠ Check", True)
    for _ in range(3):
        user.press("Down", *"A" * len(user.workspace.analyser.queue.items))
        user.settle()
    assert (chip.text(), user.workspace.warnings.isVisible()) == ("✓ Good", False)


def test_an_export_straight_after_a_change_is_never_stale(user, rr_file, tmp_path):
    user.open(rr_file)
    user.will_save_as(tmp_path / "report.json")
    user.document.set_settings(hw.preset("kubios"))
    assert user.workspace.analyser.result is None
    user.workspace.export_workbook.trigger()
    user.settle()
    expected = hw.analyze(hw.read(rr_file), hw.preset("kubios")).measures
    assert json.loads((tmp_path / "report.json").read_text())["measures"] == pytest.approx(expected)


def test_a_failed_export_offers_another_try(user, rr_file, tmp_path):
    user.open(rr_file)
    user.will_save_as(tmp_path / "absent" / "report.xlsx")
    user.answers = ["Try again", "Cancel"]
    user.press("Ctrl+E")
    user.settle()
    assert len(user.messages) == 2
    assert "could not be written" in user.messages[0]


def test_a_cancelled_analysis_leaves_dimmed_results_and_a_way_on(user, rr_file, qtbot):
    user.open(rr_file)
    tab, analyser = user.workspace.current, user.workspace.analyser
    user.document.set_settings(hw.preset("kubios"))
    analyser.worker.busy_changed.connect(
        lambda busy: busy and QTimer.singleShot(0, analyser.worker.cancel),
        Qt.ConnectionType.SingleShotConnection,
    )
    qtbot.waitUntil(tab.veil.again.isVisible)
    tab.veil.again.click()
    user.settle()
    assert not tab.veil.isVisible()


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "empty"), (b"800\n810\n", "short"), (bytes(range(256)) * 9, "bad.txt")],
)
def test_a_bad_file_gets_one_sentence_and_what_was_open_stays(
    user, rr_file, tmp_path, content, words
):
    user.open(rr_file)
    (tmp_path / "bad.txt").write_bytes(content)
    user.open(tmp_path / "bad.txt")
    (message,) = user.messages
    assert words in message
    assert user.document.recording.path == rr_file


def test_an_ambiguous_file_asks_with_a_preview(user, tmp_path):
    intervals_ms = resting_intervals(100)
    np.savetxt(tmp_path / "marks.txt", np.cumsum(intervals_ms * 0.36), "%d")
    previews = []

    def answer():
        if dialog := QApplication.activeModalWidget():
            previews.append(dialog.preview.cells.row_count)
            if dialog.answers.isEditable():
                dialog.answers.setEditText("360")
            else:
                dialog.answers.setCurrentIndex(dialog.answers.findData("samples"))
            dialog.open_button.click()

    timer = QTimer(interval=20)
    timer.timeout.connect(answer)
    timer.start()
    user.open(tmp_path / "marks.txt")
    assert min(previews) > 0
    assert user.measures["mean_nn_ms"] == pytest.approx(intervals_ms[1:].mean(), abs=0.5)


def test_dragged_stretches_become_periods_side_by_side(user, rr_file, monkeypatch):
    user.open(rr_file)
    overview = user.workspace.overview
    for name, start_s, end_s in (("Rest", 50, 250), ("<b>Tilt", 400, 600)):
        user.drag(overview, (start_s, 850), (end_s, 850))
        assert user.measures["duration_s"] == pytest.approx(200, abs=2)
        monkeypatch.setattr(QInputDialog, "getText", lambda *_, name=name, **__: (name, True))
        user.press("Ctrl+T")
        user.settle()
    assert user.tab(TimeTab).table.grid.cells.headings[1:4] == ["All", "Rest", "<b>Tilt"]


def test_the_regions_edge_can_be_dragged(user, rr_file):
    user.open(rr_file)
    user.drag(user.workspace.overview, (0, 850), (300, 850))
    assert user.document.review.selection == pytest.approx(
        (300, user.document.recording.span.end_s), abs=2
    )


def test_typed_periods_are_checked(styled, rr_file):
    recording = hw.read(rr_file).reviewed(periods=(hw.Period("Rest", 0.25, 100),))
    dialog = PeriodsDialog(None, recording)
    dialog.table.item(1, 2).setText("0:00")
    dialog.accept()
    assert "must end after" in dialog.problem.text()
    dialog.table.item(1, 2).setText("5:00")
    dialog.accept()
    assert dialog.changes["periods"] == (hw.Period("Rest", 0.25, 300),)


@pytest.mark.parametrize(
    ("hours", "typed", "expected_h"),
    [
        (4, ("23:30", "00:15:00"), (0.5, 1.25)),
        (4, ("+0:30:00", "1:00"), (0.5, 2)),
        (60, ("22:00", "6:00"), (23, 31)),
        (60, ("22:00:00 day 3", "06:00"), (47, 55)),
    ],
)
def test_periods_are_typed_in_the_time_of_the_clock(styled, hours, typed, expected_h):
    recording = hw.from_intervals(np.full(3600 * hours, 1000))
    recording = recording.reviewed(periods=(hw.Period("Night", 60, 120),))
    dialog = PeriodsDialog(None, replace(recording, start=datetime(2024, 5, 1, 23)))
    assert dialog.table.item(1, 1).text() == "23:01:00" + " day 1" * (hours > 24)
    for place, text in enumerate(typed, 1):
        dialog.table.item(1, place).setText(text)
    dialog.accept()
    assert dialog.changes["periods"][0].span == tuple(3600 * hour for hour in expected_h)


def test_settings_are_remembered_but_not_a_persons_age(user, rr_file):
    user.open(rr_file)
    user.type_into(user.tab(FrequencyTab).options.fields["bands.lf_hz"].boxes[1], "0.2")
    user.window.set_settings(user.document.settings.changed({"recovery.age_years": 50}))
    user.answers = ["Don't save"]
    user.window.close()
    user.launch()
    assert user.window.settings == hw.preset(
        "standard", {"bands.lf_hz": (0.04, 0.2), "bands.hf_hz": (0.2, 0.4)}
    )
    assert user.window.start_page.recent.item(0).text().startswith(rr_file.name)


def test_the_settings_dialog_holds_every_setting_unchanged(styled):
    dialog = SettingsDialog(None, hw.preset("rat"))
    assert [key for form in dialog.forms for key in form.fields] == list(METHOD_OPTIONS)
    assert dialog.settings == hw.preset("rat")


def test_tables_copy_as_numbers_and_plots_save_as_pictures(user, rr_file, tmp_path):
    user.open(rr_file)
    tab = user.tab(TimeTab)
    tab.table.grid.copy_all()
    cells = dict(line.split("\t")[:2] for line in QApplication.clipboard().text().splitlines())
    assert float(cells["SDNN"].replace(",", ".")) == pytest.approx(user.measures["sdnn_ms"])
    for suffix in (".png", ".svg"):
        tab.listed_plots[1].save_picture(tmp_path / f"rate{suffix}")
    assert QImage(tmp_path / "rate.png").width() == 3 * tab.listed_plots[1].width()
    assert "HR (bpm)" in (tmp_path / "rate.svg").read_text()


def test_the_dark_theme_keeps_the_work_in_hand(user, rr_file):
    user.open(rr_file)
    user.document.set_notes("Supine")
    try:
        user.window.set_theme("dark")
        user.settle()
        assert user.window.grab().toImage().pixelColor(600, 400).lightness() < 128
        assert user.document.review.notes == "Supine"
    finally:
        user.window.set_theme("light")


def test_every_tab_fits_a_laptop_screen_at_double_scale(user):
    user.open("stress_test")
    for kind in TABS:
        user.tab(kind)
    least = user.window.minimumSizeHint()
    assert least.width() <= 960
    assert least.height() <= 520


def test_rare_options_unfold_in_their_place(user, rr_file):
    user.open(rr_file)
    options = user.tab(PreprocessingTab).options
    options.more.click()
    user.settle()
    shown = [key for key, field in options.fields.items() if field.isVisible()]
    assert sorted(shown, key=lambda key: options.fields[key].y()) == [
        key for key in OPTIONS if key in shown
    ]
    user.type_into(options.fields["resample.longest_gap_s"].box, "4")
    assert user.document.settings["resample.longest_gap_s"] == 4


def test_typing_replaces_not_given(user):
    user.open("stress_test")
    box = user.workspace.current.page.options.fields["recovery.age_years"].box
    box.setFocus(Qt.FocusReason.MouseFocusReason)
    QTest.mouseClick(box.lineEdit(), LEFT)
    user.settle()
    QTest.keyClicks(box, "40\r")
    assert user.measures["peak_hr_predicted_pct"] == pytest.approx(
        100 * user.measures["peak_hr_bpm"] / 180
    )


def test_a_studys_file_opens_in_the_editor_with_the_studys_settings(user, rr_file):
    user.window.set_settings(hw.preset("exercise"))
    user.window.files.open_for_correction(rr_file, hw.preset("kubios"))
    user.settle()
    assert (type(user.workspace.current), user.document.settings) == (TABS[0], hw.preset("kubios"))

import numpy as np
import pytest
from PySide6.QtCore import Qt

import hrvworkbench as hw
from hrvworkbench.gui.editor.ecg_source import EcgSource, build_pyramid
from hrvworkbench.gui.editor.pointer import Mode
from hrvworkbench.gui.editor.tab import EditorTab
from hrvworkbench.gui.tabs.poincare import PoincareTab
from hrvworkbench.model.beats import Label
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.progress import no_progress
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.storage.review_store import review_path

SHIFT, CTRL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def editor(user, ecg_file):
    user.open(ecg_file)
    return user.tab(EditorTab)


@pytest.fixture
def faulty_editor(user, tmp_path):
    """Intervals only: a missed beat at 20, an extra one at 40, and an early one at 61."""
    values_ms = resting_intervals(200).round()
    values_ms[60:62] += (-250, 250)
    faulty_ms = np.r_[
        values_ms[:20],
        values_ms[20:22].sum(),
        values_ms[22:41],
        300,
        values_ms[41] - 300,
        values_ms[42:],
    ]
    np.savetxt(tmp_path / "strap.txt", faulty_ms, "%d")
    user.open(tmp_path / "strap.txt")
    return user.tab(EditorTab)


def click_interval(user, editor, index):
    beats = editor.views.beats
    user.click(editor.views.intervals, beats.times_s[index + 1], beats.intervals_ms[index])


def test_a_deleted_beat_changes_the_results_and_snaps_back_when_added(user, editor, true_beats_s):
    count = user.measures["nn_count"]
    user.click(editor.views.ecg, true_beats_s[4] + 0.1, 0)
    user.press("Del")
    assert user.measures["nn_count"] == count - 2
    user.press("3")
    user.click(editor.views.ecg, true_beats_s[4] + 0.05, 0)
    assert editor.views.beats.times_s == pytest.approx(true_beats_s, abs=0.002)
    assert user.measures["nn_count"] == count


def test_a_marker_can_be_dragged_and_elsewhere_a_drag_pans(user, editor, true_beats_s):
    plot = editor.views.ecg
    marks = plot.marks[Label.NORMAL]
    user.drag(plot, (marks.x[4], marks.y[4]), (marks.x[4] + 0.27, 0.3), CTRL)
    assert editor.views.beats.times_s[4] == pytest.approx(true_beats_s[4] + 0.27, abs=0.02)
    edits = user.document.review.edits
    user.drag(plot, (8, -0.1), (3, -0.1))
    assert plot.span.start_s == pytest.approx(5, abs=0.2)
    assert user.document.review.edits == edits


def test_keys_step_through_beats_and_relabel_them(user, editor, true_beats_s):
    user.click(editor.views.ecg, true_beats_s[2], 0)
    user.press("V", "Right", "Right", "S", "Right", "Shift+Right", "X")
    assert editor.views.beats.labels[:8].tolist() == [0, 0, 1, 0, 2, 3, 3, 0]
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Y")
    assert editor.views.beats.labels[:8].tolist() == [0, 0, 1, 0, 2, 0, 0, 0]


def test_the_noise_mode_is_visible_and_undo_takes_its_mark_back(user, editor):
    user.press("5")
    assert editor.modes.modes[Mode.NOISE].isChecked()
    assert "noise" in editor.modes.hint.text()
    user.click(editor.views.ecg, 3, 0)
    assert user.document.review.edits == Edits()
    user.drag(editor.views.ecg, (3, 0), (6, 0))
    assert user.measures["noise_s"] == pytest.approx(3, abs=0.05)
    user.press("Ctrl+Z", "Esc")
    assert user.measures["noise_s"] == 0
    assert editor.modes.modes[Mode.SELECT].isChecked()


def test_a_selection_is_deleted_and_detected_again(user, editor, true_beats_s, qtbot):
    user.drag(editor.views.ecg, (true_beats_s[2] + 0.4, 0), (true_beats_s[8] + 0.4, 0), SHIFT)
    user.press("Del")
    assert len(editor.views.beats) == len(true_beats_s) - 6
    user.press("O")
    assert len(editor.views.ecg.original.x) == len(editor.views.ecg.marks[Label.NORMAL].x) + 6
    user.press("R")
    qtbot.waitUntil(lambda: not editor.commands.worker.busy)
    assert editor.views.beats.times_s == pytest.approx(true_beats_s, abs=0.002)


def test_a_click_on_the_tachogram_or_the_overview_goes_to_that_place(user, editor, true_beats_s):
    click_interval(user, editor, 49)
    assert np.mean(editor.views.ecg.span) == pytest.approx(true_beats_s[50], abs=0.01)
    user.click(user.workspace.overview, 20, 850)
    assert np.mean(editor.views.ecg.span) == pytest.approx(20, abs=0.2)


def test_edits_outrank_a_change_of_detection(user, editor, true_beats_s):
    user.click(editor.views.ecg, true_beats_s[5], 0)
    user.press("V")
    user.document.set_settings(user.document.settings.changed({"beats.polarity": "negative"}))
    user.settle()
    assert editor.views.beats.times_s[5] != pytest.approx(true_beats_s[5], abs=0.01)
    assert editor.views.beats.labels[5] == Label.VENTRICULAR


def test_without_an_ecg_intervals_are_split_merged_kept_and_excluded(user, faulty_editor):
    count = user.measures["nn_count"]
    for index, key, gained in ((60, "K", 1), (40, "M", 2), (20, "I", 4), (5, "E", 3)):
        click_interval(user, faulty_editor, index)
        user.press(key)
        assert user.measures["nn_count"] == count + gained


def test_the_queue_is_worked_off_with_single_keys(user, faulty_editor):
    queue, times_s = faulty_editor.queue, faulty_editor.views.beats.times_s
    assert queue.count.text() == "3 beats to review"
    user.press("Down")
    assert faulty_editor.views.selection.span.start_s == times_s[61]
    user.press("Down", "Down", "Up", "A", "A")
    assert queue.count.text() == "1 beat to review"
    assert faulty_editor.views.selection.span.start_s == times_s[61]
    user.press("V")
    assert user.measures["ventricular_count"] == 1
    assert queue.count.text() == "Nothing to review"


def test_outliers_are_picked_on_the_poincare_plot(user, tmp_path):
    values_ms = resting_intervals(200).round()
    values_ms[100] = 1200
    np.savetxt(tmp_path / "rr.txt", values_ms, "%d")
    user.open(tmp_path / "rr.txt")
    user.document.set_settings(hw.preset("standard", {"artefacts.detect": []}))
    tab = user.tab(PoincareTab)
    user.drag(tab.plot, (1150, 750), (1230, 1000))
    tab.exclude.click()
    assert (user.measures["max_nn_ms"] < 1000, user.measures["corrected_count"]) == (True, 1)


def test_saved_edits_come_back_and_unsaved_ones_are_asked_about(
    user, editor, ecg_file, true_beats_s
):
    user.click(editor.views.ecg, true_beats_s[2], 0)
    user.press("V")
    assert user.window.isWindowModified()
    user.answers = ["Cancel"]
    assert not user.window.close()
    user.answers = ["Save"]
    assert user.window.close()
    assert hw.analyze(hw.read(ecg_file)).measures["ventricular_count"] == 1
    user.launch()
    user.open(review_path(ecg_file))
    assert user.measures["ventricular_count"] == 1
    assert not user.window.isWindowModified()


def test_work_is_recovered_after_a_crash(
    user, editor, ecg_file, true_beats_s, qtbot, private_user_folder
):
    user.click(editor.views.ecg, true_beats_s[2], 0)
    user.press("V")
    qtbot.waitUntil(lambda: any(private_user_folder.glob("drafts/[0-9a-f]*.hrvw")), timeout=5000)
    user.workspace.shut_down()
    user.window.deleteLater()  # Gone without the chance to ask or tidy up.
    user.launch()
    user.open(ecg_file)
    assert "stopped before" in user.messages[0]
    assert user.measures["ventricular_count"] == 1


def test_a_changed_source_is_told_of_and_its_review_can_still_be_applied(user, rr_file):
    user.open(rr_file)
    user.document.set_notes("Supine")
    user.press("Ctrl+S", "Ctrl+W")
    rr_file.write_text(rr_file.read_text() + "800\n")
    user.answers = ["Apply the review anyway"]
    user.open(rr_file)
    assert "has changed" in user.messages[0]
    assert user.document.review.notes == "Supine"


@pytest.mark.parametrize("width_s", [2, 60, 1000, 20000])
def test_one_spike_is_seen_at_every_zoom_from_a_bounded_number_of_lines(width_s):
    samples = np.zeros(250 * 20000, np.float32)
    samples[250 * 10000 + 7] = 5
    source = EcgSource(Signal.from_samples(samples, 250))
    source.pyramid = build_pyramid(source.ecg, no_progress)
    lines = source.segments(Span(10000 - width_s / 2, 10000 + width_s / 2), 1000)
    assert len(lines) <= 3000
    assert lines[np.argmax(lines[:, 3])][2:] == pytest.approx((10000.028, 5), abs=width_s / 400)
    assert lines[:, 3].max() == 5


def test_the_last_interval_can_be_split(user, tmp_path):
    np.savetxt(tmp_path / "rr.txt", [790, 810] * 30 + [1600], "%d")
    user.open(tmp_path / "rr.txt")
    user.tab(EditorTab)
    user.press("Down", "I")
    assert (user.measures["nn_count"], user.measures["corrected_count"]) == (62, 1)


def test_a_beat_dropped_on_a_t_wave_is_doubtful_until_accepted(user, editor, true_beats_s):
    editor.commands.move(editor.views.beats.times_s[4], true_beats_s[4] + 0.27, snaps=False)
    user.settle()
    assert editor.queue.count.text() == "1 beat to review"
    user.press("A")
    user.settle()
    assert editor.queue.count.text() == "Nothing to review"


def test_a_split_in_an_ecg_finds_the_complex(user, editor, true_beats_s):
    user.click(editor.views.ecg, true_beats_s[4], 0)
    user.press("Del")
    editor.views.select_beat(true_beats_s[5])
    user.press("I")
    assert editor.views.beats.times_s == pytest.approx(true_beats_s, abs=0.002)


def test_reopening_the_open_file_by_another_path_keeps_what_was_just_saved(user, rr_file, tmp_path):
    (tmp_path / "link").symlink_to(tmp_path)
    user.open(tmp_path / "link" / rr_file.name)
    user.document.set_notes("Supine")
    user.document.save_draft()
    user.answers = ["Save"]
    user.open(rr_file)
    assert (len(user.messages), user.document.review.notes) == (1, "Supine")

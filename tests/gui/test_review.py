"""Reviewing by families, the Rhythm tab, and saving beside a colleague."""

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.gui.editor.tab import EditorTab
from hrvworkbench.gui.tabs.rhythm import RhythmTab
from hrvworkbench.model.beats import Label
from hrvworkbench.simulate.rhythm import resting_intervals, with_premature_beats
from hrvworkbench.simulate.waveforms import simulate_ecg
from hrvworkbench.storage.review_file import SavedReview, source_checksums
from hrvworkbench.storage.review_store import save_review
from tests.gui.driver import ink
from tests.measuring import doubtful_intervals

VENTRICULAR, NOISY_S = [20, 40, 60, 80], 20


@pytest.fixture
def truth():
    intervals_ms = resting_intervals(100)
    intervals_ms[100] = 3200
    return with_premature_beats(NOISY_S + np.cumsum(intervals_ms) / 1000, VENTRICULAR, [30, 50, 70])


@pytest.fixture
def editor(user, truth, tmp_path):
    samples = simulate_ecg(truth)
    samples[: 250 * NOISY_S] = 0
    table = np.column_stack([np.arange(len(samples)) / 250, samples, -samples / 2, samples / 3])
    header = "time (s),II (mV),V1 (mV),V5 (mV)"
    np.savetxt(tmp_path / "holter.csv", table, "%.3f", ",", header=header, comments="")
    user.open(tmp_path / "holter.csv")
    return user.tab(EditorTab)


def selected_s(editor):
    return editor.views.selection.span.start_s


def test_it_opens_on_the_first_readable_beats_with_two_leads_or_three(user, editor, truth):
    plot = editor.views.ecg
    assert NOISY_S < plot.span.start_s < truth.times_s[2]
    two = ink(plot), plot.view.viewRange()[1][0]
    plot.lead_count.setCurrentIndex(2)
    plot.lead_count.activated.emit(2)
    assert [other.source.ecg.name for other in plot.others] == ["V1 (mV)", "V5 (mV)"]
    plot.view.setYRange(0, 0.1)
    editor.views.turn_page(0.01)
    assert plot.view.viewRange()[1][0] < two[1]


def test_keys_step_through_a_kind_and_one_key_relabels_its_family(user, editor, truth):
    user.press("Shift+V", "Shift+V")
    assert selected_s(editor) == pytest.approx(truth.times_s[40], abs=0.03)
    user.press("Ctrl+Shift+V", "F")
    assert editor.selected.text() == "Selected: 4 beats"
    assert editor.review.card.isVisible()
    user.press(".", ".", ".", ",")
    assert selected_s(editor) == pytest.approx(truth.times_s[40], abs=0.03)
    user.press("F", "X")
    assert np.flatnonzero(editor.views.beats.labels == Label.ARTEFACT).tolist() == VENTRICULAR
    assert (user.measures["ventricular_count"], user.measures["edited_count"]) == (0, 4)
    user.press("Ctrl+Z", "Shift+P")
    assert user.measures["ventricular_count"] == 4
    assert selected_s(editor) == pytest.approx(truth.times_s[100], abs=0.01)
    assert editor.selected.text().endswith("after a pause")


def test_a_family_is_chosen_in_the_gallery_and_divided(user, editor):
    editor.pages.buttons["Families"].click()
    gallery = editor.review.gallery
    user.press("Down")
    whole = len(gallery.families[0])
    assert len(editor.views.selection.members_s) == whole > 80
    user.press("D")
    user.settle()
    part = len(editor.views.selection.members_s)
    assert len(gallery.families[gallery.chosen_row]) == part <= whole / 2
    assert whole - part in map(len, gallery.families)
    user.press("A")
    assert (user.measures["reviewed_count"], user.measures["edited_count"]) == (part, 0)


def test_the_key_does_what_the_list_says_and_the_rest_can_be_accepted(user, tmp_path):
    np.savetxt(tmp_path / "doubtful.txt", doubtful_intervals(), "%.1f")
    user.open(tmp_path / "doubtful.txt")
    queue = user.tab(EditorTab).queue
    assert not queue.accept_rest.isVisible()
    before_ms, (key, effect) = (
        user.measures["rmssd_ms"],
        (queue.list.cells.cell(0, n) for n in (1, 2)),
    )
    user.press("Down", key.text)
    assert effect.text == f"{user.measures['rmssd_ms'] - before_ms:+.1f}"
    user.press("Ctrl+Z")
    user.settle()
    while not queue.accept_rest.isVisible():
        queue.list.clicked.emit(queue.list.cells.index(0, 0))
        user.press("A")
        user.settle()
    assert "cannot move" in queue.outlook.text()
    queue.accept_rest.click()
    assert (user.measures["rmssd_ms"], user.measures["edited_count"]) == (before_ms, 0)
    assert queue.count.text() == "Nothing to review"


def test_a_click_on_a_pause_goes_to_its_strip(user, editor, truth):
    rhythm = user.tab(RhythmTab)
    assert float(rhythm.table.text_of("longest_pause_s")) == pytest.approx(3.2, abs=0.01)
    assert rhythm.strips[0].title.text() == "Longest pause, 3.20 s"
    rhythm.kinds.setCurrentIndex(rhythm.kinds.findData("pause"))
    rhythm.kinds.activated.emit(0)
    rhythm.episodes.clicked.emit(rhythm.episodes.cells.index(0, 0))
    span = editor.views.ecg.span
    assert user.workspace.current is editor
    assert span.start_s < truth.times_s[99] < truth.times_s[100] < span.end_s


def test_the_saved_beats_are_used_until_the_user_detects_again(user, editor):
    path = user.document.recording.path
    assert editor.origin.isHidden()
    user.press("Ctrl+S", "Ctrl+W")
    user.open(path)
    editor = user.tab(EditorTab)
    assert editor.views.beats.times_s.tolist() == hw.read(path).review.beats.beats.times_s.tolist()
    assert not editor.origin.isHidden()
    editor.detect_again()
    user.settle()
    assert (editor.origin.isHidden(), user.document.is_modified) == (True, True)


@pytest.mark.parametrize(
    ("answer", "in_force", "aside"),
    [("Use mine", "Mine", "Theirs"), ("Use theirs", "Theirs", "Mine")],
)
def test_saving_over_a_colleagues_review_asks_and_keeps_both(
    user, rr_file, answer, in_force, aside
):
    user.open(rr_file)
    user.document.set_notes("Mine")
    theirs = hw.read(rr_file).reviewed(notes="Theirs")
    save_review(SavedReview.of(theirs, source_checksums(theirs)), rr_file)
    user.answers = [answer]
    user.press("Ctrl+S", "Ctrl+W")
    assert "Somebody else" in user.messages[0]
    assert hw.read(rr_file).review.notes == in_force
    user.open(rr_file.with_name("rest.txt.old1.hrvw"))
    assert user.document.review.notes == aside


def test_a_source_replaced_while_open_is_noticed(user, rr_file):
    user.open(rr_file)
    first_ms = np.loadtxt(rr_file)[0]
    rr_file.write_text("".join(reversed(rr_file.read_text().splitlines(keepends=True))))
    user.press("Ctrl+S")
    assert any("has been replaced" in text for text in user.messages)
    assert not list(rr_file.parent.glob("*.hrvw"))
    user.window.files._known_as_changed, user.answers = None, ["Open the new file"]
    user.window.files.check_source()
    user.settle()
    assert user.document.recording.intervals_ms[-1] == first_ms

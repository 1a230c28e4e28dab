import hashlib
import json
import os
import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hrvworkbench as hw
from hrvworkbench.model.beats import Beats, Label
from hrvworkbench.model.editing import BeatEditor
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.exercise_marks import CycleMarks, ExerciseMarks
from hrvworkbench.model.provenance import Reading, ReadOptions
from hrvworkbench.model.review import History, Review, Step
from hrvworkbench.model.spans import Span, Spans
from hrvworkbench.pipeline.opening import open_reviewed
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.storage import review_store
from hrvworkbench.storage.review_file import SavedReview, read_reviews, source_checksums
from hrvworkbench.storage.writing import WriteError


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "visit" / "rr.txt"
    path.parent.mkdir()
    np.savetxt(path, resting_intervals(90), "%d")
    return path


def save(path, review, **options):
    recording = replace(hw.read(path, review=False, **options), review=review)
    known = open_reviewed(path, recording.options).known
    saved = SavedReview.of(recording, source_checksums(recording))
    return review_store.save_review(saved, path, known).target


def read_review(path):
    (saved,) = read_reviews(path)
    return saved


def edited(editor, operation, place, label):
    index = int(place * (len(editor.beats) - 3))
    time_s = float(editor.beats.times_s[index])
    span = Span(time_s + 0.1, time_s + 2.5)
    return {
        "add": lambda: editor.add([time_s + 0.07 * (1 + 2 * label)], [label]),
        "delete": lambda: editor.delete([index]),
        "move": lambda: editor.move(index, time_s + 0.05 * (1 + 3 * label)),
        "relabel": lambda: editor.relabel([index, index + 1], label),
        "confirm": lambda: editor.confirm([index]),
        "exclude": lambda: editor.exclude([index]),
        "keep": lambda: editor.keep([index]),
        "split": lambda: BeatEditor(editor.original, editor.delete([index + 1, index + 2])).split(
            index
        ),
        "merge": lambda: editor.merge(index),
        "noise": lambda: editor.mark_noise(span),
        "readable": lambda: editor.mark_readable(span),
        "detect": lambda: editor.adopt(span, Beats.unlabelled([time_s + 0.8, time_s + 1.9])),
        "revert": lambda: editor.revert(span),
    }[operation]()


OPERATIONS = "add delete move relabel confirm exclude keep split merge noise readable detect revert"
edit_runs = st.lists(
    st.tuples(st.sampled_from(OPERATIONS.split()), st.floats(0, 0.08), st.sampled_from(Label)),
    min_size=1,
    max_size=25,
)


@given(edit_runs, st.data())
def test_any_run_of_edits_survives_undo_redo_save_and_reopen(source, run, data):
    recording, history, states = hw.read(source, review=False), History(), [Review()]
    for operation, place, label in run:
        edits = states[-1].edits
        with suppress(hw.InputError):  # A split may be refused.
            edits = edited(BeatEditor(recording.beats, edits), operation, place, label)
        states.append(Review(edits=edits))
        history.record(Step(operation, states[-2], states[-1], None))
        assert np.all(np.diff(BeatEditor(recording.beats, edits).beats.times_s) > 0)

    review = states[-1]
    for expected in states[-2::-1]:
        review = history.undo(review)
        assert review == expected
    for expected in states[1 : data.draw(st.integers(1, len(run))) + 1]:
        review = history.redo(review)
        assert review == expected

    save(source, review)
    reopened = hw.read(source)
    assert reopened.review == review
    measures = [
        hw.analyze(item, only=["time"]).measures
        for item in (reopened, replace(recording, review=review))
    ]
    assert measures[0] == measures[1]


def test_a_review_and_its_settings_come_back_after_the_folder_is_moved(source, tmp_path):
    review = Review().changed(
        periods=(hw.Period("Tilt", 5, 60),), settings=hw.preset("hrvas"), notes="É\n=1"
    )
    save(source, review)
    moved = Path(shutil.move(source.parent, tmp_path / "archive")) / source.name
    assert hw.read(moved).review == review
    assert hw.analyze(hw.read(moved)).settings == hw.preset("hrvas")


def test_format_1_is_read_whole(tmp_path):
    """This is the format as released. Later versions must go on reading it."""
    document = {
        "format": "hrvworkbench review",
        "version": 1,
        "program": "1.0.0",
        "sources": {"a.edf": "00ff"},
        "read_options": {"channel": "V5", "rate_hz": 250.0, "unit": None},
        "edits": {
            "added": [[1.5, "inserted"]],
            "deleted_s": [2.5],
            "relabelled": [[3.5, "ventricular"]],
            "excluded_s": [4.5],
            "accepted_s": [5.5],
            "noise": [[6, 7]],
            "readable": [[8, 9]],
        },
        "selection": [1, 90],
        "periods": [{"name": "Tilt", "start_s": 10, "end_s": 20}],
        "exercise": {
            "phases": [{"name": "Rest", "start_s": 0, "end_s": 30}],
            "cycles": [{"start_s": 30, "peak_s": 40, "end_s": 50}],
        },
        "notes": "Supine",
        "settings": {"welch.window_s": 256},
    }
    (tmp_path / "a.edf.hrvw").write_text(json.dumps(document))
    edits = Edits(
        ((1.5, Label.INSERTED),),
        (2.5,),
        ((3.5, Label.VENTRICULAR),),
        (4.5,),
        (5.5,),
        Spans([6], [7]),
        Spans([8], [9]),
    )
    marks = ExerciseMarks((hw.Period("Rest", 0, 30),), (CycleMarks(30, 40, 50),))
    settings = hw.preset("standard", {"welch.window_s": 256})
    review = Review(
        edits,
        Span(1, 90),
        hw.Examination(periods=(hw.Period("Tilt", 10, 20),), notes="Supine"),
        marks,
        settings,
    )
    assert read_review(tmp_path / "a.edf.hrvw") == SavedReview(
        review, ReadOptions("V5", 250), {"a.edf": "00ff"}
    )


def change_source(source, review_file):
    source.write_text(source.read_text() + "800\n")


def damage(source, review_file):
    review_file.write_bytes(review_file.read_bytes()[:-40])


def make_newer(source, review_file):
    review_file.write_text(review_file.read_text().replace('"version": 3', '"version": 99'))


@pytest.mark.parametrize(
    ("spoil", "words"),
    [(change_source, "has changed"), (damage, "damaged"), (make_newer, "newer version")],
)
def test_an_unusable_review_is_warned_of_not_applied_and_never_overwritten(source, spoil, words):
    review_file = save(source, Review().changed(notes="An hour's work"))
    spoil(source, review_file)
    spoilt = review_file.read_bytes()
    recording = hw.read(source)
    assert recording.review == Review()
    assert any(words in text for text in hw.analyze(recording).warnings)

    save(source, Review().changed(notes="New"))
    assert hw.read(source).review.notes == "New"
    assert source.with_name("rr.txt.old1.hrvw").read_bytes() == spoilt


def test_in_a_read_only_folder_the_review_goes_to_the_users_and_comes_back(
    source, monkeypatch, private_user_folder
):
    write = review_store.write_reviews

    def refuse_beside_source(saved, target):
        if target.parent == source.parent:
            raise WriteError("read-only")
        write(saved, target)

    monkeypatch.setattr(review_store, "write_reviews", refuse_beside_source)
    assert save(source, Review().changed(notes="Kept")).is_relative_to(private_user_folder)
    assert hw.read(source).review.notes == "Kept"


def test_a_review_remembers_the_answer_that_an_ambiguous_file_needed(tmp_path):
    path = tmp_path / "samples.txt"
    np.savetxt(path, np.cumsum(resting_intervals(90) * 0.36), "%d")
    recording = hw.read(path, rate_hz=360, unit="samples")
    save(path, Review(), rate_hz=360, unit="samples")
    assert np.array_equal(hw.read(path).intervals_ms, recording.intervals_ms)


def test_one_columns_review_is_not_laid_over_anothers(tmp_path):
    path = tmp_path / "two.csv"
    path.write_text("RR Anna,RR Ben\n" + "800,900\n820,930\n" * 30)
    save(path, Review().changed(notes="Anna"), channel="RR Anna")
    assert hw.read(path, channel="RR Ben").review == Review()
    save(path, Review().changed(notes="Ben"), channel="RR Ben")
    notes = [hw.read(path, channel=f"RR {name}").review.notes for name in ("Anna", "Ben")]
    assert notes == ["Anna", "Ben"]


@pytest.mark.parametrize(
    ("changes", "same"),
    [
        ({}, True),
        ({"rate_hz": 500}, False),
        ({"unit": "s"}, False),
        ({"columns": ("b", "c")}, True),
        ({"columns": ("c",)}, False),
        ({"part": "y"}, False),
    ],
)
def test_a_review_holds_only_for_its_own_part_rate_unit_and_column(changes, same):
    reading = Reading("x", ("a", "b"), "ms", 250)
    assert reading.gives_same_beats(replace(reading, **changes)) is same


@pytest.mark.parametrize("newer", ["beside", "private"])
def test_of_two_reviews_the_newer_is_opened(source, newer):
    save(source, Review().changed(notes="private"))
    places = {"private": review_store._writable_private_path("reviews", source)}
    review_store.review_path(source).replace(places["private"])
    places["beside"] = save(source, Review().changed(notes="beside"))
    for name, place in places.items():
        os.utime(place, (1e9, 1e9 + 60 * (name == newer)))
    assert hw.read(source).review.notes == newer


def test_a_draft_is_kept_for_its_own_recording_until_it_is_discarded(source):
    anna, ben = (
        SavedReview(Review().changed(notes=name), ReadOptions(), {}, Reading(name))
        for name in ("Anna", "Ben")
    )
    assert review_store.read_drafts(source) == []
    for draft in (anna, ben, anna):
        review_store.save_draft(draft, source)
    assert review_store.read_drafts(source) == [ben, anna]
    for draft, left in ((anna, [ben]), (ben, []), (ben, [])):
        review_store.discard_draft(draft, source)
        assert review_store.read_drafts(source) == left


def test_the_name_of_a_private_review_is_the_same_in_every_release(tmp_path):
    data = np.random.default_rng(0).bytes(300_001)
    (tmp_path / "a.edf").write_bytes(data)
    seen = b"a.edf 300001" + data[:65536] + data[150_000:215_536] + data[-65536:]
    name = review_store._private_path("reviews", tmp_path / "a.edf").name
    assert name == f"{hashlib.sha256(seen).hexdigest()[:32]}.hrvw"


def test_a_review_fits_when_all_of_its_sources_are_among_those_read():
    saved = SavedReview(Review(), ReadOptions(), {"a": "1", "b": "2"})
    assert saved.fits({"x": "1", "y": "2", "z": "3"})
    assert not saved.fits({"a": "1"})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"version": 4}, "newer version"),
        ({"format": "a note"}, "damaged"),
        ({"format": "something else"}, "damaged"),
        ({"selection": [2, 1]}, "damaged"),
        ({"selection": [1, float("inf")]}, "damaged"),
        ({"examination": {"periods": None, "notes": 5}}, "damaged"),
        ({"examination": {"periods": None, "notes": "", "day": "soon"}}, "damaged"),
        ({"examination": {"periods": None, "notes": "", "details": {"subject.sex": 1}}}, "damaged"),
        ({"sources": []}, "damaged"),
        ({"edits": {}}, "damaged"),
        ({"settings": {"time.nnx_ms": -1}}, "damaged"),
        ({"read_options": {"channel": 1, "rate_hz": None, "unit": None}}, "damaged"),
        ({"read_options": {"channel": None, "rate_hz": "fast", "unit": None}}, "damaged"),
        ({"read_options": {"channel": None, "rate_hz": None, "unit": 1}}, "damaged"),
    ],
)
def test_each_kind_of_fault_in_a_review_is_refused(source, changes, words):
    path = save(source, Review(selection=Span(1, 1)))
    assert read_review(path).review.selection == (1, 1)
    document = json.loads(path.read_text())
    (document if changes.keys() & {"version", "format"} else document["reviews"][0]).update(changes)
    path.write_text(json.dumps(document))
    with pytest.raises(hw.InputError, match=words):
        read_review(path)


def test_files_that_have_gone_are_named(source):
    recording = hw.read(source)
    source.unlink()
    with pytest.raises(hw.InputError, match="no longer be read"):
        source_checksums(recording)
    with pytest.raises(hw.InputError, match="cannot be read"):
        read_review(source)
    with pytest.raises(WriteError, match=r"rr\.txt could not be saved"):
        review_store.save_draft(SavedReview(Review(), ReadOptions(), {}), source)
    assert review_store.saved_review_path(source) is None

"""A review keeps its numbers, stays with its own recording, and survives a colleague's save."""

import json
import os
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.classify import judging
from hrvworkbench.model.beats import Beats, Label
from hrvworkbench.model.editing import BeatEditor
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.pipeline import beats as pipeline_beats
from hrvworkbench.pipeline.opening import open_reviewed
from hrvworkbench.pipeline.run import prepare, signed_off
from hrvworkbench.reports.recording import as_json
from hrvworkbench.simulate.rhythm import resting_intervals, with_premature_beats
from hrvworkbench.simulate.waveforms import simulate_ecg
from hrvworkbench.storage import review_store
from hrvworkbench.storage.review_file import SavedReview, read_reviews, source_checksums
from tests.measuring import doubtful_intervals


def ecg_text(seed):
    beats = with_premature_beats(0.5 + np.cumsum(resting_intervals(60, seed=seed)) / 1000, [20, 40])
    rows = (f"{n / 250:.3f},{v:.3f},{-v / 2:.3f}" for n, v in enumerate(simulate_ecg(beats)))
    return "time (s),II (mV),V1 (mV)\n" + "\n".join(rows)


def saved_of(recording):
    review = signed_off(prepare(recording, hw.Settings()))
    return SavedReview.of(replace(recording, review=review), source_checksums(recording))


def save(recording, **changes):
    known = open_reviewed(recording.path, recording.options).known
    return review_store.save_review(saved_of(recording.reviewed(**changes)), recording.path, known)


def outcome(recording):
    result = hw.analyze(recording, only=["time", "rhythm"])
    return result.measures, result.ranges, result.verdict


def with_other_detectors(monkeypatch):
    """As a later release might be: every beat is moved and doubted."""
    find, chances = pipeline_beats.ecg.find_beats, judging._chances

    def find_otherwise(*arguments):
        beats = find(*arguments)
        return replace(beats, times_s=beats.times_s + 0.004 * np.sin(np.arange(len(beats))))

    monkeypatch.setattr(pipeline_beats.ecg, "find_beats", find_otherwise)
    monkeypatch.setattr(judging, "_chances", lambda odds, known: chances(odds + 3, known))


@pytest.mark.parametrize("kind", ["ecg", "intervals"])
def test_a_saved_review_keeps_its_numbers_until_the_user_detects_again(tmp_path, monkeypatch, kind):
    path = tmp_path / "visit.csv"
    path.write_text(ecg_text(0) if kind == "ecg" else "\n".join(map(str, doubtful_intervals())))
    recording = hw.read(path)
    editor = BeatEditor(prepare(recording, hw.Settings()).cleaned.original, recording.review.edits)
    recording = recording.reviewed(edits=editor.delete([10]))
    save(recording)
    before = outcome(recording)
    with_other_detectors(monkeypatch)
    reopened = hw.read(path)
    assert outcome(reopened) == before
    assert outcome(reopened.reviewed(beats=None))[0] != before[0]


def test_an_edit_leaves_the_reviewed_decisions_far_from_it_as_they_were(tmp_path, monkeypatch):
    np.savetxt(path := tmp_path / "rr.txt", np.tile(doubtful_intervals(), 3))
    save(hw.read(path))
    before = prepare(hw.read(path), hw.Settings()).cleaned.flags
    with_other_detectors(monkeypatch)
    recording = hw.read(path)
    edits = BeatEditor(recording.beats, recording.review.edits).delete([3])
    after = prepare(recording.reviewed(edits=edits), hw.Settings()).cleaned.flags
    assert after[-800:].tolist() == before[-800:].tolist()


def test_another_lead_is_detected_anew_and_keeps_the_edits(tmp_path):
    (path := tmp_path / "visit.csv").write_text(ecg_text(0))
    save(hw.read(path, channel="II"), notes="Seen")
    other = hw.read(path, channel="V1")
    assert other.review.notes == "Seen"
    assert other.reviewed_beats(hw.Settings()) is None
    assert hw.read(path).reviewed_beats(hw.Settings()).lead == "II (mV)"


@pytest.fixture
def two_in_a_zip(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "visits.zip", "w") as archive:
        archive.writestr("anna.csv", ecg_text(1))
        archive.writestr("ben.csv", ecg_text(2))
    return path


@pytest.mark.parametrize("option", ["part", "channel"])
def test_each_ecg_in_a_zip_keeps_its_own_review(two_in_a_zip, option):
    def read(name):
        return hw.read(two_in_a_zip, **{option: name})

    save(read("anna.csv"), notes="Anna")
    assert (read("ben.csv").review.notes, read("ben.csv").warnings) == ("", ())
    save(read("ben.csv"), notes="Ben")
    save(read("anna.csv"), notes="Anna again")
    assert [read(name).review.notes for name in ("anna.csv", "ben.csv")] == ["Anna again", "Ben"]
    assert [path.name for path in two_in_a_zip.parent.glob("*.hrvw")] == ["visits.zip.hrvw"]
    with pytest.raises(hw.InputError, match="several files"):
        hw.read(two_in_a_zip)


def test_choosing_a_lead_does_not_forget_the_member(two_in_a_zip):
    save(hw.read(two_in_a_zip, part="ben.csv", channel="V1"), notes="Ben")
    reopened = hw.read(two_in_a_zip)
    assert (reopened.reading.part, reopened.ecg.name) == ("ben.csv", "V1 (mV)")
    assert reopened.review.notes == "Ben"


def test_a_column_or_unit_that_was_chosen_automatically_is_part_of_the_reading(tmp_path):
    path = tmp_path / "two.csv"
    path.write_text("RR,other\n" + "800,900\n820,930\n" * 30)
    save(hw.read(path), notes="First column")
    assert hw.read(path, channel="other").review.notes == ""
    assert hw.read(path, channel="RR").review.notes == "First column"
    (path := tmp_path / "one.txt").write_text("800\n820\n" * 30)
    save(hw.read(path), notes="Milliseconds")
    counted = hw.read(path, unit="samples", rate_hz=900)
    assert counted.review.notes == ""
    assert "another rate or unit" in counted.warnings[0]


def test_a_review_of_version_1_stays_with_its_member_and_is_kept_beside_a_new_one(two_in_a_zip):
    save(hw.read(two_in_a_zip, part="anna.csv"), notes="Anna")
    target = review_store.review_path(two_in_a_zip)
    document = json.loads(target.read_text())
    (old,) = document.pop("reviews")
    del old["reading"], old["beats"], old["edits"]["reviewed_s"]
    old["read_options"] = {"channel": "anna.csv", "rate_hz": None, "unit": None}
    target.write_text(json.dumps(document | old | {"version": 1}))
    assert hw.read(two_in_a_zip).review.notes == "Anna"
    assert hw.read(two_in_a_zip, channel="ben.csv").review.notes == ""
    save(hw.read(two_in_a_zip, part="ben.csv"), notes="Ben")
    assert hw.read(two_in_a_zip, part="anna.csv").review.notes == "Anna"
    save(hw.read(two_in_a_zip, part="anna.csv"), notes="Anna again")
    assert [item.review.notes for item in read_reviews(target)] == ["Ben", "Anna again"]


@pytest.mark.parametrize("had_a_review", [False, True])
def test_saving_over_a_colleagues_save_is_refused_and_when_insisted_keeps_both(
    tmp_path, had_a_review
):
    np.savetxt(path := tmp_path / "rr.txt", resting_intervals(90))
    if had_a_review:
        save(hw.read(path), notes="Old")
    mine = open_reviewed(path, ReadOptions())
    save(hw.read(path), notes="Theirs")
    saved = saved_of(mine.recording.reviewed(notes="Mine"))
    with pytest.raises(review_store.ReviewConflict):
        review_store.save_review(saved, path, mine.known)
    assert hw.read(path).review.notes == "Theirs"
    saving = review_store.save_review(saved, path, mine.known, insists=True)
    assert hw.read(path).review.notes == "Mine"
    assert read_reviews(saving.set_aside)[0].review.notes == "Theirs"
    assert review_store.save_review(saved, path, saving.known).set_aside is None


@pytest.mark.parametrize("key", ["times_s", "labels", "label_source", "detection", "timing"])
def test_damaged_beats_make_a_damaged_review(tmp_path, key):
    np.savetxt(path := tmp_path / "rr.txt", resting_intervals(90))
    target = save(hw.read(path)).target
    document = json.loads(target.read_text())
    beats = document["reviews"][0]["beats"]
    beats[key] = beats[key][:-8] if isinstance(beats[key], str) else {"qrs_ms": -1}
    target.write_text(json.dumps(document))
    assert "damaged" in hw.read(path).warnings[0]


def test_a_source_replaced_by_one_of_the_same_size_and_date_is_noticed(tmp_path):
    header, samples = tmp_path / "a.hea", tmp_path / "a.dat"
    counts = (1000 * simulate_ecg(Beats.unlabelled(np.arange(0.5, 30)))).astype("<i2")
    counts.tofile(samples)
    header.write_text(f"a 1 250 {len(counts)}\na.dat 16 1000/mV 16 0 0 0 0 II\n")
    recording, facts = hw.read(header), samples.stat()
    result = hw.analyze(recording, only=[])
    samples.chmod(0o640)
    assert recording.ecg.read(0, 10) == pytest.approx(counts[:10] / 1000)
    counts[::-1].tofile(samples)
    os.utime(samples, ns=(facts.st_atime_ns, facts.st_mtime_ns))
    with pytest.raises(hw.InputError, match="has changed since it was opened"):
        recording.ecg.read(0, 10)
    assert "has changed" in as_json(result)["sources"][1]["sha256"]
    assert Label.NORMAL.word in result.beats.labels

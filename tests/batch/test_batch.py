import multiprocessing
from dataclasses import replace

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.batch import resuming
from hrvworkbench.batch.file_job import outcome_of
from hrvworkbench.batch.outcome import Status
from hrvworkbench.batch.results import BatchResults
from hrvworkbench.batch.running import run_batch
from hrvworkbench.model.errors import Cancelled
from hrvworkbench.model.progress import no_progress
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.review import Review
from hrvworkbench.model.spans import Span
from hrvworkbench.pipeline.recipe import Recipe
from hrvworkbench.reports.study import write_batch
from hrvworkbench.reports.wording import all_warnings
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.storage.outputs import check_replaceable
from hrvworkbench.storage.own_output import find_recordings
from hrvworkbench.storage.review_file import SavedReview, source_checksums
from hrvworkbench.storage.review_store import review_path, save_review
from tests.measuring import doubtful_intervals

RECIPE = Recipe(changes={"report.groups": ["time"]})


@pytest.fixture
def paths(tmp_path):
    paths = [tmp_path / f"s{number}.txt" for number in range(4)]
    for number, path in enumerate(paths):
        np.savetxt(path, resting_intervals(120, 700 + 50 * number, number), "%.1f")
    return paths


def review(path, **fields):
    saved = SavedReview(Review().changed(**fields), ReadOptions(), source_checksums(hw.read(path)))
    save_review(saved, path)


def test_a_bad_file_and_a_dying_worker_cost_their_own_rows_only(paths):
    paths[2].write_text("no numbers here")
    killed = []

    def kill_the_first_worker(progress):
        if progress.running and not killed:
            killed.extend(multiprocessing.active_children())
            killed[0].kill()

    first, second, bad, last = run_batch(paths, RECIPE, kill_the_first_worker, jobs=1)
    assert "stopped unexpectedly" in first.failure
    assert "s2.txt" in bad.failure
    for outcome in (second, last):
        expected = hw.analyze(hw.read(outcome.path), only=["time"]).measures
        assert {key: outcome.rows[0].number(key) for key in expected} == pytest.approx(expected)


def test_a_cancelled_batch_leaves_no_worker_and_resumes_where_it_was(paths):
    done, steps = [], []

    def cancel_after_one(progress):
        done.extend(progress.finished)
        if done:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_batch(paths, RECIPE, cancel_after_one, jobs=1)
    assert not multiprocessing.active_children()
    outcomes = run_batch(paths, RECIPE, steps.append, jobs=2)
    assert 1 <= steps[-1].reused_count < len(paths)
    assert outcomes[0] == done[0]
    assert [outcome.status for outcome in outcomes] == [Status.OK] * 4


def keep(path, recipe=RECIPE):
    outcome = replace(outcome_of(path, recipe, no_progress), stamp=resuming.Stamps(recipe).of(path))
    resuming.keep(outcome, recipe)
    return outcome


def recall(path, recipe=RECIPE):
    return resuming.recall(path, resuming.Stamps(recipe).of(path), recipe)


CHANGES = {
    "source": lambda path, patch: path.write_text(path.read_text() + "800\n"),
    "review": lambda path, patch: review(path, notes="seen"),
    "annotations beside it": lambda path, patch: path.with_suffix(".atr").touch(),
    "program": lambda path, patch: patch.setattr(resuming, "_program_state", lambda: "newer"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_finished_file_is_redone_after_a_change_of(change, paths, monkeypatch):
    outcome = keep(paths[0])
    paths[1].write_text("another file may change")
    assert recall(paths[0]) == outcome
    CHANGES[change](paths[0], monkeypatch)
    assert recall(paths[0]) is None


def test_a_finished_file_is_redone_under_other_settings_or_if_its_record_is_damaged(
    paths, private_user_folder
):
    keep(paths[0])
    assert recall(paths[0], replace(RECIPE, settings=hw.preset("kubios"))) is None
    (record,) = (private_user_folder / "finished").iterdir()
    record.write_text(record.read_text()[:200])
    assert recall(paths[0]) is None


def test_a_reviews_selection_and_periods_make_the_rows(paths):
    review(paths[0], selection=Span(10, 110), periods=(hw.Period("Rest", 0, 60),))
    whole, rest = outcome_of(paths[0], RECIPE, no_progress).rows
    assert (whole.number("duration_s"), rest.period.name, rest.number("duration_s")) == (
        100,
        "Rest",
        60,
    )


def test_a_subjects_age_holds_under_the_batchs_settings_and_set_outranks_all(paths):
    review(paths[0], settings=hw.preset("kubios", {"recovery.age_years": 61}))
    recording, common = hw.read(paths[0]), hw.preset("hrvas")
    assert hw.analyze(Recipe(common, False).applied_to(recording), only=[]).settings == hw.preset(
        "hrvas", {"recovery.age_years": 61}
    )
    changed = Recipe(common, True, {"recovery.age_years": 30}).applied_to(recording)
    assert hw.analyze(changed, only=[]).settings == hw.preset("kubios", {"recovery.age_years": 30})


def test_poor_quality_and_a_lost_review_are_flagged(paths):
    np.savetxt(paths[0], doubtful_intervals(), "%.1f")
    review_path(paths[1]).write_text("damaged")
    poor, lost, good = (outcome_of(path, RECIPE, no_progress) for path in paths[:3])
    assert (poor.status, lost.status, good.status) == (Status.CHECK, Status.CHECK, Status.OK)
    assert ("RMSSD could be" in poor.problem, "review" in lost.problem) == (True, True)


def test_the_status_of_a_paced_file_or_a_fibrillating_selection_is_its_verdict(paths):
    np.savetxt(paths[0], np.full(300, 857.0), "%.1f")
    fibrillation_ms = 700 * np.random.default_rng(3).lognormal(0, 0.2, 400)
    np.savetxt(paths[1], np.r_[resting_intervals(120), fibrillation_ms], "%.1f")
    selected = hw.read(paths[1]).reviewed(selection=Span(150, 380))
    save_review(
        SavedReview(selected.review, selected.options, source_checksums(selected)), paths[1]
    )
    paced, fibrillating = (outcome_of(path, RECIPE, no_progress) for path in paths[:2])
    assert (paced.status, fibrillating.status) == ("unusable", "unusable")
    assert ("pacemaker" in paced.problem, "fibrillation" in fibrillating.problem) == (True, True)


@pytest.mark.parametrize(("name", "status"), [("Valsalva", Status.OK), ("Rest", Status.CHECK)])
def test_a_short_period_is_no_fault_of_the_file_if_it_marks_a_strain(paths, name, status):
    review(paths[0], periods=(hw.Period(name, 30, 45),))
    outcome = outcome_of(paths[0], RECIPE, no_progress)
    assert (outcome.status, outcome.rows[1].status) == (status, Status.CHECK)
    warnings = all_warnings(hw.analyze(hw.read(paths[0]), only=["time"]))
    assert any("intervals were analysed" in text for text in warnings) == (status is Status.CHECK)


def test_a_folders_answer_reaches_only_the_files_that_ask(paths):
    samples = np.cumsum(np.tile([200, 202, 204, 202], 40))
    paths[0].write_text("sample\n" + "\n".join(map(str, samples)))
    assert outcome_of(paths[0], RECIPE, no_progress).question.field == "rate_hz"
    plain, answered = keep(paths[1]), replace(RECIPE, answers=(ReadOptions(rate_hz=250),))
    assert keep(paths[0], answered).rows[0].number("median_nn_ms") == pytest.approx(808)
    assert recall(paths[1], answered) == plain
    assert recall(paths[0], replace(RECIPE, answers=(ReadOptions(rate_hz=200),))) is None


def test_its_own_reports_are_never_input_and_a_recording_is_never_a_target(paths, tmp_path):
    results = BatchResults(tmp_path, RECIPE, [outcome_of(paths[0], RECIPE, no_progress)], {})
    for name in ("a.xlsx", "b.csv"):
        write_batch(results, tmp_path / name)
        check_replaceable(tmp_path / name)
    assert find_recordings(tmp_path, True) == paths
    with pytest.raises(hw.InputError, match="is a recording"):
        check_replaceable(paths[3].rename(tmp_path / "rr.csv"))

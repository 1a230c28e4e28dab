"""A batch compares sessions as the API does, and resumes with all that it knew."""

import csv

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.batch import resuming
from hrvworkbench.batch.file_job import outcome_of
from hrvworkbench.cli.dispatch import run
from hrvworkbench.model.progress import no_progress
from hrvworkbench.pipeline.recipe import Recipe
from hrvworkbench.simulate.rhythm import resting_intervals
from tests.measuring import doubtful_intervals

REST_MS = resting_intervals(300, 900)


def second_session(folder, headings=("RR", "RR"), postures=("", ""), *options):
    """It has a tenth more variability than the first."""
    for day, heading in enumerate(headings):
        np.savetxt(
            folder / f"d{day}.csv", 900 + (REST_MS - 900) * 1.1**day, header=heading, comments=""
        )
    rows = "".join(f"d{day},A,{day},{posture}\n" for day, posture in enumerate(postures))
    (folder / "list.txt").write_text(f"file,subject,session,posture\n{rows}")
    words = "batch", folder, "--labels", folder / "list.txt", "-o", folder / "out.csv", "--jobs", 1
    assert run([*map(str, words), *options]) == 0
    return list(csv.DictReader((folder / "out.csv").read_text("utf-8-sig").splitlines()))[1]


@pytest.mark.parametrize(
    ("headings", "postures", "is_compared"),
    [
        (("RR", "RR"), ("lying", "supine"), True),
        (("RR", "RR"), ("lying", ""), True),
        (("PPI", "PPI"), ("", ""), True),
        (("RR", "RR"), ("lying", "standing"), False),
        (("PPI", "RR"), ("", ""), False),
    ],
)
def test_only_like_recordings_are_compared(tmp_path, headings, postures, is_compared):
    change = second_session(tmp_path, headings, postures)["rmssd_change_pct"]
    assert (change and float(change)) == (pytest.approx(10) if is_compared else "")


def test_the_summary_alone_is_enough_for_a_batch_and_for_the_api(tmp_path):
    row = second_session(tmp_path, ("RR", "RR"), ("", ""), "--only", "summary")
    before = hw.analyze(hw.read(tmp_path / "d0.csv"), only=["summary"])
    now = hw.analyze(hw.read(tmp_path / "d1.csv"), only=["summary"], earlier=[before])
    assert float(row["rmssd_change_pct"]) == now.measures["rmssd_change_pct"] == pytest.approx(10)


def test_a_finished_file_is_recalled_whole_with_its_codes(tmp_path):
    np.savetxt(path := tmp_path / "a.txt", doubtful_intervals())
    rule = {
        "periods.protocol": "1 min supine, 1 min standing, 9 min supine, 1 min tilt",
        "periods.join_repeats": True,
    }
    outcome = outcome_of(path, recipe := Recipe(changes=rule), no_progress)
    resuming.keep(outcome, recipe)
    assert resuming.recall(path, "", recipe) == outcome
    assert outcome.rows[0].codes == ["doubtful_beats", "period_cut_short", "period_outside"]
    assert outcome.compared.posture is None

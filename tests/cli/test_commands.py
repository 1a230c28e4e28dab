import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.batch import resuming
from hrvworkbench.batch.plan import PLAN_NAME, Plan, save_plan
from hrvworkbench.cli import dispatch
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.review import Review
from hrvworkbench.model.settings import OPTIONS
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.storage.own_output import find_recordings
from hrvworkbench.storage.review_file import SavedReview, source_checksums
from hrvworkbench.storage.review_store import save_review
from tests.shared_data import DATA, needs_data

PROGRAM = [sys.executable, "-m", "hrvworkbench"]


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Runs a command in this process, in a folder that holds rr.txt."""
    monkeypatch.setattr(dispatch, "use_one_thread", lambda: None)
    monkeypatch.chdir(tmp_path)
    np.savetxt("rr.txt", np.tile([800, 820, 840, 820], 40), "%d")

    def run(*words, status=0):
        found = dispatch.run([str(word) for word in words])
        output = capsys.readouterr()
        assert found == status, output.err
        if status == 2:
            assert not output.out
            return output.err
        return json.loads(output.out) if "--json" in words else output.out

    return run


def test_analyze_prints_numbers_reasons_and_settings(run):
    content = run("analyze", "rr.txt", "--json", "--only", "time")
    assert (content["measures"]["mean_nn_ms"], content["measures"]["rmssd_ms"]) == (820, 20)
    assert "sdann_ms" in content["missing"]
    assert "sd1_ms" not in {*content["measures"], *content["missing"]}
    assert set(content["settings"]) == set(OPTIONS)
    assert ["RMSSD", "20.0", "ms"] in [
        line.split() for line in run("analyse", "rr.txt").splitlines()
    ]


@pytest.mark.parametrize(
    ("assignment", "value"),
    [
        ("artefacts.detect=range,sd", ["range", "sd"]),
        ('artefacts.detect=["sd"]', ["sd"]),
        ("artefacts.detect=", []),
        ("artefacts.detect=[]", []),
        ("dfa.short_beats=4,16", [4, 16]),
        ("dfa.short_beats = [4, 16]", [4, 16]),
        ("bands.hf_hz=.15,.5", [0.15, 0.5]),
        ("detrend.method='priors'", "priors"),
        ("recovery.paced=yes", True),
    ],
)
def test_set_takes_toml_and_plain_values(run, assignment, value):
    assert run("settings", "--json", "--set", assignment)[assignment.split("=")[0].strip()] == value


def test_every_listed_setting_can_be_typed_back(run):
    lines = [line.strip() for line in run("settings", "--preset", "hrvas").splitlines()]
    typed = [f"--set={line}" for line in lines if line.partition("=")[0] in OPTIONS]
    assert len(typed) == len(OPTIONS)
    assert run("settings", "--json", *typed) == hw.preset("hrvas").as_dict()


@pytest.mark.parametrize(
    ("options", "nnx_ms"),
    [
        ((), 15),
        (("--no-review",), 50),
        (("--preset", "rat", "--set", "artefacts.detect="), 10),
        (("--settings", "own.toml"), 33),
        (("--set", "time.nnx_ms=7"), 7),
        (("--settings", "own.toml", "--set", "time.nnx_ms=7"), 7),
    ],
)
def test_settings_rank_from_review_through_preset_or_file_to_set(run, options, nnx_ms):
    recording, review = (
        hw.read("rr.txt"),
        Review(settings=hw.preset("standard", {"time.nnx_ms": 15})),
    )
    save_review(SavedReview(review, ReadOptions(), source_checksums(recording)), recording.path)
    run("settings", "--set", "time.nnx_ms=33", "-o", "own.toml")
    content = run("analyze", "rr.txt", "--json", "--only", "time", *options)
    assert content["settings"]["time.nnx_ms"] == nnx_ms
    assert content["measures"]["pnnx_pct"] == (100 if nnx_ms < 20 else 0)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("analyze absent.txt", "absent.txt"),
        ("analyze", "FILE"),
        ("analyze rr.txt --only tiem", "no group tiem"),
        ("analyze rr.txt --preset nobody", "no preset"),
        ("analyze rr.txt --set welch.window=3", "did you mean welch.window_s"),
        ("analyze rr.txt --set welch.window_s=long", "must be a number"),
        ("analyze rr.txt --set welch.window_s", "KEY=VALUE"),
        ("analyze rr.txt --rate nan", "positive number"),
        ("analyze rr.txt -o report.doc", "must end in"),
        ("analyze rr.txt -o nowhere/report.csv", "does not exist"),
        ("analyze flat.csv --rate 250", "No beats found"),
        ("intervals rr.txt -o rr.txt", "source file"),
        ("batch nowhere -o r.csv", "no folder"),
        ("batch . -o flat.csv", "is a recording"),
        ("batch . -o r.csv --jobs 0", "from 1 up"),
        ("batch . -o r.csv --names {subject}_{session}", "No name fits"),
        ("compare flat.csv --by group", "no column group"),
        ("bacth . -o r.csv", "did you mean batch"),
    ],
)
def test_bad_input_is_one_plain_sentence_and_status_2(run, command, words):
    np.savetxt("flat.csv", np.zeros(5000), "%.1f", header="ECG (mV)", comments="")
    (sentence,) = run(*command.split(), status=2).splitlines()
    assert words in sentence


def test_exported_intervals_are_those_that_were_read(run):
    run("intervals", "rr.txt", "--series", "intervals", "-o", "out.txt")
    assert np.array_equal(np.loadtxt("out.txt"), np.loadtxt("rr.txt"))


def test_measures_and_presets_are_listed(run):
    assert set(run("measures", "--json")) == set(hw.MEASURES)
    assert "time.nnx_ms=10" in run("presets")


def test_the_arguments_are_read_without_numpy_or_a_standard_output():
    script = (
        "import sys, types; from hrvworkbench.__main__ import main;"
        "app = types.ModuleType('app'); app.run = lambda *given: print(given) or 40 + given[1];"
        "sys.modules['hrvworkbench.gui.app'] = app;"
        "sys.stdout = sys.stderr = None; sys.argv[1:] = ['--demo'];"
        "sys.exit(main() + ('numpy' in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 41


def test_a_batch_killed_midway_resumes_to_the_same_table(run, tmp_path, private_user_folder):
    (tmp_path / "in" / "post").mkdir(parents=True)
    for number in range(24):
        name = f"in/{'post/' * (number % 2)}s{number // 2}.txt"
        np.savetxt(name, resting_intervals(200, seed=number), "%.1f")
    (tmp_path / "in" / "bad.txt").write_text("nothing")
    command = ["batch", "in", "--recursive", "--jobs", "1", "--only", "time,frequency", "-o"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    resuming._program_state.cache_clear()  # The code may have been edited since the tests began.
    with subprocess.Popen([*PROGRAM, *command, "in/r.csv"], env=environment) as process:
        while process.poll() is None and len(list(private_user_folder.glob("*/[!.]*.json"))) < 2:
            time.sleep(0.005)
        process.kill()
    assert not (tmp_path / "in" / "r.csv").exists()
    assert "not redone" in run(*command, "in/r.csv", status=1)
    assert "not redone" not in run(*command, "whole.csv", "--fresh", status=1)
    resumed = (tmp_path / "in" / "r.csv").read_text("utf-8-sig")
    assert resumed == (tmp_path / "whole.csv").read_text("utf-8-sig")
    rows = {row["file"]: row for row in csv.DictReader(resumed.splitlines())}
    assert (len(rows), rows["bad.txt"]["status"]) == (25, "failed")
    expected = run("analyze", "in/post/s3.txt", "--json", "--only", "time,frequency")["measures"]
    assert {key: float(rows["post/s3.txt"][key]) for key in expected} == pytest.approx(
        expected, 1e-12
    )


def test_compare_and_regress_print_and_save(run, tmp_path):
    (tmp_path / "t.csv").write_text("id,when,x,y\n1,a,1,3\n1,b,2,5\n2,a,3,7\n2,b,6,13\n3,a,4,9\n")
    command = ("compare", "t.csv", "--by", "when", "--subject", "id")
    assert "want of a pair: 3." in run(*command, "-o", "out.csv")
    assert run(*command, "--json", "-o", "out.xlsx")["x"]["t"] == pytest.approx(-2)
    saved = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert (saved[1]["measure"], float(saved[1]["b_mean"])) == ("y", 9)
    line = run("regress", "t.csv", "--x", "x", "--y", "y", "--json")
    assert (line["slope"], line["intercept"], line["r_squared"]) == pytest.approx((2, 1, 1))


@needs_data
def test_mathews_2004_is_reproduced(run):
    table = DATA / "reference" / "mathews_pre_post.csv"
    found = run("compare", table, "--by", "condition", "--subject", "subject", "--json")
    assert {key: (round(item["t"], 3), round(item["p_t"], 3)) for key, item in found.items()} == {
        "sdnn_ms": (0.533, 0.606),
        "sdann_ms": (0.928, 0.375),
        "sdnn_index_ms": (-0.581, 0.574),
        "pnnx_pct": (-1.368, 0.201),
        "rmssd_ms": (0.283, 0.783),
    }


@needs_data
def test_asselin_2005_is_reproduced(run):
    table = DATA / "reference" / "asselin_hf_and_recovery.csv"
    found = run("regress", table, "--x", "rest_hf", "--y", "recovery_exponent", "--json")
    assert round(found["r_squared"], 4) == 0.5164


GROUPS_CSV = "file,period,group,x\na,All,'-ve,3\nb,All,'-ve,4\nc,All,'=1+1,5\nd,All,'=1+1,9\n"


@pytest.mark.parametrize(
    ("words", "victim"),
    [
        ("analyze rr.txt", "other.csv"),
        ("compare table.csv --by group", "other.csv"),
        ("batch . --labels labels.csv", "labels.csv"),
    ],
)
def test_no_report_replaces_a_recording_or_the_list_of_labels(run, words, victim):
    Path("other.csv").write_bytes(Path("rr.txt").read_bytes())
    Path("labels.csv").write_text("file,subject\nrr,Ann\n")
    Path("table.csv").write_text(GROUPS_CSV)
    before = Path(victim).read_bytes()
    assert "choose another name" in run(*words.split(), "-o", victim, status=2)
    assert Path(victim).read_bytes() == before


def test_labels_come_back_from_a_csv_as_typed_and_stay_text_in_its_header(run):
    Path("table.csv").write_text(GROUPS_CSV)
    content = run("compare", "table.csv", "--by", "group", "--json", "-o", "out.csv")
    assert content["x"]["conditions"] == ["-ve", "=1+1"]
    header = Path("out.csv").read_text(encoding="utf-8-sig").splitlines()[0].split(",")
    assert {"'-ve_mean", "'=1+1_mean"} <= set(header)


@pytest.mark.parametrize("words", ["compare --by group", "regress --x x --y x"])
def test_statistics_in_json_are_not_taken_for_a_recording(run, words):
    Path("table.csv").write_text(GROUPS_CSV)
    run(*words.split(), "table.csv", "-o", "out.json")
    assert [path.name for path in find_recordings(Path(), False)] == ["rr.txt"]


@pytest.mark.parametrize(
    "words", ["intervals rr.txt -o .", f"batch {'a' * 300} -o out.csv"], ids=["folder", "long"]
)
def test_a_path_that_cannot_be_used_gets_one_sentence(run, words):
    assert len(run(*words.split(), status=2).splitlines()) == 1


def test_damaged_choices_of_a_study_are_named(run):
    save_plan(Plan(pattern="{nobody}"), Path())
    assert PLAN_NAME in run("batch", ".", "-o", "out.csv", status=2)


def test_a_batch_names_the_files_that_the_window_would_leave_out(run):
    save_plan(Plan(unticked=frozenset(["rr.txt"])), Path())
    assert "unticked in the window: rr.txt" in run("batch", ".", "-o", "o.csv", "--only", "time")

"""Norms hold only for what they were measured on."""

import csv
import json
import os
from pathlib import Path

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.analysis.summary import norms
from hrvworkbench.analysis.summary.indices import indices
from hrvworkbench.cli.dispatch import run
from hrvworkbench.pipeline.earlier import earlier_recordings
from hrvworkbench.reports.summary import summary_table
from hrvworkbench.simulate.exercise import stress_test
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.simulate.waveforms import simulate_pulse
from hrvworkbench.storage.review_file import SavedReview, source_checksums
from hrvworkbench.storage.review_store import save_review
from tests.shared_data import DATA, needs_data

REST_MS = resting_intervals(300, 900)
MAN = {"subject.age_years": 40, "subject.sex": "male", "subject.posture": "supine"}


def summed_up(source, changes=None):
    recording = source if isinstance(source, hw.Recording) else hw.from_intervals(source)
    return hw.analyze(recording, hw.preset(changes=MAN | (changes or {})), ["summary", "time"])


@pytest.mark.parametrize(
    ("source", "changes", "words"),
    [
        (REST_MS, {"subject.posture": "standing"}, "lie at rest"),
        (REST_MS, {"subject.age_years": 19}, "ages 25 to 74"),
        (REST_MS, {"subject.age_years": 80}, "ages 25 to 74"),
        (REST_MS[:100], {}, "five minutes"),
        (REST_MS, {"beats.qrs_ms": 55}, "people only"),
        (stress_test().intervals_ms, {}, "steady rest"),
        (hw.from_pulse(simulate_pulse(np.cumsum(REST_MS) / 1000), 100), {}, "from the ECG"),
    ],
    ids=["posture", "young", "old", "length", "animal", "exercise", "pulse"],
)
def test_there_is_no_norm_for_another(source, changes, words):
    assert words in summed_up(source, changes).missing["rmssd_percentile"]


def test_a_fitting_rest_is_placed_without_a_caution():
    result = summed_up(REST_MS)
    assert not {"rmssd_percentile", "sdnn_percentile", "pns_index"} & set(result.cautions)
    assert result.tables["summary"].records()[1]["among"] == "men aged 35 to 44 (Voss 2015)"


def test_a_longer_rest_is_placed_by_its_five_minute_parts():
    values = np.r_[REST_MS, REST_MS + 150, REST_MS - 100][:980]
    result = summed_up(values)
    expected = norms.resting_norm("sdnn", 40, "male").percentile(result.measures["sdnn_index_ms"])
    assert result.measures["sdnn_percentile"] == expected
    assert result.measures["sdnn_ms"] > 1.5 * result.measures["sdnn_index_ms"]


def test_the_indices_are_for_rest_only():
    assert "steady rest" in summed_up(stress_test().intervals_ms).missing["sns_index"]
    assert "45 to 100 bpm" in summed_up(REST_MS * 0.62).missing["sns_index"]


def reference(name):
    return list(csv.DictReader((DATA / "reference" / name).read_text().splitlines()))


@needs_data
def test_the_norms_are_the_published_ones():
    for row in reference("norms_10s_tegegne2020.csv"):
        for sex in ("female", "male"):
            norm = norms.strip_norm("rmssd", int(row["age_from"]), sex)
            values = [float(row[f"{sex[0]}_{name}_ms"]) for name in ("p2", "median", "p98")]
            assert list(map(norm.percentile, values)) == pytest.approx([2, 50, 98])
    for row in reference("norms_5min_voss2015.csv"):
        for stem in ("sdnn", "rmssd"):
            sex = "female" if row["sex"] == "f" else "male"
            norm = norms.resting_norm(stem, int(row["age_to"]) + 0.9, sex)
            mean = norm.median * np.exp(norm.log_sd_above**2 / 2)
            moments = mean, mean * np.sqrt(np.expm1(norm.log_sd_above**2))
            assert moments == pytest.approx([float(row[f"{stem}_{n}_ms"]) for n in ("mean", "sd")])


@needs_data
def test_the_indices_are_those_that_kubios_published():
    for row in reference("kubios_indices.csv")[:5]:
        *inputs, pns, sns = map(float, list(row.values())[:-1])
        assert indices(*inputs) == pytest.approx((pns, sns), abs=0.02)


def saved_series(folder, codes):
    """Recordings a day apart, each with 10 % more variability than the one before."""
    for day, code in enumerate(codes):
        path = folder / f"{code}_day{day + 1}.txt"
        np.savetxt(path, 900 + (REST_MS - 900) * 1.1**day)
        os.utime(path, (1.7e9 + 86400 * day,) * 2)
        recording = hw.read(path).reviewed(settings=hw.preset(changes={"subject.code": code}))
        save_review(SavedReview.of(recording, source_checksums(recording)), path)


def test_earlier_recordings_are_those_of_the_same_code_and_an_earlier_date(tmp_path, capsys):
    saved_series(tmp_path, "AABAA")
    assert run(["analyze", str(tmp_path / "A_day4.txt"), "--json"]) == 0
    said = json.loads(capsys.readouterr().out)
    assert (said["subject"]["code"], said["measures"]["earlier_count"]) == ("A", 2)
    assert said["measures"]["rmssd_change_pct"] == pytest.approx(100 * (1.1**2.5 - 1))


def test_an_earlier_file_that_is_gone_is_an_error_if_named_now_and_else_is_counted(tmp_path):
    saved_series(tmp_path, "AB")
    today = tmp_path / "B_day2.txt"
    assert run(["analyze", str(today), "--earlier", str(tmp_path / "gone.txt")]) != 0
    recording = hw.read(today).reviewed(earlier_files=(Path("gone.txt"), Path("A_day1.txt")))
    result = hw.analyze(recording, earlier=earlier_recordings(recording, hw.preset()))
    assert result.measures["rmssd_change_pct"] == pytest.approx(10)
    assert result.cautions["earlier_count"].endswith(": 1.")


def test_a_batch_takes_details_and_earlier_sessions_from_its_labels(tmp_path):
    saved_series(tmp_path, "AAB")
    rows = "A_day1,A,1,40,m\nA_day2,A,2,40,m\nB_day3,B,3,,\n"
    (tmp_path / "list.csv").write_text(f"file,subject,session,age,sex\n{rows}")
    words = "batch", tmp_path, "--labels", tmp_path / "list.csv", "-o", tmp_path / "out.csv"
    assert run([*map(str, words), "--jobs", "1"]) == 0
    first, second, other = csv.DictReader(
        (tmp_path / "out.csv").read_text("utf-8-sig").splitlines()
    )
    assert float(first["rmssd_percentile"]) == pytest.approx(
        summed_up(REST_MS).measures["rmssd_percentile"]
    )
    assert float(second["rmssd_change_pct"]) == pytest.approx(10)
    assert first["rmssd_change_pct"] == other["rmssd_change_pct"] == ""


@pytest.mark.parametrize(("scale", "word"), [(1.05, "within"), (2, "beyond")])
def test_a_change_is_set_against_the_subjects_own_spread(scale, word):
    *earlier, now = (hw.from_intervals(900 + (REST_MS - 900) * k) for k in (0.9, 1, 1.1, scale))
    unlike = hw.analyze(hw.from_intervals(REST_MS[:70]))
    result = hw.analyze(now, earlier=[*map(hw.analyze, earlier), unlike])
    assert f"{word} own spread" in summary_table(result).column("Against earlier")[1]
    assert (result.measures["earlier_count"], "earlier_count" in result.cautions) == (3, True)

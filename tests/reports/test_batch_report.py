import csv

import numpy as np
import pytest
from openpyxl import load_workbook

import hrvworkbench as hw
from hrvworkbench.batch.file_job import outcome_of
from hrvworkbench.batch.labels import Labels
from hrvworkbench.batch.results import BatchResults
from hrvworkbench.figures.study import boxes
from hrvworkbench.model.progress import no_progress
from hrvworkbench.pipeline.recipe import Recipe
from hrvworkbench.reports.study import write_batch
from hrvworkbench.simulate.exercise import cycles_session
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.statistics.comparison import ComparisonRequest, compare
from hrvworkbench.statistics.dataset import load_table

NAMES = ("=1+1.txt", "b.txt", "c.txt", "d.txt", "empty.txt")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder, recipe = (
        tmp_path_factory.mktemp("batch"),
        Recipe(changes={"report.groups": ["time", "cycles"]}),
    )
    for number, name in enumerate(NAMES[:-1]):
        np.savetxt(folder / name, cycles_session((120, 140), seed=number).intervals_ms, "%.1f")
    (folder / NAMES[-1]).touch()
    labels = {name: Labels(f"00{n // 2}", ("-pre", "post")[n % 2]) for n, name in enumerate(NAMES)}
    outcomes = [outcome_of(folder / name, recipe, no_progress) for name in NAMES]
    return BatchResults(folder, recipe, outcomes, labels)


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_workbook_begins_with_a_tidy_sheet_and_explains_every_gap(results, tmp_path):
    comparison = compare(results.table, ComparisonRequest("condition", "subject", ["sdnn_ms"]))
    write_batch(results, tmp_path / "r.xlsx", [comparison])
    book = load_workbook(tmp_path / "r.xlsx")
    assert book.sheetnames[:6] == [
        "Results",
        "Cycles",
        "Quality and failures",
        "Ranges and cautions",
        "Statistics",
        "Charts",
    ]
    first, sheet = records(book["Results"])[0], book["Results"]
    expected = hw.analyze(hw.read(results.folder / NAMES[0]), only=["time", "cycles"])
    assert {key: first[key] for key in expected.measures} == expected.measures
    assert (first["file"], first["subject"], sheet["A2"].data_type) == (NAMES[0], "000", "s")
    assert (sheet.freeze_panes, sheet.auto_filter.ref[:3]) == ("B2", "A1:")
    assert (first["status"], first["verdict"]) == (
        expected.verdict.replace("good", "ok"),
        expected.verdict,
    )
    ranges = [r for r in records(book["Ranges and cautions"]) if r["File"] == NAMES[0]]
    assert {
        r["Measure"]: (r["Low"], r["High"]) for r in ranges if r["Low"] is not None
    } == expected.ranges
    cautions = {key: r["Caution"] for r in ranges for key in r["Measure"].split(", ")}
    assert {key: text for key, text in cautions.items() if text} == expected.cautions
    explained = [r["Measures"] for r in records(book["Missing values"]) if r["File"] == NAMES[0]]
    assert set(", ".join(explained).split(", ")) == set(expected.missing)
    assert {row["Key"] for row in records(book["Dictionary"])} >= set(first)
    assert [row["cycle"] for row in records(book["Cycles"])] == [1, 2] * 4
    assert records(book["Quality and failures"])[0]["Problem"] == "empty.txt is empty."
    assert -comparison.measures[0].overall.test.t in {
        c for row in book["Statistics"].values for c in row
    }
    assert len(book["Charts"]._charts) == 2


def test_the_csv_keeps_text_as_text_and_has_its_cycles_beside_it(results, tmp_path):
    table, cycles = write_batch(results, tmp_path / "r.csv")
    rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines()))
    assert (rows[0]["file"], rows[0]["condition"], rows[-1]["status"]) == (
        "'=1+1.txt",
        "'-pre",
        "failed",
    )
    assert "turbulence_onset_pct" in rows[0]["why_missing"]
    assert load_table(table).column("sdnn_ms") == results.table.column("sdnn_ms")
    assert (cycles.name, len(load_table(cycles).rows)) == ("r_cycles.csv", 8)


def test_a_file_that_is_no_report_is_not_replaced_by_the_cycles(results, tmp_path):
    (tmp_path / "r_cycles.csv").write_text("800\n810\n")
    with pytest.raises(hw.InputError, match="did not write"):
        write_batch(results, tmp_path / "r.csv")


def test_a_box_spans_the_quartiles_and_its_whiskers_stop_short_of_outliers(tmp_path):
    rows = [f"{group},{value}" for group in "ab" for value in (1, 2, 3, 4, 50)]
    (tmp_path / "t.csv").write_text("\n".join(["group,v", *rows]))
    comparison = compare(load_table(tmp_path / "t.csv"), ComparisonRequest("group"))
    outline, dots, _ = boxes(comparison, comparison.measures[0]).curves
    assert (set(outline.y[np.isfinite(outline.y)]), dots.y.max()) == ({1, 2, 3, 4}, 50)


def test_a_caution_stands_beside_its_range_and_a_good_file_has_no_problem(tmp_path):
    good, lossy = resting_intervals(300), resting_intervals(300)
    lossy[10::14] = 4000
    paths, recipe = [tmp_path / "good.txt", tmp_path / "lossy.txt"], Recipe()
    for path, intervals_ms in zip(paths, (good, lossy), strict=True):
        np.savetxt(path, intervals_ms, "%.1f")
    outcomes = [outcome_of(path, recipe, no_progress) for path in paths]
    write_batch(BatchResults(tmp_path, recipe, outcomes, {}), tmp_path / "r.xlsx")
    book, expected = load_workbook(tmp_path / "r.xlsx"), hw.analyze(hw.read(paths[1]))
    both = {key: said for key, said in expected.cautions.items() if key in expected.ranges}
    ranged = (row for row in records(book["Ranges and cautions"]) if row["Low"] is not None)
    assert both
    assert {row["Measure"]: row["Caution"] for row in ranged if row["Caution"]} == both
    np.savetxt(brief := tmp_path / "brief.txt", good[:40], "%.1f")
    doubtful = hw.analyze(hw.read(brief))
    problems = [item.problem for item in (outcomes[0], outcome_of(brief, recipe, no_progress))]
    assert problems == ["", f"{doubtful.reason} {doubtful.advice}"]

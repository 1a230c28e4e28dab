import csv
import hashlib
import json

import numpy as np
import pytest
from openpyxl import load_workbook

import hrvworkbench as hw
from hrvworkbench.figures.figure import Curve, Figure
from hrvworkbench.model.errors import Cancelled
from hrvworkbench.model.settings import METHOD_OPTIONS
from hrvworkbench.model.table import Column, Table
from hrvworkbench.model.version import full_version
from hrvworkbench.reports import excel_curves, wording, workbook
from hrvworkbench.reports.recording import write_report
from hrvworkbench.reports.sections.everything import charted_figures
from hrvworkbench.simulate.exercise import stress_test
from hrvworkbench.simulate.rhythm import resting_intervals
from tests.measuring import doubtful_intervals


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "=1+1.csv"
    np.savetxt(path, resting_intervals(300), "%.1f")
    periods = (hw.Period("=SUM(A1)", 0, 200), hw.Period("Brief", 200, 230))
    return hw.analyze(hw.read(path).reviewed(periods=periods, notes="@dizzy\x07\nthen well"))


@pytest.fixture(scope="module")
def book(result):
    target = result.recording.path.with_name("report.xlsx")
    write_report(result, target)
    return load_workbook(target)


def texts(sheet):
    return [cell for row in sheet.values for cell in row if isinstance(cell, str)]


def test_every_measure_is_its_exact_number_or_has_its_reason_with_periods_side_by_side(
    result, book
):
    rows = [
        r for r in book["Results"].values if r[0] == "Posture" or any(c is not None for c in r[1:])
    ]
    assert rows[0][2:5] == ("Whole recording", "=SUM(A1)", "Brief")
    measures = [measure for _, items in wording.measures_by_heading(result) for measure in items]
    assert {measure.key for measure in measures} == {*result.measures, *result.missing}
    assert rows[5][:5] == ("Verdict", None, "good", "good", "check")
    values = [row for row in rows[6:] if not row[0].startswith(" ")]
    for measure, row in zip(measures, values, strict=True):
        assert row[:2] == (measure.label, measure.unit or None)
        assert list(row[2:5]) == [
            item.measures.get(measure.key) for item in (result, *result.periods)
        ]
        cautioned = any(measure.key in item.cautions for item in (result, *result.periods))
        assert (None in row[2:5] or cautioned) == bool(row[5])


def test_ranges_and_the_verdict_reach_the_workbook_csv_and_json(tmp_path):
    result = hw.analyze(hw.from_intervals(doubtful_intervals()))
    low, high = result.ranges["rmssd_ms"]
    assert low < result.measures["rmssd_ms"] < high
    for suffix in ("xlsx", "csv", "json"):
        write_report(result, tmp_path / f"r.{suffix}")
    sheet = load_workbook(tmp_path / "r.xlsx")["Results"]
    by_key = {[cell for cell in row if cell][-1]: row[2] for row in sheet.values if any(row)}
    assert (by_key["rmssd_ms_low"], by_key["rmssd_ms_high"]) == (low, high)
    assert f"Verdict: Check. {result.reason} {result.advice}" in texts(sheet)
    with (tmp_path / "r.csv").open(encoding="utf-8-sig") as stream:
        rows = {row["measure"]: row for row in csv.DictReader(stream)}
    assert [float(rows["rmssd_ms"][end]) for end in ("low", "high")] == pytest.approx([low, high])
    assert rows["verdict"]["note"].startswith("Check. RMSSD could be")
    said = json.loads((tmp_path / "r.json").read_text(encoding="utf-8"))
    assert (said["verdict"], said["ranges"]["rmssd_ms"]) == ("check", [low, high])
    assert (said["reason"], said["advice"], said["cautions"]) == (
        result.reason,
        result.advice,
        result.cautions,
    )


def test_the_workbook_can_be_traced_to_its_source_settings_and_program(result, book):
    checksum = hashlib.sha256(result.recording.path.read_bytes()).hexdigest()
    assert {checksum, full_version()} <= set(texts(book["Recording"]))
    assert set(METHOD_OPTIONS) <= set(texts(book["Settings"]))
    assert {"then well", f"Caution: Brief: {result.periods[1].warnings[0]}"} <= set(
        texts(book["Results"])
    )


def test_nothing_is_a_formula(book):
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_the_tachogram_is_a_native_chart_of_the_intervals(result, book):
    charts = book["Charts"]._charts
    assert len(charts) == 7  # Intervals, histogram, three spectra, Poincaré and DFA.
    title, cells = charts[0].series[0].yVal.numRef.f.split("!")
    plotted = [cell.value for (cell,) in book[title.strip("'")][cells.replace("$", "")]]
    assert np.mean([value for value in plotted if value]) == pytest.approx(
        result.measures["mean_nn_ms"]
    )


def test_csv_and_json_hold_the_exact_numbers(result, tmp_path):
    for name in ("r.csv", "r.json"):
        write_report(result, tmp_path / name)
    rows = list(csv.DictReader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines()))
    whole = [row for row in rows if row["period"] == "Whole recording" and row["value"]]
    assert {row["measure"]: float(row["value"]) for row in whole} == result.measures
    assert (rows[0]["file"], rows[-1]["period"]) == ("'=1+1.csv", "Brief")
    content = json.loads((tmp_path / "r.json").read_text())
    assert (content["measures"], content["periods"][1]["missing"]) == (
        result.measures,
        result.periods[1].missing,
    )


def test_the_source_is_never_overwritten(result):
    with pytest.raises(hw.InputError, match="source file"):
        write_report(result, result.recording.path)


def test_a_cancelled_report_leaves_the_old_file_as_it_was(result, tmp_path):
    def cancel_midway(fraction):
        if fraction > 0.4:
            raise Cancelled

    (tmp_path / "r.xlsx").write_text("old")
    with pytest.raises(Cancelled):
        write_report(result, tmp_path / "r.xlsx", cancel_midway)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_stress_test_gets_its_tables_and_charts(tmp_path):
    recording = hw.from_intervals(stress_test(exercise_s=300, recovery_s=200).intervals_ms)
    groups = ["time_frequency", "trends", "recovery", "cycles", "breathing"]
    result = hw.analyze(recording, hw.preset("exercise"), groups)
    titles = {item.title for item in charted_figures(result)}
    assert {
        "Average heart rate trend",
        "Band powers over time",
        "Recovery",
        "Exercise cycles",
        "Tracked power",
    } <= titles
    write_report(result, tmp_path / "r.xlsx")
    book = load_workbook(tmp_path / "r.xlsx", read_only=True)
    for table in result.tables.values():
        assert len(list(book[table.title].values)) == len(table.rows) + 1
    book.close()


def test_thinning_keeps_extremes_and_long_gaps_and_says_so():
    x, y = np.arange(1e6), np.random.default_rng(0).normal(800, 20, 1_000_000)
    x[500_000:] += 9000
    y[[123_456, 499_999, 876_543]] = 2000, np.nan, 300
    thinned = excel_curves.fit_for_excel(Figure("Tachogram", layers=[Curve(x, y, "blue")]))
    (curve,) = thinned.curves
    assert len(curve.x) <= excel_curves.MOST_POINTS
    assert (np.nanmin(curve.y), np.nanmax(curve.y), np.isnan(curve.y).sum()) == (300, 2000, 1)
    assert ("thinned" in thinned.title, "1,000,000" in thinned.note) == (True, True)


def test_a_table_beyond_excels_rows_says_what_is_left_out(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 10)
    with workbook.new_book(tmp_path / "long.xlsx", "") as book:
        book.add_table(Table("", "Long", (Column("a", "A"), Column("b", "B")), [(1, 2.0)] * 30))
    rows = list(load_workbook(tmp_path / "long.xlsx")["Long"].values)
    assert (len(rows), rows[-1][0]) == (10, "Excel has no room for the last 22 rows.")


def test_the_csv_gives_each_caution_beside_its_value(tmp_path):
    intervals_ms = resting_intervals(300)
    intervals_ms[10::14] = 4000
    write_report(result := hw.analyze(hw.from_intervals(intervals_ms)), tmp_path / "r.csv")
    rows = csv.DictReader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines())
    assert result.cautions
    assert {r["measure"]: r["note"] for r in rows if r["value"] and r["note"]} == result.cautions

"""No event is lost in silence, and none takes another's name."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.batch.file_job import outcome_of
from hrvworkbench.model.progress import no_progress
from hrvworkbench.pipeline.recipe import Recipe
from hrvworkbench.reports.wording import all_warnings
from hrvworkbench.simulate.rhythm import resting_intervals
from tests.shared_data import DATA, needs_data

BY_TABLE = {"periods.events": "table"}
INTERVALS_MS = resting_intervals(600)


@pytest.fixture
def laid(tmp_path):
    np.savetxt(path := tmp_path / "a.txt", INTERVALS_MS)

    def lay(table, changes=None, start=None):
        (tmp_path / "a_events.csv").write_text(table)
        recording = replace(hw.read(path), start=start)
        return hw.analyze(
            recording, hw.preset(changes=BY_TABLE | (changes or {})), ["time", "reflexes"]
        )

    return lay


def spans(result):
    return [
        (p.period.name, round(p.period.start_s, 2), round(p.period.end_s, 2))
        for p in result.periods
    ]


def codes(result):
    return [notice.code.key for notice in result.notices if notice.scope != "measure"]


MISSES_THE_FIRST = "onset,duration,name\n" + "".join(
    f"{130 * number - 125},120,{name}\n"
    for number, name in enumerate(["Rest", "Task"] * 2 + ["Rest"])
)


def test_a_missed_event_keeps_its_row_and_renumbers_no_other(laid, tmp_path):
    result = laid(MISSES_THE_FIRST)
    assert [name for name, *_ in spans(result)] == ["Rest", "Task", "Rest 2", "Task 2", "Rest 3"]
    missed, _, second, *_ = result.periods
    assert (second.period.span, second.period.repeat, second.period.stem) == ((135, 255), 2, "Rest")
    assert (missed.measures, missed.verdict) == ({}, "unusable")
    assert {notice.code.key for notice in missed.notices} == {"period_outside"}
    assert missed.missing["rmssd_ms"] == "The recording holds none of this period."
    outcome = outcome_of(tmp_path / "a.txt", Recipe(changes=BY_TABLE), no_progress)
    assert (outcome.status, outcome.problem[:27]) == ("check", "Rest: The recording holds n")
    assert outcome.rows[1].number("rmssd_ms") is None


def test_a_period_that_is_cut_well_short_says_so_on_its_own_row_and_is_told_of_once(laid):
    result = laid("onset,duration,name\n0,300,Rest\n500,240,Task\n")
    assert [(part.verdict, codes(part)) for part in result.periods] == [
        ("good", []),
        ("check", ["period_cut_short"]),
    ]
    assert result.periods[1].reason.endswith("s of its 4 min.")
    assert len(all_warnings(result)) == 1


def test_many_missed_periods_are_counted_and_a_slight_cut_is_no_news(laid):
    rows = "".join(f"{700 + 10 * number},5,{name}\n" for number, name in enumerate("abcdefghijk"))
    result = laid(f"onset,duration,name\n0,625,Rest\n{rows}")
    assert result.warnings == [
        "Outside the recording, and not measured: a, b, c, d, e, f, g, h, i and 2 more."
    ]


def test_a_period_of_the_users_own_renumbers_none_of_the_protocols():
    recording = hw.from_intervals(INTERVALS_MS).reviewed(periods=[hw.Period("Rest", 5, 99)])
    result = hw.analyze(
        recording, hw.preset(changes={"periods.protocol": "2 min rest, 2 min rest"}), []
    )
    assert spans(result) == [("Rest", 5, 99), ("Rest (protocol)", 0, 120), ("Rest 2", 120, 240)]


def test_an_event_by_the_clock_just_before_the_start_is_cut_short_with_a_note(laid):
    table = "start,end,name\n09:59:55,10:05:00,Standing\n10:05:00,10:09:00,Task\n"
    result = laid(table, start=datetime(2024, 5, 1, 10))
    assert spans(result) == [("Standing", 0, 300), ("Task", 300, 540)]
    assert result.warnings == ["Standing began 5 s before the recording, and has only 5 min in it."]
    assert result.reasons["standing_30_15_ratio"].code.key == "period_cut_short"


def test_in_a_days_recording_too(tmp_path):
    (table := tmp_path / "e.csv").write_text("start,name\n09:59:55,Day\n22:00:00,Night\n")
    day = replace(
        hw.from_intervals(np.tile([1990.0, 2010.0], 21600)), start=datetime(2024, 5, 1, 10)
    )
    settings = hw.preset(changes=BY_TABLE)
    result = hw.analyze(day.reviewed(event_table=table), settings, [])
    assert spans(result) == [("Day", 0, 43200), ("Night", 43200, 86400)]


@pytest.mark.parametrize("heading", ["attended", "gender", "responded", "photo"])
def test_a_heading_that_only_holds_the_letters_of_end_is_no_end(laid, heading):
    assert spans(laid(f"start,name,{heading}\n0,rest,1\n200,task,1\n"))[0] == ("rest", 0, 200)


@pytest.mark.parametrize("heading", ["end", "EndTime", "end_time", "Stop (s)", "to", "offset"])
def test_an_end_is_known_by_its_word(laid, heading):
    assert spans(laid(f"start,name,{heading}\n0,rest,150\n200,task,300\n"))[0] == ("rest", 0, 150)


def test_a_row_for_each_start_and_each_end(laid):
    rows = (
        "time,condition,point\n20,sitting,start\n140,sitting,end\n200,sums,Start\n320,Sums.,End\n"
    )
    result = laid(rows)
    assert (spans(result), result.warnings) == ([("sitting", 20, 140), ("sums", 200, 320)], [])
    unended = laid(rows.replace("140,sitting,end\n", ""))
    assert spans(unended)[0] == ("sitting", 20, 200)
    assert unended.warnings == ["No end is given for sitting, which lasts until the next event."]


@pytest.mark.parametrize("empty", ["", "n/a"])
def test_an_event_without_a_start_is_spoken_of_and_keeps_its_number(laid, empty):
    result = laid(
        f"onset,name\n0,Rest\n100,Task\n{empty},Rest\n300,Task\n400,Rest\n",
        {"periods.length_s": 90},
    )
    assert [(p.period.name, "rmssd_ms" in p.measures) for p in result.periods] == [
        ("Rest", True), ("Task", True), ("Rest 2", False), ("Task 2", True), ("Rest 3", True),
    ]  # fmt: skip
    assert codes(result) == ["event_left_out"]
    assert "no start for Rest" in result.warnings[0]
    assert "Task runs on to the next event" in result.warnings[0]


def test_a_space_after_a_comma_is_no_part_of_a_name(laid, tmp_path):
    assert [name for name, *_ in spans(laid("onset, name\n0, rest\n200, task\n"))] == [
        "rest",
        "task",
    ]
    rows = "".join(
        f"{ms:.0f}, {'rest' if n < 300 else 'task'}\n" for n, ms in enumerate(INTERVALS_MS)
    )
    (tmp_path / "b.csv").write_text(f"RR, condition\n{rows}")
    assert [period.name for period in hw.read(tmp_path / "b.csv").periods] == ["rest", "task"]


def with_column(folder, heading, name_of_block, count):
    values = np.resize(INTERVALS_MS, 12 * count)
    rows = "".join(f"{ms:.0f},{name_of_block(n // 12)}\n" for n, ms in enumerate(values))
    (folder / "c.csv").write_text(f"RR,{heading}\n{rows}")
    return hw.read(folder / "c.csv")


def test_hundreds_of_conditions_are_kept_or_spoken_of(tmp_path):
    many = with_column(tmp_path, "condition", "c{}".format, 201)
    assert ([p.name for p in many.periods[199:]], many.warnings) == (["c199", "c200"], ())
    alternating = with_column(tmp_path, "stage", lambda n: "AB"[n % 2], 300)
    assert [(p.name, len(p.spans)) for p in alternating.periods] == [("A", 150), ("B", 150)]
    too_many = with_column(tmp_path, "condition", "c{}".format, 1001)
    assert (too_many.periods, too_many.notices[0].code.key) == ((), "no_periods_made")


def test_two_people_are_two_whatever_their_codes_hold(tmp_path):
    recording = with_column(tmp_path, "subject", lambda n: f'"Site A, 0{1 + n // 20}"', 40)
    result = hw.analyze(recording, only=["time"])
    assert (result.verdict, codes(result)) == ("unusable", ["several_people"])
    assert [(p.period.person, p.verdict) for p in result.periods] == [
        ("Site A, 01", "good"),
        ("Site A, 02", "good"),
    ]
    first = hw.analyze(recording.reviewed(selection=recording.periods[0].span), only=[])
    assert (first.verdict, len(first.periods)) == ("good", 1)


@needs_data
def test_the_files_in_which_these_faults_were_found(laid):
    def table(name):
        return laid((DATA / "faults" / f"events_{name}.csv").read_text())

    assert spans(table("attended"))[0] == ("rest", 0, 200)
    assert [part.period.duration_s for part in table("start_end_rows").periods] == [120, 120]
    assert codes(table("empty_onset")) == ["event_left_out"]
    assert codes(hw.analyze(hw.read(DATA / "faults/two_people.csv"), only=[])) == ["several_people"]
    assert len(hw.read(DATA / "faults/conditions_201.csv").periods) == 201

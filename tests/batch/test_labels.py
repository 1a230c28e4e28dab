import pytest

import hrvworkbench as hw
from hrvworkbench.batch import labels
from hrvworkbench.batch.labels import Labels
from hrvworkbench.batch.plan import PLAN_NAME, Plan, load_plan, save_plan
from hrvworkbench.batch.sessions import session_numbers
from hrvworkbench.model.provenance import ReadOptions


@pytest.mark.parametrize(
    ("names", "last"),
    [
        (
            ["S1_pre.txt", "S1_post.txt", "S2_pre.txt", "notes.txt", "S2_post.edf"],
            ("S2", "post", ""),
        ),
        (["rest/07.hrm", "rest/08.hrm", "tilt/07.hrm"], ("07", "tilt", "")),
        (["ann/day1.fit", "ann/day2.fit", "bob/day1.fit"], ("bob", "", "day1")),
        (
            ["sub-1_ses-1_task-sit.csv", "sub-1_ses-2_task-run.csv", "sub-2_ses-1_task-run.csv"],
            ("2", "run", "1"),
        ),
        (["p1 20240105.txt", "p1 20240212.txt", "p2 20240106.txt"], ("p2", "", "20240106")),
    ],
)
def test_common_ways_of_naming_files_are_recognised(names, last):
    assert labels.labels_from_names(names, labels.guess_pattern(names))[names[-1]] == Labels(*last)


@pytest.mark.parametrize("names", [[], ["100.hea", "101.hea"], ["rr_1.txt", "rr_2.txt"]])
def test_names_that_say_nothing_get_no_pattern(names):
    assert labels.guess_pattern(names) == ""


def test_a_pattern_covers_the_end_of_a_name_and_takes_other_signs_literally():
    found = labels.labels_from_names(
        ["2024/(a)+x_pre.txt", "b_pre.txt"], "({subject})+*_{condition}"
    )
    assert found == {"2024/(a)+x_pre.txt": Labels("a", "pre")}


@pytest.mark.parametrize("pattern", ["*", "{name}", "{subject}_{subject}"])
def test_a_bad_pattern_is_refused(pattern):
    with pytest.raises(hw.InputError, match="name pattern"):
        labels.labels_from_names(["a.txt"], pattern)


def test_an_imported_list_may_leave_out_folders_and_suffixes(tmp_path):
    (tmp_path / "list.csv").write_text("File name;Patient ID;Group\n100;007;ill\nB.TXT;8;well\n")
    found = labels.labels_from_table(["x/100.hea", "b.txt", "c.txt"], tmp_path / "list.csv")
    assert found == {
        "x/100.hea": Labels("007", "ill", "", "ill"),
        "b.txt": Labels("8", "well", "", "well"),
    }


@pytest.mark.parametrize(
    ("sessions", "numbers"),
    [
        (["week 10", "week 2", "week 1"], [10, 2, 1]),
        (["post", "mid", "pre"], [3, 2, 1]),
        (["2024-03-01", "2023-12-24", "2024-01-05"], [3, 1, 2]),
    ],
)
def test_sessions_are_numbered_in_order_of_time(sessions, numbers):
    named = {text: Labels("a", "", text) for text in sessions}
    assert list(session_numbers(named)[0].values()) == numbers


def test_a_plan_moves_with_its_folder(tmp_path):
    plan = Plan(
        False, "{subject}_{condition}", {"é_pre.txt": (None, "", "2", "sham", "41", None, None)},
        frozenset({"b.txt"}), (ReadOptions(rate_hz=250),), hw.preset("rat"), True,
    )  # fmt: skip
    (tmp_path / "here").mkdir()
    save_plan(plan, tmp_path / "here")
    assert load_plan((tmp_path / "here").rename(tmp_path / "there")) == plan
    assert plan.labels_for(["é_pre.txt"]) == {"é_pre.txt": Labels("é", "", "2", "sham", "41")}


def test_a_plan_that_its_folder_cannot_take_is_kept_elsewhere(tmp_path):
    (tmp_path / PLAN_NAME).mkdir()
    save_plan(Plan(pattern="{subject}"), tmp_path)
    assert load_plan(tmp_path).pattern == "{subject}"


def test_a_damaged_plan_is_not_taken_for_none(tmp_path):
    (tmp_path / PLAN_NAME).write_text("{")
    with pytest.raises(hw.InputError, match="could not be read"):
        load_plan(tmp_path)

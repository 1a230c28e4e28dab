"""Sessions in the order of time, and labels as they were written."""

import pytest

from hrvworkbench.batch.labels import Labels, guess_pattern, labels_from_table
from hrvworkbench.batch.sessions import session_numbers
from hrvworkbench.statistics.dataset import levels_of, load_table


def numbered(sessions):
    numbers, notes = session_numbers({text: Labels("S1", "", text) for text in sorted(sessions)})
    return [numbers.get(text) for text in sessions], notes


@pytest.mark.parametrize(
    "sessions",
    [
        "28/03/2024|04/04/2024|11/04/2024|02/05/2024",
        "12/28/23|1/4/24|2/1/24",
        "28.3.2024|4.4.2024|2.5.2024",
        "28-03-2024|04-04-2024|02-05-2024",
        "28 Mar 2024|4 Apr 2024|2 May 2024",
        "March 28, 2024|April 4th, 2024|May 2, 2024",
        "28. März 2024|2. Mai 2024|1. Dezember 2024",
        "28-Dec-23|04-Apr-24|02-May-24",
        "2024-3-28|2024-10-4|2025-1-2",
        "20240328|20240404|20250102",
        "28032024|04042024|02052024",
        "Nov 2023|Feb 2024|Apr 2024",
        "2024-03-28 9:00|2024-03-28 10:00|2024-03-28 1:00 PM",
        "01/02/2024|01/03/2024|01/04/2024",
        "baseline|28/03/2024|04/04/2024",
        "baseline|6 weeks|3 months|1 year",
        "day 10|week 2|month 1",
        "2 weeks before|1 day before|36 h after|3 days after",
        "pre|post|30 min post|24 h post",
        "pre|six weeks|3 months|post|follow-up",
        "screening|pre-test|mid|post-test|follow-up",
        "morning|afternoon|evening",
        "first visit|second visit|third visit|fourth visit",
        "March|April|May",
    ],
)
def test_sessions_are_ranked_in_time_without_a_word(sessions):
    names = sessions.split("|")
    assert numbered(names) == (list(range(1, len(names) + 1)), [])


def test_names_that_differ_in_a_number_only_keep_it():
    assert numbered(["1 week", "6 weeks", "12 weeks"]) == ([1, 6, 12], [])
    assert numbered(["day -7", "day 0", "day 14"]) == ([-7, 0, 14], [])


def test_an_order_in_doubt_is_never_silent():
    numbers, notes = numbered(["03/04/2024", "01/05/2024"])
    assert (numbers, "day or the month first" in str(notes[0])) == ([None, None], True)
    numbers, notes = numbered(["03.04.2024", "01.05.2024"])
    assert (numbers, "with the day first" in str(notes[0])) == ([1, 2], True)
    assert "taken as camp, home" in str(numbered(["home", "camp"])[1][0])


def loaded(tmp_path, text, encoding="utf-8"):
    (tmp_path / "t.csv").write_text(text, encoding)
    return load_table(tmp_path / "t.csv")


def test_subjects_whose_codes_are_equal_as_numbers(tmp_path):
    table = loaded(tmp_path, "subject,y\n1.1,2.5\n1.2,2.50\n1.10,3\n")
    assert table.rows == [["1.1", 2.5], ["1.2", 2.5], ["1.10", 3]]


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1250", "spoczynek wysiłek"),
        ("cp1250", "Dvořák zátěž před"),
        ("cp1250", "klid cvičení"),
        ("cp1250", "terhelés előtt Szűcs"),
        ("cp1254", "başlangıç sonrası Yiğit"),
        ("cp1252", "Søren Åse før"),
        ("cp1252", "Müller Übung Größe"),
        ("cp1252", "après Hélène Zoë"),
        ("cp1252", "João após"),
        ("cp1251", "покой нагрузка"),
    ],
)
def test_code_pages(tmp_path, encoding, words):
    text = "condition,y\n" + "".join(f"{word},1.5\n" for word in words.split())
    assert levels_of(loaded(tmp_path, text, encoding), "condition") == words.split()


def test_semicolons_inside_cells_and_between_them(tmp_path):
    rows = "subject,condition,y\n" + "S1,pre; seated,42.1\n" * 9
    assert loaded(tmp_path, rows).rows[0] == ["S1", "pre; seated", 42.1]
    titled = "Study A, second year\nsubject;condition;y\n" + "S1;pre;42,1\n" * 9
    assert loaded(tmp_path, titled).rows[0] == ["S1", "pre", 42.1]


@pytest.mark.parametrize(
    ("shape", "pattern"),
    [
        ("{arm}/S{own}_{visit}.txt", "{group}/{subject}_{condition}"),
        ("S{shared}_{arm}_{visit}.txt", "{subject}_{group}_{condition}"),
    ],
)
def test_groups_are_guessed_from_names(shape, pattern):
    names = [
        shape.format(arm=arm, own=10 * place + number, shared=number, visit=visit)
        for place, arm in enumerate(("control", "treated"))
        for number in range(4)
        for visit in ("pre", "post")
    ]
    assert guess_pattern(names) == pattern


def test_a_list_gives_groups_and_details(tmp_path):
    loaded(tmp_path, "file,subject,arm,condition,Age (years),Gender\na,S1,sham,pre,41,F\n")
    assert labels_from_table(["a.txt"], tmp_path / "t.csv") == {
        "a.txt": Labels("S1", "pre", "", "sham", "41", "F")
    }


def test_a_row_of_means_is_no_subject(tmp_path):
    assert loaded(tmp_path, "subject,y\nMax,2\nAnn,4\nMean,3\nSD,1.4\n").column("y") == [2, 4]

"""A name suggests a kind and a posture, once."""

from dataclasses import replace

import pytest

import hrvworkbench as hw
from hrvworkbench.model.activities import names_an_ending
from hrvworkbench.model.protocol import format_meanings, parse_meanings


@pytest.mark.parametrize(
    ("name", "kind", "posture"),
    [
        ("Valsalva pre", "valsalva", "unknown"),
        ("Deep breathing post", "deep_breathing", "unknown"),
        ("deep_breathing supine", "deep_breathing", "supine"),
        ("Supine to standing", "standing", "standing"),
        ("Sit-to-stand", "standing", "standing"),
        ("Head-up tilt", "tilt", "tilted"),
        ("Standing to supine", "rest", "supine"),
        ("Pre Valsalva", "rest", "unknown"),
        ("Rest prior to tilt", "rest", "unknown"),
        ("Before standing", "rest", "unknown"),
        ("Post-exercise", "recovery", "unknown"),
        ("Tilt recovery", "recovery", "unknown"),
        ("Supine recovery", "recovery", "supine"),
        ("Standing rest", "rest", "standing"),
        ("Tilt down", "other", "unknown"),
        ("Valsalva end", "other", "unknown"),
        ("Supine (tilt table)", "other", "unknown"),
        ("Supine 2", "rest", "supine"),
        ("Seated baseline", "rest", "sitting"),
        ("Baseline", "rest", "unknown"),
        ("Supine arithmetic", "other", "supine"),
        ("Treadmill", "exercise", "active"),
        ("REM", "sleep", "unknown"),
        ("Understanding task", "other", "unknown"),
        ("Post", "other", "unknown"),
    ],
)
def test_what_a_name_suggests(name, kind, posture):
    period = hw.Period(name, 0, 60)
    assert (period.kind, period.posture) == (kind, posture)


def test_a_given_kind_outranks_the_name_and_outlasts_a_new_one():
    period = hw.Period("Valsalva", 0, 60, kind="rest", posture="sitting")
    renamed = replace(period, name="Tilt")
    assert (renamed.kind, renamed.posture) == ("rest", "sitting")
    assert hw.Period("Block 2", 0, 60, kind="standing").posture == "standing"
    with pytest.raises(hw.InputError, match="kind must be one of rest, standing"):
        hw.Period("A", 0, 60, kind="nap")


def test_markers_that_end_a_test():
    names = "tilt down", "back to supine", "Sit", "Rest", "Supine to standing", "BP 120/80"
    assert list(map(names_an_ending, names)) == [True, True, True, True, False, False]


def test_kinds_in_words_come_back_as_they_were_written():
    text = "a = b = rest, sitting; Up = standing; Task = other"
    assert format_meanings(parse_meanings(text)) == text
    assert parse_meanings("A = Deep breathing, lying")[0].posture == "supine"
    with pytest.raises(hw.InputError, match="The kind of A must be one of"):
        hw.preset(changes={"periods.kinds": "A = nap"})

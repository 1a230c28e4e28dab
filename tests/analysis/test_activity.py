"""What a stretch is, by the periods and markers that lie in it and around it."""

from dataclasses import replace

import pytest

import hrvworkbench as hw
from hrvworkbench.analysis.activity import activity_in
from hrvworkbench.model.recording import Marker
from hrvworkbench.model.spans import Span
from hrvworkbench.pipeline.periods import lay_periods, with_timed_markers
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.simulate.rhythm import resting_intervals

RECORDING = hw.from_intervals(resting_intervals(1200))


def activity(where, *periods, posture="unknown", markers=()):
    """Of a span, or of a period that is laid among the others."""
    periods = [hw.Period(*item) for item in periods]
    own = hw.Period(*where) if isinstance(where[0], str) else None
    recording = replace(RECORDING, markers=markers).reviewed(
        periods=[*periods, *filter(None, [own])], posture=posture
    )
    whole = prepare(recording, hw.preset())
    found = activity_in(whole.of_period(own) if own else whole.within(Span(*where)))
    return sorted(found.kinds), found.posture


def test_without_periods_it_is_the_examinations_posture():
    assert activity((0, 300), posture="sitting") == ([], "sitting")


@pytest.mark.parametrize(
    ("period", "posture", "expected"),
    [
        (("Standing", 0, 271), "supine", "standing"),
        (("Standing", 0, 269), "supine", None),
        (("Standing", 0, 269), "unknown", None),
        (("Supine", 0, 100), "unknown", "unknown"),
        (("Supine", 0, 100), "supine", "supine"),
        (("Standing", 295, 600), "supine", "supine"),
        (("Standing", 294, 600), "supine", None),
    ],
)
def test_what_the_periods_leave_uncovered_has_the_examinations_posture(period, posture, expected):
    assert activity((0, 300), period, posture=posture)[1] == expected


def test_half_of_a_strip_is_enough():
    assert [activity((0, 8), ("Valsalva", start_s, 20))[0] for start_s in (3.9, 4.1)] == [
        ["valsalva"],
        [],
    ]


@pytest.mark.parametrize(
    ("own", "other", "expected"),
    [
        (("Rest", 100, 400), ("Standing", 0, 900), (["rest", "standing"], "standing")),
        (("Supine", 100, 400), ("Standing", 0, 900), (["rest"], "supine")),
        (("Supine", 100, 400), ("Standing", 300, 900), (["rest", "standing"], None)),
        (("Supine", 100, 400), ("Standing", 110, 410), (["rest", "standing"], None)),
        (("Valsalva", 100, 115), ("Supine", 0, 900), (["rest", "valsalva"], "supine")),
        (("Rest", 100, 400), ("Lap 1", 200, 300), (["rest"], "unknown")),
        (("Rest", 100, 400), ("Seated task", 200, 300), (["other", "rest"], None)),
    ],
)
def test_a_period_among_others(own, other, expected):
    assert activity(own, other) == activity(own[1:], own, other) == expected


def test_the_guessed_length_of_a_markers_test_gives_way_to_a_period_of_a_known_kind():
    markers = (Marker(0, "Stand"),)
    assert activity(("Rest", 400, 700), markers=markers) == (["rest"], "unknown")
    assert activity(("Block", 400, 700), markers=markers) == (["other", "standing"], None)


def laid(*markers, periods=(), **details):
    recording = replace(RECORDING, markers=tuple(Marker(*item) for item in markers))
    settings = hw.preset(changes={f"periods.{key}": value for key, value in details.items()})
    recording = recording.reviewed(
        periods=[hw.Period(*item) for item in periods], settings=settings
    )
    return [(p.name, *p.span, p.kind) for p in lay_periods(recording, hw.preset()).periods]


def test_a_markers_test_lasts_its_usual_time_or_until_it_is_ended():
    markers = (
        (10, "Deep breathing"),
        (100, "Valsalva"),
        (150, "Valsalva", 20),
        (200, "Stand"),
        (300, "Supine"),
        (400, "Tilt"),
        (500, "Cough"),
    )
    assert laid(*markers) == [
        ("Deep breathing", 10, 70, "deep_breathing"),
        ("Valsalva", 100, 115, "valsalva"),
        ("Valsalva 2", 150, 170, "valsalva"),
        ("Stand", 200, 300, "standing"),
        ("Tilt", 400, 1000, "tilt"),
    ]
    assert laid((900, "Stand"))[0][2] == RECORDING.span.end_s


def test_the_user_can_say_that_a_marker_was_no_test():
    markers = (100, "Valsalva"), (200, "Valsalva")
    assert [kind for *_, kind in laid(*markers, kinds="Valsalva 2 = other")] == [
        "valsalva",
        "other",
    ]
    assert [kind for *_, kind in laid(*markers, kinds="Valsalva = other")] == ["other", "valsalva"]
    tilt = (100, "Initiate tilt up"), (150, "Conclude tilt up"), (400, "Tilt down")
    assert laid(*tilt, kinds="Initiate tilt up = other") == [
        ("Initiate tilt up", 100, 400, "other")
    ]
    assert laid(*markers, periods=[("Valsalva", 100, 130, "other")])[1][1:] == (
        200,
        215,
        "valsalva",
    )
    assert len(laid(*markers, periods=[("Rest", 100, 130)])) == 3
    assert len(laid(*markers, periods=[("Strain", 500, 515)])) == 1


def test_markers_with_a_length_are_the_files_periods_unless_there_are_many():
    def names(*markers, stored=()):
        recording = replace(RECORDING, markers=markers, stored_periods=stored)
        return [period.name for period in with_timed_markers(recording).periods]

    assert names(
        Marker(-50, "A", 20),
        Marker(0, "A", 20),
        Marker(30, "B"),
        Marker(60, "A", 9),
        Marker(2000, "C", 9),
    ) == ["A 2", "A 3"]
    many = [Marker(10 * number, "Apnoea", 5) for number in range(25)]
    assert (len(names(*many[:24])), names(*many)) == (24, [])
    assert names(*many[:2], stored=(hw.Period("Lap 1", 0, 9),)) == ["Lap 1"]


def test_only_a_brief_valsalva_is_a_strain():
    periods = [
        hw.Period(name, 0, end_s)
        for name, end_s in (("Valsalva", 35), ("Valsalva", 35.5), ("Valsalva", 0), ("Rest", 15))
    ]
    assert [period.is_strain for period in periods] == [True, False, False, False]

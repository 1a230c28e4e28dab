"""Periods from a protocol and from events."""

from dataclasses import replace

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.formats.folders import recordings_in
from hrvworkbench.model.recording import Marker
from hrvworkbench.model.signals import Signal
from hrvworkbench.simulate.exercise import stress_test
from hrvworkbench.simulate.rhythm import resting_intervals

INTERVALS_MS = resting_intervals(600)
MARKERS = Marker(20, "Start"), Marker(100, "Task"), Marker(300, "Task", 50), Marker(500, "End")
RECORDING = replace(hw.from_intervals(INTERVALS_MS), markers=MARKERS)


def laid(recording=RECORDING, **rule):
    settings = hw.preset(changes={f"periods.{name}": value for name, value in rule.items()})
    result = hw.analyze(recording, settings, [])
    return [(item.period.name, *item.period.span) for item in result.periods], result.warnings


@pytest.mark.parametrize(
    "protocol",
    [
        "5 min supine, 30 s skip, 2.5 min standing",
        "supine 5:00; wait 0,5 min; standing: 2 min 30 s",
        "5min of supine then 30s then standing for 150 seconds",
    ],
)
def test_a_protocol_in_words(protocol):
    assert laid(protocol=protocol) == ([("Supine", 0, 300), ("Standing", 330, 480)], [])


def test_a_step_without_a_length_is_refused():
    with pytest.raises(hw.InputError, match="“standing” has no length"):
        laid(protocol="5 min supine, standing")


def test_a_protocol_that_outlasts_the_recording_says_so():
    periods, warnings = laid(protocol="8 min a, 5 min b, 1 min c")
    assert periods == [("A", 0, 480), ("B", 480, RECORDING.span.end_s), ("C", 780, 840)]
    assert ("B has only 2 min" in warnings[0], warnings[1][-3:]) == (True, " C.")


def test_markers_with_offsets_and_lengths():
    assert laid(events="markers", named="task")[0] == [("Task", 100, 300), ("Task 2", 300, 350)]
    before = laid(events="markers", named="start, end", offset_s=-10, length_s=60)[0]
    assert before == [("Start", 10, 70), ("End", 490, 550)]
    assert laid(events="markers", named="task", protocol="1 min a")[0] == [("A", 100, 160)]
    assert "No event named tilt" in laid(events="markers", named="tilt")[1][0]


@pytest.mark.parametrize(
    ("levels", "noise", "names"),
    [((1, 2), 0, ("TTL 1", "TTL 2")), ((5, 5), 0.02, ("TTL", "TTL 2"))],
)
def test_a_trigger_channel_of_codes_or_of_volts(levels, noise, names):
    values = np.random.default_rng(0).normal(0, noise, 60_000)
    values[10_000:10_010] += levels[0]
    values[30_000:42_000] += levels[1]
    recording = replace(RECORDING, triggers=(Signal.from_samples(values, 100, "TTL"),))
    assert laid(recording, events="trigger")[0] == [(names[0], 100, 300), (names[1], 300, 420)]


def test_a_table_beside_the_recording_is_its_events_and_no_recording(tmp_path):
    np.savetxt(path := tmp_path / "a.txt", INTERVALS_MS)
    assert "no table a_events.csv" in laid(hw.read(path), events="table")[1][0]
    (tmp_path / "a_events.csv").write_text("condition;start (min);duration (s)\nrest;0,5;90\n")
    assert laid(hw.read(path), events="table") == ([("rest", 30, 120)], [])
    assert recordings_in(tmp_path, False) == [path]


def test_a_periods_name_never_collides_with_a_phase_or_the_whole():
    own = hw.Period("Rest", 0, 100), hw.Period("Whole recording", 100, 200)
    recording = hw.from_intervals(stress_test(standing_s=0).intervals_ms).reviewed(periods=own)
    names = [item.period.name for item in hw.analyze(recording, only=["recovery"]).periods]
    assert names == ["Rest", "Whole recording 2", "Rest (phase)", "Exercise", "Recovery"]

"""Episodes among beats that are written out letter by letter."""

from dataclasses import replace

import numpy as np
import pytest

from hrvworkbench.analysis.rhythm import episodes as find
from hrvworkbench.analysis.rhythm.heartbeats import Heartbeats
from hrvworkbench.analysis.rhythm.rates import average_bpm, running_bpm
from hrvworkbench.model.beats import Label
from hrvworkbench.model.settings.clinical import RhythmSettings
from hrvworkbench.model.spans import Span
from tests.limits import refusal, turns

SETTINGS = RhythmSettings()


def beats_of(letters, lengths_s=1.0):
    """Before a beat, | is a gap and ? a doubtful interval. F ends an interval of fibrillation."""
    marks = np.array([letters[n - 1] for n in range(1, len(letters)) if letters[n].isalpha()])
    kinds = [letter for letter in letters if letter.isalpha()]
    readable = marks != "|"
    return Heartbeats(
        np.r_[0, np.cumsum(np.resize(lengths_s, len(marks)))],
        np.array(["NVS".index(letter.replace("F", "N")) for letter in kinds]),
        readable,
        readable & (marks != "?"),
        readable & (np.array(kinds[1:]) == "F"),
        np.zeros(len(marks), bool),
    )


def ends(episodes):
    return list(zip(episodes.firsts.tolist(), episodes.lasts.tolist(), strict=True))


def ventricular(letters, name):
    return ends(find.runs_and_patterns(beats_of(letters), Label.VENTRICULAR)[f"ventricular {name}"])


def test_a_run_is_three_in_a_row_and_is_not_joined_across_a_gap():
    assert ventricular("VVVNVVNVVSVVVV", "run") == [(0, 2), (10, 13)]
    assert ventricular("NVV|VVN", "run") == []
    assert ends(find.clusters(beats_of("NVV|VVV|VN"), Label.VENTRICULAR)) == [
        (1, 2),
        (3, 5),
        (6, 6),
    ]


@pytest.mark.parametrize(
    ("letters", "bigeminy", "trigeminy"),
    [
        ("VNVNV", [(0, 4)], []),
        ("NVNVNVNNVNNVN", [(1, 5)], [(5, 11)]),
        ("VNVNVNV", [(0, 6)], []),
        ("NVNVN", [], []),
        ("NVNV|SVN", [], []),
        ("NVNV|NVN", [], []),
        ("N|VNVNV|N", [(1, 5)], []),
        ("NVNVSVN", [], []),
        ("NVNVNVVN", [], []),
    ],
)
def test_a_pattern_is_three_singles_with_only_normal_beats_and_no_gap_between(
    letters, bigeminy, trigeminy
):
    assert (ventricular(letters, "bigeminy"), ventricular(letters, "trigeminy")) == (
        bigeminy,
        trigeminy,
    )


def test_an_episode_has_its_span_its_beats_and_the_rate_of_its_readable_intervals():
    found = find.Episodes(
        beats_of("NNN|NNN", [0.4, 0.5, 9, 0.3, 1]), np.array([0, 1, 2]), np.array([1, 4, 3])
    )
    assert found.rates_bpm == pytest.approx([150, 150, 0])
    assert (found.beat_counts.tolist(), found.span_of(1)) == ([2, 4, 2], pytest.approx((0.4, 10.2)))


def test_a_pause_is_a_readable_interval_over_the_limit():
    beats = beats_of("NNN|NN", [2.5 + 1e-12, 2.501, 9, 1])
    assert ends(find.pauses(beats, SETTINGS)) == [(1, 2)]


def lasting(kind, bpm, letters="N" * 80, **changes):
    return ends(find.slow_and_fast(beats_of(letters, 60 / bpm), replace(SETTINGS, **changes))[kind])


def test_slow_is_under_its_limit_and_fast_is_over_for_half_a_minute():
    assert turns(lambda bpm: lasting("slow", bpm), 50, 49.99)
    assert turns(lambda bpm: lasting("fast", bpm), 100, 100.01)
    assert turns(lambda count: lasting("slow", 40, "N" * count), 20, 21)
    assert lasting("slow", 2, "NNN") == []


def test_a_doubtful_beat_does_not_end_an_episode_but_a_gap_does():
    assert lasting("slow", 40, "N" * 30 + "?" + "N" * 30) == [(0, 59)]
    assert lasting("slow", 40, "N" * 30 + "|" + "N" * 30) == [(0, 29), (30, 59)]


def test_fibrillation_is_one_episode_across_up_to_half_a_minute_without_a_readable_beat():
    def found(letters, break_s):
        return ends(find.fibrillation(beats_of(letters, [1, 1, break_s, 1, 1, 1, 1, 1, 1])))

    assert found("NFF|NFFN", 30) == [(0, 5)]
    assert found("NFF|NFFN", 30.5) == found("NFFNFFN", 0.5) == [(0, 2), (3, 5)]
    assert found("NFF|NFNFF|NF", 5) == [(0, 4), (5, 9)]
    assert found("NFFNFNF", 1) == [(0, 2), (3, 4), (5, 6)]


def test_the_running_rate_is_of_the_believed_intervals_around_each():
    beats = beats_of("NNNNN?NNNN", [1, 0.5, 1.5, 2, 1, 1, 1, 0.5])
    expected = [np.nan, 60, 45, np.nan, np.nan, np.nan, 72, np.nan]
    assert running_bpm(beats, 3) == pytest.approx(expected, nan_ok=True)
    assert running_bpm(beats_of("NNNNN"), 4) == pytest.approx(
        [np.nan, np.nan, 60, np.nan], nan_ok=True
    )
    assert (average_bpm(beats), average_bpm(beats, beats.readable)) == pytest.approx(
        (56, 480 / 8.5)
    )
    assert refusal(average_bpm, beats_of("N|N"))


def test_a_beat_is_readable_with_an_interval_on_either_side():
    assert [beats_of(text).readable_count for text in ("NNN", "N|NN|N|NN|N")] == [3, 4]


def test_a_span_has_the_intervals_that_end_in_it():
    part = beats_of("NNVSNN|NN").ending_in(Span(2, 6))
    assert (part.times_s.tolist(), part.kinds.tolist()) == ([2, 3, 4, 5, 6], [1, 2, 0, 0, 0])
    assert part.readable.tolist() == [True, True, True, False]

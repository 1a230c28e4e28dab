"""The limits at which the verdict falls, and what it then says."""

from dataclasses import replace
from math import log

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.analysis.trust import verdict
from hrvworkbench.analysis.trust.ranges import RANGED
from hrvworkbench.analysis.trust.tally import Tally, listed_beats, tally
from hrvworkbench.analysis.trust.verdict import judge
from hrvworkbench.model.beats import Label
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.notices import Code
from hrvworkbench.model.spans import Span
from hrvworkbench.preprocessing.flags import Flag
from tests.analysis.judged import judged, with_recording
from tests.exercise.sessions import rate_only
from tests.limits import turns

WAVY_MS = np.resize([990.0, 1010], 100)  # RMSSD is 20 ms.
SECONDS = [1000.0] * 20  # Beat n is at second 10 + n.


def said(stretch):
    found = judge(stretch)
    return f"{found.verdict}: {found.reason!s} {found.advice!s}"


def losing(count, flag=Flag.EXCLUDED, **more):
    return judged(WAVY_MS, flags={tuple(range(10, 10 + count)): flag}, **more)


def test_a_good_verdict_counts_what_was_changed():
    assert said(judged(WAVY_MS)).startswith("good: All 100 intervals")
    assert said(losing(4)).startswith("good: Of 100 intervals, 4 removed;")


@pytest.mark.parametrize(
    ("count", "words"),
    [
        (30, "good"),
        (32, "check: 32 % of"),
        (70, "check: 70 % of"),
        (72, "unusable: 72 % of"),
        (83, "unusable: 83 %"),
        (84, "unusable: Too few"),
    ],
)
def test_the_verdict_falls_at_30_70_and_85_percent_lost(count, words):
    assert said(losing(count)).startswith(words)


def test_beats_without_neighbours_are_too_few():
    assert "Too few normal" in said(
        judged(np.repeat(WAVY_MS[:50], 2), flags={tuple(range(0, 100, 2)): Flag.SD})
    )


def test_a_cause_is_named_if_it_spoils_over_a_fifth():
    def cause(removed, ectopic):
        return str(verdict._cause_of_loss(Tally(100, removed, 0, 0, 0, ectopic)))

    assert [cause(10, 10), cause(20, 20), cause(21, 20)] == ["", "", ", because of faulty beats"]
    assert all(f"spoil {count} % of" in cause(90, count) for count in (21, 90))


def test_fewer_than_50_intervals_are_rough_and_fewer_than_two_beats_are_none():
    assert turns(lambda count: "rough" in said(judged(WAVY_MS[:count])), 50, 49)
    assert turns(
        lambda end_s: "No beats found" in said(judged(WAVY_MS).within(Span(10, end_s))), 11.5, 10.5
    )
    assert "No beats found" in said(judged(WAVY_MS).within(Span(10.2, 10.4)))


def test_over_5_percent_replaced_is_a_reason_to_check():
    def replaced(count):
        return said(losing(count, Flag.ECTOPIC, changes={"correction.method": "mean"}))

    assert "were replaced" not in replaced(5)
    assert "6.0 % of the intervals were replaced" in replaced(6)


def test_the_worst_fault_comes_first():
    stretch = judged(WAVY_MS, flags={tuple(range(5, 85)): Flag.SD}, fibrillation={(0, 1): 1})
    text = said(stretch)
    assert text.startswith("unusable: 80 % of")
    assert text.index("fibrillation") < text.index("Select a cleaner")


def test_a_readers_warning_is_a_reason_to_check():
    notices = (Code.FILE_DAMAGED.notice("The file is cut short."),)
    text = said(with_recording(judged(WAVY_MS), notices=notices))
    assert text.startswith("check: The file is cut short.")


def test_an_unusable_rhythm_makes_the_cleaning_beside_the_point():
    assert "could not be used" not in said(losing(40, fibrillation={tuple(range(60)): 1}))


def test_two_people_are_unusable_and_two_periods_of_one_are_not():
    def text(*names):
        periods = (hw.Period(f"Part {n}", 0, 200, person=name) for n, name in enumerate(names))
        return said(with_recording(judged(WAVY_MS), stored_periods=tuple(periods)))

    assert text("Ann", "Ann").startswith("good")
    assert text("Ann", "Bob").startswith("unusable: These beats are those of 2 people")


def test_averaged_heart_rate_is_a_reason_to_check_and_has_no_beats():
    result = hw.analyze(rate_only([0, 5, 10], [60, 70, 80]), only=[])
    assert (result.verdict, "averaged heart rate" in str(result.reason)) == ("check", True)
    beats = result.beats
    assert [len(item) for item in (beats.times_s, beats.labels, beats.interval_doubts)] == [0, 0, 0]


def test_the_typical_measured_interval_must_lie_in_the_accepted_range():
    def is_wrong(length_ms, detect=("range",), gaps=range(9, 20)):
        changes = {"artefacts.detect": detect, "artefacts.range_ms": (400, 1500)}
        stretch = judged([length_ms] * 9 + [5000] * 11, changes, flags={tuple(gaps): Flag.GAP})
        return "typical interval" in said(stretch)

    assert turns(is_wrong, 400, 399)
    assert turns(is_wrong, 1500, 1501)
    assert not any([is_wrong(800), is_wrong(300, ()), is_wrong(300, gaps=range(20))])


@pytest.fixture
def wide(monkeypatch):
    def judgement(below, above=0.0, key="rmssd_ms", share=1.0, stretch=None, **counts):
        def reach(_, ranged):
            return (below, above) if ranged is RANGED[key] else (0, 0)

        monkeypatch.setattr(verdict, "reach", reach)
        monkeypatch.setattr(verdict, "doubt", lambda *_: (share * below, share * above))
        monkeypatch.setattr(
            verdict, "tally", lambda _: replace(Tally(100, 0, 0, 0, 2, 0), **counts)
        )
        text = said(stretch or judged(WAVY_MS))
        return "" if text.startswith("good") else text

    return judgement


def test_rmssd_may_reach_12_percent_and_sdnn_20_or_under_a_millisecond(wide):
    assert turns(lambda ratio: wide(log(ratio)), 1.12, 1.121)
    assert turns(lambda ratio: wide(0, log(ratio), "sdnn_ms"), 1.2, 1.201)
    calm = judged(1000 + np.abs(np.arange(100) - 50) * 2.0)  # RMSSD is 2 ms.
    assert turns(lambda ratio: wide(0, log(ratio), stretch=calm), 1.49, 1.51)
    assert turns(lambda ratio: wide(log(ratio), stretch=calm), 1.99, 2.01)


def test_a_value_that_may_be_three_times_too_high_is_unusable(wide):
    assert wide(log(3), log(5)).startswith("check: RMSSD could be anywhere from 6.7 to 100.0 ms")
    assert wide(log(3.01)).startswith("unusable")


def test_the_larger_part_of_a_wide_range_gives_its_reason(wide):
    assert turns(lambda share: "are missing" in wide(0.5, share=share), 0.71, 0.7)
    assert "3 flagged intervals were left in" in wide(0.5, left_in=3)
    found = [wide(0.5, doubtful=count) for count in (0, 1, 2)]
    assert all(
        map(str.__contains__, found, ("0 intervals may", "1 interval may", "2 intervals may"))
    )
    automatic = judged(WAVY_MS, {"artefacts.detect": ["automatic"]})
    assert turns(lambda stretch: "Turn on" in wide(0.5, stretch=stretch), automatic, None)


FLAGS = {0: Flag.EXCLUDED, 3: Flag.GAP, (6, 7): Flag.ECTOPIC, 12: Flag.SD, 19: Flag.EXCLUDED}


@pytest.mark.parametrize(
    ("method", "counts"), [("remove", (5, 0, 0)), ("mean", (2, 3, 0)), ("none", (2, 0, 3))]
)
def test_each_measured_interval_is_used_removed_replaced_or_left_in(method, counts):
    found = tally(judged(SECONDS, {"correction.method": method}, flags=FLAGS))
    assert (found.measured, found.ectopic) == (19, 2)
    assert (found.removed, found.replaced, found.left_in) == counts


def test_a_split_or_a_merge_replaces_one_interval():
    one = tally(judged([1000, 2000, 1000], edits=Edits(added=((12, Label.INSERTED),))))
    assert one.replaced == 1
    edits = Edits(added=((13, Label.INSERTED), (14, Label.INSERTED)), deleted_s=(17.5,))
    found = tally(judged([1000, 1000, 3000, 1000, 1000, 500, 500, 1000], edits=edits))
    assert (found.measured, found.removed, found.replaced) == (9, 0, 2)
    assert tally(judged(SECONDS, flags={tuple(range(20)): Flag.EXCLUDED})).removed == 20


def test_without_labels_a_beat_between_two_faulty_intervals_is_unclassified():
    flags = {
        (0, 1): Flag.ECTOPIC,
        (3, 4): Flag.MISSED,
        (6, 7): Flag.FIBRILLATION,
        (9, 10): Flag.EXCLUDED,
        (12, 13): Flag.LONG_OR_SHORT,
        15: Flag.SD,
        (18, 19): Flag.SD,
    }

    def unclassified(*changes, **more):
        return np.flatnonzero(
            listed_beats(judged(SECONDS, *changes, flags=flags, **more)).labels == "unclassified"
        ).tolist()

    automatic = {"artefacts.detect": ["automatic"]}
    assert unclassified() == unclassified(automatic) == [1, 13, 19]
    assert unclassified(labels={13: Label.VENTRICULAR}) == [1, 19]
    assert unclassified(automatic, labels={}) == []


def test_an_intervals_doubt_is_its_chance_unless_it_has_been_decided():
    stretch = judged(
        SECONDS[:8],
        flags={1: Flag.GAP, 2: Flag.LABELLED, 3: Flag.ECTOPIC, 4: Flag.SD},
        unfit={tuple(range(8)): 0.25},
        fibrillation={5: 0.75, 6: 0.4},
        edits=Edits(accepted_s=(17.5,)),
    )
    assert listed_beats(stretch).interval_doubts.tolist() == [0.25, 1, 1, 0.25, 0.25, 0.75, 0.25, 0]

from dataclasses import replace

import numpy as np
import pytest

from hrvworkbench import InputError
from hrvworkbench.model.beats import Beats, Label
from hrvworkbench.model.editing import BeatEditor
from hrvworkbench.model.edits import Edits, apply_edits
from hrvworkbench.model.spans import Span, Spans

STEADY = Beats.unlabelled(np.arange(30.0))


def after(*steps, original=STEADY):
    editor = BeatEditor(original, Edits())
    for step in steps:
        editor = BeatEditor(original, step(editor))
    return editor


def test_inserting_and_deleting_leaves_other_labels_and_verdicts_on_their_beats():
    editor = after(
        lambda e: e.relabel([20], Label.VENTRICULAR),
        lambda e: e.exclude([24]),
        lambda e: e.delete([3, 4]),
        lambda e: e.add([10.5], [Label.NORMAL]),
    )
    times_s = editor.beats.times_s
    assert times_s[editor.beats.labels == Label.VENTRICULAR].tolist() == [20]
    assert times_s[:-1][editor.edited.excluded].tolist() == [24]


def test_decisions_follow_beats_that_another_lead_has_shifted():
    edits = after(lambda e: e.relabel([20], Label.VENTRICULAR), lambda e: e.delete([5])).edits
    shifted = apply_edits(replace(STEADY, times_s=STEADY.times_s + 0.04), edits).beats
    assert shifted.times_s[shifted.labels == Label.VENTRICULAR].tolist() == [20.04]
    assert len(shifted) == 29
    assert 5.04 not in shifted.times_s


def test_an_added_beat_is_not_doubled_when_detection_later_finds_it():
    without = Beats.unlabelled(np.delete(STEADY.times_s, 7))
    edits = after(lambda e: e.add([7.01], [Label.NORMAL]), original=without).edits
    assert apply_edits(STEADY, edits).beats.times_s[6:9].tolist() == [6, 7.01, 8]


def test_a_moved_beat_keeps_its_label_and_does_not_return_when_deleted():
    moved = after(lambda e: e.relabel([5], Label.VENTRICULAR), lambda e: e.move(5, 5.03))
    assert (moved.beats.times_s[5], moved.beats.labels[5]) == (5.03, Label.VENTRICULAR)
    assert BeatEditor(STEADY, moved.delete([5])).beats.times_s[4:6].tolist() == [4, 6]


def test_a_split_restores_as_many_beats_as_were_missed():
    holed = Beats.unlabelled(np.delete(STEADY.times_s, [10, 11]))
    beats = after(lambda e: e.split(9), original=holed).beats
    assert beats.times_s == pytest.approx(STEADY.times_s)
    assert np.flatnonzero(beats.labels == Label.INSERTED).tolist() == [10, 11]


def test_a_sliver_of_an_interval_cannot_be_split():
    with pytest.raises(InputError, match="too short"):
        after(lambda e: e.split(10), original=Beats.unlabelled(np.sort([*range(30), 10.2])))


@pytest.mark.parametrize("half", [10, 11])
def test_a_merge_removes_the_false_beat_from_either_half(half):
    extra = Beats.unlabelled(np.sort([*range(30), 10.4]))
    assert after(lambda e: e.merge(half), original=extra).beats.times_s.tolist() == list(range(30))


def test_keeping_an_interval_does_not_vouch_for_the_double_one_that_replaces_it():
    assert not after(lambda e: e.keep([10, 11]), lambda e: e.delete([11])).edited.accepted.any()


def test_a_new_detection_replaces_only_the_beats_that_it_disputes():
    found = Beats.unlabelled([10.004, 11.5, 12.003])
    noisy = replace(STEADY, noise=Spans([9], [14]))
    steps = lambda e: e.mark_noise(Span(11, 11.2)), lambda e: e.adopt(Span(9.5, 12.5), found)
    editor = after(*steps, original=noisy)
    assert editor.beats.times_s[9:14].tolist() == [9, 10, 11.5, 12, 13]
    assert list(editor.beats.noise) == [(9, 9.5), (11, 11.2), (12.5, 14)]


def test_reverting_a_stretch_keeps_the_edits_outside_it():
    editor = after(
        lambda e: e.delete([5, 20]), lambda e: e.move(5, 6.2), lambda e: e.revert(Span(0, 10))
    )
    assert editor.beats.times_s.tolist() == [time for time in range(30) if time != 20]


def test_nudging_a_beat_leaves_its_interval_excluded():
    assert after(lambda e: e.exclude([4]), lambda e: e.move(5, 5.004)).edited.excluded[4]


def test_a_split_in_a_passing_slow_spell_invents_no_beat():
    slowed = Beats.unlabelled(np.cumsum([0, *[0.8] * 9, 0.93, 2.1, 0.96, *[0.8] * 9]))
    assert len(after(lambda e: e.split(10), original=slowed).beats) == len(slowed) + 1

"""What each operation of the editor must leave alone, and where its limits lie."""

from dataclasses import replace

import numpy as np
import pytest

from hrvworkbench import InputError
from hrvworkbench.model.beats import Beats, Chances, Label
from hrvworkbench.model.editing import BeatEditor
from hrvworkbench.model.edits import Edits, apply_edits
from hrvworkbench.model.spans import Span, Spans
from tests.model.test_editing import STEADY, after


def with_interval(length_s):
    """Beats a second apart but for interval 10."""
    return Beats.unlabelled(np.r_[np.arange(11), 10 + length_s + np.arange(15)])


def every_kind_of_decision(at):
    return (
        lambda e: e.relabel([at], Label.VENTRICULAR),
        lambda e: e.exclude([at + 1]),
        lambda e: e.keep([at + 2]),
        lambda e: e.delete([at + 5]),
        lambda e: e.add([at + 5.3], [Label.NORMAL]),
        lambda e: e.mark_noise(Span(at + 6, at + 7)),
        lambda e: e.mark_readable(Span(at + 7.5, at + 8)),
    )


def test_revert_forgets_every_kind_of_decision_inside_and_none_outside():
    early, late = every_kind_of_decision(2), every_kind_of_decision(15)
    assert after(*early, lambda e: e.revert(Span(2, 10))).edits == Edits()
    assert after(*early, *late, lambda e: e.revert(Span(1, 12))).edits == after(*late).edits
    assert after(*early, *late, lambda e: e.revert(Span(12, 28))).edits == after(*early).edits


@pytest.mark.parametrize(
    ("length_s", "vouched"),
    [(2, [9]), (1.65, [9]), (1.55, [9, 10]), (0.55, [9, 10]), (0.45, [9])],
)
def test_a_normal_beat_does_not_vouch_for_a_doubled_or_halved_interval(length_s, vouched):
    editor = after(lambda e: e.relabel([10], Label.NORMAL), original=with_interval(length_s))
    assert np.flatnonzero(editor.edited.accepted).tolist() == vouched


@pytest.mark.parametrize(("beat", "vouched"), [(0, [0]), (29, [28]), (4, [3]), (6, [6]), (9, [8])])
def test_nor_for_one_that_is_excluded_or_ends_at_an_ectopic_beat(beat, vouched):
    editor = after(
        lambda e: e.relabel([5], Label.VENTRICULAR),
        lambda e: e.exclude([9]),
        lambda e: e.relabel([beat], Label.NORMAL),
    )
    assert np.flatnonzero(editor.edited.accepted).tolist() == vouched


@pytest.mark.parametrize(("length_s", "parts"), [(1.45, 2), (2.4, 2), (2.7, 3), (4, 4)])
def test_an_interval_is_split_into_as_many_equal_parts_as_fit(length_s, parts):
    editor = after(lambda e: e.split(10), original=with_interval(length_s))
    expected_ms = [1000, *[1000 * length_s / parts] * parts, 1000]
    assert editor.beats.intervals_ms[9 : 11 + parts] == pytest.approx(expected_ms)


def test_an_ordinary_interval_is_not_split():
    with pytest.raises(InputError, match="too short"):
        after(lambda e: e.split(10), original=with_interval(1.2))


def test_a_nudged_beat_keeps_the_verdicts_beside_it_and_a_far_moved_one_does_not():
    verdicts = (lambda e: e.exclude([4]), lambda e: e.keep([5]))
    nudged, moved = (after(*verdicts, lambda e, t=t: e.move(5, t)).edits for t in (5.1, 5.15))
    assert (nudged.excluded_s, nudged.accepted_s) == ((4.5,), (5.5,))
    assert (moved.excluded_s, moved.accepted_s) == ((), ())


def test_the_later_of_noise_and_readable_holds():
    noisy, readable = lambda e: e.mark_noise(Span(2, 6)), lambda e: e.mark_readable(Span(4, 8))
    assert after(noisy, readable).edits == Edits(
        noise=Spans.of([(2, 4)]), readable=Spans.of([(4, 8)])
    )
    assert after(readable, noisy).edits == Edits(
        noise=Spans.of([(2, 6)]), readable=Spans.of([(6, 8)])
    )


def with_intervals(*middle_s):
    return Beats.unlabelled(np.cumsum([0, *[1] * 10, *middle_s, *[1] * 10]))


@pytest.mark.parametrize(
    ("middle_s", "worse"), [((0.6, 1.2), 10), ((0.9, 1.4), 11), ((1.1, 0.7), 11)]
)
def test_of_a_picked_pair_the_interval_further_from_the_rhythm_is_excluded(middle_s, worse):
    beats = with_intervals(*middle_s)
    editor = after(lambda e: e.exclude_outliers(beats.times_s[[11]]), original=beats)
    assert np.flatnonzero(editor.edited.excluded).tolist() == [worse]


@pytest.mark.parametrize(
    ("middle_s", "added"), [((0.3, 2, 1), 1), ((1, 2.6, 3), 2), ((0.8, 2.3, 0.8), 2)]
)
def test_a_split_goes_by_its_sound_neighbours_alone(middle_s, added):
    assert (
        len(after(lambda e: e.split(11), original=with_intervals(*middle_s)).edits.added) == added
    )


def test_a_split_beat_is_an_estimate_unless_it_was_found_or_moved():
    def split(snap):
        return after(lambda e: e.split(10, snap), original=with_interval(2))

    assert split(float).edits.added == ((11, Label.INSERTED),)
    assert split(lambda time_s: time_s + 0.25).edits.added == ((11.25, Label.NORMAL),)
    assert split(float).move(11, 11.25).added == ((11.25, Label.NORMAL),)


def test_the_first_and_last_intervals_merge_inwards_and_a_lone_one_not_at_all():
    assert after(lambda e: e.merge(0)).edits.deleted_s == (1,)
    assert after(lambda e: e.merge(28)).edits.deleted_s == (28,)
    with pytest.raises(InputError, match="no neighbour"):
        after(lambda e: e.merge(0), original=Beats.unlabelled([0, 1]))


def test_confirming_is_recorded_apart_from_edits():
    beats = replace(with_interval(2), labels=np.eye(26, dtype=np.int8)[3] * Label.VENTRICULAR)
    editor = after(
        lambda e: e.add([11], [Label.NORMAL]), lambda e: e.confirm([3, 6, 11]), original=beats
    )
    assert (editor.edits.relabelled, editor.edits.accepted_s) == ((), ())
    assert np.flatnonzero(editor.edited.reviewed).tolist() == [3, 6, 11]
    assert np.flatnonzero(editor.edited.manual).tolist() == [11]
    assert np.flatnonzero(editor.edited.placed).tolist() == [11]


def test_a_new_detection_relabels_only_the_beats_that_the_user_has_not():
    found = Beats(np.array([4.02, 5.02, 6.02]), np.array([Label.VENTRICULAR] * 2 + [Label.NORMAL]))
    editor = after(
        lambda e: e.relabel([5], Label.SUPRAVENTRICULAR), lambda e: e.adopt(Span(3.5, 6.5), found)
    )
    assert editor.edits == Edits(
        relabelled=((4, Label.VENTRICULAR), (5, Label.SUPRAVENTRICULAR)),
        readable=Spans.of([(3.5, 6.5)]),
    )


def test_a_later_label_replaces_one_that_was_given_a_little_off():
    edits = Edits(relabelled=((5.03, Label.VENTRICULAR), (9.03, Label.VENTRICULAR)))
    relabelled = BeatEditor(STEADY, edits).relabel([5], Label.SUPRAVENTRICULAR).relabelled
    assert relabelled == ((5, Label.SUPRAVENTRICULAR), (9.03, Label.VENTRICULAR))


def test_a_beat_added_beside_an_added_one_takes_its_place():
    steps = [lambda e, t=t: e.add([t], [Label.NORMAL]) for t in (5.5, 5.6, 7.5, 7.65)]
    assert [time_s for time_s, _ in after(*steps).edits.added] == [5.6, 7.5, 7.65]


def test_a_moved_beat_is_not_counted_as_deleted():
    editor = after(lambda e: e.move(5, 5.05), lambda e: e.delete([9]))
    assert editor.edited.deleted_s.tolist() == [9]


def test_the_models_opinion_is_dropped_for_exactly_the_intervals_that_an_edit_made():
    beats = replace(STEADY, chances=Chances(*np.tile(np.arange(30.0), (4, 1))))
    edits = Edits(added=((5.4, Label.NORMAL),), deleted_s=(20,))
    chances = apply_edits(beats, edits).beats.chances
    assert np.flatnonzero(np.isnan(chances.unfit)).tolist() == [6, 7, 21]
    assert chances.abnormal.tolist() == [*range(6), *range(5, 20), *range(21, 30)]


def test_a_verdict_outside_the_beats_names_no_interval():
    excluded = apply_edits(STEADY, Edits(excluded_s=(-1, 0.5, 28.5, 40))).excluded
    assert np.flatnonzero(excluded).tolist() == [0, 28]
    assert len(apply_edits(Beats.unlabelled([]), Edits(excluded_s=(1,))).excluded) == 0

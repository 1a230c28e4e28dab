"""The review list and the families, on beats whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.analysis.review.queue import review_queue, with_exact_effects
from hrvworkbench.model.beats import Beats, Label, LabelSource
from hrvworkbench.model.editing import BeatEditor, Decision
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.simulate.rhythm import resting_intervals, with_premature_beats
from hrvworkbench.simulate.waveforms import simulate_ecg
from tests.measuring import doubtful_intervals


def with_displaced_beats():
    intervals_ms = resting_intervals(300)
    for index, early_ms in ((50, 200), (150, 380), (250, 290)):
        intervals_ms[index - 1 : index + 1] += (-early_ms, early_ms)
    return hw.from_intervals(intervals_ms)


def queue_of(recording, settings=None, splits=()):
    return review_queue(prepare(recording, settings or hw.Settings()), splits)


def decided(recording, decision, times_s, settings=None):
    original = prepare(recording, settings or hw.Settings()).cleaned.original
    editor = BeatEditor(original, recording.review.edits)
    members = np.searchsorted(editor.beats.times_s, times_s)
    return recording.reviewed(edits=decision.applied(editor, members))


def spreads_ms(recording, settings=None):
    measures = hw.analyze(recording, settings, ["time"]).measures
    return np.array([measures["rmssd_ms"], measures["sdnn_ms"]])


def test_the_beat_that_matters_most_comes_first():
    recording = with_displaced_beats()
    firsts_s = [item.times_s[0] for item in queue_of(recording).items]
    assert firsts_s == recording.beats.times_s[[150, 250, 50]].tolist()


@pytest.mark.parametrize("name", ["standard", "kubios", "hrvas"])
@pytest.mark.parametrize("intervals", ["displaced", "doubtful"])
def test_the_stated_effect_is_what_the_key_does(name, intervals):
    is_displaced, settings = intervals == "displaced", hw.preset(name)
    recording = with_displaced_beats() if is_displaced else hw.from_intervals(doubtful_intervals())
    stretch = prepare(recording, settings)
    estimated = review_queue(stretch)
    items = with_exact_effects(estimated, stretch).items[:4]
    assert items
    for item, estimate in zip(items, estimated.items, strict=False):
        after = decided(recording, item.decision, item.times_s, settings)
        change_ms = spreads_ms(after, settings) - spreads_ms(recording, settings)
        assert item.is_exact
        assert item.effects_ms == pytest.approx(change_ms, abs=1e-9)
        if name == "standard":
            assert estimate.effects_ms == pytest.approx(change_ms, abs=1e-6)


def test_accepting_changes_no_value_and_counts_as_reviewed_not_edited():
    recording = hw.from_intervals(doubtful_intervals())
    times_s = np.concatenate([item.times_s for item in queue_of(recording).items])
    accepted = decided(recording, Decision.ACCEPT, np.sort(times_s))
    before, after = (hw.analyze(item, only=["time"]).measures for item in (recording, accepted))
    assert before["doubtful_count"] > 0
    changed = {key: after[key] for key in after if after[key] != before[key]}
    assert changed == {"doubtful_count": 0, "reviewed_count": len(times_s)}
    assert not queue_of(accepted).items


def test_an_unflagged_beat_that_sways_rmssd_is_listed_too():
    recording = with_displaced_beats()
    queue = queue_of(recording, hw.preset("standard", {"artefacts.detect": []}))
    assert recording.beats.times_s[150] in queue.items[0].times_s
    assert queue.items[0].effects_ms[0] < 0
    assert not queue.rest_is_negligible


def test_the_rest_is_negligible_only_if_no_choice_among_it_moves_a_measure_by_5_percent():
    recording = hw.from_intervals(doubtful_intervals())
    while not (queue := queue_of(recording)).rest_is_negligible:
        recording = decided(recording, Decision.ACCEPT, queue.items[0].times_s)
    assert recording.review.edits.reviewed_s
    flipped = recording
    for item in (item for item in queue.items if item.doubtful):
        flipped = decided(flipped, item.decision, item.times_s)
    assert spreads_ms(flipped) == pytest.approx(spreads_ms(recording), rel=0.05)


def test_a_tachycardia_that_counts_as_sinus_is_listed_as_a_run():
    sinus_ms = resting_intervals(600)
    intervals_ms = np.insert(sinus_ms, 300, np.full(60, 480.0))
    times_s = np.r_[0, np.cumsum(intervals_ms)] / 1000
    labelled = Beats(times_s, np.zeros(len(times_s), np.int8), LabelSource.FILE)
    recording, settings = hw.Recording(beats=labelled), hw.preset(changes={"artefacts.detect": []})
    run = queue_of(recording, settings).items[0]
    assert (run.kind, run.decision) == ("run", Decision.SUPRAVENTRICULAR)
    assert run.times_s.tolist() == times_s[301:361].tolist()
    after = decided(recording, run.decision, run.times_s, settings)
    assert spreads_ms(after, settings)[1] == pytest.approx(sinus_ms.std(ddof=1), rel=0.01)


@pytest.fixture(scope="module")
def ectopic():
    times_s = 0.5 + np.cumsum(resting_intervals(240)) / 1000
    truth = with_premature_beats(times_s, range(20, 260, 20), range(30, 260, 40))
    return truth, hw.from_ecg(simulate_ecg(truth), 250)


def test_families_part_the_beats_by_shape_and_timing(ectopic):
    truth, recording = ectopic
    # With every label normal, shape and timing alone must tell the three kinds apart.
    marked = replace(recording, beats=replace(truth, labels=np.zeros_like(truth.labels)))
    families = queue_of(marked, hw.preset(changes={"artefacts.detect": []})).families
    assert sum(map(len, families)) == len(truth)
    members = {kind: [] for kind in (Label.VENTRICULAR, Label.SUPRAVENTRICULAR)}
    for family in families:
        kinds = set(truth.labels[np.searchsorted(truth.times_s, family.times_s)].tolist())
        if family.timing is not None:
            assert len(kinds) == 1
            members.get(kinds.pop(), []).append(family.traits)
    assert set(members[Label.VENTRICULAR]) == {"early, shape B"}
    assert set(members[Label.SUPRAVENTRICULAR]) == {"early, usual shape"}


def test_a_split_parts_two_kinds_and_makes_a_family_of_each(ectopic):
    truth, recording = ectopic
    stretch = prepare(recording, hw.Settings())
    found_s = stretch.cleaned.beats.times_s
    assert len(found_s) == len(truth)
    part_s = review_queue(stretch).split(stretch, found_s[truth.labels != Label.NORMAL])
    assert part_s.tolist() == found_s[truth.labels == Label.SUPRAVENTRICULAR].tolist()
    half_s = found_s[truth.labels == Label.VENTRICULAR][:5]
    assert half_s.tolist() in [f.times_s.tolist() for f in review_queue(stretch, [half_s]).families]

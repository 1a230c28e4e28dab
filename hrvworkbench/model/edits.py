"""The user's decisions about beats, and how they are laid over detected or stored ones."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

import numpy as np

from hrvworkbench.model.arrays import Bools, Floats, Ints, nearest_index
from hrvworkbench.model.beats import Beats, Chances, Label
from hrvworkbench.model.spans import Spans


@dataclass(frozen=True)
class Edits:
    """Every decision is tied to a time, never to an index, so that it stays on its beat."""

    added: tuple[tuple[float, Label], ...] = ()
    deleted_s: tuple[float, ...] = ()
    relabelled: tuple[tuple[float, Label], ...] = ()
    # An interval is named by a time inside it.
    excluded_s: tuple[float, ...] = ()
    accepted_s: tuple[float, ...] = ()
    noise: Spans = field(default_factory=Spans)
    readable: Spans = field(default_factory=Spans)
    # Beats that the user has agreed with as they stand. That settles doubt, and changes no value.
    reviewed_s: tuple[float, ...] = ()


# Another lead or polarity moves a detected beat by up to this share of a typical interval.
_SAME_BEAT_SHARE = 0.12


@dataclass(frozen=True, eq=False)
class EditedBeats:
    beats: Beats
    manual: Bools  # Per beat: placed or labelled by the user.
    placed: Bools  # Per beat: added or moved by the user.
    deleted_s: Floats  # Beats that the user has taken away, and not merely moved.
    excluded: Bools  # Per interval: left out by the user.
    accepted: Bools  # Per interval: vouched for by the user, so that no detector may flag it.
    reviewed: Bools  # Per beat: agreed with as it stands.

    @cached_property
    def abnormal(self) -> Bools:
        return (self.beats.labels != Label.NORMAL) & (self.beats.labels != Label.INSERTED)


def apply_edits(original: Beats, edits: Edits) -> EditedBeats:
    """Manual decisions outrank automatic ones, and follow a beat that detection has shifted."""
    labels = original.labels.copy()
    manual = np.zeros(len(original), bool)
    relabelled_s, new_labels = _unzip(edits.relabelled)
    index, found = _claim(original, relabelled_s)
    labels[index[found]], manual[index[found]] = new_labels[found], True

    added_s, added_labels = _unzip(edits.added)
    deleted_s = np.array(edits.deleted_s, float)
    kept = np.ones(len(original), bool)
    index, found = _claim(original, np.r_[deleted_s, added_s])
    kept[index[found]] = False

    times_s = np.r_[original.times_s[kept], added_s]
    order = np.argsort(times_s, kind="stable")
    manual = np.r_[manual[kept], np.ones(len(added_s), bool)][order]
    sources = np.r_[np.flatnonzero(kept), np.full(len(added_s), -1)][order]
    beats = replace(
        original,
        times_s=times_s[order],
        labels=np.r_[labels[kept], added_labels][order],
        noise=(original.noise - edits.readable) | edits.noise,
        chances=_carried_over(original, sources, times_s[order]),
    )
    reviewed = np.zeros(len(beats), bool)
    index, found = _claim(beats, np.array(edits.reviewed_s, float))
    reviewed[index[found]] = True
    return EditedBeats(
        beats,
        manual,
        placed=order >= kept.sum(),
        deleted_s=deleted_s[~_claim(beats, deleted_s)[1]] if len(deleted_s) else deleted_s,
        excluded=intervals_holding(beats, np.array(edits.excluded_s)),
        accepted=intervals_holding(beats, np.array(edits.accepted_s)),
        reviewed=reviewed,
    )


def _carried_over(original: Beats, sources: Ints, times_s: Floats) -> Chances | None:
    """`sources` has each edited beat's index among the original ones, or -1 if it is new."""
    if original.chances is None:
        return None
    if not len(original):
        return Chances.unjudged(len(sources))
    added = sources < 0
    index = sources.copy()
    index[added] = nearest_index(original.times_s, times_s[added])
    chances = original.chances[index]
    chances.unfit[1:][added[1:] | added[:-1] | (np.diff(sources) != 1)] = np.nan
    return chances


def _unzip(marks: tuple[tuple[float, Label], ...]) -> tuple[Floats, Ints]:
    table = np.fromiter(chain.from_iterable(marks), float, 2 * len(marks)).reshape(-1, 2)
    return table[:, 0], table[:, 1].astype(np.int8)


def same_beat_reach_s(beats: Beats) -> float:
    """How far apart two times may be and still name one beat."""
    return _SAME_BEAT_SHARE * beats.median_interval_ms / 1000


def _claim(beats: Beats, times_s: Floats) -> tuple[Ints, Bools]:
    """The beat nearest to each time, and whether it is near enough to be the same beat."""
    if not len(beats) or not len(times_s):
        return np.zeros(len(times_s), int), np.zeros(len(times_s), bool)
    index = nearest_index(beats.times_s, times_s)
    return index, abs(beats.times_s[index] - times_s) <= same_beat_reach_s(beats)


def intervals_holding(beats: Beats, times_s: Floats) -> Bools:
    holds = np.zeros(max(len(beats) - 1, 0), bool)
    index = np.searchsorted(beats.times_s, times_s) - 1
    holds[index[(index >= 0) & (index < len(holds))]] = True
    return holds

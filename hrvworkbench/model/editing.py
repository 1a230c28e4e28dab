"""The operations of the beat editor. Each gives new `Edits`; none changes the source."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

import numpy as np

from hrvworkbench.model.arrays import Bools, Floats, Ints, nearest_index
from hrvworkbench.model.beats import Beats, Label
from hrvworkbench.model.edits import EditedBeats, Edits, apply_edits, same_beat_reach_s
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.spans import Span, Spans

_LEAST_SPLIT_RATIO = 1.3
_LABELS = tuple(Label)


def could_be_single(values_ms: Floats, intervals: Ints) -> Bools:
    """A doubled or halved interval beside a true beat is still a fault, for detectors to find."""
    around_ms = values_ms.take(intervals[:, None] + np.arange(-5, 6), mode="clip")
    ratios = values_ms[intervals] / np.sort(around_ms, axis=1)[:, 5]
    return (ratios > 0.5) & (ratios < 1.6)


@dataclass(frozen=True, eq=False)
class BeatEditor:
    """Beats and intervals are given by their index among the edited beats."""

    original: Beats
    edits: Edits

    @cached_property
    def edited(self) -> EditedBeats:
        return apply_edits(self.original, self.edits)

    @property
    def beats(self) -> Beats:
        return self.edited.beats

    def add(self, times_s: Iterable[float], labels: Iterable[Label]) -> Edits:
        """A new beat takes the place of any that is too close to be another."""
        new = {float(time_s): Label(label) for time_s, label in zip(times_s, labels, strict=True)}
        if not new:
            return self.edits
        new_s = np.array(sorted(new))
        kept = [mark for mark in self.edits.added if not self._is_near(new_s, mark[0])]
        # What the displaced beat itself had displaced must not come back.
        displaced_s = {mark[0] for mark in self.edits.added} - {mark[0] for mark in kept}
        edits = self._without_verdicts(Spans(*self._neighbours_s(new_s)))
        return replace(
            edits,
            added=tuple(sorted([*kept, *new.items()])),
            deleted_s=tuple(sorted({*edits.deleted_s, *self._hiding(displaced_s)})),
        )

    def delete(self, indices: Iterable[int]) -> Edits:
        times_s = self._times_s(indices)
        gone = set(times_s.tolist())
        edits = self._without_verdicts(Spans(*self._neighbours_s(times_s)))
        return replace(
            edits,
            added=tuple(mark for mark in edits.added if mark[0] not in gone),
            deleted_s=tuple(sorted({*edits.deleted_s, *self._hiding(gone)})),
        )

    def move(self, index: int, time_s: float) -> Edits:
        without = BeatEditor(self.original, self.delete([index]))
        label = Label(self.beats.labels[index])
        # A beat that the user has put on a complex is no longer an estimate.
        moved = without.add([time_s], [Label.NORMAL if label is Label.INSERTED else label])
        if abs(time_s - self.beats.times_s[index]) > self._reach_s:
            return moved
        return replace(moved, excluded_s=self.edits.excluded_s, accepted_s=self.edits.accepted_s)

    def relabel(self, indices: Iterable[int], label: Label) -> Edits:
        """Calling a beat normal also vouches for the intervals on both sides of it."""
        chosen = np.fromiter(indices, int)
        edits = self._labelled(chosen, np.full(len(chosen), int(label)))
        if label is not Label.NORMAL:
            return edits
        sides = np.union1d(chosen - 1, chosen)
        sides = sides[(sides >= 0) & (sides < len(self.beats) - 1)]
        sides = sides[~self.edited.excluded[sides]]
        sound = ~self.edited.abnormal
        sound[chosen] = True
        sides = sides[sound[sides] & sound[sides + 1]]
        sides = sides[could_be_single(self.beats.intervals_ms, sides)]
        kept = self.keep(sides)
        return replace(edits, accepted_s=kept.accepted_s, excluded_s=kept.excluded_s)

    def confirm(self, indices: Iterable[int]) -> Edits:
        """Agree with beats as they stand, which takes them off the review list."""
        reviewed_s = np.union1d(self.edits.reviewed_s, self._times_s(indices))
        return replace(self.edits, reviewed_s=tuple(reviewed_s.tolist()))

    def exclude(self, intervals: Iterable[int]) -> Edits:
        edits, middles_s = self._reopened(intervals)
        return replace(edits, excluded_s=tuple(sorted({*edits.excluded_s, *middles_s})))

    def exclude_outliers(self, shared_beats_s: Floats) -> Edits:
        """Of the two intervals around each time, exclude the one that fits the rhythm worse."""
        values_ms, times_s = self.beats.intervals_ms, self.beats.times_s
        pairs = np.searchsorted(times_s, np.add.outer(shared_beats_s, (-1e-6, 1e-6))) - 1
        pairs = pairs.clip(0, len(values_ms) - 1)
        usual_ms = np.median(values_ms.take(pairs[:, :1] + np.arange(-5, 7), mode="clip"), axis=1)
        worse = abs(values_ms[pairs] - usual_ms[:, None]).argmax(axis=1)
        return self.exclude(np.unique(pairs[np.arange(len(pairs)), worse]))

    def keep(self, intervals: Iterable[int]) -> Edits:
        edits, middles_s = self._reopened(intervals)
        return replace(edits, accepted_s=tuple(sorted({*edits.accepted_s, *middles_s})))

    def split(self, interval: int, snap: Callable[[float], float] = float) -> Edits:
        """Into as many equal parts as the rhythm suggests. `snap` may find each beat's complex."""
        start_s, end_s = self.beats.times_s[interval : interval + 2]
        ratio = 1000 * (end_s - start_s) / self._beside_ms(interval)
        parts = max(round(ratio), 2)
        if ratio < _LEAST_SPLIT_RATIO or (end_s - start_s) / parts <= 2 * self._reach_s:
            raise InputError("This interval is too short to hide a missed beat.")
        even_s = np.linspace(start_s, end_s, parts + 1)[1:-1].tolist()
        times_s = [snap(time_s) for time_s in even_s]
        return self.add(times_s, np.where(np.equal(times_s, even_s), Label.INSERTED, Label.NORMAL))

    def merge(self, interval: int) -> Edits:
        """With whichever neighbour brings the sum closer to the rhythm around it."""
        values_ms = self.beats.intervals_ms
        others = [other for other in (interval + 1, interval - 1) if 0 <= other < len(values_ms)]
        if not others:
            raise InputError("This interval has no neighbour to merge with.")
        missing_ms = self._usual_ms(interval) - values_ms[interval]
        other = min(others, key=lambda index: abs(values_ms[index] - missing_ms))
        return self.delete([max(interval, other)])

    def mark_noise(self, span: Span) -> Edits:
        marked = Spans.of([span])
        return replace(
            self.edits, noise=self.edits.noise | marked, readable=self.edits.readable - marked
        )

    def mark_readable(self, span: Span) -> Edits:
        marked = Spans.of([span])
        return replace(
            self.edits, noise=self.edits.noise - marked, readable=self.edits.readable | marked
        )

    def adopt(self, span: Span, found: Beats) -> Edits:
        """Make the beats in `span` those of a new detection. Beats that it confirms stay put."""
        present = np.array(self.beats.within(span), int)
        present_s = self.beats.times_s[present]
        stale = [
            i
            for i, t in zip(present, present_s, strict=True)
            if not self._is_near(found.times_s, t)
        ]
        new = np.array([not self._is_near(present_s, t) for t in found.times_s], bool)
        editor = BeatEditor(self.original, self.delete(stale))
        editor = BeatEditor(self.original, editor.add(found.times_s[new], found.labels[new]))
        if not new.all():
            index = nearest_index(editor.beats.times_s, found.times_s[~new])
            differs = (editor.beats.labels[index] != found.labels[~new]) & ~editor.edited.manual[
                index
            ]
            editor = BeatEditor(
                self.original, editor._labelled(index[differs], found.labels[~new][differs])
            )
        # Noise that the user has marked stays; the detector's own verdict is lifted.
        readable = editor.mark_readable(span).readable if len(found) else self.edits.readable
        return replace(editor.edits, readable=readable)

    def revert(self, span: Span) -> Edits:
        """Forget every decision inside `span`."""
        edits, marked = self._without_verdicts(Spans.of([span])), Spans.of([span])

        def outside(time_s: float) -> bool:
            return not span.start_s <= time_s <= span.end_s

        return replace(
            edits,
            added=tuple(mark for mark in edits.added if outside(mark[0])),
            deleted_s=tuple(filter(outside, edits.deleted_s)),
            relabelled=tuple(mark for mark in edits.relabelled if outside(mark[0])),
            reviewed_s=tuple(filter(outside, edits.reviewed_s)),
            noise=edits.noise - marked,
            readable=edits.readable - marked,
        )

    @cached_property
    def _reach_s(self) -> float:
        return same_beat_reach_s(self.original)

    def _is_near(self, ascending_s: Floats, time_s: float) -> bool:
        first = np.searchsorted(ascending_s, time_s - self._reach_s)
        return bool(first < len(ascending_s) and ascending_s[first] <= time_s + self._reach_s)

    def _hiding(self, times_s: Iterable[float]) -> list[float]:
        """The times that stand for an original beat, and so need a deletion on record."""
        return [time_s for time_s in times_s if self._is_near(self.original.times_s, time_s)]

    def _times_s(self, indices: Iterable[int]) -> Floats:
        return self.beats.times_s[np.fromiter(indices, int)]

    def _neighbours_s(self, times_s: Floats) -> tuple[Floats, Floats]:
        padded_s = np.r_[-np.inf, self.beats.times_s, np.inf]
        before, after = (
            np.searchsorted(padded_s, times_s) - 1,
            np.searchsorted(padded_s, times_s, "right"),
        )
        return padded_s[before], padded_s[after]

    def _usual_ms(self, interval: int) -> float:
        return float(np.median(self.beats.intervals_ms[max(interval - 5, 0) : interval + 6]))

    def _beside_ms(self, interval: int) -> float:
        """The mean of the sound neighbours, which follow a passing change of rate."""
        usual_ms = self._usual_ms(interval)
        sides_ms = self.beats.intervals_ms.take([interval - 1, interval + 1], mode="clip")
        sound_ms = sides_ms[(sides_ms > 0.75 * usual_ms) & (sides_ms < 1.4 * usual_ms)]
        return float(sound_ms.mean()) if len(sound_ms) else usual_ms

    def _labelled(self, indices: Ints, labels: Ints) -> Edits:
        chosen = dict(
            zip(
                self._times_s(indices).tolist(),
                map(_LABELS.__getitem__, labels.tolist()),
                strict=True,
            )
        )
        added = {time_s: chosen.pop(time_s, label) for time_s, label in self.edits.added}
        # An older label may stand a little off, if detection has changed since it was given.
        older = self.edits.relabelled
        if older and len(self.original):
            index = nearest_index(self.original.times_s, np.array([mark[0] for mark in older]))
            claimed_s = self.original.times_s[index].tolist()
            older = tuple(
                m for m, time_s in zip(older, claimed_s, strict=True) if time_s not in chosen
            )
        return replace(
            self.edits,
            added=tuple(added.items()),
            relabelled=tuple(sorted([*older, *chosen.items()])),
        )

    def _reopened(self, intervals: Iterable[int]) -> tuple[Edits, list[float]]:
        """The edits without any verdict on these intervals, and the times that name them."""
        index = np.fromiter(intervals, int)
        starts_s, ends_s = self.beats.times_s[index], self.beats.times_s[index + 1]
        return self._without_verdicts(Spans(starts_s, ends_s)), ((starts_s + ends_s) / 2).tolist()

    def _without_verdicts(self, spans: Spans) -> Edits:
        """Excluding or keeping an interval says nothing about the intervals that replace it."""

        def outside(times_s: tuple[float, ...]) -> tuple[float, ...]:
            times = np.array(times_s, float)
            return tuple(times[~spans.contains(times)].tolist())

        return replace(
            self.edits,
            excluded_s=outside(self.edits.excluded_s),
            accepted_s=outside(self.edits.accepted_s),
        )


class Decision(Enum):
    """The value is its key."""

    ACCEPT = "A"
    NORMAL = "N"
    VENTRICULAR = "V"
    SUPRAVENTRICULAR = "S"
    ARTEFACT = "X"
    EXCLUDE = "E"
    KEEP = "K"
    SPLIT = "I"
    MERGE = "M"

    def applied(self, editor: BeatEditor, beats: Ints) -> Edits:
        """Each beat stands for the interval that it ends. Raises InputError if it fails."""
        intervals = np.asarray(beats, int)[np.asarray(beats) > 0] - 1
        match self:
            case Decision.ACCEPT:
                return editor.confirm(beats)
            case Decision.EXCLUDE:
                return editor.exclude(intervals)
            case Decision.KEEP:
                return editor.keep(intervals)
            case Decision.SPLIT:
                return editor.split(intervals[0])
            case Decision.MERGE:
                return editor.merge(intervals[0])
        return editor.relabel(beats, Label[self.name])

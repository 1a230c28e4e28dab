"""What a decision would do to RMSSD and SDNN: estimated for many at once, or tried out."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from hrvworkbench.analysis.review.suspects import Suspects
from hrvworkbench.analysis.time_domain import rmssd_ms, sdnn_ms
from hrvworkbench.model.arrays import Bools, Floats, Ints, nearest_index
from hrvworkbench.model.editing import BeatEditor, Decision, could_be_single
from hrvworkbench.model.errors import InputError, Unavailable
from hrvworkbench.preprocessing.cleaning import Cleaned, clean
from hrvworkbench.preprocessing.stretch import Stretch

NOBODY = -1


@dataclass(frozen=True, eq=False)
class Sums:
    """Rows: the count and squares of the differences; the count, sum and squares of intervals."""

    present: Floats
    changes: Floats  # A column for each decision.

    def values_ms(self, changes: Floats | float = 0.0) -> Floats:
        """RMSSD and SDNN after these changes, in rows."""
        pairs, steps, count, total, squares = self.present[:, None] + changes
        count = count.clip(2)
        spread = (squares - total**2 / count) / (count - 1)
        return np.sqrt(np.array([steps / pairs.clip(1), spread]).clip(0))

    @property
    def effects_ms(self) -> Floats:
        return self.values_ms(self.changes) - self.values_ms()

    def farthest_share(self, among: Bools) -> float:
        """How far either measure moves if all of these that push it one way are taken."""
        ways = (among & (sign * row > 0) for row in self.effects_ms for sign in (1, -1))
        joint = np.column_stack([self.changes[:, way].sum(axis=1) for way in ways])
        now_ms = self.values_ms()
        return float(np.max(abs(self.values_ms(joint) - now_ms) / now_ms.clip(1e-9)))


def estimate(cleaned: Cleaned, suspects: Suspects, owners: Ints, decisions: list[Decision]) -> Sums:
    """`owners` has, for each beat, the number of the decision that covers it, or NOBODY."""
    values_ms, used = cleaned.beats.intervals_ms, suspects.used
    abnormal = cleaned.edited.abnormal
    kinds = np.array([decision.value for decision in (*decisions, Decision.ACCEPT)])
    restores, ends_only = np.isin(kinds, ("N", "K")), np.isin(kinds, ("E", "K"))
    idle = np.isin(kinds, ("A", "I", "M"))

    def used_after(intervals: Ints, owner: Ints) -> Bools:
        start, end = owners[intervals] == owner, owners[intervals + 1] == owner
        touched = (end | (start & ~ends_only[owner])) & ~idle[owner]
        sound = (start | ~abnormal[intervals]) & (end | ~abnormal[intervals + 1])
        sound &= suspects.measured[intervals] & could_be_single(values_ms, intervals)
        return np.where(touched, restores[owner] & (sound | used[intervals]), used[intervals])

    def summed(owner: Ints, *terms: Floats) -> list[Floats]:
        return [np.bincount(owner, term, len(decisions)).astype(float) for term in terms]

    centred_ms = values_ms - (values_ms[used].mean() if used.any() else 0)
    squares, paired = np.diff(values_ms) ** 2, used[:-1] & used[1:]
    pairs, owner = _with_owners(owners, 3)
    gain = 1.0 * (used_after(pairs, owner) & used_after(pairs + 1, owner)) - paired[pairs]
    changes = summed(owner, gain, gain * squares[pairs])
    singles, owner = _with_owners(owners, 2)
    gain = 1.0 * used_after(singles, owner) - used[singles]
    changes += summed(owner, gain, gain * centred_ms[singles], gain * centred_ms[singles] ** 2)
    kept_ms = centred_ms[used]
    present = [paired.sum(), squares[paired].sum(), len(kept_ms), kept_ms.sum(), kept_ms @ kept_ms]
    return Sums(np.array(present, float), np.array(changes))


def _with_owners(owners: Ints, width: int) -> tuple[Ints, Ints]:
    """The first of every `width` beats in a row, once with each owner among them."""
    slots = [owners[place : len(owners) - width + 1 + place] for place in range(width)]
    firsts = []
    for place, slot in enumerate(slots):
        new = np.logical_and.reduce([slot != NOBODY, *(slot != other for other in slots[:place])])
        firsts.append(np.flatnonzero(new))
    return np.concatenate(firsts), np.concatenate(
        [s[f] for s, f in zip(slots, firsts, strict=True)]
    )


def tried(stretch: Stretch, decision: Decision, times_s: Floats) -> tuple[float, float] | None:
    """The change in RMSSD and SDNN, by making the edit and cleaning again. None if it has none."""
    cleaned, recording = stretch.cleaned, stretch.recording
    assert cleaned is not None
    editor = BeatEditor(cleaned.original, recording.review.edits)
    with suppress(InputError, Unavailable):
        edits = decision.applied(editor, nearest_index(cleaned.beats.times_s, times_s))
        recording = recording.reviewed(edits=edits)
        # Beats that keep their times keep their chances, which spares the network.
        moves = decision in (Decision.SPLIT, Decision.MERGE)
        timing = cleaned.reviewed_timing if moves else cleaned.doubts.timing
        other = replace(
            stretch,
            recording=recording,
            cleaned=clean(cleaned.original, recording, stretch.settings, timing),
        )
        before, after = stretch.once(_values_ms), _values_ms(other)
        return after[0] - before[0], after[1] - before[1]
    return None


def _values_ms(stretch: Stretch) -> tuple[float, float]:
    return rmssd_ms(stretch.measured.differences_ms), sdnn_ms(stretch.measured.values_ms)

"""The review list: single beats, runs and families, those that matter most first."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

import numpy as np

from hrvworkbench.analysis.review.effects import NOBODY, estimate, tried
from hrvworkbench.analysis.review.families import FEWEST_IN_FAMILY, Family, find_families, split_off
from hrvworkbench.analysis.review.suspects import Suspects, find_suspects
from hrvworkbench.ecg.morphology import Morphology, sort_shapes
from hrvworkbench.model.arrays import Bools, Floats, Ints, nearest_index, true_runs
from hrvworkbench.model.beats import Label
from hrvworkbench.model.channel_kinds import ECG
from hrvworkbench.model.editing import Decision
from hrvworkbench.model.progress import Progress, no_progress
from hrvworkbench.model.signals import Signal
from hrvworkbench.preprocessing.cleaning import Cleaned
from hrvworkbench.preprocessing.flags import Flag
from hrvworkbench.preprocessing.stretch import Stretch

# The rest cannot matter once it could move neither measure by this share.
NEGLIGIBLE_SHARE = 0.05
_FEWEST_IN_RUN = 4
_LEAST_CHANCE = 0.02
# Decisions are tried out until this many beats have been cleaned, and at least so many are.
_TRIED_BEATS, _FEWEST_TRIED, _MOST_TRIED = 1_000_000, 2, 14
_MENDS = {Flag.MISSED: Decision.SPLIT, Flag.EXTRA: Decision.MERGE}
# Reading every complex is slow, and no edit changes their shapes.
_sorted: WeakKeyDictionary[Signal, Morphology] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Item:
    kind: str  # "beat", "run" or "family".
    times_s: Floats
    taken_as: str
    doubtful: bool  # Otherwise it is listed only because it may be mended.
    # The other way to decide it, and the change in RMSSD and SDNN that would follow.
    decision: Decision
    effects_ms: tuple[float, float] = (0.0, 0.0)
    is_exact: bool = False


@dataclass(frozen=True, eq=False)
class ReviewQueue:
    items: list[Item] = field(default_factory=list)
    families: list[Family] = field(default_factory=list)
    # The most that deciding the doubtful items otherwise could move RMSSD or SDNN, as a share.
    reach_share: float = 0.0
    suspects: Suspects | None = None
    morphology: Morphology | None = None

    @property
    def rest_is_negligible(self) -> bool:
        return self.reach_share < NEGLIGIBLE_SHARE

    def split(self, stretch: Stretch, times_s: Floats) -> Floats:
        """The beats to set apart from the others of these."""
        assert stretch.cleaned is not None
        assert self.suspects is not None
        return split_off(times_s, stretch.cleaned.beats, self.suspects, self.morphology)


def review_queue(
    stretch: Stretch, splits: Sequence[Floats] = (), progress: Progress = no_progress
) -> ReviewQueue:
    """With estimated effects. `splits` are as for `find_families`."""
    cleaned = stretch.cleaned
    if cleaned is None or len(cleaned.beats) < 4:
        return ReviewQueue()
    morphology, suspects = _morphology(stretch, progress), stretch.once(find_suspects)
    progress(1)
    families = find_families(cleaned.beats, suspects, morphology, splits)
    groups = list(_groups(cleaned, suspects, families, splits))
    owners = np.full(len(cleaned.beats), NOBODY)
    for number, (_, members) in enumerate(groups):
        owners[members] = number
    items = [_item(kind, members, cleaned, suspects, morphology) for kind, members in groups]
    sums = estimate(cleaned, suspects, owners, [item.decision for item in items])
    doubtful = np.array([item.doubtful for item in items], bool)
    effects_ms = sums.effects_ms
    shares = np.max(abs(effects_ms) / sums.values_ms().clip(1e-9), axis=0, initial=0)
    wrong = np.array([_chance_of_error(members, cleaned, suspects) for _, members in groups])
    order = np.lexsort((-shares * wrong, ~doubtful))
    items = [replace(items[n], effects_ms=tuple(effects_ms[:, n].tolist())) for n in order]
    return ReviewQueue(items, families, sums.farthest_share(doubtful), suspects, morphology)


def with_exact_effects(
    queue: ReviewQueue, stretch: Stretch, progress: Progress = no_progress
) -> ReviewQueue:
    """The first items' decisions are made on trial, with every setting in force."""
    if stretch.cleaned is None or not queue.items:
        return queue
    count = int(np.clip(_TRIED_BEATS // len(stretch.cleaned.beats), _FEWEST_TRIED, _MOST_TRIED))
    items = list(queue.items)
    for number, item in enumerate(items[:count]):
        progress(number / count)
        if (effects_ms := tried(stretch, item.decision, item.times_s)) is not None:
            items[number] = replace(item, effects_ms=effects_ms, is_exact=True)
    return replace(queue, items=items)


def _morphology(stretch: Stretch, progress: Progress) -> Morphology | None:
    ecg, cleaned = stretch.recording.ecg, stretch.cleaned
    if ecg is None or ecg.kind is not ECG or cleaned is None or not len(beats := cleaned.original):
        return None
    if ecg not in _sorted or _sorted[ecg].times_s is not beats.times_s:
        leads = [ecg, *(lead for lead in stretch.recording.leads if lead is not ecg)]
        abnormal = beats.labels != Label.NORMAL
        _sorted[ecg] = sort_shapes(leads, beats.times_s, abnormal, stretch.settings.beats, progress)
    return _sorted[ecg]


def _groups(
    cleaned: Cleaned, suspects: Suspects, families: list[Family], splits: Sequence[Floats]
) -> Iterator[tuple[str, Ints]]:
    times_s = cleaned.beats.times_s
    open_ = suspects.present & ~suspects.reviewed
    in_use = _in_use(cleaned, suspects)
    free = open_ & suspects.doubtful
    for part_s in splits:  # The user wants to see these as a family.
        free[nearest_index(times_s, part_s)] = False
    fast = suspects.in_tachycardia
    for standing in (in_use & fast, in_use & ~fast, ~in_use):
        for first, stop in zip(*true_runs(free & standing), strict=True):
            if stop - first >= _FEWEST_IN_RUN:
                open_[first:stop] = False
                yield "run", np.arange(first, stop)
    for family in families:
        is_flagged = family.flag >= Flag.ECTOPIC and family.flag != Flag.FIBRILLATION
        if family.doubtful or is_flagged:
            members = np.searchsorted(times_s, family.times_s)
            members = members[open_[members]]
            if len(members) >= FEWEST_IN_FAMILY + (not family.doubtful):
                yield "family", members
            else:
                yield from (("beat", members[n : n + 1]) for n in range(len(members)))


def _in_use(cleaned: Cleaned, suspects: Suspects, members: Ints | slice = slice(None)) -> Bools:
    return (suspects.flags[members] == Flag.GOOD) & ~cleaned.edited.abnormal[members]


def _chance_of_error(members: Ints, cleaned: Cleaned, suspects: Suspects) -> float:
    chances = np.where(suspects.in_tachycardia[members], 0.5, suspects.chances[members])
    wrong = np.where(_in_use(cleaned, suspects, members), chances, 1 - chances)
    return max(float(wrong.mean()), _LEAST_CHANCE)


def _item(
    kind: str, members: Ints, cleaned: Cleaned, suspects: Suspects, morphology: Morphology | None
) -> Item:
    middle, times_s = members[len(members) // 2], cleaned.beats.times_s[members]
    label, flag = Label(cleaned.beats.labels[middle]), Flag(suspects.flags[middle])
    if flag in _MENDS:
        # A mend is made at the interval, which the beat blamed for it need not end.
        is_at_fault = kind == "beat" and middle and cleaned.flags[middle - 1] == flag
        decision = _MENDS[flag] if is_at_fault else Decision.ACCEPT
    elif not _in_use(cleaned, suspects, middle):
        decision = Decision.NORMAL
    elif morphology and morphology.shapes[nearest_index(morphology.times_s, times_s[:1])[0]]:
        decision = Decision.VENTRICULAR
    elif suspects.before[middle] > 0.2 or cleaned.doubts.fibrillation[middle - 1] > 0.3:
        decision = Decision.EXCLUDE
    else:
        decision = Decision.SUPRAVENTRICULAR
    taken_as = label.word if flag is Flag.GOOD else flag.words
    return Item(kind, times_s, taken_as, bool(suspects.doubtful[middle]), decision)

"""How each beat stands at present, and whether that is in doubt."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from hrvworkbench.classify.runs import run_edges
from hrvworkbench.model.arrays import Bools, Floats, Ints, mirrored_median, true_runs
from hrvworkbench.model.beats import Label
from hrvworkbench.preprocessing.automatic import LENIENT, STRICT
from hrvworkbench.preprocessing.cleaning import Cleaned
from hrvworkbench.preprocessing.flags import UNMEASURED, Flag
from hrvworkbench.preprocessing.stretch import Stretch

_EARLY, _LATE = np.log(0.9), np.log(1.25)
_USUAL_BEATS = 9
# A beat that passed every detector is still worth a look if it alone moves RMSSD by this share,
_WEIGHTY_SHARE = 0.02
# and its differences are this many times the typical ones.
_STANDS_OUT = 3
# A fast stretch that begins and ends at a stroke, by this log ratio, may be a tachycardia.
_ABRUPT, _FEWEST_IN_TACHYCARDIA = 0.22, 4


class Timing(IntEnum):
    ON_TIME = 0
    EARLY = 1
    LATE = 2


@dataclass(frozen=True, eq=False)
class Suspects:
    """One element a beat of the whole recording, but for `measured` and `used`."""

    measured: Bools  # Per interval: inside the stretch, and outside gaps and noise.
    used: Bools
    present: Bools
    # The flag of an interval that is left out because of this beat, or GOOD.
    flags: Ints
    # Log ratios of the intervals before and after it to the usual one there.
    before: Floats
    after: Floats
    chances: Floats  # That an interval is not NN because of it.
    doubtful: Bools  # Whether or not it has been reviewed since.
    in_tachycardia: Bools
    reviewed: Bools

    @property
    def timings(self) -> Ints:
        return (Timing.EARLY * (self.before < _EARLY) + Timing.LATE * (self.before > _LATE)).astype(
            np.int8
        )


def find_suspects(stretch: Stretch) -> Suspects:
    """Needs at least four beats."""
    cleaned = stretch.cleaned
    assert cleaned is not None
    beats, edited, doubts, flags = cleaned.beats, cleaned.edited, cleaned.doubts, cleaned.flags
    measured = np.zeros(len(flags), bool)
    measured[stretch.intervals] = ~np.isin(flags[stretch.intervals], UNMEASURED)
    used, abnormal = measured & (flags == Flag.GOOD), edited.abnormal
    own = measured & ~abnormal[:-1] & ~abnormal[1:]
    blamed = doubts.blamed

    def on_blamed(values: np.ndarray) -> np.ndarray:
        """The greater of the values of the intervals for which each beat is blamed."""
        is_end = blamed > np.arange(len(blamed))
        return np.maximum(np.r_[0, values * is_end], np.r_[values * ~is_end, 0])

    unfit = np.maximum(doubts.unfit, doubts.fibrillation * doubts.episodes(STRICT.fibrillation))
    chances = np.where(abnormal, doubts.abnormal, on_blamed(unfit * own))
    unsure = (doubts.unfit > STRICT.unfit) & (doubts.unfit < LENIENT.unfit) & ~doubts.fibrillating
    doubtful = on_blamed((cleaned.in_doubt | unsure) & own) > 0
    if beats.chances is not None:
        doubtful |= abnormal & (chances < LENIENT.unfit) & ~edited.manual
    logs = np.log(beats.intervals_ms.clip(1e-3))
    in_tachycardia = _in_tachycardia(logs, measured, used)
    doubtful |= in_tachycardia | _weighty(cleaned, used)
    relative = np.where(measured, logs - _usual(logs, used & ~in_tachycardia[1:]), 0)
    vouched = (
        np.r_[edited.accepted | edited.excluded, False]
        | np.r_[False, edited.accepted | edited.excluded]
    )
    decided = on_blamed(edited.accepted | edited.excluded) > 0
    return Suspects(
        measured,
        used,
        present=np.r_[measured, False] | np.r_[False, measured],
        flags=on_blamed(flags * own),
        before=np.r_[0, relative],
        after=np.r_[relative, 0],
        chances=chances,
        doubtful=doubtful,
        in_tachycardia=in_tachycardia,
        # A slip of the hand sways the results as much as one of the detector's.
        reviewed=edited.reviewed | decided | np.where(edited.placed, vouched, edited.manual),
    )


def _usual(logs: Floats, sound: Bools) -> Floats:
    places = np.flatnonzero(sound) if sound.sum() >= _USUAL_BEATS else np.arange(len(logs))
    medians = mirrored_median(logs[places], _USUAL_BEATS, mode="mirror")
    return np.interp(np.arange(len(logs)), places, medians)


def _in_tachycardia(logs: Floats, measured: Bools, used: Bools) -> Bools:
    """The beats of such stretches that count as sinus."""
    fast = (run_edges(logs, measured).min(axis=0) > _ABRUPT) & measured
    starts, stops = true_runs(fast)
    fast[fast] = np.repeat(stops - starts >= _FEWEST_IN_TACHYCARDIA, stops - starts)
    return np.r_[False, fast & used]


def _weighty(cleaned: Cleaned, used: Bools) -> Bools:
    pairs = used[:-1] & used[1:]
    squares = np.diff(cleaned.beats.intervals_ms) ** 2 * pairs
    around = np.convolve(np.r_[0, squares, 0], np.ones(3), "same")
    typical = squares.sum() / max(pairs.sum(), 1)
    weighty = (around > 2 * _WEIGHTY_SHARE * squares.sum()) & (
        around > 3 * _STANDS_OUT**2 * typical
    )
    # One misplaced beat disturbs its neighbours' differences too; only the worst is listed.
    weighty &= (around >= np.roll(around, 1)) & (around > np.roll(around, -1))
    return weighty & (cleaned.beats.labels == Label.NORMAL)

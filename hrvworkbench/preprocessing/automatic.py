"""The automatic detector: intervals that the fitted models doubt, named by what seems wrong."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from hrvworkbench.classify.judging import DECIDING_CHANCE
from hrvworkbench.model.arrays import Bools, Floats, Ints
from hrvworkbench.model.settings.cleaning import ArtefactSettings
from hrvworkbench.preprocessing.doubts import Doubts
from hrvworkbench.preprocessing.flags import Flag

_NEARBY_INTERVALS = 3
# How closely a long interval must match a whole number of usual ones, or a pair a single one.
_TOLERANCE = 0.22
_EARLY = 0.95


@dataclass(frozen=True)
class Cut:
    """The chances above which an interval is left out."""

    unfit: float
    fibrillation: float

    @classmethod
    def chosen(cls, settings: ArtefactSettings) -> "Cut":
        """The threshold setting shifts the odds, so that here too a lower one flags more."""
        shift = 3 * np.log(settings.threshold_factor / ArtefactSettings.threshold_factor)
        return cls(float(expit(logit(DECIDING_CHANCE) + shift)), 0.5)


# The two cleanings between which the truth should lie. Ranges are made from them.
STRICT, LENIENT = Cut(0.1, 0.12), Cut(0.95, 0.9)


def automatic_flags(values_ms: Floats, candidates: Bools, doubts: Doubts, cut: Cut) -> Ints:
    """A `Flag` for each of the `candidates` that is doubted beyond the cut; GOOD for the rest."""
    flags = np.zeros(len(values_ms), np.int8)
    episodes = doubts.episodes(cut.fibrillation)
    # In fibrillation every interval looks odd, and none is more at fault than the others.
    doubted = candidates & (doubts.unfit > cut.unfit) & ~(episodes & doubts.fibrillating)
    sound = np.flatnonzero(candidates & ~doubted)
    flags[doubted] = _causes(values_ms, np.flatnonzero(doubted), sound)
    if not doubts.fibrillation_prevails:
        flags[candidates & episodes] = Flag.FIBRILLATION
    return flags


def _causes(values_ms: Floats, doubted: Ints, sound: Ints) -> Ints:
    causes = np.full(len(doubted), Flag.LONG_OR_SHORT, np.int8)
    if not len(doubted):
        return causes
    nearby = np.searchsorted(sound, doubted)[:, None] + np.arange(
        -_NEARBY_INTERVALS, _NEARBY_INTERVALS
    )
    # With no sound interval at all, as in bigeminy, the mean is near the sinus interval.
    usual_ms = (
        np.median(values_ms[sound.take(nearby, mode="clip")], axis=1)
        if len(sound)
        else values_ms[doubted].mean()
    )
    ratios, paired = values_ms[doubted] / usual_ms, np.diff(doubted) == 1
    early = ratios < _EARLY
    after_early = np.r_[False, early[:-1] & paired]
    causes[(early & np.r_[paired, False]) | after_early] = Flag.ECTOPIC

    whole = np.round(ratios)
    is_multiple = (whole >= 2) & (abs(ratios - whole) < _TOLERANCE * np.sqrt(whole))
    causes[is_multiple & ~(after_early & (np.r_[0, ratios[:-1]] + ratios < 2.4))] = Flag.MISSED
    last = -1
    for first in np.flatnonzero(paired & (abs(ratios[:-1] + ratios[1:] - 1) < _TOLERANCE)).tolist():
        if first > last:  # An interval can be half of one pair only.
            last = first + 1
            causes[first : last + 1] = Flag.EXTRA
    return causes

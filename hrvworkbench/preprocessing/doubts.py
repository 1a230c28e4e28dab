"""How likely each interval is not to be NN, given the models, the file's labels and the user."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from hrvworkbench.classify.judging import judge_intervals
from hrvworkbench.classify.network import MARGIN_BEATS
from hrvworkbench.model.arrays import Bools, Floats, Ints, nearest_index, true_runs
from hrvworkbench.model.beats import Beats, LabelSource, TimingChances
from hrvworkbench.model.edits import EditedBeats
from hrvworkbench.model.settings.beats import BeatSettings

# With fewer intervals there is no rhythm to compare one against.
LEAST_INTERVALS = 5
_SMOOTHING_BEATS = 21
_LEAST_ODD = 0.05
_ENOUGH_SINUS_S = 1800
_PEAK_POWER, _SURE = 3, 0.95
# By convention an episode of fibrillation lasts 30 s. In a shorter strip, most of it will do.
_SHORTEST_EPISODE_S, _FEWEST_EPISODE_BEATS = 30, 12


@dataclass(frozen=True, eq=False)
class Doubts:
    """One element an interval, but for `abnormal`, which has one a beat."""

    abnormal: Floats
    unfit: Floats
    fibrillation: Floats
    lengths_s: Floats  # On a human's scale, and 0 where nothing was measured.
    edited: EditedBeats
    timing: TimingChances | None = None  # Where the model for bare intervals was asked.

    @cached_property
    def blamed(self) -> Ints:
        """The beat that a fault is put down to: the starting one only if that is the odder."""
        edited = self.edited
        odd = np.where(edited.manual, edited.abnormal | edited.placed, self.abnormal)
        return np.arange(len(self.unfit)) + (odd[:-1] <= np.maximum(odd[1:], _LEAST_ODD))

    @cached_property
    def settled(self) -> Bools:
        """The user has looked at it, so whatever is decided there stands."""
        edited = self.edited
        labelled = edited.manual & ~edited.placed
        return labelled[:-1] | labelled[1:] | edited.accepted | edited.reviewed[self.blamed]

    @cached_property
    def fibrillating(self) -> Bools:
        return self.episodes(0.5)

    @cached_property
    def fibrillation_prevails(self) -> bool:
        """There is then too little sinus rhythm to fall back on."""
        sinus_s = self.lengths_s[~self.fibrillating].sum()
        return bool(sinus_s < min(0.2 * self.lengths_s.sum(), _ENOUGH_SINUS_S))

    def episodes(self, least_chance: float) -> Bools:
        """The intervals in lasting spells that are at least this likely to be fibrillation."""
        inside = (self._smoothed > least_chance) & (self.lengths_s > 0)
        starts, stops = true_runs(self._smoothed > least_chance)
        if not len(starts):
            return inside
        clock_s = np.r_[0, np.cumsum(self.lengths_s)]
        brief = clock_s[stops] - clock_s[starts] < min(_SHORTEST_EPISODE_S, 0.7 * clock_s[-1])
        brief |= stops - starts < _FEWEST_EPISODE_BEATS
        # A young heart's lively rhythm can come near even odds, but no higher.
        peak_chance = 1 - (1 - least_chance) ** _PEAK_POWER
        brief |= np.maximum.reduceat(self._smoothed, starts) < min(peak_chance, _SURE)
        inside[self._smoothed > least_chance] &= ~np.repeat(brief, stops - starts)
        return inside

    @cached_property
    def _smoothed(self) -> Floats:
        return ndimage.uniform_filter1d(self.fibrillation, _SMOOTHING_BEATS, mode="mirror")


def doubts_about(
    edited: EditedBeats, measured: Bools, species: BeatSettings, earlier: TimingChances | None
) -> Doubts:
    """`measured` says which intervals lie outside gaps and noise. `earlier` chances are kept."""
    beats = edited.beats
    lengths_s = measured * beats.intervals_ms / (1000 * species.rhythm_scale)
    if measured.sum() < LEAST_INTERVALS:
        nothing = np.zeros(len(measured))
        return Doubts(np.zeros(len(beats)), nothing, nothing, lengths_s, edited)

    chances, timing = beats.chances, None
    if chances is None:
        timing = _by_timing(beats, measured, species, earlier)
        chances = timing.chances
        # Stored labels are believed, but they cannot show a pause or a missed beat.
        unfit = (chances.broken if beats.label_source is LabelSource.FILE else chances.unfit)[1:]
    else:
        unfit, broken = chances.unfit[1:], chances.broken[1:]
        new = np.isnan(unfit) & measured
        if new.any():  # Made by an edit, so the ECG model has not seen it.
            timing = _by_timing(beats, measured, species, earlier)
            broken = np.where(new, timing.chances.broken[1:], broken)
        abnormal = chances.abnormal * ~edited.manual
        either = np.maximum(abnormal[:-1], abnormal[1:])
        touched = new | edited.manual[:-1] | edited.manual[1:]
        unfit = np.maximum(either, np.where(touched, broken, unfit))
    unfit = np.nan_to_num(unfit) * measured
    return Doubts(chances.abnormal, unfit, chances.fibrillation[1:], lengths_s, edited, timing)


def _by_timing(
    beats: Beats, measured: Bools, species: BeatSettings, earlier: TimingChances | None
) -> TimingChances:
    """The model is believed anew only within its sight of a beat that has changed."""
    times_s = beats.times_s
    if (
        earlier
        and np.array_equal(earlier.times_s, times_s)
        and np.array_equal(earlier.measured, measured)
    ):
        return earlier
    chances = judge_intervals(beats.intervals_ms, measured, species)
    if earlier:
        index = nearest_index(earlier.times_s, times_s)
        same = earlier.times_s[index] == times_s
        same[1:] &= (np.diff(index) == 1) & (earlier.measured[index[1:] - 1] == measured)
        chances.put(ndimage.minimum_filter1d(same, 2 * MARGIN_BEATS + 1), earlier.chances[index])
    return TimingChances(times_s, measured, chances)

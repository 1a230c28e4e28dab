"""Which rises of a pulse wave are beats, and when exactly."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.ecg.filters import running_quantile
from hrvworkbench.ecg.sequence import best_run
from hrvworkbench.model.arrays import Floats, Ints, mirrored_median, true_runs
from hrvworkbench.model.progress import Progress
from hrvworkbench.pulse.wave import Wave

_REFRACTORY_S = 0.25
# The size of the pulses nearby: the greatest in a window that must hold one, and its median.
_WINDOW_S, _WINDOWS = 1.6, 7
# A rise of this share of the usual size is as likely a beat as not, before the rhythm has its say.
_EVEN_SHARE, _SCORE_PER_LOG = 0.42, 5.5
# The reflected wave follows its own pulse this soon, and is smaller.
_REFLECTION_S, _REFLECTION_SHARE, _REFLECTION_PRICE = 0.48, 0.7, 2.5
_TOP_SHARE = 0.5
_LEAST_WEAK_SHARE, _ABOVE_REFLECTION, _ROOMY_RATIO = 0.08, 2.0, 1.25
_BACKGROUND_BEATS, _FEWEST_TO_COMPARE = 151, 8


@dataclass(frozen=True, eq=False)
class Upstrokes:
    """One element a rise. Places are sample numbers of the wave."""

    feet: Ints
    tops: Ints
    positions: Floats
    heights: Floats

    def __len__(self) -> int:
        return len(self.feet)

    def __getitem__(self, index: Ints) -> "Upstrokes":
        return Upstrokes(
            self.feet[index], self.tops[index], self.positions[index], self.heights[index]
        )


def rises_of(wave: Wave) -> tuple[Upstrokes, Floats]:
    """Every rise, with a size that counts its height and its steepness alike.

    Its time is the centre of the steeper half of its slope. That uses many samples, and unlike the
    foot or the top it hardly depends on the wave before it or on the reflected one.
    """
    slopes = wave.slopes.clip(0)
    feet, stops = true_runs(slopes > 0)
    if not len(feet):
        return Upstrokes(feet, stops, np.empty(0), np.empty(0)), np.empty(0)
    steepest = np.maximum.reduceat(slopes, feet)
    floors = np.repeat(_TOP_SHARE * steepest, np.diff(feet, append=len(slopes)))
    weights = (slopes[feet[0] :] - floors).clip(0)
    places = np.arange(feet[0], len(slopes))
    totals, moments = (
        np.add.reduceat(item, feet - feet[0]) for item in (weights, weights * places)
    )
    heights = np.add.reduceat(slopes, feet)
    return Upstrokes(feet, stops - 1, moments / totals, heights), np.sqrt(heights * steepest)


def find_upstrokes(wave: Wave, progress: Progress) -> Upstrokes:
    rises, sizes = rises_of(wave)
    if len(rises) < 2:
        return rises[np.empty(0, int)]
    times_s, step = wave.times_s(rises.positions), wave.count(_WINDOW_S)
    greatest = np.zeros(len(wave.values) // step + 1)
    np.maximum.at(greatest, rises.positions.astype(int) // step, sizes)
    usual = mirrored_median(greatest, _WINDOWS, mode="mirror")
    usual = np.interp(rises.positions / step - 0.5, np.arange(len(usual)), usual)
    shares = (sizes / usual.clip(1e-300)).clip(1e-6, 1)
    scores = _SCORE_PER_LOG * np.log(shares / _EVEN_SHARE)
    for back in (1, 2):
        soon = times_s[back:] - times_s[:-back] < _REFLECTION_S * wave.scale
        scores[back:] -= _REFLECTION_PRICE * (
            soon & (sizes[back:] < _REFLECTION_SHARE * sizes[:-back])
        )
    alive = ~wave.dead.contains(times_s)
    scores[~alive] = -np.inf
    beats = best_run(times_s, scores, alive, _REFRACTORY_S * wave.scale, progress)
    for _ in range(2):
        beats = np.union1d(beats, _weak_pulses(times_s / wave.scale, shares * alive, beats))
    return rises[beats]


def _weak_pulses(times_s: Floats, shares: Floats, beats: Ints) -> Ints:
    """A premature beat ejects little. Unlike a reflection it is rare, and a pause follows it."""
    if len(beats) < _FEWEST_TO_COMPARE:
        return beats[:0]
    slots = (np.searchsorted(beats, np.arange(len(shares)), "right") - 1).clip(0, len(beats) - 2)
    room_s = np.minimum(times_s - times_s[beats[slots]], times_s[beats[slots + 1]] - times_s)
    shares, greatest = shares * (room_s > _REFRACTORY_S), np.zeros(len(beats) - 1)
    np.maximum.at(greatest, slots, shares)
    intervals_s = np.diff(times_s[beats])
    reflection, usual_s = (
        running_quantile(item, _BACKGROUND_BEATS, 0.3) for item in (greatest, intervals_s)
    )
    stands_out = greatest > np.maximum(_LEAST_WEAK_SHARE, _ABOVE_REFLECTION * reflection)
    wanted = stands_out & (intervals_s > _ROOMY_RATIO * usual_s)
    return np.flatnonzero(wanted[slots] & (shares == greatest[slots]))

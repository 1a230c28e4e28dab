"""What the networks should say of a rhythm, and how much each answer matters."""

import numpy as np
from scipy import ndimage

from hrvworkbench.classify.rhythm_inputs import Timing
from hrvworkbench.model.arrays import Bools, Floats
from hrvworkbench.model.beats import Label
from model_fitting.rhythm import UNKNOWN, Rhythm, Setting

_LONG_RUN_BEATS = 41


def looks_premature(intervals_s: Floats, nn: Bools) -> Bools:
    """A sudden fall that the next interval undoes. Annotators leave some of these as sinus."""
    steps_s, pairs = np.diff(intervals_s), nn[1:] & nn[:-1]
    if len(intervals_s) < 3 or not pairs.any():
        return np.zeros(len(nn), bool)
    least_s = np.maximum(4 * np.median(np.abs(steps_s[pairs])), 0.05 * intervals_s[:-2])
    return np.pad((-steps_s[:-1] > least_s) & (steps_s[1:] > -0.8 * steps_s[:-1]), 1)


def overlooked_beats(rhythm: Rhythm) -> Bools:
    """Beats annotated as sinus that look premature."""
    return looks_premature(rhythm.intervals_s, rhythm.nn) & (rhythm.labels == Label.NORMAL)


def targets_of(rhythm: Rhythm, timing: Timing) -> Floats:
    """Four answers in the order of the network's outputs, then the weight of each.

    A beat of UNKNOWN label teaches nothing about its two intervals.
    """
    known, unsure = timing.known, (rhythm.labels == UNKNOWN) | _in_run_without_edges(rhythm, timing)
    sinus = rhythm.setting == Setting.SINUS
    trust = np.select([sinus, rhythm.setting == Setting.OTHER], [1.0, 0.2])
    trust *= known & ~unsure & ~np.r_[False, unsure[:-1]]
    trust[0] *= 0.2  # The label of the beat that starts it is not at hand.
    effect = _effect_on_rmssd(rhythm.intervals_s)
    targets = np.empty((8, len(rhythm)), np.float32)
    targets[:4] = (
        ~rhythm.nn,
        rhythm.broken,
        rhythm.setting == Setting.FIBRILLATION,
        rhythm.labels.clip(0),
    )
    targets[4:] = (
        trust * effect,
        trust * effect * rhythm.between_normals,
        np.select([sinus, rhythm.setting == Setting.FIBRILLATION], [1.0, 1.0]),
        ~unsure & (rhythm.setting != Setting.NOISE),
    )
    return targets


def _in_run_without_edges(rhythm: Rhythm, timing: Timing) -> Bools:
    """A long tachycardia whose start and end were not seen looks like exercise, and must not
    teach that exercise is abnormal."""
    long = ndimage.binary_opening(rhythm.labels == Label.SUPRAVENTRICULAR, np.ones(_LONG_RUN_BEATS))
    return long & (timing.run_edges.max(axis=0) == 0)


def _effect_on_rmssd(intervals_s: Floats) -> Floats:
    """More for an interval whose steps stand out. It must not depend on the labels, or the
    probabilities would be biased."""
    steps_s = np.abs(np.diff(intervals_s))
    usual_s = np.quantile(steps_s, 0.4) + 0.004
    largest_s = ndimage.maximum_filter1d(np.r_[0, steps_s], 2, origin=-1)
    return 0.5 + np.minimum((largest_s / usual_s / 4) ** 2, 4)

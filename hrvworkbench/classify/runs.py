"""Fast stretches that begin or end at a stroke, however long they last.

A network sees only so many beats to either side. In the middle of a long tachycardia, these two
figures are all that tells it from exercise.
"""

import numpy as np
from scipy import ndimage

from hrvworkbench.classify.medians import short_median
from hrvworkbench.model.arrays import Bools, Floats, mirrored_median

_LEVEL_BEATS = 5
# Log ratios: the least jump of level, and how much of it may remain when the stretch is over.
_LEAST_JUMP, _REMAINING_SHARE = 0.18, 0.4
_MOST_QUICKENING = 0.15
_FIRST_LOOK_BEATS, _LONGEST_BEATS = 256, 8192


def run_edges(logs: Floats, known: Bools) -> Floats:
    """For each log interval, the sudden rise in rate that led to it, and the fall that follows."""
    level = short_median(logs, _LEVEL_BEATS)
    usual = mirrored_median(logs, 4 * _LEVEL_BEATS + 1, mode="mirror")
    # Across a gap the rate may have changed as slowly as it liked.
    seen = ndimage.minimum_filter1d(known, _LEVEL_BEATS)
    onsets = _after_jumps(level, usual, seen)
    return np.array([onsets, _after_jumps(level[::-1], usual[::-1], seen[::-1])[::-1]])


def _after_jumps(level: Floats, usual: Floats, seen: Bools) -> Floats:
    jumps, covered = np.zeros(len(level), np.float32), 0
    # A pause or a brief slowing is no level to fall from, so the beats before it count too.
    earlier = np.pad(usual, (2 * _LEVEL_BEATS + 2, 0), "edge")[: len(level)]
    before = np.minimum(np.pad(level, (2, 0), "edge")[:-2], earlier + _LEAST_JUMP / 2)
    for first in np.flatnonzero((before - level > _LEAST_JUMP) & seen).tolist():
        if first < covered:
            continue
        size = before[first] - level[first : first + 3].min()
        limit = before[first] - _REMAINING_SHARE * size
        for reach in (_FIRST_LOOK_BEATS, _LONGEST_BEATS):
            ahead = level[first + 1 : first + reach]
            # A heart that goes on quickening after the jump is at work, not in a tachycardia.
            over = (ahead > limit) | (ahead < before[first] - size - _MOST_QUICKENING)
            if over.any():
                break
        covered = first + 1 + (int(over.argmax()) if over.any() else len(over))
        jumps[first:covered] = size
    return jumps

"""Time each pulse by the points of the wave that are steadiest in this recording.

The foot, the upstroke, the top and the pulse as a whole all follow the heartbeat, and each has an
error of its own, from noise, the baseline or the reflected wave. A weighted mean of them keeps the
heart's variation whatever the weights, so those that give the least variation have the least error.
"""

import numpy as np
import scipy

from hrvworkbench.ecg.filters import peak_offsets, running_median, windows
from hrvworkbench.model.arrays import Bools, Floats, Ints
from hrvworkbench.pulse.upstrokes import Upstrokes
from hrvworkbench.pulse.wave import Wave

_FEWEST_STEPS = 30
_REGULAR_SHARE, _USUAL_BEATS = 0.15, 11
# A second view of the wave keeps only the pulse's first two harmonics.
_HARMONICS = (0.6, 2.5)
_FARTHEST_SHIFT_S = 0.04
_SUM_WEIGHT = 1e4
# A larger stroke leaves the heart sooner, by at most this much for each log unit of its height.
_SOONER_S = 0.1


def steadiest_positions(wave: Wave, pulses: Upstrokes, clear: Bools) -> Floats:
    """In samples of the wave, and on average those of the upstrokes."""
    positions, intervals = pulses.positions, np.diff(pulses.positions)
    usual = running_median(intervals, _USUAL_BEATS)
    regular = (abs(intervals / usual - 1) < _REGULAR_SHARE) & clear[1:] & clear[:-1]
    if (steps := regular[1:] & regular[:-1]).sum() < _FEWEST_STEPS:
        return positions
    period, centres = float(np.median(intervals[regular])), np.round(positions).astype(int)
    sections = scipy.signal.butter(2, np.divide(_HARMONICS, period), "band", fs=1, output="sos")
    views = wave.values, scipy.signal.sosfiltfilt(sections, wave.values)
    points = np.array([item for view in views for item in _points(view, centres, period, clear)])
    sooner = _SOONER_S * wave.scale * wave.rate_hz * np.log(pulses.heights)
    shifts = centres + points - positions
    shifts = np.vstack([shifts, shifts + sooner])
    reach = _FARTHEST_SHIFT_S * wave.scale * wave.rate_hz
    shifts = (shifts - np.median(shifts[:, clear], axis=1, keepdims=True)).clip(-reach, reach)
    shifts = np.vstack([np.zeros(len(positions)), shifts])
    changes = np.diff(positions + shifts, 2)[:, steps].T
    system = np.vstack([changes, np.full(len(shifts), _SUM_WEIGHT)])
    weights = scipy.optimize.nnls(system, np.r_[np.zeros(len(changes)), _SUM_WEIGHT])[0]
    return positions + weights @ shifts / weights.sum()


def _points(values: Floats, centres: Ints, period: float, clear: Bools) -> list[Floats]:
    """Each in samples from the centre, but for a constant."""
    slopes, half, near = np.gradient(values), int(period / 2), max(int(0.18 * period), 2)
    cycles, rows = windows(values, centres, half), np.arange(len(centres))
    upstrokes = windows(slopes, centres, near)
    steepest, slope = upstrokes.argmax(axis=1) - near, upstrokes.max(axis=1).clip(1e-300)
    weights = (upstrokes - slope[:, None] / 2).clip(0) + 1e-300
    rise = cycles[rows, half + steepest] - cycles[:, half - 2 * near : half + 1].min(axis=1)
    template = np.median(windows(slopes, centres[clear], half), axis=0)
    template *= scipy.signal.windows.tukey(len(template), 0.5)
    return [
        steepest - rise / slope,
        weights @ np.arange(2 * near + 1) / weights.sum(axis=1),
        _summit(cycles[:, half : half + 2 * near + 1]),
        _summit(windows(scipy.signal.oaconvolve(slopes, template[::-1], "same"), centres, near)),
    ]


def _summit(rows: Floats) -> Floats:
    top, index = rows[:, 1:-1].argmax(axis=1) + 1, np.arange(len(rows))
    return top + peak_offsets(*(rows[index, top + step] for step in (-1, 0, 1)))

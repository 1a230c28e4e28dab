"""Where a pulse wave can be timed, and where movement or a poor contact has spoilt it."""

import numpy as np
from scipy import ndimage

from hrvworkbench.model.arrays import Bools, Floats, mirrored_median
from hrvworkbench.model.spans import Spans
from hrvworkbench.pulse.upstrokes import Upstrokes
from hrvworkbench.pulse.wave import Wave

# The part of a cycle that is compared, in usual intervals around the upstroke.
_CYCLE = np.linspace(-0.25, 0.55, 24)
_TEMPLATE_BEATS, _NEARBY_BEATS = 41, 9
# Correlations of the slope with that of the pulses around: of one pulse, and of a stretch.
_LEAST_ALIKE, _LEAST_ALIKE_NEARBY = 0.8, 0.93
# Log ratios of height: to the usual one, and typically from one pulse to the next.
_ODDEST_HEIGHT, _RESTLESS_HEIGHT = np.log(2.5), 0.22
_LONGEST_PAUSE_S = 4.0
_FEWEST_IN_A_ROW = 4


def spoilt_stretches(wave: Wave, pulses: Upstrokes) -> Spans:
    if len(pulses) < _FEWEST_IN_A_ROW:
        return Spans.of([wave.span])
    times_s = wave.times_s(pulses.positions)
    clear = ndimage.binary_opening(_are_clear(wave, pulses), np.ones(_FEWEST_IN_A_ROW))
    fence_s = np.r_[wave.span.start_s, times_s, wave.span.end_s]
    silent = np.diff(fence_s) > _LONGEST_PAUSE_S * wave.scale
    margin_s = 0.2 * wave.scale
    silences = Spans(fence_s[:-1][silent] + margin_s, fence_s[1:][silent] - margin_s)
    return wave.dead | silences | Spans.around(times_s, ~clear)


def _are_clear(wave: Wave, pulses: Upstrokes) -> Bools:
    alike, logs = _likeness(wave, pulses), np.log(pulses.heights)
    changes = abs(np.diff(logs, prepend=logs[1]))
    # Pulses that alternate in height, as in bigeminy, are not restless.
    changes[2:] = np.minimum(changes[2:], abs(logs[2:] - logs[:-2]))
    calm = _nearby(changes) < _RESTLESS_HEIGHT
    usual = abs(logs - _nearby(logs, _TEMPLATE_BEATS)) < _ODDEST_HEIGHT
    return calm & usual & (alike > _LEAST_ALIKE) & (_nearby(alike) > _LEAST_ALIKE_NEARBY)


def _likeness(wave: Wave, pulses: Upstrokes) -> Floats:
    intervals = np.diff(pulses.positions)
    usual = _nearby(np.r_[intervals[0], intervals], _TEMPLATE_BEATS).clip(max=wave.count(1.0))
    places = pulses.positions[:, None] + usual[:, None] * _CYCLE
    shapes = _normalised(np.interp(places, np.arange(len(wave.slopes)), wave.slopes))
    templates = ndimage.uniform_filter1d(shapes, _TEMPLATE_BEATS, axis=0, mode="mirror")
    return np.sum(shapes * _normalised(templates), axis=1)


def _normalised(rows: Floats) -> Floats:
    rows = rows - rows.mean(axis=1, keepdims=True)
    return rows / np.linalg.norm(rows, axis=1, keepdims=True).clip(1e-300)


def _nearby(values: Floats, count: int = _NEARBY_BEATS) -> Floats:
    return mirrored_median(values, min(count, len(values) | 1), mode="mirror")

"""What the networks see of the timing. Column i describes the interval that ends at beat i + 1.

Intervals enter as logarithms, against their neighbours and against the rhythm's own variation,
so that one model serves every heart rate.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hrvworkbench.classify.medians import short_median
from hrvworkbench.classify.runs import run_edges
from hrvworkbench.model.arrays import Bools, Floats

INPUT_COUNT = 24
_NEAR_BEATS = 9
_FAR_BEATS = 49
_STRIDE_BEATS = 8
# A change of 5 % is large in a steady rhythm and small in deep breathing.
_PLAIN_SCALE = 0.05
# Half a sample of a 128 Hz recorder at 60 bpm: below this, steps are rounding.
_LEAST_STEP = 0.004


@dataclass(frozen=True, eq=False)
class Timing:
    """What must be worked out on the whole series, before it is cut into blocks."""

    logs: Floats
    known: Bools  # The other intervals span a gap, and are given the usual length.
    run_edges: Floats
    animal: bool

    @classmethod
    def of(cls, intervals_s: Floats, known: Bools, animal: bool) -> "Timing":
        """An animal's intervals come scaled to a human's."""
        logs = np.log(intervals_s.astype(np.float32).clip(0.05, 20))
        if known.any() and not known.all():
            usual = short_median(logs[known], _NEAR_BEATS)
            logs[~known] = np.interp(np.flatnonzero(~known), np.flatnonzero(known), usual)
        return cls(logs, known, run_edges(logs, known), animal)

    def __getitem__(self, part: slice) -> "Timing":
        return Timing(self.logs[part], self.known[part], self.run_edges[:, part], self.animal)


def rhythm_inputs(timing: Timing) -> Floats:
    logs = timing.logs
    padded = np.pad(logs, 2, "edge")
    second_before, before, after, second_after = padded[:-4], padded[1:-3], padded[3:-1], padded[4:]
    steps = logs - before
    small, middling, large = (
        size + _LEAST_STEP for size in _quantiles(np.abs(steps), (0.25, 0.5, 0.8))
    )
    low, far, high = _quantiles(logs, (0.2, 0.5, 0.8))
    near = short_median(logs, _NEAR_BEATS)
    with_next = np.log(np.exp(logs) + np.exp(after))
    # A premature beat and its pause add up to two sinus intervals, even in bigeminy.
    half_pair = with_next - np.float32(np.log(2))
    ratios = (
        *(part / _PLAIN_SCALE for part in (steps, after - logs, logs - near, logs - far)),
        *(part / small for part in (steps, after - logs)),
        *(part / middling for part in (steps, logs - near, half_pair - before)),
        steps / large,
        (logs - second_before) / middling,
        (second_after - before) / middling,
        (with_next - far) / _PLAIN_SCALE / 2,
        (logs - high - np.float32(np.log(2))) / _PLAIN_SCALE / 2,
        (high - low) / _PLAIN_SCALE,
    )
    inputs = np.empty((INPUT_COUNT, len(logs)), np.float32)
    count = len(ratios)
    inputs[:count] = ratios
    np.arcsinh(inputs[:count], out=inputs[:count])
    # The comparisons with a sum and with a double centre on 0 in a plain rhythm.
    inputs[12:14] += np.array([[-2.5], [2.5]], np.float32)
    inputs[:count] *= 0.7
    inputs[count:-4] = 2 * logs + 0.5, 2 * far + 0.5, *(np.log([small, middling, large]) + 3.5)
    inputs[-4:-2] = 4 * timing.run_edges.clip(0, 1)
    inputs[-2], inputs[-1] = ~timing.known, timing.animal
    return inputs


def _quantiles(values: Floats, shares: tuple[float, ...]) -> Floats:
    """Of the values around each. They change slowly, so a few neighbours share one result."""
    size = min(_FAR_BEATS, len(values))
    middles = np.arange(0, len(values), _STRIDE_BEATS) + _STRIDE_BEATS // 2
    rows = sliding_window_view(values, size)[(middles - size // 2).clip(0, len(values) - size)]
    rows.sort(axis=1)
    picked = rows[:, [round(share * (size - 1)) for share in shares]]
    return np.repeat(picked.T, _STRIDE_BEATS, axis=1)[:, : len(values)]

"""Detrended fluctuation analysis (Peng et al. 1995). No box reaches across a removed interval."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hrvworkbench.analysis.requirements import STEADY, STEADY_MS, need_variation
from hrvworkbench.model.arrays import Floats, Ints
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.preprocessing.series import NNSeries

_LEAST_BOXES = 3


@dataclass(frozen=True, eq=False)
class Fluctuations:
    """Root mean square fluctuation by box size, for the sizes that have enough boxes."""

    sizes: Ints
    values_ms: Floats

    def fit(self, box_beats: tuple[int, int]) -> tuple[float, float]:
        """Slope and intercept in log10 units, over every size from the first to the second."""
        smallest, largest = box_beats
        if largest not in self.sizes:
            raise Unavailable(
                Code.TOO_LITTLE_DATA.notice(
                    f"Needs {_LEAST_BOXES} unbroken runs of {largest} intervals."
                )
            )
        chosen = (self.sizes >= smallest) & (self.sizes <= largest)
        if self.values_ms[chosen].min() < STEADY_MS:
            raise Unavailable(STEADY)
        x, y = np.log10(self.sizes[chosen]), np.log10(self.values_ms[chosen])
        slope = (x - x.mean()) @ y / np.sum((x - x.mean()) ** 2)
        return float(slope), float(y.mean() - slope * x.mean())


def fluctuations(series: NNSeries, box_beats: tuple[int, int]) -> Fluctuations:
    need_variation(series.values_ms)
    profile = np.cumsum(series.values_ms - series.values_ms.mean())
    sizes, values_ms = [], []
    for size in range(box_beats[0], box_beats[1] + 1):
        starts = series.box_starts(size)
        if len(starts) < _LEAST_BOXES:
            break
        boxes = sliding_window_view(profile, size)[starts]
        boxes -= profile[starts, None]  # A day's profile is large enough to cost precision.
        ramp = np.arange(size) - (size - 1) / 2
        line_basis = np.column_stack([np.full(size, size**-0.5), ramp / np.sqrt(ramp @ ramp)])
        explained = boxes @ line_basis
        residual = np.vdot(boxes, boxes) - np.vdot(explained, explained)
        sizes.append(size)
        values_ms.append(np.sqrt(max(residual, 0) / boxes.size))
    return Fluctuations(np.array(sizes, int), np.array(values_ms))


def dfa_alpha(series: NNSeries, box_beats: tuple[int, int]) -> float:
    """The scaling exponent over these box sizes. Raises Unavailable with too little data."""
    return fluctuations(series, box_beats).fit(box_beats)[0]

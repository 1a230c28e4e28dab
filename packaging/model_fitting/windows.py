"""Five-minute windows of the annotated records, with what their labels allow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from hrvworkbench.model.arrays import Bools, Floats
from model_fitting.databases import LONGEST_SINUS_RATIO, Record
from model_fitting.rhythm import Setting
from model_fitting.targets import looks_premature

_WINDOW_S, _SHORTEST_S = 300, 280
_FEWEST_BEATS, _FEWEST_PAIRS = 60, 30
# Day-long records would otherwise outvote everybody else.
_ONE_WINDOW_IN = {"nsrdb": 8, "afdb": 4}


@dataclass(frozen=True, eq=False)
class Window:
    record: Record
    beats: slice

    @property
    def times_s(self) -> Floats:
        return self.record.times_s[self.beats]

    @cached_property
    def intervals_ms(self) -> Floats:
        return 1000 * np.diff(self.times_s)

    @cached_property
    def sinus(self) -> Bools:
        normal = np.isin(self.record.symbols[self.beats], list("NLRB"))
        return normal & ~self.record.after_blocked_p[self.beats]

    @property
    def is_fibrillation(self) -> bool:
        inside = self.record.setting[self.beats][1:] == Setting.FIBRILLATION
        return bool(self.intervals_ms[inside].sum() > self.intervals_ms.sum() / 2)

    @cached_property
    def labellings(self) -> list[Bools]:
        """The NN intervals as annotated, and as a stricter annotator might have them.

        Empty where the rhythm is not sinus, or the annotations miss a beat.
        """
        annotated = self.sinus[1:] & self.sinus[:-1]
        if self.record.database == "afdb" or self.record.setting[self.beats].any():
            return []
        if _pairs(annotated).sum() < _FEWEST_PAIRS:
            return []
        nn_ms = self.intervals_ms[annotated]
        if np.any(nn_ms > LONGEST_SINUS_RATIO * ndimage.median_filter(nn_ms, 11, mode="mirror")):
            return []
        early = looks_premature(self.intervals_ms, annotated)
        strict = ndimage.minimum_filter1d(annotated, 3) & ~early & ~np.roll(early, 1)
        return [kept for kept in (annotated, strict) if _pairs(kept).sum() >= _FEWEST_PAIRS]

    @property
    def is_mostly_sinus(self) -> bool:
        return bool(self.labellings) and bool(self.sinus.mean() >= 0.8)

    def allows(self, rmssd_ms: float) -> bool:
        """Whether it is within 10 % or 1 ms of what the labels give."""
        steps_ms = np.diff(self.intervals_ms)
        values = [np.sqrt(np.mean(steps_ms[_pairs(kept)] ** 2)) for kept in self.labellings]
        if not values:
            return False
        least, most = min(values), max(values)
        return bool(min(0.9 * least, least - 1) <= rmssd_ms <= max(1.1 * most, most + 1))


def scored_windows(record: Record) -> list[Window]:
    """Those whose truth is known: sinus rhythm with sound annotations, or mostly fibrillation."""
    times_s = record.times_s
    starts_s = np.arange(times_s[0], max(times_s[-1] - _SHORTEST_S, times_s[0] + 1), _WINDOW_S)
    windows = [
        Window(record, slice(*np.searchsorted(times_s, (start_s, start_s + _WINDOW_S))))
        for start_s in starts_s[:: _ONE_WINDOW_IN.get(record.database, 1)]
    ]
    return [
        window
        for window in windows
        if len(window.times_s) >= _FEWEST_BEATS and (window.is_fibrillation or window.labellings)
    ]


def _pairs(kept: Bools) -> Bools:
    return kept[1:] & kept[:-1]

"""Power, speed and oxygen uptake second by second, and where the work starts and stops."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from hrvworkbench.model.arrays import Floats, mirrored_median, nearest_index, true_runs
from hrvworkbench.model.signals import POWER, SPEED, Load, LoadKind
from hrvworkbench.model.spans import Span
from hrvworkbench.preprocessing.stretch import Stretch

_LONGEST_HOLD_S = 15.0
_BEFORE_S, _AFTER_S = 30, 60
_EASED_SHARE, _WORKING_SHARE, _STARTED_SHARE = 0.55, 0.4, 0.08


@dataclass(frozen=True, eq=False)
class LoadCurve:
    """One value a second; NaN where nothing was recorded."""

    kind: LoadKind
    times_s: Floats
    values: Floats

    def mean(self, span: Span) -> float:
        values = self.values[slice(*self.times_s.searchsorted(span))]
        return float(np.nanmean(values)) if np.isfinite(values).any() else np.nan

    def highest_mean(self, length_s: int) -> float:
        known = np.isfinite(self.values)
        sums, shares = (uniform_filter1d(x, length_s) for x in (self._filled, 1.0 * known))
        return float(np.max(sums / shares.clip(0.8)))

    @property
    def _filled(self) -> Floats:
        return np.nan_to_num(self.values)

    def start_s(self, span: Span) -> float | None:
        """Where the work first lasts half a minute."""
        calm = mirrored_median(self._filled, 5)
        firsts, stops = true_runs(calm > _STARTED_SHARE * self.highest_mean(_BEFORE_S))
        starts_s = self.times_s[firsts[stops - firsts >= _BEFORE_S]]
        starts_s = starts_s[(starts_s >= span.start_s) & (starts_s < span.end_s)]
        return float(starts_s[0]) if len(starts_s) else None

    def stops_s(self) -> list[float]:
        """Where hard work drops to about half or less, and stays there for a minute."""
        recorded = np.flatnonzero(np.isfinite(self.values))
        values = self._filled[: recorded[-1] + 1]
        sums, places = np.r_[0, np.cumsum(values)], np.arange(_BEFORE_S, len(values) - 10)
        ends = (places + _AFTER_S).clip(max=len(values))
        before = (sums[places] - sums[places - _BEFORE_S]) / _BEFORE_S
        after = (sums[ends] - sums[places]) / (ends - places)
        was_hard = before > _WORKING_SHARE * self.highest_mean(_BEFORE_S)
        runs = zip(*true_runs(was_hard & (after < _EASED_SHARE * before)), strict=True)
        edges = [first + int(np.argmax((before - after)[first:stop])) for first, stop in runs]
        return [float(self.times_s[places[edge]]) - 0.5 for edge in edges]

    def is_recorded_at(self, time_s: float) -> bool:
        return bool(np.isfinite(self.mean(Span(time_s - 5, time_s + 5))))


def load_curves(stretch: Stretch) -> dict[LoadKind, LoadCurve]:
    """Use through `stretch.once`."""
    loads = sorted(stretch.recording.loads, key=lambda load: load.kind.key)  # Power first.
    curves = (_each_second(load, stretch.span) for load in loads)
    return {curve.kind: curve for curve in curves if np.sum(curve.values > 0) > _BEFORE_S}


def work_of(stretch: Stretch) -> LoadCurve | None:
    """Oxygen uptake lags as heart rate does, and so marks no moment."""
    curves = stretch.once(load_curves)
    return curves.get(POWER) or curves.get(SPEED)


def _each_second(load: Load, span: Span) -> LoadCurve:
    times_s = np.arange(span.start_s, span.end_s)
    nearest = nearest_index(load.times_s, times_s)
    reach_s = max(_LONGEST_HOLD_S, float(np.median(np.diff(load.times_s))))
    is_near = abs(load.times_s[nearest] - times_s) <= reach_s
    return LoadCurve(load.kind, times_s, np.where(is_near, load.values[nearest], np.nan))

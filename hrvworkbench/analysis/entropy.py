"""Sample (Richman and Moorman 2000), approximate (Pincus 1991) and multiscale entropy
(Costa et al. 2002). Templates are made of true neighbours only.
"""

import numpy as np

from hrvworkbench.analysis.matching import Templates
from hrvworkbench.analysis.requirements import need_count
from hrvworkbench.model.arrays import Ints
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress, no_progress, part_of
from hrvworkbench.preprocessing.series import NNSeries

_LEAST_POINTS = 50


class TemplateMatches:
    """The matches of a series at lengths m and m + 1, from which both entropies follow."""

    def __init__(self, series: NNSeries, m: int, tolerance_ms: float) -> None:
        need_count(len(series), _LEAST_POINTS, "points")
        self._series, self._m, self._tolerance_ms = series, m, tolerance_ms
        starts = series.unbroken_starts(m + 1)
        need_count(len(starts), _LEAST_POINTS // 2, f"unbroken runs of {m + 1} points")
        self._count = len(starts)
        self._totals: Ints | None = None  # Approximate entropy finds these on its way.
        self._templates = Templates(series.values_ms, starts, m + 1, tolerance_ms)

    def sample_entropy(self, progress: Progress = no_progress) -> float:
        totals = self._templates.matches_in_all(progress) if self._totals is None else self._totals
        shorter, longer = totals - self._count
        if not longer:
            raise Unavailable(
                Code.UNDEFINED.notice(
                    "No two templates match; a longer stretch or a wider r is needed."
                )
            )
        return float(np.log(shorter / longer))

    def approximate_entropy(self, progress: Progress = no_progress) -> float:
        # Unlike sample entropy, this also counts the last template of each run at length m.
        starts = self._series.unbroken_starts(self._m)
        shorter = Templates(self._series.values_ms, starts, self._m, self._tolerance_ms)
        at_m = shorter.matches_of_each(part_of(progress, 0, 0.4))[1]
        counts = self._templates.matches_of_each(part_of(progress, 0.4, 1))
        self._totals = np.sum(counts, axis=1)
        return _mean_log_share(at_m) - _mean_log_share(counts[1])


def _mean_log_share(counts: Ints) -> float:
    return float(np.log(counts / len(counts)).mean())


def coarse_grained(series: NNSeries, scale: int) -> NNSeries:
    """Means of `scale` neighbouring intervals, in boxes that do not overlap."""
    starts = series.box_starts(scale)
    members = starts + np.arange(scale)[:, None]
    return NNSeries(
        series.starts_s[starts],
        series.times_s[starts + scale - 1],
        series.values_ms.take(members).mean(axis=0),
        np.logical_or.reduce(series.corrected.take(members)),
    )

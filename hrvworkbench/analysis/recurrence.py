"""Recurrence quantification (Webber and Zbilut 1994) and D2 (Grassberger and Procaccia 1983)."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d

from hrvworkbench.analysis.requirements import need_count, need_variation
from hrvworkbench.model.arrays import Floats, Ints, true_runs
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.settings.measures import RecurrenceSettings
from hrvworkbench.preprocessing.stretch import Stretch

_FEWEST_RUNS, _FEWEST_PAIRS, _THEILER_BEATS = 190, 20, 10
_RADII = np.geomspace(0.7, 1.4, 8)
_MOST_DRAWN = 100_000


@dataclass(frozen=True, eq=False)
class Recurrences:
    """The pairs above the diagonal, by the numbers of their first intervals; thinned if many."""

    earlier: Ints
    later: Ints
    radii_ms: Floats
    close_shares: Floats


def analyze_recurrence(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    series, settings = stretch.measured, stretch.settings.recurrence
    if len(series) > settings.most_intervals:
        raise Unavailable(
            Code.TOO_MUCH_DATA.notice(
                f"It compares every pair, so it is limited to {settings.most_intervals:,} "
                f"intervals; select a part of these {len(series):,}."
            )
        )
    starts = series.unbroken_starts(settings.dimension)
    need_count(len(starts), _FEWEST_RUNS, f"unbroken runs of {settings.dimension} intervals")
    need_variation(series.values_ms)
    is_whole = np.isin(np.arange(starts[-1] + 1), starts)
    radius_ms = settings.radius_sd * float(series.values_ms.std(ddof=1))
    radius_ms *= np.sqrt(settings.dimension) if settings.norm == "euclidean" else 1
    lines, pairs, close, far_count = [], [], np.zeros(len(_RADII)), 0
    for lag in range(1, len(is_whole)):
        if lag % 64 == 0:
            progress(lag / len(is_whole))
        distances_ms = _distances(series.values_ms, lag, settings)[: len(is_whole) - lag]
        known = is_whole[lag:] & is_whole[:-lag]
        recurs = known & (distances_ms < radius_ms)
        firsts, stops = true_runs(recurs)
        lines.append(stops - firsts)
        pairs.append(np.flatnonzero(recurs).astype(np.int32))
        if lag > _THEILER_BEATS:
            close += np.count_nonzero(distances_ms[known, None] < radius_ms * _RADII, axis=0)
            far_count += int(known.sum())
    _measure_lines(np.concatenate(lines), np.subtract(*true_runs(is_whole)[::-1]), findings)
    earlier = np.concatenate(pairs)
    lags, step = (
        np.repeat(np.arange(1, len(is_whole)), list(map(len, pairs))),
        1 + len(earlier) // _MOST_DRAWN,
    )
    shares = close / far_count
    findings.details.append(
        Recurrences(earlier[::step], (earlier + lags)[::step], radius_ms * _RADII, shares)
    )
    need_count(int(close[0]), _FEWEST_PAIRS, "close pairs at the smallest radius")
    findings.put("correlation_dimension", np.polyfit(np.log(_RADII), np.log(shares), 1)[0])


def _distances(values_ms: Floats, lag: int, settings: RecurrenceSettings) -> Floats:
    """From each run to the one `lag` later."""
    steps_ms, size = abs(values_ms[lag:] - values_ms[:-lag]), settings.dimension
    if settings.norm == "maximum":
        return maximum_filter1d(steps_ms, size, origin=-(size // 2))
    return np.sqrt(np.convolve(steps_ms**2, np.ones(size), "valid"))


def _measure_lines(above: Ints, main: Ints, findings: Findings) -> None:
    """From the lengths of the lines above the main diagonal, and on it."""
    lengths = np.r_[above, above, main]
    lines = lengths[lengths > 1]
    findings.put("recurrence_rate_pct", 100 * lengths.sum() / main.sum() ** 2)
    findings.put("determinism_pct", 100 * lines.sum() / lengths.sum())
    findings.put("longest_line_count", int(above.max(initial=0)))
    findings.put("mean_line_count", lines.mean())
    shares = np.unique(lines, return_counts=True)[1] / len(lines)
    findings.put("line_entropy", -shares @ np.log(shares))

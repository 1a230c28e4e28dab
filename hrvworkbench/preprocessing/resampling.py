"""From one value a beat to an even grid."""

import numpy as np
from scipy.interpolate import CubicSpline

from hrvworkbench.model.arrays import Floats, blocks
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.model.settings.cleaning import ResampleSettings
from hrvworkbench.model.spans import Spans
from hrvworkbench.preprocessing.series import EvenSeries, NNSeries

# A spline bridges the two intervals of one ectopic beat well, and overshoots in wider holes.
_WIDEST_SPLINED_INTERVALS = 3.5
_BLOCK_KNOTS = 32768
# A knot's pull at least halves at each further knot, so beyond this it is below float precision.
_SPLINE_REACH_KNOTS = 64


def resample(
    series: NNSeries, settings: ResampleSettings, breaks: Spans | None = None
) -> EvenSeries:
    """The grid runs from the end of the first interval to the end of the last.

    Each of `breaks` counts as a long gap, however short it is.
    """
    if len(series) < 4:
        raise Unavailable(
            Code.TOO_LITTLE_DATA.notice(f"Needs at least 4 intervals; there are {len(series)}.")
        )
    times_s, values_ms = series.times_s, series.values_ms
    count = int((times_s[-1] - times_s[0]) * settings.rate_hz + 1e-6) + 1
    grid_s = times_s[0] + np.arange(count) / settings.rate_hz

    if settings.method == "step":
        even_ms = values_ms.take(np.searchsorted(times_s, grid_s - 1e-9), mode="clip")
    elif settings.method == "spline":
        typical_s = np.maximum(values_ms[:-1], values_ms[1:]) / 1000
        wide = np.diff(times_s) > _WIDEST_SPLINED_INTERVALS * typical_s
        bridged = Spans(times_s[:-1][wide], times_s[1:][wide]).contains(grid_s)
        even_ms = spline_at(times_s, values_ms, grid_s)
        even_ms[bridged] = np.interp(grid_s[bridged], times_s, values_ms)
    else:
        even_ms = np.interp(grid_s, times_s, values_ms)

    long = series.starts_s[1:] - times_s[:-1] > settings.longest_gap_s
    if breaks:
        long |= breaks.overlaps(times_s[:-1], series.starts_s[1:])
    valid = ~Spans(times_s[:-1][long], times_s[1:][long]).contains(grid_s)
    short = ~series.joined & ~long
    holes = Spans(times_s[:-1][short], times_s[1:][short])
    return EvenSeries(float(times_s[0]), settings.rate_hz, even_ms, valid, holes)


def spline_at(knots_s: Floats, values: Floats, times_s: Floats) -> Floats:
    """The cubic spline through the knots at rising times, in blocks that keep memory small."""
    curve = np.empty(len(times_s))
    for block, padded, _ in blocks(len(knots_s), _BLOCK_KNOTS, _SPLINE_REACH_KNOTS):
        first = np.searchsorted(times_s, knots_s[block.start]) if block.start else 0
        stop = np.searchsorted(times_s, knots_s[block.stop]) if block.stop < len(knots_s) else None
        curve[first:stop] = CubicSpline(knots_s[padded], values[padded])(times_s[first:stop])
    return curve

"""The simple artefact detectors. Each takes intervals and which of them are neighbours."""

from collections.abc import Callable

import numpy as np

from hrvworkbench.model.arrays import Bools, Floats, mirrored_median
from hrvworkbench.model.settings.cleaning import LEVELS_S, ArtefactSettings
from hrvworkbench.preprocessing.flags import Flag

Detector = Callable[[Floats, Bools, ArtefactSettings], Bools]
_FLOAT_NOISE_MS = 1e-4


def outside_range(values_ms: Floats, joined: Bools, settings: ArtefactSettings) -> Bools:
    return (values_ms < settings.range_ms[0]) | (values_ms > settings.range_ms[1])


def large_change(values_ms: Floats, joined: Bools, settings: ArtefactSettings) -> Bools:
    limit_ms = settings.change_pct / 100 * values_ms[:-1] + _FLOAT_NOISE_MS
    return np.r_[False, joined & (abs(np.diff(values_ms)) > limit_ms)]


def far_from_mean(values_ms: Floats, joined: Bools, settings: ArtefactSettings) -> Bools:
    number = np.arange(len(values_ms))
    residuals_ms = values_ms - np.polyval(np.polyfit(number, values_ms, 1), number)
    return abs(residuals_ms) > settings.sd_limit * residuals_ms.std(ddof=1) + _FLOAT_NOISE_MS


def far_from_median(values_ms: Floats, joined: Bools, settings: ArtefactSettings) -> Bools:
    distances_ms = abs(values_ms - np.median(values_ms))
    # A coarse recorder can give over half the intervals one value, and the MAD is then zero.
    spread_ms = np.median(distances_ms) or 0.01 * np.median(values_ms)
    return distances_ms > settings.median_limit * 1.483 * spread_ms


def past_threshold(values_ms: Floats, joined: Bools, settings: ArtefactSettings) -> Bools:
    """Kubios does not publish the length of its median; this one fits its output best."""
    median_ms = mirrored_median(values_ms, 39, mode="mirror")
    return abs(values_ms - median_ms) > LEVELS_S[settings.level] * values_ms.mean()


def missed_beats(values_ms: Floats, joined: Bools, settings: ArtefactSettings) -> Bools:
    """Over a multiple of the mean of the previous four, as those stand after their own repair."""
    median_ms = _local_median(values_ms)
    sound = (values_ms < settings.missed_ratio * median_ms) & (values_ms > 0.6 * median_ms)
    history_ms = np.r_[np.full(4, median_ms[0]), np.where(sound, values_ms, median_ms)[:-1]]
    return values_ms > settings.missed_ratio * np.convolve(history_ms, np.full(4, 0.25), "valid")


def extra_beats(values_ms: Floats, joined: Bools, settings: ArtefactSettings) -> Bools:
    """Both intervals of a pair that are each too short while their sum fits."""
    median_ms, tolerance = _local_median(values_ms), settings.extra_tolerance_pct / 100
    short = values_ms < (1 - tolerance) * median_ms
    fits = abs(values_ms[:-1] + values_ms[1:] - median_ms[:-1]) <= tolerance * median_ms[:-1]
    first = short[:-1] & short[1:] & fits & joined
    return np.r_[first, False] | np.r_[False, first]


def _local_median(values_ms: Floats) -> Floats:
    return mirrored_median(values_ms, 11, mode="mirror")


# Where several flag one interval the last names it, so the two that can repair it come last.
DETECTORS: dict[str, tuple[Detector, Flag]] = {
    "median": (far_from_median, Flag.MEDIAN),
    "threshold": (past_threshold, Flag.MEDIAN),
    "sd": (far_from_mean, Flag.SD),
    "percent": (large_change, Flag.PERCENT),
    "range": (outside_range, Flag.RANGE),
    "missed": (missed_beats, Flag.MISSED),
    "extra": (extra_beats, Flag.EXTRA),
}

"""Where heart rate leaves the level of a bout, and whether what follows is a recovery."""

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter

from hrvworkbench.exercise.rate_curve import RateCurve

_LEAST_FALL_BPM = 8.0
_LEFT_SHARE, _STAYS_DOWN_S = 0.25, 60
_CORNER_SEARCH_S, _CORNER_CONTEXT_S = 15, 40
_JUDGED_S, _SHORTEST_JUDGED_S = 240, 120
_HIGHEST_REST_BPM = 100.0
# Above this rate, a heart that has lost little of its rise is still at work.
_WORKING_BPM, _RECOVERED_SHARE = 135.0, 0.4


def falls_after(curve: RateCurve, top: int, earliest: int, latest: int) -> list[int]:
    """The start of each step by which the rate comes down, which may be long after the top."""
    falls = []
    while latest - top > 1 and (leaving := _leaving(curve, top, latest)) is not None:
        bpm = curve.calm_bpm[top : min(leaving + 20, latest) + 1]
        # From the shoulder on, the rate never falls at less than a third of its steepest pace.
        reach = min(30, len(bpm) - 1)
        pace = np.max(bpm[:-reach] - bpm[reach:]) / reach
        shoulder = top + int(np.argmax(bpm + pace / 3 * np.arange(len(bpm))))
        falls.append(_corner(curve, shoulder, earliest, latest))
        top = max(leaving, falls[-1] + _STAYS_DOWN_S) + _STAYS_DOWN_S
    return falls


def _leaving(curve: RateCurve, top: int, latest: int) -> int | None:
    """Where a quarter of the way down is done, and stays done for a minute."""
    bpm = curve.calm_bpm[top : latest + 1]
    if (depth_bpm := bpm[0] - bpm.min()) < _LEAST_FALL_BPM:
        return None
    ahead_bpm = maximum_filter1d(bpm, _STAYS_DOWN_S, origin=-_STAYS_DOWN_S // 2, mode="nearest")
    left = ahead_bpm <= bpm[0] - max(_LEFT_SHARE * depth_bpm, _LEAST_FALL_BPM)
    return top + int(left.argmax() if left.any() else bpm.argmin())


def _corner(curve: RateCurve, near: int, earliest: int, latest: int) -> int:
    """Where a line best gives way to a falling parabola. Smoothing would round this corner off."""
    first, last = max(near - _CORNER_CONTEXT_S, earliest), min(near + _CORNER_CONTEXT_S, latest)
    if near - first < _CORNER_SEARCH_S / 2:
        return near
    bpm = median_filter(curve.unsmoothed_bpm[first : last + 1], 5, mode="nearest")
    seconds = np.arange(first, last + 1)

    def error(corner: int) -> float:
        before, after = (seconds - corner).clip(max=0), (seconds - corner).clip(min=0)
        basis = np.column_stack([np.ones(len(bpm)), before, after, after**2])
        return float(np.sum((bpm - basis @ np.linalg.lstsq(basis, bpm)[0]) ** 2))

    candidates = seconds[abs(seconds - near) <= _CORNER_SEARCH_S]
    return min(candidates.tolist(), key=error)


def lowest_after(curve: RateCurve, fall: int, latest: int, length_s: int = _JUDGED_S) -> float:
    return float(curve.calm_bpm[fall : max(min(fall + length_s, latest), fall) + 1].min())


def share_recovered(curve: RateCurve, fall: int, latest: int) -> float:
    """How much of the way to rest the rate comes down in four minutes."""
    rest_bpm = min(float(np.percentile(curve.sustained_bpm, 2)), _HIGHEST_REST_BPM)
    start_bpm = curve.calm_bpm[fall]
    return float((start_bpm - lowest_after(curve, fall, latest)) / max(start_bpm - rest_bpm, 1))


def only_eases(curve: RateCurve, fall: int, latest: int) -> bool:
    """Whether the rate stays that of work. One that is still falling may yet recover."""
    end = min(fall + _JUDGED_S, latest)
    bpm = curve.sustained_bpm
    still_falls = bpm[max(end - _STAYS_DOWN_S, fall)] - bpm[end] > 0.2 * (bpm[fall] - bpm[end])
    if latest == len(curve) - 1 and (
        end - fall < _SHORTEST_JUDGED_S or (still_falls and end == latest)
    ):
        return False
    is_high = lowest_after(curve, fall, latest) > _WORKING_BPM
    return is_high and share_recovered(curve, fall, latest) < _RECOVERED_SHARE

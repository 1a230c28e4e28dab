"""The artefact detector of Lipponen and Tarvainen, J Med Eng Technol 2019.

Departures: thresholds have a floor; frequent ectopic beats cannot raise them out of reach; no
difference is taken across a gap; and the interval that follows a premature beat is flagged with
it, since it starts at that beat. Labelled beats are searched only for pauses, and for missed and
extra beats.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from hrvworkbench.model.arrays import Bools, Floats, Ints, blocks, mirrored_median
from hrvworkbench.model.settings.cleaning import ArtefactSettings
from hrvworkbench.preprocessing.flags import Flag

_BLOCK_BEATS = 32768
_MEDIAN_BEATS = 11
_SLOPE, _INTERCEPT = 0.13, 0.17  # The published boundary of the ectopic region.
# A steady rhythm has no spread of its own, so thresholds never fall below this share of RR.
_FLOOR_SHARE = 0.08
# Deep, regular breathing makes large steps of nearly one size. Their quartiles then lie close
# together, and a threshold taken from the quartiles alone would flag every step.
_FLOOR_MEDIANS = 4.0
# One ectopic beat in twelve already sets the upper quartile of the steps. The lower one holds.
_PREMATURE_QUARTILES = 5.0
_PREMATURE_SHARE = 0.15
_ALTERNATION_SHARE = 0.3
_CROWDED_SHARE = 0.1
_SINUS_BEATS = 21
_STRAY_SHARE = 0.15
_PAUSE_RATIO = 1.4


@dataclass(frozen=True, eq=False)
class _Spread:
    """The running quartiles of a series' absolute values, and the threshold that follows."""

    lower_ms: Floats
    threshold_ms: Floats

    @classmethod
    def of(cls, series_ms: Floats, median_ms: Floats, settings: ArtefactSettings) -> "_Spread":
        size = min(settings.threshold_beats, len(series_ms))
        lower, middle, upper = (
            ndimage.percentile_filter(abs(series_ms), percent, size, mode="mirror")
            for percent in (25, 50, 75)
        )
        floor_ms = np.maximum(_FLOOR_SHARE * median_ms, _FLOOR_MEDIANS * middle)
        return cls(lower, np.maximum(settings.threshold_factor * (upper - lower) / 2, floor_ms))


def lipponen_flags(
    values_ms: Floats, joined: Bools, settings: ArtefactSettings, labelled: bool
) -> Ints:
    """A `Flag` per interval."""
    flags = np.empty(len(values_ms), np.int8)
    for block, padded, inner in blocks(len(flags), _BLOCK_BEATS, 4 * settings.threshold_beats):
        part_ms = values_ms[padded]
        flags[block] = _flags(part_ms, joined[padded][: len(part_ms) - 1], settings, labelled)[
            inner
        ]
    return flags


def _flags(values_ms: Floats, joined: Bools, settings: ArtefactSettings, labelled: bool) -> Ints:
    median_ms = mirrored_median(values_ms, _MEDIAN_BEATS, mode="mirror")
    steps_ms = np.r_[0, np.where(joined, np.diff(values_ms), 0)]
    step_spread = _Spread.of(steps_ms, median_ms, settings)
    step = steps_ms / step_spread.threshold_ms
    offsets_ms = values_ms - median_ms
    offsets_ms[offsets_ms < 0] *= 2
    limit_ms = _Spread.of(offsets_ms, median_ms, settings).threshold_ms
    offset = offsets_ms / limit_ms

    after, later = _shifted(step, 1), _shifted(step, 2)
    long = ((step > 1) & (np.minimum(after, later) < -1)) | (offset > 3)
    short = ((step < -1) & (np.maximum(after, later) > 1)) | (offset < -3)
    missed = long & (abs(values_ms / 2 - median_ms) < limit_ms) & (values_ms > 1.5 * median_ms)
    pair_ms = np.where(np.r_[joined, False], values_ms + _shifted(values_ms, 1), np.inf)
    extra = short & (abs(pair_ms - median_ms) < limit_ms) & (pair_ms < 1.3 * median_ms)
    extra |= _shifted(extra, -1)

    flags = np.zeros(len(values_ms), np.int8)
    if labelled:
        # No label can show a blocked beat, or the pause that ends a fast run.
        above_median = (offset > 3) & (values_ms > _PAUSE_RATIO * median_ms)
        earlier_ms = np.maximum(_shifted(values_ms, -1), _shifted(values_ms, -2))
        flags[above_median | ((step > 3) & (values_ms > 2 * earlier_ms))] = Flag.LONG_OR_SHORT
    else:
        follows_short = _shifted(short & ~extra, -1) & np.r_[False, joined]
        flags[long | short | follows_short] = Flag.LONG_OR_SHORT
        second = _in_ectopic_region(step) | _ends_a_pause(
            values_ms, steps_ms, median_ms, step_spread
        )
        second &= ~missed & ~_shifted(missed, -1)  # A missed beat spoils one interval only.
        flags[second | _shifted(second, 1)] = Flag.ECTOPIC
        flags[_strays_among_ectopics(values_ms, flags != Flag.GOOD, settings)] = Flag.ECTOPIC
    flags[missed] = Flag.MISSED
    flags[extra] = Flag.EXTRA
    return flags


def _in_ectopic_region(step: Floats) -> Bools:
    """The second interval of each pair around a misplaced beat."""
    before, after = _shifted(step, -1), _shifted(step, 1)
    rises = (step > 1) & (np.maximum(before, after) < -_SLOPE * step - _INTERCEPT)
    return rises | ((step < -1) & (np.minimum(before, after) > -_SLOPE * step + _INTERCEPT))


def _ends_a_pause(values_ms: Floats, steps_ms: Floats, median_ms: Floats, spread: _Spread) -> Bools:
    """The interval after each clearly premature beat, however many such beats there are."""
    fall_ms, return_ms = -_shifted(steps_ms, -1), -_shifted(steps_ms, 1)
    least_ms = np.maximum(_PREMATURE_QUARTILES * spread.lower_ms, _PREMATURE_SHARE * median_ms)
    isolated = (fall_ms > least_ms) & (steps_ms > 0.8 * fall_ms)
    # In bigeminy every step is large, but no breathing is as fast as every second beat.
    swing_ms = _ALTERNATION_SHARE * (values_ms - steps_ms)
    return isolated | (np.minimum(np.minimum(fall_ms, steps_ms), return_ms) > swing_ms)


def _strays_among_ectopics(values_ms: Floats, flagged: Bools, settings: ArtefactSettings) -> Bools:
    """Where ectopic beats abound they also come in pairs and runs, which fit no pattern above.

    There, and only there, anything far from the intervals that remain is flagged too.
    """
    crowded = (
        ndimage.uniform_filter1d(flagged.astype(float), settings.threshold_beats) > _CROWDED_SHARE
    )
    remaining = np.flatnonzero(~flagged)
    if not crowded.any() or not len(remaining):
        return np.zeros(len(values_ms), bool)
    remaining_ms = mirrored_median(values_ms[remaining], _SINUS_BEATS, mode="mirror")
    shares = values_ms / np.interp(np.arange(len(values_ms)), remaining, remaining_ms) - 1
    strays = (abs(shares) > _STRAY_SHARE) | _shifted(shares < -_STRAY_SHARE, -1)
    return strays & crowded & ~flagged


def _shifted(series: np.ndarray, by: int) -> np.ndarray:
    """Element i is the series at i + by, and zero beyond its ends."""
    padded = np.pad(series, abs(by))
    return padded[abs(by) + by :][: len(series)]

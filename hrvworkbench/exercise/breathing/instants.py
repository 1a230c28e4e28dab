"""LF and HF at five instants of an exercise test."""

import numpy as np

from hrvworkbench.exercise.breathing.details import (
    BandTrack,
    BandValue,
    Caution,
    Instant,
    Instants,
    Tracks,
)
from hrvworkbench.model.arrays import Bools, Floats
from hrvworkbench.model.catalogue.breathing import MOMENTS, Moment
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.spans import Span

_LEAST_KNOWN_SHARE = 0.25


def read_instants(tracks: Tracks, exercise: Span, end_s: float, window_s: float) -> Instants:
    """`exercise` ends at the peak, and the recovery at `end_s`. Each value is a median."""
    return Instants(tuple(_read(tracks, moment, exercise, end_s, window_s) for moment in MOMENTS))


def absent_instants(reason: Notice) -> Instants:
    return Instants(tuple(_absent(moment, reason) for moment in MOMENTS))


def _absent(moment: Moment, reason: Notice) -> Instant:
    return Instant(moment, None, BandValue(reason=reason), BandValue(reason=reason))


def _read(tracks: Tracks, moment: Moment, exercise: Span, end_s: float, window_s: float) -> Instant:
    time_s = moment.offset_s + (exercise.end_s if moment.from_peak else exercise.start_s)
    if moment.from_peak and moment.offset_s > 0:
        if time_s > end_s:
            return _absent(moment, Code.TOO_LITTLE_DATA.notice("The recovery is too short."))
    elif not exercise.start_s <= time_s <= exercise.end_s:
        return _absent(moment, Code.TOO_LITTLE_DATA.notice("The exercise is too short."))

    distances_s = abs(tracks.times_s - time_s)
    near = distances_s <= max(window_s / 2, distances_s.min())
    held = (caution for caution in Caution if np.mean(tracks.cautions[near] & caution > 0) >= 0.5)
    cautions = Caution(sum(held))
    if Caution.NO_BEATS in cautions:
        lost = BandValue(reason=Code.DATA_LOST.notice("There are too few beats here."))
        return Instant(moment, time_s, lost, lost, cautions=cautions)
    hf = _band_value(tracks.hf, near, "HF")
    if Caution.NO_BREATHING in cautions:
        hf = BandValue(
            reason=Code.BREATHING_UNCLEAR.notice("The breathing rate is not known here.")
        )
    return Instant(
        moment,
        time_s,
        _band_value(tracks.lf, near, "LF"),
        hf,
        _median(tracks.heart_rate_bpm[near]),
        _median(tracks.breathing_hz[near]),
        cautions,
    )


def _band_value(band: BandTrack, near: Bools, name: str) -> BandValue:
    power_bpm2 = _median(band.power_bpm2[near])
    if np.isnan(power_bpm2):
        return BandValue(reason=Code.NONE_FOUND.notice(f"No {name} rhythm stands out here."))
    return BandValue(_median(band.frequency_hz[near]), power_bpm2)


def _median(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) > _LEAST_KNOWN_SHARE * len(values) else np.nan

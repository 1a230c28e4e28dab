"""The breathing group: the breathing rate, and LF and HF through an exercise test.

Its details are `BreathingRate`, `Tracks`, `WignerVilleMap` and `Instants`.
"""

import numpy as np

from hrvworkbench.analysis.breathing_rate import BreathingRate, breathing_rate
from hrvworkbench.analysis.requirements import need_duration, need_variation
from hrvworkbench.exercise.bouts import NO_EXERCISE
from hrvworkbench.exercise.breathing.details import Caution, Instants, Tracks
from hrvworkbench.exercise.breathing.instants import absent_instants, read_instants
from hrvworkbench.exercise.breathing.track_tables import instants_table, tracks_table
from hrvworkbench.exercise.breathing.tracks import (
    LEAST_PIECE_S,
    UNSURE_BELOW,
    needs_breathing,
    track_stretch,
)
from hrvworkbench.exercise.recovery.phases import phases_of
from hrvworkbench.model.catalogue.breathing import RATE_MEASURES
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.exercise_marks import EXERCISE, RECOVERY
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress, part_of
from hrvworkbench.model.spans import Span
from hrvworkbench.preprocessing.stretch import Stretch

_WARNED_SHARE = 0.1
_NEAR_LIMIT = 0.97
_WARNINGS = {
    Caution.BRIDGED: "Many beats were corrected for {} of the time, where tracked HF reads low.",
    Caution.SLOW_BREATHING: (
        "Breathing is below the HF band for {} of the time, where its effect counts as LF."
    ),
    Caution.FAST_BREATHING: (
        "Breathing is faster than half the heart rate or the pedalling cut-off for {} of the "
        "time, where tracked HF reads low."
    ),
}


def analyze_breathing(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    longest_s = 60 * stretch.settings.breathing.longest_min
    if stretch.span.duration_s > longest_s:
        limit = format_duration(longest_s)
        raise Unavailable(
            Code.TOO_MUCH_DATA.notice(
                f"Tracking is for exercise tests: select a part of at most {limit}."
            )
        )
    breathing = None
    with findings.attempt(*(measure.key for measure in RATE_MEASURES)):
        breathing = stretch.once(breathing_rate)
        _report_rate(breathing, stretch, findings)
    progress(0.1)

    _need_trackable(stretch)
    if breathing is None and needs_breathing(stretch.settings.breathing):
        raise Unavailable(findings.reasons[RATE_MEASURES[0].key])
    tracks, wigner_ville = track_stretch(stretch, breathing, part_of(progress, 0.1, 0.95))
    findings.details += [tracks, wigner_ville]
    instants = _instants(stretch, tracks)
    findings.details.append(instants)
    findings.add_table(instants_table(instants))
    findings.add_table(tracks_table(tracks))
    _warn_of_cautions(tracks, findings)
    _report_instants(instants, findings)


def _need_trackable(stretch: Stretch) -> None:
    need_duration(stretch.span.duration_s, LEAST_PIECE_S)
    need_variation(stretch.nn.values_ms)
    settings, bands = stretch.settings.breathing, stretch.settings.bands
    if settings.pedalling_cutoff_hz > settings.sampling_rate_hz / 2:
        raise Unavailable(
            Code.SETTING_UNSUITED.notice(
                "The pedalling cut-off must be below half the sampling rate."
            )
        )
    if not settings.mean_cutoff_hz < bands.hf_hz[0] < settings.pedalling_cutoff_hz:
        raise Unavailable(
            Code.SETTING_UNSUITED.notice(
                "The HF band must begin between the two cut-offs of the tracking."
            )
        )


def _instants(stretch: Stretch, tracks: Tracks) -> Instants:
    phases = stretch.once(phases_of)
    exercise, recovery = phases.span_of(EXERCISE), phases.span_of(RECOVERY)
    if exercise is None:
        if recovery is None:
            return absent_instants(NO_EXERCISE)
        exercise = Span(recovery.start_s, recovery.start_s)
    end_s = (recovery or exercise).end_s
    return read_instants(tracks, exercise, end_s, stretch.settings.breathing.instant_window_s)


def _report_rate(breathing: BreathingRate, stretch: Stretch, findings: Findings) -> None:
    findings.details.append(breathing)
    findings.put("mean_breathing_rate_per_min", 60 * breathing.rate_hz.mean())
    findings.put("breathing_confidence_pct", 100 * breathing.confidence.mean())
    settings = stretch.settings.breathing
    if settings.source == "supplied":
        return
    if breathing.impossible_share > _WARNED_SHARE:
        findings.caution(
            ["mean_breathing_rate_per_min"],
            Code.BREATHING_UNCLEAR.notice(
                f"It leaves out {_percent(breathing.impossible_share)} of the time, in which the "
                "rhythm was too slow to be breathing at that heart rate."
            ),
        )
    unsure = float(np.mean(breathing.confidence < UNSURE_BELOW))
    if unsure > _WARNED_SHARE:
        findings.warn(
            Code.BREATHING_UNCLEAR.notice(
                f"The breathing rate from {breathing.source} is uncertain for {_percent(unsure)} "
                "of the time."
            )
        )
    top_hz = settings.range_hz[1]
    at_top_s = breathing.step_s * np.sum(breathing.rate_hz > _NEAR_LIMIT * top_hz)
    if at_top_s > settings.rate_window_s:
        findings.warn(
            Code.OUTSIDE_BAND.notice(
                f"The breathing rate reaches the top of its range ({top_hz:g} Hz), and may be "
                "faster."
            )
        )


def _warn_of_cautions(tracks: Tracks, findings: Findings) -> None:
    for caution, sentence in _WARNINGS.items():
        share = float(np.mean(tracks.cautions & caution > 0))
        if share > _WARNED_SHARE:
            code = Code.MANY_REPLACED if caution is Caution.BRIDGED else Code.OUTSIDE_BAND
            findings.warn(code.notice(sentence.format(_percent(share))))


def _report_instants(instants: Instants, findings: Findings) -> None:
    for instant in instants.items:
        for band, value in (("lf", instant.lf), ("hf", instant.hf)):
            findings.put(instant.moment.measure_key(band, "hz"), value.frequency_hz, value.reason)
            findings.put(instant.moment.measure_key(band, "bpm2"), value.power_bpm2, value.reason)
        if Caution.EDGE in instant.cautions:
            findings.warn(
                Code.DATA_LOST.notice(
                    f"LF and HF {instant.moment.label} lie near an end or gap, and may read low."
                )
            )


def _percent(share: float) -> str:
    return f"{100 * share:.0f} %"

"""The training group: time in zones, Banister's training impulse (1991), and the load."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.exercise.loads import load_curves
from hrvworkbench.exercise.rate_curve import RateCurve
from hrvworkbench.exercise.recovery.fall import predicted_maximum_bpm
from hrvworkbench.exercise.recovery.onset import HIGH_REST_BPM
from hrvworkbench.exercise.recovery.phase_tables import median_bpm
from hrvworkbench.exercise.recovery.phases import phases_of
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.catalogue.training import ZONES
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.exercise_marks import REST
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.signals import OXYGEN, POWER, SPEED
from hrvworkbench.model.spans import Spans
from hrvworkbench.preprocessing.stretch import Stretch

_WEIGHTS = {"male": (0.64, 1.92), "female": (0.86, 1.67)}
_PEAK_S, _LONGEST_BRIDGE_S = 30, 30.0
_NOTABLE_LOSS, _NOTABLE_EXCESS_BPM = 0.02, 3.0
_ZONE_KEYS = [f"zone_{number}_min" for number in (0, *ZONES)]


@dataclass(frozen=True, eq=False)
class Training:
    curve: RateCurve
    limits_bpm: Floats  # Empty without a maximum.


def analyze_training(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    curves = stretch.once(load_curves)
    for kind in (POWER, SPEED, OXYGEN):
        if kind in curves:
            findings.put(f"mean_{kind.key}", curves[kind].mean(stretch.span))
            findings.put(f"peak_{kind.key}", curves[kind].highest_mean(_PEAK_S))
        findings.lack(
            [f"mean_{kind.key}", f"peak_{kind.key}"],
            Code.NOT_RECORDED.notice("The file does not hold it."),
        )
    settings, curve = stretch.settings, stretch.once(phases_of).curve
    given_bpm, age_years = stretch.examination.subject.maximum_hr_bpm, stretch.recording.age_years
    if not given_bpm and not age_years:
        findings.details.append(Training(curve, np.empty(0)))
        raise Unavailable(Code.NOT_GIVEN.notice("Give the maximum heart rate, or the age."))
    maximum_bpm = given_bpm or predicted_maximum_bpm(age_years, settings.recovery)
    limits_bpm = maximum_bpm * np.sort(settings.training.zones_pct) / 100
    findings.details.append(Training(curve, limits_bpm))
    is_long = curve.holes.ends_s - curve.holes.starts_s > _LONGEST_BRIDGE_S
    lost = Spans(curve.holes.starts_s[is_long], curve.holes.ends_s[is_long])
    bpm = curve.bpm[~lost.contains(curve.times_s)]
    findings.put("zone_maximum_bpm", maximum_bpm)
    seconds = np.bincount(limits_bpm.searchsorted(bpm, "right"), minlength=len(limits_bpm) + 1)
    if len(limits_bpm) <= len(ZONES):
        for key, count in zip(_ZONE_KEYS, seconds, strict=False):
            findings.put(key, count / 60)
    findings.lack(
        _ZONE_KEYS,
        Code.SETTING_UNSUITED.notice(f"Give from one to {len(ZONES)} limits; this zone has none."),
    )
    with findings.attempt("trimp", "trimp_resting_bpm"):
        _measure_impulse(stretch, bpm, maximum_bpm, findings)
    affected = [*_ZONE_KEYS, "trimp"]
    if lost.total_s > _NOTABLE_LOSS * len(curve):
        findings.caution(
            affected,
            Code.DATA_LOST.notice(f"{format_duration(lost.total_s)} without data is not counted."),
        )
    if (top_bpm := curve.sustained_bpm.max()) > maximum_bpm + _NOTABLE_EXCESS_BPM:
        findings.caution(
            affected,
            Code.DETAIL_IN_DOUBT.notice(
                f"The rate reaches {top_bpm:.0f} bpm, so the maximum is too low."
            ),
        )


def _measure_impulse(stretch: Stretch, bpm: Floats, maximum_bpm: float, findings: Findings) -> None:
    subject, phases = stretch.examination.subject, stretch.once(phases_of)
    rest = phases.span_of(REST)
    rest_bpm = subject.resting_hr_bpm or (median_bpm(phases.curve, rest) if rest else None)
    if not rest_bpm or (not subject.resting_hr_bpm and rest_bpm > HIGH_REST_BPM):
        raise Unavailable(
            Code.NOT_GIVEN.notice("No rest was recorded; give the resting heart rate.")
        )
    if rest_bpm >= maximum_bpm:
        raise Unavailable(
            Code.DETAIL_IN_DOUBT.notice("The resting rate must be below the maximum.")
        )
    findings.put("trimp_resting_bpm", rest_bpm)
    if subject.sex not in _WEIGHTS:
        raise Unavailable(Code.NOT_GIVEN.notice("Give the sex, on which its weights depend."))
    factor, growth = _WEIGHTS[subject.sex]
    shares = ((bpm - rest_bpm) / (maximum_bpm - rest_bpm)).clip(0, 1)
    findings.put("trimp", np.sum(shares * factor * np.exp(growth * shares)) / 60)
    if not subject.resting_hr_bpm:
        findings.caution(
            ["trimp"],
            Code.DETAIL_IN_DOUBT.notice(
                "The rate before exercise is above true rest: it reads low."
            ),
        )

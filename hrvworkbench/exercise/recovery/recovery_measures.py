"""The recovery group: everything about a stress test."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from hrvworkbench.analysis.requirements import need_duration
from hrvworkbench.exercise.bouts import NO_EXERCISE
from hrvworkbench.exercise.loads import load_curves
from hrvworkbench.exercise.recovery import thresholds
from hrvworkbench.exercise.recovery.fall import (
    FallPoint,
    RatePoint,
    median_rate,
    peak_rate,
    predicted_maximum_bpm,
)
from hrvworkbench.exercise.recovery.fit import (
    ExponentialFit,
    fit_exponential,
    fit_intervals,
    stepped_intervals,
)
from hrvworkbench.exercise.recovery.onset import HIGH_REST_BPM
from hrvworkbench.exercise.recovery.phase_tables import median_bpm, phase_table, stage_table
from hrvworkbench.exercise.recovery.phases import Phases, lay_stages, phases_of
from hrvworkbench.exercise.recovery.rest import PacedCheck, check_rest
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.catalogue.recovery import HRR_DELAYS_S, THRESHOLDS
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.exercise_marks import EXERCISE, RECOVERY, REST
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.periods import Period
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.signals import POWER, SPEED
from hrvworkbench.model.spans import Span
from hrvworkbench.preprocessing.stretch import Stretch

_POOR_R_SQUARED = 0.8
_FULL_LENGTH = 0.95
_NEAR_START_S, _DOUBTFUL_S = 20.0, 8.0
_PEAK_OVERSHOOT_S = 30.0  # Heart rate may go on rising after the load ends.


@dataclass(frozen=True, eq=False)
class StressTest:
    """Everything to draw. Without exercise there is only `phases.curve`."""

    phases: Phases
    stages: tuple[Period, ...] = ()
    peak: RatePoint | None = None
    falls: tuple[FallPoint, ...] = ()  # The first is the start of recovery, with no delay.
    interval_fit: ExponentialFit | None = None
    rate_fit: ExponentialFit | None = None
    paced: PacedCheck | None = None
    alpha1: thresholds.Alpha1Course | None = None


def analyze_recovery(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    phases = stretch.once(phases_of)
    if not phases.periods:
        findings.details.append(StressTest(phases))
        outside = phases.by_hand and stretch.recording.review.exercise.phases
        raise Unavailable(
            Code.PERIOD_OUTSIDE.notice("The marked phases lie outside this stretch.")
            if outside
            else NO_EXERCISE
        )

    stages = lay_stages(phases, stretch.examination.protocol)
    findings.found_periods += [*phases.periods, *stages]
    findings.add_table(phase_table(phases.curve, phases.periods))
    if stages:
        findings.add_table(stage_table(phases.curve, stages))
    if phases.bout_count > 1 and phases.span_of(RECOVERY):
        # No count: cycles take in smaller bouts too, and those after this recovery.
        findings.warn(
            Code.EXERCISE_UNSUITED.notice(
                "There are several bouts; recovery is measured after the last hard one."
            )
        )
    findings.details.append(
        StressTest(
            phases,
            stages,
            _measure_exercise(stretch, phases, findings),
            _measure_falls(stretch, phases, findings),
            _measure_interval_fit(stretch, phases, findings),
            _measure_rate_fit(stretch, phases, findings),
            _measure_rest(stretch, phases, findings),
            _measure_thresholds(stretch, phases, findings, progress),
        )
    )


def _keys_under(section: str) -> list[str]:
    return [measure.key for measure in GROUPS["recovery"].measures if measure.section == section]


def _phase(phases: Phases, name: str) -> Span:
    if (span := phases.span_of(name)) is None:
        reason = phases.no_recovery if name == RECOVERY else None
        raise Unavailable(reason or Code.NO_EXERCISE.notice(f"There is no {name.lower()} phase."))
    return span


def _recovery(stretch: Stretch, phases: Phases) -> Span:
    """Times are counted from its start, so a recovery that has lost its start is of no use."""
    span = _phase(phases, RECOVERY)
    marked = stretch.recording.review.exercise.phases or ()
    if any(phase.name == RECOVERY and phase.start_s < stretch.span.start_s for phase in marked):
        raise Unavailable(Code.PERIOD_OUTSIDE.notice("The recovery starts before this stretch."))
    return span


def _measure_exercise(stretch: Stretch, phases: Phases, findings: Findings) -> RatePoint | None:
    settings, peak = stretch.settings.recovery, None
    with findings.attempt(*_keys_under("Stress test")):
        start_s, end_s = _phase(phases, EXERCISE)
        findings.put("exercise_start_s", start_s)
        findings.put("exercise_duration_s", end_s - start_s)
        peak = peak_rate(phases.curve, Span(start_s, end_s + _PEAK_OVERSHOOT_S), settings.median_s)
        findings.put("peak_hr_bpm", peak.bpm)
        maximum_bpm = predicted_maximum_bpm(stretch.recording.age_years, settings)
        findings.put("peak_hr_predicted_pct", 100 * peak.bpm / maximum_bpm)
    return peak


def _measure_falls(stretch: Stretch, phases: Phases, findings: Findings) -> tuple[FallPoint, ...]:
    median_s, points = stretch.settings.recovery.median_s, []
    with findings.attempt(*_keys_under("Heart rate recovery")):
        start_s, end_s = _recovery(stretch, phases)
        findings.put("recovery_start_s", start_s)
        findings.put("recovery_duration_s", end_s - start_s)
        if not phases.by_hand:
            _doubt_start(phases, start_s, findings)
        start_bpm = median_rate(phases.curve, start_s, median_s)
        findings.put("recovery_start_hr_bpm", start_bpm)
        points.append(FallPoint(start_s, start_bpm, 0, 0.0))
        for delay_s in HRR_DELAYS_S:
            with findings.attempt(f"hrr_{delay_s}s_bpm"):
                need_duration(end_s - start_s, delay_s, "of recovery")
                bpm = median_rate(phases.curve, start_s + delay_s, median_s)
                findings.put(f"hrr_{delay_s}s_bpm", start_bpm - bpm)
                points.append(FallPoint(start_s + delay_s, bpm, delay_s, start_bpm - bpm))
    return tuple(points)


def _doubt_start(phases: Phases, start_s: float, findings: Findings) -> None:
    if phases.span_of(EXERCISE) is None:
        findings.warn(
            Code.DATA_LOST.notice("The data begin in recovery, which may have started earlier.")
        )
    if phases.curve.lost_s(Span(start_s - _NEAR_START_S, start_s + _NEAR_START_S)) >= _DOUBTFUL_S:
        findings.warn(
            Code.DATA_LOST.notice(
                "Data were lost near the start of recovery, so check where it lies."
            )
        )


def _fitted_span(stretch: Stretch, phases: Phases) -> Span:
    start_s, end_s = _recovery(stretch, phases)
    return Span(start_s, min(end_s, start_s + (stretch.settings.recovery.fit_s or np.inf)))


def _fit(stretch: Stretch, phases: Phases, on_intervals: bool) -> ExponentialFit:
    settings = stretch.settings.recovery
    start_s, end_s = _fitted_span(stretch, phases)
    span = Span(start_s + settings.lag_s, end_s)
    times_s, intervals_ms = stepped_intervals(phases.curve, span, settings.fit_rate_hz)
    if on_intervals:
        return fit_intervals(times_s, intervals_ms, settings.weighted)
    return fit_exponential(times_s, 60000 / intervals_ms, rising=False)


def _put_time_constant(
    fit: ExponentialFit, stretch: Stretch, prefix: str, what: str, findings: Findings
) -> None:
    findings.put(f"{prefix}_r_squared", fit.r_squared)
    length_s = _fitted_span(stretch, stretch.once(phases_of)).duration_s
    length, wanted_s = format_duration(length_s), stretch.settings.recovery.fit_s
    findings.put("recovery_fit_s", length_s)
    if fit.tau_limits_s is None:
        raise Unavailable(
            Code.POOR_FIT.notice("Heart rate drops at once, not along a curve.")
            if fit.is_supported
            else Code.TOO_LITTLE_DATA.notice(f"A recovery of {length} is too short to show τ.")
        )
    findings.put(f"{prefix}_tau_s", fit.tau_s)
    findings.put(f"{prefix}_tau_low_s", fit.tau_limits_s[0])
    findings.put(f"{prefix}_tau_high_s", fit.tau_limits_s[1])
    findings.put(f"{prefix}_exponent_per_s", -1 / fit.tau_s)
    if length_s < _FULL_LENGTH * wanted_s:
        findings.caution(
            [f"{prefix}_tau_s", f"{prefix}_exponent_per_s"],
            Code.SETTING_UNSUITED.notice(
                f"Fitted over {length}, not {format_duration(wanted_s)}. Compare τ at equal "
                "lengths."
            ),
        )
    if not fit.is_supported:
        findings.warn(
            Code.TOO_LITTLE_DATA.notice(
                f"A recovery of {length} is too short to support τ of {what} ({fit.tau_s:.0f} s)."
            )
        )


def _measure_interval_fit(
    stretch: Stretch, phases: Phases, findings: Findings
) -> ExponentialFit | None:
    fit = None
    with findings.attempt(*_keys_under("Recovery fit, intervals")):
        fit = _fit(stretch, phases, on_intervals=True)
        if fit.r_squared < _POOR_R_SQUARED:
            findings.warn(
                Code.POOR_FIT.notice(
                    f"The recovery follows an exponential poorly (R² {fit.r_squared:.2f})."
                )
            )
        _put_time_constant(fit, stretch, "recovery", "the intervals", findings)
        longest_ms, range_ms = float(fit.values.max()), float(np.ptp(fit.values))
        findings.put("recovery_amplitude", -fit.amplitude / range_ms)
        findings.put("recovery_offset", (fit.level - longest_ms) / range_ms)
    return fit


def _measure_rate_fit(
    stretch: Stretch, phases: Phases, findings: Findings
) -> ExponentialFit | None:
    fit = None
    with findings.attempt(*_keys_under("Recovery fit, heart rate")):
        fit = _fit(stretch, phases, on_intervals=False)
        _put_time_constant(fit, stretch, "recovery_hr", "heart rate", findings)
        findings.put("recovery_hr_amplitude_bpm", fit.amplitude)
        findings.put("recovery_hr_level_bpm", fit.level)
    return fit


def _measure_rest(stretch: Stretch, phases: Phases, findings: Findings) -> PacedCheck | None:
    check = None
    with findings.attempt(*_keys_under("Rest before exercise")):
        span = _phase(phases, REST)
        if (rest_bpm := median_bpm(phases.curve, span)) is None:
            raise Unavailable(Code.NOT_RECORDED.notice("No heart rate was recorded at rest."))
        findings.put("rest_hr_bpm", rest_bpm)
        if rest_bpm > HIGH_REST_BPM:
            findings.warn(
                Code.DETAIL_IN_DOUBT.notice(
                    f"At {rest_bpm:.0f} bpm, the rest phase may be a warm-up."
                )
            )
        check = check_rest(stretch.within(span))
        findings.put("rest_hf_ms2", check.hf_ms2)
        findings.put("rest_peak_per_min", 60 * check.peak_hz)
        findings.put("rest_clean_s", check.clean_s)
    if stretch.examination.protocol.has_paced_rest:
        unchecked = Code.BREATHING_UNCLEAR.notice(
            f"Paced breathing is unchecked. {findings.missing.get('rest_hf_ms2')}"
        )
        for fault in check.faults if check else [unchecked]:
            findings.warn(fault)
    return check


def _measure_thresholds(
    stretch: Stretch, phases: Phases, findings: Findings, progress: Progress
) -> thresholds.Alpha1Course | None:
    settings, course, line, crossings = stretch.settings.recovery, None, None, []
    keys = [key for key in _keys_under("α1 thresholds") if not key.endswith(("_w", "_kmh"))]
    with findings.attempt(*keys):
        course = thresholds.alpha1_course(stretch.nn, _phase(phases, EXERCISE), settings, progress)
        if phases.bout_count > 1:
            raise Unavailable(
                Code.EXERCISE_UNSUITED.notice("Needs one steadily rising load, not several bouts.")
            )
        thresholds.need_ramp(course)
        with findings.attempt("threshold_1_bpm"):
            peak_bpm = findings.measures.get("peak_hr_bpm", 0.0)
            findings.put(
                "threshold_1_bpm",
                thresholds.combined_bpm(course, peak_bpm, stretch.recording.age_years, settings),
            )
        line = thresholds.fit_line(course)
        findings.put("alpha1_line_r_squared", line.r_squared)
        for number, level in enumerate(reversed(settings.alpha1_levels), 1):
            with findings.attempt(f"alpha1_threshold_{number}_bpm"):
                crossings.append(thresholds.find_crossing(course, line, number, level))
                findings.put(f"alpha1_threshold_{number}_bpm", crossings[-1].bpm)
    _measure_threshold_loads(stretch, course, findings)
    return course and replace(course, line=line, crossings=tuple(crossings))


def _measure_threshold_loads(
    stretch: Stretch, course: thresholds.Alpha1Course | None, findings: Findings
) -> None:
    for stem, (ending, kind) in product(THRESHOLDS, (("w", POWER), ("kmh", SPEED))):
        key, load = f"{stem}_{ending}", stretch.once(load_curves).get(kind)
        if load and course and (bpm := findings.measures.get(f"{stem}_bpm")):
            findings.put(
                key,
                thresholds.load_at(course, load, bpm),
                Code.NOT_RECORDED.notice("It was not recorded then."),
            )
        lacking = findings.reasons.get(f"{stem}_bpm")
        findings.lack(
            [key], lacking or Code.NOT_RECORDED.notice(f"The file holds no {kind.label.lower()}.")
        )

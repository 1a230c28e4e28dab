"""The cycles group: every cycle of a session, and the means over them."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

from hrvworkbench.exercise.bouts import NO_EXERCISE
from hrvworkbench.exercise.cycles.cycle import Cycle, measure_cycle
from hrvworkbench.exercise.cycles.landmarks import cycle_curve, find_cycles
from hrvworkbench.exercise.cycles.marks import valid_cycles
from hrvworkbench.exercise.cycles.table import cycle_table
from hrvworkbench.exercise.rate_curve import RateCurve
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.catalogue.cycles import FALL_DELAYS_S, PARTS
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.exercise_marks import CycleMarks
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.progress import Progress
from hrvworkbench.preprocessing.stretch import Stretch

_EDGE_S = 3.0  # A valley at the edge of the stretch may lie just outside it after a new cleaning.


@dataclass(frozen=True, eq=False)
class CycleSession:
    """Everything to draw. Without exercise there is only the curve."""

    curve: RateCurve
    # What edits start from: the user's marks include those outside the stretch.
    marks: tuple[CycleMarks, ...]
    cycles: tuple[Cycle, ...]
    by_hand: bool


def analyze_cycles(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    settings, curve = stretch.settings.cycles, stretch.once(cycle_curve)
    marked, targets = stretch.recording.review.exercise.cycles, stretch.examination.targets
    marks: tuple[CycleMarks, ...] = ()
    with findings.attempt(*GROUPS["cycles"].keys):
        marks = valid_cycles(find_cycles(curve, settings) if marked is None else marked)
    start_s, end_s = stretch.span
    cycles = []
    for index, item in enumerate(marks):
        progress(index / len(marks))
        if item.start_s >= start_s - _EDGE_S and item.end_s <= end_s + _EDGE_S:
            cycles.append(measure_cycle(curve, marks, index, targets, settings))
    findings.details.append(CycleSession(curve, marks, tuple(cycles), marked is not None))
    if not cycles:
        raise Unavailable(
            Code.PERIOD_OUTSIDE.notice("The marked cycles lie outside this stretch.")
            if marks
            else NO_EXERCISE
        )

    in_beats = settings.procedure == "published"
    findings.add_table(cycle_table(cycles, in_beats))
    _measure_landmarks(cycles, findings)
    _measure_kinetics(cycles, findings)
    _measure_fits(cycles, in_beats, findings)
    if len(cycles) < len(marks):
        findings.warn(
            Code.PERIOD_OUTSIDE.notice(
                f"Only {len(cycles)} of the {len(marks)} marked cycles lie in this stretch."
            )
        )
    if targets.each_bpm and len(targets.each_bpm) != len(marks):
        findings.warn(
            Code.DETAIL_IN_DOUBT.notice(
                f"The number of targets ({len(targets.each_bpm)}) differs from that of "
                f"cycles ({len(marks)})."
            )
        )
    if in_beats and stretch.cleaned is None:
        findings.warn(
            Code.NO_SINGLE_BEATS.notice(
                "The file has no single beats, so the published procedure counts readings."
            )
        )


def _put_mean(
    findings: Findings, key: str, values: Iterable[float | None], otherwise: Notice
) -> None:
    if known := [value for value in values if value is not None]:
        findings.put(key, fmean(known))
    else:
        findings.lack([key], otherwise)


def _measure_landmarks(cycles: list[Cycle], findings: Findings) -> None:
    findings.put("cycle_count", len(cycles))
    findings.put("cycle_flagged_count", sum(bool(cycle.flags) for cycle in cycles))
    findings.put("cycle_peak_bpm", fmean(cycle.peak_bpm for cycle in cycles))
    findings.put("cycle_highest_peak_bpm", max(cycle.peak_bpm for cycle in cycles))
    findings.put("cycle_rise_bpm", fmean(cycle.peak_bpm - cycle.start_bpm for cycle in cycles))
    findings.put("cycle_fall_bpm", fmean(cycle.peak_bpm - cycle.end_bpm for cycle in cycles))
    findings.put("cycle_rise_s", fmean(c.marks.peak_s - c.marks.start_s for c in cycles))
    findings.put("cycle_fall_s", fmean(c.marks.end_s - c.marks.peak_s for c in cycles))
    excesses = (cycle.above_target_bpm for cycle in cycles)
    _put_mean(
        findings, "cycle_above_target_bpm", excesses, Code.NOT_GIVEN.notice("No targets are given.")
    )


def _measure_kinetics(cycles: list[Cycle], findings: Findings) -> None:
    bouts = [cycle.kinetics for cycle in cycles]
    _put_mean(
        findings,
        "cycle_work_s",
        (cycle.work_s for cycle in cycles),
        Code.NO_EXERCISE.notice("No onset was found."),
    )
    _put_mean(
        findings,
        "cycle_plateau_bpm",
        (b.plateau_bpm for b in bouts),
        Code.EXERCISE_UNSUITED.notice("There is no plateau."),
    )
    for key, part, taus_s in (
        ("cycle_on_tau_s", "rise", [bout.on_tau_s for bout in bouts]),
        ("cycle_off_tau_s", "fall", [bout.off_tau_s for bout in bouts]),
    ):
        unseen = Code.POOR_FIT.notice(f"No {part} is exponential, and long enough to show τ.")
        _put_mean(findings, key, taus_s, unseen)
    for delay_s in FALL_DELAYS_S:
        falls_bpm = (bout.falls_bpm.get(delay_s) for bout in bouts)
        _put_mean(
            findings,
            f"cycle_fall_{delay_s}s_bpm",
            falls_bpm,
            Code.EXERCISE_UNSUITED.notice("No rest is that long."),
        )


def _measure_fits(cycles: list[Cycle], in_beats: bool, findings: Findings) -> None:
    unfitted = Code.POOR_FIT.notice("This part could not be fitted well in any cycle.")
    other = Code.SETTING_UNSUITED.notice(
        f"Only the {'default' if in_beats else 'published'} procedure gives it."
    )
    for number, part in enumerate(PARTS):
        # The published procedure averages whatever it has fitted.
        fits = [c.parts[number] for c in cycles if in_beats or not c.parts[number].flags]
        values, errors = [fit.value for fit in fits], [fit.mse_bpm2 for fit in fits]
        _put_mean(findings, f"cycle_{part.value_column(in_beats).key}", values, unfitted)
        _put_mean(findings, f"cycle_{part.error_column.key}", errors, unfitted)
        findings.lack([f"cycle_{part.value_column(not in_beats).key}"], other)

"""The tables of phases and stages."""

import numpy as np

from hrvworkbench.exercise.rate_curve import RateCurve
from hrvworkbench.model.periods import Period
from hrvworkbench.model.spans import Span
from hrvworkbench.model.table import Cell, Column, Table

_END_S = 15.0
_COLUMNS = (
    Column("start_s", "Start", "s", 0),
    Column("end_s", "End", "s", 0),
    Column("duration_s", "Length", "s", 0),
    Column("median_hr_bpm", "Median heart rate", "bpm", 0),
    Column("lowest_hr_bpm", "Lowest", "bpm", 0),
    Column("highest_hr_bpm", "Highest", "bpm", 0),
    Column("end_hr_bpm", "Last 15 s", "bpm", 0),
    Column("note", "Note"),
)


def phase_table(curve: RateCurve, phases: tuple[Period, ...]) -> Table:
    rows = [_row(curve, phase) for phase in phases]
    return Table("phases", "Stress test phases", (Column("name", "Phase"), *_COLUMNS), rows)


def stage_table(curve: RateCurve, stages: tuple[Period, ...]) -> Table:
    rows = [_row(curve, stage) for stage in stages]
    return Table("stages", "Protocol stages", (Column("name", "Stage"), *_COLUMNS), rows)


def median_bpm(curve: RateCurve, span: Span) -> float | None:
    bpm = curve.measured.bpm[curve.between(span)]
    return float(np.median(bpm)) if len(bpm) else None


def _row(curve: RateCurve, period: Period) -> tuple[Cell, ...]:
    span = period.span
    place = (period.name, *span, span.duration_s)
    if (median := median_bpm(curve, span)) is None:
        return (*place, None, None, None, None, "No heart rate was recorded.")
    smoothed = curve.bpm[curve.index(span.start_s) : curve.index(span.end_s) + 1]
    at_end = median_bpm(curve, Span(max(span.end_s - _END_S, span.start_s), span.end_s))
    lost_s = curve.lost_s(span)
    note = f"{lost_s:.0f} s of data lost." if lost_s >= 1 else ""
    if at_end is None:
        note = f"{note} No heart rate at the end.".strip()
    return (*place, median, float(smoothed.min()), float(smoothed.max()), at_end, note)

"""One cycle with its fits, flags and target."""

from dataclasses import astuple, dataclass

import numpy as np

from hrvworkbench.exercise.cycles.fits import PartFit, fit_parts
from hrvworkbench.exercise.cycles.kinetics import Kinetics, find_kinetics
from hrvworkbench.exercise.cycles.landmarks import is_settled
from hrvworkbench.exercise.rate_curve import RateCurve
from hrvworkbench.model.arrays import nearest_index
from hrvworkbench.model.examination import Targets
from hrvworkbench.model.exercise_marks import CycleMarks
from hrvworkbench.model.settings.exercise import CycleSettings
from hrvworkbench.model.spans import Span

_LONG_S = 100.0


@dataclass(frozen=True, eq=False)
class Cycle:
    index: int  # Among the session's marks, from 0.
    marks: CycleMarks
    start_bpm: float
    peak_bpm: float
    end_bpm: float
    target_bpm: float | None
    sharp_start: bool  # Heart rate had not settled at this valley.
    sharp_end: bool
    parts: tuple[PartFit, ...]
    kinetics: Kinetics
    # Of minutes. The thirds and the calm valleys are made for bursts, and say nothing against it.
    is_long: bool

    @property
    def number(self) -> int:
        return self.index + 1

    @property
    def above_target_bpm(self) -> float | None:
        return None if self.target_bpm is None else self.peak_bpm - self.target_bpm

    @property
    def work_s(self) -> float | None:
        return self.kinetics.offset_s - self.kinetics.on.start_s if self.kinetics.on else None

    @property
    def flags(self) -> tuple[str, ...]:
        return self.kinetics.faults if self.is_long else self.remarks

    @property
    def remarks(self) -> tuple[str, ...]:
        """On the valleys and the thirds."""
        valleys = {"Sharp valley before": self.sharp_start, "Sharp valley after": self.sharp_end}
        return (
            *(words for words, is_sharp in valleys.items() if is_sharp),
            *(f"{fit.part.label}: {', '.join(fit.flags)}" for fit in self.parts if fit.flags),
        )


def measure_cycle(
    curve: RateCurve,
    session: tuple[CycleMarks, ...],
    index: int,
    given: Targets,
    settings: CycleSettings,
) -> Cycle:
    """Rates at the landmarks are smoothed; the published procedure takes single beats."""
    marks = session[index]
    if settings.procedure == "published":
        beats = nearest_index(curve.measured.times_s, np.array(astuple(marks)))
        start_bpm, peak_bpm, end_bpm = curve.measured.bpm[beats].tolist()
    else:
        start_bpm, peak_bpm, end_bpm = map(curve.at, astuple(marks))
    targets = targets_bpm(len(session), given, settings)
    next_start_s = session[index + 1].start_s if index + 1 < len(session) else curve.times_s[-1]
    kinetics = find_kinetics(curve, marks, next_start_s)
    onset_s = kinetics.on.start_s if kinetics.on else marks.start_s
    is_long = settings.procedure == "default" and kinetics.offset_s - onset_s >= _LONG_S
    rise = Span(marks.start_s, marks.peak_s), peak_bpm
    fall = Span(marks.peak_s, marks.end_s), peak_bpm
    if is_long:  # The plateau belongs to neither side.
        top_s = min(onset_s + 3 * (kinetics.on_tau_s or np.inf), kinetics.offset_s)
        rise = (
            Span(onset_s, top_s),
            float(curve.bpm[curve.index(onset_s) : curve.index(top_s) + 9].max()),
        )
        end_s = min(kinetics.offset_s + 3 * (kinetics.off_tau_s or np.inf), marks.end_s)
        fall = Span(kinetics.offset_s, max(end_s, kinetics.offset_s)), curve.at(kinetics.offset_s)
    return Cycle(
        index,
        marks,
        start_bpm,
        peak_bpm,
        end_bpm,
        targets[index] if index < len(targets) else None,
        not is_settled(curve, marks.start_s, marks.peak_s, settings),
        not is_settled(curve, marks.end_s, marks.peak_s, settings),
        fit_parts(curve, rise, fall, settings),
        kinetics,
        is_long,
    )


def targets_bpm(count: int, given: Targets, settings: CycleSettings) -> tuple[float, ...]:
    """As typed, or rising evenly through the week's range over `count` cycles."""
    if given.each_bpm or not given.baseline_peak_bpm:
        return given.each_bpm
    range_pct = (settings.week_1_pct, settings.week_2_pct, settings.week_3_pct)[given.week - 1]
    return tuple((np.linspace(*range_pct, count) / 100 * given.baseline_peak_bpm).tolist())

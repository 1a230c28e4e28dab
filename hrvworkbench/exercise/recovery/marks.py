"""Edits of the phases. Each gives phases in order, without overlap and of some length."""

import math
from collections.abc import Iterable
from dataclasses import replace

from hrvworkbench.model.exercise_marks import EXERCISE, PHASE_NAMES, RECOVERY, REST, STANDING
from hrvworkbench.model.periods import Period
from hrvworkbench.model.spans import Span

LEAST_PHASE_S = 5.0
_ROUNDING_S = 1e-6


def valid_phases(phases: Iterable[Period], span: Span) -> tuple[Period, ...]:
    """What can be used of any stored phases inside `span`."""
    named = {phase.name: phase for phase in phases if not math.isnan(sum(phase.span))}
    kept: list[Period] = []
    for phase in (named[name] for name in PHASE_NAMES if name in named):
        start_s = max(phase.start_s, kept[-1].end_s if kept else span.start_s)
        end_s = min(phase.end_s, span.end_s)
        if end_s - start_s >= LEAST_PHASE_S - _ROUNDING_S:
            kept.append(Period(phase.name, float(start_s), float(end_s)))
    return tuple(kept)


def borders_s(phases: tuple[Period, ...]) -> list[float]:
    """The start of each phase, then the end of the last."""
    return [*(phase.start_s for phase in phases), *(phase.end_s for phase in phases[-1:])]


def move_border(
    phases: tuple[Period, ...], border: int, time_s: float, span: Span
) -> tuple[Period, ...]:
    """Move one of `borders_s` as near to `time_s` as its neighbours and `span` allow."""
    lowest_s = phases[border - 1].start_s + LEAST_PHASE_S if border else span.start_s
    highest_s = phases[border].end_s - LEAST_PHASE_S if border < len(phases) else span.end_s
    time_s = float(min(max(time_s, lowest_s), highest_s))
    moved = list(phases)
    if border:
        moved[border - 1] = replace(phases[border - 1], end_s=time_s)
    if border < len(phases):
        moved[border] = replace(phases[border], start_s=time_s)
    return tuple(moved)


def add_standing(phases: tuple[Period, ...]) -> tuple[Period, ...]:
    """Make the last third of the rest a standing phase, if there is rest enough to share."""
    names = [phase.name for phase in phases]
    if STANDING in names or REST not in names or phases[0].span.duration_s < 3 * LEAST_PHASE_S:
        return phases
    rest, *others = phases
    border_s = rest.end_s - rest.span.duration_s / 3
    return (replace(rest, end_s=border_s), Period(STANDING, border_s, rest.end_s), *others)


def remove_standing(phases: tuple[Period, ...]) -> tuple[Period, ...]:
    """Give the time of the standing phase to the rest."""
    before = [phase for phase in phases if phase.name in (REST, STANDING)]
    if not before:
        return phases
    return (Period(REST, before[0].start_s, before[-1].end_s), *phases[len(before) :])


def phases_by_hand(span: Span, exercise: Span | None = None) -> tuple[Period, ...]:
    """Rest and recovery around an exercise, which by default is the middle half of `span`."""
    quarter_s = span.duration_s / 4
    start_s, end_s = sorted(exercise or (span.start_s + quarter_s, span.end_s - quarter_s))
    times_s = (span.start_s, start_s, end_s, span.end_s)
    return valid_phases(map(Period, (REST, EXERCISE, RECOVERY), times_s, times_s[1:]), span)

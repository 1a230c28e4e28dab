"""Stress tests and exercise cycles."""

from dataclasses import replace

import numpy as np

from hrvworkbench.exercise.cycles.cycle import Cycle
from hrvworkbench.exercise.cycles.cycle_measures import CycleSession
from hrvworkbench.exercise.recovery.fit import ExponentialFit
from hrvworkbench.exercise.recovery.recovery_measures import StressTest
from hrvworkbench.figures.figure import (
    Captions,
    Curve,
    Figure,
    Layer,
    Mark,
    Range,
    Remark,
    Rules,
    Shade,
    floats,
    limits,
)
from hrvworkbench.figures.listing import listed
from hrvworkbench.figures.spectra import DENSITY, FREQUENCY, spectrum_figure
from hrvworkbench.figures.tachogram import heart_rate, period_layers
from hrvworkbench.figures.training import with_loads
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.notices import paragraph_of
from hrvworkbench.model.result import Result
from hrvworkbench.model.spans import Span

FITS = {"recovery": "Fit to intervals", "recovery_hr": "Fit to heart rate"}
_SINCE_RECOVERY = "Time into recovery (s)"
_FITTED_PARTS = (("Exponential", "red", (0, 2, 3, 5)), ("Line", "blue", (1, 4)))


@listed("recovery", pdf_size=(0.56, 200), placed_by_tab=True)
def stress_test(result: Result) -> Figure:
    figure, test = _faint_rate(result, "Stress test"), result.detail(StressTest)
    if test is None:
        return figure.lacking(result.missing.get("recovery_start_s"))
    curve = test.phases.curve
    layers: list[Layer] = [
        *figure.layers,
        Curve(curve.times_s, curve.bpm, "blue", mark=Mark.TRACE),
        *period_layers(test.phases.periods),
        Captions([(stage.span, stage.name) for stage in test.stages], "muted", at_foot=True),
        Rules("grey", x=[stage.start_s for stage in test.stages[1:]]),
    ]
    if peak := test.peak:
        layers.append(_dots([(peak.time_s, peak.bpm)], "red", f"Peak {peak.bpm:.0f} bpm", "t1", 11))
    if falls := test.falls[1:]:
        words = ", ".join(f"{point.fall_bpm:.0f} at {point.delay_s} s" for point in falls)
        layers.append(_dots([(p.time_s, p.bpm) for p in falls], "text", f"Fall {words}", "d", 9))
    if not test.phases.periods:
        layers.append(Remark(result.missing["recovery_start_s"], "caution", "⚠"))
    elif test.phases.no_recovery:
        layers.append(Remark(test.phases.no_recovery.sentence, "caution", "⚠"))
    figure = figure.showing(layers, result.period.span, _with_headroom(curve.bpm), 0.12)
    return with_loads(figure, result)


@listed("recovery", pdf_size=(0.44, 200), placed_by_tab=True)
def recovery_fit(result: Result, prefix: str = "recovery") -> Figure:
    """`prefix` is one of `FITS`."""
    figure = Figure("Recovery", _SINCE_RECOVERY, "RR (ms)" if prefix == "recovery" else "HR (bpm)")
    if (fit := _fit(result, prefix)) is None:
        return figure.lacking(result.missing.get(f"{prefix}_r_squared"))
    elapsed_s = fit.times_s - result.measures["recovery_start_s"]
    words = f"R² {fit.r_squared:.2f}"
    if f"{prefix}_tau_s" in result.measures:
        words = f"τ {fit.tau_s:.0f} s over {elapsed_s[-1]:.0f} s, {words}"
    layers = (
        Curve(elapsed_s, fit.values, "blue", mark=Mark.TRACE),
        Curve(elapsed_s[::5], fit.fitted[::5], "red", words, width=2),
    )
    return figure.showing(layers, (0, elapsed_s[-1]), limits(fit.values))


def recovery_residuals(result: Result, prefix: str) -> Figure:
    figure = Figure(
        "Residuals", _SINCE_RECOVERY, f"Residual ({'ms' if prefix == 'recovery' else 'bpm'})"
    )
    if (fit := _fit(result, prefix)) is None:
        return figure.lacking(result.missing.get(f"{prefix}_r_squared"))
    elapsed_s = fit.times_s - result.measures["recovery_start_s"]
    layers = (
        Rules("red", y=[0], dashed=False),
        Curve(elapsed_s, fit.residuals, "blue", mark=Mark.TRACE),
    )
    return figure.showing(layers, (0, elapsed_s[-1]), limits(fit.residuals, -fit.residuals))


@listed("recovery", pdf_size=None, placed_by_tab=True)
def alpha1_thresholds(result: Result) -> Figure:
    figure = Figure("DFA α1 in exercise", "HR (bpm)", "α1")
    course = test.alpha1 if (test := result.detail(StressTest)) else None
    if not course:
        return figure.lacking(result.missing.get("alpha1_threshold_1_bpm"))
    used = course.on_line
    layers: list[Layer] = [
        Curve(course.bpm[~used], course.alpha1[~used], "grey", mark=Mark.DOTS, size=4),
        Curve(course.bpm[used], course.alpha1[used], "blue", mark=Mark.DOTS, size=5),
        Rules("grey", y=result.settings.recovery.alpha1_levels),
    ]
    if course.line:
        fitted_bpm = floats(limits(course.bpm[used]))
        layers.append(Curve(fitted_bpm, course.line.at(fitted_bpm), "red", width=2))
    for crossing, symbol in zip(course.crossings, "ds", strict=False):
        name = f"α1 {crossing.alpha1:g} at {crossing.bpm:.0f} bpm"
        layers.append(_dots([(crossing.bpm, crossing.alpha1)], "text", name, symbol, 10))
    layers.append(Remark("Rough estimates of the ventilatory thresholds"))
    return figure.showing(
        layers, np.add(limits(course.bpm), (-3, 3)), limits(course.alpha1, floats((0.4, 1)))
    )


def rest_spectrum(result: Result) -> Figure:
    check = test.paced if (test := result.detail(StressTest)) else None
    if not check:
        return Figure("At rest", FREQUENCY, DENSITY).lacking(result.missing.get("rest_hf_ms2"))
    verdict = paragraph_of(check.faults) or "The spectrum peaks at the paced rate."
    figure = spectrum_figure("At rest", check.spectrum, result.settings.bands)
    return figure.plus(Rules("red", f"Paced rate. {verdict}", x=[check.paced_hz]))


@listed("cycles", pdf_size=(1, 190), placed_by_tab=True)
def cycles(result: Result) -> Figure:
    figure, session = _faint_rate(result, "Exercise cycles"), result.detail(CycleSession)
    if session is None:
        return figure.lacking(result.missing.get("cycle_count"))
    found = session.cycles
    layers: list[Layer] = [*figure.layers, Shade(session.curve.holes, "grey", "Lost", hatched=True)]
    if not found:
        layers.append(Remark(result.missing["cycle_count"], "caution", "⚠"))
        return figure.showing(layers, result.period.span, _with_headroom(session.curve.bpm), 0.1)
    layers += _third_layers([cycle for cycle in found if not cycle.is_long])
    layers += _bout_layers([cycle for cycle in found if cycle.is_long])
    aimed = [cycle for cycle in found if cycle.target_bpm is not None]
    targets_bpm = np.array([cycle.target_bpm for cycle in aimed], float)
    if aimed:
        x = floats([(cycle.marks.start_s, cycle.marks.end_s, np.nan) for cycle in aimed]).ravel()
        layers.append(
            Curve(x, np.outer(targets_bpm, (1, 1, np.nan)).ravel(), "green", "Target", dashed=True)
        )
    names = [
        (Span(c.marks.start_s, c.marks.end_s), f"{c.number}" + ("⚠" if c.flags else ""))
        for c in found
    ]
    heights = _with_headroom(session.curve.bpm, targets_bpm)
    figure = figure.showing([*layers, Captions(names)], result.period.span, heights, 0.1)
    return with_loads(figure, result)


def _faint_rate(result: Result, title: str) -> Figure:
    return replace(heart_rate(result, "grey"), title=title)


def _bout_layers(found: list[Cycle]) -> list[Layer]:
    """The two exponentials of each long cycle, and its plateau."""
    sides = [s for c in found for s in (c.kinetics.on, c.kinetics.off) if s and s.tau_s]
    curves = [np.c_[[side.times_s, side.fitted], [np.nan, np.nan]] for side in sides]
    levels = [
        floats([[*bout.plateau, np.nan], [bout.plateau_bpm, bout.plateau_bpm, np.nan]])
        for bout in (cycle.kinetics for cycle in found)
        if bout.plateau and bout.plateau_bpm
    ]
    kinds = (curves, "red", "On and off"), (levels, "blue", "Plateau")
    joined = [(np.hstack(pieces), colour, name) for pieces, colour, name in kinds if pieces]
    return [Curve(xy[0], xy[1], colour, name, width=2.2) for xy, colour, name in joined]


def _third_layers(found: list[Cycle]) -> list[Layer]:
    if not found:
        return []
    layers: list[Layer] = []
    for name, colour, parts in _FITTED_PARTS:
        fits = [cycle.parts[part].fitted for cycle in found for part in parts]
        x, y = np.hstack([np.c_[[fit.times_s, fit.bpm], [np.nan, np.nan]] for fit in fits])
        layers.append(Curve(x, y, colour, name, width=2.2))
    x, y = np.hstack(
        [(part.dropped.times_s, part.dropped.bpm) for cycle in found for part in cycle.parts]
    )
    return [*layers, Curve(x, y, "muted", "Dropped", Mark.DOTS, symbol="x", size=4)]


def _fit(result: Result, prefix: str) -> ExponentialFit | None:
    test = result.detail(StressTest)
    return None if test is None else test.interval_fit if prefix == "recovery" else test.rate_fit


def _dots(
    points: list[tuple[float, float]], colour: str, name: str, symbol: str, size: int
) -> Curve:
    x, y = floats(points).T
    return Curve(x, y, colour, name, Mark.DOTS, symbol=symbol, size=size)


def _with_headroom(*series: Floats) -> Range:
    """For the names along the top."""
    low, high = limits(*series)
    return low, high + 0.08 * (high - low)

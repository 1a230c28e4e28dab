"""The summary's plots, the reflex tests and sinus arrhythmia."""

from collections.abc import Iterator

import numpy as np

from hrvworkbench.analysis.reflexes.limits import against_limits
from hrvworkbench.analysis.reflexes.reflex_tests import NO_TEST, Reflex, Reflexes
from hrvworkbench.analysis.sinus_arrhythmia import BandPassed, BreathSwings
from hrvworkbench.analysis.summary.summary_measures import Summary
from hrvworkbench.figures.figure import (
    TIME,
    Curve,
    Figure,
    Layer,
    Mark,
    Remark,
    Rules,
    Shade,
    floats,
    limits,
)
from hrvworkbench.figures.listing import listed
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.result import Result
from hrvworkbench.model.spans import Span, Spans
from hrvworkbench.preprocessing.stretch import stretch_of

_SHORT_LABELS = {"average_hr_bpm": "Rate", "sdnn_index_ms": "SDNN"}
_EDGE_Z, _USUAL_Z = 3.4, 1.96


@listed("summary", pdf_size=(1, 170), in_workbook=False, placed_by_tab=True)
def among_others(result: Result) -> Figure:
    figure = Figure("Among healthy people", "Standard deviations from their median")
    lines = summary.lines if (summary := result.detail(Summary)) else ()
    placed = [(line, line.norm, line.value) for line in lines[::-1] if line.norm and line.value]
    if not placed:
        return figure.lacking(result.missing.get("rmssd_percentile"))
    placed = [item for item in placed if not item[1].is_of_means] or placed
    if placed[0][1].is_of_means:
        figure = Figure("Among the means of studies", figure.x_label)
    heights = np.arange(len(placed), dtype=float)
    ends = [[*map(norm.z, line.range or (value, value)), np.nan] for line, norm, value in placed]
    z = floats([norm.z(value) for _, norm, value in placed]).clip(-_EDGE_Z, _EDGE_Z)
    layers: list[Layer] = [
        Shade(Spans.of([(-_USUAL_Z, _USUAL_Z)]), "green", "95 % of them"),
        Rules("grey", x=[0]),
        Curve(np.ravel(ends).clip(-_EDGE_Z, _EDGE_Z), np.repeat(heights, 3), "blue", width=3),
        Curve(z, heights, "blue", "This recording", Mark.DOTS, size=13),
    ]
    names = [
        (float(n), _SHORT_LABELS.get(line.key, line.label)) for n, (line, *_) in enumerate(placed)
    ]
    figure = Figure(figure.title, figure.x_label, y_names=names)
    return figure.showing(layers, (-_EDGE_Z - 0.1, _EDGE_Z + 0.1), (-0.6, len(placed) - 0.4), 0)


@listed("summary", pdf_size=(1, 170), placed_by_tab=True)
def own_course(result: Result) -> Figure:
    figure = Figure("RMSSD against earlier recordings", "Recording", "RMSSD (ms)")
    lines = summary.lines if (summary := result.detail(Summary)) else ()
    line = next((line for line in lines if line.key == "rmssd_ms"), None)
    if line is None or line.change is None or line.value is None:
        return figure.lacking(result.missing.get("rmssd_change_pct"))
    values, usual = floats([*line.change.earlier, line.value]), line.change.usual or ()
    numbers = np.arange(1.0, len(values) + 1)
    layers: list[Layer] = [
        Curve(numbers, values, "grey", width=1),
        Curve(numbers[:-1], values[:-1], "grey", "Earlier", Mark.DOTS, size=8),
        Curve(numbers[-1:], values[-1:], "blue", "This recording", Mark.DOTS, symbol="d", size=13),
        Rules("green", "Own usual spread" if usual else "", y=usual),
    ]
    names = (*(f"{number:.0f}" for number in numbers[:-1]), "Now")
    figure = Figure(figure.title, figure.x_label, figure.y_label, categories=names)
    return figure.showing(layers, (0.5, len(values) + 0.5), limits(values, floats(usual)), 0.15)


def reflex(result: Result, test: Reflex | None) -> Figure:
    found = result.detail(Reflexes)
    if found is None or test is None:
        return Figure("Reflex test", TIME).lacking(
            result.missing.get("valsalva_ratio", NO_TEST.sentence)
        )
    start_s, end_s = test.period.span
    end_s = min(end_s, start_s + 50) if test.keys == ("standing_30_15_ratio",) else end_s
    times_s = [point.time_s for point in test.extremes]
    margin_s = 70 if test.is_of_levels else 15
    shown = Span(min([start_s, *times_s]) - margin_s, max([end_s, *times_s]) + margin_s)
    beats = found.beats.ending_in(shown)
    title = f"{test.period.name}: {MEASURES[test.keys[0]].label}"
    figure = Figure(title, TIME, "RR (ms)", start=stretch_of(result).start, wide=True)
    if not len(beats) or test.is_outside:
        return figure.lacking(test.note)
    layers: list[Layer] = [
        Shade(Spans.of([test.period.span]), "sky"),
        Curve(
            beats.times_s,
            beats.values_ms,
            "blue",
            mark=Mark.DOTTED_TRACE,
            size=4,
            joined=beats.joined,
        ),
    ]
    names = ("Fastest minute", "Before") if test.is_of_levels else ("Shortest", "Longest")
    for side, (name, colour, symbol) in enumerate(
        zip(names, ("red", "green"), ("t", "t1"), strict=True)
    ):
        if points := [(point.time_s, point.interval_ms) for point in test.extremes[side::2]]:
            x, y = floats(points).T
            layers.append(Curve(x, y, colour, name, Mark.DOTS, symbol=symbol, size=12))
    for key, value in test.values.items():
        finding, stated = against_limits(key, value, result.recording.age_years)
        number = f"{MEASURES[key].format(value)} {MEASURES[key].unit}".strip()
        layers.append(
            Remark(f"{number}: {finding.lower() or 'no limit'} ({stated.lower()})", "text")
        )
    if test.note and not test.pairs:
        layers.append(Remark(test.note, "caution", "⚠"))
    return figure.showing(layers, beats.times_s[[0, -1]], limits(beats.values_ms), 0.12)


def reflex_figures(result: Result) -> Iterator[Figure]:
    """One for each test. Their number varies, so the list of figures cannot hold them."""
    found = result.detail(Reflexes)
    return (reflex(result, test) for test in (found.tests if found else ()))


@listed("rsa", pdf_size=(0.5, 170))
def swing_of_each_breath(result: Result) -> Figure:
    figure = Figure("Each breath", TIME, "Swing (ms)", start=stretch_of(result).start)
    if (swings := result.detail(BreathSwings)) is None:
        return figure.lacking(result.missing.get("rsa_peak_trough_ms"))
    layers = (
        Curve(swings.times_s, swings.swings_ms, "blue", mark=Mark.DOTS, size=5),
        Rules("red", "Mean", y=[result.measures["rsa_peak_trough_ms"]]),
    )
    return figure.showing(layers, result.period.span, (0, swings.swings_ms.max() + 1))


@listed("rsa", pdf_size=(0.5, 170))
def breathing_band(result: Result) -> Figure:
    figure = Figure("In the breathing band", TIME, "RR (ms)", start=stretch_of(result).start)
    if (passed := result.detail(BandPassed)) is None:
        return figure.lacking(result.missing.get("rsa_porges_ln_ms2"))
    layers = [Curve(passed.times_s, passed.values_ms, "blue", mark=Mark.TRACE)]
    return figure.showing(layers, result.period.span, limits(passed.values_ms))

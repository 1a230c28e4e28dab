"""Heart rate in its zones, and the load beneath it."""

from dataclasses import replace

import numpy as np

from hrvworkbench.exercise.loads import load_curves
from hrvworkbench.exercise.training import Training
from hrvworkbench.figures.figure import (
    TIME,
    Curve,
    Figure,
    Layer,
    Mark,
    Range,
    Remark,
    Rules,
    limits,
)
from hrvworkbench.figures.listing import listed
from hrvworkbench.figures.tachogram import heart_rate
from hrvworkbench.model.result import Result
from hrvworkbench.preprocessing.stretch import stretch_of

_COLOURS = ("orange", "green", "purple")
_LOAD_SHARE = 0.45  # Of the heart rate's height.


def with_loads(figure: Figure, result: Result) -> Figure:
    """Each load in a band under the heart rate, from zero to the top that the key gives."""
    loads = stretch_of(result).once(load_curves).values()
    if not loads or figure.y_range is None:
        return figure
    low, high = figure.y_range
    floor = max(low - _LOAD_SHARE * (high - low), 0)
    for load, colour in zip(loads, _COLOURS, strict=False):
        top = load.highest_mean(5)
        name = f"{load.kind.label}, 0 to {top:.3g} {load.kind.unit}".strip()
        heights = floor + (load.values / top).clip(max=1) * 0.95 * (low - floor)
        figure = figure.plus(Curve(load.times_s, heights, colour, name, Mark.LINE, width=1))
    heights_bpm: Range = (floor, high)
    return replace(figure, y_range=heights_bpm, y_padding=0.03)


@listed("training", pdf_size=(1, 170))
def zones(result: Result) -> Figure:
    figure, training = replace(heart_rate(result, "grey"), title="Zones"), result.detail(Training)
    if training is None:
        return figure.lacking(result.missing.get("zone_maximum_bpm"))
    curve, edges = training.curve, training.limits_bpm
    name = "Zones from " + ", ".join(f"{bpm:.0f}" for bpm in edges) + " bpm"
    layers: list[Layer] = [
        *figure.layers,
        Curve(curve.times_s, curve.bpm, "blue", mark=Mark.TRACE),
        Rules("red", name, y=edges.tolist())
        if len(edges)
        else Remark(result.missing["zone_maximum_bpm"], "caution", "⚠"),
    ]
    return figure.showing(layers, result.period.span, limits(curve.bpm, edges))


@listed("training", pdf_size=(1, 130))
def load(result: Result) -> Figure:
    """The first in its own unit, and any others scaled to it."""
    stretch = stretch_of(result)
    loads = list(stretch.once(load_curves).values())
    if not loads:
        return Figure("Load", TIME).lacking("The file holds no power, speed or VO₂.")
    top, layers = loads[0].highest_mean(5), list[Layer]()
    for item, colour in zip(loads, _COLOURS, strict=False):
        own = item.highest_mean(5)
        name = item.kind.label + (
            f", scaled from 0 to {own:.3g} {item.kind.unit}" if layers else ""
        )
        layers.append(
            Curve(item.times_s, item.values * top / own, colour, name.strip(), Mark.TRACE)
        )
    kind = loads[0].kind
    figure = Figure(
        "Load", TIME, f"{kind.label} ({kind.unit})".replace(" ()", ""), start=stretch.start
    )
    return figure.showing(layers, result.period.span, np.array([0, top]))

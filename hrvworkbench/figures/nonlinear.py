"""The Poincaré plot, the DFA plot and multiscale entropy."""

import numpy as np

from hrvworkbench.analysis.dfa import Fluctuations
from hrvworkbench.analysis.geometric import recorder_tick_ms
from hrvworkbench.analysis.nonlinear import dfa_ranges
from hrvworkbench.analysis.poincare import PoincarePairs
from hrvworkbench.analysis.recurrence import Recurrences
from hrvworkbench.figures.figure import Curve, Figure, Layer, Mark, Remark, floats, limits
from hrvworkbench.figures.listing import listed
from hrvworkbench.model.result import Result


@listed("poincare", pdf_size=(0.44, 200), placed_by_tab=True)
def poincare(result: Result) -> Figure:
    figure = Figure("Poincaré plot", "This interval (ms)", "Next interval (ms)", equal_scales=True)
    pairs = result.detail(PoincarePairs)
    if pairs is None or not len(pairs.earlier_ms):
        return figure.lacking(result.missing.get("sd1_ms"))
    low, high = limits(pairs.earlier_ms, pairs.later_ms)
    margin = 0.08 * (high - low) + 5
    extent = floats((low - margin, high + margin))
    step_ms = recorder_tick_ms(pairs.earlier_ms) or 1
    layers = [
        Curve(extent, extent, "border", width=1),
        Curve(
            pairs.earlier_ms,
            pairs.later_ms,
            "blue",
            mark=Mark.CLOUD,
            size=5,
            opacity=0.5,
            step=step_ms,
        ),
    ]
    if "sd1_ms" in result.measures:
        layers += _ellipse(pairs, result.measures["sd1_ms"], result.measures["sd2_ms"])
    return figure.showing(layers, extent, extent, 0)


def _ellipse(pairs: PoincarePairs, sd1_ms: float, sd2_ms: float) -> list[Curve]:
    centre = complex(pairs.earlier_ms.mean(), pairs.later_ms.mean())
    along, angles = np.exp(1j * np.pi / 4), np.linspace(0, 2 * np.pi, 121)
    shapes = (
        (sd2_ms * np.cos(angles) + 1j * sd1_ms * np.sin(angles), "", False),
        (np.array([0, 1j * sd1_ms]), f"SD1 {sd1_ms:.1f}", False),
        (np.array([0, sd2_ms]), f"SD2 {sd2_ms:.1f}", True),
    )
    placed = ((centre + along * shape, name, dashed) for shape, name, dashed in shapes)
    return [
        Curve(z.real, z.imag, "red", name, dashed=dashed, width=2) for z, name, dashed in placed
    ]


@listed("nonlinear", pdf_size=(0.56, 200))
def detrended_fluctuation(result: Result) -> Figure:
    axes = "Box size (beats)", "Fluctuation (ms)"
    figure = Figure("Detrended fluctuation", *axes, log_x=True, log_y=True)
    curve = result.detail(Fluctuations)
    if curve is None or "dfa_alpha1" not in result.measures:
        return figure.lacking(result.missing.get("dfa_alpha1"))
    sizes, values_ms = floats(curve.sizes), curve.values_ms.clip(1e-6)
    layers = [Curve(sizes, values_ms, "blue", mark=Mark.DOTS, size=6, read_out=True)]
    ranges = dfa_ranges(result.settings.dfa)
    for key, name, colour in (("dfa_alpha1", "α1", "red"), ("dfa_alpha2", "α2", "green")):
        if key in result.measures:
            (slope, intercept), ends = curve.fit(ranges[key]), floats(ranges[key])
            fitted_ms, dashed = 10**intercept * ends**slope, key == "dfa_alpha2"
            layers.append(
                Curve(ends, fitted_ms, colour, f"{name} {slope:.2f}", dashed=dashed, width=2)
            )
    return figure.showing(layers, (sizes[0] / 1.1, sizes[-1] * 1.1), limits(values_ms), 0.1)


@listed("nonlinear", pdf_size=None, in_workbook=False)
def multiscale_entropy(result: Result) -> Figure:
    figure = Figure("Multiscale entropy", "Scale (beats)", "Sample entropy")
    if (table := result.tables.get("multiscale_entropy")) is None:
        return figure.lacking(result.missing.get("sample_entropy"))
    scales, entropies = (np.array(table.column(key), float) for key in ("scale", "sample_entropy"))
    layers: list[Layer] = [
        Curve(scales, entropies, "blue", read_out=True),
        Curve(scales, entropies, "blue", mark=Mark.DOTS),
    ]
    if np.isnan(entropies).any():
        layers.append(Remark("Scales without a point have too little data"))
    return figure.showing(
        layers, (0.5, scales[-1] + 0.5), (0, 1.15 * limits(entropies)[1] + 1e-3), 0
    )


@listed("recurrence", pdf_size=(0.5, 260))
def recurrence_plot(result: Result) -> Figure:
    figure = Figure("Recurrence plot", "Interval", "Interval", equal_scales=True)
    if (found := result.detail(Recurrences)) is None or not len(found.earlier):
        return figure.lacking(result.missing.get("recurrence_rate_pct"))
    x, y = floats(np.r_[found.earlier, found.later]), floats(np.r_[found.later, found.earlier])
    dots = Curve(x + 1, y + 1, "blue", mark=Mark.CLOUD, size=2, step=1)
    return figure.showing([dots], (0, x.max() + 2), (0, x.max() + 2), 0)


@listed("recurrence", pdf_size=(0.5, 260))
def correlation_sums(result: Result) -> Figure:
    figure = Figure("Correlation dimension", "ln radius (ms)", "ln share of close pairs")
    found, slope = result.detail(Recurrences), result.measures.get("correlation_dimension")
    if found is None or slope is None:
        return figure.lacking(result.missing.get("correlation_dimension"))
    x, y = np.log(found.radii_ms), np.log(found.close_shares)
    layers = (
        Curve(x, y.mean() + slope * (x - x.mean()), "red", f"D2 {slope:.2f}"),
        Curve(x, y, "blue", mark=Mark.DOTS),
    )
    return figure.showing(layers, (x[0] - 0.05, x[-1] + 0.05), limits(y), 0.1)

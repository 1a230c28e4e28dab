"""Paired-line, box and scatter plots, for the window and the workbook alike."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hrvworkbench.figures.figure import SERIES_COLOURS, SYMBOLS, Curve, Figure, Mark
from hrvworkbench.model.arrays import Floats
from hrvworkbench.statistics.comparison import Comparison, MeasureComparison, Sample
from hrvworkbench.statistics.dataset import title_of
from hrvworkbench.statistics.regression import Fit, Regression, group_order

_BOX_HALF_WIDTH = 0.22
_GOLDEN = (5**0.5 - 1) / 2


def paired_lines(comparison: Comparison, item: MeasureComparison) -> Figure:
    """A line for each subject, and one through the means."""
    item = _in_time(comparison, item)
    places = np.arange(1.0, len(item.samples) + 1)
    by_subject = np.column_stack([sample.values for sample in item.samples])
    count = len(by_subject)
    lines_y = np.c_[by_subject, np.full(count, np.nan)].ravel()
    x = np.tile(np.r_[places, places[-1]], count)
    curves = [Curve(x, lines_y, "grey", "Subjects", width=1, in_key=False)]
    curves += [_dots(sample, number, 0) for number, sample in enumerate(item.samples)]
    if count:
        curves.append(Curve(places, by_subject.mean(axis=0), "text", "Mean"))
    return _by_condition(comparison, item, "each subject", curves)


def boxes(comparison: Comparison, item: MeasureComparison) -> Figure:
    """Every value, on Tukey's boxes: whiskers reach the last value within 1.5 box lengths."""
    item = _in_time(comparison, item)
    outlines = [_box(s.values, place) for place, s in enumerate(item.samples, 1) if len(s.values)]
    x, y = np.concatenate(outlines or [np.empty((0, 2))]).T
    curves = [Curve(x, y, "text", "Box", in_key=False)]
    curves += [_dots(s, number, _BOX_HALF_WIDTH) for number, s in enumerate(item.samples)]
    return _by_condition(comparison, item, "median and quartiles", curves)


def scatter_plots(regression: Regression) -> list[Figure]:
    """One plot; or, where two columns make the groups, one for each value of the first."""
    if len(regression.each) < 2:
        return [_scatter(regression, f"{regression.y.label} against {regression.x.label}")]
    panels: dict[str, list[Fit]] = {}
    for fit in regression.fits:
        panels.setdefault(fit.group[0], []).append(replace(fit, group=fit.group[1:]))
    # A cycle or subject keeps its colour from plot to plot.
    groups = sorted({fit.group[1:] for fit in regression.fits}, key=group_order)
    figures = [
        _scatter(
            replace(regression, each=regression.each[1:], fits=tuple(fits)),
            f"{regression.each[0].capitalize()} {name}",
            groups,
        )
        for name, fits in panels.items()
    ]
    values = np.concatenate([curve.y for figure in figures for curve in figure.curves])
    y_range = (float(values.min()), float(values.max())) if len(values) else None
    return [replace(figure, y_range=y_range) for figure in figures]


def _scatter(regression: Regression, title: str, groups: Sequence[tuple[str, ...]] = ()) -> Figure:
    """Each group's points and line. A single line has the 95 % confidence band of its mean."""
    curves = []
    for place, fit in enumerate(regression.fits):
        number = groups.index(fit.group) if groups else place
        name = regression.name_of(fit) or "Data"
        curves.append(group_dots(fit.x, fit.y, name, number, fit.names))
        if fit.line is None:
            continue
        x, fitted, low, high = fit.band()
        if len(groups or regression.fits) > 1:
            ends = [0, -1]
            curves.append(
                Curve(x[ends], fitted[ends], curves[-1].colour, f"{name}, line", in_key=False)
            )
        else:
            curves.append(Curve(x, fitted, "text", f"Line, R² = {fit.line.r_squared:.3f}"))
            outline = np.r_[x, x[::-1], x[0]], np.r_[low, high[::-1], low[0]]
            curves.append(
                Curve(*outline, "grey", "95 % confidence band", Mark.OUTLINE, opacity=0.25)
            )
    x_label, y_label = title_of(regression.x), title_of(regression.y)
    return Figure(title, x_label, y_label, tuple(curves), wide=not groups)


def _by_condition(
    comparison: Comparison, item: MeasureComparison, what: str, curves: list[Curve]
) -> Figure:
    dots = [curve for curve in curves if curve.mark is Mark.DOTS]
    pairs = zip(dots, item.samples, strict=True)
    crosses = [cross for own, sample in pairs for cross in doubted_dots([own], sample.doubted)]
    curves += [replace(cross, in_key=not place) for place, cross in enumerate(crosses)]
    return Figure(
        f"{item.column.label}: {what}",
        comparison.by.capitalize(),
        title_of(item.column),
        tuple(curves),
        categories=comparison.in_time,
    )


def _in_time(comparison: Comparison, item: MeasureComparison) -> MeasureComparison:
    samples = sorted(item.samples, key=lambda sample: comparison.in_time.index(sample.condition))
    return replace(item, samples=tuple(samples))


def sideways(count: int, spread: float) -> Floats:
    """In a fixed order, so that equal values show and the plot never changes."""
    return 1.5 * spread * ((np.arange(count) * _GOLDEN + 0.5) % 1 - 0.5)


def doubted_dots(curves: Sequence[Curve], doubted: frozenset[str]) -> list[Curve]:
    """A cross over each point that comes from a row whose verdict is not good."""
    points = [
        (x, y)
        for curve in curves
        for name, x, y in zip(curve.point_names, curve.x, curve.y, strict=False)
        if name in doubted
    ]
    if not points:
        return []
    x, y = np.array(points).T
    return [Curve(x, y, "text", "Verdict not good", Mark.DOTS, symbol="x", size=12)]


def _dots(sample: Sample, number: int, spread: float) -> Curve:
    x = number + 1 + sideways(len(sample.values), spread)
    dots = group_dots(x, sample.values, sample.condition, number, sample.subjects)
    return replace(dots, in_key=False)  # The axis names them.


def group_dots(x: Floats, y: Floats, name: str, group: int, point_names: tuple[str, ...]) -> Curve:
    """Six colours and five symbols tell thirty groups apart."""
    colour, symbol = SERIES_COLOURS[group % len(SERIES_COLOURS)], SYMBOLS[group % len(SYMBOLS)]
    return Curve(x, y, colour, name, Mark.DOTS, symbol=symbol, size=8, point_names=point_names)


def _box(values: Floats, place: float) -> Floats:
    lower, median, upper = np.percentile(values, [25, 50, 75])
    reach = 1.5 * (upper - lower)
    lowest = min(values[values >= lower - reach].min(), lower)
    highest = max(values[values <= upper + reach].max(), upper)
    left, right, lift = place - _BOX_HALF_WIDTH, place + _BOX_HALF_WIDTH, (place, np.nan)
    frame = [(left, lower), (right, lower), (right, upper), (left, upper), (left, lower), lift]
    bar = [(left, median), (right, median), lift]
    whiskers = [(place, lowest), (place, lower), lift, (place, upper), (place, highest), lift]
    return np.array([*frame, *bar, *whiskers], float)

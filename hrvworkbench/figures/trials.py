"""The plots of a trial, and Bland and Altman's."""

from dataclasses import replace

import numpy as np

from hrvworkbench.figures.figure import SERIES_COLOURS, Curve, Figure, floats
from hrvworkbench.figures.study import boxes, doubted_dots, group_dots, paired_lines, sideways
from hrvworkbench.model.arrays import Floats
from hrvworkbench.statistics.agreement import Agreement, MeasureAgreement
from hrvworkbench.statistics.comparison import Comparison
from hrvworkbench.statistics.dataset import title_of
from hrvworkbench.statistics.trial import MeasureTrial, Trial
from hrvworkbench.statistics.trial_tests import Estimate


def courses(trial: Trial, item: MeasureTrial) -> Figure:
    """The interaction plot: each group's mean at each visit, with its confidence interval."""
    curves = []
    for number, group in enumerate(trial.groups):
        x = np.arange(1.0, len(trial.visits) + 1) + 0.06 * (number - (len(trial.groups) - 1) / 2)
        own = item.values[trial.memberships == number].T
        estimates = [Estimate.of_mean(values[~np.isnan(values)]) for values in own]
        means = floats([found.value if found else np.nan for found in estimates])
        colour = SERIES_COLOURS[number % len(SERIES_COLOURS)]
        curves += [
            Curve(x, means, colour, f"{group}, line", in_key=False),
            _intervals(x, estimates, colour, group),
            group_dots(x, means, group, number, (group,) * len(x)),
        ]
    title = f"{item.column.label}: means and 95 % CI"
    y_label = title_of(item.column)
    return Figure(title, trial.by.capitalize(), y_label, curves, categories=trial.visits)


def changes(trial: Trial, item: MeasureTrial) -> Figure:
    """Each subject's change from the first visit to the last, beside the group's."""
    curves, names = [], np.array(trial.subjects, object)
    differences = item.values[:, -1] - item.values[:, 0]
    for number, group in enumerate(trial.groups):
        own = (trial.memberships == number) & ~np.isnan(differences)
        x = number + 0.92 + sideways(int(own.sum()), 0.16)
        dots = group_dots(x, differences[own], group, number, tuple(names[own]))
        curves.append(replace(dots, in_key=False))
        if mean := Estimate.of_mean(differences[own]):
            place = floats([number + 1.2])
            curves.append(_intervals(place, [mean], "text", group))
            bar = floats([place[0] - 0.06, place[0] + 0.06]), floats([mean.value] * 2)
            curves.append(Curve(*bar, "text", f"{group}, mean", width=2.4, in_key=False))
    ends = floats([0.5, len(trial.groups) + 0.5])
    zero = Curve(ends, np.zeros(2), "grey", "No change", dashed=True, width=1, in_key=False)
    title = f"{item.column.label}: {trial.visits[-1]} less {trial.visits[0]}"
    layers = [zero, *curves, *doubted_dots(curves, trial.doubted)]
    y_label = f"Change in {title_of(item.column)}"
    return Figure(title, "Group", y_label, layers, categories=trial.groups)


def bland_altman(agreement: Agreement, item: MeasureAgreement) -> list[Figure]:
    figures = []
    for limits in item.limits:
        first, second = (item.values[:, agreement.conditions.index(n)] for n in limits.conditions)
        sizes = (first + second) / 2
        dots = replace(
            group_dots(sizes, second - first, "Subjects", 0, item.subjects), in_key=False
        )
        ends = floats([sizes.min(), sizes.max()])
        low, high = limits.lower_limit, limits.upper_limit
        outer = np.r_[ends, ends[1], ends], floats([low, low, np.nan, high, high])
        layers = [
            Curve(ends, floats([limits.bias] * 2), "text", "Bias"),
            Curve(*outer, "red", "Limits of agreement", dashed=True),
            dots,
            *doubted_dots([dots], agreement.doubted),
        ]
        pair, name = " less ".join(limits.conditions[::-1]), title_of(item.column)
        figures.append(Figure(f"{item.column.label}: {pair}", f"Mean {name}", "Difference", layers))
    return figures


def _intervals(x: Floats, estimates: list[Estimate | None], colour: str, name: str) -> Curve:
    ends = [(e.ci_low, e.ci_high, np.nan) if e else (np.nan,) * 3 for e in estimates]
    return Curve(np.repeat(x, 3), np.ravel(ends), colour, f"{name}, 95 % CI", in_key=False)


def plots_of(analysis: Comparison | Trial | Agreement, place: int) -> list[Figure]:
    if isinstance(analysis, Trial):
        return [plot(analysis, analysis.measures[place]) for plot in (courses, changes)]
    if isinstance(analysis, Agreement):
        return bland_altman(analysis, analysis.measures[place])
    plots = (paired_lines, boxes) if analysis.paired else (boxes,)
    return [plot(analysis, analysis.measures[place]) for plot in plots]

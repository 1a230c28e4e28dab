"""Straight lines through two columns of a table, by ordinary least squares."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import permutations

import numpy as np
import scipy  # Its submodules load on first use, which a batch never makes.

from hrvworkbench.model.arrays import Floats, Ints
from hrvworkbench.model.errors import InputError, Unavailable
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.ordering import natural_order
from hrvworkbench.model.table import Column, Table
from hrvworkbench.statistics import dataset
from hrvworkbench.statistics.logarithms import with_logarithms
from hrvworkbench.statistics.significance import false_discovery, holm, t_quantile

_LEAST_POINTS = 3
_MOST_PERMUTED = 8


@dataclass(frozen=True)
class RegressionRequest:
    x: str
    y: str
    where: Mapping[str, str] = field(default_factory=dict)
    each: Sequence[str] = ()  # A line for each combination of these columns' values.
    # One point for each subject. x and y may then come from different rows, such as a period of
    # rest and a stress test. Without it, such rows are matched by file.
    subject: str | None = None
    x_where: Mapping[str, str] = field(default_factory=dict)
    y_where: Mapping[str, str] = field(default_factory=dict)
    logarithms: Sequence[str] | None = None  # Empty for the measures that are skewed.
    good_only: bool = False


@dataclass(frozen=True)
class Line:
    slope: float
    slope_ci_low: float
    slope_ci_high: float
    intercept: float
    r: float
    r_squared: float
    p: float
    residual_sd: float
    spearman_rho: float
    p_spearman: float


@dataclass(frozen=True, eq=False)
class Fit:
    """The points of one group, with their line or the reason for its absence."""

    group: tuple[str, ...]
    names: tuple[str, ...]
    x: Floats
    y: Floats
    left_out: tuple[str, ...]
    line: Line | None = None
    reason: Notice | None = None
    p_holm: float | None = None  # The family of both is the groups.
    p_fdr: float | None = None

    def band(self, count: int = 50) -> tuple[Floats, Floats, Floats, Floats]:
        """x across the data, and there the line and the 95 % confidence limits of its mean."""
        if self.line is None:
            assert self.reason is not None
            raise Unavailable(self.reason)
        x, centre = np.linspace(self.x.min(), self.x.max(), count), self.x.mean()
        leverage = 1 / len(self.x) + (x - centre) ** 2 / np.sum((self.x - centre) ** 2)
        reach = t_quantile(len(self.x) - 2) * self.line.residual_sd * np.sqrt(leverage)
        fitted = self.line.intercept + self.line.slope * x
        return x, fitted, fitted - reach, fitted + reach


@dataclass(frozen=True, eq=False)
class Regression:
    x: Column
    y: Column
    each: tuple[str, ...]
    fits: tuple[Fit, ...]
    notes: tuple[Notice, ...]

    def name_of(self, fit: Fit) -> str:
        """As "S01, cycle 2": a bare number says what it counts."""
        parts = zip(self.each, fit.group, strict=True)
        return ", ".join(f"{key} {text}" if text.isdecimal() else text for key, text in parts)


# By group, the value under each name: None where the name has rows but no number.
_Points = dict[tuple[str, ...], dict[str, float | None]]


def regress(table: Table, request: RegressionRequest) -> Regression:
    notes: list[Notice] = []
    keys = [dataset.column_named(table, name).key for name in (request.x, request.y)]
    notes += dataset.fitted_length_notes(table, keys)
    table = with_logarithms(table, keys, request.logarithms, notes)
    x, y = (dataset.column_named(table, key) for key in keys)
    each = tuple(dataset.column_named(table, name).key for name in request.each)
    match = request.subject and dataset.column_named(table, request.subject).key
    if not match and (request.x_where or request.y_where):
        if not dataset.has_column(table, "file"):
            raise InputError("To take x and y from different rows, name the column of subjects.")
        match = "file"
    xs, ys = (
        _points(table, column, {**request.where, **own}, each, match, request.good_only, notes)
        for column, own in ((x, request.x_where), (y, request.y_where))
    )
    groups = sorted(xs.keys() | ys.keys(), key=group_order)
    fits = [_fit(group, xs.get(group, {}), ys.get(group, {})) for group in groups]
    if not fits:
        raise InputError(f"No row has a {' and a '.join(filter(None, (*each, match)))}.")
    p_values = [fit.line.p if fit.line else None for fit in fits]
    adjusted = zip(fits, holm(p_values), false_discovery(p_values), strict=True)
    fits = [replace(fit, p_holm=by_holm, p_fdr=by_fdr) for fit, by_holm, by_fdr in adjusted]
    return Regression(x, y, each, tuple(fits), tuple(dict.fromkeys(notes)))


def group_order(group: tuple[str, ...]) -> list[list[str | int]]:
    return [natural_order(text) for text in group]


def _points(
    table: Table,
    column: Column,
    where: Mapping[str, str],
    each: tuple[str, ...],
    match: str | None,
    good_only: bool,
    notes: list[Notice],
) -> _Points:
    table, period_notes = dataset.one_period_a_file(table, [*where, *each])
    table = dataset.rows_where(table, where)
    if where:
        notes.append(
            Code.ROWS_CHOSEN.notice(
                f"{dataset.title_of(column)}: from rows with {dataset.describe_rows(where)}."
            )
        )
    notes += [] if match else [*period_notes, *_repeated_subjects(table, each)]
    table = dataset.by_verdict(table, good_only, notes)
    labels = [dataset.labels_of(table, key) for key in each]
    rows: dict[tuple[str, ...], dict[str, list[int]]] = {}
    for row, name in enumerate(
        dataset.labels_of(table, match) if match else dataset.row_names(table)
    ):
        group = tuple(values[row] for values in labels)
        if name and all(group):
            rows.setdefault(group, {}).setdefault(name, []).append(row)
    if any(len(places) > 1 for named in rows.values() for places in named.values()):
        notes.append(Code.ROWS_AVERAGED.notice(f"Several rows of one {match} were averaged."))
    values, points = dataset.numbers_of(table, column.key), {}
    for group, named in rows.items():
        means = dataset.means_by_name(values, named)
        points[group] = {name: means.get(name) for name in named}
    return points


def _repeated_subjects(table: Table, each: tuple[str, ...]) -> list[Notice]:
    subject = dataset.column_for(table, "subject")
    if not subject or subject in each or len(dataset.levels_of(table, subject)) < 2:
        return []
    labels = zip(*(dataset.labels_of(table, key) for key in (subject, *each)), strict=True)
    points = [point for point in labels if all(point)]
    if len(set(points)) == len(points):
        return []
    return [
        Code.DESIGN_IN_DOUBT.notice(
            f"The {len(points)} points come from {len({point[0] for point in points})} subjects "
            "but were taken as independent, so p and the interval may be too small. Use one "
            "point, or one line, for each subject."
        )
    ]


def _fit(group: tuple[str, ...], xs: dict[str, float | None], ys: dict[str, float | None]) -> Fit:
    known = {name: None not in (xs.get(name), ys.get(name)) for name in xs | ys}
    names = tuple(name for name, both in known.items() if both)
    x, y = (np.array([side[name] for name in names], float) for side in (xs, ys))
    points = Fit(group, names, x, y, tuple(name for name, both in known.items() if not both))
    try:
        return replace(points, line=fit_line(x, y))
    except Unavailable as reason:
        return replace(points, reason=reason.notice)


def fit_line(x: Floats, y: Floats) -> Line:
    if len(x) < _LEAST_POINTS:
        raise Unavailable(
            Code.TOO_LITTLE_DATA.notice(
                f"A line needs {_LEAST_POINTS} points with both values; found {len(x)}."
            )
        )
    for axis, values in (("x", x), ("y", y)):
        if np.ptp(values) <= 1e-11 * abs(values).max():
            raise Unavailable(
                Code.NO_VARIATION.notice(
                    f"Every point has the same {axis}, so no line can be fitted."
                )
            )
    found, ranked = scipy.stats.linregress(x, y), scipy.stats.spearmanr(x, y)
    reach = t_quantile(len(x) - 2) * found.stderr
    residuals = y - found.intercept - found.slope * x
    numbers = (
        *(found.slope, found.slope - reach, found.slope + reach, found.intercept),
        *(found.rvalue, found.rvalue**2, found.pvalue),
        np.sqrt(residuals @ residuals / (len(x) - 2)),
        ranked.statistic,
        _exact_spearman_p(x, y) if len(x) <= _MOST_PERMUTED else ranked.pvalue,
    )
    return Line(*map(float, numbers))


def _exact_spearman_p(x: Floats, y: Floats) -> float:
    """Over every order of y. The usual approximation gives p = 0 for four rising points."""
    x_ranks, y_ranks = (scipy.stats.rankdata(values) - (len(x) + 1) / 2 for values in (x, y))
    return float(np.mean(abs(y_ranks[_orders(len(x))] @ x_ranks) >= abs(y_ranks @ x_ranks)))


@cache
def _orders(count: int) -> Ints:
    return np.array(list(permutations(range(count))), np.int8)

"""How well devices or days agree.

Limits of agreement: Bland and Altman 1999, doi:10.1177/096228029900800204.
Intraclass correlations: McGraw and Wong 1996, doi:10.1037/1082-989X.1.1.30.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import scipy

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import InputError, Unavailable
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.table import Column, Table
from hrvworkbench.statistics import dataset
from hrvworkbench.statistics.design import Cells, ComparisonRequest, design_of
from hrvworkbench.statistics.significance import CONFIDENCE, need_spread, t_quantile

_FEWEST_SUBJECTS, _LIMIT_SDS = 3, 1.96


@dataclass(frozen=True)
class Limits:
    """Of the second less the first."""

    conditions: tuple[str, str]
    bias: float
    bias_ci_low: float
    bias_ci_high: float
    lower_limit: float
    upper_limit: float
    limit_margin: float  # How far each limit's confidence interval reaches to either side.
    p_proportional_bias: float | None  # Whether the difference depends on the size.


@dataclass(frozen=True)
class Reliability:
    icc: float  # Absolute agreement of single values, ICC(2,1).
    icc_ci_low: float
    icc_ci_high: float
    icc_consistency: float  # ICC(3,1), which forgives a constant bias.
    typical_error: float
    smallest_real_change: float


@dataclass(frozen=True, eq=False)
class MeasureAgreement:
    column: Column
    subjects: tuple[str, ...]
    values: Floats  # Subjects × conditions.
    left_out: tuple[str, ...] = ()
    limits: tuple[Limits, ...] = ()
    reliability: Reliability | None = None
    reason: Notice | None = None


@dataclass(frozen=True, eq=False)
class Agreement:
    conditions: tuple[str, ...]
    doubted: frozenset[str]
    measures: tuple[MeasureAgreement, ...]
    notes: tuple[Notice, ...]


def agreement(table: Table, request: ComparisonRequest) -> Agreement:
    subject = request.subject or dataset.column_for(table, "subject")
    if not subject:
        raise InputError("Agreement is judged within subjects: name the column of subjects.")
    design = design_of(table, replace(request, subject=subject))
    design = replace(design, conditions=design.in_time)
    cells = design.cells(dataset.labels_of(design.table, design.subject or ""))
    if any(len(rows) > 1 for cell in cells for rows in cell.values()):
        design.notes.append(
            Code.ROWS_AVERAGED.notice("Averages agree better than single measurements do.")
        )
    measures = [_measure(design.table, item, design.conditions, cells) for item in design.columns]
    doubted = frozenset[str]().union(*map(design.doubted, cells))
    return Agreement(design.conditions, doubted, tuple(measures), tuple(design.notes))


def stacked(table: Table, names: Sequence[str]) -> Table:
    """Columns that lie side by side, as the columns subject, method and value."""
    keys = [dataset.column_named(table, name).key for name in names]
    people = dataset.row_names(table)
    rows = [
        (person, key, cell)
        for key in keys
        for person, cell in zip(people, table.column(key), strict=True)
    ]
    columns = tuple(Column(key, key.title(), "", 3) for key in ("subject", "method", "value"))
    return replace(table, columns=columns, rows=rows)


def _measure(
    table: Table, column: Column, conditions: tuple[str, ...], cells: Cells
) -> MeasureAgreement:
    try:
        numbers = dataset.numbers_of(table, column.key)
    except InputError as error:
        return MeasureAgreement(
            column, (), np.empty((0, len(cells))), reason=Code.UNREADABLE_VALUES.notice(str(error))
        )
    means = [dataset.means_by_name(numbers, cell) for cell in cells]
    everyone = dict.fromkeys(name for cell in cells for name in cell)
    names = tuple(name for name in everyone if all(name in known for known in means))
    values = np.array([[known[name] for name in names] for known in means], float).T
    item = MeasureAgreement(column, names, values, tuple(n for n in everyone if n not in names))
    if len(names) < _FEWEST_SUBJECTS:
        reason = Code.TOO_LITTLE_DATA.notice(
            f"Needs {_FEWEST_SUBJECTS} subjects with every value; found {len(names)}."
        )
        return replace(item, reason=reason)
    limits = tuple(
        limits_of((conditions[a], conditions[b]), values[:, a], values[:, b])
        for a, b in combinations(range(len(conditions)), 2)
    )
    try:
        return replace(item, limits=limits, reliability=reliability_of(values))
    except Unavailable as problem:
        return replace(item, limits=limits, reason=problem.notice)


def limits_of(conditions: tuple[str, str], first: Floats, second: Floats) -> Limits:
    differences, sizes, count = second - first, (first + second) / 2, len(first)
    bias, sd, t = float(differences.mean()), float(differences.std(ddof=1)), t_quantile(count - 1)
    reach = t * sd / count**0.5
    varies = min(sd, np.ptp(sizes)) > 1e-11 * abs(sizes).max()
    return Limits(
        conditions,
        *(bias, bias - reach, bias + reach, bias - _LIMIT_SDS * sd, bias + _LIMIT_SDS * sd),
        t * sd * (1 / count + _LIMIT_SDS**2 / (2 * count - 2)) ** 0.5,
        float(scipy.stats.linregress(sizes, differences).pvalue) if varies else None,
    )


def reliability_of(values: Floats) -> Reliability:
    n, k = values.shape
    centred = values - values.mean()
    rows, columns = centred.mean(axis=1, keepdims=True), centred.mean(axis=0)
    between, of_columns = k * np.sum(rows**2) / (n - 1), n * np.sum(columns**2) / (k - 1)
    df_error = (n - 1) * (k - 1)
    error = np.sum((centred - rows - columns) ** 2) / df_error
    need_spread(error**0.5, abs(values).max(), "The difference is the same in every subject.")
    need_spread(between**0.5, abs(values).max(), "The subjects do not differ.")
    icc = (between - error) / (between + (k - 1) * error + k * (of_columns - error) / n)
    # Satterthwaite's degrees of freedom.
    a, b = k * icc * of_columns, (n * (1 + (k - 1) * icc) - k * icc) * error
    df = (a + b) ** 2 / (a**2 / (k - 1) + b**2 / df_error)
    upper, lower = scipy.stats.f.ppf((1 + CONFIDENCE) / 2, [n - 1, df], [df, n - 1])
    rest = k * of_columns + (k * n - k - n) * error
    numbers = (
        icc,
        n * (between - upper * error) / (upper * rest + n * between),
        n * (lower * between - error) / (rest + n * lower * between),
        (between - error) / (between + (k - 1) * error),
        error**0.5,
        _LIMIT_SDS * (2 * error) ** 0.5,
    )
    return Reliability(*map(float, numbers))

"""Compare the conditions of a table, measure by measure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import InputError, Unavailable
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.table import Column, Table
from hrvworkbench.statistics import dataset, significance
from hrvworkbench.statistics.design import Cells, ComparisonRequest, Design, design_of, pairing
from hrvworkbench.statistics.significance import OmnibusTest, TwoSampleTest, false_discovery, holm


@dataclass(frozen=True, eq=False)
class Sample:
    """One condition's values that went into the test. In a paired test the subjects line up."""

    condition: str
    subjects: tuple[str, ...]
    values: Floats
    doubted: frozenset[str] = frozenset()

    @property
    def mean(self) -> float | None:
        return float(self.values.mean()) if len(self.values) else None

    @property
    def sd(self) -> float | None:
        return float(self.values.std(ddof=1)) if len(self.values) > 1 else None

    @property
    def quartiles(self) -> list[float] | list[None]:
        """Lower quartile, median and upper quartile, interpolated as Excel and R do."""
        return np.percentile(self.values, [25, 50, 75]).tolist() if len(self.values) else [None] * 3


@dataclass(frozen=True)
class Contrast:
    """A test of two conditions or of all, or the reason for its absence."""

    conditions: tuple[str, ...]
    test: TwoSampleTest | OmnibusTest | None = None
    reason: Notice | None = None
    p_holm: float | None = None
    p_rank_holm: float | None = None
    p_fdr: float | None = None
    p_rank_fdr: float | None = None

    @property
    def p(self) -> float | None:
        """That of the t-test, or of the ANOVA with the fewest assumptions."""
        if isinstance(self.test, OmnibusTest):
            return self.test.p_f if self.test.p_f_corrected is None else self.test.p_f_corrected
        return None if self.test is None else self.test.p_t

    @property
    def p_rank(self) -> float | None:
        return None if self.test is None else self.test.p_rank


@dataclass(frozen=True, eq=False)
class MeasureComparison:
    column: Column
    samples: tuple[Sample, ...]
    left_out: tuple[str, ...]  # Subjects without a value in every condition.
    overall: Contrast  # Holm's family is the measures.
    pairwise: tuple[Contrast, ...] = ()  # Holm's family is this measure's pairs.

    @property
    def reason(self) -> Notice | None:
        return self.overall.reason


@dataclass(frozen=True, eq=False)
class Comparison:
    by: str
    conditions: tuple[str, ...]
    paired: bool
    measures: tuple[MeasureComparison, ...]
    notes: tuple[Notice, ...]
    in_time: tuple[str, ...]

    def later_first(self, contrast: Contrast) -> tuple[str, ...]:
        return tuple(name for name in self.in_time[::-1] if name in contrast.conditions)


def compare(table: Table, request: ComparisonRequest) -> Comparison:
    """Paired if a subject column is named and the same subjects appear under two conditions."""
    design = design_of(table, request)
    cells, paired = pairing(design)
    measures = [_compare_measure(design, column, cells, paired) for column in design.columns]
    adjusted = _adjusted([item.overall for item in measures])
    measures = [replace(item, overall=new) for item, new in zip(measures, adjusted, strict=True)]
    notes = tuple(design.notes)
    return Comparison(design.by, design.conditions, paired, tuple(measures), notes, design.in_time)


def _compare_measure(
    design: Design, column: Column, cells: Cells, paired: bool
) -> MeasureComparison:
    conditions = design.conditions
    try:
        values = dataset.numbers_of(design.table, column.key)
    except InputError as error:
        empty = tuple(Sample(condition, (), np.empty(0)) for condition in conditions)
        return MeasureComparison(
            column,
            empty,
            (),
            Contrast(conditions, reason=Code.UNREADABLE_VALUES.notice(str(error))),
        )
    means = [dataset.means_by_name(values, cell) for cell in cells]
    everyone = list(dict.fromkeys(name for cell in cells for name in cell))
    complete = [name for name in everyone if all(name in known for known in means)]
    samples = []
    for condition, known, cell in zip(conditions, means, cells, strict=True):
        names = tuple(complete if paired else known)
        own = np.array([known[name] for name in names], float)
        samples.append(Sample(condition, names, own, design.doubted(cell)))
    used = set(complete if paired else everyone)
    left_out = tuple(name for name in everyone if name not in used)
    # A mistyped label makes a condition of its own, so the reason names it.
    fewest, rarest = min(zip(map(len, means), conditions, strict=True))
    if fewest < 2:
        overall = Contrast(
            conditions,
            reason=Code.TOO_LITTLE_DATA.notice(f"Needs 2 values under {rarest!r}; found {fewest}."),
        )
    else:
        overall = _contrast(samples, paired)
    pairs = combinations(samples, 2) if len(samples) > 2 else ()
    pairwise = _adjusted([_contrast(pair, paired) for pair in pairs])
    return MeasureComparison(column, tuple(samples), left_out, overall, pairwise)


def _contrast(samples: Sequence[Sample], paired: bool) -> Contrast:
    conditions, values = tuple(s.condition for s in samples), [s.values for s in samples]
    smallest = min(samples, key=lambda sample: len(sample.values))
    if (count := len(smallest.values)) < 2:
        need = (
            "subjects with a value in every condition"
            if paired
            else f"values under {smallest.condition}"
        )
        return Contrast(
            conditions, reason=Code.TOO_LITTLE_DATA.notice(f"Needs 2 {need}; found {count}.")
        )
    try:
        if len(samples) == 2:
            two = significance.paired_test if paired else significance.independent_test
            return Contrast(conditions, two(*values))
        many = significance.repeated_measures_test if paired else significance.one_way_test
        return Contrast(conditions, many(values))
    except Unavailable as reason:
        return Contrast(conditions, reason=reason.notice)


def _adjusted(family: Sequence[Contrast]) -> tuple[Contrast, ...]:
    by_values, by_ranks = [c.p for c in family], [c.p_rank for c in family]
    columns = [adjust(p) for adjust in (holm, false_discovery) for p in (by_values, by_ranks)]
    return tuple(
        replace(contrast, p_holm=a, p_rank_holm=b, p_fdr=c, p_rank_fdr=d)
        for contrast, a, b, c, d in zip(family, *columns, strict=True)
    )

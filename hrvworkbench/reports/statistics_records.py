"""Comparisons and regressions as records, for JSON and CSV."""

from dataclasses import asdict, dataclass, fields
from typing import Any

from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.reports.statistics_tables import notes_record, ratio_of, reason_record
from hrvworkbench.reports.trial_statistics import agreement_record, trial_record
from hrvworkbench.statistics.agreement import Agreement
from hrvworkbench.statistics.comparison import Comparison, Contrast, MeasureComparison, Sample
from hrvworkbench.statistics.logarithms import Logarithm
from hrvworkbench.statistics.regression import Fit, Line, Regression
from hrvworkbench.statistics.significance import OmnibusTest, TwoSampleTest
from hrvworkbench.statistics.trial import Trial

Analysis = Comparison | Regression | Trial | Agreement


@dataclass(frozen=True)
class Tests:
    by_values: str
    effect: str
    by_ranks: str
    rank_statistic: str
    rank_effect: str


# By whether the rows are paired, and whether there are more than two conditions.
_TESTS = {
    (True, False): Tests(
        "Paired t-test", "Cohen’s dz", "Wilcoxon signed-rank test", "W", "Rank-biserial r"
    ),
    (False, False): Tests(
        "Welch’s t-test", "Hedges’ g", "Mann–Whitney test", "U", "Rank-biserial r"
    ),
    (True, True): Tests(
        "Repeated-measures ANOVA", "Partial η²", "Friedman test", "χ²", "Kendall’s W"
    ),
    (False, True): Tests("One-way ANOVA", "η²", "Kruskal–Wallis test", "H", "ε²"),
}
_INNER_ROWS = ("pairwise", "changes", "differences", "limits")


def as_json(analysis: Analysis) -> dict[str, Any]:
    """A comparison by the key of each measure; one line by itself, and several by their groups."""
    if isinstance(analysis, Comparison):
        return {item.column.key: _measure_record(analysis, item) for item in analysis.measures}
    if isinstance(analysis, Trial):
        return {item.column.key: trial_record(analysis, item) for item in analysis.measures}
    if isinstance(analysis, Agreement):
        return {item.column.key: agreement_record(analysis, item) for item in analysis.measures}
    records = {analysis.name_of(fit): fit_record(analysis, fit) for fit in analysis.fits}
    return records if analysis.each else records[""]


def flat_table(analysis: Analysis) -> Table:
    """For CSV: a row for each test, pairwise ones too, with the descriptives spread out."""
    content = as_json(analysis)
    several = not isinstance(analysis, Regression) or analysis.each
    records = []
    for record in content.values() if several else [content]:
        record.pop("notices")
        pairs = [row for key in _INNER_ROWS for row in record.pop(key, [])]
        for sample in record.pop("samples", []):
            name = sample.pop("condition")
            record |= {f"{name}_{key}": value for key, value in sample.items()}
        records += [record, *({"measure": record["measure"], **pair} for pair in pairs)]
    keys = list(dict.fromkeys(key for record in records for key in record))
    keys.sort(key="reason_code".__eq__)  # Last, so that the other columns keep their places.
    rows = [[_flat(record.get(key)) for key in keys] for record in records]
    return Table("statistics", "Statistics", tuple(Column(key, key) for key in keys), rows)


def _flat(value: Any) -> Cell:
    return "; ".join(value) if isinstance(value, list | tuple) else value


def tests_of(paired: bool, contrast: Contrast) -> Tests:
    return _TESTS[paired, len(contrast.conditions) > 2]


def contrast_record(
    comparison: Comparison, item: MeasureComparison, contrast: Contrast
) -> dict[str, Any]:
    """`difference` is the first condition less the second, and `change` later less earlier."""
    many, tests = len(contrast.conditions) > 2, tests_of(comparison.paired, contrast)
    empty = dict.fromkeys(part.name for part in fields(OmnibusTest if many else TwoSampleTest))
    return {
        "analysis": tests.by_values,
        "conditions": contrast.conditions,
        **(asdict(contrast.test) if contrast.test else empty),
        "p_f_holm" if many else "p_t_holm": contrast.p_holm,
        "p_rank_holm": contrast.p_rank_holm,
        "effect_size_name": tests.effect,
        "rank_test": tests.by_ranks,
        **reason_record(contrast.reason),
        "p_f_fdr" if many else "p_t_fdr": contrast.p_fdr,
        "p_rank_fdr": contrast.p_rank_fdr,
        **({} if many else _change(comparison.later_first(contrast), item.column, contrast)),
    }


def _change(order: tuple[str, ...], column: Column, contrast: Contrast) -> dict[str, Any]:
    change = low = high = None
    if isinstance(test := contrast.test, TwoSampleTest):
        sign = 1 if order == contrast.conditions else -1
        change = sign * test.difference
        low, high = sorted((sign * test.ci_low, sign * test.ci_high))
    return {
        "change_is": " less ".join(order),
        "change": change,
        "change_ci_low": low,
        "change_ci_high": high,
        "ratio": ratio_of(column, change),
    }


def as_change(record: dict[str, Any]) -> dict[str, Any]:
    """With every signed statistic pointing the way that the change does."""
    if record.get("change") is None or record["change_is"] == " less ".join(record["conditions"]):
        return record
    return record | {key: -record[key] for key in ("t", "effect_size", "rank_effect_size")}


def sample_record(sample: Sample) -> dict[str, Any]:
    return {
        "condition": sample.condition,
        "n": len(sample.values),
        "mean": sample.mean,
        "sd": sample.sd,
        **dict(zip(("lower_quartile", "median", "upper_quartile"), sample.quartiles, strict=True)),
    }


def _measure_record(comparison: Comparison, item: MeasureComparison) -> dict[str, Any]:
    return {
        "measure": item.column.key,
        **contrast_record(comparison, item, item.overall),
        "n": tested_count(comparison, item),
        "samples": [sample_record(sample) for sample in item.samples],
        "pairwise": [contrast_record(comparison, item, pair) for pair in item.pairwise],
        "left_out": item.left_out,
        **notes_record(comparison.notes),
        "logarithm": isinstance(item.column, Logarithm),
    }


def fit_record(regression: Regression, fit: Fit) -> dict[str, Any]:
    return {
        "measure": regression.y.key,
        "analysis": "Linear regression",
        "x": regression.x.key,
        "y": regression.y.key,
        "group": regression.name_of(fit) or None,
        "n": len(fit.x),
        **(asdict(fit.line) if fit.line else dict.fromkeys(item.name for item in fields(Line))),
        "p_holm": fit.p_holm,
        **reason_record(fit.reason),
        "left_out": fit.left_out,
        **notes_record(regression.notes),
        "p_fdr": fit.p_fdr,
        "logarithms": [c.key for c in (regression.x, regression.y) if isinstance(c, Logarithm)],
    }


def tested_count(comparison: Comparison, item: MeasureComparison) -> int:
    """Subjects if paired, and else values in all conditions together."""
    counts = [len(sample.values) for sample in item.samples]
    return counts[0] if comparison.paired else sum(counts)

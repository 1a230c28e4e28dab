"""Comparisons and regressions as tables and sentences."""

from collections.abc import Sequence

from hrvworkbench.model.notices import sentences_of
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.reports.statistics_records import (
    Analysis,
    as_change,
    contrast_record,
    fit_record,
    sample_record,
    tested_count,
    tests_of,
)
from hrvworkbench.reports.statistics_tables import (
    COUNT,
    MEASURE,
    Coefficient,
    Probability,
    ShownAnalysis,
    said_once,
)
from hrvworkbench.reports.trial_statistics import agreement_section, trial_section
from hrvworkbench.statistics.agreement import Agreement
from hrvworkbench.statistics.comparison import Comparison, Contrast, MeasureComparison
from hrvworkbench.statistics.dataset import title_of
from hrvworkbench.statistics.regression import Regression
from hrvworkbench.statistics.trial import Trial

_DESCRIPTIVES = (
    MEASURE,
    Column("condition", "Condition"),
    COUNT,
    Column("mean", "Mean", "", 2),
    Column("sd", "SD", "", 2),
    Column("lower_quartile", "Lower quartile", "", 2),
    Column("median", "Median", "", 2),
    Column("upper_quartile", "Upper quartile", "", 2),
)
_LINES = (
    Column("group", "Group"),
    COUNT,
    Column("r_squared", "R²", "", 4),
    Coefficient("slope", "Slope", "", 4),
    Coefficient("slope_ci_low", "95 % CI from", "", 4),
    Coefficient("slope_ci_high", "95 % CI to", "", 4),
    Probability("p", "p", "", 3),
    Probability("p_holm", "p, Holm", "", 3),
    Probability("p_fdr", "p, FDR", "", 3),
    Coefficient("intercept", "Intercept", "", 4),
    Column("r", "r", "", 3),
    Column("spearman_rho", "Spearman ρ", "", 3),
    Probability("p_spearman", "p of ρ", "", 3),
)


def section_of(analysis: Analysis) -> ShownAnalysis:
    if isinstance(analysis, Comparison):
        return _comparison_section(analysis)
    if isinstance(analysis, Trial):
        return trial_section(analysis)
    if isinstance(analysis, Agreement):
        return agreement_section(analysis)
    return _regression_section(analysis)


def _comparison_section(comparison: Comparison) -> ShownAnalysis:
    paired, measures = comparison.paired, comparison.measures
    many = len(comparison.conditions) > 2
    tests = tests_of(paired, measures[0].overall)
    method = f"{tests.by_values} and {tests.by_ranks}, two-sided."
    adjustments = "Holm and the false discovery rate (FDR) are over the measures"
    if many:
        correction = "Greenhouse–Geisser’s" if paired else "Welch’s"
        method += f" The corrected p is {correction}. {adjustments}, and for pairs over the pairs"
        method += " of one measure. A pair's difference is the later less the earlier."
    else:
        what = "The change is later less earlier:" if paired else "The difference is"
        method = f"{what} {_less(comparison, measures[0].overall)}. {method} {adjustments}."
    overall = [(m, tested_count(comparison, m), m.overall) for m in measures]
    tables = [_test_table("Tests", comparison, COUNT, overall)]
    if pairs := [(m, _less(comparison, pair), pair) for m in measures for pair in m.pairwise]:
        tables.append(_test_table("Pairs", comparison, Column("pair", "Pair"), pairs))
    samples = [
        (title_of(item.column), *sample_record(sample).values())
        for item in measures
        for sample in item.samples
    ]
    tables.append(Table("descriptives", "Descriptives", _DESCRIPTIVES, samples))
    title = f"Comparison of {', '.join(comparison.in_time[:-1])} and {comparison.in_time[-1]}"
    notes = (*sentences_of(comparison.notes), *_comparison_notes(comparison))
    return ShownAnalysis(title, method, tuple(tables), notes)


def _less(comparison: Comparison, contrast: Contrast) -> str:
    return " less ".join(comparison.later_first(contrast))


def _test_table(
    title: str,
    comparison: Comparison,
    second: Column,
    contrasts: Sequence[tuple[MeasureComparison, Cell, Contrast]],
) -> Table:
    paired = comparison.paired
    tests = tests_of(paired, contrasts[0][2])
    records = [as_change(contrast_record(comparison, item, c)) for item, _, c in contrasts]
    if len(contrasts[0][2].conditions) > 2:
        by_values = [("f", "F", 3), ("df_effect", "df effect", 0), ("df_error", "df error", 0)]
        by_values += [("p_f", "p", 3), ("p_f_corrected", "p, corrected", 3)]
        by_values += [("p_f_holm", "p, Holm", 3), ("p_f_fdr", "p, FDR", 3)]
    else:
        by_values = [("change", "Change" if paired else "Difference", 2)]
        by_values += [("change_ci_low", "95 % CI from", 2), ("change_ci_high", "95 % CI to", 2)]
        by_values += [("ratio", "As a ratio", 3)] * any(record["ratio"] for record in records)
        by_values += [("t", "t", 3), ("df", "df", 0 if paired else 1)]
        by_values += [("p_t", "p", 3), ("p_t_holm", "p, Holm", 3), ("p_t_fdr", "p, FDR", 3)]
    numbers = [
        *by_values,
        ("effect_size", tests.effect, 2),
        ("rank_statistic", tests.rank_statistic, 1),
        ("p_rank", "Rank p", 3),
        ("p_rank_holm", "Rank p, Holm", 3),
        ("p_rank_fdr", "Rank p, FDR", 3),
        ("rank_effect_size", tests.rank_effect, 2),
    ]
    columns = (MEASURE, second, *(_number_column(*item) for item in numbers))
    rows = [
        (title_of(item.column), cell, *(record[key] for key, *_ in numbers))
        for (item, cell, _), record in zip(contrasts, records, strict=True)
    ]
    return Table(title.lower(), title, columns, rows)


def _number_column(key: str, label: str, decimals: int) -> Column:
    return (Probability if key.startswith("p_") else Column)(key, label, "", decimals)


def _comparison_notes(comparison: Comparison) -> list[str]:
    """What holds for every measure is said once."""
    measures = comparison.measures
    used = [item for item in measures if len(item.samples[0].values)]
    always = [n for n in (used[0].left_out if used else ()) if all(n in m.left_out for m in used)]
    titles: dict[str, list[str]] = {}
    for item in measures:
        sentences = [item.reason.sentence] if item.reason else []
        if item.overall.test:
            sentences += [f"{_less(comparison, p)}: {p.reason}" for p in item.pairwise if p.reason]
        if item in used and (others := [name for name in item.left_out if name not in always]):
            sentences.append(f"{'Also left' if always else 'Left'} out: {', '.join(others)}.")
        for sentence in filter(None, sentences):
            titles.setdefault(sentence, []).append(title_of(item.column))
    unpaired = [f"Left out for want of a pair: {', '.join(always)}."] if always else []
    return unpaired + said_once(titles, len(measures))


def _regression_section(regression: Regression) -> ShownAnalysis:
    columns = tuple(
        c for c in _LINES if regression.each or c.key not in ("group", "p_holm", "p_fdr")
    )
    records = [fit_record(regression, fit) for fit in regression.fits]
    table = Table("lines", "Lines", columns, [[r[c.key] for c in columns] for r in records])
    notes = sentences_of(regression.notes)
    for fit in regression.fits:
        start = f"{regression.name_of(fit)}: " if regression.each else ""
        if fit.reason:
            notes.append(start + fit.reason.sentence)
        if fit.left_out:
            notes.append(f"{start}Left out for want of a value: {'; '.join(fit.left_out)}.")
    method = "Least-squares line, with a two-sided p for its slope."
    if regression.each:
        method += " Holm and the false discovery rate (FDR) are over the lines."
    title = f"{title_of(regression.y)} against {title_of(regression.x)}"
    return ShownAnalysis(title, method, (table,), tuple(notes))

"""Trials and agreement as records, tables and sentences."""

from collections.abc import Sequence
from dataclasses import asdict, fields
from typing import Any

from hrvworkbench.model.notices import sentences_of
from hrvworkbench.model.table import Column, Table
from hrvworkbench.reports.statistics_tables import (
    COUNT,
    MEASURE,
    Probability,
    ShownAnalysis,
    measure_notes,
    notes_record,
    ratio_of,
    reason_record,
)
from hrvworkbench.statistics.agreement import Agreement, MeasureAgreement, Reliability
from hrvworkbench.statistics.dataset import title_of
from hrvworkbench.statistics.logarithms import Logarithm
from hrvworkbench.statistics.trial import MeasureTrial, Trial
from hrvworkbench.statistics.trial_tests import Estimate, MixedAnova

Record = dict[str, Any]
_GROUP, _VISIT, _RATIO = Column("group", "Group"), Column("visit", "Visit"), "As a ratio"


def _estimate_columns(key: str, label: str) -> tuple[Column, ...]:
    return (
        Column(key, label, "", 2),
        Column(f"{key}_ci_low", "95 % CI from", "", 2),
        Column(f"{key}_ci_high", "95 % CI to", "", 2),
        Probability(f"p_{key}", "p", "", 3),
    )


_INTERACTION = (
    COUNT,
    Column("f_interaction", "F", "", 3),
    Column("df_effect", "df effect", "", 0),
    Column("df_error", "df error", "", 0),
    Probability("p_interaction", "p, group × time", "", 3),
    Probability("p_interaction_corrected", "p, corrected", "", 3),
    Probability("p_interaction_holm", "p, Holm", "", 3),
    Probability("p_interaction_fdr", "p, FDR", "", 3),
    Probability("p_mixed_model", "p, all visits", "", 3),
    Column("effect_size", "Partial η²", "", 2),
    Probability("p_time", "p, time", "", 3),
    Probability("p_group", "p, group", "", 3),
)
_CHANGES = (
    *(_GROUP, _VISIT, COUNT),
    Column("first_mean", "Mean at first", "", 2),
    Column("later_mean", "Mean later", "", 2),
    *_estimate_columns("change", "Change"),
    Column("ratio", _RATIO, "", 3),
)
_DIFFERENCES = (
    *(Column("groups", "Groups"), _VISIT, COUNT),
    *_estimate_columns("adjusted_difference", "Adjusted for baseline"),
    Column("ratio", _RATIO, "", 3),
    *_estimate_columns("difference_of_changes", "Difference of changes"),
)
_LIMITS = (
    *(Column("pair", "Pair"), COUNT),
    *_estimate_columns("bias", "Bias")[:3],
    Column("lower_limit", "Lower limit", "", 2),
    Column("upper_limit", "Upper limit", "", 2),
    Column("limit_margin", "Limits' CI ±", "", 2),
    Probability("p_proportional_bias", "p, bias with size", "", 3),
    Column("ratio", "Bias as a ratio", "", 3),
)
_RELIABILITY = (
    COUNT,
    *_estimate_columns("icc", "ICC(2,1)")[:3],
    Column("icc_consistency", "ICC(3,1)", "", 2),
    Column("typical_error", "Typical error", "", 2),
    Column("smallest_real_change", "Smallest real change", "", 2),
)


def trial_record(trial: Trial, item: MeasureTrial) -> Record:
    changes = [
        {"group": c.group, "visit": c.visit, "n": c.count}
        | {"first_mean": c.first_mean, "later_mean": c.later_mean}
        | _estimated("change", c.change)
        | {"ratio": ratio_of(item.column, c.change.value if c.change else None)}
        for c in item.changes
    ]
    differences = [
        {"groups": f"{d.group} less {trial.groups[0]}", "visit": d.visit, "n": d.count}
        | _estimated("adjusted_difference", d.adjusted)
        | _estimated("difference_of_changes", d.of_changes)
        | {"ratio": ratio_of(item.column, d.adjusted.value if d.adjusted else None)}
        for d in item.differences
    ]
    return {
        "measure": item.column.key,
        "analysis": "Group × time ANOVA",
        "logarithm": isinstance(item.column, Logarithm),
        "conditions": trial.visits,
        "groups": trial.groups,
        "n": item.complete_count,
        **_spread_out(item.anova, MixedAnova),
        "p_interaction_holm": item.p_holm,
        "p_interaction_fdr": item.p_fdr,
        "p_mixed_model": item.p_mixed_model,
        "changes": changes,
        "differences": differences,
        **reason_record(item.reason),
        "left_out": trial.left_out(item),
        **notes_record(trial.notes),
    }


def agreement_record(agreement: Agreement, item: MeasureAgreement) -> Record:
    limits = [
        {"pair": " less ".join(found.conditions[::-1]), "n": len(item.subjects), **asdict(found)}
        | {"ratio": ratio_of(item.column, found.bias)}
        for found in item.limits
    ]
    return {
        "measure": item.column.key,
        "analysis": "Agreement",
        "logarithm": isinstance(item.column, Logarithm),
        "conditions": agreement.conditions,
        "n": len(item.subjects),
        **_spread_out(item.reliability, Reliability),
        "limits": limits,
        **reason_record(item.reason),
        "left_out": item.left_out,
        **notes_record(agreement.notes),
    }


def trial_section(trial: Trial) -> ShownAnalysis:
    records = [(title_of(item.column), trial_record(trial, item)) for item in trial.measures]
    has_many = len(trial.visits) > 2
    tests = [c for c in _INTERACTION if has_many or c.key != "p_interaction_corrected"]
    tables = (
        _table("Interaction", tests, records),
        _table("Changes", _CHANGES, records, "changes"),
        _table("Between groups", _DIFFERENCES, records, "differences"),
    )
    method = (
        f"A change is later less earlier, from {trial.visits[0]}. The interaction is by mixed "
        "ANOVA of those with every visit; the adjustment for baseline is by ANCOVA."
    )
    if has_many:
        method += " The corrected p is Greenhouse–Geisser’s."
    if any(item.p_mixed_model is not None for item in trial.measures):
        method += " The p of all visits is from a mixed model."
    method += " Holm and the false discovery rate (FDR) are over the measures."
    title = f"{' and '.join(trial.groups)} across {', '.join(trial.visits)}"
    notes = measure_notes(records, "Not in the ANOVA, for a missed visit")
    shown = tuple(table for table in tables if table.rows)
    return ShownAnalysis(f"Groups {title}", method, shown, (*sentences_of(trial.notes), *notes))


def agreement_section(agreement: Agreement) -> ShownAnalysis:
    records = [(title_of(m.column), agreement_record(agreement, m)) for m in agreement.measures]
    tables = _table("Limits", _LIMITS, records, "limits"), _table("ICC", _RELIABILITY, records)
    method = (
        "Bland–Altman limits hold 95 % of the differences. ICC(2,1) is absolute agreement; "
        "ICC(3,1) forgives a constant bias."
    )
    notes = (*sentences_of(agreement.notes), *measure_notes(records, "Left out for want of a pair"))
    title = f"Agreement of {' and '.join(agreement.conditions)}"
    return ShownAnalysis(title, method, tuple(table for table in tables if table.rows), notes)


def _estimated(key: str, estimate: Estimate | None) -> Record:
    keys = (column.key for column in _estimate_columns(key, ""))
    return dict(zip(keys, _spread_out(estimate, Estimate).values(), strict=True))


def _spread_out(found: Any, kind: type) -> Record:
    return asdict(found) if found else dict.fromkeys(item.name for item in fields(kind))


def _table(
    title: str, columns: Sequence[Column], records: list[tuple[str, Record]], inner: str = ""
) -> Table:
    """Without the columns that are empty all the way down."""
    rows = [(name, row) for name, item in records for row in (item[inner] if inner else [item])]
    shown = [c for c in columns if any(row[c.key] is not None for _, row in rows)]
    cells = [(name, *(row[column.key] for column in shown)) for name, row in rows]
    return Table(title.lower(), title, (MEASURE, *shown), cells)

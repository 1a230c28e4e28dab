"""Which of a table's columns to offer for which part in an analysis."""

from collections.abc import Sequence

from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.table import Column, Table
from hrvworkbench.statistics import dataset
from hrvworkbench.statistics.headings import field_named

MAIN_MEASURES = (
    *("average_hr_bpm", "sdnn_ms", "rmssd_ms", "pnnx_pct"),
    *("welch_lf_ms2", "welch_hf_ms2", "welch_lf_hf_ratio", "sample_entropy", "dfa_alpha1"),
    *("hrr_60s_bpm", "recovery_tau_s"),
)
_BATCH_GROUPS = ("condition", "period", "session", "group", "sex", "subject", "cycle")
_MOST_LEVELS = 30
_MOST_CODES = 6  # A column of so few different numbers may be a code for groups.


def grouping_keys(table: Table) -> list[str]:
    """The columns that divide the rows into a few groups, the likeliest first."""
    measured = {column.key for column in dataset.measure_columns(table)}
    keys = []
    for key in (column.key for column in table.columns):
        if key in MEASURES or (dataset.is_batch(table) and key not in _BATCH_GROUPS):
            continue
        count = len(dataset.levels_of(table, key))
        most = min(_MOST_CODES if key in measured else _MOST_LEVELS, len(table.rows) - 1)
        if 2 <= count <= most:
            keys.append(key)
    return sorted(
        keys,
        key=lambda key: (
            field_named(key) != "condition",
            field_named(key) == "group",
            key in measured,
            field_named(key) == "subject",
        ),
    )


def label_keys(table: Table) -> list[str]:
    """The columns that could name a subject or a session."""
    if dataset.is_batch(table):
        keys = [key for key in ("subject", "session", "file") if dataset.has_column(table, key)]
        return [key for key in keys if dataset.levels_of(table, key)]
    return [
        column.key
        for column in table.columns
        if column.key not in MEASURES
        and not any(isinstance(cell, float) and cell % 1 for cell in table.column(column.key))
    ]


def titles(columns: Sequence[Column]) -> dict[str, str]:
    return {column.key: dataset.title_of(column) for column in columns}


def named(keys: Sequence[str]) -> dict[str, str]:
    return {key: key[:1].upper() + key[1:] for key in keys}

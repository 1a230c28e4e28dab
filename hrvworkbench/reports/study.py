"""The reports of a batch, and of statistics on any table."""

from collections.abc import Sequence
from pathlib import Path

from hrvworkbench.batch.results import BatchResults
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.progress import Progress, no_progress
from hrvworkbench.model.table import Column, Table
from hrvworkbench.reports.statistics_records import Analysis, as_json, flat_table
from hrvworkbench.reports.text_files import write_csv, write_json
from hrvworkbench.storage.outputs import check_replaceable

BATCH_SUFFIXES = (".xlsx", ".csv")


def write_batch(
    results: BatchResults,
    target: Path,
    analyses: Sequence[Analysis] = (),
    progress: Progress = no_progress,
) -> list[Path]:
    """Returns the files written: beside a CSV, the cycles and each analysis have their own."""
    if target.suffix.lower() == ".xlsx":
        from hrvworkbench.reports.study_workbook import write_batch_workbook

        write_batch_workbook(results, analyses, target, progress)
        return [target]
    if target.suffix.lower() != ".csv":
        raise InputError(f"The name {target.name} must end in .xlsx or .csv.")
    extras = {f"statistics_{n}": flat_table(item) for n, item in enumerate(analyses, 1)}
    extras |= {"cycles": results.cycles} if results.cycles else {}
    tables = {target.with_stem(f"{target.stem}_{end}"): table for end, table in extras.items()}
    tables = {target: _with_reasons(results), **tables}
    for path in tables:  # All or none.
        check_replaceable(path, results.sources)
    for path, table in tables.items():
        write_csv(table, path, results.sources)
    return list(tables)


def write_statistics(analyses: Sequence[Analysis], data: Table, source: Path, target: Path) -> None:
    """A workbook holds every analysis and the data; CSV and JSON hold the last analysis."""
    suffix = target.suffix.lower()
    if suffix == ".xlsx":
        from hrvworkbench.reports.study_workbook import write_statistics_workbook

        write_statistics_workbook(analyses, data, source, target)
    elif suffix == ".csv":
        write_csv(flat_table(analyses[-1]), target, [source])
    elif suffix == ".json":
        write_json(as_json(analyses[-1]), target, [source])
    else:
        raise InputError(f"The name {target.name} must end in .xlsx, .csv or .json.")


def _with_reasons(results: BatchResults) -> Table:
    """A CSV has no second sheet, so the reasons for its empty cells are its last column."""
    rows = []
    for cells, (_, row) in zip(results.table.rows, results.rows(), strict=True):
        reasons = row.keys_by_reason().items() if row else ()
        rows.append((*cells, " ".join(f"{', '.join(keys)}: {why}" for why, keys in reasons)))
    columns = (*results.table.columns, Column("why_missing", "Why missing"))
    return Table("results", "Results", columns, rows)

"""Any table as the data of a study: finding its columns, and choosing its rows."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from hrvworkbench.formats.registry import read_cells
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.catalogue import GROUPS, MEASURES, QUALITY
from hrvworkbench.model.catalogue.measure import Measure
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code, Notice, listed
from hrvworkbench.model.periods import WHOLE_STRETCHES
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.statistics.headings import field_named
from hrvworkbench.storage.own_output import FORMULA_STARTS, is_own_output

_NOT_MEASURES = {"period", "session_number", "cycle", "start_s", "end_s", *QUALITY.keys}
_USES = Counter(measure.heading for measure in MEASURES.values())
_PLAINLY_NAMED = {
    *(key for key, measure in MEASURES.items() if _USES[measure.heading] == 1),
    *GROUPS["time"].keys,
    *GROUPS["nonlinear"].keys,
}
_FIT = "recovery_fit_s"
_TOTALS = ("total", "totals", "grand total", "sum", "mean", "average", "median", "sd", "sem")


def load_table(path: Path) -> Table:
    """The first sheet of a workbook, or a text table. Its headings become the columns' keys."""
    header, *rows = read_cells(path)
    keys = [text_of(cell) or f"column {number}" for number, cell in enumerate(header, 1)]
    if twice := [key for key, count in Counter(keys).items() if count > 1]:
        raise InputError(f"{path.name} has two columns named {twice[0]}.")
    # Tables that were pasted together repeat their header.
    rows = [row for row in rows if row != header]
    while rows and _is_total(rows[-1], rows[0]):
        rows.pop()
    if not rows:
        raise InputError(f"{path.name} has no rows below its header.")
    if path.suffix.lower() == ".csv" and is_own_output(path):
        rows = [list(map(_unguarded, row)) for row in rows]
    columns = tuple(MEASURES.get(key) or Column(key, key, "", 3) for key in keys)
    return Table("data", "Data", columns, rows)


def _is_total(row: Sequence[Cell], first: Sequence[Cell]) -> bool:
    """A sum or a mean that was added below the data is nobody's value."""
    words = [cell.casefold().strip(": ") for cell in row if isinstance(cell, str)]
    return row is not first and len(words) == 1 and words[0] in _TOTALS


def _unguarded(cell: Cell) -> Cell:
    """Without the apostrophe that a CSV report puts before a label such as -ve."""
    is_guarded = isinstance(cell, str) and cell[:1] == "'" and cell[1:].startswith(FORMULA_STARTS)
    return str(cell)[1:] if is_guarded else cell


def text_of(cell: Cell) -> str:
    """A cell as a label: subject 201 is not 201.0."""
    if cell is None:
        return ""
    return cell.strip() if isinstance(cell, str) else repr(cell).removesuffix(".0")


def title_of(column: Column) -> str:
    """A heading that stands without its section: three spectra have an "HF power"."""
    if not isinstance(column, Measure) or column.key in _PLAINLY_NAMED:
        return column.heading
    label = f"{column.label}, {column.section.removesuffix(' spectrum')}"
    return f"{label} ({column.unit})" if column.unit else label


def column_named(table: Table, name: str) -> Column:
    """Capitals and spaces do not matter, unless they tell two columns apart."""
    for plain in (str.strip, _plain):
        found = [column for column in table.columns if plain(column.key) == plain(name)]
        if len(found) == 1:
            return found[0]
    keys = [column.key for column in table.columns]
    close = get_close_matches(name, keys, n=1)
    hint = f"did you mean {close[0]}?" if close else f"it has {listed(keys)}."
    raise InputError(f"The table has no column {name}; {hint}")


def has_column(table: Table, key: str) -> bool:
    return any(column.key == key for column in table.columns)


def is_batch(table: Table) -> bool:
    return [column.key for column in table.columns[:2]] == ["file", "period"]


def labels_of(table: Table, key: str) -> list[str]:
    """Each row's label. "Pre" and "pre" are one, spelt as first met."""
    spellings: dict[str, str] = {}
    return [spellings.setdefault(text.casefold(), text) for text in map(text_of, table.column(key))]


def levels_of(table: Table, key: str) -> list[str]:
    """The labels of a column, in the order in which they first appear."""
    return [label for label in dict.fromkeys(labels_of(table, key)) if label]


def level_named(table: Table, key: str, name: str) -> str:
    levels = levels_of(table, key)
    for level in levels:
        if level.casefold() == name.strip().casefold():
            return level
    raise InputError(f"No row has {key} {name}; the table has {listed(levels) or 'none'}.")


def numbers_of(table: Table, key: str) -> Floats:
    """NaN for an empty cell. Raises InputError for text, which is never taken for a gap."""
    cells = table.column(key)
    for cell in cells:
        if isinstance(cell, str):
            raise InputError(f"The column {key} holds “{cell[:40]}”, which is not a number.")
    values = np.array([math.nan if cell is None else cell for cell in cells], float)
    return np.where(np.isfinite(values), values, np.nan)


def means_by_name(values: Floats, rows_by_name: Mapping[str, list[int]]) -> dict[str, float]:
    """The mean of each name's rows. A name without a single number is left out."""
    numbers, means = values.tolist(), {}
    for name, rows in rows_by_name.items():
        if known := [numbers[row] for row in rows if not math.isnan(numbers[row])]:
            means[name] = math.fsum(known) / len(known)
    return means


def numeric_columns(table: Table) -> list[Column]:
    """Those that hold more numbers than text."""
    return [
        column
        for column, cells in zip(table.columns, zip(*table.rows, strict=True), strict=False)
        if sum(isinstance(cell, int | float) for cell in cells)
        > sum(isinstance(cell, str) for cell in cells)
    ]


def measure_columns(table: Table) -> list[Column]:
    """The numeric columns other than labels and bookkeeping."""
    return [
        column
        for column in numeric_columns(table)
        if column.key.casefold() not in _NOT_MEASURES
        and not field_named(column.key)
        and not (column.key == "age" and is_batch(table))
        and not column.key.endswith("window_count")
        and not column.key.startswith("column ")
    ]


def rows_where(table: Table, wanted: Mapping[str, str]) -> Table:
    kept = np.ones(len(table.rows), bool)
    for name, value in wanted.items():
        key = column_named(table, name).key
        kept &= np.array(labels_of(table, key)) == level_named(table, key, value)
    if not kept.any():
        raise InputError(f"No row has {describe_rows(wanted)}.")
    return replace(table, rows=[row for row, keep in zip(table.rows, kept, strict=True) if keep])


def describe_rows(wanted: Mapping[str, str]) -> str:
    return " and ".join(f"{key} {value}" for key, value in wanted.items())


def one_period_a_file(table: Table, named: Sequence[str]) -> tuple[Table, list[Notice]]:
    """A batch's rows for the whole stretch, unless the period is among the `named` columns.

    A file's periods overlap its whole, so pooling them would count the same beats twice.
    """
    if not is_batch(table) or "period" in map(_plain, named):
        return table, []
    # By name, since the table may have been sorted in a spreadsheet.
    chosen: dict[Cell, Cell] = {}
    for file, period, *_ in sorted(table.rows, key=lambda row: row[1] not in WHOLE_STRETCHES):
        chosen.setdefault(file, period)
    rows = [row for row in table.rows if chosen[row[0]] == row[1]]
    used = {chosen[file] for file, period, *_ in table.rows if chosen[file] != period}
    if not used:
        return table, []
    note = Code.ROWS_CHOSEN.notice("Each file's whole stretch was used, and not its periods.")
    if not used <= set(WHOLE_STRETCHES):
        note = Code.ROWS_CHOSEN.notice(
            "Where a file has no row for its whole stretch, only its first period was used."
        )
    return replace(table, rows=rows), [note]


def column_for(table: Table, field: str) -> str:
    """The key of the column that holds the subject, or another label; or ""."""
    keys = (column.key for column in table.columns if field_named(column.key) == field)
    return next((key for key in keys if levels_of(table, key)), "")


def row_names(table: Table) -> list[str]:
    """A different name for each row, by which the user can find it."""
    for keys in (("subject",), ("file",), ("file", "period"), ("file", "cycle")):
        if all(has_column(table, key) for key in keys):
            columns = zip(*(labels_of(table, key) for key in keys), strict=True)
            names = [", ".join(filter(None, texts)) for texts in columns]
            if all(names) and len(set(names)) == len(names):
                return names
    return [f"row {number}" for number in range(1, len(table.rows) + 1)]


def doubted_rows(table: Table) -> list[int]:
    """Those whose verdict is not good."""
    columns = [table.column(key) for key in ("status", "verdict") if has_column(table, key)]
    rows = enumerate(zip(*columns, strict=True))
    return [row for row, cells in rows if "check" in cells or "unusable" in cells]


def by_verdict(table: Table, good_only: bool, notes: list[Notice]) -> Table:
    """Name the rows whose verdict is not good, and leave them out if that is wanted."""
    doubted, names = doubted_rows(table), row_names(table)
    if doubted:
        what = "were left out" if good_only else "are included"
        named = listed([names[row] for row in doubted], "; ")
        notes.append(
            Code.POOR_ROWS.notice(f"Rows of poor quality that {what}: {len(doubted)} ({named}).")
        )
    unwanted = set(doubted if good_only else ())
    return replace(table, rows=[row for n, row in enumerate(table.rows) if n not in unwanted])


def fitted_length_notes(table: Table, keys: Sequence[str] = ("recovery_tau_s",)) -> list[Notice]:
    """A warning if `keys` has a time constant of recovery, and the rows' fits differ in length."""
    is_used = any(key.startswith("recovery") and ("tau" in key or "expon" in key) for key in keys)
    cells = table.column(_FIT) if is_used and has_column(table, _FIT) else []
    lengths_s = [cell for cell in cells if isinstance(cell, int | float)]
    if not lengths_s or min(lengths_s) > 0.9 * max(lengths_s):
        return []
    return [
        Code.MEASURED_UNLIKE.notice(
            f"τ was fitted over {min(lengths_s):.0f} to {max(lengths_s):.0f} s, and changes with "
            "that length. To compare it, set the fitted length (recovery.fit_s) to the shortest."
        )
    ]


def _plain(name: str) -> str:
    return "_".join(name.casefold().split())

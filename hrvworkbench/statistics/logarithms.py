"""Natural logarithms of the measures whose values are skewed."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.statistics import dataset

# Those that are log-normal across people.
_SKEWED = re.compile(r"ms2|ms²|ratio|lf/hf|rmssd|sdnn|sdsd|sdann|\bsd[12]|stress.index|^[vhl]+f$")
_ALREADY = re.compile(r"(^|[\W_])(ln|log)")
_LEAST_SKEWNESS, _FEWEST_JUDGED = 1.0, 10


class Logarithm(Column):
    """A difference of these is the logarithm of a ratio."""


def with_logarithms(
    table: Table, keys: Sequence[str], wanted: Sequence[str] | None, notes: list[Notice]
) -> Table:
    """Of the `wanted` columns; if that is empty, of those among `keys` that are skewed."""
    if wanted is None:
        return table
    chosen = [dataset.column_named(table, name).key for name in wanted]
    chosen = chosen or [key for key in keys if _is_skewed(key, table.column(key))]
    columns, rows = list(table.columns), [list(row) for row in table.rows]
    for place, column in enumerate(table.columns):
        if column.key not in chosen:
            continue
        title = dataset.title_of(column)
        if any(isinstance(row[place], int | float) and float(str(row[place])) <= 0 for row in rows):
            notes.append(
                Code.UNDEFINED.notice(
                    f"{title} has values of zero or less, so its logarithm was not taken."
                )
            )
            continue
        columns[place] = Logarithm(column.key, f"ln {title}", "", 3)
        for row in rows:
            cell = row[place]
            row[place] = math.log(cell) if isinstance(cell, int | float) else cell
    return replace(table, columns=tuple(columns), rows=rows)


def _is_skewed(key: str, cells: Sequence[Cell]) -> bool:
    if _ALREADY.search(key.casefold()):
        return False
    if _SKEWED.search(key.casefold().replace("duration", "")):
        return True
    values = np.array([cell for cell in cells if isinstance(cell, int | float)], float)
    if len(values) < _FEWEST_JUDGED or values.min() <= 0 or not np.ptp(values):
        return False
    return bool(np.mean((values - values.mean()) ** 3) > _LEAST_SKEWNESS * values.std() ** 3)

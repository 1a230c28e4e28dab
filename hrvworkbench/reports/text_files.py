"""CSV and JSON files."""

import codecs
import csv
import json
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hrvworkbench.model.table import Cell, Table
from hrvworkbench.storage.outputs import output_path
from hrvworkbench.storage.own_output import FORMULA_STARTS


def write_csv(table: Table, target: Path, sources: Iterable[Path] = ()) -> None:
    """UTF-8 with commas and decimal points, headed by the columns' keys.

    Excel needs a byte-order mark to read accents, and some statistics programs trip over one, so
    only a file that needs it has it.
    """
    rows = [[column.key for column in table.columns], *table.rows]  # Keys may hold a user's label.
    plain = all(cell.isascii() for row in rows for cell in row if isinstance(cell, str))
    with (
        output_path(target, sources) as scratch,
        scratch.open("w", encoding="utf-8", errors="replace", newline="") as text,
    ):
        text.write("" if plain else codecs.BOM_UTF8.decode())
        csv.writer(text).writerows(map(_csv_cell, row) for row in rows)


def _csv_cell(cell: Cell) -> Cell:
    """An apostrophe keeps a spreadsheet from running the user's text as a formula."""
    if isinstance(cell, str):
        return f"'{cell}" if cell.startswith(FORMULA_STARTS) else cell
    return cell if cell is not None and math.isfinite(cell) else None


def json_text(content: Any) -> str:
    return json.dumps(_standard(content), indent=2, allow_nan=False)


def _standard(content: Any) -> Any:
    """JSON has neither NaN nor numpy's numbers."""
    if isinstance(content, dict):
        return {key: _standard(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_standard(value) for value in content]
    value = content.item() if hasattr(content, "item") else content
    return None if isinstance(value, float) and not math.isfinite(value) else value


def write_json(content: Any, target: Path, sources: Iterable[Path] = ()) -> None:
    with output_path(target, sources) as scratch:
        scratch.write_text(json_text(content) + "\n", encoding="utf-8")

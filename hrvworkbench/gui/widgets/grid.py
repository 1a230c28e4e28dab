"""The table view behind every table: cells with text, value and tooltip, which copy into Excel."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QLocale, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont, QKeySequence
from PySide6.QtWidgets import QApplication, QTableView

from hrvworkbench.gui.theme import colours
from hrvworkbench.gui.widgets.basics import action, tip
from hrvworkbench.model.table import Cell, Table

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole


@dataclass(frozen=True)
class GridCell:
    text: str = ""
    value: Cell = None  # What is copied, where that is more exact than the text.
    tooltip: str = ""
    right: bool = False
    muted: bool = False
    heading: bool = False


class GridModel(QAbstractTableModel):
    """Cells are made only when they are looked at, so that a long table costs nothing."""

    def __init__(self) -> None:
        super().__init__()
        self.headings: Sequence[str] = ()
        self.row_count = 0
        self.cell: Callable[[int, int], GridCell] = lambda row, column: GridCell()

    def fill(
        self, headings: Sequence[str], rows: int, cell: Callable[[int, int], GridCell]
    ) -> None:
        """The scroll position and the selection are kept while the shape stays the same."""
        reshaped = (list(headings), rows) != (list(self.headings), self.row_count)
        if reshaped:
            self.beginResetModel()
        self.headings, self.row_count, self.cell = headings, rows, cell
        if reshaped:
            self.endResetModel()
        elif rows:
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, len(headings) - 1))

    def rowCount(self, parent: Index | None = None) -> int:
        return self.row_count

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.headings)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation is Qt.Orientation.Horizontal and section < len(self.headings):
            if role == _Role.DisplayRole:
                return self.headings[section]
            if role == _Role.TextAlignmentRole:
                return _alignment(
                    self.row_count > 0 and self.cell(self.row_count - 1, section).right
                )
        return None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        reader = _READERS.get(role)
        return reader and reader(self.cell(index.row(), index.column()))


def _alignment(right: bool) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter


def _bold() -> QFont:
    font = QFont()
    font.setWeight(QFont.Weight.DemiBold)
    return font


_READERS: dict[int, Callable[[GridCell], Any]] = {
    _Role.DisplayRole: lambda cell: cell.text,
    _Role.ToolTipRole: lambda cell: tip(cell.tooltip) or None,
    _Role.TextAlignmentRole: lambda cell: _alignment(cell.right),
    _Role.ForegroundRole: lambda cell: QColor(colours().muted) if cell.muted else None,
    _Role.BackgroundRole: lambda cell: QColor(colours().raised) if cell.heading else None,
    _Role.FontRole: lambda cell: _bold() if cell.heading else None,
}


class Grid(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.cells = GridModel()
        self.setModel(self.cells)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setMinimumSectionSize(1)
        self.horizontalHeader().setStretchLastSection(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        copy = action(self, "Copy", self.copy, [QKeySequence.StandardKey.Copy])
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addActions([copy, action(self, "Copy the whole table", self.copy_all)])

    def fill(self, headings: Sequence[str], rows: int, cell: Callable[[int, int], GridCell]) -> int:
        """Returns the width at which every column can be seen."""
        self.cells.fill(headings, rows, cell)
        metrics, total = self.fontMetrics(), 0
        for column, heading in enumerate(headings):
            sample = (cell(row, column) for row in range(0, rows, 1 + rows // 80))
            # A heading in the first column spans the table. Elsewhere it is bold, and so wider.
            shown = (
                item.text + ("n" if item.heading else "")
                for item in sample
                if column or not item.heading
            )
            texts = {*heading.split("\n"), *shown}
            width = min(max(map(metrics.horizontalAdvance, texts)) + 14, 420)
            self.setColumnWidth(column, width)
            total += width
        return total + self.verticalScrollBar().sizeHint().width() + 4

    def copy(self) -> None:
        rows = sorted(index.row() for index in self.selectionModel().selectedRows())
        self._copy_rows(rows or range(self.cells.row_count))

    def copy_all(self) -> None:
        self._copy_rows(range(self.cells.row_count))

    def _copy_rows(self, rows: Sequence[int]) -> None:
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        headings = [heading.replace("\n", " ") for heading in self.cells.headings]
        writer.writerow(_for_spreadsheet(GridCell(heading)) for heading in headings)
        for row in rows:
            writer.writerow(_for_spreadsheet(self.cells.cell(row, i)) for i in range(len(headings)))
        QApplication.clipboard().setText(text.getvalue())


def _for_spreadsheet(cell: GridCell) -> str:
    if isinstance(cell.value, int | float):
        return f"{cell.value:.10g}".replace(".", QLocale.system().decimalPoint())
    text = cell.text if cell.value is None else cell.value
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


class DataTable(Grid):
    """Shows a `Table` of results, without the columns that are empty throughout."""

    def show_table(self, table: Table | None) -> None:
        columns, rows = (table.columns, table.rows) if table else ((), ())
        used = [i for i in range(len(columns)) if any(row[i] not in (None, "") for row in rows)]
        is_text = {i: any(isinstance(row[i], str) for row in rows) for i in used}

        def cell(row: int, column: int) -> GridCell:
            if column == len(used):
                return GridCell()  # Takes the spare width, which would push the last number away.
            place = used[column]
            value = rows[row][place]
            text = columns[place].format(value)
            return GridCell(text, value, text * isinstance(value, str), not is_text[place])

        has_units = any(columns[i].unit for i in used)
        headings = [columns[i].label + (f"\n{columns[i].unit}" if has_units else "") for i in used]
        self.fill(headings + ([""] if used and not is_text[used[-1]] else []), len(rows), cell)

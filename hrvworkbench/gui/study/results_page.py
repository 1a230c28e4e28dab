"""The tab with the table of results."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from hrvworkbench.batch.outcome import Outcome, Status
from hrvworkbench.batch.results import BatchResults
from hrvworkbench.gui.study.analysis_page import StudyData
from hrvworkbench.gui.study.columns import MAIN_MEASURES
from hrvworkbench.gui.study.file_list import STATUS_WORDS, problem_in_window
from hrvworkbench.gui.study.parts import StudyTable
from hrvworkbench.gui.widgets.basics import STRETCH, chooser, column, holder, label, row
from hrvworkbench.gui.widgets.grid import GridCell
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.ordering import natural_order
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.statistics import dataset

_LEADING = ("file", "period", "subject", "condition", "session", "status")
_VIEWS = {"main": "Main measures", "all": "All measures", "cycles": "Cycles"}


class ResultsPage(QWidget):
    file_activated = Signal(str)  # Its name within the folder.

    def __init__(self) -> None:
        super().__init__()
        self._data: StudyData | None = None
        self._outcomes: dict[Cell, Outcome] = {}  # By file name; empty for a table of the user's.
        self._files: list[Cell] = []
        self._keys: list[str] = []
        self._sorted_by = ""
        self.view = chooser(_VIEWS, "Columns")
        self.view.currentIndexChanged.connect(self._fill)
        self.hint = label("", "muted")
        self.table = StudyTable("Results")
        self.table.setAlternatingRowColors(True)
        self.table.activated.connect(self._activate)
        header = self.table.horizontalHeader()
        header.setSectionsClickable(True)
        header.sectionClicked.connect(self._sort)
        self.message = label(role="muted", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._views = QStackedWidget()
        self._views.addWidget(self.message)
        self._views.addWidget(holder(column(self.table, row(self.view, STRETCH, self.hint))))
        self.setLayout(column(self._views, margin=8))

    def show_data(self, data: StudyData | None, otherwise: str, batch: BatchResults | None) -> None:
        self._data, of_batch = data, batch is not None
        self._outcomes = {batch.name_of(item): item for item in batch.outcomes} if batch else {}
        self.message.setText(otherwise)
        self._views.setCurrentIndex(int(data is not None))
        opening = " Double-click a row to open it for correction." if of_batch else ""
        self.hint.setText(f"Click a heading to sort.{opening}")
        self.view.setVisible(of_batch)
        wanted = len(_VIEWS) if data and data.cycles else len(_VIEWS) - 1
        if self.view.count() > wanted:
            self.view.removeItem(wanted)
        elif self.view.count() < wanted:
            self.view.addItem(_VIEWS["cycles"], "cycles")
        self._fill()

    def _fill(self) -> None:
        if self._data is None:
            return
        table, view = self._data.table, self.view.currentData()
        if self._outcomes:
            table = self._data.cycles if view == "cycles" and self._data.cycles else table
            table = _for_reading(table, main_only=view == "main")
        self._keys = [item.key for item in table.columns]
        header = self.table.horizontalHeader()
        header.setSortIndicatorShown(self._sorted_by in self._keys)
        if self._sorted_by in self._keys:
            falling = header.sortIndicatorOrder() is Qt.SortOrder.DescendingOrder
            header.setSortIndicator(self._keys.index(self._sorted_by), header.sortIndicatorOrder())
            table = _sorted(table, self._keys.index(self._sorted_by), falling)
        self._files = table.column("file") if self._outcomes else []
        shown = replace(table, columns=tuple(_plainly(table, item) for item in table.columns))
        outcomes = [self._outcomes[name] for name in self._files]
        periods = table.column("period") if "period" in self._keys else []
        self.table.show_table(shown, partial(_explanation, self._keys, outcomes, periods))

    def _sort(self, section: int) -> None:
        self._sorted_by = self._keys[section]
        self._fill()

    def _activate(self, index: QModelIndex) -> None:
        if self._files:
            self.file_activated.emit(self._files[index.row()])


def _explanation(
    keys: list[str], outcomes: list[Outcome], periods: list[Cell], number: int, place: int
) -> GridCell | None:
    """A missing measure is a dash, and a poor row or value stands out; their tooltips say why."""
    if not outcomes:
        return None
    key, outcome = keys[place], outcomes[number]
    rows = (item for item in outcome.rows if not periods or item.period.name == periods[number])
    found = next(rows, None)
    if key == "status" and (
        problem := found.judgement.doubt if found else problem_in_window(outcome)
    ):
        words = STATUS_WORDS[found.status if found else Status.FAILED]
        return GridCell(words, tooltip=problem, heading=True)
    if found and (caution := found.caution_on(key)):
        words = f"⚠ {MEASURES[key].format(found.number(key))}"
        return GridCell(words, found.number(key), caution, right=True)
    reason = found.reason(key) if found and key in MEASURES else ""
    return GridCell("–", "", reason, right=True, muted=True) if reason else None


def _for_reading(table: Table, main_only: bool) -> Table:
    """Only the full view keeps measures that no file has."""
    keys = [item.key for item in table.columns]
    if main_only:
        keys = [k for k in (*_LEADING, "duration_s", "corrected_pct", *MAIN_MEASURES) if k in keys]
    cells = {
        key: table.column(key)
        for key in keys
        if key not in ("problem", "verdict", "notice_codes", "session_number")
    }
    cells = {
        key: values
        for key, values in cells.items()
        if (key in MEASURES and not main_only) or any(v is not None for v in values)
    }
    if len(set(cells.get("period", ())) - {None}) == 1:
        del cells["period"]
    cells["status"] = [STATUS_WORDS[Status(str(status))] for status in cells["status"]]
    by_key = {item.key: item for item in table.columns}
    rows = list(zip(*cells.values(), strict=True))
    return replace(table, columns=tuple(by_key[key] for key in cells), rows=rows)


def _plainly(table: Table, item: Column) -> Column:
    """With a label that needs no section, and without decimals on a column of whole numbers."""
    words = dataset.title_of(item).removesuffix(f" ({item.unit})")
    whole = not any(isinstance(cell, float) and cell % 1 for cell in table.column(item.key))
    return Column(item.key, words, item.unit, 0 if whole else item.decimals)


def _sorted(table: Table, place: int, falling: bool) -> Table:
    """Empty cells come last either way."""

    def order(cell: Cell) -> tuple[bool, object]:
        return (True, natural_order(cell)) if isinstance(cell, str) else (False, cell)

    filled = [item for item in table.rows if item[place] is not None]
    filled.sort(key=lambda item: order(item[place]), reverse=falling)
    return replace(table, rows=filled + [item for item in table.rows if item[place] is None])

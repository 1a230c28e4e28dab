"""Rates, pauses, ectopy and episodes. A click leads to the beats."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QModelIndex, QPointF
from PySide6.QtWidgets import QSizePolicy

from hrvworkbench.figures import rhythm as figures
from hrvworkbench.figures.figure import TIME
from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.plots.dragging import DragView
from hrvworkbench.gui.plots.drawing import draw
from hrvworkbench.gui.plots.plot import Plot
from hrvworkbench.gui.tabs.base import ResultTab
from hrvworkbench.gui.widgets.basics import STRETCH, Chooser, column, even_grid, holder, label, row
from hrvworkbench.gui.widgets.grid import DataTable
from hrvworkbench.gui.widgets.measures import ValueColumn
from hrvworkbench.gui.widgets.switcher import Switcher
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.result import Result
from hrvworkbench.model.table import Table
from hrvworkbench.preprocessing.stretch import Stretch

_PLOTS = (figures.rate_and_episodes, figures.ectopy)
_STRIPS = (figures.longest_pause, figures.fastest_run)
_HINT = "Click a plot or a row to see the beats there."
_SNAP_PIXELS, _LONGEST_CENTRED_S = 8, 8


class RhythmTab(ResultTab):
    title = "Rhythm"
    groups = ("rhythm",)

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.plots = [self._clickable_plot() for _ in _PLOTS]
        self.plots[1].share_time_with(self.plots[0])
        self.strips = [self._clickable_plot() for _ in _STRIPS]
        self.episodes, self.hours = DataTable(), DataTable()
        self.kinds = Chooser("Kind of episode")
        self.kinds.setSizeAdjustPolicy(Chooser.SizeAdjustPolicy.AdjustToContents)
        self.kinds.activated.connect(self._list_episodes)
        self._all: Table | None = None
        self._shown: dict[DataTable, Table | None] = {}
        for table in (self.episodes, self.hours):
            table.clicked.connect(self._show_row)
            table.activated.connect(self._show_row)
        pages = {
            "Overview": holder(column(*self.plots)),
            "Strips": holder(even_grid(1, *self.strips)),
            "Episodes": holder(column(row(self.kinds, STRETCH), self.episodes)),
            "Hour by hour": self.hours,
        }
        self.pages = Switcher(pages)
        self.pages.buttons["Strips"].setVisible(document.recording.ecg is not None)
        self.arrange(["rhythm"], column(self.pages), label(_HINT, "muted", wrap=True))

    def draw(self, result: Result, stretch: Stretch) -> None:
        for plot, make in zip([*self.plots, *self.strips], (*_PLOTS, *_STRIPS), strict=True):
            draw(plot, make(result))
        self.plots[1].setVisible(bool(result.measures.get("ectopic_count")))
        self._all = result.tables.get("episodes")
        self._shown[self.hours] = result.tables.get("rhythm_hourly")
        self.hours.show_table(self._shown[self.hours])
        self._offer_kinds()
        self._list_episodes()
        self.list_measures(result, GROUPS["rhythm"].measures, [ValueColumn("Value", result)])

    def _clickable_plot(self) -> Plot:
        view = DragView()
        view.clicked.connect(self._show_place)
        plot = Plot("", TIME, view=view)
        plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        return plot

    def _offer_kinds(self) -> None:
        kinds, chosen = self._all.column("kind") if self._all else [], self.kinds.currentData()
        self.kinds.clear()
        self.kinds.addItem(f"Every kind ({len(kinds):,})", "")
        for kind in sorted(map(str, set(kinds))):
            self.kinds.addItem(f"{kind.capitalize()} ({kinds.count(kind):,})", kind)
        self.kinds.setCurrentIndex(max(self.kinds.findData(chosen), 0))

    def _list_episodes(self) -> None:
        table, kind = self._all, self.kinds.currentData()
        if table and kind:
            table = replace(table, rows=[cells for cells in table.rows if cells[0] == kind])
        self._shown[self.episodes] = table
        self.episodes.show_table(table)
        self.episodes.setColumnWidth(0, self.fontMetrics().horizontalAdvance("n" * 26))

    def _show_place(self, point: QPointF, event: Any) -> None:
        """In a day's plot a pixel is a minute, so a click near an episode means that episode."""
        view, time_s = self.sender(), point.x()
        assert isinstance(view, DragView)
        if self._all and self._all.rows and view is self.plots[0].view:
            distances_s = abs(np.array(self._all.column("start_s")) - time_s)
            if distances_s.min() < _SNAP_PIXELS * view.viewPixelSize()[0]:
                self._show_episode(self._all, int(distances_s.argmin()))
                return
        self.beats_requested.emit(time_s, time_s)

    def _show_row(self, index: QModelIndex) -> None:
        sender = self.sender()
        assert isinstance(sender, DataTable)
        if table := self._shown[sender]:
            self._show_episode(table, index.row())

    def _show_episode(self, table: Table, number: int) -> None:
        record = replace(table, rows=[table.rows[number]]).records()[0]
        start_s, length_s = float(record["start_s"] or 0), float(record.get("length_s") or 0)
        middle_s = start_s + length_s / 2 * (length_s < _LONGEST_CENTRED_S)
        self.beats_requested.emit(middle_s, middle_s)

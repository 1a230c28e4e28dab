"""The tachogram of the whole recording, with the analysed stretch as a region to drag."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtWidgets import QComboBox, QInputDialog, QToolButton

from hrvworkbench.figures.figure import TIME
from hrvworkbench.figures.tachogram import tachogram
from hrvworkbench.gui.dialogs.periods import edit_periods, unused_name
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.plots.dragging import DragView
from hrvworkbench.gui.plots.drawing import draw
from hrvworkbench.gui.plots.items import Shading
from hrvworkbench.gui.plots.plot import Plot
from hrvworkbench.gui.theme import translucent
from hrvworkbench.gui.widgets.basics import Chooser, action, label
from hrvworkbench.model.clock import format_duration, format_time
from hrvworkbench.model.periods import Period
from hrvworkbench.model.result import Result
from hrvworkbench.model.spans import Span, Spans
from hrvworkbench.preprocessing.stretch import stretch_of

_SHORTEST_S = 2


class Overview(Plot):
    clicked = Signal(float)

    def __init__(self, document: Document) -> None:
        view = DragView(pans=False)
        super().__init__("Analysed", TIME, "RR (ms)", view=view)
        self._document = document
        self._periods: list[Period] = []
        self._phases: list[Period] = []
        self.stretches = Chooser("Analysed stretch")
        self.stretches.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.stretches.setPlaceholderText("Selection")
        self.stretches.activated.connect(self._choose)
        self.extent = label("", "muted")
        self.name_action = action(self, "&Name this stretch as a period…", self._name, ["Ctrl+T"])
        self.periods_action = action(self, "&Periods…", self._edit_periods, ["Ctrl+Shift+T"])
        self.header.insertWidget(1, self.stretches)
        self.header.insertWidget(2, self.extent)
        for command in (self.name_action, self.periods_action):
            tool = QToolButton()
            tool.setProperty("role", "fold")
            tool.setDefaultAction(command)
            self.header.addWidget(tool)
        self.key.hide()
        self.setFixedHeight(max(7 * self.fontMetrics().height(), 122))

        self.veil = Shading(translucent(self.colours.window, 0.75))
        self.veil.setZValue(5)
        self.region = pg.LinearRegionItem(
            brush=pg.mkBrush(None),
            hoverBrush=translucent(self.colours.accent, 0.08),
            pen=pg.mkPen(self.colours.accent, width=3),
            hoverPen=pg.mkPen(self.colours.orange, width=4),
            bounds=document.recording.span,
        )
        self.region.setZValue(10)
        for edge in self.region.lines:
            edge.addMarker("<|>", size=7)
            edge.setCursor(Qt.CursorShape.SizeHorCursor)
        self.region.sigRegionChanged.connect(self._follow_region)
        self.region.sigRegionChangeFinished.connect(self._select_region)
        view.dragged.connect(self._drag_new)
        view.clicked.connect(self._click)
        document.changed.connect(self._show_selection)
        self._finish_drawing()

    def show_result(self, result: Result) -> None:
        draw(self, tachogram(result, self._document.recording.span, flagged_size=4), titled=False)
        # A selection is one span, so a period of several cannot be chosen as one.
        periods = (part.period for part in result.periods if not stretch_of(part).is_absent)
        self._periods = [period for period in periods if not period.breaks]
        self._phases = [
            p for p in result.found_periods if any(p.span == own.span for own in self._periods)
        ]
        self._finish_drawing()

    def _finish_drawing(self) -> None:
        whole = self._document.recording.span
        # A margin leaves the region's edges room to be taken hold of.
        margin_s = 0.008 * whole.duration_s
        self.view.setLimits(xMin=None, xMax=None)
        self.view.setXRange(whole.start_s - margin_s, whole.end_s + margin_s, padding=0)
        self.view.setMouseEnabled(False, False)
        self.add(self.veil)
        self.add(self.region)
        self.stretches.clear()
        self.stretches.addItems(["Whole recording", *(period.name for period in self._periods)])
        self._show_selection()

    def _show_selection(self) -> None:
        selection = self._document.review.selection
        self._place_region(selection or self._document.recording.span)
        choices = [None, *(period.span for period in self._periods)]
        self.stretches.setCurrentIndex(choices.index(selection) if selection in choices else -1)
        self.name_action.setEnabled(self.stretches.currentIndex() < 0)
        # With everything selected, a drag inside draws a new stretch rather than moving this one.
        self.region.movable = selection is not None

    def _place_region(self, span: Span) -> None:
        self.region.blockSignals(True)
        self.region.setRegion(span)
        self.region.blockSignals(False)
        self._follow_region()

    def _follow_region(self) -> None:
        span, whole = Span(*self.region.getRegion()), self._document.recording.span
        self.veil.set_spans(Spans.of([whole]) - Spans.of([span]))
        start = self._document.recording.clock_start
        extent = f"{format_time(span.start_s, start)} to {format_time(span.end_s, start)}"
        is_whole = span == whole
        self.extent.setText(
            "Drag across the trace to analyse a part."
            if is_whole
            else f"{extent} ({format_duration(span.duration_s)})"
        )

    def _drag_new(self, start: QPointF, now: QPointF, finished: bool) -> None:
        self._place_region(
            Span(*np.clip(sorted((start.x(), now.x())), *self._document.recording.span).tolist())
        )
        if finished:
            self._select_region()

    def _select_region(self) -> None:
        span, whole = Span(*map(float, self.region.getRegion())), self._document.recording.span
        if span.duration_s >= _SHORTEST_S:
            self._select(None if span.duration_s > 0.999 * whole.duration_s else span)
        self._show_selection()

    def _select(self, span: Span | None) -> None:
        self._document.apply("change the analysed stretch", selection=span)

    def _choose(self, index: int) -> None:
        self._select(self._periods[index - 1].span if index else None)

    def _click(self, point: QPointF, event: Any) -> None:
        if event.double():
            self._select(None)
        else:
            self.clicked.emit(point.x())

    def _name(self) -> None:
        selection, periods = self._document.review.selection, self._document.recording.periods
        suggestion = unused_name("Period", periods)
        name, accepted = QInputDialog.getText(
            self, "New period", "Name, such as Rest or Tilt:", text=suggestion
        )
        if accepted and selection is not None:
            period = Period(
                unused_name(name.strip(), periods) if name.strip() else suggestion, *selection
            )
            ordered = tuple(sorted([*periods, period], key=lambda item: item.span))
            self._document.apply("add a period", periods=ordered, selection=None)

    def _edit_periods(self) -> None:
        recording = self._document.recording
        if changes := edit_periods(self, recording, self._phases):
            self._document.apply("change the periods", **changes)

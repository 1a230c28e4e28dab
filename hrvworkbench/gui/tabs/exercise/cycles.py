"""Cycles with their six fits, and peaks and valleys to drag."""

from dataclasses import replace
from functools import partial
from typing import Any, get_args

import pyqtgraph as pg
from PySide6.QtCore import QModelIndex, QPointF

from hrvworkbench.exercise.cycles import marks
from hrvworkbench.exercise.cycles.cycle_measures import CycleSession
from hrvworkbench.figures import exercise as figures
from hrvworkbench.figures.figure import TIME
from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.plots.dragging import DragView, handle_at
from hrvworkbench.gui.plots.drawing import draw
from hrvworkbench.gui.plots.plot import Plot
from hrvworkbench.gui.tabs.base import ResultTab
from hrvworkbench.gui.widgets.basics import ElidedLabel, button, column, label
from hrvworkbench.gui.widgets.grid import DataTable
from hrvworkbench.gui.widgets.measures import ValueColumn
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.catalogue.cycles import PARTS
from hrvworkbench.model.exercise_marks import CycleMarks
from hrvworkbench.model.result import Result
from hrvworkbench.preprocessing.stretch import Stretch

_HINT = (
    "Drag a peak ▲ or a valley ▼ to move it. Double-click the curve to add a cycle. "
    "Click a row to zoom in."
)


class CyclesPage(ResultTab):
    title = "Cycles"
    groups = ("cycles",)

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        view = DragView()
        view.clicked.connect(self._click)
        self.plot, self.cycles = Plot("Heart rate", TIME, "HR (bpm)", view=view), DataTable()
        self.cycles.clicked.connect(self._zoom_to_row)
        self.cycles.activated.connect(self._zoom_to_row)
        self.handles: dict[pg.TargetItem, tuple[int, marks.Landmark]] = {}
        self._found: CycleSession | None = None
        self._span = document.recording.span
        self.remove = button("Remove this cycle", self._remove)
        self.automatic = button("Find cycles again", partial(self._set_cycles, None))
        self.cycles.selectionModel().selectionChanged.connect(self._enable_tools)
        plots = column()
        plots.addWidget(self.plot, 3)
        plots.addWidget(self.cycles, 2)
        self.flags = ElidedLabel(role="caution")
        plots.addWidget(self.flags)
        tools = (
            label(_HINT, "muted", wrap=True),
            button("Show all cycles", self.plot.show_all),
            self.remove,
            self.automatic,
        )
        self.arrange(["cycles"], plots, *tools)

    def draw(self, result: Result, stretch: Stretch) -> None:
        found = self._found = result.detail(CycleSession)
        self.handles, self._span = {}, stretch.span
        draw(self.plot, figures.cycles(result))
        if found is not None:
            for cycle in found.cycles:
                for landmark, bpm in zip(
                    get_args(marks.Landmark),
                    (cycle.start_bpm, cycle.peak_bpm, cycle.end_bpm),
                    strict=True,
                ):
                    handle = handle_at(
                        self.plot,
                        getattr(cycle.marks, landmark),
                        bpm,
                        landmark == "peak_s",
                        self._move,
                    )
                    self.handles[handle] = cycle.index, landmark
        self.cycles.show_table(result.tables.get("cycles"))
        self.cycles.setVisible("cycles" in result.tables)
        # The measures of the procedure that is not in use would only be rows of "n/a".
        in_beats = result.settings.cycles.procedure == "published"
        other = {f"cycle_{part.value_column(not in_beats).key}" for part in PARTS}
        measures = [item for item in GROUPS["cycles"].measures if item.key not in other]
        self.list_measures(result, measures, [ValueColumn("Value", result)])
        self._enable_tools()

    def _move(self, handle: pg.TargetItem) -> None:
        assert self._found is not None
        self._set_cycles(
            marks.move_landmark(
                self._found.marks, *self.handles[handle], handle.pos().x(), self._span
            )
        )

    def _click(self, point: QPointF, event: Any) -> None:
        if event.double() and self._found is not None:
            cycles = marks.add_cycle(
                self._found.marks, point.x(), self._found.curve, self.document.settings.cycles
            )
            if cycles == self._found.marks:
                self.noticed.emit("There is no room for another cycle here.")
            else:
                self._set_cycles(cycles)

    def _remove(self) -> None:
        assert self._found is not None
        cycle = self._found.cycles[self.cycles.selectionModel().selectedRows()[0].row()]
        self._set_cycles(marks.remove_cycle(self._found.marks, cycle.index))
        self.plot.show_all()

    def _zoom_to_row(self, index: QModelIndex) -> None:
        assert self._found is not None
        cycle = self._found.cycles[index.row()].marks
        self.plot.view.setXRange(cycle.start_s, cycle.end_s, padding=0.15)

    def _enable_tools(self) -> None:
        cycles = self._found.cycles if self._found else ()
        chosen = [cycles[index.row()] for index in self.cycles.selectionModel().selectedRows()]
        self.flags.setText(
            "   ".join(
                f"⚠ Cycle {c.number}. {'; '.join(c.flags)}." for c in chosen or cycles if c.flags
            )
        )
        self.remove.setEnabled(bool(chosen))
        self.automatic.setEnabled(self.document.review.exercise.cycles is not None)

    def _set_cycles(self, cycles: tuple[CycleMarks, ...] | None) -> None:
        self.document.apply(
            "change the cycles", exercise=replace(self.document.review.exercise, cycles=cycles)
        )
        self.redraw()

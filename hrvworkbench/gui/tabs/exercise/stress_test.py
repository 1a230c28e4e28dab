"""Phases to drag, the recovery fit, the α1 thresholds and the paced-breathing check."""

from dataclasses import replace
from functools import partial

import pyqtgraph as pg
from PySide6.QtCore import Qt

from hrvworkbench.exercise.recovery import marks
from hrvworkbench.exercise.recovery.recovery_measures import StressTest
from hrvworkbench.figures import exercise as figures
from hrvworkbench.figures.figure import TIME
from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.plots.drawing import draw
from hrvworkbench.gui.plots.plot import Plot
from hrvworkbench.gui.tabs.base import ResultTab
from hrvworkbench.gui.widgets.basics import button, chooser, column, even_grid, holder, label
from hrvworkbench.gui.widgets.grid import DataTable
from hrvworkbench.gui.widgets.measures import ValueColumn
from hrvworkbench.gui.widgets.switcher import Switcher
from hrvworkbench.model.exercise_marks import STANDING
from hrvworkbench.model.periods import Period
from hrvworkbench.model.result import Result
from hrvworkbench.preprocessing.stretch import Stretch

_HINT = "Drag a border to move it. In the reports, each phase has a column."


class StressTestPage(ResultTab):
    title = "Stress test"
    groups = ("recovery",)

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.rate = Plot("Heart rate", TIME, "HR (bpm)")
        self.fit, self.residuals = Plot("Recovery"), Plot("Residuals")
        self.alpha1 = Plot("DFA α1", "HR (bpm)", "α1")
        self.rest = Plot("At rest")
        self.tables = {"phases": DataTable(), "stages": DataTable()}
        self.below = Switcher({
            "Recovery fit": holder(even_grid(2, self.fit, self.residuals)),
            "α1 thresholds": self.alpha1,
            "Paced breathing": self.rest,
            "Phases": self.tables["phases"],
            "Stages": self.tables["stages"],
        })  # fmt: skip
        self.fitted = chooser(figures.FITS, "Fit shown")
        self.fitted.currentIndexChanged.connect(self.redraw)
        self.by_hand = button("Mark phases by hand", self._mark_by_hand)
        self.standing = button("Add a standing phase", self._toggle_standing)
        self.automatic = button("Find phases again", partial(self._set_phases, None))
        self.borders: list[pg.InfiniteLine] = []
        self._phases: tuple[Period, ...] = ()
        self._span = document.recording.span
        tools = (
            self.fitted,
            label("Phases", "heading"),
            label(_HINT, "muted", wrap=True),
            self.by_hand,
            self.standing,
            self.automatic,
        )
        self.arrange(["recovery"], column(even_grid(1, self.rate, self.below)), *tools)

    def draw(self, result: Result, stretch: Stretch) -> None:
        test = result.detail(StressTest)
        self._phases, self._span = test.phases.periods if test else (), stretch.span
        draw(self.rate, figures.stress_test(result))
        self.borders = [self._border(*item) for item in enumerate(marks.borders_s(self._phases))]
        draw(self.fit, figures.recovery_fit(result, self.fitted.currentData()))
        draw(self.residuals, figures.recovery_residuals(result, self.fitted.currentData()))
        draw(self.alpha1, figures.alpha1_thresholds(result))
        draw(self.rest, figures.rest_spectrum(result))
        for key, table in self.tables.items():
            table.show_table(result.tables.get(key))
        self.below.buttons["Stages"].setVisible("stages" in result.tables)
        stands = any(phase.name == STANDING for phase in self._phases)
        self.standing.setText("Remove standing" if stands else "Add a standing phase")
        self.standing.setVisible(bool(self._phases))
        self.by_hand.setVisible(test is not None and not self._phases)
        self.automatic.setEnabled(self.document.review.exercise.phases is not None)
        self.list_measures(result, columns=[ValueColumn("Value", result)])

    def _border(self, number: int, time_s: float) -> pg.InfiniteLine:
        palette = self.rate.colours
        line = pg.InfiniteLine(
            time_s,
            movable=True,
            pen=pg.mkPen(palette.accent, width=2),
            hoverPen=pg.mkPen(palette.orange, width=4),
            bounds=self._span,
            name=number,
        )
        line.addMarker("<|>", 0.5, 6)
        line.setCursor(Qt.CursorShape.SizeHorCursor)
        line.sigPositionChangeFinished.connect(self._move_border)
        return self.rate.add(line)

    def _move_border(self, line: pg.InfiniteLine) -> None:
        self._set_phases(marks.move_border(self._phases, line.name(), line.value(), self._span))

    def _mark_by_hand(self) -> None:
        self._set_phases(marks.phases_by_hand(self._span))

    def _toggle_standing(self) -> None:
        stands = any(phase.name == STANDING for phase in self._phases)
        self._set_phases((marks.remove_standing if stands else marks.add_standing)(self._phases))

    def _set_phases(self, phases: tuple[Period, ...] | None) -> None:
        self.document.apply(
            "change the phases", exercise=replace(self.document.review.exercise, phases=phases)
        )
        self.redraw()

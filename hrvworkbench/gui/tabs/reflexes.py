"""Reflex tests with extremes to drag, and sinus arrhythmia."""

from functools import partial

import pyqtgraph as pg
from PySide6.QtCore import QModelIndex

from hrvworkbench.analysis.reflexes.reflex_tests import Reflex, Reflexes
from hrvworkbench.figures import clinical as figures
from hrvworkbench.figures.figure import TIME
from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.plots.dragging import handle_at
from hrvworkbench.gui.plots.drawing import draw
from hrvworkbench.gui.plots.plot import Plot
from hrvworkbench.gui.tabs.base import ResultTab
from hrvworkbench.gui.tabs.paged import PagedTab
from hrvworkbench.gui.widgets.basics import button, column, label
from hrvworkbench.gui.widgets.grid import DataTable
from hrvworkbench.gui.widgets.measures import ValueColumn
from hrvworkbench.model.result import Result
from hrvworkbench.model.review import MovedExtreme
from hrvworkbench.model.settings.details import AGE
from hrvworkbench.preprocessing.stretch import Stretch

_HINT = (
    "A test is a period of that kind (see Periods, above), from the moment that it begins. "
    "Click a row to see its test, and drag ▲ or ▼ to another beat."
)


class ReflexPage(ResultTab):
    title = "Reflex tests"
    groups = ("reflexes",)

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.plot, self.tests = Plot("Reflex test", TIME, "RR (ms)"), DataTable()
        self.tests.clicked.connect(self._choose)
        self.tests.activated.connect(self._choose)
        self.automatic = button("Find the extremes again", partial(self._set_moves, ()))
        self.handles: list[pg.TargetItem] = []
        self._row = 0
        self._shown: Reflex | None = None
        plots = column()
        plots.addWidget(self.plot, 3)
        plots.addWidget(self.tests, 2)
        hint = label(_HINT, "muted", wrap=True)
        self.arrange(["reflexes", AGE], plots, hint, self.automatic)

    def draw(self, result: Result, stretch: Stretch) -> None:
        found = result.detail(Reflexes)
        by_row = [test for test in (found.tests if found else ()) for _ in test.keys]
        self._row = self._row if self._row < len(by_row) else 0
        test = self._shown = by_row[self._row] if by_row else None
        draw(self.plot, figures.reflex(result, test))
        self.handles = [
            handle_at(self.plot, point.time_s, point.interval_ms, bool(number % 2), self._move)
            for number, point in enumerate(test.extremes if test else ())
        ]
        self.tests.show_table(result.tables.get("reflexes"))
        self.tests.setVisible(bool(by_row))
        self.tests.selectRow(self._row)
        self.automatic.setEnabled(bool(self.document.review.reflex_extremes))
        self.list_measures(result, columns=[ValueColumn("Mean", result)])

    def _choose(self, index: QModelIndex) -> None:
        self._row = index.row()
        self.redraw()

    def _move(self, handle: pg.TargetItem) -> None:
        test, number = self._shown, self.handles.index(handle)
        assert test is not None
        earlier = self.document.review.reflex_extremes
        others = [move for move in earlier if not (test.owns(move) and move.number == number)]
        moved = MovedExtreme(test.keys[0], test.period.start_s, number, handle.pos().x())
        self._set_moves((*others, moved))

    def _set_moves(self, moves: tuple[MovedExtreme, ...]) -> None:
        self.document.apply("move an extreme", reflex_extremes=moves)
        self.redraw()


class SinusArrhythmiaPage(ResultTab):
    title = "Sinus arrhythmia"
    groups = ("rsa",)

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.arrange(["rsa", "breathing.source"], column())


class ReflexTab(PagedTab):
    title = "Reflexes"
    kinds = (ReflexPage, SinusArrhythmiaPage)

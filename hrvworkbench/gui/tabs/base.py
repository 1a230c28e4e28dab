"""What every tab has in common: options, plots and a table that dim while they are stale."""

from collections.abc import Sequence
from typing import ClassVar

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QBoxLayout, QLayout, QSplitter, QWidget

from hrvworkbench.figures.listing import figures_for
from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.plots.drawing import draw, plot_for
from hrvworkbench.gui.plots.plot import Plot
from hrvworkbench.gui.theme import colours, translucent
from hrvworkbench.gui.widgets.basics import (
    STRETCH,
    button,
    column,
    even_grid,
    holder,
    label,
    row,
    scrolled,
)
from hrvworkbench.gui.widgets.measures import MeasureTable, ValueColumn, period_columns
from hrvworkbench.gui.widgets.options import OptionsForm
from hrvworkbench.gui.widgets.report_switch import ReportSwitch
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.catalogue.measure import Measure
from hrvworkbench.model.result import Result
from hrvworkbench.preprocessing.stretch import Stretch
from hrvworkbench.reports.summary import reference_ranges

# A quicker recomputation would only make the tab blink.
_DIM_AFTER_MS = 120


class Veil(QWidget):
    """Dims a widget whose results are stale, and keeps them from being copied or saved."""

    def __init__(self, covered: QWidget, analyser: Analyser) -> None:
        super().__init__(covered)
        self.words = label("", "heading")
        self.again = button("Analyse again", analyser.recompute, "primary")
        self.setLayout(column(STRETCH, row(STRETCH, self.words, self.again, STRETCH), STRETCH))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._delay = QTimer(self, singleShot=True, interval=_DIM_AFTER_MS)
        self._delay.timeout.connect(self._cover)
        covered.installEventFilter(self)
        self.hide()

    def set_state(self, stale: bool, busy: bool) -> None:
        self.words.setText("Analysing…" if busy else "The analysis was stopped.")
        self.again.setVisible(not busy)
        if not stale:
            self._delay.stop()
            self.hide()
        elif not self._delay.isActive():
            self._delay.start()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self.resize(watched.size())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), translucent(colours().window, 0.7))

    def _cover(self) -> None:
        self.raise_()
        self.show()


class Tab(QWidget):
    title: ClassVar[str]
    groups: tuple[str, ...] = ()
    reviews: ClassVar[bool] = False  # Whether it shows the review list.

    settings_changed = Signal(object)
    beats_requested = Signal(float, float)  # Show the beats from one time to another.
    groups_changed = Signal()
    summary_requested = Signal()
    noticed = Signal(str)

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__()
        self.document, self.analyser = document, analyser

    def refresh(self) -> None:
        """Called while the tab is in view, whenever results come or go."""
        raise NotImplementedError

    def shut_down(self) -> None:
        """Stop any worker of the tab's own."""

    def options_form(self, names: Sequence[str]) -> OptionsForm:
        self.options = OptionsForm(names, self.document.settings)
        self.options.settings_changed.connect(self.settings_changed)
        self.document.changed.connect(self._show_settings)
        return self.options

    def _show_settings(self) -> None:
        if self.options.settings != self.document.settings:
            self.options.show_settings(self.document.settings)


class ResultTab(Tab):
    """Options on the left, plots in the middle, measures on the right."""

    # Groups that the tab does not wait for, and shows when they have come.
    also_shows: ClassVar[frozenset[str]] = frozenset()
    plots_across: ClassVar[int] = 1

    def arrange(
        self, sections: Sequence[str], plots: QBoxLayout, *extras: QWidget | QLayout
    ) -> None:
        """`extras` go under the options. The group's other listed figures go under `plots`."""
        self._listed = [
            entry
            for group in self.groups[:1]
            for entry in figures_for(group)
            if not entry.placed_by_tab
        ]
        self.listed_plots: list[Plot] = []
        self._plots = plots
        self.table = MeasureTable()
        self.table.width_wanted.connect(self._fit_table)
        self._splitter = QSplitter(childrenCollapsible=False, handleWidth=6)
        self._splitter.addWidget(holder(plots))
        self._splitter.addWidget(self.table)
        self._splitter.setStretchFactor(0, 1)
        self._splitter.setSizes([700, 280])
        self._table_width = 0
        results = holder(column(self._splitter))
        self.veil = Veil(results, self.analyser)
        side = column(self.options_form(sections), *extras, STRETCH)
        if self.groups:
            self.in_reports = ReportSwitch(self.groups[0], self.document, self.analyser)
            self.in_reports.settings_changed.connect(self.settings_changed)
            side.insertWidget(0, self.in_reports)
        side.setContentsMargins(0, 0, 6, 0)
        options = scrolled(holder(side))
        options.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        options.setFixedWidth(self.fontMetrics().horizontalAdvance("n" * 32))
        layout = row(options, results, spacing=2)
        layout.setContentsMargins(0, 6, 0, 0)
        self.setLayout(layout)
        self._drawn: object = None

    def refresh(self) -> None:
        result, stretch = self.analyser.result_with(self.groups), self.analyser.stretch
        self.veil.set_state(result is None, self.analyser.busy)
        if result is None or stretch is None:
            return
        drawn = (
            stretch,
            self.also_shows & set(result.groups),
            [part.period for part in result.periods],
        )
        if drawn != self._drawn:
            self._drawn = drawn
            self._draw_listed(result)
            self.draw(result, stretch)

    def redraw(self) -> None:
        """For a control that changes only how the same results are shown."""
        self._drawn = None
        self.refresh()

    def draw(self, result: Result, stretch: Stretch) -> None:
        """All but the listed figures."""
        self.list_measures(result)

    def _draw_listed(self, result: Result) -> None:
        figures = [entry.make(result) for entry in self._listed]
        if figures and not self.listed_plots:
            self.listed_plots = [plot_for(figure) for figure in figures]
            self._plots.addLayout(
                even_grid(self.plots_across + (len(figures) > 2), *self.listed_plots), 1
            )
        for plot, figure in zip(self.listed_plots, figures, strict=True):
            draw(plot, figure)

    def list_measures(
        self, result: Result, measures: Sequence[Measure] = (), columns: Sequence[ValueColumn] = ()
    ) -> None:
        """By default those of the tab's first group, with a column for each period."""
        measures = measures or GROUPS[self.groups[0]].measures
        keys = () if result.periods else (measure.key for measure in measures)
        self.table.show_measures(
            [m.with_threshold(result.settings.time.nnx_ms) for m in measures],
            columns or period_columns(result),
            *reference_ranges(result, keys),
        )

    def _fit_table(self, width: int) -> None:
        """Only when the table has really changed, so that the user's own division stands."""
        if abs(width - self._table_width) > 12 or width > self._table_width:
            self._table_width = width
            total = self.window().width() - self.fontMetrics().horizontalAdvance("n" * 32) - 24
            width = min(max(width, 250), int(0.48 * total))
            self._splitter.setSizes([total - width, width])

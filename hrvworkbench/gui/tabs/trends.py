"""Trends through a long recording, with hourly and day/night summaries."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QModelIndex, QPointF
from PySide6.QtWidgets import QComboBox

from hrvworkbench.analysis.trends import Trends
from hrvworkbench.figures.figure import TIME
from hrvworkbench.figures.trends import trend
from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.plots.dragging import DragView
from hrvworkbench.gui.plots.drawing import draw
from hrvworkbench.gui.plots.plot import Plot
from hrvworkbench.gui.tabs.base import ResultTab
from hrvworkbench.gui.widgets.basics import chooser, column, even_grid, holder, label
from hrvworkbench.gui.widgets.grid import DataTable
from hrvworkbench.gui.widgets.measures import ValueColumn
from hrvworkbench.gui.widgets.switcher import Switcher
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.catalogue.trends import TRENDED
from hrvworkbench.model.result import Result
from hrvworkbench.preprocessing.stretch import Stretch

# Each measure of the whole stretch, and the name that it has after "day_" and "night_".
_BY_TIME_OF_DAY = {
    (f"welch_{item.key}" if item.key.startswith(("lf", "hf")) else item.key): item.key
    for item in TRENDED
}
_WHOLE_ONLY = (
    "sdann_ms", "sdnn_index_ms", "triangular_index", "welch_ulf_ms2", "welch_vlf_ms2",
    "night_day_nn_difference_ms", "trend_min_hr_bpm", "trend_max_hr_bpm", "trend_window_count",
    "trend_empty_window_count",
)  # fmt: skip
_FIRST_SHOWN = ("average_hr_bpm", "rmssd_ms", "lf_hf_ratio")
_HINT = "Click a point, or double-click a row, to see the beats of that window."


class TrendsTab(ResultTab):
    title = "Trends"
    groups = ("trends", "time", "frequency")
    also_shows = frozenset({"nonlinear"})

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.plots: list[Plot] = []
        self.choices: list[QComboBox] = []
        for key in _FIRST_SHOWN:
            view, box = DragView(), chooser({item.key: item.label for item in TRENDED}, "Measure")
            view.clicked.connect(self._show_window_at)
            box.setCurrentIndex(box.findData(key))
            box.currentIndexChanged.connect(self.redraw)
            plot = Plot("", TIME, view=view)
            plot.header.insertWidget(0, box)
            plot.title.hide()
            if self.plots:
                plot.share_time_with(self.plots[0])
            self.plots.append(plot)
            self.choices.append(box)
        self.tables = {"hourly": DataTable(), "trends": DataTable()}
        for table in self.tables.values():
            table.activated.connect(self._show_row)
        self.pages = Switcher({
            "Plots": holder(even_grid(1, *self.plots)),
            "Hour by hour": self.tables["hourly"],
            "Every window": self.tables["trends"],
        })  # fmt: skip
        self._result: Result | None = None
        self.no_clock = label(
            "Day and night need the time at which the recording began.", "caution", wrap=True
        )
        self.arrange(
            ["trends"], column(self.pages), self.no_clock, label(_HINT, "muted", wrap=True)
        )

    def draw(self, result: Result, stretch: Stretch) -> None:
        self._result = result
        for plot, box in zip(self.plots, self.choices, strict=True):
            draw(plot, trend(result, TRENDED[box.currentIndex()]))
        for key, table in self.tables.items():
            table.show_table(result.tables.get(key))
        rows = [replace(MEASURES[key], section="Day and night") for key in _BY_TIME_OF_DAY]
        rows += [replace(MEASURES[key], section="Whole stretch") for key in _WHOLE_ONLY]
        parts = [
            ValueColumn(
                part.title(), result, {k: f"{part}_{end}" for k, end in _BY_TIME_OF_DAY.items()}
            )
            for part in ("day", "night")
        ]
        self.list_measures(result, rows, [ValueColumn("All", result), *parts])
        self.no_clock.setVisible(stretch.start is None)

    def _show_window_at(self, point: QPointF, event: Any) -> None:
        if trends := self._result and self._result.detail(Trends):
            start_s = trends.starts_s[abs(trends.centres_s - point.x()).argmin()]
            self.beats_requested.emit(start_s, start_s + trends.window_s)

    def _show_row(self, index: QModelIndex) -> None:
        assert self._result is not None
        key = "hourly" if self.sender() is self.tables["hourly"] else "trends"
        start_s = self._result.tables[key].column("start_s")[index.row()]
        assert isinstance(start_s, float)
        length_s = 3600 if key == "hourly" else self._result.settings.trends.window_s
        self.beats_requested.emit(start_s, start_s + length_s)

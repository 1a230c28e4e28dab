"""The time-frequency map, with the means of whatever part of it is in view."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QStackedLayout

from hrvworkbench.analysis.time_frequency.map import TimeFrequencyMap
from hrvworkbench.analysis.time_frequency.map_measures import measures_over
from hrvworkbench.figures.figure import TIME
from hrvworkbench.figures.maps import COURSES, band_course, spectrogram, waterfall
from hrvworkbench.figures.spectra import DENSITY, FREQUENCY, spectrum_figure
from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.plots.drawing import draw
from hrvworkbench.gui.plots.map_plot import MapPlot
from hrvworkbench.gui.plots.plot import Plot
from hrvworkbench.gui.tabs.base import ResultTab
from hrvworkbench.gui.widgets.basics import chooser, column, label
from hrvworkbench.gui.widgets.measures import ValueColumn
from hrvworkbench.model.periods import Period
from hrvworkbench.model.result import Result
from hrvworkbench.preprocessing.stretch import Stretch

_VIEWS = {"map": "Spectrogram", "waterfall": "Waterfall", "global": "Global spectrum"}
_HINT = "Zoom with the mouse wheel. The table then adds the means of what is in view."


class TimeFrequencyTab(ResultTab):
    title = "Time-frequency"
    groups = ("time_frequency",)

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.map = MapPlot(_VIEWS["map"], "ms²/Hz")
        self.waterfall = Plot(_VIEWS["waterfall"], FREQUENCY)
        self.spectrum = Plot(_VIEWS["global"], FREQUENCY, DENSITY)
        self.course = Plot("Over time", TIME)
        self.map.line_up(self.course)
        self._pages = QStackedLayout()
        for plot in (self.map, self.waterfall, self.spectrum):
            self._pages.addWidget(plot)
        plots = column()
        plots.addLayout(self._pages, 3)
        plots.addWidget(self.course, 2)

        self.views, self.courses = chooser(_VIEWS, "Upper plot"), chooser(COURSES, "Lower plot")
        self.zoom = chooser({}, "Zoom")
        self.views.currentIndexChanged.connect(self._show_part_in_view)
        self.courses.currentIndexChanged.connect(self.redraw)
        self.zoom.activated.connect(self._zoom_to_period)
        self._settle = QTimer(self, singleShot=True, interval=120)
        self._settle.timeout.connect(self._show_part_in_view)
        self.course.view.sigXRangeChanged.connect(self._wait_for_rest)
        self._result: Result | None = None
        self._periods: list[Period] = []
        extras = (
            label("Show", "heading"),
            self.views,
            self.courses,
            self.zoom,
            label(_HINT, "muted", wrap=True),
        )
        self.arrange(["time_frequency"], plots, *extras)

    def draw(self, result: Result, stretch: Stretch) -> None:
        self._result = result
        self._periods = [result.period, *(part.period for part in result.periods)]
        self.zoom.clear()
        self.zoom.addItems([f"Zoom: {period.name}" for period in self._periods])
        self.zoom.setVisible(bool(result.periods))
        draw(self.map, spectrogram(result))
        draw(self.course, band_course(result, self.courses.currentData()))
        self._show_part_in_view()

    def _wait_for_rest(self) -> None:
        self._settle.start()

    def _zoom_to_period(self, index: int) -> None:
        self.course.view.setXRange(*self._periods[index].span, padding=0)

    def _show_part_in_view(self) -> None:
        self._settle.stop()
        self._pages.setCurrentIndex(self.views.currentIndex())
        result, plot = self._result, self._pages.currentWidget()
        if result is None:
            return
        power_map, span = result.detail(TimeFrequencyMap), self.course.span
        columns = [ValueColumn("All", result)]
        if power_map is not None and span.duration_s < 0.999 * result.period.span.duration_s:
            columns.append(ValueColumn("In view", measures_over(power_map, span)))
        self.list_measures(result, columns=columns)
        if plot is self.map or not isinstance(plot, Plot):
            return
        part = power_map and power_map.restricted_to(span)
        plot.clear()
        if part is None or not part.valid.any():
            plot.say(columns[-1].findings.missing.get("tf_hf_ms2", ""))
        elif plot is self.waterfall:
            draw(plot, waterfall(part, result.recording.clock_start))
        else:
            mean = part.spectra.mean(part.valid.astype(float))
            draw(plot, spectrum_figure(_VIEWS["global"], mean, part.bands))

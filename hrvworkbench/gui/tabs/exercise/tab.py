"""One tab for the exercise analyses, with its two plainer pages."""

from hrvworkbench.exercise.recovery.recovery_measures import StressTest
from hrvworkbench.figures.breathing import tracked_power, wigner_ville
from hrvworkbench.figures.figure import TIME
from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.plots.drawing import draw
from hrvworkbench.gui.plots.map_plot import MapPlot
from hrvworkbench.gui.plots.plot import Plot
from hrvworkbench.gui.tabs.base import ResultTab
from hrvworkbench.gui.tabs.exercise.cycles import CyclesPage
from hrvworkbench.gui.tabs.exercise.stress_test import StressTestPage
from hrvworkbench.gui.tabs.paged import PagedTab
from hrvworkbench.gui.widgets.basics import column, even_grid
from hrvworkbench.gui.widgets.grid import DataTable
from hrvworkbench.gui.widgets.measures import ValueColumn
from hrvworkbench.gui.widgets.switcher import Switcher
from hrvworkbench.model.result import Result
from hrvworkbench.model.settings.details import AGE
from hrvworkbench.preprocessing.stretch import Stretch


class BreathingPage(ResultTab):
    title = "Breathing-guided LF and HF"
    groups = ("breathing",)

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.map = MapPlot("Wigner–Ville map", "% of peak")
        self.power = Plot("Tracked power", TIME, "Power (bpm²)")
        self.map.line_up(self.power)
        self.tables = {"breathing_instants": DataTable(), "breathing_tracks": DataTable()}
        self.below = Switcher({
            "Power": self.power,
            "The five instants": self.tables["breathing_instants"],
            "Every second": self.tables["breathing_tracks"],
        })  # fmt: skip
        self.arrange(["breathing"], column(even_grid(1, self.map, self.below)))

    def draw(self, result: Result, stretch: Stretch) -> None:
        draw(self.map, wigner_ville(result))
        draw(self.power, tracked_power(result))
        for key, table in self.tables.items():
            table.show_table(result.tables.get(key))
        self.list_measures(result, columns=[ValueColumn("Value", result)])


_OPTIONS = (AGE, "subject.sex", "subject.resting_hr_bpm", "subject.maximum_hr_bpm", "training")


class TrainingPage(ResultTab):
    title = "Zones and load"
    groups = ("training",)

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.arrange(_OPTIONS, column())

    def draw(self, result: Result, stretch: Stretch) -> None:
        self.list_measures(result, columns=[ValueColumn("Value", result)])


class ExerciseTab(PagedTab):
    title = "Cycles & recovery"
    kinds = (StressTestPage, CyclesPage, BreathingPage, TrainingPage)

    def refresh(self) -> None:
        result = self.analyser.result_with(StressTestPage.groups)
        if result is not None and not self.page_is_chosen:
            self.page_is_chosen = True
            test = result.detail(StressTest)
            if test and test.phases.bout_count > 1:
                self.pages.buttons[CyclesPage.title].click()
        super().refresh()

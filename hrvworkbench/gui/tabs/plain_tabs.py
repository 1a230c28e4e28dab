"""The tabs that only list options, plots and measures: Preprocessing, Time and Nonlinear."""

from hrvworkbench.figures.figure import TIME
from hrvworkbench.figures.tachogram import after_cleaning, before_cleaning
from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.plots.drawing import draw
from hrvworkbench.gui.plots.plot import Plot
from hrvworkbench.gui.tabs.base import ResultTab
from hrvworkbench.gui.tabs.paged import PagedTab
from hrvworkbench.gui.widgets.basics import column
from hrvworkbench.model.catalogue import QUALITY
from hrvworkbench.model.result import Result
from hrvworkbench.preprocessing.stretch import Stretch


class EntropyPage(ResultTab):
    title = "Entropy and DFA"
    groups = ("nonlinear",)

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.arrange(["entropy", "dfa"], column())


class RecurrencePage(ResultTab):
    title = "Recurrence and D2"
    groups = ("recurrence",)
    plots_across = 2

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.arrange(["recurrence"], column())


class NonlinearTab(PagedTab):
    title = "Nonlinear"
    kinds = (EntropyPage, RecurrencePage)


class TimeTab(ResultTab):
    title = "Time"
    groups = ("time",)

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.arrange(["time"], column())


class PreprocessingTab(ResultTab):
    title = "Preprocessing"

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.before, self.after = Plot("Before", TIME, "RR (ms)"), Plot("After", TIME, "NN (ms)")
        self.after.share_time_with(self.before)
        self.arrange(
            ["artefacts", "correction", "detrend", "resample"], column(self.before, self.after)
        )

    def draw(self, result: Result, stretch: Stretch) -> None:
        draw(self.before, before_cleaning(result))
        draw(self.after, after_cleaning(result))
        self.list_measures(result, QUALITY.measures)

"""Entropies, detrended fluctuation analysis and recurrence."""

from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.tabs.base import ResultTab
from hrvworkbench.gui.tabs.paged import PagedTab
from hrvworkbench.gui.widgets.basics import column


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

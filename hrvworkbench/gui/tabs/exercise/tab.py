"""One tab for the exercise analyses."""

from hrvworkbench.exercise.recovery.group import StressTest
from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.tabs.base import ResultTab, Tab
from hrvworkbench.gui.tabs.exercise.breathing import BreathingPage
from hrvworkbench.gui.tabs.exercise.cycles import CyclesPage
from hrvworkbench.gui.tabs.exercise.stress_test import StressTestPage
from hrvworkbench.gui.tabs.exercise.training import TrainingPage
from hrvworkbench.gui.widgets.basics import column, holder
from hrvworkbench.gui.widgets.switcher import Switcher

_PAGES = (StressTestPage, CyclesPage, BreathingPage, TrainingPage)


class ExerciseTab(Tab):
    title = "Cycles & recovery"
    groups: tuple[str, ...] = StressTestPage.groups

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self._places = [column() for _ in _PAGES]
        self.pages = Switcher(
            {kind.title: holder(place) for kind, place in zip(_PAGES, self._places, strict=True)}
        )
        self.pages.switched.connect(self._switch)
        self._built: dict[int, ResultTab] = {}
        self._page_is_chosen = False
        layout = column(self.pages)
        layout.setContentsMargins(0, 4, 0, 0)
        self.setLayout(layout)

    @property
    def page(self) -> ResultTab:
        index = self.pages.stack.currentIndex()
        if index not in self._built:
            page = self._built[index] = _PAGES[index](self.document, self.analyser)
            page.settings_changed.connect(self.settings_changed)
            page.noticed.connect(self.noticed)
            self._places[index].addWidget(page)
        return self._built[index]

    def refresh(self) -> None:
        result = self.analyser.result_with(StressTestPage.groups)
        if result is not None and not self._page_is_chosen:
            self._page_is_chosen = True
            test = result.detail(StressTest)
            if test and test.phases.bout_count > 1:
                self.pages.buttons[CyclesPage.title].click()
        self.page.refresh()

    def _switch(self) -> None:
        self._page_is_chosen = True
        self.groups = self.page.groups
        self.groups_changed.emit()

"""One tab for the exercise analyses."""

from hrvworkbench.exercise.recovery.group import StressTest
from hrvworkbench.gui.tabs.exercise.breathing import BreathingPage
from hrvworkbench.gui.tabs.exercise.cycles import CyclesPage
from hrvworkbench.gui.tabs.exercise.stress_test import StressTestPage
from hrvworkbench.gui.tabs.exercise.training import TrainingPage
from hrvworkbench.gui.tabs.paged import PagedTab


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

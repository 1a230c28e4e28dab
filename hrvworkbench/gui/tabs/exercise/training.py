"""Time in zones, TRIMP and the load."""

from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.tabs.base import ResultTab
from hrvworkbench.gui.widgets.basics import column
from hrvworkbench.gui.widgets.measures import ValueColumn
from hrvworkbench.model.result import Result
from hrvworkbench.model.settings.subject import AGE
from hrvworkbench.preprocessing.stretch import Stretch

_OPTIONS = (AGE, "subject.sex", "subject.resting_hr_bpm", "subject.maximum_hr_bpm", "training")


class TrainingPage(ResultTab):
    title = "Zones and load"
    groups = ("training",)

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.arrange(_OPTIONS, column())

    def draw(self, result: Result, stretch: Stretch) -> None:
        self.list_measures(result, columns=[ValueColumn("Value", result)])

"""What the three statistics tabs have in common: choices, plots, a table and notes."""

import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QLayout, QSplitter, QStackedWidget, QWidget

from hrvworkbench.figures.study import scatter_plots
from hrvworkbench.gui.study.figure_plots import MOST_PLOTS, FigurePlots
from hrvworkbench.gui.study.parts import StudyTable, side_panel
from hrvworkbench.gui.tasks import Worker
from hrvworkbench.gui.widgets.basics import ElidedLabel, button, column, holder, label, row, tip
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.table import Table
from hrvworkbench.reports.statistics import section_of
from hrvworkbench.reports.statistics_records import Analysis
from hrvworkbench.reports.statistics_tables import ShownAnalysis
from hrvworkbench.statistics import dataset
from hrvworkbench.statistics.regression import Regression

_NOTES_SHOWN = 3


@dataclass(frozen=True)
class StudyData:
    table: Table
    cycles: Table | None = None


# Kept in place of its result, so that the workbook always has that of the present data.
Question = Callable[[StudyData], Analysis]


class AnalysisPage(QWidget):
    """A subclass fills its choosers in `offer_choices`, and reads them in `question`."""

    def __init__(self) -> None:
        super().__init__()
        self.data: StudyData | None = None
        self.analysis: Analysis | None = None
        self.kept: list[Question] = []
        self._seen = self._outdated = False
        self.worker = Worker(self)
        self.worker.yielded.connect(self._show_analysis)
        self.worker.failed.connect(self._show_failure)
        self.good_only = QCheckBox("Only rows marked Good")
        self.logarithms = QCheckBox("Logarithms of skewed measures")
        for box in (self.good_only, self.logarithms):
            box.clicked.connect(self.refresh)
        self.keep = button("Keep this one too", self._keep)
        self.forget = button("Forget kept", self._forget)
        self.kept_words = label(role="muted", wrap=True)
        self.plots, self.table = FigurePlots(), StudyTable("Statistics")
        self.method, self.notes = ElidedLabel(role="muted"), label(role="caution", wrap=True)
        self.message = label(role="muted", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.table_header = row(self.method, spacing=10)
        self.table_header.setStretch(0, 1)
        self.content = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.content.addWidget(self.plots)
        self.content.addWidget(holder(column(self.table_header, self.table, self.notes, spacing=4)))
        self.content.setSizes([1000, 1000])
        self._views = QStackedWidget()
        self._views.addWidget(self.message)
        self._views.addWidget(self.content)
        self._show_kept()

    def lay_out(self, *choices: QWidget | QLayout | None) -> None:
        self._panel = side_panel(*choices, self.kept_words, row(self.keep, self.forget))
        self.setLayout(row(self._views, self._panel, margin=8, spacing=8))

    def offer_choices(self, data: StudyData) -> None:
        raise NotImplementedError

    def question(self) -> Question:
        """Raises InputError, saying what is needed, if the choices make none."""
        raise NotImplementedError

    def show_data(self, data: StudyData | None, otherwise: str) -> None:
        self.data, self.analysis, self._outdated = data, None, True
        self.worker.cancel()
        self._panel.setVisible(data is not None)
        if data is None:
            self._say(otherwise)
        elif self.isVisible():
            self.refresh()

    def start_afresh(self) -> None:
        self._seen = False
        self._forget()

    def questions(self) -> list[Question]:
        """For the workbook: those kept, and the present one if this tab has been looked at."""
        if self.data is None or not self._seen:
            return self.kept
        self.offer_choices(self.data)
        try:
            return [*self.kept, self.question()]
        except InputError:
            return self.kept

    def showEvent(self, event: QShowEvent) -> None:
        if self._outdated:
            self.refresh()

    def refresh(self) -> None:
        """Offer the choices that the data allow, and answer the question that they make."""
        if self.data is not None:
            self._seen, self._outdated = True, False
            tables = filter(None, (self.data.table, self.data.cycles))
            self.good_only.setVisible(any(map(dataset.doubted_rows, tables)))
            self.offer_choices(self.data)
            self.calculate()

    def calculate(self) -> None:
        if self.data is None:
            return
        self.worker.cancel()
        try:
            question = self.question()
        except InputError as error:
            self._show_failure(error)
            return
        if self.analysis is None:
            self._say("Calculating…")
        self.worker.start(partial(_answer, question, self.data))

    @property
    def wants_good_only(self) -> bool:
        return self.good_only.isChecked() and not self.good_only.isHidden()

    @property
    def wanted_logarithms(self) -> list[str] | None:
        return [] if self.logarithms.isChecked() else None

    def present(self, analysis: Analysis, section: ShownAnalysis) -> None:
        self.table.show_table(section.tables[0])
        if isinstance(analysis, Regression):
            figures = scatter_plots(analysis)
            self.plots.show_figures(figures)
            if len(figures) > MOST_PLOTS:
                self.method.setText(f"The first {MOST_PLOTS} plots are shown. {section.method}")

    def _show_analysis(self, analysis: Analysis) -> None:
        self.analysis, section = analysis, section_of(analysis)
        self.method.setText(section.method)
        more = len(section.notes) - _NOTES_SHOWN
        shown = [
            textwrap.shorten(note, 240, placeholder="…") for note in section.notes[:_NOTES_SHOWN]
        ]
        self.notes.setText(
            " ".join(shown) + (f" ({more} more in the workbook.)" if more > 0 else "")
        )
        self.notes.setToolTip(tip("\n".join(section.notes[:30])))
        self.notes.setVisible(bool(section.notes))
        self._views.setCurrentWidget(self.content)
        self.present(analysis, section)
        self._show_kept()

    def _show_failure(self, error: InputError) -> None:
        self.analysis = None
        self._say(str(error))

    def _say(self, words: str) -> None:
        self.message.setText(words)
        self._views.setCurrentWidget(self.message)
        self._show_kept()

    def _keep(self) -> None:
        self.kept = [*self.kept, self.question()]
        self._show_kept()

    def _forget(self) -> None:
        self.kept = []
        self._show_kept()

    def _show_kept(self) -> None:
        others = f", and {len(self.kept)} kept" if self.kept else ""
        self.kept_words.setText(f"The workbook gets what is shown here{others}.")
        self.keep.setEnabled(self.analysis is not None)
        self.forget.setEnabled(bool(self.kept))


def _answer(question: Question, data: StudyData, progress: Progress) -> Iterator[Analysis]:
    yield question(data)

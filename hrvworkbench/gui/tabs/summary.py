"""The verdict, the measures that matter, and where they lie."""

from pathlib import Path
from weakref import ref

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QSizePolicy

from hrvworkbench.figures import clinical as figures
from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.plots.drawing import draw
from hrvworkbench.gui.plots.plot import Plot
from hrvworkbench.gui.preferences import last_folder
from hrvworkbench.gui.tabs.base import Tab, Veil
from hrvworkbench.gui.widgets.basics import STRETCH, button, column, holder, label, row, set_role
from hrvworkbench.gui.widgets.grid import DataTable
from hrvworkbench.gui.widgets.notices import VERDICT_WORDS
from hrvworkbench.model.settings.subject import DETAILS
from hrvworkbench.reports.summary import NO_DIAGNOSIS, summary_notes, summary_table

_HINT = "Recordings in this folder that were saved with the same code count as earlier ones."


class SummaryTab(Tab):
    title = "Summary"
    groups = ("summary",)

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.verdict, self.notes = label(wrap=True), label(role="muted", wrap=True)
        self.notes.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.table, self.others, self.own = DataTable(), Plot(""), Plot("")
        self.table.setAccessibleName("Summary")
        for plot in (self.others, self.own):  # They give way, so that no note is cut off.
            plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            plot.setMinimumHeight(8 * self.fontMetrics().lineSpacing())
        self.print_button = button("One-page report…", self.summary_requested.emit, "primary")
        results = holder(column(self.verdict, self.table, row(self.others, self.own), self.notes))
        self.veil = Veil(results, analyser)
        side = holder(
            column(
                self.options_form(DETAILS),
                self.print_button,
                button("Earlier recordings…", self._choose_earlier),
                label(_HINT, "muted", wrap=True),
                STRETCH,
            )
        )
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("n" * 30))
        layout = row(side, results, spacing=10)
        layout.setContentsMargins(0, 6, 0, 0)
        self.setLayout(layout)
        self._drawn: object = None

    def refresh(self) -> None:
        result = self.analyser.result_with(self.groups)
        self.veil.set_state(result is None, self.analyser.busy)
        if result is None or self._drawn == (drawn := ref(self.analyser.stretch)):
            return
        self._drawn = drawn
        self.verdict.setText(f"{VERDICT_WORDS[result.verdict]}. {result.judgement.words}")
        set_role(self.verdict, "" if result.verdict == "good" else "caution")
        self.table.show_table(table := summary_table(result))
        rows_height = len(table.rows) * self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight(
            rows_height + self.table.horizontalHeader().sizeHint().height() + 6
        )
        draw(self.others, figures.among_others(result))
        draw(self.own, course := figures.own_course(result))
        self.own.setVisible(not course.reason)
        self.notes.setText(" ".join([*summary_notes(result), NO_DIAGNOSIS]))

    def _choose_earlier(self) -> None:
        path = self.document.recording.path
        title, folder = "Earlier recordings of this subject", path.parent if path else last_folder()
        if names := QFileDialog.getOpenFileNames(self, title, str(folder))[0]:
            self.analyser.compare_with([Path(name) for name in names if Path(name) != path])

"""The verdict, the measures that matter, and where they lie."""

from dataclasses import replace
from pathlib import Path
from weakref import ref

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QSizePolicy

from hrvworkbench.figures import clinical as figures
from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.dialogs.subject import edit_subject
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.plots.drawing import draw
from hrvworkbench.gui.plots.plot import Plot
from hrvworkbench.gui.preferences import last_folder
from hrvworkbench.gui.tabs.base import Tab, Veil
from hrvworkbench.gui.widgets.basics import (
    STRETCH,
    button,
    column,
    holder,
    label,
    link,
    row,
    set_role,
)
from hrvworkbench.gui.widgets.grid import DataTable
from hrvworkbench.gui.widgets.notices import VERDICT_WORDS
from hrvworkbench.model.activities import Posture
from hrvworkbench.model.settings.details import SUBJECT_KEYS
from hrvworkbench.reports.summary import (
    NO_DIAGNOSIS,
    placed_in_words,
    placed_periods,
    summary_notes,
    summary_table,
)
from hrvworkbench.reports.wording import describe_posture, posture_of

_HINT = "Recordings in this folder that were saved with the same code count as earlier ones."


class SummaryTab(Tab):
    title = "Summary"
    groups = ("summary",)

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.verdict, self.notes = label(wrap=True), label(role="muted", wrap=True)
        self.notes.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.rests, self.posture = label(wrap=True), label(role="muted", wrap=True)
        self.table, self.others, self.own = DataTable(), Plot(""), Plot("")
        self.table.setAccessibleName("Summary")
        for plot in (self.others, self.own):  # They give way, so that no note is cut off.
            plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            plot.setMinimumHeight(8 * self.fontMetrics().lineSpacing())
        self.print_button = button("One-page report…", self.summary_requested.emit, "primary")
        self.forget_earlier = link("Forget the chosen ones", self._forget_earlier)
        results = holder(
            column(self.verdict, self.table, self.rests, row(self.others, self.own), self.notes)
        )
        self.veil = Veil(results, analyser)
        side = holder(
            column(
                self.options_form(SUBJECT_KEYS),
                self.posture,
                button("Name and dates…", self._edit_subject),
                self.print_button,
                button("Earlier recordings…", self._choose_earlier),
                self.forget_earlier,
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
        self.forget_earlier.setVisible(bool(self.document.review.examination.earlier_files))
        self.veil.set_state(result is None, self.analyser.busy)
        if result is None or self._drawn == (drawn := ref(self.analyser.stretch)):
            return
        self._drawn = drawn
        self.verdict.setText(f"{VERDICT_WORDS[result.verdict]}. {result.judgement.words}")
        set_role(self.verdict, "" if result.verdict == "good" else "caution")
        rests = placed_periods(result)
        self.rests.setText("\n".join(map(placed_in_words, rests)))
        self.rests.setVisible(bool(self.rests.text()))
        differs = posture_of(result) not in (result.recording.examination.posture, Posture.UNKNOWN)
        self.posture.setText(
            f"By its periods, this stretch is: {describe_posture(result).lower()}."
        )
        self.posture.setVisible(differs)
        self.table.show_table(table := summary_table(result))
        rows_height = len(table.rows) * self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight(
            rows_height + self.table.horizontalHeader().sizeHint().height() + 6
        )
        among = figures.among_others(rests[0] if rests else result)
        title = f"{rests[0].period.name}: {among.title.lower()}" if rests else among.title
        draw(self.others, replace(among, title=title))
        draw(self.own, course := figures.own_course(result))
        self.own.setVisible(not course.reason)
        of_rests = (f"In {part.period.name}: {' '.join(summary_notes(part))}" for part in rests)
        self.notes.setText("\n".join([" ".join([*summary_notes(result), NO_DIAGNOSIS]), *of_rests]))

    def _edit_subject(self) -> None:
        edit_subject(self, self.document)

    def _forget_earlier(self) -> None:
        self.document.apply("forget the chosen recordings", earlier_files=())

    def _choose_earlier(self) -> None:
        path = self.document.recording.path
        title, folder = "Earlier recordings of this subject", path.parent if path else last_folder()
        if names := QFileDialog.getOpenFileNames(self, title, str(folder))[0]:
            chosen = (Path(name) for name in names if Path(name) != path)
            # Those in its folder are kept by name, so that the folder can be moved.
            files = (
                p.relative_to(folder) if path and p.is_relative_to(folder) else p for p in chosen
            )
            self.document.apply("choose earlier recordings", earlier_files=tuple(files))

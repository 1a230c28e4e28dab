"""Everything that is shown for one open recording."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QInputDialog, QMenu, QStatusBar, QTabWidget, QWidget

from hrvworkbench.gui import preferences
from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.dialogs.subject import edit_subject
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.editor.tab import EditorTab
from hrvworkbench.gui.exports import Exports
from hrvworkbench.gui.files import Files
from hrvworkbench.gui.header import Header
from hrvworkbench.gui.overview import Overview
from hrvworkbench.gui.tabs.base import Tab
from hrvworkbench.gui.tabs.exercise.tab import ExerciseTab
from hrvworkbench.gui.tabs.frequency import FrequencyTab
from hrvworkbench.gui.tabs.plain_tabs import NonlinearTab, PreprocessingTab, TimeTab
from hrvworkbench.gui.tabs.poincare import PoincareTab
from hrvworkbench.gui.tabs.reflexes import ReflexTab
from hrvworkbench.gui.tabs.rhythm import RhythmTab
from hrvworkbench.gui.tabs.summary import SummaryTab
from hrvworkbench.gui.tabs.time_frequency import TimeFrequencyTab
from hrvworkbench.gui.tabs.trends import TrendsTab
from hrvworkbench.gui.tasks import give_way
from hrvworkbench.gui.widgets.basics import action, column, holder, scrolled
from hrvworkbench.gui.widgets.notices import WarningBanner
from hrvworkbench.gui.widgets.progress import ProgressStrip
from hrvworkbench.model.settings import Settings
from hrvworkbench.pipeline.export import SERIES_EXPORTS
from hrvworkbench.reports.wording import all_warnings

TABS: tuple[type[Tab], ...] = (
    EditorTab,
    PreprocessingTab,
    SummaryTab,
    RhythmTab,
    TimeTab,
    FrequencyTab,
    PoincareTab,
    NonlinearTab,
    TimeFrequencyTab,
    TrendsTab,
    ReflexTab,
    ExerciseTab,
)
_TURN_MS = 8
_LEAST_PAGE = 900, 400


class Workspace(QWidget):
    """A tab is built when it is first shown, and drawn only while it is in view."""

    noticed = Signal(str)
    exported = Signal(Path)

    def __init__(self, document: Document, files: Files, status_bar: QStatusBar) -> None:
        super().__init__()
        self.document = document
        self.analyser = Analyser(document, self)
        self.exports = Exports(self, self.analyser)
        self._built: dict[type[Tab], Tab] = {}
        self._drawn: object = None
        self.export_workbook = action(self, "Export to &Excel…", self.exports.workbook, ["Ctrl+E"])
        self.export_pdf = action(self, "Export as &PDF…", self.exports.pdf, ["Ctrl+P"])
        self.edit_notes = action(self, "N&otes for the report…", self._edit_notes, ["Ctrl+M"])
        self.edit_subject = action(self, "S&ubject and date…", self._edit_subject, ["Ctrl+I"])
        self.save = action(
            self, "Save edits, periods and settings beside the recording", files.save
        )
        self.header = Header(
            document,
            [
                ("Notes…", self.edit_notes),
                ("Save", self.save),
                ("PDF…", self.export_pdf),
                ("Excel report…", self.export_workbook),
            ],
        )
        self.overview = Overview(document)
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        self.tabs.tabBar().setDrawBase(False)
        self._places = {kind: column() for kind in TABS}
        for kind, place in self._places.items():
            page = holder(place)
            page.setMinimumSize(*_LEAST_PAGE)  # On a smaller screen it scrolls, and stays legible.
            wave = document.recording.pulse
            title = f"{wave.kind.label} & beats" if wave and kind is EditorTab else kind.title
            self.tabs.addTab(scrolled(page), title.replace("&", "&&"))
        layout = column(self.header, self.overview, spacing=4)
        layout.addWidget(self.tabs, 1)
        # At the foot, where its coming and going moves no control from under the pointer.
        self.warnings = WarningBanner()
        layout.addWidget(self.warnings)
        layout.setContentsMargins(8, 2, 8, 0)
        self.setLayout(layout)
        self._strip = ProgressStrip("Analysing", self.analyser.worker)
        status_bar.addPermanentWidget(self._strip)

        self.header.presets.settings_changed.connect(self._set_settings)
        self.overview.clicked.connect(self._show_place)
        self.analyser.updated.connect(self._refresh_soon)
        self.analyser.worker.failed.connect(self._notice_failure)
        self.exports.written.connect(self.exported)
        document.changed.connect(self._show_settings)
        document.saved_state_changed.connect(self._show_saved_state)
        document.autosave_failed.connect(self.noticed)
        self.tabs.setCurrentIndex(
            TABS.index(EditorTab if files.is_for_correction else _first_tab(document))
        )
        self.tabs.currentChanged.connect(self._enter_tab)
        # Building a tab and drawing in it each get a turn of the event loop, to keep both short.
        self._refresher = QTimer(self, singleShot=True, interval=_TURN_MS)
        self._refresher.timeout.connect(self._refresh)
        self._starter = QTimer(self, singleShot=True, interval=6 * _TURN_MS)
        self._starter.timeout.connect(self._enter_tab)
        self._starter.start()
        self._show_saved_state()

    @property
    def current(self) -> Tab:
        kind = TABS[self.tabs.currentIndex()]
        if kind not in self._built:
            tab = self._built[kind] = kind(self.document, self.analyser)
            tab.settings_changed.connect(self._set_settings)
            tab.beats_requested.connect(self.show_beats)
            tab.groups_changed.connect(self._enter_tab)
            tab.summary_requested.connect(self.exports.summary_pdf)
            tab.noticed.connect(self.noticed)
            self._places[kind].addWidget(tab)
        return self._built[kind]

    @property
    def busy(self) -> bool:
        """Whether anything is still to be computed, drawn or written."""
        waiting = self._starter.isActive() or self._refresher.isActive()
        return waiting or self.analyser.busy or self.exports.worker.busy

    def show_tab(self, kind: type[Tab]) -> Tab:
        self.tabs.setCurrentIndex(TABS.index(kind))
        return self.current

    def show_beats(self, start_s: float, end_s: float) -> None:
        editor = self.show_tab(EditorTab)
        assert isinstance(editor, EditorTab)
        editor.go_to(start_s, end_s)

    def commands(self) -> tuple[list[QAction], list[QAction], list[QAction]]:
        """What this recording adds to the File, Edit and View menus."""
        series = QMenu("Export a ser&ies", self)
        for kind, export in SERIES_EXPORTS.items():
            series.addAction(action(series, f"{export.title}…", partial(self.exports.series, kind)))
        tabs = [
            action(
                self,
                self.tabs.tabText(index),
                partial(self.show_tab, kind),
                [f"Ctrl+{(index + 1) % 10}"] * (index < 10),
            )
            for index, kind in enumerate(TABS)
        ]
        edits = [
            self.edit_subject,
            self.overview.name_action,
            self.overview.periods_action,
            self.edit_notes,
        ]
        return [self.export_workbook, self.export_pdf, series.menuAction()], edits, tabs

    def shut_down(self) -> None:
        self._starter.stop()
        self._refresher.stop()
        self.analyser.blockSignals(True)
        self.analyser.close()
        self.exports.worker.close()
        for tab in self._built.values():
            tab.shut_down()
        self._strip.deleteLater()

    def _enter_tab(self) -> None:
        give_way()
        self.analyser.show_groups(self.current.groups, self.current.reviews)
        self._refresher.start()

    def _refresh_soon(self) -> None:
        if not self._refresher.isActive():
            self._refresher.start()

    def _refresh(self) -> None:
        give_way()
        result = self.analyser.result
        self.header.set_stale(result is None)
        self.warnings.setEnabled(result is not None)
        if result is not None:
            # Warnings come in group by group, and the banner would jump if it followed each.
            warnings = all_warnings(result)
            if not self.analyser.busy or len(warnings) > len(self.warnings.sentences):
                self.warnings.show_warnings(warnings)
            drawn = self.analyser.stretch, [part.period for part in result.periods]
            if drawn != self._drawn:
                self._drawn = drawn
                self.header.show_result(result)
                self.overview.show_result(result)
                self._refresher.start()
                return
        self.current.refresh()

    def _show_place(self, time_s: float) -> None:
        if isinstance(self.current, EditorTab):
            self.current.go_to(time_s, time_s)

    def _set_settings(self, settings: Settings) -> None:
        self.document.set_settings(settings)
        preferences.remember_settings(settings)

    def _show_settings(self) -> None:
        if self.header.presets.settings != self.document.settings:
            self.header.show_settings(self.document.settings)

    def _show_saved_state(self) -> None:
        has_file = self.document.recording.path is not None
        self.header.buttons["Save"].setEnabled(has_file and self.document.differs_from_saved)

    def _edit_subject(self) -> None:
        edit_subject(self, self.document)

    def _edit_notes(self) -> None:
        prompt = "These notes are saved with the review and printed in the reports."
        notes, accepted = QInputDialog.getMultiLineText(
            self, "Notes", prompt, self.document.review.notes
        )
        if accepted:
            self.document.set_notes(notes)

    def _notice_failure(self, error: Exception) -> None:
        self.warnings.show_warnings([str(error)])


def _first_tab(document: Document) -> type[Tab]:
    """Beats from an ECG are to be looked at before their numbers are believed."""
    recording = document.recording
    if "recovery" in document.settings.report.groups or recording.heart_rate is not None:
        return ExerciseTab
    return SummaryTab if recording.ecg is None else EditorTab

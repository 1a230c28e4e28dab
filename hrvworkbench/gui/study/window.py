"""The batch and study window, which arranges its parts."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QMainWindow,
    QStackedWidget,
    QTabWidget,
    QWidget,
)

from hrvworkbench.batch.plan import load_plan
from hrvworkbench.gui import preferences
from hrvworkbench.gui.dialogs.messages import ask, tell
from hrvworkbench.gui.study.analysis_page import StudyData
from hrvworkbench.gui.study.compare_page import ComparePage
from hrvworkbench.gui.study.files_page import FilesPage
from hrvworkbench.gui.study.folder import StudyFolder
from hrvworkbench.gui.study.header import Header, start_page
from hrvworkbench.gui.study.parts import TABLE_FILES, Banner
from hrvworkbench.gui.study.regression_page import RegressionPage
from hrvworkbench.gui.study.results_page import ResultsPage
from hrvworkbench.gui.study.saving import Saver
from hrvworkbench.gui.study.sessions_page import SessionsPage
from hrvworkbench.gui.tasks import Worker
from hrvworkbench.gui.widgets.basics import action, column, fit_to_screen, holder
from hrvworkbench.gui.widgets.progress import ProgressStrip
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.table import Table
from hrvworkbench.model.version import PROGRAM
from hrvworkbench.statistics.dataset import load_table

_Key = QKeySequence.StandardKey
_TABS = ("Files", "Results", "Compare", "Regression", "Across sessions")
_STILL_SAVING = "The workbook is still being saved."


class StudyWindow(QMainWindow):
    """Closing it stops its work; it can be shown again afterwards."""

    open_requested = Signal(Path)

    def __init__(self, settings: Settings, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._table: tuple[Path, Table] | None = None  # In place of a folder.
        self._opened_for_correction: set[Path] = set()
        self.folder, self.saver, self.loader = (
            StudyFolder(settings, self),
            Saver(self),
            Worker(self),
        )
        self.header = Header(self.folder, self.choose_folder, self.save)
        self.unmeasured = Banner("Run", self.folder.run)
        self.files, self.results = FilesPage(self.folder), ResultsPage()
        self.compare, self.regression, self.sessions = (
            ComparePage(),
            RegressionPage(),
            SessionsPage(),
        )
        self._analyses = (self.compare, self.regression, self.sessions)
        self._lay_out()
        self._make_menus()
        self.folder.changed.connect(self._show_state)
        self.folder.lister.busy_changed.connect(self._show_state)
        self.folder.completed.connect(self._show_completed)
        self.folder.troubled.connect(self._tell)
        self.loader.yielded.connect(self._take_table)
        self.loader.failed.connect(self._tell)
        self.saver.saved.connect(self.statusBar().showMessage)
        self.files.files.file_activated.connect(self._open_file)
        self.results.file_activated.connect(self._open_named)
        if application := QApplication.instance():
            application.aboutToQuit.connect(self.shut_down)
        self.setAcceptDrops(True)
        fit_to_screen(self)
        self._show_state()

    def open_folder(self, path: Path) -> None:
        path = Path(path).absolute()
        if not path.is_dir():
            tell(self, f"There is no folder {path}.")
            return
        try:
            plan = load_plan(path)
        except InputError as error:
            if ask(self, f"{error} Start this study afresh?", "Start afresh", "Cancel") == "Cancel":
                return
            plan = None
        self.loader.cancel()
        self._start_afresh(None, path)
        self.folder.open(path, plan)
        self.tabs.setCurrentWidget(self.files)

    def open_table(self, path: Path) -> None:
        """If it cannot be read, what was open stays open."""
        self.loader.start(partial(_load, Path(path).absolute()))

    def save(self) -> None:
        self.folder.drop_outdated(self.folder.ticked)
        questions = [question for page in self._analyses for question in page.questions()]
        if self._table is not None:
            self.saver.save_statistics(self._table[0], StudyData(self._table[1]), questions)
            return
        results, answer = self.folder.results(with_pending=True), "Save"
        if results and self.folder.pending:
            answer = ask(self, self._unmeasured_words(), "Run", "Save without them", "Cancel")
        if answer == "Run":
            self.folder.run()
        elif results and answer != "Cancel":
            self.saver.save_batch(results, questions)

    def shut_down(self) -> None:
        """Wait for the threads to end. The window is of no use afterwards."""
        for worker in self.findChildren(Worker):
            worker.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.saver.worker.busy and ask(self, _STILL_SAVING, "Wait", "Stop") != "Stop":
            event.ignore()
            return
        for worker in self.findChildren(Worker):
            worker.cancel()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() is QEvent.Type.ActivationChange and self.isActiveWindow():
            self.folder.drop_outdated(self._opened_for_correction)
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        (self.open_folder if path.is_dir() else self.open_table)(path)

    def _lay_out(self) -> None:
        self.tabs = QTabWidget()
        pages = (self.files, self.results, *self._analyses)
        for page, title in zip(pages, _TABS, strict=True):
            self.tabs.addTab(page, title)
        banners = column(self.unmeasured)
        banners.setContentsMargins(8, 0, 8, 0)
        self._views = QStackedWidget()
        self._views.addWidget(start_page(self.choose_folder, self._choose_table))
        self._views.addWidget(holder(column(self.header, banners, self.tabs, spacing=4)))
        self.setCentralWidget(self._views)
        self.statusBar().addPermanentWidget(ProgressStrip("Saving", self.saver.worker))
        self.statusBar().addPermanentWidget(ProgressStrip("Reading", self.loader))

    def _make_menus(self) -> None:
        self._save = action(self, "&Save workbook…", self.save, [_Key.Save], "export")
        self._run = action(self, "&Run", self.folder.run, ["Ctrl+R"])
        self._look = action(self, "&Look for new files", self.folder.look_again, ["F5"])
        self._forget = action(self, "&Forget answers about reading", self._forget_answers)
        files, batch = self.menuBar().addMenu("&File"), self.menuBar().addMenu("&Batch")
        files.addAction(
            action(self, "Choose a &folder…", self.choose_folder, [_Key.Open], "folder")
        )
        files.addAction(action(self, "Open a &table…", self._choose_table, ["Ctrl+T"], "open"))
        files.addActions([self._save, action(self, "&Close", self.close, [_Key.Close])])
        batch.addActions([self._run, self._look, self._forget])

    def _show_state(self) -> None:
        folder, results = self.folder, None if self.folder.runner.busy else self.folder.results()
        has_folder, idle = folder.path is not None, not folder.runner.busy
        data = StudyData(results.table, results.cycles) if results else None
        if self._table is not None:
            data = StudyData(self._table[1])
            self.header.show_table(self._table[0].name, len(data.table.rows))
        else:
            self.header.show_folder(can_save=data is not None)
        name = self.header.title.text()
        self.setWindowTitle(" – ".join(filter(None, (name, "Batch and study", PROGRAM))))
        self._views.setCurrentIndex(int(bool(name)))
        self.tabs.setTabVisible(0, has_folder)
        self._save.setEnabled(data is not None)
        self._run.setEnabled(bool(folder.ticked) and idle)
        self._look.setEnabled(has_folder)
        self._forget.setEnabled(bool(folder.plan.answers))
        self.unmeasured.say(self._unmeasured_words() if results and folder.pending else "")
        if has_folder and not folder.files and not folder.lister.busy:
            otherwise = "This folder holds no recordings."
            self.statusBar().showMessage(otherwise)
        else:
            otherwise = "Press Run to measure the ticked files." if idle else "Measuring…"
            self.statusBar().showMessage(" ".join(results.notes) if results else "")
        self.results.show_data(data, otherwise, results)
        for page in self._analyses:
            page.show_data(data, otherwise)

    def _unmeasured_words(self) -> str:
        count = len(self.folder.pending)
        which = "1 file is" if count == 1 else f"{count} files are"
        return f"{which} changed or not yet measured, and missing from the results."

    def _show_completed(self) -> None:
        """Failures are listed on the first tab, so it stays in front if there are any."""
        failed = any(outcome.failure for outcome in self.folder.outcomes.values())
        if self.tabs.currentWidget() is self.files and not failed:
            self.tabs.setCurrentWidget(self.results)

    def _start_afresh(self, table: tuple[Path, Table] | None, folder: Path) -> None:
        self._table, self._opened_for_correction = table, set()
        preferences.remember("study_folder", str(folder))
        for page in self._analyses:
            page.start_afresh()

    def _take_table(self, table: tuple[Path, Table]) -> None:
        self._start_afresh(table, table[0].parent)
        self.folder.open(None)
        self._show_state()
        self.tabs.setCurrentWidget(self.compare if self.compare.applies() else self.regression)

    def choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self, "A folder of recordings", _last_folder()):
            self.open_folder(Path(name))

    def _choose_table(self) -> None:
        name, _ = QFileDialog.getOpenFileName(
            self, "A table of results", _last_folder(), TABLE_FILES
        )
        if name:
            self.open_table(Path(name))

    def _open_named(self, name: str) -> None:
        self._open_file(self.folder.files[name])

    def _open_file(self, path: Path) -> None:
        self._opened_for_correction.add(path)
        self.open_requested.emit(path)

    def _forget_answers(self) -> None:
        self.folder.decide(answers=())

    def _tell(self, problem: object) -> None:
        tell(self, str(problem))


def _last_folder() -> str:
    return str(preferences.recall("study_folder", "") or preferences.last_folder())


def _load(path: Path, progress: Progress) -> Iterator[tuple[Path, Table]]:
    yield path, load_table(path)

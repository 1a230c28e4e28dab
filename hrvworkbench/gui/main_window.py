"""The main window, which only arranges its parts."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from hrvworkbench.gui import preferences
from hrvworkbench.gui.dialogs.messages import tell
from hrvworkbench.gui.dialogs.settings import edit_settings, load_settings_file, save_settings_file
from hrvworkbench.gui.error_log import log_path
from hrvworkbench.gui.files import Files
from hrvworkbench.gui.help import HelpWindow
from hrvworkbench.gui.menus import Menus
from hrvworkbench.gui.start_page import StartPage
from hrvworkbench.gui.theme import apply_theme
from hrvworkbench.gui.widgets.basics import fit_to_screen
from hrvworkbench.gui.widgets.progress import ProgressStrip, SavedFileLink
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.version import INTENDED_USE, PROGRAM, full_version

# These two bring in the numerical libraries, which the first paint must not wait for.
if TYPE_CHECKING:
    from hrvworkbench.gui.study.window import StudyWindow
    from hrvworkbench.gui.workspace import Workspace

_NOTICE_MS = 8000


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace: Workspace | None = None
        self.study: StudyWindow | None = None
        self.help: HelpWindow | None = None
        self._reporting_fault = False
        self.files = Files(self)
        self.files.opened.connect(self._show_document)
        self.files.noticed.connect(self.notice)
        self.start_page = StartPage(self.files.browse, self.analyse_folder)
        self.start_page.file_chosen.connect(self.files.open_path)
        self.start_page.example_chosen.connect(self.files.open_example)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self.setCentralWidget(self._pages)
        self.menus = Menus(self)
        self._exported = SavedFileLink()
        self.statusBar().addPermanentWidget(self._exported)
        self.statusBar().addPermanentWidget(ProgressStrip("Opening", self.files.worker))
        self.setAcceptDrops(True)
        self.setWindowTitle(PROGRAM)
        if not self.restoreGeometry(preferences.recall("geometry", b"")):
            fit_to_screen(self)

    @property
    def settings(self) -> Settings:
        return (
            self.files.document.settings if self.files.document else preferences.recall_settings()
        )

    def set_settings(self, settings: Settings) -> None:
        if settings == self.settings:
            return  # A cancelled dialog must not make this recording's settings everyone's.
        preferences.remember_settings(settings)
        if self.files.document:
            self.files.document.set_settings(settings)

    def edit_settings(self) -> None:
        self.set_settings(edit_settings(self, self.settings))

    def load_settings(self) -> None:
        self.set_settings(loaded := load_settings_file(self, self.settings))
        if loaded.details and self.files.document is None:
            tell(
                self,
                "The file also has a protocol or a subject's details. They belong to one "
                "recording: open it, and load the file again.",
            )

    def save_settings(self) -> None:
        save_settings_file(self, self.settings)

    def set_theme(self, name: str) -> None:
        preferences.remember("theme", name)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        apply_theme(application, name)
        tab = self.workspace.tabs.currentIndex() if self.workspace else 0
        self._show_document()
        if self.workspace:
            self.workspace.tabs.setCurrentIndex(tab)

    def open_study(self) -> "StudyWindow":
        from hrvworkbench.gui.study.window import StudyWindow

        if self.study is None:
            self.study = StudyWindow(self.settings.method_only(), self)
            self.study.open_requested.connect(self._open_for_correction)
        self.study.show()
        self.study.activateWindow()
        return self.study

    def analyse_folder(self) -> None:
        """The first time, this goes straight on to the choice of a folder."""
        is_new = self.study is None
        study = self.open_study()
        if is_new:
            study.choose_folder()

    def show_help(self) -> None:
        self.help = self.help or HelpWindow(self)
        self.help.show()
        self.help.activateWindow()

    def show_about(self) -> None:
        tell(self, f"{full_version()}\n\n{INTENDED_USE}\n\nFree software under the MIT licence.")

    def notice(self, sentence: str) -> None:
        self.statusBar().showMessage(sentence, _NOTICE_MS)

    def report_fault(self) -> None:
        if self._reporting_fault:
            return
        self._reporting_fault = True
        if self.files.document:
            self.files.document.save_draft()
        tell(
            self,
            "Something went wrong in the program. Your edits are kept, and you can go on working."
            f"\n\nThe details, which hold no patient data, are in {log_path()}.",
        )
        self._reporting_fault = False

    def changeEvent(self, event: QEvent) -> None:
        """A file is replaced from another program, so coming back from one is the time to look."""
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            QTimer.singleShot(0, self.files, self.files.check_source)
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        if path.is_dir():
            self.open_study().open_folder(path)
        else:
            self.files.open_path(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.confirm_leaving() or (self.study and not self.study.close()):
            event.ignore()
            return
        preferences.remember("geometry", self.saveGeometry())
        self.files.worker.close()
        self._close_workspace()

    def _open_for_correction(self, path: Path) -> None:
        assert self.study is not None
        self.files.open_for_correction(path, self.study.folder.recipe.settings)
        self.raise_()
        self.activateWindow()

    def _show_document(self) -> None:
        self._close_workspace()
        document = self.files.document
        if document is None:
            self.start_page.list_recent()
        else:
            from hrvworkbench.gui.workspace import Workspace

            self.workspace = Workspace(document, self.files, self.statusBar())
            self.workspace.noticed.connect(self.notice)
            self.workspace.exported.connect(self._exported.offer)
            self.menus.adopt(*self.workspace.commands())
            self._pages.setCurrentIndex(self._pages.addWidget(self.workspace))
            self.workspace.tabs.setFocus()
            document.saved_state_changed.connect(
                self._show_saved_state, Qt.ConnectionType.UniqueConnection
            )
        self._show_saved_state()

    def _close_workspace(self) -> None:
        self._exported.hide()
        if self.workspace is not None:
            self.workspace.shut_down()
            self._pages.removeWidget(self.workspace)
            self.workspace.deleteLater()
            self.workspace = None

    def _show_saved_state(self) -> None:
        document = self.files.document
        self.menus.follow(document)
        self.setWindowTitle(f"{document.recording.name}[*] – {PROGRAM}" if document else PROGRAM)
        self.setWindowModified(bool(document and document.is_modified))

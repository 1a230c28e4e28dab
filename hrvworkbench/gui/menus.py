"""The main window's menus and shortcuts."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from hrvworkbench.gui.document import Document
from hrvworkbench.gui.preferences import recall, recent_files
from hrvworkbench.gui.theme import THEMES
from hrvworkbench.gui.widgets.basics import action
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.simulate.examples import EXAMPLES

if TYPE_CHECKING:
    from hrvworkbench.gui.main_window import MainWindow

_Key = QKeySequence.StandardKey


class Menus:
    """The commands that need an open recording come from its workspace, through `adopt`."""

    def __init__(self, window: "MainWindow") -> None:
        self._window, files, bar = window, window.files, window.menuBar()
        self.file, self.edit = bar.addMenu("&File"), bar.addMenu("&Edit")
        self.view, self.analysis = bar.addMenu("&View"), bar.addMenu("&Analysis")

        self.file.addAction(action(window, "&Open…", files.browse, [_Key.Open]))
        self._recent = self.file.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        examples = self.file.addMenu("Open an e&xample")
        for key, example in EXAMPLES.items():
            examples.addAction(action(window, example.title, partial(files.open_example, key)))
        self.file.addAction(action(window, "Analyse a &folder…", window.analyse_folder, ["Ctrl+B"]))
        self.file.addSeparator()
        self.save = action(window, "&Save review", files.save, [_Key.Save])
        self.close = action(window, "&Close", files.close_document, [_Key.Close])
        self.reread = action(window, "Read this file another &way…", files.read_another_way)
        self.file.addActions([self.reread, self.save])
        self._after_exports = self.file.addSeparator()
        self.file.addActions([self.close, action(window, "&Quit", window.close, ["Ctrl+Q"])])

        self.undo = action(window, "&Undo", self._undo, [_Key.Undo])
        self.redo = action(window, "&Redo", self._redo, [_Key.Redo, "Ctrl+Y"])
        self.edit.addActions([self.undo, self.redo])
        self.edit.addSeparator()
        self._add_themes(self.view.addMenu("&Appearance"))
        self.view.addSeparator()
        self.analysis.addActions([
            action(window, "&All settings…", window.edit_settings, ["Ctrl+,"]),
            action(window, "&Load settings…", window.load_settings),
            action(window, "&Save settings…", window.save_settings),
        ])  # fmt: skip
        bar.addMenu("&Help").addActions([
            action(window, "&User guide", window.show_help, [_Key.HelpContents]),
            action(window, "&About", window.show_about),
        ])  # fmt: skip
        self.follow(None)

    def adopt(self, exports: list[QAction], edits: list[QAction], views: list[QAction]) -> None:
        """The actions leave the menus by themselves when their workspace is deleted."""
        self.file.insertActions(self._after_exports, exports)
        self.edit.addActions(edits)
        self.view.addActions(views)

    def follow(self, document: Document | None) -> None:
        self.save.setEnabled(document is not None and document.recording.path is not None)
        read = document.recording if document else None
        self.reread.setVisible(bool(read and (read.others or read.options != ReadOptions())))
        self.close.setEnabled(document is not None)
        done, undone = (document.history.done, document.history.undone) if document else ([], [])
        for item, verb, steps in ((self.undo, "&Undo", done), (self.redo, "&Redo", undone)):
            item.setEnabled(bool(steps))
            item.setText(f"{verb} {steps[-1].words}" if steps else verb)

    def _undo(self) -> None:
        if self._window.files.document:
            self._window.files.document.undo()

    def _redo(self) -> None:
        if self._window.files.document:
            self._window.files.document.redo()

    def _add_themes(self, menu: QMenu) -> None:
        group = QActionGroup(menu)
        for name, words in THEMES.items():
            item = group.addAction(action(menu, words, partial(self._window.set_theme, name)))
            item.setCheckable(True)
            item.setChecked(name == recall("theme", "system"))
        menu.addActions(group.actions())

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in recent_files():
            opener = partial(self._window.files.open_path, path)
            self._recent.addAction(action(self._recent, path.name.replace("&", "&&"), opener))

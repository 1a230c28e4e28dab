"""The editor's modes and commands, as buttons and keys."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QToolBar, QWidget

from hrvworkbench.gui.document import Document
from hrvworkbench.gui.editor.commands import EditCommands
from hrvworkbench.gui.editor.pointer import Mode, Pointer
from hrvworkbench.gui.editor.queue_panel import QueuePanel
from hrvworkbench.gui.editor.views import BeatViews
from hrvworkbench.gui.widgets.basics import ElidedLabel, action, row, set_role
from hrvworkbench.model.beats import Label

_LABEL_KEYS = {
    Label.NORMAL: "N",
    Label.VENTRICULAR: "V",
    Label.SUPRAVENTRICULAR: "S",
    Label.ARTEFACT: "X",
}
_DRAG_HINT = " Drag a marker to move it."


def _toolbar(style: Qt.ToolButtonStyle) -> QToolBar:
    bar = QToolBar()
    bar.setToolButtonStyle(style)
    bar.setIconSize(QSize(18, 18))
    return bar


class ModeBar(QWidget):
    """The mode in force with its hint, then undo, zoom and the comparison."""

    def __init__(self, document: Document, views: BeatViews, pointer: Pointer) -> None:
        super().__init__()
        self._document, self._views, self._pointer = document, views, pointer
        modes, tools = (
            _toolbar(Qt.ToolButtonStyle.ToolButtonTextBesideIcon),
            _toolbar(Qt.ToolButtonStyle.ToolButtonIconOnly),
        )
        group = QActionGroup(self)
        self.modes: dict[Mode, QAction] = {}
        for number, mode in enumerate(Mode, 1):
            item = self.modes[mode] = action(
                self, mode.title, partial(self.set_mode, mode), [str(number)], mode.icon_name
            )
            item.setCheckable(True)
            item.setToolTip(f"{mode.hint} ({number})")
            modes.addAction(group.addAction(item))
        self.undo = action(self, "Undo (Ctrl+Z)", document.undo, icon_name="undo")
        self.redo = action(self, "Redo (Ctrl+Y)", document.redo, icon_name="redo")
        self.compare = action(self, "Show original", self._compare, ["O"])
        self.compare.setCheckable(True)
        self.compare.setToolTip("Also show the beats as they were before your edits (O)")
        tools.addActions([
            self.undo,
            self.redo,
            action(self, "Zoom out (−)", partial(views.zoom, 2), ["-"], "zoom-out"),
            action(self, "Zoom in (+)", partial(views.zoom, 0.5), ["+", "="], "zoom-in"),
            self.compare,
        ])  # fmt: skip
        self.hint = ElidedLabel()
        layout = row(modes, spacing=10)
        layout.addWidget(self.hint, 1)
        layout.addWidget(tools)
        self.setLayout(layout)
        document.saved_state_changed.connect(self._enable_history)
        self._enable_history()
        self.set_mode(Mode.SELECT)

    def set_mode(self, mode: Mode) -> None:
        self._pointer.set_mode(mode)
        self.modes[mode].setChecked(True)
        if mode is Mode.SELECT:
            self.hint.setText(mode.hint + (_DRAG_HINT if self._views.ecg is not None else ""))
        else:
            self.hint.setText(f"{mode.hint} Esc ends this mode.")
        set_role(self.hint, "muted" if mode is Mode.SELECT else "caution")

    def _compare(self) -> None:
        self._views.compare(self.compare.isChecked())

    def _enable_history(self) -> None:
        self.undo.setEnabled(bool(self._document.history.done))
        self.redo.setEnabled(bool(self._document.history.undone))


class CommandBar(QToolBar):
    """What can be done with the selection. Each button shows its key."""

    def __init__(self, views: BeatViews, commands: EditCommands, queue: QueuePanel) -> None:
        super().__init__()
        self._views, self._queue = views, queue
        self._for_beat: list[QAction] = []
        self._for_stretch: list[QAction] = []
        for kind, key in _LABEL_KEYS.items():
            self._add(
                kind.word.capitalize(),
                key,
                partial(commands.relabel, kind),
                f"Label the selected beats as {kind.word}",
            )
        self._add("Delete", "Del", commands.delete, "Delete the selected beats")
        self.addSeparator()
        self._add(
            "Split",
            "I",
            commands.split,
            "Put the missed beats into the interval that ends here",
            stretch=False,
        )
        self._add(
            "Merge",
            "M",
            commands.merge,
            "Join this interval to the neighbour that fits best",
            stretch=False,
        )
        self._add("Exclude", "E", commands.exclude, "Leave the selected intervals out")
        self._add(
            "Keep", "K", commands.keep, "Use the selected intervals, whatever the detectors say"
        )
        self.addSeparator()
        self._add("Noise", "Z", commands.mark_noise, "Mark the stretch as noise", beat=False)
        self._add(
            "Not noise",
            "U",
            commands.mark_readable,
            "Clear the noise marks in the stretch",
            beat=False,
        )
        if views.ecg is not None:
            self._add(
                "Re-detect",
                "R",
                commands.redetect,
                "Find the beats in the stretch afresh",
                beat=False,
            )
        self._add("Revert", "B", commands.revert, "Take back every edit here")
        views.selection_changed.connect(self._enable)
        self._enable()

    def _add(
        self,
        name: str,
        key: str,
        command: Callable[[], None],
        tooltip: str,
        beat: bool = True,
        stretch: bool = True,
    ) -> None:
        item = action(
            self,
            name,
            partial(self._queue.decide, command),
            [key, *(["Backspace"] if key == "Del" else [])],
        )
        item.setIconText(name if key == "Del" else f"{name} ({key})")
        item.setToolTip(f"{tooltip} ({key})")
        self.addAction(item)
        if beat:
            self._for_beat.append(item)
        if stretch:
            self._for_stretch.append(item)

    def _enable(self) -> None:
        chosen = self._views.selection
        fitting = (
            [] if chosen is None else self._for_stretch if chosen.is_stretch else self._for_beat
        )
        for item in {*self._for_beat, *self._for_stretch}:
            item.setEnabled(item in fitting)

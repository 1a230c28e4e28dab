"""The editor's side: the review list and the families, with the keys that walk through them."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolButton, QWidget

from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.editor.commands import EditCommands
from hrvworkbench.gui.editor.family_cards import FamilyCard, FamilyGallery
from hrvworkbench.gui.editor.overlays import Overlays
from hrvworkbench.gui.editor.queue_panel import QueuePanel
from hrvworkbench.gui.editor.views import BeatViews
from hrvworkbench.gui.widgets.basics import action, column, row
from hrvworkbench.gui.widgets.switcher import Switcher
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Label

_KINDS = {
    "V": Label.VENTRICULAR,
    "S": Label.SUPRAVENTRICULAR,
    "X": Label.ARTEFACT,
    "N": Label.NORMAL,
}


class ReviewPanel(QWidget):
    refused = Signal(str)

    def __init__(
        self, analyser: Analyser, views: BeatViews, commands: EditCommands, more: dict[str, QWidget]
    ) -> None:
        """`more` are further pages."""
        super().__init__()
        self._analyser, self._views = analyser, views
        overlays = Overlays(analyser.document)
        self.queue, self.gallery = QueuePanel(views, commands), FamilyGallery(views, overlays)
        self.card = FamilyCard(views, overlays)
        self.pages = Switcher({"Review": self.queue, "Families": self.gallery, **more})
        accept = partial(self.queue.decide, commands.confirm)
        tools = [
            self._tool("", partial(self._step, -1), "Up", "previous", "The previous one (↑)"),
            self._tool("", partial(self._step, 1), "Down", "next", "The next one (↓)"),
            self._tool("Accept (A)", accept, "A", "accept", "Agree with the selection as it is"),
            self._tool("Divide (D)", self.divide, "D", "", "Split the family by shape and timing"),
        ]
        self.commands = [tool.defaultAction() for tool in tools] + self._keys()
        self.setLayout(column(self.pages, row(*tools, None, spacing=0), spacing=2))

    def show_queue(self) -> None:
        queue, stretch = self._analyser.queue, self._analyser.stretch
        if queue is not None and stretch is not None:
            if queue.families is not self.gallery.families:
                self.gallery.show_families(queue.families)
            self.queue.show_queue(queue, stretch)

    def divide(self) -> None:
        queue, stretch, times_s = self._analyser.queue, self._analyser.stretch, self._views.group_s
        if times_s is None or len(times_s) < 2:
            self.refused.emit("Choose a family or a run first.")
        elif queue is not None and stretch is not None:
            part_s = queue.split(stretch, times_s)
            self._analyser.set_apart(np.setdiff1d(times_s, part_s), part_s)
            self._views.choose_group(part_s)
            self.queue.follow_head()

    def select_family(self) -> None:
        """The family in hand again, or else that of the selected beat."""
        chosen, times_s = self._views.selection, self._views.group_s
        if chosen is None:
            return
        if times_s is None or chosen.span.start_s not in times_s:
            number = self.gallery.row_holding(chosen.span.start_s)
            times_s = None if number is None else self.gallery.families[number].times_s
        self._views.choose_group(times_s, chosen.span.start_s)

    def _step(self, onward: int) -> None:
        (self.gallery if self.gallery.isVisible() else self.queue).step(onward)

    def _step_through_members(self, onward: int) -> None:
        if self._views.group_s is None:
            self.select_family()
        if self._views.group_s is not None:
            self._views.step_among(self._views.group_s, onward)

    def _step_to_kind(self, kind: Label | None, onward: int) -> None:
        """None stands for the beats that end a pause."""
        beats, pause_s = self._views.beats, self._analyser.document.settings.rhythm.pause_s
        times_s: Floats = beats.times_s[beats.labels == kind]
        if kind is None:
            times_s = beats.times_s[1:][beats.intervals_ms > 1000 * pause_s]
        if len(times_s):
            self._views.step_among(times_s, onward)
        else:
            self.refused.emit(f"There is no {'pause' if kind is None else f'{kind.word} beat'}.")

    def _keys(self) -> list[QAction]:
        bindings: dict[str, Callable[[], None]] = {
            "F": self.select_family,
            ".": partial(self._step_through_members, 1),
            ",": partial(self._step_through_members, -1),
        }
        for key, kind in {**_KINDS, "P": None}.items():
            bindings[f"Shift+{key}"] = partial(self._step_to_kind, kind, 1)
            bindings[f"Ctrl+Shift+{key}"] = partial(self._step_to_kind, kind, -1)
        return [action(self, key, slot, [key]) for key, slot in bindings.items()]

    def _tool(
        self, words: str, slot: Callable[[], None], key: str, icon_name: str, tooltip: str
    ) -> QToolButton:
        command = action(self, words or tooltip, slot, [key], icon_name)
        command.setToolTip(tooltip)
        tool = QToolButton()
        if words:
            tool.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        tool.setDefaultAction(command)
        return tool

"""The list of a folder's files, with their ticks, labels and state."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent

from hrvworkbench.batch.labels import Labels
from hrvworkbench.batch.outcome import Outcome, Status
from hrvworkbench.gui.study.folder import StudyFolder
from hrvworkbench.gui.theme import colours
from hrvworkbench.gui.widgets.grid import Grid, GridCell, GridModel, Index
from hrvworkbench.gui.widgets.notices import VERDICT_WORDS
from hrvworkbench.model.errors import InputError

STATUS_WORDS = {
    **dict(zip(Status, VERDICT_WORDS.values(), strict=False)),
    Status.FAILED: "✕ Failed",
}
_HEADINGS = ("File", *map(str.capitalize, Labels._fields), "Status", "Problem")
_FILE, _STATUS = 0, _HEADINGS.index("Status")
_LABELS, _DETAILS = range(1, _STATUS), range(_HEADINGS.index("Age"), _STATUS)
_Role, _Flag = Qt.ItemDataRole, Qt.ItemFlag


class _FileModel(GridModel):
    edited = Signal(int, int, object)

    def __init__(self, folder: StudyFolder) -> None:
        super().__init__()
        self.folder = folder
        self.names: list[str] = []

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = _Flag.ItemIsEnabled | _Flag.ItemIsSelectable
        if index.column() == _FILE:
            return flags | _Flag.ItemIsUserCheckable
        return flags | _Flag.ItemIsEditable if index.column() in _LABELS else flags

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        name = self.names[index.row()]
        ticked = name not in self.folder.plan.unticked
        if role == _Role.CheckStateRole and index.column() == _FILE:
            return Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
        if role == _Role.ForegroundRole and index.column() == _STATUS and ticked:
            outcome = self.folder.outcomes.get(self.folder.files[name])
            if outcome and outcome.status is not Status.OK:
                return QColor(colours().red if outcome.failure else colours().caution)
        return super().data(index, _Role.DisplayRole if role == _Role.EditRole else role)

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if role == _Role.CheckStateRole:
            value = Qt.CheckState(value) is Qt.CheckState.Checked
        self.edited.emit(index.row(), index.column(), value)
        return True


class FileList(Grid):
    """A tick or a label given to one of several selected rows goes to all of them."""

    file_activated = Signal(Path)

    def __init__(self, folder: StudyFolder) -> None:
        super().__init__()
        self._folder = folder
        self.cells = self._model = _FileModel(folder)
        self.setModel(self._model)
        self.setAccessibleName("Files")
        self.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        trigger = self.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.AnyKeyPressed | trigger.EditKeyPressed)
        self._model.edited.connect(self._edit)
        self.doubleClicked.connect(self._activate)
        folder.listed.connect(self._list)
        folder.changed.connect(self._repaint)
        folder.stepped.connect(self._repaint)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, editing = self.currentIndex(), self.state() is self.State.EditingState
        if event.key() == Qt.Key.Key_Space and index.isValid():
            name = self._model.names[index.row()]
            self._edit(index.row(), _FILE, name in self._folder.plan.unticked)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not editing:
            self._activate(index)
        else:
            super().keyPressEvent(event)

    def _list(self) -> None:
        self._model.names = list(self._folder.files)
        self.fill(_HEADINGS, len(self._model.names), self._cell)
        self.setColumnWidth(_FILE, min(max(self.columnWidth(_FILE) + 36, 170), 340))
        for column in (*_LABELS, _STATUS):
            least = 48 if column in _DETAILS else 84
            self.setColumnWidth(column, min(max(self.columnWidth(column), least), 160))

    def _repaint(self) -> None:
        self.viewport().update()

    def _cell(self, row: int, column: int) -> GridCell:
        folder, name = self._folder, self._model.names[row]
        unticked = name in folder.plan.unticked
        state = ("", "") if unticked else self._state(folder.files[name])
        text = (name, *folder.labels[name], *state)[column]
        return GridCell(text, tooltip=text if len(text) > 24 else "", muted=unticked)

    def _state(self, path: Path) -> tuple[str, str]:
        if path in self._folder.running:
            return f"{100 * self._folder.running[path]:.0f} %", ""
        outcome = self._folder.outcomes.get(path)
        if outcome is None:
            return "Waiting" if self._folder.runner.busy else "", ""
        return STATUS_WORDS[outcome.status], problem_in_window(outcome)

    def _edit(self, row: int, column: int, value: Any) -> None:
        selected = [index.row() for index in self.selectionModel().selectedRows()]
        names = {self._model.names[number] for number in (selected if row in selected else [row])}
        plan = self._folder.plan
        if column == _FILE:
            self._folder.decide(unticked=plan.unticked - names if value else plan.unticked | names)
            return
        typed = dict(plan.typed)
        for name in names:
            labels = list(typed.get(name, [None] * len(_LABELS)))
            labels[_LABELS.index(column)] = str(value).strip()
            typed[name] = tuple(labels)
        try:
            self._folder.decide(typed=typed)
        except InputError as error:
            self._folder.troubled.emit(str(error))

    def _activate(self, index: Index) -> None:
        if index.isValid() and index.column() not in _LABELS:
            self.file_activated.emit(self._folder.files[self._model.names[index.row()]])


def problem_in_window(outcome: Outcome) -> str:
    """A question's own sentence ends with advice for the command line."""
    return f"{outcome.question.problem}." if outcome.question else outcome.problem

"""The periods and the analysed stretch, typed rather than dragged."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from hrvworkbench.formats.events import read_events
from hrvworkbench.gui.widgets.basics import STRETCH, button, column, label, row
from hrvworkbench.gui.widgets.options import OptionsForm
from hrvworkbench.model.clock import format_time, parse_time, seconds_after_midnight
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.spans import Period, Span

_EXACT_TIME = Qt.ItemDataRole.UserRole
_CLOCK_HINT = (
    "Times are those of the clock, as on the axis. +0:05:00 is five minutes from the start."
)


def unused_name(name: str, periods: Iterable[Period]) -> str:
    taken = {period.name for period in periods}
    numbered = (f"{name} {number}" for number in count(2 if name in taken else 1))
    return (
        name
        if name not in taken and name != "Period"
        else next(n for n in numbered if n not in taken)
    )


class PeriodsDialog(QDialog):
    """The first row is the analysed stretch; the others are named periods."""

    def __init__(
        self, parent: QWidget | None, recording: Recording, start: datetime | None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Periods")
        self.changes: dict[str, Any] = {}
        self._recording, self._start = recording, start
        self.table = QTableWidget(0, 3)
        self.table.setHorizontalHeaderLabels(["Name", "From", "To"])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().hide()
        self._append(Period("Analysed stretch", *(recording.review.selection or recording.span)))
        self._item(0, 0).setFlags(Qt.ItemFlag.NoItemFlags)
        for period in recording.periods:
            self._append(period)
        self.problem = label("", "caution", wrap=True)
        markers = button(
            "From the file's markers",
            self._add_from_markers,
            tooltip="One period from each marker to the next.",
        )
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        times = _CLOCK_HINT if start else "Times are h:mm:ss from the start."
        hint = label(f"Each period is analysed on its own. {times}", "muted", wrap=True)
        tools = row(
            button("Add", self._add),
            button("Remove", self._remove),
            markers,
            button("From a table…", self._import),
            STRETCH,
            buttons,
        )
        self.rule = OptionsForm(["periods"], recording.review.settings or Settings())
        self.setLayout(column(hint, self.table, self.rule, self.problem, tools, margin=14))
        markers.setVisible(bool(recording.markers))
        self.resize(680, 520)

    def accept(self) -> None:
        try:
            stretch, *periods = (self._period(number) for number in range(self.table.rowCount()))
            if len({period.name for period in periods}) < len(periods):
                raise InputError("Two periods have the same name.")
        except InputError as error:
            self.problem.setText(str(error))
            return
        self.changes = {"selection": None if stretch.span == self._recording.span else stretch.span}
        if tuple(periods) != self._recording.periods:
            self.changes["periods"] = tuple(periods)
        if self.rule.settings != (self._recording.review.settings or Settings()):
            self.changes["settings"] = self.rule.settings
        super().accept()

    def _item(self, number: int, place: int) -> QTableWidgetItem:
        item = self.table.item(number, place)
        assert item is not None
        return item

    def _append(self, period: Period) -> None:
        number = self.table.rowCount()
        self.table.insertRow(number)
        self.table.setItem(number, 0, QTableWidgetItem(period.name))
        for place, time_s in enumerate(period.span, 1):
            self.table.setItem(number, place, QTableWidgetItem(self._written(time_s)))
            self._item(number, place).setData(_EXACT_TIME, time_s)

    def _time_s(self, number: int, place: int) -> float:
        item = self._item(number, place)
        if item.text() == self._written(item.data(_EXACT_TIME)):
            return item.data(_EXACT_TIME)
        whole = self._recording.span
        # An end is the first such time after its start; a start is the first in the recording.
        earliest_s = self._time_s(number, 1) + 1e-3 if place == 2 else whole.start_s - 1
        near_s = earliest_s + min(whole.end_s - earliest_s, 86400) / 2
        return parse_time(item.text(), self._start, near_s)

    def _written(self, time_s: float) -> str:
        text = format_time(time_s, self._start)
        if self._start is None or self._recording.span.end_s < 86400:
            return text
        return f"{text} day {1 + round(seconds_after_midnight(self._start) + time_s) // 86400}"

    def _period(self, number: int) -> Period:
        name, whole = self._item(number, 0).text().strip(), self._recording.span
        span = Span(
            max(self._time_s(number, 1), whole.start_s), min(self._time_s(number, 2), whole.end_s)
        )
        if not name:
            raise InputError(f"The period in row {number + 1} has no name.")
        if span.duration_s <= 0:
            raise InputError(f"{name} must end after it starts, and lie within the recording.")
        return Period(name, *span)

    def _named(self) -> list[Period]:
        return [
            Period(self._item(number, 0).text(), 0, 0) for number in range(self.table.rowCount())
        ]

    def _add(self) -> None:
        whole, last = self._recording.span, self.table.rowCount() - 1
        start_s = self._item(last, 2).data(_EXACT_TIME)
        start_s = start_s if last and start_s < whole.end_s else whole.start_s
        self._append(
            Period(unused_name("Period", self._named()), start_s, min(start_s + 300, whole.end_s))
        )
        self.table.setCurrentCell(last + 1, 0)
        self.table.editItem(self._item(last + 1, 0))

    def _add_from_markers(self) -> None:
        self._add_marked(self._recording)

    def _import(self) -> None:
        title = "A table with a column of starts, and perhaps of lengths and names"
        folder = self._recording.path.parent if self._recording.path else ""
        if name := QFileDialog.getOpenFileName(self, title, str(folder))[0]:
            try:
                markers = read_events(Path(name), self._start)
            except InputError as error:
                self.problem.setText(str(error))
            else:
                self._add_marked(replace(self._recording, markers=markers))

    def _add_marked(self, recording: Recording) -> None:
        for period in recording.marked_periods:
            if period.span.duration_s >= 10:
                self._append(
                    Period(unused_name(period.name or "Period", self._named()), *period.span)
                )

    def _remove(self) -> None:
        for number in sorted(
            {index.row() for index in self.table.selectedIndexes()} - {0}, reverse=True
        ):
            self.table.removeRow(number)


def edit_periods(parent: QWidget, recording: Recording, start: datetime | None) -> dict[str, Any]:
    """Changes to the review; none if the user cancels."""
    dialog = PeriodsDialog(parent, recording, start)
    dialog.exec()
    dialog.deleteLater()
    return dialog.changes

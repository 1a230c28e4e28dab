"""The rows of the Periods dialog: the analysed stretch, the user's own periods, and those made."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableWidget, QTableWidgetItem

from hrvworkbench.gui.widgets.basics import chooser
from hrvworkbench.model.activities import PeriodKind, Posture, suggested_by
from hrvworkbench.model.clock import format_time, parse_time, seconds_after_midnight
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.periods import Origin, Period
from hrvworkbench.model.protocol import Meaning
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.spans import Spans

NAME, FROM, TO, KIND, POSTURE, SOURCE = range(6)
_KINDS = {kind.value: kind.label for kind in PeriodKind}
_POSTURES = {item.value: item.label for item in Posture} | {Posture.UNKNOWN.value: "As in Summary"}
_SOURCES = {
    Origin.USER: "You",
    Origin.FILE: "The file",
    Origin.PROTOCOL: "The protocol",
    Origin.EVENT: "An event",
    Origin.PHASE: "The stress test",
    Origin.MARKER: "A marker",
    Origin.STRETCH: "The Reflexes tab",
}


def is_own(period: Period) -> bool:
    """Whether its name and times are the user's to type."""
    return period.origin in (Origin.USER, Origin.FILE)


class PeriodTable(QTableWidget):
    """An own period has a row for each of its spans, and rows of one name are one period."""

    meaning_changed = Signal(Meaning)  # Of a period that is not one of the user's own.

    def __init__(self, recording: Recording) -> None:
        super().__init__(0, 6)
        self._whole, self._start = recording.span, recording.clock_start
        self._rows: list[Period] = []
        self.setHorizontalHeaderLabels(["Name", "From", "To", "Kind", "Posture", "Made by"])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self._insert(0, Period("Analysed stretch", *(recording.review.selection or self._whole)))
        self.itemChanged.connect(self._follow_name)

    @property
    def own_rows(self) -> list[int]:
        return [number for number, period in enumerate(self._rows) if number and is_own(period)]

    @property
    def shown(self) -> list[Period]:
        return self._rows[1:]

    def add_own(self, period: Period) -> int:
        """Gives the number of its last row."""
        for span in period.spans or [period.span]:
            number = 1 + len(self.own_rows)
            self._insert(number, replace(period, start_s=span.start_s, end_s=span.end_s, breaks=()))
        return number

    def show_made(self, periods: Iterable[Period]) -> None:
        self.remove(range(1 + len(self.own_rows), self.rowCount()))
        for period in periods:
            self._insert(self.rowCount(), period)

    def show_meanings(self, periods: Iterable[Period]) -> None:
        """Of the periods that were made, without making their rows anew."""
        by_name = {period.name: period for period in periods if not is_own(period)}
        for number, shown in enumerate(self._rows):
            period = by_name.get(shown.name)
            if period and not is_own(shown) and self.cellWidget(number, KIND):
                self._set_meaning(number, period.kind, period.posture)

    def remove(self, numbers: Iterable[int]) -> None:
        for number in sorted(numbers, reverse=True):
            self.removeRow(number)
            del self._rows[number]

    def own_periods(self) -> tuple[Period, ...]:
        """Raises InputError for a row that makes no sense."""
        parts: dict[str, list[Period]] = {}
        for period in map(self.period_in, self.own_rows):
            parts.setdefault(period.name.casefold(), []).append(period)
        return tuple(own[0].over(Spans.of(p.span for p in own)) for own in parts.values())

    def period_in(self, number: int) -> Period:
        period = self._rows[number]
        start_s = max(self._time_s(number, FROM), self._whole.start_s)
        end_s = min(self._time_s(number, TO), self._whole.end_s)
        if not period.name:
            raise InputError(f"The period in row {number + 1} has no name.")
        if end_s <= start_s:
            raise InputError(
                f"{period.name} must end after it starts, and lie within the recording."
            )
        missed_s = period.missed_s if start_s == period.start_s else 0.0
        return replace(period, start_s=start_s, end_s=end_s, missed_s=missed_s)

    def cell(self, number: int, place: int) -> QTableWidgetItem:
        item = self.item(number, place)
        assert item is not None
        return item

    def box(self, number: int, place: int) -> QComboBox:
        box = self.cellWidget(number, place)
        assert isinstance(box, QComboBox)
        return box

    def _insert(self, number: int, period: Period) -> None:
        self._rows.insert(number, period)
        self.insertRow(number)
        times = [self._written(time_s) if period.is_timed else "" for time_s in period.span]
        texts = {NAME: period.name, FROM: times[0], TO: times[1], KIND: "", POSTURE: ""}
        texts[SOURCE] = self._source(period) if number else ""
        editable = (FROM, TO) if not number else (NAME, FROM, TO) if is_own(period) else ()
        for place, text in texts.items():
            item = QTableWidgetItem(text)
            if place not in editable:
                item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
            self.setItem(number, place, item)
        if number and period.origin is not Origin.STRETCH:
            for place, name, choices in ((KIND, "Kind", _KINDS), (POSTURE, "Posture", _POSTURES)):
                box = chooser(choices, name)
                box.activated.connect(partial(self._choose, box, place))
                self.setCellWidget(number, place, box)
            self._set_meaning(number, period.kind, period.posture)

    def _source(self, period: Period) -> str:
        if not period.spans.within(self._whole):
            return "Not recorded"
        source = _SOURCES[period.origin]
        return f"{source}, {len(period.spans)} parts" if period.breaks else source

    def _set_meaning(self, number: int, kind: PeriodKind, posture: Posture) -> None:
        self._rows[number] = replace(self._rows[number], kind=kind, posture=posture)
        for place, value in ((KIND, kind), (POSTURE, posture)):
            self.box(number, place).setCurrentIndex(self.box(number, place).findData(value.value))

    def _choose(self, box: QComboBox, place: int, _: int) -> None:
        number = next(n for n in range(self.rowCount()) if self.cellWidget(n, place) is box)
        period = self._rows[number]
        if place == POSTURE:
            kind, posture = period.kind, Posture(box.currentData())
        else:
            kind, posture = PeriodKind(box.currentData()), period.posture
            # A posture that only came with the old kind goes with it.
            if kind.posture is not Posture.UNKNOWN or posture is period.kind.posture:
                posture = kind.posture
        for alike in self._rows_named(period.name) if is_own(period) else [number]:
            self._set_meaning(alike, kind, posture)
        if not is_own(period):
            self.meaning_changed.emit(Meaning(period.name, kind, posture))

    def _rows_named(self, name: str) -> list[int]:
        return [n for n in self.own_rows if self._rows[n].name.casefold() == name.casefold()]

    def _follow_name(self, item: QTableWidgetItem) -> None:
        """A new name suggests a kind, unless the user has chosen one."""
        number, name = item.row(), item.text().strip()
        if item.column() != NAME or name == (period := self._rows[number]).name.strip():
            return
        namesakes = [self._rows[other] for other in self._rows_named(name) if other != number]
        self._rows[number] = replace(period, name=name, repeat=1)
        if namesakes:
            self._set_meaning(number, namesakes[0].kind, namesakes[0].posture)
        elif (period.kind, period.posture) == suggested_by(period.name):
            self._set_meaning(number, *suggested_by(name))

    def _time_s(self, number: int, place: int) -> float:
        text, exact_s = self.cell(number, place).text(), self._rows[number].span[place - FROM]
        if text == self._written(exact_s):
            return exact_s
        # An end is the first such time after its start; a start is the first in the recording.
        earliest_s = self._time_s(number, FROM) + 1e-3 if place == TO else self._whole.start_s - 1
        near_s = earliest_s + min(self._whole.end_s - earliest_s, 86400) / 2
        return parse_time(text, self._start, near_s)

    def _written(self, time_s: float) -> str:
        text = format_time(time_s, self._start)
        if self._start is None or self._whole.end_s < 86400:
            return text
        return f"{text} day {1 + round(seconds_after_midnight(self._start) + time_s) // 86400}"

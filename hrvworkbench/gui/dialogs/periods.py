"""The periods, what each is, and the protocol that makes them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QWidget,
)

from hrvworkbench.formats.events import Events
from hrvworkbench.gui.dialogs.period_table import NAME, PeriodTable, is_own
from hrvworkbench.gui.widgets.basics import STRETCH, button, column, label, row
from hrvworkbench.gui.widgets.protocol_form import ProtocolForm
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import sentences_of
from hrvworkbench.model.periods import Origin, Period
from hrvworkbench.model.protocol import Meaning
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.details import PERIOD_KEYS, with_details
from hrvworkbench.pipeline.periods import events_in_table, lay_periods, periods_to_own, with_phases
from hrvworkbench.storage.protocols import protocol_in

_HINT = (
    "Each period is analysed on its own, and rows of one name as one. Its kind and posture decide "
    "which norms and tests apply."
)
_ONLY_OWN = (
    "Only your own periods can be removed. To say that one was no test, set its Kind to Other."
)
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
    def __init__(
        self, parent: QWidget | None, recording: Recording, phases: Sequence[Period] = ()
    ) -> None:
        """`phases` are those that the analysis has found."""
        super().__init__(parent)
        self.setWindowTitle("Periods")
        self.changes: dict[str, Any] = {}
        self._recording, self._phases = recording, phases
        self._settings = (recording.review.settings or Settings()).beside(recording.examination)
        self._protocol = recording.examination.protocol
        self._as_laid: tuple[Period, ...] = ()  # The own periods, before the user typed in them.
        self.table = PeriodTable(recording)
        self.table.meaning_changed.connect(self._set_meaning)
        self.rule = ProtocolForm(
            self._settings, [key for key in PERIOD_KEYS if key != "periods.kinds"]
        )
        self.rule.settings_changed.connect(self._set_protocol)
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
        times = _CLOCK_HINT if recording.clock_start else "Times are h:mm:ss from the start."
        hint = label(f"{_HINT} {times}", "muted", wrap=True)
        tools = row(
            button("Add", self._add),
            button("Remove", self._remove),
            markers,
            button("From a table…", self._import),
            STRETCH,
        )
        layout = column(hint, self.table, tools, self.rule, self.problem, buttons, margin=14)
        layout.setStretchFactor(self.table, 1)
        self.setLayout(layout)
        markers.setVisible(bool(recording.markers))
        self.resize(840, 600)
        self._lay()

    def accept(self) -> None:
        if self.rule.problem:
            return
        try:
            stretch, periods = self.table.period_in(0), self.table.own_periods()
        except InputError as error:
            self.problem.setText(str(error))
            return
        self.changes = {"selection": None if stretch.span == self._recording.span else stretch.span}
        if periods != self._as_laid:
            self.changes["periods"] = tuple(replace(item, origin=Origin.USER) for item in periods)
        if self._protocol != self._recording.examination.protocol:
            self.changes["protocol"] = self._protocol
        super().accept()

    def _typed_periods(self) -> tuple[Period, ...] | None:
        """None while a row makes no sense."""
        try:
            return self.table.own_periods()
        except InputError:
            return None

    def _lay(self) -> None:
        """Show what the protocol makes. Rows that the user has typed in stay as they are."""
        draft, typed = self._recording.reviewed(protocol=self._protocol), self._typed_periods()
        if typed != self._as_laid:
            draft = draft.reviewed(
                periods=tuple(replace(p, origin=Origin.USER) for p in typed or ())
            )
        laid = lay_periods(draft, self._settings)
        if typed == self._as_laid:
            self.table.remove(self.table.own_rows)
            for period in filter(is_own, laid.periods):
                self.table.add_own(period)
            self._as_laid = self._typed_periods() or ()
        periods = with_phases(laid.periods, self._phases, self._protocol)
        self.table.show_made(period for period in periods if not is_own(period))
        self.problem.setText(" ".join(sentences_of(laid.notices)[:3]))

    def _set_protocol(self, settings: Settings) -> None:
        given = with_details(self._recording.examination, protocol_in(settings))
        self._protocol = given.protocol
        self._lay()

    def _set_meaning(self, meaning: Meaning) -> None:
        self._protocol = self._protocol.with_meaning(meaning)
        examination = replace(self._recording.examination, protocol=self._protocol)
        self.rule.show_settings(self._settings.beside(examination))
        # What is said of "Rest" holds for its repeats too, and the user must see that.
        self.table.show_meanings(map(self._protocol.interpreted, self.table.shown))

    def _add(self) -> None:
        whole, own = self._recording.span, self._typed_periods()
        start_s = own[-1].end_s if own and own[-1].end_s < whole.end_s else whole.start_s
        name = unused_name("Period", self.table.shown)
        number = self.table.add_own(Period(name, start_s, min(start_s + 300, whole.end_s)))
        self.table.setCurrentCell(number, NAME)
        self.table.editItem(self.table.cell(number, NAME))

    def _add_from_markers(self) -> None:
        self._add_events(Events(self._recording.markers))

    def _import(self) -> None:
        title = "A table with a column of starts, and perhaps of lengths and names"
        folder = self._recording.path.parent if self._recording.path else ""
        if name := QFileDialog.getOpenFileName(self, title, str(folder))[0]:
            try:
                self._add_events(events_in_table(Path(name), self._recording))
            except InputError as error:
                self.problem.setText(str(error))

    def _add_events(self, events: Events) -> None:
        laid = periods_to_own(
            events, self._recording, [item.name for item in self.table.shown if item.is_measured]
        )
        for period in laid.periods:
            self.table.add_own(period)
        self.problem.setText(" ".join(sentences_of(laid.notices)[:3]))

    def _remove(self) -> None:
        chosen = {index.row() for index in self.table.selectedIndexes()}
        own = chosen.intersection(self.table.own_rows)
        self.table.remove(own)
        self.problem.setText("" if own else _ONLY_OWN)


def edit_periods(parent: QWidget, recording: Recording, phases: Sequence[Period]) -> dict[str, Any]:
    """Changes to the review; none if the user cancels."""
    dialog = PeriodsDialog(parent, recording, phases)
    dialog.exec()
    dialog.deleteLater()
    return dialog.changes

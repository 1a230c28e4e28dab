"""A protocol's fields, with those that the user keeps under a name."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QInputDialog, QWidget

from hrvworkbench.gui.dialogs.messages import ask, tell
from hrvworkbench.gui.widgets.basics import Chooser, button, column, label, row
from hrvworkbench.gui.widgets.options import OptionsForm
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.settings import Settings
from hrvworkbench.storage.protocols import (
    NO_PROTOCOL,
    ProtocolValues,
    forget_protocol,
    protocol_in,
    save_protocol,
    saved_protocols,
)


class ProtocolForm(QWidget):
    settings_changed = Signal(object)

    def __init__(self, settings: Settings, keys: Sequence[str], is_narrow: bool = False) -> None:
        """Where it is narrow, protocols can be chosen but not saved."""
        super().__init__()
        self.settings = settings
        self._saved: dict[str, ProtocolValues] = {}
        self.names = Chooser("Saved protocols")
        self.names.setPlaceholderText("Not saved")
        self.names.setMinimumWidth(1)
        self.names.activated.connect(self._choose)
        self.keep = button(
            "Save as…", self._keep, tooltip="Keep it, to choose for other recordings."
        )
        self.forget = button(
            "Delete", self._forget, tooltip="Take it off the list. This recording keeps it."
        )
        self.form = OptionsForm(keys, settings, folds=False, has_headings=False)
        self.form.settings_changed.connect(self._take)
        top = row(label("Protocol", "heading"), self.names, self.keep, self.forget)
        top.setStretchFactor(self.names, 1)
        self.setLayout(column(top, self.form))
        for part in (self.keep, self.forget):
            part.setVisible(not is_narrow)
        self._list_saved()

    @property
    def problem(self) -> str:
        """Why what stands in a field is not in force; empty if it is."""
        return "" if self.form.problem.isHidden() else self.form.problem.text()

    def showEvent(self, event: QShowEvent) -> None:
        """Another window may have saved one meanwhile."""
        if not self.problem:
            self._list_saved()
        super().showEvent(event)

    def show_settings(self, settings: Settings) -> None:
        self.settings = settings
        self.form.show_settings(settings)
        choices = [NO_PROTOCOL, *self._saved.values()]
        own = protocol_in(settings)
        place = self.names.currentIndex()
        if place < 0 or choices[place] != own:
            self.names.setCurrentIndex(choices.index(own) if own in choices else -1)
        self.forget.setEnabled(self.names.currentIndex() > 0)

    def _list_saved(self, chosen: str | None = None) -> None:
        try:
            self._saved = saved_protocols()
        except InputError as error:
            self.names.setToolTip(str(error))
            self.names.setPlaceholderText("The saved ones cannot be read")
        self.names.clear()
        self.names.addItems(["None", *self._saved])
        self.names.setCurrentIndex(
            1 + list(self._saved).index(chosen) if chosen in self._saved else -1
        )
        self.show_settings(self.settings)

    def _take(self, settings: Settings) -> None:
        self.show_settings(settings)
        self.settings_changed.emit(settings)

    def _choose(self, place: int) -> None:
        self._take(self.settings.changed([NO_PROTOCOL, *self._saved.values()][place]))

    def _keep(self) -> None:
        if self.problem or protocol_in(self.settings) == NO_PROTOCOL:
            tell(self, self.problem or "Type the steps, or choose the events, first.")
            return
        name, accepted = QInputDialog.getText(
            self, "Protocol", "Save it under a name, such as Orthostatic test:"
        )
        if not accepted or not (name := name.strip()):
            return
        if (
            name in self._saved
            and ask(self, f"Replace the protocol {name}?", "Replace", "Cancel") == "Cancel"
        ):
            return
        try:
            save_protocol(name, self.settings)
        except InputError as error:
            tell(self, str(error))
        self._list_saved(name)

    def _forget(self) -> None:
        name = self.names.currentText()
        if (
            ask(self, f"Delete the saved protocol {name}?", "Delete", "Cancel", default=1)
            == "Delete"
        ):
            try:
                forget_protocol(name)
            except InputError as error:
                tell(self, str(error))
            self._list_saved()

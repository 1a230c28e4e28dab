"""A protocol's fields, with those that the user keeps under a name."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QInputDialog, QWidget

from hrvworkbench.gui.dialogs.messages import ask, tell
from hrvworkbench.gui.widgets.basics import STRETCH, Chooser, button, column, label, row
from hrvworkbench.gui.widgets.options import OptionsForm
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.settings import Settings
from hrvworkbench.storage.protocols import (
    ProtocolValues,
    forget_protocol,
    protocol_in,
    save_protocol,
    saved_protocols,
)


class ProtocolForm(QWidget):
    settings_changed = Signal(object)

    def __init__(self, settings: Settings, keys: Sequence[str]) -> None:
        super().__init__()
        self.settings = settings
        self._saved: dict[str, ProtocolValues] = {}
        self.names = Chooser("Saved protocols")
        self.names.setPlaceholderText("Not saved")
        self.names.setMinimumWidth(220)
        self.names.activated.connect(self._choose)
        self.keep = button(
            "Save as…", self._keep, tooltip="Keep it, to choose for other recordings."
        )
        self.forget = button(
            "Delete", self._forget, tooltip="Take it off the list. This recording keeps it."
        )
        self.form = OptionsForm(keys, settings, folds=False, has_headings=False)
        self.form.settings_changed.connect(self._take)
        top = row(label("Protocol", "heading"), self.names, self.keep, self.forget, STRETCH)
        self.setLayout(column(top, self.form))
        self._list_saved()

    def show_settings(self, settings: Settings) -> None:
        self.settings = settings
        self.form.show_settings(settings)
        choices = [protocol_in(Settings()), *self._saved.values()]
        own = protocol_in(settings)
        place = self.names.currentIndex()
        if place < 0 or choices[place] != own:
            self.names.setCurrentIndex(choices.index(own) if own in choices else -1)
        self.keep.setEnabled(own != choices[0])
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
        self._take(self.settings.changed([protocol_in(Settings()), *self._saved.values()][place]))

    def _keep(self) -> None:
        name, accepted = QInputDialog.getText(
            self, "Save the protocol", "Name, such as Orthostatic test:"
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

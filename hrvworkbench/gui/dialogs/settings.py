"""Every setting in one dialog, and the preset chooser."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QListWidget,
    QStackedWidget,
    QWidget,
)

from hrvworkbench.gui.dialogs.messages import tell
from hrvworkbench.gui.dialogs.saving import save_with_retry
from hrvworkbench.gui.preferences import last_folder
from hrvworkbench.gui.widgets.basics import STRETCH, Chooser, button, column, label, row, scrolled
from hrvworkbench.gui.widgets.options import OptionsForm
from hrvworkbench.gui.widgets.protocol_form import ProtocolForm
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.settings import METHOD_OPTIONS, OPTIONS, SECTION_TITLES, Settings
from hrvworkbench.model.settings.details import AGE, DETAILS, left_open
from hrvworkbench.model.settings.presets import PRESETS, preset, preset_name_of
from hrvworkbench.storage.settings_file import load_settings, save_settings


class PresetChooser(Chooser):
    """Reads "Custom" while the settings equal no preset. A preset changes the method only."""

    settings_changed = Signal(object)

    def __init__(self, settings: Settings) -> None:
        super().__init__("Preset")
        self.setPlaceholderText("Custom")
        for name, item in PRESETS.items():
            self.addItem(item.title, name)
        self.activated.connect(self._choose)
        self.show_settings(settings)

    def show_settings(self, settings: Settings) -> None:
        self.settings = settings
        self.setCurrentIndex(self.findData(preset_name_of(settings) or ""))

    def _choose(self) -> None:
        personal = {
            key: self.settings[key]
            for key, item in OPTIONS.items()
            if item.personal or key in DETAILS
        }
        self.settings_changed.emit(preset(self.currentData(), personal))


class SettingsDialog(QDialog):
    def __init__(
        self, parent: QWidget | None, settings: Settings, is_of_study: bool = False
    ) -> None:
        """A study's also say what all its examinations share, such as a protocol."""
        super().__init__(parent)
        self.setWindowTitle("Settings")
        self.settings = settings
        self.presets = PresetChooser(settings)
        self.presets.settings_changed.connect(self.show_settings)
        keys: dict[str, list[str]] = {}
        for key in OPTIONS if is_of_study else METHOD_OPTIONS:
            keys.setdefault("subject" if key == AGE else key.split(".")[0], []).append(key)
        titles = {name: title for name, title in SECTION_TITLES.items() if name in keys}
        self.forms: list[OptionsForm | ProtocolForm] = [
            ProtocolForm(settings, keys[name])
            if name == "periods"
            else OptionsForm(keys[name], settings, folds=False)
            for name in titles
        ]
        self.sections, pages = QListWidget(), QStackedWidget()
        self.sections.addItems(list(titles.values()))
        self.sections.setFixedWidth(self.sections.sizeHintForColumn(0) + 30)
        for form in self.forms:
            form.settings_changed.connect(self.show_settings)
            pages.addWidget(scrolled(form))
        self.sections.currentRowChanged.connect(pages.setCurrentIndex)
        self.sections.setCurrentRow(0)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        top = row(
            label("Preset"),
            self.presets,
            STRETCH,
            button("Load…", self._load),
            button("Save…", self._save),
        )
        self.setLayout(
            column(top, row(self.sections, pages, spacing=14), buttons, margin=14, spacing=10)
        )
        self.resize(680, 500)

    def show_settings(self, settings: Settings) -> None:
        self.settings = settings
        self.presets.show_settings(settings)
        for form in self.forms:
            form.show_settings(settings)

    def _load(self) -> None:
        self.show_settings(load_settings_file(self, self.settings))

    def _save(self) -> None:
        save_settings_file(self, self.settings)


def edit_settings(parent: QWidget, settings: Settings, is_of_study: bool = False) -> Settings:
    """The settings as the user leaves them; unchanged if they cancel."""
    dialog = SettingsDialog(parent, settings, is_of_study)
    chosen = dialog.settings if dialog.exec() else settings
    dialog.deleteLater()
    return chosen


def load_settings_file(parent: QWidget, current: Settings) -> Settings:
    """The file's, with those details of `current` on which it is silent."""
    kinds = "Settings, also from HRVAS (*.toml *.mat)"
    name, _ = QFileDialog.getOpenFileName(parent, "Load settings", str(last_folder()), kinds)
    if not name:
        return current
    try:
        settings, notes = load_settings(Path(name))
    except InputError as error:
        tell(parent, str(error))
        return current
    if notes:
        tell(parent, "\n\n".join(["The settings were loaded.", *notes]))
    return settings.changed(left_open(dict(current.details), by=dict(settings.details)))


def save_settings_file(parent: QWidget, settings: Settings) -> None:
    write = partial(save_settings, settings.impersonal())
    save_with_retry(parent, last_folder() / "settings.toml", {".toml": "Settings"}, write)

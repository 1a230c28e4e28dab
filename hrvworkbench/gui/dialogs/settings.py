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
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.settings import OPTIONS, SECTION_TITLES, Settings
from hrvworkbench.model.settings.presets import PRESETS, preset, preset_name_of
from hrvworkbench.storage.settings_file import load_settings, save_settings


class PresetChooser(Chooser):
    """Reads "Custom" while the settings equal no preset. A preset keeps personal settings."""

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
        personal = {key: self.settings[key] for key, item in OPTIONS.items() if item.personal}
        self.settings_changed.emit(preset(self.currentData(), personal))


class SettingsDialog(QDialog):
    def __init__(self, parent: QWidget | None, settings: Settings) -> None:
        super().__init__(parent)
        self.setWindowTitle("Settings")
        self.settings = settings
        self.presets = PresetChooser(settings)
        self.presets.settings_changed.connect(self.show_settings)
        self.forms = [OptionsForm([name], settings, folds=False) for name in SECTION_TITLES]
        self.sections, pages = QListWidget(), QStackedWidget()
        self.sections.addItems(list(SECTION_TITLES.values()))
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
        self.show_settings(load_settings_file(self) or self.settings)

    def _save(self) -> None:
        save_settings_file(self, self.settings)


def edit_settings(parent: QWidget, settings: Settings) -> Settings:
    """The settings as the user leaves them; unchanged if they cancel."""
    dialog = SettingsDialog(parent, settings)
    chosen = dialog.settings if dialog.exec() else settings
    dialog.deleteLater()
    return chosen


def load_settings_file(parent: QWidget) -> Settings | None:
    kinds = "Settings, also from HRVAS (*.toml *.mat)"
    name, _ = QFileDialog.getOpenFileName(parent, "Load settings", str(last_folder()), kinds)
    if not name:
        return None
    try:
        settings, notes = load_settings(Path(name))
    except InputError as error:
        tell(parent, str(error))
        return None
    if notes:
        tell(parent, "\n\n".join(["The settings were loaded.", *notes]))
    return settings


def save_settings_file(parent: QWidget, settings: Settings) -> None:
    write = partial(save_settings, settings.impersonal())
    save_with_retry(parent, last_folder() / "settings.toml", {".toml": "Settings"}, write)

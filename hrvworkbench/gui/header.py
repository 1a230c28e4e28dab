"""The recording's name, length and data quality, with the commands used most."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from hrvworkbench.gui.dialogs.settings import PresetChooser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.widgets.basics import ElidedLabel, button, column, label, row, set_role, tip
from hrvworkbench.gui.widgets.notices import VerdictChip
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.notices import counted
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.result import Result
from hrvworkbench.model.settings import Settings
from hrvworkbench.reports.wording import describe_cleaning


class Header(QWidget):
    def __init__(self, document: Document, commands: list[tuple[str, QAction]]) -> None:
        """The last of `commands` gets the prominent button."""
        super().__init__()
        recording = document.recording
        name = ElidedLabel(recording.name, "title")
        name.setMaximumWidth(340)
        self.length = label(format_duration(recording.span.duration_s), "chip")
        self.corrected = label("", "chip")
        self.verdict = VerdictChip()
        self._of_result = self.verdict, self.corrected
        self.presets = PresetChooser(document.settings)
        self.buttons = {
            words: button(words, command.trigger, tooltip=command.toolTip())
            for words, command in commands
        }
        self.buttons[commands[-1][0]].setProperty("role", "primary")
        line = row(name, *(column(None, chip, None) for chip in (self.length, *self._of_result)))
        self._document, self.description = document, ElidedLabel("", "muted")
        line.addWidget(self.description, 1)
        document.changed.connect(self._show_description)
        self._show_description()
        self._preset_label = label("Preset")
        line.addLayout(
            row(column(None, self._preset_label, None), self.presets, *self.buttons.values())
        )
        self.setLayout(line)
        self.show_settings(document.settings)
        for part in self._of_result:
            part.hide()

    def show_settings(self, settings: Settings) -> None:
        """Settings are remembered, so any but the standard ones must catch the eye."""
        self.presets.show_settings(settings)
        set_role(
            self._preset_label, "muted" if self.presets.currentIndex() == 0 else "caution-chip"
        )

    def _show_description(self) -> None:
        self.description.setText(_description(self._document.recording))

    def set_stale(self, stale: bool) -> None:
        for part in self._of_result:
            part.setEnabled(not stale)

    def show_result(self, result: Result) -> None:
        measures = result.measures
        self.verdict.show()
        self.verdict.show_result(result)
        self.corrected.setVisible("corrected_pct" in measures)
        if "corrected_pct" in measures:
            counts = (
                "{removed_count} removed, {replaced_count} replaced, {doubtful_count} in doubt."
            )
            excluded = f"{format_duration(measures['excluded_s'])} excluded"
            # Without gaps or noise, the time excluded only repeats the share removed.
            self.corrected.setText(
                describe_cleaning(result) + (f", {excluded}" if measures["noise_s"] >= 1 else "")
            )
            self.corrected.setToolTip(
                tip(f"Intervals: {counts.format_map(measures)} {excluded} in all.")
            )


def _description(recording: Recording) -> str:
    subject = recording.examination.subject
    parts = [
        subject.name,
        subject.code,
        recording.variability if recording.is_of_pulses else "",
        recording.format,
        recording.understood,
    ]
    if len(recording.gaps):
        parts.append(counted(len(recording.gaps), "gap"))
    return " · ".join(filter(None, parts))

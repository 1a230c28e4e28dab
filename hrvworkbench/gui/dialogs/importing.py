"""The question that an ambiguous file raises, with a preview of the file."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QWidget

from hrvworkbench.formats.question import AmbiguousInput, Choice, Preview
from hrvworkbench.gui.widgets.basics import column, label
from hrvworkbench.gui.widgets.grid import Grid, GridCell
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget | None, question: AmbiguousInput) -> None:
        super().__init__(parent)
        self.setWindowTitle("How should this file be read?")
        self._question = question
        rows = question.preview.rows
        self.preview = Grid()
        self.preview.fill(question.preview.header, len(rows), lambda r, c: GridCell(rows[r][c]))
        self.answers = QComboBox()
        self.answers.setAccessibleName("Answer")
        for choice in question.choices:
            self.answers.addItem(choice.label, choice.value)
        # Nothing is chosen for the user: a wrong guess would give plausible wrong numbers.
        self.answers.setPlaceholderText("Choose…")
        self.answers.setCurrentIndex(-1)
        if question.field == "rate_hz":
            self.answers.setEditable(True)
            self.answers.setEditText("")
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.open_button = buttons.button(QDialogButtonBox.StandardButton.Open)
        if typed := self.answers.lineEdit():
            typed.returnPressed.connect(self.open_button.click)
        self.answers.currentTextChanged.connect(self._check)
        text = label(question.question, "heading", wrap=True)
        self.setLayout(column(text, self.answers, self.preview, buttons, margin=14, spacing=10))
        self.preview.setVisible(bool(rows))
        self.resize(620, 400 if rows else 0)
        self._check()

    def answer(self) -> Any:
        if self._question.field != "rate_hz":
            return self.answers.currentData()
        try:
            rate_hz = float(self.answers.currentText().lower().removesuffix("hz").replace(",", "."))
        except ValueError:
            return None
        return rate_hz if 0 < rate_hz < 1e6 else None

    def _check(self) -> None:
        self.open_button.setEnabled(self.answer() is not None)


def ask_which(
    parent: QWidget, recording: Recording, others: dict[str, ReadOptions]
) -> ReadOptions | None:
    """The options that read something else that the file holds, or None if the user cancelled."""
    offered = others | {"Start again, without my earlier answers": ReadOptions()}
    words = f"{recording.name} was read as: {recording.understood}. What should be read instead?"
    choices = tuple(Choice(name, name) for name in offered)
    question = AmbiguousInput("", words, "part", choices, Preview())
    answer = ask_read_options(parent, question, ReadOptions())
    return None if answer is None else offered[answer.part or ""]


def ask_read_options(
    parent: QWidget, question: AmbiguousInput, options: ReadOptions
) -> ReadOptions | None:
    """`options` with the user's answer added, or None if they cancelled."""
    dialog = ImportDialog(parent, question)
    answer = dialog.answer() if dialog.exec() else None
    dialog.deleteLater()
    return None if answer is None else replace(options, **{question.field: answer})

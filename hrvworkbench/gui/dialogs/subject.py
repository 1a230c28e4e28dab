"""Who was recorded, and when."""

import re
from dataclasses import replace
from datetime import date, datetime

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from hrvworkbench.gui.document import Document
from hrvworkbench.gui.widgets.basics import column, label
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.examination import Examination
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.settings import OPTIONS

_DATE_FORM = "year-month-day, as 1970-06-28"
_OLDEST_YEARS = 120


class SubjectDialog(QDialog):
    def __init__(self, parent: QWidget | None, recording: Recording) -> None:
        super().__init__(parent)
        self.setWindowTitle("Subject and date")
        self._recording = recording
        self.examination, subject = recording.examination, recording.examination.subject
        self.name, self.code = QLineEdit(subject.name), QLineEdit(subject.code)
        self.code.setMaxLength(OPTIONS["subject.code"].longest)
        self.born, self.day = (
            QLineEdit(str(subject.birth_date or "")),
            QLineEdit(str(recording.day or "")),
        )
        form = QFormLayout()
        for words, line in (
            ("Name", self.name),
            ("Code", self.code),
            ("Date of birth", self.born),
            ("Date of the recording", self.day),
        ):
            form.addRow(words, line)
        for line in (self.born, self.day):
            line.setPlaceholderText(_DATE_FORM)
        self.problem = label("", "caution", wrap=True)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        hint = (
            "These head this recording's reports, and the two dates give the age. A folder's "
            "report never holds the name or the date of birth."
        )
        self.setLayout(
            column(label(hint, "muted", wrap=True), form, self.problem, buttons, margin=14)
        )
        self.resize(460, 0)

    def accept(self) -> None:
        try:
            self.examination = self._typed()
        except InputError as error:
            self.problem.setText(str(error))
        else:
            super().accept()

    def _typed(self) -> Examination:
        examination = self._recording.examination
        in_file = self._recording.reviewed(day=None).day
        born, day = _date_in(self.born), _date_in(self.day) or in_file
        code = OPTIONS["subject.code"].checked("The code", self.code.text())
        subject = replace(
            examination.subject, name=self.name.text().strip(), code=code, birth_date=born
        )
        if born:
            if day is None:
                raise InputError("The file has no date. Give that of the recording, for the age.")
            if born > day or subject.age_on(day) > _OLDEST_YEARS:
                raise InputError(f"Somebody born on {born} cannot have been recorded on {day}.")
            subject = replace(subject, age_years=subject.age_on(day))
        return replace(examination, subject=subject, day=None if day == in_file else day)


def _date_in(line: QLineEdit) -> date | None:
    """Only with the year first, since 04/05 is two different days."""
    if not (text := line.text().strip()):
        return None
    try:
        return datetime.strptime(re.sub(r"[./ ]", "-", text), "%Y-%m-%d").date()
    except ValueError:
        raise InputError(f"Please write “{text}” in numbers, {_DATE_FORM}.") from None


def edit_subject(parent: QWidget, document: Document) -> None:
    dialog = SubjectDialog(parent, document.recording)
    dialog.exec()
    dialog.deleteLater()
    document.apply("change the subject", examination=dialog.examination)

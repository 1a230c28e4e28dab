"""The tick that puts a tab's analysis into the reports."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox

from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.widgets.basics import tip
from hrvworkbench.pipeline.report_groups import groups_called_for


class ReportSwitch(QCheckBox):
    settings_changed = Signal(object)

    def __init__(self, group: str, document: Document, analyser: Analyser) -> None:
        super().__init__("Include in reports")
        self._group, self._document, self._analyser = group, document, analyser
        self._is_called_for = False
        self.clicked.connect(self._switch)
        analyser.updated.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        if stretch := self._analyser.stretch:
            self._is_called_for = self._group in groups_called_for(stretch)
        self.setChecked(self._is_called_for or self._group in self._document.settings.report.groups)
        self.setEnabled(not self._is_called_for)
        always = "A recording like this one always has it in its reports."
        self.setToolTip(tip(always if self._is_called_for else "In the PDF and the Excel report."))

    def _switch(self) -> None:
        settings = self._document.settings
        groups = [group for group in settings.report.groups if group != self._group]
        if self.isChecked():
            groups.append(self._group)
        self.settings_changed.emit(settings.changed({"report.groups": groups}))

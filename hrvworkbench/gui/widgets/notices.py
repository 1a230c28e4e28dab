"""A result's verdict as a chip, and its warnings on one line."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QToolButton

from hrvworkbench.gui.dialogs.messages import tell
from hrvworkbench.gui.theme import colours, icon
from hrvworkbench.gui.widgets.basics import ElidedLabel, link, row, set_role, tip
from hrvworkbench.model.result import Result
from hrvworkbench.reports.wording import RANGE_MEANING, describe_verdict

VERDICT_WORDS = {"good": "✓ Good", "check": "⚠ Check", "unusable": "✕ Unusable"}


class VerdictChip(QToolButton):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Verdict")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.paragraphs: list[str] = []
        self.clicked.connect(self._explain)

    def show_result(self, result: Result) -> None:
        self.setText(VERDICT_WORDS[result.verdict])
        self.setToolTip(tip(result.judgement.words))
        set_role(self, result.verdict)
        results = (result, *result.periods)
        self.paragraphs = [f"{item.period.name}: {describe_verdict(item)}" for item in results]

    def _explain(self) -> None:
        tell(self.window(), "\n\n".join([*self.paragraphs, RANGE_MEANING]))


class WarningBanner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self.sentences: list[str] = []
        sign = QLabel()
        sign.setPixmap(icon("warning", colours().caution).pixmap(16, 16))
        self.text = ElidedLabel()
        self.more = link("Read", self._show_all)
        line = row(sign)
        line.addWidget(self.text, 1)
        line.addWidget(self.more)
        line.setContentsMargins(8, 1, 4, 1)
        self.setLayout(line)
        self.hide()

    def show_warnings(self, sentences: list[str]) -> None:
        self.sentences = sentences
        self.setVisible(bool(sentences))
        self.text.setText("  ".join(sentences))
        self.more.setText(f"Read all {len(sentences)}" if len(sentences) > 1 else "Read")

    def _show_all(self) -> None:
        tell(self.window(), "\n\n".join(self.sentences))

"""The top of the study window, and what it shows before anything is open."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QProgressBar, QWidget

from hrvworkbench.batch.outcome import Status
from hrvworkbench.batch.running import BatchProgress
from hrvworkbench.gui.study.folder import StudyFolder
from hrvworkbench.gui.theme import colours, icon
from hrvworkbench.gui.widgets.basics import (
    STRETCH,
    ElidedLabel,
    button,
    column,
    holder,
    label,
    row,
    set_role,
)
from hrvworkbench.model.notices import counted


def start_page(choose_folder: Callable[[], None], choose_table: Callable[[], None]) -> QWidget:
    picture = label()
    picture.setPixmap(icon("folder", colours().accent, 128).pixmap(56))
    lines = (
        picture,
        label("Batch and study", "display"),
        label("Drop a folder of recordings here to measure them all and compare the results."),
        label("Or drop a table of results, from this program or any other.", "muted"),
    )
    for line in lines:
        line.setAlignment(Qt.AlignmentFlag.AlignCenter)
    buttons = row(
        STRETCH,
        button("Choose a folder…", choose_folder, "primary"),
        button("Open a table…", choose_table),
        STRETCH,
    )
    area = QFrame()
    area.setProperty("role", "drop")
    area.setLayout(column(STRETCH, *lines, label(), buttons, STRETCH, spacing=8))
    return holder(column(area, margin=32))


_CHIP_WORDS = {Status.CHECK: "to check", Status.UNUSABLE: "unusable", Status.FAILED: "failed"}


class Header(QWidget):
    def __init__(
        self, folder: StudyFolder, choose: Callable[[], None], save: Callable[[], None]
    ) -> None:
        super().__init__()
        self._folder = folder
        self.title, self.size_chip = ElidedLabel(role="title"), label(role="chip")
        self.chips = {status: label(role="caution-chip") for status in _CHIP_WORDS}
        self.progress_words, self.bar = label(role="muted"), QProgressBar(textVisible=False)
        self.bar.setFixedWidth(180)
        self.run = button("Run", self._run_or_cancel, "primary")
        self.run.setMinimumWidth(100)
        self.save = button("Save workbook…", save)
        chips = row(self.size_chip, *self.chips.values())
        chips.setContentsMargins(4, 4, 0, 4)
        buttons = (button("Another folder…", choose), self.run, self.save)
        layout = row(self.title, chips, STRETCH, self.progress_words, self.bar, *buttons)
        layout.setContentsMargins(12, 6, 8, 0)
        layout.setSpacing(8)
        self.setLayout(layout)
        folder.stepped.connect(self._show_step)

    def show_folder(self, can_save: bool) -> None:
        folder, busy = self._folder, self._folder.runner.busy
        ticked, total = folder.ticked, len(folder.files)
        files = counted(total, "file")
        tallied = files if len(ticked) == total else f"{len(ticked)} of {files}"
        name = folder.path.name or str(folder.path) if folder.path else ""
        self._show(name, "Looking for files…" if folder.lister.busy else tallied, busy, can_save)
        statuses = [folder.outcomes[path].status for path in ticked if path in folder.outcomes]
        for status, words in _CHIP_WORDS.items():
            self.chips[status].setText(f"{statuses.count(status)} {words}")
            self.chips[status].setVisible(status in statuses)
        self.run.show()
        self.run.setText("Cancel" if busy else "Run")
        self.run.setEnabled(busy or bool(ticked))
        run_is_next = not busy and (bool(folder.pending) or not can_save)
        set_role(self.run, "primary" if run_is_next else "")
        set_role(self.save, "" if run_is_next else "primary")

    def show_table(self, name: str, row_count: int) -> None:
        self._show(name, counted(row_count, "row"), busy=False, can_save=True)
        for part in (self.run, *self.chips.values()):
            part.hide()
        set_role(self.save, "primary")

    def _show(self, name: str, size: str, busy: bool, can_save: bool) -> None:
        self.title.setText(name)
        self.size_chip.setText(size)
        self.bar.setVisible(busy)
        self.save.setEnabled(can_save)
        if not busy:
            self.bar.reset()
            self.progress_words.clear()

    def _show_step(self, step: BatchProgress) -> None:
        self.bar.setValue(round(100 * step.fraction))
        self.progress_words.setText(step.words)

    def _run_or_cancel(self) -> None:
        if self._folder.runner.busy:
            self._folder.runner.cancel()
        else:
            self._folder.run()

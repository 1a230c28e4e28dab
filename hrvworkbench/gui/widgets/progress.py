"""Work in progress, and a link to the file that it wrote."""

from pathlib import Path

from PySide6.QtCore import QTimer, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from hrvworkbench.gui.tasks import Worker
from hrvworkbench.gui.widgets.basics import label, link, row, tip

# Work that ends sooner is not worth a flicker.
_SHOW_AFTER_MS = 200


class ProgressStrip(QWidget):
    def __init__(self, words: str, worker: Worker) -> None:
        super().__init__()
        self.bar = QProgressBar()
        self.bar.setTextVisible(False)
        self.bar.setFixedWidth(160)
        self.cancel = link("Cancel", worker.cancel)
        self.setLayout(row(label(words), self.bar, self.cancel))
        self._delay = QTimer(self, singleShot=True, interval=_SHOW_AFTER_MS)
        self._delay.timeout.connect(self.show)
        worker.progressed.connect(self._show_fraction)
        worker.busy_changed.connect(self._follow)
        self.hide()

    def _show_fraction(self, fraction: float) -> None:
        self.bar.setValue(round(100 * fraction))

    def _follow(self, busy: bool) -> None:
        self.bar.setValue(0)
        if busy:
            self._delay.start()
        else:
            self._delay.stop()
            self.hide()


class ProgressBox(QDialog):
    """For work that would be lost if the user moved on: the window waits until it ends."""

    def __init__(self, parent: QWidget, words: str, worker: Worker) -> None:
        super().__init__(parent)
        self.setWindowTitle(words)
        strip = ProgressStrip(words, worker)
        self.setLayout(row(strip, margin=18))
        self._strip = strip
        self.rejected.connect(worker.cancel)
        worker.busy_changed.connect(self._follow)

    def _follow(self, busy: bool) -> None:
        if busy:
            self._strip.show()
            self.open()
        else:
            self.accept()


class SavedFileLink(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.words = label("", "chip")
        self.setLayout(row(self.words, link("Open", self._open)))
        self.hide()

    def offer(self, path: Path) -> None:
        self._path = path
        self.words.setText(f"Saved {path.name} in {path.parent.name}")
        self.words.setToolTip(tip(str(path)))
        self.show()

    def _open(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(self._path))

"""Starting and ending the program."""

import ctypes
import gc
import logging
import signal
import sys
from pathlib import Path
from threading import Thread
from types import TracebackType

import pyqtgraph  # noqa: F401  It must load in this thread, and later it would stall the window.
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtWidgets import QApplication

from hrvworkbench.gui.error_log import FaultHandler
from hrvworkbench.gui.main_window import MainWindow
from hrvworkbench.gui.preferences import recall
from hrvworkbench.gui.theme import apply_theme, icon
from hrvworkbench.model.version import PROGRAM, VERSION

# By then a new recording's tab has been built and painted, so that the two pauses do not add up.
_SETTLED_MS = 600
_log = logging.getLogger("hrvworkbench")


def run(path: Path | None = None, demo: bool = False) -> int:
    application = QApplication(sys.argv[:1])
    window = start(application)
    if path is not None:
        window.files.open_path(path)
    elif demo:
        window.files.open_example("ecg")
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    status = application.exec()
    # Left to the interpreter's exit, widgets are destroyed in an order that can crash.
    window.deleteLater()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return status


def start(application: QApplication) -> MainWindow:
    """Set the process up for the window, and show it."""
    application.setApplicationName(PROGRAM)
    application.setApplicationVersion(VERSION)
    application.setDesktopFileName("hrvworkbench")
    apply_theme(application, recall("theme", "system"))
    application.setWindowIcon(icon("hrvworkbench", size=256))
    # A repaint asks for the interpreter many times, and a busy worker must yield each time soon.
    sys.setswitchinterval(0.0003)
    _collect_garbage_on_a_timer(application)

    window = MainWindow()
    window.files.opened.connect(lambda: QTimer.singleShot(_SETTLED_MS, _free_last_recording))
    handler = FaultHandler()
    handler.faults.happened.connect(window.report_fault, Qt.ConnectionType.QueuedConnection)
    _log.addHandler(handler)
    sys.excepthook = _log_uncaught
    window.show()
    return window


def _collect_garbage_on_a_timer(application: QApplication) -> None:
    """Run by itself, the cycle collector could destroy a widget inside a worker thread."""
    gc.disable()
    timer = QTimer(application, interval=1000)
    timer.timeout.connect(_collect_garbage)
    timer.start()


def _collect_garbage() -> None:
    young, middle, old = gc.get_count()
    if young > 700:
        gc.collect(2 if old > 5 else 1 if middle > 5 else 0)


def _free_last_recording() -> None:
    """Its tabs hold their results in old cycles, which the timer may not reach for minutes."""
    gc.collect()
    # glibc keeps what is freed for the thread that had it, and each recording has new threads.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        Thread(target=trim, args=[ctypes.c_size_t(0)]).start()  # It takes as long as collecting.


def _log_uncaught(
    kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    _log.error("Uncaught", exc_info=(kind, error, trace))

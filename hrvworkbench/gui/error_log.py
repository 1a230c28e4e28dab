"""A log of the program's own faults that holds no patient data.

An exception's message can quote a file name or a value, so only its type and its place in the
code are written.
"""

import logging
import platform
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from hrvworkbench.model.version import PROGRAM, VERSION
from hrvworkbench.storage.writing import user_folder

_LARGEST_LOG_BYTES = 500_000


def log_path() -> Path:
    return user_folder() / "errors.log"


class Faults(QObject):
    happened = Signal()


class FaultHandler(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.faults = Faults()

    def emit(self, record: logging.LogRecord) -> None:
        lines = [f"{datetime.now():%Y-%m-%d %H:%M:%S} {PROGRAM} {VERSION} on {platform.system()}"]
        error = record.exc_info[1] if record.exc_info else None
        while error is not None and len(lines) < 200:
            lines.append(f"{type(error).__name__} in {record.name}")
            for frame in traceback.extract_tb(error.__traceback__):
                # The folders above the package may hold the user's name.
                place = "/".join(Path(frame.filename).parts[-2:])
                lines.append(f"  {place}:{frame.lineno} {frame.name}")
            error = error.__cause__
        with suppress(OSError):
            path = log_path()
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and path.stat().st_size > _LARGEST_LOG_BYTES:
                path.replace(path.with_suffix(".old.log"))
            with path.open("a", encoding="utf-8") as log:
                log.write("\n".join(lines) + "\n\n")
        self.faults.happened.emit()

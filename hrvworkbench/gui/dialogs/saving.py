"""Choosing where to save, and trying again when that fails."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from hrvworkbench.gui.dialogs.messages import ask, tell
from hrvworkbench.model.errors import InputError
from hrvworkbench.storage.writing import WriteError


def choose_target(parent: QWidget, suggestion: Path, kinds: Mapping[str, str]) -> Path | None:
    """`kinds` maps each suffix to its name, as {".xlsx": "Excel workbook"}."""
    filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    name, chosen = QFileDialog.getSaveFileName(parent, "Save", str(suggestion), ";;".join(filters))
    if not name:
        return None
    if Path(name).suffix.lower() in kinds:
        return Path(name)
    # The dialog has only asked about the name as it was typed.
    target = Path(name + filters.get(chosen, next(iter(kinds))))
    question = f"{target.name} already exists. Replace it?"
    return (
        None
        if target.exists() and ask(parent, question, "Replace", "Cancel") != "Replace"
        else target
    )


def next_try(
    parent: QWidget, error: InputError, target: Path, kinds: Mapping[str, str]
) -> Path | None:
    """After a failed save: where to try again, or None to give up. The results are kept."""
    if not isinstance(error, WriteError):
        tell(parent, str(error))
        return None
    answer = ask(parent, str(error), "Try again", "Save elsewhere…", "Cancel")
    if answer == "Save elsewhere…":
        return choose_target(parent, target, kinds)
    return target if answer == "Try again" else None


def save_with_retry(
    parent: QWidget, suggestion: Path, kinds: Mapping[str, str], write: Callable[[Path], None]
) -> Path | None:
    """For quick writes. Returns the file written, or None if the user gave up."""
    target = choose_target(parent, suggestion, kinds)
    while target is not None:
        try:
            write(target)
        except InputError as error:
            target = next_try(parent, error, target, kinds)
        else:
            break
    return target


def file_name(words: str) -> str:
    return re.sub(r"[^\w.-]+", "_", words).strip("_") or "untitled"

"""Saving a review, with the questions that a changed source or a colleague's save raises."""

from PySide6.QtWidgets import QWidget

from hrvworkbench.gui.dialogs.messages import ask, tell
from hrvworkbench.gui.document import Document
from hrvworkbench.model.errors import InputError
from hrvworkbench.storage.review_store import ReviewConflict, Saving

_MINE, _THEIRS = "Use mine", "Use theirs"
_BOTH_KEPT = "Which should open with the recording from now on? The other is kept as a copy."


def save_document(window: QWidget, document: Document) -> str:
    """A sentence on where the review went; empty if it was not saved."""
    if document.source_has_changed:
        text = (
            f"{document.recording.name} has been replaced since you opened it. Your review is of "
            "the earlier data, and will not be applied to the new file."
        )
        if ask(window, text, "Save it anyway", "Cancel") == "Cancel":
            return ""
    try:
        try:
            return _announced(window, document.save())
        except ReviewConflict as conflict:
            answer = ask(window, f"{conflict} {_BOTH_KEPT}", _MINE, _THEIRS, "Cancel")
        if answer == _THEIRS:
            return f"Your review was saved as {document.save_aside().name}; open that to see it."
        return _announced(window, document.save(insists=True)) if answer == _MINE else ""
    except InputError as error:
        tell(window, str(error))
        return ""


def _announced(window: QWidget, saving: Saving) -> str:
    if saving.refusal:
        tell(
            window,
            f"{saving.refusal} The review was saved in {saving.target.parent} instead, and will "
            "come back whenever you open this recording on this computer.",
        )
    aside = f" The earlier one is kept as {saving.set_aside.name}." if saving.set_aside else ""
    return f"Review saved as {saving.target.name}.{aside}"

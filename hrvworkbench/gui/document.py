"""The open recording with its review: what the user changes, undoes and saves."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from hrvworkbench.formats.source_states import changed_among
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.editing import BeatEditor
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.review import History, Review, Step
from hrvworkbench.model.settings import OPTIONS, Settings
from hrvworkbench.model.settings.details import DETAILS, with_details
from hrvworkbench.model.signals import Signal as Channel
from hrvworkbench.storage import review_store
from hrvworkbench.storage.review_file import SavedReview

_AUTOSAVE_AFTER_MS = 1500


class Document(QObject):
    changed = Signal()  # Anything that results depend on.
    beats_changed = Signal()
    lead_changed = Signal()
    saved_state_changed = Signal()
    place_changed = Signal(float)  # An undo or redo took effect here.
    autosave_failed = Signal(str)

    def __init__(
        self,
        recording: Recording,
        settings: Settings,
        checksums: dict[str, str],
        known: review_store.Known | None = None,
        parent: QObject | None = None,
    ) -> None:
        """`settings` apply unless the recording's review has its own."""
        super().__init__(parent)
        self._has_review_file = recording.path is not None and recording.review != Review()
        self.recording = recording.reviewed(settings=recording.review.settings or settings)
        self.history = History()
        self.editor: BeatEditor | None = None
        self._checksums, self._known = checksums, known
        self._saved = self._snapshot()
        self._autosave = QTimer(self, singleShot=True, interval=_AUTOSAVE_AFTER_MS)
        self._autosave.timeout.connect(self.save_draft)

    @property
    def review(self) -> Review:
        return self.recording.review

    @property
    def settings(self) -> Settings:
        """With the details of the examination, since forms show both by key."""
        return (self.review.settings or Settings()).beside(self.review.examination)

    @property
    def differs_from_saved(self) -> bool:
        return self._snapshot() != self._saved

    @property
    def is_modified(self) -> bool:
        """Trying out options or stretches on a file that has no review is not work to be lost."""
        if self._has_review_file or not self.differs_from_saved:
            return self.differs_from_saved
        tried_out = replace(self.review, selection=None, settings=self._saved.review.settings)
        settings = self.settings
        is_particular = any(settings[k] != o.default for k, o in OPTIONS.items() if o.personal)
        return tried_out != self._saved.review or is_particular

    @property
    def source_has_changed(self) -> bool:
        return bool(changed_among(self.recording.source_states))

    def set_original_beats(self, beats: Beats) -> None:
        """The beats before edits, which the analysis has just found."""
        if self.editor is None or self.editor.original is not beats:
            self.editor = BeatEditor(beats, self.review.edits)
            self.beats_changed.emit()

    def apply(self, words: str, place_s: float | None = None, **changes: Any) -> None:
        """Change fields of the review, as one step that can be undone."""
        review = self.review.changed(**changes)
        if review != self.review:
            self.history.record(Step(words, self.review, review, place_s))
            self._adopt(review)

    def restore(self, words: str, review: Review) -> None:
        """Take over a whole review, from a draft or from other data."""
        settings, beats = review.settings or self.review.settings, review.beats or self.review.beats
        self.apply(words, **vars(replace(review, settings=settings, beats=beats)))

    def undo(self) -> None:
        if self.history.done:
            self._adopt(self.history.undo(self.review), self.history.undone[-1].place_s)

    def redo(self) -> None:
        if self.history.undone:
            self._adopt(self.history.redo(self.review), self.history.done[-1].place_s)

    def set_settings(self, settings: Settings) -> None:
        """As a form has them: a detail that they lack is taken out of the examination."""
        if settings != self.settings:
            details = {key: settings[key] for key in DETAILS}
            examination = with_details(self.review.examination, details)
            self._adopt(
                self.review.changed(settings=replace(settings, details=()), examination=examination)
            )

    def set_notes(self, notes: str) -> None:
        self.recording = self.recording.reviewed(notes=notes)
        self._note_unsaved()

    def set_lead(self, lead: Channel) -> None:
        if lead is not self.recording.ecg:
            options = replace(self.recording.options, channel=lead.name)
            self.recording = replace(self.recording.with_lead(lead), options=options)
            self._adopt(self.review)

    def follow_lead(self, lead: Channel | None) -> None:
        """The lead that the analysis has chosen, which is not a decision of the user's."""
        if lead is not self.recording.ecg:
            self.recording = self.recording.with_lead(lead)
            self.lead_changed.emit()

    def save(self, insists: bool = False) -> review_store.Saving:
        """Raises InputError if it could go nowhere, or its kind ReviewConflict."""
        saving = review_store.save_review(*self._to_save(), self._known, insists)
        self._known = saving.known
        self._note_saved()
        return saving

    def save_aside(self) -> Path:
        """As a copy, which leaves somebody else's review in force."""
        target = review_store.save_aside(*self._to_save())
        self._note_saved()
        return target

    def save_draft(self) -> None:
        if self.recording.path is None or not self.is_modified:
            self.discard_draft()
            return
        try:
            review_store.save_draft(self._snapshot(), self.recording.path)
        except InputError as error:
            self.autosave_failed.emit(f"Autosave failed. {error}")

    def discard_draft(self) -> None:
        self._autosave.stop()
        if self.recording.path is not None:
            review_store.discard_draft(self._snapshot(), self.recording.path)

    def _to_save(self) -> tuple[SavedReview, Path]:
        from hrvworkbench.pipeline.run import prepare, signed_off  # It brings SciPy in.

        if self.recording.path is None:
            raise InputError("A simulated example has no file to keep a review beside.")
        saved = self._snapshot()
        with suppress(InputError):  # Without its ECG, the edits are still worth saving.
            saved = replace(saved, review=signed_off(prepare(self.recording, self.settings)))
        return saved, self.recording.path

    def _note_saved(self) -> None:
        self._saved, self._has_review_file = self._snapshot(), True
        self.discard_draft()
        self.saved_state_changed.emit()

    def _snapshot(self) -> SavedReview:
        return SavedReview.of(self.recording, self._checksums)

    def _adopt(self, review: Review, place_s: float | None = None) -> None:
        self.recording = replace(self.recording, review=review)
        # First of all, so that nobody reads the old results beside the new beats.
        self.changed.emit()
        if self.editor is not None and self.editor.edits is not review.edits:
            self.editor = BeatEditor(self.editor.original, review.edits)
            self.beats_changed.emit()
        if place_s is not None:
            self.place_changed.emit(place_s)
        self._note_unsaved()

    def _note_unsaved(self) -> None:
        # Not restarted, or a user who never pauses would never be saved.
        if not self._autosave.isActive():
            self._autosave.start()
        self.saved_state_changed.emit()

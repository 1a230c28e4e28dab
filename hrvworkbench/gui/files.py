"""Opening recordings, and saving their reviews, with the questions that go with both."""

import gc
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from hrvworkbench.formats.question import AmbiguousInput
from hrvworkbench.gui import preferences
from hrvworkbench.gui.dialogs.importing import ask_read_options, ask_which
from hrvworkbench.gui.dialogs.messages import ask, tell
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.review_saving import save_document
from hrvworkbench.gui.tasks import Worker
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.review import Review
from hrvworkbench.model.settings import Settings
from hrvworkbench.simulate.examples import EXAMPLES
from hrvworkbench.storage.review_file import SavedReview, read_reviews, source_checksums
from hrvworkbench.storage.review_store import SUFFIX, Known, read_drafts, recording_path_of

_LIBRARIES = "hrvworkbench.gui.workspace"


@dataclass(frozen=True)
class _Request:
    path: Path
    options: ReadOptions = field(default_factory=ReadOptions)
    asks_again: bool = False
    study_settings: Settings | None = None
    copy: Path | None = None


@dataclass(frozen=True)
class _Loaded:
    recording: Recording
    checksums: dict[str, str]
    problem: str | None = None
    outdated: Review | None = None
    draft: SavedReview | None = None
    known: Known | None = None
    copy: SavedReview | None = None


class Files(QObject):
    """What is open stays open until its successor has been read."""

    opened = Signal()
    noticed = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.document: Document | None = None
        self.worker = Worker(self)
        self._window = window
        self._known_as_changed: Document | None = None
        self._request = _Request(Path())
        self.worker.yielded.connect(self._take)
        self.worker.failed.connect(self._explain)

    def browse(self) -> None:
        from hrvworkbench.formats.registry import FILE_PATTERNS

        patterns = " ".join(dict.fromkeys([*FILE_PATTERNS, *map(str.upper, FILE_PATTERNS)]))
        name, _ = QFileDialog.getOpenFileName(
            self._window,
            "Open a recording",
            str(preferences.last_folder()),
            f"Recordings ({patterns});;All files (*)",
            options=QFileDialog.Option.HideNameFilterDetails,
        )
        if name:
            self.open_path(Path(name))

    def open_path(self, path: Path) -> None:
        """A review file opens its recording. A copy that was set aside is laid over it."""
        path = path.absolute()
        recording_path, is_copy = (
            recording_path_of(path) if path.suffix == SUFFIX else (path, False)
        )
        self._start(_Request(recording_path, copy=path if is_copy else None))

    def open_for_correction(self, path: Path, settings: Settings) -> None:
        """In the editor, and with a study's settings unless the file has its own."""
        self._start(_Request(path, study_settings=settings))

    @property
    def is_for_correction(self) -> bool:
        return self._request.study_settings is not None

    def read_another_way(self) -> None:
        """Offer what else the file holds, or ask again what it left open."""
        if self.document is None or (path := self.document.recording.path) is None:
            return
        recording, options = self.document.recording, ReadOptions()
        if recording.others:
            choices = {name: other.over(recording.options) for name, other in recording.others}
            chosen = ask_which(self._window, recording, choices)
            if chosen is None:
                return
            options = chosen
        self._start(_Request(path, options, asks_again=options == ReadOptions()))

    def open_example(self, key: str) -> None:
        self._request = _Request(Path())
        self.worker.start(partial(_simulate, key))

    def save(self) -> bool:
        if sentence := self.document and save_document(self._window, self.document):
            self.noticed.emit(sentence)
        return bool(sentence)

    def check_source(self) -> None:
        """Say once that the open recording has been replaced on disk."""
        document = self.document
        if (
            document is None
            or document is self._known_as_changed
            or not document.source_has_changed
        ):
            return
        self._known_as_changed, recording = document, document.recording
        text = f"{recording.name} has changed on disk. What you see is of the file as it was."
        if ask(self._window, text, "Open the new file", "Keep working") != "Keep working":
            self._start(_Request(recording.sources[0], recording.options))

    def confirm_leaving(self) -> bool:
        """Offer to save unsaved work. False if the user would rather stay."""
        document = self.document
        if document is None or document.recording.path is None:
            return True
        if document.is_modified:
            question = f"Save your changes to the review of {document.recording.name}?"
            answer = ask(self._window, question, "Save", "Don't save", "Cancel")
            if answer == "Cancel" or (answer == "Save" and not self.save()):
                return False
        document.discard_draft()
        return True

    def close_document(self) -> None:
        if self.confirm_leaving():
            self._replace(None)

    def _start(self, request: _Request) -> None:
        self._request = request
        self.worker.start(partial(_load, request))

    def _is_open(self, path: Path | None) -> bool:
        current = self.document.recording.path if self.document else None
        return bool(path and current and current.exists() and path.samefile(current))

    def _take(self, loaded: _Loaded) -> None:
        path = loaded.recording.path
        # Then the review and the draft that were read may be those of the work in hand.
        is_outdated = (
            self._is_open(path) and self.document and (self.document.is_modified or loaded.draft)
        )
        if not self.confirm_leaving():
            return
        if is_outdated:
            self._replace(None)
            self._start(self._request)
            return
        settings = self._request.study_settings or preferences.recall_settings()
        document = Document(loaded.recording, settings, loaded.checksums, loaded.known)
        if path is not None:
            preferences.remember_file(path)
            self._offer_other_reviews(document, loaded)
        self._replace(document)

    def _offer_other_reviews(self, document: Document, loaded: _Loaded) -> None:
        kept = "The old review file will be kept."
        if loaded.copy is not None:
            document.restore("open the copy of a review", loaded.copy.review)
        elif loaded.outdated is not None:
            text = f"{loaded.problem} Its edits may no longer lie on the right beats. {kept}"
            if (
                ask(self._window, text, "Apply the review anyway", "Open without it")
                != "Open without it"
            ):
                document.restore("apply the old review", loaded.outdated)
        elif loaded.problem:
            tell(self._window, f"{loaded.problem} The recording opens without it. {kept}")
        if loaded.draft is not None and loaded.draft.review != replace(document.review, beats=None):
            text = f"The program stopped before your work on {loaded.recording.name} was saved."
            if (
                ask(self._window, text, "Discard that work", "Recover it", default=1)
                == "Recover it"
            ):
                document.restore("recover unsaved work", loaded.draft.review)
            else:
                document.discard_draft()

    def _replace(self, document: Document | None) -> None:
        previous, self.document = self.document, document
        self.opened.emit()
        if previous is not None:
            previous.deleteLater()

    def _explain(self, error: InputError) -> None:
        if not isinstance(error, AmbiguousInput):
            tell(self._window, str(error))
        elif answered := ask_read_options(self._window, error, self._request.options):
            self._start(replace(self._request, options=answered))


def _import_libraries() -> None:
    """The numerical libraries take a second to import, which must not stop the window."""
    if _LIBRARIES not in sys.modules:
        import_module(_LIBRARIES)
        gc.freeze()  # Or every full collection would go through all that they define.


def _load(request: _Request, progress: Progress) -> Iterator[_Loaded]:
    _import_libraries()
    from hrvworkbench.pipeline.opening import open_reviewed
    from hrvworkbench.pipeline.reviews import completed, fitting

    copies, options = read_reviews(request.copy) if request.copy else [], request.options
    if options == ReadOptions() and not request.asks_again:
        options = completed(options, copies or read_drafts(request.path))
    opened = open_reviewed(request.path, options, progress, request.asks_again)
    recording = opened.recording
    checksums = opened.checksums or source_checksums(recording)
    draft, copy = (
        fitting(items, recording, checksums)
        for items in (read_drafts(recording.sources[0]), copies)
    )
    yield _Loaded(recording, checksums, opened.problem, opened.outdated, draft, opened.known, copy)


def _simulate(key: str, progress: Progress) -> Iterator[_Loaded]:
    _import_libraries()
    yield _Loaded(EXAMPLES[key].make(), {})

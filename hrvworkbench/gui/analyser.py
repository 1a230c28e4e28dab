"""Keeps a document's results up to date in a worker thread, the visible tab's first."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from hrvworkbench.analysis.review.queue import ReviewQueue, review_queue, with_exact_effects
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.tasks import Job, Worker
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.progress import Progress, part_of
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.result import Result
from hrvworkbench.model.settings import Settings
from hrvworkbench.pipeline.earlier import earlier_recordings
from hrvworkbench.pipeline.report_groups import measure_for_report
from hrvworkbench.pipeline.run import chosen_groups, has_phases, measure, prepare
from hrvworkbench.preprocessing.stretch import Stretch


class Analyser(QObject):
    """`result` is None from any change until new results come, so nothing stale can be used."""

    updated = Signal()

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.result: Result | None = None
        self.queue: ReviewQueue | None = None
        self.worker = Worker(self)
        self._visible: tuple[str, ...] = ()
        self._reviews = False
        self._splits: tuple[Floats, ...] = ()
        # Started from the event loop, so that an edit is drawn before the thread competes with it.
        self._starter = QTimer(self, singleShot=True, interval=30)
        self._starter.timeout.connect(self._start)
        self.worker.yielded.connect(self._take)
        self.worker.busy_changed.connect(self.updated)
        document.changed.connect(self.recompute)

    @property
    def stretch(self) -> Stretch | None:
        return self.result.detail(Stretch) if self.result else None

    @property
    def busy(self) -> bool:
        return self.worker.busy or self._starter.isActive()

    @property
    def has_phases(self) -> bool:
        return has_phases(self.document.recording, self.document.settings)

    def result_with(self, groups: tuple[str, ...]) -> Result | None:
        return self.result if self.result and set(groups) <= set(self.result.groups) else None

    def show_groups(self, groups: tuple[str, ...], reviews: bool = False) -> None:
        """These are computed first from now on, and with `reviews` the review list is too."""
        self._visible, self._reviews = groups, reviews
        if self.result_with(groups) is None or (reviews and self.queue is None):
            self._starter.start()

    def set_apart(self, *parts_s: Floats) -> None:
        """Each of these sets of beats becomes a family of its own."""
        self._splits += parts_s
        self._starter.start()

    def recompute(self) -> None:
        self.result = self.queue = None
        self._starter.start()
        self.worker.cancel()
        self.updated.emit()

    def report_job(self, only: tuple[str, ...] = ()) -> Job:
        """Yields the result to export."""
        return partial(_report, self._preparation(), self.document.review.notes, only)

    def _preparation(self) -> Callable[[Progress], Stretch]:
        recording, settings = self.document.recording, self.document.settings
        return partial(_prepared, self.stretch, recording, settings)

    def close(self) -> None:
        self._starter.stop()
        self.worker.close()

    def _start(self) -> None:
        settings = self.document.settings
        # Phases are periods in every table, so the search for them is never left for later.
        first = {*self._visible, *["recovery"] * self.has_phases}
        steps = [chosen_groups(first), chosen_groups({*first, *settings.report.groups})]
        splits = self._splits if self._reviews else None
        job = partial(
            _analyse, self._preparation(), self.stretch is None, steps, splits, self.has_phases
        )
        self.worker.start(job)

    def _take(self, item: Result | ReviewQueue) -> None:
        if isinstance(item, ReviewQueue):
            self.queue = item
        else:
            self.result = item
            self.document.follow_lead(item.recording.ecg)
            if self.stretch and self.stretch.cleaned:
                self.document.set_original_beats(self.stretch.cleaned.original)
        self.updated.emit()


def _prepared(
    stretch: Stretch | None, recording: Recording, settings: Settings, progress: Progress
) -> Stretch:
    return stretch or prepare(
        recording, settings, progress, earlier_recordings(recording, settings)
    )


def _analyse(
    prepared: Callable[[Progress], Stretch],
    is_new: bool,
    steps: list[list[str]],
    splits: tuple[Floats, ...] | None,
    with_phases: bool,
    progress: Progress,
) -> Iterator[Result | ReviewQueue]:
    stretch = prepared(part_of(progress, 0, 0.5))
    if is_new:
        yield measure(stretch, [])
    for number, groups in enumerate(steps):
        result = measure(
            stretch, groups, part_of(progress, 0.5 + number / 4, 0.75 + number / 4), with_phases
        )
        # The preview draws these, and must not have to make them in the window's thread.
        with suppress(Unavailable):
            _ = stretch.detrended, stretch.even_detrended
        yield result
        if not number and splits is not None:
            yield (queue := review_queue(stretch, splits, part_of(progress, 0.7, 0.74)))
            yield with_exact_effects(queue, stretch, part_of(progress, 0.74, 0.75))


def _report(
    prepared: Callable[[Progress], Stretch], notes: str, only: tuple[str, ...], progress: Progress
) -> Iterator[Result]:
    stretch, rest = prepared(part_of(progress, 0, 0.4)), part_of(progress, 0.4, 1)
    result = measure(stretch, list(only), rest) if only else measure_for_report(stretch, rest)
    # Notes change no result, so the stretch may be older than they are.
    yield replace(result, recording=result.recording.reviewed(notes=notes))

"""Exporting reports and series from the window."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.dialogs.saving import choose_target, file_name, next_try
from hrvworkbench.gui.preferences import last_folder
from hrvworkbench.gui.tasks import Job, Worker
from hrvworkbench.gui.widgets.progress import ProgressBox
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.progress import Progress, part_of
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.result import Result
from hrvworkbench.model.settings import Settings
from hrvworkbench.pipeline.export import SERIES_EXPORTS, export_series
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.preprocessing.stretch import Stretch

_WORKBOOK = {".xlsx": "Excel workbook", ".csv": "CSV table", ".json": "JSON"}
_PDF = {".pdf": "PDF document"}


class Exports(QObject):
    """Each export computes whatever is not up to date, so a stale result never reaches a file."""

    written = Signal(Path)

    def __init__(self, window: QWidget, analyser: Analyser) -> None:
        super().__init__(window)
        self.worker = Worker(self)
        ProgressBox(window, "Exporting", self.worker)
        self._window, self._analyser = window, analyser
        self._pending: tuple[Path, Mapping[str, str], Callable[[Path], Job]] | None = None
        self.worker.yielded.connect(self._finish)
        self.worker.failed.connect(self._retry)

    def workbook(self) -> None:
        self._ask("hrv", _WORKBOOK, self._report_job)

    def pdf(self) -> None:
        self._ask("hrv", _PDF, self._report_job)

    def summary_pdf(self) -> None:
        self._ask("summary", _PDF, partial(self._report_job, only=("summary",)))

    def series(self, kind: str) -> None:
        document, export = self._analyser.document, SERIES_EXPORTS[kind]
        job = partial(
            _write_series, self._analyser.stretch, document.recording, document.settings, kind
        )
        self._ask(kind, {export.suffix: export.title}, lambda target: partial(job, target))

    def _report_job(self, target: Path, only: tuple[str, ...] = ()) -> Job:
        return partial(_write_report, self._analyser.report_job(only), target)

    def _ask(self, ending: str, kinds: Mapping[str, str], job_for: Callable[[Path], Job]) -> None:
        recording = self._analyser.document.recording
        folder = recording.path.parent if recording.path else last_folder()
        name = f"{file_name(Path(recording.name).stem)}_{ending}{next(iter(kinds))}"
        self._start(choose_target(self._window, folder / name, kinds), kinds, job_for)

    def _start(
        self, target: Path | None, kinds: Mapping[str, str], job_for: Callable[[Path], Job]
    ) -> None:
        if target is not None:
            self._pending = target, kinds, job_for
            self.worker.start(job_for(target))

    def _finish(self, unprinted: Result | None) -> None:
        assert self._pending is not None
        try:
            if unprinted is not None:
                # The PDF is drawn with widgets, which belong to this thread.
                from hrvworkbench.gui.pdf import write_pdf

                write_pdf(unprinted, self._pending[0])
        except InputError as error:
            self._retry(error)
        else:
            self.written.emit(self._pending[0])

    def _retry(self, error: InputError) -> None:
        assert self._pending is not None
        target, kinds, job_for = self._pending
        self._start(next_try(self._window, error, target, kinds), kinds, job_for)


def _write_report(analysis: Job, target: Path, progress: Progress) -> Iterator[Result | None]:
    from hrvworkbench.reports.recording import write_report

    (result,) = analysis(part_of(progress, 0, 0.4))
    assert isinstance(result, Result)
    if target.suffix.lower() in _PDF:
        yield result
    else:
        write_report(result, target, part_of(progress, 0.4, 1))
        yield None


def _write_series(
    stretch: Stretch | None,
    recording: Recording,
    settings: Settings,
    kind: str,
    target: Path,
    progress: Progress,
) -> Iterator[None]:
    export_series(stretch or prepare(recording, settings, progress), kind, target)
    yield None

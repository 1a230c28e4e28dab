"""Save a study's workbook in a thread, with another try if the file is in use."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from hrvworkbench.batch.results import BatchResults
from hrvworkbench.gui.dialogs.saving import choose_target, next_try
from hrvworkbench.gui.study.analysis_page import Question, StudyData
from hrvworkbench.gui.tasks import Worker
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.progress import Progress
from hrvworkbench.reports.statistics import section_of
from hrvworkbench.reports.statistics_records import Analysis
from hrvworkbench.reports.study import write_batch, write_statistics

_WORKBOOK = {".xlsx": "Excel workbook"}
_Write = Callable[[Path, Progress], Iterator[str]]


class Saver(QObject):
    saved = Signal(str)  # A sentence.

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._attempt: tuple[_Write, Path, dict[str, str]] | None = None
        self.worker = Worker(self)
        self.worker.yielded.connect(self._announce)
        self.worker.failed.connect(self._try_again)

    def save_batch(self, results: BatchResults, questions: Sequence[Question]) -> None:
        suggestion = results.folder / f"{results.folder.name} results.xlsx"
        kinds = _WORKBOOK | {".csv": "CSV table"}
        write = partial(_write_batch, results, questions)
        self._start(write, choose_target(self._window, suggestion, kinds), kinds)

    def save_statistics(self, source: Path, data: StudyData, questions: Sequence[Question]) -> None:
        suggestion = source.with_name(f"{source.stem} statistics.xlsx")
        write = partial(_write_statistics, source, data, questions)
        self._start(write, choose_target(self._window, suggestion, _WORKBOOK), _WORKBOOK)

    def _start(self, write: _Write, target: Path | None, kinds: dict[str, str]) -> None:
        if target is not None:
            self._attempt = write, target, kinds
            self.worker.start(partial(write, target))

    def _announce(self, sentence: str) -> None:
        self.saved.emit(sentence)

    def _try_again(self, error: InputError) -> None:
        if self._attempt is not None:
            write, target, kinds = self._attempt
            self._start(write, next_try(self._window, error, target, kinds), kinds)


def _write_batch(
    results: BatchResults, questions: Sequence[Question], target: Path, progress: Progress
) -> Iterator[str]:
    analyses, notes = _answers(questions, StudyData(results.table, results.cycles))
    yield _saved_words(write_batch(results, target, analyses, progress), notes)


def _write_statistics(
    source: Path, data: StudyData, questions: Sequence[Question], target: Path, progress: Progress
) -> Iterator[str]:
    analyses, notes = _answers(questions, data)
    write_statistics(analyses, data.table, source, target)
    yield _saved_words([target], notes)


def _answers(questions: Sequence[Question], data: StudyData) -> tuple[list[Analysis], list[str]]:
    """Each once, and a sentence for any that the data no longer fit, as a kept one may not."""
    answers, notes = {}, []
    for question in questions:
        try:
            analysis = question(data)
        except InputError as error:
            notes.append(f"An analysis was left out. {error}")
        else:
            answers[repr(section_of(analysis))] = analysis
    return list(answers.values()), notes


def _saved_words(written: list[Path], notes: list[str]) -> str:
    names = ", ".join(path.name for path in written)
    return " ".join([*dict.fromkeys(notes), f"Saved {names} in {written[0].parent}."])

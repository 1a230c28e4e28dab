"""The state of a folder under study: its files, the user's choices, and what has been measured."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from hrvworkbench.batch.labels import Labels, guess_pattern
from hrvworkbench.batch.outcome import Outcome
from hrvworkbench.batch.plan import Plan, save_plan
from hrvworkbench.batch.results import BatchResults, name_within
from hrvworkbench.batch.resuming import Stamps
from hrvworkbench.batch.running import BatchProgress, batch_steps
from hrvworkbench.batch.subjects import details_by_file
from hrvworkbench.gui.tasks import Worker
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.settings import Settings
from hrvworkbench.pipeline.recipe import Recipe
from hrvworkbench.storage.own_output import find_recordings


class StudyFolder(QObject):
    """An outcome is dropped as soon as it is known to be out of date."""

    listed = Signal()
    changed = Signal()  # Ticks, labels, settings or results.
    stepped = Signal(object)  # A BatchProgress.
    completed = Signal()  # A run has reached its end.
    troubled = Signal(str)

    def __init__(self, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self.plan = Plan()
        self.files: dict[str, Path] = {}  # By name within the folder.
        self.labels: dict[str, Labels] = {}
        self.outcomes: dict[Path, Outcome] = {}
        self.running: dict[Path, float] = {}
        self.may_run: Callable[[], bool] = lambda: True
        self._usual_settings = settings.method_only()
        self._pattern_is_open = False
        self._details: dict[Path, dict[str, Any]] = {}
        self.lister, self.runner = Worker(self), Worker(self)
        self.lister.yielded.connect(self._take_listing)
        self.runner.yielded.connect(self._take_step)
        self.runner.busy_changed.connect(self._follow_runner)
        for worker in (self.lister, self.runner):
            worker.failed.connect(self._report)

    @property
    def recipe(self) -> Recipe:
        plan = self.plan
        settings = plan.settings or self._usual_settings
        return Recipe(
            settings, plan.saved_settings_win, answers=plan.answers, details=self._details
        )

    @property
    def ticked(self) -> list[Path]:
        return [path for name, path in self.files.items() if name not in self.plan.unticked]

    @property
    def pending(self) -> list[Path]:
        return [path for path in self.ticked if path not in self.outcomes]

    @property
    def asking(self) -> list[Outcome]:
        """The ticked files that have left a question open."""
        outcomes = (self.outcomes.get(path) for path in self.ticked)
        return [outcome for outcome in outcomes if outcome and outcome.question]

    def results(self, with_pending: bool = False) -> BatchResults | None:
        """Of the ticked files; None while none of them has an outcome."""
        if self.path is None or not any(path in self.outcomes for path in self.ticked):
            return None
        outcomes = [
            self.outcomes.get(path) or Outcome(path, failure="It had not been measured yet.")
            for path in self.ticked
            if with_pending or path in self.outcomes
        ]
        return BatchResults(self.path, self.recipe, outcomes, self.labels)

    def open(self, path: Path | None, plan: Plan | None = None) -> None:
        self.runner.cancel()
        self.lister.cancel()
        self.path, self.plan, self._pattern_is_open = path, plan or Plan(), plan is None
        self.outcomes = {}
        self._show_files([])
        self.look_again()

    def look_again(self) -> None:
        if self.path is not None:
            self.lister.start(partial(_list, self.path, self.plan.recursive))

    def decide(self, **changes: Any) -> None:
        """Change fields of the plan, and keep it. Raises InputError for a bad label or pattern."""
        earlier = self.recipe
        # The study keeps the settings that it began with, whatever the main window has next time.
        plan = replace(self.plan, **{"settings": earlier.settings, **changes})
        labels = plan.labels_for(list(self.files))
        self.labels, self._details = labels, details_by_file(self.path or Path(), labels)
        self.plan, self._pattern_is_open = plan, False
        if replace(earlier, answers=()) != replace(self.recipe, answers=()):
            self._forget(self.outcomes)
        elif earlier.answers != plan.answers:
            self._forget(path for path, o in self.outcomes.items() if o.question or o.answered)
        if "recursive" in changes:
            self.look_again()
        try:
            save_plan(plan, self.path or Path())
        except InputError as error:
            self.troubled.emit(f"Your choices cannot be kept for next time. {error}")
        self.changed.emit()

    def drop_outdated(self, paths: Iterable[Path]) -> None:
        """Forget the outcomes of those files whose source or review has changed."""
        stamps = Stamps(self.recipe)
        known = [outcome for path in paths if (outcome := self.outcomes.get(path))]
        if outdated := [o.path for o in known if o.stamp and o.stamp != stamps.of(o.path)]:
            for path in outdated:
                del self.outcomes[path]
            self.changed.emit()

    def run(self) -> None:
        if not self.may_run():
            return
        if paths := self.ticked:
            if self.plan.settings is None:
                self.decide()
            self.drop_outdated(paths)
            self.runner.start(partial(_measure, paths, self.recipe))

    def _forget(self, paths: Iterable[Path]) -> None:
        self.runner.cancel()
        for path in list(paths):
            del self.outcomes[path]

    def _take_listing(self, paths: list[Path]) -> None:
        self._show_files(paths)
        self.changed.emit()

    def _show_files(self, paths: list[Path]) -> None:
        self.files = {name_within(path, self.path or Path()): path for path in paths}
        if self._pattern_is_open:
            self.plan = replace(self.plan, pattern=guess_pattern(list(self.files)))
        self.labels, self._details = self.plan.labels_for(list(self.files)), {}
        try:
            self._details = details_by_file(self.path or Path(), self.labels)
        except InputError as error:
            self.troubled.emit(str(error))
        self.listed.emit()

    def _take_step(self, step: BatchProgress) -> None:
        self.outcomes |= {outcome.path: outcome for outcome in step.finished}
        self.running = step.running
        self.stepped.emit(step)
        if step.done_count == step.total_count:
            self.completed.emit()

    def _follow_runner(self, busy: bool) -> None:
        self.running = {}
        self.changed.emit()

    def _report(self, error: InputError) -> None:
        self.troubled.emit(str(error))


def _list(folder: Path, recursive: bool, progress: Progress) -> Iterator[list[Path]]:
    yield find_recordings(folder, recursive)


def _measure(paths: list[Path], recipe: Recipe, progress: Progress) -> Iterator[BatchProgress]:
    with closing(batch_steps(paths, recipe)) as steps:
        for step in steps:
            progress(step.fraction)
            yield step

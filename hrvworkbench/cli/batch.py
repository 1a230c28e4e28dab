"""The batch command."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from hrvworkbench.batch.labels import Labels, labels_from_table
from hrvworkbench.batch.outcome import Status
from hrvworkbench.batch.plan import Plan, load_plan
from hrvworkbench.batch.results import BatchResults, name_within
from hrvworkbench.batch.running import BatchProgress, run_batch
from hrvworkbench.batch.subjects import details_by_file
from hrvworkbench.cli.choices import recipe_from
from hrvworkbench.cli.targets import check_output
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import listed
from hrvworkbench.reports.study import BATCH_SUFFIXES, write_batch
from hrvworkbench.storage.own_output import find_recordings
from hrvworkbench.storage.writing import WriteError

SOME_FAILED = 1


def batch(options: Namespace) -> int:
    check_output(options.output, BATCH_SUFFIXES, options.labels, options.settings)
    recipe, folder = recipe_from(options), options.folder.absolute()
    paths = _inputs(folder, options)
    plan = load_plan(folder) or Plan()
    names = [name_within(path, folder) for path in paths]
    labels = _labels(names, plan, options)
    recipe = replace(recipe, answers=plan.answers, details=details_by_file(folder, labels))
    with _listener(folder) as listener:
        outcomes = run_batch(paths, recipe, listener, jobs=options.jobs, resume=not options.fresh)
    results = BatchResults(folder, recipe, outcomes, labels)
    written = _save(results, options.output)
    measured, failed = len(paths) - results.count(Status.FAILED), results.count(Status.FAILED)
    counts = {"Measured": measured, "To check": results.count(Status.CHECK)}
    if unusable := results.count(Status.UNUSABLE):
        counts["Unusable"] = unusable
    print(*(f"{what}: {count}." for what, count in (counts | {"Failed": failed}).items()))
    for note in results.notes:
        print(note)
    if unticked := [name for name in names if name in plan.unticked]:
        print(f"Included, though unticked in the window: {listed(unticked)}.")
    print(f"Saved {', '.join(map(str, written))}.")
    return SOME_FAILED if failed else 0


def _inputs(folder: Path, options: Namespace) -> list[Path]:
    """The folder's recordings, without the files that the command itself names."""
    named = [path for path in (options.output, options.labels, options.settings) if path]
    present = [path for path in named if path.exists()]
    paths = [
        path
        for path in find_recordings(folder, options.recursive)
        if not (path.exists() and any(map(path.samefile, present)))
    ]
    if not paths:
        deeper = not options.recursive and any(path.is_dir() for path in folder.iterdir())
        hint = "; --recursive also looks in its subfolders" if deeper else ""
        raise InputError(f"{options.folder} holds no recordings{hint}.")
    return paths


def _labels(names: list[str], plan: Plan, options: Namespace) -> dict[str, Labels]:
    """The options replace whatever the window has kept for this folder."""
    if options.names or options.labels:
        plan = Plan(pattern=options.names or "")
    if options.labels:
        plan = plan.with_labels(labels_from_table(names, options.labels))
    labels = plan.labels_for(names)
    if options.names and not any(any(item) for item in labels.values()):
        raise InputError(f"No name fits the pattern {options.names}; the first is {names[0]}.")
    return labels


@contextmanager
def _listener(folder: Path) -> Iterator[Callable[[BatchProgress], None]]:
    """A bar in a terminal. Anywhere else, only the failures."""
    from tqdm import tqdm

    shape = "{percentage:3.0f} % {bar:24} {desc}"
    bar = tqdm(total=1.0, bar_format=shape, disable=None, leave=False, miniters=0)
    reused_count = 0

    def listen(progress: BatchProgress) -> None:
        nonlocal reused_count
        reused_count = progress.reused_count
        for outcome in progress.finished:
            if outcome.failure:
                name = name_within(outcome.path, folder)
                start = "" if name in outcome.failure else f"{name}: "
                bar.write(start + outcome.failure, file=sys.stderr)
        parts = [progress.words]
        parts += [f"{path.name} {100 * done:.0f} %" for path, done in progress.running.items()]
        bar.set_description_str(", ".join(parts), refresh=False)
        bar.update(min(progress.fraction, 1) - bar.n)

    with bar:
        yield listen
    if reused_count:
        print(f"Unchanged since the last run, and not redone: {reused_count}.")


def _save(results: BatchResults, target: Path) -> list[Path]:
    while True:
        try:
            return write_batch(results, target)
        except WriteError as error:
            if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
                raise WriteError(f"{error} The results are kept for the next run.") from error
            print(f"{error} Press Enter to try again, or Ctrl+C to stop.", file=sys.stderr)
            if not sys.stdin.readline():
                raise

"""The commands for one recording."""

from argparse import Namespace
from pathlib import Path

from hrvworkbench.cli.choices import recipe_from
from hrvworkbench.cli.printing import progress_bar
from hrvworkbench.cli.report_printing import print_sections
from hrvworkbench.cli.targets import check_output
from hrvworkbench.gui.system import check_system
from hrvworkbench.model.earlier import Earlier
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.result import Result
from hrvworkbench.model.settings import Settings
from hrvworkbench.pipeline.by_recipe import measure_recording, open_recording
from hrvworkbench.pipeline.earlier import earlier_recordings
from hrvworkbench.pipeline.export import export_series
from hrvworkbench.pipeline.report_groups import measure_for_report
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.preprocessing.stretch import stretch_of
from hrvworkbench.reports.recording import REPORT_SUFFIXES, as_json, write_report
from hrvworkbench.reports.report import Medium, report_of
from hrvworkbench.reports.text_files import json_text

_DOCUMENTS = ".pdf", ".xlsx"  # These hold what they would if saved from the window.


def analyze(options: Namespace) -> int:
    inputs = options.file, options.settings, options.events, *options.earlier
    check_output(options.output, (*REPORT_SUFFIXES, ".pdf"), *inputs)
    recipe = recipe_from(options)
    with progress_bar("Analysing") as progress:
        recording = recipe.applied_to(open_recording(options.file, recipe))
        if options.events:
            recording = recording.reviewed(event_table=options.events)
        if options.earlier:
            recording = recording.reviewed(
                earlier_files=tuple(p.absolute() for p in options.earlier)
            )
        settings, earlier = recording.review.settings or Settings(), tuple[Earlier, ...]()
        if "summary" in settings.report.groups:
            earlier = earlier_recordings(recording, settings, insists=bool(options.earlier))
        result = measure_recording(recording, progress, earlier)
        if options.output and options.output.suffix.lower() in _DOCUMENTS and not options.only:
            result = measure_for_report(stretch_of(result))
    if options.output:
        _save(result, options.output)
    if options.json:
        print(json_text(as_json(result)))
    else:
        report = report_of(result, Medium.TERMINAL)
        print(report.title)
        print_sections(report.sections[:1] if options.output else report.sections)
        if options.output:
            print(f"Saved {options.output}.")
    return 0


def save_intervals(options: Namespace) -> int:
    check_output(options.output, (), options.file, options.settings)
    recipe = recipe_from(options)
    recording = recipe.applied_to(open_recording(options.file, recipe))
    with progress_bar("Finding beats") as progress:
        stretch = prepare(recording, recording.review.settings or Settings(), progress)
    if stretch.cleaned is not None and len(stretch.cleaned.beats) < 2:
        raise InputError(f"No beats found in {recording.name}.")
    export_series(stretch, options.series, options.output)
    print(f"Saved {options.output}.")
    return 0


def _save(result: Result, target: Path) -> None:
    if target.suffix.lower() == ".pdf":
        check_system(needs_screen=False)
        from hrvworkbench.gui.pdf import write_pdf

        write_pdf(result, target)
        return
    with progress_bar("Saving") as progress:
        write_report(result, target, progress)

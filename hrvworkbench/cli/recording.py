"""The commands for one recording."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from hrvworkbench.cli.choices import recipe_from
from hrvworkbench.cli.printing import print_rows, print_table, progress_bar
from hrvworkbench.cli.targets import check_output
from hrvworkbench.gui.system import check_system
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.result import Result
from hrvworkbench.pipeline.by_recipe import measure_recording, open_recording
from hrvworkbench.pipeline.earlier import with_earlier
from hrvworkbench.pipeline.export import export_series
from hrvworkbench.pipeline.run import prepare
from hrvworkbench.reports import wording
from hrvworkbench.reports.recording import REPORT_SUFFIXES, as_json, write_report
from hrvworkbench.reports.summary import describe_subject
from hrvworkbench.reports.text_files import json_text

_LONGEST_PRINTED_TABLE = 30


def analyze(options: Namespace) -> int:
    inputs = options.file, options.settings, options.events, *options.earlier
    check_output(options.output, (*REPORT_SUFFIXES, ".pdf"), *inputs)
    recipe = recipe_from(options)
    with progress_bar("Analysing") as progress:
        recording = replace(open_recording(options.file, recipe), event_table=options.events)
        if "summary" in (settings := recipe.settings_for(recording)).report.groups:
            recording = with_earlier(recording, settings, options.earlier)
        result = measure_recording(recording, recipe, progress)
    if options.output:
        _save(result, options.output)
    if options.json:
        print(json_text(as_json(result)))
    elif options.output:
        _print_summary(result)
        print(f"Saved {options.output}.")
    else:
        _print_summary(result)
        _print_measures(result)
    return 0


def save_intervals(options: Namespace) -> int:
    check_output(options.output, (), options.file, options.settings)
    recipe = recipe_from(options)
    recording = open_recording(options.file, recipe)
    with progress_bar("Finding beats") as progress:
        stretch = prepare(recording, recipe.settings_for(recording), progress)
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


def _print_summary(result: Result) -> None:
    recording = result.recording
    print(", ".join(filter(None, (recording.name, recording.format, recording.understood))))
    print(f"{recording.variability}: " * recording.is_of_pulses + wording.describe_stretch(result))
    if subject := describe_subject(result.settings):
        print(f"Subject: {subject}")
    print(f"Settings: {wording.describe_settings(result.settings)}")
    print(f"Verdict: {wording.describe_verdict(result)}")
    for sentence in wording.other_warnings(result):
        print(f"Caution: {sentence}")


def _print_measures(result: Result) -> None:
    columns = [result, *result.periods]
    names = [item.period.name for item in columns]
    rows = [[""], ["", *names, "", ""], ["Verdict", *(item.verdict for item in columns), "", ""]]
    rows = rows if result.periods else []
    for title, measures in wording.sections_of(result):
        rows += [[""], [title, *names, "", ""] if result.periods else [title]]
        for measure in measures:
            values = [measure.format(item.measures.get(measure.key)) or "-" for item in columns]
            reason = wording.remarks_on(measure.key, columns)
            rows.append([f"  {measure.label}", *values, measure.unit, reason])
            if any(ranges := [wording.range_words(measure, item) for item in columns]):
                rows.append(["    range", *ranges, "", ""])
    print_rows(rows, right=range(1, len(columns) + 1))
    for table in result.tables.values():
        if len(table.rows) > _LONGEST_PRINTED_TABLE:
            print(f"\n{table.title}: {len(table.rows):,} rows; see them with -o or --json.")
        elif table.rows:
            print(f"\n{table.title}")
            print_table(table)

"""Every measure, table and chart, for the workbook and the terminal."""

from collections.abc import Iterator

from hrvworkbench.figures.clinical import reflex_figures
from hrvworkbench.figures.figure import Figure
from hrvworkbench.figures.listing import figures_for
from hrvworkbench.model.clock import format_elapsed
from hrvworkbench.model.result import Result
from hrvworkbench.reports import wording
from hrvworkbench.reports.page_blocks import small_print
from hrvworkbench.reports.report import (
    MeasureLine,
    Measures,
    Medium,
    Paragraph,
    Picture,
    Pictures,
    Section,
    TableBlock,
    Tone,
    in_reports,
)
from hrvworkbench.reports.summary import NO_DIAGNOSIS, reference_ranges, summary_notes

_LONGEST_PRINTED_TABLE = 30


@in_reports(place=20)
def all_measures(result: Result, medium: Medium) -> Iterator[Section]:
    if medium is Medium.PAGES:
        return
    columns = [result, *result.periods]
    # Beside several periods, a reference range would seem to hold for each.
    references, whose = reference_ranges(result, () if result.periods else result.measures)
    lines = {
        title: [
            MeasureLine(
                measure,
                tuple(item.measures.get(measure.key) for item in columns),
                tuple(item.ranges.get(measure.key) for item in columns),
                wording.remarks_on(measure.key, columns),
                references.get(measure.key, ""),
            )
            for measure in measures
        ]
        for title, measures in wording.measures_by_heading(result)
    }
    names = tuple(item.period.name for item in columns)
    table = Measures(names, lines, _about(columns) if result.periods else ())
    yield Section("", (table, *small_print([wording.RANGE_MEANING, *filter(None, [whose])])))
    if "summary" in result.groups:
        notes = (*summary_notes(result), NO_DIAGNOSIS)
        yield Section("Notes on the summary", tuple(Paragraph(n, Tone.SMALL) for n in notes if n))


def _about(columns: list[Result]) -> tuple[tuple[str, tuple[str, ...]], ...]:
    periods = [item.period for item in columns]
    return (
        ("From", tuple(format_elapsed(p.start_s) if p.is_timed else "" for p in periods)),
        ("To", tuple(format_elapsed(p.end_s) if p.is_timed else "" for p in periods)),
        ("Kind", ("", *(period.kind.label for period in periods[1:]))),
        ("Posture", tuple(map(wording.describe_posture, columns))),
        ("Verdict", tuple(item.verdict for item in columns)),
    )


@in_reports(place=70)
def all_tables(result: Result, medium: Medium) -> Iterator[Section]:
    for table in result.tables.values():
        if medium is Medium.TERMINAL and len(table.rows) > _LONGEST_PRINTED_TABLE:
            elsewhere = f"{len(table.rows):,} rows; see them with -o or --json."
            yield Section(table.title, (Paragraph(elsewhere),))
        elif medium is not Medium.PAGES and table.rows:
            yield Section(table.title, (TableBlock(table),))


@in_reports(place=80)
def all_charts(result: Result, medium: Medium) -> Iterator[Section]:
    if medium is Medium.WORKBOOK and (figures := charted_figures(result)):
        yield Section("Charts", (Pictures(tuple(map(Picture, figures))),))


def charted_figures(result: Result) -> list[Figure]:
    """Every chart for which the result has data."""
    entries = (entry for group in ("quality", *result.groups) for entry in figures_for(group))
    figures = [entry.make(result) for entry in entries if entry.in_workbook]
    figures += reflex_figures(result)
    return [figure for figure in figures if figure.has_curves]

"""The Excel report of one recording."""

from datetime import datetime
from pathlib import Path

from hrvworkbench.analysis.reference_values import reference_values
from hrvworkbench.figures.clinical import reflex_figures
from hrvworkbench.figures.figure import Figure
from hrvworkbench.figures.listing import figures_for
from hrvworkbench.model.catalogue.measure import Measure
from hrvworkbench.model.clock import UNDATED, format_duration, format_elapsed
from hrvworkbench.model.progress import Progress, part_of
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.result import Result
from hrvworkbench.model.verdict import Verdict
from hrvworkbench.model.version import PROGRAM, VERSION
from hrvworkbench.reports import wording
from hrvworkbench.reports import workbook as xl
from hrvworkbench.reports.dictionary import dictionary_table
from hrvworkbench.reports.excel_charts import add_chart_sheet, add_figures
from hrvworkbench.reports.summary import describe_subject
from hrvworkbench.reports.workbook import Book, Entry, Sheet, new_book
from hrvworkbench.storage.checksums import checksums_of


def write_workbook(result: Result, target: Path, progress: Progress) -> None:
    recording, figures = result.recording, figures_of(result)
    with new_book(target, recording.name, recording.sources) as book:
        _add_results(book, result)
        charts = add_chart_sheet(book) if figures else None
        tables = [table for table in result.tables.values() if table.rows]
        for number, table in enumerate(tables):
            share = (0.3 * done / len(tables) for done in (number, number + 1))
            book.add_table(table, progress=part_of(progress, *share))
        _add_provenance(book, result)
        book.add_table(wording.settings_table(result.settings))
        book.add_table(dictionary_table([*result.measures, *result.missing]))
        if charts:
            add_figures(book, charts, figures, part_of(progress, 0.3, 0.95))


def figures_of(result: Result) -> list[Figure]:
    """Every chart for which the result has data."""
    entries = (entry for group in ("quality", *result.groups) for entry in figures_for(group))
    figures = [entry.make(result) for entry in entries if entry.in_workbook]
    figures += reflex_figures(result)
    return [figure for figure in figures if figure.has_curves]


def _add_results(book: Book, result: Result) -> None:
    columns, reference = [result, *result.periods], reference_values(result)
    widths = [30, 13, *[15] * len(columns), *([15] if reference else []), 42, 30]
    sheet = book.sheet("Results", widths, frozen_at="A4")
    _add_introduction(sheet, result)
    sheet.add(
        Entry("Measure", xl.HEADER),
        Entry("Unit", xl.HEADER),
        *(Entry(item.period.name, xl.HEADER_RIGHT) for item in columns),
        *([Entry("Reference", xl.HEADER_RIGHT)] if reference else []),
        Entry("Why missing, or less sure", xl.HEADER),
        Entry("Key", xl.HEADER),
    )
    sheet.worksheet.print_title_rows = f"{sheet.row_count}:{sheet.row_count}"
    _add_remarks(sheet, result)
    if result.periods:
        sheet.add_line("Periods", xl.SECTION)
        for label, edge in (("From", 0), ("To", 1)):
            times = [format_elapsed(item.period.span[edge]) for item in columns]
            sheet.add(Entry(label), Entry("h:mm:ss"), *(Entry(time, xl.RIGHT) for time in times))
        sheet.add(
            Entry("Verdict"), Entry(None), *(Entry(item.verdict, xl.RIGHT) for item in columns)
        )
    for title, measures in wording.sections_of(result):
        sheet.add_line(title, xl.SECTION)
        for measure in measures:
            key = measure.key
            sheet.add(
                Entry(measure.label),
                Entry(measure.unit or None),
                *(Entry(item.measures.get(key), xl.RIGHT, measure.decimals) for item in columns),
                *([Entry(reference.by_key.get(key), xl.RIGHT)] if reference else []),
                Entry(wording.remarks_on(key, columns) or None, xl.ASIDE),
                Entry(key, xl.ASIDE),
            )
            _add_range(sheet, measure, columns, bool(reference))
    sheet.add()
    sheet.add_line(wording.RANGE_MEANING, xl.NOTE)
    if reference:
        sheet.add_line(f"Reference: {reference.note}", xl.NOTE)


def _add_range(sheet: Sheet, measure: Measure, columns: list[Result], has_reference: bool) -> None:
    """As numbers, so that they can be calculated with."""
    ranges = [item.ranges.get(measure.key) for item in columns]
    for end, (words, suffix) in enumerate((("from", "low"), ("to", "high")) if any(ranges) else ()):
        sheet.add(
            Entry(f"    range {words}", xl.ASIDE),
            Entry(measure.unit or None, xl.ASIDE),
            *(
                Entry(ends[end] if ends else None, xl.ASIDE_RIGHT, measure.decimals)
                for ends in ranges
            ),
            *[Entry(None)] * (1 + has_reference),
            Entry(f"{measure.key}_{suffix}", xl.ASIDE),
        )


def _add_introduction(sheet: Sheet, result: Result) -> None:
    recording = result.recording
    sheet.add_line(f"{recording.variability}: {recording.name}", xl.TITLE)
    subject = describe_subject(result.settings)
    facts = [*[f"Subject: {subject}"] * bool(subject), wording.describe_stretch(result)]
    if began := _began(result):
        facts.append(f"Recording began {began}")
    facts.append(f"Settings: {wording.describe_settings(result.settings)}")
    sheet.add_line(". ".join(facts) + ".")


def _add_remarks(sheet: Sheet, result: Result) -> None:
    style = xl.APPROVAL if result.verdict == Verdict.GOOD else xl.CAUTION
    sheet.add_line(f"Verdict: {wording.describe_verdict(result)}", style)
    for sentence in wording.other_warnings(result):
        sheet.add_line(f"Caution: {sentence}", xl.CAUTION)
    if notes := result.recording.review.notes.strip():
        sheet.add_line("Notes", xl.SECTION)
        for paragraph in notes.splitlines():
            sheet.add_line(paragraph)


def _began(result: Result) -> str:
    start = result.recording.clock_start(result.settings)
    if start is None:
        return ""
    return f"{start:%H:%M:%S}" if start.year == UNDATED.year else f"{start:%Y-%m-%d %H:%M:%S}"


def _add_provenance(book: Book, result: Result) -> None:
    recording, ecg = result.recording, result.recording.ecg
    sheet = book.sheet("Recording", [28, 80])
    sections = {
        "Recording": {
            "Name": recording.name,
            "Format": recording.format,
            "Read as": recording.understood,
            ecg.kind if ecg else "": f"{ecg.name}, {ecg.rate_hz:g} Hz" if ecg else "",
            "Began": _began(result),
            "Length": format_duration(recording.span.duration_s),
            "Analysed": wording.describe_stretch(result),
            "Manual edits": _describe_edits(recording),
            "Beats accepted in review": f"{len(recording.review.edits.reviewed_s):,}",
            "Beats": wording.describe_beats(result),
        },
        "Source files and their SHA-256 checksums": {
            path.name: digest for path, digest in checksums_of(recording).items()
        },
        "Report": {
            "Program": f"{PROGRAM} {VERSION}",
            "Written": f"{datetime.now():%Y-%m-%d %H:%M}",
        },
    }
    for title, facts in sections.items():
        if facts:
            sheet.add_line(title, xl.SECTION)
        for label, text in facts.items():
            if text:
                sheet.add(Entry(label), Entry(text))


def _describe_edits(recording: Recording) -> str:
    edits = recording.review.edits
    counts = {
        "beats added": len(edits.added),
        "beats deleted": len(edits.deleted_s),
        "beats relabelled": len(edits.relabelled),
        "intervals excluded": len(edits.excluded_s),
        "intervals accepted": len(edits.accepted_s),
        "stretches marked as noise": len(edits.noise),
        "stretches marked as readable": len(edits.readable),
    }
    return "; ".join(f"{what}: {count}" for what, count in counts.items() if count) or "None"

"""The workbooks of a batch and of a study."""

import math
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from hrvworkbench.batch.outcome import Outcome, Status
from hrvworkbench.batch.results import FILE, PERIOD, PROBLEM, STATUS, WARNINGS, BatchResults
from hrvworkbench.figures.figure import Figure
from hrvworkbench.figures.study import scatter_plots
from hrvworkbench.figures.trials import plots_of
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.progress import Progress, part_of
from hrvworkbench.model.settings import OPTIONS
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.model.version import full_version
from hrvworkbench.reports import wording
from hrvworkbench.reports import workbook as xl
from hrvworkbench.reports.dictionary import dictionary_table
from hrvworkbench.reports.excel_charts import add_chart_sheet, add_figures
from hrvworkbench.reports.statistics import section_of
from hrvworkbench.reports.statistics_records import Analysis
from hrvworkbench.reports.statistics_tables import Coefficient
from hrvworkbench.reports.workbook import Book, Entry, Sheet, new_book
from hrvworkbench.statistics.regression import Regression
from hrvworkbench.storage.checksums import checksum_of

_QUALITY_KEYS = ("duration_s", "beat_count", "corrected_pct", "excluded_pct", "edited_count")
_MOST_MEASURES_CHARTED = 12
_MOST_PLOTS = 60
_MOST_CURVES = 250  # Excel's limit is 255 series a chart.


def write_batch_workbook(
    results: BatchResults, analyses: Sequence[Analysis], target: Path, progress: Progress
) -> None:
    with new_book(target, target.stem, results.sources) as book:
        book.add_table(results.table, keyed=True, progress=part_of(progress, 0, 0.7))
        if results.cycles:
            book.add_table(results.cycles, keyed=True)
        book.add_table(_quality_table(results), progress=part_of(progress, 0.7, 0.8))
        book.add_table(_ranges_table(results))
        figures = _add_statistics(book, analyses)
        charts = add_chart_sheet(book) if figures else None
        book.add_table(_missing_table(results), progress=part_of(progress, 0.8, 0.9))
        others = [*results.table.columns, *(results.cycles.columns if results.cycles else ())]
        book.add_table(dictionary_table(results.measure_keys, others))
        book.add_table(wording.settings_table(results.recipe.common_settings))
        book.add_table(_files_table(results))
        counts = ", ".join(
            f"{results.count(status)} {status}"
            for status in Status
            if status is not Status.UNUSABLE or results.count(status)
        )
        files = " ".join([f"{len(results.outcomes)}: {counts}.", *results.notes])
        _add_about(book, {"Files": files})
        if charts:
            add_figures(book, charts, figures, numbered=True)


def write_statistics_workbook(
    analyses: Sequence[Analysis], data: Table, source: Path, target: Path
) -> None:
    with new_book(target, source.name, [source]) as book:
        figures = _add_statistics(book, analyses)
        charts = add_chart_sheet(book) if figures else None
        book.add_table(data, keyed=True)
        _add_about(book, {"Table": source.name, "SHA-256 checksum": checksum_of(source)})
        if charts:
            add_figures(book, charts, figures, numbered=True)


def _quality_table(results: BatchResults) -> Table:
    """Failures first, then the rows to check."""
    rows: list[tuple[Cell, ...]] = []
    for outcome, row in results.rows():
        name = results.name_of(outcome)
        if row is None:
            empty = [None] * (len(_QUALITY_KEYS) + 1)
            rows.append((name, None, Status.FAILED.value, outcome.failure, *empty))
        else:
            start = (name, row.period.name, row.status.value, row.judgement.doubt)
            rows.append((*start, *map(row.number, _QUALITY_KEYS), " ".join(row.warnings)))
    rows.sort(key=lambda cells: -list(Status).index(Status(str(cells[2]))))
    columns = (FILE, PERIOD, STATUS, PROBLEM, *(MEASURES[key] for key in _QUALITY_KEYS), WARNINGS)
    return Table("quality", "Quality and failures", columns, rows)


def _ranges_table(results: BatchResults) -> Table:
    """A row for each value that has a range, and one for each caution on the others."""
    rows: list[tuple[Cell, ...]] = []
    for outcome, row in results.rows():
        if row is None:
            continue
        place, others = (results.name_of(outcome), row.period.name), dict[str, list[str]]()
        for key in MEASURES:
            caution = row.caution_on(key)
            if key in row.ranges:
                rows.append((*place, key, row.number(key), *row.ranges[key], caution or None))
            elif caution:
                others.setdefault(caution, []).append(key)
        rows += [(*place, ", ".join(keys), None, None, None, text) for text, keys in others.items()]
    numbers = (Column(key, key.title(), "", 2) for key in ("value", "low", "high"))
    columns = (FILE, PERIOD, Column("measure", "Measure"), *numbers, Column("caution", "Caution"))
    return Table("ranges", "Ranges and cautions", columns, rows)


def _missing_table(results: BatchResults) -> Table:
    rows = [
        (results.name_of(outcome), row.period.name, reason, ", ".join(keys))
        for outcome, row in results.rows()
        if row
        for reason, keys in row.keys_by_reason().items()
    ]
    columns = (FILE, PERIOD, Column("reason", "Why missing"), Column("measures", "Measures"))
    return Table("missing", "Missing values", columns, rows)


def _files_table(results: BatchResults) -> Table:
    rows = [
        (
            results.name_of(outcome),
            outcome.read_as,
            "Yes" if outcome.reviewed else "No",
            _own_settings(outcome),
            outcome.notes,
            "\n".join(f"{checksum} {path.name}" for path, checksum in outcome.checksums),
        )
        for outcome in results.outcomes
        if outcome.rows
    ]
    columns = (
        FILE,
        Column("read_as", "Read as"),
        Column("reviewed", "Reviewed"),
        Column("own_settings", "Settings of its own"),
        Column("notes", "Notes"),
        Column("checksums", "SHA-256 checksums"),
    )
    return Table("files", "Files", columns, rows)


def _own_settings(outcome: Outcome) -> str:
    items = outcome.own_settings.items()
    return "\n".join(f"{key}: {wording.setting_words(OPTIONS[key], value)}" for key, value in items)


def _add_about(book: Book, facts: dict[str, str]) -> None:
    sheet = book.sheet("About", [22, 80])
    written = {"Program": full_version(), "Written": f"{datetime.now():%Y-%m-%d %H:%M}"}
    for label, text in (facts | written).items():
        sheet.add(Entry(label), Entry(text))


def _add_statistics(book: Book, analyses: Sequence[Analysis]) -> list[Figure]:
    """Write the sheet, if there is anything for it, and return the figures that go with it."""
    if not analyses:
        return []
    sheet, figures = book.sheet("Statistics", [30, 25, *[11] * 16]), []
    for analysis in analyses:
        section = section_of(analysis)
        drawn, shortfall = _figures(analysis)
        figures += drawn
        sheet.add_line(section.title, xl.TITLE)
        sheet.add_line(section.method)
        for note in (*section.notes, *shortfall):
            sheet.add_line(note, xl.CAUTION)
        for table in section.tables:
            _add_block(sheet, table)
        sheet.add()
        sheet.add()
    return [figure for figure in figures if figure.has_curves]


def _add_block(sheet: Sheet, table: Table) -> None:
    wordy = [isinstance(cell, str) for cell in table.rows[0]]
    sheet.add()
    headings = zip(table.columns, wordy, strict=True)
    sheet.add(*(Entry(c.heading, xl.HEADER if text else xl.HEADER_RIGHT) for c, text in headings))
    styles = [xl.LEFT if text else xl.RIGHT for text in wordy]
    for row in table.rows:
        sheet.add(*map(Entry, row, styles, map(_decimals, table.columns, row)))


def _decimals(column: Column, value: Cell) -> int:
    if isinstance(column, Coefficient) and isinstance(value, float) and value:
        return max(column.decimals - 1 - math.floor(math.log10(abs(value))), 0)
    return column.decimals


def _figures(analysis: Analysis) -> tuple[list[Figure], list[str]]:
    """With a sentence about anything that is not drawn."""
    if isinstance(analysis, Regression):
        figures = scatter_plots(analysis)
        if len(figures) > _MOST_PLOTS or any(len(item.curves) > _MOST_CURVES for item in figures):
            return [], ["There are too many lines for charts."]
        return figures, []
    tested = [
        place for place in range(len(analysis.measures)) if not analysis.measures[place].reason
    ]
    figures = [f for place in tested[:_MOST_MEASURES_CHARTED] for f in plots_of(analysis, place)]
    if len(tested) > _MOST_MEASURES_CHARTED:
        return figures, [f"Only the first {_MOST_MEASURES_CHARTED} measures have charts."]
    return figures, []

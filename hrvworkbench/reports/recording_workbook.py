"""Drawing a recording's report as an Excel workbook.

Words and measures go on the first sheet, each table on its own, and facts and charts on one each.
"""

from pathlib import Path

from hrvworkbench.model.progress import Progress, part_of
from hrvworkbench.reports import workbook as xl
from hrvworkbench.reports.excel_charts import add_chart_sheet, add_figures
from hrvworkbench.reports.report import (
    Facts,
    MeasureLine,
    Measures,
    Paragraph,
    Pictures,
    Report,
    TableBlock,
    Tone,
)
from hrvworkbench.reports.workbook import Book, Entry, Sheet, new_book

_STYLES = {
    Tone.PLAIN: xl.PROSE,
    Tone.STRONG: xl.PROSE,
    Tone.SMALL: xl.NOTE,
    Tone.APPROVAL: xl.APPROVAL,
    Tone.CAUTION: xl.CAUTION,
}


def write_workbook(report: Report, target: Path, progress: Progress) -> None:
    blocks = [(section.title, block) for section in report.sections for block in section.blocks]
    figures = [p.figure for _, block in blocks if isinstance(block, Pictures) for p in block.items]
    with new_book(target, report.name, report.sources) as book:
        _add_results(book, report)
        charts = add_chart_sheet(book) if figures else None
        facts: Sheet | None = None
        for number, (title, block) in enumerate(blocks):
            if isinstance(block, TableBlock):
                share = (0.3 * done / len(blocks) for done in (number, number + 1))
                book.add_table(block.table, progress=part_of(progress, *share))
            elif isinstance(block, Facts):
                facts = facts or book.sheet("Recording", [28, 80])
                facts.add_line(title, xl.SECTION)
                for label, text in block.by_label.items():
                    facts.add(Entry(label), Entry(text))
        if charts:
            add_figures(book, charts, figures, part_of(progress, 0.3, 0.95))


def _add_results(book: Book, report: Report) -> None:
    """The heads of the columns come before all else, so that they can stay in view."""
    blocks = (block for section in report.sections for block in section.blocks)
    main = next(block for block in blocks if isinstance(block, Measures))
    columns = [*main.columns, *(["Reference range"] if main.has_references else [])]
    sheet = book.sheet("Results", [30, 13, *[15] * len(columns), 42, 30], frozen_at="A3")
    sheet.add_line(f"{report.title}: {report.name}", xl.TITLE)
    sheet.add(
        *(Entry(heading, xl.HEADER) for heading in ("Measure", "Unit")),
        *(Entry(name, xl.HEADER_RIGHT) for name in columns),
        *(Entry(heading, xl.HEADER) for heading in ("Why missing, or less sure", "Key")),
    )
    sheet.worksheet.print_title_rows = f"{sheet.row_count}:{sheet.row_count}"
    for section in report.sections:
        own = [block for block in section.blocks if isinstance(block, Paragraph | Measures)]
        if own and section.title:
            sheet.add_line(section.title, xl.SECTION)
        for block in own:
            if isinstance(block, Measures):
                _add_measures(sheet, block, main.has_references)
            else:
                for line in block.words.splitlines():
                    sheet.add_line(line, _STYLES[block.tone])


def _add_measures(sheet: Sheet, measures: Measures, has_references: bool) -> None:
    if measures.about:
        sheet.add_line("Periods", xl.SECTION)
    for label, cells in measures.about:
        sheet.add(Entry(label), Entry(None), *(Entry(cell or None, xl.RIGHT) for cell in cells))
    for title, lines in measures.by_heading.items():
        sheet.add_line(title, xl.SECTION)
        for line in lines:
            measure = line.measure
            sheet.add(
                Entry(measure.label),
                Entry(measure.unit or None),
                *(Entry(value, xl.RIGHT, measure.decimals) for value in line.values),
                *([Entry(line.reference or None, xl.RIGHT)] if has_references else []),
                Entry(line.remark or None, xl.ASIDE),
                Entry(measure.key, xl.ASIDE),
            )
            if any(line.ranges):
                _add_range(sheet, line, has_references)


def _add_range(sheet: Sheet, line: MeasureLine, has_references: bool) -> None:
    """As numbers, so that they can be calculated with."""
    measure = line.measure
    for end, (words, suffix) in enumerate((("from", "low"), ("to", "high"))):
        sheet.add(
            Entry(f"    range {words}", xl.ASIDE),
            Entry(measure.unit or None, xl.ASIDE),
            *(
                Entry(ends[end] if ends else None, xl.ASIDE_RIGHT, measure.decimals)
                for ends in line.ranges
            ),
            *[Entry(None)] * (2 if has_references else 1),
            Entry(f"{measure.key}_{suffix}", xl.ASIDE),
        )

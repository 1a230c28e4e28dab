"""Drawing a recording's report in a terminal."""

from collections.abc import Iterable

from hrvworkbench.cli.printing import print_rows, print_table
from hrvworkbench.reports.report import (
    Facts,
    Measures,
    Paragraph,
    Section,
    TableBlock,
)
from hrvworkbench.reports.wording import format_range


def print_sections(sections: Iterable[Section]) -> None:
    for number, section in enumerate(sections):
        if number:
            print()
        if section.title:
            print(section.title)
        for block in section.blocks:
            if isinstance(block, Paragraph):
                print(block.words)
            elif isinstance(block, Facts):
                print_rows(list(block.by_label.items()))
            elif isinstance(block, TableBlock):
                print_table(block.table)
            elif isinstance(block, Measures):
                _print_measures(block)


def _print_measures(measures: Measures) -> None:
    names = measures.columns if measures.about else ()
    rows = [["", *names, "", ""]] if names else []
    rows += [[label, *cells, "", ""] for label, cells in measures.about]
    for title, lines in measures.by_heading.items():
        rows += [[""]] if rows else []
        rows.append([title, *names, "", ""] if names else [title])
        for line in lines:
            measure = line.measure
            values = [measure.format(value) or "-" for value in line.values]
            reference = f"Reference range {line.reference}." if line.reference else ""
            rows.append(
                [f"  {measure.label}", *values, measure.unit, f"{reference} {line.remark}".strip()]
            )
            if any(line.ranges):
                rows.append(
                    ["    range", *(format_range(measure, ends) for ends in line.ranges), "", ""]
                )
    print_rows([*rows, [""]], right=range(1, len(measures.columns) + 1))

"""The report's summary and reflex tests."""

from collections.abc import Iterator
from itertools import islice

from hrvworkbench.figures.clinical import reflex_figures
from hrvworkbench.gui.pdf.markup import table_markup, tag, text
from hrvworkbench.gui.pdf.pictures import Pictures
from hrvworkbench.model.result import Result
from hrvworkbench.reports.summary import NO_DIAGNOSIS, summary_notes, summary_table

_MOST_TESTS_DRAWN = 12


def summary_section(result: Result, pictures: Pictures | None) -> str:
    """With its plots where it is the whole report."""
    plots = tag("p", pictures.of("summary")) if pictures else ""
    notes = ("\n" if pictures else " ").join([*summary_notes(result), NO_DIAGNOSIS])
    table = table_markup(summary_table(result))
    return text("p", "Summary", "heading") + table + plots + text("p", notes, "small")


def reflex_sections(result: Result, pictures: Pictures) -> Iterator[str]:
    yield text("p", "Reflex tests", "heading") + table_markup(result.tables["reflexes"])
    for figure in islice(reflex_figures(result), _MOST_TESTS_DRAWN):
        if not figure.reason:
            yield tag("p", pictures.picture(figure, 1, 170))

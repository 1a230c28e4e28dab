"""Blocks as pages want them: a few measures, a group's figures, and tables of bounded size."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hrvworkbench.figures.listing import figures_for
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.catalogue.measure import Measure
from hrvworkbench.model.notices import Code
from hrvworkbench.model.result import Result
from hrvworkbench.model.table import Table
from hrvworkbench.reports.report import (
    Block,
    MeasureLine,
    Measures,
    Paragraph,
    Picture,
    Pictures,
    TableBlock,
    Tone,
)
from hrvworkbench.reports.summary import reference_ranges
from hrvworkbench.reports.wording import RANGE_MEANING

ABSENT = "n/a"
_MOST_ROWS = 26
KeysByHeading = Mapping[str, Sequence[str]]


def measure_of(result: Result, key: str) -> Measure:
    return MEASURES[key].with_threshold(result.settings.time.nnx_ms)


def asked_for(result: Result, keys: Sequence[str]) -> list[str]:
    return [key for key in keys if key in result.measures or key in result.reasons]


def shown_range(result: Result, key: str) -> tuple[float, float] | None:
    """None where it would only repeat the value."""
    ends = result.ranges.get(key)
    return ends if ends and len(set(map(MEASURES[key].format, ends))) > 1 else None


def chosen_measures(result: Result, chosen: KeysByHeading) -> list[Block]:
    """Short tables side by side, and under them why any value is missing or less sure."""
    present = {title: own for title, keys in chosen.items() if (own := asked_for(result, keys))}
    shown = [key for keys in present.values() for key in keys]
    references, whose = reference_ranges(result, shown)
    cautions = result.cautions
    lines = {
        title: [
            MeasureLine(
                measure_of(result, key),
                (result.measures.get(key),),
                (shown_range(result, key),),
                cautions.get(key, ""),
                references.get(key, ""),
            )
            for key in keys
        ]
        for title, keys in present.items()
    }
    has_values = bool(result.measures.keys() & shown)
    labels: dict[str, dict[str, None]] = {}
    for key in filter(result.reasons.__contains__, shown):
        if (reason := result.reasons[key]).code is not Code.NONE_FOUND:  # Its count says so.
            named = [measure_of(result, key).label] if has_values else present
            labels.setdefault(reason.sentence, {}).update(dict.fromkeys(named))
    notes = [f"{', '.join(names)}: {reason}" for reason, names in labels.items()]
    notes += caution_notes([result], shown)
    if any(shown_range(result, key) for key in shown):
        notes.append(f"Beside a value is its range. {RANGE_MEANING}")
    if references:
        notes.append(f"In brackets: {whose}")
    table = [Measures((result.period.name,), lines)] if has_values else []
    return [*table, *small_print(notes)]


def caution_notes(results: Sequence[Result], keys: Sequence[str]) -> list[str]:
    """Each caution once, after the measures of which it is said."""
    labels: dict[str, dict[str, None]] = {}
    for result in results:
        cautions = result.cautions
        for key in filter(cautions.__contains__, keys):
            measure = measure_of(result, key)
            # Without its heading, a percentile's label is that of the measure itself.
            label = f"{measure.label} percentile" if measure.unit == "percentile" else measure.label
            labels.setdefault(cautions[key], {})[label] = None
    return [f"* {', '.join(names)}: {caution}" for caution, names in labels.items()]


def small_print(sentences: Sequence[str]) -> list[Block]:
    return [Paragraph(" ".join(sentences), Tone.SMALL)] if sentences else []


def pictures_of(result: Result, *groups: str) -> list[Block]:
    """The figures of these groups that have something to show."""
    entries = (entry for group in groups for entry in figures_for(group))
    made = (Picture(entry.make(result), *entry.pdf_size) for entry in entries if entry.pdf_size)
    pictures = tuple(picture for picture in made if not picture.figure.reason)
    return [Pictures(pictures)] if pictures else []


def shortened(table: Table, skips_zeros: bool = False) -> list[Block]:
    """Without its empty columns, and without the rows that a page has no room for."""
    empty = (None, "", 0) if skips_zeros else (None, "")
    unused = (c.key for c in table.columns[1:] if all(v in empty for v in table.column(c.key)))
    kept = replace(table, rows=table.rows[:_MOST_ROWS]).without(*unused)
    more = len(table.rows) - len(kept.rows)
    return [
        TableBlock(kept),
        *small_print([f"{more} more rows are in the Excel report."] if more else []),
    ]

"""The periods side by side, on pages."""

from collections.abc import Iterator, Sequence

from hrvworkbench.analysis.summary.fitting_norm import norm_for
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.result import Result
from hrvworkbench.model.table import Column, Table
from hrvworkbench.preprocessing.stretch import stretch_of
from hrvworkbench.reports.page_blocks import (
    ABSENT,
    caution_notes,
    measure_of,
    shown_range,
    small_print,
)
from hrvworkbench.reports.report import (
    Medium,
    Section,
    TableBlock,
    in_reports,
)
from hrvworkbench.reports.wording import describe_posture, range_words, why_missing

_KEYS = (
    "average_hr_bpm", "sdnn_ms", "rmssd_ms", "rmssd_percentile", "pnnx_pct", "welch_lf_ms2",
    "welch_hf_ms2", "welch_lf_hf_ratio", "dfa_alpha1", "corrected_pct",
)  # fmt: skip
_HEADINGS = {
    "average_hr_bpm": "Heart rate (bpm)",
    "rmssd_percentile": "RMSSD percentile",
    "corrected_pct": "Removed or replaced (%)",
}
_MOST_PERIODS = 16


@in_reports(place=30)
def period_table(result: Result, medium: Medium) -> Iterator[Section]:
    if medium is not Medium.PAGES or result.groups == ("summary",) or not result.periods:
        return
    shown = result.periods[:_MOST_PERIODS]
    keys = [key for key in _KEYS if any(key in part.measures for part in shown)]
    headings = (
        "Period",
        "Verdict",
        *(_HEADINGS.get(key) or measure_of(result, key).heading for key in keys),
    )
    columns = tuple(Column(heading, heading) for heading in headings)
    table = Table("periods", "Periods", columns, [_row(part, keys) for part in shown])
    notes = [*_among_whom(shown), *caution_notes(shown, keys)]
    for key in keys:
        if why := why_missing(key, [part for part in shown if not stretch_of(part).is_absent]):
            notes.append(f"No {_HEADINGS.get(key) or measure_of(result, key).label} for {why}")
    if more := len(result.periods) - len(shown):
        notes.append(f"{more} more periods are in the Excel report.")
    yield Section("Periods", (TableBlock(table, numbers_from=2), *small_print(notes)))


def _among_whom(parts: Sequence[Result]) -> list[str]:
    placed = (stretch_of(part) for part in parts if "rmssd_percentile" in part.measures)
    people = dict.fromkeys(norm_for(stretch, "rmssd_ms").people for stretch in placed)
    return [f"The percentile is among {' or '.join(people)}."] if people else []


def _row(part: Result, keys: Sequence[str]) -> list[str]:
    stretch = stretch_of(part)
    if stretch.is_absent:
        return [f"{part.period.name}\nnot recorded", "", *[ABSENT] * len(keys)]
    length = format_duration(stretch.duration_s)
    if stretch.breaks:
        length += f"\n{len(stretch.spans)} parts"
    cells = [
        "\n".join(filter(None, (part.period.name, length, describe_posture(part).lower()))),
        part.verdict,
    ]
    for key in keys:
        value = MEASURES[key].format(part.measures.get(key, ABSENT))
        if key in part.caution_notices:
            value += "*"
        cells.append(
            f"{value}\n{range_words(MEASURES[key], part)}" if shown_range(part, key) else value
        )
    return cells

"""The report's table of periods, and how it gives ranges and cautions."""

from collections.abc import Sequence

from hrvworkbench.gui.pdf.markup import ABSENT, grid, tag, text
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.result import Result
from hrvworkbench.reports.wording import range_words

_KEYS = (
    "average_hr_bpm", "sdnn_ms", "rmssd_ms", "pnnx_pct", "welch_lf_ms2", "welch_hf_ms2",
    "welch_lf_hf_ratio", "dfa_alpha1", "corrected_pct",
)  # fmt: skip
_MOST_PERIODS = 16


def period_table(result: Result) -> str:
    keys = [key for key in _KEYS if key in result.measures or key in result.missing]
    shown = result.periods[:_MOST_PERIODS]
    headings = [MEASURES[key].with_threshold(result.settings.time.nnx_ms).heading for key in keys]
    head = "".join(
        text("th", words, align=side, style="font-size: 10px")
        for side, titles in (("left", ("Period", "Verdict")), ("right", headings))
        for words in titles
    )
    notes = caution_notes(shown, keys)
    if more := len(result.periods) - len(shown):
        notes.append(f"{more} more periods are in the Excel report.")
    table = grid([head, *(_row(part, keys) for part in shown)])
    return table + (text("p", " ".join(notes), "small") if notes else "")


def range_of(result: Result, key: str) -> str:
    """Empty where it would only repeat the value."""
    words = range_words(MEASURES[key], result)
    return words if "–" in words else ""


def caution_notes(results: Sequence[Result], keys: Sequence[str]) -> list[str]:
    """Each caution once, after the measures of which it is said."""
    labels: dict[str, dict[str, None]] = {}
    for result in results:
        for key in filter(result.cautions.__contains__, keys):
            label = MEASURES[key].with_threshold(result.settings.time.nnx_ms).label
            labels.setdefault(result.cautions[key], {})[label] = None
    return [f"* {', '.join(names)}: {caution}" for caution, names in labels.items()]


def _row(part: Result, keys: Sequence[str]) -> str:
    length = format_duration(part.period.span.duration_s)
    cells = _cell(part.period.name, length, "left") + _cell(part.verdict, "", "left")
    for key in keys:
        value = MEASURES[key].format(part.measures.get(key, ABSENT)) + "*" * (key in part.cautions)
        cells += _cell(value, range_of(part, key), "right")
    return cells


def _cell(words: str, under: str, side: str) -> str:
    small = text("span", under and f"\n{under}", "small", style="white-space: nowrap")
    return tag("td", text("span", words) + small, "line", align=side)

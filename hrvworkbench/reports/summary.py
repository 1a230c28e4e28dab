"""The summary and the reference ranges in words, for the window and every report."""

from collections.abc import Iterable
from dataclasses import replace

from hrvworkbench.analysis.summary.fitting_norm import assumed_for_norms, norms_for
from hrvworkbench.analysis.summary.norms import Norm
from hrvworkbench.analysis.summary.summary_measures import Line, Summary
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.result import Result
from hrvworkbench.model.table import Column, Table
from hrvworkbench.preprocessing.stretch import stretch_of

NO_DIAGNOSIS = (
    "These figures describe this recording, and are no diagnosis. Breathing, sleep, illness, "
    "medicines and the time of day all move them."
)
_MOST_PLACED = 2
_DECIMALS = {"bpm": 0, "ms²": 0, "": 2}
_HEADINGS = ("Measure", "Value", "Range", "Usual", "Among them", "Against earlier", "What it shows")


def summary_table(result: Result) -> Table:
    """Of text only."""
    lines = summary.lines if (summary := result.detail(Summary)) else ()
    rows = list(map(_row, lines))
    for key, what in (("pns_index", "Parasympathetic"), ("sns_index", "Sympathetic")):
        if (value := result.measures.get(key)) is not None:
            meaning = f"{what} tone, approximate; 0 is average"
            rows.append(
                (
                    MEASURES[key].label,
                    f"{value:+z.1f}".replace("-", "−"),
                    "",
                    "−2 to +2",
                    "",
                    "",
                    meaning,
                )
            )
    return Table("summary", "Summary", tuple(Column(name, name) for name in _HEADINGS), rows)


def _row(line: Line) -> tuple[str, ...]:
    measure, usual, among = MEASURES[line.key], "", "No norm"
    measure = replace(measure, decimals=_DECIMALS.get(measure.unit, measure.decimals))
    if line.value is None:
        return line.label, "n/a", "", "", "", "", line.meaning
    if line.norm:
        usual = usual_range(line.norm)
        percentile = min(max(round(line.norm.percentile(line.value)), 1), 99)
        among = line.placed + (f" (percentile {percentile})" if not line.norm.is_of_means else "")
    value = f"{measure.format(line.value)} {measure.unit}".strip() + (" *" if line.remark else "")
    ends = dict.fromkeys(map(measure.format, line.range or ()))
    return (
        line.label,
        value,
        " to ".join(ends) * (len(ends) > 1),
        usual,
        among,
        _change(line),
        line.meaning,
    )


def _change(line: Line) -> str:
    if line.change is None:
        return ""
    words, change = f"{line.change.pct:+.0f} %", line.change
    if change.usual is None:
        return words
    return f"{words}, {'within' if change.is_usual else 'beyond'} own spread"


def placed_periods(result: Result) -> list[Result]:
    """The first few that have norms, where the stretch as a whole has none."""

    def is_placed(item: Result) -> bool:
        summary = item.detail(Summary)
        return summary is not None and any(line.norm for line in summary.lines)

    return [] if is_placed(result) else list(filter(is_placed, result.periods))[:_MOST_PLACED]


def placed_in_words(part: Result) -> str:
    """As "Lying: RMSSD 61.4 ms, higher than most (percentile 98); …"."""
    lines = summary.lines if (summary := part.detail(Summary)) else ()
    rows = (_row(line) for line in lines if line.placed)
    said = (f"{name} {value}, {among.lower()}" for name, value, _, _, among, *_ in rows)
    return f"{part.period.name}: {'; '.join(said)}."


def summary_notes(result: Result) -> list[str]:
    """Who the norms are of, and why anything is absent or less sure."""
    if (summary := result.detail(Summary)) is None:
        return [result.missing.get("pns_index", "")]
    sentences: dict[str, list[str]] = {}
    for line in summary.lines:
        among = f"usual is where 95 % of healthy {line.norm.people} lie." if line.norm else ""
        if line.norm and line.norm.is_of_means:
            among = (
                f"usual is where the means of {line.norm.people} lie; single people differ more."
            )
        lacking = line.no_norm.sentence if line.value is not None and line.no_norm else ""
        for sentence in filter(None, (among, lacking and f"not placed. {lacking}", line.remark)):
            sentences.setdefault(sentence, []).append(line.label)
    notes = [f"{'; '.join(names)}: {sentence}" for sentence, names in sentences.items()]
    if not result.recording.age_years and any(line.norm for line in summary.lines):
        notes.append("Give the age and sex to compare with people like this one.")
    if summary.assumption:
        notes.append(summary.assumption.sentence)
    if reason := result.missing.get("pns_index") or result.cautions.get("pns_index"):
        notes.append(f"PNS and SNS indices: {reason}")
    if count := result.measures.get("earlier_count"):
        notes.append(f"Earlier recordings: {count}. {result.cautions.get('earlier_count', '')}")
    elif stretch_of(result).earlier:
        notes.append(f"Earlier recordings: {result.missing['earlier_count']}")
    return [note.strip() for note in notes]


def usual_range(norm: Norm) -> str:
    return "{:.0f} to {:.0f}".format(*norm.usual)


def reference_ranges(result: Result, keys: Iterable[str]) -> tuple[dict[str, str], str]:
    """By key, with a note on whom they describe. The means of studies are no such range."""
    stretch = stretch_of(result)
    norms = norms_for(stretch, filter(result.measures.__contains__, keys))
    norms = {key: norm for key, norm in norms.items() if not norm.is_of_means}
    if not norms:
        return {}, ""
    people = " or ".join(dict.fromkeys(norm.people for norm in norms.values()))
    note = f"The reference range is where 95 % of healthy {people} lie."
    if assumption := assumed_for_norms(stretch):
        note += f" {assumption}"
    return {key: usual_range(norm) for key, norm in norms.items()}, note

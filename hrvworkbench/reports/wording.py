"""Results and settings in the words and order that every report uses."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

from hrvworkbench.analysis.activity import activity_in
from hrvworkbench.model.activities import Posture
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.catalogue.measure import Measure
from hrvworkbench.model.clock import format_duration, format_elapsed
from hrvworkbench.model.examination import Sex
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code, Scope, sentences_of
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.result import Result
from hrvworkbench.model.settings import OPTIONS, SECTION_TITLES, Settings
from hrvworkbench.model.settings.details import DETAILS
from hrvworkbench.model.settings.option import Kind, Option
from hrvworkbench.model.settings.presets import PRESETS, preset_name_of
from hrvworkbench.model.settings.windows import TIME_OF_DAY
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.model.verdict import Judgement
from hrvworkbench.preprocessing.stretch import stretch_of

RANGE_MEANING = (
    "A range is where the value may truly lie, given the doubtful beats and the lost time. It "
    "does not include a person's variation from day to day."
)
_SETTING_COLUMNS = (
    Column("section", "Section"),
    Column("label", "Setting"),
    Column("value", "Value"),
    Column("unit", "Unit"),
    Column("note", "Note"),
    Column("key", "Key"),
)


def measures_by_heading(result: Result) -> list[tuple[str, list[Measure]]]:
    """The result's measures under their headings, in catalogue order with data quality first."""
    present = [
        m.with_threshold(result.settings.time.nnx_ms)
        for key, m in MEASURES.items()
        if key in result.measures or key in result.reasons
    ]
    order = list(dict.fromkeys(["Data quality", *(measure.section for measure in present)]))
    present.sort(key=lambda measure: order.index(measure.section))
    return [(title, list(items)) for title, items in groupby(present, attrgetter("section"))]


def why_missing(key: str, results: Iterable[Result]) -> str:
    """The reasons for one measure's gaps, naming the periods unless all share one."""
    asked = [item for item in results if key in item.reasons or key in item.measures]
    notices = [(item.period.name, item.reasons[key]) for item in asked if key in item.reasons]
    reasons = [(name, notice.sentence) for name, notice in notices]
    if len({reason for _, reason in reasons}) > 1:
        reasons = [(name, notice.general or notice.sentence) for name, notice in notices]
    if len(reasons) == len(asked) and len({reason for _, reason in reasons}) == 1:
        return reasons[0][1]
    return " ".join(_with_periods(reasons))


def remarks_on(key: str, results: Sequence[Result]) -> str:
    """Why a measure is missing or less sure, in any of the periods."""
    cautions = [(item.period.name, said) for item in results if (said := item.caution_on(key))]
    shared = len(cautions) == len(results) and len({sentence for _, sentence in cautions}) == 1
    sentences = [cautions[0][1]] if shared else _with_periods(cautions)
    return " ".join(filter(None, [why_missing(key, results), *sentences]))


def range_words(measure: Measure, findings: Findings, key: str | None = None) -> str:
    """Empty where the measure has no range."""
    return format_range(measure, findings.ranges.get(key or measure.key))


def format_range(measure: Measure, ends: tuple[float, float] | None) -> str:
    return "–".join(dict.fromkeys(map(measure.format, ends or ())))


def describe_verdict(result: Result) -> str:
    return f"{result.verdict.title()}. {result.judgement.words}"


def describe_cleaning(result: Result, of: str = "") -> str:
    """What became of the intervals, as "2.1 % removed". Needs the measure `corrected_pct`."""
    measures = result.measures
    done = [what for what in ("removed", "replaced") if measures[f"{what}_count"]]
    return f"{measures['corrected_pct']:.1f} %{of} {' or '.join(done or ['removed'])}"


def other_warnings(result: Result) -> list[str]:
    """Those beside the result's own verdict, and then what only its periods have."""
    own = (item for item in result.notices if item.scope is not Scope.MEASURE)
    said = sentences_of(item for item in own if item not in result.judgement.faults)
    of_periods = [
        (part.period.name, sentence)
        for part in result.periods
        if not (part.period.is_strain or stretch_of(part).is_absent)
        for sentence in _news_of(part, result)
    ]
    return said + _with_periods(of_periods)


def all_warnings(result: Result) -> list[str]:
    return list(filter(None, [result.judgement.doubt, *other_warnings(result)]))


def _news_of(part: Result, whole: Result) -> list[str]:
    """What is said of a period, and not of the whole already."""
    faults = [
        item
        for item in part.judgement.faults
        if item not in whole.judgement.faults and item.code is not Code.PERIOD_CUT_SHORT
    ]
    others = (item for item in part.warning_notices if item not in whole.warning_notices)
    return ([Judgement.of(faults).words] if faults else []) + sentences_of(others)


def _with_periods(sentences: Iterable[tuple[str, str]]) -> list[str]:
    """Each sentence once, after the names of the periods of which it is said."""
    names: dict[str, list[str]] = {}
    for name, sentence in sentences:
        names.setdefault(sentence, []).append(name)
    return [f"{', '.join(periods)}: {sentence}" for sentence, periods in names.items()]


def describe_stretch(result: Result) -> str:
    start_s, end_s = span = result.period.span
    limits = f"{format_elapsed(start_s)} to {format_elapsed(end_s)}"
    return f"{result.period.name}, {limits} ({format_duration(span.duration_s)})"


def posture_of(result: Result) -> Posture | None:
    """That of its period, or else of the examination. None where it changes."""
    return stretch_of(result).once(activity_in).posture


def describe_posture(result: Result) -> str:
    """Empty where it is not known."""
    posture = posture_of(result)
    return "" if posture is Posture.UNKNOWN else posture.label if posture else "Changing posture"


def describe_subject(result: Result) -> str:
    """Empty where nothing is given."""
    recording, subject = result.recording, result.recording.examination.subject
    facts = (
        subject.name,
        subject.code,
        f"born {subject.birth_date}" if subject.birth_date else "",
        f"{recording.age_years:g} years" if recording.age_years else "",
        "" if subject.sex is Sex.UNKNOWN else subject.sex,
        describe_posture(result).lower(),
    )
    return ", ".join(filter(None, facts))


def describe_start(recording: Recording) -> str:
    """The date and the time of day, as far as they are known."""
    start = recording.clock_start
    time_of_day = f"{start:%H:%M:%S}" if start else ""
    return f"{recording.day or ''} {time_of_day}".strip()


def describe_beats(result: Result) -> str:
    """Empty unless they come from a saved review."""
    kept = result.recording.reviewed_beats(result.settings)
    return f"As saved with the review, by version {kept.program}" if kept else ""


def describe_settings(settings: Settings) -> str:
    name = preset_name_of(settings)
    return PRESETS[name].title if name else "Custom"


def settings_table(settings: Settings) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for key, item in OPTIONS.items():
        value = settings[key]
        if key in DETAILS and value == item.default:
            continue
        note = "" if value == item.default else f"Standard: {setting_words(item, item.default)}"
        if key in DETAILS:
            note = "Given for this examination"
        if not settings.is_used(key):
            note = "Not used by the chosen method"
        section = SECTION_TITLES[key.split(".")[0]]
        rows.append((section, item.label, setting_words(item, value), item.unit, note, key))
    return Table("settings", "Settings", _SETTING_COLUMNS, rows)


def setting_words(item: Option, value: Any) -> str:
    if item.kind is Kind.SWITCH:
        return "Yes" if value else "No"
    if item.kind is Kind.TEXT:
        return value or "None"
    if item.kind is Kind.CHOICE:
        return item.choices[value]
    if item.kind is Kind.CHOICES:
        return "; ".join(item.choices[choice] for choice in value) or "None"
    if item.unit == TIME_OF_DAY and (value or not item.zero_means):
        return format_elapsed(3600 * value)[:-3].zfill(5)
    if item.kind is Kind.NUMBER:
        return item.zero_means if item.zero_means and not value else f"{value:.12g}"
    return (" to " if item.kind is Kind.RANGE else ", ").join(f"{v:.12g}" for v in value) or "None"

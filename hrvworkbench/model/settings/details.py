"""Details: the keys by which options, forms and files fill an examination.

They are written like settings, but say who was recorded or what was done, and not how to measure.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any

from hrvworkbench.model.activities import REFLEX_TESTS, PeriodKind, Posture
from hrvworkbench.model.examination import Examination
from hrvworkbench.model.protocol import EventSource, format_meanings, parse_meanings
from hrvworkbench.model.settings.option import Option
from hrvworkbench.model.settings.windows import TIME_OF_DAY

AGE = "recovery.age_years"  # Its released key. `subject.age_years` is accepted for it.
SUBJECT_KEYS = ("subject.code", AGE, "subject.sex", "subject.posture")
_FROM_EVENTS = ("events", ("markers", "trigger", "table"))
_SUPPLIED = ("source", ("supplied",))


def _same(value: Any) -> Any:
    return value


@dataclass(frozen=True)
class Detail:
    home: str  # Its place in an `Examination`.
    option: Option
    as_value: Callable[[Any], Any] = _same
    from_value: Callable[[Any], Any] = _same


DETAILS = {
    "subject.code": Detail(
        "subject.code", Option("", "Code", "Heads the report, and links this subject's recordings.")
    ),
    "recovery.age_years": Detail(
        "subject.age_years",
        Option(
            0.0,
            "Age",
            "Chooses the norms, and gives the predicted maximum heart rate.",
            unit="years",
            limits=(0, 120),
            zero_means="not given",
        ),
    ),
    "subject.sex": Detail(
        "subject.sex",
        Option(
            "unknown",
            "Sex",
            "Chooses the norms, and the weights of TRIMP.",
            choices={"unknown": "Not given", "female": "Female", "male": "Male"},
        ),
        str,
    ),
    "subject.posture": Detail(
        "posture",
        Option(
            "unknown",
            "Posture",
            "The norms are for people who lie at rest. A period's own posture outranks this.",
            choices={posture.value: posture.label for posture in Posture},
        ),
        str,
    ),
    "subject.resting_hr_bpm": Detail(
        "subject.resting_hr_bpm",
        Option(
            0.0,
            "Resting rate",
            "For TRIMP. Otherwise it is that of the rest before the exercise.",
            unit="bpm",
            limits=(0, 250),
            zero_means="not given",
        ),
    ),
    "subject.maximum_hr_bpm": Detail(
        "subject.maximum_hr_bpm",
        Option(
            0.0,
            "Maximum rate",
            "For zones and TRIMP. Otherwise it is predicted from age.",
            unit="bpm",
            limits=(0, 250),
            zero_means="not given",
        ),
    ),
    "trends.start_time_h": Detail(
        "start_time_h",
        Option(
            0.0,
            "Recording began",
            "The time of day at the start, where the file lacks it or has it wrong. "
            "8.5 is 08:30, and 24 is midnight.",
            unit=TIME_OF_DAY,
            limits=(0, 24),
            zero_means="not given",
        ),
    ),
    "periods.protocol": Detail(
        "protocol.steps",
        Option(
            "",
            "Steps",
            "Lengths and names in turn, from the start or from the first chosen event. A step "
            "named “skip” makes no period.",
            example="5 min supine, 3 min standing",
        ),
    ),
    "periods.events": Detail(
        "protocol.events",
        Option(
            "none",
            "Events",
            "Each event starts a period. A table lies beside the recording, as NAME_events.csv.",
            choices={
                "none": "None",
                "markers": "The file's markers",
                "trigger": "A trigger channel",
                "table": "A table of events",
            },
        ),
        str,
        EventSource,
    ),
    "periods.named": Detail(
        "protocol.named",
        Option(
            "",
            "Only those named",
            "Words of which an event's name must hold one, with commas between them.",
            zero_means="all",
            used_when=_FROM_EVENTS,
        ),
    ),
    "periods.offset_s": Detail(
        "protocol.offset_s",
        Option(
            0.0,
            "Offset",
            "From the event to the start of its period or of the protocol; negative is before it.",
            unit="s",
            limits=(-86400, 86400),
        ),
    ),
    "periods.length_s": Detail(
        "protocol.length_s",
        Option(
            0.0,
            "Length",
            "Otherwise a period lasts as long as its event, or until the next.",
            unit="s",
            limits=(0, 86400),
            zero_means="to the next",
            used_when=_FROM_EVENTS,
        ),
    ),
    "periods.join_repeats": Detail(
        "protocol.joins_repeats",
        Option(
            False,
            "Measure repeats as one",
            "Rest, Rest 2 and Rest 3 become one period. No difference is taken across the joins.",
        ),
    ),
    "periods.kinds": Detail(
        "protocol.meanings",
        Option(
            "",
            "Kinds",
            "What periods are, where their names do not say: a name, a kind and perhaps a posture.",
            example="Baseline = rest, supine; Task = other",
            longest=20_000,
        ),
        format_meanings,
        parse_meanings,
    ),
    "reflexes.test": Detail(
        "reflex_test",
        Option(
            "named",
            "Test",
            "Tests are the periods and markers of those kinds, or the analysed stretch is one.",
            choices={
                "named": "Those of the periods",
                **{kind.value: kind.label for kind in REFLEX_TESTS},
            },
        ),
        lambda kind: str(kind or "named"),
        lambda word: None if word == "named" else PeriodKind(word),
    ),
    "recovery.protocol": Detail(
        "protocol.stages",
        Option(
            "none",
            "Protocol",
            "Divides the exercise into stages, each with its own measures.",
            choices={
                "none": "No stages",
                "bruce": "Bruce (3 minutes)",
                "custom": "Own stage length",
            },
        ),
    ),
    "recovery.stage_s": Detail(
        "protocol.stage_s",
        Option(
            120.0,
            "Stage length",
            "Length of each stage.",
            unit="s",
            limits=(20, 3600),
            used_when=("protocol", ("custom",)),
        ),
    ),
    "recovery.paced": Detail(
        "protocol.has_paced_rest",
        Option(
            False, "Paced breathing at rest", "Warns if the rest fails the paced-breathing check."
        ),
    ),
    "cycles.targets_bpm": Detail(
        "targets.each_bpm",
        Option(
            (),
            "Targets",
            "The target heart rate of each cycle in turn. These outrank the baseline peak.",
            unit="bpm",
            limits=(30, 250),
        ),
    ),
    "cycles.baseline_peak_bpm": Detail(
        "targets.baseline_peak_bpm",
        Option(
            0.0,
            "Baseline peak",
            "The peak heart rate of a baseline test. Targets are the week's percentages of it.",
            unit="bpm",
            limits=(0, 250),
            zero_means="not given",
        ),
    ),
    "cycles.week": Detail(
        "targets.week",
        Option(1, "Week", "The week of training, which sets the targets.", limits=(1, 3)),
    ),
    "breathing.supplied_per_min": Detail(
        "breathing.per_min",
        Option(
            (),
            "Supplied rate",
            "One breathing rate for the whole recording, or several in order of time.",
            unit="breaths/min",
            limits=(1, 600),
            used_when=_SUPPLIED,
        ),
    ),
    "breathing.supplied_times_s": Detail(
        "breathing.times_s",
        Option(
            (),
            "Times of the rates",
            "When each supplied rate held. Left empty, the rates are spread evenly from the "
            "start of the recording to its end.",
            unit="s",
            limits=(0, 1e7),
            used_when=_SUPPLIED,
        ),
    ),
}
PROTOCOL_KEYS = tuple(key for key, item in DETAILS.items() if item.home.startswith("protocol."))
PERIOD_KEYS = tuple(key for key in DETAILS if key.startswith("periods."))


def details_of(examination: Examination) -> dict[str, Any]:
    """Every detail by its key, those that are not given too."""
    return {key: item.as_value(attrgetter(item.home)(examination)) for key, item in DETAILS.items()}


def with_details(examination: Examination, details: Mapping[str, Any]) -> Examination:
    """`details` are checked values by key."""
    if details.get(AGE, examination.subject.age_years) != examination.subject.age_years:
        examination = _put(examination, "subject.birth_date", None)  # It would outrank the age.
    for key, value in details.items():
        examination = _put(examination, DETAILS[key].home, DETAILS[key].from_value(value))
    return examination


def filled(examination: Examination, given: Mapping[str, Any]) -> Examination:
    """With the details that are given. Two rules for periods are never mixed."""
    if given.keys() & PERIOD_KEYS:
        given = {key: DETAILS[key].option.default for key in PERIOD_KEYS} | dict(given)
    return with_details(examination, given)


def left_open(details: Mapping[str, Any], by: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the details on which the others are silent."""
    taken = {*by, *(PERIOD_KEYS if by.keys() & PERIOD_KEYS else ())}
    return {key: value for key, value in details.items() if key not in taken}


def _put(holder: Any, place: str, value: Any) -> Any:
    name, _, rest = place.partition(".")
    return replace(holder, **{name: _put(getattr(holder, name), rest, value) if rest else value})

"""What was to be done in an examination, and when."""

import re
from dataclasses import dataclass, replace
from enum import StrEnum

from hrvworkbench.model.activities import PeriodKind, Posture
from hrvworkbench.model.errors import InputError, one_of
from hrvworkbench.model.periods import Origin, Period

_SECONDS_PER = {"h": 3600, "m": 60, "s": 1}
_LENGTH = re.compile(
    r"(?<![\w.:])(?:(\d+(?:[.,]\d+)?) ?(h|hours?|min\w*|m|s|secs?|seconds?)\b\.?|(\d+):(\d\d)\b)",
    re.I,
)
_SKIPPED = ("skip", "wait", "")


class EventSource(StrEnum):
    NONE = "none"
    MARKERS = "markers"
    TRIGGER = "trigger"
    TABLE = "table"


@dataclass(frozen=True)
class Meaning:
    """What the user has said of the periods of one name, in place of what the name suggests."""

    name: str
    kind: PeriodKind
    posture: Posture


@dataclass(frozen=True)
class Protocol:
    """It belongs to one examination, and reaches another only where the user applies it."""

    steps: str = ""  # "5 min supine, 3 min standing"
    events: EventSource = EventSource.NONE
    named: str = ""
    offset_s: float = 0.0
    length_s: float = 0.0
    meanings: tuple[Meaning, ...] = ()
    joins_repeats: bool = False
    stages: str = "none"  # Of a stress test.
    stage_s: float = 120.0
    has_paced_rest: bool = False

    def interpreted(self, period: Period) -> Period:
        """A meaning for "Rest 2" outranks one for every "Rest". Each marker stands alone."""
        by_name = {_key(item.name): item for item in self.meanings}
        stem = period.name if period.origin is Origin.MARKER else period.stem
        meaning = by_name.get(_key(period.name)) or by_name.get(_key(stem))
        return replace(period, kind=meaning.kind, posture=meaning.posture) if meaning else period

    def with_meaning(self, meaning: Meaning) -> "Protocol":
        others = (item for item in self.meanings if _key(item.name) != _key(meaning.name))
        return replace(self, meanings=(*others, replace(meaning, name=_tidy(meaning.name))))


def _tidy(name: str) -> str:
    """As it can stand in the setting's one line."""
    return " ".join("".join(c if c.isprintable() else " " for c in name.replace(";", ",")).split())


def _key(name: str) -> str:
    return _tidy(name).casefold()


def format_meanings(meanings: tuple[Meaning, ...]) -> str:
    return "; ".join(
        f"{item.name} = {item.kind}"
        + ("" if item.posture is item.kind.posture else f", {item.posture}")
        for item in meanings
    )


def parse_meanings(text: str) -> tuple[Meaning, ...]:
    """From "Baseline = rest, supine; Task = other"."""
    meanings = []
    for entry in filter(str.strip, text.split(";")):
        name, _, said = (part.strip() for part in entry.rpartition("="))
        if not name:
            raise InputError(f"Write “{entry.strip()}” as “Baseline = rest, supine”.")
        first, _, second = (part.strip() for part in said.casefold().partition(","))
        kind = one_of(PeriodKind, first.replace(" ", "_"), f"The kind of {name}")
        posture = second.replace("lying", "supine") or kind.posture
        meanings.append(Meaning(name, kind, one_of(Posture, posture, f"The posture of {name}")))
    return tuple(meanings)


def protocol_periods(text: str, start_s: float = 0.0) -> list[Period]:
    periods = []
    for step in filter(str.strip, re.split(r";|,(?!\d)|(?<!\d),|\bthen\b", text)):
        length_s = sum(
            float(number.replace(",", ".")) * _SECONDS_PER[unit[0].lower()]
            if unit
            else 60 * int(minutes) + int(seconds)
            for number, unit, minutes, seconds in _LENGTH.findall(step)
        )
        if not length_s:
            raise InputError(
                f"The protocol's step “{step.strip()}” has no length; write it as “5 min supine”."
            )
        name = re.sub(r"^of |\bfor$", "", " ".join(_LENGTH.sub("", step).split())).strip(" :-")
        if name.casefold() not in _SKIPPED:
            periods.append(
                Period(
                    name[0].upper() + name[1:], start_s, start_s + length_s, origin=Origin.PROTOCOL
                )
            )
        start_s += length_s
    return periods

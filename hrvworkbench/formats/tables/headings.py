"""What a column's heading says about its contents and its unit."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache

from hrvworkbench.formats.channels import is_ecg_name, is_pulse_name, kind_by_name, respiration_rank


class Role(Enum):
    UNKNOWN = auto()
    INTERVAL = auto()
    TIME = auto()
    COUNTER = auto()  # The number of a row, a beat or a sample.
    HEART_RATE = auto()
    ECG = auto()
    PULSE = auto()  # Any wave but the ECG in which beats can be found.
    RESPIRATION = auto()
    SIGNAL = auto()  # Any other kind of channel that is known by its name, such as a trigger.
    CONDITION = auto()
    LOAD = auto()  # Power, speed or oxygen uptake.
    LABEL = auto()
    SUBJECT = auto()
    SUMMARY = auto()  # An HRV measure.
    OTHER = auto()  # A quantity that is known to be of no use here.


SECONDS_PER = {"s": 1.0, "ms": 1e-3, "min": 60.0, "us": 1e-6, "ns": 1e-9, "h": 3600.0}
_UNIT_WORDS = {
    "ms": r"ms|msecs?|msek|mil+i ?se[ckg]\w*|millis|мс",
    "us": r"[uμ]s|micros|[uμ]secs?|mi[ck]rose[ck]\w*",
    "ns": r"ns|nanose[ck]\w*",
    "s": r"s|secs?|sek|seg|se[ckg][ou]nd\w*|с|сек|秒",
    "min": r"min|mins|minut\w+",
    "h": r"h|hours?",
    "bpm": r"bpm|lpm|spm",
    "samples": r"samples?",
    "mV": r"mv|millivolts?|мв",
    "uV": r"[uμ]v|mi[ck]rovolts?|мкв",
    "V": r"v|volts?",
}
_UNITS = {unit: re.compile(words) for unit, words in _UNIT_WORDS.items()}
_MOST_WORDS = 5
_CLOCK_PATTERN = re.compile(r"(hh?:)?mm:ss\S*")
_INTERVAL = (
    r"r ?r ?(i|s|ms|data|int\w*|values?)?\d?|r to r|ibis?\d?|nn ?i?|ppi|pp|inter ?beat|heart period"
)
# The first role whose words occur in a heading is its role.
_ROLE_WORDS = {
    Role.SUMMARY: r"sdnn\w*|r ?mssd|lnrmssd|avnn|sdann|p ?nn ?(\d+|x)|sd ?[12]|lf|alpha ?1\w*"
    r"|(mean|avg|average) (rr|nn)|(rr|nn) mean",
    Role.LABEL: r"labels?|status|annot\w*|flags?|symbol|type|class|offline|blocker",
    Role.OTHER: r"mm ?hg|systolic|diastolic|error|quality|qtc?|pr|qrs duration|sp ?o ?2"
    r"|cadence|altitude|temp|temperature|eda|gsr|emg|eeg|acc\w*"
    r"|breaths?|brpm|rpm|age|weight|height|steps|distance|diff\w*",
    Role.LOAD: r"vo ?2|power|watts?|speed|load|workload|leistung|puissance",
    Role.TIME: r"cumul\w*|cumsum|since start|elapsed|time ?stamps?",
    Role.INTERVAL: rf"{_INTERVAL}|interval\w*|интервал\w*|間隔|间期",
    Role.HEART_RATE: r"hr|bpm|heart ?rate|pulse?|^hf$|^fc$|herzfrequenz|hartslag"
    r"|чсс|пульс|心率|心拍数|fr[eé][cq]u[eê]nc\w+ card\w+",
}
_LATE_ROLE_WORDS = {
    Role.TIME: r"times?|timer|millis|micros|datetime|date|clock|onset|\w*zeit\w*"
    r"|temps|tiempo|tempo|tijd|tid|czas|aika"
    r"|время|時間|時刻|时间|r ?peaks?|peaks?|^t|^ts|^secs?$|^seconds$",
    Role.SUBJECT: r"^id|subject|participant|patient|proband|^name$|athlete|person|user|device",
    Role.CONDITION: r"condition|phase|stage|posture|task|activity|block|segment|trial|session"
    r"|period|lap",
    Role.COUNTER: r"index|idx|^n|^no|nr|number|count|counter|row|^beats?$|^samples?|n ?seq|unnamed"
    r"|cnt|seq\w*|packets?|pkt|frames?",
}
_PATTERNS, _LATE_PATTERNS = (
    {role: re.compile(rf"(?<!\w)(?:{words})(?!\w)") for role, words in table.items()}
    for table in (_ROLE_WORDS, _LATE_ROLE_WORDS)
)


@lru_cache(maxsize=1024)
def role_of(heading: str) -> Role:
    words = " ".join(words_of(heading))
    role = next((role for role, pattern in _PATTERNS.items() if pattern.search(words)), None)
    if role in (Role.SUMMARY, Role.LABEL):
        return role
    if role in (None, Role.HEART_RATE) and is_pulse_name(heading):
        return Role.PULSE
    if role is None and kind_by_name(heading):
        return Role.SIGNAL
    if respiration_rank(heading) is not None:
        return Role.OTHER if role else Role.RESPIRATION
    if role is Role.INTERVAL and re.search(r"resp|sampl\w+ interval", words):
        return Role.OTHER if "resp" in words else Role.TIME
    if role is None and is_ecg_name(unicodedata.normalize("NFKC", heading)):
        return Role.ECG
    if words.startswith("duration") and role is None:  # Polar Flow's name for an interval.
        return Role.INTERVAL
    late = (role for role, pattern in _LATE_PATTERNS.items() if pattern.search(words))
    return role or next(late, Role.UNKNOWN)


@lru_cache(maxsize=1024)
def unit_of(heading: str) -> str:
    """The unit that a heading names, as a key of `_UNIT_WORDS`; empty if it names none."""
    if re.search(r"/ ?min|min-1", heading.casefold()):
        return "bpm"
    words = words_of(re.sub(r"(?i)\b([muµ]) (v|s)\b", r"\1\2", _CLOCK_PATTERN.sub("", heading)))
    if len(words) > _MOST_WORDS:  # In a sentence, only "in ms" or "(ms)" names a unit.
        words = words_of(" ".join(re.findall(r"(?:\bin |[(\[])(\w+)", heading)))
    if words == ["v"] and heading.strip().isalpha():  # Lead V.
        return ""
    for word in reversed(words):
        for unit, pattern in _UNITS.items():
            if pattern.fullmatch(word):
                return unit
    return ""


def is_pulse_interval(heading: str) -> bool:
    return bool({"pp", "ppi", "ppg"} & set(words_of(heading)))


def is_unit(text: str) -> bool:
    """Whether a cell holds nothing but a unit."""
    words = [word for word in words_of(text) if word != "in"]
    if _CLOCK_PATTERN.search(text) and len(words) <= 4:
        return True
    return len(words) == 1 and any(pattern.fullmatch(words[0]) for pattern in _UNITS.values())


def words_of(heading: str) -> list[str]:
    text = unicodedata.normalize("NFKC", heading[:200])
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    return re.findall(r"[^\W_]+", text.casefold())

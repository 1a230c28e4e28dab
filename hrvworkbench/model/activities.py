"""What somebody was doing and in what posture, and what a name suggests of either."""

import re
from enum import StrEnum
from functools import lru_cache
from unicodedata import normalize


class Posture(StrEnum):
    UNKNOWN = "unknown"
    SUPINE = "supine"
    SITTING = "sitting"
    STANDING = "standing"
    TILTED = "tilted"
    ACTIVE = "active"

    @property
    def label(self) -> str:
        return {"unknown": "Not given", "supine": "Lying"}.get(self, self.capitalize())


class PeriodKind(StrEnum):
    REST = "rest"
    STANDING = "standing"
    TILT = "tilt"
    DEEP_BREATHING = "deep_breathing"
    VALSALVA = "valsalva"
    EXERCISE = "exercise"
    RECOVERY = "recovery"
    SLEEP = "sleep"
    OTHER = "other"

    @property
    def label(self) -> str:
        return "Standing up" if self is PeriodKind.STANDING else self.replace("_", " ").capitalize()

    @property
    def is_test(self) -> bool:
        return self in REFLEX_TESTS

    @property
    def posture(self) -> Posture:
        """The one that it implies, if any."""
        return _IMPLIED.get(self, Posture.UNKNOWN)


REFLEX_TESTS = PeriodKind.DEEP_BREATHING, PeriodKind.VALSALVA, PeriodKind.TILT, PeriodKind.STANDING
_IMPLIED = {
    PeriodKind.STANDING: Posture.STANDING,
    PeriodKind.TILT: Posture.TILTED,
    PeriodKind.EXERCISE: Posture.ACTIVE,
}
_EFFORTS = {
    PeriodKind.DEEP_BREATHING: r"deep.?breath|tiefe? atm|metronom|\be[:/]i\b|\bdbt?\b",
    PeriodKind.VALSALVA: r"valsalva|\bstrain",
    PeriodKind.TILT: r"\btilt|head.up|\bhutt?\b|kipp",
    PeriodKind.STANDING: r"\bstand(ing|s)?\b|upright|orthosta|30.15|stehen",
    PeriodKind.EXERCISE: r"exercis|running|cycling|walk|warm.?up|treadmill|sprint|belastung",
}
_POSTURES = {
    Posture.SUPINE: r"supine|\blying|\blie\b|recumbent|lieg",
    Posture.SITTING: r"\bsit(ting|s)?\b|seated|sitz",
    Posture.STANDING: r"\bstand(ing|s)?\b|stehen",
}
_BEFORE, _AFTER = r"\b(pre|before|prior|vor)\b", r"\b(post|after|following|nach)\b"
_OVER = r"down|back\b|\b(end|stop|release)\b"
_RECOVERY, _REST = r"recov|cool.?down|erholung", r"\brest(ing)?\b|ruhe"
_SLEEP = r"sleep|schlaf|\bn?rem\b"
# Words that leave a posture's name one of rest: "Supine 2" is, and "Supine arithmetic" is not.
_IDLE = r"base\w*|quiet\w*|pre|post|before|after|first|second|again|down|position|\d+"
_CHANGE_TO = re.compile(r"(?<!prior)[ -]to[ -]|→|->")


@lru_cache(maxsize=1024)  # Every copy of a period asks, and a night repeats a few names.
def suggested_by(name: str) -> tuple[PeriodKind, Posture]:
    """ "Valsalva pre" is a test at a first visit, and "Pre Valsalva" the rest before one."""
    text = _last_step(name)
    effort = next(
        ((kind, found) for kind, words in _EFFORTS.items() if (found := re.search(words, text))),
        None,
    )
    if effort is None:
        return _kind_of_pause(text), _posture_in(text)
    kind, lead_in = effort[0], text[: effort[1].start()]
    for words, pause in ((_BEFORE, PeriodKind.REST), (_AFTER, PeriodKind.RECOVERY)):
        if re.search(words, lead_in):
            return pause, _posture_in(lead_in + text[effort[1].end() :])
    if re.search(f"{_RECOVERY}|{_REST}", text):
        return _kind_of_pause(text), _posture_in(text)
    is_upright = kind in (PeriodKind.STANDING, PeriodKind.TILT)
    lies_or_sits = re.search(f"{_POSTURES[Posture.SUPINE]}|{_POSTURES[Posture.SITTING]}", text)
    if re.search(_OVER, text) or (is_upright and lies_or_sits):
        return PeriodKind.OTHER, Posture.UNKNOWN
    return kind, _IMPLIED.get(kind) or _posture_in(text)


def names_an_ending(name: str) -> bool:
    """Whether a marker of this name ends the test before it."""
    words = "|".join((_BEFORE, _AFTER, _OVER, _RECOVERY, _REST, _POSTURES[Posture.SUPINE]))
    kind, posture = suggested_by(name)
    is_seated = posture is Posture.SITTING
    return not kind.is_test and (is_seated or bool(re.search(words, _last_step(name))))


def _last_step(name: str) -> str:
    """Of "Supine to standing", the standing."""
    return _CHANGE_TO.split(normalize("NFKC", name).casefold().replace("_", " "))[-1]


def _posture_in(text: str) -> Posture:
    named = [posture for posture, words in _POSTURES.items() if re.search(words, text)]
    return named[0] if len(named) == 1 else Posture.UNKNOWN


def _kind_of_pause(text: str) -> PeriodKind:
    for words, kind in (
        (_RECOVERY, PeriodKind.RECOVERY),
        (_REST, PeriodKind.REST),
        (_SLEEP, PeriodKind.SLEEP),
    ):
        if re.search(words, text):
            return kind
    others = [
        word
        for word in re.findall(r"\w+", text)
        if not re.fullmatch(_IDLE, word) and _posture_in(word) is Posture.UNKNOWN
    ]
    is_rest = not others and (_posture_in(text) is not Posture.UNKNOWN or "base" in text)
    return PeriodKind.REST if is_rest else PeriodKind.OTHER

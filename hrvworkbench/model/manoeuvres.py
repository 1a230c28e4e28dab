"""The reflex test that a period or a marker is named for."""

import re

from hrvworkbench.model.spans import Period

LONGEST_STRAIN_S = 35.0
_WORDS = {
    "deep_breathing": r"deep.?breath|tiefe? atm|metronom|\be[:/]i\b|\bdbt?\b",
    "valsalva": r"valsalva|\bstrain",
    "tilt": r"\btilt|head.up|\bhutt?\b|kipp",
    "standing": r"\bstand(ing|s)?\b|upright|orthosta|30.15|stehen",
}
_ENDING = re.compile(
    r"down|supine|back\b|\b(end|stop|release|before|pre|after|post|rest|recov\w*)\b"
)


def kind_named(name: str) -> str:
    """Empty if it names none."""
    name = name.casefold().replace("_", " ")
    kinds = (kind for kind, words in _WORDS.items() if re.search(words, name))
    return "" if names_an_ending(name) else next(kinds, "")


def names_an_ending(name: str) -> bool:
    return bool(_ENDING.search(name.casefold()))


def is_strain(period: Period) -> bool:
    """It only marks a test, so that it is too short for HRV is no fault of the recording."""
    return period.span.duration_s <= LONGEST_STRAIN_S and kind_named(period.name) == "valsalva"

"""A protocol in words, such as "5 min supine, 3 min standing"."""

import re

from hrvworkbench.model.errors import InputError
from hrvworkbench.model.spans import Period

_SECONDS_PER = {"h": 3600, "m": 60, "s": 1}
_LENGTH = re.compile(
    r"(?<![\w.:])(?:(\d+(?:[.,]\d+)?) ?(h|hours?|min\w*|m|s|secs?|seconds?)\b\.?|(\d+):(\d\d)\b)",
    re.I,
)
_SKIPPED = ("skip", "wait", "")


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
            periods.append(Period(name[0].upper() + name[1:], start_s, start_s + length_s))
        start_s += length_s
    return periods

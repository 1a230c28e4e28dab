"""Checks that turn too little data into a reason."""

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code, Notice

STEADY = Code.NO_VARIATION.notice("The intervals do not vary.")
# Below this, variation is the rounding of the clock or of a filter.
STEADY_MS = 1e-4
# A "five-minute" file ends at its last beat, a little short of 300 s.
_LENGTH_SLACK = 0.95


def need_count(count: int, least: int, what: str) -> None:
    if count < least:
        raise Unavailable(too_little(f"Needs at least {least} {what}", str(count)))


def too_little(need: str, found: str) -> Notice:
    return Notice(Code.TOO_LITTLE_DATA, f"{need}; found {found}.", general=f"{need}.")


def is_long_enough(duration_s: float, least_s: float) -> bool:
    return duration_s >= _LENGTH_SLACK * least_s


def need_duration(duration_s: float, least_s: float, what: str = "of data") -> None:
    if not is_long_enough(duration_s, least_s):
        need = f"Needs {format_duration(least_s)} {what}"
        raise Unavailable(too_little(need, format_duration(duration_s)))


def need_variation(values_ms: Floats) -> None:
    if values_ms.std() < STEADY_MS:
        raise Unavailable(STEADY)

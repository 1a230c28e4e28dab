"""Decide the unit of intervals, or of the steps between beat times."""

from dataclasses import dataclass

from hrvworkbench.formats.question import ask_rate
from hrvworkbench.formats.tables.grid import Grid
from hrvworkbench.formats.tables.headings import SECONDS_PER
from hrvworkbench.model.reading import ReadOptions

# From a mouse's heart to the slowest pattern of ANSI/AAMI EC57. The ends are 100 times apart, so
# seconds and milliseconds can never both fit.
_TYPICAL_MS = (40.0, 4000.0)
_LABELS = {
    "s": "seconds",
    "ms": "milliseconds",
    "us": "microseconds",
    "ns": "nanoseconds",
    "min": "minutes",
    "h": "hours",
}


@dataclass(frozen=True)
class IntervalUnit:
    key: str
    milliseconds: float
    label: str


def fitting_unit(
    typical: float, keys: list[str | None], grid: Grid, options: ReadOptions
) -> IntervalUnit | None:
    """The first of these units in which `typical` is the length of a heartbeat."""
    for key in keys:
        if key == "samples":
            rate_hz = grid.rate_hz or options.rate_hz
            if rate_hz is None:
                raise ask_rate(
                    f"{grid.name} counts time in samples, but gives no sampling rate", grid.preview
                )
            unit = IntervalUnit(key, 1000 / rate_hz, f"samples at {rate_hz:g} Hz")
        elif key in SECONDS_PER:
            unit = IntervalUnit(key, 1000 * SECONDS_PER[key], _LABELS[key])
        else:
            continue
        if _TYPICAL_MS[0] <= typical * unit.milliseconds <= _TYPICAL_MS[1]:
            return unit
    return None


def overruled_warnings(unit: IntervalUnit, stated: str, options: ReadOptions) -> tuple[str, ...]:
    wanted = stated if stated in _LABELS else options.unit
    if wanted not in _LABELS or wanted == unit.key:
        return ()
    return (f"The values make no sense as {_LABELS[wanted]}, and were read as {unit.label}.",)

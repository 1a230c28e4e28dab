"""Decide the unit of intervals, or of the steps between beat times."""

from dataclasses import dataclass

from hrvworkbench.formats.question import ask_rate
from hrvworkbench.formats.tables.grid import Grid
from hrvworkbench.formats.tables.headings import SECONDS_PER
from hrvworkbench.model.provenance import ReadOptions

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
    "ticks": "1/1024 s",
}


@dataclass(frozen=True)
class IntervalUnit:
    key: str
    milliseconds: float
    label: str

    @staticmethod
    def label_of(key: str) -> str:
        return _LABELS.get(key, key)


# The unit in which Bluetooth straps send intervals, and which some apps log unconverted.
TICKS = IntervalUnit("ticks", 1000 / 1024, _LABELS["ticks"])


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
        elif key == TICKS.key:
            unit = TICKS
        elif key in SECONDS_PER:
            unit = IntervalUnit(key, 1000 * SECONDS_PER[key], _LABELS[key])
        else:
            continue
        if _TYPICAL_MS[0] <= typical * unit.milliseconds <= _TYPICAL_MS[1]:
            return unit
    return None

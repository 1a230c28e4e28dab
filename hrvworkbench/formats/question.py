"""What a reader asks when a file leaves something open."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from hrvworkbench.model.errors import InputError

OpenField = Literal["channel", "rate_hz", "unit", "part"]

# The values of `ReadOptions.unit`, with their labels.
UNITS = {
    "ms": "Milliseconds",
    "s": "Seconds",
    "samples": "Sample numbers or counts of samples",
    "ticks": "1/1024 seconds, as Bluetooth straps send them",
    "bpm": "Heart rate in beats per minute",
    "mV": "ECG in millivolts",
    "uV": "ECG in microvolts",
    "V": "ECG in volts",
    "ecg": "ECG in an unknown unit",
    "pulse": "Pulse wave (PPG)",
}
_FLAGS = {"channel": "--channel", "rate_hz": "--rate", "unit": "--unit", "part": "--part"}
_COMMON_RATES_HZ = (100, 125, 128, 130, 200, 250, 256, 360, 500, 512, 1000, 1024, 2000)
_NEED_A_RATE = ("samples", "ecg", "pulse")
_MOST_CHOICES_NAMED = 24


@dataclass(frozen=True)
class Choice:
    value: str | float  # Goes into the open field of ReadOptions as it is.
    label: str


@dataclass(frozen=True)
class Preview:
    """The first rows of a table, or a list of channels. Rows are as wide as the header."""

    header: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()


class AmbiguousInput(InputError):
    """The file has several readings. For `rate_hz` the choices are only common values."""

    def __init__(
        self,
        problem: str,
        question: str,
        field: OpenField,
        choices: tuple[Choice, ...],
        preview: Preview,
    ) -> None:
        self.problem = problem
        self.question = question
        self.field = field
        self.choices = choices
        self.preview = preview
        super().__init__(f"{problem}; {self._remedy()}.")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problem, self.question, self.field, self.choices, self.preview)

    def _remedy(self) -> str:
        if self.field == "rate_hz":
            return "give it in hertz with --rate"
        values = [str(choice.value) for choice in self.choices]
        if len(values) > _MOST_CHOICES_NAMED:
            values[_MOST_CHOICES_NAMED:] = ["…"]
        if self.field == "unit":
            values = [
                f"{value} with --rate" if value in _NEED_A_RATE else value for value in values
            ]
        return f"choose with {_FLAGS[self.field]} ({', '.join(values)})"


def ask_rate(
    problem: str, preview: Preview, common_hz: tuple[float, ...] = _COMMON_RATES_HZ
) -> AmbiguousInput:
    choices = tuple(Choice(float(rate), f"{rate} Hz") for rate in common_hz)
    return AmbiguousInput(
        problem, f"{problem}. What was the sampling rate?", "rate_hz", choices, preview
    )


def ask_unit(problem: str, units: list[str], preview: Preview) -> AmbiguousInput:
    choices = tuple(Choice(unit, UNITS[unit]) for unit in units)
    return AmbiguousInput(problem, f"{problem}. What are the numbers?", "unit", choices, preview)


def ask_channel(
    problem: str, question: str, choices: list[Choice], preview: Preview
) -> AmbiguousInput:
    return AmbiguousInput(problem, f"{problem}. {question}", "channel", tuple(choices), preview)


def ask_part(problem: str, heading: str, names: Sequence[str]) -> AmbiguousInput:
    choices, rows = tuple(Choice(name, name) for name in names), tuple((name,) for name in names)
    question = f"{problem}. Which should be read?"
    return AmbiguousInput(problem, question, "part", choices, Preview((heading,), rows))

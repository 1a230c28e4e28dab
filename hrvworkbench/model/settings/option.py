"""How a setting declares its meaning and range, and how a value is checked against them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from numbers import Real
from typing import Any, TypeVar

from hrvworkbench.model.errors import InputError

Value = TypeVar("Value")


class Kind(Enum):
    SWITCH = auto()
    NUMBER = auto()
    CHOICE = auto()
    TEXT = auto()
    CHOICES = auto()  # Any number of the choices.
    RANGE = auto()  # A lower and an upper number.
    NUMBERS = auto()  # Any number of numbers.


@dataclass(frozen=True)
class Option:
    default: Any
    label: str
    help: str
    unit: str = ""
    limits: tuple[float, float] = (-math.inf, math.inf)
    # Stored value -> the words that the user sees.
    choices: Mapping[str, str] = field(default_factory=dict)
    # Folded away in the window.
    rare: bool = False
    # Right for one recording only, as polarity is, and so never carried to the next.
    personal: bool = False
    # What 0 stands for, where it is not a quantity: "not given".
    zero_means: str = ""
    example: str = ""  # Of a text.
    longest: int = 500  # Characters of a text.
    # A setting of the same section and the values of it under which this one has an effect.
    used_when: tuple[str, tuple[Any, ...]] | None = None

    @property
    def kind(self) -> Kind:
        if isinstance(self.default, bool):
            return Kind.SWITCH
        if isinstance(self.default, str):
            return Kind.CHOICE if self.choices else Kind.TEXT
        if not isinstance(self.default, tuple):
            return Kind.NUMBER
        if self.choices:
            return Kind.CHOICES
        return Kind.RANGE if len(self.default) == 2 else Kind.NUMBERS

    @property
    def is_whole(self) -> bool:
        sample = self.default[0] if self.kind is Kind.RANGE else self.default
        return isinstance(sample, int)

    @property
    def allowed(self) -> str:
        """What the setting takes, in words."""
        number = "whole number" if self.is_whole else "number"
        limits = f"from {self.limits[0]:g} to {self.limits[1]:g}"
        return {
            Kind.SWITCH: "true or false",
            Kind.NUMBER: f"a {number} {limits}",
            Kind.CHOICE: f"one of {', '.join(self.choices)}",
            Kind.TEXT: f"one line of at most {self.longest} characters",
            Kind.CHOICES: f"a list of any of {', '.join(self.choices)}",
            Kind.RANGE: f"two rising {number}s {limits}",
            Kind.NUMBERS: f"a list of numbers {limits}",
        }[self.kind]

    def checked(self, called: str, value: Any) -> Any:
        """The value in its stored form, or an InputError that says what is allowed."""
        try:
            return self._convert(value)
        except ValueError:
            raise InputError(f"{called} must be {self.allowed}, not {value!r}.") from None

    def _convert(self, value: Any) -> Any:
        if self.kind is Kind.SWITCH:
            _require(isinstance(value, bool))
            return value
        if self.kind is Kind.NUMBER:
            return self._number(value)
        if self.kind is Kind.TEXT:
            _require(isinstance(value, str) and value.isprintable() and len(value) <= self.longest)
            return value.strip()
        if self.kind is Kind.CHOICE:
            return self._choice(value)
        _require(isinstance(value, Iterable) and not isinstance(value, str))
        if self.kind is Kind.CHOICES:
            chosen = {self._choice(item) for item in value}
            return tuple(choice for choice in self.choices if choice in chosen)
        numbers = tuple(self._number(item) for item in value)
        _require(self.kind is Kind.NUMBERS or (len(numbers) == 2 and numbers[0] < numbers[1]))
        return numbers

    def _choice(self, value: Any) -> str:
        _require(isinstance(value, str) and value in self.choices)
        return value

    def _number(self, value: Any) -> float:
        _require(isinstance(value, Real) and not isinstance(value, bool))
        _require(self.limits[0] <= value <= self.limits[1])
        _require(not self.is_whole or value == int(value))
        return int(value) if self.is_whole else float(value)


def _require(holds: bool) -> None:
    if not holds:
        raise ValueError


def option(default: Value, label: str, help: str, **details: Any) -> Value:
    """Declare a field of a settings section. `details` are the other fields of `Option`."""
    return field(default=default, metadata={"option": Option(default, label, help, **details)})

"""What the tables and notes of every statistical analysis have in common."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from hrvworkbench.model.notices import Notice, Scope, Weight, listed, sentences_of
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.statistics.logarithms import Logarithm


class Probability(Column):
    def format(self, value: Cell) -> str:
        return "<0.001" if isinstance(value, float) and value < 0.001 else super().format(value)


class Coefficient(Column):
    """Its size depends on the units of x and y, so `decimals` counts significant digits."""

    def format(self, value: Cell) -> str:
        if not isinstance(value, float):
            return super().format(value)
        return f"{value:.0f}" if abs(value) >= 1000 else f"{value:#.{self.decimals}g}"


MEASURE = Column("measure", "Measure")
COUNT = Column("n", "n", "", 0)


@dataclass(frozen=True)
class ShownAnalysis:
    """One analysis as it is shown. The first table holds the tests."""

    title: str
    method: str
    tables: tuple[Table, ...]
    notes: tuple[str, ...]


def ratio_of(column: Column, difference: float | None) -> float | None:
    """Of geometric means, for a difference of logarithms."""
    is_ratio = isinstance(column, Logarithm)
    return math.exp(difference) if is_ratio and difference is not None else None


def measure_notes(records: Sequence[tuple[str, Mapping[str, Any]]], lacking: str) -> list[str]:
    """Each titled record's reason and those left out. What holds for all is said once."""
    titles: dict[str, list[str]] = {}
    for title, record in records:
        names = listed(record["left_out"]) if record["n"] else ""
        for sentence in filter(None, (record["reason"], names and f"{lacking}: {names}.")):
            titles.setdefault(sentence, []).append(title)
    return said_once(titles, len(records))


def said_once(titles: Mapping[str, list[str]], measure_count: int) -> list[str]:
    return [
        sentence if len(names) == measure_count else f"{listed(names, '; ')}: {sentence}"
        for sentence, names in titles.items()
    ]


def reason_record(reason: Notice | None) -> dict[str, str | None]:
    if reason is None:
        return {"reason": None, "reason_code": None}
    return {"reason": reason.sentence, "reason_code": reason.code.key}


def notes_record(notes: Sequence[Notice]) -> dict[str, Any]:
    """The sentences, and the same with their codes."""
    of_study = (replace(note, scope=Scope.STUDY, weight=Weight.NOTE) for note in notes)
    return {"notes": sentences_of(notes), "notices": [note.as_json() for note in of_study]}

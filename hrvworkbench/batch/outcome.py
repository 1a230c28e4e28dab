"""What a batch keeps of one file: a few kilobytes, however long the recording."""

import sys
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from hrvworkbench.formats.question import AmbiguousInput
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.manoeuvres import is_strain
from hrvworkbench.model.spans import Period
from hrvworkbench.model.table import Cell, Table
from hrvworkbench.model.verdict import Verdict

_PLACES = {key: place for place, key in enumerate(MEASURES)}


class Status(StrEnum):
    """A verdict or a failure, from best to worst. Scripts know a good row as "ok"."""

    OK = "ok"
    CHECK = "check"
    UNUSABLE = "unusable"
    FAILED = "failed"


@dataclass(frozen=True, slots=True)
class Row:
    """One period's measures."""

    period: Period
    # In catalogue order: a number, the reason for its absence, or None if it was not asked for.
    cells: tuple[Cell, ...]
    warnings: tuple[str, ...]
    verdict: str
    doubt: str  # Why the verdict is not good, and what to do; empty if it is good.
    ranges: dict[str, tuple[float, float]]
    cautions: dict[str, str]

    def __post_init__(self) -> None:
        # A thousand files give the same few reasons.
        shared = tuple(sys.intern(cell) if isinstance(cell, str) else cell for cell in self.cells)
        object.__setattr__(self, "cells", shared)

    def __reduce__(self) -> tuple[Any, ...]:
        return Row, (
            self.period,
            self.cells,
            self.warnings,
            self.verdict,
            self.doubt,
            self.ranges,
            self.cautions,
        )

    @property
    def status(self) -> Status:
        return Status.OK if self.verdict == Verdict.GOOD else Status(self.verdict)

    def has(self, key: str) -> bool:
        return self.cells[_PLACES[key]] is not None

    def number(self, key: str) -> float | None:
        cell = self.cells[_PLACES[key]]
        return None if isinstance(cell, str) else cell

    def reason(self, key: str) -> str:
        cell = self.cells[_PLACES[key]]
        return cell if isinstance(cell, str) else ""

    def keys_by_reason(self) -> dict[str, list[str]]:
        keys: dict[str, list[str]] = {}
        for key, cell in zip(MEASURES, self.cells, strict=True):
            if isinstance(cell, str):
                keys.setdefault(cell, []).append(key)
        return keys


@dataclass(frozen=True, slots=True)
class Outcome:
    """Either `rows`, of which the first is the whole stretch, or a `failure`."""

    path: Path
    rows: tuple[Row, ...] = ()
    failure: str = ""
    # Where the failure is a question about the channel, rate or unit, which the user can answer.
    question: AmbiguousInput | None = None
    cycles: Table | None = None
    read_as: str = ""
    checksums: tuple[tuple[Path, str], ...] = ()
    reviewed: bool = False
    notes: str = ""
    # Where this file's settings differed from the batch's.
    own_settings: dict[str, Any] = field(default_factory=dict)
    answered: bool = False  # Whether the folder's answers may have gone into the reading.
    stamp: str = ""  # The state of what it was made from.

    @property
    def status(self) -> Status:
        if self.failure:
            return Status.FAILED
        rows = (*self.rows[:1], *(row for row in self.rows[1:] if not is_strain(row.period)))
        return max((row.status for row in rows), key=list(Status).index, default=Status.OK)

    @property
    def problem(self) -> str:
        """The failure, or the reason for the worst verdict."""
        for number, row in enumerate(self.rows):
            if row.doubt and row.status is self.status:
                return f"{row.period.name}: {row.doubt}" if number else row.doubt
        return self.failure

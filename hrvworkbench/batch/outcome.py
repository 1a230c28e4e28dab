"""What a batch keeps of one file: a few kilobytes, however long the recording."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from functools import lru_cache
from pathlib import Path
from typing import Any

from hrvworkbench.analysis.summary.change import CHANGE_KEYS, measure_changes
from hrvworkbench.formats.question import AmbiguousInput
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.earlier import Earlier
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code, Notice, paragraph_of, sentences_of
from hrvworkbench.model.periods import Period
from hrvworkbench.model.table import Table
from hrvworkbench.model.verdict import Judgement, Verdict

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
    cells: tuple[float | Notice | None, ...]
    judgement: Judgement
    warning_notices: tuple[Notice, ...]  # Beside the verdict.
    ranges: dict[str, tuple[float, float]]
    caution_notices: dict[str, tuple[Notice, ...]]

    def __post_init__(self) -> None:
        shared = tuple(_shared(cell) if isinstance(cell, Notice) else cell for cell in self.cells)
        object.__setattr__(self, "cells", shared)

    def __reduce__(self) -> tuple[Any, ...]:
        return Row, tuple(getattr(self, item.name) for item in fields(self))

    @property
    def verdict(self) -> str:
        return self.judgement.verdict.value

    @property
    def status(self) -> Status:
        return Status.OK if self.verdict == Verdict.GOOD else Status(self.verdict)

    @property
    def warnings(self) -> list[str]:
        return sentences_of(self.warning_notices)

    @property
    def codes(self) -> list[str]:
        """Those of the verdict and the warnings."""
        notices = (*self.judgement.faults, *self.warning_notices)
        return list(dict.fromkeys(notice.code.key for notice in notices))

    @property
    def status_for_file(self) -> Status:
        """A period that is absent, or is only a strain, spoils nothing that was recorded."""
        if Code.PERIOD_OUTSIDE in (fault.code for fault in self.judgement.faults):
            return Status.CHECK
        return Status.OK if self.period.is_strain else self.status

    def has(self, key: str) -> bool:
        return self.cells[_PLACES[key]] is not None

    def number(self, key: str) -> float | None:
        cell = self.cells[_PLACES[key]]
        return None if isinstance(cell, Notice) else cell

    def reason(self, key: str) -> str:
        cell = self.cells[_PLACES[key]]
        return cell.sentence if isinstance(cell, Notice) else ""

    def caution_on(self, key: str) -> str:
        return paragraph_of(self.caution_notices.get(key, ()))

    def keys_by_reason(self) -> dict[str, list[str]]:
        keys: dict[str, list[str]] = {}
        for key, cell in zip(MEASURES, self.cells, strict=True):
            if isinstance(cell, Notice):
                keys.setdefault(cell.sentence, []).append(key)
        return keys


@lru_cache(maxsize=1024)
def _shared(notice: Notice) -> Notice:
    """A thousand files give the same few reasons."""
    return notice


@dataclass(frozen=True, slots=True)
class Outcome:
    """Either `rows`, of which the first is the whole stretch, or a `failure`."""

    path: Path
    rows: tuple[Row, ...] = ()
    failure: str = ""
    # Where the failure is a question about the channel, rate or unit, which the user can answer.
    question: AmbiguousInput | None = None
    cycles: Table | None = None
    compared: Earlier | None = None  # Where the summary was asked for.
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
        return max(
            (row.status_for_file for row in self.rows), key=list(Status).index, default=Status.OK
        )

    def set_against(self, earlier: Sequence["Outcome"]) -> "Outcome":
        """With the changes since these outcomes of the same subject, in its first row."""
        before = [item.compared for item in earlier if item.compared]
        if self.compared is None or not before:
            return self
        measure_changes(self.compared, before, found := Findings())
        row, *others = self.rows
        cells = dict(zip(MEASURES, row.cells, strict=True))
        cells |= {key: found.measures.get(key, found.reasons.get(key)) for key in CHANGE_KEYS}
        cautions = row.caution_notices | found.caution_notices
        row = replace(row, cells=tuple(cells.values()), caution_notices=cautions)
        return replace(self, rows=(row, *others))

    @property
    def problem(self) -> str:
        """The failure, or the reason for the worst verdict."""
        for number, row in enumerate(self.rows):
            if (doubt := row.judgement.doubt) and row.status_for_file is self.status:
                return f"{row.period.name}: {doubt}" if number else doubt
        return self.failure

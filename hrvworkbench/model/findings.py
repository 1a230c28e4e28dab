"""What an analysis found: for each measure a number or a reason."""

import logging
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import SupportsFloat, TypeVar

from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.errors import Cancelled, Unavailable
from hrvworkbench.model.notices import Code, Notice, Scope, Weight, paragraph_of, sentences_of
from hrvworkbench.model.periods import Period
from hrvworkbench.model.table import Table

Detail = TypeVar("Detail")

_log = logging.getLogger(__name__)
_UNDEFINED = Code.UNDEFINED.notice("It is undefined here.")
_PROGRAM_ERROR = Code.PROGRAM_ERROR.notice("An error in the program stopped this calculation.")


@dataclass(eq=False)
class Findings:
    measures: dict[str, float] = field(default_factory=dict)
    # Where the truth may lie, given the doubtful beats and the lost time.
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    # By key, why a measure is missing, and why one is less sure than the result as a whole.
    reasons: dict[str, Notice] = field(default_factory=dict)
    caution_notices: dict[str, tuple[Notice, ...]] = field(default_factory=dict)
    warning_notices: list[Notice] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)
    # The curves behind the numbers, for plots: one frozen dataclass per analysis.
    details: list[object] = field(default_factory=list, repr=False)
    # Periods that the analysis found itself, such as the phases of a stress test.
    found_periods: list[Period] = field(default_factory=list)

    @property
    def missing(self) -> dict[str, str]:
        """For each measure without a number, the sentence that says why."""
        return {key: notice.sentence for key, notice in self.reasons.items()}

    @property
    def cautions(self) -> dict[str, str]:
        """For each measure that is less sure than the rest, the sentences that say why."""
        return {key: paragraph_of(own) for key, own in self.caution_notices.items()}

    def caution_on(self, key: str) -> str:
        """As `cautions` has it, or empty, without the work for all the other measures."""
        return paragraph_of(self.caution_notices.get(key, ()))

    @property
    def warnings(self) -> list[str]:
        """The sentences about the stretch as a whole."""
        return sentences_of(self.warning_notices)

    @property
    def notices(self) -> list[Notice]:
        """Everything that is said, each thing once with the measures of which it is said."""
        keys: dict[tuple[Notice, Weight], list[str]] = {}
        for key, own in self.caution_notices.items():
            for notice in own:
                keys.setdefault((notice, Weight.CAUTION), []).append(key)
        for key, notice in self.reasons.items():
            keys.setdefault((notice, Weight.MISSING), []).append(key)
        return self.warning_notices + [
            replace(notice, scope=Scope.MEASURE, weight=weight, measures=tuple(own))
            for (notice, weight), own in keys.items()
        ]

    def put(self, key: str, value: SupportsFloat, otherwise: Notice | None = None) -> None:
        """Record a number, or the reason `otherwise` if it is not finite."""
        if key not in MEASURES:
            raise KeyError(f"{key} is not in the catalogue")
        if math.isfinite(value):
            self.measures[key] = int(value) if isinstance(value, Integral) else float(value)
        else:
            self.lack([key], otherwise or _UNDEFINED)

    def lack(self, keys: Iterable[str], reason: Notice) -> None:
        """Give a reason to those keys that have neither a number nor a reason yet."""
        for key in keys:
            if key not in self.measures:
                self.reasons.setdefault(key, reason)

    @contextmanager
    def attempt(self, *keys: str) -> Iterator[None]:
        """Whatever stops the block costs only these measures."""
        try:
            yield
        except Unavailable as reason:
            self.lack(keys, reason.notice)
        except Cancelled:
            raise
        except Exception:
            _log.exception("An analysis failed")
            self.lack(keys, _PROGRAM_ERROR)

    def warn(self, notice: Notice) -> None:
        if notice not in self.warning_notices:
            self.warning_notices.append(notice)

    def caution(self, keys: Iterable[str], notice: Notice) -> None:
        """Said beside those of the keys that have a number, and nowhere else."""
        for key in filter(self.measures.__contains__, keys):
            if notice not in (earlier := self.caution_notices.get(key, ())):
                self.caution_notices[key] = (*earlier, notice)

    def add_table(self, table: Table) -> None:
        self.tables[table.key] = table

    def detail(self, kind: type[Detail]) -> Detail | None:
        return next((item for item in self.details if isinstance(item, kind)), None)

    def absorb(self, other: "Findings") -> None:
        self.measures |= other.measures
        self.reasons |= other.reasons
        self.ranges |= other.ranges
        self.caution_notices |= other.caution_notices
        self.tables |= other.tables
        self.details += other.details
        self.found_periods += other.found_periods
        for notice in other.warning_notices:
            self.warn(notice)

"""How far the results for one stretch can be believed."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from hrvworkbench.model.notices import Code, Notice, Weight, paragraph_of


class Verdict(StrEnum):
    """From best to worst."""

    GOOD = "good"
    CHECK = "check"
    UNUSABLE = "unusable"


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    reason: str
    advice: str  # What to do next.
    faults: tuple[Notice, ...] = ()  # Worst first.

    @classmethod
    def of(cls, faults: Iterable[Notice]) -> "Judgement":
        """The worst fault decides, and is named first."""
        ranked = tuple(sorted(dict.fromkeys(faults), key=lambda fault: -fault.weight.rank))
        worst = ranked[0]
        return cls(Verdict(worst.weight.value), paragraph_of(ranked), worst.advice, ranked)

    @property
    def words(self) -> str:
        return f"{self.reason} {self.advice}"

    @property
    def doubt(self) -> str:
        """Why the verdict is not good, and what to do; empty if it is good."""
        return self.words if self.faults else ""


def fault(code: Code, verdict: Verdict, sentence: str, advice: str) -> Notice:
    """What brings a verdict about."""
    return Notice(code, sentence, weight=Weight(verdict.value), advice=advice)

"""Choose among the possible readings of a column by all that the file and the user say of it.

A reading is a claim. Each witness either finds nothing against it, or says what disagrees.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Generic, TypeVar

from hrvworkbench.formats.question import AmbiguousInput
from hrvworkbench.model.notices import Notice

Claim = TypeVar("Claim")


class Force(IntEnum):
    """One objection outweighs any number of lighter ones."""

    CUSTOM = 1  # What most files do. It is overruled without a word.
    WORD = 2  # A heading or an option. Files are often labelled wrongly.
    MEASUREMENT = 3  # A clock, a counter, or a second column.
    INSISTENCE = 4  # The user's answer to the very question.


@dataclass(frozen=True)
class Witness(Generic[Claim]):
    weight: Force
    objection: Callable[[Claim], Notice | None]


def weigh(
    claims: Sequence[Claim],
    witnesses: Sequence[Witness[Claim]],
    ask: Callable[[list[Claim]], AmbiguousInput | None] = lambda tied: None,
) -> tuple[Claim, list[Notice]]:
    """The claim with the lightest objections, and those of them that the user must hear.

    If several tie, `ask` may raise its question; otherwise the first of them is taken.
    """
    heard = [
        [(item.weight, objection) for item in witnesses if (objection := item.objection(claim))]
        for claim in claims
    ]
    burdens = [sorted((weight for weight, _ in against), reverse=True) for against in heard]
    best = [number for number, burden in enumerate(burdens) if burden == min(burdens)]
    if len(best) > 1 and (question := ask([claims[number] for number in best])):
        raise question
    return claims[best[0]], [
        objection for weight, objection in heard[best[0]] if weight > Force.CUSTOM
    ]

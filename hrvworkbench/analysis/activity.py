"""What the subject was doing during a stretch, by the periods that lie in it."""

from dataclasses import dataclass

from hrvworkbench.model.activities import PeriodKind, Posture
from hrvworkbench.model.periods import Origin, Period
from hrvworkbench.model.spans import Spans
from hrvworkbench.preprocessing.stretch import Stretch

# A dragged edge may take in a little of its neighbour.
_SLACK_S, _SLACK_SHARE = 5.0, 0.1


@dataclass(frozen=True)
class Activity:
    kinds: frozenset[PeriodKind]  # Empty where no period says.
    posture: Posture | None  # None where it changes.


def activity_in(stretch: Stretch) -> Activity:
    """Use through `stretch.once`."""
    periods = _periods_in(stretch)
    kinds = frozenset(item.kind for item in periods)
    placed = [item for item in periods if item.posture is not Posture.UNKNOWN]
    postures = {item.posture for item in placed}
    covered = stretch.inside(Spans.of(span for item in placed for span in item.spans))
    if not postures or covered.total_s < (1 - _SLACK_SHARE) * stretch.duration_s:
        postures.add(stretch.examination.posture)
    if postures == {Posture.UNKNOWN, Posture.SUPINE}:  # Nothing says that they got up.
        return Activity(kinds, Posture.UNKNOWN)
    return Activity(kinds, postures.pop() if len(postures) == 1 else None)


def _periods_in(stretch: Stretch) -> list[Period]:
    """The stretch's own period, which a selection may be too, and the others that bear on it."""
    laid = (*stretch.laid.periods, *stretch.laid.phases)
    own = stretch.period or next((p for p in laid if p.span == stretch.span and not p.breaks), None)
    found = [own] if own else []
    start_s, end_s = stretch.span
    for item in (p for p in laid if p.start_s < end_s and p.end_s > start_s):
        shared_s = stretch.inside(item.spans).total_s
        if shared_s > min(_SLACK_S, stretch.duration_s / 2) and not (
            own and _outranks(own, item, shared_s)
        ):
            found.append(item)
    return found


def _outranks(own: Period, other: Period, shared_s: float) -> bool:
    has_kind = own.kind is not PeriodKind.OTHER
    if other.kind is PeriodKind.OTHER and other.posture is Posture.UNKNOWN:
        return has_kind  # A lap says nothing of what lies in it.
    if shared_s >= (1 - _SLACK_SHARE) * other.duration_s:
        return False
    is_around = shared_s >= (1 - _SLACK_SHARE) * own.duration_s
    # How long a marker's test lasted is only a guess.
    is_guessed = other.origin is Origin.MARKER
    return (is_around and own.posture is not Posture.UNKNOWN) or (is_guessed and has_kind)

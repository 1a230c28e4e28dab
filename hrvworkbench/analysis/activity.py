"""What the subject was doing during a stretch, by the periods that lie in it."""

from dataclasses import dataclass

from hrvworkbench.model.activities import PeriodKind, Posture
from hrvworkbench.model.periods import Period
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
    """A period that says what it is gives way only to those that it holds."""
    own, found = stretch.period, []
    says_what_it_is = own is not None and own.kind is not PeriodKind.OTHER
    for item in (*stretch.laid.periods, *stretch.laid.phases):
        if item.start_s < stretch.span.end_s and item.end_s > stretch.span.start_s:
            shared_s = stretch.inside(item.spans).total_s
            counts = shared_s > min(_SLACK_S, stretch.duration_s / 2)
            if says_what_it_is:
                counts = counts and shared_s >= (1 - _SLACK_SHARE) * item.duration_s
            # A period of no known kind, such as a lap, says nothing of what lies inside it.
            is_silent = item.kind is PeriodKind.OTHER and item.posture is Posture.UNKNOWN
            if counts and not (is_silent and says_what_it_is):
                found.append(item)
    return [own, *found] if own else found

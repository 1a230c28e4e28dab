"""Periods: the named parts of an examination."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property, partial
from itertools import count, pairwise

from hrvworkbench.model.activities import PeriodKind, Posture, suggested_by
from hrvworkbench.model.errors import one_of
from hrvworkbench.model.notices import Notice
from hrvworkbench.model.spans import Span, Spans

WHOLE_STRETCHES = ("Whole recording", "Selection")
LONGEST_STRAIN_S = 35.0


class Origin(StrEnum):
    USER = "user"
    FILE = "file"
    PROTOCOL = "protocol"
    EVENT = "event"
    PHASE = "phase"
    # These two only mark a reflex test, and get no measures of their own.
    MARKER = "marker"
    STRETCH = "stretch"


@dataclass(frozen=True, init=False)
class Period:
    """A named part of a recording, which is measured on its own.

    Parameters
    ----------
    name
        It suggests the kind and the posture, where they are not given.
    start_s, end_s
        Seconds on the recording's clock.
    kind
        "rest", "standing", "tilt", "deep_breathing", "valsalva", "exercise", "recovery", "sleep"
        or "other". It decides whether norms apply, and which reflex test is measured.
    posture
        "supine", "sitting", "standing", "tilted" or "active". With "unknown", it is that of the
        examination.
    breaks
        Pairs of start and end that are left out. The rest is measured as one, and no difference
        is taken across a break.

    Examples
    --------
    >>> period = hw.Period("Supine to standing", 300, 480)
    >>> print(period.kind, period.posture)
    standing standing
    >>> hw.Period("Rest", 0, 900, posture="supine", breaks=[(300, 600)]).duration_s
    600.0
    """

    name: str
    start_s: float
    end_s: float
    kind: PeriodKind
    posture: Posture
    breaks: tuple[Span, ...]
    # The rest says where it came from, and is no part of what it is.
    repeat: int = field(compare=False)  # 2 for "Rest 2", the second of its name.
    origin: Origin = field(compare=False)
    person: str = field(compare=False)  # Where a file holds several in turn.
    missed_s: float = field(compare=False)  # Of its beginning, before the recording began.
    planned_s: float = field(compare=False)  # Its length, where the recording cuts it well short.
    is_timed: bool = field(compare=False)  # False for an event whose table gives it no time.

    def __init__(
        self,
        name: str,
        start_s: float,
        end_s: float,
        kind: str | None = None,
        posture: str | None = None,
        breaks: Iterable[tuple[float, float]] = (),
        *,
        repeat: int = 1,
        origin: Origin = Origin.USER,
        person: str = "",
        missed_s: float = 0.0,
        planned_s: float = 0.0,
        is_timed: bool = True,
    ) -> None:
        named_kind, named_posture = suggested_by(str(name))
        kind = one_of(PeriodKind, kind or named_kind, "A period's kind")
        implied = kind.posture if kind.posture is not Posture.UNKNOWN else named_posture
        vars(self).update(
            name=name,
            start_s=start_s,
            end_s=end_s,
            kind=kind,
            posture=one_of(Posture, posture or implied, "A period's posture"),
            breaks=tuple(Span(*pair) for pair in breaks),
            repeat=repeat,
            origin=origin,
            person=person,
            missed_s=missed_s,
            planned_s=planned_s,
            is_timed=is_timed,
        )

    @property
    def span(self) -> Span:
        """From its first moment to its last, in seconds on the recording's clock."""
        return Span(self.start_s, self.end_s)

    @cached_property
    def spans(self) -> Spans:
        """Its parts, between the breaks."""
        whole = Spans.of([self.span])
        return whole - Spans.of(self.breaks) if self.breaks else whole

    @property
    def duration_s(self) -> float:
        """Without the breaks."""
        return self.spans.total_s

    @property
    def stem(self) -> str:
        """Its name without the number of the repeat."""
        return self.name.removesuffix(f" {self.repeat}") if self.repeat > 1 else self.name

    @property
    def is_measured(self) -> bool:
        """Whether it has results of its own, and does not only mark a reflex test."""
        return self.origin not in (Origin.MARKER, Origin.STRETCH)

    @property
    def is_strain(self) -> bool:
        """That a Valsalva's strain is too short for HRV is no fault of the recording."""
        return self.kind is PeriodKind.VALSALVA and 0 < self.duration_s <= LONGEST_STRAIN_S

    def over(self, spans: Spans) -> "Period":
        """The same period on these spans, of which there is at least one."""
        parts = list(spans)
        breaks = (Span(one.end_s, other.start_s) for one, other in pairwise(parts))
        return replace(
            self,
            start_s=parts[0].start_s,
            end_s=parts[-1].end_s,
            breaks=tuple(item for item in breaks if item.duration_s),
        )


@dataclass(frozen=True)
class LaidPeriods:
    """All the periods of an examination on its recording, with what could not be done."""

    periods: tuple[Period, ...] = ()
    notices: tuple[Notice, ...] = ()
    # Those of the whole recording, which say what a selection within it is.
    phases: tuple[Period, ...] = ()


def numbered_apart(periods: Iterable[Period], taken: Iterable[str] = ()) -> tuple[Period, ...]:
    """Where a name comes again, or is `taken`, it gets the next free number."""
    names, renamed = {name.casefold() for name in taken}, []
    numbers: dict[str, Iterator[int]] = defaultdict(partial(count, 2))
    for period in periods:
        if period.name.casefold() in names:
            untried = numbers[period.stem.casefold()]
            repeat = next(n for n in untried if f"{period.stem} {n}".casefold() not in names)
            period = replace(period, name=f"{period.stem} {repeat}", repeat=repeat)
        renamed.append(period)
        names.add(period.name.casefold())
    return tuple(renamed)


def joined_by_name(periods: Iterable[Period]) -> tuple[Period, ...]:
    """The repeats of each name as one period, with the kind and posture of the first."""
    repeats: dict[str, list[Period]] = {}
    for period in periods:
        repeats.setdefault(period.stem.casefold(), []).append(period)
    joined = []
    for own in repeats.values():
        first = replace(own[0], name=own[0].stem, repeat=1, is_timed=any(p.is_timed for p in own))
        spans = Spans.of(span for period in own for span in period.spans)
        joined.append(first.over(spans) if len(spans) else first)
    return tuple(joined)


def merged_where_upright(tests: Iterable[Period]) -> list[Period]:
    """In order of time. "Tilt begins" and "Tilt complete" are one tilt."""
    kept: list[Period] = []
    for item in sorted(tests, key=lambda item: item.start_s):
        is_upright = item.kind in (PeriodKind.TILT, PeriodKind.STANDING)
        if is_upright and kept and kept[-1].kind is item.kind and item.start_s <= kept[-1].end_s:
            kept[-1] = replace(kept[-1], end_s=max(item.end_s, kept[-1].end_s))
        else:
            kept.append(item)
    return kept

"""Everything that a user decides about one recording, and the undoing of it."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

from hrvworkbench.model.beats import Beats, TimingChances
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.examination import Examination
from hrvworkbench.model.exercise_marks import ExerciseMarks
from hrvworkbench.model.periods import Period
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.beats import BeatSettings
from hrvworkbench.model.settings.details import filled
from hrvworkbench.model.spans import Span, Spans

_EXAMINATION_FIELDS = {item.name for item in fields(Examination)}


@dataclass(frozen=True, eq=False)
class ReviewedBeats:
    beats: Beats  # Before the user's edits.
    gaps: Spans
    timing: TimingChances | None
    # They hold for this lead and these settings. Beats that the file stores have no lead.
    lead: str
    detection: BeatSettings
    program: str  # The version that found them.


@dataclass(frozen=True)
class MovedExtreme:
    """Where the user has put one of the beats that a reflex test rests on."""

    key: str  # The test's measure,
    start_s: float  # and the start of its period.
    number: int
    time_s: float


@dataclass(frozen=True)
class Review:
    edits: Edits = field(default_factory=Edits)
    # The stretch that is analysed; None is the whole recording.
    selection: Span | None = None
    examination: Examination = field(default_factory=Examination)
    exercise: ExerciseMarks = field(default_factory=ExerciseMarks)
    settings: Settings | None = None  # Without details.
    # None finds the beats anew.
    beats: ReviewedBeats | None = None
    reflex_extremes: tuple[MovedExtreme, ...] = ()

    @property
    def periods(self) -> tuple[Period, ...] | None:
        return self.examination.periods

    @property
    def notes(self) -> str:
        return self.examination.notes

    def changed(self, **changes: Any) -> "Review":
        """Fields of the examination may be named too, and details in `settings` go into it."""
        of_examination = {name: changes.pop(name) for name in _EXAMINATION_FIELDS & changes.keys()}
        review = replace(self, **changes)
        examination, settings = replace(review.examination, **of_examination), review.settings
        if isinstance(settings, Settings) and settings.details:
            examination = filled(examination, dict(settings.details))
            settings = replace(settings, details=())
        return replace(review, examination=examination, settings=settings)


@dataclass(frozen=True)
class Step:
    words: str  # "Delete beat"
    before: Review
    after: Review
    place_s: float | None  # Where it happened, to be shown again when it is undone.


@dataclass
class History:
    """Settings, details and notes have their own controls, and an undo leaves them as they are."""

    done: list[Step] = field(default_factory=list)
    undone: list[Step] = field(default_factory=list)

    def record(self, step: Step) -> None:
        self.done.append(step)
        self.undone.clear()

    def undo(self, current: Review) -> Review:
        self.undone.append(self.done.pop())
        return _stepped(current, self.undone[-1].after, self.undone[-1].before)

    def redo(self, current: Review) -> Review:
        self.done.append(self.undone.pop())
        return _stepped(current, self.done[-1].before, self.done[-1].after)


def _stepped(current: Review, left: Review, reached: Review) -> Review:
    """Of the examination, only what the step itself changed is changed with it."""
    changes = {
        name: getattr(reached.examination, name)
        for name in _EXAMINATION_FIELDS
        if getattr(reached.examination, name) != getattr(left.examination, name)
    }
    examination = replace(current.examination, **changes)
    return replace(reached, settings=current.settings, examination=examination)

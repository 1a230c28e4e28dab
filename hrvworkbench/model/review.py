"""Everything that a user decides about one recording, and the undoing of it."""

from dataclasses import dataclass, field, replace

from hrvworkbench.model.beats import Beats, TimingChances
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.exercise_marks import ExerciseMarks
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.beats import BeatSettings
from hrvworkbench.model.spans import Period, Span, Spans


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
    # None leaves the periods that the file itself holds, such as laps.
    periods: tuple[Period, ...] | None = None
    exercise: ExerciseMarks = field(default_factory=ExerciseMarks)
    settings: Settings | None = None
    notes: str = ""
    # None finds the beats anew.
    beats: ReviewedBeats | None = None
    reflex_extremes: tuple[MovedExtreme, ...] = ()


@dataclass(frozen=True)
class Step:
    words: str  # "Delete beat"
    before: Review
    after: Review
    place_s: float | None  # Where it happened, to be shown again when it is undone.


@dataclass
class History:
    """Settings and notes have their own controls, and an undo leaves them as they are."""

    done: list[Step] = field(default_factory=list)
    undone: list[Step] = field(default_factory=list)

    def record(self, step: Step) -> None:
        self.done.append(step)
        self.undone.clear()

    def undo(self, current: Review) -> Review:
        self.undone.append(self.done.pop())
        return replace(self.undone[-1].before, settings=current.settings, notes=current.notes)

    def redo(self, current: Review) -> Review:
        self.done.append(self.undone.pop())
        return replace(self.done[-1].after, settings=current.settings, notes=current.notes)

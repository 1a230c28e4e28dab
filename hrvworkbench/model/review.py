"""Everything that a user decides about one recording."""

from dataclasses import dataclass, field

from hrvworkbench.model.edits import Edits
from hrvworkbench.model.exercise_marks import ExerciseMarks
from hrvworkbench.model.reviewed_beats import ReviewedBeats
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.spans import Period, Span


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

"""Where the user has put the landmarks of an exercise recording."""

from dataclasses import dataclass

from hrvworkbench.model.periods import Period

# The phases of a stress test, in their order. Any of them may be absent.
PHASE_NAMES = REST, STANDING, EXERCISE, RECOVERY = ("Rest", "Standing", "Exercise", "Recovery")


@dataclass(frozen=True)
class CycleMarks:
    """The acceleration valley, the peak and the deceleration valley of one cycle."""

    start_s: float
    peak_s: float
    end_s: float


@dataclass(frozen=True)
class ExerciseMarks:
    """None leaves the landmarks to be found automatically; an empty tuple says there are none."""

    phases: tuple[Period, ...] | None = None
    cycles: tuple[CycleMarks, ...] | None = None

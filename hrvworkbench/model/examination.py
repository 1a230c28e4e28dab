"""What the user knows about an examination: who it was, when, and what was done."""

from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from pathlib import Path

from hrvworkbench.model.activities import PeriodKind, Posture
from hrvworkbench.model.errors import one_of
from hrvworkbench.model.periods import Period
from hrvworkbench.model.protocol import Protocol


class Sex(StrEnum):
    UNKNOWN = "unknown"
    FEMALE = "female"
    MALE = "male"


@dataclass(frozen=True)
class Subject:
    """Who was recorded. A number that is 0 is not known.

    Parameters
    ----------
    code
        Heads the reports, and links the subject's recordings.
    name
        Heads this recording's reports. A batch never passes it on.
    birth_date
        Gives the age, where the date of the examination is known.
    age_years, sex
        Choose the norms. The sex is "female", "male" or "unknown".
    resting_hr_bpm, maximum_hr_bpm
        For training zones and TRIMP.

    Examples
    --------
    >>> subject = hw.Subject("P017", birth_date=date(1970, 6, 1), sex="female")
    >>> subject.age_on(date(2025, 5, 31))
    54
    """

    code: str = ""
    name: str = ""
    birth_date: date | None = None
    age_years: float = 0.0
    sex: Sex = Sex.UNKNOWN
    resting_hr_bpm: float = 0.0
    maximum_hr_bpm: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "sex", one_of(Sex, self.sex, "The sex"))

    def age_on(self, day: date | None) -> float:
        """In completed years from the birth date, or else as it was given.

        A baby's is a fraction, since 0 would mean that it is not known.
        """
        if (born := self.birth_date) is None or day is None:
            return self.age_years
        years = day.year - born.year - ((day.month, day.day) < (born.month, born.day))
        return years if years > 0 else max(round((day - born).days / 365.25, 2), 0.01)


@dataclass(frozen=True)
class Targets:
    """The heart rates that a session's cycles were to reach."""

    each_bpm: tuple[float, ...] = ()
    baseline_peak_bpm: float = 0.0
    week: int = 1


@dataclass(frozen=True)
class SuppliedBreathing:
    per_min: tuple[float, ...] = ()
    times_s: tuple[float, ...] = ()


@dataclass(frozen=True)
class Examination:
    """What the file cannot say. It is kept in the review, and never reaches another recording.

    Parameters
    ----------
    subject
        A `Subject`.
    day
        The date, where the file lacks it or has it wrong.
    posture
        "supine", "sitting", "standing", "tilted", "active" or "unknown". A period's own
        posture outranks it.
    periods
        Each a `Period`. None leaves those that the file holds, such as laps.
    notes
        Printed in the reports.

    The other fields are filled by the keys that docs/settings.md lists under "The examination".

    Examples
    --------
    >>> examination = hw.Examination(hw.Subject(age_years=52, sex="male"), posture="sitting")
    >>> result = hw.analyze(recording.reviewed(examination=examination), only=["summary"])
    >>> result.missing["rmssd_percentile"]
    'The norms are for people who lie at rest.'
    """

    subject: Subject = field(default_factory=Subject)
    day: date | None = None
    posture: Posture = Posture.UNKNOWN
    periods: tuple[Period, ...] | None = None
    notes: str = ""
    start_time_h: float = 0.0  # 0 is not given, and 24 is midnight.
    protocol: Protocol = field(default_factory=Protocol)
    event_table: Path | None = None  # In place of the one beside the file.
    reflex_test: PeriodKind | None = None  # That which the whole analysed stretch is.
    targets: Targets = field(default_factory=Targets)
    breathing: SuppliedBreathing = field(default_factory=SuppliedBreathing)
    # Chosen by hand, in place of those with the subject's code. From the recording's folder.
    earlier_files: tuple[Path, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "posture", one_of(Posture, self.posture, "The posture"))

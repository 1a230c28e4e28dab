"""Who was recorded."""

from dataclasses import dataclass
from functools import partial

from hrvworkbench.model.settings.option import option

AGE = "recovery.age_years"  # Its released key. `subject.age_years` is accepted for it.
DETAILS = ("subject.code", AGE, "subject.sex", "subject.posture")
_own = partial(option, personal=True)


@dataclass(frozen=True)
class SubjectSettings:
    """Subject"""

    code: str = _own("", "Code", "Heads the report, and links this subject's recordings.")
    sex: str = _own(
        "unknown",
        "Sex",
        "Chooses the norms, and the weights of TRIMP.",
        choices={"unknown": "Not given", "female": "Female", "male": "Male"},
    )
    posture: str = _own(
        "unknown",
        "Posture",
        "The norms are for people who lie at rest.",
        choices={
            "unknown": "Not given",
            "supine": "Lying",
            "sitting": "Sitting",
            "standing": "Standing",
            "active": "Active",
        },
    )
    resting_hr_bpm: float = _own(
        0.0,
        "Resting rate",
        "For TRIMP. Otherwise it is that of the rest before the exercise.",
        unit="bpm",
        limits=(0, 250),
        zero_means="not given",
    )
    maximum_hr_bpm: float = _own(
        0.0,
        "Maximum rate",
        "For zones and TRIMP. Otherwise it is predicted from age.",
        unit="bpm",
        limits=(0, 250),
        zero_means="not given",
    )

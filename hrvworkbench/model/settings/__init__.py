"""The one settings model, which feeds the options panel, TOML files, --set and reports.

Settings are method: how to measure. A key is `section.name`. The first sentence of a section's
docstring is its title.
"""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from itertools import pairwise
from typing import Any

from hrvworkbench.model.errors import InputError
from hrvworkbench.model.examination import Examination
from hrvworkbench.model.protocol import parse_meanings, protocol_periods
from hrvworkbench.model.settings.beats import BeatSettings
from hrvworkbench.model.settings.breathing import BreathingSettings
from hrvworkbench.model.settings.cleaning import (
    ArtefactSettings,
    CorrectionSettings,
    DetrendSettings,
    ResampleSettings,
)
from hrvworkbench.model.settings.clinical import (
    ReflexSettings,
    RhythmSettings,
    SinusArrhythmiaSettings,
)
from hrvworkbench.model.settings.details import AGE, DETAILS, PROTOCOL_KEYS, details_of
from hrvworkbench.model.settings.exercise import CycleSettings, RecoverySettings, TrainingSettings
from hrvworkbench.model.settings.measures import (
    BandSettings,
    BurgSettings,
    DfaSettings,
    EntropySettings,
    LongRecordSettings,
    RecurrenceSettings,
    ReportSettings,
    TimeSettings,
    WelchSettings,
)
from hrvworkbench.model.settings.option import Option
from hrvworkbench.model.settings.windows import TimeFrequencySettings, TrendSettings


@dataclass(frozen=True)
class Settings:
    """How to measure, read as `settings[key]`. `preset` makes them.

    Keys about the subject or the protocol are accepted too: `analyze` passes them on to the
    recording's `Examination`.

    Examples
    --------
    >>> settings = hw.preset().changed({"welch.window_s": 256, "subject.age_years": 52})
    >>> settings["welch.window_s"], settings["subject.age_years"]
    (256.0, 52.0)
    """

    beats: BeatSettings = field(default_factory=BeatSettings)
    artefacts: ArtefactSettings = field(default_factory=ArtefactSettings)
    correction: CorrectionSettings = field(default_factory=CorrectionSettings)
    detrend: DetrendSettings = field(default_factory=DetrendSettings)
    resample: ResampleSettings = field(default_factory=ResampleSettings)
    time: TimeSettings = field(default_factory=TimeSettings)
    bands: BandSettings = field(default_factory=BandSettings)
    welch: WelchSettings = field(default_factory=WelchSettings)
    burg: BurgSettings = field(default_factory=BurgSettings)
    long_record: LongRecordSettings = field(default_factory=LongRecordSettings)
    entropy: EntropySettings = field(default_factory=EntropySettings)
    dfa: DfaSettings = field(default_factory=DfaSettings)
    rhythm: RhythmSettings = field(default_factory=RhythmSettings)
    time_frequency: TimeFrequencySettings = field(default_factory=TimeFrequencySettings)
    trends: TrendSettings = field(default_factory=TrendSettings)
    recovery: RecoverySettings = field(default_factory=RecoverySettings)
    cycles: CycleSettings = field(default_factory=CycleSettings)
    breathing: BreathingSettings = field(default_factory=BreathingSettings)
    report: ReportSettings = field(default_factory=ReportSettings)
    training: TrainingSettings = field(default_factory=TrainingSettings)
    reflexes: ReflexSettings = field(default_factory=ReflexSettings)
    rsa: SinusArrhythmiaSettings = field(default_factory=SinusArrhythmiaSettings)
    recurrence: RecurrenceSettings = field(default_factory=RecurrenceSettings)
    # Keys such as `subject.sex` that were given, on their way into an examination.
    details: tuple[tuple[str, Any], ...] = ()

    def __getitem__(self, key: str) -> Any:
        if (key := _ALIASES.get(key, key)) in DETAILS:
            return dict(self.details).get(key, DETAILS[key].option.default)
        section, name = key.split(".")
        return getattr(getattr(self, section), name)

    def as_dict(self) -> dict[str, Any]:
        """Every setting by its key, in types that JSON and TOML can hold."""
        values = {key: self[key] for key in OPTIONS}
        return {k: list(v) if isinstance(v, tuple) else v for k, v in values.items()}

    def changed(self, changes: Mapping[str, Any]) -> "Settings":
        """A copy with other values. Raises InputError for an unknown key or a bad value.

        Parameters
        ----------
        changes
            Values by key, as {"welch.window_s": 256}.
        """
        sections: dict[str, Any] = {}
        details = dict(self.details)
        for key, value in checked_changes(changes).items():
            section, name = key.split(".")
            if key in DETAILS:
                details[key] = value
            else:
                current = sections.get(section, getattr(self, section))
                sections[section] = replace(current, **{name: value})
        settings = replace(self, **sections, details=_given(details))
        _check_bands(settings.bands)
        protocol_periods(settings["periods.protocol"])
        parse_meanings(settings["periods.kinds"])
        return settings

    def beside(self, examination: Examination) -> "Settings":
        """A copy whose details are those of this examination."""
        return replace(self, details=_given(details_of(examination)))

    def is_used(self, key: str) -> bool:
        """False where the chosen method makes no use of this setting."""
        condition = OPTIONS[key].used_when
        if condition is None:
            return True
        chosen = self[f"{key.split('.')[0]}.{condition[0]}"]
        return bool(set(condition[1]) & set(chosen if isinstance(chosen, tuple) else [chosen]))

    def impersonal(self) -> "Settings":
        """A copy that says nothing of one person or recording. It keeps a protocol."""
        return self.method_only().changed({key: self[key] for key in PROTOCOL_KEYS})

    def method_only(self) -> "Settings":
        """A copy that is safe to carry to any other recording unasked."""
        plain = {key: item.default for key, item in OPTIONS.items() if item.personal}
        return replace(self, details=()).changed(plain)


_ALIASES = {"subject.age_years": AGE}
_SECTIONS = {
    section.name: getattr(Settings(), section.name)
    for section in fields(Settings)
    if section.name != "details"
}
SECTION_TITLES: dict[str, str] = {
    **{name: section.__doc__.split(".")[0] for name, section in _SECTIONS.items()},
    "subject": "Subject",
    "periods": "Protocol",
}
METHOD_OPTIONS: dict[str, Option] = {
    f"{name}.{item.name}": item.metadata["option"]
    for name, section in _SECTIONS.items()
    for item in fields(section)
}
_UNSORTED = {key: detail.option for key, detail in DETAILS.items()} | METHOD_OPTIONS
# By section, as forms and the manual show them.
OPTIONS: dict[str, Option] = {
    key: item
    for name in SECTION_TITLES
    for key, item in _UNSORTED.items()
    if key.startswith(f"{name}.")
}


def checked_changes(changes: Mapping[str, Any]) -> dict[str, Any]:
    """Each value in its stored form, under its released key."""
    keyed = {_ALIASES.get(key, key): value for key, value in changes.items()}
    return {
        key: option_named(key).checked(f"The setting {key}", value) for key, value in keyed.items()
    }


def _given(details: Mapping[str, Any]) -> tuple[tuple[str, Any], ...]:
    return tuple(
        (key, details[key])
        for key, item in DETAILS.items()
        if details.get(key, item.option.default) != item.option.default
    )


def option_named(key: str) -> Option:
    if (key := _ALIASES.get(key, key)) in OPTIONS:
        return OPTIONS[key]
    close = difflib.get_close_matches(str(key), OPTIONS, n=1)
    raise InputError(
        f"There is no setting {key}" + (f"; did you mean {close[0]}?" if close else ".")
    )


def _check_bands(bands: BandSettings) -> None:
    named = {"VLF": bands.vlf_hz, "LF": bands.lf_hz, "HF": bands.hf_hz}
    for lower, upper in pairwise(named):
        if named[lower][1] > named[upper][0]:
            raise InputError(
                f"The {lower} band ends at {named[lower][1]:g} Hz, "
                f"above the start of the {upper} band at {named[upper][0]:g} Hz."
            )

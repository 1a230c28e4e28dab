"""Settings for periods that follow a rule, reflex tests and sinus arrhythmia."""

from dataclasses import dataclass

from hrvworkbench.model.settings.option import option

_FROM_EVENTS = ("events", ("markers", "trigger", "table"))
REFLEX_TESTS = {
    "deep_breathing": "Deep breathing",
    "valsalva": "Valsalva",
    "standing": "Standing",
    "tilt": "Tilt",
}


@dataclass(frozen=True)
class PeriodSettings:
    """Periods by rule"""

    protocol: str = option(
        "",
        "Protocol",
        "Lengths and names in turn, from the start or from the first chosen event. A step named "
        "“skip” makes no period.",
        zero_means="5 min supine, 3 min standing",
    )
    events: str = option(
        "none",
        "Events",
        "Each event starts a period. A table lies beside the recording, as NAME_events.csv.",
        choices={
            "none": "None",
            "markers": "The file's markers",
            "trigger": "A trigger channel",
            "table": "A table of events",
        },
    )
    named: str = option(
        "",
        "Only those named",
        "Words of which an event's name must hold one, with commas between them.",
        zero_means="all",
        used_when=_FROM_EVENTS,
    )
    offset_s: float = option(
        0.0,
        "Offset",
        "From the event to the start of its period or of the protocol; negative is before it.",
        unit="s",
        limits=(-86400, 86400),
    )
    length_s: float = option(
        0.0,
        "Length",
        "Otherwise a period lasts as long as its event, or until the next.",
        unit="s",
        limits=(0, 86400),
        zero_means="to the next",
        used_when=_FROM_EVENTS,
    )


@dataclass(frozen=True)
class ReflexSettings:
    """Reflex tests"""

    test: str = option(
        "named",
        "Test",
        "Tests are found in the names of periods and markers, or the analysed stretch is one.",
        choices={"named": "By name", **REFLEX_TESTS},
        personal=True,
    )
    breaths_per_min: float = option(
        6.0, "Deep breaths", "The pace of deep breathing.", unit="/min", limits=(3, 15)
    )
    strain_s: float = option(
        15.0, "Strain", "How long a Valsalva lasts after its marker.", unit="s", limits=(5, 30)
    )


@dataclass(frozen=True)
class SinusArrhythmiaSettings:
    """Sinus arrhythmia"""

    band_hz: tuple[float, float] = option(
        (0.12, 0.4),
        "Breathing band",
        "The band of the Porges–Bohrer method. Children breathe faster than adults.",
        unit="Hz",
        limits=(0.04, 10),
    )

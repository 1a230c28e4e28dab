"""Settings for reflex tests, sinus arrhythmia and the rhythm findings."""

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


@dataclass(frozen=True)
class RhythmSettings:
    """Rhythm"""

    pause_s: float = option(
        2.5,
        "Pause over",
        "A longer time without a beat is a pause.",
        unit="s",
        limits=(0.1, 10),
    )
    slow_bpm: float = option(
        50.0, "Slow under", "A lasting rate below this is slow.", unit="bpm", limits=(10, 900)
    )
    fast_bpm: float = option(
        100.0, "Fast over", "A lasting rate above this is fast.", unit="bpm", limits=(30, 1500)
    )
    episode_s: float = option(
        30.0,
        "For at least",
        "How long a slow or fast rate must last to be an episode.",
        unit="s",
        limits=(2, 3600),
    )
    rate_beats: int = option(
        5,
        "Rate over",
        "The lowest and highest rates, and those of episodes, are averaged over this many beats.",
        unit="beats",
        limits=(2, 100),
        rare=True,
    )

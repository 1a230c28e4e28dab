"""Settings for reflex tests, sinus arrhythmia and the rhythm findings."""

from dataclasses import dataclass

from hrvworkbench.model.settings.option import option


@dataclass(frozen=True)
class ReflexSettings:
    """Reflex tests"""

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

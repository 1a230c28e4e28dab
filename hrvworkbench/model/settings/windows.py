"""Settings for the analyses that slide a window along the recording."""

from dataclasses import dataclass

from hrvworkbench.model.settings.option import option

TIME_OF_DAY = "o'clock"  # The unit of a setting in hours that is shown as hh:mm.
_WINDOWED = ("method", ("fourier", "burg", "lomb"))


@dataclass(frozen=True)
class TimeFrequencySettings:
    """Time-frequency map"""

    method: str = option(
        "fourier",
        "Method",
        "How the spectrum is followed through time.",
        choices={
            "fourier": "Windowed Fourier",
            "burg": "Windowed Burg",
            "lomb": "Windowed Lomb-Scargle",
            "wavelet": "Wavelet transform",
        },
    )
    window_s: float = option(
        300.0,
        "Window",
        "Length of each window. A stretch too short for two windows gets shorter ones.",
        unit="s",
        limits=(5, 7200),
        used_when=_WINDOWED,
    )
    overlap_pct: float = option(
        50.0,
        "Overlap",
        "Overlap of successive windows.",
        unit="%",
        limits=(0, 99),
        used_when=_WINDOWED,
    )
    wavelet: str = option(
        "morlet",
        "Wavelet",
        "Morlet separates frequencies well; DOG2 is sharper in time and blurs the bands.",
        choices={"morlet": "Complex Morlet", "dog2": "DOG2 (Mexican hat)"},
        used_when=("method", ("wavelet",)),
    )
    hf_band: str = option(
        "standard",
        "HF band",
        "In exercise, breathing leaves the standard band. Extended runs up to half the heart rate; "
        "dynamic follows the breathing rate.",
        choices={
            "standard": "Standard",
            "extended": "Extended (heart rate)",
            "dynamic": "Dynamic (breathing)",
        },
    )


@dataclass(frozen=True)
class TrendSettings:
    """Trends"""

    window_s: float = option(
        300.0, "Window", "Length of each window.", unit="s", limits=(10, 86400)
    )
    step_s: float = option(
        300.0, "Step", "Time from one window to the next.", unit="s", limits=(1, 86400)
    )
    night_start_h: float = option(
        23.0, "Night from", "When night begins.", unit=TIME_OF_DAY, limits=(0, 24)
    )
    night_end_h: float = option(
        7.0, "Night until", "When night ends.", unit=TIME_OF_DAY, limits=(0, 24)
    )

"""Settings for the time, frequency and nonlinear measures."""

from dataclasses import dataclass

from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.settings.option import option


@dataclass(frozen=True)
class TimeSettings:
    """Time domain"""

    nnx_ms: float = option(
        50.0,
        "pNNx threshold",
        "Successive differences greater than this count towards NNx and pNNx.",
        unit="ms",
        limits=(0.5, 500),
    )
    segment_s: float = option(
        300.0,
        "Segment",
        "Length of the segments behind SDANN and the SDNN index.",
        unit="s",
        limits=(5, 3600),
    )
    mean_hr: str = option(
        "beats",
        "Mean NN rate",
        "Whether the mean NN rate averages each beat's rate, or is 60000 / mean NN.",
        choices={"beats": "Mean of beat rates", "mean_nn": "60000 / mean NN"},
        rare=True,
    )
    histogram_bin_ms: float = option(
        7.8125,
        "Histogram bin",
        "Bin width of the geometric measures. The standard is 1/128 s.",
        unit="ms",
        limits=(0.25, 100),
        rare=True,
    )
    extreme_beats: int = option(
        1,
        "Extremes over",
        "The lowest and highest NN rate are means of this many beats. Kubios uses 5.",
        unit="beats",
        limits=(1, 100),
        rare=True,
    )
    conventions: str = option(
        "standard",
        "Conventions",
        "Kubios lays the histogram's bins from the shortest interval, and takes the stress index "
        "and the SD of heart rate from the detrended series.",
        choices={"standard": "Standard", "kubios": "As Kubios"},
        rare=True,
    )
    turbulence_beats: int = option(
        5,
        "Turbulence needs",
        "The fewest suitable ventricular beats from which heart rate turbulence is reported.",
        unit="beats",
        limits=(1, 100),
        rare=True,
    )


def _band(default: tuple[float, float], name: str) -> tuple[float, float]:
    return option(default, name, f"Edges of the {name} band.", unit="Hz", limits=(0, 25))


@dataclass(frozen=True)
class BandSettings:
    """Frequency bands. ULF is everything below VLF."""

    vlf_hz: tuple[float, float] = _band((0.0033, 0.04), "VLF")
    lf_hz: tuple[float, float] = _band((0.04, 0.15), "LF")
    hf_hz: tuple[float, float] = _band((0.15, 0.4), "HF")


@dataclass(frozen=True)
class WelchSettings:
    """Welch spectrum"""

    window_s: float = option(
        300.0, "Window", "Length of each Hann window.", unit="s", limits=(5, 7200)
    )
    overlap_pct: float = option(
        50.0, "Overlap", "Overlap of successive windows.", unit="%", limits=(0, 95)
    )
    drops_tail: bool = option(
        False,
        "Drop the tail",
        "Leaves out the end that does not fill a window, as Kubios does.",
        rare=True,
    )


@dataclass(frozen=True)
class BurgSettings:
    """Burg spectrum"""

    order: int = option(16, "Order", "Order of the autoregressive model.", limits=(2, 100))


@dataclass(frozen=True)
class LongRecordSettings:
    """Spectra of long records"""

    above_s: float = option(
        1200.0,
        "Longer than",
        "In a longer record ULF and VLF come from the whole record, and LF and HF from windows.",
        unit="s",
        limits=(300, 86400),
        rare=True,
    )
    window_s: float = option(
        300.0,
        "Window",
        "Length of the windows whose Burg and Lomb-Scargle spectra are averaged in a long record.",
        unit="s",
        limits=(30, 7200),
        rare=True,
    )


@dataclass(frozen=True)
class EntropySettings:
    """Entropy"""

    template_length: int = option(
        2, "Template length m", "Intervals in each template.", limits=(1, 6)
    )
    tolerance_sd: float = option(
        0.2, "Tolerance r", "Largest difference in a match.", unit="SD", limits=(0.01, 1)
    )
    largest_scale: int = option(
        20, "Largest scale", "Multiscale entropy runs from scale 1 to this.", limits=(1, 40)
    )


@dataclass(frozen=True)
class DfaSettings:
    """Detrended fluctuation analysis"""

    short_beats: tuple[int, int] = option(
        (4, 12), "α1 boxes", "Box sizes of the short-term slope.", unit="beats", limits=(3, 1000)
    )
    long_beats: tuple[int, int] = option(
        (13, 64), "α2 boxes", "Box sizes of the long-term slope.", unit="beats", limits=(3, 1000)
    )


@dataclass(frozen=True)
class RecurrenceSettings:
    """Recurrence"""

    dimension: int = option(10, "Run length m", "Intervals in each run.", limits=(2, 20))
    radius_sd: float = option(
        1.0,
        "Radius",
        "Runs closer than this recur. For the Euclidean distance it is multiplied by √m.",
        unit="SD",
        limits=(0.05, 5),
    )
    norm: str = option(
        "maximum",
        "Distance",
        "How far apart two runs are.",
        choices={"maximum": "Largest difference", "euclidean": "Euclidean"},
    )
    most_intervals: int = option(
        5000,
        "At most",
        "Time grows with the square of the length, and drift lowers the measures.",
        unit="intervals",
        limits=(200, 10000),
        rare=True,
    )


@dataclass(frozen=True)
class ReportSettings:
    """Report"""

    groups: tuple[str, ...] = option(
        ("summary", "time", "frequency", "poincare", "nonlinear"),
        "Analyses",
        "The groups of measures that are computed when none are named.",
        choices={key: group.title for key, group in GROUPS.items()},
    )

"""Settings for the steps between beats and measures."""

from dataclasses import dataclass

from hrvworkbench.model.settings.option import option

LEVELS_S = {"very_low": 0.45, "low": 0.35, "medium": 0.25, "strong": 0.15, "very_strong": 0.05}


@dataclass(frozen=True)
class ArtefactSettings:
    """Artefact detection"""

    detect: tuple[str, ...] = option(
        ("automatic", "range"),
        "Detectors",
        "An interval is flagged when any chosen detector flags it. With none, nothing is cleaned "
        "automatically; labels stored in the file and your own edits still apply.",
        choices={
            "automatic": "Automatic",
            "lipponen": "Lipponen–Tarvainen",
            "threshold": "Threshold (Kubios)",
            "range": "Outside a range",
            "percent": "Percent change",
            "sd": "Far from the mean",
            "median": "Far from the median",
            "missed": "Missed beats (split)",
            "extra": "Extra beats (merge)",
        },
    )
    range_ms: tuple[float, float] = option(
        (250.0, 2500.0),
        "Range",
        "Intervals outside this range are flagged.",
        unit="ms",
        limits=(10, 20000),
        used_when=("detect", ("range",)),
    )
    level: str = option(
        "medium",
        "Level",
        "An interval further than this from the local median is flagged. The times are those at "
        "60 bpm, and are scaled by the mean interval.",
        choices={
            name: f"{name.replace('_', ' ').capitalize()}, {s} s" for name, s in LEVELS_S.items()
        },
        used_when=("detect", ("threshold",)),
    )
    change_pct: float = option(
        20.0,
        "Largest change",
        "An interval that differs from the one before by more than this is flagged.",
        unit="%",
        limits=(1, 200),
        used_when=("detect", ("percent",)),
    )
    sd_limit: float = option(
        3.0,
        "From the mean",
        "An interval further than this from the straight-line trend is flagged.",
        unit="SD",
        limits=(1, 20),
        used_when=("detect", ("sd",)),
    )
    median_limit: float = option(
        4.0,
        "From the median",
        "An interval is flagged when |x − median| / (1.483 · MAD) exceeds this.",
        limits=(1, 50),
        used_when=("detect", ("median",)),
    )
    missed_ratio: float = option(
        1.7,
        "Missed above",
        "An interval over this many times the mean of the previous four is split evenly.",
        unit="×",
        limits=(1.5, 5),
        used_when=("detect", ("missed",)),
    )
    extra_tolerance_pct: float = option(
        20.0,
        "Extra tolerance",
        "Two intervals are merged when both are shorter than the local median by more than this, "
        "and their sum is within this of it.",
        unit="%",
        limits=(5, 45),
        used_when=("detect", ("extra",)),
    )
    threshold_factor: float = option(
        5.2,
        "Threshold",
        "Lower flags more. For Lipponen–Tarvainen it is in quartile deviations. At 5.2, Automatic "
        "flags what is 60 % likely to be faulty; at half that, 16 %.",
        limits=(1, 30),
        rare=True,
        used_when=("detect", ("automatic", "lipponen")),
    )
    threshold_beats: int = option(
        91,
        "Threshold window",
        "Beats over which the thresholds of Lipponen–Tarvainen adapt.",
        unit="beats",
        limits=(21, 501),
        rare=True,
        used_when=("detect", ("lipponen",)),
    )
    warn_above_pct: float = option(
        5.0,
        "Warn above",
        "A result is to be checked when more than this share of its intervals was replaced by "
        "estimates. What removed intervals may cost is in the ranges instead.",
        unit="%",
        limits=(0, 100),
        rare=True,
    )

    @property
    def uses_ecg_labels(self) -> bool:
        """Labels from the shape of the beats belong to the two detectors that adapt."""
        return bool({"automatic", "lipponen"} & set(self.detect))


@dataclass(frozen=True)
class CorrectionSettings:
    """Correction"""

    method: str = option(
        "remove",
        "Method",
        "What becomes of a flagged interval. Replacements draw on good intervals only.",
        choices={
            "remove": "Remove",
            "none": "Leave as it is",
            "mean": "Mean of neighbours",
            "median": "Median of neighbours",
            "spline": "Cubic spline",
        },
    )
    mean_beats: int = option(
        9,
        "Neighbours",
        "How many of the nearest good intervals are averaged.",
        limits=(2, 51),
        used_when=("method", ("mean",)),
    )
    median_beats: int = option(
        5,
        "Neighbours",
        "How many of the nearest good intervals give the median.",
        limits=(2, 51),
        used_when=("method", ("median",)),
    )


_SMOOTHERS = ("moving_average", "loess", "savitzky_golay")


@dataclass(frozen=True)
class DetrendSettings:
    """Detrending"""

    method: str = option(
        "none",
        "Method",
        "How slow drift is taken out of the series.",
        choices={
            "none": "None",
            "priors": "Smoothness priors",
            "polynomial": "Polynomial",
            "moving_average": "Moving average",
            "loess": "Loess",
            "savitzky_golay": "Savitzky–Golay",
            "wavelet": "Wavelet",
            "wavelet_packet": "Wavelet packet",
        },
    )
    priors_lambda: float = option(
        500.0,
        "Lambda",
        "Smoothness of the trend. A larger value lowers the cut-off.",
        limits=(1, 100000),
        used_when=("method", ("priors",)),
    )
    polynomial_order: int = option(
        1,
        "Order",
        "Order of the polynomial that is fitted to the whole stretch.",
        limits=(1, 3),
        used_when=("method", ("polynomial",)),
    )
    smoother_window_s: float = option(
        120.0,
        "Window",
        "Length of the smoother that gives the trend.",
        unit="s",
        limits=(2, 3600),
        used_when=("method", _SMOOTHERS),
    )
    wavelet: str = option(
        "db3",
        "Wavelet",
        "The wavelet of the decomposition.",
        choices={
            name: name
            for family, orders in (("db", range(1, 13)), ("sym", range(2, 9)), ("coif", (1, 2, 3)))
            for name in (f"{family}{order}" for order in orders)
        },
        used_when=("method", ("wavelet", "wavelet_packet")),
    )
    wavelet_level: int = option(
        6,
        "Level",
        "The approximation at this level of the beat series is the trend.",
        limits=(1, 14),
        used_when=("method", ("wavelet",)),
    )
    packet_cutoff_hz: float = option(
        0.0391,
        "Cut-off",
        "Packets of the evenly sampled series below this frequency are the trend.",
        unit="Hz",
        limits=(0.001, 1),
        used_when=("method", ("wavelet_packet",)),
    )
    applies_to: str = option(
        "spectra",
        "Used for",
        "Which measures come from the detrended series. Mean NN and heart rate never do.",
        choices={"spectra": "Spectra and maps", "all": "All measures"},
        used_when=("method", ("priors", "polynomial", *_SMOOTHERS, "wavelet", "wavelet_packet")),
    )
    always_splines: bool = option(
        False,
        "Spline at any rate",
        "Takes the intervals back from the even series also at a fast heart rate, as Kubios does. "
        "That smooths them, and lowers RMSSD in exercise.",
        rare=True,
        used_when=("applies_to", ("all",)),
    )


@dataclass(frozen=True)
class ResampleSettings:
    """Resampling"""

    method: str = option(
        "spline",
        "Method",
        "How the intervals become an evenly sampled series.",
        choices={"spline": "Cubic spline", "linear": "Linear", "step": "Backward step"},
    )
    rate_hz: float = option(
        4.0, "Rate", "Sampling rate of the even series.", unit="Hz", limits=(0.5, 50)
    )
    longest_gap_s: float = option(
        10.0,
        "Longest gap",
        "Nothing is interpolated across a longer gap: windows that hold one are left out.",
        unit="s",
        limits=(0.2, 120),
        rare=True,
    )

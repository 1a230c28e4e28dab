"""Settings for stress tests and exercise cycles."""

from dataclasses import dataclass
from functools import partial

from hrvworkbench.model.settings.option import option

_rare = partial(option, rare=True)
_DEFAULT_ONLY = ("procedure", ("default",))
_PUBLISHED_ONLY = ("procedure", ("published",))


@dataclass(frozen=True)
class RecoverySettings:
    """Stress test and recovery"""

    maximum_formula: str = _rare(
        "fox",
        "Predicted maximum",
        "How the maximum heart rate is predicted from age.",
        choices={"fox": "220 − age", "tanaka": "208 − 0.7 × age"},
    )
    fit_s: float = option(
        300.0,
        "Fitted length",
        "τ changes with the length that is fitted, so keep this the same through a study.",
        unit="s",
        limits=(0, 7200),
        zero_means="all of it",
    )
    least_rise_bpm: float = _rare(
        25.0,
        "Least rise",
        "A smaller sustained rise in heart rate is not taken for exercise.",
        unit="bpm",
        limits=(5, 200),
    )
    longest_s: float = _rare(
        600.0,
        "Longest recovery",
        "A recovery that is found automatically ends after this time at the latest.",
        unit="s",
        limits=(60, 7200),
    )
    lag_s: float = _rare(
        5.0,
        "Heart rate lag",
        "Heart rate holds for some seconds after the load ends. Recovery is taken to start this "
        "long before the fall, and the fit leaves this time out.",
        unit="s",
        limits=(0, 60),
    )
    median_s: float = _rare(
        5.0,
        "Median length",
        "The peak and the falls after it are read from medians of this length.",
        unit="s",
        limits=(1, 30),
    )
    fit_rate_hz: float = _rare(
        5.0, "Fit sampling", "The recovery is sampled at this rate.", unit="Hz", limits=(1, 20)
    )
    weighted: bool = _rare(
        False,
        "Weighted fit",
        "Gives less weight to the late, more variable intervals. τ is then more precise, but not "
        "comparable with published values.",
    )
    paced_per_min: float = _rare(
        12.0, "Paced rate", "The breathing rate asked for at rest.", unit="/min", limits=(4, 40)
    )
    paced_tolerance_per_min: float = _rare(
        1.0,
        "Paced tolerance",
        "How far the spectral peak may lie from the paced rate.",
        unit="/min",
        limits=(0.1, 10),
    )
    clean_rest_s: float = _rare(
        180.0,
        "Clean rest needed",
        "The paced-breathing check asks for this much clean, unbroken rest.",
        unit="s",
        limits=(30, 1800),
    )
    alpha1_beats: tuple[int, int] = _rare(
        (4, 16), "α1 boxes", "Box sizes of α1 for the thresholds.", unit="beats", limits=(3, 64)
    )
    alpha1_window_s: float = _rare(
        120.0, "α1 window", "Length of each window of α1.", unit="s", limits=(30, 600)
    )
    alpha1_step_s: float = _rare(
        5.0, "α1 step", "Time from one window to the next.", unit="s", limits=(1, 600)
    )
    alpha1_priors_lambda: float = _rare(
        500.0,
        "α1 detrending λ",
        "Smoothness priors, applied before α1 whatever the other detrending is.",
        limits=(0, 100_000),
        zero_means="none",
    )
    alpha1_levels: tuple[float, float] = _rare(
        (0.5, 0.75),
        "α1 at thresholds",
        "The higher value marks the first threshold, and the lower the second.",
        limits=(0.1, 1.5),
    )
    alpha1_artefacts_pct: float = _rare(
        5.0,
        "α1 artefact limit",
        "A window is left out if more of it than this was corrected or lost.",
        unit="%",
        limits=(0, 100),
    )


@dataclass(frozen=True)
class TrainingSettings:
    """Zones"""

    zones_pct: tuple[float, ...] = option(
        (50.0, 60.0, 70.0, 80.0, 90.0),
        "Lower limits",
        "Where each of up to five zones begins, as a share of the maximum heart rate.",
        unit="%",
        limits=(10, 110),
    )


@dataclass(frozen=True)
class CycleSettings:
    """Exercise cycles"""

    procedure: str = option(
        "default",
        "Procedure",
        "The default works in seconds with true least squares. The published one (Vadi 2005) "
        "counts beats and fits lines to logarithms.",
        choices={"default": "Default", "published": "As published"},
    )
    week_1_pct: tuple[float, float] = _rare(
        (60.0, 92.0), "Week 1", "Targets of the first and last cycle.", unit="%", limits=(20, 120)
    )
    week_2_pct: tuple[float, float] = _rare(
        (70.0, 97.0), "Week 2", "Targets of the first and last cycle.", unit="%", limits=(20, 120)
    )
    week_3_pct: tuple[float, float] = _rare(
        (75.0, 100.0), "Week 3", "Targets of the first and last cycle.", unit="%", limits=(20, 120)
    )
    range_bpm: tuple[float, float] = _rare(
        (29.0, 231.0),
        "Heart rate range",
        "Values outside this range are removed.",
        unit="bpm",
        limits=(10, 1200),
    )
    largest_jump_bpm: float = _rare(
        60.0,
        "Largest jump",
        "A value further than this from its neighbours is removed.",
        unit="bpm",
        limits=(5, 1000),
    )
    least_rise_bpm: float = _rare(
        25.0,
        "Least rise",
        "A session counts as exercise if heart rate stays this far up at least once.",
        unit="bpm",
        limits=(5, 200),
    )
    least_swing_bpm: float = _rare(
        15.0,
        "Smallest cycle",
        "How far a peak must stand above the lower of the valleys beside it.",
        unit="bpm",
        limits=(3, 200),
    )
    stable_bpm: float = _rare(
        3.0,
        "Stable within",
        "At a valley, heart rate stays this close to its value.",
        unit="bpm",
        limits=(0.5, 30),
    )
    stable_s: float = _rare(
        15.0,
        "Stable for",
        "How long heart rate must be stable at a valley.",
        unit="s",
        limits=(3, 120),
        used_when=_DEFAULT_ONLY,
    )
    near_rest_bpm: float = _rare(
        10.0,
        "Near rest",
        "A valley lies at most this far above the lowest rate of its rest.",
        unit="bpm",
        limits=(1, 100),
        used_when=_DEFAULT_ONLY,
    )
    stable_beats: int = _rare(
        15,
        "Stable over",
        "The first and last of this many beats are compared with the middle one.",
        unit="beats",
        limits=(3, 201),
        used_when=_PUBLISHED_ONLY,
    )
    valley_below_bpm: float = _rare(
        100.0,
        "Valley below",
        "A valley lies below this heart rate.",
        unit="bpm",
        limits=(30, 1000),
        used_when=_PUBLISHED_ONLY,
    )
    search_back_beats: int = _rare(
        200,
        "Search back",
        "How far before the peak a valley is sought.",
        unit="beats",
        limits=(10, 10000),
        used_when=_PUBLISHED_ONLY,
    )
    search_forward_beats: int = _rare(
        350,
        "Search forward",
        "How far after the peak a valley is sought.",
        unit="beats",
        limits=(10, 10000),
        used_when=_PUBLISHED_ONLY,
    )
    outlier_sd: float = _rare(
        1.0,
        "Outlier limit",
        "In the rise, points further than this from the mean residual are dropped.",
        unit="SD",
        limits=(0, 10),
        zero_means="keep all",
    )
    poor_fit_bpm2: float = _rare(
        14.8,
        "Poor fit above",
        "A fit with a larger mean square error is flagged. The default procedure first smooths "
        "breathing away.",
        unit="bpm²",
        limits=(0.1, 1000),
    )

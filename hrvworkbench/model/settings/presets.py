"""Named starting points for the settings."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from hrvworkbench.model.errors import InputError
from hrvworkbench.model.settings import Settings


@dataclass(frozen=True)
class Preset:
    title: str
    changes: Mapping[str, Any]


_USUAL_GROUPS = Settings().report.groups
_EXERCISE_GROUPS = (
    *(group for group in _USUAL_GROUPS if group != "summary"),
    *("time_frequency", "recovery", "cycles", "breathing", "training"),
)


def _animal(
    title: str,
    *,
    qrs_ms: float,
    refractory_ms: float,
    range_ms: tuple[float, float],
    edges_hz: tuple[float, float, float, float],
    resample_hz: float,
    nnx_ms: float,
    window_s: float,
) -> Preset:
    changes = {
        "beats.qrs_ms": qrs_ms,
        "beats.refractory_ms": refractory_ms,
        "artefacts.range_ms": range_ms,
        "bands.vlf_hz": edges_hz[0:2],
        "bands.lf_hz": edges_hz[1:3],
        "bands.hf_hz": edges_hz[2:4],
        "rsa.band_hz": edges_hz[2:4],
        "resample.rate_hz": resample_hz,
        "resample.longest_gap_s": min(window_s / 20, 12 * range_ms[1] / 1000),
        "time.nnx_ms": nnx_ms,
        "time.segment_s": window_s,
        "welch.window_s": window_s,
        "time_frequency.window_s": window_s,
    }
    return Preset(title, changes)


def _young(
    title: str,
    breathing_hz: tuple[float, float],
    range_ms: tuple[float, float],
    rate_hz: float,
    limits_bpm: tuple[float, float],
) -> Preset:
    changes = {
        "artefacts.range_ms": range_ms,
        "bands.lf_hz": (0.04, breathing_hz[0]),
        "bands.hf_hz": breathing_hz,
        "rsa.band_hz": breathing_hz,
        "breathing.range_hz": (breathing_hz[0] / 1.5, breathing_hz[1]),
        "resample.rate_hz": rate_hz,
        "rhythm.slow_bpm": limits_bpm[0],
        "rhythm.fast_bpm": limits_bpm[1],
        "report.groups": (*_USUAL_GROUPS, "rsa"),
    }
    return Preset(title, changes)


PRESETS = {
    "standard": Preset("Standard", {}),
    "kubios": Preset(
        "Like Kubios",
        {
            "artefacts.detect": ("lipponen", "range"),
            "correction.method": "spline",
            "detrend.method": "priors",
            "detrend.applies_to": "all",
            "detrend.always_splines": True,
            "time.mean_hr": "mean_nn",
            "time.extreme_beats": 5,
            "time.conventions": "kubios",
            "bands.vlf_hz": (0, 0.04),
            "welch.drops_tail": True,
            "recurrence.norm": "euclidean",
        },
    ),
    "hrvas": Preset(
        "Like HRVAS",
        {
            "artefacts.detect": ("percent", "sd"),
            "detrend.method": "wavelet",
            "bands.vlf_hz": (0, 0.04),
            "welch.window_s": 128,
            "time.segment_s": 60,
            "entropy.tolerance_sd": 0.1,
            "dfa.short_beats": (4, 13),
            "dfa.long_beats": (14, 64),
        },
    ),
    "holter": Preset("24-hour Holter", {"report.groups": (*_USUAL_GROUPS, "rhythm", "trends")}),
    "exercise": Preset(
        "Exercise",
        {
            "bands.hf_hz": (0.15, 0.7),
            "resample.rate_hz": 5,
            "time_frequency.window_s": 30,
            "dfa.short_beats": (4, 16),
            "dfa.long_beats": (17, 64),
            "trends.window_s": 120,
            "trends.step_s": 30,
            "report.groups": _EXERCISE_GROUPS,
        },
    ),
    "child": _young("Child", (0.24, 1.04), (250, 2000), rate_hz=5, limits_bpm=(60, 140)),
    "newborn": _young("Newborn", (0.3, 1.3), (200, 1500), rate_hz=8, limits_bpm=(90, 190)),
    # Dog, rabbit and mouse follow PhysioZoo's configuration (Behar et al. 2018). The dog's range
    # goes past its 1200 ms, which a sleeping dog's sinus arrhythmia exceeds.
    "dog": _animal(
        "Dog",
        qrs_ms=55,
        refractory_ms=170,
        range_ms=(250, 2000),
        edges_hz=(0.0033, 0.067, 0.235, 0.877),
        resample_hz=4,
        nnx_ms=25,
        window_s=300,
    ),
    "rabbit": _animal(
        "Rabbit",
        qrs_ms=30,
        refractory_ms=88,
        range_ms=(140, 580),
        edges_hz=(0.0033, 0.088, 0.341, 1.155),
        resample_hz=8,
        nnx_ms=17,
        window_s=300,
    ),
    "rat": _animal(
        "Rat",
        qrs_ms=18,
        refractory_ms=60,
        range_ms=(90, 400),
        edges_hz=(0.0033, 0.16, 0.6, 3),
        resample_hz=10,
        nnx_ms=10,
        window_s=30,
    ),
    "mouse": _animal(
        "Mouse",
        qrs_ms=12,
        refractory_ms=35,
        range_ms=(50, 240),
        edges_hz=(0.0056, 0.152, 1.24, 5),
        resample_hz=20,
        nnx_ms=5,
        window_s=180,
    ),
}


def preset(name: str = "standard", changes: Mapping[str, Any] | None = None) -> Settings:
    """The settings of a preset. Raises InputError for an unknown name or key, or a bad value.

    Parameters
    ----------
    name
        Such as "standard", "kubios", "hrvas" or "exercise". docs/settings.md lists them.
    changes
        Values by key, in place of the preset's.

    Examples
    --------
    >>> settings = hw.preset("kubios", {"welch.window_s": 256})
    >>> settings["detrend.method"], settings["welch.window_s"]
    ('priors', 256.0)
    """
    if name not in PRESETS:
        raise InputError(f"There is no preset {name}; choose one of {', '.join(PRESETS)}.")
    return Settings().changed({**PRESETS[name].changes, **(changes or {})})


def preset_name_of(settings: Settings) -> str | None:
    """The preset that these settings equal, if any. The groups asked for only settle a tie."""
    plain = settings.method_only()
    presets = {name: preset(name) for name in PRESETS}
    alike = [name for name, own in presets.items() if replace(own, report=plain.report) == plain]
    asked = set(plain.report.groups)
    return min(alike, key=lambda name: len(asked ^ set(presets[name].report.groups)), default=None)

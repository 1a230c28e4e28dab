"""Settings for breathing rate and breathing-guided tracking."""

from dataclasses import dataclass
from functools import partial

from hrvworkbench.model.settings.option import option

_rare = partial(option, rare=True)
_MEASURED = ("source", ("automatic", "respiration", "ecg", "rr"))
_GUIDED = ("estimator", ("cvr", "cvt"))
_CVR = ("estimator", ("cvr",))
_CVT = ("estimator", ("cvt",))


@dataclass(frozen=True)
class BreathingSettings:
    """Breathing-guided tracking"""

    source: str = option(
        "automatic",
        "Breathing from",
        "Automatic takes a respiration channel if there is one, else the ECG, else the intervals.",
        choices={
            "automatic": "Automatic",
            "respiration": "Respiration channel",
            "ecg": "ECG",
            "rr": "RR intervals",
            "supplied": "Supplied rate",
        },
    )
    range_hz: tuple[float, float] = option(
        (0.1, 0.9),
        "Breathing range",
        "Where the breathing rate is looked for. 0.1 to 0.9 Hz is 6 to 54 breaths a minute.",
        unit="Hz",
        limits=(0.03, 10),
        used_when=_MEASURED,
    )
    estimator: str = option(
        "cvt",
        "Estimator",
        "The guided ones look for HF at the breathing rate, and the tuned window is the steadier "
        "in LF. The unguided one makes no use of breathing, and misses weak HF.",
        choices={
            "cvt": "Guided, tuned window (CVT)",
            "cvr": "Guided, plain window (CVR)",
            "ucr": "Unguided (UCR)",
        },
    )
    hf_band: str = option(
        "estimator",
        "HF band",
        "Extended runs up to half the heart rate, and dynamic follows the breathing rate. "
        "The unguided estimator's own band is the extended one; the guided ones' is dynamic.",
        choices={
            "estimator": "The estimator's own",
            "standard": "Standard",
            "extended": "Extended (heart rate)",
            "dynamic": "Dynamic (breathing)",
        },
    )
    rate_window_s: float = _rare(
        32.0,
        "Breathing window",
        "Each breathing rate comes from this much signal. Longer is steadier, but blurs changes.",
        unit="s",
        limits=(4, 120),
        used_when=_MEASURED,
    )
    longest_min: float = _rare(
        120.0,
        "Longest stretch",
        "LF and HF are not tracked through a longer stretch: select the exercise test in it.",
        unit="min",
        limits=(2, 1500),
    )
    instant_window_s: float = _rare(
        20.0,
        "Around each instant",
        "The value at each of the five instants is the median over this long.",
        unit="s",
        limits=(0, 60),
    )
    dynamic_half_width_hz: float = _rare(
        0.125,
        "Dynamic band",
        "How far the dynamic HF band reaches on either side of the breathing rate.",
        unit="Hz",
        limits=(0.01, 0.5),
    )
    edge_s: float = _rare(
        32.0,
        "Flagged edges",
        "Values this close to an end or a gap read low, and are flagged.",
        unit="s",
        limits=(0, 120),
    )
    output_rate_hz: float = _rare(
        1.0, "Output rate", "How often LF and HF are estimated.", unit="Hz", limits=(0.2, 4)
    )
    sampling_rate_hz: float = _rare(
        8.0,
        "Sampling rate",
        "Heart rate is sampled at this rate (Fs). Settings in samples and lags count these.",
        unit="Hz",
        limits=(4, 32),
    )
    mean_cutoff_hz: float = _rare(
        0.03,
        "Mean rate below",
        "Slower changes are the mean heart rate, and are taken out.",
        unit="Hz",
        limits=(0.005, 0.1),
    )
    pedalling_cutoff_hz: float = _rare(
        0.9,
        "Pedalling above",
        "Faster changes are put down to pedalling or strides, and are taken out.",
        unit="Hz",
        limits=(0.3, 8),
    )
    guide_cutoff_hz: float = _rare(
        0.01,
        "Breathing smoothing",
        "Faster changes of the breathing rate are smoothed away before it guides the estimator.",
        unit="Hz",
        limits=(0.002, 0.1),
    )
    lag_count: int = _rare(512, "Lags", "Length of the autocorrelation (K).", limits=(128, 2048))
    lag_decay_samples: float = _rare(
        128.0,
        "Lag decay",
        "The autocorrelation is damped by a factor e over this many lags (1/γ).",
        unit="samples",
        limits=(16, 1024),
    )
    order: int = _rare(8, "Order", "Order of the linear prediction (P).", limits=(4, 24))
    singular_cut_pct: float = _rare(
        10.0,
        "Singular value cut",
        "Singular values below this share of the largest count as noise.",
        unit="%",
        limits=(0.1, 90),
    )
    damping_limit: float = _rare(
        8.0,
        "Damping limit",
        "A component that fades this many times faster than a steady rhythm counts as noise.",
        unit="×",
        limits=(2, 1000),
    )
    ucr_window_samples: int = _rare(
        81,
        "Window",
        "Length of the fixed window. An even length is made odd.",
        unit="samples",
        limits=(3, 2047),
        used_when=("estimator", ("ucr",)),
    )
    cvr_kappa_hz: float = _rare(
        0.0084,
        "Drift in a window",
        "The window lasts as long as breathing takes to change by this much (κ).",
        unit="Hz",
        limits=(0.0001, 1),
        used_when=_CVR,
    )
    cvr_sigma_hz_per_s: float = _rare(
        6.6667e-6,
        "Slope spread",
        "The window stops growing when the breathing rate's slope has this SD in it (σ).",
        unit="Hz/s",
        limits=(1e-8, 1),
        used_when=_CVR,
    )
    cvr_window_samples: tuple[int, int] = _rare(
        (73, 1023),
        "Window limits",
        "The shortest and the longest window.",
        unit="samples",
        limits=(3, 2047),
        used_when=_CVR,
    )
    cvt_eta_hz: float = _rare(
        0.0133,
        "Tuning",
        "The window's width ρ is this (η) over twice the change of breathing rate in a sample.",
        unit="Hz",
        limits=(0.0001, 1),
        used_when=_CVT,
    )
    cvt_rho_samples: tuple[float, float] = _rare(
        (128.0, 256.0),
        "Width limits",
        "The least and the greatest ρ. A narrow window lets LF and HF disturb each other.",
        unit="samples",
        limits=(1, 4096),
        used_when=_CVT,
    )
    cvt_window_samples: int = _rare(
        255,
        "Window",
        "The tuned window is cut off at this length. An even length is made odd.",
        unit="samples",
        limits=(3, 2047),
        used_when=_CVT,
    )
    refinement_passes: int = _rare(
        2,
        "Refinement passes",
        "How often the breathing rate is moved to the nearby peak of heart rate variability. "
        "Without this, an error of 0.01 Hz costs a tenth of the HF amplitude.",
        limits=(0, 4),
        used_when=_GUIDED,
    )
    refinement_reach_hz: float = _rare(
        0.05,
        "Refinement reach",
        "How far a pass may move the breathing rate.",
        unit="Hz",
        limits=(0.002, 0.2),
        used_when=_GUIDED,
    )
    refinement_step_hz: float = _rare(
        0.002,
        "Refinement step",
        "Spacing of the rates that a pass tries.",
        unit="Hz",
        limits=(0.0005, 0.02),
        used_when=_GUIDED,
    )

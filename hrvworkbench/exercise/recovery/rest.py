"""HF power at rest, and the check that breathing followed the pace."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.analysis.requirements import is_long_enough, need_variation
from hrvworkbench.analysis.spectra.bands import need_band
from hrvworkbench.analysis.spectra.spectrum import Spectrum
from hrvworkbench.analysis.spectra.welch_and_burg import welch
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.progress import no_progress
from hrvworkbench.preprocessing.stretch import Stretch

_PACED_MARGIN_HZ = 0.04


@dataclass(frozen=True, eq=False)
class PacedCheck:
    spectrum: Spectrum
    hf_ms2: float
    paced_hz: float
    peak_hz: float
    clean_s: float
    faults: tuple[Notice, ...]  # None if the check is passed.


def check_rest(rest: Stretch) -> PacedCheck:
    settings, bands = rest.settings.recovery, rest.settings.bands
    estimate = welch(rest, no_progress)
    need_band("hf", estimate, bands)
    need_variation(rest.nn.values_ms)
    paced_hz = settings.paced_per_min / 60
    peak_hz = estimate.spectrum.peak_hz(
        min(bands.hf_hz[0], paced_hz - _PACED_MARGIN_HZ),
        max(bands.hf_hz[1], paced_hz + _PACED_MARGIN_HZ),
    )
    clean_s = _clean_s(rest)
    faults = []
    if abs(60 * peak_hz - settings.paced_per_min) > settings.paced_tolerance_per_min:
        faults.append(
            Code.BREATHING_UNCLEAR.notice(
                f"At rest the spectrum peaks at {60 * peak_hz:.1f} breaths a minute, "
                f"not at the paced {settings.paced_per_min:g}."
            )
        )
    if not is_long_enough(clean_s, settings.clean_rest_s):
        faults.append(
            Code.TOO_LITTLE_DATA.notice(
                f"The rest has {format_duration(clean_s)} of clean data; "
                f"paced breathing needs {format_duration(settings.clean_rest_s)}."
            )
        )
    hf_ms2 = float(estimate.spectrum.power_between(*bands.hf_hz))
    return PacedCheck(estimate.spectrum, hf_ms2, paced_hz, peak_hz, clean_s, tuple(faults))


def _clean_s(rest: Stretch) -> float:
    series = rest.nn
    after_gap = series.starts_s[1:] - series.times_s[:-1] > rest.settings.resample.longest_gap_s
    run = np.r_[0, np.cumsum(after_gap)]
    return float(np.bincount(run, (series.times_s - series.starts_s) * ~series.corrected).max())

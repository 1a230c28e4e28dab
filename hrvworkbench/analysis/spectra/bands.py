"""Band powers, and the data that each band needs."""

import numpy as np

from hrvworkbench.analysis.requirements import STEADY, STEADY_MS, need_duration
from hrvworkbench.analysis.spectra.estimate import HF_CYCLES, LF_CYCLES, VLF_CYCLES, Estimate
from hrvworkbench.analysis.spectra.spectrum import Spectrum
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.settings.measures import BandSettings

_NO_POWER_MS2 = STEADY_MS**2
_ULF_NEEDS_S = 18 * 3600
_ENDINGS = ("ms2", "ln_ms2", "pct", "peak_hz")


def band_edges_hz(bands: BandSettings) -> dict[str, tuple[float, float]]:
    return {
        "ulf": (0.0, bands.vlf_hz[0]),
        "vlf": bands.vlf_hz,
        "lf": bands.lf_hz,
        "hf": bands.hf_hz,
    }


def need_band(band: str, estimate: Estimate, bands: BandSettings) -> None:
    """Raise Unavailable unless the estimate can show this band."""
    low_hz, high_hz = band_edges_hz(bands)[band]
    if band == "ulf":
        if not high_hz:
            raise Unavailable(
                Code.SETTING_UNSUITED.notice("There is no ULF band, since VLF starts at 0 Hz.")
            )
        need_duration(estimate.slow_s, _ULF_NEEDS_S)
        return _need_window(estimate.slow_window_s, _ULF_NEEDS_S / 2)
    what = "without a long gap" if estimate.skipped_count else "of data"
    if band == "vlf":
        need_duration(estimate.slow_s, VLF_CYCLES / high_hz, what)
        return _need_window(estimate.slow_window_s, 4 / high_hz)
    need_duration(estimate.data_s, (LF_CYCLES if band == "lf" else HF_CYCLES) / low_hz, what)
    if estimate.spectrum.edges_hz[-1] < high_hz:
        raise Unavailable(
            Code.SETTING_UNSUITED.notice("The band reaches past half the resampling rate.")
        )
    return _need_window(estimate.window_s, 1 / low_hz)


def _need_window(window_s: float, least_s: float) -> None:
    if window_s < least_s:
        raise Unavailable(
            Code.SETTING_UNSUITED.notice(
                f"Needs windows of at least {format_duration(np.ceil(least_s))}."
            )
        )


def measure_bands(
    prefix: str,
    estimate: Estimate,
    bands: BandSettings,
    findings: Findings,
    moving_hf: Spectrum | None = None,
) -> None:
    """Every measure of one spectrum. `moving_hf` is the HF part where that band moves with time."""
    spectrum, edges_hz = estimate.spectrum, band_edges_hz(bands)
    powers: dict[str, float] = {}
    for band in (name for name in edges_hz if f"{prefix}_{name}_ms2" in MEASURES):
        with findings.attempt(*(f"{prefix}_{band}_{end}" for end in _ENDINGS)):
            need_band(band, estimate, bands)
            part, edges = spectrum, edges_hz[band]
            if band == "hf" and moving_hf is not None:
                part, edges = moving_hf, (edges[0], spectrum.edges_hz[-1])
            power = float(part.power_between(*edges))
            powers[band] = 0.0 if power <= _NO_POWER_MS2 else power
            findings.put(f"{prefix}_{band}_ms2", powers[band])
            if not powers[band]:
                raise Unavailable(STEADY)
            findings.put(f"{prefix}_{band}_ln_ms2", np.log(power))
            findings.put(f"{prefix}_{band}_peak_hz", part.peak_hz(*edges))
    findings.put(f"{prefix}_window_count", estimate.window_count)
    findings.put(f"{prefix}_skipped_window_count", estimate.skipped_count)

    for band in ("lf", "hf"):
        need_band(band, estimate, bands)
    below_hf = spectrum.power_between(0 if "ulf" in powers else bands.vlf_hz[0], bands.hf_hz[0])
    total = float(below_hf) + powers["hf"]
    findings.put(f"{prefix}_total_ms2", 0.0 if total <= _NO_POWER_MS2 else total)
    if not powers["lf"] + powers["hf"]:
        raise Unavailable(STEADY)
    for band, power in powers.items():
        if power:
            findings.put(f"{prefix}_{band}_pct", 100 * power / total)
    for band in ("lf", "hf"):
        findings.put(f"{prefix}_{band}_nu", 100 * powers[band] / (powers["lf"] + powers["hf"]))
    ratio = powers["lf"] / powers["hf"] if powers["hf"] else np.nan
    findings.put(f"{prefix}_lf_hf_ratio", ratio, Code.NO_VARIATION.notice("There is no HF power."))

"""The frequency-domain group: Welch, Burg and Lomb-Scargle side by side."""

from collections.abc import Iterable
from dataclasses import dataclass

from hrvworkbench.analysis.spectra.above_hf import rhythm_above_hz
from hrvworkbench.analysis.spectra.bands import band_edges_hz, measure_bands
from hrvworkbench.analysis.spectra.estimate import Estimate, is_long
from hrvworkbench.analysis.spectra.lomb_windows import lomb
from hrvworkbench.analysis.spectra.spectrum import Spectrum
from hrvworkbench.analysis.spectra.welch_and_burg import burg, welch
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.catalogue.frequency import METHODS
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress, part_of
from hrvworkbench.model.settings.measures import BandSettings
from hrvworkbench.preprocessing.stretch import Stretch

_SOUND_COVERAGE = 0.9
_KEYS = GROUPS["frequency"].keys
_ESTIMATORS = {"welch": welch, "burg": burg, "lomb": lomb}


@dataclass(frozen=True, eq=False)
class Spectra:
    by_method: dict[str, Spectrum]


def analyze_frequency(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    estimates = {}
    for number, (method, estimator) in enumerate(_ESTIMATORS.items()):
        with findings.attempt(*(key for key in _KEYS if key.startswith(method))):
            estimates[method] = estimator(stretch, part_of(progress, number / 3, (number + 1) / 3))
            measure_bands(method, estimates[method], stretch.settings.bands, findings)
    findings.details.append(Spectra({method: item.spectrum for method, item in estimates.items()}))
    if "welch" in estimates:
        _add_window_cautions(stretch, estimates["welch"], findings)
    if estimates:
        _add_band_cautions(stretch, findings)


def _keys_of(*bands: str, methods: Iterable[str] = METHODS) -> list[str]:
    """The measures that are made from these bands."""
    starts = tuple(f"{method}_{band}_" for method in methods for band in bands)
    shared = {"lf_hf_ratio", "lf_nu", "hf_nu"} if {"lf", "hf"} & set(bands) else set()
    return [key for key in _KEYS if key.startswith(starts) or key.split("_", 1)[1] in shared]


def _add_window_cautions(stretch: Stretch, estimate: Estimate, findings: Findings) -> None:
    if estimate.used_share < _SOUND_COVERAGE:
        findings.caution(
            _keys_of("lf", "hf", methods=("welch", "burg")),
            Code.DATA_LOST.notice(
                f"The stretches between long gaps that are long enough for a spectrum hold only "
                f"{100 * estimate.used_share:.0f} % of the data."
            ),
        )
    slowest_hz = 1 / estimate.slow_window_s
    if slowest_hz > 2 * max(stretch.settings.bands.vlf_hz[0], BandSettings.vlf_hz[0]):
        findings.caution(
            _keys_of("vlf", methods=["welch"]),
            Code.SETTING_UNSUITED.notice(
                f"Welch's windows miss rhythms below {slowest_hz:.2g} Hz, so its VLF reads low."
            ),
        )
    if is_long(stretch) and stretch.even.valid.mean() < _SOUND_COVERAGE:
        findings.caution(
            _keys_of("ulf", "vlf"),
            Code.DATA_LOST.notice("With this many gaps, ULF and VLF are uncertain."),
        )


def _add_band_cautions(stretch: Stretch, findings: Findings) -> None:
    reported = {
        band: edges_hz
        for band, edges_hz in band_edges_hz(stretch.settings.bands).items()
        if any(f"{method}_{band}_ms2" in findings.measures for method in METHODS)
    }
    cutoff_hz = stretch.trend and stretch.trend.cutoff_hz
    if eaten := [
        band for band, edges_hz in reported.items() if cutoff_hz and cutoff_hz > edges_hz[0]
    ]:
        sentence = Code.SETTING_UNSUITED.notice(
            f"Detrending removes power below {cutoff_hz:.3g} Hz, so "
            f"{' and '.join(map(str.upper, eaten))} and total power read low."
        )
        findings.caution(_keys_of(*eaten, "total"), sentence)
        if "lf" in eaten:
            findings.warn(sentence)
    elif (
        "vlf" in reported
        and max(span.duration_s for span in stretch.spans) < 48 / reported["vlf"][1]
    ):
        findings.caution(
            _keys_of("vlf"),
            Code.TOO_LITTLE_DATA.notice("VLF power from a recording this short is uncertain."),
        )
    half_rate_hz = 500 / stretch.nn.values_ms.mean()
    if beyond := [band for band, edges_hz in reported.items() if edges_hz[1] > half_rate_hz]:
        findings.caution(
            _keys_of(*beyond),
            Code.SETTING_UNSUITED.notice(
                f"The {beyond[0].upper()} band reaches past half the heart rate "
                f"({half_rate_hz:.2f} Hz), above which beats carry no information."
            ),
        )
    if "hf" in reported and (rhythm_hz := rhythm_above_hz(stretch, reported["hf"])):
        sentence = Code.OUTSIDE_BAND.notice(
            f"The main quick rhythm, at {rhythm_hz:.2f} Hz, lies above the HF band. If it is "
            f"breathing ({60 * rhythm_hz:.0f} a minute), HF misses it: extend the band past it."
        )
        findings.caution(_keys_of("hf", "total"), sentence)
        findings.warn(sentence)

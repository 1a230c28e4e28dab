"""Settings files of HRVAS (Ramshur 2010): a MATLAB file with one struct, `settings`."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hrvworkbench.formats.devices.mat_file import is_mat, load_mat
from hrvworkbench.formats.source import Source, explaining_errors
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.settings import OPTIONS, Settings

_SAME_MEANING = {
    "ArtLocatePerVal": "artefacts.change_pct",
    "ArtLocateSDVal": "artefacts.sd_limit",
    "ArtLocateMedVal": "artefacts.median_limit",
    "ArtReplaceMeanVal": "correction.mean_beats",
    "ArtReplaceMedVal": "correction.median_beats",
    "PolyOrder": "detrend.polynomial_order",
    "WaveletLevels": "detrend.wavelet_level",
    "PriorsLambda": "detrend.priors_lambda",
    "pNNx": "time.nnx_ms",
    "Interp": "resample.rate_hz",
    "AROrder": "burg.order",
    "r": "entropy.tolerance_sd",
    "tfWinSize": "time_frequency.window_s",
}
_DETECTORS = {"ArtLocatePer": "percent", "ArtLocateSD": "sd", "ArtLocateMed": "median"}
_BANDS = {"VLF": "bands.vlf_hz", "LF": "bands.lf_hz", "HF": "bands.hf_hz"}
_DETRENDING = {
    "none": "none",
    "wavelet": "wavelet",
    "wavelet packet": "wavelet_packet",
    "polynomial": "polynomial",
    "priors": "priors",
    "smoothness priors": "priors",
    "smothness priors": "priors",  # As HRVAS spells it.
}
_SMOOTHERS = {"moving": "moving_average", "sgolay": "savitzky_golay"}
# HRVAS's wavelet packet method has these built in, whatever the settings say.
_PACKET_WAVELET = "db12"
_PACKET_CUTOFF_HZ = 0.0391


@dataclass
class _Import:
    stored: dict[str, Any]
    settings: Settings = field(default_factory=Settings)
    notes: list[str] = field(default_factory=list)

    def number(self, name: str) -> float:
        """NaN, which no setting accepts, where the file has no such number."""
        value = self.stored.get(name)
        return float(value) if isinstance(value, int | float) else np.nan

    def word(self, name: str) -> str:
        return str(self.stored.get(name, "")).strip().casefold()

    def take(self, key: str, value: Any) -> None:
        try:
            self.settings = self.settings.changed({key: value})
        except InputError:
            if self.settings.is_used(key):
                self.notes.append(
                    f"{key} keeps its default: it must be {OPTIONS[key].allowed}, "
                    f"and the file gives {value}."
                )


def import_hrvas_settings(path: Path) -> tuple[Settings, list[str]]:
    """The nearest settings, and a sentence for each thing that has no exact counterpart."""
    with explaining_errors(path):
        source = Source(path)
        stored = load_mat(source).get("settings") if is_mat(source) else None
    if not isinstance(stored, dict) or not _DETECTORS.keys() & stored.keys():
        raise InputError(f"{path.name} is not an HRVAS settings file.")
    work = _Import(stored)
    work.take("artefacts.detect", [v for k, v in _DETECTORS.items() if work.number(k) > 0])
    correction = work.word("ArtReplace")
    work.take("correction.method", "spline" if "spline" in correction else correction)
    _take_detrending(work)
    for name, key in _SAME_MEANING.items():
        if name in stored:
            work.take(key, work.number(name))
    if "m" in stored:  # HRVAS counts the interval that is to be predicted as well.
        work.take("entropy.template_length", work.number("m") - 1)
    _take_bands(work)
    _take_windows(work)
    if "Points" in stored:
        work.notes.append(
            "The number of spectrum points is not needed: band power does not use it."
        )
    return work.settings, work.notes


def _take_detrending(work: _Import) -> None:
    method = work.word("Detrend")
    if method in ("matlab smooth", "smooth"):
        work.take("detrend.method", _SMOOTHERS.get(work.word("SmoothMethod"), "loess"))
        work.notes.append(
            "HRVAS gives the smoother's span in beats or percent; here it is "
            f"{work.settings['detrend.smoother_window_s']:g} s, which you may want to change."
        )
    else:
        work.take("detrend.method", _DETRENDING.get(method, method))
    if method == "wavelet packet":
        work.take("detrend.packet_cutoff_hz", _PACKET_CUTOFF_HZ)
        work.take("detrend.wavelet", _PACKET_WAVELET)
    else:
        work.take("detrend.wavelet", f"{work.word('WaveletType')}{work.number('WaveletType2'):g}")


def _take_bands(work: _Import) -> None:
    try:  # All at once, since each band must fit between its neighbours.
        work.settings = work.settings.changed(
            {key: np.ravel(work.stored.get(name, [])).tolist() for name, key in _BANDS.items()}
        )
    except InputError as error:
        work.notes.append(f"The frequency bands keep their defaults. {error}")


def _take_windows(work: _Import) -> None:
    work.take("time.segment_s", 60 * work.number("SDNNi"))
    width = work.number("WinWidth") or np.nan  # In samples of the resampled series.
    work.take("welch.window_s", width / (work.number("Interp") or np.nan))
    work.take("welch.overlap_pct", 100 * work.number("WinOverlap") / width)
    window_s = work.number("tfWinSize") or np.nan
    work.take("time_frequency.overlap_pct", 100 * work.number("tfOverlap") / window_s)
    work.take("dfa.short_beats", [work.number("n1"), work.number("breakpoint")])
    work.take("dfa.long_beats", [work.number("breakpoint") + 1, work.number("n2")])

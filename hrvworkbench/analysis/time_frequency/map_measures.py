"""The time-frequency group: the map, its global spectrum and the course of LF and HF."""

from dataclasses import replace

import numpy as np

from hrvworkbench.analysis.requirements import STEADY
from hrvworkbench.analysis.spectra.bands import measure_bands
from hrvworkbench.analysis.spectra.estimate import Estimate, top_frequency_hz
from hrvworkbench.analysis.time_frequency.columns import lay_columns
from hrvworkbench.analysis.time_frequency.map import FinerMap, TimeFrequencyMap
from hrvworkbench.analysis.time_frequency.wavelet import wavelet_map
from hrvworkbench.analysis.time_frequency.windowed import lomb_map, resampled_map
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress, no_progress
from hrvworkbench.model.spans import Span
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.preprocessing.stretch import Stretch

_MAPS = {"fourier": resampled_map, "burg": resampled_map, "lomb": lomb_map, "wavelet": wavelet_map}
_FEWEST_SHOWN_COLUMNS = 40
_SOUND_HOLE_SHARE = 0.08
_COLUMNS = (
    Column("time_s", "Time", "s", 1),
    Column("lf_ms2", "LF power", "ms²", 1),
    Column("hf_ms2", "HF power", "ms²", 1),
    Column("lf_nu", "LF normalised", "n.u.", 1),
    Column("hf_nu", "HF normalised", "n.u.", 1),
    Column("lf_hf_ratio", "LF/HF", "", 2),
    Column("hf_low_hz", "HF from", "Hz", 3),
    Column("hf_high_hz", "HF to", "Hz", 3),
    Column("reason", "Why missing"),
)


def analyze_time_frequency(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    settings = stretch.settings.time_frequency
    columns = lay_columns(stretch)
    top_hz = max(top_frequency_hz(stretch.settings.bands), 1.05 * columns.hf_high_hz.max())
    power_map = _MAPS[settings.method](stretch, columns, top_hz, progress)
    with findings.attempt(*GROUPS["time_frequency"].keys):
        _measure(power_map, int(np.sum(~power_map.valid)), findings)
    # A band that the windows are too short for has no course through time either.
    unresolved = {
        band: why for band in ("lf", "hf") if (why := findings.reasons.get(f"tf_{band}_ms2"))
    }
    power_map = replace(power_map, unresolved=frozenset(unresolved))
    findings.details.append(power_map)
    if settings.method != "wavelet":
        if len(columns.times_s) < _FEWEST_SHOWN_COLUMNS:
            finer = lay_columns(stretch, 3 * _FEWEST_SHOWN_COLUMNS)
            findings.details.append(
                FinerMap(_MAPS[settings.method](stretch, finer, top_hz, no_progress))
            )
        if columns.window_s < settings.window_s - 1:
            findings.caution(
                ["tf_window_count"],
                Code.SETTING_UNSUITED.notice(
                    f"Two windows of {format_duration(settings.window_s)} do not fit, so they last "
                    f"{format_duration(columns.window_s)} and overlap by 90 %."
                ),
            )
    findings.add_table(_band_table(power_map, next(iter(unresolved.values()), STEADY).sentence))
    if (
        settings.method != "lomb"
        and stretch.even.holes.total_s > _SOUND_HOLE_SHARE * stretch.even.duration_s
    ):
        sentence = Code.DATA_LOST.notice(
            "The map bridges many holes, which can shift LF and HF; Lomb-Scargle does not."
        )
        findings.caution(GROUPS["time_frequency"].keys, sentence)
    if settings.method == "wavelet" and settings.wavelet == "dog2":
        findings.warn(
            Code.SETTING_UNSUITED.notice(
                "The DOG2 wavelet is broad: a fifth or more of a rhythm's power falls outside "
                "its band."
            )
        )


def measures_over(power_map: TimeFrequencyMap, span: Span) -> Findings:
    """The group's measures for one part of a map that is already made."""
    findings, keys = Findings(), GROUPS["time_frequency"].keys
    inside = power_map.columns_in(span)
    with findings.attempt(*keys):
        _measure(power_map.restricted_to(span), int(np.sum(inside & ~power_map.valid)), findings)
    return findings


def _measure(power_map: TimeFrequencyMap, skipped: int, findings: Findings) -> None:
    columns, valid = power_map.columns, power_map.valid
    if not valid.any():
        raise Unavailable(Code.TOO_LITTLE_DATA.notice("No window of the map lies here."))
    data_s = columns.window_s + (valid.sum() - 1) * columns.step_s
    window_s = columns.window_s if power_map.cone_hz is None else data_s
    weights = valid.astype(float)
    estimate = Estimate.of(
        power_map.spectra.mean(weights), (valid.sum(), skipped), data_s, window_s
    )
    measure_bands("tf", estimate, power_map.bands, findings, power_map.hf_spectra.mean(weights))

    ratios = power_map.lf_hf_ratio[np.isfinite(power_map.lf_hf_ratio)]
    if not len(ratios):
        raise Unavailable(STEADY)
    findings.put("tf_mean_lf_hf_ratio", ratios.mean())
    above, below = (ratios - 1).clip(0).sum(), (1 - ratios).clip(0).sum()
    findings.put(
        "tf_rlfhf_ratio",
        above / below if below else np.nan,
        Code.UNDEFINED.notice("LF/HF never falls below 1."),
    )


def _band_table(power_map: TimeFrequencyMap, reason: str) -> Table:
    columns, lf_nu = power_map.columns, power_map.lf_nu
    numbers = np.column_stack(
        [
            columns.times_s,
            power_map.lf_ms2,
            power_map.hf_ms2,
            lf_nu,
            100 - lf_nu,
            power_map.lf_hf_ratio,
            columns.hf_low_hz,
            columns.hf_high_hz,
        ]
    )
    cells = numbers.astype(object)
    cells[np.isnan(numbers)] = None
    rows: list[list[Cell]] = cells.tolist()
    for row, valid in zip(rows, power_map.valid, strict=True):
        row.append("The window holds a gap." if not valid else reason if None in row else None)
    return Table("time_frequency", "Band powers over time", _COLUMNS, rows)

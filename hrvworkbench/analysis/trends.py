"""Measures per window through a long recording, summed up by hour and by day and night."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from hrvworkbench.analysis.dfa import dfa_alpha
from hrvworkbench.analysis.requirements import STEADY, need_duration
from hrvworkbench.analysis.rhythm.heartbeats import Heartbeats, heartbeats
from hrvworkbench.analysis.rhythm.rates import average_bpm
from hrvworkbench.analysis.spectra.bands import need_band
from hrvworkbench.analysis.spectra.welch_and_burg import welch_of
from hrvworkbench.analysis.time_domain import (
    LEAST_COVERAGE,
    mean_hr_bpm,
    nnx_count,
    rmssd_ms,
    sdnn_ms,
)
from hrvworkbench.model.arrays import Bools, Floats
from hrvworkbench.model.catalogue.trends import TRENDED
from hrvworkbench.model.clock import format_time, seconds_after_midnight, whole_hours
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.spans import Span
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.preprocessing.series import NNSeries
from hrvworkbench.preprocessing.stretch import Stretch

_KEYS = [column.key for column in TRENDED]
_FROM_INTERVALS = ("mean_hr_bpm", "sdnn_ms", "rmssd_ms", "pnnx_pct")
_FROM_WINDOWS = ("lf_ms2", "hf_ms2", "dfa_alpha1")
_REASON = Column("reason", "Why missing")
_ARTEFACT = Column("artefact_pct", "Artefact", "%", 1)
_MOST_WINDOWS = 100_000
_LEAST_DAY_PART_S = 3600


@dataclass(frozen=True, eq=False)
class Trends:
    starts_s: Floats
    window_s: float
    values: dict[str, Floats]  # Per window by measure key; NaN where the table gives a reason.
    night: Bools | None  # Per window; None where the time of day is not known.

    @property
    def centres_s(self) -> Floats:
        return self.starts_s + self.window_s / 2


def analyze_trends(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    settings, span = stretch.settings.trends, stretch.span
    need_duration(span.duration_s, settings.window_s)
    count = max(int(np.ceil((span.duration_s - settings.window_s) / settings.step_s - 0.01)), 0) + 1
    if count > _MOST_WINDOWS:
        raise Unavailable(
            Code.TOO_MUCH_DATA.notice(
                f"There would be over {_MOST_WINDOWS:,} windows; use a longer step."
            )
        )
    starts_s = span.start_s + settings.step_s * np.arange(count)
    windows, rows = [], []
    for number, start_s in enumerate(starts_s.tolist()):
        progress(number / count)
        window = Span(start_s, start_s + settings.window_s)
        windows.append(_measure_window(stretch, window))
        clock = format_time(start_s, stretch.start)
        rows.append([clock, start_s, *_cells(windows[-1], _artefact_pct(stretch, window))])
    columns = (
        Column("clock", "From"),
        Column("start_s", "From", "s", 0),
        *TRENDED,
        _ARTEFACT,
        _REASON,
    )
    findings.add_table(Table("trends", "Trends", columns, rows))

    values = {key: np.array([item.measures.get(key, np.nan) for item in windows]) for key in _KEYS}
    night = _is_night(starts_s + settings.window_s / 2, stretch) if stretch.start else None
    trends = Trends(starts_s, settings.window_s, values, night)
    findings.details.append(trends)
    rates_bpm = values["mean_hr_bpm"][np.isfinite(values["mean_hr_bpm"])]
    findings.put("trend_window_count", count)
    findings.put("trend_empty_window_count", count - len(rates_bpm))
    for key, pick in (("trend_min_hr_bpm", min), ("trend_max_hr_bpm", max)):
        findings.put(
            key,
            pick(rates_bpm, default=np.nan),
            Code.DATA_LOST.notice("Every window is mostly missing."),
        )
    findings.add_table(_hourly_table(stretch, trends))
    _measure_day_and_night(stretch, trends, findings)


def _measure_window(stretch: Stretch, window: Span) -> Findings:
    found, settings = Findings(), stretch.settings
    series, beats = stretch.measured.ending_in(window), stretch.once(heartbeats).ending_in(window)
    if beats.lengths_s[beats.believed].sum() >= LEAST_COVERAGE * window.duration_s:
        _put_average_rate(found, beats)
    if series.covered_s < LEAST_COVERAGE * window.duration_s:
        found.lack(_KEYS, Code.DATA_LOST.notice("Less than half of the window has usable beats."))
        return found
    _measure_intervals(stretch, series, stretch.nn.ending_in(window), found)
    with found.attempt("dfa_alpha1"):
        found.put("dfa_alpha1", dfa_alpha(series, settings.dfa.short_beats))
    with found.attempt("lf_ms2", "hf_ms2", "lf_hf_ratio"):
        even = stretch.even_detrended.within(window)
        if not even.valid.any():
            raise Unavailable(Code.DATA_LOST.notice("The window lies in a gap."))
        estimate = welch_of(even, settings)
        for band, edges_hz in (("hf", settings.bands.hf_hz), ("lf", settings.bands.lf_hz)):
            need_band(band, estimate, settings.bands)
            found.measures[f"{band}_ms2"] = float(estimate.spectrum.power_between(*edges_hz))
        _put_ratio(found)
    return found


def _measure_intervals(
    stretch: Stretch, series: NNSeries, undetrended: NNSeries, found: Findings
) -> None:
    settings = stretch.settings.time
    with found.attempt(*_FROM_INTERVALS):
        found.put("sdnn_ms", sdnn_ms(series.values_ms))
        found.put("mean_hr_bpm", mean_hr_bpm(undetrended.values_ms, settings))
        found.put("rmssd_ms", rmssd_ms(series.differences_ms))
        found.put(
            "pnnx_pct",
            100 * nnx_count(series.differences_ms, settings.nnx_ms) / len(series.differences_ms),
        )


def _put_average_rate(found: Findings, beats: Heartbeats, chosen: Bools | bool = True) -> None:
    with found.attempt("average_hr_bpm"):
        found.put("average_hr_bpm", average_bpm(beats, beats.believed & chosen))
        found.reasons.pop("average_hr_bpm", None)


def _put_ratio(found: Findings) -> None:
    if found.measures["hf_ms2"] < 1e-8:
        raise Unavailable(STEADY)
    found.measures["lf_hf_ratio"] = found.measures["lf_ms2"] / found.measures["hf_ms2"]


def _artefact_pct(stretch: Stretch, window: Span) -> float:
    """The share of the window's recorded time that no untouched interval covers."""
    recorded = Span(
        max(window.start_s, stretch.span.start_s), min(window.end_s, stretch.span.end_s)
    )
    series = stretch.nn.ending_in(Span(recorded.start_s, recorded.end_s + 10))
    sound_s = (series.times_s.clip(*recorded) - series.starts_s.clip(*recorded))[
        ~series.corrected
    ].sum()
    return (
        float(max(round(100 - 100 * sound_s / recorded.duration_s, 6), 0))
        if recorded.duration_s > 0
        else 100.0
    )


def _cells(found: Findings, artefact_pct: float) -> list[Cell]:
    reasons = " ".join(dict.fromkeys(found.missing.values()))
    return [*(found.measures.get(key) for key in _KEYS), artefact_pct, reasons or None]


def _summary(
    stretch: Stretch, trends: Trends, intervals: slice | Bools, windows: Bools
) -> Findings:
    """Time-domain measures from the intervals themselves, and the others as window means."""
    found = Findings()
    _measure_intervals(stretch, stretch.measured[intervals], stretch.nn[intervals], found)
    for key in _FROM_WINDOWS:
        values = trends.values[key][windows & np.isfinite(trends.values[key])]
        if len(values):
            found.measures[key] = float(values.mean())
    with found.attempt("lf_hf_ratio"):
        if {"lf_ms2", "hf_ms2"} <= found.measures.keys():
            _put_ratio(found)
    found.lack(_KEYS, Code.DATA_LOST.notice("No window here has a value."))
    return found


def _hourly_table(stretch: Stretch, trends: Trends) -> Table:
    span, start = stretch.span, stretch.start
    rows = []
    for hour in whole_hours(span, start):
        windows = (trends.centres_s >= hour.start_s) & (trends.centres_s < hour.end_s)
        found = _summary(
            stretch, trends, slice(*np.searchsorted(stretch.nn.times_s, hour, "right")), windows
        )
        _put_average_rate(found, stretch.once(heartbeats).ending_in(hour))
        rows.append(
            [
                format_time(hour.start_s, start)[:-3],
                max(hour.start_s, span.start_s),
                *_cells(found, _artefact_pct(stretch, hour)),
            ]
        )
    columns = (
        Column("clock", "Hour"),
        Column("start_s", "From", "s", 0),
        *TRENDED,
        _ARTEFACT,
        _REASON,
    )
    return Table("hourly", "Hourly", columns, rows)


def _is_night(times_s: Floats, stretch: Stretch) -> Bools:
    settings = stretch.settings.trends
    hours = (seconds_after_midnight(stretch.start or datetime.min) + times_s) / 3600
    return (hours - settings.night_start_h) % 24 < (
        settings.night_end_h - settings.night_start_h
    ) % 24


def _measure_day_and_night(stretch: Stretch, trends: Trends, findings: Findings) -> None:
    if trends.night is None:
        raise Unavailable(
            Code.NOT_RECORDED.notice("The time of day at which the recording began is not known.")
        )
    by_night, beats = _is_night(stretch.nn.times_s, stretch), stretch.once(heartbeats)
    means_ms = {}
    for part, intervals, windows in (
        ("day", ~by_night, ~trends.night),
        ("night", by_night, trends.night),
    ):
        with findings.attempt("night_day_nn_difference_ms", *(f"{part}_{key}" for key in _KEYS)):
            need_duration(stretch.nn[intervals].covered_s, _LEAST_DAY_PART_S, f"of {part}")
            found = _summary(stretch, trends, intervals, windows)
            _put_average_rate(
                found, beats, _is_night(beats.times_s[1:], stretch) == (part == "night")
            )
            means_ms[part] = stretch.nn.values_ms[intervals].mean()
            for key in _KEYS:
                findings.put(
                    f"{part}_{key}", found.measures.get(key, np.nan), found.reasons.get(key)
                )
    if len(means_ms) == 2:
        findings.put("night_day_nn_difference_ms", means_ms["night"] - means_ms["day"])

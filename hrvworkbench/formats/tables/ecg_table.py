"""A table of ECG samples, with or without a time column."""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from hrvworkbench.formats.channels import millivolts_per, signal_recording
from hrvworkbench.formats.limits import MIN_ECG_RATE_HZ, check_rate
from hrvworkbench.formats.moments import later
from hrvworkbench.formats.question import ask_rate
from hrvworkbench.formats.sampled import Runs, runs_of
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import Role
from hrvworkbench.formats.tables.time_column import (
    Clock,
    clock_of,
    counts_rows,
    known_scale,
    time_columns,
)
from hrvworkbench.model.arrays import Floats, Ints
from hrvworkbench.model.reading import ReadOptions
from hrvworkbench.model.recording import Recording

_LONGEST_STEP_S = 1 / MIN_ECG_RATE_HZ


@dataclass(frozen=True, eq=False)
class _Sampling:
    rate_hz: float
    runs: Runs
    start: datetime | None
    note: str = ""


def read_ecg(
    grid: Grid, leads: list[Column], chosen: Column | None, options: ReadOptions
) -> Recording:
    sampling = _sampling(grid, leads[0], options)
    check_rate(sampling.rate_hz, grid.name)
    asked_unit = options.unit if options.unit and millivolts_per(options.unit) else ""
    columns = [*leads, *(other for other in grid.with_role(Role.RESPIRATION) if other not in leads)]
    signals = [
        sampling.runs.signal(
            column.name or f"Column {column.number}",
            column.values,
            sampling.rate_hz,
            column.unit if millivolts_per(column.unit) else asked_unit if column in leads else "",
        )
        for column in columns
    ]
    recording = signal_recording(grid.name, "", signals, ReadOptions(), lead_count=len(leads))
    warnings = []
    if options.rate_hz and abs(options.rate_hz / sampling.rate_hz - 1) > 0.01:
        warnings.append(
            f"The file's own sampling rate, {sampling.rate_hz:g} Hz, was used "
            f"instead of {options.rate_hz:g} Hz."
        )
    return replace(
        recording,
        ecg=recording.leads[leads.index(chosen)] if chosen else recording.ecg,
        gaps=sampling.runs.gaps(sampling.rate_hz),
        start=sampling.start,
        understood="; ".join(filter(None, [recording.understood, sampling.note])),
        warnings=tuple(warnings),
        reading=replace(recording.reading, unit="ecg", rate_hz=sampling.rate_hz),
    )


def has_ecg_clock(grid: Grid) -> bool:
    """Whether rows follow each other far faster than beats do."""
    return any(
        _mean_step(column) * (known_scale(column) or 1) < 0.6 * _LONGEST_STEP_S
        for column in time_columns(grid)
    )


def _mean_step(column: Column) -> float:
    lag = max(len(column.sample) // 4, 1)
    return float(np.median(column.sample[lag:] - column.sample[:-lag])) / lag


def _scale(column: Column) -> float | None:
    """Seconds per unit. Steps of exactly 1 may count milliseconds or just rows."""
    step = _mean_step(column)
    scale = known_scale(column)
    if scale is None and not counts_rows(column) and column.role is not Role.COUNTER:
        scale = next((s for s in (1.0, 1e-3, 1e-6, 1e-9) if step * s <= _LONGEST_STEP_S), None)
    return scale if scale and 0 < step * scale <= _LONGEST_STEP_S else None


def _sampling(grid: Grid, lead: Column, options: ReadOptions) -> _Sampling:
    scaled = [(column, _scale(column)) for column in time_columns(grid, lead)]
    clocks = [(column, clock_of(column, scale, grid.start)) for column, scale in scaled if scale]
    if not clocks:
        rate_hz = grid.rate_hz or options.rate_hz
        if rate_hz is None:
            problem = f"{grid.name} seems to hold ECG samples, but gives no sampling rate"
            raise ask_rate(problem, grid.preview)
        return _Sampling(rate_hz, Runs.unbroken(len(lead.values)), grid.start)
    # A sensor's own clock ticks more evenly than the phone's that logged it.
    _, clock = min(clocks, key=lambda pair: _unevenness(pair[0]))
    dated = next((other for _, other in clocks if other.start and other.start != grid.start), clock)
    first_s = float(dated.times_s[np.argmax(~np.isnan(dated.times_s))])
    rate_hz, runs = _rate_and_runs(grid, clock)
    return _Sampling(rate_hz, runs, later(dated.start, first_s), dated.note)


def _unevenness(column: Column) -> float:
    return float(np.mean(abs(np.diff(column.sample) / _mean_step(column) - 1) > 0.1))


def _rate_and_runs(grid: Grid, clock: Clock) -> tuple[float, Runs]:
    rows = np.flatnonzero(~np.isnan(clock.times_s))
    steps_s, strides = np.diff(clock.times_s[rows]), np.diff(rows)
    resolution_s = np.broadcast_to(clock.resolution_s, clock.times_s.shape)[rows[1:]]
    judged_s = (steps_s / strides)[:20_000]
    tick_s = float(np.percentile(judged_s[judged_s > 0], 90)) if np.any(judged_s > 0) else 0.0
    # Samples that arrive in packets share a time, and the packets come unevenly.
    is_even = np.mean(abs(judged_s - tick_s) < 0.4 * tick_s) > 0.9
    is_exact = is_even and np.ndim(clock.resolution_s) == 0
    allowed_s = (0.5 if is_even else 3) * tick_s + (0 if is_exact else resolution_s)
    breaks = (steps_s > strides * tick_s + allowed_s) | (steps_s < -allowed_s)
    if _are_rounding(np.flatnonzero(breaks), steps_s - tick_s, resolution_s):
        breaks[:] = False
    counted = ~breaks
    if np.mean(judged_s == 0) > 0.5:  # Count from tick to tick: the outer packets may be partial.
        ticks = np.flatnonzero(steps_s)
        counted[: ticks[0] + 1] = counted[ticks[-1] + 1 :] = False
    elapsed_s = float(steps_s[counted].sum())
    rate_hz = float(strides[counted].sum() / elapsed_s) if elapsed_s > 0 else 0.0
    check_rate(rate_hz, grid.name)
    doubt = (1 + breaks.sum()) * max(float(resolution_s[-1]), 1e-9) / elapsed_s
    rate_hz = _rounded(rate_hz, min(doubt + 1e-7, 1e-3), grid.rate_hz)
    missing = np.round(steps_s[breaks] * rate_hz) - strides[breaks]
    # Where the clock starts again, nobody knows for how long it stood: leave a second.
    missing = np.where(missing < 0, np.ceil(rate_hz), missing)
    return rate_hz, runs_of(grid.name, len(clock.times_s), rows[1:][breaks], missing, rate_hz)


def _are_rounding(breaks: Ints, excess_s: Floats, resolution_s: Floats) -> bool:
    """At 976 Hz a clock in whole milliseconds skips one like clockwork, with no sample lost."""
    return bool(
        len(breaks) >= 10
        and np.ptp(np.diff(breaks)) <= 1
        and np.all(abs(excess_s[breaks]) < 1.01 * resolution_s[breaks])
    )


def _rounded(rate_hz: float, doubt: float, stated_hz: float | None) -> float:
    """The stated or the roundest rate that the times allow."""
    candidates = [stated_hz or 0, *(round(rate_hz, decimals) for decimals in range(4))]
    return float(next((rate for rate in candidates if abs(rate / rate_hz - 1) <= doubt), rate_hz))

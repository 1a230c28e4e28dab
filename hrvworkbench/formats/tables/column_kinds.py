"""What kind of thing a column holds, by its heading and its values."""

from dataclasses import replace

import numpy as np

from hrvworkbench.formats.channels import millivolts_per
from hrvworkbench.formats.question import ask_unit
from hrvworkbench.formats.tables.beat_table import (
    marks_beats,
)
from hrvworkbench.formats.tables.ecg_table import (
    has_ecg_clock,
    sample_clocks,
)
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import SECONDS_PER, Role
from hrvworkbench.formats.tables.interval_clock import agrees_with_a_clock
from hrvworkbench.formats.tables.time_column import counts_rows, time_columns
from hrvworkbench.formats.tables.units import fitting_unit
from hrvworkbench.formats.tables.waveform import looks_like_ecg, swings_below_zero
from hrvworkbench.formats.wave_shapes import PULSE_PERIODS_S, is_lopsided, smooth_period
from hrvworkbench.model.provenance import ReadOptions

# Slow breathing swings intervals over a dozen beats. A pulse takes more samples than this.
_SHORTEST_WAVE = 20


def recast(column: Column) -> Column:
    """Where the values plainly contradict the heading, they decide."""
    values = column.sample
    if column.role is Role.INTERVAL and is_clock(column) and values[-1] > 10 * values[0]:
        return replace(column, role=Role.COUNTER if counts_rows(column) else Role.TIME)
    is_wave = column.role is Role.COUNTER and not column.rises and "sample" in column.name.lower()
    if is_wave and (swings_below_zero(values) or looks_like_ecg(values)):
        return replace(column, role=Role.UNKNOWN, unit="")
    return column


def is_clock(column: Column) -> bool:
    """A few intervals may rise by chance, but never to several times their size."""
    values = column.sample
    return column.rises and (len(values) >= 20 or values[-1] > 2.5 * values[0] or values[0] > 4000)


def typical_of(column: Column) -> float:
    positive = column.sample[column.sample > 0]
    return float(np.median(positive)) if len(positive) else 0.0


def is_lead(column: Column) -> bool:
    return column.role is Role.ECG or looks_like_ecg(column.sample)


def is_sampled(grid: Grid, column: Column, options: ReadOptions) -> bool:
    """An ECG or a pulse wave, whatever its heading."""
    if (
        column.role in (Role.ECG, Role.PULSE)
        or marks_beats(column)
        or _is_wave(grid, column, options)
    ):
        return True
    if column.role in (Role.INTERVAL, Role.HEART_RATE, Role.TIME) or is_clock(column):
        return False
    if column.unit in SECONDS_PER or column.unit == "bpm":
        return False
    if options.unit == "ecg" or millivolts_per(column.unit or options.unit or ""):
        return True
    if has_ecg_clock(grid) or swings_below_zero(column.sample):
        return True
    has_rate = bool(grid.rate_hz or options.rate_hz)
    if options.unit is not None and not has_rate:
        return False
    fits = fitting_unit(typical_of(column), ["s", "ms"], grid, options)
    if looks_like_ecg(column.sample) and not agrees_with_a_clock(grid, column):
        if fits and not has_rate and not time_columns(grid, column):
            problem = f"{grid.name} looks like ECG samples or a pulse wave, but could be intervals"
            raise ask_unit(problem, ["ecg", "pulse", fits.key], grid.preview)
        return True
    return has_rate and not fits and options.unit is None


def _is_wave(grid: Grid, column: Column, options: ReadOptions) -> bool:
    """Whether it swings as a pulse does. Raises the question if only its shape says so."""
    if options.unit == "pulse" and column.role is not Role.TIME:
        return not agrees_with_a_clock(grid, column)
    period = smooth_period(column.sample) if not column.rises else None
    if period is None or options.unit in (*SECONDS_PER, "bpm") or agrees_with_a_clock(grid, column):
        return False
    ticks_s = [
        scale * float(np.ptp(c.sample)) / len(c.sample) for c, scale in sample_clocks(grid, column)
    ]
    ticks_s += [1 / rate_hz for rate_hz in (grid.rate_hz, options.rate_hz) if rate_hz]
    if any(PULSE_PERIODS_S[0] < period * tick_s < PULSE_PERIODS_S[1] for tick_s in ticks_s):
        return True
    is_untimed = not ticks_s and not time_columns(grid, column) and not column.unit
    if is_untimed and not options.unit and period >= _SHORTEST_WAVE and is_lopsided(column.sample):
        fits = fitting_unit(typical_of(column), ["s", "ms"], grid, options)
        if fits and (column.role is Role.INTERVAL or not looks_like_ecg(column.sample)):
            problem = f"{grid.name} looks like a pulse wave, though its values could be intervals"
            raise ask_unit(problem, ["pulse", fits.key], grid.preview)
        return column.role is not Role.INTERVAL and not fits
    return False

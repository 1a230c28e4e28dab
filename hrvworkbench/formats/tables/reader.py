"""Decide what a table holds: by its headings where it has them, else by its values."""

import re
from dataclasses import replace

import numpy as np

from hrvworkbench.formats.channels import millivolts_per
from hrvworkbench.formats.question import AmbiguousInput, Choice, ask_channel, ask_unit
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.beat_table import read_beat_times, read_heart_rate
from hrvworkbench.formats.tables.ecg_table import has_ecg_clock, read_ecg
from hrvworkbench.formats.tables.grid import Column, Grid, read_grid
from hrvworkbench.formats.tables.headings import SECONDS_PER, Role, role_of
from hrvworkbench.formats.tables.interval_table import agrees_with_a_clock, read_intervals
from hrvworkbench.formats.tables.rows import unreadable_warnings
from hrvworkbench.formats.tables.time_column import counts_rows, is_whole, time_columns
from hrvworkbench.formats.tables.units import fitting_unit, overruled_warnings
from hrvworkbench.formats.tables.waveform import looks_like_ecg, swings_below_zero
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.reading import ReadOptions
from hrvworkbench.model.recording import Recording

# A typical value in this range may be a human's heart rate, or a rodent's interval.
_HEART_RATE_BPM = (25, 170)
_HIGHEST_BPM = 250
_STRIP_SAMPLES = 2500  # Ten seconds of ECG.


class ResultsTable(InputError):
    """The table holds HRV measures, which have been worked out already."""


def read_table(source: Source, options: ReadOptions) -> Recording:
    return replace(interpret(read_grid(source), options), format="Table")


def interpret(grid: Grid, options: ReadOptions) -> Recording:
    empty = [column for column in grid.columns if not len(column.sample)]
    grid = replace(grid, columns=tuple(_recast(c) for c in grid.columns if c not in empty))
    grid = _oldest_first(grid)
    chosen = _asked_for(grid, options.channel)
    if grid.has_a_row_a_day or (chosen is None and not grid.with_role(Role.INTERVAL, Role.ECG)):
        _refuse_results(grid)
        for column in empty:
            if column.role in (Role.INTERVAL, Role.ECG) and not grid.with_role(Role.HEART_RATE):
                raise InputError(f"In {grid.name}, {column.title} holds no numbers.")
    columns = [chosen] if chosen else _candidates(grid)
    unheeded = options.channel is not None and chosen is None and len(grid.columns) > 1
    if len(columns[0].unreadable) > len(columns[0].values) / 4:
        raise InputError(
            f"In {grid.name}, many values of {columns[0].title} are not numbers, "
            f"such as “{columns[0].unreadable[0]}”."
        )
    is_ecg = all(_is_ecg(grid, column, options) for column in columns)
    if len(columns) > 1 and (unheeded or not is_ecg or not all(map(_is_lead, columns))):
        raise _ask_column(grid, columns, options.channel)
    if is_ecg:
        leads = [c for c in grid.columns if c in columns or c.role is Role.ECG]
        recording = read_ecg(grid, leads, chosen, options)
    else:
        recording = _read_series(grid, columns[0], options)
    warnings = [*recording.warnings, *unreadable_warnings(columns[0].unreadable)]
    # A blank row after every value is only double spacing.
    if 0 < columns[0].blank_runs < len(columns[0].values) / 2:
        warnings.append(
            "Blank rows among the values were skipped. If they stand for values that were "
            "removed, write NaN in them, so that they count as gaps."
        )
    if recording.heart_rate:
        warnings += [f"In this file, {c.title} is empty." for c in empty if c.role is Role.INTERVAL]
    if unheeded:
        warnings.append(f"There is no column {options.channel}; {columns[0].title} was read.")
    return replace(recording, warnings=tuple(warnings))


def _oldest_first(grid: Grid) -> Grid:
    """Some apps export the newest row first."""
    clocks = [column for column in grid.with_role(Role.TIME) if not column.rises]
    if len(grid.columns) < 2 or not any(replace(c, values=c.values[::-1]).rises for c in clocks):
        return grid
    return replace(
        grid,
        columns=tuple(replace(column, values=column.values[::-1]) for column in grid.columns),
        texts={name: texts[::-1] for name, texts in grid.texts.items()},
    )


def _recast(column: Column) -> Column:
    """Where the values plainly contradict the heading, they decide."""
    values = column.sample
    if column.role is Role.INTERVAL and _is_clock(column) and values[-1] > 10 * values[0]:
        return replace(column, role=Role.COUNTER if counts_rows(column) else Role.TIME)
    is_wave = column.role is Role.COUNTER and not column.rises and "sample" in column.name.lower()
    if is_wave and (swings_below_zero(values) or looks_like_ecg(values)):
        return replace(column, role=Role.UNKNOWN, unit="")
    return column


def _asked_for(grid: Grid, channel: str | None) -> Column | None:
    if channel is None:
        return None
    key = channel.strip().casefold()
    spellings = (
        lambda column: column.name.casefold(),
        lambda column: re.sub(r"\s*[(\[].*", "", column.name.casefold()),
        lambda column: str(column.number),
        lambda column: f"column {column.number}",
        lambda column: f"{column.name.casefold()} ({column.number})",
    )
    return next((c for spelt in spellings for c in grid.columns if spelt(c) == key), None)


def _refuse_results(grid: Grid) -> None:
    words = [cell for texts in grid.texts.values() for cell in texts[:100]]
    in_rows = {word for word in words if role_of(word) is Role.SUMMARY}
    if grid.has_a_row_a_day or grid.with_role(Role.SUMMARY) or len(in_rows) > 1:
        raise ResultsTable(
            f"{grid.name} is a table of HRV results or daily summaries; it holds no beats."
        )


def _candidates(grid: Grid) -> list[Column]:
    """The columns that may be the recording; several only if they are leads, or in doubt."""
    intervals, leads = grid.with_role(Role.INTERVAL), grid.with_role(Role.ECG)
    if leads and (not intervals or has_ecg_clock(grid) or looks_like_ecg(leads[0].sample)):
        return leads
    rates = grid.with_role(Role.HEART_RATE)
    # Beside heart rate, an RR of 16 is the respiratory rate.
    intervals = [c for c in intervals if not (rates and 4 < _typical(c) < 40)]
    unknown = [c for c in grid.with_role(Role.UNKNOWN) if not _is_clock(c)]
    if intervals or rates:
        return intervals or [c for c in unknown if _goes_with(c, rates[0])][:1] or rates[:1]
    varying = [c for c in unknown if len(np.unique(c.sample)) > 2 or agrees_with_a_clock(grid, c)]
    if len(varying) > 1:
        return _narrowed(grid, varying)
    if varying or (unknown and not _beat_clocks(grid)):
        return varying or unknown
    # A lone column headed "time" or "ms" that does not rise can only be intervals.
    columns = _beat_clocks(grid) or [c for c in grid.with_role(Role.TIME) if len(grid.columns) == 1]
    if not columns or grid.with_role(Role.OTHER, Role.RESPIRATION):
        raise InputError(f"{grid.name} has no column of intervals, beat times, ECG or heart rate.")
    return columns


def _is_clock(column: Column) -> bool:
    """A few intervals may rise by chance, but never to several times their size."""
    values = column.sample
    return column.rises and (len(values) >= 20 or values[-1] > 2.5 * values[0] or values[0] > 4000)


def _beat_clocks(grid: Grid) -> list[Column]:
    clocks = [c for c in time_columns(grid) if not counts_rows(c) and (c.name or _is_clock(c))]
    if len(clocks) > 1:
        first, second = (np.nan_to_num(np.diff(column.values)) for column in clocks[:2])
        scale = np.median(second) / (np.median(first) or 1)
        if np.allclose(first * scale, second, rtol=0.02):  # The same beats, in two units.
            return [min(clocks, key=is_whole)]
    return clocks


def _narrowed(grid: Grid, columns: list[Column]) -> list[Column]:
    if timed := [column for column in columns if agrees_with_a_clock(grid, column)]:
        return timed
    if leads := [column for column in columns if looks_like_ecg(column.sample)]:
        return leads
    paired = [c for c in columns if any(_goes_with(c, other) for other in columns[:10])]
    # Intervals in ms are larger than the heart rates that go with them; in seconds, smaller.
    paired.sort(key=lambda column: (_typical(column) > 4, -_typical(column)))
    return paired[:1] or columns


def _goes_with(intervals: Column, rates: Column) -> bool:
    products = intervals.values * rates.values
    return intervals is not rates and any(
        np.mean(abs(products / minute - 1) < 0.1) > 0.8 for minute in (60, 60000)
    )


def _is_lead(column: Column) -> bool:
    return column.role is Role.ECG or looks_like_ecg(column.sample)


def _typical(column: Column) -> float:
    positive = column.sample[column.sample > 0]
    return float(np.median(positive)) if len(positive) else 0.0


def _is_ecg(grid: Grid, column: Column, options: ReadOptions) -> bool:
    if column.role is Role.ECG:
        return True
    if column.role in (Role.INTERVAL, Role.HEART_RATE, Role.TIME) or _is_clock(column):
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
    fits = fitting_unit(_typical(column), ["s", "ms"], grid, options)
    if looks_like_ecg(column.sample) and not agrees_with_a_clock(grid, column):
        if fits and not has_rate and not time_columns(grid, column):
            problem = f"{grid.name} looks like ECG samples, though its values could be intervals"
            raise ask_unit(problem, ["ecg", fits.key], grid.preview)
        return True
    return has_rate and not fits and options.unit is None


def _read_series(grid: Grid, column: Column, options: ReadOptions) -> Recording:
    typical = _typical(column)
    if column.rises and _is_timing(column):
        return read_beat_times(grid, column, options)
    is_named = column.role is Role.INTERVAL or column.unit in SECONDS_PER
    if column.role is Role.HEART_RATE or column.unit == "bpm":
        return read_heart_rate(grid, column, options)
    if not is_named and options.unit == "bpm" and 20 < typical < _HIGHEST_BPM:
        return read_heart_rate(grid, column, options)
    if swings_below_zero(column.sample):
        raise InputError(
            f"In {grid.name}, {column.title} has negative values, which intervals cannot have; "
            "it may be a detrended series."
        )
    if not is_named and options.unit is None and _may_be_heart_rate(grid, column, typical):
        problem = f"The values in {grid.name}, around {typical:g}, have more than one reading"
        raise ask_unit(problem, ["bpm", "ms", "samples"], grid.preview)
    unit = fitting_unit(typical, [column.unit, options.unit, "s", "ms"], grid, options)
    if unit is None and not is_named and options.unit is None and len(column.values) > 1000:
        problem = f"The values in {grid.name}, around {typical:g}, are not intervals in ms or s"
        raise ask_unit(problem, ["ecg", "samples"], grid.preview)
    if unit is None:
        raise InputError(
            f"The values in {grid.name}, around {typical:g}, are not heartbeat intervals "
            "in seconds or in milliseconds."
        )
    spills = any(other.number == column.number + 1 and not other.name for other in grid.columns)
    if unit.key == "s" and is_whole(column) and spills:
        raise InputError(
            f"In {grid.name}, {column.title} holds whole seconds, too coarse for intervals; "
            "their decimals may have been split off at a comma."
        )
    recording = read_intervals(grid, column, unit)
    warnings = (*overruled_warnings(unit, column.unit, options), *recording.warnings)
    if options.rate_hz and not (is_named or options.unit) and len(column.values) > _STRIP_SAMPLES:
        warnings += (
            "The values look like intervals, so the sampling rate was not used; "
            "if they are an ECG, set the unit to ecg.",
        )
    return replace(recording, warnings=warnings)


def _is_timing(column: Column) -> bool:
    is_measured = column.role in (Role.INTERVAL, Role.HEART_RATE)
    return column.role is Role.TIME or (not is_measured and _is_clock(column))


def _may_be_heart_rate(grid: Grid, column: Column, typical: float) -> bool:
    return (
        _HEART_RATE_BPM[0] <= typical < _HEART_RATE_BPM[1]
        and role_of(grid.name) is not Role.INTERVAL
        and not agrees_with_a_clock(grid, column)
    )


def _ask_column(grid: Grid, columns: list[Column], wanted: str | None) -> AmbiguousInput:
    names = [column.name.casefold() for column in grid.columns]
    choices = [
        Choice(
            column.name
            if column.name and names.count(column.name.casefold()) == 1
            else str(column.number),
            column.name or f"Column {column.number}",
        )
        for column in columns
    ]
    problem = (
        f"{grid.name} has several columns that may be the recording"
        if wanted is None
        else f"{grid.name} has no column {wanted}"
    )
    return ask_channel(problem, "Which column should be read?", choices, grid.preview)

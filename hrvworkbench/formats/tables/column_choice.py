"""Which of a table's columns is the recording."""

import re

import numpy as np

from hrvworkbench.formats.question import AmbiguousInput, Choice, ask_channel
from hrvworkbench.formats.tables.beat_table import (
    marks_beats,
)
from hrvworkbench.formats.tables.column_kinds import (
    is_clock,
    typical_of,
)
from hrvworkbench.formats.tables.ecg_table import (
    has_ecg_clock,
)
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import Role
from hrvworkbench.formats.tables.interval_clock import agrees_with_a_clock
from hrvworkbench.formats.tables.time_column import counts_rows, is_whole, time_columns
from hrvworkbench.formats.tables.waveform import looks_like_ecg
from hrvworkbench.model.errors import InputError


def asked_for(grid: Grid, channel: str | None) -> Column | None:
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


def candidates_in(grid: Grid) -> list[Column]:
    """The columns that may be the recording; several only if they are leads, or in doubt."""
    intervals, leads = grid.with_role(Role.INTERVAL), grid.with_role(Role.ECG)
    leads = [column for column in leads if not marks_beats(column)]
    if leads and (not intervals or has_ecg_clock(grid) or looks_like_ecg(leads[0].sample)):
        return leads
    if (waves := grid.with_role(Role.PULSE)) and (not intervals or has_ecg_clock(grid)):
        return waves[:1]
    marks = [
        c for c in grid.with_role(Role.TIME, Role.ECG, Role.UNKNOWN, Role.COUNTER) if marks_beats(c)
    ]
    if (
        marks
        and not intervals
        and not any(
            looks_like_ecg(c.sample) for c in grid.with_role(Role.UNKNOWN) if c not in marks
        )
    ):
        return marks
    rates = grid.with_role(Role.HEART_RATE)
    # Beside heart rate, an RR of 16 is the respiratory rate.
    intervals = [c for c in intervals if not (rates and 4 < typical_of(c) < 40)]
    unknown = [c for c in grid.with_role(Role.UNKNOWN) if not is_clock(c)]
    if intervals or rates:
        return intervals or [c for c in unknown if _goes_with(c, rates[0])][:1] or rates[:1]
    varying = [c for c in unknown if len(np.unique(c.sample)) > 2 or agrees_with_a_clock(grid, c)]
    if len(varying) > 1:
        return _narrowed(grid, varying)
    if varying or (unknown and not _beat_clocks(grid)):
        return varying or unknown
    # A lone column headed "time" or "ms" that does not rise can only be intervals.
    columns = _beat_clocks(grid) or [c for c in grid.with_role(Role.TIME) if len(grid.columns) == 1]
    if not columns or grid.with_role(Role.OTHER, Role.LOAD, Role.RESPIRATION):
        raise InputError(f"{grid.name} has no column of intervals, beat times, ECG or heart rate.")
    return columns


def _beat_clocks(grid: Grid) -> list[Column]:
    clocks = [c for c in time_columns(grid) if not counts_rows(c) and (c.name or is_clock(c))]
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
    paired.sort(key=lambda column: (typical_of(column) > 4, -typical_of(column)))
    return paired[:1] or columns


def _goes_with(intervals: Column, rates: Column) -> bool:
    products = intervals.values * rates.values
    return intervals is not rates and any(
        np.mean(abs(products / minute - 1) < 0.1) > 0.8 for minute in (60, 60000)
    )


def ask_column(grid: Grid, columns: list[Column], wanted: str | None) -> AmbiguousInput:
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

"""A table of beat times, or of heart rate."""

import numpy as np

from hrvworkbench.formats.intervals import heart_rate
from hrvworkbench.formats.moments import later
from hrvworkbench.formats.question import ask_rate, ask_unit
from hrvworkbench.formats.tables.ecg_table import weigh_sampling
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import SECONDS_PER, Role
from hrvworkbench.formats.tables.labels import NOT_A_BEAT, labels_in
from hrvworkbench.formats.tables.loads import loads_in
from hrvworkbench.formats.tables.time_column import (
    clock_of,
    counts_rows,
    is_whole,
    known_scale,
    time_columns,
)
from hrvworkbench.formats.tables.units import IntervalUnit, fitting_unit
from hrvworkbench.model.arrays import true_runs
from hrvworkbench.model.beats import Beats, LabelSource
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.spans import Spans

_LONGEST_HEART_RATE_STEP_S = 900
_SHORTEST_HUMAN_MS = 300


def read_beat_times(grid: Grid, column: Column, options: ReadOptions) -> Recording:
    unit = _unit(grid, column, options)
    clock = clock_of(column, unit.milliseconds / 1000, grid.start)
    labels, notices = labels_in(grid)
    is_beat = np.ones(len(column.values), bool) if labels is None else labels != NOT_A_BEAT
    rows = np.flatnonzero(is_beat & ~np.isnan(clock.times_s))
    steps_s = np.diff(clock.times_s[rows])
    if np.any(steps_s < 0):
        row = rows[np.argmax(steps_s < 0) + 1] + 1
        raise InputError(f"The beat times in {grid.name} run backwards at row {row} of the data.")
    rows = rows[np.r_[True, steps_s > 1e-6][: len(rows)]]
    if len(rows) < 2 or np.median(clock.resolution_s) >= 1:
        raise InputError(f"The times in {grid.name} are too few or too coarse to be beat times.")
    shift_s = min(float(clock.times_s[rows[0]]), 0.0)
    times_s = clock.times_s[rows] - shift_s
    lost = np.diff(np.cumsum(np.isnan(column.values))[rows]) > 0
    return Recording(
        beats=Beats.unlabelled(times_s)
        if labels is None
        else Beats(times_s, labels[rows], LabelSource.FILE),
        gaps=Spans(times_s[:-1][lost], times_s[1:][lost]),
        start=later(clock.start, shift_s),
        notices=tuple(notices),
        reading=column.read_as(f"times in {unit.label}"),
        understood="; ".join(
            filter(None, [f"{column.title}, beat times in {unit.label}", clock.note])
        ),
    )


def read_beat_marks(grid: Grid, column: Column, options: ReadOptions) -> Recording:
    """A row for each sample, and 0 in all but those that have a beat."""
    claim, notices = weigh_sampling(grid, column, options)
    times_s = claim.sampling.times_s(true_runs(column.values > 0)[0])
    if len(times_s) < 2 or not fitting_unit(
        float(np.median(np.diff(times_s))), ["s"], grid, options
    ):
        raise InputError(
            f"The marks in {column.title} of {grid.name} are not spaced like heartbeats."
        )
    return Recording(
        beats=Beats.unlabelled(times_s),
        gaps=claim.sampling.gaps,
        start=claim.start,
        understood=f"{column.title}, beats marked among samples at {claim.sampling.rate_hz:g} Hz",
        notices=tuple(notices),
        reading=column.read_as("marks", claim.sampling.rate_hz),
    )


def marks_beats(column: Column) -> bool:
    marked = column.sample != 0
    return (
        0 < marked.mean() < 0.2
        and np.ptp(column.sample[marked]) == 0
        and column.sample.max() > 0
        and len(true_runs(marked)[0]) > 2
    )


def _unit(grid: Grid, column: Column, options: ReadOptions) -> IntervalUnit:
    step = float(np.median(np.diff(column.sample)))
    scale = known_scale(column)
    stated = next((key for key, value in SECONDS_PER.items() if value == scale), column.unit)
    unit = None
    if not counts_rows(column):
        unit = fitting_unit(step, [stated, options.unit, "s"], grid, options)
    if unit is None and not stated and not counts_rows(column):
        if is_whole(column) and (options.rate_hz or _must_be_samples(step, grid.rate_hz)):
            unit = fitting_unit(step, ["samples"], grid, options)
        elif step >= 10 and options.unit is None:
            problem = f"The beat times in {grid.name} may be milliseconds or sample numbers"
            raise ask_unit(problem, ["ms", "samples"], grid.preview)
    if unit is None:
        raise InputError(f"The rising numbers in {grid.name} are not spaced like heartbeats.")
    return unit


def _must_be_samples(step: float, rate_hz: float | None) -> bool:
    """A rate above the table is that of the ECG, and leaves the unit of the beat times open."""
    if rate_hz is None:
        return False
    return rate_hz == 1000 or step < _SHORTEST_HUMAN_MS <= 1000 * step / rate_hz


def read_heart_rate(grid: Grid, column: Column, options: ReadOptions) -> Recording:
    clocks = [
        other
        for other in time_columns(grid, column)
        if other.role is Role.TIME or not counts_rows(other)
    ]
    start, note, rate_hz = grid.start, "", grid.rate_hz or options.rate_hz
    if clocks:
        step = np.ptp(clocks[0].sample) / len(clocks[0].sample)
        scale = known_scale(clocks[0]) or (1e-3 if step > 100 else 1.0)
        clock = clock_of(clocks[0], scale, grid.start)
        times_s, start, note = clock.times_s, clock.start, clock.note
        if step * scale > _LONGEST_HEART_RATE_STEP_S:
            raise InputError(f"{grid.name} holds occasional heart rates, not a recording of beats.")
    elif rate_hz:
        times_s = np.arange(len(column.values)) / rate_hz
    else:
        problem = f"{grid.name} holds heart rate, but neither times nor a sampling rate"
        raise ask_rate(problem, grid.preview, (0.2, 0.5, 1, 2, 4))
    return Recording(
        heart_rate=heart_rate(grid.name, times_s, column.values),
        start=start,
        loads=loads_in(grid, times_s),
        reading=column.read_as("bpm", None if clocks else rate_hz),
        understood="; ".join(filter(None, [f"{column.title}, heart rate in bpm", note])),
    )

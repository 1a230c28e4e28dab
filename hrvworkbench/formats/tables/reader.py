"""Decide what a table holds: by its headings where it has them, else by its values."""

from contextlib import suppress
from dataclasses import replace

from hrvworkbench.formats.question import ask_unit
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.beat_table import (
    marks_beats,
    read_beat_marks,
    read_beat_times,
    read_heart_rate,
)
from hrvworkbench.formats.tables.column_choice import ask_column, asked_for, candidates_in
from hrvworkbench.formats.tables.column_kinds import (
    is_clock,
    is_lead,
    is_sampled,
    recast,
    typical_of,
)
from hrvworkbench.formats.tables.ecg_table import (
    counters_of,
    read_samples,
    sample_clocks,
)
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.grid_text import read_grid
from hrvworkbench.formats.tables.headings import SECONDS_PER, Role, role_of
from hrvworkbench.formats.tables.interval_claims import weigh_intervals
from hrvworkbench.formats.tables.interval_clock import agrees_with_a_clock
from hrvworkbench.formats.tables.interval_table import read_intervals
from hrvworkbench.formats.tables.reshaping import reshaped
from hrvworkbench.formats.tables.rows import unreadable_notices
from hrvworkbench.formats.tables.time_column import is_whole
from hrvworkbench.formats.tables.waveform import swings_below_zero
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import no_progress
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording

# A typical value in this range may be a human's heart rate, or a rodent's interval.
_HEART_RATE_BPM = (25, 170)
_HIGHEST_BPM = 250
_LONG_BYTES, _JUDGED_BLOCKS = 30_000_000, 40
_STRIP_SAMPLES = 2500  # Ten seconds of ECG.


class ResultsTable(InputError):
    """The table holds HRV measures, which have been worked out already."""


def read_table(source: Source, options: ReadOptions) -> Recording:
    return replace(interpret(_grid_of(source, options), options), format="Table")


def _grid_of(source: Source, options: ReadOptions) -> Grid:
    """Of a long table of samples, only the columns that its beginning shows to be needed."""
    if source.size < _LONG_BYTES:
        return read_grid(source)
    start = read_grid(replace(source, progress=no_progress), _JUDGED_BLOCKS)
    with suppress(InputError):
        if reshaped(start, options) is start and (leads := interpret(start, options).leads):
            names = {lead.name for lead in leads}
            waves = [c for c in start.columns if (c.name or f"Column {c.number}") in names]
            waves += start.with_role(Role.RESPIRATION, Role.PULSE, Role.SIGNAL, Role.CONDITION)
            clocks = [column for column, _ in sample_clocks(start)]
            # Another clock than the best one is only needed for the date, which is known by now.
            kinds = {column.number: "d" for column in (*clocks[:1], *counters_of(start)[:1])}
            kinds |= {column.number: "f" for column in waves}
            kinds |= {
                n: "" for n, name in enumerate(start.preview.header, 1) if name in start.texts
            }
            return replace(read_grid(source, kinds=kinds), start=interpret(start, options).start)
    return read_grid(source)


def interpret(grid: Grid, options: ReadOptions) -> Recording:
    """The recording that the columns hold, with all that was done to them or left out."""
    grid = reshaped(grid, options)
    recording = _interpreted(grid, options)
    read = {name.partition(" ")[0] for name in recording.reading.columns}
    rivals = [
        column
        for column in grid.with_role(Role.INTERVAL, Role.ECG, Role.PULSE)
        if len(column.sample)
        and str(column.number) not in read
        and column.name not in recording.reading.columns
    ]
    unread = f"not read: {', '.join(column.name for column in rivals)}" * bool(rivals)
    others = [(column.name, ReadOptions(column.name)) for column in rivals]
    return replace(
        recording,
        understood="; ".join(filter(None, [recording.understood, *grid.notes, unread])),
        reading=replace(recording.reading, part=grid.part),
        others=tuple(dict.fromkeys([*recording.others, *others])),
    )


def _interpreted(grid: Grid, options: ReadOptions) -> Recording:
    empty = [column for column in grid.columns if not len(column.sample)]
    grid = replace(grid, columns=tuple(recast(c) for c in grid.columns if c not in empty))
    chosen = asked_for(grid, options.channel)
    if grid.has_a_row_a_day or (
        chosen is None and not grid.with_role(Role.INTERVAL, Role.ECG, Role.PULSE)
    ):
        _refuse_results(grid)
        for column in empty:
            if column.role in (Role.INTERVAL, Role.ECG) and not grid.with_role(Role.HEART_RATE):
                raise InputError(f"In {grid.name}, {column.title} holds no numbers.")
    columns = [chosen] if chosen else candidates_in(grid)
    unheeded = options.channel is not None and chosen is None and len(grid.columns) > 1
    if len(columns[0].unreadable) > len(columns[0].values) / 4:
        raise InputError(
            f"In {grid.name}, many values of {columns[0].title} are not numbers, "
            f"such as “{columns[0].unreadable[0]}”."
        )
    is_ecg = all(is_sampled(grid, column, options) for column in columns)
    if len(columns) > 1 and (unheeded or not is_ecg or not all(map(is_lead, columns))):
        raise ask_column(grid, columns, options.channel)
    if marks_beats(columns[0]):
        recording = read_beat_marks(grid, columns[0], options)
    elif is_ecg:
        takes_leads = columns[0].role is not Role.PULSE
        leads = [c for c in grid.columns if c in columns or (takes_leads and c.role is Role.ECG)]
        recording = read_samples(grid, leads, chosen, options)
    else:
        recording = _read_series(grid, columns[0], options)
    notices = [*recording.notices, *unreadable_notices(columns[0].unreadable)]
    # A blank row after every value is only double spacing.
    if 0 < columns[0].blank_runs < len(columns[0].values) / 2:
        notices.append(
            Code.UNREADABLE_VALUES.notice(
                "Blank rows among the values were skipped. If they stand for values that were "
                "removed, write NaN in them, so that they count as gaps."
            )
        )
    if recording.heart_rate:
        notices += [
            Code.CHANNEL_NOT_FOUND.notice(f"In this file, {c.title} is empty.")
            for c in empty
            if c.role is Role.INTERVAL
        ]
    if unheeded:
        notices.append(
            Code.CHANNEL_NOT_FOUND.notice(
                f"There is no column {options.channel}; {columns[0].title} was read."
            )
        )
    return replace(recording, notices=tuple(notices))


def _refuse_results(grid: Grid) -> None:
    words = [cell for texts in grid.texts.values() for cell in texts[:100]]
    in_rows = {word for word in words if role_of(word) is Role.SUMMARY}
    if grid.has_a_row_a_day or grid.with_role(Role.SUMMARY) or len(in_rows) > 1:
        raise ResultsTable(
            f"{grid.name} is a table of HRV results or daily summaries; it holds no beats."
        )


def _read_series(grid: Grid, column: Column, options: ReadOptions) -> Recording:
    typical = typical_of(column)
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
    weighed = weigh_intervals(grid, column, options)
    if weighed is None and not is_named and options.unit is None and len(column.values) > 1000:
        problem = f"The values in {grid.name}, around {typical:g}, are not intervals in ms or s"
        raise ask_unit(problem, ["ecg", "pulse", "samples"], grid.preview)
    if weighed is None:
        raise InputError(
            f"The values in {grid.name}, around {typical:g}, are not heartbeat intervals "
            "in seconds or in milliseconds."
        )
    spills = any(other.number == column.number + 1 and not other.name for other in grid.columns)
    claim, objections = weighed
    if claim.unit.key == "s" and is_whole(column) and spills:
        raise InputError(
            f"In {grid.name}, {column.title} holds whole seconds, too coarse for intervals; "
            "their decimals may have been split off at a comma."
        )
    recording = read_intervals(grid, column, claim, bool(claim.pace and not claim.pace.fits))
    notices = (*objections * (recording.beats is not None), *recording.notices)
    if options.rate_hz and not (is_named or options.unit) and len(column.values) > _STRIP_SAMPLES:
        notices += (
            Code.UNIT_IN_DOUBT.notice(
                "The values look like intervals, so the sampling rate was not used; "
                "if they are an ECG, set the unit to ecg."
            ),
        )
    return replace(recording, notices=notices)


def _is_timing(column: Column) -> bool:
    is_measured = column.role in (Role.INTERVAL, Role.HEART_RATE)
    return column.role is Role.TIME or (not is_measured and is_clock(column))


def _may_be_heart_rate(grid: Grid, column: Column, typical: float) -> bool:
    return (
        _HEART_RATE_BPM[0] <= typical < _HEART_RATE_BPM[1]
        and role_of(grid.name) is not Role.INTERVAL
        and not agrees_with_a_clock(grid, column)
    )

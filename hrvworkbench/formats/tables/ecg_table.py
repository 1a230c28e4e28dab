"""A table of samples, of an ECG or a pulse wave, with or without a time column."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial

import numpy as np

from hrvworkbench.formats.channels import millivolts_per, signal_recording
from hrvworkbench.formats.limits import MAX_RATE_HZ, MIN_ECG_RATE_HZ, check_rate
from hrvworkbench.formats.moments import DAY_S, later
from hrvworkbench.formats.question import ask_rate
from hrvworkbench.formats.sampled import Runs, Sampling, counted_runs, rows_a_count
from hrvworkbench.formats.tables.blocks import Block, find_blocks, periods_of
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import Role
from hrvworkbench.formats.tables.sample_clock import Stamps, sampling_by
from hrvworkbench.formats.tables.time_column import (
    coarsest_digit,
    counts_days,
    counts_rows,
    first_of,
    known_scale,
    origin_of,
    time_columns,
)
from hrvworkbench.formats.tables.weighing import Force, Witness, weigh
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording

_LONGEST_STEP_S = 1 / MIN_ECG_RATE_HZ
_LESS_EXACT = Code.RATE_IN_DOUBT.notice("Less exact.")
_COUNTED = Code.RATE_IN_DOUBT.notice("Counted.")
_SHORTEST_STEP_S, _SAME_RATE = 1 / MAX_RATE_HZ, 0.01


@dataclass(frozen=True, eq=False)
class SamplingClaim:
    sampling: Sampling
    by_clock: bool
    start: datetime | None = None
    note: str = ""


def read_samples(
    grid: Grid, leads: list[Column], chosen: Column | None, options: ReadOptions
) -> Recording:
    claim, notices = weigh_sampling(grid, leads[0], options)
    sampling = claim.sampling
    asked_unit = options.unit if options.unit and millivolts_per(options.unit) else ""
    beside = (other for other in grid.with_role(Role.RESPIRATION, Role.PULSE, Role.SIGNAL))
    columns = [*leads, *(other for other in beside if other not in leads)]
    signals = [
        sampling.signal(
            column.name or f"Column {column.number}",
            column.values,
            column.unit if millivolts_per(column.unit) else asked_unit if column in leads else "",
        )
        for column in columns
    ]
    kind = ReadOptions(unit=options.unit)
    recording = signal_recording(grid.name, "", signals, kind, lead_count=len(leads))
    if chosen is not None and len(recording.leads) == len(leads):
        recording = recording.with_lead(recording.leads[leads.index(chosen)])
    periods, too_many = periods_of(_blocks(grid), sampling.times_s)
    return replace(
        recording,
        gaps=sampling.gaps,
        start=claim.start,
        stored_periods=periods,
        understood="; ".join(filter(None, [recording.understood, sampling.note, claim.note])),
        notices=(*notices, *too_many),
        reading=replace(recording.reading, unit="ecg", rate_hz=sampling.rate_hz),
    )


def weigh_sampling(
    grid: Grid, lead: Column, options: ReadOptions
) -> tuple[SamplingClaim, list[Notice]]:
    """The table's clock or its rate, with what disagrees."""
    rate_hz, claims = grid.rate_hz or options.rate_hz, []
    counter, is_arrival = next(iter(counters_of(grid, lead)), None), False
    if clocks := sample_clocks(grid, lead):
        column, scale = clocks[0]
        stamps = Stamps(grid.name, column.values, scale, coarsest_digit(column) * scale)
        sampling, is_arrival = sampling_by(stamps, rate_hz)
        claims.append(SamplingClaim(sampling, True, *_start(grid, clocks)))
        if counter and _hides_lost_packets(counter, column, sampling, rate_hz):
            counter = None
        # A computer's clock can still give the rate, where a counter shows the losses.
        rate_hz = rate_hz or (
            sampling.rate_hz if is_arrival and counter and _is_whole(counter) else None
        )
    if rate_hz is not None:
        check_rate(rate_hz, grid.name)
        runs = (
            counted_runs(grid.name, counter.values, rate_hz, rows_a_count(counter.sample))
            if counter
            else Runs.unbroken(grid.length)
        )
        start, note = (claims[0].start, claims[0].note) if claims else (grid.start, "")
        claims.append(SamplingClaim(Sampling(rate_hz, runs), False, start, note))
    if not claims:
        problem = (
            f"{grid.name} seems to hold samples of an ECG or pulse, but gives no sampling rate"
        )
        raise ask_rate(problem, grid.preview)
    counter_rules = is_arrival and counter is not None
    witnesses = [
        Witness(Force.WORD, partial(_by_rate, "The file states", grid.rate_hz)),
        Witness(Force.WORD, partial(_by_rate, "", options.rate_hz)),
        Witness(Force.MEASUREMENT, partial(_by_length, claims[0], counter_rules)),
        Witness(
            Force.CUSTOM, lambda claim: _LESS_EXACT if claim.by_clock == counter_rules else None
        ),
        Witness(
            Force.INSISTENCE,
            lambda claim: (
                _COUNTED if claim.by_clock and counter_rules and len(claims) > 1 else None
            ),
        ),
    ]
    return weigh(claims, witnesses)


def _is_whole(counter: Column) -> bool:
    return bool(np.mean(np.diff(counter.sample) > 1) < 1e-4)


def _hides_lost_packets(
    counter: Column, clock: Column, timed: Sampling, rate_hz: float | None
) -> bool:
    """Numbers of rows, or of seconds, run on through a loss that the stamps show."""
    if rows_a_count(counter.sample) > 1:
        return len(timed.gaps) > 0 and not np.any(counter.values[1:] > counter.values[:-1] + 1)
    numbers_rows = 0 <= counter.values[0] <= 1 and counter.values[-1] <= len(counter.values)
    numbers_rows = numbers_rows and bool(np.all(np.diff(counter.sample) == 1))
    is_by_packet = np.mean(np.diff(clock.sample) == 0) > 0.5 and not timed.unsure_samples
    return bool(numbers_rows and is_by_packet and len(timed.gaps) and timed.rate_hz == rate_hz)


def _by_rate(who: str, rate_hz: float | None, claim: SamplingClaim) -> Notice | None:
    own_hz = claim.sampling.rate_hz
    if rate_hz is None or abs(rate_hz / own_hz - 1) <= _SAME_RATE:
        return None
    if who:
        return Code.RATE_IN_DOUBT.notice(
            f"{who} {rate_hz:g} Hz, but its times give {own_hz:.5g} Hz, which was used."
        )
    return Code.RATE_IN_DOUBT.notice(
        f"The file's own sampling rate, {own_hz:g} Hz, was used instead of {rate_hz:g} Hz."
    )


def _by_length(timed: SamplingClaim, is_counted: bool, claim: SamplingClaim) -> Notice | None:
    if claim is timed:
        return None
    by_clock_s, own_s = timed.sampling.duration_s, claim.sampling.duration_s
    if is_counted and abs(own_s - by_clock_s) < 0.02 * by_clock_s + 0.5:
        return None
    return Code.RATE_IN_DOUBT.notice(
        f"By the sampling rate and the counter the recording lasts {own_s:.0f} s, but by its "
        f"times {by_clock_s:.0f} s. The rate may be wrong, or the recording may have been paused."
    )


def counters_of(grid: Grid, lead: Column | None = None) -> list[Column]:
    """Those of single samples come before those of packets."""
    counters = [column for column in grid.with_role(Role.COUNTER) if rows_a_count(column.sample)]
    # Without a name, only one that wraps round is surely the device's own.
    counters += [
        column
        for column in grid.with_role(Role.UNKNOWN)
        if rows_a_count(column.sample) == 1 and np.any(np.diff(column.sample) < 0)
    ]
    counters = [column for column in counters if column is not lead]
    return sorted(counters, key=lambda column: rows_a_count(column.sample))


def sample_clocks(grid: Grid, lead: Column | None = None) -> list[tuple[Column, float]]:
    """With seconds per unit. A sensor's own clock ticks more evenly than a phone's: it is first."""
    scaled = ((column, _scale(column)) for column in time_columns(grid, lead))
    return sorted(((c, s) for c, s in scaled if s), key=lambda pair: _unevenness(pair[0]))


def has_ecg_clock(grid: Grid) -> bool:
    """Whether rows follow each other far faster than beats do."""
    return any(
        _mean_step(column) * (known_scale(column) or 1) < 0.6 * _LONGEST_STEP_S
        for column in time_columns(grid)
    )


def _mean_step(column: Column) -> float:
    lag = max(len(column.sample) // 4, 1)
    filled = np.mean(~np.isnan(column.values[:20_000])) or 1
    return float(np.median(column.sample[lag:] - column.sample[:-lag]) / lag * filled)


def _scale(column: Column) -> float | None:
    """Seconds per unit. Steps of exactly 1 may count milliseconds or just rows."""
    step = _mean_step(column)
    scale = known_scale(column)
    if scale is None and step < _SHORTEST_STEP_S and counts_days(column):
        scale = DAY_S
    if scale is None and not counts_rows(column) and column.role is not Role.COUNTER:
        scale = next((s for s in (1.0, 1e-3, 1e-6, 1e-9) if step * s <= _LONGEST_STEP_S), None)
    return scale if scale and 0 < step * scale <= _LONGEST_STEP_S else None


def _unevenness(column: Column) -> float:
    return float(np.mean(abs(np.diff(column.sample) / _mean_step(column) - 1) > 0.1))


def _start(grid: Grid, clocks: list[tuple[Column, float]]) -> tuple[datetime | None, str]:
    starts = []
    for column, scale in clocks:
        origin, start, note = origin_of(column, scale, grid.start)
        starts.append(
            (start and start != grid.start, later(start, (first_of(column) - origin) * scale), note)
        )
    return max(starts, key=lambda item: bool(item[0]))[1:]


def _blocks(grid: Grid) -> list[Block]:
    if not grid.texts and not grid.with_role(Role.CONDITION):
        return []
    blocks = find_blocks(replace(grid, headings={}), np.ones(grid.length, bool))
    return [replace(block, person="") for block in blocks]

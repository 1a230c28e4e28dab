"""What a column of intervals may be, and what the rest of its table says to that."""

from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from hrvworkbench.formats.intervals import usable
from hrvworkbench.formats.question import AmbiguousInput, ask_unit
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import SECONDS_PER, Role
from hrvworkbench.formats.tables.interval_clock import (
    Pace,
    is_index,
    pace_of,
    repeated_rows,
    witness_clock_s,
)
from hrvworkbench.formats.tables.labels import rejected_rows
from hrvworkbench.formats.tables.time_column import is_whole, time_columns
from hrvworkbench.formats.tables.units import TICKS, IntervalUnit, fitting_unit
from hrvworkbench.formats.tables.weighing import Force, Witness, weigh
from hrvworkbench.model.arrays import Bools, Floats
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.provenance import ReadOptions

# A count of samples is suspected unasked only where it would give a resting human's rate.
_RESTING_MS = (400, 1250)
_RATE_TOLERANCE, _DRIFTING_RATE = 1.2, 0.008
_FEWEST_MIXED, _FEWEST_JUDGED = 3, 30


@dataclass(frozen=True, eq=False)
class IntervalClaim:
    unit: IntervalUnit
    values_ms: Floats  # One a row.
    clock_s: Floats | None
    # The rows that only repeat an earlier one.
    repeats: Bools = field(default_factory=lambda: np.empty(0, bool))
    is_polled: bool = False  # The latest interval at even steps of time, and not every beat.

    @cached_property
    def pace(self) -> Pace | None:
        if self.clock_s is None:
            return None
        kept = ~self.repeats if len(self.repeats) else slice(None)
        return pace_of(self.values_ms[kept], self.clock_s[kept])

    @property
    def typical_ms(self) -> float:
        return float(np.median(self.values_ms[usable(self.values_ms)]))


def weigh_intervals(
    grid: Grid, column: Column, options: ReadOptions
) -> tuple[IntervalClaim, list[Notice]] | None:
    """With what disagrees. None if the values are the length of a heartbeat in no unit."""
    values, notices = _in_one_unit(column.values, column.title)
    positive = values[values > 0]
    typical = float(np.median(positive)) if len(positive) else 0.0
    units = _possible_units(grid, column, options, typical)
    if not units:
        return None
    clocks = [item for item in time_columns(grid, column) if not is_index(item)]
    timed = (witness_clock_s(item, values * units[0].milliseconds) for item in clocks)
    title, clock_s = next(
        (
            (item.title, times_s)
            for item, times_s in zip(clocks, timed, strict=True)
            if times_s is not None
        ),
        ("", None),
    )
    claims = [
        _better_rows(IntervalClaim(unit, values * unit.milliseconds, clock_s)) for unit in units
    ]
    if claims[0].pace and claims[0].pace.ticks_evenly:
        claims.append(replace(claims[0], is_polled=True))
    stated = column.unit if column.unit in (*SECONDS_PER, "samples") else ""
    may_tick = TICKS in units and not stated and clock_s is None
    witnesses = [
        Witness(Force.MEASUREMENT, partial(_by_the_clock, title)),
        Witness(Force.MEASUREMENT, partial(_by_heart_rate, grid, column)),
        Witness(Force.WORD, partial(_by_name, stated or options.unit)),
        Witness(Force.WORD, partial(_by_ticks_in_heart_rate, grid, may_tick)),
        # What a file states outranks an option, since that may be meant for a whole folder.
        Witness(
            Force.INSISTENCE, partial(_by_name, None if stated else _among(options.unit, units))
        ),
        Witness(Force.CUSTOM, _by_custom),
    ]
    claim, objections = weigh(claims, witnesses, partial(_ask, grid, typical))
    return claim, [*notices, *objections, *_held_values(claim)]


def _possible_units(
    grid: Grid, column: Column, options: ReadOptions, typical: float
) -> list[IntervalUnit]:
    keys: list[str | None] = [column.unit, options.unit, "s", "ms"]
    found = {
        unit.key: unit for key in keys if (unit := fitting_unit(typical, [key], grid, options))
    }
    # Rows that the device rejects may hold anything, so their sum says nothing against a heading.
    if is_whole(column) and "ms" in found and not (column.unit and rejected_rows(grid)[0].any()):
        found.setdefault(TICKS.key, TICKS)
    rate_hz = grid.rate_hz or options.rate_hz
    may_count = found and is_whole(column) and rate_hz and rate_hz not in (1000, 1024)
    if may_count and (counted := fitting_unit(typical, ["samples"], grid, options)):
        found.setdefault(counted.key, counted)
    return list(found.values())


def _among(key: str | None, units: list[IntervalUnit]) -> str | None:
    return key if any(unit.key == key for unit in units) else None


def _better_rows(claim: IntervalClaim) -> IntervalClaim:
    """Without its repeated rows, if the clock then keeps better time."""
    if (
        claim.clock_s is None
        or not (repeats := repeated_rows(claim.values_ms, claim.clock_s)).any()
    ):
        return claim
    other = replace(claim, repeats=repeats)
    is_better = claim.pace and other.pace and other.pace.misfit_s < claim.pace.misfit_s
    return other if is_better else claim


def _by_the_clock(title: str, claim: IntervalClaim) -> Notice | None:
    if claim.is_polled or claim.pace is None or claim.pace.fits:
        return None
    return Code.UNIT_IN_DOUBT.notice(
        f"The intervals add up to {100 * claim.pace.share:.0f} % of the time that passes in "
        f"{title}, so their unit may be wrong, or rows may be missing or repeated."
    )


def _by_heart_rate(grid: Grid, column: Column, claim: IntervalClaim) -> Notice | None:
    for rates in grid.with_role(Role.HEART_RATE)[:1]:
        both = (rates.values > 0) & usable(claim.values_ms)
        if rates is not column and both.sum() >= _FEWEST_MIXED:
            ratio = float(np.median(rates.values[both] * claim.values_ms[both])) / 60000
            if not 1 / _RATE_TOLERANCE < ratio < _RATE_TOLERANCE:
                bpm = 60000 / claim.typical_ms
                return Code.UNIT_IN_DOUBT.notice(
                    f"The intervals give {bpm:.0f} bpm, but {rates.title} says {bpm * ratio:.0f}. "
                    "If they are counts of samples, give --unit samples and --rate."
                )
    return None


def _by_ticks_in_heart_rate(grid: Grid, may_tick: bool, claim: IntervalClaim) -> Notice | None:
    """A device's rate lags, so it shows 1/1024 s only if it does so all through the file."""
    for rates in grid.with_role(Role.HEART_RATE)[: may_tick and claim.unit.key == "ms"]:
        ratios = (rates.values * claim.values_ms)[(rates.values > 0) & usable(claim.values_ms)]
        thirds = np.array_split(ratios / 60000, 3)
        if len(thirds[-1]) >= _FEWEST_JUDGED and all(
            abs(np.median(third) - 1.024) < _DRIFTING_RATE for third in thirds
        ):
            return Code.UNIT_IN_DOUBT.notice(f"By {rates.title}, the intervals may be in 1/1024 s.")
    return None


def _by_name(wanted: str | None, claim: IntervalClaim) -> Notice | None:
    if wanted not in (*SECONDS_PER, "samples", TICKS.key) or wanted == claim.unit.key:
        return None
    name = IntervalUnit.label_of(wanted)
    return Code.UNIT_IN_DOUBT.notice(
        f"The values make no sense as {name}, and were read as {claim.unit.label}."
    )


def _by_custom(claim: IntervalClaim) -> Notice | None:
    is_resting = _RESTING_MS[0] <= claim.typical_ms <= _RESTING_MS[1]
    is_rare = claim.unit is TICKS or (claim.unit.key == "samples" and not is_resting)
    return Code.UNIT_IN_DOUBT.notice("It is rare.") if is_rare or claim.is_polled else None


def _ask(grid: Grid, typical: float, tied: list[IntervalClaim]) -> AmbiguousInput | None:
    keys = list(dict.fromkeys(claim.unit.key for claim in tied if not claim.is_polled))
    if "samples" not in keys or len(keys) < 2:
        return None
    problem = f"The intervals in {grid.name}, around {typical:g}, may be counts of samples"
    return ask_unit(problem, keys, grid.preview)


def _in_one_unit(values: Floats, title: str) -> tuple[Floats, list[Notice]]:
    """Files that were pasted together may have seconds in one part and milliseconds in another."""
    in_seconds, in_ms = (values > 0.2) & (values < 3), (values > 200) & (values < 3000)
    counts = np.sum(in_seconds & (values != np.round(values))), in_ms.sum()
    # In seconds, a rare value of hundreds is a dropout.
    if min(counts) < _FEWEST_MIXED or np.sum(in_ms[1:] & in_ms[:-1]) < _FEWEST_MIXED - 1:
        return values, []
    warning = Code.UNIT_IN_DOUBT.notice(
        f"There are both seconds and milliseconds in {title}; each value was read as it fits."
    )
    return np.where(in_seconds, 1000 * values, values), [warning]


def _held_values(claim: IntervalClaim) -> list[Notice]:
    """Without a clock only the heart can tell: it repeats a value as seldom as it just misses."""
    steps_ms = abs(np.diff(claim.values_ms[usable(claim.values_ms)]))
    moved_ms, held = steps_ms[steps_ms > 1e-6], np.sum(steps_ms <= 1e-6)
    if claim.clock_s is not None or len(moved_ms) < _FEWEST_JUDGED or held < 0.15 * len(steps_ms):
        return []
    tick_ms = moved_ms.min()
    if held < 5 * np.sum(moved_ms < 2.5 * tick_ms) or np.median(moved_ms) < 4 * tick_ms:
        return []
    return [
        Code.NOT_BEAT_BY_BEAT.notice(
            f"{100 * held / len(steps_ms):.0f} % of the rows repeat the one before, which a heart "
            "does not do. If the logger repeated them, RMSSD is too low."
        )
    ]

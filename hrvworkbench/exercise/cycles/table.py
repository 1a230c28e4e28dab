"""The table with a row for each cycle."""

from collections.abc import Sequence
from dataclasses import astuple

from hrvworkbench.exercise.cycles.cycle import Cycle
from hrvworkbench.model.catalogue.cycles import FALL_DELAYS_S, PARTS
from hrvworkbench.model.table import Cell, Column, Table

_LANDMARKS = (
    Column("cycle", "Cycle", "", 0),
    Column("start_s", "Start", "s", 0),
    Column("peak_s", "Peak at", "s", 0),
    Column("end_s", "End", "s", 0),
    Column("start_bpm", "Start rate", "bpm", 0),
    Column("peak_bpm", "Peak", "bpm", 0),
    Column("end_bpm", "End rate", "bpm", 0),
    Column("target_bpm", "Target", "bpm", 0),
    Column("above_target_bpm", "Above target", "bpm", 1),
)
_KINETICS = (
    Column("onset_s", "Onset", "s", 0),
    Column("plateau_start_s", "Plateau from", "s", 0),
    Column("offset_s", "Offset", "s", 0),
    Column("plateau_bpm", "Plateau", "bpm", 0),
    Column("on_tau_s", "On τ", "s", 1),
    Column("off_tau_s", "Off τ", "s", 1),
    *(Column(f"fall_{n}s_bpm", f"Fall after {n} s", "bpm", 1) for n in FALL_DELAYS_S),
)


def cycle_table(cycles: Sequence[Cycle], in_beats: bool) -> Table:
    fits = (column for part in PARTS for column in (part.value_column(in_beats), part.error_column))
    columns = (
        *_LANDMARKS,
        *_KINETICS,
        *fits,
        Column("flags", "Flags"),
        Column("remarks", "Remarks"),
    )
    return Table("cycles", "Cycles", columns, [_row(cycle) for cycle in cycles])


def _row(cycle: Cycle) -> tuple[Cell, ...]:
    bout = cycle.kinetics
    return (
        cycle.number,
        *astuple(cycle.marks),
        cycle.start_bpm,
        cycle.peak_bpm,
        cycle.end_bpm,
        cycle.target_bpm,
        cycle.above_target_bpm,
        bout.on.start_s if bout.on else None,
        bout.plateau.start_s if bout.plateau else None,
        *(bout.offset_s, bout.plateau_bpm, bout.on_tau_s, bout.off_tau_s),
        *map(bout.falls_bpm.get, FALL_DELAYS_S),
        *(cell for fit in cycle.parts for cell in (fit.value, fit.mse_bpm2)),
        "; ".join(cycle.flags),
        "; ".join(words for words in (*cycle.remarks, *bout.faults) if words not in cycle.flags),
    )

"""Power, speed and oxygen uptake beside the beats of a table."""

import re

from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import Role
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.signals import OXYGEN, POWER, SPEED, Load, LoadKind

_KMH_PER = {"m/s": 3.6, "mps": 3.6, "mph": 1.609344, "km/h": 1.0, "kmh": 1.0, "kph": 1.0}


def loads_in(grid: Grid, times_s: Floats) -> tuple[Load, ...]:
    """`times_s` has the time of each row. Of each kind, the first column counts."""
    found: dict[str, Load] = {}
    for column in grid.with_role(Role.LOAD):
        kind, factor = _kind_of(column)
        if load := Load.of(kind, times_s, factor * column.values):
            found.setdefault(kind.key, load)
    return tuple(found.values())


def _kind_of(column: Column) -> tuple[LoadKind, float]:
    name = column.name.casefold()
    if re.search("vo.?[2₂]", name):
        unit = re.search(r"[(\[](.+)[)\]]", column.name)
        return OXYGEN._replace(unit=unit[1] if unit else ""), 1.0
    if "speed" not in name:
        return POWER, 1.0
    factor = next((value for unit, value in _KMH_PER.items() if unit in name), None)
    return (SPEED, factor) if factor else (SPEED._replace(unit=""), 1.0)

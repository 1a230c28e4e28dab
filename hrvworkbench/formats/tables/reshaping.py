"""Bring a table to one value a row, of one quantity and one person, before it is interpreted."""

import re
from dataclasses import replace

import numpy as np

from hrvworkbench.formats.parts import chosen_part
from hrvworkbench.formats.question import ask_part
from hrvworkbench.formats.tables.beat_table import marks_beats
from hrvworkbench.formats.tables.blocks import FEWEST_ROWS_EACH, codes_by_name
from hrvworkbench.formats.tables.ecg_table import has_ecg_clock
from hrvworkbench.formats.tables.grid import Column, Grid
from hrvworkbench.formats.tables.headings import Role, role_of
from hrvworkbench.formats.tables.row_order import in_order, oldest_first
from hrvworkbench.formats.tables.time_column import time_columns
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.provenance import ReadOptions

_QUANTITIES = (Role.INTERVAL, Role.ECG, Role.PULSE, Role.HEART_RATE)
_MOST_KINDS, _MOST_PEOPLE = 40, 2000
_FEWEST_IN_A_PACKET = 4


def reshaped(grid: Grid, options: ReadOptions) -> Grid:
    grid = in_order(_one_quantity(_one_person(oldest_first(grid), options), options))
    if options.channel is None:
        grid = _samples_unpacked(_intervals_unpacked(grid))
    return _with_truths_as_marks(_without_count(grid))


def _one_person(grid: Grid, options: ReadOptions) -> Grid:
    """People in turn can be told apart as periods. Those whose rows are shuffled must be chosen."""
    for name, codes in codes_by_name(grid, Role.SUBJECT).items():
        people = [code for code in dict.fromkeys(codes.tolist()) if code]
        if not 1 < len(people) <= min(len(codes) / FEWEST_ROWS_EACH, _MOST_PEOPLE):
            continue
        person, _ = chosen_part(people, replace(options, channel=None), grid.name, "people")
        if person is not None:
            return replace(grid.rows(codes == person).noting(f"{name} {person} only"), part=person)
        is_shuffled = np.sum(codes[1:] != codes[:-1]) >= len(codes) / FEWEST_ROWS_EACH
        if is_shuffled or not grid.with_role(Role.INTERVAL, Role.UNKNOWN):
            raise ask_part(f"{grid.name} holds rows of several people or devices", name, people)
    return grid


def _one_quantity(grid: Grid, options: ReadOptions) -> Grid:
    """In a log of events, one column says what the value in another is."""
    values = [column for column in grid.with_role(Role.UNKNOWN) if not column.rises]
    if not values or grid.with_role(Role.INTERVAL, Role.ECG, Role.PULSE):
        return grid
    for name, texts in grid.texts.items():
        kinds = list(dict.fromkeys(texts))
        # N and V are labels of beats, though V is a lead too.
        named = [kind for kind in kinds[: _MOST_KINDS + 1] if len(kind.strip()) > 1]
        by_role = ([kind for kind in named if role_of(kind) is role] for role in _QUANTITIES)
        wanted = next(filter(None, by_role), [])
        if not wanted or len(kinds) > _MOST_KINDS:
            continue
        if options.part in kinds:
            wanted = [options.part]
        elif len(wanted) > 1:
            raise ask_part(f"{grid.name} logs several kinds of value", name, wanted)
        kept = grid.rows(np.array(texts, object) == wanted[0])
        value = next(item for item in kept.columns if item.number == values[0].number)
        named_value = Column.named(value.number, wanted[0], value.values)
        columns = (
            replace(named_value, unit=named_value.unit or value.unit) if item is value else item
            for item in kept.columns
        )
        texts_left = {key: cells for key, cells in kept.texts.items() if key != name}
        kept = replace(kept, columns=tuple(columns), texts=texts_left)
        return kept.noting(
            f"rows of other kinds in column {name} left out" if len(kinds) > 1 else ""
        )
    return grid


def _intervals_unpacked(grid: Grid) -> Grid:
    """A radio packet's further intervals may stand in further columns."""
    first = next(iter(grid.with_role(Role.INTERVAL)), None)
    if first is None or not len(first.sample):
        return grid
    siblings = [first]
    for column in grid.columns[grid.columns.index(first) + 1 :]:
        if column.name and _stem(column.name) != _stem(first.name):
            break
        siblings.append(column)
    if len(siblings) < 2:
        return grid
    table = np.column_stack([column.values for column in siblings])
    filled = table > 0
    ratios = table[:, 1:][filled[:, 1:]] / np.median(first.sample[first.sample > 0].tolist() or [1])
    if np.any(filled[:, 1:] & ~filled[:, :-1]) or (len(ratios) and not 0.5 < np.median(ratios) < 2):
        return grid
    # Two people's columns are full until the shorter one ends.
    if (
        len(ratios)
        and not np.any(filled[1:, 1:] & ~filled[:-1, 1:])
        and not _spans_its_row(grid, table)
    ):
        return grid
    filled[:, 0] = True
    unpacked = _unpacked(grid, siblings, table, filled)
    return unpacked.noting(
        "further intervals of a row taken from the next columns" if len(ratios) else ""
    )


def _stem(name: str) -> str:
    return re.sub(r"[\W\d_]+", "", name.casefold())


def _spans_its_row(grid: Grid, table: Floats) -> bool:
    """Whether a row's intervals together last as long as the step to the next row."""
    total = float(np.median(np.nansum(table, axis=1)))
    steps = (float(np.median(np.diff(column.sample))) for column in time_columns(grid))
    return any(0.85 < step * scale / total < 1.2 for step in steps for scale in (1e-3, 1, 1e3))


def _samples_unpacked(grid: Grid) -> Grid:
    """A packet of samples may be a row. Its last value then leads on to the next row's first."""
    waves = [
        c for c in grid.with_role(Role.ECG, Role.PULSE, Role.UNKNOWN, Role.COUNTER) if not c.rises
    ]
    waves = [column for column in waves if _stem(column.name) == _stem(waves[-1].name)]
    if len(waves) < _FEWEST_IN_A_PACKET or len(waves[0].values) < FEWEST_ROWS_EACH:
        return grid
    head = np.nan_to_num(np.column_stack([column.values[:5000] for column in waves]))
    along, onward, down = (
        float(np.mean(abs(steps)))
        for steps in (np.diff(head), head[1:, 0] - head[:-1, -1], np.diff(head, axis=0))
    )
    if not max(along, onward) < 0.6 * down:
        return grid
    table = np.column_stack([column.values for column in waves])
    waves[0] = replace(waves[0], role=Role.UNKNOWN) if waves[0].role is Role.COUNTER else waves[0]
    unpacked = _unpacked(grid, waves, table, np.ones(table.shape, bool))
    return unpacked.noting(f"{len(waves)} samples a row")


def _unpacked(grid: Grid, siblings: list[Column], table: Floats, filled: np.ndarray) -> Grid:
    numbers = [column.number for column in siblings]
    others = tuple(column for column in grid.columns if column.number not in numbers)
    longer = replace(grid, columns=others or (siblings[0],)).rows(np.nonzero(filled)[0])
    columns = (*longer.columns[: len(others)], replace(siblings[0], values=table[filled]))
    return replace(longer, columns=tuple(sorted(columns, key=lambda column: column.number)))


def _with_truths_as_marks(grid: Grid) -> Grid:
    """Beside nothing but times, a column of True and False marks the beats."""
    if len(grid.texts) != 1 or not all(column.rises for column in grid.columns):
        return grid
    ((name, texts),) = grid.texts.items()
    truths = {text: text.strip().casefold() == "true" for text in set(texts)}
    if {text.strip().casefold() for text in truths} != {"true", "false"}:
        return grid
    number = max((column.number for column in grid.columns), default=0) + 1
    marks = Column(number, name, np.array([truths[text] for text in texts], float))
    is_sampled = marks_beats(marks) and (not grid.columns or has_ecg_clock(grid))
    return replace(grid, columns=(*grid.columns, marks), texts={}) if is_sampled else grid


def _without_count(grid: Grid) -> Grid:
    """Some programs begin with the number of values that follow."""
    if len(grid.columns) != 1 or grid.texts:
        return grid
    values = grid.columns[0].values
    if len(values) < FEWEST_ROWS_EACH or values[0] != np.count_nonzero(~np.isnan(values[1:])):
        return grid
    return grid.rows(slice(1, None)).noting("the first line is the number of values")

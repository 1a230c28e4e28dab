"""Tables that hold several people, conditions or blocks, one after the other."""

from collections.abc import Callable
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np

from hrvworkbench.formats.intervals import Chain
from hrvworkbench.formats.tables.grid import Grid
from hrvworkbench.formats.tables.headings import Role, role_of
from hrvworkbench.formats.tables.labels import judges_rows
from hrvworkbench.model.activities import suggested_by
from hrvworkbench.model.arrays import Bools, Floats, Ints
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.periods import Origin, Period, joined_by_name, numbered_apart

FEWEST_ROWS_EACH = 10
_MOST_BLOCKS, _MOST_PERIODS = 200, 1000
_PAUSE_S = 5.0


@dataclass(frozen=True)
class Block:
    name: str
    first_row: int
    last_row: int
    is_apart: bool  # Its first beat does not follow the last of the block before.
    person: str = ""
    condition: str = ""


def codes_by_name(grid: Grid, role: Role) -> dict[str, np.ndarray]:
    """The columns of this role as text, row by row."""
    columns = {
        name: np.array(texts, object) for name, texts in grid.texts.items() if role_of(name) is role
    }
    for column in grid.with_role(role):
        values, index = np.unique(column.values, return_inverse=True)
        words = ["" if np.isnan(value) else f"{value:.15g}" for value in values.tolist()]
        columns[column.name] = np.array(words, object)[index]
    return columns


def find_blocks(grid: Grid, has_value: Bools) -> list[Block]:
    """Empty for a table of one piece."""
    rows = np.flatnonzero(has_value)
    people = _first_with_runs(codes_by_name(grid, Role.SUBJECT), rows)
    unnamed = {
        name: np.array(texts, object)
        for name, texts in grid.texts.items()
        if role_of(name) is Role.UNKNOWN and not judges_rows(name, texts)
    }
    conditions = _first_with_runs(codes_by_name(grid, Role.CONDITION) | unnamed, rows)
    if not people and not conditions:
        return _under_headings(grid, rows)
    changes = np.logical_or.reduce(
        [_changes(item[1], rows) for item in (people, conditions) if item]
    )
    blocks: list[Block] = []
    for run in np.split(rows, np.flatnonzero(changes) + 1):
        person, words = people[1][run[0]] if people else "", []
        if people:
            words.append(f"{people[0]} {person}")
        if conditions and (code := conditions[1][run[0]]):
            words.append(f"{conditions[0]} {code}" if code[0].isdigit() else code)
        is_apart = bool(people) and (not blocks or blocks[-1].person != person)
        if words:
            condition = words[-1] if conditions else ""
            blocks.append(Block(", ".join(words), run[0], run[-1], is_apart, person, condition))
    return blocks


def _first_with_runs(columns: dict[str, np.ndarray], rows: Ints) -> tuple[str, np.ndarray] | None:
    """Not an ID that only numbers its rows."""
    for name, codes in columns.items():
        codes = _carried_down(_spelt_alike(codes))
        # A column with no telling heading that changes so often is hardly one of conditions.
        most = _MOST_BLOCKS if role_of(name) is Role.UNKNOWN else np.inf
        if 0 < _changes(codes, rows).sum() < min(len(rows) / FEWEST_ROWS_EACH, most):
            return name, codes
    return None


def plain_spelling(name: str) -> str:
    """The same for names that differ only in case, width, spaces or a full stop."""
    return " ".join(normalize("NFKC", name).casefold().split()).strip(".")


def _spelt_alike(codes: np.ndarray) -> np.ndarray:
    """As first met, less the spaces around it: "Rest." is "rest"."""
    firsts: dict[str, str] = {}
    spellings = {
        code: firsts.setdefault(plain_spelling(code), code.strip())
        for code in dict.fromkeys(codes.tolist())
    }
    if all(code == spelling for code, spelling in spellings.items()):
        return codes
    return np.array([spellings[code] for code in codes.tolist()], object)


def _carried_down(codes: np.ndarray) -> np.ndarray:
    """A name that stands only on the first row of its block holds for the rest."""
    filled = codes != ""
    if np.any(filled[1:] & filled[:-1]):
        return codes
    return codes[np.maximum.accumulate(np.where(filled, np.arange(len(codes)), 0))]


def _changes(codes: np.ndarray, rows: Ints) -> Bools:
    return np.asarray(codes[rows[1:]] != codes[rows[:-1]], bool)


def _under_headings(grid: Grid, rows: Ints) -> list[Block]:
    firsts = sorted(grid.headings)
    runs = np.split(rows, np.searchsorted(rows, firsts[1:]))
    sizes = [len(run) for run in runs]
    is_paged = len(sizes) > 3 and len(set(sizes[:-1])) == 1 and sizes[-1] < sizes[0]
    if not 1 < len(runs) <= _MOST_BLOCKS or min(sizes) < FEWEST_ROWS_EACH or is_paged:
        return []
    is_titled = all(grid.headings.values())
    names = [
        grid.headings[first] if is_titled else f"Block {number}"
        for number, first in enumerate(firsts, 1)
    ]
    return [
        Block(name, run[0], run[-1], True, condition=name)
        for name, run in zip(names, runs, strict=True)
    ]


def kept_apart(blocks: list[Block], before_s: Floats) -> Floats:
    """A gap before each that stands apart, so that no two people's intervals are neighbours."""
    rows = [block.first_row for block in blocks if block.is_apart]
    before_s = before_s.copy()
    before_s[rows] = np.maximum(before_s[rows], _PAUSE_S)
    return before_s


def span_of_rows(laid: Chain, rows: Ints) -> Floats:
    """From the start of the first row's interval to the end of the last's."""
    times_s, (first_s, last_s) = laid.beats.times_s, laid.ends_s[rows]
    return np.array([times_s[np.searchsorted(times_s, first_s) - 1], last_s])


def periods_of(
    blocks: list[Block], span_of: Callable[[Ints], Floats]
) -> tuple[tuple[Period, ...], tuple[Notice, ...]]:
    """Conditions that alternate hundreds of times, as sleep stages do, get one period each."""
    periods = []
    for block in blocks:
        start_s, end_s = span_of(np.array([block.first_row, block.last_row])).tolist()
        kind, posture = suggested_by(block.condition)
        periods.append(
            Period(
                block.name, start_s, end_s, kind, posture, origin=Origin.FILE, person=block.person
            )
        )
    if len(periods) <= _MOST_BLOCKS:
        return numbered_apart(periods), ()
    joined = joined_by_name(periods)
    if len(joined) <= _MOST_PERIODS or blocks[0].person:
        return joined, ()
    too_many = f"The file names {len(joined):,} conditions, too many for a period each."
    return (), (Code.NO_PERIODS_MADE.notice(too_many),)

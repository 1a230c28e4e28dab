"""A finished batch, and its tidy tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from hrvworkbench.batch.labels import Labels
from hrvworkbench.batch.outcome import Outcome, Row, Status
from hrvworkbench.batch.sessions import SESSION_NUMBER, earlier_sessions, session_numbers
from hrvworkbench.formats.tables.numbers import parse_number
from hrvworkbench.model.catalogue import GROUPS, MEASURES
from hrvworkbench.model.notices import Code, sentences_of
from hrvworkbench.model.settings import METHOD_OPTIONS, OPTIONS
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.pipeline.recipe import Recipe
from hrvworkbench.statistics.dataset import fitted_length_notes

FILE, PERIOD = Column("file", "File"), Column("period", "Period")
STATUS, PROBLEM = Column("status", "Status"), Column("problem", "Problem")
LABELS = tuple(Column(field, field.capitalize()) for field in Labels._fields)
_LIMITS = (Column("start_s", "From", "s"), Column("end_s", "To", "s"))
WARNINGS, VERDICT = Column("warnings", "Warnings"), Column("verdict", "Verdict")


CODES = Column("notice_codes", "Notice codes")


def name_within(path: Path, folder: Path) -> str:
    return path.relative_to(folder).as_posix()


def _cell(labels: Labels, place: int) -> Cell:
    is_age = Labels._fields[place] == "age"
    return (parse_number(labels.age) if is_age else None) or labels[place]


@dataclass(frozen=True, eq=False)
class BatchResults:
    folder: Path
    recipe: Recipe
    outcomes: Sequence[Outcome]
    labels: Mapping[str, Labels]  # By the name of each file within the folder.

    def name_of(self, outcome: Outcome) -> str:
        return name_within(outcome.path, self.folder)

    def count(self, status: Status) -> int:
        return sum(outcome.status is status for outcome in self.outcomes)

    @property
    def notes(self) -> list[str]:
        """A warning if the rows were not all measured alike, or the sessions' order is in doubt."""
        count = sum(
            any(key in METHOD_OPTIONS and not OPTIONS[key].personal for key in outcome.own_settings)
            for outcome in self.outcomes
        )
        unlike = (
            [Code.MEASURED_UNLIKE.notice(f"Files measured with settings of their own: {count}.")]
            if count
            else []
        )
        return sentences_of(
            [*unlike, *session_numbers(self.labels)[1], *fitted_length_notes(self.table)]
        )

    @property
    def sources(self) -> list[Path]:
        return [
            path
            for outcome in self.outcomes
            for path in (outcome.path, *(source for source, _ in outcome.checksums))
        ]

    def rows(self) -> Iterator[tuple[Outcome, Row | None]]:
        """A failed file has one row, without measures."""
        for outcome in self._compared:
            yield from ((outcome, row) for row in outcome.rows or [None])

    @cached_property
    def _compared(self) -> list[Outcome]:
        """Each file against those of its subject and condition in earlier sessions."""
        labels = [self.labels.get(self.name_of(outcome), Labels()) for outcome in self.outcomes]
        return [
            outcome.set_against([self.outcomes[place] for place in places])
            for outcome, places in zip(self.outcomes, earlier_sessions(labels), strict=True)
        ]

    @cached_property
    def measure_keys(self) -> list[str]:
        firsts = [outcome.rows[0] for outcome in self.outcomes if outcome.rows]
        keys = [key for key in MEASURES if any(row.has(key) for row in firsts)]
        return sorted(keys, key=GROUPS["summary"].keys.__contains__)  # It rests on the others.

    @cached_property
    def table(self) -> Table:
        """One row for each file and period."""
        keys = self.measure_keys
        rows: list[tuple[Cell, ...]] = []
        for outcome, row in self.rows():
            name = self.name_of(outcome)
            start = (name, row.period.name if row else None, *self._label_cells(name))
            if row is None:
                empty = [None] * (len(_LIMITS) + len(keys))
                rows.append(
                    (*start, Status.FAILED.value, *empty, outcome.failure, None, None, None)
                )
            else:
                numbers = (*row.period.span, *map(row.number, keys))
                remarks = (
                    row.judgement.doubt or None,
                    " ".join(row.warnings) or None,
                    row.verdict,
                    " ".join(row.codes) or None,
                )
                rows.append((*start, row.status.value, *numbers, *remarks))
        leading = (FILE, PERIOD, *self._label_columns, STATUS, *_LIMITS)
        columns = (*leading, *(MEASURES[key] for key in keys), PROBLEM, WARNINGS, VERDICT, CODES)
        return Table("results", "Results", columns, rows)

    @cached_property
    def cycles(self) -> Table | None:
        """One row for each file and exercise cycle."""
        columns: dict[str, Column] = {}
        records = []
        for outcome in self.outcomes:
            if outcome.cycles is not None:
                columns |= {column.key: column for column in outcome.cycles.columns}
                name = self.name_of(outcome)
                whole = outcome.rows[0]
                start = (name, whole.period.name, *self._label_cells(name), whole.status.value)
                records += [(start, record) for record in outcome.cycles.records()]
        rows = [(*start, *map(record.get, columns)) for start, record in records]
        leading = (FILE, PERIOD, *self._label_columns, STATUS)
        return Table("cycles", "Cycles", (*leading, *columns.values()), rows) if rows else None

    @cached_property
    def _label_columns(self) -> dict[Column, dict[str, Cell]]:
        """Those in use, each with its value for each file."""
        values: list[dict[str, Cell]] = [
            {name: _cell(item, place) for name, item in self.labels.items() if item[place]}
            for place in range(len(Labels._fields))
        ]
        columns = list(zip(LABELS, values, strict=True))
        numbers: dict[str, Cell] = dict(session_numbers(self.labels)[0])
        columns.insert(Labels._fields.index("session") + 1, (SESSION_NUMBER, numbers))
        return {column: cells for column, cells in columns if cells}

    def _label_cells(self, name: str) -> list[Cell]:
        return [cells.get(name) for cells in self._label_columns.values()]

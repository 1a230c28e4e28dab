"""Who was measured under what, and whether a test's assumptions fit that."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.table import Column, Table
from hrvworkbench.statistics import dataset
from hrvworkbench.statistics.headings import field_named
from hrvworkbench.statistics.logarithms import with_logarithms
from hrvworkbench.statistics.timeline import timeline_of

_MOST_CONDITIONS, _MOST_GROUPS = 30, 8
Cells = list[dict[str, list[int]]]  # For each condition, the rows of each subject.


@dataclass(frozen=True)
class ComparisonRequest:
    by: str
    subject: str | None = None
    measures: Sequence[str] | None = None  # None is every measure.
    conditions: Sequence[str] | None = None  # None is all, in the order of the table.
    where: Mapping[str, str] = field(default_factory=dict)
    group: str | None = None
    logarithms: Sequence[str] | None = None  # Empty for the measures that are skewed.
    good_only: bool = False


@dataclass(frozen=True, eq=False)
class Design:
    table: Table
    by: str
    subject: str | None
    conditions: tuple[str, ...]
    columns: list[Column]
    notes: list[Notice]  # Each step of an analysis adds its own.

    @property
    def in_time(self) -> tuple[str, ...]:
        """The conditions from first to last, where their names tell; else as they are."""
        timeline = timeline_of(self.conditions)
        return timeline.order if timeline.is_known else self.conditions

    def cells(self, names: Sequence[str]) -> Cells:
        """`names` says whose each row is."""
        cells: dict[str, dict[str, list[int]]] = {condition: {} for condition in self.conditions}
        labelled = list(zip(dataset.labels_of(self.table, self.by), names, strict=True))
        for row, (condition, name) in enumerate(labelled):
            if name and condition in cells:
                cells[condition].setdefault(name, []).append(row)
        if count := sum(not all(pair) for pair in labelled):
            wanting = " or ".join(filter(None, (self.by, self.subject)))
            self.notes.append(
                Code.ROWS_LEFT_OUT.notice(f"Rows left out for want of a {wanting}: {count}.")
            )
        repeated = [name for cell in cells.values() for name, rows in cell.items() if len(rows) > 1]
        if listed := dataset.listed(list(dict.fromkeys(repeated))):
            self.notes.append(
                Code.ROWS_AVERAGED.notice(
                    f"Several rows of one subject and {self.by} were averaged: {listed}."
                )
            )
        return list(cells.values())

    def doubted(self, cell: Mapping[str, list[int]]) -> frozenset[str]:
        """Those with a row whose verdict is not good."""
        rows = set(dataset.doubted_rows(self.table))
        return frozenset(name for name, own in cell.items() if rows.intersection(own))


def design_of(table: Table, request: ComparisonRequest) -> Design:
    by = dataset.column_named(table, request.by).key
    subject = request.subject and dataset.column_named(table, request.subject).key
    group = request.group and dataset.column_named(table, request.group).key
    if subject == by:
        raise InputError("The conditions and the subjects must be in different columns.")
    table, notes = dataset.one_period_a_file(table, [by, *request.where])
    table = dataset.rows_where(table, request.where)
    if request.where:
        notes.append(
            Code.ROWS_CHOSEN.notice(
                f"Only rows with {dataset.describe_rows(request.where)} were used."
            )
        )
    conditions = _conditions(table, by, request.conditions)
    chosen = [label in ("", *conditions) for label in dataset.labels_of(table, by)]
    table = replace(table, rows=[row for row, use in zip(table.rows, chosen, strict=True) if use])
    table = dataset.by_verdict(table, request.good_only, notes)
    keys = _measures(table, request.measures, (by, subject, group))
    notes += dataset.fitted_length_notes(table, keys)
    table = with_logarithms(table, keys, request.logarithms, notes)
    columns = [dataset.column_named(table, key) for key in keys]
    if not (timeline := timeline_of(conditions)).order and timeline.note:
        notes.append(timeline.note)
    return Design(table, by, subject, conditions, columns, notes)


def pairing(design: Design) -> tuple[Cells, bool]:
    """The rows of each subject, and whether the same subjects are under several conditions."""
    table, by = design.table, design.by
    subject = design.subject or dataset.column_for(table, "subject")
    names = dataset.labels_of(table, subject) if subject and subject != by else []
    if not design.subject:
        names = [name or f"row {n}" for n, name in enumerate(names or [""] * len(table.rows), 1)]
    cells = design.cells(names)
    counts = Counter(name for cell in cells for name in cell)
    shared = [name for name, count in counts.items() if count > 1]
    is_paired = bool(design.subject and shared) and 2 * len(shared) >= min(map(len, cells))
    if is_paired:
        design.notes.extend(_notes_on_groups(design, subject))
    elif shared and design.subject:
        design.notes.append(
            Code.DESIGN_IN_DOUBT.notice(
                f"Only a few codes appear under two conditions ({dataset.listed(shared)}). They "
                "were taken for different people, and the groups as independent."
            )
        )
    elif shared:
        design.notes.append(
            Code.DESIGN_IN_DOUBT.notice(
                f"The rows were not paired by subject, though {len(shared)} subjects appear under "
                "two conditions. If they are the same people, this test does not fit: pair the "
                "rows."
            )
        )
    elif design.subject:
        design.notes.append(
            Code.DESIGN_IN_DOUBT.notice(
                "No subject appears under two conditions, so the groups are independent."
            )
        )
    return cells, is_paired


def varies_within(table: Table, subject: str, key: str) -> bool:
    """Whether any subject has two labels in this column."""
    labelled = zip(dataset.labels_of(table, subject), dataset.labels_of(table, key), strict=True)
    pairs = {pair for pair in labelled if all(pair)}
    return len(pairs) > len({name for name, _ in pairs})


def group_keys(table: Table, subject: str, by: str) -> list[str]:
    """The columns that divide the subjects into a few groups, the likeliest first."""
    measured = {column.key for column in dataset.measure_columns(table)}
    most = min(_MOST_GROUPS, len(dataset.levels_of(table, subject)) // 2)
    keys = [
        key
        for key in (column.key for column in table.columns)
        if key not in (subject, by, *measured)
        and (not dataset.is_batch(table) or key in ("group", "condition", "sex"))
        and 2 <= len(dataset.levels_of(table, key)) <= most
        and (field_named(key) == "group" or not varies_within(table, subject, key))
    ]
    return sorted(keys, key=lambda key: field_named(key) != "group")


def _notes_on_groups(design: Design, subject: str) -> list[Notice]:
    if field_named(design.by) == "group":
        return [
            Code.DESIGN_IN_DOUBT.notice(
                f"The same codes appear in each {design.by}, and were taken for the same people. "
                "If each group has its own numbering, do not pair the rows."
            )
        ]
    return [
        Code.DESIGN_IN_DOUBT.notice(
            f"The groups in the column {key} were pooled. To see whether they changed differently, "
            "name it as the column of groups."
        )
        for key in group_keys(design.table, subject, design.by)[:1]
        if field_named(key) == "group"
    ]


def _conditions(table: Table, by: str, chosen: Sequence[str] | None) -> tuple[str, ...]:
    if chosen is None:
        conditions = dataset.levels_of(table, by)
    else:
        conditions = list(dict.fromkeys(dataset.level_named(table, by, name) for name in chosen))
    if len(conditions) < 2:
        found = f"only {conditions[0]}" if conditions else "none"
        raise InputError(f"A comparison needs two conditions, and the column {by} has {found}.")
    if len(conditions) > _MOST_CONDITIONS:
        raise InputError(
            f"The column {by} has {len(conditions)} different values, too many to be conditions."
        )
    return tuple(conditions)


def _measures(
    table: Table, chosen: Sequence[str] | None, labels: tuple[str | None, ...]
) -> list[str]:
    if chosen is not None:
        return list(dict.fromkeys(dataset.column_named(table, name).key for name in chosen))
    keys = [column.key for column in dataset.measure_columns(table) if column.key not in labels]
    if not keys:
        raise InputError("The table has no column of numbers to compare.")
    return keys

"""Groups × time: whether groups of subjects changed differently."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from hrvworkbench.model.arrays import Floats, Ints
from hrvworkbench.model.errors import InputError, Unavailable
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.table import Column, Table
from hrvworkbench.statistics import dataset
from hrvworkbench.statistics.design import Cells, ComparisonRequest, Design, design_of
from hrvworkbench.statistics.significance import false_discovery, holm
from hrvworkbench.statistics.timeline import timeline_of
from hrvworkbench.statistics.trial_tests import (
    Estimate,
    MixedAnova,
    group_effects,
    mixed_anova,
    mixed_model_p,
)


@dataclass(frozen=True)
class Change:
    """One group from the first visit to a later one, in all who have both."""

    group: str
    visit: str
    count: int
    first_mean: float | None
    later_mean: float | None
    change: Estimate | None


@dataclass(frozen=True)
class GroupDifference:
    """One group less the first, at a later visit."""

    group: str
    visit: str
    count: int
    of_changes: Estimate
    adjusted: Estimate | None  # For the first visit's value.


@dataclass(frozen=True, eq=False)
class MeasureTrial:
    column: Column
    values: Floats  # Subjects × visits.
    changes: tuple[Change, ...] = ()
    differences: tuple[GroupDifference, ...] = ()
    anova: MixedAnova | None = None
    p_mixed_model: float | None = None  # Only where visits are missing.
    reason: Notice | None = None
    p_holm: float | None = None  # The family of both is the measures.
    p_fdr: float | None = None

    @property
    def complete_count(self) -> int:
        return int(np.sum(~np.isnan(self.values).any(axis=1)))


@dataclass(frozen=True, eq=False)
class Trial:
    by: str
    visits: tuple[str, ...]  # In the order of time.
    groups: tuple[str, ...]  # The reference first.
    subjects: tuple[str, ...]
    memberships: Ints
    doubted: frozenset[str]
    measures: tuple[MeasureTrial, ...]
    notes: tuple[Notice, ...]

    def left_out(self, item: MeasureTrial) -> list[str]:
        """Of the ANOVA, for a missed visit."""
        return [self.subjects[n] for n in np.flatnonzero(np.isnan(item.values).any(axis=1))]


def analyse_trial(table: Table, request: ComparisonRequest) -> Trial:
    subject = request.subject or dataset.column_for(table, "subject")
    if not subject or not request.group:
        raise InputError("Groups are compared over time by subject: name the column of subjects.")
    design = design_of(table, replace(request, subject=subject))
    design = replace(design, conditions=design.in_time)
    group = dataset.column_named(table, request.group).key
    if group in (design.by, design.subject):
        raise InputError("The groups need a column of their own.")
    names, group_of = _people(design, group)
    cells = design.cells(names)
    subjects = tuple(dict.fromkeys(name for cell in cells for name in cell))
    groups = timeline_of(group_of[name] for name in subjects).order
    if len(groups) < 2:
        raise InputError(f"A trial needs two groups, and the column {group} has {len(groups)}.")
    if not timeline_of(design.conditions).is_known:
        design.notes.append(
            Code.ORDER_ASSUMED.notice(f"{design.conditions[0]} was taken as the first visit.")
        )
    memberships = np.array([groups.index(group_of[name]) for name in subjects])
    doubted = frozenset[str]().union(*map(design.doubted, cells))
    notes = tuple(design.notes)
    trial = Trial(design.by, design.conditions, groups, subjects, memberships, doubted, (), notes)
    measures = [_measure(trial, design.table, column, cells) for column in design.columns]
    p_values = [m.anova.p_interaction_corrected if m.anova else None for m in measures]
    adjusted = zip(measures, holm(p_values), false_discovery(p_values), strict=True)
    return replace(trial, measures=tuple(replace(m, p_holm=a, p_fdr=b) for m, a, b in adjusted))


def _people(design: Design, group: str) -> tuple[list[str], dict[str, str]]:
    """Whose each row is, and each person's group, which need be written only once."""
    table = design.table
    codes, groups = dataset.labels_of(table, design.subject or ""), dataset.labels_of(table, group)
    pairs = [pair for pair in dict.fromkeys(zip(codes, groups, strict=True)) if all(pair)]
    shared = [code for code, count in Counter(code for code, _ in pairs).items() if count > 1]
    if shared:
        design.notes.append(
            Code.DESIGN_IN_DOUBT.notice(
                f"These codes appear in more than one group: {dataset.listed(shared)}. They were "
                "taken for different people; this analysis does not fit a crossover."
            )
        )
    group_of = {f"{code} ({own})" if code in shared else code: own for code, own in pairs}
    names = [f"{c} ({own})" if c in shared else c for c, own in zip(codes, groups, strict=True)]
    if lacking := [name for name in dict.fromkeys(names) if name and name not in group_of]:
        design.notes.append(
            Code.ROWS_LEFT_OUT.notice(f"Left out for want of a {group}: {dataset.listed(lacking)}.")
        )
    return [name if name in group_of else "" for name in names], group_of


def _measure(trial: Trial, table: Table, column: Column, cells: Cells) -> MeasureTrial:
    try:
        numbers = dataset.numbers_of(table, column.key)
    except InputError as error:
        empty = np.full((len(trial.subjects), len(cells)), np.nan)
        return MeasureTrial(column, empty, reason=Code.UNREADABLE_VALUES.notice(str(error)))
    means = [dataset.means_by_name(numbers, cell) for cell in cells]
    values = np.array([[known.get(name, np.nan) for known in means] for name in trial.subjects])
    item = MeasureTrial(column, values, _changes(trial, values), _differences(trial, values))
    complete = ~np.isnan(values).any(axis=1)
    if not complete.all():
        with suppress(Unavailable):
            item = replace(item, p_mixed_model=mixed_model_p(values, trial.memberships))
    sizes = np.bincount(trial.memberships[complete], minlength=len(trial.groups))
    if sizes.min() < 2:
        where, found = trial.groups[sizes.argmin()], sizes.min()
        return replace(
            item,
            reason=Code.TOO_LITTLE_DATA.notice(
                f"Needs 2 in {where} with every visit; found {found}."
            ),
        )
    try:
        return replace(item, anova=mixed_anova(values[complete], trial.memberships[complete]))
    except Unavailable as reason:
        return replace(item, reason=reason.notice)


def _changes(trial: Trial, values: Floats) -> tuple[Change, ...]:
    changes = []
    for place, visit in enumerate(trial.visits[1:], 1):
        for number, group in enumerate(trial.groups):
            own = values[trial.memberships == number][:, [0, place]]
            own = own[~np.isnan(own).any(axis=1)]
            first, later = own.mean(axis=0).tolist() if len(own) else (None, None)
            estimate = Estimate.of_mean(own[:, 1] - own[:, 0])
            changes.append(Change(group, visit, len(own), first, later, estimate))
    return tuple(changes)


def _differences(trial: Trial, values: Floats) -> tuple[GroupDifference, ...]:
    differences = []
    for place, visit in enumerate(trial.visits[1:], 1):
        both = ~np.isnan(values[:, 0] + values[:, place])
        first, later, groups = values[both, 0], values[both, place], trial.memberships[both]
        if np.bincount(groups, minlength=len(trial.groups)).min() < 2:
            continue
        plain = group_effects(later - first, groups)
        adjusted: list[Estimate | None] = [None] * len(plain)
        with suppress(Unavailable):
            adjusted = [*group_effects(later, groups, first)]
        differences += [
            GroupDifference(group, visit, len(groups), of_changes, fair)
            for group, of_changes, fair in zip(trial.groups[1:], plain, adjusted, strict=True)
        ]
    return tuple(differences)

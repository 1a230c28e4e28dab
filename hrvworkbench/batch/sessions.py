"""Number each subject's sessions in the order of time."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from hrvworkbench.batch.labels import DATE, Labels
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Notice, paragraph_of
from hrvworkbench.model.table import Column, Table
from hrvworkbench.statistics import dataset
from hrvworkbench.statistics.timeline import timeline_of

SESSION_NUMBER = Column("session_number", "Session number", "", 0)


def session_numbers(labels: Mapping[str, Labels]) -> tuple[dict[str, int], list[Notice]]:
    """For trends, the place in time of each file that has a session, and what was assumed.

    It is the number in the session's name, if they differ in nothing else. Otherwise it is the
    session's rank: among the subject's if they are dates, and else among all.
    """
    named = {name: item.session.casefold() for name, item in labels.items() if item.session}
    sessions = set(named.values())
    matches = [re.fullmatch(r"(\D*?)((?<!\w)-)?([0-9]{1,4})(\D*)", text) for text in sessions]
    wordings = {m and (m[1].strip(" _"), m[4].strip(" _").rstrip("s")) for m in matches}
    if len({re.sub(r"^(st|nd|rd|th)\b", "", pair[1]) + pair[0] for pair in wordings if pair}) == 1:
        numbers = {m.string: int(f"{m[2] or ''}{m[3]}") for m in matches if m}
        if len(numbers) == len(sessions):
            return {name: numbers[text] for name, text in named.items()}, []
    timeline = timeline_of(sessions)
    notes = [timeline.note] if timeline.note else []
    if not timeline.order:
        return {}, notes
    owners = {
        name: (labels[name].subject.casefold() if timeline.is_dated else "") for name in named
    }
    held = {(owners[name], text) for name, text in named.items()}
    orders = {
        owner: [text for text in timeline.order if (owner, text) in held]
        for owner in set(owners.values())
    }
    return {name: orders[owners[name]].index(text) + 1 for name, text in named.items()}, notes


def earlier_sessions(labels: Sequence[Labels]) -> list[list[int]]:
    """For each, the places of its subject's earlier sessions under the same condition."""
    numbers = session_numbers({str(place): item for place, item in enumerate(labels)})[0]
    series: dict[tuple[str, str], list[tuple[int, int]]] = {}
    for place, item in enumerate(labels):
        if item.subject and str(place) in numbers:
            who = item.subject.casefold(), item.condition.casefold()
            series.setdefault(who, []).append((numbers[str(place)], place))
    earlier: list[list[int]] = [[] for _ in labels]
    for sessions in series.values():
        for number, place in sessions:
            earlier[place] = [other for before, other in sorted(sessions) if before < number]
    return earlier


def with_session_numbers(
    table: Table, subject: str | None, session: str
) -> tuple[Table, str, list[Notice]]:
    """The table, the key of a column of numbers for its sessions, and what was assumed."""
    cells = table.column(session)
    # 20240315 reads as a number, but is no measure of time.
    if not any(isinstance(cell, str) or DATE.fullmatch(dataset.text_of(cell)) for cell in cells):
        return table, session, []
    subjects = dataset.labels_of(table, subject) if subject else [""] * len(table.rows)
    named = enumerate(zip(subjects, dataset.labels_of(table, session), strict=True))
    numbers, notes = session_numbers({str(n): Labels(who, "", when) for n, (who, when) in named})
    if dataset.has_column(table, SESSION_NUMBER.key):
        return table, SESSION_NUMBER.key, notes
    if not numbers:
        raise InputError(paragraph_of(notes))
    rows = [(*row, numbers.get(str(n))) for n, row in enumerate(table.rows)]
    numbered = replace(table, columns=(*table.columns, SESSION_NUMBER), rows=rows)
    return numbered, SESSION_NUMBER.key, notes

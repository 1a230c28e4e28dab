"""What a study's labels say of each subject, and how each has changed since earlier sessions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from hrvworkbench.analysis.summary.change import CHANGE_KEYS, COMPARED, measure_changes
from hrvworkbench.batch.labels import Labels
from hrvworkbench.batch.outcome import Outcome, Status
from hrvworkbench.batch.sessions import session_numbers
from hrvworkbench.formats.tables.numbers import parse_number
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.earlier import Earlier
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.settings.subject import AGE

_WORDS = {
    "sex": {"female": "f female w woman women girl", "male": "m male man men boy"},
    "posture": {
        "supine": "supine lying",
        "sitting": "sitting seated",
        "standing": "standing upright",
        "active": "active exercise",
    },
}


def details_of(folder: Path, labels: Mapping[str, Labels]) -> dict[Path, dict[str, Any]]:
    """As settings, for the files that have any. Raises InputError for one that makes no sense."""
    details = {folder / name: _changes(name, item) for name, item in labels.items()}
    return {path: changes for path, changes in details.items() if changes}


def _changes(name: str, labels: Labels) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    if labels.age:
        if not 0 < (age_years := parse_number(labels.age) or 0) <= 120:
            raise InputError(f"The age of {name} must be a number of years, not “{labels.age}”.")
        changes[AGE] = age_years
    for field, choices in _WORDS.items():
        if word := getattr(labels, field).casefold():
            if not (fits := [key for key, words in choices.items() if word in words.split()]):
                raise InputError(
                    f"The {field} of {name} must be {' or '.join(choices)}, not “{word}”."
                )
            changes[f"subject.{field}"] = fits[0]
    return changes


def with_changes(outcomes: Sequence[Outcome], labels: Sequence[Labels]) -> list[Outcome]:
    """Each whole recording against those of its subject and condition in earlier sessions."""
    numbers = session_numbers({str(place): item for place, item in enumerate(labels)})[0]
    series: dict[tuple[str, str], list[tuple[int, int]]] = {}
    for place, (outcome, item) in enumerate(zip(outcomes, labels, strict=True)):
        is_asked = outcome.rows and outcome.rows[0].has("earlier_count")
        if is_asked and item.subject and str(place) in numbers:
            who = item.subject.casefold(), item.condition.casefold()
            series.setdefault(who, []).append((numbers[str(place)], place))
    changed = list(outcomes)
    for sessions in series.values():
        kept = {place: _kept(outcomes[place], labels[place]) for _, place in sessions}
        for number, place in sessions:
            before = [kept[other] for earlier, other in sessions if earlier < number]
            measure_changes(kept[place], before, found := Findings())
            row, *others = outcomes[place].rows
            cells = dict(zip(MEASURES, row.cells, strict=True))
            cells |= {key: found.measures.get(key, found.missing.get(key)) for key in CHANGE_KEYS}
            row = replace(row, cells=tuple(cells.values()), cautions=row.cautions | found.cautions)
            changed[place] = replace(outcomes[place], rows=(row, *others))
    return changed


def _kept(outcome: Outcome, labels: Labels) -> Earlier:
    row = outcome.rows[0]
    is_usable = row.status is not Status.UNUSABLE
    values = {key: value for key in COMPARED.values() if is_usable and (value := row.number(key))}
    return Earlier("", values, row.period.span.duration_s, labels.posture.casefold() or "unknown")

"""What a study's labels say of each subject, as details of each file's examination."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hrvworkbench.batch.labels import Labels
from hrvworkbench.formats.tables.numbers import parse_number
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.settings.details import AGE

_WORDS = {
    "sex": {"female": "f female w woman women girl", "male": "m male man men boy"},
    "posture": {
        "supine": "supine lying",
        "sitting": "sitting seated",
        "standing": "standing upright",
        "tilted": "tilted tilt",
        "active": "active exercise",
    },
}


def details_by_file(folder: Path, labels: Mapping[str, Labels]) -> dict[Path, dict[str, Any]]:
    """By key, for the files that have any. Raises InputError for one that makes no sense."""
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

"""What the user has decided about a folder, kept for next time."""

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from hrvworkbench.batch.labels import Labels, labels_from_names
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.settings import Settings
from hrvworkbench.storage.writing import WriteError, atomic_path, user_folder

PLAN_NAME = ".hrvworkbench-study"
_FORMAT_VERSION = 3


@dataclass(frozen=True)
class Plan:
    """Files are named by their path within the folder, so that the folder can be moved."""

    recursive: bool = True
    pattern: str = ""
    # Typed or imported. A label that is None comes from the pattern.
    typed: dict[str, tuple[str | None, ...]] = field(default_factory=dict)
    unticked: frozenset[str] = frozenset()
    answers: tuple[ReadOptions, ...] = ()
    settings: Settings | None = None
    saved_settings_win: bool = False

    def with_labels(self, labels: Mapping[str, Labels]) -> "Plan":
        """An empty label leaves what there was."""
        typed = dict(self.typed)
        for name, given in labels.items():
            earlier = typed.get(name, (None,) * len(given))
            typed[name] = tuple(new or old for new, old in zip(given, earlier, strict=True))
        return replace(self, typed=typed)

    def labels_for(self, names: Sequence[str]) -> dict[str, Labels]:
        named = labels_from_names(names, self.pattern) if self.pattern else {}
        labels = {name: named.get(name, Labels()) for name in names}
        for name in labels.keys() & self.typed.keys():
            pairs = zip(self.typed[name], labels[name], strict=True)
            labels[name] = Labels(*(found if typed is None else typed for typed, found in pairs))
        return labels


def save_plan(plan: Plan, folder: Path) -> None:
    """In the folder itself, or in the user's own if that one is read-only."""
    content = {
        "version": _FORMAT_VERSION,
        "recursive": plan.recursive,
        "pattern": plan.pattern,
        "typed": plan.typed,
        "unticked": sorted(plan.unticked),
        "answers": [asdict(answer) for answer in plan.answers],
        "settings": plan.settings and plan.settings.as_dict(),
        "saved_settings_win": plan.saved_settings_win,
    }
    try:
        _write(content, folder / PLAN_NAME)
    except WriteError:
        with suppress(OSError):
            _private_place(folder).parent.mkdir(parents=True, exist_ok=True)
        _write(content, _private_place(folder))


def load_plan(folder: Path) -> Plan | None:
    """None if there is none. Raises InputError for one that is damaged."""
    places = [place for place in (folder / PLAN_NAME, _private_place(folder)) if place.is_file()]
    if not places:
        return None
    newest = max(places, key=lambda place: place.stat().st_mtime_ns)
    try:
        content = json.loads(newest.read_bytes())
        if content["version"] <= _FORMAT_VERSION:
            return _plan_from(content)
    except (OSError, ValueError, KeyError, TypeError, AttributeError, InputError) as error:
        raise InputError(f"The study's choices in {newest} could not be read.") from error
    raise InputError(f"{newest} was saved by a newer version of this program.")


def _plan_from(content: dict[str, Any]) -> Plan:
    plan = Plan(
        bool(content["recursive"]),
        str(content["pattern"]),
        {name: _typed(*labels) for name, labels in content["typed"].items()},
        frozenset(map(str, content["unticked"])),
        tuple(ReadOptions(**answer) for answer in content["answers"]),
        Settings().changed(content["settings"]) if content["settings"] else None,
        bool(content["saved_settings_win"]),
    )
    plan.labels_for([])  # A bad pattern is found now, and not once the folder is open.
    return plan


def _typed(*labels: object) -> tuple[str | None, ...]:
    """Version 1 has only the first three."""
    if not 3 <= len(labels) <= len(Labels._fields):
        raise ValueError(labels)
    padded = [*labels, *[None] * (len(Labels._fields) - len(labels))]
    return tuple(None if label is None else str(label) for label in padded)


def _write(content: object, target: Path) -> None:
    with atomic_path(target) as scratch:
        scratch.write_text(json.dumps(content, indent=1), encoding="ascii")


def _private_place(folder: Path) -> Path:
    digest = hashlib.sha256(os.fsencode(folder.absolute())).hexdigest()[:32]
    return user_folder() / "studies" / f"{digest}.json"

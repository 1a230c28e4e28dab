"""The outcomes of finished files, kept so that a batch can resume.

Each recording has one small file in the user's folder, written whole or not at all. It counts only
while the recording, its review, the recipe and the program are what they were.
"""

import hashlib
import json
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any

from hrvworkbench.batch.outcome import Outcome, Row
from hrvworkbench.model.activities import Posture
from hrvworkbench.model.earlier import Earlier
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code, Notice, Scope, Weight
from hrvworkbench.model.table import Column, Table
from hrvworkbench.model.verdict import Judgement, Verdict
from hrvworkbench.model.version import VERSION
from hrvworkbench.pipeline.recipe import Recipe
from hrvworkbench.storage.review_examination import decode_periods, encode_periods
from hrvworkbench.storage.review_store import saved_review_path
from hrvworkbench.storage.writing import atomic_path, user_folder

_KEPT_FOR_S = 90 * 86400


class Stamps:
    """Tells the state of everything that a file's numbers depend on."""

    def __init__(self, recipe: Recipe) -> None:
        self._common = _digest([_program_state(), repr(replace(recipe, answers=(), details={}))])
        self._details = recipe.details
        self._families: dict[Path, dict[str, list[Path]]] = {}

    def of(self, path: Path) -> str:
        """Files of the same stem count too: 100.atr may appear beside 100.hea."""
        if path.parent not in self._families:
            self._families[path.parent] = _by_stem(path.parent)
        family = self._families[path.parent].get(path.stem.casefold(), [])
        review = saved_review_path(path)
        states = _states([path, *family, *([review] if review else [])])
        return _digest([self._common, states, self._details.get(path)])


def keep(outcome: Outcome, recipe: Recipe) -> None:
    """A full or read-only disk costs only the ability to resume."""
    cycles = outcome.cycles
    content = {
        "stamp": outcome.stamp,
        # A further answer matters only to files that have failed.
        "answers": [repr(answer) for answer in recipe.answers] if outcome.answered else [],
        "source_states": _states(source for source, _ in outcome.checksums),
        "checksums": [(str(source), checksum) for source, checksum in outcome.checksums],
        "rows": [_encoded(row) for row in outcome.rows],
        "compared": outcome.compared and asdict(outcome.compared),
        "cycles": cycles
        and ([(c.key, c.label, c.unit, c.decimals) for c in cycles.columns], list(cycles.rows)),
        "facts": {
            name: getattr(outcome, name)
            for name in ("read_as", "reviewed", "notes", "own_settings", "answered")
        },
    }
    with suppress(OSError, InputError):
        _folder().mkdir(parents=True, exist_ok=True)
        with atomic_path(_place(outcome.path)) as scratch:
            scratch.write_text(json.dumps(content, default=float), encoding="ascii")


def recall(path: Path, stamp: str, recipe: Recipe) -> Outcome | None:
    """None if the file has to be measured again."""
    try:
        content = json.loads(_place(path).read_bytes())
        checksums = tuple((Path(source), checksum) for source, checksum in content["checksums"])
        states = _states(source for source, _ in checksums)
        if content["stamp"] != stamp or content["source_states"] != states:
            return None
        if content["answers"] != list(map(repr, recipe.answers[: len(content["answers"])])):
            return None
        rows = tuple(_row(**item) for item in content["rows"])
        compared = content["compared"] and _earlier(**content["compared"])
        cycles = content["cycles"] and _cycles(*content["cycles"])
        return Outcome(
            path,
            rows,
            cycles=cycles,
            compared=compared,
            checksums=checksums,
            stamp=stamp,
            **content["facts"],
        )
    except (OSError, ValueError, LookupError, TypeError, InputError):
        return None


def forget_old() -> None:
    """Results of patients should not lie about for ever."""
    with suppress(OSError):
        for path in _folder().iterdir():
            if path.stat().st_mtime < time.time() - _KEPT_FOR_S:
                path.unlink()


def _encoded(row: Row) -> dict[str, Any]:
    """Each notice is written once, and named by its place in that list."""
    places: dict[Notice, int] = {}

    def place_all(notices: Iterable[Notice]) -> list[int]:
        return [places.setdefault(notice, len(places)) for notice in notices]

    judgement = row.judgement
    return {
        "period": encode_periods((row.period,)),
        "cells": [place_all([cell]) if isinstance(cell, Notice) else cell for cell in row.cells],
        "judgement": (
            judgement.verdict,
            judgement.reason,
            judgement.advice,
            place_all(judgement.faults),
        ),
        "warnings": place_all(row.warning_notices),
        "ranges": row.ranges,
        "cautions": {key: place_all(own) for key, own in row.caution_notices.items()},
        "notices": [
            (n.code.name, n.sentence, n.scope, n.weight, n.advice, n.general) for n in places
        ],
    }


def _row(**content: Any) -> Row:
    notices = [
        Notice(Code[code], sentence, Scope(scope), Weight(weight), (), advice, general)
        for code, sentence, scope, weight, advice, general in content["notices"]
    ]

    def at(places: list[int]) -> tuple[Notice, ...]:
        return tuple(notices[place] for place in places)

    (period,) = decode_periods(content["period"]) or ()
    verdict, reason, advice, faults = content["judgement"]
    return Row(
        period,
        tuple(at(cell)[0] if isinstance(cell, list) else cell for cell in content["cells"]),
        Judgement(Verdict(verdict), reason, advice, at(faults)),
        at(content["warnings"]),
        {key: (low, high) for key, (low, high) in content["ranges"].items()},
        {key: at(own) for key, own in content["cautions"].items()},
    )


def _earlier(posture: str | None, **others: Any) -> Earlier:
    return Earlier(posture=Posture(posture) if posture else None, **others)


def _cycles(columns: list[list[Any]], rows: list[list[Any]]) -> Table:
    return Table("cycles", "Cycles", tuple(Column(*c) for c in columns), list(map(tuple, rows)))


def _folder() -> Path:
    return user_folder() / "finished"


def _place(path: Path) -> Path:
    return _folder() / f"{_digest(str(path.absolute()))}.json"


def _by_stem(folder: Path) -> dict[str, list[Path]]:
    families: dict[str, list[Path]] = {}
    with suppress(OSError):
        for path in sorted(folder.iterdir()):
            families.setdefault(path.stem.casefold().removesuffix("_events"), []).append(path)
    return families


def _states(paths: Iterable[Path]) -> list[list[str | int]]:
    states: list[list[str | int]] = []
    for path in paths:
        with suppress(OSError):
            facts = path.stat()
            states.append([path.name, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns])
    return states


@cache
def _program_state() -> str:
    """The version, and the code too, which changes within a version when run from a checkout."""
    package = Path(__file__).parents[1]
    return _digest([VERSION, _states(sorted([*package.rglob("*.py"), *package.rglob("*.npz")]))])


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:32]

"""The examination and its periods in a review file, and the checks of what such a file holds."""

import math
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from hrvworkbench.model.examination import Examination
from hrvworkbench.model.periods import Period
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.details import with_details
from hrvworkbench.model.spans import Span


def encode_examination(examination: Examination) -> dict[str, Any]:
    subject, table = examination.subject, examination.event_table
    return {
        "details": dict(Settings().beside(examination).details),
        "name": subject.name,
        "birth_date": subject.birth_date and subject.birth_date.isoformat(),
        "day": examination.day and examination.day.isoformat(),
        "periods": encode_periods(examination.periods),
        "notes": examination.notes,
        "event_table": table and table.as_posix(),
        "earlier_files": [path.as_posix() for path in examination.earlier_files],
    }


def decode_examination(content: dict[str, Any]) -> Examination:
    details = dict(Settings().changed(content.get("details", {})).details)
    examination = with_details(Examination(), details)
    name, table = checked_text(content.get("name", "")), content.get("event_table")
    return replace(
        examination,
        subject=replace(
            examination.subject, name=name, birth_date=_date(content.get("birth_date"))
        ),
        day=_date(content.get("day")),
        periods=decode_periods(content["periods"]),
        notes=checked_text(content["notes"]),
        event_table=Path(table) if table else None,
        earlier_files=tuple(map(Path, content.get("earlier_files", ()))),
    )


def encode_periods(periods: tuple[Period, ...] | None) -> list[dict[str, Any]] | None:
    if periods is None:
        return None
    names = "name", "start_s", "end_s", "kind", "posture", "breaks", "repeat", "person", "missed_s"
    return [{name: getattr(period, name) for name in names} for period in periods]


def decode_periods(items: list[dict[str, Any]] | None) -> tuple[Period, ...] | None:
    """Up to version 2 a period has only its name and times, and the name suggests the rest."""
    if items is None:
        return None
    return tuple(
        Period(
            checked_text(item["name"]),
            *checked_span(item["start_s"], item["end_s"]),
            item.get("kind"),
            item.get("posture"),
            [checked_span(*pair) for pair in item.get("breaks", ())],
            repeat=int(item.get("repeat", 1)),
            person=checked_text(item.get("person", "")),
            missed_s=checked_number(item.get("missed_s", 0)),
        )
        for item in items
    )


def _date(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def checked_span(start_s: Any, end_s: Any) -> Span:
    if checked_number(start_s) > checked_number(end_s):
        raise ValueError
    return Span(float(start_s), float(end_s))


def checked_number(value: Any) -> float:
    if not math.isfinite(value):
        raise ValueError
    return float(value)


def checked_text(value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError
    return value

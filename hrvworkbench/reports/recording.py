"""The report of one recording, as Excel, CSV or JSON."""

from pathlib import Path
from typing import Any

from hrvworkbench.model.errors import InputError
from hrvworkbench.model.progress import Progress, no_progress
from hrvworkbench.model.result import Result
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.model.version import PROGRAM, VERSION, weights_fingerprint
from hrvworkbench.reports.report import Medium, report_of
from hrvworkbench.reports.text_files import write_csv, write_json
from hrvworkbench.reports.wording import describe_verdict, measures_by_heading, posture_of
from hrvworkbench.storage.checksums import checksums_of

REPORT_SUFFIXES = (".xlsx", ".csv", ".json")
_CSV_KEYS = (
    "file",
    "period",
    "measure",
    "value",
    "unit",
    "label",
    "section",
    "note",
    "low",
    "high",
)


def write_report(result: Result, target: Path, progress: Progress = no_progress) -> None:
    """Write the kind of report that the suffix names. Raises WriteError if it cannot be saved."""
    suffix, sources = target.suffix.lower(), result.recording.sources
    if suffix == ".xlsx":
        # openpyxl takes a quarter of a second to load.
        from hrvworkbench.reports.recording_workbook import write_workbook

        write_workbook(report_of(result, Medium.WORKBOOK), target, progress)
    elif suffix == ".csv":
        write_csv(_long_table(result), target, sources)
    elif suffix == ".json":
        write_json(as_json(result), target, sources)
    else:
        raise InputError(f"The name {target.name} must end in .xlsx, .csv or .json.")


def as_json(result: Result) -> dict[str, Any]:
    recording, subject = result.recording, result.recording.examination.subject
    return {
        "program": PROGRAM,
        "version": VERSION,
        "weights": weights_fingerprint(),
        "file": recording.name,
        "format": recording.format,
        "measures_of": recording.variability.lower(),
        "read_as": recording.understood,
        "sources": [
            {"name": path.name, "sha256": digest}
            for path, digest in checksums_of(recording).items()
        ],
        "subject": {
            "code": subject.code,
            "age_years": recording.age_years,
            "sex": subject.sex,
            "posture": recording.examination.posture,
            "name": subject.name,
            "birth_date": subject.birth_date and subject.birth_date.isoformat(),
        },
        "date": recording.day and recording.day.isoformat(),
        "notes": recording.review.notes,
        **_findings(result),
        "periods": [_findings(item) for item in result.periods],
        "settings": result.settings.as_dict(),
    }


def _findings(result: Result) -> dict[str, Any]:
    period = result.period
    return {
        "period": {"name": period.name, "start_s": period.start_s, "end_s": period.end_s},
        "kind": period.kind,
        "posture": posture_of(result) or "changing",
        "spans": list(period.spans),
        "verdict": result.verdict,
        "reason": result.reason,
        "advice": result.advice,
        "measures": result.measures,
        "ranges": {key: list(ends) for key, ends in result.ranges.items()},
        "cautions": result.cautions,
        "missing": result.missing,
        "warnings": result.warnings,
        "notices": [notice.as_json() for notice in result.notices],
        "tables": {key: table.records() for key, table in result.tables.items()},
    }


def _long_table(result: Result) -> Table:
    """A row for each period and measure, for each verdict, and for each warning."""
    rows: list[tuple[Cell, ...]] = []
    for item in (result, *result.periods):
        place, notes = (result.recording.name, item.period.name), item.cautions | item.missing
        for section, measures in measures_by_heading(item):
            for measure in measures:
                key = measure.key
                note, ends = notes.get(key), item.ranges.get(key, (None, None))
                rows.append(
                    (
                        *place,
                        key,
                        item.measures.get(key),
                        measure.unit,
                        measure.label,
                        section,
                        note,
                        *ends,
                    )
                )
        remarks = [
            ("verdict", describe_verdict(item)),
            *(("warning", text) for text in item.warnings),
        ]
        rows += [(*place, kind, None, None, None, None, text, None, None) for kind, text in remarks]
    return Table("results", "Results", tuple(Column(key, key) for key in _CSV_KEYS), rows)

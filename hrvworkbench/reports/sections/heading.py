"""Whose recording it is, when it was made, and how far its results can be believed."""

from collections.abc import Iterator
from datetime import datetime

from hrvworkbench.model.catalogue.rhythm import ECTOPIC_KINDS
from hrvworkbench.model.clock import format_duration, format_time
from hrvworkbench.model.result import Result
from hrvworkbench.model.verdict import Verdict
from hrvworkbench.reports import wording
from hrvworkbench.reports.report import (
    Block,
    Medium,
    Paragraph,
    Section,
    Tone,
    in_reports,
)


@in_reports(place=10)
def heading(result: Result, medium: Medium) -> Iterator[Section]:
    recording, blocks = result.recording, list[Block]()
    if subject := wording.describe_subject(result):
        blocks.append(Paragraph(f"Subject: {subject}", Tone.STRONG))
    blocks.append(Paragraph(" · ".join(filter(None, _facts(result, medium))), lead=recording.name))
    blocks.append(Paragraph(_quality(result), lead="Data quality:"))
    tone = Tone.APPROVAL if result.verdict == Verdict.GOOD else Tone.CAUTION
    blocks.append(Paragraph(wording.describe_verdict(result), tone, "Verdict:"))
    blocks += [Paragraph(text, Tone.CAUTION, "Caution:") for text in wording.other_warnings(result)]
    if notes := recording.examination.notes.strip():
        blocks.append(Paragraph(notes, lead="Notes:"))
    yield Section("", tuple(blocks))


def _facts(result: Result, medium: Medium) -> Iterator[str]:
    recording, span = result.recording, result.period.span
    yield recording.reading.part
    yield recording.format
    if medium is Medium.TERMINAL:  # The others have room for it at the end.
        yield recording.understood
    if recording.day:
        yield f"recorded {recording.day}"
    first, last = (format_time(time_s, recording.clock_start) for time_s in span)
    what = "analysed" if recording.review.selection is None else "a selection analysed"
    yield f"{what} from {first} to {last} ({format_duration(span.duration_s)})"
    yield f"settings: {wording.describe_settings(result.settings)}"
    if medium is Medium.PAGES:
        yield f"printed {datetime.now():%Y-%m-%d}"


def _quality(result: Result) -> str:
    measures = result.measures
    if "corrected_pct" not in measures:
        return result.missing["corrected_pct"]
    counts = ["ectopic beats not classified"]
    if {"ventricular_count", "supraventricular_count"} <= measures.keys():
        counts = [f"{measures[f'{kind}_count']:,} {kind}" for kind in ECTOPIC_KINDS]
    counts.append(f"{measures['edited_count']:,} edited")
    if measures["reviewed_count"]:
        counts.append(f"{measures['reviewed_count']:,} accepted")
    return (
        f"{measures['beat_count']:,} beats ({', '.join(counts)}); "
        f"{wording.describe_cleaning(result, ' of intervals')}; "
        f"{format_duration(measures['excluded_s'])} excluded."
    )

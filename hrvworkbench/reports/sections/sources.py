"""What a report can be traced to: its file, its settings and the program."""

from collections.abc import Iterator
from datetime import datetime

from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.result import Result
from hrvworkbench.model.settings import OPTIONS, SECTION_TITLES, Settings
from hrvworkbench.model.settings.details import SUBJECT_KEYS
from hrvworkbench.model.version import full_version
from hrvworkbench.reports import wording
from hrvworkbench.reports.dictionary import dictionary_table
from hrvworkbench.reports.report import (
    Facts,
    Medium,
    Paragraph,
    Section,
    TableBlock,
    Tone,
    in_reports,
)
from hrvworkbench.storage.checksums import checksums_of

_ALWAYS_STATED = (
    "artefacts.detect", "correction.method", "detrend.method", "resample.rate_hz", "bands.vlf_hz",
    "bands.lf_hz", "bands.hf_hz", "welch.window_s", "time.nnx_ms",
)  # fmt: skip


@in_reports(place=90)
def sources(result: Result, medium: Medium) -> Iterator[Section]:
    if medium is Medium.TERMINAL:
        yield Section("", (Paragraph(full_version(), Tone.SMALL),))
        return
    checksums = {path.name: digest for path, digest in checksums_of(result.recording).items()}
    if medium is Medium.PAGES:
        files = Facts({name: f"SHA-256 {digest}" for name, digest in checksums.items()})
        yield Section("Settings and source", (Facts(_main_settings(result.settings)), files))
        return
    yield Section("Recording", (Facts(_recording_facts(result)),))
    if checksums:
        yield Section("Source files and their SHA-256 checksums", (Facts(checksums),))
    written = {"Program": full_version(), "Written": f"{datetime.now():%Y-%m-%d %H:%M}"}
    yield Section("Report", (Facts(written),))
    yield Section("Settings", (TableBlock(wording.settings_table(result.settings)),))
    dictionary = dictionary_table([*result.measures, *result.reasons])
    yield Section("Dictionary", (TableBlock(dictionary),))


def _main_settings(settings: Settings) -> dict[str, str]:
    """With every other that differs from the standard preset."""
    sections = {"Preset": [wording.describe_settings(settings)]}
    for key, item in OPTIONS.items():
        differs = settings[key] != item.default and key not in ("report.groups", *SUBJECT_KEYS)
        if settings.is_used(key) and (differs or key in _ALWAYS_STATED):
            words = f"{item.label}: {wording.setting_words(item, settings[key])} {item.unit}"
            sections.setdefault(SECTION_TITLES[key.split(".")[0]], []).append(words.strip())
    stated = {title: f"{', '.join(items)}." for title, items in sections.items()}
    return stated | {"All else": "As in the Standard preset."}


def _recording_facts(result: Result) -> dict[str, str]:
    recording, signal = result.recording, result.recording.ecg
    facts = {
        "Name": recording.name,
        "Format": recording.format,
        "Read as": recording.understood,
        **({signal.kind.label: f"{signal.name}, {signal.rate_hz:g} Hz"} if signal else {}),
        "Began": wording.describe_start(recording),
        "Length": format_duration(recording.span.duration_s),
        "Analysed": wording.describe_stretch(result),
        "Manual edits": _describe_edits(recording),
        "Beats accepted in review": f"{len(recording.review.edits.reviewed_s):,}",
        "Beats": wording.describe_beats(result),
    }
    return {label: text for label, text in facts.items() if text}


def _describe_edits(recording: Recording) -> str:
    edits = recording.review.edits
    counts = {
        "beats added": len(edits.added),
        "beats deleted": len(edits.deleted_s),
        "beats relabelled": len(edits.relabelled),
        "intervals excluded": len(edits.excluded_s),
        "intervals accepted": len(edits.accepted_s),
        "stretches marked as noise": len(edits.noise),
        "stretches marked as readable": len(edits.readable),
    }
    return "; ".join(f"{what}: {count}" for what, count in counts.items() if count) or "None"

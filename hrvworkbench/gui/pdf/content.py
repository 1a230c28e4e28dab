"""What the report says, section by section."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from hrvworkbench.analysis.reference_values import reference_values
from hrvworkbench.gui.pdf.clinical import reflex_sections, summary_section
from hrvworkbench.gui.pdf.markup import ABSENT, grid, table_markup, tag, text
from hrvworkbench.gui.pdf.periods import caution_notes, period_table, range_of
from hrvworkbench.gui.pdf.pictures import Pictures
from hrvworkbench.model.catalogue import GROUPS, MEASURES
from hrvworkbench.model.catalogue.recovery import THRESHOLDS
from hrvworkbench.model.catalogue.rhythm import ECTOPIC_KINDS
from hrvworkbench.model.clock import UNDATED, format_duration, format_time
from hrvworkbench.model.notices import Code
from hrvworkbench.model.result import Result
from hrvworkbench.model.settings import OPTIONS, SECTION_TITLES, Settings
from hrvworkbench.model.settings.subject import DETAILS
from hrvworkbench.model.verdict import Verdict
from hrvworkbench.reports.summary import describe_subject
from hrvworkbench.reports.wording import (
    RANGE_MEANING,
    describe_cleaning,
    describe_settings,
    other_warnings,
    setting_words,
)
from hrvworkbench.storage.checksums import checksums_of

Blocks = Mapping[str, Sequence[str]]  # Measure keys under a title.

# fmt: off
_CORE = {
    "Time domain": (
        "average_hr_bpm", "mean_nn_ms", "min_nn_ms", "max_nn_ms", "sdnn_ms", "rmssd_ms", "pnnx_pct",
        "sdann_ms",
    ),
    "Welch spectrum": (
        "welch_total_ms2", "welch_ulf_ms2", "welch_vlf_ms2", "welch_lf_ms2", "welch_hf_ms2",
        "welch_lf_nu", "welch_hf_nu", "welch_lf_hf_ratio",
    ),
    "Geometric and nonlinear": (
        "triangular_index", "stress_index", "deceleration_capacity_ms", "sd1_ms", "sd2_ms",
        "sample_entropy", "dfa_alpha1", "dfa_alpha2",
    ),
}
_RECOVERY = {
    "Stress test": ("rest_hr_bpm", "peak_hr_bpm", "peak_hr_predicted_pct", "exercise_duration_s"),
    "Heart rate recovery": ("recovery_start_hr_bpm", "hrr_30s_bpm", "hrr_60s_bpm", "hrr_120s_bpm"),
    "Recovery fit": (
        "recovery_tau_s", "recovery_tau_low_s", "recovery_tau_high_s", "recovery_fit_s",
        "recovery_r_squared",
    ),
}
_THRESHOLDS = {
    title: tuple(f"{stem}_{ending}" for stem in THRESHOLDS)
    for title, ending in (("Thresholds", "bpm"), ("As power", "w"), ("As speed", "kmh"))
}
_RHYTHM = {
    "Rate and episodes": (
        "average_hr_bpm", "lowest_hr_bpm", "highest_hr_bpm", "pause_count", "longest_pause_s",
        "slow_episode_count", "fast_episode_count", "fibrillation_pct",
    ),
    **{
        f"{kind.title()} beats": tuple(key for key in GROUPS["rhythm"].keys if key.startswith(kind))
        for kind in ECTOPIC_KINDS
    },
}
_RHYTHM_FROM_TIMING = {
    "Rate": ("average_hr_bpm", "lowest_hr_bpm", "highest_hr_bpm"),
    "Episodes": ("slow_episode_count", "fast_episode_count", "fibrillation_pct"),
    "Pauses and ectopy": ("pause_count", "longest_pause_s", "ectopic_pct"),
}
_ALWAYS_STATED = (
    "artefacts.detect", "correction.method", "detrend.method", "resample.rate_hz", "bands.vlf_hz",
    "bands.lf_hz", "bands.hf_hz", "welch.window_s", "time.nnx_ms",
)
# fmt: on
_TRAINING = {
    "Time in zones": [key for key in GROUPS["training"].keys if key.endswith("_min")],
    "Load": ("trimp", "zone_maximum_bpm", "mean_power_w", "peak_power_w", "mean_speed_kmh"),
}
_DAY_AND_NIGHT = {
    part.title(): tuple(
        f"{part}_{key}" for key in ("average_hr_bpm", "sdnn_ms", "rmssd_ms", "lf_hf_ratio")
    )
    for part in ("day", "night")
}
# The groups with a section of their own: the measures in it, and the key of its table.
_FURTHER: dict[str, tuple[Blocks, str]] = {
    "trends": (_DAY_AND_NIGHT, ""),
    "recovery": (_RECOVERY, ""),
    "cycles": ({}, "cycles"),
    "breathing": ({}, "breathing_instants"),
    "time_frequency": ({}, ""),
    "rsa": ({"Sinus arrhythmia": GROUPS["rsa"].keys}, ""),
    "recurrence": ({"Recurrence": GROUPS["recurrence"].keys}, ""),
    "training": (_TRAINING, ""),
}


_SET_APART = ("summary", "rhythm", "reflexes")


def report_sections(result: Result, pictures: Pictures) -> Iterator[str]:
    """Each is kept together on one page."""
    yield _heading(result)
    yield tag("p", pictures.of("quality"))
    if "summary" in result.groups:
        yield summary_section(result, pictures if result.groups == ("summary",) else None)
    yield _blocks(result, _CORE)
    yield tag(
        "p",
        pictures.of(*(group for group in result.groups if group not in {*_FURTHER, *_SET_APART})),
    )
    if result.periods and result.groups != ("summary",):
        yield text("p", "Periods", "heading") + period_table(result)
    if _has_something_to_show(result, "rhythm"):
        yield from _rhythm_sections(result, pictures)
    if "reflexes" in result.tables:
        yield from reflex_sections(result, pictures)
    for group, (blocks, table_key) in _FURTHER.items():
        if _has_something_to_show(result, group):
            markup = text("p", GROUPS[group].title, "heading") + tag("p", pictures.of(group))
            markup += _blocks(result, blocks)
            if group == "recovery":
                found = {
                    t: keys for t, keys in _THRESHOLDS.items() if result.measures.keys() & keys
                }
                markup += _blocks(result, found)
            if table := result.tables.get(table_key):
                markup += table_markup(table.without("remarks"))
            yield markup
    yield text("p", "Settings and source", "heading") + _settings(result)


def _rhythm_sections(result: Result, pictures: Pictures) -> Iterator[str]:
    classified = "ventricular_pct" in result.measures
    blocks = _RHYTHM if classified else _RHYTHM_FROM_TIMING
    yield text("p", "Rhythm", "heading") + _blocks(result, blocks) + tag("p", pictures.of("rhythm"))
    if len((hours := result.tables["rhythm_hourly"]).rows) > 1:
        yield table_markup(hours.without("start_s", "readable_s"), skips_zeros=True)


def _has_something_to_show(result: Result, group: str) -> bool:
    """A stress test is not also printed as a session of one cycle, nor a session as a test."""
    unwanted = "recovery" if result.measures.get("cycle_count", 0) > 1 else "cycles"
    if group == unwanted and {"recovery", "cycles"} <= set(result.groups):
        return False
    return group in result.groups and result.has_findings_in(group)


def _heading(result: Result) -> str:
    recording, span = result.recording, result.period.span
    start = recording.clock_start(result.settings)
    subject = describe_subject(result.settings)
    facts = [
        recording.reading.part,
        recording.format,
        f"recorded {start:%Y-%m-%d}" if start and start.year > UNDATED.year else "",
        f"analysed from {format_time(span.start_s, start)} to {format_time(span.end_s, start)} "
        f"({format_duration(span.duration_s)})",
        f"printed {datetime.now():%Y-%m-%d}",
    ]
    lines = [
        text("h1", recording.variability),
        *[text("p", f"Subject: {subject}", "heading")] * bool(subject),
        tag(
            "p",
            text("b", f"{recording.name} ")
            + text("span", " · ".join(filter(None, facts)), "muted"),
        ),
        tag("p", text("b", "Data quality: ") + text("span", _quality(result))),
        grid(
            [
                tag(
                    "td",
                    text("b", f"Verdict: {result.verdict}. ")
                    + text("span", result.judgement.words),
                    "approval" if result.verdict == Verdict.GOOD else "caution",
                )
            ]
        ),
    ]
    if notes := recording.review.notes.strip():
        lines.append(tag("p", text("b", "Notes: ") + text("span", notes)))
    if warnings := other_warnings(result):
        lines.append(grid([text("td", "\n".join(warnings), "caution")]))
    return "".join(lines)


def _quality(result: Result) -> str:
    measures = result.measures
    if "corrected_pct" not in measures:
        return result.missing["corrected_pct"]
    kinds = "ectopic beats not classified"
    if {"ventricular_count", "supraventricular_count"} <= measures.keys():
        kinds = (
            "{ventricular_count} ventricular, {supraventricular_count} supraventricular".format_map(
                measures
            )
        )
    accepted = f", {measures['reviewed_count']:,} accepted" * bool(measures["reviewed_count"])
    return (
        f"{measures['beat_count']:,} beats "
        f"({kinds}, {measures['edited_count']:,} edited{accepted}); "
        f"{describe_cleaning(result, ' of intervals')}; "
        f"{format_duration(measures['excluded_s'])} excluded."
    )


def _asked_for(result: Result, keys: Sequence[str]) -> list[str]:
    return [key for key in keys if key in result.measures or key in result.missing]


def _blocks(result: Result, blocks: Blocks) -> str:
    """Short tables side by side, and under them why any value is missing."""
    present = {
        title: keys for title, all_keys in blocks.items() if (keys := _asked_for(result, all_keys))
    }
    if not present:
        return ""
    normal = reference_values(result)
    by_key = normal.by_key if normal else {}
    cells = ""
    for title, keys in present.items():
        rows = [_measure_row(result, key, by_key.get(key, "")) for key in keys]
        block = grid([text("th", title, colspan=3, align="left"), *rows])
        cells += tag("td", block, "block", width=f"{100 // len(present)}%")

    shown = [key for keys in present.values() for key in keys]
    labels: dict[str, dict[str, None]] = {}
    for key in filter(result.missing.__contains__, shown):
        if result.reasons[key].code is Code.NONE_FOUND:  # The count beside it says so.
            continue
        labels.setdefault(result.missing[key], {})[MEASURES[key].label] = None
    if not result.measures.keys() & shown:
        labels = {reason: dict.fromkeys(present) for reason in labels}
    notes = [f"{', '.join(names)}: {reason}" for reason, names in labels.items()]
    notes += caution_notes([result], shown)
    notes += [f"Beside a value is its range. {RANGE_MEANING}"] * any(
        range_of(result, key) for key in shown
    )
    if normal and by_key.keys() & shown:
        notes.append(f"In brackets, {normal.note}")
    table = grid([cells]) if result.measures.keys() & shown else ""
    return table + (text("p", " ".join(notes), "small") if notes else "")


def _measure_row(result: Result, key: str, normal: str) -> str:
    measure = MEASURES[key].with_threshold(result.settings.time.nnx_ms)
    value = text("b", measure.format(result.measures[key])) if key in result.measures else ABSENT
    name = text("span", measure.label.replace("Average heart", "Heart")) + text(
        "span", normal and f" ({normal})", "small"
    )
    name += "*" * (key in result.cautions)
    unit = text("span", f"{measure.unit} ", "muted") + text("span", range_of(result, key), "small")
    sides = ((name, "left"), (value, "right"), (unit, "left"))
    return "".join(tag("td", tag("nobr", cell), "line", align=side) for cell, side in sides)


def _settings(result: Result) -> str:
    """The main settings, and every other that differs from the standard preset."""
    settings, standard = result.settings, Settings()
    sections = {"Preset": [describe_settings(settings)]}
    for key, item in OPTIONS.items():
        differs = settings[key] != standard[key] and key not in ("report.groups", *DETAILS)
        if settings.is_used(key) and (differs or key in _ALWAYS_STATED):
            words = f"{item.label}: {setting_words(item, settings[key])} {item.unit}".strip()
            sections.setdefault(SECTION_TITLES[key.split(".")[0]], []).append(words)
    stated = "".join(
        text("b", f"{title}. ") + text("span", f"{', '.join(items)}. ")
        for title, items in sections.items()
    )
    checksums = checksums_of(result.recording).items()
    sources = "\n".join(f"{path.name}: SHA-256 {digest}" for path, digest in checksums)
    return tag("p", f"{stated}All else is as in the Standard preset.", "small") + text(
        "p", sources, "small"
    )

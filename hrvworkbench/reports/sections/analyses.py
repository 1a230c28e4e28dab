"""A section on pages for each further group of measures that has something to show."""

from collections.abc import Iterator
from itertools import groupby, islice

from hrvworkbench.figures.clinical import reflex_figures
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.catalogue.recovery import THRESHOLDS
from hrvworkbench.model.catalogue.rhythm import ECTOPIC_KINDS
from hrvworkbench.model.result import Result
from hrvworkbench.reports.page_blocks import KeysByHeading, chosen_measures, pictures_of, shortened
from hrvworkbench.reports.report import (
    Medium,
    Picture,
    Pictures,
    Section,
    in_reports,
)
from hrvworkbench.reports.sections.overview import CORE_GROUPS

_MOST_TESTS_DRAWN = 12
# fmt: off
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
_RECOVERY = {
    "Stress test": ("rest_hr_bpm", "peak_hr_bpm", "peak_hr_predicted_pct", "exercise_duration_s"),
    "Heart rate recovery": ("recovery_start_hr_bpm", "hrr_30s_bpm", "hrr_60s_bpm", "hrr_120s_bpm"),
    "Recovery fit": (
        "recovery_tau_s", "recovery_tau_low_s", "recovery_tau_high_s", "recovery_fit_s",
        "recovery_r_squared",
    ),
}
# fmt: on
_THRESHOLDS = {
    title: tuple(f"{stem}_{ending}" for stem in THRESHOLDS)
    for title, ending in (("Thresholds", "bpm"), ("As power", "w"), ("As speed", "kmh"))
}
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
# A group's measures and the key of its table. One that is not named here shows all its measures.
_CHOSEN: dict[str, tuple[KeysByHeading, str]] = {
    "trends": (_DAY_AND_NIGHT, ""),
    "recovery": (_RECOVERY, ""),
    "cycles": ({}, "cycles"),
    "breathing": ({}, "breathing_instants"),
    "time_frequency": ({}, ""),
    "training": (_TRAINING, ""),
}
_SHOWN_ELSEWHERE = ("summary", *CORE_GROUPS, "rhythm", "reflexes")


@in_reports(place=40)
def rhythm(result: Result, medium: Medium) -> Iterator[Section]:
    if medium is Medium.PAGES and _has_something_to_show(result, "rhythm"):
        chosen = _RHYTHM if "ventricular_pct" in result.measures else _RHYTHM_FROM_TIMING
        yield Section("Rhythm", (*chosen_measures(result, chosen), *pictures_of(result, "rhythm")))
        if len((hours := result.tables["rhythm_hourly"]).rows) > 1:
            yield Section(
                "", tuple(shortened(hours.without("start_s", "readable_s"), skips_zeros=True))
            )


@in_reports(place=50)
def reflex_tests(result: Result, medium: Medium) -> Iterator[Section]:
    if medium is Medium.PAGES and "reflexes" in result.tables:
        yield Section("Reflex tests", tuple(shortened(result.tables["reflexes"])))
        for figure in islice(reflex_figures(result), _MOST_TESTS_DRAWN):
            if not figure.reason:
                yield Section("", (Pictures((Picture(figure),)),))


@in_reports(place=60)
def further_groups(result: Result, medium: Medium) -> Iterator[Section]:
    others = (group for group in GROUPS if group not in (*_CHOSEN, *_SHOWN_ELSEWHERE))
    for group in (*_CHOSEN, *others):
        if medium is Medium.PAGES and _has_something_to_show(result, group):
            chosen, table_key = _CHOSEN.get(group, (_all_measures(group), group))
            blocks = pictures_of(result, group) + chosen_measures(result, chosen)
            if group == "recovery":
                found = {
                    t: keys for t, keys in _THRESHOLDS.items() if result.measures.keys() & keys
                }
                blocks += chosen_measures(result, found)
            if table := result.tables.get(table_key):
                blocks += shortened(table.without("remarks"))
            yield Section(GROUPS[group].title, tuple(blocks))


def _all_measures(group: str) -> KeysByHeading:
    by_section = groupby(GROUPS[group].measures, lambda measure: measure.section)
    return {title: [measure.key for measure in measures] for title, measures in by_section}


def _has_something_to_show(result: Result, group: str) -> bool:
    """A stress test is not also printed as a session of one cycle, nor a session as a test."""
    unwanted = "recovery" if result.measures.get("cycle_count", 0) > 1 else "cycles"
    if group == unwanted and {"recovery", "cycles"} <= set(result.groups):
        return False
    return group in result.groups and result.has_findings_in(group)

"""Rates, pauses, ectopy and episodes."""

from dataclasses import replace

from hrvworkbench.model.catalogue.measure import Measure, Section
from hrvworkbench.model.catalogue.time import AVERAGE_RATE

_rate = Section("Heart rate of all beats", "5 intervals")
_pause = Section("Pauses", "1 interval")
_episode = Section("Episodes", "30 seconds")
_premature = Section("Ectopic beats", "5 intervals")
ECTOPIC_KINDS = ("ventricular", "supraventricular")


def _ectopy(kind: str) -> list[Measure]:
    entry = Section(f"{kind.title()} beats", "an ECG, or labels in the file")
    outside = " Beats in fibrillation are not counted." if kind == "supraventricular" else ""
    rows = (
        ("pct", "Burden", "%", 2, f"The {kind} beats as a share of all readable beats.{outside}"),
        ("single_count", "Singles", "", 0, f"Lone {kind} beats."),
        ("couplet_count", "Couplets", "", 0, f"Two {kind} beats in a row."),
        ("run_count", "Runs", "", 0, f"Three or more {kind} beats in a row."),
        ("longest_run_beats", "Longest run", "beats", 0, f"The most {kind} beats in one run."),
        ("fastest_run_bpm", "Fastest run", "bpm", 0, "The highest rate within one run."),
        ("bigeminy_count", "Bigeminy", "", 0, "Episodes of three or more on every second beat."),
        ("trigeminy_count", "Trigeminy", "", 0, "Episodes of three or more on every third beat."),
    )
    return [entry(f"{kind}_{row[0]}", *row[1:]) for row in rows]


MEASURES = (
    replace(AVERAGE_RATE, section=_rate.title),
    _rate("lowest_hr_bpm", "Lowest rate", "bpm", 1, "The lowest average of five beats, if so set."),
    _rate(
        "highest_hr_bpm", "Highest rate", "bpm", 1, "The highest average of five beats, if so set."
    ),
    _pause(
        "pause_count", "Pauses", "", 0, "Readable times of over 2.5 s, if so set, with no beat."
    ),
    _pause("longest_pause_s", "Longest pause", "s", 2, "The longest pause, from beat to beat."),
    _episode("slow_episode_count", "Slow episodes", "", 0, "Under 50 bpm for 30 s, if so set."),
    _episode("slow_s", "Time slow", "s", 0, "The length of the slow episodes together."),
    _episode("fast_episode_count", "Fast episodes", "", 0, "Over 100 bpm for 30 s, if so set."),
    _episode("fast_s", "Time fast", "s", 0, "The length of the fast episodes together."),
    _episode(
        "fibrillation_episode_count",
        "Fibrillation episodes",
        "",
        0,
        "Spells of 30 s or more that look like atrial fibrillation. HRV leaves them out.",
    ),
    _episode(
        "fibrillation_pct",
        "Fibrillation burden",
        "%",
        1,
        "The share of the readable time that looks like atrial fibrillation.",
    ),
    _episode(
        "longest_fibrillation_s", "Longest fibrillation", "s", 0, "The longest of those episodes."
    ),
    _premature("ectopic_count", "Ectopic beats", "", 0, "Ectopic beats of any kind."),
    _premature("ectopic_pct", "Ectopic burden", "%", 2, "Their share of all readable beats."),
    *(measure for kind in ECTOPIC_KINDS for measure in _ectopy(kind)),
)

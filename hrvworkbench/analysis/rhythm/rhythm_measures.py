"""The group `rhythm`."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.analysis.rhythm import episodes as find
from hrvworkbench.analysis.rhythm.episode_tables import episode_table, hourly_table
from hrvworkbench.analysis.rhythm.episodes import Episodes
from hrvworkbench.analysis.rhythm.heartbeats import (
    PREMATURE,
    Heartbeats,
    heartbeats,
    is_seen,
    why_not_classified,
)
from hrvworkbench.analysis.rhythm.rates import measure_average_rate, running_bpm
from hrvworkbench.model.beats import Label
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.catalogue.rhythm import ECTOPIC_KINDS
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.clinical import RhythmSettings
from hrvworkbench.preprocessing.stretch import Stretch

_PAUSE_KEYS = ("pause_count", "longest_pause_s")
_LIMIT_KEYS = (*_PAUSE_KEYS, "slow_episode_count", "slow_s", "fast_episode_count", "fast_s")
_FIBRILLATION_KEYS = ("fibrillation_episode_count", "fibrillation_pct", "longest_fibrillation_s")


@dataclass(frozen=True, eq=False)
class Rhythm:
    beats: Heartbeats
    episodes: dict[str, Episodes]  # By their kind in the table.


def analyze_rhythm(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    measure_average_rate(stretch, findings)
    beats = stretch.once(heartbeats)
    if not beats.readable.any():
        raise Unavailable(Code.NO_BEATS.notice("No beats could be read."))
    found: dict[str, Episodes] = {}
    _measure_extremes(beats, stretch.settings.rhythm, findings)
    with findings.attempt(*_LIMIT_KEYS):
        _need_limits(stretch.settings)
        found |= _measure_pauses(stretch, beats, findings)
        found |= _measure_slow_and_fast(beats, stretch.settings.rhythm, findings)
    found[find.FIBRILLATION] = _measure_fibrillation(stretch, beats, findings)
    progress(0.4)
    clustered = _measure_ectopy(stretch, beats, found, findings)
    findings.details.append(Rhythm(beats, found))
    findings.add_table(episode_table(stretch, found))
    progress(0.7)
    findings.add_table(hourly_table(stretch, beats, found, clustered))


def warn_of_pauses(stretch: Stretch, findings: Findings) -> None:
    """HRV leaves pauses out, and whoever asks only for HRV must still hear of them."""
    if not is_seen(stretch) or _has_human_limits_for_an_animal(stretch.settings):
        return
    if count := len(found := find.pauses(stretch.once(heartbeats), stretch.settings.rhythm)):
        longest = f"{', the longest' * (count > 1)} of {found.lengths_s.max():.1f} s"
        findings.warn(
            Code.PAUSES.notice(
                f"The ECG has {count:,} pause{'s' * (count > 1)}{longest}; see Rhythm."
            )
        )


def _has_human_limits_for_an_animal(settings: Settings) -> bool:
    return settings.beats.is_animal and settings.rhythm == RhythmSettings()


def _need_limits(settings: Settings) -> None:
    if _has_human_limits_for_an_animal(settings):
        raise Unavailable(
            Code.WRONG_SPECIES.notice(
                "The limits are those for people; set this species' own under Rhythm."
            )
        )


def _measure_extremes(beats: Heartbeats, settings: RhythmSettings, findings: Findings) -> None:
    rates_bpm = running_bpm(beats, settings.rate_beats)
    reason = Code.TOO_LITTLE_DATA.notice(
        f"Needs {settings.rate_beats} readable intervals in a row."
    )
    findings.put("lowest_hr_bpm", np.fmin.reduce(rates_bpm), reason)
    findings.put("highest_hr_bpm", np.fmax.reduce(rates_bpm), reason)


def _measure_pauses(stretch: Stretch, beats: Heartbeats, findings: Findings) -> dict[str, Episodes]:
    found = find.pauses(beats, stretch.settings.rhythm)
    findings.put("pause_count", len(found))
    findings.put(
        "longest_pause_s",
        max(found.lengths_s, default=np.nan),
        Code.NONE_FOUND.notice("There is no pause."),
    )
    if len(found) and not is_seen(stretch):
        findings.caution(
            _PAUSE_KEYS,
            Code.TIMING_ONLY.notice("Without an ECG, a pause may be beats that the device lost."),
        )
    if count := int(beats.unclear.sum()):
        findings.caution(
            _PAUSE_KEYS,
            Code.DATA_LOST.notice(
                f"Not counted: {count} without beats where the ECG is unclear. Look at the "
                "episodes called “no beats”, and mark any true pause as not noise."
            ),
        )
    return {find.PAUSE: found, find.NO_BEATS: find.single_intervals(beats, beats.unclear)}


def _measure_slow_and_fast(
    beats: Heartbeats, settings: RhythmSettings, findings: Findings
) -> dict[str, Episodes]:
    found = find.slow_and_fast(beats, settings)
    for kind, episodes in found.items():
        findings.put(f"{kind}_episode_count", len(episodes))
        findings.put(f"{kind}_s", episodes.lengths_s.sum())
    return found


def _measure_fibrillation(stretch: Stretch, beats: Heartbeats, findings: Findings) -> Episodes:
    found, lengths_s = find.fibrillation(beats), beats.lengths_s
    findings.put("fibrillation_episode_count", len(found))
    share = lengths_s[beats.fibrillating].sum() / lengths_s[beats.readable].sum()
    findings.put("fibrillation_pct", 100 * share)
    longest_s = max(found.lengths_s, default=np.nan)
    findings.put(
        "longest_fibrillation_s", longest_s, Code.NONE_FOUND.notice("There is no fibrillation.")
    )
    if len(found) and not is_seen(stretch):
        findings.caution(
            _FIBRILLATION_KEYS,
            Code.TIMING_ONLY.notice("Judged by the timing alone; confirm it on an ECG."),
        )
    return found


def _measure_ectopy(
    stretch: Stretch, beats: Heartbeats, found: dict[str, Episodes], findings: Findings
) -> dict[str, Episodes]:
    """Adds runs and patterns to `found`, and gives each kind's singles, couplets and runs."""
    count = np.isin(beats.kinds, (Label.VENTRICULAR, Label.SUPRAVENTRICULAR, PREMATURE)).sum()
    findings.put("ectopic_count", count)
    findings.put("ectopic_pct", 100 * count / beats.readable_count)
    if reason := why_not_classified(stretch):
        if count:
            words = Code.TIMING_ONLY.notice(
                "Counted by timing alone, which misses beats that are barely early."
            )
            findings.caution(["ectopic_count", "ectopic_pct"], words)
        findings.lack(
            [key for key in GROUPS["rhythm"].keys if key.startswith(ECTOPIC_KINDS)], reason
        )
        return {}
    clustered = {}
    for kind in ECTOPIC_KINDS:
        label = Label[kind.upper()]
        sizes = (clusters := find.clusters(beats, label)).beat_counts
        clustered[kind], patterns = clusters, find.runs_and_patterns(beats, label)
        found |= patterns
        findings.put(f"{kind}_pct", 100 * sizes.sum() / beats.readable_count)
        findings.put(f"{kind}_single_count", np.sum(sizes == 1))
        findings.put(f"{kind}_couplet_count", np.sum(sizes == 2))
        for name, episodes in patterns.items():
            findings.put(f"{name.replace(' ', '_')}_count", len(episodes))
        runs = patterns[f"{kind} run"]
        for end, values in (
            ("longest_run_beats", runs.beat_counts),
            ("fastest_run_bpm", runs.rates_bpm),
        ):
            findings.put(
                f"{kind}_{end}",
                max(values, default=np.nan),
                Code.NONE_FOUND.notice("There is no run."),
            )
    return clustered

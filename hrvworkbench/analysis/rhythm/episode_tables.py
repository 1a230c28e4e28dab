"""The rhythm's episodes in order of time, and its findings hour by hour."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from hrvworkbench.analysis.rhythm.episodes import FAST, NO_BEATS, PAUSE, SLOW, Episodes
from hrvworkbench.analysis.rhythm.heartbeats import PREMATURE, Heartbeats
from hrvworkbench.analysis.rhythm.rates import average_bpm, running_bpm
from hrvworkbench.model.beats import Label
from hrvworkbench.model.clock import format_time, whole_hours
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.spans import Span
from hrvworkbench.model.table import Cell, Column, Table
from hrvworkbench.preprocessing.stretch import Stretch

_EPISODE_COLUMNS = (
    Column("kind", "Kind"),
    Column("clock", "At"),
    Column("length_s", "Length", "s", 1),
    Column("beat_count", "Beats", "", 0),
    Column("rate_bpm", "Rate", "bpm", 0),
    Column("start_s", "From", "s", 1),
    Column("end_s", "To", "s", 1),
)
_HOURLY_COLUMNS = (
    Column("clock", "Hour"),
    Column("beat_count", "Beats", "", 0),
    Column("average_hr_bpm", "Average", "bpm", 0),
    Column("lowest_hr_bpm", "Lowest", "bpm", 0),
    Column("highest_hr_bpm", "Highest", "bpm", 0),
    Column("pause_count", "Pauses", "", 0),
    Column("ectopic_count", "Ectopic", "beats", 0),
    *(
        Column(f"{kind}_{end}", f"{letter} {name}", "", 0)
        for kind, letter in (("ventricular", "V"), ("supraventricular", "S"))
        for end, name in (
            ("count", "beats"),
            ("couplet_count", "couplets"),
            ("run_count", "runs"),
            ("bigeminy_count", "bigeminy"),
            ("trigeminy_count", "trigeminy"),
        )
    ),
    Column("slow_s", "Slow", "s", 0),
    Column("fast_s", "Fast", "s", 0),
    Column("fibrillation_pct", "Fibrillation", "%", 0),
    Column("readable_s", "Readable", "s", 0),
    Column("start_s", "From", "s", 0),
)


def episode_table(stretch: Stretch, found: Mapping[str, Episodes]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for kind, episodes in found.items():
        columns = (episodes.starts_s, episodes.ends_s, episodes.beat_counts, episodes.rates_bpm)
        for start_s, end_s, count, bpm in zip(*(item.tolist() for item in columns), strict=True):
            beats = (None, None) if kind in (PAUSE, NO_BEATS) else (count, bpm)
            clock = format_time(start_s, stretch.start)
            rows.append((kind, clock, end_s - start_s, *beats, start_s, end_s))
    rows.sort(key=lambda row: row[-2:])
    return Table("episodes", "Episodes", _EPISODE_COLUMNS, rows)


def hourly_table(
    stretch: Stretch,
    beats: Heartbeats,
    found: Mapping[str, Episodes],
    clustered: Mapping[str, Episodes],
) -> Table:
    """An event counts in the hour in which it begins."""
    counted = {f"{kind.replace(' ', '_')}_count": item.starts_s for kind, item in found.items()}
    for kind, item in clustered.items():
        counted[f"{kind}_count"] = beats.times_s[beats.kinds == Label[kind.upper()]]
        counted[f"{kind}_couplet_count"] = item.starts_s[item.beat_counts == 2]
    ectopic = np.isin(beats.kinds, (Label.VENTRICULAR, Label.SUPRAVENTRICULAR, PREMATURE))
    counted |= {"ectopic_count": beats.times_s[ectopic], "beat_count": beats.times_s}
    rates_bpm = running_bpm(beats, stretch.settings.rhythm.rate_beats)
    lasting = {f"{kind}_s": found[kind].spans for kind in (SLOW, FAST) if kind in found}
    rows = []
    for hour in whole_hours(stretch.span, stretch.start):
        is_last = hour.end_s >= stretch.span.end_s
        edges_s = hour.start_s, np.inf if is_last else hour.end_s
        cells: dict[str, Cell] = {
            key: int(np.ptp(np.searchsorted(times_s, edges_s))) for key, times_s in counted.items()
        }
        cells |= {key: spans.within(hour).total_s for key, spans in lasting.items()}
        cells |= _rates(beats, rates_bpm, hour)
        cells["clock"] = format_time(hour.start_s, stretch.start)[:-3]
        cells["start_s"] = max(hour.start_s, stretch.span.start_s)
        rows.append([cells.get(column.key) for column in _HOURLY_COLUMNS])
    return Table("rhythm_hourly", "Rhythm by the hour", _HOURLY_COLUMNS, rows)


def _rates(beats: Heartbeats, rates_bpm: np.ndarray, hour: Span) -> dict[str, Cell]:
    part = beats.ending_in(hour)
    readable_s = float(part.lengths_s[part.readable].sum())
    cells: dict[str, Cell] = {"readable_s": readable_s}
    with suppress(Unavailable):
        cells["average_hr_bpm"] = average_bpm(part)
        cells["fibrillation_pct"] = float(
            100 * part.lengths_s[part.fibrillating].sum() / readable_s
        )
    within_bpm = rates_bpm[slice(*np.searchsorted(beats.times_s[1:], hour, "right"))]
    if len(within_bpm := within_bpm[~np.isnan(within_bpm)]):
        cells["lowest_hr_bpm"] = float(within_bpm.min())
        cells["highest_hr_bpm"] = float(within_bpm.max())
    return cells

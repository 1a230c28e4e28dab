"""Pauses, runs, patterns of ectopy, and lasting slow, fast or fibrillating rhythm."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.analysis.rhythm.heartbeats import Heartbeats
from hrvworkbench.analysis.rhythm.rates import running_bpm
from hrvworkbench.model.arrays import Bools, Floats, Ints, true_runs
from hrvworkbench.model.beats import Label
from hrvworkbench.model.settings.clinical import RhythmSettings
from hrvworkbench.model.spans import Span, Spans

PAUSE, SLOW, FAST, FIBRILLATION, NO_BEATS = "pause", "slow", "fast", "fibrillation", "no beats"
_PATTERNS = {"bigeminy": 2, "trigeminy": 3}
_FEWEST_IN_RUN = _FEWEST_IN_PATTERN = 3
# Fibrillation that seems to stop for no longer than this, as in noise, is one episode.
_LONGEST_BREAK_S = 30.0


@dataclass(frozen=True, eq=False)
class Episodes:
    """Of one kind. Each runs from one beat to another, given by their indices."""

    beats: Heartbeats
    firsts: Ints
    lasts: Ints

    def __len__(self) -> int:
        return len(self.firsts)

    @property
    def starts_s(self) -> Floats:
        return self.beats.times_s[self.firsts]

    @property
    def ends_s(self) -> Floats:
        return self.beats.times_s[self.lasts]

    @property
    def spans(self) -> Spans:
        return Spans(self.starts_s, self.ends_s)

    @property
    def lengths_s(self) -> Floats:
        return self.ends_s - self.starts_s

    @property
    def beat_counts(self) -> Ints:
        return self.lasts - self.firsts + 1

    @property
    def rates_bpm(self) -> Floats:
        """Over the readable intervals of each."""
        readable = self.beats.readable
        counts, clock_s = (
            np.r_[0, np.cumsum(part)] for part in (readable, readable * self.beats.lengths_s)
        )
        lengths_s = (clock_s[self.lasts] - clock_s[self.firsts]).clip(1e-9)
        return 60 * (counts[self.lasts] - counts[self.firsts]) / lengths_s

    def only(self, kept: Bools) -> "Episodes":
        return Episodes(self.beats, self.firsts[kept], self.lasts[kept])

    def span_of(self, number: int) -> Span:
        return Span(float(self.starts_s[number]), float(self.ends_s[number]))


def single_intervals(beats: Heartbeats, chosen: Bools) -> Episodes:
    return Episodes(beats, np.flatnonzero(chosen), np.flatnonzero(chosen) + 1)


def pauses(beats: Heartbeats, settings: RhythmSettings) -> Episodes:
    return single_intervals(beats, beats.readable & (beats.lengths_s > settings.pause_s + 1e-9))


def slow_and_fast(beats: Heartbeats, settings: RhythmSettings) -> dict[str, Episodes]:
    rates_bpm = running_bpm(beats, settings.rate_beats)
    known = np.flatnonzero(~np.isnan(rates_bpm))
    if len(known):  # A faulty beat does not end an episode, though a gap does.
        rates_bpm = np.interp(np.arange(len(rates_bpm)), known, rates_bpm[known])
    beyond = {
        SLOW: rates_bpm < settings.slow_bpm - 1e-6,
        FAST: rates_bpm > settings.fast_bpm + 1e-6,
    }
    found = {
        kind: Episodes(beats, *true_runs(mask & beats.readable)) for kind, mask in beyond.items()
    }
    return {kind: item.only(item.lengths_s >= settings.episode_s) for kind, item in found.items()}


def fibrillation(beats: Heartbeats) -> Episodes:
    firsts, lasts = true_runs(beats.fibrillating)
    sinus_s = np.r_[0, np.cumsum(beats.lengths_s * beats.readable)]
    apart = sinus_s[firsts[1:]] > sinus_s[lasts[:-1]]
    apart |= beats.times_s[firsts[1:]] - beats.times_s[lasts[:-1]] > _LONGEST_BREAK_S
    return Episodes(
        beats, np.r_[firsts[:1], firsts[1:][apart]], np.r_[lasts[:-1][apart], lasts[-1:]]
    )


def clusters(beats: Heartbeats, label: Label) -> Episodes:
    """Singles, couplets and runs: beats of one kind in a row, with no gap between them."""
    ectopic = beats.kinds == label
    linked = ectopic[:-1] & ectopic[1:] & beats.readable
    firsts, lasts = ectopic & ~np.r_[False, linked], ectopic & ~np.r_[linked, False]
    return Episodes(beats, np.flatnonzero(firsts), np.flatnonzero(lasts))


def runs_and_patterns(beats: Heartbeats, label: Label) -> dict[str, Episodes]:
    found = clusters(beats, label)
    episodes = {f"{label.word} run": found.only(found.beat_counts >= _FEWEST_IN_RUN)}
    singles = found.firsts[found.beat_counts == 1]
    # Only normal beats may lie between those of a pattern.
    others_so_far = np.cumsum(beats.kinds != Label.NORMAL) + np.r_[0, np.cumsum(~beats.readable)]
    for name, step in _PATTERNS.items():
        follows = (np.diff(singles) == step) & (np.diff(others_so_far[singles]) == 1)
        starts, stops = true_runs(follows)
        lasting = stops - starts >= _FEWEST_IN_PATTERN - 1
        episodes[f"{label.word} {name}"] = Episodes(
            beats, singles[starts[lasting]], singles[stops[lasting]]
        )
    return episodes

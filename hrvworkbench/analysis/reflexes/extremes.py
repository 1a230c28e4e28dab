"""The intervals on which each test rests."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hrvworkbench.analysis.requirements import need_count, need_duration
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.model.periods import LONGEST_STRAIN_S
from hrvworkbench.model.spans import Span
from hrvworkbench.preprocessing.series import NNSeries
from hrvworkbench.preprocessing.stretch import Stretch

_AFTER_RELEASE_S, _OVERSHOOT_S = 5.0, 30.0
_MOST_LOST, _NOTABLE_LOST = 0.35, 0.02
LEVEL_S, _BASELINE_S, UPRIGHT_S, _SETTLING_S = 60.0, 120.0, 600.0, 30.0


@dataclass(frozen=True)
class Extreme:
    time_s: float
    interval_ms: float


@dataclass(frozen=True)
class Pair:
    shortest: Extreme
    longest: Extreme
    is_sure: bool = True  # No beat is missing where they were looked for.


def measured_beats(stretch: Stretch) -> NNSeries:
    """Of the whole recording, since a test's answer outlasts its period. Never an estimate."""
    series = stretch.within(stretch.recording.span).nn
    return series[~series.corrected]


def _pick(series: NNSeries, span: Span, choose: Callable[..., np.intp]) -> tuple[Extreme, bool]:
    own = series.ending_in(span)
    if not len(own):
        raise Unavailable(Code.DATA_LOST.notice("The beats that the test needs are missing."))
    # An interval that reaches past an end of the span is no loss.
    around = series.ending_in(Span(span.start_s, span.end_s + 3))
    seen_s = np.sum(around.times_s.clip(*span) - around.starts_s.clip(*span))
    if (lost := 1 - seen_s / span.duration_s) > _MOST_LOST:
        raise Unavailable(
            Code.DATA_LOST.notice(
                "Too many of the beats that the test needs are missing or ectopic."
            )
        )
    place = choose(own.values_ms)
    return Extreme(float(own.times_s[place]), float(own.values_ms[place])), lost <= _NOTABLE_LOST


def _pair(series: NNSeries, short_in: Span, long_in: Span) -> Pair:
    shortest, longest = _pick(series, short_in, np.argmin), _pick(series, long_in, np.argmax)
    return Pair(shortest[0], longest[0], shortest[1] and longest[1])


def breaths(series: NNSeries, span: Span, per_min: float) -> list[Pair]:
    """Any whole breath's length holds both extremes, wherever in the breath it starts."""
    breath_s, pairs = 60 / per_min, []
    for start_s in np.arange(span.start_s, span.end_s - 0.9 * breath_s, breath_s).tolist():
        own = Span(start_s, min(start_s + breath_s, span.end_s))
        if len(series.ending_in(own)) > 2 and series.ending_in(own).covered_s > 0.75 * breath_s:
            pairs.append(_pair(series, own, own))
    need_count(len(pairs), 3, "deep breaths without a gap")
    return [pair for pair in pairs if pair.is_sure] if sum(p.is_sure for p in pairs) >= 3 else pairs


def valsalva(series: NNSeries, span: Span, strain_s: float) -> Pair:
    """`span` is the strain. In a longer one, the strain is where the ratio is largest."""
    if span.duration_s > LONGEST_STRAIN_S:
        own = series.ending_in(Span(span.start_s + strain_s / 2, span.end_s))
        need_count(len(own), 20, "intervals")
        stops = own.times_s.searchsorted(own.times_s + _OVERSHOOT_S / 2)
        ratios = [own.values_ms[n:stop].max() / own.values_ms[n] for n, stop in enumerate(stops)]
        release_s = float(own.times_s[np.argmax(ratios)])
        span = Span(release_s - strain_s / 2, release_s)
    last_s = float(series.times_s[-1])
    need_duration(last_s - span.end_s, _OVERSHOOT_S / 2, "after the strain")
    strain = Span(span.start_s, span.end_s + _AFTER_RELEASE_S)
    after_s = max(span.end_s, _pick(series, strain, np.argmin)[0].time_s)
    return _pair(series, strain, Span(after_s, min(span.end_s + _OVERSHOOT_S, last_s)))


def thirty_fifteen(stretch: Stretch, series: NNSeries, start_s: float) -> Pair:
    """Every beat counts in the numbering, ectopic ones too (Ziegler et al. 1992)."""
    assert stretch.cleaned is not None
    beats_s = stretch.cleaned.beats.times_s
    beats_s = beats_s[beats_s.searchsorted(start_s) :][:40]
    need_count(len(beats_s), 40, "beats after standing up")
    return _pair(series, Span(beats_s[5], beats_s[24]), Span(beats_s[20], beats_s[39]))


def level_at(series: NNSeries, time_s: float, length_s: float = LEVEL_S) -> Extreme:
    own = series.ending_in(Span(time_s - length_s / 2, time_s + length_s / 2))
    need_duration(own.covered_s, LEVEL_S / 2, "of beats before and after getting up")
    return Extreme(time_s, float(np.median(own.values_ms)))


def sustained_rise(series: NNSeries, span: Span) -> Pair:
    """The fastest minute upright, and the level of the two minutes before."""
    before = level_at(series, span.start_s - _BASELINE_S / 2, _BASELINE_S)
    need_duration(span.duration_s, _SETTLING_S + LEVEL_S + 5, "upright")
    last_s = min(span.end_s, span.start_s + UPRIGHT_S) - LEVEL_S / 2
    levels = [
        level_at(series, time_s)
        for time_s in np.arange(span.start_s + _SETTLING_S + LEVEL_S / 2, last_s + 1, 5).tolist()
        if series.within(Span(time_s - LEVEL_S / 2, time_s + LEVEL_S / 2)).covered_s > LEVEL_S / 2
    ]
    need_count(len(levels), 1, "minute of beats upright")
    return Pair(min(levels, key=lambda level: level.interval_ms), before)

"""Rhythms and signals in which HRV does not mean what it usually does."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hrvworkbench.model.arrays import true_runs
from hrvworkbench.model.clock import format_duration, format_elapsed
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.spans import Spans
from hrvworkbench.model.verdict import Verdict, fault
from hrvworkbench.preprocessing.automatic import STRICT
from hrvworkbench.preprocessing.cleaning import Cleaned
from hrvworkbench.preprocessing.series import NNSeries
from hrvworkbench.preprocessing.stretch import Stretch

_NOT_AUTONOMIC = "HRV does not reflect autonomic control there."
# Less than this share of a stretch, or of its beats, changes no number.
_NEGLIGIBLE_SHARE = 0.02
_POSSIBLE_SHARE = 0.2


def rhythm_faults(stretch: Stretch, cleaned: Cleaned) -> Iterator[Notice]:
    times_s, signs = cleaned.beats.times_s, cleaned.beats.signs
    doubts, open_ = cleaned.doubts, ~cleaned.edited.accepted
    likely, possible = (
        stretch.inside(Spans(times_s[starts], times_s[stops]))
        for starts, stops in (
            true_runs(doubts.fibrillating & open_),
            true_runs(doubts.episodes(STRICT.fibrillation) & ~doubts.settled),
        )
    )
    lasting = (
        (
            Code.FIBRILLATION,
            likely,
            0.0,
            "The rhythm looks like atrial fibrillation {}.",
            "Confirm it on an ECG, and analyse sinus rhythm only.",
        ),
        (
            Code.PACED,
            signs.paced,
            _NEGLIGIBLE_SHARE,
            "Beats follow what looks like a pacemaker spike {}.",
            "Analyse only stretches that are not paced.",
        ),
        (
            Code.PACED,
            fixed_rate_spans(stretch.kept_intervals),
            _NEGLIGIBLE_SHARE,
            "The heart rate is fixed, as under a pacemaker, {}.",
            "Analyse only stretches that are not paced.",
        ),
    )
    inside_s = times_s[stretch.intervals.start], times_s[stretch.intervals.stop]
    read_s = (
        inside_s[1]
        - inside_s[0]
        - (cleaned.beats.noise | stretch.recording.gaps | stretch.breaks)
        .within(stretch.span)
        .total_s
    )
    for code, spans, least_share, sentence, advice in lasting:
        spans = stretch.inside(spans)
        if (share := spans.total_s / max(read_s, 1e-9)) > least_share:
            verdict = Verdict.UNUSABLE if share > 0.5 else Verdict.CHECK
            yield fault(
                code, verdict, f"{sentence.format(_extent(spans, share))} {_NOT_AUTONOMIC}", advice
            )
    if not len(likely) and (share := possible.total_s / max(read_s, 1e-9)) > _POSSIBLE_SHARE:
        reason = f"The rhythm is so irregular {_extent(possible, share)} that it may not be sinus."
        yield fault(
            Code.IRREGULAR_RHYTHM,
            Verdict.CHECK,
            reason,
            "Look at an ECG for fibrillation or frequent ectopy.",
        )
    yield from _faults_of_signal(stretch, cleaned)


def _faults_of_signal(stretch: Stretch, cleaned: Cleaned) -> Iterator[Notice]:
    signs = cleaned.beats.signs
    spike_count = int(stretch.holds(signs.spikes_s).sum())
    if spike_count > _NEGLIGIBLE_SHARE * len(stretch.beat_numbers):
        yield fault(
            Code.SPIKES,
            Verdict.CHECK,
            f"{spike_count:,} sharp spikes between the beats, as from a pacemaker or another "
            "device, were not counted as beats.",
            "Check on the ECG that the marks are on the true complexes.",
        )
    if signs.coarse_rate_hz:
        where = "ECG has too few samples in each QRS complex"
        if wave := stretch.recording.pulse:
            where = f"{wave.kind.words} has too few samples"
        yield fault(
            Code.COARSE_SAMPLING,
            Verdict.CHECK,
            f"At {signs.coarse_rate_hz:g} Hz the {where} for "
            "exact beat times, so RMSSD and HF power may be too high.",
            "Record at a higher sampling rate.",
        )


def _extent(spans: Spans, share: float) -> str:
    if share > 0.85:
        return "throughout"
    length_s = (
        max(round(spans.total_s, -1), 10) if spans.total_s < 90 else 60 * round(spans.total_s / 60)
    )
    return f"for about {format_duration(length_s)}, first at {format_elapsed(spans.starts_s[0])}"


_WINDOW_BEATS, _FEWEST_BEATS, _WINDOWS_IN_A_ROW = 64, 24, 4
# One sample of a 128 Hz recorder, and a little more.
_RANGE_MS = 8.5
# Hard exercise and small animals can be as steady as a pacemaker.
_SHORTEST_MS = 480
_DRIFT_SHARE = 0.001


def fixed_rate_spans(series: NNSeries) -> Spans:
    """Windows that are steady and share one rate. A steady sinus rhythm still drifts."""
    if len(series) < _FEWEST_BEATS:
        return Spans()
    size = min(_WINDOW_BEATS, len(series))
    rows = np.arange(len(series) // size * size).reshape(-1, size)
    middles_ms = np.sort(series.values_ms[rows], axis=1)[:, size // 8 : -(size // 8)]
    means_ms = middles_ms.mean(axis=1)
    steady = (middles_ms[:, -1] - middles_ms[:, 0] < _RANGE_MS) & (means_ms > _SHORTEST_MS)
    count = min(_WINDOWS_IN_A_ROW, len(rows))
    runs_ms = sliding_window_view(means_ms, count)
    fixed = np.ptp(runs_ms, axis=1) < _DRIFT_SHARE * runs_ms[:, 0]
    fixed &= sliding_window_view(steady, count).all(axis=1)
    chosen = rows[np.convolve(fixed, np.ones(count)) > 0]
    return Spans(series.starts_s[chosen[:, 0]], series.times_s[chosen[:, -1]])

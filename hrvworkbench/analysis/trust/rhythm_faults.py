"""Rhythms and signals in which HRV does not mean what it usually does."""

from collections.abc import Iterator

import numpy as np

from hrvworkbench.analysis.trust.fixed_rate import fixed_rate_spans
from hrvworkbench.model.arrays import true_runs
from hrvworkbench.model.clock import format_duration, format_elapsed
from hrvworkbench.model.spans import Spans
from hrvworkbench.model.verdict import Judgement, Verdict
from hrvworkbench.preprocessing.automatic import STRICT
from hrvworkbench.preprocessing.cleaning import Cleaned
from hrvworkbench.preprocessing.stretch import Stretch

_NOT_AUTONOMIC = "HRV does not reflect autonomic control there."
# Less than this share of a stretch, or of its beats, changes no number.
_NEGLIGIBLE_SHARE = 0.02
_POSSIBLE_SHARE = 0.2


def rhythm_faults(stretch: Stretch, cleaned: Cleaned) -> Iterator[Judgement]:
    times_s, signs = cleaned.beats.times_s, cleaned.beats.signs
    doubts, open_ = cleaned.doubts, ~cleaned.edited.accepted
    likely, possible = (
        Spans(times_s[starts], times_s[stops]).within(stretch.span)
        for starts, stops in (
            true_runs(doubts.fibrillating & open_),
            true_runs(doubts.episodes(STRICT.fibrillation) & ~doubts.settled),
        )
    )
    lasting = (
        (
            likely,
            0.0,
            "The rhythm looks like atrial fibrillation {}.",
            "Confirm it on an ECG, and analyse sinus rhythm only.",
        ),
        (
            signs.paced,
            _NEGLIGIBLE_SHARE,
            "Beats follow what looks like a pacemaker spike {}.",
            "Analyse only stretches that are not paced.",
        ),
        (
            fixed_rate_spans(cleaned.nn.within(stretch.span)),
            _NEGLIGIBLE_SHARE,
            "The heart rate is fixed, as under a pacemaker, {}.",
            "Analyse only stretches that are not paced.",
        ),
    )
    inside_s = times_s[stretch.intervals.start], times_s[stretch.intervals.stop]
    read_s = (
        inside_s[1]
        - inside_s[0]
        - (cleaned.beats.noise | stretch.recording.gaps).within(stretch.span).total_s
    )
    for spans, least_share, sentence, advice in lasting:
        spans = spans.within(stretch.span)
        if (share := spans.total_s / max(read_s, 1e-9)) > least_share:
            verdict = Verdict.UNUSABLE if share > 0.5 else Verdict.CHECK
            yield Judgement(
                verdict, f"{sentence.format(_extent(spans, share))} {_NOT_AUTONOMIC}", advice
            )
    if not len(likely) and (share := possible.total_s / max(read_s, 1e-9)) > _POSSIBLE_SHARE:
        reason = f"The rhythm is so irregular {_extent(possible, share)} that it may not be sinus."
        yield Judgement(
            Verdict.CHECK, reason, "Look at an ECG for fibrillation or frequent ectopy."
        )
    yield from _faults_of_signal(stretch, cleaned)


def _faults_of_signal(stretch: Stretch, cleaned: Cleaned) -> Iterator[Judgement]:
    signs = cleaned.beats.signs
    spike_count = int(np.ptp(np.searchsorted(signs.spikes_s, stretch.span)))
    if spike_count > _NEGLIGIBLE_SHARE * len(cleaned.beats.within(stretch.span)):
        yield Judgement(
            Verdict.CHECK,
            f"{spike_count:,} sharp spikes between the beats, as from a pacemaker or another "
            "device, were not counted as beats.",
            "Check on the ECG that the marks are on the true complexes.",
        )
    if signs.coarse_rate_hz:
        where = "ECG has too few samples in each QRS complex"
        where = "pulse wave has too few samples" if stretch.recording.pulse else where
        yield Judgement(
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

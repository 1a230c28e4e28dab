"""One verdict on a stretch, with its reason and what to do next."""

from collections.abc import Iterator
from dataclasses import replace
from math import exp, log

import numpy as np

from hrvworkbench.analysis.trust.ranges import RANGED, doubt, lost_share, lost_steps, reach
from hrvworkbench.analysis.trust.rhythm_faults import rhythm_faults
from hrvworkbench.analysis.trust.tally import Tally, tally
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code, Notice, Scope, Weight, counted
from hrvworkbench.model.verdict import Judgement, Verdict, fault
from hrvworkbench.preprocessing.cleaning import Cleaned
from hrvworkbench.preprocessing.flags import UNMEASURED
from hrvworkbench.preprocessing.stretch import ABSENT_PERIOD, NO_BEATS_FOUND, SPOILT_PULSE, Stretch

_FEWEST_INTERVALS = 50
# How far a range may reach from its value, as a log ratio, before the verdict falls.
_CHECK_REACH = {"rmssd_ms": log(1.12), "sdnn_ms": log(1.2)}
_UNUSABLE_REACH = log(3)
_LEAST_NOTICED_MS = 1.0
# With this much lost, what is left may not stand for the whole, however sure each beat is.
_CHECK_LOST, _UNUSABLE_LOST = 0.3, 0.7
_UNUSABLE_LOST_STEPS = 0.85
_REVIEW = "Review the doubtful beats in the ECG & beats tab."
_REREAD = "Check that the file was read as you meant."
_ELSEWHERE = "Select a cleaner stretch, or record again."


def judge(stretch: Stretch) -> Judgement:
    faults = list(_faults(stretch))
    return Judgement.of(faults) if faults else _good(stretch.once(tally))


def _good(counts: Tally) -> Judgement:
    changes = {"removed": counts.removed, "replaced": counts.replaced, "in doubt": counts.doubtful}
    told = ", ".join(f"{count:,} {what}" for what, count in changes.items() if count)
    reason = (
        f"Of {counts.measured:,} intervals, {told}; that leaves RMSSD and SDNN a narrow range."
        if told
        else f"All {counts.measured:,} intervals look like sinus rhythm."
    )
    return Judgement(Verdict.GOOD, reason, "No review is needed.")


def _faults(stretch: Stretch) -> Iterator[Notice]:
    cleaned = stretch.cleaned
    if stretch.is_absent:
        yield fault(
            ABSENT_PERIOD.code, Verdict.UNUSABLE, ABSENT_PERIOD.sentence, "Check its times."
        )
        return
    if cleaned is None:
        reason = "The file holds averaged heart rate, from which HRV cannot be measured."
        yield fault(
            Code.NO_SINGLE_BEATS,
            Verdict.CHECK,
            reason,
            "For HRV, export beat-to-beat (RR) intervals.",
        )
        return
    if len(stretch.beat_numbers) < 2:
        advice = "Check the channel, the preset's species and the selected stretch."
        yield fault(Code.NO_BEATS, Verdict.UNUSABLE, NO_BEATS_FOUND.sentence, advice)
        return
    if (count := len(stretch.people)) > 1:
        advice = "Read each person's period, or choose one person with --part."
        yield fault(
            Code.SEVERAL_PEOPLE,
            Verdict.UNUSABLE,
            f"These beats are those of {count} people in turn.",
            advice,
        )
        return
    if stretch.is_spoilt_pulse:
        advice = "Select a stretch without movement, or record with a chest strap."
        yield fault(Code.SIGNAL_SPOILT, Verdict.UNUSABLE, SPOILT_PULSE.sentence, advice)
        return
    if misfit := _wrong_species(stretch, cleaned):
        yield misfit
        return
    of_rhythm = list(rhythm_faults(stretch, cleaned))
    yield from of_rhythm
    if not any(item.weight is Weight.UNUSABLE for item in of_rhythm):
        yield from _faults_of_cleaning(stretch, stretch.once(tally))
    if stretch.period and (planned_s := stretch.period.planned_s):
        held = f"{format_duration(stretch.duration_s)} of its {format_duration(planned_s)}"
        advice = "Compare it only with periods of a like length."
        yield fault(
            Code.PERIOD_CUT_SHORT, Verdict.CHECK, f"The recording holds only {held}.", advice
        )
    for notice in stretch.recording.notices:
        yield replace(notice, scope=Scope.FILE, weight=Weight.CHECK, advice=_REREAD)


def _wrong_species(stretch: Stretch, cleaned: Cleaned) -> Notice | None:
    settings, part = stretch.settings.artefacts, stretch.intervals
    measured_ms = cleaned.beats.intervals_ms[part][~np.isin(stretch.flags, UNMEASURED)]
    if "range" not in settings.detect or not len(measured_ms):
        return None
    median_ms = np.median(measured_ms)
    if settings.range_ms[0] <= median_ms <= settings.range_ms[1]:
        return None
    reason = f"The typical interval, {median_ms:.0f} ms, is outside the accepted range."
    return fault(
        Code.WRONG_SPECIES, Verdict.UNUSABLE, reason, "Choose the preset that fits the species."
    )


def _faults_of_cleaning(stretch: Stretch, counts: Tally) -> Iterator[Notice]:
    try:
        stretch.once(RANGED["rmssd_ms"].value)
        has_enough = lost_steps(stretch) < _UNUSABLE_LOST_STEPS
    except Unavailable:
        has_enough = False
    if not has_enough:
        reason = f"Too few normal beats follow one another{_cause_of_loss(counts)}."
        yield fault(Code.DATA_LOST, Verdict.UNUSABLE, reason, _ELSEWHERE)
        return
    if (lost := lost_share(stretch)) > _CHECK_LOST:
        reason = f"{100 * lost:.0f} % of the time could not be used{_cause_of_loss(counts)}."
        yield fault(
            Code.DATA_LOST,
            Verdict.UNUSABLE if lost > _UNUSABLE_LOST else Verdict.CHECK,
            reason,
            _ELSEWHERE,
        )
    if wide := next(
        filter(None, (_wide_range(stretch, key, counts) for key in _CHECK_REACH)), None
    ):
        yield wide
    limit_pct = stretch.settings.artefacts.warn_above_pct
    if (replaced_pct := 100 * counts.replaced / counts.measured) > limit_pct:
        reason = (
            f"{replaced_pct:.1f} % of the intervals were replaced by estimates, which is more "
            f"than {limit_pct:g} % and lowers variability."
        )
        yield fault(
            Code.MANY_REPLACED, Verdict.CHECK, reason, "Compare with the correction method Remove."
        )
    if len(stretch.nn) < _FEWEST_INTERVALS:
        reason = f"Only {len(stretch.nn)} intervals were analysed, so the results are rough."
        yield fault(
            Code.TOO_LITTLE_DATA, Verdict.CHECK, reason, "Use a longer stretch if there is one."
        )


def _cause_of_loss(counts: Tally) -> str:
    if counts.ectopic > 0.2 * counts.measured:
        share_pct = 100 * counts.ectopic / counts.measured
        return f": premature (ectopic) beats spoil {share_pct:.0f} % of the intervals"
    return ", because of faulty beats" if counts.removed > 0.2 * counts.measured else ""


def _wide_range(stretch: Stretch, key: str, counts: Tally) -> Notice | None:
    ranged = RANGED[key]
    value, (below, above) = stretch.once(ranged.value), reach(stretch, ranged)
    low, high = value * exp(-below), value * exp(above)
    if max(below, above) <= _CHECK_REACH[key] or max(value - low, high - value) < _LEAST_NOTICED_MS:
        return None
    measure, detectors = MEASURES[key], stretch.settings.artefacts.detect
    span = (
        f"{measure.label} could be anywhere from {measure.format(low)} to {measure.format(high)} ms"
    )
    if max(doubt(stretch, ranged)) < max(below, above) / 2**0.5:
        return fault(
            Code.DATA_LOST, Verdict.CHECK, f"{span}, since so many beats are missing.", _ELSEWHERE
        )
    verdict = Verdict.UNUSABLE if below > _UNUSABLE_REACH else Verdict.CHECK
    if counts.left_in:
        reason = f"{span}: correction is off, and {counts.left_in} flagged intervals were left in."
        return fault(
            Code.DOUBTFUL_BEATS,
            verdict,
            reason,
            "Choose a correction method in the Preprocessing tab.",
        )
    doubtful = counted(counts.doubtful, "interval")
    reason = f"{span}, since {doubtful} may or may not be ectopic or faulty."
    advice = _REVIEW if "automatic" in detectors else f"Turn on the Automatic detector. {_REVIEW}"
    return fault(Code.DOUBTFUL_BEATS, verdict, reason, advice)

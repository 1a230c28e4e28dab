"""From a recording and settings to a result."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from hrvworkbench.analysis.activity import activity_in
from hrvworkbench.analysis.frequency import analyze_frequency
from hrvworkbench.analysis.nonlinear import analyze_nonlinear
from hrvworkbench.analysis.poincare import analyze_poincare
from hrvworkbench.analysis.quality import analyze_quality
from hrvworkbench.analysis.recurrence import analyze_recurrence
from hrvworkbench.analysis.reflexes.reflex_tests import analyze_reflexes
from hrvworkbench.analysis.rhythm.rhythm_measures import analyze_rhythm
from hrvworkbench.analysis.sinus_arrhythmia import analyze_sinus_arrhythmia
from hrvworkbench.analysis.summary.change import compared_values
from hrvworkbench.analysis.summary.summary_measures import analyze_summary
from hrvworkbench.analysis.time_domain import analyze_time
from hrvworkbench.analysis.time_frequency.map_measures import analyze_time_frequency
from hrvworkbench.analysis.trends import analyze_trends
from hrvworkbench.analysis.trust.ranges import add_ranges
from hrvworkbench.analysis.trust.tally import listed_beats
from hrvworkbench.analysis.trust.verdict import judge
from hrvworkbench.exercise.breathing.breathing_measures import analyze_breathing
from hrvworkbench.exercise.cycles.cycle_measures import analyze_cycles
from hrvworkbench.exercise.recovery.phases import phases_of
from hrvworkbench.exercise.recovery.recovery_measures import analyze_recovery
from hrvworkbench.exercise.training import analyze_training
from hrvworkbench.model.activities import PeriodKind, Posture
from hrvworkbench.model.catalogue import GROUPS, QUALITY
from hrvworkbench.model.earlier import Earlier
from hrvworkbench.model.errors import InputError, Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.periods import Period
from hrvworkbench.model.progress import Progress, no_progress, part_of
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.result import Result
from hrvworkbench.model.review import Review, ReviewedBeats
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.details import filled
from hrvworkbench.model.version import VERSION
from hrvworkbench.pipeline.arguments import check_recording, checked_settings
from hrvworkbench.pipeline.beats import found_beats, original_beats
from hrvworkbench.pipeline.best_lead import with_best_lead
from hrvworkbench.pipeline.one_thread import on_one_thread
from hrvworkbench.pipeline.periods import lay_periods, with_phases
from hrvworkbench.preprocessing.cleaning import clean
from hrvworkbench.preprocessing.stretch import ABSENT_PERIOD, Stretch, stretch_of

_SUMMED_UP = ("time", "frequency", "nonlinear")


def _summarise(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    basis = Findings()
    for number, group in enumerate(_SUMMED_UP):
        share = part_of(progress, number / len(_SUMMED_UP), (number + 1) / len(_SUMMED_UP))
        basis.absorb(_findings(stretch, group, share))
    analyze_summary(stretch, basis, findings)


_ANALYSES: dict[str, Callable[[Stretch, Findings, Progress], None]] = {
    "quality": analyze_quality,
    "summary": _summarise,
    "time": analyze_time,
    "frequency": analyze_frequency,
    "poincare": analyze_poincare,
    "nonlinear": analyze_nonlinear,
    "recurrence": analyze_recurrence,
    "rsa": analyze_sinus_arrhythmia,
    "reflexes": analyze_reflexes,
    "rhythm": analyze_rhythm,
    "time_frequency": analyze_time_frequency,
    "trends": analyze_trends,
    "recovery": analyze_recovery,
    "cycles": analyze_cycles,
    "breathing": analyze_breathing,
    "training": analyze_training,
}
# The other groups describe a course through time, and are not repeated for each period.
PERIOD_GROUPS = ("summary", "time", "frequency", "poincare", "nonlinear", "recurrence", "rsa")


def analyze(
    recording: Recording,
    settings: Settings | None = None,
    only: Iterable[str] | None = None,
    *,
    progress: Progress = no_progress,
    earlier: Iterable[Result | Earlier] = (),
) -> Result:
    """Measure a recording and each of its periods.

    Parameters
    ----------
    recording
        From `read`, `from_intervals`, `from_ecg` or `from_pulse`.
    settings
        From `preset`. Without them, those of the recording's review, or else the standard ones.
    only
        The groups of measures. Without it, those of the setting `report.groups`.
    progress
        Called with the fraction that is done.
    earlier
        Results of the same subject, against which the summary sets this one.

    Examples
    --------
    >>> result = hw.analyze(hw.from_intervals([800, 820, 840, 820] * 75), only=["time"])
    >>> round(result.measures["mean_nn_ms"]), round(result.measures["rmssd_ms"])
    (820, 20)
    """
    check_recording(recording)
    settings = checked_settings(settings) or recording.review.settings or Settings()
    groups = chosen_groups(settings.report.groups if only is None else only)
    before = tuple(item if isinstance(item, Earlier) else as_earlier(item) for item in earlier)
    stretch = prepare(recording, settings, part_of(progress, 0, 0.3), before)
    return measure(stretch, groups, part_of(progress, 0.3, 1))


def as_earlier(result: Result) -> Earlier:
    """Whichever groups the result was asked for."""
    stretch = stretch_of(result)
    return compared_values(stretch, _findings(stretch, "time", no_progress))


def chosen_groups(names: Iterable[str]) -> list[str]:
    """The named groups in catalogue order. Raises InputError for an unknown name."""
    chosen = [names] if isinstance(names, str) else list(names)
    if unknown := [name for name in chosen if name not in GROUPS]:
        raise InputError(f"There is no group {unknown[0]}; choose from {', '.join(GROUPS)}.")
    return [name for name in GROUPS if name in chosen]


@on_one_thread()
def prepare(
    recording: Recording,
    settings: Settings,
    progress: Progress = no_progress,
    earlier: tuple[Earlier, ...] = (),
) -> Stretch:
    """Find and clean the beats. The stretch is the review's selection, or the whole recording.

    Details that came with the settings go into the examination here, and no further.
    """
    examination = filled(recording.examination, dict(settings.details))
    recording, settings = recording.reviewed(examination=examination), replace(settings, details=())
    recording = with_best_lead(recording, settings)
    beats = original_beats(recording, settings, progress)
    if kept := recording.reviewed_beats(settings):
        stored = recording.beats if kept.lead else kept.beats
        recording = replace(recording, beats=stored, gaps=kept.gaps)
    timing = kept.timing if kept else None
    cleaned = None if beats is None else clean(beats, recording, settings, timing)
    whole = Stretch(recording, settings, recording.span, cleaned)
    laid = lay_periods(recording, settings)
    if has_phases(recording, settings):
        with suppress(Unavailable):
            laid = replace(
                laid, phases=with_phases((), phases_of(whole).periods, examination.protocol)
            )
    return replace(
        whole.within(recording.review.selection or recording.span), laid=laid, earlier=earlier
    )


def has_phases(recording: Recording, settings: Settings) -> bool:
    """Whether a stress test's phases are periods in every table."""
    return bool(recording.review.exercise.phases) or "recovery" in settings.report.groups


def signed_off(stretch: Stretch) -> Review:
    """The review with the beats that it was made on, so that its numbers hold for good."""
    recording, settings, cleaned = stretch.recording, stretch.settings, stretch.cleaned
    beats, kept = found_beats(recording, settings), recording.reviewed_beats(settings)
    if beats is None or cleaned is None:
        return recording.review
    lead = recording.ecg.name if recording.ecg and beats is not recording.beats else ""
    program = kept.program if kept else VERSION
    kept = ReviewedBeats(
        beats, recording.gaps, cleaned.doubts.timing, lead, settings.beats, program
    )
    return replace(recording.review, beats=kept)


@on_one_thread()
def measure(
    stretch: Stretch, groups: list[str], progress: Progress = no_progress, lists_phases: bool = True
) -> Result:
    """The groups for a stretch and its periods. What the stretch has already given is reused."""
    name = "Whole recording" if stretch.recording.review.selection is None else "Selection"
    activity = stretch.once(activity_in)
    whole = Period(name, *stretch.span, PeriodKind.OTHER, activity.posture or Posture.UNKNOWN)
    result = _measure_period(stretch, whole, groups, part_of(progress, 0, 0.9))
    for notice in stretch.laid.notices:
        result.warn(notice)
    named = [item for item in stretch.own_periods if item.is_measured]
    phases = result.found_periods if lists_phases else []
    periods = with_phases(named, phases, stretch.examination.protocol)
    period_groups = [group for group in groups if group in PERIOD_GROUPS]
    for number, period in enumerate(periods):
        part = stretch.once(partial(Stretch.of_period, period=period), key=period)
        share = part_of(
            part_of(progress, 0.9, 1), number / len(periods), (number + 1) / len(periods)
        )
        result.periods.append(_measure_period(part, period, period_groups, share))
    return result


def _measure_period(
    stretch: Stretch, period: Period, groups: list[str], progress: Progress
) -> Result:
    result = Result(
        recording=stretch.recording,
        settings=stretch.settings.beside(stretch.examination),
        period=period,
        groups=tuple(chosen_groups(groups)),
        judgement=stretch.once(judge),
        list_beats=partial(stretch.once, listed_beats),
    )

    result.details.append(stretch)
    steps = ("quality", *result.groups)
    for number, group in enumerate(steps):
        share = part_of(progress, number / len(steps), (number + 1) / len(steps))
        result.absorb(_findings(stretch, group, share))
    return result


def _findings(stretch: Stretch, group: str, progress: Progress) -> Findings:
    return stretch.once(partial(_run, group=group, progress=progress), key=group)


def _run(stretch: Stretch, group: str, progress: Progress) -> Findings:
    progress(0)
    findings, keys = Findings(), GROUPS.get(group, QUALITY).keys
    with findings.attempt(*keys):
        if stretch.is_absent:
            raise Unavailable(ABSENT_PERIOD)
        _ANALYSES[group](stretch, findings, progress)
    findings.lack(keys, Code.NOT_APPLICABLE.notice("It does not apply to this recording."))
    with findings.attempt():
        add_ranges(stretch, findings)
    return findings

"""Which groups a report holds. It depends on the recording and its review, and on nothing else."""

from hrvworkbench.model.progress import Progress, no_progress
from hrvworkbench.model.result import Result
from hrvworkbench.pipeline.run import chosen_groups, has_phases, measure
from hrvworkbench.preprocessing.stretch import Stretch

_TRENDS_FROM_S = 4 * 3600


def groups_called_for(stretch: Stretch) -> set[str]:
    """Those that a reader expects of this recording, whatever the settings ask for."""
    recording, marks = stretch.recording, stretch.recording.review.exercise
    is_workout = stretch.cleaned is None  # Averaged heart rate gives little else.
    reasons = {
        "rhythm": recording.ecg is not None and not recording.is_of_pulses,
        "reflexes": any(period.kind.is_test for period in stretch.laid.periods),
        "trends": stretch.duration_s >= _TRENDS_FROM_S,
        "recovery": is_workout or bool(marks.phases),
        "cycles": is_workout or bool(marks.cycles),
        "training": is_workout,
    }
    return {group for group, applies in reasons.items() if applies}


def measure_for_report(stretch: Stretch, progress: Progress = no_progress) -> Result:
    """The groups of the settings, and those called for that have something to show."""
    asked, phased = stretch.settings.report.groups, has_phases(stretch.recording, stretch.settings)
    tried = measure(stretch, chosen_groups({*asked, *groups_called_for(stretch)}), progress, phased)
    kept = [g for g in tried.groups if g in asked or g in tried.tables or tried.has_findings_in(g)]
    return measure(stretch, kept, lists_phases=phased)

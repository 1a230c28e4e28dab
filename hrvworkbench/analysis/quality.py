"""How much of a stretch could be used, and what became of the rest."""

import numpy as np

from hrvworkbench.analysis.rhythm.heartbeats import why_not_classified
from hrvworkbench.analysis.rhythm.rhythm_measures import warn_of_pauses
from hrvworkbench.analysis.trust.tally import tally
from hrvworkbench.model.beats import Label
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress
from hrvworkbench.preprocessing.stretch import NO_BEATS_FOUND, NO_SINGLE_BEATS, Stretch

_ECTOPIC_KEYS = {
    "ventricular_count": Label.VENTRICULAR,
    "supraventricular_count": Label.SUPRAVENTRICULAR,
}


def analyze_quality(stretch: Stretch, findings: Findings, progress: Progress) -> None:
    duration_s, cleaned = stretch.duration_s, stretch.cleaned
    findings.put("duration_s", duration_s)

    if cleaned is None:
        raise Unavailable(NO_SINGLE_BEATS)

    beats, series = cleaned.beats, stretch.kept_intervals
    inside = stretch.beat_numbers
    findings.put("beat_count", len(inside))
    findings.put("nn_count", len(series))
    reason = why_not_classified(stretch)
    for key, kind in _ECTOPIC_KEYS.items():
        count = np.sum(beats.labels[inside] == kind)
        findings.put(key, count if count or not reason else np.nan, reason)
    if reason:
        findings.caution(
            _ECTOPIC_KEYS,
            Code.NOT_CLASSIFIED.notice("Only the beats that you have labelled are counted."),
        )
    deleted = stretch.spans.contains(cleaned.edited.deleted_s)
    findings.put("edited_count", np.sum(cleaned.edited.manual[inside]) + deleted.sum())
    findings.put(
        "reviewed_count", np.sum((cleaned.edited.reviewed & ~cleaned.edited.manual)[inside])
    )
    findings.put("noise_s", stretch.inside(beats.noise | stretch.recording.gaps).total_s)
    excluded_s = max(round(duration_s - series.covered_s, 6), 0)
    findings.put("excluded_s", excluded_s)
    if len(inside) < 2:
        raise Unavailable(NO_BEATS_FOUND)
    findings.put("excluded_pct", 100 * excluded_s / duration_s)

    warn_of_pauses(stretch, findings)
    counts = stretch.once(tally)
    findings.put("removed_count", counts.removed)
    findings.put("replaced_count", counts.replaced)
    findings.put("corrected_count", counts.removed + counts.replaced)
    findings.put("doubtful_count", counts.doubtful)
    if not counts.measured:
        raise Unavailable(Code.DATA_LOST.notice("Every interval lies in a gap or in noise."))
    findings.put("corrected_pct", 100 * (counts.removed + counts.replaced) / counts.measured)

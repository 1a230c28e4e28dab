"""Labels for the beats of one stretch, from their timing and their shape in every lead."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from hrvworkbench.classify.judging import judge_ecg
from hrvworkbench.classify.rhythm_inputs import INPUT_COUNT, Timing, rhythm_inputs
from hrvworkbench.ecg.fusion import Fused
from hrvworkbench.ecg.lead_inputs import lead_inputs
from hrvworkbench.ecg.shapes import compare_shapes, may_be_sinus
from hrvworkbench.ecg.trace import Trace
from hrvworkbench.model.arrays import Floats, Ints, mirrored_median
from hrvworkbench.model.beats import Beats, Chances, Label, LabelSource

SHARED_INPUT_COUNT = INPUT_COUNT + 2


@dataclass(frozen=True, eq=False)
class Description:
    """One element or column a beat, with the interval that ends there."""

    times_s: Floats
    timing: Timing
    shared_inputs: Floats
    lead_inputs: list[Floats]


def describe(beats: Fused, traces: Sequence[Trace]) -> Description:
    """Needs at least one beat."""
    settings, times_s = traces[0].settings, beats.times_s
    examples = may_be_sinus(times_s / settings.rhythm_scale)
    leads = [compare_shapes(trace, times_s, examples) for trace in traces]
    known = np.r_[False, ~beats.noise.overlaps(times_s[:-1], times_s[1:])]
    intervals_s = np.r_[1, np.diff(times_s) / settings.rhythm_scale]
    timing = Timing.of(intervals_s, known, settings.is_animal)
    shared = np.empty((SHARED_INPUT_COUNT, len(times_s)), np.float32)
    shared[:INPUT_COUNT] = rhythm_inputs(timing)
    shared[INPUT_COUNT:] = (beats.scores.clip(-3, 6) - 4) / 2, beats.noise.contains(times_s)
    return Description(times_s, timing, shared, [lead_inputs(shapes) for shapes in leads])


_PAUSE_RATIOS, _USUAL_BEATS, _PAUSE_LOG_ODDS = (1.2, 1.7), 11, 1.0


def labelled(beats: Fused, traces: Sequence[Trace]) -> Beats:
    """Needs at least one beat."""
    found = describe(beats, traces)
    labels, chances = judge_ecg(found.shared_inputs, found.lead_inputs, found.timing.known)
    # What cannot be read must not count as ectopy.
    labels[beats.noise.contains(found.times_s) & (labels != Label.NORMAL)] = Label.ARTEFACT
    _temper_pauses(found.times_s, labels, chances)
    return Beats(found.times_s, labels, LabelSource.ECG, beats.noise, chances)


def _temper_pauses(times_s: Floats, labels: Ints, chances: Chances) -> None:
    """The network is too sure against a pause between normal beats that is too short to hide one.

    In people it was not fitted to, over half of those that it rejected were annotated as sinus.
    """
    intervals_s, is_normal = np.diff(times_s), labels == Label.NORMAL
    ratios = intervals_s / mirrored_median(intervals_s, _USUAL_BEATS)
    is_long = (ratios > _PAUSE_RATIOS[0]) & (ratios < _PAUSE_RATIOS[1])
    pauses = np.flatnonzero(is_long & is_normal[:-1] & is_normal[1:]) + 1
    chances.unfit[pauses] = expit(logit(chances.unfit[pauses]) - _PAUSE_LOG_ODDS)

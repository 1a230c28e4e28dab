"""Labels for the beats of one stretch, from their timing and their shape in every lead."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import median_filter
from scipy.special import expit, logit

from hrvworkbench.classify.judging import judge_ecg
from hrvworkbench.ecg.description import describe
from hrvworkbench.ecg.fusion import Fused
from hrvworkbench.ecg.trace import Trace
from hrvworkbench.model.arrays import Floats, Ints
from hrvworkbench.model.beats import Beats, Label, LabelSource
from hrvworkbench.model.chances import Chances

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
    ratios = intervals_s / median_filter(intervals_s, _USUAL_BEATS)
    is_long = (ratios > _PAUSE_RATIOS[0]) & (ratios < _PAUSE_RATIOS[1])
    pauses = np.flatnonzero(is_long & is_normal[:-1] & is_normal[1:]) + 1
    chances.unfit[pauses] = expit(logit(chances.unfit[pauses]) - _PAUSE_LOG_ODDS)

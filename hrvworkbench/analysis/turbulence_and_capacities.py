"""Heart rate turbulence (Bauer et al. 2008), and deceleration capacity (Bauer et al. 2006)."""

import numpy as np

from hrvworkbench.analysis.requirements import STEADY_MS, need_count
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Label
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.findings import Findings
from hrvworkbench.model.notices import Code
from hrvworkbench.preprocessing.flags import UNMEASURED, Flag
from hrvworkbench.preprocessing.series import NNSeries
from hrvworkbench.preprocessing.stretch import Stretch

_BEFORE, _AFTER = 5, 15  # Sinus intervals around the coupling interval and its pause.


def measure_turbulence(stretch: Stretch, findings: Findings) -> None:
    with findings.attempt("turbulence_onset_pct", "turbulence_slope_ms_per_beat"):
        sinus_ms = _intervals_around_ventricular_beats(stretch)
        least = stretch.settings.time.turbulence_beats
        need_count(len(sinus_ms), least, "isolated ventricular beats with a full pause")
        before_ms = sinus_ms[:, _BEFORE - 2 : _BEFORE].sum(axis=1)
        after_ms = sinus_ms[:, _BEFORE : _BEFORE + 2].sum(axis=1)
        findings.put("turbulence_onset_pct", 100 * np.mean(after_ms / before_ms - 1))
        slopes = np.correlate(sinus_ms[:, _BEFORE:].mean(axis=0), np.arange(-2, 3) / 10)
        findings.put("turbulence_slope_ms_per_beat", slopes.max())


def _intervals_around_ventricular_beats(stretch: Stretch) -> Floats:
    """One row of sinus intervals for each beat that passes the consensus filters."""
    assert stretch.cleaned is not None
    beats, flags = stretch.cleaned.beats, stretch.cleaned.flags.copy()
    flags[stretch.intervals] = stretch.flags
    first, stop = np.searchsorted(beats.times_s, stretch.span)
    index = first + np.flatnonzero(beats.labels[first:stop] == Label.VENTRICULAR)
    index = index[stretch.holds(beats.times_s[index])]
    if not len(index):
        raise Unavailable(Code.NONE_FOUND.notice("No beat is labelled ventricular."))
    index = index[(index - 1 - _BEFORE >= first) & (index + _AFTER + 1 < stop)]
    around = index[:, None] + np.r_[-1 - _BEFORE : -1, 1 : _AFTER + 1]
    sinus_ms = beats.intervals_ms[around]
    usual_ms = sinus_ms[:, :_BEFORE].mean(axis=1)
    suitable = (
        (flags[around] == Flag.GOOD).all(axis=1)
        & ~np.isin(flags[index - 1], UNMEASURED)
        & ~np.isin(flags[index], UNMEASURED)
        & (beats.intervals_ms[index - 1] <= 0.8 * usual_ms)
        & (beats.intervals_ms[index] >= 1.2 * usual_ms)
        & (abs(sinus_ms / usual_ms[:, None] - 1) <= 0.2).all(axis=1)
        & (abs(np.diff(sinus_ms)) <= 200).all(axis=1)
    )
    return sinus_ms[suitable]


_LARGEST_ANCHOR_CHANGE = 0.05
_LEAST_ANCHORS = 20


def measure_capacities(series: NNSeries, findings: Findings) -> None:
    fours_ms = series.values_ms[series.unbroken_starts(4)[:, None] + np.arange(4)]
    steps_ms = fours_ms[:, 2] - fours_ms[:, 1]
    modest = abs(steps_ms) <= _LARGEST_ANCHOR_CHANGE * fours_ms[:, 1]
    for key, sign in (("deceleration_capacity_ms", 1), ("acceleration_capacity_ms", -1)):
        with findings.attempt(key):
            anchored_ms = fours_ms[modest & (sign * steps_ms > STEADY_MS)]
            need_count(len(anchored_ms), _LEAST_ANCHORS, "anchor beats")
            findings.put(key, anchored_ms.mean(axis=0) @ np.array([-1, -1, 1, 1]) / 4)

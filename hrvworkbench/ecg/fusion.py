"""One run of beats from several leads: where the main one fails, another takes over."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.ecg.filters import running_median
from hrvworkbench.ecg.lead_beats import LeadBeats
from hrvworkbench.ecg.sequence import best_run
from hrvworkbench.model.arrays import Bools, Floats, nearest_index
from hrvworkbench.model.progress import no_progress
from hrvworkbench.model.spans import Spans

# A wide complex may be marked this much apart in two leads, in refractory periods.
_SAME_BEAT = 0.7
# The evidence against a beat, on the detector's scale, from a lead that shows none.
_ABSENT = -3.0
# The main lead times a beat unless another has this many times its weight.
_LOYALTY = 4.0
_OFFSET_BEATS = 101


@dataclass(frozen=True, eq=False)
class Fused:
    times_s: Floats
    scores: Floats
    borrowed: Bools  # Found on a lead other than the main one.
    noise: Spans  # Where no lead can be read.


def fuse(found: list[LeadBeats], main_is_first: bool = True) -> Fused:
    """Each lead votes on each beat by its weight there, and the rhythm settles the rest."""
    first = found[0]
    if len(found) == 1:
        borrowed = np.full(len(first.beats.times_s), not main_is_first)
        return Fused(first.beats.times_s, first.beats.scores, borrowed, first.noise)
    refractory_s = first.beats.trace.refractory_s
    reach_s = _SAME_BEAT * refractory_s
    leads_s = [_aligned(item.beats.times_s, first.beats.times_s, reach_s) for item in found]
    times_s, noise = leads_s[0], first.noise
    for lead_s, of_lead in zip(leads_s[1:], found[1:], strict=True):
        new = np.abs(times_s[nearest_index(times_s, lead_s)] - lead_s) > reach_s
        new &= ~of_lead.noise.contains(lead_s)
        times_s, noise = np.sort(np.r_[times_s, lead_s[new]]), noise & of_lead.noise

    weights = np.array([of_lead.weight_at(times_s) for of_lead in found])
    marks_s, scores = np.empty((2, *weights.shape))
    for number, (lead_s, of_lead) in enumerate(zip(leads_s, found, strict=True)):
        nearest = nearest_index(lead_s, times_s)
        marks_s[number], scores[number] = lead_s[nearest], of_lead.beats.scores[nearest]
    seen = np.abs(marks_s - times_s) <= reach_s
    # A beat that its own lead has accepted counts for something, however weak it was.
    votes = np.average(np.where(seen, scores.clip(1), _ABSENT), axis=0, weights=weights)
    weights[0] *= _LOYALTY
    source = (weights * seen).argmax(axis=0)
    times_s = marks_s[source, np.arange(len(source))]
    taken = best_run(times_s, votes, ~noise.contains(times_s), refractory_s, no_progress)
    return Fused(times_s[taken], votes[taken], (source[taken] > 0) | (not main_is_first), noise)


def _aligned(times_s: Floats, main_s: Floats, reach_s: float) -> Floats:
    """Moved to the point of the complex at which the main lead is marked."""
    offsets_s = main_s[nearest_index(main_s, times_s)] - times_s
    shared = np.abs(offsets_s) < reach_s
    if not shared.any():
        return times_s
    usual_s = running_median(offsets_s[shared], _OFFSET_BEATS)
    return times_s + np.interp(times_s, times_s[shared], usual_s)

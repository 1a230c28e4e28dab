"""What detection makes of one lead, and where that is not to be relied on."""

from dataclasses import dataclass, replace

import numpy as np

from hrvworkbench.ecg.detection import Detection, detect
from hrvworkbench.ecg.excerpts import Excerpts
from hrvworkbench.ecg.filters import running_mean, running_median
from hrvworkbench.ecg.quality import noise_stretches, without_false_beats
from hrvworkbench.ecg.templates import Template
from hrvworkbench.ecg.trace import Trace
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.spans import Spans

_QUIET_NOISE = 0.04
_LONG_RATIO = 1.5
_ALIKE, _CONVINCING_SCORE = 0.85, 2
# Around a troubled place a standby lead is believed this far, and is read this far.
_BELIEVED_S, _READ_S = 2.0, 7.0
_LEAST_EXCERPTS_S, _MOST_EXCERPTS_SHARE = 40, 0.7
_RHYTHM_BEATS = 11
_FLAWLESS, _MURK_OF_MISFIT = 0.97, 0.5


@dataclass(frozen=True, eq=False)
class LeadBeats:
    beats: Detection
    noise: Spans  # Unreadable, or not read.

    @property
    def trouble(self) -> Spans:
        """Where another lead might show more."""
        beats, times_s = self.beats, self.beats.times_s
        intervals_s = np.diff(times_s)
        long = intervals_s > _LONG_RATIO * running_median(intervals_s, _RHYTHM_BEATS)
        weak = (beats.similarity < _ALIKE) | (beats.scores < _CONVINCING_SCORE)
        return (
            self.noise | Spans(times_s[:-1][long], times_s[1:][long]) | Spans.around(times_s, weak)
        )

    def weight_at(self, times_s: Floats) -> Floats:
        """High where the background is quiet and the beats are alike."""
        beats = self.beats
        murk = running_mean(
            beats.noise + _MURK_OF_MISFIT * (_FLAWLESS - beats.similarity).clip(0), 3
        )
        weights = (_QUIET_NOISE + np.interp(times_s, beats.times_s, murk)) ** -2.0
        return np.where(self.noise.contains(times_s), 1e-4, 1) * weights


def read_lead(trace: Trace, earlier: Template | None, progress: Progress) -> LeadBeats | None:
    """None if it holds no beats."""
    found = detect(trace, earlier, progress)
    kept = without_false_beats(found)
    return LeadBeats(kept, noise_stretches(found, kept)) if len(kept.times_s) else None


def read_standby(trace: Trace, trouble: Spans, progress: Progress) -> LeadBeats | None:
    """Around the trouble only, unless that is most of the trace."""
    # A little trouble is read widely, since templates need beats to be learnt from.
    reach_s = max(_READ_S, _LEAST_EXCERPTS_S / 2 / len(trouble)) * trace.rhythm_scale
    wanted = trouble.widened(reach_s).within(trace.span)
    if not 0 < wanted.total_s < _MOST_EXCERPTS_SHARE * trace.span.duration_s:
        return read_lead(trace, None, progress)
    excerpts = Excerpts.of(trace, wanted)
    if (joined := read_lead(excerpts.joined(), None, progress)) is None:
        return None
    times_s, spikes_s = map(excerpts.recorded_s, (joined.beats.times_s, joined.beats.spikes_s))
    noise = Spans(*map(excerpts.recorded_s, (joined.noise.starts_s, joined.noise.ends_s)))
    unread = Spans.of([trace.span]) - trouble.widened(_BELIEVED_S * trace.rhythm_scale)
    beats = replace(joined.beats, trace=trace, times_s=times_s, spikes_s=spikes_s)
    return LeadBeats(beats, noise | unread)

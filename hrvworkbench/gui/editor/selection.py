"""What the editor's commands act on: one beat, a stretch, or a family."""

from dataclasses import dataclass, field

import numpy as np

from hrvworkbench.model.arrays import Floats, Ints, nearest_index
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.spans import Span


@dataclass(frozen=True)
class Selection:
    """Kept as times, so that it stays in place when beats come and go."""

    span: Span
    # With these, `span` is only the one of them that is in view.
    members_s: Floats | None = field(default=None, compare=False)

    @classmethod
    def beat_near(cls, beats: Beats, time_s: float) -> "Selection | None":
        if not len(beats):
            return None
        beat_s = float(beats.times_s[nearest_index(beats.times_s, np.array([time_s]))[0]])
        return cls(Span(beat_s, beat_s))

    @property
    def is_stretch(self) -> bool:
        return self.span.duration_s > 0

    def beats(self, beats: Beats) -> Ints:
        if self.members_s is None or not len(beats):
            return np.array(beats.within(self.span), int)
        index = nearest_index(beats.times_s, self.members_s)
        return index[beats.times_s[index] == self.members_s]

    def intervals(self, beats: Beats) -> Ints:
        """Each beat stands for the interval that it ends, as on the tachogram."""
        chosen = self.beats(beats)
        return chosen[chosen > 0] - 1

"""A whole recording's beats at each step from as found to corrected."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hrvworkbench.model.arrays import Bools, Ints
from hrvworkbench.model.beats import Beats, TimingChances
from hrvworkbench.model.edits import EditedBeats, apply_edits
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.settings import Settings
from hrvworkbench.preprocessing.automatic import LENIENT, STRICT
from hrvworkbench.preprocessing.correction import correct
from hrvworkbench.preprocessing.doubts import Doubts, doubts_about
from hrvworkbench.preprocessing.flags import UNMEASURED, Flag
from hrvworkbench.preprocessing.screening import certain_flags, flag_intervals, flags_at
from hrvworkbench.preprocessing.series import NNSeries


@dataclass(frozen=True, eq=False)
class Cleaned:
    original: Beats
    edited: EditedBeats
    doubts: Doubts
    flags: Ints  # A `Flag` per interval of the edited beats.
    settings: Settings
    reviewed_timing: TimingChances | None

    @property
    def beats(self) -> Beats:
        return self.edited.beats

    @cached_property
    def nn(self) -> NNSeries:
        return correct(self.beats, self.flags, self.settings)

    @cached_property
    def alternatives(self) -> tuple["Cleaned", "Cleaned"]:
        """The same beats with every doubtful interval left out, and with each one kept."""
        settings = self.settings
        if settings.correction.method == "none":
            settings = settings.changed({"correction.method": "remove"})
        strict, lenient = (
            flags_at(cut, self.edited, self.flags, self.doubts, settings.artefacts)
            for cut in (STRICT, LENIENT)
        )
        return replace(self, flags=strict, settings=settings), replace(
            self, flags=lenient, settings=settings
        )

    @cached_property
    def in_doubt(self) -> Bools:
        """The intervals on which the alternatives and the cleaning in use do not all agree."""
        strict, lenient = (item.flags == Flag.GOOD for item in self.alternatives)
        return (strict != lenient) | (strict != (self.flags == Flag.GOOD))


def clean(
    original: Beats, recording: Recording, settings: Settings, timing: TimingChances | None = None
) -> Cleaned:
    """`timing` is what the model made of the beats when they were reviewed."""
    edited = apply_edits(original, recording.review.edits)
    certain = certain_flags(edited, recording.gaps)
    doubts = doubts_about(edited, ~np.isin(certain, UNMEASURED), settings.beats, timing)
    flags = flag_intervals(edited, certain, doubts, settings.artefacts)
    cleaned = Cleaned(original, edited, doubts, flags, settings, timing)
    _ = cleaned.nn  # Here, and not later in the window's thread.
    return cleaned

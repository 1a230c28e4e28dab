"""What one key does to some beats. The window and the stated effects both go through here."""

from enum import Enum

import numpy as np

from hrvworkbench.model.arrays import Ints
from hrvworkbench.model.beats import Label
from hrvworkbench.model.editing import BeatEditor
from hrvworkbench.model.edits import Edits


class Decision(Enum):
    """The value is its key."""

    ACCEPT = "A"
    NORMAL = "N"
    VENTRICULAR = "V"
    SUPRAVENTRICULAR = "S"
    ARTEFACT = "X"
    EXCLUDE = "E"
    KEEP = "K"
    SPLIT = "I"
    MERGE = "M"

    def applied(self, editor: BeatEditor, beats: Ints) -> Edits:
        """Each beat stands for the interval that it ends. Raises InputError if it fails."""
        intervals = np.asarray(beats, int)[np.asarray(beats) > 0] - 1
        match self:
            case Decision.ACCEPT:
                return editor.confirm(beats)
            case Decision.EXCLUDE:
                return editor.exclude(intervals)
            case Decision.KEEP:
                return editor.keep(intervals)
            case Decision.SPLIT:
                return editor.split(intervals[0])
            case Decision.MERGE:
                return editor.merge(intervals[0])
        return editor.relabel(beats, Label[self.name])

"""Every beat of a stretch, ectopic or not, and the time in which none can have been overlooked."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from hrvworkbench.classify.judging import DECIDING_CHANCE
from hrvworkbench.ecg.morphology import MOST_LEADS
from hrvworkbench.ecg.quality import LONGEST_PAUSE_S, is_still
from hrvworkbench.model.arrays import Bools, Floats, Ints
from hrvworkbench.model.beats import Label, LabelSource
from hrvworkbench.model.errors import InputError, Unavailable
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.spans import Span
from hrvworkbench.preprocessing.flags import UNMEASURED, Flag
from hrvworkbench.preprocessing.stretch import (
    NO_BEATS_FOUND,
    NO_SINGLE_BEATS,
    SPOILT_PULSE,
    Stretch,
)

# Beside the values of `Label`: early by its timing, but of no known kind.
PREMATURE = len(Label)
_MOST_LOOKED_AT = 2000


@dataclass(frozen=True, eq=False)
class Heartbeats:
    times_s: Floats
    kinds: Ints
    # One element an interval.
    readable: Bools
    # Readable, and not likely to hold a lost beat or to end at a false one.
    believed: Bools
    fibrillating: Bools
    # Long enough for a pause, but the ECG there is noise, or is not still.
    unclear: Bools

    @property
    def lengths_s(self) -> Floats:
        return np.diff(self.times_s)

    @property
    def readable_count(self) -> int:
        """Of beats."""
        return int(np.sum(np.r_[self.readable, False] | np.r_[False, self.readable]))

    def ending_in(self, span: Span) -> "Heartbeats":
        """Spans that tile the clock share out every interval."""
        first, stop = np.searchsorted(self.times_s[1:], span, "right")
        beats, part = slice(first, stop + 1), slice(first, stop)
        return Heartbeats(
            self.times_s[beats],
            self.kinds[beats],
            self.readable[part],
            self.believed[part],
            self.fibrillating[part],
            self.unclear[part],
        )


def heartbeats(stretch: Stretch) -> Heartbeats:
    """Use through `stretch.once`."""
    if (cleaned := stretch.cleaned) is None:
        raise Unavailable(NO_SINGLE_BEATS)
    if stretch.is_spoilt_pulse:
        raise Unavailable(SPOILT_PULSE)
    part, beats, edited = stretch.intervals, cleaned.beats, cleaned.edited
    if part.stop == part.start:
        raise Unavailable(NO_BEATS_FOUND)
    ends = slice(part.start, part.stop + 1)
    flags, kinds = stretch.flags, beats.labels[ends].copy()
    # A file gives this label to paced and unknown beats too, which are beats all the same.
    false = (kinds == Label.ARTEFACT) & (
        edited.manual[ends] | (beats.label_source is not LabelSource.FILE)
    )
    readable = ~np.isin(flags, UNMEASURED) & ~false[:-1] & ~false[1:]
    unclear = _unclear(stretch, beats.times_s[ends], flags) & ~(edited.accepted[part] & readable)
    readable &= ~unclear
    faulty = flags == Flag.EXTRA
    if not is_seen(stretch):
        lengths_ms, settings = beats.intervals_ms[part], stretch.settings
        faulty |= (flags == Flag.MISSED) | (lengths_ms > 1000 * settings.rhythm.pause_s)
        faulty |= flags == Flag.RANGE
    fibrillating = cleaned.doubts.fibrillating[part] & ~edited.accepted[part]
    in_fibrillation = np.r_[False, fibrillating]
    if why_not_classified(stretch):
        early = (cleaned.doubts.abnormal[ends] > DECIDING_CHANCE) & ~edited.manual[ends]
        early &= np.r_[False, (flags != Flag.GOOD) & ~faulty] & ~in_fibrillation
        kinds[early & (kinds == Label.NORMAL)] = PREMATURE
    kinds[(kinds == Label.SUPRAVENTRICULAR) & in_fibrillation] = Label.NORMAL
    believed = readable & (~faulty | edited.accepted[part])
    return Heartbeats(
        beats.times_s[ends], kinds, readable, believed, fibrillating & readable, unclear
    )


def _unclear(stretch: Stretch, times_s: Floats, flags: Ints) -> Bools:
    """What the user has marked as noise, or as not noise, is clear either way."""
    recording, settings, lengths_s = stretch.recording, stretch.settings, np.diff(times_s)
    marked = recording.review.edits.noise | recording.review.edits.readable
    long = (lengths_s > settings.rhythm.pause_s) & ~marked.overlaps(times_s[:-1], times_s[1:])
    long &= is_seen(stretch)
    unclear = long & (flags == Flag.NOISE)
    unclear &= lengths_s > LONGEST_PAUSE_S * settings.beats.rhythm_scale
    with suppress(InputError):  # The file has gone, and the beats are all that is left.
        for index in np.flatnonzero(long & ~np.isin(flags, UNMEASURED))[:_MOST_LOOKED_AT].tolist():
            span = Span(*times_s[index : index + 2])
            unclear[index] = not is_still(recording.leads[:MOST_LEADS], span, settings.beats)
    return unclear


def is_seen(stretch: Stretch) -> bool:
    """Whether an ECG shows that no beat lies in a long interval."""
    cleaned = stretch.cleaned
    from_ecg = cleaned is not None and cleaned.beats.label_source is LabelSource.ECG
    return from_ecg or (stretch.recording.ecg is not None and not stretch.recording.pulse)


def why_not_classified(stretch: Stretch) -> Notice | None:
    """None where the beats have labels."""
    assert stretch.cleaned is not None
    source = stretch.cleaned.beats.label_source
    if source is LabelSource.NONE:
        return Code.NOT_CLASSIFIED.notice(
            "Not classified: the kind of a beat cannot be told from intervals alone."
        )
    if source is LabelSource.ECG and not stretch.settings.artefacts.uses_ecg_labels:
        return Code.NOT_CLASSIFIED.notice("Not classified: the automatic detector is off.")
    return None

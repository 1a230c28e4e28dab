"""What the `breathing` group finds, in the form in which it is drawn. NaN is a missing value."""

import math
from dataclasses import dataclass
from enum import IntFlag, auto

from hrvworkbench.model.arrays import Floats, Ints
from hrvworkbench.model.catalogue.breathing import Moment
from hrvworkbench.model.notices import Notice
from hrvworkbench.model.spans import Spans


class Caution(IntFlag):
    """Why an instant has no values, or values that need care."""

    NO_BEATS = auto()
    EDGE = auto()
    BRIDGED = auto()
    NO_BREATHING = auto()
    UNSURE_BREATHING = auto()
    SLOW_BREATHING = auto()
    FAST_BREATHING = auto()

    @property
    def words(self) -> str:
        return "; ".join(_WORDS[caution] for caution in self)


NO_CAUTION = Caution(0)
_WORDS = {
    Caution.NO_BEATS: "too few beats",
    Caution.EDGE: "near an end or gap",
    Caution.BRIDGED: "many corrected beats",
    Caution.NO_BREATHING: "no breathing rate",
    Caution.UNSURE_BREATHING: "breathing rate uncertain",
    Caution.SLOW_BREATHING: "breathing below the HF band",
    Caution.FAST_BREATHING: "breathing too fast to measure HF",
}


@dataclass(frozen=True, eq=False)
class BandTrack:
    """The strongest rhythm of heart rate in a band, and the band's edges."""

    frequency_hz: Floats
    amplitude_bpm: Floats
    low_hz: Floats
    high_hz: Floats

    @property
    def power_bpm2(self) -> Floats:
        return self.amplitude_bpm**2 / 2


@dataclass(frozen=True, eq=False)
class Tracks:
    """Every array has a value for each of the evenly spaced `times_s`."""

    times_s: Floats
    heart_rate_bpm: Floats  # The slow mean.
    breathing_hz: Floats  # As its source gave it.
    confidence: Floats
    lf: BandTrack
    hf: BandTrack
    cautions: Ints  # `Caution` bits.
    edges: Spans  # Where Caution.EDGE holds.


@dataclass(frozen=True, eq=False)
class WignerVilleMap:
    """Evenly spaced both ways. As in any Wigner–Ville map, some values lie below zero."""

    times_s: Floats
    frequencies_hz: Floats
    bpm2_per_hz: Floats  # Times × frequencies, as float32.


@dataclass(frozen=True)
class BandValue:
    frequency_hz: float = math.nan
    power_bpm2: float = math.nan
    reason: Notice | None = None  # Why the two are missing, if they are.


@dataclass(frozen=True)
class Instant:
    moment: Moment
    time_s: float | None  # None where the test has no such moment.
    lf: BandValue
    hf: BandValue
    heart_rate_bpm: float = math.nan
    breathing_hz: float = math.nan
    cautions: Caution = NO_CAUTION


@dataclass(frozen=True)
class Instants:
    """Always five, in the order of the catalogue's MOMENTS."""

    items: tuple[Instant, ...]

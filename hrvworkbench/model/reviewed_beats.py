"""The automatic findings that a review was made on, which later detectors must not change."""

from dataclasses import dataclass

from hrvworkbench.model.beats import Beats
from hrvworkbench.model.chances import TimingChances
from hrvworkbench.model.settings.beats import BeatSettings
from hrvworkbench.model.spans import Spans


@dataclass(frozen=True, eq=False)
class ReviewedBeats:
    beats: Beats  # Before the user's edits.
    gaps: Spans
    timing: TimingChances | None
    # They hold for this lead and these settings. Beats that the file stores have no lead.
    lead: str
    detection: BeatSettings
    program: str  # The version that found them.

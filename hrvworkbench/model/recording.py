"""A recording as it was read, with the user's review laid over it."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.clock import UNDATED
from hrvworkbench.model.earlier import Earlier
from hrvworkbench.model.notices import Notice
from hrvworkbench.model.provenance import Reading, ReadOptions, SourceState
from hrvworkbench.model.review import Review, ReviewedBeats
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.signals import HeartRate, Load, Signal
from hrvworkbench.model.spans import Period, Span, Spans, numbered_apart

WHOLE_STRETCHES = ("Whole recording", "Selection")


@dataclass(frozen=True)
class Marker:
    time_s: float
    text: str
    duration_s: float = 0.0


@dataclass(frozen=True, eq=False)
class Recording:
    """Holds an ECG, stored beats, or averaged heart rate; the first two may come together."""

    name: str = "Recording"
    format: str = ""
    # The signal in which beats are found. It may be a pulse wave; see `pulse`.
    ecg: Signal | None = None
    # Every ECG lead in the file, `ecg` among them.
    leads: tuple[Signal, ...] = ()
    respiration: Signal | None = None
    beats: Beats | None = None
    heart_rate: HeartRate | None = None
    # Stretches in which the device recorded nothing.
    gaps: Spans = field(default_factory=Spans)
    # Local time at second 0. Where only the time of day is known, the date is UNDATED.
    start: datetime | None = None
    markers: tuple[Marker, ...] = ()
    stored_periods: tuple[Period, ...] = ()
    # What the reader made of the file, as "column RR, in milliseconds".
    understood: str = ""
    notices: tuple[Notice, ...] = ()
    # Every file that was read. The first names the recording, and its review lies beside it.
    sources: tuple[Path, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    review: Review = field(default_factory=Review)
    reading: Reading = field(default_factory=Reading)
    # Where the file holds several people in turn, the period of each.
    people: tuple[Period, ...] = ()
    loads: tuple[Load, ...] = ()
    triggers: tuple[Signal, ...] = ()
    # The stored intervals were timed by an optical sensor.
    holds_pulse_intervals: bool = False
    # What else in the file could have been read, each under the options that would read it.
    others: tuple[tuple[str, ReadOptions], ...] = ()
    source_states: tuple[SourceState, ...] = ()
    # Those that the settings' rule gives, with whatever it could not do.
    ruled_periods: tuple[Period, ...] = ()
    period_notes: tuple[Notice, ...] = ()
    event_table: Path | None = None  # In place of the one beside the file.
    earlier: tuple[Earlier, ...] = ()

    @property
    def path(self) -> Path | None:
        """The file that names it; None if it was made from arrays."""
        return self.sources[0] if self.sources else None

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was doubtful in the reading of the file."""
        return tuple(notice.sentence for notice in self.notices)

    @property
    def pulse(self) -> Signal | None:
        """The pulse wave, if that is what the beats are found in."""
        return self.ecg if self.ecg is not None and self.ecg.is_pulse else None

    @property
    def is_of_pulses(self) -> bool:
        """Whether its beats were timed by their pulses."""
        return self.pulse is not None or self.holds_pulse_intervals

    @property
    def variability(self) -> str:
        """What its results are called."""
        return f"{'Pulse' if self.is_of_pulses else 'Heart'} rate variability"

    @property
    def intervals_ms(self) -> Floats | None:
        """Every stored interval, uncleaned; None if the file holds no beats."""
        if self.beats is None:
            return None
        times_s = self.beats.times_s
        return self.beats.intervals_ms[~self.gaps.overlaps(times_s[:-1], times_s[1:])]

    @property
    def span(self) -> Span:
        """From the first to the last moment for which there is data."""
        if self.ecg is not None:
            return Span(0.0, self.ecg.duration_s)
        series = self.heart_rate if self.beats is None else self.beats
        if series is None or not len(series.times_s):
            return Span(0.0, 0.0)
        return Span(float(series.times_s[0]), float(series.times_s[-1]))

    @property
    def periods(self) -> tuple[Period, ...]:
        """Those of the review, or else those that the file holds."""
        return self.stored_periods if self.review.periods is None else self.review.periods

    @property
    def all_periods(self) -> tuple[Period, ...]:
        """With those of the rule, each under a name of its own."""
        ruled = [item for item in self.ruled_periods if item not in self.periods]
        return numbered_apart((*self.periods, *ruled), WHOLE_STRETCHES)

    @property
    def marked_periods(self) -> list[Period]:
        """Each marker's own length, or else from it to the next or to the end, under its text."""
        markers = sorted(self.markers, key=lambda marker: marker.time_s)
        ends_s = [*(marker.time_s for marker in markers[1:]), self.span.end_s]
        return [
            Period(
                item.text, item.time_s, item.time_s + item.duration_s if item.duration_s else end_s
            )
            for item, end_s in zip(markers, ends_s, strict=False)
        ]

    def reviewed_beats(self, settings: Settings) -> ReviewedBeats | None:
        """Those of the review, unless the user has since chosen another lead or way to detect."""
        kept = self.review.beats
        if kept is None or kept.detection != settings.beats:
            return None
        return kept if kept.lead in ("", self.ecg and self.ecg.name) else None

    def clock_start(self, settings: Settings) -> datetime | None:
        """The time at second 0: as the user has given it, else as the file has it."""
        if not settings.trends.start_time_h:
            return self.start
        day = (self.start or UNDATED).date()
        time_of_day = timedelta(seconds=round(settings.trends.start_time_h % 24 * 3600))
        return datetime(day.year, day.month, day.day) + time_of_day

    def reviewed(self, **changes: Any) -> "Recording":
        """A copy with fields of its review replaced."""
        return replace(self, review=replace(self.review, **changes))

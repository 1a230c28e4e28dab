"""A recording as it was read, with the user's review laid over it."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.channel_kinds import ECG, RESPIRATION, ChannelKind
from hrvworkbench.model.clock import UNDATED
from hrvworkbench.model.examination import Examination
from hrvworkbench.model.notices import Notice
from hrvworkbench.model.periods import Period
from hrvworkbench.model.provenance import Reading, ReadOptions, SourceState
from hrvworkbench.model.released_arguments import with_released_arguments
from hrvworkbench.model.review import Review, ReviewedBeats
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.signals import HeartRate, Load, Signal
from hrvworkbench.model.spans import Span, Spans


@dataclass(frozen=True)
class Marker:
    time_s: float
    text: str
    duration_s: float = 0.0


@with_released_arguments
@dataclass(frozen=True, eq=False)
class Recording:
    """What a file holds: channels, stored beats or averaged heart rate. `read` makes one.

    What the user knows and decides lies over it, in `review` and its `examination`.

    Examples
    --------
    >>> recording = hw.from_intervals([800, 810, 790, 805])
    >>> recording.intervals_ms.round().tolist(), recording.ecg
    ([800.0, 810.0, 790.0, 805.0], None)
    """

    name: str = "Recording"
    format: str = ""
    # Every signal of a known kind. Of one kind, the most fitting comes first.
    channels: tuple[Signal, ...] = ()
    main_channel: int | None = None  # The one in which beats are found.
    beats: Beats | None = None
    beats_timed_by: ChannelKind = ECG  # In the device that stored them.
    heart_rate: HeartRate | None = None
    loads: tuple[Load, ...] = ()
    # Stretches in which the device recorded nothing.
    gaps: Spans = field(default_factory=Spans)
    # Local time at second 0. Where only the time of day is known, the date is UNDATED.
    start: datetime | None = None
    markers: tuple[Marker, ...] = ()
    stored_periods: tuple[Period, ...] = ()

    # Every file that was read. The first names the recording, and its review lies beside it.
    sources: tuple[Path, ...] = ()
    source_states: tuple[SourceState, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    reading: Reading = field(default_factory=Reading)
    # What the reader made of the file, as "column RR, in milliseconds".
    understood: str = ""
    notices: tuple[Notice, ...] = ()
    # What else in the file could have been read, each under the options that would read it.
    others: tuple[tuple[str, ReadOptions], ...] = ()

    review: Review = field(default_factory=Review)

    @property
    def path(self) -> Path | None:
        """The file that names it; None if it was made from arrays."""
        return self.sources[0] if self.sources else None

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was doubtful in the reading of the file."""
        return tuple(notice.sentence for notice in self.notices)

    @property
    def examination(self) -> Examination:
        """Who was recorded, when, and what was done."""
        return self.review.examination

    def channels_of(self, kind: ChannelKind) -> tuple[Signal, ...]:
        """Those of one kind, the most fitting first."""
        return tuple(channel for channel in self.channels if channel.kind is kind)

    @property
    def ecg(self) -> Signal | None:
        """The signal in which beats are found. It may be of another kind; see `pulse`."""
        return None if self.main_channel is None else self.channels[self.main_channel]

    @property
    def pulse(self) -> Signal | None:
        """The signal in which beats are found, if that is a wave of the pulse and no ECG."""
        return self.ecg if self.ecg is not None and self.ecg.kind is not ECG else None

    @property
    def leads(self) -> tuple[Signal, ...]:
        """The signals that show the beats together: every lead of an ECG, or one pulse wave."""
        return (self.pulse,) if self.pulse else self.channels_of(ECG)

    @property
    def respiration(self) -> Signal | None:
        """The channel that shows breathing most directly."""
        return next(iter(self.channels_of(RESPIRATION)), None)

    @property
    def timed_by(self) -> ChannelKind:
        """The kind of signal in which its beats were found."""
        return self.pulse.kind if self.pulse else self.beats_timed_by

    @property
    def is_of_pulses(self) -> bool:
        """Whether its beats were timed by their pulses."""
        return self.timed_by is not ECG

    @property
    def variability(self) -> str:
        """What its results are called."""
        return self.timed_by.variability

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

    def reviewed_beats(self, settings: Settings) -> ReviewedBeats | None:
        """Those of the review, unless the user has since chosen another lead or way to detect."""
        kept = self.review.beats
        if kept is None or kept.detection != settings.beats:
            return None
        return kept if kept.lead in ("", self.ecg and self.ecg.name) else None

    @property
    def day(self) -> date | None:
        """The date of the examination: as the user has given it, else as the file has it."""
        dated = self.start.date() if self.start and self.start.year > UNDATED.year else None
        return self.examination.day or dated

    @property
    def clock_start(self) -> datetime | None:
        """The time at second 0: as the user has given it, else as the file has it."""
        midnight = datetime.combine(self.day or UNDATED, time())
        if hours := self.examination.start_time_h:
            return midnight + timedelta(seconds=round(hours % 24 * 3600))
        return self.start and datetime.combine(midnight, self.start.timetz())

    @property
    def age_years(self) -> float:
        """The subject's, at the examination; 0 if it is not known."""
        return self.examination.subject.age_on(self.day)

    def with_lead(self, lead: Signal | None) -> "Recording":
        """A copy whose beats are found in this one of its channels."""
        return replace(self, main_channel=None if lead is None else self.channels.index(lead))

    def reviewed(self, **changes: Any) -> "Recording":
        """A copy with parts of its review replaced.

        Parameters
        ----------
        changes
            `examination`, or any of its fields such as `periods` and `notes`; `settings`.

        Examples
        --------
        >>> marked = recording.reviewed(periods=[hw.Period("Rest", 0, 200)], notes="After coffee")
        >>> marked.periods[0].name, marked.examination.notes
        ('Rest', 'After coffee')
        """
        return replace(self, review=self.review.changed(**changes))

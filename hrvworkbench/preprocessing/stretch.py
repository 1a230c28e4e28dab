"""The cleaned data of one stretch of a recording: what every analysis starts from."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from hrvworkbench.model.arrays import Bools, Floats, Ints
from hrvworkbench.model.earlier import Earlier
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.examination import Examination
from hrvworkbench.model.notices import Code
from hrvworkbench.model.periods import LaidPeriods, Period
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.result import Result
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.cleaning import DetrendSettings, ResampleSettings
from hrvworkbench.model.signals import HeartRate
from hrvworkbench.model.spans import Span, Spans
from hrvworkbench.preprocessing.cleaning import Cleaned
from hrvworkbench.preprocessing.detrending import Trend, find_trend
from hrvworkbench.preprocessing.flags import Flag
from hrvworkbench.preprocessing.resampling import resample, spline_at
from hrvworkbench.preprocessing.series import EvenSeries, NNSeries

NO_BEATS_FOUND = Code.NO_BEATS.notice("No beats found.")
NO_SINGLE_BEATS = Code.NO_SINGLE_BEATS.notice(
    "The file holds averaged heart rate, not single beats."
)
SPOILT_PULSE = Code.SIGNAL_SPOILT.notice(
    "Movement or a poor contact spoils much of this pulse wave, so its beats cannot be timed."
)
ABSENT_PERIOD = Code.PERIOD_OUTSIDE.notice("The recording holds none of this period.")
_MOST_SPOILT_SHARE = 1 / 3
Derived = TypeVar("Derived")


@dataclass(frozen=True, eq=False)
class Stretch:
    """Each series is made on first use, and raises Unavailable with the reason if it cannot be."""

    recording: Recording
    settings: Settings
    span: Span
    cleaned: Cleaned | None  # None where the file holds averaged heart rate only.
    laid: LaidPeriods = field(default_factory=LaidPeriods)  # Those of the whole recording.
    period: Period | None = None  # The one that this stretch is, if any.
    earlier: tuple[Earlier, ...] = ()
    _derived: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    def within(self, span: Span) -> "Stretch":
        """Another part of the same recording, to be detrended and resampled on its own."""
        start_s, end_s = np.clip(span, *self.recording.span).tolist()
        return replace(self, span=Span(start_s, end_s), period=None, earlier=())

    def of_period(self, period: Period) -> "Stretch":
        return replace(self.within(period.span), period=period)

    @property
    def examination(self) -> Examination:
        return self.recording.examination

    @cached_property
    def breaks(self) -> Spans:
        """What lies between a period's spans, and is no part of the stretch."""
        return Spans.of(self.period.breaks if self.period else ()).within(self.span)

    @cached_property
    def spans(self) -> Spans:
        return Spans.of([self.span]) - self.breaks

    @cached_property
    def parts(self) -> list["Stretch"]:
        return [self.within(span) for span in self.spans]

    @property
    def duration_s(self) -> float:
        return self.span.duration_s - self.breaks.total_s

    @property
    def is_absent(self) -> bool:
        """A period that the recording missed keeps its place, without measures."""
        return self.period is not None and self.duration_s <= 0

    def inside(self, spans: Spans) -> Spans:
        """The parts of these that lie in the stretch."""
        return spans.within(self.span) - self.breaks if self.breaks else spans.within(self.span)

    def holds(self, times_s: Floats) -> Bools:
        start_s, end_s = self.span
        return (times_s >= start_s) & (times_s <= end_s) & ~self.breaks.contains(times_s)

    def once(self, derive: Callable[["Stretch"], Derived], key: Hashable = None) -> Derived:
        """`derive(self)`, kept under `key`, or under `derive` itself, for whoever needs it next."""
        key = derive if key is None else key
        if key not in self._derived:
            self._derived[key] = derive(self)
        return self._derived[key]

    @cached_property
    def intervals(self) -> slice:
        """Which of the cleaned recording's intervals lie here."""
        beats = self.cleaned.beats.within(self.span) if self.cleaned else range(0)
        return slice(beats.start, max(beats.stop - 1, beats.start))

    @cached_property
    def beat_numbers(self) -> Ints:
        """Which of the cleaned recording's beats lie here."""
        assert self.cleaned is not None
        numbers = self.cleaned.beats.within(self.span)
        in_break = self.breaks.contains(self.cleaned.beats.times_s[numbers.start : numbers.stop])
        return numbers.start + np.flatnonzero(~in_break)

    @cached_property
    def flags(self) -> Ints:
        """For each of `intervals`. One that reaches into a break counts as not recorded."""
        assert self.cleaned is not None
        flags, times_s = self.cleaned.flags[self.intervals], self.cleaned.beats.times_s
        if not self.breaks:
            return flags
        in_break = self.breaks.overlaps(times_s[:-1][self.intervals], times_s[1:][self.intervals])
        return np.where(in_break, Flag.GAP, flags)

    @cached_property
    def kept_intervals(self) -> NNSeries:
        """As `nn`, but it may be empty, or be of a spoilt pulse wave."""
        assert self.cleaned is not None
        series = self.cleaned.nn.within(self.span)
        if not self.breaks:
            return series
        return series[~self.breaks.overlaps(series.starts_s, series.times_s)]

    @cached_property
    def alternatives(self) -> list["Stretch"]:
        """This stretch with its doubtful intervals left out, and kept, where that is any other."""
        if (cleaned := self.cleaned) is None:
            return []
        return [
            replace(self, settings=other.settings, cleaned=other)
            for other in cleaned.alternatives
            if other.settings is not cleaned.settings
            or not np.array_equal(other.flags[self.intervals], cleaned.flags[self.intervals])
        ]

    @property
    def start(self) -> datetime | None:
        return self.recording.clock_start

    @cached_property
    def people(self) -> set[str]:
        """Those with beats here, where the file holds several."""
        stored = self.recording.stored_periods
        return {item.person for item in stored if item.person and len(self.inside(item.spans))}

    @property
    def own_periods(self) -> list[Period]:
        """The recording's periods, less those of other people in the same file."""
        return [item for item in self.laid.periods if not item.person or item.person in self.people]

    @cached_property
    def is_spoilt_pulse(self) -> bool:
        """Between the movements too, what looks like a pulse is then often the movement itself."""
        if self.cleaned is None or self.recording.pulse is None:
            return False
        recorded_s = self.duration_s - self.inside(self.recording.gaps).total_s
        spoilt_s = self.inside(self.cleaned.beats.noise - self.recording.gaps).total_s
        return spoilt_s > _MOST_SPOILT_SHARE * recorded_s

    @cached_property
    def nn(self) -> NNSeries:
        """The corrected intervals, never detrended. There is at least one."""
        if self.cleaned is None:
            raise Unavailable(NO_SINGLE_BEATS)
        if len(self.cleaned.beats) < 2:
            raise Unavailable(NO_BEATS_FOUND)
        if self.is_spoilt_pulse:
            raise Unavailable(SPOILT_PULSE)
        series = self.kept_intervals
        if not len(series):
            raise Unavailable(
                Code.NO_BEATS.notice("No normal intervals are left here after cleaning.")
            )
        return series

    @cached_property
    def even(self) -> EvenSeries:
        return resample(self.nn, self.settings.resample, self.breaks)

    @cached_property
    def trend(self) -> Trend | None:
        if self.settings.detrend.method == "none":
            return None
        if not self.breaks:
            return find_trend(self.nn, self.even, self.settings.detrend)
        # Each span has its own, or a step in level would be smeared over both sides of a join.
        series, cutoff_hz = self.nn, None
        values_ms = series.values_ms.copy()  # A span too brief for a trend is all trend.
        for part in self.parts:
            with suppress(Unavailable):
                if trend := part.trend:
                    own = series.indices_ending_in(part.span)
                    values_ms[own], cutoff_hz = trend.at(series.times_s[own]), trend.cutoff_hz
        return Trend(series.times_s, values_ms, cutoff_hz)

    @cached_property
    def detrended(self) -> NNSeries:
        """The intervals less their trend, around their own mean."""
        if self.trend is None:
            return self.nn
        if self.settings.detrend.applies_to == "all" and self._is_finely_splined:
            # As Kubios does: back from the detrended even series, which smooths very slightly.
            even = self.even_detrended
            return self.nn.with_values(spline_at(even.times_s, even.values_ms, self.nn.times_s))
        values_ms = self.nn.values_ms - self.trend.at(self.nn.times_s) + self.nn.values_ms.mean()
        return self.nn.with_values(values_ms)

    @cached_property
    def detrended_as_kubios(self) -> NNSeries:
        """As it does for its indices, whatever the other settings are."""
        detrend = DetrendSettings("priors", 500, applies_to="all", always_splines=True)
        settings = replace(self.settings, detrend=detrend, resample=ResampleSettings())
        return replace(self, settings=settings).detrended

    @property
    def _is_finely_splined(self) -> bool:
        """With under two samples a beat, the way back from the even series would lose detail."""
        samples_a_beat = self.settings.resample.rate_hz * self.nn.values_ms.min() / 1000
        is_fine = self.settings.detrend.always_splines or bool(samples_a_beat >= 2)
        return self.settings.resample.method == "spline" and is_fine

    @cached_property
    def even_detrended(self) -> EvenSeries:
        if self.trend is None:
            return self.even
        values_ms = self.even.values_ms - self.trend.at(self.even.times_s)
        return self.even.with_values(values_ms + self.nn.values_ms.mean())

    @property
    def measured(self) -> NNSeries:
        """The series for measures of variability other than spectra."""
        return self.detrended if self.settings.detrend.applies_to == "all" else self.nn

    @cached_property
    def heart_rate(self) -> HeartRate:
        """Beat by beat from the corrected intervals, or as the device averaged it."""
        stored = self.recording.heart_rate
        if self.cleaned is not None or stored is None:
            return HeartRate(self.nn.times_s, 60000 / self.nn.values_ms)
        inside = self.holds(stored.times_s)
        if not inside.any():
            raise Unavailable(Code.NOT_RECORDED.notice("No heart rate was recorded here."))
        return HeartRate(stored.times_s[inside], stored.bpm[inside])


def stretch_of(result: Result) -> Stretch:
    stretch = result.detail(Stretch)
    assert stretch is not None
    return stretch

"""Intervals, heart rate and the ECG against time."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from hrvworkbench.figures.figure import (
    TIME,
    Captions,
    Curve,
    Figure,
    Layer,
    Mark,
    Shade,
    limits,
)
from hrvworkbench.figures.listing import listed
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.periods import Period
from hrvworkbench.model.result import Result
from hrvworkbench.model.spans import Span, Spans
from hrvworkbench.preprocessing.flags import UNMEASURED, Flag
from hrvworkbench.preprocessing.stretch import Stretch, stretch_of

_MOST_TREND_POINTS = 1500
_PERIOD_TINTS = ("green", "purple", "orange", "sky")


@listed("quality", pdf_size=(1, 160), placed_by_tab=True)
def tachogram(result: Result, span: Span | None = None, flagged_size: int = 6) -> Figure:
    """The intervals that are used, with crosses for those that were flagged, and the periods."""
    stretch = stretch_of(result)
    cleaned, stored, span = stretch.cleaned, stretch.recording.heart_rate, span or stretch.span
    periods = period_layers([part.period for part in result.periods], at_foot=True)
    if cleaned is None:
        assert stored is not None
        figure = Figure("Heart rate", TIME, "HR (bpm)", start=stretch.start, wide=True)
        rate = Curve(stored.times_s, stored.bpm, "blue", "Averaged", Mark.TRACE)
        return figure.showing([rate, *periods], span, limits(stored.bpm))
    series, beats = cleaned.nn.ending_in(span), cleaned.beats
    flagged = ~np.isin(cleaned.flags, (Flag.GOOD, *UNMEASURED))
    flagged &= (beats.times_s[1:] >= span.start_s) & (beats.times_s[1:] <= span.end_s)
    layers = (
        Curve(series.times_s, series.values_ms, "blue", "Used", Mark.TRACE, joined=series.joined),
        _crosses(
            beats.times_s[1:][flagged],
            beats.intervals_ms[flagged],
            "Flagged" if flagged.any() else "",
            flagged_size,
        ),
        _lost(stretch),
    )
    shown_ms = series.within(span).values_ms
    heights = limits(
        shown_ms if 3 * len(shown_ms) > len(beats.within(span)) else beats.intervals_ms,
        trimmed=True,
    )
    note = "An empty cell marks a place where intervals were removed or not recorded."
    figure = Figure("Intervals", TIME, "RR (ms)", start=stretch.start, wide=True, note=note)
    return figure.showing([*layers, *periods], span, heights, 0.12)


@listed("time", pdf_size=None, in_workbook=False)
def heart_rate(result: Result, colour: str = "blue") -> Figure:
    stretch = stretch_of(result)
    figure = Figure("Heart rate", TIME, "HR (bpm)", start=stretch.start, wide=True)
    try:
        rate = stretch.heart_rate
    except Unavailable as reason:
        return figure.lacking(str(reason))
    joined = None if stretch.cleaned is None else stretch.nn.joined
    trace = Curve(rate.times_s, rate.bpm, colour, mark=Mark.TRACE, joined=joined)
    return figure.showing([trace], stretch.span, limits(rate.bpm, trimmed=True), 0.1)


def before_cleaning(result: Result) -> Figure:
    stretch = stretch_of(result)
    figure = Figure("Before", TIME, "RR (ms)", start=stretch.start)
    if stretch.cleaned is None or len(stretch.cleaned.beats) < 2:
        return figure.lacking(result.missing.get("corrected_pct"))
    beats, flags = stretch.cleaned.beats, stretch.cleaned.flags
    times_s = beats.times_s[1:]
    values_ms = np.where(np.isin(flags, UNMEASURED), np.nan, beats.intervals_ms)
    inside = (times_s >= stretch.span.start_s) & (times_s <= stretch.span.end_s)
    flagged = inside & (flags != Flag.GOOD) & np.isfinite(values_ms)
    layers: list[Layer] = [
        Curve(times_s, values_ms, "blue", mark=Mark.TRACE),
        _crosses(times_s[flagged], values_ms[flagged], f"{flagged.sum()} flagged", 8),
        _lost(stretch),
    ]
    with suppress(Unavailable):
        if trend := stretch.trend:
            name = "Trend" + (f", cut-off {trend.cutoff_hz:.3g} Hz" if trend.cutoff_hz else "")
            every = 1 + len(trend.times_s) // _MOST_TREND_POINTS
            width = 2 if every < 10 else 1
            layers.append(
                Curve(trend.times_s[::every], trend.values_ms[::every], "text", name, width=width)
            )
    return figure.showing(layers, stretch.span, limits(values_ms[inside], trimmed=True), 0.1)


def after_cleaning(result: Result) -> Figure:
    stretch = stretch_of(result)
    figure = Figure("After", TIME, "NN (ms)", start=stretch.start)
    try:
        series, name = stretch.detrended, "Intervals" if stretch.trend is None else "Detrended"
    except Unavailable as reason:
        return figure.lacking(str(reason))
    layers = []
    with suppress(Unavailable):
        even = stretch.even_detrended
        resampled_ms = np.where(even.valid, even.values_ms, np.nan)
        layers.append(
            Curve(
                even.times_s, resampled_ms, "green", f"Resampled at {even.rate_hz:g} Hz", Mark.TRACE
            )
        )
    mark = Mark.DOTTED_TRACE if len(series) > _MOST_TREND_POINTS else Mark.DOTS
    layers.append(
        Curve(series.times_s, series.values_ms, "blue", name, mark, size=3, joined=series.joined)
    )
    if len(mended := series[series.corrected]):
        layers.append(
            Curve(
                mended.times_s,
                mended.values_ms,
                "orange",
                "Replaced",
                Mark.DOTS,
                symbol="d",
                size=9,
            )
        )
    return figure.showing(layers, stretch.span, limits(series.values_ms), 0.1)


def period_layers(periods: Sequence[Period], at_foot: bool = False) -> list[Layer]:
    """Tinted and named. Those that overlap, as laps do phases, are named along the other edge."""
    lanes: tuple[list[Period], list[Period]] = [], []
    for period in (p.over(Spans.of([span])) for p in periods for span in p.spans):
        for lane in lanes:
            if all(
                period.start_s >= other.end_s - 1 or period.end_s <= other.start_s + 1
                for other in lane
            ):
                lane.append(period)
                break
    names = dict.fromkeys(period.name for period in lanes[0])
    tints = {name: number % len(_PERIOD_TINTS) for number, name in enumerate(names)}
    shades = (
        Shade(Spans.of(period.span for period in lanes[0] if tints[period.name] == number), tint)
        for number, tint in enumerate(_PERIOD_TINTS)
    )
    captions = (
        Captions([(period.span, period.name) for period in lane], at_foot=is_low)
        for lane, is_low in zip(lanes, (at_foot, not at_foot), strict=True)
    )
    return [*shades, *captions]


def _crosses(times_s: Floats, values_ms: Floats, name: str, size: int) -> Curve:
    return Curve(
        times_s, values_ms, "red", name, Mark.DOTS, symbol="x", size=size, flags_outliers=True
    )


def _lost(stretch: Stretch) -> Shade:
    assert stretch.cleaned is not None
    lost = stretch.cleaned.beats.noise | stretch.recording.gaps
    return Shade(lost, "grey", "Gap or noise", hatched=True)

"""The rate with its episodes, ectopy through time, and strips of the worst findings."""

import numpy as np

from hrvworkbench.analysis.rhythm.episodes import FAST, FIBRILLATION, PAUSE, SLOW
from hrvworkbench.analysis.rhythm.heartbeats import PREMATURE
from hrvworkbench.analysis.rhythm.rates import running_bpm
from hrvworkbench.analysis.rhythm.rhythm_measures import Rhythm
from hrvworkbench.figures.figure import TIME, Curve, Figure, Layer, Mark, Shade, limits
from hrvworkbench.figures.listing import listed
from hrvworkbench.figures.strips import BEAT_LOOKS, strip
from hrvworkbench.model.beats import Label
from hrvworkbench.model.catalogue.rhythm import ECTOPIC_KINDS
from hrvworkbench.model.clock import format_duration
from hrvworkbench.model.result import Result
from hrvworkbench.model.spans import Span, Spans
from hrvworkbench.preprocessing.stretch import stretch_of

_TINTS = {FIBRILLATION: "purple", SLOW: "sky", FAST: "orange"}
_BIN_CHOICES_S = (10, 60, 300, 900, 3600, 6 * 3600)
_MOST_BINS = 100
_STRIP_S, _LONGEST_STRIP_S, _MARGIN_S = 10.0, 20.0, 2.5


@listed("rhythm", pdf_size=(1, 160), placed_by_tab=True)
def rate_and_episodes(result: Result) -> Figure:
    figure = Figure("Heart rate", TIME, "HR (bpm)", start=stretch_of(result).start, wide=True)
    if (rhythm := result.detail(Rhythm)) is None:
        return figure.lacking(result.missing.get("lowest_hr_bpm"))
    rates_bpm = running_bpm(rhythm.beats, result.settings.rhythm.rate_beats)
    low, high = limits(rates_bpm)
    layers: list[Layer] = [Curve(rhythm.beats.times_s[1:], rates_bpm, "blue", mark=Mark.TRACE)]
    layers += [
        Shade(rhythm.episodes[kind].spans, tint, kind.title(), hatched=kind == FIBRILLATION)
        for kind, tint in _TINTS.items()
        if kind in rhythm.episodes
    ]
    marked = [(PAUSE, "Pause", ("s", "text", 6), low)]
    marked += [
        (f"{kind} run", f"{kind[0].upper()} run", BEAT_LOOKS[Label[kind.upper()]], high)
        for kind in ECTOPIC_KINDS
    ]
    for kind, name, (symbol, colour, _), height in marked:
        if episodes := rhythm.episodes.get(kind):
            x, y = episodes.starts_s, np.full(len(episodes), height)
            layers.append(Curve(x, y, colour, name, Mark.DOTS, symbol=symbol, size=8))
    return figure.showing(layers, result.period.span, (low, high), 0.1)


@listed("rhythm", pdf_size=(1, 125), placed_by_tab=True)
def ectopy(result: Result) -> Figure:
    span = result.period.span
    bin_s = next((s for s in _BIN_CHOICES_S if span.duration_s <= _MOST_BINS * s), 86400)
    title = f"Ectopic beats in each {format_duration(bin_s)}"
    figure = Figure(title, TIME, "Beats", start=stretch_of(result).start, wide=True)
    if (rhythm := result.detail(Rhythm)) is None or not result.measures.get("ectopic_count"):
        return figure.lacking(result.missing.get("ectopic_count", "There are no ectopic beats."))
    # A last scrap of a bin would look like a sudden fall, so it joins the one before.
    count = max(round(span.duration_s / bin_s), 1)
    edges_s = np.r_[span.start_s + bin_s * np.arange(count), span.end_s]
    looks = {Label.VENTRICULAR: BEAT_LOOKS[Label.VENTRICULAR], PREMATURE: ("d", "orange", 0)}
    looks[Label.SUPRAVENTRICULAR] = BEAT_LOOKS[Label.SUPRAVENTRICULAR]
    curves = []
    for kind, (symbol, colour, _) in looks.items():
        counts = np.histogram(rhythm.beats.times_s[rhythm.beats.kinds == kind], edges_s)[0]
        if counts.any():
            name = "Premature" if kind == PREMATURE else Label(kind).word.title()
            x = (edges_s[:-1] + edges_s[1:]) / 2
            curves.append(Curve(x, 1.0 * counts, colour, name, Mark.DOTTED_TRACE, symbol=symbol))
    return figure.showing(curves, span, (0, limits(*(curve.y for curve in curves))[1]), 0.1)


@listed("rhythm", pdf_size=(1, 160), in_workbook=False, placed_by_tab=True)
def longest_pause(result: Result) -> Figure:
    rhythm = result.detail(Rhythm)
    if rhythm is None or not (pauses := rhythm.episodes.get(PAUSE)):
        return Figure("Longest pause", TIME).lacking(result.missing.get("longest_pause_s"))
    span = pauses.span_of(int(pauses.lengths_s.argmax()))
    return _strip_of(result, f"Longest pause, {span.duration_s:.2f} s", span)


@listed("rhythm", pdf_size=(1, 160), in_workbook=False, placed_by_tab=True)
def fastest_run(result: Result) -> Figure:
    """A ventricular run matters more than any other."""
    rhythm = result.detail(Rhythm)
    for kind in ECTOPIC_KINDS:
        if rhythm and (runs := rhythm.episodes.get(f"{kind} run")):
            fastest = int(runs.rates_bpm.argmax())
            facts = f"{runs.beat_counts[fastest]} beats at {runs.rates_bpm[fastest]:.0f} bpm"
            return _strip_of(result, f"Fastest {kind} run, {facts}", runs.span_of(fastest))
    return Figure("Fastest run", TIME).lacking(result.missing.get("ventricular_fastest_run_bpm"))


def _strip_of(result: Result, title: str, span: Span) -> Figure:
    """Of a long episode, its onset."""
    scale = result.settings.beats.rhythm_scale
    shown_s = min(span.duration_s, (_LONGEST_STRIP_S - 2 * _MARGIN_S) * scale)
    width_s = max(_STRIP_S * scale, shown_s + 2 * _MARGIN_S * scale)
    tint = Shade(Spans.of([span]), "orange")
    return strip(result, title, span.start_s + shown_s / 2, width_s, [tint])

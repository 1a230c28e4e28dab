"""A few seconds of ECG on paper."""

from collections.abc import Sequence

import numpy as np

from hrvworkbench.figures.figure import TIME, Curve, EcgPaper, Figure, Layer, Mark, limits
from hrvworkbench.figures.listing import listed
from hrvworkbench.model.beats import Label
from hrvworkbench.model.channel_kinds import ECG
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.result import Result
from hrvworkbench.model.spans import Span
from hrvworkbench.preprocessing.stretch import stretch_of

# Symbol, colour's name and size: shapes differ too, so that colour never stands alone.
BEAT_LOOKS = {
    Label.NORMAL: ("o", "blue", 7),
    Label.VENTRICULAR: ("t", "red", 12),
    Label.SUPRAVENTRICULAR: ("t1", "green", 12),
    Label.ARTEFACT: ("s", "purple", 9),
    Label.INSERTED: ("d", "orange", 11),
}
_SAMPLE_BEATS = 12


@listed("quality", pdf_size=(1, 160), in_workbook=False, placed_by_tab=True)
def ecg_strip(result: Result) -> Figure:
    """A few beats from the middle of the longest unbroken run."""
    ecg = result.recording.ecg
    if ecg is None or not result.measures.get("nn_count"):
        return Figure("ECG").lacking("There is no ECG with normal beats.")
    series = stretch_of(result).nn
    firsts, stops = series.runs
    longest = np.argmax(stops - firsts)
    middle_s = series.times_s[(firsts[longest] + stops[longest]) // 2]
    width_s = _SAMPLE_BEATS * float(np.median(series.values_ms)) / 1000
    return strip(result, f"Sample of {ecg.name}", middle_s, width_s)


def strip(
    result: Result, title: str, middle_s: float, width_s: float, behind: Sequence[Layer] = ()
) -> Figure:
    ecg, stretch = result.recording.ecg, stretch_of(result)
    if ecg is None or stretch.cleaned is None:
        return Figure(title).lacking("There is no ECG.")
    width_s = min(width_s, ecg.duration_s)
    start_s = float(np.clip(middle_s - width_s / 2, 0, ecg.duration_s - width_s))
    span, first = Span(start_s, start_s + width_s), int(start_s * ecg.rate_hz)
    figure = Figure(title, TIME, ecg.axis_title, start=stretch.start)
    try:
        samples = ecg.read(first, int(span.end_s * ecg.rate_hz) + 2).astype(float)
    except InputError as error:
        return figure.lacking(str(error))
    times_s, beats = (first + np.arange(len(samples))) / ecg.rate_hz, stretch.cleaned.beats
    beats_s, labels = (values[beats.within(span)] for values in (beats.times_s, beats.labels))
    paper = [EcgPaper(ecg.unit == "mV")] if ecg.kind is ECG else []
    layers = [*paper, *behind, Curve(times_s, samples, "text", mark=Mark.TRACE)]
    for kind, (symbol, colour, size) in BEAT_LOOKS.items():
        if len(x := beats_s[labels == kind]):
            y, name = np.interp(x, times_s, samples), kind.word.title()
            layers.append(Curve(x, y, colour, name, Mark.DOTS, symbol=symbol, size=size - 2))
    return figure.showing(layers, span, limits(samples), 0.1)

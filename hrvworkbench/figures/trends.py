"""A measure per window against clock time."""

from functools import partial

from hrvworkbench.analysis.trends import Trends
from hrvworkbench.figures.figure import TIME, Curve, Figure, Layer, Mark, Shade, limits
from hrvworkbench.figures.listing import listed
from hrvworkbench.model.arrays import true_runs
from hrvworkbench.model.catalogue.trends import TRENDED
from hrvworkbench.model.result import Result
from hrvworkbench.model.spans import Spans
from hrvworkbench.model.table import Column
from hrvworkbench.preprocessing.stretch import stretch_of

_IN_PDF = ("average_hr_bpm", "rmssd_ms")
_IN_WORKBOOK = (*_IN_PDF, "sdnn_ms", "lf_ms2", "hf_ms2", "dfa_alpha1")


def trend(result: Result, measure: Column) -> Figure:
    y_label, start = f"({measure.unit})" if measure.unit else "", stretch_of(result).start
    figure = Figure(f"{measure.label} trend", TIME, y_label, start=start, wide=True)
    if (trends := result.detail(Trends)) is None:
        return figure.lacking(result.missing.get("trend_window_count"))
    values = trends.values[measure.key]
    layers: list[Layer] = [Curve(trends.centres_s, values, "blue", mark=Mark.DOTTED_TRACE, size=4)]
    if trends.night is not None:
        firsts, stops = true_runs(trends.night)
        night = Spans(trends.starts_s[firsts], trends.starts_s[stops - 1] + trends.window_s)
        layers.append(Shade(night, "purple", "Night"))
    return figure.showing(layers, result.period.span, limits(values), 0.1)


for _measure in TRENDED:
    listed(
        "trends",
        (1, 115) if _measure.key in _IN_PDF else None,
        _measure.key in _IN_WORKBOOK,
        placed_by_tab=True,
    )(partial(trend, measure=_measure))

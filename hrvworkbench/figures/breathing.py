"""The Wigner–Ville map with its tracks, and the tracked frequencies and powers."""

import numpy as np

from hrvworkbench.exercise.breathing.details import Instants, Tracks, WignerVilleMap
from hrvworkbench.figures.figure import (
    TIME,
    Curve,
    Figure,
    Layer,
    Mark,
    PowerMap,
    Remark,
    Rules,
    Shade,
    limits,
)
from hrvworkbench.figures.listing import listed
from hrvworkbench.figures.maps import ON_MAP
from hrvworkbench.figures.spectra import FREQUENCY
from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.result import Result
from hrvworkbench.model.spans import Span
from hrvworkbench.preprocessing.stretch import stretch_of

_LF_ON_MAP, _HF_ON_MAP = "#ff9d2e", "#ff5fa8"
_MOST_HF_DOTS = 120  # More would hide the breathing line.


@listed("breathing", pdf_size=(1, 180), placed_by_tab=True)
def wigner_ville(result: Result) -> Figure:
    """A workbook cannot show the map, and has the tracks alone."""
    start = stretch_of(result).start
    figure = Figure(
        "Wigner–Ville map", TIME, FREQUENCY, start=start, map_unit="% of peak", wide=True
    )
    tracks, picture = result.detail(Tracks), result.detail(WignerVilleMap)
    if tracks is None or picture is None:
        return figure.lacking(_reason(result))
    times_s, lowest_hz, highest_hz = tracks.times_s, *picture.frequencies_hz[[0, -1]]
    # Exercise shrinks all power a hundredfold, which would leave the peak of the test dark.
    strongest = picture.bpm2_per_hz.max(axis=1, keepdims=True)
    shares_pct = 100 * picture.bpm2_per_hz / np.where(strongest > 0, strongest, np.nan)
    every = 1 + len(times_s) // _MOST_HF_DOTS
    layers: list[Layer] = [
        PowerMap(shares_pct, Span(*picture.times_s[[0, -1]]), (lowest_hz, highest_hz), decades=2),
        Curve(times_s, tracks.hf.low_hz, ON_MAP, "HF from", Mark.TRACE, opacity=0.4, in_key=False),
        Curve(times_s, tracks.hf.high_hz, ON_MAP, "HF to", Mark.TRACE, opacity=0.4, in_key=False),
        Curve(times_s, tracks.breathing_hz, ON_MAP, "Breathing", Mark.TRACE, in_key=False),
        Remark("White: breathing, and the HF band's edges"),
        Curve(times_s, tracks.lf.frequency_hz, _LF_ON_MAP, "LF", Mark.DOTS, symbol="s", size=3),
        Curve(
            times_s[::every], tracks.hf.frequency_hz[::every], _HF_ON_MAP, "HF", Mark.DOTS, size=4
        ),
    ]
    top_hz = min(highest_hz, max(limits(tracks.hf.high_hz)[1] + 0.05, 0.5))
    return figure.showing(layers, result.period.span, (0, top_hz), 0)


@listed("breathing", pdf_size=None, placed_by_tab=True)
def tracked_power(result: Result) -> Figure:
    start = stretch_of(result).start
    figure = Figure("Tracked power", TIME, "Power (bpm²)", log_y=True, start=start, wide=True)
    if (tracks := result.detail(Tracks)) is None:
        return figure.lacking(_reason(result))
    times_s, (lf, hf) = (
        tracks.times_s,
        (band.power_bpm2.clip(1e-6) for band in (tracks.lf, tracks.hf)),
    )
    layers: list[Layer] = [
        Curve(times_s, lf, "orange", mark=Mark.TRACE),
        Curve(times_s[::15], lf[::15], "orange", "LF", Mark.DOTS, symbol="s", size=4),
        Curve(times_s, hf, "purple", "HF", Mark.TRACE),
        Shade(tracks.edges, "grey", "Unreliable ends", hatched=True),
    ]
    instants = found.items if (found := result.detail(Instants)) else ()
    if marked_s := [item.time_s for item in instants if item.time_s is not None]:
        layers.append(Rules("text", "The five instants", x=marked_s))
    return figure.showing(layers, result.period.span, limits(lf, hf))


def _reason(result: Result) -> str | None:
    keys = "mean_breathing_rate_per_min", GROUPS["breathing"].keys[-1]
    return next(filter(None, map(result.missing.get, keys)), None)

"""Power against time and frequency: spectrogram, waterfall and band powers."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from hrvworkbench.analysis.time_frequency.map import FinerMap, TimeFrequencyMap
from hrvworkbench.figures.figure import (
    TIME,
    Curve,
    Figure,
    Layer,
    Mark,
    PowerMap,
    Remark,
    Rules,
    limits,
)
from hrvworkbench.figures.listing import listed
from hrvworkbench.figures.spectra import FREQUENCY
from hrvworkbench.model.arrays import Floats, Ints
from hrvworkbench.model.clock import format_duration, format_time
from hrvworkbench.model.result import Result
from hrvworkbench.model.spans import Span
from hrvworkbench.preprocessing.stretch import stretch_of

ON_MAP = "#ffffff"  # Lines over a map, whose colours are the same in every theme.
COURSES = {"power": "LF and HF power", "nu": "Normalised units", "ratio": "LF/HF"}
_ROWS, _MOST_COLUMNS, _WATERFALL_LINES = 256, 3000, 28
_WATERFALL_COLOURS = ("blue", "green", "orange")


@listed("time_frequency", pdf_size=(1, 170), in_workbook=False, placed_by_tab=True)
def spectrogram(result: Result) -> Figure:
    stretch, power_map = stretch_of(result), result.detail(TimeFrequencyMap)
    figure = Figure("Spectrogram", TIME, FREQUENCY, start=stretch.start, map_unit="ms²/Hz")
    if power_map is None:
        return figure.lacking(result.missing.get("tf_hf_ms2"))
    power_map = finer.map if (finer := result.detail(FinerMap)) else power_map
    columns, edges_hz, span = power_map.columns, power_map.spectra.edges_hz, stretch.span
    merged = -(-len(columns.times_s) // _MOST_COLUMNS)
    density = _even_density(power_map, np.arange(0, len(columns.times_s), merged))
    first_s = columns.times_s[0] - columns.step_s / 2
    covered = Span(first_s, first_s + len(density) * merged * columns.step_s)
    layers: list[Layer] = [PowerMap(density, covered, (edges_hz[0], edges_hz[-1]))]
    times_s = np.r_[span.start_s, columns.times_s[::merged], span.end_s]
    lf_hz = np.full(len(columns.times_s), power_map.bands.lf_hz[0])
    for edge_hz in (lf_hz, columns.hf_low_hz, columns.hf_high_hz):
        layers.append(
            Curve(
                times_s, np.pad(edge_hz[::merged], 1, "edge"), ON_MAP, mark=Mark.TRACE, opacity=0.7
            )
        )
    if power_map.cone_hz is None:
        layers.append(Remark(f"Windows of {format_duration(columns.window_s)}"))
    else:
        cone_hz = power_map.cone_hz[::merged].clip(max=edges_hz[-1])
        layers += [
            Curve(
                columns.times_s[::merged],
                cone_hz,
                ON_MAP,
                mark=Mark.AREA,
                opacity=0.47,
                edge=ON_MAP,
            ),
            Remark("Pale: disturbed by the ends", "grey", "s"),
        ]
    return figure.showing(layers, span, edges_hz[[0, -1]], 0)


def waterfall(power_map: TimeFrequencyMap, start: datetime | None) -> Figure:
    """Later spectra stand higher and behind earlier ones. Height is the root of the density."""
    index = np.flatnonzero(power_map.valid)
    firsts = np.unique(np.linspace(index[0], index[-1] + 1, _WATERFALL_LINES + 1).astype(int)[:-1])
    edges_hz = power_map.spectra.edges_hz
    frequencies_hz = np.linspace(edges_hz[0], edges_hz[-1], _ROWS)
    heights = np.sqrt(_even_density(power_map, firsts))
    tallest = np.nanmax(heights[:, frequencies_hz >= power_map.bands.lf_hz[0]])
    heights = (heights / max(tallest, 1e-9)).clip(max=1.3) * max(len(firsts) / 4, 1)
    layers = [
        Curve(
            frequencies_hz,
            level + heights[level],
            "surface",
            mark=Mark.AREA,
            floor=level,
            edge=_WATERFALL_COLOURS[len(_WATERFALL_COLOURS) * level // len(firsts)],
        )
        for level in reversed(range(len(firsts)))
        if np.isfinite(heights[level, 0])
    ]
    names = [
        (float(level), format_time(power_map.times_s[i], start)) for level, i in enumerate(firsts)
    ]
    figure = Figure("Waterfall", FREQUENCY, y_names=names[:: 1 + len(names) // 6])
    return figure.showing(layers, edges_hz[[0, -1]], (0, len(firsts) + np.nanmax(heights)), 0.02)


@listed("time_frequency", pdf_size=None, placed_by_tab=True)
def band_course(result: Result, course: str = "power") -> Figure:
    """One of `COURSES` against time."""
    stretch, power_map = stretch_of(result), result.detail(TimeFrequencyMap)
    figure = Figure("Band powers over time", TIME, start=stretch.start, wide=True)
    if power_map is None:
        return figure.lacking(result.missing.get("tf_hf_ms2"))
    lf_nu = power_map.lf_nu
    y_label, series = {
        "power": (
            "Power (ms²)",
            [("LF", power_map.lf_ms2, "orange"), ("HF", power_map.hf_ms2, "green")],
        ),
        "nu": ("Power (n.u.)", [("LF", lf_nu, "orange"), ("HF", 100 - lf_nu, "green")]),
        "ratio": ("LF/HF", [("", power_map.lf_hf_ratio, "blue")]),
    }[course]
    layers: list[Layer] = [
        Curve(power_map.times_s, values, colour, name, Mark.DOTTED_TRACE, symbol=symbol, size=size)
        for (name, values, colour), (symbol, size) in zip(
            series, (("o", 4), ("t1", 6)), strict=False
        )
    ]
    if course == "ratio":
        layers.append(Rules("grey", y=[1]))
    top = limits(*(values for _, values, _ in series))[1]
    return replace(figure, y_label=y_label).showing(layers, stretch.span, (0, top))


def _even_density(power_map: TimeFrequencyMap, firsts: Ints) -> Floats:
    """The mean density of the valid columns from each of `firsts` to the next, on an even grid."""
    spectra, valid = power_map.spectra, power_map.valid
    counts = np.add.reduceat(valid.astype(float), firsts)
    power = np.add.reduceat(spectra.power_ms2 * valid[:, None], firsts)
    density = power / np.where(counts, counts, np.nan)[:, None] / np.diff(spectra.edges_hz)
    borders_hz = np.linspace(spectra.edges_hz[0], spectra.edges_hz[-1], _ROWS + 1)
    middles_hz = (borders_hz[:-1] + borders_hz[1:]) / 2
    place = np.interp(middles_hz, spectra.frequencies_hz, np.arange(power.shape[1]))
    below = place.astype(int).clip(max=power.shape[1] - 2)
    return density[:, below] * (below + 1 - place) + density[:, below + 1] * (place - below)

"""Native Excel charts, each drawn from series that stand on a sheet of their own."""

import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties
from openpyxl.worksheet.pagebreak import Break

from hrvworkbench.figures.figure import Curve, Figure, Mark, Range
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.progress import Progress, no_progress, part_of
from hrvworkbench.reports.excel_curves import fit_for_excel
from hrvworkbench.reports.workbook import HEADER, INK, NOTE, Book, Entry, Sheet, writable

_GREY = "9AA5B1"
# Okabe and Ito's palette, which colour-blind readers can tell apart. White is for lines on a map.
_COLOURS = {
    "blue": "0072B2", "red": "D55E00", "green": "009E73", "purple": "CC79A7", "orange": "E69F00",
    "sky": "56B4E9", "text": INK, "border": "D5DBE3",
    "grey": _GREY, "muted": _GREY, "#ffffff": _GREY,
}  # fmt: skip
_SYMBOLS = {"o": "circle", "s": "square", "t1": "triangle", "d": "diamond", "t": "plus", "x": "x"}
_ROWS_A_CHART, _CHARTS_A_PAGE = 18, 3
_MOST_IN_LEGEND = 24
_EMU_A_POINT = 12700


def add_chart_sheet(book: Book) -> Sheet:
    """Made early, to stand near the front; `add_figures` fills it."""
    return book.sheet("Charts", [52, 52])


def add_figures(
    book: Book,
    charts: Sheet,
    figures: Sequence[Figure],
    progress: Progress = no_progress,
    numbered: bool = False,
) -> None:
    """The sheet behind each chart takes the figure's title, unless they are `numbered`."""
    slot = 0  # Two to a row; a wide figure takes both.
    for number, figure in enumerate(figures):
        step = part_of(progress, number / len(figures), (number + 1) / len(figures))
        title = (
            f"{figure.title} series"
            if len(figure.title) <= 24 and not numbered
            else f"Chart {number + 1} series"
        )
        fitted = fit_for_excel(figure)
        chart = _chart(fitted, _add_series(book, fitted, title, step))
        slot += figure.wide and slot % 2
        top, left = slot // 2 * _ROWS_A_CHART, slot % 2
        slot += 1 + figure.wide
        chart.anchor = TwoCellAnchor(
            _from=AnchorMarker(col=left, row=top),
            to=AnchorMarker(col=left + 1 + figure.wide, row=top + _ROWS_A_CHART),
        )
        charts.worksheet.add_chart(chart)
    rows = math.ceil(slot / 2) * _ROWS_A_CHART
    for row in range(_CHARTS_A_PAGE * _ROWS_A_CHART, rows, _CHARTS_A_PAGE * _ROWS_A_CHART):
        charts.worksheet.row_breaks.append(Break(id=row))
    charts.worksheet.print_area = f"A1:B{rows}"


def _add_series(
    book: Book, figure: Figure, sheet_title: str, progress: Progress
) -> list[tuple[Any, Any]]:
    """Write the figure's sheet, and return the x and y cells of each curve."""
    columns: list[tuple[str, Floats]] = []
    places = []
    for number, curve in enumerate(figure.curves):
        if not number or not np.array_equal(curve.x, figure.curves[number - 1].x):
            columns.append((figure.x_label, curve.x))
            x_place = len(columns)
        columns.append(
            (f"{curve.name or figure.title}: {figure.y_label}".removesuffix(": "), curve.y)
        )
        places.append((x_place, len(columns), len(curve.x)))

    sheet = book.sheet(sheet_title, [20] * max(len(columns), 4), "A3" if figure.note else "A2")
    sheet.worksheet.sheet_view.showGridLines = True
    if figure.note:
        sheet.add_line(figure.note, NOTE)
    sheet.add(*(Entry(heading, HEADER) for heading, _ in columns))
    first, longest = sheet.row_count + 1, max(count for *_, count in places)
    cells = [[v if math.isfinite(v) else None for v in values.tolist()] for _, values in columns]
    for number, row in enumerate(zip_longest(*cells)):
        if number % 2000 == 0:
            progress(number / longest)
        sheet.add_numbers(row)
    return [
        (
            Reference(sheet.worksheet, x_place, first, x_place, first + count - 1),
            Reference(sheet.worksheet, y_place, first, y_place, first + count - 1),
        )
        for x_place, y_place, count in places
    ]


def _chart(figure: Figure, cells: list[tuple[Any, Any]]) -> Any:
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    chart.title = writable(figure.title)
    _style_title(chart.title, 11, bold=True)
    chart.roundedCorners = False
    chart.graphical_properties = GraphicalProperties(solidFill="FFFFFF")
    chart.graphical_properties.line = LineProperties(solidFill="E1E5EA")
    for curve, (x_cells, y_cells) in zip(figure.curves, cells, strict=True):
        series = Series(y_cells, x_cells, title=writable(curve.name or figure.title))
        _style_series(series, curve)
        chart.series.append(series)
    _style_axis(
        chart.x_axis,
        ", ".join(f"{n} = {name}" for n, name in enumerate(figure.categories, 1)) or figure.x_label,
        _extent(figure.x_range, [c.x for c in figure.curves]),
        figure.log_x,
    )
    _style_axis(
        chart.y_axis,
        figure.y_label,
        _extent(figure.y_range, [c.y for c in figure.curves]),
        figure.log_y,
    )
    chart.x_axis.axPos, chart.x_axis.majorGridlines = "b", None
    if figure.categories:  # A scatter chart's axis cannot show words, so the legend or title does.
        chart.x_axis.scaling.min, chart.x_axis.scaling.max = 0.5, len(figure.categories) + 0.5
        if {curve.name for curve in figure.curves} >= set(figure.categories):
            chart.x_axis.delete, chart.x_axis.title = True, None
        else:
            chart.x_axis.majorUnit, chart.x_axis.scaling.min = 1, 0
            chart.x_axis.scaling.max = len(figure.categories) + 1
    hidden = [number for number, curve in enumerate(figure.curves) if not _in_legend(curve, figure)]
    if 0 < len(figure.curves) - len(hidden) <= _MOST_IN_LEGEND:
        chart.legend.legendEntry = [LegendEntry(idx=number, delete=True) for number in hidden]
        chart.legend.position, chart.legend.txPr = "b", _text(9)
        chart.legend.overlay = False
    else:
        chart.legend = None
    return chart


def _in_legend(curve: Curve, figure: Figure) -> bool:
    """What a map or the axis explains elsewhere needs its name here."""
    return bool(curve.name and (curve.in_key or figure.map_unit or curve.name in figure.categories))


def _style_series(series: Any, curve: Curve) -> None:
    colour = _COLOURS.get(curve.colour) or curve.colour.removeprefix("#")
    line, series.smooth = series.graphicalProperties.line, False
    if curve.mark in (Mark.DOTS, Mark.CLOUD):
        line.noFill, series.marker.symbol = True, _SYMBOLS[curve.symbol]
        series.marker.size = 2 if len(curve.x) > 1000 else 3 if len(curve.x) > 100 else 5
        series.marker.spPr = GraphicalProperties(
            solidFill=colour, ln=LineProperties(solidFill=colour)
        )
    else:
        thin = len(curve.x) > 1000 or curve.mark is Mark.TRACE
        line.solidFill, line.width = (
            colour,
            round((0.75 if thin else 0.9 * curve.width) * _EMU_A_POINT),
        )
        line.prstDash, series.marker.symbol = "sysDash" if curve.dashed else "solid", "none"


def _extent(fixed: Range | None, values: list[Floats]) -> Floats:
    known = np.concatenate(values) if fixed is None else np.array(fixed)
    return known[np.isfinite(known)]


def _style_axis(axis: Any, label: str, known: Floats, is_log: bool) -> None:
    axis.title = writable(label)
    _style_title(axis.title, 9)
    axis.delete, axis.crosses, axis.tickLblPos = False, "min", "low"
    axis.txPr, axis.number_format = _text(9), "General"
    axis.spPr = GraphicalProperties(ln=LineProperties(solidFill=_GREY))
    axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="ECEFF2"))
    if is_log:
        axis.scaling.logBase = 10
        axis.scaling.min, axis.scaling.max = (
            10.0 ** np.floor(np.log10(known.min())),
            10.0 ** np.ceil(np.log10(known.max())),
        )
    elif len(known) and np.ptp(known) > 0:
        # Excel would start most axes at zero, and squeeze the data into a corner.
        rough = np.ptp(known) / 8
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        step = step if np.any(known % 1) else max(step, 1)
        axis.scaling.min = math.floor(known.min() / step) * step
        axis.scaling.max = math.ceil(known.max() / step) * step
        axis.majorUnit = step


def _font(points: int, bold: bool = False) -> Any:
    return CharacterProperties(sz=100 * points, b=bold, solidFill=INK)


def _text(points: int) -> Any:
    font = _font(points)
    return RichText(p=[Paragraph(pPr=ParagraphProperties(defRPr=font), endParaRPr=font)])


def _style_title(title: Any, points: int, bold: bool = False) -> None:
    title.overlay = False
    for paragraph in title.tx.rich.p:
        paragraph.pPr = ParagraphProperties(defRPr=_font(points, bold))

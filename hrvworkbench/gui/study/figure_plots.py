"""Draw the figures that the workbook charts, side by side."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtWidgets import QGridLayout, QScrollArea

from hrvworkbench.figures.figure import Curve, Figure, Mark, Range, limits
from hrvworkbench.gui.plots.drawing import colour_of, draw
from hrvworkbench.gui.plots.plot import GLYPHS, Plot
from hrvworkbench.gui.theme import colours
from hrvworkbench.gui.widgets.basics import column, holder, label
from hrvworkbench.model.ordering import natural_order

MOST_PLOTS = 24
_MOST_IN_KEY = 30
_HOVER_PIXELS = 14
_ACROSS = 3


class FigurePlot(Plot):
    """The pointer names the subject nearest to it."""

    def show_figure(self, figure: Figure, x: Range, y: Range, keyed: bool) -> None:
        margin = 0.5 if figure.categories else 0.05 * (x[1] - x[0]) or 0.5
        curves = [replace(curve, in_key=keyed and curve.in_key) for curve in figure.curves]
        # Dots lie over lines.
        curves.sort(key=lambda curve: curve.mark is Mark.DOTS)
        draw(self, figure.showing(curves, (x[0] - margin, x[1] + margin), y))
        self.canvas.left.setWidth(72)
        if not figure.categories and x[1] - x[0] < 20 and _has_whole_x(figure):
            self.canvas.bottom.setTicks([[(n, str(n)) for n in range(int(x[0]), int(x[1]) + 1)]])

    def describe(self, point: QPointF) -> str:
        width, height = self.view.viewPixelSize()
        nearest = [
            (float(np.hypot((x - point.x()) / width, (y - point.y()) / height)), name, y)
            for curve in (self.figure.curves if self.figure else ())
            for name, x, y in zip(curve.point_names, curve.x, curve.y, strict=False)
        ]
        if nearest and min(nearest)[0] < _HOVER_PIXELS:
            return "{}: {:.5g}".format(*min(nearest)[1:])
        return ""


class FigurePlots(QScrollArea):
    """Plots of one measure share their ranges, so that they can be compared by eye."""

    def __init__(self) -> None:
        super().__init__()
        self.plots: list[FigurePlot] = []
        self._figures: Sequence[Figure] = ()
        self._grid = QGridLayout()
        self._grid.setContentsMargins(0, 0, 0, 0)
        self.setWidgetResizable(True)
        self.key = label(wrap=True)
        self.key.setTextFormat(Qt.TextFormat.RichText)
        layout = column(self.key, spacing=4)
        layout.addLayout(self._grid, 1)
        self.setWidget(holder(layout))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_figures(self, figures: Sequence[Figure]) -> None:
        self._figures = figures = figures[:MOST_PLOTS]
        if len(self.plots) != len(figures) or any(p.colours is not colours() for p in self.plots):
            self._make_plots(len(figures))
        curves = [curve for figure in figures for curve in figure.curves]
        x, y = (limits(np.empty(0), *(getattr(c, axis) for c in curves)) for axis in "xy")
        groups = {c.name: c for c in curves if c.in_key and c.mark is Mark.DOTS}
        for plot, figure in zip(self.plots, figures, strict=True):
            if any(other.y_label != figure.y_label for other in figures):
                y = limits(np.empty(0), *(curve.y for curve in figure.curves))
            across = (1, len(figure.categories)) if figure.categories else x
            plot.show_figure(figure, across, y, keyed=len(groups) < 2)
        self.key.setText(
            " &nbsp; ".join(_key_entry(groups[name]) for name in sorted(groups, key=natural_order))
        )
        self.key.setVisible(1 < len(groups) <= _MOST_IN_KEY)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() is QEvent.Type.PaletteChange and getattr(self, "plots", None):
            self.show_figures(self._figures)

    def _make_plots(self, count: int) -> None:
        for plot in self.plots:
            self._grid.removeWidget(plot)
            plot.hide()
            plot.deleteLater()
        self.plots = [FigurePlot() for _ in range(count)]
        across = 2 if count == 4 else _ACROSS
        for place in range(_ACROSS):
            self._grid.setColumnStretch(place, int(place < min(count, across)))
        for number, plot in enumerate(self.plots):
            plot.setMinimumHeight(190)
            self._grid.addWidget(plot, *divmod(number, across))


def _key_entry(dots: Curve) -> str:
    words, colour = escape(dots.name).replace(" ", "&nbsp;"), colour_of(dots.colour, colours())
    return f'<span style="color:{colour}">{GLYPHS[dots.symbol]}</span>&nbsp;{words}'


def _has_whole_x(figure: Figure) -> bool:
    return all(not np.any(c.x % 1) for c in figure.curves if c.mark is Mark.DOTS)

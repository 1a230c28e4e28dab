"""The one plot widget: a title, a key, axes with units, a read-out and a menu to save it."""

from collections.abc import Sequence
from datetime import datetime
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QFrame, QWidget

from hrvworkbench.figures.figure import TIME, Figure
from hrvworkbench.gui.dialogs.saving import file_name, save_with_retry
from hrvworkbench.gui.plots.axes import NumberAxis, TimeAxis
from hrvworkbench.gui.plots.canvas import Canvas
from hrvworkbench.gui.plots.items import Curve, Marks, Shading, Trace, series_segments
from hrvworkbench.gui.preferences import last_folder
from hrvworkbench.gui.theme import Colours, colours, translucent
from hrvworkbench.gui.widgets.basics import ElidedLabel, action, column, label, row
from hrvworkbench.model.arrays import Bools, Floats, nearest_index
from hrvworkbench.model.clock import format_time
from hrvworkbench.model.spans import Span, Spans
from hrvworkbench.storage.outputs import write_output

GLYPHS = {"o": "●", "t1": "▲", "t": "▼", "d": "◆", "s": "■", "x": "✕", "+": "+"}
_AXIS_WIDTH = 58


class Plot(QFrame):
    """`x` and `y` are axis titles with their units. Draw after `clear`, then `frame`."""

    def __init__(
        self,
        title: str = "",
        x: str = "",
        y: str = "",
        palette: Colours | None = None,
        view: pg.ViewBox | None = None,
    ) -> None:
        super().__init__()
        self.colours = palette or colours()
        self.setProperty("role", "card")
        self.time_axis = TimeAxis() if x == TIME else None
        self.view = view or pg.ViewBox(enableMenu=False)
        self.view.disableAutoRange()
        bottom, left = self.time_axis or NumberAxis("bottom"), NumberAxis("left")
        self.canvas = Canvas(self.view, bottom, left, self.colours.surface)
        for axis in (bottom, left):
            axis.set_colours(self.colours.border, self.colours.muted)
        left.setTickDensity(0.7)
        left.setWidth(_AXIS_WIDTH)
        self.set_axis_titles(x, y)

        self.title, self.key = label(title, "heading"), label()
        self.key.setTextFormat(Qt.TextFormat.RichText)
        self.key.setMinimumWidth(1)
        self.readout = ElidedLabel(role="muted")
        self.readout.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.header = row(self.title, self.key, spacing=14)
        self.header.addWidget(self.readout, 1)
        self.header.setContentsMargins(5, 0, 5, 0)
        self.message = label("", "muted", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = column(self.header, margin=4, spacing=0)
        for part in (self.canvas, self.message):
            layout.addWidget(part, 1)
        self.setLayout(layout)
        self.message.hide()
        self.canvas.setAccessibleName(title)
        self._entries: list[str] = []
        self._curves: list[tuple[str, Floats, Floats]] = []
        self.figure: Figure | None = None  # What `drawing.draw` last drew here.
        self._home: dict[str, Any] = {}
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addActions([
            action(self, "Show all", self.show_all),
            action(self, "Copy picture", self.copy_picture),
            action(self, "Save picture…", self._ask_to_save),
        ])  # fmt: skip

    def sizeHint(self) -> QSize:
        return QSize(400, 240)

    def set_axis_titles(self, x: str, y: str) -> None:
        self._names = x, y
        self.canvas.bottom.set_title("" if x == TIME else x)
        self.canvas.left.set_title(y)

    def set_clock(self, start: datetime | None) -> None:
        if self.time_axis is not None:
            self.time_axis.set_start(start)

    def share_time_with(self, other: "Plot") -> None:
        """Zoom and pan together. pyqtgraph's own link goes by screen position, and so drifts."""
        self.view.sigXRangeChanged.connect(other._follow_time)
        other.view.sigXRangeChanged.connect(self._follow_time)

    def _follow_time(self, view: pg.ViewBox, span: Sequence[float]) -> None:
        if not np.allclose(span, self.span, rtol=0, atol=1e-6):
            self.view.setXRange(*span, padding=0)

    def clear(self) -> None:
        self.canvas.clear()
        self.clear_key()
        self.say("")

    def clear_key(self) -> None:
        """Forget the key and the read-outs, and leave the items."""
        self._entries, self._curves = [], []
        self.key.clear()

    def wrap_key(self) -> None:
        """For a picture, in which nobody can point at a key that is cut short."""
        self.readout.hide()
        self.key.setWordWrap(True)
        self.header.setStretchFactor(self.key, 1)

    def say(self, reason: str) -> None:
        """Show why there is nothing to draw, in place of the axes."""
        self.message.setText(reason)
        self.message.setVisible(bool(reason))
        self.canvas.setVisible(not reason)

    def frame(self, x: Sequence[float], y: Sequence[float], y_padding: float = 0.06) -> None:
        """Set the ranges that show everything. A zoomed view stays while `x` is what it was."""
        zoomed = self._home.get("xRange") == tuple(x) and not np.allclose(
            self.view.viewRange()[0], x
        )
        margin = y_padding * (y[1] - y[0]) if y[1] > y[0] else max(abs(y[0]) * 0.05, 1e-3)
        self._home = {"xRange": tuple(x), "yRange": (y[0] - margin, y[1] + margin), "padding": 0}
        if self.time_axis is not None:
            self.view.setLimits(xMin=x[0], xMax=max(x[1], x[0] + 1), minXRange=0.2)
            self.view.setMouseEnabled(y=False)
        self.view.setRange(
            **({**self._home, "xRange": None} if zoomed and self.time_axis else self._home)
        )

    def show_all(self) -> None:
        if self._home:
            self.view.setRange(**self._home)

    def add(self, item: Any) -> Any:
        self.canvas.add(item)
        return item

    def explain(self, name: str, colour: str, glyph: str = "━") -> None:
        """Add an entry to the key."""
        if name:
            symbol = _tinted(GLYPHS.get(glyph, glyph), colour)
            self._entries.append(f"{symbol}&nbsp;{escape(name)}")
            self.key.setText(_tinted("&nbsp;&nbsp; ".join(self._entries), self.colours.muted))

    def line(
        self, x: Any, y: Any, colour: str, name: str = "", width: float = 1.6, dashed: bool = False
    ) -> Any:
        """A smooth curve of at most a few thousand points. NaN breaks it."""
        pen = pg.mkPen(
            colour, width=width, style=Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        )
        x, y = np.asarray(x, float), np.asarray(y, float)
        self.explain(name, colour, "╍" if dashed else "━")
        return self.add(Curve(x, y, pen=pen, connect="finite", antialias=True))

    def trace(
        self, x: Floats, y: Floats, colour: str, name: str = "", joined: Bools | None = None
    ) -> Trace:
        """A thin line of any length, with rising x, whose values the pointer reads out."""
        self.explain(name, colour)
        self.read_out(name, x, y)
        return self.add(Trace(series_segments(x, y, joined), colour))

    def points(
        self, x: Any, y: Any, colour: str | QColor, name: str = "", symbol: str = "o", size: int = 7
    ) -> Marks:
        order = np.argsort(x, kind="stable")
        self.explain(name, QColor(colour).name(), symbol)
        return self.add(
            Marks(symbol, colour, size).set_points(
                np.asarray(x, float)[order], np.asarray(y, float)[order]
            )
        )

    def shade(self, spans: Spans, colour: str, name: str = "", hatched: bool = False) -> Shading:
        self.explain(name if len(spans) else "", colour, "▨" if hatched else "■")
        return self.add(
            Shading(translucent(colour, 0.25 if hatched else 0.14), hatched).set_spans(spans)
        )

    def read_out(self, name: str, x: Floats, y: Floats) -> None:
        """Have the pointer show this curve's nearest value rather than its own height."""
        if len(x):
            self._curves.append((name, x, y))

    @property
    def span(self) -> Span:
        return Span(*self.view.viewRange()[0])

    def picture(self, scale: float = 2) -> QImage:
        image = QImage(self.size() * scale, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        image.fill(QColor(self.colours.surface))
        with QPainter(image) as painter:
            self._paint_onto(painter)
        return image

    def copy_picture(self) -> None:
        QApplication.clipboard().setImage(self.picture())

    def save_picture(self, target: Path) -> None:
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        if target.suffix.lower() == ".svg":
            drawing = QSvgGenerator()
            drawing.setOutputDevice(buffer)
            drawing.setSize(self.size())
            drawing.setViewBox(self.rect())
            drawing.setResolution(self.logicalDpiX())
            with QPainter(drawing) as painter:
                self._paint_onto(painter)
        else:
            QImageWriter(buffer, b"png").write(self.picture(3))
        write_output(bytes(buffer.data().data()), target)

    def leaveEvent(self, event: QEvent) -> None:
        self.readout.setText("")

    def _paint_onto(self, painter: QPainter) -> None:
        painter.fillRect(self.rect(), QColor(self.colours.surface))
        for part in (self.title, self.key, self.message):
            if not part.isHidden():
                part.render(painter, part.pos(), renderFlags=QWidget.RenderFlag.DrawChildren)
        if not self.canvas.isHidden():
            self.canvas.scene().prepareForPaint()
            self.canvas.scene().render(
                painter, QRectF(self.canvas.geometry()), QRectF(self.canvas.rect())
            )

    def _ask_to_save(self) -> None:
        suggestion = last_folder() / f"{file_name(self.title.text())}.png"
        save_with_retry(
            self, suggestion, {".png": "PNG picture", ".svg": "SVG drawing"}, self.save_picture
        )

    def _hover(self, position: QPointF) -> None:
        inside = self.view.sceneBoundingRect().contains(position)
        self.readout.setText(self.describe(self.view.mapSceneToView(position)) if inside else "")

    def describe(self, point: QPointF) -> str:
        """The read-out for a place in the plot."""
        x, y = point.x(), point.y()
        if self._curves:
            nearest = [
                (xs[i], ys[i])
                for _, xs, ys in self._curves
                for i in nearest_index(xs, np.array([x]))
            ]
            x, y = min(
                nearest, key=lambda place: np.nan_to_num(abs(place[1] - point.y()), nan=np.inf)
            )
        x_axis, y_axis = self.canvas.bottom, self.canvas.left
        if self.time_axis is not None:
            where = format_time(x, self.time_axis.start, 2 if self.span.duration_s < 120 else 0)
        else:
            where = _quantity(x, self._names[0], x_axis.logMode)
        return f"{where}   {_quantity(y, self._names[1], y_axis.logMode)}"


def _tinted(markup: str, colour: str) -> str:
    return f'<span style="color:{colour}">{markup}</span>'


def _quantity(value: float, axis_title: str, logarithmic: bool) -> str:
    unit = axis_title.rpartition("(")[2].rstrip(")") if "(" in axis_title else ""
    value = 10.0 ** min(value, 30) if logarithmic else value
    return (
        f"{np.format_float_positional(value, 4, fractional=False, trim='-')} {unit}".strip()
        if np.isfinite(value)
        else ""
    )

"""Further leads drawn under the main one, at the same gain where their unit is the same."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QTransform

from hrvworkbench.figures.figure import Range, limits
from hrvworkbench.gui.editor.ecg_source import EcgSource
from hrvworkbench.gui.plots.items import Trace
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Span

# In a wider view single complexes cannot be compared, and the main lead has the room.
_WIDEST_S = 60


class OtherLead(Trace):
    def __init__(self, lead: Signal, colour: str) -> None:
        self.source = EcgSource(lead)
        super().__init__(self._segments, colour)
        self._colour, self._gain, self._offset, self._top = QColor(colour), 1.0, 0.0, 0.0

    def place_under(self, top: float, span: Span, main: Signal, main_extent: float) -> float:
        """Returns its lower edge."""
        low, high = limits(self.source.segments(span, 200)[:, 1::2])
        extent = (high - low) or 1.0
        is_comparable = self.source.ecg.unit == main.unit and 0.1 < extent / main_extent < 3
        self._gain = 1.0 if is_comparable else 0.6 * main_extent / extent
        self._offset, self._top = top - self._gain * high, top
        self.set_source(self._segments)
        return top - self._gain * extent

    def paint_view(self, painter: QPainter, view: QRectF, to_pixels: QTransform) -> None:
        super().paint_view(painter, view, to_pixels)
        corner = to_pixels.map(QPointF(view.left(), self._top))
        painter.setPen(self._colour)
        name = self.source.ecg.name + (" (scaled)" if self._gain != 1 else "")
        painter.drawText(corner + QPointF(4, 2), name)

    def _segments(self, span: Span, width: int) -> Floats:
        segments = self.source.segments(span, width)
        return segments * (1, self._gain, 1, self._gain) + np.tile((0, self._offset), 2)


def stacked(others: Sequence[OtherLead], span: Span, main: Signal, heights: Range) -> Range:
    """Place the leads under the main one, and give the heights that then show them all."""
    low, high = heights
    extent = (high - low) or 1.0
    for other in others:
        other.setVisible(bool(span.duration_s <= _WIDEST_S))
        if other.isVisible():
            low = other.place_under(low - 0.06 * extent, span, main, extent)
    return low, high

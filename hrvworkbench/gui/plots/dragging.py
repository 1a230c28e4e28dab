"""A view whose left button its owner can take over."""

from collections.abc import Callable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal

from hrvworkbench.gui.plots.plot import Plot


class DragView(pg.ViewBox):
    """Points are in the plot's own units. A drag that `takes_drag` declines pans the view."""

    clicked = Signal(QPointF, object)  # With pyqtgraph's event, for its modifiers and `double()`.
    dragged = Signal(QPointF, QPointF, bool)  # From, to, and whether the button is up again.

    def __init__(self, pans: bool = True) -> None:
        super().__init__(enableMenu=False)
        self.takes_drag: Callable[[QPointF, Qt.KeyboardModifier], bool] = lambda *_: not pans
        self._start: QPointF | None = None

    def mouseClickEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            self.clicked.emit(self.mapSceneToView(event.scenePos()), event)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if event.isStart():
            start = self.mapSceneToView(event.buttonDownScenePos())
            is_left = event.button() == Qt.MouseButton.LeftButton and axis is None
            self._start = start if is_left and self.takes_drag(start, event.modifiers()) else None
        if self._start is None:
            super().mouseDragEvent(event, axis)
        else:
            event.accept()
            self.dragged.emit(self._start, self.mapSceneToView(event.scenePos()), event.isFinish())


def handle_at(
    plot: Plot, x: float, y: float, points_up: bool, on_moved: Callable[[pg.TargetItem], None]
) -> pg.TargetItem:
    """A triangle to drag along the time axis."""
    palette = plot.colours
    look = {"pen": palette.surface, "brush": palette.text, "hoverBrush": palette.orange}
    handle = pg.TargetItem((x, y), 13, "t1" if points_up else "t", **look)
    handle.setCursor(Qt.CursorShape.SizeHorCursor)
    handle.sigPositionChangeFinished.connect(on_moved)
    return plot.add(handle)

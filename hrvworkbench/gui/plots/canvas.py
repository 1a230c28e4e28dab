"""A view with two axes. pyqtgraph's PlotItem also builds a control panel, which costs a tab with
several plots a tenth of a second.
"""

from typing import Any

import pyqtgraph as pg
from PySide6.QtWidgets import QGraphicsGridLayout


class Canvas(pg.GraphicsView):
    def __init__(
        self, view: pg.ViewBox, bottom: pg.AxisItem, left: pg.AxisItem, colour: str
    ) -> None:
        super().__init__(background=colour)
        self.view, self.bottom, self.left = view, bottom, left
        self._items: list[Any] = []
        self.grid = QGraphicsGridLayout()
        self.grid.setSpacing(0)
        self.set_right_margin(0)
        for part, line, place in ((left, 0, 0), (view, 0, 1), (bottom, 1, 1)):
            self.grid.addItem(part, line, place)
        self.grid.setRowStretchFactor(0, 1)
        self.grid.setColumnStretchFactor(1, 1)
        for axis in (bottom, left):
            axis.linkToView(view)
        frame = pg.GraphicsWidget()
        frame.setLayout(self.grid)
        self.setCentralItem(frame)
        self.setMinimumSize(120, 50)
        view.sigRangeChanged.connect(self._place_items)

    def set_right_margin(self, pixels: int) -> None:
        self.grid.setContentsMargins(0, 7, 6 + pixels, 0)

    def add(self, item: Any) -> None:
        self._items.append(item)
        self.view.addItem(item, ignoreBounds=True)

    def remove(self, item: Any) -> None:
        self._items.remove(item)
        self.view.removeItem(item)

    def clear(self) -> None:
        while self._items:
            self.view.removeItem(self._items.pop())

    def _place_items(self) -> None:
        """pyqtgraph leaves this until it paints, and must then paint a second time."""
        self.view.updateMatrix()

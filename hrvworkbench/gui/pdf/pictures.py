"""The report's figures as pictures, in light colours whatever the window's theme."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from hrvworkbench.figures.figure import Figure
from hrvworkbench.figures.listing import figures_for
from hrvworkbench.gui.plots.drawing import draw, plot_for
from hrvworkbench.gui.theme import LIGHT
from hrvworkbench.model.result import Result

PAGE_WIDTH = 840  # In the pixels in which the report is laid out.


class Pictures:
    def __init__(self, result: Result) -> None:
        self.by_name: dict[str, QImage] = {}
        self._result = result

    def of(self, *groups: str) -> str:
        """The HTML for the figures of these groups that have something to show."""
        entries = (entry for group in groups for entry in figures_for(group))
        sized = ((entry.make(self._result), entry.pdf_size) for entry in entries if entry.pdf_size)
        return "".join(self.picture(figure, *size) for figure, size in sized if not figure.reason)

    def picture(self, figure: Figure, share: float, height: int) -> str:
        plot, width = plot_for(figure, LIGHT), int(share * PAGE_WIDTH) - 1
        plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        plot.setStyleSheet(f"* {{ color: {LIGHT.text}; font-size: 12px }}")
        plot.setFixedSize(width, height)
        plot.show()
        draw(plot, figure)
        plot.wrap_key()
        for _ in range(3):  # Widgets, then the scene's layout, then the axes' own size.
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            plot.picture(0.1)
        name = f"figure{len(self.by_name)}"
        self.by_name[name] = plot.picture(2.5)
        plot.hide()
        plot.deleteLater()
        return f'<img src="{name}" width="{width}" height="{height}">'

"""The report's figures as pictures, in light colours whatever the window's theme."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from hrvworkbench.gui.plots.drawing import draw, plot_for
from hrvworkbench.gui.theme import LIGHT
from hrvworkbench.reports.report import Picture

PAGE_WIDTH = 840  # In the pixels in which the report is laid out.


class Images:
    def __init__(self) -> None:
        self.by_name: dict[str, QImage] = {}

    def markup_of(self, picture: Picture) -> str:
        """Draws it, and keeps the image under the name that the HTML gives."""
        figure, height = picture.figure, picture.height
        plot, width = plot_for(figure, LIGHT), int(picture.width_share * PAGE_WIDTH) - 1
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

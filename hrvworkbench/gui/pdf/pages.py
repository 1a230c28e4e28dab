"""Setting the report on A4 pages."""

import os
import sys
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)
from PySide6.QtWidgets import QApplication

from hrvworkbench.gui.pdf.markup import STYLE, section_markup, text
from hrvworkbench.gui.pdf.pictures import PAGE_WIDTH, Images
from hrvworkbench.gui.theme import LIGHT, apply_theme
from hrvworkbench.model.result import Result
from hrvworkbench.model.version import INTENDED_USE, full_version
from hrvworkbench.reports.report import Medium, report_of
from hrvworkbench.storage.outputs import write_output

_FOOTER_HEIGHT = 24
_TEXT_PIXELS = 12
_SECTION_GAP = 6


def write_pdf(result: Result, target: Path) -> None:
    """Call from the window's thread, or from a program without a window."""
    _ensure_application()
    report, images = report_of(result, Medium.PAGES), Images()
    markups = [section_markup(section, images) for section in report.sections]
    markups[0] = text("h1", report.title) + markups[0]
    sections = [_laid_out(markup, images) for markup in markups]
    # Qt says nothing when a file cannot be written, so it only gets to write into memory.
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(f"{report.title}: {report.name}")
    writer.setCreator(full_version())
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(14, 12, 14, 10), QPageLayout.Unit.Millimeter)
    _print(sections, writer, report.name)
    write_output(bytes(buffer.data().data()), target, report.sources)


def _laid_out(markup: str, images: Images) -> QTextDocument:
    document, font = QTextDocument(), QFont(QApplication.font())
    font.setPixelSize(_TEXT_PIXELS)
    document.setDefaultFont(font)
    document.setDefaultStyleSheet(STYLE)
    document.setDocumentMargin(0)
    document.setUseDesignMetrics(True)
    document.setHtml(markup)
    for name, picture in images.by_name.items():
        document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), picture)
    document.setTextWidth(PAGE_WIDTH)
    return document


def _paginate(
    sections: list[QTextDocument], height: float
) -> list[list[tuple[QTextDocument, float]]]:
    """Per page, its sections and where each starts. One taller than a page runs over several."""
    pages: list[list[tuple[QTextDocument, float]]] = [[]]
    top = 0.0
    for section in sections:
        if top and top + section.size().height() > height:
            pages.append([])
            top = 0.0
        if section.size().height() > height:
            section.setPageSize(QSizeF(PAGE_WIDTH, height))
        pages[-1].append((section, top))
        while top + section.size().height() > height + 1:
            top -= height
            pages.append([(section, top)])
        top += section.size().height() + _SECTION_GAP
    if len(pages) > 1 and len(pages[-1]) == 1 < len(pages[-2]) and pages[-1][0][1] == 0:
        # The closing lines get no page to themselves: the section before them comes along.
        before, last = sections[-2:]
        top = before.size().height() + _SECTION_GAP
        if top + last.size().height() <= height:
            pages[-2].pop()
            pages[-1] = [(before, 0.0), (last, top)]
    return pages


def _print(sections: list[QTextDocument], writer: QPdfWriter, name: str) -> None:
    scale = writer.width() / PAGE_WIDTH
    height = writer.height() / scale - _FOOTER_HEIGHT
    pages = _paginate(sections, height)
    with QPainter(writer) as painter:
        painter.scale(scale, scale)
        for number, page in enumerate(pages, 1):
            if number > 1:
                writer.newPage()
            for section, top in page:
                _draw_section(painter, section, QRectF(0, -top, PAGE_WIDTH, height))
            footer, foot = (
                QRectF(0, height, PAGE_WIDTH, _FOOTER_HEIGHT),
                Qt.AlignmentFlag.AlignBottom,
            )
            painter.setFont(sections[0].defaultFont())
            painter.setPen(QColor(LIGHT.muted))
            painter.drawText(footer, foot, f"{full_version()}. {INTENDED_USE}")
            short_name = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 130)
            place = f"{short_name}, page {number} of {len(pages)}"
            painter.drawText(footer, foot | Qt.AlignmentFlag.AlignRight, place)


def _draw_section(painter: QPainter, section: QTextDocument, part: QRectF) -> None:
    context = QAbstractTextDocumentLayout.PaintContext()
    context.palette.setColor(QPalette.ColorRole.Text, QColor(LIGHT.text))
    context.clip = part
    painter.save()
    painter.translate(-part.topLeft())
    painter.setClipRect(part)
    section.documentLayout().draw(painter, context)
    painter.restore()


def _ensure_application() -> None:
    if QApplication.instance() is None:
        if sys.platform == "linux":
            os.environ["QT_QPA_PLATFORM"] = "offscreen"  # A report needs no display.
        apply_theme(QApplication([]), "light")

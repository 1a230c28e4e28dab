"""Families as cards: one for the beats in hand, and a gallery of them all."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QListView, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from hrvworkbench.analysis.review.families import Family
from hrvworkbench.figures.strips import BEAT_LOOKS
from hrvworkbench.gui.editor.overlays import Overlays
from hrvworkbench.gui.editor.views import BeatViews
from hrvworkbench.gui.plots.plot import GLYPHS
from hrvworkbench.gui.theme import colours
from hrvworkbench.gui.widgets.grid import Index
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Label

_CARD_LINES = 6


def paint_card(
    painter: QPainter,
    box: QRect,
    overlays: Overlays,
    times_s: Floats,
    lines: Sequence[str],
    chosen: bool,
) -> None:
    """The first of two lines goes above the picture, and the second below."""
    palette, line = colours(), painter.fontMetrics().height()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor(palette.accent if chosen else palette.border), 1 + chosen))
    painter.setBrush(QColor(palette.surface))
    painter.drawRoundedRect(QRectF(box).adjusted(1.5, 1.5, -1.5, -1.5), 5, 5)
    inside = box.adjusted(7, 3, -7, -3)
    overlays.paint(painter, QRectF(inside.adjusted(0, line, 0, -line)), times_s)
    sides = Qt.AlignmentFlag.AlignTop, Qt.AlignmentFlag.AlignBottom
    for words, side, colour in zip(lines, sides, (palette.text, palette.muted), strict=True):
        painter.setPen(QColor(colour))
        fitted = painter.fontMetrics().elidedText(
            words, Qt.TextElideMode.ElideRight, inside.width()
        )
        painter.drawText(inside, side, fitted)


def _heading(overlays: Overlays, times_s: Floats, family: Family | None = None) -> str:
    label = overlays.label_of(times_s)
    words = family.taken_as if family and family.label is label else label.word
    return f"{GLYPHS[BEAT_LOOKS[label][0]]} {len(times_s):,} {words}"


class FamilyCard(QWidget):
    """The family or run that was last chosen."""

    def __init__(self, views: BeatViews, overlays: Overlays) -> None:
        super().__init__()
        self._views, self._overlays = views, overlays
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("n" * 32))
        self.setAccessibleName("The selected beats, overlaid")
        views.selection_changed.connect(self._follow)
        self.hide()

    def _follow(self) -> None:
        self.setVisible(self._views.group_s is not None)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if (times_s := self._views.group_s) is not None and len(self._views.beats):
            chosen = self._views.selection
            is_whole = bool(chosen and chosen.members_s is not None)
            hint = "Comma and full stop: one by one" if is_whole else "F selects them all again"
            with QPainter(self) as painter:
                lines = _heading(self._overlays, times_s), hint
                paint_card(painter, self.rect(), self._overlays, times_s, lines, is_whole)


class _Families(QAbstractListModel):
    families: Sequence[Family] = ()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.families)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in (Qt.ItemDataRole.ToolTipRole, Qt.ItemDataRole.AccessibleTextRole):
            return None
        family = self.families[index.row()]
        return f"{len(family):,} {family.taken_as}: {_remark(family)}"


def _remark(family: Family) -> str:
    return (
        ("✓ " if family.reviewed else "")
        + ("in doubt, " if family.doubtful else "")
        + family.traits
    )


class _Cards(QStyledItemDelegate):
    def __init__(self, gallery: "FamilyGallery") -> None:
        super().__init__(gallery)
        self._gallery = gallery

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        room = self._gallery.width() - self._gallery.verticalScrollBar().sizeHint().width() - 8
        return QSize(room // 2, _CARD_LINES * self._gallery.fontMetrics().height())

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        gallery = self._gallery
        family = gallery.families[index.row()]
        lines = _heading(gallery.overlays, family.times_s, family), _remark(family)
        painter.save()
        chosen = index.row() == gallery.chosen_row
        paint_card(painter, option.rect, gallery.overlays, family.times_s, lines, chosen)
        painter.restore()


class FamilyGallery(QListView):
    def __init__(self, views: BeatViews, overlays: Overlays) -> None:
        super().__init__()
        self._views, self.overlays, self._model = views, overlays, _Families()
        self.setModel(self._model)
        self.setItemDelegate(_Cards(self))
        self.setFlow(QListView.Flow.LeftToRight)
        self.setWrapping(True)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setSelectionMode(QListView.SelectionMode.NoSelection)
        self.setAccessibleName("Families")
        self.clicked.connect(self._choose)
        views.selection_changed.connect(self._repaint)

    @property
    def families(self) -> Sequence[Family]:
        return self._model.families

    @property
    def chosen_row(self) -> int | None:
        """That of the family which holds the first of the chosen beats, wherever it has gone."""
        if (times_s := self._views.group_s) is None:
            return None
        return self.row_holding(float(times_s[0]))

    def row_holding(self, time_s: float) -> int | None:
        rows = (n for n, item in enumerate(self.families) if item.holds(time_s))
        return next(rows, None)

    def show_families(self, families: Sequence[Family]) -> None:
        scrolled = self.verticalScrollBar().value()
        self._model.beginResetModel()
        self._model.families = families
        self._model.endResetModel()
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)
        usual = (item.times_s for item in families if item.label is Label.NORMAL)
        self.overlays.usual_s = next(usual, self.overlays.usual_s)

    def step(self, onward: int) -> None:
        row = self.chosen_row
        if self.families:
            self._choose(
                self._model.index((0 if row is None else row + onward) % len(self.families))
            )

    def _choose(self, index: QModelIndex) -> None:
        self._views.choose_group(self.families[index.row()].times_s)
        self.scrollTo(index)

    def _repaint(self) -> None:
        self.viewport().update()

"""Colours, the style sheet and icons, in light and dark. Data colours follow Okabe and Ito."""

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from hrvworkbench.gui.resources import shipped_folder

THEMES = {"system": "Follow the system", "light": "Light", "dark": "Dark"}


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    raised: str
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    accent_soft: str
    caution: str
    caution_soft: str
    good: str
    good_soft: str
    bad: str
    bad_soft: str
    paper: str
    blue: str
    red: str
    green: str
    orange: str
    purple: str
    sky: str
    grey: str

    @property
    def series(self) -> tuple[str, ...]:
        return self.blue, self.red, self.green, self.purple, self.orange, self.sky


LIGHT = Colours(
    window="#f2f4f7", surface="#ffffff", raised="#f7f9fb", border="#d5dbe3", text="#1c2530",
    muted="#5c6877", accent="#0b6aa8", on_accent="#ffffff", accent_soft="#dcecf8",
    caution="#7a4b00", caution_soft="#fdf1d7", paper="#e58f8f", blue="#0072b2", red="#d55e00",
    green="#009e73", orange="#e69f00", purple="#b8589a", sky="#56b4e9", grey="#98a2af",
    good="#14573a", good_soft="#dcf1e6", bad="#8f2a00", bad_soft="#fde0d4",
)  # fmt: skip
DARK = Colours(
    window="#171b21", surface="#20262e", raised="#29303a", border="#3a4450", text="#e4e9ef",
    muted="#9ca8b6", accent="#5ab0ec", on_accent="#0c1620", accent_soft="#26445c",
    caution="#f3cf85", caution_soft="#41361c", paper="#a86868", blue="#56b4e9", red="#ff8a4c",
    green="#2fc79c", orange="#f0b429", purple="#dd92c0", sky="#9ad4f5", grey="#768190",
    good="#8fdcb4", good_soft="#1d3b2d", bad="#ffb08f", bad_soft="#4a2618",
)  # fmt: skip
_current = LIGHT

# A widget takes one of these looks through `setProperty("role", ...)`.
_STYLE = Template("""
QToolTip { background: $surface; color: $text; border: 1px solid $border; padding: 4px; }
QMenuBar, QStatusBar { background: $window; }
QStatusBar { color: $muted; }
QStatusBar::item { border: none; }
QMenu { background: $surface; border: 1px solid $border; }
QMenu::item:selected { background: $accent_soft; color: $text; }
QMenu::item:disabled { color: $grey; }
QTabWidget::pane { border: none; border-top: 1px solid $border; }
QTabBar::tab { padding: 6px 13px; color: $muted; border-bottom: 3px solid transparent; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $accent; border-bottom-color: $accent; }
QTabBar::tab:selected:focus { background: $accent_soft; }
QPushButton { background: $surface; border: 1px solid $border; border-radius: 5px;
    padding: 4px 12px; }
QPushButton:hover, QPushButton:focus { border-color: $accent; }
QPushButton:pressed, QPushButton:checked { background: $accent_soft; border-color: $accent; }
QPushButton:disabled { color: $grey; background: $window; }
QPushButton[role="primary"]:enabled { background: $accent; color: $on_accent;
    border-color: $accent; font-weight: 600; }
QPushButton[role="primary"]:focus { border-color: $text; }
QToolBar { border: none; spacing: 1px; padding: 0; }
QToolButton { border: 1px solid transparent; border-radius: 5px; padding: 3px 4px; }
QToolButton:hover, QToolButton:focus { border-color: $accent; }
QToolButton:checked, QToolButton:pressed { background: $accent_soft; border-color: $accent; }
QToolButton[role="fold"] { color: $accent; background: none; border-color: transparent; }
QToolButton[role="fold"]:disabled { color: $grey; }
QToolButton[role="fold"]:focus { border-color: $accent; }
QTableView, QListView, QTreeView, QTextBrowser, QPlainTextEdit { background: $surface;
    border: 1px solid $border; border-radius: 6px; selection-background-color: $accent_soft;
    selection-color: $text; }
QHeaderView { background: transparent; }
QHeaderView::section { background: $raised; color: $muted; border: none;
    border-bottom: 1px solid $border; padding: 3px 5px; }
QCheckBox::indicator, QAbstractItemView::indicator { width: 12px; height: 12px;
    border: 1px solid $grey; border-radius: 3px; background: $surface; }
QCheckBox::indicator:checked, QAbstractItemView::indicator:checked { background: #0b6aa8;
    border-color: $accent; image: url("$tick"); }
QCheckBox::indicator:focus { border-color: $text; }
QCheckBox::indicator:disabled { background: $border; }
QCheckBox::indicator:checked:disabled { background: $grey; border-color: $grey; }
QScrollArea { border: none; }
QSplitter::handle { background: transparent; }
QProgressBar { border: none; background: $border; border-radius: 3px; max-height: 6px; }
QProgressBar::chunk { background: $accent; border-radius: 3px; }
QFrame[role="card"] { background: $surface; border: 1px solid $border; border-radius: 6px; }
QFrame[role="drop"] { background: $surface; border: 2px dashed $border; border-radius: 10px; }
QFrame[role="banner"] { background: $caution_soft; border-radius: 5px; }
QFrame[role="banner"] QLabel, QLabel[role="caution"] { color: $caution; }
QLabel[role="title"] { font-size: 13pt; font-weight: 600; }
QLabel[role="display"] { font-size: 22pt; font-weight: 600; }
QLabel[role="heading"] { font-weight: 600; }
QLabel[role="muted"] { color: $muted; }
QLabel[role="chip"], QLabel[role="caution-chip"] { border-radius: 9px; padding: 2px 9px;
    background: $accent_soft; }
QLabel[role="caution-chip"] { background: $caution_soft; color: $caution; font-weight: 600; }
VerdictChip { border: 1px solid transparent; border-radius: 9px; padding: 1px 8px;
    font-weight: 600; }
VerdictChip[role="good"] { background: $good_soft; color: $good; }
VerdictChip[role="check"] { background: $caution_soft; color: $caution; }
VerdictChip[role="unusable"] { background: $bad_soft; color: $bad; }
VerdictChip:focus { border-color: $text; }
VerdictChip[role]:disabled,
QLabel[role]:disabled, QFrame[role="banner"] QLabel:disabled { color: $grey; }
""")


def colours() -> Colours:
    """Plots take their colours when they are made, so a change of theme makes them anew."""
    return _current


def apply_theme(application: QApplication, name: str) -> None:
    global _current
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _current = DARK if name == "dark" or (name == "system" and system_is_dark) else LIGHT
    application.setStyle("Fusion")
    application.setPalette(_palette(_current))
    tick = (shipped_folder("resources") / "icons" / "tick.svg").as_posix()
    application.setStyleSheet(_STYLE.substitute(asdict(_current), tick=tick))


def translucent(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def icon(name: str, colour: str | None = None, size: int = 64) -> QIcon:
    """One of resources/icons, with its lines in the text colour unless another is given."""
    drawing = (shipped_folder("resources") / "icons" / f"{name}.svg").read_text(encoding="utf-8")
    pixmap = QPixmap(size, size)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(drawing.replace("currentColor", colour or _current.text).encode()).render(
            painter
        )
    return QIcon(pixmap)


def _palette(chosen: Colours) -> QPalette:
    palette, role = QPalette(QColor(chosen.raised), QColor(chosen.window)), QPalette.ColorRole
    for roles, colour in (
        ((role.Base, role.ToolTipBase), chosen.surface),
        ((role.AlternateBase,), chosen.raised),
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), chosen.text),
        ((role.Highlight, role.Link, role.Accent), chosen.accent),
        ((role.HighlightedText,), chosen.on_accent),
        ((role.PlaceholderText,), chosen.muted),
    ):
        for item in roles:
            palette.setColor(item, QColor(colour))
    for item in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, item, QColor(chosen.grey))
    return palette

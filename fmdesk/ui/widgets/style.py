"""The light and dark looks, and icons."""

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QApplication, QWidget

from fmdesk.drawing.theme import DARK, LIGHT, Theme
from fmdesk.ui.shell.busy import Busy

_ICON_PIXELS = 72
_OUTLINED = (
    "QComboBox",
    "QAbstractSpinBox",
    "QCheckBox",
    "QRadioButton",
    "QMenu",
    "QAbstractItemView",
    "QPlainTextEdit",
)
_SHEET = """
QToolBar {{ border: none; spacing: 2px; padding: 2px 4px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 3px; }}
QToolButton:hover {{ background: {hover}; }}
QToolButton:focus {{ border-color: {accent}; }}
QToolButton:checked {{ background: {selected}; border-color: {accent}; }}
QToolButton[popupMode="2"] {{ padding-right: 12px; }}
QTabBar::tab {{ padding: 6px 11px; border: none; border-bottom: 2px solid transparent; color: {muted}; }}
QTabBar::tab:selected {{ color: {text}; border-bottom-color: {accent}; }}
QTabBar::tab:hover, QTabBar::tab:focus {{ background: {hover}; }}

QTabWidget::pane {{ border: none; border-top: 1px solid {rule}; }}
QSplitter::handle, QWidget#rule {{ background: {rule}; }}
QHeaderView {{ background: {window}; }}
QHeaderView::section {{
    background: {window}; color: {muted}; padding: 3px 6px; border: none;
    border-right: 1px solid {rule}; border-bottom: 1px solid {rule};
}}
QTableCornerButton::section {{ background: {window}; border: none; border-bottom: 1px solid {rule}; }}
QTableView, QTreeView, QListView {{ gridline-color: {stripe}; outline: 1px dotted {muted}; }}
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {{
    width: 11px; height: 11px; background: {paper}; border: 1px solid {linework}; border-radius: 2px;
}}
ProjectView QTableView {{ border: none; }}
ProjectView QDialog QTableView {{ border: 1px solid {handle}; }}
FloorTree::item {{ padding: 1px 4px 1px 0; }}
QComboBox, QAbstractSpinBox {{ selection-background-color: {accent}; selection-color: {paper}; }}
QComboBox QAbstractItemView {{ background: {paper}; border: 1px solid {linework}; }}
QProgressBar {{ background: {paper}; border: 1px solid {handle}; border-radius: 3px; text-align: center; }}
QProgressBar::chunk {{ background: {progress}; }}
QSlider::groove {{ height: 4px; background: {handle}; border-radius: 2px; }}
QSlider::handle {{ width: 14px; margin: -5px 0; background: {accent}; border-radius: 7px; }}
QSlider::handle:focus {{ background: {text}; }}
QToolButton::menu-indicator {{ subcontrol-position: right center; }}
QTreeView#commands::item {{ padding: 3px 6px; }}
QTreeView#commands::item:selected {{ background: {selected}; }}
QTableView::item {{ padding: 0 3px; }}
QScrollBar {{ background: {window}; width: 12px; height: 12px; }}
QAbstractScrollArea::corner {{ background: {window}; border: none; }}
QMenu::separator {{ height: 1px; margin: 1px 6px; background: {rule}; }}
QScrollBar::handle {{ background: {handle}; border-radius: 3px; margin: 3px; }}
QScrollBar::handle:horizontal {{ min-width: 28px; }}
QScrollBar::handle:vertical {{ min-height: 28px; }}
QScrollBar::handle:hover, QScrollBar::handle:pressed {{ background: {muted}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QLineEdit[frame="true"] {{ background: {paper}; border: 1px solid {handle}; border-radius: 3px; padding: 2px; }}
QLineEdit[frame="true"]:focus {{ border-color: {accent}; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QPushButton {{ background: {paper}; border: 1px solid {handle}; border-radius: 4px; padding: 4px 12px; }}
QDialogButtonBox QPushButton {{ min-width: 56px; }}
QPushButton:hover, QPushButton:pressed {{ background: {hover}; }}
QPushButton:focus {{ border-color: {accent}; }}
QPushButton:default {{ background: {accent}; border-color: {accent}; color: {paper}; }}
QPushButton:default:focus, QPushButton:default:hover {{ border-color: {text}; }}
QPushButton:disabled {{ background: {window}; border-color: {rule}; color: {linework}; }}
QFrame#chip {{ background: {selected}; border-radius: 9px; }}
QFrame#chip[refusal="true"] {{ background: {refused}; }}
QFrame#chip QToolButton {{ padding: 0 3px; }}
QFrame#chip QToolButton:hover {{ background: transparent; color: {accent}; }}
QStatusBar {{ border-top: 1px solid {rule}; }}
QStatusBar::item {{ border: none; }}
QDialog#popup {{ border: 1px solid {linework}; }}
QLabel#note {{ background: {window}; border: 1px solid {rule}; border-radius: 4px; padding: 2px 6px; }}
QLineEdit[refused="true"], QComboBox[refused="true"] {{ background: {refused}; }}
QLabel#muted {{ color: {muted}; }}
QLabel#error {{ color: {bad}; }}
QLabel#title {{ font-size: 15px; font-weight: 600; }}
QLabel#hero {{ font-size: 34px; font-weight: 600; }}
QFrame#toast {{ background: {text}; border-radius: 4px; }}
QFrame#toast[refusal="true"] {{ background: {bad}; }}
QFrame#toast QLabel, QFrame#toast QToolButton {{ color: {paper}; background: transparent; }}
QFrame#toast QToolButton {{ font-weight: 600; padding: 0; border: none; }}
QPushButton#card {{
    text-align: left; padding: 14px 18px; background: {paper}; border: 1px solid {rule}; border-radius: 8px;
}}
QPushButton#card:hover, QPushButton#card:focus {{ border-color: {accent}; }}
"""


def theme_for_setting(choice: str) -> Theme:
    """Return the theme for a setting of "light", "dark" or "system"."""
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    return DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT


def theme_in_use() -> Theme:
    """Return the theme that was last applied, for widgets that have no workspace."""
    return DARK if QApplication.palette().base().color() == DARK.paper else LIGHT


def selection_colour(theme: Theme) -> QColor:
    return theme.tint(theme.accent, 0.5 if theme.dark else 0.2)


def refusal_colour(theme: Theme) -> QColor:
    return theme.tint(theme.bad, 0.5 if theme.dark else 0.2)


def style_sheet(theme: Theme) -> str:
    colours = {name: value.name() for name, value in vars(theme).items() if isinstance(value, QColor)}
    shades = {"hover": theme.tint(theme.muted, 0.22), "handle": theme.tint(theme.muted, 0.65 if theme.dark else 0.45)}
    shades["progress"] = theme.tint(theme.accent, 0.55)
    colours |= {name: shade.name() for name, shade in shades.items()}
    return _SHEET.format(**colours, selected=selection_colour(theme).name(), refused=refusal_colour(theme).name())


def apply_theme(window: QWidget, theme: Theme) -> None:
    """Apply a theme's palette and style sheet."""
    _apply_palette(theme)
    # Taking the old sheet off first costs no more in all, and lets the busy sign move halfway.
    for sheet in ("", style_sheet(theme)):
        Busy.of(window).show_if_due()
        window.setStyleSheet(sheet)


def _apply_palette(theme: Theme) -> None:
    role, palette = QPalette.ColorRole, QPalette(theme.window, theme.window)
    for colour, roles in (
        (theme.paper, (role.Base, role.ToolTipBase)),
        (theme.stripe, (role.AlternateBase,)),
        (theme.text, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText, role.HighlightedText)),
        (theme.muted, (role.PlaceholderText,)),
        (selection_colour(theme), (role.Highlight,)),
        (theme.accent, (role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, colour)
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, theme.linework)
    QApplication.setPalette(palette)
    if theme.dark:  # Fusion draws outlines in a darker shade of the window's colour, which nobody could see here.
        palette.setColor(role.Window, theme.linework.lighter(120))
    for name in _OUTLINED:
        QApplication.setPalette(palette, name)  # type: ignore[arg-type]


@cache
def _icon_font() -> tuple[str, dict[str, str]]:
    """Load QtAwesome's font and glyph table directly. Importing it would load every Qt class, and slow the start."""
    spec = find_spec("qtawesome")
    assert spec and spec.origin
    fonts = Path(spec.origin).parent / "fonts"
    number = QFontDatabase.addApplicationFont(str(next(fonts.glob("materialdesignicons6*.ttf"))))
    glyphs = json.loads(next(fonts.glob("materialdesignicons6*.json")).read_bytes())
    return QFontDatabase.applicationFontFamilies(number)[0], glyphs


@cache
def icon(name: str, theme: Theme, colour: str = "") -> QIcon:
    """Return a Material Design icon. `colour` is the name of one of the theme's colours."""
    family, glyphs = _icon_font()
    result, font = QIcon(), QFont(family)
    font.setPixelSize(_ICON_PIXELS - 4)
    for mode, ink in ((QIcon.Mode.Normal, getattr(theme, colour or "wall")), (QIcon.Mode.Disabled, theme.rule)):
        picture = QPixmap(_ICON_PIXELS, _ICON_PIXELS)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            painter.setFont(font)
            painter.setPen(ink)
            painter.drawText(picture.rect(), Qt.AlignmentFlag.AlignCenter, chr(int(glyphs[name], 16)))
        result.addPixmap(picture, mode)
    return result

"""The light and dark looks, and icons."""

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from fmdesk.drawing.theme import DARK, LIGHT, Theme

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
QTableView, QTreeView, QListView {{ gridline-color: {stripe}; }}
QLabel#muted {{ color: {muted}; }}
QLabel#error {{ color: {bad}; }}
QLabel#title {{ font-size: 15px; font-weight: 600; }}
QLabel#hero {{ font-size: 34px; font-weight: 600; }}
QFrame#toast {{ background: {text}; border-radius: 7px; }}
QFrame#toast[refusal="true"] {{ background: {bad}; }}
QFrame#toast QLabel, QFrame#toast QToolButton {{ color: {paper}; background: transparent; }}
QFrame#toast QToolButton {{ font-weight: 600; }}
QPushButton#card {{
    text-align: left; padding: 14px 18px; background: {paper}; border: 1px solid {rule}; border-radius: 8px;
}}
QPushButton#card:hover, QPushButton#card:focus {{ border-color: {accent}; }}
"""


def theme_called(choice: str) -> Theme:
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    return DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT


def selection_colour(theme: Theme) -> QColor:
    return theme.tint(theme.accent, 0.5 if theme.dark else 0.2)


def style_sheet(theme: Theme) -> str:
    colours = {name: value.name() for name, value in vars(theme).items() if isinstance(value, QColor)}
    return _SHEET.format(**colours, hover=theme.tint(theme.muted, 0.22).name(), selected=selection_colour(theme).name())


def apply_palette(theme: Theme) -> None:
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


@cache
def icon(name: str, theme: Theme, colour: str = "") -> QIcon:
    """A Material Design icon. `colour` names one of the theme's."""
    import qtawesome

    result: QIcon = qtawesome.icon(f"mdi6.{name}", color=getattr(theme, colour or "wall"), color_disabled=theme.rule)
    return result

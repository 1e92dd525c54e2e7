"""The application's icon."""

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QLabel

from fmdesk.files import shipped


def logo() -> QIcon:
    return QIcon(str(shipped("assets/icon.svg")))


def logo_label(size: int) -> QLabel:
    label = QLabel()
    label.setPixmap(logo().pixmap(size))
    return label

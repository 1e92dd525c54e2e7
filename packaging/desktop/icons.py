"""The icon in the form that Windows or macOS wants."""

from pathlib import Path

from PIL import ImageQt
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

from fmdesk.files import shipped


def write_icon(path: Path) -> str:
    """An .ico or .icns file, for which Pillow makes each smaller size."""
    reader = QImageReader(str(shipped("assets/icon.svg")))
    reader.setScaledSize(QSize(1024, 1024))
    ImageQt.fromqimage(reader.read()).save(path)
    return str(path)

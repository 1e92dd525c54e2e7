"""Shortcuts as each system expects them. Qt itself turns Ctrl into ⌘ on macOS."""

import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence

DELETE_KEYS = (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)  # A Mac's "delete" key is Backspace.
_ON_MACOS = {
    "F1": "Ctrl+?|F1",
    "Ctrl+Y|Ctrl+Shift+Z": "Ctrl+Shift+Z|Ctrl+Y",
    "Del|Ctrl+Backspace": "Ctrl+Backspace|Del",
    "Ins|Ctrl+Shift+T": "Ctrl+Shift+T",  # It has no Insert key.
    # Option with a letter or a sign types a character there.
    "Alt+,": "Ctrl+Alt+,",
    "Alt+.": "Ctrl+Alt+.",
    "Alt+Shift+F": "Ctrl+Alt+F",
}


def key_sequences(shortcut: str, platform: str = sys.platform) -> list[QKeySequence]:
    """Return a shortcut's keys on a platform. It is given as on Windows, with "|" between alternatives."""
    keys = _ON_MACOS.get(shortcut, shortcut) if platform == "darwin" else shortcut
    return [QKeySequence(each) for each in keys.split("|") if each]


def key_name(shortcut: str) -> str:
    """Return a shortcut as this system writes it, for use in a message."""
    return key_sequences(shortcut)[0].toString(QKeySequence.SequenceFormat.NativeText)

"""Shortcuts as each system expects them. Qt itself turns Ctrl into ⌘ on macOS."""

import sys

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit

from fmdesk.ui.widgets.containment import contained

DELETE_KEYS = (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)  # A Mac's "delete" key is Backspace.
_ON_MACOS = {
    "F1": "Ctrl+?|F1",
    "Ctrl+Y|Ctrl+Shift+Z": "Ctrl+Shift+Z|Ctrl+Y",
    "Del|Ctrl+Backspace": "Ctrl+Backspace|Del",
    "Ctrl+H": "Ctrl+Shift+H",  # ⌘H hides the program.
    "Ctrl+Space": "Meta+Shift+Space",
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


def is_pressed(event: QKeyEvent, shortcut: str) -> bool:
    modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
    return any(
        (each[0].key(), each[0].keyboardModifiers()) == (event.key(), modifiers)  # type: ignore[index]
        for each in key_sequences(shortcut)
    )


class _UndoPasser(QObject):
    @contained
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            is_empty = isinstance(watched, QLineEdit) and not watched.text()
            return is_empty and is_pressed(event, "Ctrl+Z|Ctrl+Y|Ctrl+Shift+Z")
        return False


def passing_undo(line: QLineEdit) -> QLineEdit:
    """Let Undo and Redo reach the project while a filter or search box is empty, and return the box."""
    line.installEventFilter(_UndoPasser(line))
    return line

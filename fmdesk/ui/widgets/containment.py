"""Keeps errors in the methods that Qt calls from reaching Qt.

PySide holds such an error back until the Python call that led to it returns, and crashes if Qt calls another method
meanwhile, as it does while a window is shown. So each such method is decorated, and its error reported on the spot.
"""

import sys
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from PySide6.QtCore import Qt

Method = TypeVar("Method", bound=Callable[..., object])

# What Qt gets in place of an answer. Event handlers, whose names end in "Event", give none.
FALLBACK_ANSWERS: dict[str, object] = {
    **dict.fromkeys(("event", "eventFilter", "editorEvent"), False),
    **dict.fromkeys(("rowCount", "columnCount"), 0),
    **dict.fromkeys(("data", "headerData", "paint", "selectionChanged"), None),
    "flags": Qt.ItemFlag.NoItemFlags,
}


def contained(method: Method) -> Method:
    """For every event handler of a Qt class, and the methods named in FALLBACK_ANSWERS."""

    @wraps(method)
    def call(*arguments: Any) -> object:
        try:
            return method(*arguments)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)
            return FALLBACK_ANSWERS.get(method.__name__)

    return cast(Method, call)

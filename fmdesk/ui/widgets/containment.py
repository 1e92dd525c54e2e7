"""Keeps errors in the methods that Qt calls from reaching Qt.

PySide holds such an error back until the Python call that led to it returns, and crashes if Qt calls another method
meanwhile, as it does while a window is shown. So each such method is decorated, and its error reported on the spot.
"""

import sys
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Method = TypeVar("Method", bound=Callable[..., object])

# The methods that Qt calls, apart from event handlers, whose names end in "Event".
CALLED_BY_QT = (
    "event",
    "eventFilter",
    "rowCount",
    "columnCount",
    "data",
    "headerData",
    "flags",
    "paint",
    "selectionChanged",
)


def _neutral_answer(name: str) -> object:
    """Return what Qt gets from a method that failed."""
    from PySide6.QtCore import Qt

    answers = {"event": False, "eventFilter": False, "editorEvent": False, "rowCount": 0, "columnCount": 0}
    return Qt.ItemFlag.NoItemFlags if name == "flags" else answers.get(name)


def contained(method: Method) -> Method:
    """Report a method's errors instead of raising them. Use it on every event handler, and those in CALLED_BY_QT."""

    @wraps(method)
    def call(*arguments: Any) -> object:
        try:
            return method(*arguments)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)
            return _neutral_answer(method.__name__)

    return cast(Method, call)

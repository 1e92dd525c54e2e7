"""Keeps errors in the methods that Qt calls from reaching Qt.

PySide holds such an error back until the Python call that led to it returns, and can crash if Qt calls another
method meanwhile, as it does while a window is shown. So each is reported on the spot, for every class alike.
"""

import sys
from collections.abc import Callable
from functools import cache, wraps
from types import FunctionType
from typing import Any

from PySide6.QtCore import QObject, Qt

# What Qt gets in place of an answer. Methods whose names end in "Event" give none.
_ANSWERS: dict[str, object] = {
    **dict.fromkeys(("event", "eventFilter", "editorEvent"), False),
    **dict.fromkeys(("rowCount", "columnCount"), 0),
    **dict.fromkeys(("data", "headerData", "paint", "selectionChanged"), None),
    "flags": Qt.ItemFlag.NoItemFlags,
}


def _contained(method: Callable[..., object], answer: object) -> Callable[..., object]:
    @wraps(method)
    def call(*arguments: Any) -> object:
        try:
            return method(*arguments)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)
            return answer

    return call


def _contain(kind: type) -> None:
    if not kind.__module__.startswith("PySide6"):
        for name, method in list(vars(kind).items()):
            if isinstance(method, FunctionType) and (name in _ANSWERS or name.endswith("Event")):
                setattr(kind, name, _contained(method, _ANSWERS.get(name)))


@cache
def contain_errors() -> None:
    """In the classes that exist, and in those that are imported later. Call it before any widget is made."""
    kinds: list[type] = [QObject]
    for kind in kinds:
        kinds += kind.__subclasses__()
    for kind in set(kinds):
        _contain(kind)
    QObject.__init_subclass__ = classmethod(_contain)  # type: ignore[method-assign, assignment]

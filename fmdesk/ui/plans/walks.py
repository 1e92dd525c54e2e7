"""Walking distances for the plan, worked out between frames so that no drag or click waits for them."""

import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer

from fmdesk.ui.fields.kinds import LENGTH
from fmdesk.ui.widgets.formatting import show_number
from fmdesk.ui.workspace import Aspect, Workspace

if TYPE_CHECKING:
    from fmdesk.planning.seating.walking.site import WalkingDistances

_PAUSE_MILLISECONDS, _SLICE_SECONDS = 100, 0.004


def metres_text(workspace: Workspace, metres: float) -> str:
    return f"{show_number(metres / LENGTH.factor(workspace), 0)}\N{NO-BREAK SPACE}{LENGTH.unit(workspace)}"


def _ways(workspace: Workspace) -> "WalkingDistances":
    from fmdesk.planning.seating.walking.site import lazy_walking_distances

    return lazy_walking_distances(workspace.project)


class _Preparer(QTimer):
    """Works out walking distances in short slices, while the window is idle."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, singleShot=True)
        self._workspace = workspace
        self.is_wanted: Callable[[], bool] = bool
        self.timeout.connect(self._work)

    def _work(self) -> None:
        if not self.is_wanted():
            return
        ways, until = _ways(self._workspace), time.monotonic() + _SLICE_SECONDS
        while ways.step():
            if time.monotonic() > until:
                self.start(0)
                return
        self._workspace.announce(Aspect.VIEW)


def walking_if_ready(workspace: Workspace, is_wanted: Callable[[], bool]) -> "WalkingDistances | None":
    """Return the walking distances if they are ready.

    Otherwise they are prepared for as long as `is_wanted` holds, and the panes are then told to redraw.
    """
    if "fmdesk.planning.seating.walking.site" in sys.modules and (ways := _ways(workspace)).is_ready:
        return ways
    preparer = workspace.findChild(_Preparer) or _Preparer(workspace)
    preparer.is_wanted = is_wanted
    if not preparer.isActive():
        preparer.start(_PAUSE_MILLISECONDS)
    return None

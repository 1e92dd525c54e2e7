"""The outlines that `list spaces --outlines` adds."""

from collections.abc import Iterable
from typing import Any

from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project


def _rings(space: Space) -> dict[str, Any]:
    """Return the rings of a space, or of its largest part if it has several."""
    if not space.outline:
        return {"outline_m": None, "holes_m": None}
    outer, *holes = (
        [list(point) for point in ring] for ring in max(space.outline, key=lambda part: geometry.area((part,)))
    )
    return {"outline_m": outer, "holes_m": holes}


def with_outlines(project: Project, spaces: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    return [each | _rings(project.get(Space, each["global_id"])) for each in spaces]

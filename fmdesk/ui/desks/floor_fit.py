"""One floor's test fit while the user chooses its rooms and its layout."""

from collections.abc import Iterable, Mapping, Sequence

from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.planning.desks.fitting import Brief, Fits, Layout, RoomFit, fit_rooms, offer
from fmdesk.planning.desks.offices import Doubt
from fmdesk.progress import Progress


class FloorFit:
    """Doubtful rooms start empty, and are laid out only once they are wanted, since the largest are among them."""

    def __init__(self, project: Project, rooms: Sequence[Space], doubts: Mapping[str, Doubt], brief: Brief) -> None:
        self._project, self._brief = project, brief
        self.rooms, self.floor_id = rooms, rooms[0].floor_id
        roomy = (each for each in rooms if brief.clearances.most_desks(each.area or 0))
        self.doubts = {each.id: doubts[each.id] for each in roomy if each.id in doubts}
        self.left_empty = {each.id for each in rooms if each.id in doubts}
        self.layout_name = ""  # That the user picked for this floor.
        self.fits = Fits([], [])
        self._fitted: dict[str, RoomFit] = {}

    def fit_missing(self, left_empty: set[str], progress: Progress) -> dict[str, RoomFit]:
        """Lay out the wanted rooms that are not laid out yet. This changes nothing, so that it can be cancelled."""
        missing = [each for each in self.rooms if each.id not in left_empty and each.id not in self._fitted]
        return fit_rooms(self._project, missing, self._brief, progress)

    def take(self, left_empty: Iterable[str], fitted: Mapping[str, RoomFit]) -> None:
        self.left_empty = set(left_empty)
        self._fitted.update(fitted)
        wanted = {each.id: self._fitted[each.id] for each in self.rooms if each.id not in self.left_empty}
        self.fits = offer(self._project, wanted, self._brief.target)

    def has_space(self, room: Space) -> bool:
        """Whether a desk fits in the room, or may."""
        return any(self._fitted[room.id].cells) if room.id in self._fitted else room.id in self.doubts

    def layout(self, otherwise: str) -> Layout:
        """Return the layout that was picked here, or else the one so named, or else the fullest."""
        by_name = {each.name: each for each in self.fits.layouts}
        return by_name.get(self.layout_name) or by_name.get(otherwise) or next(iter(by_name.values()), Layout("", {}))

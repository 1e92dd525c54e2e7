"""The colour of each department, space type and use. Adding one leaves the colours of the others alone."""

from collections.abc import Iterable
from typing import NamedTuple

from fmdesk.drawing.theme import CATEGORY_COLOURS
from fmdesk.model.base import Root
from fmdesk.model.naming import natural_key, words
from fmdesk.model.plans.spaces import SpaceType, SpaceUse
from fmdesk.model.project import Project, derived
from fmdesk.model.seating.actors import Organisation

NO_DEPARTMENT = "No department"
_COLOUR_COUNT, _DISTINCT_COUNT = (
    len(CATEGORY_COLOURS),
    7,
)  # The colours after the first seven each resemble one of those.


def _free_slot(wanted: int, used: set[int]) -> int:
    """Take the wanted colour's index if it is free, or else the next free one, and add it to `used`."""
    order = (
        wanted,
        *((wanted + step) % _DISTINCT_COUNT for step in range(_DISTINCT_COUNT)),
        *range(_DISTINCT_COUNT, _COLOUR_COUNT),
    )
    used.add(slot := next((each for each in order if each not in used), wanted))
    return slot


class _Preference(NamedTuple):
    rank: int  # Where two names prefer the same colour, the lower rank gets it.
    slot: int  # An index into CATEGORY_COLOURS.


def _assign_colours(records: Iterable[Root]) -> dict[str, _Preference]:
    """Give each name a colour that follows from its record's id, so that renaming keeps it.

    Earlier records go first.
    """
    used: set[int] = set()
    assigned: dict[str, _Preference] = {}
    for record in records:
        if len(used) == _COLOUR_COUNT:
            used.clear()
        if record.name not in assigned:
            slot = _free_slot(int.from_bytes(record.id.encode(), "little") % _DISTINCT_COUNT, used)
            assigned[record.name] = _Preference(len(assigned), slot)
    return assigned


@derived(Organisation, SpaceType)
def _preferred_colours(project: Project) -> dict[str, _Preference]:
    """Return the colour that each name keeps from floor to floor."""
    uses = {words(use): _Preference(number, number % _COLOUR_COUNT) for number, use in enumerate(list(SpaceUse)[1:])}
    departments = (each for each in project.all(Organisation) if not each.external)
    return uses | _assign_colours(project.all(SpaceType)) | _assign_colours(departments)


def colours_for(project: Project, names: Iterable[str]) -> dict[str, str]:
    """Return each name's colour, in legend order. Two names share a colour only when the colours run out."""
    known, shown = _preferred_colours(project), set(names)
    used: set[int] = set()
    claims = sorted((*known.get(name, (len(known), 0)), name) for name in shown - {NO_DEPARTMENT})
    chosen = {name: CATEGORY_COLOURS[_free_slot(wanted, used)] for _, wanted, name in claims}
    legend = {name: chosen[name] for name in sorted(chosen, key=natural_key)}
    return legend | ({NO_DEPARTMENT: "#BBBBBB"} if NO_DEPARTMENT in shown else {})

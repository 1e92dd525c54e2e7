"""The colour of each department, space type and use. Adding one leaves the colours of the others alone."""

from collections.abc import Iterable

from fmdesk.drawing.theme import CATEGORY_COLOURS
from fmdesk.model.base import Root
from fmdesk.model.naming import natural_key, words
from fmdesk.model.plans.spaces import SpaceType, SpaceUse
from fmdesk.model.project import Project, derived
from fmdesk.model.seating.actors import Organisation

NO_DEPARTMENT = "No department"
_COUNT, _CLEAREST = len(CATEGORY_COLOURS), 7  # The colours after the clearest resemble one of them.


def _free_slot(wanted: int, used: set[int]) -> int:
    order = (wanted, *((wanted + step) % _CLEAREST for step in range(_CLEAREST)), *range(_CLEAREST, _COUNT))
    used.add(slot := next((each for each in order if each not in used), wanted))
    return slot


def _dealt(records: Iterable[Root]) -> dict[str, tuple[int, int]]:
    """Each asks for the colour that its id points at, which outlasts a renaming. The earlier record gets it."""
    used: set[int] = set()
    dealt: dict[str, tuple[int, int]] = {}
    for record in records:
        if len(used) == _COUNT:
            used.clear()
        if record.name not in dealt:
            dealt[record.name] = len(dealt), _free_slot(int.from_bytes(record.id.encode(), "little") % _CLEAREST, used)
    return dealt


@derived(Organisation, SpaceType)
def _claims(project: Project) -> dict[str, tuple[int, int]]:
    """Each name's seniority, and the colour that it keeps from floor to floor."""
    uses = {words(use): (number, number % _COUNT) for number, use in enumerate(list(SpaceUse)[1:])}
    departments = (each for each in project.all(Organisation) if not each.external)
    return uses | _dealt(project.all(SpaceType)) | _dealt(departments)


def colours_for(project: Project, names: Iterable[str]) -> dict[str, str]:
    """In the order of a legend. Two names that are shown together share a colour only when the colours run out."""
    known, shown = _claims(project), set(names)
    used: set[int] = set()
    claims = sorted((*known.get(name, (len(known), 0)), name) for name in shown - {NO_DEPARTMENT})
    chosen = {name: CATEGORY_COLOURS[_free_slot(wanted, used)] for _, wanted, name in claims}
    legend = {name: chosen[name] for name in sorted(chosen, key=natural_key)}
    return legend | ({NO_DEPARTMENT: "#BBBBBB"} if NO_DEPARTMENT in shown else {})

"""What a schedule does to furniture: what stays, what moves, and what is short or spare afterwards."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from fmdesk.model.furniture.items import Item, ItemKind, Standard
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.rules.moves import why_immovable
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.planning.furniture.standards import bill_of_standard, unused_stock
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.stays import Leg
from fmdesk.planning.scheduling.scheduler import timetable


@dataclass(frozen=True)
class Shortage:
    """One piece that a workstation's standard asks for, and that will be missing when someone arrives."""

    type_id: str
    space_id: str
    element_id: str  # The task that brings someone there.


@dataclass
class FurnitureReview:
    """What happens to the furniture in a schedule's spaces. `cover` matches shortages with spare items."""

    stays: list[tuple[Item, str]] = field(default_factory=list)  # Each with its space.
    moves: list[Leg] = field(default_factory=list)
    short: list[Shortage] = field(default_factory=list)
    surplus: list[tuple[Item, str]] = field(default_factory=list)
    cover: list[tuple[Shortage, Item, str | None]] = field(default_factory=list)  # With where the item comes from.


def review_furniture(project: Project, schedule: Schedule) -> FurnitureReview:
    view, times, review = occupancy(project, schedule.id), timetable(project), FurnitureReview()
    own, end = {each.id for each in elements_in(project, schedule)}, times[schedule.id].finish
    legs = [leg for leg in view.people.legs if leg.element_id in own]
    review.moves = [leg for leg in view.items.legs if leg.element_id in own]
    moving, arrivals = {leg.subject_id for leg in review.moves}, {leg.target_id: leg for leg in legs}
    vacated_by = {leg.origin_id: leg.finish for leg in legs}
    for space_id in sorted({end_id for leg in legs for end_id in (leg.origin_id, leg.target_id) if end_id}):
        space, occupied = project.get(Space, space_id), bool(view.people.present(space_id, end))
        ids = dict.fromkeys([*view.items.present(space_id, end), *space.module_ids, *space.panel_ids])
        # What is someone's own, or cannot be moved, is counted against the standard first.
        items = sorted(
            (project.get(Item, each) for each in ids),
            key=lambda each: (not (each.assignee_ids or why_immovable(each)), each.tag, each.id),
        )
        standard = project.find(Standard, space.standard_id)
        wanted = bill_of_standard(project, standard) if standard and occupied else Counter()
        named = set(wanted)
        for item in items:
            needed = wanted[item.type_id or ""] > 0
            wanted[item.type_id or ""] -= 1
            loose = not (item.assignee_ids or why_immovable(item) or item.id in moving)
            if loose and not needed and (not occupied or item.type_id in named):
                review.surplus.append((item, space_id))
            elif item.id not in moving:
                review.stays.append((item, space_id))
        if space_id in arrivals:
            review.short += [
                Shortage(type_id, space_id, arrivals[space_id].element_id) for type_id in sorted((+wanted).elements())
            ]
    offers: dict[str | None, list[tuple[Item, str | None]]] = defaultdict(list)
    for item, space_id in review.surplus:
        offers[item.type_id].append((item, space_id))
    for type_id in {each.type_id for each in review.short}:
        stock = (each for each in unused_stock(project).get(type_id, ()) if each.kind is not ItemKind.SYSTEM_ELEMENT)
        offers[type_id] += [(each, view.items.space_of(each.id, None)) for each in stock]
    for shortage in sorted(review.short, key=lambda each: times[each.element_id].start_at):
        due = times[shortage.element_id].finish
        # Nothing is taken from under someone who is still using it.
        if offer := next((each for each in offers[shortage.type_id] if vacated_by.get(each[1], due) <= due), None):
            offers[shortage.type_id].remove(offer)
            review.cover.append((shortage, *offer))
    return review

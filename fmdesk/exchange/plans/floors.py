"""Finding or adding the floor that a file or the user names."""

from fmdesk.errors import Refused
from fmdesk.exchange.vocabulary import guess_elevation
from fmdesk.model.directory import best_name_matches, floor_key, name_key, number_key, unpunctuated_key
from fmdesk.model.draft import Draft
from fmdesk.model.naming import label, listed
from fmdesk.model.plans.spaces import Building, Floor


def find_or_add_floor(draft: Draft, building: str, floor: str) -> Floor:
    buildings = sorted(draft.all(Building), key=lambda each: each.id)
    floors = sorted(draft.all(Floor), key=lambda each: each.id)
    holder_id: str | None
    if building:
        known = best_name_matches(buildings, building, lambda each: each.name, name_key, unpunctuated_key)
        holder_id = (known[0] if known else draft.put(Building(name=building))).id
        floors = [each for each in floors if each.building_id == holder_id] or [
            each for each in floors if not each.building_id and len(buildings) < 2 and not known
        ]
    else:
        holder_id = buildings[0].id if len(buildings) == 1 else None
    found = best_name_matches(floors, floor, lambda each: each.name, name_key, number_key, floor_key, unpunctuated_key)
    if len({each.building_id for each in found}) > 1:
        names = listed(sorted(label(draft, each.building_id) or "no building" for each in found))
        raise Refused(f"the floor “{floor}” is ambiguous: there is one in {names}. Give its building")
    if found:
        return draft.update(found[0], building_id=found[0].building_id or holder_id)
    return draft.put(Floor(name=floor, building_id=holder_id, elevation=guess_elevation(floor)))

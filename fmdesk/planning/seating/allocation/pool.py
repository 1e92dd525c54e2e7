"""Which seats can be handed out, who may move, and which seats each of them may take."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fmdesk.errors import Refused
from fmdesk.model.naming import label, listed
from fmdesk.model.plans.spaces import DeskUse, Space, SpaceUse
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.hybrid.neighbourhoods import is_open_to, neighbourhoods
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.plans.hierarchy import ordered_spaces, parts_of, rooms_by_space
from fmdesk.planning.seating.allocation.parties import Parties
from fmdesk.planning.seating.allocation.proposal import SeatingRequest
from fmdesk.planning.seating.headcount import seats_at
from fmdesk.planning.seating.ledger import (
    SeatLedger,
    capacities,
    is_workplace,
    occupants_from,
    set_apart_text,
    special_use,
)
from fmdesk.planning.seating.needs import (
    Requirement,
    locations_and_types,
    requirement_of,
    shortcomings,
    spaces_given_up,
)


class Pool:
    """The people who may move and the slots that they may take, once the live plan has run. A slot is one seat.

    Of people who share a desk, one stands for all, and the others are their companions.
    """

    def __init__(self, project: Project, brief: SeatingRequest) -> None:
        self._project = project
        self.before = seats_at(project, None, IN_THE_END)
        self.emptied = spaces_given_up(project, brief.empty_ids)
        staying = {each for each, seat in self.before.items() if self._stays(brief, each, seat)}
        if brief.floors is None:
            staying |= self._staying_with(staying)
        people = sorted(self.before.keys() - staying if brief.floors is None else brief.floors.keys() - staying)
        wishes = {each: requirement_of(project, project.get(Person, each)) for each in people}
        if floors := brief.floors:
            wishes = {key: replace(e, location_ids=(*e.location_ids, floors[key])) for key, e in wishes.items()}
        self.settled = self._settle(wishes)  # Those who need no slot.
        self.slots = self._slots(Counter(self.before[each] for each in staying))
        grouping = Parties(project, {e: wishes[e] for e in people if e not in self.settled}, self.before, self.emptied)
        sparingly = brief.most_moves is not None
        parties = sorted(
            grouping.sharing(len(self.slots), only_as_needed=sparingly) if brief.share else grouping.as_seated()
        )
        self.people, self.companions = [each[0] for each in parties], {e[0]: e[1:] for e in parties if e[1:]}
        needs = list(map(grouping.need_of, parties))
        numbers: dict[tuple[Requirement, SpaceUse | None], int] = {}
        uses = (self._special_use(self.before[each]) for each in self.people)
        self.need_of = np.array([numbers.setdefault(e, len(numbers)) for e in zip(needs, uses, strict=True)], int)
        self.needs = [need for need, _ in numbers]
        self._slot_uses = np.array([self._special_use(each) or "" for each in self.slots], str)
        self._slots_in: dict[str, list[int]] = defaultdict(list)
        for slot, space_id in enumerate(self.slots):
            for each in locations_and_types(project, space_id):
                self._slots_in[each].append(slot)
        self._accessible = np.array([project.get(Space, each).accessible for each in self.slots], bool)
        allowed = [self._suitable_slots(need, use) for need, use in numbers]
        self.allowed = np.array(allowed, bool).reshape(len(numbers), len(self.slots))
        self.homes = self._homes()
        unknown = (each for each, seats in capacities(project).items() if seats is None)
        self._has_unknown_rooms = any(is_workplace(project, project.get(Space, each)) for each in unknown)
        vacant = Counter(self.slots) - Counter(seat for each in self.people if (seat := self.before[each]))
        self._set_apart = set_apart_text(project, vacant.elements())

    def _stays(self, brief: SeatingRequest, person_id: str, seat: str | None) -> bool:
        if seat is None:
            return False
        project = self._project
        if project.get(Person, person_id).pinned:
            if seat in self.emptied:
                raise Refused(
                    f"{label(project, person_id)} is pinned to {label(project, seat)}, which is to be emptied. "
                    "Unpin them, or keep the space."
                )
            return True
        if brief.floors is not None:
            return person_id not in brief.floors
        space = project.get(Space, seat)
        is_kept = space.desk_use is not DeskUse.ASSIGNED or space.is_neighbourhood or space.fixed
        return seat not in self.emptied and (is_kept or not weekday_demand(project).days_of(person_id))

    def _staying_with(self, staying: set[str]) -> set[str]:
        """Return those who share a desk with someone who stays, or a room whose desks are taken day by day."""
        project, rooms, demand = self._project, rooms_by_space(self._project), weekday_demand(self._project)
        occupants, seats, found = occupants_from(self.before), capacities(project), set[str]()
        for seat in {each for each in self.before.values() if each and each not in self.emptied}:
            parts = parts_of(project, seat) if rooms[seat] == seat else [project.get(Space, seat)]
            people = [each for part in parts if part.id not in self.emptied for each in occupants(part.id)]
            is_shared = len(people) > (seats[seat] or 0) >= demand.peak(people)
            if is_shared and (len(parts) > 1 or not staying.isdisjoint(people)):
                found.update(people)
        return found

    def _settle(self, wishes: Mapping[str, Requirement]) -> dict[str, str | None]:
        """Give no seat to those who are remote, and put others without one into a neighbourhood of their team."""
        project, demand, occupants = self._project, weekday_demand(self._project), occupants_from(self.before)
        settled: dict[str, str | None] = {each: None for each in wishes if each in demand.remote_ids}
        for neighbourhood in (each for each in neighbourhoods(project) if each.id not in self.emptied):
            load, seats = demand.by_day(occupants(neighbourhood.id)), capacities(project)[neighbourhood.id] or 0
            for each, need in wishes.items():
                is_waiting = each not in settled and (self.before[each] is None or self.before[each] in self.emptied)
                if (
                    is_waiting
                    and all(load[day] < seats for day in demand.days_of(each))
                    and is_open_to(project, neighbourhood, project.get(Person, each))
                    and not (need.accessible or shortcomings(project, need, neighbourhood.id))
                ):
                    settled[each] = neighbourhood.id
                    load.update(demand.days_of(each))
        return settled

    def _slots(self, kept: Counter[str | None]) -> list[str]:
        """List the seats that can be handed out, less those of the people who stay where they are."""
        project, heads, slots = self._project, Counter(self.before.values()), []
        ledger, rooms = SeatLedger(project, None, occupants_from(self.before)), rooms_by_space(project)
        for room in (each for each in ordered_spaces(project) if rooms[each.id] == each.id):
            for space, holders in ledger.holders(room.id):
                if (
                    space.id in self.emptied
                    or space.vanished
                    or space.is_neighbourhood
                    or not ledger.is_assignable(space)
                ):
                    continue
                limit = ledger.capacities[space.id]
                if space.id in ledger.workplaces:  # Less any seat that someone in its room, at no desk, takes up.
                    count = ledger.workplaces[space.id] - (len(holders) - heads[space.id])
                elif len(parts_of(project, space.id)) > 1:  # People at no desk keep a seat while there are desks.
                    count = heads[space.id] - len(holders)
                else:  # It takes no more people than it has now.
                    count = heads[space.id] if limit is None else min(limit, heads[space.id])
                slots += [space.id] * (count - kept[space.id])
        return slots

    def _special_use(self, space_id: str | None) -> SpaceUse | None:
        """Return the use of a seat that is not for desk work, such as one in a laboratory."""
        space = self._project.find(Space, space_id)
        return special_use(self._project, space) if space else None

    def _suitable_slots(self, need: Requirement, own_use: SpaceUse | None) -> np.ndarray:
        """Return a mask of the slots that meet a requirement.

        A seat that is not for desk work suits only those who have one like it, or who ask for its type or its room.
        """
        suits = self._accessible.copy() if need.accessible else np.ones(len(self.slots), bool)
        if not (need.type_id or any(self._project.find(Space, each) for each in need.location_ids)):
            suits &= np.isin(self._slot_uses, ["", own_use or ""])
        for each in filter(None, (need.type_id, *need.location_ids)):
            inside = np.zeros(len(self.slots), bool)
            inside[self._slots_in[each]] = True
            suits &= inside
        return suits

    def _homes(self) -> np.ndarray:
        """Return each person's present slot, or -1. Where a space is overfull, those whom it suits come first."""
        free: dict[str | None, list[int]] = defaultdict(list)
        for slot, space_id in enumerate(self.slots):
            free[space_id].append(slot)
        homes = np.full(len(self.people), -1)
        for only_suited in (True, False):
            for person, person_id in enumerate(self.people):
                left = free[self.before[person_id]]
                if homes[person] < 0 and left and (not only_suited or self.allowed[self.need_of[person], left[-1]]):
                    homes[person] = left.pop()
        return homes

    def why_unseated(self, person: int) -> str:
        need, project = self.needs[self.need_of[person]], self._project
        wanted = "accessible seat" if need.accessible else "seat"
        if need.type_id:
            wanted += f" of the type {label(project, need.type_id)}"
        if need.location_ids:
            wanted += f" in {listed(label(project, each) for each in need.location_ids)}"
        is_taken = self.allowed[self.need_of[person]].any()
        reason = f"every {wanted} is taken" if is_taken else f"there is no {wanted} that can be handed out"
        if not self._set_apart or need.type_id or need.location_ids or need.accessible:
            remedy = ""
        else:
            reason, remedy = f"{reason} outside meeting rooms, laboratories and amenities", f". {self._set_apart}"
        if self._has_unknown_rooms:
            reason += ", and rooms whose capacity is not set take nobody new"
        return reason + remedy

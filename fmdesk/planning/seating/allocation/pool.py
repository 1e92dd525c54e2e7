"""Which seats can be handed out, who may move, and which seats each of them may take."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from fmdesk.errors import Refused
from fmdesk.model.naming import label, listed
from fmdesk.model.plans.spaces import DeskUse, Space, SpaceUse
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Constraint, MoveType, Task
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.plans.hierarchy import ordered_spaces, parts_of, rooms_by_space
from fmdesk.planning.seating.allocation.proposal import SeatingRequest
from fmdesk.planning.seating.headcount import seats_at
from fmdesk.planning.seating.ledger import SeatLedger, capacities, is_workplace, occupants_from, special_use
from fmdesk.planning.seating.needs import Requirement, locations_and_types, requirement_of, spaces_within


def _given_up(project: Project) -> list[str]:
    """Return the rooms that the live plan moves out of for good."""
    tasks = (project.get(Task, each.task_id) for each in occupancy(project).elements)
    leaving = (t for t in tasks if t.constraint is Constraint.MUST_MOVE_OUT_BY or t.move_type is MoveType.MOVE_OUT)
    return [space_id for task in leaving for space_id in task.from_ids]


class Pool:
    """The people who may move and the slots that they may take, once the live plan has run. A slot is one seat."""

    def __init__(self, project: Project, brief: SeatingRequest) -> None:
        self._project = project
        self.before = seats_at(project, None, IN_THE_END)
        self.emptied = spaces_within(project, (*brief.empty_ids, *_given_up(project)))
        staying = {each for each, seat in self.before.items() if self._stays(brief, each, seat)}
        self.people = sorted(self.before.keys() - staying if brief.floors is None else brief.floors.keys() - staying)
        self.slots = self._slots(Counter(self.before[each] for each in staying))
        needs = [requirement_of(project, project.get(Person, each)) for each in self.people]
        if brief.floors is not None:
            needs = [
                replace(need, location_ids=(*need.location_ids, brief.floors[each]))
                for need, each in zip(needs, self.people, strict=True)
            ]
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
        return seat not in self.emptied and project.get(Space, seat).desk_use is not DeskUse.ASSIGNED

    def _slots(self, kept: Counter[str | None]) -> list[str]:
        """List the seats that can be handed out, less those of the people who stay where they are."""
        project, heads, slots = self._project, Counter(self.before.values()), []
        ledger, rooms = SeatLedger(project, None, occupants_from(self.before)), rooms_by_space(project)
        for room in (each for each in ordered_spaces(project) if rooms[each.id] == each.id):
            for space, holders in ledger.holders(room.id):
                if space.id in self.emptied or space.vanished or not ledger.is_assignable(space):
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
        return f"{reason}, and rooms whose capacity is not set take nobody new" if self._has_unknown_rooms else reason

"""The stack plan: who is on which floor once the live plan has run, with the user's shifts applied."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fmdesk.model.naming import natural_key
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.model.project import Project, derived
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.programs import SpaceProgram, StackShift
from fmdesk.planning.moves.occupancy import OCCUPANCY_SOURCES
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.seating.headcount import seats_at
from fmdesk.planning.seating.ledger import SeatCount, seat_ledger
from fmdesk.planning.seating.needs import requirement_of

BlockKey = tuple[str | None, str | None]  # The floor, or None for those with no seat, and the department.


class Member(NamedTuple):
    """A person in the stack plan."""

    person_id: str
    floor_id: str | None  # Before any shift.
    can_move: bool


@dataclass(frozen=True)
class Stack:
    """The people of each department on each floor, and the floors' seats."""

    blocks: dict[BlockKey, list[Member]]
    counts: dict[str | None, SeatCount]  # Of each floor, before any shift.

    @cached_property
    def seats(self) -> Counter[str | None]:
        """What each floor can take: its capacity, less the hot desks and reserved desks that nobody holds."""
        return Counter({floor_id: count.capacity - count.reserved for floor_id, count in self.counts.items()})

    @property
    def movers(self) -> dict[str, str]:
        """Map each person who changes floors to the new floor."""
        return {
            each.person_id: floor_id
            for (floor_id, _), members in self.blocks.items()
            for each in members
            if floor_id and floor_id != each.floor_id
        }

    @property
    def heads(self) -> Counter[str | None]:
        heads = Counter[str | None]()
        for (floor_id, _), members in self.blocks.items():
            heads[floor_id] += len(members)
        return heads


@derived(*OCCUPANCY_SOURCES, StackShift, SpaceProgram, Floor)
def stack_of(project: Project) -> Stack:
    """Build the stack plan. A shift takes no more people than are there, so it survives changes to the data."""
    spaces, people, seats = project.table(Space), project.table(Person), seats_at(project, None, IN_THE_END)
    blocks: dict[BlockKey, list[Member]] = defaultdict(list)
    for person_id, seat in seats.items():
        floor_id, person = spaces[seat].floor_id if seat else None, people[person_id]
        blocks[floor_id, person.department_id].append(Member(person_id, floor_id, not (person.pinned and seat)))
    for shift in sorted(project.all(StackShift), key=lambda each: (each.position, each.id)):

        def shift_order(member: Member, to_id: str = shift.to_id) -> tuple[bool, bool, bool, str, str]:
            """Sort those who would return to their own floor first, and keep neighbours together."""
            seat, wanted = seats[member.person_id], requirement_of(project, people[member.person_id]).location_ids
            is_bound = bool(wanted) and to_id not in wanted
            code = natural_key(spaces[seat].code) if seat else ""
            return member.floor_id != to_id, is_bound, member.floor_id == shift.from_id, code, member.person_id  # noqa: B023

        source = blocks[shift.from_id, shift.department_id]
        going = sorted((each for each in source if each.can_move), key=shift_order)[: max(0, shift.people)]
        gone = set(going)
        source[:] = [each for each in source if each not in gone]
        blocks[shift.to_id, shift.department_id] += going
    ledger = seat_ledger(project, None, IN_THE_END)
    counts = {floor_id: ledger.floor_count(floor_id) for floor_id in (*project.table(Floor), None)}
    return Stack({key: members for key, members in blocks.items() if members}, counts)

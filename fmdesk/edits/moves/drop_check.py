"""Whether dragged people and items fit a place. Hovering and dropping ask the same question here."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property, partial

from fmdesk.edits.moves.lines import PlanningContext, Slot, default_slot, first_day_slot, pending_leg, slot_of
from fmdesk.edits.moves.sharing import shared_places
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Destination, Status
from fmdesk.model.naming import counted, date_text, label, listed, natural_key, words
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import DeskUse, Floor, Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.rules.moves import why_immovable
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.weekdays import WORKING_WEEK
from fmdesk.planning.hybrid.demand import on_days, weekday_demand
from fmdesk.planning.hybrid.neighbourhoods import is_open_to, place_for_people
from fmdesk.planning.moves.employment import has_left
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import has_gone
from fmdesk.planning.moves.stays import Leg
from fmdesk.planning.moves.summary import NO_SPACE_LABELS
from fmdesk.planning.plans.hierarchy import desks_in, room_of, rooms_on
from fmdesk.planning.seating.ledger import SeatLedger, capacities, pooled_within, takes_occupants, total


class Fit(Enum):
    """Whether a drop is allowed. CAUTION allows it with a warning, and TAKEN only if someone makes room."""

    FITS = auto()
    CAUTION = auto()
    TAKEN = auto()
    REFUSED = auto()


@dataclass(frozen=True)
class Verdict:
    """What a drop would do: whether it fits, a message for the user, and the space that each subject would get."""

    fit: Fit
    message: str
    places: dict[str, str | None] = field(default_factory=dict)
    waiting: tuple[str, ...] = ()  # Those for whom no seat is free.
    occupants: dict[str, str] = field(default_factory=dict)  # Who could make room, and where they sit.
    can_swap: bool = False
    shared: dict[str, str] = field(default_factory=dict)  # Where those who wait could sit, if their days allow it.


def department_staff(project: Project, department: Organisation) -> list[Person]:
    """Return the current staff of a department and its sub-departments, by name."""
    family = [department, *project.descendants(department)]
    people = [person for each in family for person in project.where(Person, "department_id", each.id)]
    return sorted((each for each in people if not has_gone(project, each.id)), key=lambda each: natural_key(each.name))


class DragCheck:
    """A drag in progress. What does not depend on the target is worked out once, and `assess` checks each target."""

    def __init__(self, project: Project, subject_ids: Iterable[str], planning: PlanningContext | None) -> None:
        self.project, self.planning = project, planning
        self.view = occupancy(project, (planning.element_id or planning.schedule_id) if planning else None)
        subjects: dict[str, None] = {}
        for subject_id in subject_ids:
            department = project.find(Organisation, subject_id)
            subjects.update(
                dict.fromkeys(
                    [each.id for each in department_staff(project, department)] if department else [subject_id]
                )
            )
        self.people = [each for each in subjects if project.find(Person, each)]
        self.items = [item for each in subjects if (item := project.find(Item, each))]
        self.subject_ids = [*self.people, *(item.id for item in self.items)]
        self._movers, self._demand = set(self.people), weekday_demand(project)
        self.slot = default_slot(project, planning) if planning else None
        self.joins = {each: self._slot_and_leg(each) for each in self.subject_ids} if planning else {}
        self._arrivals = {slot.finish for slot, _ in self.joins.values()}

    def _slot_and_leg(self, subject_id: str) -> tuple[Slot, Leg | None]:
        """Return the task that the subject's move would join, and the pending move that it would replace."""
        assert self.planning and self.slot
        leg = pending_leg(self.project, self.planning, subject_id, self.slot)
        if leg and (not self.planning.element_id or leg.finish <= self.slot.start or leg.line.status is Status.ISSUED):
            return slot_of(self.project, self.project.get(Element, leg.element_id)), leg
        person = self.project.find(Person, subject_id)
        if person and person.start_date and self.slot.start.date() < person.start_date and not self.planning.element_id:
            return first_day_slot(self.project, self.planning, person.start_date), leg
        return self.slot, leg

    def seat_of(self, subject_id: str) -> str | None:
        """Return the space that the subject would be in after its task, without this drop."""
        if not self.planning:
            return self.view.tracks_of(subject_id).space_of(subject_id, None)
        slot, leg = self.joins[subject_id]
        return leg.target_id if leg else self.origin(subject_id, slot, None)

    def origin(self, subject_id: str, slot: Slot, replacing: Leg | None) -> str | None:
        """Return the space that the subject is in when the slot starts, ignoring the move that is being replaced."""
        tracks = self.view.tracks_of(subject_id)
        journey = tracks.journeys.get(subject_id, ())
        earlier = [leg for leg in journey if leg is not replacing and leg.start <= slot.start]
        return earlier[-1].target_id if earlier else tracks.space_of(subject_id, None)

    def _other_occupants(self, space_id: str, *, later: bool = False, desks_too: bool = True) -> list[str]:
        """Return who else is in a space or its desks on arrival, or with `later` at any time from then on."""
        people = self.view.people
        if not self.planning:
            found = people.present_within(space_id, None) if desks_too else people.present(space_id, None)
            if later:  # A joiner's desk is theirs already.
                stays = people.stays_within(space_id) if desks_too else people.stays_in(space_id)
                found += (
                    e.subject_id
                    for e in stays
                    if e.subject_id in people.absent(None) and e.start.date() > self.project.today and not e.arrival
                )
        else:
            found = [
                stay.subject_id
                for stay in (people.stays_within(space_id) if desks_too else people.stays_in(space_id))
                if any(at < stay.end and (later or stay.start <= at) for at in self._arrivals)
            ]
        return [each for each in dict.fromkeys(found) if each not in self._movers]

    def _free_seats(self, room: Space) -> list[Space]:
        """Return one entry for each seat that can be assigned without asking the user."""
        return self._ledger.free_seats(room.id) if not self._outsiders(room) else []

    def _outsiders(self, space: Space) -> list[str]:
        """Return those of the people who are in none of a neighbourhood's teams."""
        people = (self.project.get(Person, each) for each in self.people) if space.team_ids else ()
        return [each.name for each in people if not is_open_to(self.project, space, each)]

    @cached_property
    def _ledger(self) -> SeatLedger:
        """The seat counts, without the people being dragged, and with everyone who is there on arrival or later."""
        closed = {space_id for at in self._arrivals for space_id in self.view.closed_at(at)}
        return SeatLedger(self.project, None, partial(self._other_occupants, later=True, desks_too=False), closed)

    def _closure_message(self, space: Space) -> str | None:
        around = {each.id for each in (space, *self.project.ancestors(space))}
        for space_id, element, start, finish in self.view.closures:
            if space_id in around and any(start <= at < finish for at in self._arrivals):
                reason = label(self.project, element.id)
                return f"{label(self.project, space_id)} is closed until {date_text(finish)} ({reason})."
        return None

    def assess(self, target_id: str | None, destination: Destination = Destination.SPACE) -> Verdict:
        """Check a drop on a space or floor, or on a destination that is not a space."""
        if reason := self.never_allowed(destination):
            return Verdict(Fit.REFUSED, reason)
        target = self.project.lookup(target_id)
        if destination is not Destination.SPACE:
            return self._accept(dict.fromkeys(self.subject_ids), NO_SPACE_LABELS[destination])
        if isinstance(target, Floor):
            return self._assess_floor(target)
        if not isinstance(target, Space):
            return Verdict(Fit.REFUSED, "Drop on a desk, a room or a floor.")
        if closure := self._closure_message(target):
            return Verdict(Fit.REFUSED, closure)
        if not self.people:
            return self._accept({item.id: target.id for item in self.items}, label(self.project, target.id))
        if (target := place_for_people(self.project, target)).is_neighbourhood:
            return self._assess_neighbourhood(target)
        if not takes_occupants(self.project, target):
            use = words(room_of(self.project, target.id).use).lower()
            return Verdict(
                Fit.REFUSED, f"{label(self.project, target.id)} is a {use}: it takes items but no occupants."
            )
        if target.kind is SpaceKind.WORKSTATION and len(self.people) > (capacities(self.project)[target.id] or 0) > 0:
            return self._assess_near_desk(target)
        return self._assess_space(target)

    def never_allowed(self, destination: Destination) -> str | None:
        """Return why this drag cannot be dropped on any target, or None."""
        if not self.subject_ids:
            return "There is nobody and nothing here to move."
        if self.slot and self.slot.element and self.slot.element.actual_finish:
            return f"“{label(self.project, self.slot.element.id)}” is already completed."
        for person in (self.project.get(Person, each) for each in self.people):
            day = self.joins[person.id][0].start.date() if self.planning else self.project.today
            if person.end_date and has_left(person, day):
                return f"The last day of {person.name} is {date_text(person.end_date)}."
        if destination is Destination.DISPOSAL and self.people:
            return "Only items go to disposal."
        if destination is Destination.LEAVING and not self.planning:
            return "A departure is a planned move. Switch to “Plan moves” first."
        for item in self.items if self.planning else ():
            if reason := why_immovable(item):
                return f"{label(self.project, item.id)} cannot be moved: {reason}."
        return None

    def _accept(self, places: dict[str, str | None], where: str, caution: str = "") -> Verdict:
        when = f" on {date_text(min(self._arrivals).date())}" if self.planning else " today"
        return Verdict(Fit.CAUTION if caution else Fit.FITS, f"{self.who()} → {where}{when}. {caution}".strip(), places)

    def who(self) -> str:
        """Name what is being dragged, for messages."""
        if len(self.subject_ids) == 1:
            return label(self.project, self.subject_ids[0])
        kinds = ((self.people, "person"), (self.items, "item"))
        return " and ".join(counted(len(ids), word) for ids, word in kinds if ids)

    def _assign_seats(
        self, people: list[str], seats: list[Space], where: str, items_to: str | None, floor_id: str | None
    ) -> Verdict:
        if len(seats) < len(people):
            shortage = f"{where} has {counted(len(seats), 'free seat')}, too few for {len(people)}."
            return Verdict(Fit.REFUSED, shortage + self._why_not_free(floor_id))
        places: dict[str, str | None] = {person: seat.id for person, seat in zip(people, seats, strict=False)}
        return self._accept(places | {item.id: items_to for item in self.items}, where)

    def _why_not_free(self, floor_id: str | None) -> str:
        """Return sentences on the floor's seats that look empty on the plan, and are still not handed out."""
        rooms = rooms_on(self.project, floor_id)
        seats = total(self._ledger.count(room.id) for room in rooms)
        now = SeatLedger(self.project, None, partial(self._other_occupants, desks_too=False), ())
        awaited = seats.taken - total(now.count(room.id) for room in rooms).taken
        reasons = (
            (seats.reserved, "reserved or for hoteling. To use one, drop a person right on it"),
            (awaited, "kept for someone who moves in later"),
            (seats.closed, "closed on that day"),
        )
        return "".join(
            f" {counted(count, 'empty seat')} {'is' if count == 1 else 'are'} {why}."
            for count, why in reasons
            if count > 0
        )

    def _assess_floor(self, floor: Floor) -> Verdict:
        name = label(self.project, floor.id)
        if self.items:
            return Verdict(Fit.REFUSED, f"Items need a room. Hold them over {name} to open it, then drop on a room.")
        coming = [
            each
            for each in self.people
            if not (seat := self.project.find(Space, self.seat_of(each))) or seat.floor_id != floor.id
        ]
        if not coming:
            return Verdict(Fit.REFUSED, f"Already on {name}.")
        kept = [self.seat_of(each) for each in self.people if each not in coming]
        # The room with most to spare comes first, which keeps a group together.
        by_room = sorted((self._free_seats(room) for room in rooms_on(self.project, floor.id)), key=len, reverse=True)
        return self._assign_seats(
            coming, _without_kept([seat for seats in by_room for seat in seats], kept), name, None, floor.id
        )

    def _assess_near_desk(self, desk: Space) -> Verdict:
        def distance(seat: Space) -> tuple[bool, float]:
            both = seat.outline and desk.outline
            metres = math.dist(geometry.inner_point(seat.outline), geometry.inner_point(desk.outline)) if both else 0.0
            return room_of(self.project, seat.id) != room_of(self.project, desk.id), metres

        seats = [seat for room in rooms_on(self.project, desk.floor_id) for seat in self._free_seats(room)]
        where = (
            f"The floor of {label(self.project, desk.id)}"
            if len(seats) < len(self.people)
            else f"desks near {label(self.project, desk.id)}"
        )
        return self._assign_seats(self.people, sorted(seats, key=distance), where, desk.id, desk.floor_id)

    def _assess_neighbourhood(self, space: Space) -> Verdict:
        project, demand, name = self.project, self._demand, label(self.project, space.id)
        coming = [each for each in self.people if self.seat_of(each) != space.id]
        places: dict[str, str | None] = {item.id: space.id for item in self.items}
        if refusal := self._closure_message(space) or (not (coming or places) and f"Already in {name}."):
            return Verdict(Fit.REFUSED, refusal)
        closed = pooled_within(project, {each for at in self._arrivals for each in self.view.closed_at(at)})
        limit, others = (capacities(project)[space.id] or 0) - closed[space.id], self._other_occupants(space.id)
        everyone = [*others, *self.people]
        load, waiting = demand.by_day(set(everyone).difference(coming)), []
        for each in coming:
            if all(load[day] < limit for day in demand.days_of(each)):
                load.update(demand.days_of(each))
                places[each] = space.id
            else:
                waiting.append(each)
        if not waiting:
            return self._accept(places, name, self._neighbourhood_caution(space, len(everyone), limit))
        days = demand.days_over(everyone, limit)
        message = f"{name} has {counted(limit, 'seat')}, too few {on_days(days)}."
        in_the_way = [each for each in others if not set(days).isdisjoint(demand.days_of(each))]
        if len(in_the_way) < len(waiting):
            return Verdict(Fit.REFUSED, message)
        in_the_way.sort(key=lambda each: (-len(set(days) & set(demand.days_of(each))), label(project, each)))
        occupants = dict.fromkeys(in_the_way, space.id)
        return Verdict(Fit.TAKEN, message, places, tuple(waiting), occupants, all(map(self.seat_of, waiting)))

    def _neighbourhood_caution(self, space: Space, heads: int, seats: int) -> str:
        if days := self._demand.days_over([*self._other_occupants(space.id, later=True), *self.people], seats):
            return f"With those who move in later, it may be too full {on_days(days)}."
        if space.target_ratio and seats and round(heads / seats, 2) > space.target_ratio:
            return f"That is {heads / seats:.2f} people for each seat, against a target of {space.target_ratio:g}."
        return f"It is not for the team of {listed(outsiders)}." if (outsiders := self._outsiders(space)) else ""

    def _shared(self, space: Space, places: dict[str, str | None], waiting: tuple[str, ...]) -> dict[str, str]:
        """Return a desk for each who waits, or else the room, if it has a seat for everyone on each weekday."""
        everyone = [*self._other_occupants(space.id), *self.people]
        if self._demand.days_over(everyone, capacities(self.project)[space.id] or 0):
            return {}

        def occupants(desk_id: str) -> list[str]:
            own = (each for each in self.people if each not in waiting)
            return [*self._other_occupants(desk_id), *(e for e in own if places.get(e, self.seat_of(e)) == desk_id)]

        desks = [each for each in desks_in(self.project, space.id) or [space] if not self._closure_message(each)]
        open_desks = [each for each in desks if each is space or each.desk_use is DeskUse.ASSIGNED]
        return shared_places(self.project, waiting, open_desks, occupants) or dict.fromkeys(waiting, space.id)

    def _assess_space(self, space: Space) -> Verdict:
        project, name = self.project, label(self.project, space.id)
        limit, desks = capacities(project)[space.id], desks_in(project, space.id)
        inside = {space.id, *(desk.id for desk in desks)}
        coming = [each for each in self.people if self.seat_of(each) not in inside]
        places: dict[str, str | None] = {item.id: space.id for item in self.items}
        if not coming and not places:
            return Verdict(Fit.REFUSED, f"Already in {name}.")
        if limit is None:
            return self._accept(places | dict.fromkeys(coming, space.id), name, "Its capacity is not set.")
        if not limit or self._demand.peak(self.people) > limit:
            return Verdict(Fit.REFUSED, f"{name} has {counted(limit, 'seat')}, too few for {len(self.people)}.")
        kept = [self.seat_of(each) for each in self.people if each not in coming]
        seats = [
            seat
            for seat in desks or [space]
            if not self._closure_message(seat)
            for _ in range((capacities(project)[seat.id] or 0) - len(self._other_occupants(seat.id)))
        ]
        seats = sorted(_without_kept(seats, kept), key=lambda seat: bool(self._caution(seat)))
        seats = seats[: max(0, limit - len(self._other_occupants(space.id)) - len(kept))]
        places |= {person: seat.id for person, seat in zip(coming, seats, strict=False)}
        if len(seats) >= len(coming):
            where = label(project, seats[0].id) if len(coming) == 1 else name
            return self._accept(places, where, next(filter(None, map(self._caution, seats[: len(coming)])), ""))
        waiting = tuple(coming[len(seats) :])
        is_uniform = self._demand.is_uniform([*self._other_occupants(space.id), *self.people])
        shared = {} if is_uniform else self._shared(space, places, waiting)
        if not self._other_occupants(space.id):
            if shared:
                return self._accept(places | shared, name, "They share its seats, on different days.")
            return Verdict(Fit.REFUSED, f"{name} has {counted(len(seats), 'open seat')}, too few for {len(coming)}.")
        at = max(self._arrivals, default=None)
        others = sorted(self._other_occupants(space.id), key=lambda each: natural_key(label(project, each)))
        occupants = {
            each: seat if (seat := self.view.people.space_of(each, at)) in inside and seat else space.id
            for each in others
        }
        message = f"{name} is taken by {listed(label(project, each) for each in others)}."
        if shared:
            message += " Their office days differ, so it can be shared."
        elif (days := self._demand.days_over([*others, *self.people], limit)) and days != WORKING_WEEK:
            message += f" It would be too full {on_days(days)}."
        return Verdict(Fit.TAKEN, message, places, waiting, occupants, all(map(self.seat_of, waiting)), shared)

    def _caution(self, seat: Space) -> str:
        if seat.kind is SpaceKind.WORKSTATION and seat.desk_use is not DeskUse.ASSIGNED:
            return "It is reserved." if seat.desk_use is DeskUse.RESERVED else "It is a hot desk."
        later = self._other_occupants(seat.id, later=True)
        limit = capacities(self.project)[seat.id] or 0
        if len(later) >= limit and any(self._demand.peak([*later, each]) > limit for each in self.people):
            arriving = [each for each in later if each not in self._other_occupants(seat.id)]
            return f"{listed(label(self.project, each) for each in arriving)} will move in later."
        return ""


def _without_kept(seats: list[Space], kept: list[str | None]) -> list[Space]:
    """Return the seats, less one for each person who stays in theirs."""
    left = list(seats)
    for seat_id in kept:
        if found := next((seat for seat in left if seat.id == seat_id), None):
            left.remove(found)
    return left

"""Finding seats on the floors that are left, for the people of those that are given up.

As few people move as may be. Each gets a desk of their own if one is free, or else shares one, or else belongs to a
room, in which a desk is free on each of their days.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, CpSolver, LinearExpr

from fmdesk.model.naming import natural_key
from fmdesk.model.plans.spaces import DeskUse, Floor, Space
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.weekdays import WEEK, Days
from fmdesk.planning.hybrid.bays import Bay, bays_left, keeps_desk
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.hybrid.neighbourhoods import is_open_to
from fmdesk.planning.moves.sequencing.seat_supply import distances
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.seating.headcount import Seats, seats_at
from fmdesk.planning.seating.needs import Requirement, locations_and_types, requirement_of, shortcomings
from fmdesk.planning.time_limit import TimeLimit, run_cp_sat

_METRES_FOR_AN_OWN_DESK = 12  # In the first pass, how much further from their team someone goes, rather than share.


@dataclass(frozen=True)
class Rehousing:
    before: Seats
    moves: Seats  # None for someone who is remote, and only gives up a desk.
    unseated: list[str]
    without_own_desk: int  # Of those who move: they share a desk, or belong to a room or neighbourhood.
    in_rooms: int  # Of those: they belong to a room with desks.


class _Kind(NamedTuple):
    """People who can take each other's places."""

    days: Days
    bays: tuple[Bay, ...]


class _Rehouser:
    def __init__(self, project: Project, emptied: Collection[str], floor_ids: Collection[str]) -> None:
        self._project, self._floor_ids, self._demand = project, floor_ids, weekday_demand(project)
        self._emptied, self.before = emptied, seats_at(project, None, IN_THE_END)
        self.seats = {each: None if seat in emptied else seat for each, seat in self.before.items()}
        self._bays = bays_left(project, self.seats, emptied)
        self._neighbourhoods = [each for each in self._bays if each.room.is_neighbourhood]
        self._numbers = {bay: number for number, bay in enumerate(self._bays)}
        self._distance = distances(project, [each.room.id for each in self._bays])
        self._suiting = cache(self._bays_that_suit)
        self._anchors: dict[str | None, Bay] = {}
        self._arriving: dict[str, Bay] = {}
        self.waiting = [each for each, seat in self.seats.items() if seat is None and self._demand.days_of(each)]
        self.unseated: list[str] = []

    def _person(self, person_id: str) -> Person:
        return self._project.get(Person, person_id)

    def _bays_that_suit(self, need: Requirement, barred: frozenset[Bay]) -> tuple[Bay, ...]:
        def suits(bay: Bay) -> bool:
            desk_id = next(iter(bay.desks), bay.room.id)
            is_usable = bay.is_for_desk_work or need.type_id in locations_and_types(self._project, desk_id)
            return is_usable and bay not in barred and not shortcomings(self._project, need, desk_id)

        return tuple(filter(suits, self._bays))

    def _kind(self, person_id: str) -> _Kind:
        """A wish for a place that is given up no longer counts."""
        person = self._person(person_id)
        need = requirement_of(self._project, person)
        places = tuple(each for each in need.location_ids if each not in self._emptied and each not in self._floor_ids)
        barred = frozenset(e for e in self._neighbourhoods if not is_open_to(self._project, e.room, person))
        return _Kind(
            self._demand.days_of(person_id), self._suiting(replace(need, accessible=False, location_ids=places), barred)
        )

    def _anchor(self, team_id: str | None, choices: Iterable[Bay]) -> Bay:
        """Return the bay with most of a team, or for a team that moves whole the one with most to spare."""
        if team_id not in self._anchors:

            def pull(bay: Bay) -> tuple[bool, int, int]:
                mates = sum(self._person(each).department_id == team_id for each in bay.people) if team_id else 0
                return team_id in bay.room.team_ids, mates, bay.seats * len(WEEK) - bay.load.total()

            self._anchors[team_id] = max(choices, key=pull)
        return self._anchors[team_id]

    def _nearest(self, person_id: str, choices: list[Bay]) -> Bay:
        home = self._numbers[self._anchor(self._person(person_id).department_id, self._kind(person_id).bays or choices)]

        def cost(bay: Bay) -> float:
            must_share = len(bay.people) >= bay.seats and not bay.room.is_neighbourhood
            return self._distance(home, self._numbers[bay]) + (_METRES_FOR_AN_OWN_DESK if must_share else 0)

        return min(choices, key=cost)

    def _in_turn(self, person_ids: Iterable[str]) -> list[str]:
        """Team by team, and within each those with most days first."""

        def turn(person_id: str) -> tuple[str, int, str, str]:
            person = self._person(person_id)
            return (
                person.department_id or "",
                -len(self._demand.days_of(person_id)),
                natural_key(person.name),
                person_id,
            )

        return sorted(person_ids, key=turn)

    def _evict(self, person_id: str, bay: Bay) -> None:
        bay.remove(person_id, self._demand.days_of(person_id))
        self.seats[person_id] = None
        self.waiting.append(person_id)

    def give_accessible_desks(self) -> None:
        """Whoever needs one gets a desk to keep: a free one, or else one from someone who does not need it."""
        for person_id in self._in_turn(
            e for e in self.waiting if requirement_of(self._project, self._person(e)).accessible
        ):
            self.waiting.remove(person_id)
            heads = Counter(self.seats.values())
            offers = [
                (heads[desk_id] >= seats, desk_id, bay)
                for bay in self._kind(person_id).bays
                for desk_id, seats in bay.desks.items()
                if self._project.get(Space, desk_id).accessible and self._is_assignable(desk_id)
                if seats == 1 or heads[desk_id] < seats
            ]
            if not (offers := [each for each in offers if not each[0]] or offers):
                self.unseated.append(person_id)
                continue
            bay = self._nearest(person_id, [bay for *_, bay in offers])
            is_taken, desk_id, _ = next(each for each in offers if each[2] is bay)
            bay.desks[desk_id] -= 1
            for other in [each for each in bay.people if is_taken and self.seats[each] == desk_id]:
                self._evict(other, bay)
            deskless = [each for each in bay.people if self.seats[each] not in bay.desks]
            while deskless and max(bay.load.values()) > bay.seats:
                self._evict(deskless.pop(), bay)
            self.seats[person_id] = desk_id

    def _is_assignable(self, desk_id: str) -> bool:
        return self._project.get(Space, desk_id).desk_use is DeskUse.ASSIGNED

    def _enter(self, person_id: str, bay: Bay) -> None:
        bay.add(person_id, self._demand.days_of(person_id))
        self._arriving[person_id] = bay

    def fill_nearest_bays(self) -> list[str]:
        """Put each into the nearest bay with room on their days, and return those for whom none has."""
        left = []
        for person_id in self._in_turn(self.waiting):
            days, bays = self._kind(person_id)
            if choices := [each for each in bays if each.has_room_on(days)]:
                self._enter(person_id, self._nearest(person_id, choices))
            else:
                left.append(person_id)
        return left

    def could_all_fit(self, left: list[str]) -> bool:
        load = sum((each.load for each in self._bays), self._demand.by_day(left))
        return max(load.values()) <= sum(each.seats for each in self._bays)

    def rearrange(self, left: list[str], budget: TimeLimit) -> list[str]:
        """Search for a way to fit everyone, in which the fewest of those who stay change rooms to make space."""
        cp, kinds = CpModel(), {each: self._kind(each) for each in self.waiting}
        staying: dict[tuple[_Kind, Bay], list[str]] = defaultdict(list)
        for bay in self._bays:
            for each in bay.people:
                if each not in kinds and not keeps_desk(self._person(each)) and self._demand.days_of(each):
                    staying[self._kind(each), bay].append(each)
        wanted = Counter(kinds.values())
        all_kinds = dict.fromkeys([*wanted, *(kind for kind, _ in staying)])
        coming = {(kind, bay): cp.new_int_var(0, bay.seats, "") for kind in all_kinds for bay in kind.bays}
        going = {key: cp.new_int_var(0, len(own), "") for key, own in staying.items()}
        of_kind, of_bay = defaultdict(list), defaultdict(list)
        for sign, flows in ((1, coming), (-1, going)):
            for (kind, bay), count in flows.items():
                of_kind[kind].append(sign * count)
                of_bay[bay].append((kind.days, sign * count))
        for kind in all_kinds:
            cp.add(LinearExpr.sum(of_kind[kind]) == wanted[kind])
        for bay, changes in of_bay.items():
            load = self._demand.by_day(each for each in bay.people if each not in kinds)
            for day in WEEK:
                cp.add(LinearExpr.sum([n for days, n in changes if day in days]) <= max(0, bay.seats - load[day]))
        cp.minimize(LinearExpr.sum(list(going.values())))
        solver = CpSolver()
        solver.parameters.num_workers = 4
        if not run_cp_sat(solver, cp, budget)[0]:
            return left
        for person_id, bay in self._arriving.items():
            bay.remove(person_id, self._demand.days_of(person_id))
        for (kind, bay), count in going.items():
            for person_id in staying[kind, bay][: solver.value(count)]:
                self._evict(person_id, bay)
        places = Counter({key: solver.value(count) for key, count in coming.items()})
        for person_id in self._in_turn(self.waiting):
            kind = self._kind(person_id)
            self._enter(person_id, bay := self._nearest(person_id, [each for each in kind.bays if places[kind, each]]))
            places[kind, bay] -= 1
        return []

    def give_desks(self) -> None:
        """Whoever finds no desk in their bay takes one in the nearest that has one, or else belongs to the room."""
        occupants = defaultdict(list)
        for person_id, seat in self.seats.items():
            occupants[seat].append(person_id)

        def fitting(person_id: str, bay: Bay) -> list[str]:
            return [
                desk_id
                for desk_id, seats in bay.desks.items()
                if self._is_assignable(desk_id) and self._demand.peak([*occupants[desk_id], person_id]) <= seats
            ]

        def take_desk(person_id: str, bay: Bay) -> None:
            seat = min(fitting(person_id, bay), key=lambda each: len(occupants[each]), default=bay.room.id)
            self.seats[person_id] = seat
            occupants[seat].append(person_id)

        arrivals = sorted(self._arriving.items(), key=lambda each: -len(self._demand.days_of(each[0])))
        for person_id, bay in arrivals:
            take_desk(person_id, bay)
        for person_id, bay in arrivals:
            if self.seats[person_id] in bay.desks or bay.room.is_neighbourhood:
                continue
            days, bays = self._kind(person_id)
            if choices := [each for each in bays if each.has_room_on(days) and fitting(person_id, each)]:
                bay.remove(person_id, days)
                self._enter(person_id, other := self._nearest(person_id, choices))
                take_desk(person_id, other)

    def use_free_desks(self) -> None:
        """Nobody who moves is left to share while a desk that suits them stands free in the same building.

        This comes last, since those with few days would otherwise take the desks that full weeks need.
        """
        heads = Counter(self.seats.values())

        def free_desk(bay: Bay) -> str | None:
            return next((e for e, seats in bay.desks.items() if heads[e] < seats and self._is_assignable(e)), None)

        for person_id in sorted(self._in_turn(self._arriving), key=lambda each: -len(self._demand.days_of(each))):
            bay, seat, (days, bays) = self._arriving[person_id], self.seats[person_id], self._kind(person_id)
            if bay.room.is_neighbourhood or heads[seat] <= bay.desks.get(seat or "", 0):
                continue
            bay.remove(person_id, days)
            near = (each for each in bays if self._building_id(each) == self._building_id(bay))
            if choices := [each for each in near if each.has_room_on(days) and free_desk(each)]:
                bay = self._nearest(person_id, choices)
                self.seats[person_id] = desk_id = free_desk(bay)
                heads.update({seat: -1, desk_id: 1})
            self._enter(person_id, bay)

    def _building_id(self, bay: Bay) -> str | None:
        floor = self._project.find(Floor, bay.room.floor_id)
        return floor.building_id if floor else None

    def result(self) -> Rehousing:
        moves = {
            each: seat for each, seat in self.seats.items() if seat != self.before[each] and each not in self.unseated
        }
        heads, desks = Counter(self.seats.values()), {key: n for bay in self._bays for key, n in bay.desks.items()}
        shared = {each.room.id for each in self._neighbourhoods}
        arrivals = [self.seats[each] or "" for each in self._arriving if each in moves]
        sharing = sum(seat in shared or heads[seat] > desks.get(seat, 0) for seat in arrivals)
        return Rehousing(self.before, moves, self.unseated, sharing, sum(seat not in desks for seat in arrivals))


def rehouse(project: Project, emptied: Collection[str], floor_ids: Collection[str], budget: TimeLimit) -> Rehousing:
    """Seat those who sit in the emptied spaces once the live plan has run, and those who have no seat then."""
    rehouser = _Rehouser(project, emptied, floor_ids)
    rehouser.give_accessible_desks()
    if (left := rehouser.fill_nearest_bays()) and rehouser.could_all_fit(left):
        left = rehouser.rearrange(left, budget)
    rehouser.unseated += left
    rehouser.give_desks()
    rehouser.use_free_desks()
    return rehouser.result()

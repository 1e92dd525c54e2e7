"""Seating the people of a staff list, once all its rows are read and it is known who leaves which desk."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from fmdesk.exchange.tables.differences import Difference, Group
from fmdesk.exchange.tables.importer import Importer
from fmdesk.exchange.tables.places import is_within, pending_move, place_name
from fmdesk.exchange.tables.table import Row
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Line, Placement
from fmdesk.model.naming import date_text, label, listed
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import recorded_placement, recorded_space
from fmdesk.planning.moves.stays import Leg
from fmdesk.planning.plans.hierarchy import desks_in
from fmdesk.planning.scheduling.worktime import start_of_day
from fmdesk.planning.seating.ledger import SeatLedger

_NO_FREE_DESK = "In their rooms, but at no desk, since none is free"


def is_former(person: Person, today: date) -> bool:
    """Whether the person's last day has passed."""
    return person.end_date is not None and person.end_date < today


@dataclass(eq=False)
class _Request:
    """A row's wish to put its person in a space, or with None in no space."""

    importer: Importer
    row: Row
    person: Person
    space: Space | None
    current_id: str | None
    joining: Difference | None  # The joiner's line in the preview, which also names their seat.
    objection: str = ""


class ListSeating:
    """Collects the places that all sheets of a staff list name, and then grants those that nothing speaks against."""

    def __init__(self, project: Project, draft: Draft, now: datetime) -> None:
        self._project, self._draft, self._now, self._today = project, draft, now, now.date()
        self._requests: list[_Request] = []
        self._listed_in: dict[str, str] = {}  # The space that the list names for each person.
        self._old_stays: dict[str, Placement] = {}  # Of those who return, as it was before it was closed.
        self._going: set[str] = set()  # People who give up their seat, and have not yet been given the new one.
        self._arrivals: dict[str, list[Leg]] = defaultdict(list)

    def close_old_stay(self, person_id: str, last_day: date) -> None:
        """End the stay that a returning person had when they left."""
        if stay := recorded_placement(self._draft, person_id):
            self._old_stays[person_id] = stay
            end = start_of_day(last_day + timedelta(days=1))
            self._draft.update(stay, end=max(end, stay.start or datetime.min))

    def request(
        self, importer: Importer, row: Row, person: Person, space: Space | None, joining: Difference | None
    ) -> None:
        if space:
            self._listed_in[person.id] = space.id
        self._requests.append(_Request(importer, row, person, space, recorded_space(self._draft, person.id), joining))

    def settle(self) -> None:
        """Seat everyone, and enter each new place and each disagreement in the preview."""
        requests = [each for each in self._requests if self._is_news(each)]
        if not requests:
            return
        view = occupancy(self._project)
        for leg in view.people.legs:
            if leg.target_id and self._needs_seat(leg.subject_id):
                self._arrivals[leg.target_id].append(leg)
        ledger = SeatLedger(self._draft, None, self._seat_takers, view.closed_at(self._now))
        for request in requests:
            self._object(request, self._own_objection(request))
        self._object_to_taken_seats(requests, ledger)
        self._grant([each for each in requests if each.person.id in self._going], ledger)
        for request in requests:
            self._enter(request)

    def _has_desks(self, space: Space | None) -> bool:
        return bool(space and space.kind is not SpaceKind.WORKSTATION and desks_in(self._draft, space.id))

    def _is_news(self, request: _Request) -> bool:
        if request.space is None:
            return request.current_id is not None
        if request.current_id == request.space.id:  # In the room, at none of its desks. An export only says so.
            return self._has_desks(request.space) and not request.row.text("Global ID")
        return not is_within(self._draft, request.current_id, request.space)

    def _needs_seat(self, subject_id: str) -> bool:
        person = self._draft.find(Person, subject_id)
        return person is not None and not is_former(person, self._today)

    def _sitting(self, space_id: str) -> list[str]:
        stays = self._draft.where(Placement, "space_id", space_id)
        ids = (stay.subject_id for stay in stays if stay.end is None)
        return [each for each in ids if each not in self._going and self._needs_seat(each)]

    def _seat_takers(self, space_id: str) -> list[str]:
        """Return those who stay in a space, and those for whom a pending move keeps a seat in it."""
        return [*self._sitting(space_id), *(leg.subject_id for leg in self._arrivals.get(space_id, ()))]

    def _own_objection(self, request: _Request) -> str:
        """Return what the person's own history or plan has against the list's place."""
        person_id, stored = request.person.id, self._project.find(Person, request.person.id)
        if stored is None or request.current_id == (request.space and request.space.id):
            return ""
        if is_former(stored, self._today):  # They start afresh, and may well get a place that they once had.
            return pending_move(self._project, person_id)
        return request.importer.objection_to(person_id, request.space, request.current_id)

    def _object(self, request: _Request, objection: str) -> None:
        """Set what speaks against a request, which may be nothing, and note whether the person goes."""
        request.objection = objection
        group = Group.ROOM_DISAGREEMENTS if objection else Group.PLACES
        if (request.joining and not objection) or request.importer.is_accepted(group, request.row):
            self._going.add(request.person.id)
        else:
            self._going.discard(request.person.id)

    def _object_to_taken_seats(self, requests: list[_Request], ledger: SeatLedger) -> None:
        """Object where a seat is taken or promised. Whoever stays as a result may keep out someone else."""
        wanting: dict[str, list[_Request]] = defaultdict(list)
        for request in requests:
            if request.space and request.current_id != request.space.id:
                wanting[request.space.id].append(request)
        unchecked = dict.fromkeys(wanting)
        while unchecked:
            space = self._draft.get(Space, unchecked.popitem()[0])
            hopeful = [each for each in wanting[space.id] if each.person.id in self._going and not each.objection]
            seats, objection = self._seats_to_spare(space, ledger)
            if objection and self._fit_by_weekday(space, hopeful, ledger):
                continue
            for request in hopeful[seats:] if objection else ():
                self._object(request, objection)
                if request.person.id not in self._going and (current := self._draft.find(Space, request.current_id)):
                    around = (each.id for each in (current, *self._draft.ancestors(current)))
                    unchecked |= dict.fromkeys(each for each in around if each in wanting)

    def _fit_by_weekday(self, space: Space, requests: list[_Request], ledger: SeatLedger) -> bool:
        """Whether they all find a seat on their own days, beside those who are there or will come."""
        people = {each for _, held in ledger.holders(space.id) for each in held} | {e.person.id for e in requests}
        demand = weekday_demand(self._draft)
        return not demand.is_uniform(people) and demand.peak(people) <= (ledger.capacities[space.id] or 0)

    def _seats_to_spare(self, space: Space, ledger: SeatLedger) -> tuple[int, str]:
        """Return how many more people a space can take, and the objection to any beyond those."""
        parts = ledger.holders(space.id)
        legs = [leg for part, _ in parts for leg in self._arrivals.get(part.id, ())]
        promise = ""
        if legs:
            promise = f"{label(self._draft, legs[0].subject_id)} moves there on {date_text(legs[0].start.date())}"
        if self._has_desks(space):
            return len(ledger.free_seats(space.id)), promise and f"no desk in it is free, since {promise}"
        if (capacity := ledger.capacities[space.id]) is None:
            return 0, ""
        sitting = self._sitting(space.id)
        if legs:
            journeys = occupancy(self._project).people.journeys
            staying = [each for each in sitting if each not in journeys]
            return max(0, capacity - len(staying) - len(legs)), promise
        # People whom the list itself puts at one desk share it.
        others = [each for each in sitting if self._listed_in.get(each) != space.id]
        if space.kind is SpaceKind.WORKSTATION and others and len(others) >= capacity:
            return 0, f"it is taken by {listed(label(self._draft, each) for each in others)}"
        return 0, ""

    def _grant(self, requests: list[_Request], ledger: SeatLedger) -> None:
        """Seat those whose desks are named, and then hand out the free desks to those who have only a room."""
        by_room: dict[str, list[_Request]] = defaultdict(list)
        for request in requests:
            if request.space and self._has_desks(request.space):
                by_room[request.space.id].append(request)
            else:
                self._seat(request, request.space)
        rooms = [self._draft.get(Space, each) for each in by_room]
        for room in sorted(rooms, key=lambda each: each.kind is SpaceKind.ROOM):  # A group of desks comes first.
            free = ledger.free_seats(room.id)
            for request in sorted(by_room[room.id], key=self._turn):
                desk = self._take_desk(request, free)
                self._seat(request, desk or room)
                if desk is None and request.current_id != room.id:
                    request.importer.remarks[_NO_FREE_DESK].append(f"{request.person.name} ({room.code or room.name})")

    def _turn(self, request: _Request) -> tuple[bool, bool, bool]:
        """Order a room's people: those who are in it already, those who return, those with needs, and the rest."""
        is_there = request.space is not None and request.current_id == request.space.id
        return not is_there, request.person.id not in self._old_stays, not request.person.needs

    def _take_desk(self, request: _Request, free: list[Space]) -> Space | None:
        """Take from the free desks the person's old one, or else the first that is accessible only if they need it."""
        old = self._old_stays.get(request.person.id)
        if old and old.space_id in (ids := [desk.id for desk in free]):
            return free.pop(ids.index(old.space_id))
        fitting = (number for number, desk in enumerate(free) if desk.accessible == bool(request.person.needs))
        return free.pop(next(fitting, 0)) if free else None

    def _seat(self, request: _Request, space: Space | None) -> None:
        person_id, old = request.person.id, self._old_stays.get(request.person.id)
        if old and space and old.space_id == space.id and not self._is_full(space):
            self._draft.put(old)
        else:
            request.importer.record_place(person_id, space and space.id)
        self._going.discard(person_id)
        if space and space.parent_id and request.space and request.current_id == request.space.id:
            # They have not moved, so their next move has not gone stale.
            for leg in occupancy(self._project).people.journeys.get(person_id, ())[:1]:
                if self._draft.get(Line, leg.line.id).expected_from_id == request.current_id:
                    self._draft.update(leg.line, expected_from_id=space.id)

    def _is_full(self, space: Space) -> bool:
        seats = 1 if space.capacity is None and space.kind is SpaceKind.WORKSTATION else space.capacity
        return seats is not None and len(self._sitting(space.id)) >= seats

    def _enter(self, request: _Request) -> None:
        importer, draft, name = request.importer, self._draft, request.person.name
        now_id, listed_id = recorded_space(draft, request.person.id), request.space and request.space.id
        if request.objection:
            importer.disagree(request.row, name, listed_id, request.current_id, request.objection)
        elif request.joining:
            request.joining.text += f", at {place_name(draft, now_id)}"
        elif not importer.is_accepted(Group.PLACES, request.row):
            importer.offer_place(request.row, name, listed_id, request.current_id)
        elif now_id != request.current_id:
            importer.offer_place(request.row, name, now_id, request.current_id)

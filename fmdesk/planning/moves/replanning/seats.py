"""The spaces of a replanning, with their seats and whatever takes those in any case."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime

from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.seating.weekdays import WEEK, Weekday
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.moves.occupancy import Occupancy
from fmdesk.planning.moves.replanning.problem import Block
from fmdesk.planning.moves.schedule_rules import ScheduleRules
from fmdesk.planning.moves.sequencing.seat_supply import ALL_SEATS, Closure
from fmdesk.planning.moves.stays import ALWAYS, Stay
from fmdesk.planning.plans.hierarchy import parts_of, rooms_by_space
from fmdesk.planning.scheduling.constraints import NEVER
from fmdesk.planning.scheduling.worktime import to_instant
from fmdesk.planning.seating.ledger import capacities, pooled_within
from fmdesk.planning.seating.needs import spaces_within


class Seats:
    """Numbers the spaces that movers use, and lists each one's capacity and blocks.

    A shared space has a number for each weekday that must be counted. It also has one, with no seats of its own, for
    each set of those days on which somebody uses it. Two people who are to be kept apart at a desk count against
    one more number, with one seat.
    """

    def __init__(
        self,
        project: Project,
        view: Occupancy,
        rules: ScheduleRules,
        place_ids: Iterable[str],
        mover_ids: Collection[str],
        closures: Iterable[Closure],
        empty_from: datetime | None,
        apart: Mapping[str, Sequence[tuple[str, str]]],
    ) -> None:
        self._empty_from = empty_from
        self._project, self._view, self._rules, self._mover_ids = project, view, rules, mover_ids
        self._demand, self._rooms, places = weekday_demand(project), rooms_by_space(project), dict.fromkeys(place_ids)
        # A room with desks is counted as a whole only if someone is in it at no desk.
        self._whole = {e for e in {self._rooms[each] for each in places} if e in places or view.people.stays_in(e)}
        self._closures = self._closures_by_space(closures)
        self.ids: list[str] = []
        self.capacities: list[int] = []
        self.counted_in: list[tuple[int, ...]] = []
        self.causes: list[dict[int, str]] = []  # For each space, who or what takes seats from an instant on.
        self.blocks: list[list[Block]] = []
        self._numbers: dict[str, dict[Weekday | None, int]] = {}  # None stands for every day.
        self._places: dict[tuple[str, tuple[int, ...]], int] = {}
        for space_id in places | dict.fromkeys(sorted(self._whole)):
            self._numbers[space_id] = {day: self._count(space_id, day) for day in self._days_to_count(space_id)}
        self._pairs = {
            desk_id: {pair: self._add(desk_id, 1, self._fixed_stays(desk_id, pair)) for pair in pairs}
            for desk_id, pairs in apart.items()
            if desk_id in places
        }

    def _add(self, space_id: str, capacity: int, blocks: list[tuple[Block, str]]) -> int:
        self.counted_in.append((len(self.ids),))
        self.ids.append(space_id)
        self.capacities.append(capacity)
        self.blocks.append([block for block, _ in blocks])
        self.causes.append({block.start: cause for block, cause in blocks})
        return len(self.ids) - 1

    def _count(self, space_id: str, day: Weekday | None) -> int:
        seats = capacities(self._project)[space_id]
        return self._add(space_id, ALL_SEATS - 1 if seats is None else seats, self._blocks(space_id, day))

    def _stays(self, space_id: str) -> list[Stay]:
        is_desk = self._project.get(Space, space_id).kind is SpaceKind.WORKSTATION
        return self._view.people.stays_in(space_id) if is_desk else self._view.people.stays_within(space_id)

    def _days_to_count(self, space_id: str) -> Sequence[Weekday | None]:
        if self._demand.is_uniform():
            return (None,)
        legs = (leg for part in parts_of(self._project, space_id) for leg in self._view.people.legs_touching(part.id))
        people = {*(each.subject_id for each in self._stays(space_id)), *(each.subject_id for each in legs)}
        return (None,) if self._demand.is_uniform(people) else self._demand.telling_days(people)

    def place(self, space_id: str, person_id: str | None = None) -> int:
        """Return the number of a space as a person uses it. With no person, it is taken on every day."""
        days = self._demand.days_of(person_id) if person_id else WEEK
        room_id = self._rooms[space_id]
        counted_in = tuple(
            number
            for each in dict.fromkeys((space_id, room_id) if room_id in self._whole else (space_id,))
            for day, number in self._numbers[each].items()
            if day is None or day in days
        )
        counted_in += tuple(number for pair, number in self._pairs.get(space_id, {}).items() if person_id in pair)
        if (space_id, counted_in) not in self._places:
            own = self._numbers[space_id].get(None)
            is_plain = own is not None and (room_id not in self._whole or None in self._numbers[room_id])
            number = own if own is not None and is_plain else self._add(space_id, 0, [])
            self._places[space_id, counted_in], self.counted_in[number] = number, counted_in
        return self._places[space_id, counted_in]

    def _closures_by_space(self, closures: Iterable[Closure]) -> dict[str, list[tuple[Block, str]]]:
        found, schedule = defaultdict(list), self._rules.schedule
        for space_id, start, end in closures:
            for part in parts_of(self._project, space_id):
                found[part.id].append((Block(start, end, ALL_SEATS), "it closes"))
            for key, seats in pooled_within(self._project, [space_id]).items():
                found[key].append((Block(start, end, seats), "some of its desks close"))
        if since := self._empty_from:
            for space_id in spaces_within(self._project, schedule.emptied_ids):
                found[space_id].append(
                    (Block(to_instant(since), NEVER, ALL_SEATS), "the schedule's rules have it empty")
                )
        return found

    def _blocks(self, space_id: str, day: Weekday | None) -> list[tuple[Block, str]]:
        people = {each.subject_id for each in self._stays(space_id)}
        present = people if day is None else set(self._demand.present(people, day))
        return [*self._closures.get(space_id, ()), *self._fixed_stays(space_id, present)]

    def _fixed_stays(self, space_id: str, person_ids: Collection[str]) -> list[tuple[Block, str]]:
        blocks = []
        for stay in self._stays(space_id):
            if stay.subject_id in person_ids and (
                stay.subject_id not in self._mover_ids or not (stay.arrival or stay.departure)
            ):
                cause = f"{label(self._project, stay.subject_id)} arrives" if stay.start != ALWAYS else ""
                blocks.append((Block(*self._rules.seat_time(stay)), cause))
        return blocks

"""Who shares a desk with whom. The people of one desk are a party, which automatic seating moves as one."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import replace

from fmdesk.model.naming import label, natural_key
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.hybrid.packing import DaySet, pack
from fmdesk.planning.seating.headcount import Seats
from fmdesk.planning.seating.ledger import capacities
from fmdesk.planning.seating.needs import Requirement

Party = tuple[str, ...]  # The first has the best claim to stay at their desk.


class Parties:
    """Forms parties of people who come on different days, and need the same kind of desk."""

    def __init__(
        self, project: Project, needs: Mapping[str, Requirement], seats: Seats, emptied: Collection[str]
    ) -> None:
        self._project, self._needs, self._seats, self._emptied = project, needs, seats, emptied
        self._demand = weekday_demand(project)

    def _days(self, party: Party) -> DaySet:
        return frozenset(day for each in party for day in self._demand.days_of(each))

    def _lacks_seat(self, person_id: str) -> bool:
        return self._seats[person_id] is None or self._seats[person_id] in self._emptied

    def _team(self, party: Party) -> str:
        return self._project.get(Person, party[0]).department_id or ""

    def _kind_of_desk(self, party: Party) -> Requirement:
        return replace(self._needs[party[0]], accessible=False)

    def need_of(self, party: Party) -> Requirement:
        """Those who share a desk already may differ in what they need, and it must suit them all."""
        needs = [self._needs[each] for each in party]
        locations = tuple(dict.fromkeys(place for each in needs for place in each.location_ids))
        type_id = next((each.type_id for each in needs if each.type_id), None)
        return Requirement(any(each.accessible for each in needs), type_id, locations)

    def _packed(self, parties: Iterable[Party], key: Callable[[Party], Hashable]) -> list[list[Party]]:
        def order(party: Party) -> tuple[bool, str, str]:
            seat = natural_key(label(self._project, self._seats[party[0]]))
            return not self.need_of(party).accessible, self._team(party), seat

        groups = defaultdict(list)
        for party in sorted(parties, key=order):
            groups[key(party)].append(party)
        return [desk for own in groups.values() for desk in pack(own, self._days)]

    def _joined(self, parties: Iterable[Party]) -> Party:
        return tuple(sorted((each for party in parties for each in party), key=self._lacks_seat))

    def as_seated(self) -> list[Party]:
        """Return a party for each desk that is shared now, and one for everybody else."""
        by_seat, parties = defaultdict(list), list[Party]()
        for person_id in self._needs:
            by_seat[self._seats[person_id]].append(person_id)
        for seat, people in by_seat.items():
            singles: list[Party] = [(each,) for each in people]
            limit = capacities(self._project)[seat] if seat else None
            if limit and len(people) > limit >= self._demand.peak(people):
                parties += map(self._joined, pack(singles, self._days))
            else:
                parties += singles
        return parties

    def _merged(self, parties: list[Party], key: Callable[[Party], Hashable], most: int) -> list[Party]:
        """Merge parties until no more than `most` are left, starting with those who must move anyway."""
        desks = sorted(self._packed(parties, key), key=lambda desk: sum(not self._lacks_seat(e[0]) for e in desk))
        merged: list[Party] = []
        excess = len(parties) - most
        for desk in desks:
            merged += [self._joined(desk)] if excess > 0 else desk
            excess -= len(desk) - 1
        return merged

    def sharing(self, seats: int, *, only_as_needed: bool) -> list[Party]:
        """Share within each team, and across teams only as far as there are too few seats."""
        in_teams = self._merged(
            self.as_seated(), lambda each: (self._team(each), self._kind_of_desk(each)), seats if only_as_needed else 0
        )
        if len(in_teams) <= seats or len(across := self._merged(in_teams, self._kind_of_desk, seats)) <= seats:
            return in_teams if len(in_teams) <= seats else across
        afresh = self._merged([(each,) for each in self._needs], self._kind_of_desk, seats)
        return min(across, afresh, key=len)

"""The spaces of a replanning, with their seats and whatever takes those in any case."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.planning.moves.occupancy import Occupancy
from fmdesk.planning.moves.replanning.problem import Block
from fmdesk.planning.moves.schedule_rules import ScheduleRules, emptied_from
from fmdesk.planning.moves.sequencing.seat_supply import ALL_SEATS, Closure
from fmdesk.planning.moves.stays import ALWAYS
from fmdesk.planning.plans.hierarchy import parts_of, rooms_by_space
from fmdesk.planning.scheduling.constraints import NEVER
from fmdesk.planning.scheduling.worktime import to_instant
from fmdesk.planning.seating.ledger import capacities
from fmdesk.planning.seating.needs import spaces_within


class Seats:
    """Numbers the spaces that movers use, and lists each one's capacity and blocks."""

    def __init__(
        self,
        project: Project,
        view: Occupancy,
        rules: ScheduleRules,
        place_ids: Iterable[str],
        mover_ids: Collection[str],
        closures: Iterable[Closure],
    ) -> None:
        self._project, self._view, self._rules, self._mover_ids = project, view, rules, mover_ids
        seats, rooms, places = capacities(project), rooms_by_space(project), dict.fromkeys(place_ids)
        # A room with desks is counted as a whole only if someone is in it at no desk.
        whole = {e for e in {rooms[each] for each in places} if e in places or view.people.stays_in(e)}
        self.ids = list(places | dict.fromkeys(sorted(whole)))
        self.numbers = {space_id: number for number, space_id in enumerate(self.ids)}
        self._closures = self._closures_by_space(closures)
        self.capacities = [ALL_SEATS - 1 if (n := seats[each]) is None else n for each in self.ids]
        self.counted_in = [
            tuple(
                self.numbers[each]
                for each in dict.fromkeys((space_id, rooms[space_id]))
                if each in whole or each == space_id
            )
            for space_id in self.ids
        ]
        self.causes: list[dict[int, str]] = []  # For each space, who or what takes seats from an instant on.
        self.blocks: list[list[Block]] = []
        for space_id in self.ids:
            blocks = self._blocks(space_id)
            self.blocks.append([block for block, _ in blocks])
            self.causes.append({block.start: cause for block, cause in blocks})

    def _closures_by_space(self, closures: Iterable[Closure]) -> dict[str, list[tuple[Block, str]]]:
        found, schedule = defaultdict(list), self._rules.schedule
        for space_id, start, end in closures:
            for part in parts_of(self._project, space_id):
                found[part.id].append((Block(start, end, ALL_SEATS), "it closes"))
        if since := emptied_from(schedule):
            for space_id in spaces_within(self._project, schedule.emptied_ids):
                found[space_id].append((Block(to_instant(since), NEVER, ALL_SEATS), "it is to be empty"))
        return found

    def _blocks(self, space_id: str) -> list[tuple[Block, str]]:
        people = self._view.people
        is_desk = self._project.get(Space, space_id).kind is SpaceKind.WORKSTATION
        blocks = list(self._closures.get(space_id, ()))
        for stay in people.stays_in(space_id) if is_desk else people.stays_within(space_id):
            if stay.subject_id not in self._mover_ids or not (stay.arrival or stay.departure):
                cause = f"{label(self._project, stay.subject_id)} arrives" if stay.start != ALWAYS else ""
                blocks.append((Block(*self._rules.seat_time(stay)), cause))
        return blocks

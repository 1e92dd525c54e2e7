"""Writing a replanned plan into its schedule. Waves keep their checklists, crews and links."""

from collections import Counter, defaultdict
from dataclasses import replace

from fmdesk.edits.deletion import remove_with_dependants
from fmdesk.edits.fields import set_task_fields
from fmdesk.edits.moves.checklists import apply_checklist, checklist_of, steps_of
from fmdesk.edits.moves.placements import update_progress
from fmdesk.edits.moves.wave_links import pass_on_links, put_waves_in_order
from fmdesk.edits.moves.wave_merging import merge_wave, waves_to_merge
from fmdesk.edits.moves.wave_names import name_in_date_order
from fmdesk.edits.moves.waves import add_wave, pin_to_window
from fmdesk.edits.scheduling.resources import set_demands
from fmdesk.edits.scheduling.timing import constrain
from fmdesk.edits.seating.shared_tasks import own_line, own_task
from fmdesk.model.base import new_id
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import PENDING, PENDING_OR_DONE, Destination, Line, Status
from fmdesk.model.moves.logistics import Demand
from fmdesk.model.naming import label, listed
from fmdesk.model.scheduling.schedules import Constraint, Element, Task
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.replanning.formulation import Formulation
from fmdesk.planning.moves.schedule_rules import has_begun, is_locked, is_wave
from fmdesk.planning.moves.sequencing.problem import Plan
from fmdesk.planning.moves.sequencing.time_windows import shared_deadline
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import to_datetime


def to_be_told_again(line: Line) -> Line:
    """Return a line whose date or desk has changed. It is no longer as it was issued."""
    status = Status.APPROVED if line.status is Status.ISSUED else line.status
    return replace(line, no_show=False, held_up=False, status=status)


class Redater:
    """Writes a solved plan to a draft that holds the formulation's project."""

    def __init__(self, draft: Draft, formulation: Formulation, plan: Plan) -> None:
        self._draft, self._formulation, self._plan = draft, formulation, plan
        self._project, self._times = formulation.project, timetable(formulation.project)
        self._changed = formulation.problem.changed_moves(plan)
        self._hosts: dict[int, str] = {}  # The task that takes the moves of each slot.
        self._redated: set[str] = set()
        self._added: list[str] = []
        self._merges: dict[str, str] = {}  # By postponed wave, the one that it joins.
        self._went_to: dict[str, Counter[int]] = defaultdict(Counter)  # By task, the slots that its people left for.
        self._staying = Counter(leg.element_id for leg in formulation.view.people.legs)
        for number in self._changed:
            legs, steps = formulation.legs[number], formulation.problem.steps(plan, number)
            for leg, slot in zip(legs, (steps[0], steps[-1])[-len(legs) :], strict=True):
                if slot != formulation.slot_of(leg):
                    self._staying[leg.element_id] -= 1
                    self._went_to[leg.element_id][slot] += 1
            if len(steps) > len(legs) and steps[0] == formulation.slot_of(legs[0]):
                self._staying[legs[0].element_id] += 1  # They still move with it, though only to swing space.

    def _element(self, element_id: str) -> Element:
        return self._draft.get(Element, element_id)

    def _lines(self, element_id: str) -> list[Line]:
        return self._draft.where(Line, "task_id", self._element(element_id).task_id)

    def write(self) -> None:
        draft, formulation = self._draft, self._formulation
        stranded = self._stranded_tasks()
        self._choose_hosts()
        for number in self._changed:
            self._move_lines(number)
        for element_id in stranded:
            for line in (each for each in self._lines(element_id) if each.status in PENDING):
                self._put(element_id, line, self._main_slot(element_id))
        hosts = {each: [self._hosts[slot] for slot in slots] for each, slots in self._went_to.items()}
        emptied = self._emptied_tasks()
        self._equip_new_waves()
        pass_on_links(draft, formulation.dating.waits, hosts, emptied)
        self._remove(emptied)
        for element in filter(None, (draft.find(Element, each) for each in (*self._went_to, *self._hosts.values()))):
            if element.id in self._times:
                update_progress(draft, element, self._times[element.id])
            if is_wave(draft, element) and (deadline := shared_deadline(draft, element.task_id)):
                set_task_fields(draft, element, deadline=deadline)
        for wave_id, host_id in self._merges.items():
            merge_wave(draft, self._element(wave_id), self._element(host_id))
        if self._changed or emptied or formulation.latitude.held_ids:
            put_waves_in_order(draft, formulation.schedule)
        self._hold_unchanged_tasks()

    def _stranded_tasks(self) -> list[str]:
        """Find the tasks on impossible days that have pending moves of things. Those follow the task's people."""
        formulation, found = self._formulation, []
        for element in formulation.rules.elements:
            timing = self._times[element.id]
            things = [
                e
                for e in self._lines(element.id)
                if e.status in PENDING and not self._project.find(Person, e.subject_id)
            ]
            is_barred = formulation.rules.is_blackout(timing.start_at) and not is_locked(self._project, element)
            if things and (timing.start_at < formulation.opens or is_barred or any(each.no_show for each in things)):
                found.append(element.id)
                if not self._went_to[element.id]:
                    later = (e for e in formulation.open_slots if formulation.periods[e].start >= timing.finish_at)
                    self._went_to[element.id][next(later)] += 1
        return found

    def _main_slot(self, element_id: str) -> int:
        slots = self._went_to[element_id]
        return min(slots, key=lambda slot: (-slots[slot], slot))

    def _choose_hosts(self) -> None:
        """A slot's own task takes its newcomers. A task that all its people leave goes with most of them."""
        formulation, project = self._formulation, self._project
        unstarted = [e for e in formulation.rules.elements if not (has_begun(e) or self._times[e.id].is_summary)]
        slots = {formulation.periods[each][1:3]: each for each in formulation.open_slots}
        free = [each for each in unstarted if not is_locked(project, each)]
        for element in sorted(free, key=lambda each: (not is_wave(project, each), -self._staying[each.id])):
            timing = self._times[element.id]
            slot = slots.get((timing.start_at, timing.finish_at))
            if slot is not None and (self._staying[element.id] or element.id not in self._went_to):
                self._hosts.setdefault(slot, element.id)
        leaving = [each for each in unstarted if each.id in self._went_to and not self._staying[each.id]]
        for element in sorted(leaving, key=lambda each: -max(self._went_to[each.id].values())):
            wanted = (slot for slot, _ in self._went_to[element.id].most_common() if slot not in self._hosts)
            if not project.get(Task, element.task_id).closed_ids and (slot := next(wanted, None)) is not None:
                self._hosts[slot] = element.id
                self._redated.add(element.id)
                pin_to_window(self._draft, element, formulation.periods[slot], formulation.rules.calendar)
        used = {slot for number in self._changed for slot in formulation.problem.steps(self._plan, number)}
        for slot in sorted(
            used.union(*self._went_to.values()).intersection(formulation.open_slots) - self._hosts.keys()
        ):
            wave = add_wave(self._draft, formulation.schedule, formulation.periods[slot], formulation.rules.calendar)
            self._hosts[slot] = wave.id
            self._added.append(wave.id)
        if formulation.latitude.merges_waves:
            staying = [each for each in free if self._staying[each.id] > 0]
            self._merges = waves_to_merge(project, staying, formulation.latitude.held_ids)
        if self._added or self._redated or formulation.latitude.held_ids:
            redated = self._redated.union(formulation.latitude.held_ids)
            name_in_date_order(self._draft, formulation.schedule, self._added, redated, self._merges)

    def _task_for(self, element_id: str, slot: int) -> str:
        """Return the task for a move that is now in the given one. In its own slot it stays where it is."""
        timing = self._times[element_id]
        stays = self._formulation.periods[slot][1:3] == (timing.start_at, timing.finish_at)
        return own_task(self._draft, self._element(element_id if stays else self._hosts[slot])).id

    def _put(self, element_id: str, line: Line, slot: int) -> Line:
        line = own_line(self._draft, self._element(element_id), line)
        return self._draft.put(replace(to_be_told_again(line), task_id=self._task_for(element_id, slot)))

    def _move_lines(self, number: int) -> None:
        draft, formulation = self._draft, self._formulation
        *old_stops, leg = legs = formulation.legs[number]
        stop, group = self._plan.stops.get(number), formulation.problem.moves[number].group
        assert group is not None
        line = self._put(leg.element_id, leg.line, self._plan.arrivals[number])
        swing_id = formulation.seats.ids[stop.space] if stop else None
        line = draft.update(line, kept=formulation.groups[group].kept, expected_from_id=swing_id or legs[0].origin_id)
        if old_stops and stop:
            draft.update(self._put(old_stops[0].element_id, old_stops[0].line, stop.window), to_id=swing_id)
        elif old_stops:
            remove_with_dependants(draft, [own_line(draft, self._element(old_stops[0].element_id), old_stops[0].line)])
        elif stop:
            first = replace(line, id=new_id(), task_id=self._task_for(leg.element_id, stop.window), to_swing=True)
            draft.put(replace(first, destination=Destination.SPACE, to_id=swing_id, expected_from_id=leg.origin_id))
        for item in self._project.where(Item, "assignee_ids", leg.subject_id):
            for own in self._project.where(Line, "subject_id", item.id):
                if own.task_id == leg.line.task_id and own.status in PENDING:
                    self._put(leg.element_id, own, self._plan.arrivals[number])

    def _emptied_tasks(self) -> list[str]:
        """Find the waves, and the tasks that this plan has emptied, in which nothing is planned any more."""
        found = []
        for element in (self._element(each.id) for each in self._formulation.rules.elements):
            task = self._draft.get(Task, element.task_id)
            has_more = task.closed_ids or task.from_ids or task.to_ids or self._times[element.id].is_summary
            may_go = (task.is_wave or element.id in self._went_to) and not has_more
            if may_go and not any(each.status in PENDING_OR_DONE for each in self._lines(element.id)):
                found.append(element.id)
        return found

    def _remove(self, emptied: list[str]) -> None:
        """Remove tasks with their checklists. Moves that are cancelled or on hold pass to another task."""
        draft, removed = self._draft, []
        others = [each.id for each in self._formulation.rules.elements if each.id not in emptied] + self._added
        for element_id in emptied:
            heirs = [self._hosts[self._main_slot(element_id)]] if element_id in self._went_to else others[-1:]
            if heirs or not self._lines(element_id):
                for line in self._lines(element_id):
                    line = own_line(draft, self._element(element_id), line)
                    draft.update(line, task_id=own_task(draft, self._element(heirs[0])).id)
                removed.append(f"“{label(draft, element_id)}”")
                steps = (each for each in steps_of(draft, self._element(element_id)) if not has_begun(each))
                remove_with_dependants(draft, [self._element(element_id), *steps])
        if removed:
            draft.notes.append(f"Removed, since nobody is left in it: {listed(removed, 6)}.")

    def _equip_new_waves(self) -> None:
        """Give each new wave the crews and the checklist of the tasks that its people come from."""
        draft = self._draft
        for wave_id in self._added:
            sources = [
                self._project.get(Element, each)
                for each, slots in self._went_to.items()
                if any(self._hosts[slot] == wave_id for slot in slots)
            ]
            units: dict[str, float] = {}
            for demand in (each for source in sources for each in draft.where(Demand, "task_id", source.task_id)):
                units[demand.resource_id] = max(demand.units, units.get(demand.resource_id, 0))
            set_demands(draft, self._element(wave_id), units)
            if checklist := next(filter(None, (checklist_of(self._project, each) for each in sources)), None):
                draft.take(replace(apply_checklist(draft, checklist, [self._element(wave_id)]), notes=()))

    def _hold_unchanged_tasks(self) -> None:
        """Pin any move task that the new dates would drag along, since the plan counts on its staying."""
        draft = self._draft
        kept = [
            e.id for e in self._formulation.rules.elements if e.id not in self._redated and draft.find(Element, e.id)
        ]
        times = timetable(draft)
        for element_id in kept:
            start = self._times[element_id].start_at
            if times[element_id].start_at != start and any(each.status in PENDING for each in self._lines(element_id)):
                constrain(draft, self._element(element_id), Constraint.MUST_START_ON, to_datetime(start))

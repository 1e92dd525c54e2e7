"""Writing a plan into its schedule, as waves: ordinary tasks, pinned to their windows and linked in order."""

from collections import defaultdict
from dataclasses import replace
from itertools import count, pairwise

from fmdesk.edits.deletion import remove_with_dependants
from fmdesk.edits.scheduling.resources import set_demands
from fmdesk.edits.scheduling.tasks import append_task, calendar_for_day, put_under
from fmdesk.edits.seating.shared_tasks import own_line, own_task
from fmdesk.model.base import new_id
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import PENDING, Destination, Line
from fmdesk.model.moves.logistics import Demand
from fmdesk.model.naming import counted, label, listed
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import Constraint, Element, Link, MoveType, Schedule, Task
from fmdesk.planning.moves.schedule_rules import with_wave_rules
from fmdesk.planning.moves.sequencing.formulation import Formulation
from fmdesk.planning.moves.sequencing.problem import Plan
from fmdesk.planning.moves.sequencing.time_windows import shared_deadline
from fmdesk.planning.moves.sequencing.windows import Window
from fmdesk.planning.scheduling.worktime import day_of
from fmdesk.planning.seating.needs import spaces_within


def pin_to_window(draft: Draft, element: Element, window: Window, calendar: Calendar | None) -> Element:
    """Give a task the dates of a move window. On a day off it gets a seven-day calendar."""
    task = own_task(draft, element)
    if task.constraint is Constraint.MUST_MOVE_OUT_BY and task.deadline is None:
        draft.update(task, deadline=task.constraint_time, deadline_empties=True)
    draft.update(task, constraint=Constraint.MUST_START_ON, constraint_time=window.when, other_constraint="")
    usual = {"calendar_id": calendar and calendar.id, "duration": window.duration, "elapsed": False}
    element = draft.update(element, levelling_delay=None, **usual)
    return draft.update(
        element, calendar_id=calendar_for_day(draft, element, day_of(window.when)) or element.calendar_id
    )


def add_wave(draft: Draft, schedule: Schedule, window: Window, calendar: Calendar | None) -> Element:
    """Add a wave with no name and no moves."""
    wave = append_task(draft, schedule.id, Task(move_type=MoveType.NOT_DEFINED, is_wave=True))
    return pin_to_window(draft, wave, window, calendar)


class WaveWriter:
    """Writes a solved plan to `draft`: adds the waves, moves the lines into them, and removes the emptied tasks."""

    def __init__(self, formulation: Formulation, plan: Plan) -> None:
        self._formulation, self._plan, self._project = formulation, plan, formulation.project
        self.draft = Draft(self._project)
        self.waves: dict[int, Element] = {}  # By window.
        self._windows_by_task: dict[str, set[int]] = defaultdict(set)  # Where each old task's lines went.

    def write(self) -> None:
        draft, schedule = self.draft, self._formulation.schedule
        draft.put(with_wave_rules(schedule, self._formulation.wave_rules))
        for window in sorted(self._plan.heads):
            self.waves[window] = add_wave(
                draft, schedule, self._formulation.windows[window], self._formulation.calendar
            )
        for earlier, later in pairwise(self.waves.values()):
            draft.put(Link(predecessor_id=earlier.id, successor_id=later.id, by_sequencing=True))
        self._move_lines()
        self._transfer_links()
        self._transfer_demands()
        self._remove_emptied_tasks()
        taken = {label(draft, each.id) for each in draft.where(Element, "schedule_id", schedule.id)}
        names = (name for number in count(1) if (name := f"Wave {number}") not in taken)
        for wave in self.waves.values():
            task = draft.get(Task, wave.task_id)
            draft.update(task, name=task.name or next(names), deadline=shared_deadline(draft, task.id))

    def _own_line(self, element_id: str, line: Line) -> Line:
        return own_line(self.draft, self._project.get(Element, element_id), line)

    def _move_lines(self) -> None:
        draft, formulation, plan = self.draft, self._formulation, self._plan
        arrivals = {}
        for mover, journey in enumerate(formulation.journeys):
            *old_stops, leg = journey
            for old in old_stops:
                draft.remove(self._own_line(old.element_id, old.line))
                self._windows_by_task[old.element_id].add(plan.departure(mover))
            line, origin_id = self._own_line(leg.element_id, leg.line), journey[0].origin_id
            line = replace(
                line,
                no_show=False,
                held_up=False,
                kept=formulation.groups[formulation.problem.movers[mover].group].kept,
            )
            if stop := plan.stops.get(mover):
                swing_id = formulation.space_ids[stop.space]
                first = draft.put(replace(line, id=new_id(), task_id=self.waves[stop.window].task_id, to_swing=True))
                draft.update(first, destination=Destination.SPACE, to_id=swing_id, expected_from_id=origin_id)
                origin_id = swing_id
            task_id = arrivals[leg.element_id, leg.subject_id] = self.waves[plan.arrivals[mover]].task_id
            draft.put(replace(line, task_id=task_id, expected_from_id=origin_id))
            self._windows_by_task[leg.element_id].update((plan.departure(mover), plan.arrivals[mover]))
        for element_id in self._windows_by_task:
            for line in draft.where(Line, "task_id", draft.get(Element, element_id).task_id):
                item = draft.find(Item, line.subject_id)
                owners = [
                    key for each in (item.assignee_ids if item else ()) if (key := (element_id, each)) in arrivals
                ]
                if owners and line.status in PENDING:
                    draft.update(line, task_id=arrivals[owners[0]])

    def _transfer_links(self) -> None:
        """Link each old task's predecessors to its first wave, and its successors to its last."""
        windows_by_task, firsts, lasts = self._windows_by_task, defaultdict(list), defaultdict(list)
        for wait in (each for waits in self._formulation.dating.waits.values() for each in waits):
            before_id, after_id = wait.before.id, wait.after.id
            if before_id in windows_by_task and after_id not in windows_by_task:
                lasts[after_id].append((max(windows_by_task[before_id]), wait.link.lag, wait.link))
            elif after_id in windows_by_task and before_id not in windows_by_task:
                firsts[before_id].append((-min(windows_by_task[after_id]), wait.link.lag, wait.link))
        for after_id, links in lasts.items():
            window, _, link = max(links, key=lambda each: each[:2])
            self.draft.put(
                replace(
                    link, id=new_id(), predecessor_id=self.waves[window].id, successor_id=after_id, by_sequencing=True
                )
            )
        for before_id, links in firsts.items():
            window, _, link = max(links, key=lambda each: each[:2])
            self.draft.put(
                replace(
                    link, id=new_id(), predecessor_id=before_id, successor_id=self.waves[-window].id, by_sequencing=True
                )
            )

    def _transfer_demands(self) -> None:
        """Give each wave the largest demand for each resource among the tasks whose moves it takes."""
        needs: dict[int, dict[str, float]] = defaultdict(dict)
        for element_id, windows in self._windows_by_task.items():
            for demand in self._project.where(Demand, "task_id", self._project.get(Element, element_id).task_id):
                for window in windows:
                    needs[window][demand.resource_id] = max(demand.units, needs[window].get(demand.resource_id, 0))
        for window, units in needs.items():
            set_demands(self.draft, self.waves[window], units)

    def _inherit_notes_and_position(self, emptied: list[Element]) -> None:
        """Waves keep the notes of the tasks that they replace. One that replaces a nested task stands in its place."""
        draft = self.draft
        for window, wave in self.waves.items():
            sources = [each for each in emptied if window in self._windows_by_task[each.id]]
            tasks = [draft.get(Task, each.task_id) for each in sources]
            notes = dict.fromkeys(line for each in tasks for line in each.description.splitlines())
            own = draft.update(draft.get(Task, wave.task_id), description="\n".join(notes))
            feeders = [each for each, windows in self._windows_by_task.items() if window in windows]
            if (
                len(feeders) == len(sources) == 1
                and sources[0].schedule_id == wave.schedule_id
                and sources[0].parent_id
            ):
                put_under(draft, draft.get(Element, wave.id), draft.get(Element, sources[0].parent_id), sources[0])
                if len(self._windows_by_task[feeders[0]]) == 1:
                    draft.update(own, name=tasks[0].name)

    def _remove_emptied_tasks(self) -> None:
        draft, redated = self.draft, []
        emptied: list[Element] = []
        kept: list[Element] = []
        emptied_places = set(spaces_within(draft, self._formulation.schedule.emptied_ids))
        for element in (draft.get(Element, each) for each in self._windows_by_task):
            task = draft.get(Task, element.task_id)
            # The schedule itself remembers its places to be emptied, so no task need stay behind for them.
            states_origins = task.deadline or not emptied_places.issuperset(task.from_ids)
            has_more = (
                task.closed_ids
                or (task.from_ids and states_origins)
                or task.to_ids
                or draft.where(Element, "parent_id", element.id)
            )
            has_lines = bool(draft.where(Line, "task_id", task.id))
            if has_more or has_lines:
                kept.append(element)
            else:
                emptied.append(element)
            if task.constraint is Constraint.MUST_START_ON:
                redated.append(element)
        for elements, text in (
            (redated, "Moves get new dates in spite of “must start on” in {}."),
            (emptied, "The waves replace {}."),
            (kept, "Other things are planned in {}, and keep their dates."),
        ):
            if elements:
                names = listed(sorted(f"“{label(draft, each.id)}”" for each in elements))
                draft.notes.append(text.format(f"{counted(len(elements), 'task')}: {names}"))
        first = min((each for each in emptied if each.parent_id is None), key=lambda each: each.position, default=None)
        if first and first.schedule_id == self._formulation.schedule.id:
            for wave in self.waves.values():
                put_under(draft, draft.get(Element, wave.id), self._formulation.schedule, first)
        self._inherit_notes_and_position(emptied)
        to_delete = {each.id for each in emptied}
        for element in emptied:  # A summary with nothing left in it would turn into a task.
            for holder in draft.ancestors(element):
                inside = {each.id for each in draft.where(Element, "parent_id", holder.id)}
                if inside <= to_delete and not draft.where(Line, "task_id", holder.task_id):
                    to_delete.add(holder.id)
        remove_with_dependants(draft, [draft.get(Element, each) for each in to_delete])

"""Importing a list of moves."""

from dataclasses import replace
from datetime import date, datetime
from typing import Any

from fmdesk.edits.fields import set_task_fields
from fmdesk.edits.moves.lines import usual_crates
from fmdesk.edits.moves.placements import complete_lines
from fmdesk.edits.scheduling.tasks import append_task, new_schedule
from fmdesk.edits.scheduling.timing import constrain
from fmdesk.edits.seating.shared_tasks import own_line, own_task
from fmdesk.errors import Refused
from fmdesk.exchange.tables.differences import Decisions, FieldChange, Group, field_changes
from fmdesk.exchange.tables.importer import Importer, full_name
from fmdesk.exchange.tables.move_dates import TaskFields, is_named_for_its_date, name_for, timing_of, timing_text
from fmdesk.exchange.tables.move_matching import (
    OPEN,
    RequestedMove,
    done_otherwise,
    match_in_other_task,
    match_in_same_task,
    stored_moves,
)
from fmdesk.exchange.tables.row_reader import Declined
from fmdesk.exchange.tables.table import Row, Table
from fmdesk.fields.moves import MOVE
from fmdesk.model.directory import name_key
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import PENDING, Destination, Line, Status
from fmdesk.model.naming import alphanumeric_key, label, words
from fmdesk.model.project import Project
from fmdesk.model.rules.moves import why_immovable
from fmdesk.model.scheduling.schedules import Constraint, Element, MoveType, Schedule, Task
from fmdesk.model.scheduling.task_tree import elements_in, live_schedules
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import recorded_space
from fmdesk.planning.moves.summary import NO_SPACE_LABELS, destination_label
from fmdesk.planning.scheduling.durations import format_duration
from fmdesk.planning.scheduling.worktime import day_of, start_of_day

_NO_SPACE = {alphanumeric_key(text): kind for kind, text in NO_SPACE_LABELS.items()} | {
    **dict.fromkeys(("", "tbd", "tbc", "undecided"), Destination.UNDECIDED),
    **dict.fromkeys(("leaver", "leave", "left", "moveout"), Destination.LEAVING),
    **dict.fromkeys(("dispose", "disposed", "scrap"), Destination.DISPOSAL),
}

# The statuses that a move has passed through to reach each of these.
_EARLIER_STATUSES = {
    Status.APPROVED: {Status.REQUESTED},
    Status.ISSUED: {Status.REQUESTED, Status.APPROVED},
    Status.ON_HOLD: set(PENDING),
    Status.REJECTED: set(OPEN),
    Status.CANCELLED: set(OPEN),
}

_TOLD = ". Notices have already been issued"
_ITEM_ONLY = "A row with a tag moves that item, not its person"
_START_KEPT = "The start date given is for new schedules, so this one keeps its own"
_RESEQUENCE = "Sequence the moves again, since these have a new destination"
_IN_WAVES = "Left in the waves that sequencing gave them"
_DONE_BEFORE = "Taken for moves that are already done. To plan one again, give it a later date"


class MoveImporter(Importer):
    """Adds or updates moves, with the tasks and schedules that they need."""

    def __init__(self, project: Project, draft: Draft, table: Table, now: datetime, decisions: Decisions) -> None:
        super().__init__(project, draft, table, now, decisions)
        self._stated: dict[tuple[str, str], tuple[object, int]] = {}
        self._elements: dict[str, dict[str, Element]] = {}  # By schedule, then by name.
        self._written: dict[str, str] = {}  # Each new or redated line's element.
        self._new_schedule_ids: set[str] = set()
        self._vacated_task_ids: set[str] = set()
        self._done: dict[str, str] = {}  # The element of each line that its row ticks off.
        self._names_tasks = any(row.text("Task") for row in table.rows)

    def _subject_id(self, row: Row) -> str:
        if tag := row.key("Tag"):
            items = self.tagged(row)
            if len(items) != 1:
                raise Refused(f"{'several items have' if items else 'no item has'} the tag {tag}")
            if reason := why_immovable(items[0]):
                raise Refused(f"{label(self.draft, items[0].id)} cannot be moved: {reason}")
            if row.text("Employee ID") or row.text("Email") or self.people.matching(name=full_name(row)):
                self.remarks[_ITEM_ONLY].append(tag)
            return items[0].id
        if exported := self.by_global_id(Line, row):
            person = self.draft.find(Person, exported.subject_id)
            named = self.people.matching(row.code("Employee ID"), row.text("Email"), full_name(row))
            if person and named and person.id not in [each.id for each in named]:
                raise Refused(
                    f"its Global ID is that of {person.name}'s move. Clear it to plan a move for someone else"
                )
            return exported.subject_id
        employee_id, email, name = row.key("Employee ID"), row.text("Email"), full_name(row)
        if not (employee_id or email or name):
            raise Refused("it has no employee id, email, name or tag")
        if not (employee_id or email) and not self.people.matching(name=name):
            return self.actor(name).id
        person = self.people.get(employee_id, email, name, was_number=self.id_lost_zeros(row))
        if (namesakes := self.people.matching(name=name)) and person not in namesakes:
            raise Refused(f"“{employee_id or email}” is {person.name}, not {name}")
        return person.id

    def _destination(self, row: Row, exported: Line | None) -> tuple[Destination, str | None] | None:
        """Return the kind of destination and its space, or None if the row does not give one."""
        text, room = row.text("To Space"), row.text("To Desk's Room")
        text = text if alphanumeric_key(text) else room or text
        if not text:
            return None
        if alphanumeric_key(text) in _NO_SPACE and not self.spaces.matching(text):
            return _NO_SPACE[alphanumeric_key(text)], None
        space = self.space(row, "To ", exported and exported.to_id)
        return (Destination.SPACE, space.id) if space else (Destination.UNDECIDED, None)

    def _schedule(self, row: Row) -> Schedule:
        options = self.table.options
        name = options.schedule or row.text("Schedule")
        if known := self.named(Schedule, name) if name else live_schedules(self.draft):
            if (
                options.start
                and known[0].id not in self._new_schedule_ids
                and day_of(options.start) != known[0].start.date()
            ):
                self.remarks[_START_KEPT] = [known[0].name]
            return known[0]
        schedule = self.create(new_schedule(self.draft, name or "Moves", options.start or self.today))
        self._new_schedule_ids.add(schedule.id)
        return schedule

    def _named_elements(self, schedule: Schedule) -> dict[str, Element]:
        if schedule.id not in self._elements:
            rows = sorted(elements_in(self.draft, schedule), key=lambda each: each.actual_finish is not None)
            self._elements[schedule.id] = {name_key(label(self.draft, each.id)): each for each in reversed(rows)}
        return self._elements[schedule.id]

    def _element(self, schedule: Schedule, requested: RequestedMove) -> Element:
        """Return the task that a new or redated move joins, creating it if need be."""
        name, elements = requested.task_name or name_for(requested.timing), self._named_elements(schedule)
        if (listed_as := elements.get(name_key(name))) and (known := self.draft.find(Element, listed_as.id)):
            if not known.actual_finish:
                return known
            if requested.task_name:
                raise Refused(f"the task “{name}” is finished. Put the move in another")
        task = Task(name=name, move_type=MoveType.NOT_DEFINED)
        elements[name_key(name)] = element = append_task(self.draft, schedule.id, task)
        return element

    def _match(self, row: Row, requested: RequestedMove, exported: Line | None) -> tuple[Line | None, Element]:
        """Return the stored move that the row is about, if any, and the task that it belongs in."""
        draft, schedule = self.draft, self._schedule(row)
        moves = stored_moves(draft, requested.subject_id, schedule.id, self._claimed)
        name = name_key(requested.task_name or name_for(requested.timing))
        named = self._named_elements(schedule).get(name)
        if exported:
            for _, home, task in (each for each in moves if each.line.id == exported.id):
                is_older = task.is_wave and not named  # Sequencing has since replaced the task that it names.
                if requested.same_task(task) or is_older or exported.status not in OPEN:
                    return exported, home
            return exported, self._element(schedule, requested)
        who = label(draft, requested.subject_id)
        self.claim((requested.subject_id, schedule.id, name), row, f"{who} in this task")
        names_wave = bool(named and (wave := draft.find(Task, named.task_id)) and wave.is_wave)
        if found := match_in_same_task(
            draft, requested, moves, list_names_tasks=self._names_tasks, names_wave=names_wave
        ):
            return found.line, found.element
        found = match_in_other_task(requested, moves, list_names_tasks=self._names_tasks)
        if not (found and requested.same_place(found.line)) and (done := done_otherwise(requested, moves)):
            wanted = label(draft, requested.place and requested.place[1]) or "another place"
            text = f"{who}: the list says {wanted}, but the move was made to {destination_label(draft, done.line)}"
            if not self.offer(Group.MOVE_DISAGREEMENTS, row, text):
                raise Declined
        return found and own_line(draft, found.element, found.line), self._element(schedule, requested)

    def _is_first_to_state(self, element: Element, row: Row, what: str, value: object) -> bool:
        """Whether this row is the first to give its task this value.

        A row that contradicts an earlier one is refused.
        """
        earlier, number = self._stated.setdefault((element.id, what), (value, row.number))
        if earlier != value:
            raise Refused(f"row {number} gives the task “{label(self.draft, element.id)}” another {what}")
        return number == row.number

    def _set_timing(self, row: Row, element: Element, timing: TaskFields) -> None:
        """Give a task the row's dates and duration. For a task that the project has, that is the user's choice."""
        element, task = self.draft.get(Element, element.id), self.draft.get(Task, element.task_id)
        duration, changes = row.duration("Duration", "d"), []
        if duration and self._is_first_to_state(element, row, "duration", duration):
            old = format_duration(element.duration, elapsed=element.elapsed)
            if duration != (element.duration, element.elapsed):
                changes.append(FieldChange("duration", old, format_duration(duration[0], elapsed=duration[1])))
        is_redated = bool(timing) and self._is_first_to_state(element, row, "date", timing)
        if is_redated := is_redated and replace(task, **timing) != task:
            changes.append(FieldChange("date", timing_text(task), timing_text(replace(task, **timing))))
        if not changes:
            return
        if self.project.lookup(element.id):
            text = f"{task.name}: {'; '.join(map(str, changes))}"
            if any(line.status is Status.ISSUED for line in self.draft.where(Line, "task_id", task.id)):
                text += _TOLD
            if not self.offer(Group.DATES, row, text, replaces=True):
                return
        if duration:
            self.draft.update(element, duration=duration[0], elapsed=duration[1])
        if is_redated:
            constrain(self.draft, element, timing["constraint"], timing["constraint_time"])
            set_task_fields(self.draft, element, **timing)

    def _status(self, row: Row, stored: Line | None) -> Status | None:
        """Return the row's status, unless it would undo a step that was taken in fmdesk."""
        status = row.choice("Move Status", Status)
        if stored and status in _EARLIER_STATUSES.get(stored.status, ()):
            assert status
            text = (
                f"{label(self.draft, stored.subject_id)}: the list says {words(status).lower()}, "
                f"but the move is {words(stored.status).lower()}"
            )
            return status if self.offer(Group.MOVE_DISAGREEMENTS, row, text) else None
        return status

    def _offer_line(self, row: Row, stored: Line | None, listed: Line, *, ticked_off: bool) -> bool:
        draft, who = self.draft, label(self.draft, listed.subject_id)
        if stored is None:
            text = f"{who} to {destination_label(draft, listed)}, in “{label(draft, listed.task_id)}”"
            return self.offer(Group.ADDED, row, text)
        changes = field_changes(draft, stored, replace(listed, destination=stored.destination, to_id=stored.to_id))
        if (stored.destination, stored.to_id) != (listed.destination, listed.to_id):
            changes.insert(0, FieldChange("to", destination_label(draft, stored), destination_label(draft, listed)))
        if ticked_off:
            changes.append(FieldChange("status", words(stored.status).lower(), "completed"))
        text = f"{who}: {'; '.join(map(str, changes))}"
        if stored.status is Status.ISSUED and (stored.task_id, stored.to_id) != (listed.task_id, listed.to_id):
            text += _TOLD
        return self.offer(Group.DETAILS, row, text, replaces=any(each.old for each in changes))

    def read(self, row: Row) -> Line:
        subject_id, exported = self._subject_id(row), self.by_global_id(Line, row)
        place, timing = self._destination(row, exported), timing_of(row)
        destination, to_id = place or (Destination.UNDECIDED, None)
        if destination is Destination.DISPOSAL and not self.draft.find(Item, subject_id):
            raise Refused("only items go to disposal")
        crates, undated = row.value("Crates", MOVE["crates"]), bool(row.text("Date")) or row.clears("Date")
        requested = RequestedMove(subject_id, place, row.text("Task"), timing, undated=undated and not timing)
        stored, element = self._match(row, requested, exported)
        line = stored or Line(
            id=self.fresh_id(row), task_id="", subject_id=subject_id, crates=usual_crates(self.draft, subject_id)
        )
        self.claim(line.id, row, label(self.draft, subject_id))
        if line.status is Status.COMPLETED:
            if not exported and recorded_space(self.draft, subject_id) != line.to_id:
                self.remarks[_DONE_BEFORE].append(label(self.draft, subject_id))
            return line  # History is not rewritten.
        task, status = self.draft.get(Task, element.task_id), self._status(row, stored)
        values: dict[str, Any] = {"task_id": task.id, **row.values(without=("crates", "status")), **row.cleared(Line)}
        if place or not stored:
            values |= {"destination": destination, "to_id": to_id}
        # An export brings its own placements. Any other row that says "completed" has to record one.
        ticked_off = status is Status.COMPLETED and line.status in PENDING and bool(stored or not row.text("Global ID"))
        if crates is not None:
            values["crates"] = crates
        if status and not ticked_off:
            values["status"] = status
        listed = replace(line, **values)
        if (listed != line or ticked_off) and not self._offer_line(row, stored, listed, ticked_off=ticked_off):
            if line.task_id != task.id:
                raise Declined
            listed, ticked_off = line, False
        if task.is_wave and name_key(requested.task_name) != name_key(task.name) and line.task_id == task.id:
            if not requested.same_task(task):
                self.remarks[_IN_WAVES].append(label(self.draft, subject_id))
            if listed.to_id != line.to_id:
                self.remarks[_RESEQUENCE].append(label(self.draft, subject_id))
        elif requested.undated and task.constraint is Constraint.MUST_START_ON:
            self._set_timing(row, element, {"constraint": Constraint.AS_SOON_AS_POSSIBLE, "constraint_time": None})
        else:
            self._set_timing(row, element, timing)
        if ticked_off:
            self._done[line.id] = element.id
        if listed == line:
            return line
        values["task_id"] = own_task(self.draft, element).id
        if line.task_id == task.id:
            line = own_line(self.draft, element, line)
        if line.task_id != values["task_id"]:
            self._written[line.id] = element.id
            self._vacated_task_ids.add(line.task_id)
        return self.draft.put(replace(line, **values))

    def _remove_emptied_tasks(self) -> None:
        """Remove the tasks that an earlier import named after their date, once all their moves have other dates."""
        draft = self.draft
        for task in filter(None, (draft.find(Task, task_id) for task_id in self._vacated_task_ids)):
            homes = draft.where(Element, "task_id", task.id)
            is_empty = len(homes) == 1 and len(list(draft.referrers(task))) == 1 and not any(draft.referrers(homes[0]))
            if is_empty and is_named_for_its_date(task):
                draft.remove(homes[0])
                draft.remove(task)

    def finish(self) -> None:
        draft = self.draft
        self._remove_emptied_tasks()
        for schedule in filter(None, (draft.find(Schedule, each) for each in self._new_schedule_ids)):
            dates: list[date] = [
                when for each in elements_in(draft, schedule) if (when := draft.get(Task, each.task_id).constraint_time)
            ]
            if not self.table.options.start and dates and min(map(day_of, dates)) < schedule.start.date():
                draft.update(schedule, start=start_of_day(min(map(day_of, dates))))
        snapshot = draft.snapshot() if self._written else draft
        for line_id, element_id in self._written.items():
            line, leg = draft.get(Line, line_id), occupancy(snapshot, element_id).own_legs.get(line_id)
            draft.update(line, expected_from_id=leg.origin_id if leg else recorded_space(draft, line.subject_id))

        if done := [(draft.get(Element, home), draft.get(Line, each)) for each, home in self._done.items()]:
            draft.take(complete_lines(draft.snapshot(), done, self.today))

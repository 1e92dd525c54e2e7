"""Importing a list of moves."""

from dataclasses import replace
from datetime import date, datetime
from typing import Any

from fmdesk.edits.fields import set_task_fields
from fmdesk.edits.lines import usual_crates
from fmdesk.edits.sharing import own_line, own_task
from fmdesk.edits.tasks import append_task, new_schedule
from fmdesk.edits.timing import constrain
from fmdesk.errors import Refused
from fmdesk.exchange.tables.context import Importer, full_name
from fmdesk.exchange.tables.table import Row, Table
from fmdesk.model.directory import name_key
from fmdesk.model.draft import Draft
from fmdesk.model.furniture import Item
from fmdesk.model.moves import (
    PENDING,
    UNDATED_CONSTRAINTS,
    Constraint,
    Destination,
    Element,
    Line,
    MoveType,
    Schedule,
    Status,
    Task,
)
from fmdesk.model.naming import label, spoken, squashed
from fmdesk.model.outline import elements_in, live_schedules
from fmdesk.model.project import Project
from fmdesk.model.rules.schedules import why_immovable
from fmdesk.planning.constraints import parse_constraint
from fmdesk.planning.occupancy import occupancy
from fmdesk.planning.recorded import recorded_space
from fmdesk.planning.summary import NO_SPACE_LABELS
from fmdesk.planning.worktime import day_of, start_of_day

_NO_SPACE = {squashed(text): kind for kind, text in NO_SPACE_LABELS.items()} | {
    **dict.fromkeys(("", "tbd", "tbc", "undecided"), Destination.UNDECIDED),
    **dict.fromkeys(("leaver", "leave", "left", "moveout"), Destination.LEAVING),
    **dict.fromkeys(("dispose", "disposed", "scrap"), Destination.DISPOSAL),
}
_UNDATED = "Moves with no date"


class MoveImporter(Importer):
    def __init__(self, project: Project, draft: Draft, table: Table, today: datetime) -> None:
        super().__init__(project, draft, table, today)
        self._stated: dict[tuple[str, str], tuple[object, int]] = {}
        self._elements: dict[str, dict[str, Element]] = {}  # By schedule, then by name.
        self._written: dict[str, str] = {}  # Each new or redated line's element.
        self._created: set[str] = set()
        self._left: set[str] = set()
        self._names_tasks = any(row.text("Task") for row in table.rows)

    def _subject_id(self, row: Row) -> str:
        if tag := row.code("Tag"):
            items = self.draft.where(Item, "tag", tag)
            if len(items) != 1:
                raise Refused(f"{'several items have' if items else 'no item has'} the tag {tag}")
            if reason := why_immovable(items[0]):
                raise Refused(f"{label(self.draft, items[0].id)} cannot be moved: {reason}")
            return items[0].id
        if exported := self.by_global_id(Line, row):
            return exported.subject_id
        employee_id, email, name = row.code("Employee ID"), row.text("Email"), full_name(row)
        if not (employee_id or email or name):
            raise Refused("it has no employee id, email, name or tag")
        if not (employee_id or email) and not self.people.matching(name=name):
            return self.actor(name).id
        return self.people.get(employee_id, email, name, was_number=not isinstance(row.cell("Employee ID"), str)).id

    def _destination(self, row: Row, exported: Line | None) -> tuple[Destination, str | None]:
        text = row.text("To Space")
        if squashed(text) in _NO_SPACE and not self.spaces.matching(text):
            return _NO_SPACE[squashed(text)], None
        space = self.space(row, "To ", exported and exported.to_id)
        return (Destination.SPACE, space.id) if space else (Destination.UNDECIDED, None)

    def _timing(self, row: Row) -> dict[str, Any]:
        day, bound, text = row.when("Date"), row.when("Constraint Date"), row.text("Constraint")
        constraint = parse_constraint(text) if text else None
        if text and constraint is None:
            return {
                "other_constraint": text,
                "constraint": Constraint.MUST_START_ON if day else Constraint.AS_SOON_AS_POSSIBLE,
                "constraint_time": day,
            }
        if constraint is None and bound:
            raise Refused("it has a Constraint Date but no Constraint")
        if constraint not in (None, *UNDATED_CONSTRAINTS) and not (bound or day):
            raise Refused(f"“{constraint}” needs a Constraint Date")
        if day and (constraint is None or constraint in UNDATED_CONSTRAINTS or bound):
            if constraint is Constraint.MUST_MOVE_OUT_BY:
                return {"constraint": Constraint.MUST_START_ON, "constraint_time": day, "deadline": bound}
            if bound and (constraint, bound) != (Constraint.MUST_START_ON, day):
                raise Refused(
                    f"Date means “must start on”, and a task cannot also be “{constraint}”. Clear one of them"
                )
            return {"constraint": Constraint.MUST_START_ON, "constraint_time": day}
        if constraint is None:
            return {}
        return {
            "constraint": constraint,
            "constraint_time": None if constraint in UNDATED_CONSTRAINTS else bound or day,
        }

    def _schedule(self, row: Row) -> Schedule:
        options = self.table.options
        name = options.schedule or row.text("Schedule")
        if known := self.named(Schedule, name) if name else live_schedules(self.draft):
            return known[0]
        schedule = self.create(new_schedule(self.draft, name or "Moves", options.start or self.today))
        self._created.add(schedule.id)
        return schedule

    def _element(self, row: Row, schedule: Schedule, timing: dict[str, Any], exported: Line | None) -> Element:
        """Rows with no Task are grouped, and found again, under a name made from their dates."""
        dated = []
        if when := timing.get("constraint_time"):
            is_pinned = timing["constraint"] is Constraint.MUST_START_ON
            dated.append(spoken(when) if is_pinned else f"{timing['constraint']} {spoken(when)}")
        if deadline := timing.get("deadline"):
            dated.append(f"out by {spoken(deadline)}")
        name = row.text("Task") or ("Move " + ", ".join(dated) if dated else _UNDATED)
        if schedule.id not in self._elements:
            self._elements[schedule.id] = {
                name_key(label(self.draft, each.id)): each for each in reversed(elements_in(self.draft, schedule))
            }
        elements = self._elements[schedule.id]
        homes = self.draft.where(Element, "task_id", exported.task_id) if exported else []
        known = next(
            (each for each in homes if each.schedule_id == schedule.id and label(self.draft, each.id) == name), None
        ) or elements.get(name_key(name))
        if known and self.draft.lookup(known.id):
            return self.draft.get(Element, known.id)
        task = Task(name=name, move_type=MoveType.NOT_DEFINED)
        elements[name_key(name)] = element = append_task(self.draft, schedule.id, task)
        return element

    def _state(self, element: Element, row: Row, what: str, value: object) -> bool:
        """Whether this row is the first to say it of its task."""
        earlier, number = self._stated.setdefault((element.id, what), (value, row.number))
        if earlier != value:
            raise Refused(f"row {number} gives the task “{label(self.draft, element.id)}” another {what}")
        return number == row.number

    def _known_line(self, subject_id: str, element: Element, to_id: str | None) -> Line | None:
        """The line in that task, or else one to that place. A list with no tasks also corrects any pending line."""
        lines = sorted(
            self.draft.where(Line, "subject_id", subject_id), key=lambda each: (each.to_id != to_id, each.id)
        )
        if own := [each for each in lines if each.task_id == element.task_id and each.id not in self._claimed]:
            return own[0]
        for line in lines:
            homes = [
                each
                for each in self.draft.where(Element, "task_id", line.task_id)
                if each.schedule_id == element.schedule_id
            ]
            if (
                homes
                and line.id not in self._claimed
                and (line.to_id == to_id or (line.status in PENDING and not self._names_tasks))
            ):
                return own_line(self.draft, homes[0], line)
        return None

    def read(self, row: Row) -> Line:
        subject_id, exported = self._subject_id(row), self.by_global_id(Line, row)
        destination, to_id = self._destination(row, exported)
        if destination is Destination.DISPOSAL and not self.draft.find(Item, subject_id):
            raise Refused("only items go to disposal")
        timing, crates, status = self._timing(row), row.whole("Crates"), row.choice("Move Status", Status)
        duration = row.duration("Duration", "d")
        element = self._element(row, self._schedule(row), timing, exported)
        if not exported:
            self.claim((subject_id, element.id), row, f"{label(self.draft, subject_id)} in this task")
        line = exported or self._known_line(subject_id, element, to_id)
        line = line or Line(
            id=self.fresh_id(row), task_id="", subject_id=subject_id, crates=usual_crates(self.draft, subject_id)
        )
        self.claim(line.id, row, label(self.draft, subject_id))
        if line.status is Status.COMPLETED:
            return line  # History is not rewritten.
        if duration and self._state(element, row, "duration", duration):
            self.draft.update(element, duration=duration[0], elapsed=duration[1])
        task = self.draft.get(Task, element.task_id)
        if timing and self._state(element, row, "date", timing) and replace(task, **timing) != task:
            constrain(self.draft, element, timing["constraint"], timing["constraint_time"])
            set_task_fields(self.draft, element, **timing)
        values: dict[str, Any] = {
            "destination": destination,
            "to_id": to_id,
            "task_id": task.id,
            **row.texts(note="Note"),
        }
        values |= {name: value for name, value in (("crates", crates), ("status", status)) if value is not None}
        if replace(line, **values) == line:
            return line
        values["task_id"] = own_task(self.draft, element).id
        if line.task_id == task.id:
            line = own_line(self.draft, element, line)
        if line.task_id != values["task_id"]:
            self._written[line.id] = element.id
            self._left.add(line.task_id)
        return self.draft.put(replace(line, **values))

    def finish(self) -> None:
        draft = self.draft
        for task in filter(None, (draft.find(Task, task_id) for task_id in self._left)):
            # A task that an earlier import named after its date has no meaning once its moves have other dates.
            homes = draft.where(Element, "task_id", task.id)
            made_up = task.name == _UNDATED or (
                task.constraint_time and task.name.endswith(spoken(task.constraint_time))
            )
            if (
                made_up
                and len(homes) == 1
                and len(list(draft.referrers(task))) == 1
                and not any(draft.referrers(homes[0]))
            ):
                draft.remove(homes[0])
                draft.remove(task)
        for schedule in filter(None, (draft.find(Schedule, each) for each in self._created)):
            dates: list[date] = [
                when for each in elements_in(draft, schedule) if (when := draft.get(Task, each.task_id).constraint_time)
            ]
            if not self.table.options.start and dates and min(map(day_of, dates)) < schedule.start.date():
                draft.update(schedule, start=start_of_day(min(map(day_of, dates))))
        snapshot = draft.snapshot() if self._written else draft
        for line_id, element_id in self._written.items():
            line, leg = draft.get(Line, line_id), occupancy(snapshot, element_id).own_legs.get(line_id)
            draft.update(line, expected_from_id=leg.origin_id if leg else recorded_space(draft, line.subject_id))

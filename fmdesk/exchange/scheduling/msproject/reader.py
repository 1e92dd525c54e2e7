"""Importing a Microsoft Project schedule. fmdesk computes the dates, and names those that differ from the file's."""

import json
import uuid
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from itertools import count
from pathlib import Path
from typing import Any

from fmdesk import limits
from fmdesk.edits.deletion import remove_with_dependants
from fmdesk.edits.fields import unused_name
from fmdesk.errors import Refused
from fmdesk.exchange.range_checks import require_draft_in_bounds
from fmdesk.exchange.scheduling.msproject import codes
from fmdesk.exchange.scheduling.msproject.calendar_reader import read_calendar
from fmdesk.exchange.scheduling.msproject.nodes import Node, read_project
from fmdesk.exchange.scheduling.msproject.resource_reader import read_resources
from fmdesk.exchange.scheduling.msproject.stored_dates import differing_dates, keep_stored_lengths
from fmdesk.model.base import derived_id, global_id
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Line
from fmdesk.model.moves.logistics import Demand, Resource
from fmdesk.model.naming import counted, label, listed
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import WORKING_DAY, Calendar
from fmdesk.model.scheduling.schedules import UNDATED_CONSTRAINTS, Constraint, Element, LagUnit, Link, Schedule, Task
from fmdesk.model.scheduling.task_tree import elements_in, loop_through
from fmdesk.planning.scheduling.scheduler import scheduled, timetable
from fmdesk.progress import Progress, no_progress


def import_schedule(
    project: Project,
    path: Path,
    progress: Progress = no_progress,
    name: str | None = None,
    start: datetime | None = None,
) -> Change:
    """Import a schedule.

    Importing into a schedule of the same name updates the tasks that came from the file before.
    """
    progress(0, f"Reading {path.name}")
    root = read_project(path)
    title = root.text("Title") or root.text("Name").removesuffix(".xml") or path.stem
    importer = _Importer(project, root, name or title, start, by_name=bool(name))
    if name and importer.is_another_plan():
        raise Refused(
            f"The schedule “{name}” was imported from another plan, which has next to no task in common with this "
            "one. Choose another name for the schedule (--schedule)."
        )
    numbered = (f"{title} {number}" for number in count(2))
    while importer.is_another_plan():  # Many files are called Project1.
        importer = _Importer(project, root, next(numbered), start)
    importer.read_tasks(progress)
    keep_stored_lengths(importer.draft, root, importer.rows, importer.ids)
    importer.read_links()
    read_resources(importer.draft, root, importer.ids)
    importer.settle_levelling()
    importer.draft.notes += importer.unsupported()
    if start is None:  # With another start, they all differ.
        importer.draft.notes += differing_dates(importer.draft, importer.rows, importer.ids)
    return importer.draft.change(f"Import {path.name}", imported=True)


def _with_progress_kept(element: Element, values: dict[str, Any]) -> Element:
    """Apply the file's values to an element, keeping recorded progress and baselines where the file has none."""
    silent_on = []
    if not (values["actual_start"] or values["completion"]):
        silent_on += ["actual_start", "actual_finish", "completion"]
    if not values["baseline_start"]:
        silent_on += ["baseline_start", "baseline_finish"]
    if not values["levelling_delay"]:  # Whether it can stay is known only once all is read.
        silent_on.append("levelling_delay")
    return replace(element, **{name: value for name, value in values.items() if name not in silent_on})


class _Importer:
    """Reads one file's tasks and links into `draft`."""

    def __init__(
        self, project: Project, root: Node, name: str, start: datetime | None, *, by_name: bool = False
    ) -> None:
        self.project, self.root, self.draft = project, root, Draft(project)
        self._calendar_nodes = {node.text("UID"): node for node in root.each("Calendars/Calendar")}
        self._calendar_ids: dict[str, str] = {}
        self._days = limits.CalendarDays()
        rows = [node for node in root.each("Tasks/Task") if not node.flag("IsNull")]
        # Outline level 0 is the project's own summary row.
        rows = [node for node in rows if node.number("OutlineLevel", 0 if node.text("UID") == "0" else 1) > 0]
        if all(node.text("ID") for node in rows):
            rows.sort(key=lambda node: node.number("ID"))
        self.rows = [node for node in rows if node.flag("Active", default=True)]
        self.inactive = len(rows) - len(self.rows)
        if twice := [
            uid for uid, uses in Counter(node.text("UID") for node in self.rows).items() if uses > 1 or not uid
        ]:
            raise Refused(f"Each task needs a UID of its own, but “{twice[0]}” is missing or repeated.")
        start = (
            start
            or root.time("StartDate")
            or min(filter(None, (node.time("Start") for node in self.rows)), default=None)
        )
        if start is None:
            raise Refused("The schedule has no start date. Set one in Microsoft Project, or give it with --start.")
        self.ids: dict[str, str] = {}
        self.notes: Counter[str] = Counter()
        # An export of several schedules has each as a top task.
        tops = [
            project.find(Schedule, self._exported_id(node)) for node in self.rows if node.number("OutlineLevel") == 1
        ]
        self._has_several_schedules = not by_name and any(each and each.parent_id is None for each in tops)
        if self._has_several_schedules:
            schedules = list(filter(None, tops))
            self.schedule, self.earlier = schedules[0], {each.id: each for each in elements_in(project, *schedules)}
            self.own_schedules = {each.id for top in schedules for each in (top, *project.descendants(top))}
            return
        known = next(iter(project.where(Schedule, "name", name)), None)
        position = max((each.position + 1 for each in project.all(Schedule)), default=0)
        schedule = known or Schedule(name=name, start=start, position=position)
        self.schedule = self.draft.put(
            replace(schedule, start=start, calendar_id=self._calendar(root.text("CalendarUID")))
        )
        self.earlier = {each.id: each for each in elements_in(project, known)} if known else {}
        self.own_schedules = {each.id for each in project.descendants(known)} if known else set()

    def _calendar(self, uid: str) -> str | None:
        if uid in self._calendar_nodes and uid not in self._calendar_ids:
            read = read_calendar(self._calendar_nodes, uid, self._days)
            if not any(read.week):
                raise Refused(f"The calendar “{read.name}” has no working time in its week.")
            calendars = sorted(self.draft.all(Calendar), key=lambda each: (each.name != read.name, each.id))
            same = (
                each
                for each in calendars
                if (each.week, each.holidays + each.exceptions) == (read.week, read.exceptions)
            )
            calendar = next(same, None) or self.draft.put(
                replace(read, name=unused_name(read.name, (each.name for each in calendars)))
            )
            self._calendar_ids[uid] = calendar.id
        return self._calendar_ids.get(uid)

    @staticmethod
    def _exported_id(node: Node) -> str:
        """Return the id that the row had in fmdesk, if fmdesk wrote it."""
        with suppress(ValueError):
            return global_id(uuid.UUID(node.text("GUID")))
        return ""

    def is_another_plan(self) -> bool:
        """Whether the schedule came from an unrelated file. All files number tasks from 1, so they would collide."""
        names = {label(self.project, each.id) for each in self.earlier.values() if each.source_id}
        related = (node.text("Name") in names or self._exported_id(node) in self.earlier for node in self.rows)
        return not self._has_several_schedules and len(names) > 2 and 4 * sum(related) < min(len(names), len(self.rows))

    def read_tasks(self, progress: Progress) -> None:
        by_source = {
            each.source_id: each for each in self.earlier.values() if each.source_id and not self._has_several_schedules
        }

        holders: list[tuple[int, Element]] = []
        for position, node in enumerate(self.rows):
            if position % 200 == 0:
                progress(position / len(self.rows), "Reading tasks")
            level = node.number("OutlineLevel", 1)
            holders = [(depth, holder) for depth, holder in holders if depth < level]
            if len(holders) >= limits.NESTING_DEPTH:
                raise Refused(f"Tasks are nested more than {limits.NESTING_DEPTH} deep.")
            if self._exported_id(node) in self.own_schedules:
                self.ids[node.text("UID")] = self._exported_id(node)
                if self._has_several_schedules and level == 1:
                    self.schedule = self.project.get(Schedule, self._exported_id(node))
                continue
            known = self.earlier.get(self._exported_id(node)) or by_source.get(node.text("UID"))
            task = self.project.get(Task, known.task_id) if known else Task()
            task = self.draft.put(
                replace(task, name=node.text("Name"), description=node.text("Notes"), **self._timing(node))
            )
            element = known or Element(task_id=task.id, schedule_id=self.schedule.id, source_id=node.text("UID"))
            parent = holders[-1][1] if holders else None
            if not (known and known.schedule_id != self.schedule.id):  # A task of a nested schedule stays there.
                element = replace(element, parent_id=parent.id if parent else None, position=position)
            self.ids[node.text("UID")] = self.draft.put(_with_progress_kept(element, self._element_values(node))).id
            holders.append((level, element))
        present = set(self.ids.values())
        gone = [each for each in by_source.values() if each.id not in present]
        in_use = [
            each
            for each in gone
            if any(self.draft.where(Line, "task_id", part.task_id) for part in elements_in(self.draft, each))
        ]
        remove_with_dependants(self.draft, [each for each in gone if each not in in_use])
        if in_use:
            self.draft.notes.append(f"{counted(len(in_use), 'task')} no longer in the file hold moves, and were kept.")

    def _timing(self, node: Node) -> dict[str, Any]:
        code = node.number("ConstraintType")
        if code not in codes.CONSTRAINTS:
            raise Refused(f"In task {node.text('Name')}, ConstraintType is {code}; it runs from 0 to 7.")
        constraint, when = codes.CONSTRAINTS[code], node.time("ConstraintDate")
        if (
            node.flag("Manual")
            and not node.flag("Summary")
            and (pinned := node.time("ManualStart") or node.time("Start"))
        ):
            constraint, when = Constraint.MUST_START_ON, pinned
            self.notes["manually scheduled: pinned to their dates"] += 1
        values = {
            "constraint": constraint,
            "constraint_time": None if constraint in UNDATED_CONSTRAINTS else when,
            "deadline": node.time("Deadline"),
        }
        return values | _original_timing(node)

    def _element_values(self, node: Node) -> dict[str, Any]:
        duration = node.minutes("Duration")
        baseline = next((each for each in node.each("Baseline") if each.number("Number") == 0), None)
        summary, started = node.flag("Summary"), node.time("ActualStart")
        if duration is None or summary:
            duration = 0 if node.flag("Milestone") else WORKING_DAY
        delay = None if summary else max(0, round(node.real("LevelingDelay") / codes.TENTHS_PER_MINUTE))
        return {
            "duration": duration,
            "elapsed": codes.unit_of(node.number("DurationFormat", 7)) is LagUnit.ELAPSED and not summary,
            "calendar_id": self._calendar(node.text("CalendarUID")),
            "levelling_delay": delay or None,
            "actual_start": None if summary else started,
            "actual_finish": node.time("ActualFinish") if started and not summary else None,
            "completion": 0 if summary else node.number("PercentComplete"),
            "baseline_start": baseline.time("Start") if baseline else None,
            "baseline_finish": baseline.time("Finish") if baseline else None,
        }

    def read_links(self) -> None:
        from_file = set(self.ids.values())
        for node in self.rows:
            after_id = self.ids[node.text("UID")]
            old = {each.predecessor_id: each for each in self.project.where(Link, "successor_id", after_id)}
            for link in old.values():
                if link.predecessor_id in from_file:
                    self.draft.remove(link)
            for each in node.each("PredecessorLink"):
                before_id = self.ids.get(each.text("PredecessorUID"))
                if before_id is None or each.flag("CrossProject"):
                    self.notes["linked to a task that is not in this file: those links were left out"] += 1
                    continue
                if each.number("Type", 1) not in codes.LINK_KINDS:
                    raise Refused(
                        f"In task {node.text('Name')}, a link's Type is {each.text('Type')}; it runs from 0 to 3."
                    )
                unit = codes.unit_of(each.number("LagFormat", 7))
                # Percentages are whole; other lags are tenths of a minute.
                scale = codes.TENTHS_PER_MINUTE if unit in (LagUnit.WORKING, LagUnit.ELAPSED) else 1
                lag = round(each.real("LinkLag") / scale)
                link_id = old[before_id].id if before_id in old else derived_id(before_id, after_id)
                kind = codes.LINK_KINDS[each.number("Type", 1)]
                self.draft.put(
                    Link(id=link_id, predecessor_id=before_id, successor_id=after_id, kind=kind, lag=lag, lag_unit=unit)
                )
        require_draft_in_bounds(self.draft)  # Before any date is worked out.
        for link in scheduled(self.draft).ignored_links:
            if link.successor_id in from_file:
                loop = " → ".join(loop_through(self.draft, link))
                self.draft.notes.append(f"These tasks wait for each other in a loop, so one link is ignored: {loop}.")

    def settle_levelling(self) -> None:
        """Keep the delays that the file lacks if it changes nothing that they were worked out for. Else say so."""
        draft, project = self.draft, self.project
        # A delay of 0 holds a late task early. XML cannot say so, and it always stays.
        levelled = [
            element
            for node in self.rows
            if (element := draft.find(Element, self.ids[node.text("UID")]))
            and element.levelling_delay
            and node.real("LevelingDelay") <= 0
        ]
        if not levelled:
            return
        before, after = timetable(project), timetable(draft)
        is_same = not draft.change("").kinds & {Demand, Resource} and all(
            each in before and (before[each].start, before[each].finish) == (after[each].start, after[each].finish)
            for each in self.ids.values()
        )
        if is_same:
            draft.notes.append(f"The levelling of {counted(len(levelled), 'task')} stays, since the plan is the same.")
            return
        for element in levelled:
            draft.update(element, levelling_delay=None)
            draft.notes.append(f"“{label(draft, element.id)}” loses its levelling, since the plan has changed.")

    def unsupported(self) -> Iterator[str]:
        """Yield notes on what the file holds that fmdesk does not support."""
        root = self.root
        self.notes["inactive: left out"] = self.inactive
        for node in self.rows:
            self.notes["recurring: each occurrence became an ordinary task"] += node.flag("Recurring")
            is_external = node.flag("IsSubproject") or node.flag("ExternalTask")
            self.notes["standing for another file, which was not read"] += is_external
        yield from (f"{counted(count, 'task')} {what}." for what, count in self.notes.items() if count)
        if not root.flag("ScheduleFromStart", default=True):
            yield "The file is scheduled back from its finish date. fmdesk schedules forward from its start date."
        left_out = {
            "the working times of resources": any(
                not each.flag("IsBaseCalendar", default=True) and (each.each("WeekDays/*") or each.each("Exceptions/*"))
                for each in root.each("Calendars/Calendar")
            ),
            "costs": any(node.real("Cost") or node.real("FixedCost") for node in self.rows),
            "custom fields": any(
                each.text("FieldID") != codes.TIMING_FIELD for each in root.each("Tasks/Task/ExtendedAttribute")
            ),
            "several critical paths": root.flag("MultipleCriticalPaths"),
            "a float limit for critical tasks": root.number("CriticalSlackLimit") != 0,
        }
        if names := [name for name, found in left_out.items() if found]:
            yield f"Not supported, and left out: {listed(names, 9)}."


def _original_timing(node: Node) -> dict[str, Any]:
    """Return the constraint as it was entered in fmdesk, unless it has been changed in Microsoft Project since."""

    def when(text: str | None) -> date | None:
        return None if text is None else datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)

    for attribute in node.each("ExtendedAttribute"):
        if attribute.text("FieldID") == codes.TIMING_FIELD:
            with suppress(ValueError, TypeError):
                written, constraint, time, deadline, other = json.loads(attribute.text("Value"))
                if written == [node.text(name) for name in ("ConstraintType", "ConstraintDate", "Deadline")]:
                    return {
                        "constraint": Constraint(constraint),
                        "constraint_time": when(time),
                        "deadline": when(deadline),
                        "other_constraint": str(other),
                    }
    return {}

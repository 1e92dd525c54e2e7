"""What all panes share: the open document, the selection, the date cursor and the current schedule."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import Flag, auto
from typing import Any, TypeVar

from PySide6.QtCore import QLocale, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from fmdesk.document import Document
from fmdesk.edits.moves.lines import PlanningContext
from fmdesk.errors import Cancelled, Refused
from fmdesk.model.base import R, Record
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.scheduling.task_tree import Row, find_row, live_schedules, root_schedule, top_schedules
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.weekdays import Weekday
from fmdesk.planning.moves.occupancy import Occupancy, occupancy, scenario_of
from fmdesk.planning.moves.recorded import recorded
from fmdesk.planning.moves.summary import is_move
from fmdesk.planning.plans.hierarchy import ordered_floors
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import end_of_day
from fmdesk.planning.seating.ledger import SeatLedger, seat_ledger
from fmdesk.ui import settings
from fmdesk.ui.shell.busy import Busy
from fmdesk.ui.widgets import prompts, style

T = TypeVar("T")


class Aspect(Flag):
    """What an update has changed."""

    RECORDS = auto()
    SELECTION = auto()
    TIME = auto()  # The cursor, the mode or the current schedule.
    VIEW = auto()  # The floor, the tool and display options.
    LOOK = auto()  # The theme and the units.
    OPENED = auto()  # A project was opened or closed.


EVERYTHING = ~Aspect(0)


@dataclass(frozen=True)
class Update:
    """Tells the panes what has changed. `kinds` holds the types of the changed records."""

    aspects: Aspect
    kinds: frozenset[type[Record]] = frozenset()

    def __or__(self, other: "Update") -> "Update":
        return Update(self.aspects | other.aspects, self.kinds | other.kinds)

    def has(self, aspects: Aspect) -> bool:
        return bool(self.aspects & aspects)


class Workspace(QObject):
    """The state that all panes share. They change it through its methods, and follow its signals."""

    updated = Signal(object)  # An Update.
    said = Signal(str, bool)  # A message, and whether it is a refusal.
    page_wanted = Signal(object)  # A PageId.
    revealed = Signal(str)  # A record's id, to be brought into view.
    asked = Signal(str)  # A request to a pane that changes no record, such as "plan:fit".

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.window, self.busy = window, Busy(window)
        self.working, self.wait_for = self.busy.working, self.busy.wait_for
        self.theme_name: str = settings.recall("theme", "system")
        self.theme = style.theme_for_setting(self.theme_name)
        self.feet: bool = settings.recall(
            "feet", QLocale().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem
        )
        self.options: dict[str, Any] = settings.recall("options", {})
        self.clock: Callable[[], datetime] = datetime.now
        self._caused: tuple[str, ...] = ()
        self._reset(None)

    def _reset(self, document: Document | None) -> None:
        self.document = document
        self.project = document.project if document else Project()
        self.selection: tuple[str, ...] = ()
        self.cursor = end_of_day(self.clock())
        # With nobody seated yet, the first job is to record where people sit.
        self.recording = not recorded(self.project, Person).places
        self.recording &= not self.project.table(Schedule)
        self.schedule_id: str | None = None
        self._chosen_id: str | None = None  # This is the task last selected. It outlasts the selection.
        self.floor_id: str | None = None
        self.tool = ""
        self.weekday: Weekday | None = None  # With one, the plan shows only those who are in on that day.
        self._was_recording = self.recording  # As it was before arranging began.
        self._selected: dict[type[Record], list[Any]] = {}
        self._view: Occupancy | None = None
        self._ledger: SeatLedger | None = None
        self._drop_stale_ids()

    def open(self, document: Document | None) -> None:
        if self.document:
            settings.note_left_at(self.project.info.id, self.schedule_id, self.floor_id)
            self.document.close()
        self._reset(document)
        if document:
            self._resume()
            document.clock = lambda: self.clock()  # Looked up each time, since the clock may be replaced.
            document.listeners.append(self._changed)
        self.announce(EVERYTHING)

    def _resume(self) -> None:
        """Go back to the floor and schedule that were last in view. Never to a scenario: edits there change no plan."""
        schedule_id, floor_id = settings.left_at(self.project.info.id)
        if any(each.id == schedule_id for each in live_schedules(self.project)):
            self.schedule_id = schedule_id
        if self.project.find(Floor, floor_id):
            self.floor_id = floor_id

    def announce(self, aspects: Aspect, kinds: frozenset[type[Record]] = frozenset()) -> None:
        """Tell the panes what has changed."""
        self._selected, self._view, self._ledger = {}, None, None
        self.project.set_today(self.clock().date())
        with self.working():
            self.updated.emit(Update(aspects, kinds))

    def _changed(self, change: Change) -> None:
        self._drop_stale_ids()
        self.announce(Aspect.RECORDS, change.kinds)

    def _drop_stale_ids(self) -> None:
        """Drop references to records that no longer exist, and choose a schedule and a floor if need be."""
        project = self.project
        self.selection = tuple(each for each in self.selection if project.lookup(each))
        if not project.find(Element, self._chosen_id):
            self._chosen_id = None
        current = project.find(Schedule, self.schedule_id)
        if current is None or current.parent_id:
            self.schedule_id = next((each.id for each in (*live_schedules(project), *top_schedules(project))), None)
        if not project.find(Floor, self.floor_id) and not (
            self.floor_id is None and project.where(Space, "floor_id", None)
        ):
            floors = ordered_floors(project)
            with_rooms = [each for each in floors if project.where(Space, "floor_id", each.id)]
            self.floor_id = next(
                (each.id for each in (*(f for f in with_rooms if f.elevation > -0.5), *with_rooms, *floors)), None
            )

    @property
    def at(self) -> datetime | None:
        """The time that the panes show. None is what is recorded, with no planned move applied."""
        return None if self.recording else self.cursor

    @property
    def view(self) -> Occupancy:
        """The occupancy under the current schedule."""
        if self._view is None:
            self._view = occupancy(self.project, self.schedule_id)
        return self._view

    @property
    def ledger(self) -> SeatLedger:
        """The seats at the time that the panes show."""
        if self._ledger is None:
            self._ledger = seat_ledger(self.project, self.schedule_id, self.at)
        return self._ledger

    @property
    def task_id(self) -> str | None:
        """The task that drops join. An ordinary activity or a finished move takes only what is dropped on it."""
        element = self.project.find(Element, self._chosen_id)
        return element.id if element and not element.actual_finish and is_move(self.project, element) else None

    @property
    def planning(self) -> PlanningContext | None:
        """Where a drop is planned, or None while today's seating is being recorded."""
        return None if self.recording else PlanningContext(self.cursor, self.schedule_id, self.task_id)

    @property
    def schedule(self) -> Schedule | None:
        return self.project.find(Schedule, self.schedule_id)

    @property
    def shown_schedules(self) -> list[Schedule]:
        """The scenario being viewed, or else all live schedules."""
        scenario = self.project.find(Schedule, scenario_of(self.project, self.schedule_id))
        return [scenario] if scenario else live_schedules(self.project)

    def selected(self, kind: type[R]) -> list[R]:
        if kind not in self._selected:
            self._selected[kind] = [found for each in self.selection if (found := self.project.find(kind, each))]
        return self._selected[kind]

    @property
    def selected_rows(self) -> list[Row]:
        return [row for each in self.selection if (row := find_row(self.project, each))]

    def select(self, ids: Iterable[str]) -> None:
        """Selecting one task takes the cursor to it. If it is a move, drops join it."""
        chosen = tuple(dict.fromkeys(each for each in ids if self.project.lookup(each)))
        if chosen == self.selection and not self.selected_rows:
            return
        self.selection, aspects = chosen, Aspect.SELECTION
        if len(chosen) == 1 and (row := find_row(self.project, chosen[0])):
            timing = timetable(self.project)[row.id]
            self.schedule_id = root_schedule(self.project, row).id
            self._chosen_id = None if timing.is_summary else row.id
            if self._chosen_id:
                self.cursor, self.recording = end_of_day(timing.last_minute), False
            aspects |= Aspect.TIME
        self.announce(aspects)

    def reveal(self, ids: Iterable[str]) -> None:
        """Select records, and bring the first into view."""
        self.select(ids)
        if self.selection:
            self.revealed.emit(self.selection[0])

    def set_cursor(self, cursor: datetime) -> None:
        if (cursor, False) == (self.cursor, self.recording):
            return
        self.cursor, self.recording = cursor, False
        timing = timetable(self.project).get(self._chosen_id or "")
        if timing and not timing.start.date() <= cursor.date() <= timing.last_minute.date():
            self._chosen_id = None
        self.announce(Aspect.TIME)

    def set_recording(self, recording: bool) -> None:
        """Switch between recording today's seating and planning moves."""
        self.recording = self._was_recording = recording
        if self.tool == "arrange" and not recording:
            self.tool = ""
        self.announce(Aspect.TIME | Aspect.VIEW)

    def set_schedule(self, schedule_id: str | None) -> None:
        self.schedule_id, self._chosen_id = schedule_id, None
        self.recording &= scenario_of(self.project, schedule_id) is None
        self.announce(Aspect.TIME | Aspect.VIEW)  # Commands follow the schedule, and skip a change of time alone.

    def release_task(self) -> None:
        """Deselect the current task, so that drops no longer join it."""
        self._chosen_id = None
        self.selection = tuple(each for each in self.selection if not self.project.find(Element, each))
        self.announce(Aspect.TIME | Aspect.SELECTION)

    def show_floor(self, floor_id: str | None) -> None:
        if floor_id != self.floor_id:
            self.floor_id = floor_id
            self.announce(Aspect.VIEW)

    def set_tool(self, tool: str) -> None:
        """Choose the plan's tool. Arranging lays out today's rooms, so it switches to today for as long as it lasts."""
        if tool == "arrange" and self.tool != "arrange":
            self._was_recording = self.recording
        elif tool != "arrange" and self.tool == "arrange":
            self.recording &= self._was_recording
        self.tool = tool
        self.recording |= tool == "arrange" and scenario_of(self.project, self.schedule_id) is None
        self.announce(Aspect.VIEW | Aspect.TIME)

    def set_weekday(self, weekday: Weekday | None) -> None:
        self.weekday = weekday
        self.announce(Aspect.VIEW)

    def set_option(self, name: str, value: object) -> None:
        self.options[name] = value
        settings.remember("options", self.options)
        self.announce(Aspect.VIEW)

    def say(self, message: str) -> None:
        """Show a passing message. It keeps what else the change that it reports has caused."""
        caused = (each for each in self._caused if each not in message)
        self.said.emit(" ".join((message, *caused)), False)

    def report(self, message: str, notes: Sequence[str]) -> None:
        """Show an outcome as a passing message, or in a dialog if there are notes to read."""
        if notes:
            prompts.tell(self.window, message, notes)
        else:
            self.say(message)

    def apply(self, change: Change) -> Change:
        """Apply a change to the open project, or raise Refused. Says what else it caused, and returns it with that."""
        if self.document is None:
            raise Refused("Open or create a project first.")
        applied = self.document.apply(change, self.busy.runner_for(change.size))
        self._caused = applied.notes[len(change.notes) :]
        if self._caused:
            self.say(" ".join(self._caused))
            QTimer.singleShot(0, self, self._forget_caused)
        return applied

    def _forget_caused(self) -> None:
        self._caused = ()

    def run(self, build: Callable[[], Change | None], *, done: str = "") -> Change | None:
        """Build a change and apply it. A refusal is shown, and gives None."""
        try:
            with self.working():
                if change := build():
                    change = self.apply(change)
        except Refused as refusal:
            self.said.emit(str(refusal), True)
            return None
        except Cancelled:
            return None
        if change and change.pairs and (message := " ".join(filter(None, (done, *change.notes)))):
            self.say(message)
        return change

    def run_long(self, build: Callable[[], Change | None], *, done: str = "") -> Change | None:
        """Like `run`, for a change that may take long to build. `build` must touch no widget and ask nothing."""
        return self.run(lambda: self.wait_for(build), done=done)

    def edit_each(self, name: str, things: Iterable[T], write: Callable[[Draft, T], object]) -> Change | None:
        """Call `write` for each of the things, and apply it all as one undo step."""
        return self.edit(name, lambda draft: [write(draft, each) for each in things])

    def edit(self, name: str, write: Callable[[Draft], object]) -> Change | None:
        """Let `write` fill a draft, and apply that as one undo step of this name."""

        def build() -> Change:
            write(draft := Draft(self.project))
            return draft.change(name)

        return self.run(build)

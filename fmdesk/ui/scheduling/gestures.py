"""What dragging a bar means. A drag only previews; letting go commits."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import Enum, auto

from PySide6.QtCore import QPointF

from fmdesk.drawing.scheduling.timescale import TimeScale
from fmdesk.edits.scheduling import timing
from fmdesk.model.change import Change
from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import MINUTES_PER_DAY
from fmdesk.model.scheduling.schedules import Element, LinkKind, Schedule
from fmdesk.model.scheduling.task_tree import Row
from fmdesk.planning.moves.postponement import dates_after_shift, lands_on_windows
from fmdesk.planning.moves.summary import is_move
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import start_of_day, to_datetime, to_instant
from fmdesk.ui.widgets.formatting import show_date

HOURLY_FROM = 130  # From this many pixels to the day, drags move by hours and not by days.


class Part(Enum):
    """The part of a bar that the pointer is on."""

    BODY = auto()
    START = auto()
    FINISH = auto()


@dataclass
class BarDrag:
    """A drag of a bar in progress, which moves, resizes or links its task."""

    project: Project
    scale: TimeScale
    row: Row
    part: Part
    origin: QPointF
    pointer: QPointF
    target: Row | None = None  # The other row that the pointer is over, which makes the drag a link.
    target_part: Part | None = None
    others: Sequence[Element] = ()  # The other selected tasks, which go along when the whole bar is dragged.

    @property
    def minutes(self) -> int:
        """How far the bar has been dragged, rounded to a step that suits the zoom."""
        step = 15 if self.scale.day_width >= 480 else 60 if self.scale.day_width >= HOURLY_FROM else MINUTES_PER_DAY
        step = MINUTES_PER_DAY if isinstance(self.row, Schedule) else step
        return round((self.pointer.x() - self.origin.x()) * MINUTES_PER_DAY / self.scale.day_width / step) * step

    @property
    def link_kind(self) -> LinkKind:
        if self.part is Part.START:
            return LinkKind.START_FINISH if self.target_part is Part.FINISH else LinkKind.START_START
        return LinkKind.FINISH_FINISH if self.target_part is Part.FINISH else LinkKind.FINISH_START

    def _dragged_to(self, row: Row) -> date:
        dates = timetable(self.project)[row.id]
        if self.scale.day_width >= HOURLY_FROM and not isinstance(self.row, Schedule):
            return to_datetime((dates.finish_at if self.part is Part.FINISH else dates.start_at) + self.minutes)
        return (dates.last_minute if self.part is Part.FINISH else dates.start).date() + timedelta(minutes=self.minutes)

    @property
    def tasks(self) -> list[Element]:
        """The tasks that the drag gives other dates. One that lies inside another of them follows that."""
        if not isinstance(self.row, Element) or self.part is not Part.BODY or self.target:
            return []
        chosen = [self.row, *self.others]
        return [each for each in chosen if not any(above in chosen for above in self.project.ancestors(each))]

    @property
    def postponed(self) -> dict[str, date]:
        """The move windows on which the dragged waves would land. It is empty unless a wave is what is dragged."""
        tasks = self.tasks
        if not (self.minutes and tasks and lands_on_windows(self.project, tasks[0])):
            return {}
        moves = (each for each in tasks if is_move(self.project, each))
        return dates_after_shift(self.project, moves, timedelta(minutes=self.minutes))

    def minutes_of(self, row: Row) -> int:
        """Return how far a dragged bar would go."""
        if when := self.postponed.get(row.id):
            start = timetable(self.project)[row.id].start
            return to_instant(when) - to_instant(start if isinstance(when, datetime) else start.date())
        return self.minutes

    def caption(self) -> str:
        if self.target:
            own = "start" if self.part is Part.START else "finish"
            other = "finish" if self.target_part is Part.FINISH else "start"
            return f"Link: {own} to {other} of “{label(self.project, self.target.id)}”"
        end = "Finish" if self.part is Part.FINISH else "Start"
        return f"{end} {show_date(self.postponed.get(self.row.id) or self._dragged_to(self.row))}"

    def change(self) -> Change | None:
        project, row = self.project, self.row
        if self.target:
            return timing.link_rows(project, [row.id, self.target.id], self.link_kind)
        if not self.minutes:
            return None
        if isinstance(row, Schedule):
            return timing.shift_schedule(project, row, self.minutes // MINUTES_PER_DAY)
        if self.part is Part.BODY:
            return timing.move_all_to(project, [(each, self._dragged_to(each)) for each in self.tasks])
        when = self._dragged_to(row)
        if self.part is Part.FINISH:
            finish = (
                when if isinstance(when, datetime) else to_datetime(to_instant(start_of_day(when)) + MINUTES_PER_DAY)
            )
            return timing.resize(project, row, finish=finish)
        return timing.resize(project, row, start=when)

"""The timeline: the task table and its bars, scrolled as one."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QDropEvent, QHideEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QScrollBar

from fmdesk.drawing.scheduling.timescale import HEADER_HEIGHT, TimeScale
from fmdesk.edits.moves.requests import requests_among
from fmdesk.edits.scheduling.tasks import rearrange
from fmdesk.model.furniture.items import Item
from fmdesk.model.plans.spaces import Space
from fmdesk.model.scheduling.schedules import Element, Task
from fmdesk.model.scheduling.task_tree import Row, find_row, holder_id
from fmdesk.model.seating.actors import Person
from fmdesk.planning.plans.hierarchy import parts_of
from fmdesk.planning.scheduling.scheduler import TIMING_SOURCES, timetable
from fmdesk.planning.scheduling.worktime import to_instant
from fmdesk.ui.commands import context
from fmdesk.ui.commands.command import offer_context_menu
from fmdesk.ui.commands.move_day import take_requests
from fmdesk.ui.moves.sending import join
from fmdesk.ui.scheduling.canvas import GanttCanvas
from fmdesk.ui.scheduling.load import LoadChart
from fmdesk.ui.scheduling.model import NameDelegate, TaskModel
from fmdesk.ui.scheduling.replay import ReplayBar
from fmdesk.ui.tables.view import RecordView
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.dragging import after_drop, dragged_ids, subjects_among
from fmdesk.ui.widgets.pane import Pane, as_widget, column, row, split
from fmdesk.ui.workspace import Aspect, Update, Workspace

_HOUR = 60


class _Canvas(GanttCanvas):
    @contained
    def dropEvent(self, event: QDropEvent) -> None:
        """Plan dropped requests with the destinations that they ask for. Other drops are handled as usual."""
        requests = requests_among(self.workspace.project, dragged_ids(event.mimeData()))
        if requests and isinstance(target := self.row_at(event.position().y()), Element):
            event.accept()
            after_drop(self, partial(take_requests, self.workspace, requests, target))
        else:
            super().dropEvent(event)


class Timeline(Pane):
    """The pane that holds the task table, the Gantt chart, the load chart and the replay bar."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.model = TaskModel(self, workspace)
        table = self.table = RecordView("Tasks", self.model, shows_buttons=False)
        table.empty_text = "No tasks yet. Drag someone to another desk, or choose Schedule ▸ Add task."
        table.on_drop = self._drop
        table.setItemDelegateForColumn(0, NameDelegate(table, self.model))
        table.delegated_columns, table.menu_entries = (0,), context.TASKS
        table.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        table.horizontalHeader().setFixedHeight(HEADER_HEIGHT)
        table.verticalHeader().setMinimumWidth(35)  # So that the first three columns just fill the table.
        self.canvas = _Canvas(table)
        self.load, self.replay = LoadChart(self.canvas), ReplayBar(workspace)
        offer_context_menu(workspace, self.canvas, context.TASKS)
        self._across, down = QScrollBar(Qt.Orientation.Horizontal), QScrollBar(Qt.Orientation.Vertical)
        own = table.verticalScrollBar()
        own.rangeChanged.connect(down.setRange)
        own.rangeChanged.connect(lambda: down.setPageStep(own.pageStep()))
        down.setSingleStep(24)
        own.valueChanged.connect(down.setValue)
        down.valueChanged.connect(own.setValue)
        down.setRange(0, 0)
        self._across.actionTriggered.connect(
            lambda: self.canvas.set_scale(TimeScale(self._across.sliderPosition() * _HOUR, self.canvas.scale.day_width))
        )
        self.canvas.scaled.connect(self._follow_scale)
        chart = as_widget(column(self.canvas, self._across, self.load, grow=self.canvas))
        tasks = as_widget(column(table, self.load.heading, grow=table))
        both = split("timeline", (tasks, 465), (chart, 880), grow=1)
        body = row(both, down, grow=both, gap=0)
        self.setLayout(column(self.replay, body, grow=body))
        self.replay.hide()
        self._shown: list[str] = []
        workspace.asked.connect(self._serve)

    def _serve(self, request: str) -> None:
        if request == "timeline:fit":
            self.canvas.fit()
        elif factor := {"timeline:zoom-in": 1.6, "timeline:zoom-out": 1 / 1.6}.get(request):
            self.canvas.zoom(factor)
        elif request == "timeline:replay":
            self.replay.begin()
        elif request == "timeline:fold":
            for each in self.workspace.selected_rows:
                self.model.set_folded(each.id, each.id not in self.model.folded)
        elif request == "timeline:rename" and self.table.selected_rows():
            self.table.setFocus()
            self.table.edit(self.model.index(self.table.selected_rows()[0], 0))

    def _follow_scale(self) -> None:
        scale, (first, last) = self.canvas.scale, self.canvas.span()
        origin, page = int(scale.origin), scale.instant(self.canvas.width()) - int(scale.origin)
        if not self._across.isSliderDown():
            self._across.setRange(min(origin, first - page // 2) // _HOUR, max(origin, last - page // 2) // _HOUR)
            self._across.setPageStep(page // _HOUR)
            self._across.setSingleStep(max(1, page // _HOUR // 20))
            self._across.setValue(origin // _HOUR)

    def _drop(self, ids: list[str], at: QPoint) -> Callable[[], object] | None:
        """Return what a drop on the table would do.

        People join the task. A task goes before the row, or into a schedule.
        """
        workspace, project = self.workspace, self.workspace.project
        number = self.table.rowAt(at.y())
        target = find_row(project, self.model.id_at(number))
        if requests := requests_among(project, ids):
            return partial(take_requests, workspace, requests, target) if isinstance(target, Element) else None
        if subjects := subjects_among(project, ids):
            return partial(join, workspace, subjects, target) if isinstance(target, Element) else None
        rows = [found for each in ids if (found := find_row(project, each))]
        if not rows or target in rows or not self.model.ids:
            return None
        holder: Row | None
        if target is None:
            holder = workspace.schedule if isinstance(rows[0], Element) else None
        else:
            holder = target if type(target) is not type(rows[0]) else find_row(project, holder_id(target))
        return lambda: workspace.run(lambda: rearrange(project, rows, holder, None if holder is target else target))

    def _tasks_of_selection(self) -> set[str]:
        """Return the ids of the tasks that touch the selected rooms, people or items."""
        workspace, project, view = self.workspace, self.workspace.project, self.workspace.view
        places = {part.id for space in workspace.selected(Space) for part in parts_of(project, space.id)}
        marked = {leg.element_id for space_id in places for leg in view.legs_touching(space_id)}
        stated = (
            task
            for space_id in places
            for name in ("from_ids", "to_ids", "closed_ids")
            for task in project.where(Task, name, space_id)
        )
        marked.update(element.id for task in stated for element in project.where(Element, "task_id", task.id))
        for kind in (Person, Item):
            marked.update(
                leg.element_id
                for each in workspace.selected(kind)
                for leg in view.tracks_of(each.id).journeys.get(each.id, ())
            )
        return marked

    def refresh(self, update: Update) -> None:
        workspace, shown = self.workspace, [each.id for each in self.workspace.shown_schedules]
        changed, self._shown = shown != self._shown, shown
        if changed or update.has(Aspect.RECORDS | Aspect.LOOK):
            retimed = changed or update.has(Aspect.OPENED) or not update.kinds.isdisjoint(TIMING_SOURCES)
            self.model.prepare_for(update)
            self.model.reload(same_records=not retimed)
            self.table.verticalHeader().viewport().update()
            if retimed:
                self.canvas.fit(only_if_untouched=not (changed or update.has(Aspect.OPENED)))
                self._follow_scale()
            self.load.reload()
            self.replay.end()  # A replay would change the selection while the user is editing.
        if update.has(Aspect.SELECTION | Aspect.RECORDS):
            if update.has(Aspect.SELECTION) and len(rows := workspace.selected_rows) == 1:
                self.model.unfold_to(rows[0].id)
            self.table.follow_selection(scroll=update.has(Aspect.SELECTION))
            self.canvas.marked = self._tasks_of_selection()
        if update.has(Aspect.TIME) and not update.has(Aspect.OPENED) and not self.canvas.underMouse():
            timing = timetable(workspace.project).get(workspace.task_id or "")
            self.canvas.bring_into_view(timing.start_at if timing else to_instant(workspace.cursor))
        if changed or update.aspects != Aspect.TIME:
            self.canvas.redraw()
        else:
            self.canvas.update()

    @contained
    def resizeEvent(self, event: QResizeEvent) -> None:
        self.load.set_timeline_height(self.height())

    @contained
    def hideEvent(self, event: QHideEvent) -> None:
        self.table.remember_columns()

"""The Plan tab: the sidebar, one or two floors, and the bar that says what a drag will do."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QMenu, QToolButton

from fmdesk.drawing.plans.plan_content import Colouring
from fmdesk.edits.moves.lines import default_slot
from fmdesk.model.furniture.items import Item
from fmdesk.model.naming import counted, floor_label, label, words
from fmdesk.model.plans.spaces import Building, Floor, Space
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.summary import is_move
from fmdesk.planning.plans.hierarchy import ordered_floors
from fmdesk.planning.seating.ledger import seat_ledger
from fmdesk.ui.commands import context, plan, view
from fmdesk.ui.commands.command import fill_menu, offer_context_menu, tool_bar
from fmdesk.ui.hybrid.weekday_switch import WeekdaySwitch
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.plans.sidebar import Sidebar
from fmdesk.ui.plans.view import TOOLS, PlanView
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.pane import Pane, as_widget, column, named, plain_label, row, shrinkable, split
from fmdesk.ui.widgets.style import icon
from fmdesk.ui.workspace import Aspect, Update, Workspace


class PlanPage(Pane):
    """The Plan tab."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.sidebar, self.view, self.second_view = Sidebar(workspace), PlanView(workspace), PlanView(workspace)
        for each in (self.view, self.second_view):
            offer_context_menu(workspace, each, context.PLAN)
        self.second_floor, self.colouring = (
            named(QComboBox(), "Second floor"),
            named(QComboBox(), "Colour by"),
        )
        self.second_floor.activated.connect(lambda: self.second_view.show_floor(self.second_floor.currentData()))
        for colouring in Colouring:
            self.colouring.addItem(words(colouring), colouring.value)
        self.colouring.activated.connect(lambda: workspace.set_option("colouring", self.colouring.currentData()))
        self.title, self.hint = plain_label(look="title"), plain_label()
        self.hint.setMargin(4)
        self.hint.setIndent(6)
        self.hint.setAutoFillBackground(True)
        self._draw = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._draw.setText("Draw")
        self._draw.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._draw.setMenu(QMenu(self._draw))
        fill_menu(workspace, self._draw.menu(), plan.DRAWING)
        modes = tool_bar(workspace, (plan.record_today, plan.plan_moves), text=True)
        zoom = tool_bar(workspace, (view.side_by_side, view.fit_plan))
        bar = row(
            shrinkable(self.title),
            modes,
            self._draw,
            plain_label("Colour by", "muted"),
            self.colouring,
            zoom,
            grow=self.title,
        )
        bar.setContentsMargins(10, 1, 2, 1)
        self._second = as_widget(
            column(row(self.second_floor, None, margin=3), self.second_view, grow=self.second_view)
        )
        floors = split("floors", (self.view, 400), (self._second, 400))
        floors.setStretchFactor(1, 1)
        self.weekdays = WeekdaySwitch(workspace)
        middle = as_widget(
            column(bar, row(shrinkable(self.hint), self.weekdays, grow=self.hint, gap=2), floors, grow=floors)
        )
        self.setLayout(column(split("plan", (self.sidebar, 225), (middle, 860), grow=1)))
        self._second.hide()
        workspace.asked.connect(self._serve)

    def _serve(self, request: str) -> None:
        if request == "plan:legend":
            self.workspace.page_wanted.emit(PageId.PLAN)
            (self.second_view if self.second_view.hasFocus() else self.view).show_legend()
        for each in (self.view, self.second_view):
            if request == "plan:fit":
                each.catch_up()
                each.fit()
            elif factor := {"plan:zoom-in": 1.3, "plan:zoom-out": 1 / 1.3}.get(request):
                each.zoom(factor)

    def reveal(self, record_id: str) -> bool:
        """Bring a record into view on the plan, and return whether it has a place there."""
        workspace, project = self.workspace, self.workspace.project
        record = project.lookup(record_id)
        if isinstance(record, Person | Item):
            tracks = workspace.view.tracks_of(record_id)
            leg = tracks.in_transit(record_id, workspace.at)
            record = project.lookup(leg.target_id or leg.origin_id if leg else tracks.space_of(record_id, workspace.at))
        if not isinstance(record, Space | Floor):
            return False
        floor_id = record.floor_id if isinstance(record, Space) else record.id
        workspace.page_wanted.emit(PageId.PLAN)
        beside = self.second_view.isVisible() and self.second_view.floor_id == floor_id != workspace.floor_id
        if not beside:
            workspace.show_floor(floor_id)
        (self.second_view if beside else self.view).bring_into_view(record.id)
        return True

    def _hint(self) -> tuple[str, str]:
        """Return a hint on what dragging will do, and the name of the theme's colour for it."""
        workspace = self.workspace
        if workspace.tool:
            escape = "clears the selection" if workspace.tool == "arrange" and workspace.selection else "ends this"
            return f"{TOOLS[workspace.tool].hint} Esc {escape}.", "good"
        if weekday := workspace.weekday:
            seats = seat_ledger(workspace.project, workspace.schedule_id, workspace.at, weekday).floor_count(
                workspace.floor_id
            )
            when = f"as planned for {show_date(workspace.at.date())}" if workspace.at else "as recorded today"
            free = counted(seats.vacant - seats.closed, "seat")
            return f"A {weekday.full_name}, {when}: {seats.people:,} in on this floor, and {free} free.", "accent"
        if (planning := workspace.planning) is None:
            return (
                "Recording today: dragging sets where people and things are now. For a future move, choose Plan moves.",
                "caution",
            )
        slot, shown = default_slot(workspace.project, planning), show_date(workspace.cursor.date())
        if slot.element:
            task, day = label(workspace.project, slot.element.id), show_date(slot.start.date())
            return f"The plan for {shown}. Dragging adds a move to “{task}” on {day}.", "accent"
        text = f"The plan for {shown}. Dragging plans a move on that day."
        if len(chosen := workspace.selected(Element)) == 1 and not is_move(workspace.project, chosen[0]):
            text += " " + f"To add to “{label(workspace.project, chosen[0].id)}”, drop on its bar."
        elif not workspace.schedule:
            text += " " + "Click another day on the timeline to change it."
        return text, "accent"

    def refresh(self, update: Update) -> None:
        workspace, project = self.workspace, self.workspace.project
        self.view.catch_up()
        self.view.show_floor(workspace.floor_id, fit=update.has(Aspect.OPENED))
        self.title.setText(floor_label(project, workspace.floor_id) or "No floor")
        text, colour = self._hint()
        self.hint.setText(text)
        self.hint.setMinimumHeight(self.weekdays.sizeHint().height())
        self.weekdays.setVisible(not workspace.tool)  # A tool's hint needs the whole line.
        palette = self.hint.palette()
        palette.setColor(
            self.hint.backgroundRole(),
            workspace.theme.tint(getattr(workspace.theme, colour), 0.3 if workspace.theme.dark else 0.14),
        )
        palette.setColor(self.hint.foregroundRole(), workspace.theme.text)
        self.hint.setPalette(palette)
        if update.has(Aspect.LOOK):
            self._draw.setIcon(icon("pencil-ruler", workspace.theme))
        if update.has(Aspect.OPENED) or update.kinds & {Floor, Building}:
            shown = self.second_view.floor_id
            self.second_floor.clear()
            for floor in ordered_floors(project):
                self.second_floor.addItem(floor_label(project, floor.id), floor.id)
            self.second_floor.setCurrentIndex(self.second_floor.findData(shown))
        if update.has(Aspect.VIEW | Aspect.RECORDS):
            self.colouring.setCurrentIndex(max(0, self.colouring.findData(workspace.options.get("colouring"))))
            self.colouring.setEnabled(workspace.weekday is None)
            self._show_second(bool(workspace.options.get("side-by-side")))

    def _show_second(self, wanted: bool) -> None:
        floors = self.second_floor
        if wanted and floors.count() and (self._second.isHidden() or floors.currentIndex() < 0):
            floors.setCurrentIndex((floors.findData(self.workspace.floor_id) + 1) % floors.count())
        self._second.setVisible(wanted)
        if wanted:
            self.second_view.show_floor(floors.currentData())

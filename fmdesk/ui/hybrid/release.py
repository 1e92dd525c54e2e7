"""The guided step that asks whether floors can be given up."""

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSpinBox,
)

from fmdesk.drawing.hybrid_charts import release_chart
from fmdesk.edits.fields import unused_name
from fmdesk.edits.hybrid.release import USUAL_WAVE, ReleasePlan, plan_release
from fmdesk.errors import Cancelled, Refused
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, floor_label
from fmdesk.model.plans.spaces import Floor
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.planning.hybrid import release_text
from fmdesk.planning.plans.hierarchy import ordered_floors
from fmdesk.progress import Progress
from fmdesk.ui import settings
from fmdesk.ui.fields.editors import make_editor, text_of
from fmdesk.ui.fields.kinds import AREA, DAY, MONEY
from fmdesk.ui.seating.chart import ChartView
from fmdesk.ui.tables.text_column import Holds
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.formatting import show_date, show_number
from fmdesk.ui.widgets.forms import Question, ask_and_apply
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import as_widget, column, named, plain_label, row
from fmdesk.ui.workspace import Workspace

if TYPE_CHECKING:
    from fmdesk.planning.hybrid.release import Release

_ID = Qt.ItemDataRole.UserRole
_FIGURES = ("Seats left", "Busiest day", "Area given up", "Saved each year", "Lease ends")


class ReleaseDialog(QDialog):
    """Shows the case for the ticked floors, and makes the scenario."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Can we give up this floor?")
        self.resize(1100, 660)
        self._workspace = workspace
        self.case: Release | None = None
        self.plan: ReleasePlan | None = None
        self._is_assessing = False
        self.floors = named(QListWidget(), "Floors to give up")
        self.per_wave = named(QSpinBox(minimum=1, maximum=100_000, value=USUAL_WAVE), "People in a wave")
        self.start = named(make_editor(workspace, DAY, ""), "First move day")
        self.start.setToolTip("If you leave it empty, it is the first Saturday after all that is planned.")
        self.headline = plain_label(look="title", wrap=True)
        self.figures = {title: plain_label("–", "title") for title in _FIGURES}
        self.chart = ChartView(workspace, "People in, against the seats that are left")
        first, *days, short = release_text.WEEK_TITLES
        self.table = TextTable((first, 150), *((each, 62, Holds.NUMBER) for each in days), (short, 220, Holds.NUMBER))
        policy = self.chart.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.chart.setSizePolicy(policy)
        self.table.setFixedHeight(135)
        self.points, self.error = plain_label(wrap=True), plain_label(look="error", wrap=True)
        self.lease_button, self.pdf_button = QPushButton("Cost and lease…"), QPushButton("Save the case as PDF…")
        self._buttons = prompts.buttons(self, "Make the scenario", "Close")
        self._timer = QTimer(self, singleShot=True, interval=0)  # So that a click is over before the work starts.
        self._arrange()
        self._list_floors({each.id for each in workspace.selected(Floor)})
        self._timer.timeout.connect(self.assess)
        self.floors.itemChanged.connect(lambda: self._timer.start())
        self.lease_button.clicked.connect(self._ask_for_lease)
        self.pdf_button.clicked.connect(self._save_pdf)
        self._show()
        self._timer.start()

    def _arrange(self) -> None:
        for button in (self.lease_button, self.pdf_button):
            button.setAutoDefault(False)
        waves = QFormLayout()
        waves.addRow("First move day", self.start)
        waves.addRow("People in a wave", self.per_wave)
        left = as_widget(
            column(plain_label("Floors to give up"), self.floors, self.lease_button, waves, grow=self.floors, gap=6)
        )
        left.setFixedWidth(290)  # Room for a building, a floor and its seats.
        tiles = row(
            *(column(value, plain_label(title, "muted")) for title, value in self.figures.items()), None, gap=32
        )
        right = column(self.headline, tiles, self.chart, self.table, self.points, self.error, grow=self.chart, gap=8)
        body = row(left, right, grow=right, gap=16)
        self.setLayout(column(body, row(self.pdf_button, None, self._buttons), grow=body, margin=14, gap=10))

    def _list_floors(self, ticked: set[str]) -> None:
        workspace = self._workspace
        for floor in ordered_floors(workspace.project):
            seats = counted(workspace.ledger.floor_capacity(floor.id), "seat")
            item = QListWidgetItem(f"{floor_label(workspace.project, floor.id)}, {seats}")
            item.setData(_ID, floor.id)
            item.setCheckState(Qt.CheckState.Checked if floor.id in ticked else Qt.CheckState.Unchecked)
            self.floors.addItem(item)

    @property
    def floor_ids(self) -> list[str]:
        items = map(self.floors.item, range(self.floors.count()))
        return [each.data(_ID) for each in items if each.checkState() is Qt.CheckState.Checked]

    def assess(self) -> None:
        """Work out the case. The dialog takes input meanwhile, so that a date that is being typed is not lost."""
        if self._is_assessing:
            return
        project, floor_ids, self.case = self._workspace.project.snapshot(), self.floor_ids, None

        def work(progress: Progress) -> "Release":
            from fmdesk.planning.hybrid.release import assess_release  # OR-Tools takes a while to load.

            return assess_release(project, floor_ids, progress)

        self.error.clear()
        self._show()
        self._is_assessing = True
        try:
            if floor_ids:
                self.headline.setText("Working out the case…")
                self.case = run_job(self, "Working out the case", work, status=self.headline)
        except Refused as refusal:
            self.error.setText(str(refusal))
        except Cancelled:
            return
        finally:
            self._is_assessing = False
        if self.floor_ids != floor_ids:
            self.case = None
            self._timer.start()
        self._show()

    def _show(self) -> None:
        case, workspace = self.case, self._workspace
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(case and case.fits))
        for button in (self.lease_button, self.pdf_button):
            button.setEnabled(case is not None)
        self.table.fill(release_text.week_rows(case) if case else [])
        self.chart.setVisible(case is not None)
        self.headline.setText(release_text.verdict(case) if case else "Tick the floors to give up.")
        values, lines = ["–"] * len(_FIGURES), []
        if case:
            values = [
                f"{show_number(case.seats_left, 0)} of {show_number(case.seats_now, 0)}",
                show_number(case.peak, 0),
                f"{AREA.show(workspace, case.area)} {AREA.unit(workspace)}" if case.area else "–",
                "Not set"
                if case.yearly_cost is None
                else f"{show_number(float(case.yearly_cost), 0)} {workspace.project.info.currency}",
                show_date(case.lease_end) if case.lease_end else "Not set",
            ]
            points = release_text.what_it_takes(case) if case.fits else case.advice
            lines = ["What it takes:" if case.fits else "What would make it fit:"] if points else []
            lines += [*(f"•  {each}" for each in points), *release_text.cautions(case)]
            self.chart.show_charts([release_chart(case)])
        for label, text in zip(self.figures.values(), values, strict=True):
            label.setText(text)
        self.points.setText("\n".join(lines))

    def _ask_for_lease(self) -> None:
        project = self._workspace.project
        floors, questions = [project.get(Floor, each) for each in self.floor_ids], []
        for floor in floors:
            name = floor_label(project, floor.id)
            questions.append(Question(f"{name}: yearly cost", MONEY, floor.yearly_cost))
            questions.append(Question(f"{name}: lease ends", DAY, floor.lease_end))

        def build(draft: Draft, *values: object) -> None:
            for floor, cost, end in zip(floors, values[::2], values[1::2], strict=True):
                draft.update(floor, yearly_cost=cost, lease_end=end)

        with suppress(Cancelled):
            ask_and_apply(self._workspace, "Set the cost and lease", questions, build)
            self.assess()

    def _save_pdf(self) -> None:
        from fmdesk.reports.catalogue import find_report
        from fmdesk.reports.output import write_pdf
        from fmdesk.reports.printout import Request

        workspace = self._workspace
        paper = settings.recall("paper", "letter" if workspace.feet else "a4")
        request = Request(
            workspace.project.snapshot(), (), workspace.clock(), paper, workspace.feet, floor_ids=self.floor_ids
        )
        try:
            path = prompts.file_to_save(self, "Save the case", "Floor case.pdf", "PDF (*.pdf)")
            run_job(
                self,
                "Writing the case",
                lambda progress: write_pdf(find_report("floor-case").lay_out(request), path, progress),
            )
            workspace.say(f"Wrote {path.name}.")
        except Refused as refusal:
            self.error.setText(str(refusal))
        except Cancelled:
            return

    @contained
    def accept(self) -> None:
        if self.case is None or self._timer.isActive():
            return
        project = self._workspace.project.snapshot()
        name = unused_name(f"Give up {self.case.names}", (each.name for each in project.all(Schedule)))
        try:
            start = DAY.parse(self._workspace, Draft(project), text_of(self.start))
            work = partial(plan_release, project, self.case, name, self.per_wave.value(), start=start)
            self.plan = run_job(self, "Planning the waves", work)
            self._workspace.apply(self.plan.change)
        except Refused as refusal:
            self.error.setText(str(refusal))
        except Cancelled:
            return
        else:
            super().accept()

"""The Reports tab: choose a report, see it as it will print, and print it or save it."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QLocale, QTimer
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QListWidget, QPushButton

from fmdesk.errors import Cancelled, Refused
from fmdesk.model.moves import Element
from fmdesk.model.naming import counted, label, words
from fmdesk.model.outline import Row, find_row, walk
from fmdesk.planning.manifest import SORT_ORDERS
from fmdesk.planning.scheduler import timetable
from fmdesk.planning.summary import is_move
from fmdesk.reports.catalogue import REPORTS
from fmdesk.reports.output import write_pdf
from fmdesk.reports.printout import PAPERS, Printout, Request
from fmdesk.ui import prompts, settings
from fmdesk.ui.commands.command import guarded
from fmdesk.ui.jobs import run_job
from fmdesk.ui.pane import Pane, column, holding, named, plain_label, row
from fmdesk.ui.printing import PagePreview, print_pages
from fmdesk.ui.words import tr
from fmdesk.ui.workspace import Aspect, Update, Workspace


class ReportsPage(Pane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.printout: Printout | None = None
        self.list, self.preview = named(QListWidget(), tr("Reports")), PagePreview()
        self.list.addItems([tr(each.title) for each in REPORTS])
        self.list.setCurrentRow(0)
        self.scope, self.paper, self.sort, self.tiled = (
            QComboBox(),
            QComboBox(),
            QComboBox(),
            QCheckBox(tr("Tile over several pages")),
        )
        self.scope.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for box, values in ((self.paper, PAPERS), (self.sort, SORT_ORDERS)):
            for value in values:
                box.addItem(tr(words(value)), value)
        usual = "letter" if QLocale().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem else "a4"
        self.paper.setCurrentIndex(max(0, self.paper.findData(settings.recall("paper", usual))))
        self.about, self.status = plain_label(look="muted", wrap=True), plain_label(wrap=True)
        self._form = QFormLayout()
        for title, widget in (("For", self.scope), ("Paper", self.paper), ("Sort by", self.sort), ("", self.tiled)):
            self._form.addRow(tr(title), widget)
        self.print_button, self.pdf_button = QPushButton(tr("Print…")), QPushButton(tr("Save as PDF…"))
        self.print_button.clicked.connect(lambda: guarded(workspace, self._print))
        self.pdf_button.clicked.connect(lambda: guarded(workspace, self._save))
        side = holding(
            column(
                self.list,
                self.about,
                self._form,
                self.status,
                row(self.print_button, self.pdf_button),
                grow=self.list,
                margin=10,
                gap=8,
            )
        )
        side.setFixedWidth(290)
        self.setLayout(row(side, self.preview, grow=self.preview, gap=0))
        self._timer = QTimer(self, singleShot=True, interval=0)  # Several changes at once cost one layout.
        self._timer.timeout.connect(self.lay_out)
        for signal in (
            self.list.currentRowChanged,
            self.scope.activated,
            self.paper.activated,
            self.sort.activated,
            self.tiled.toggled,
        ):
            signal.connect(lambda: self._timer.start())
        workspace.asked.connect(self._serve)

    def _serve(self, request: str) -> None:
        if request.startswith("report:"):
            self.list.setCurrentRow([each.name for each in REPORTS].index(request.removeprefix("report:")))

    def refresh(self, update: Update) -> None:
        workspace, project, chosen = self.workspace, self.workspace.project, self.scope.currentData()
        if update.has(Aspect.RECORDS | Aspect.TIME | Aspect.LOOK):
            self.scope.clear()
            self.scope.addItem(tr("Everything in view"), "")
            for found, depth in (each for shown in workspace.shown_schedules for each in walk(project, shown)):
                if not isinstance(found, Element) or is_move(project, found) or timetable(project)[found.id].is_summary:
                    self.scope.addItem("   " * depth + label(project, found.id), found.id)
            self.scope.setCurrentIndex(max(0, self.scope.findData(chosen)))
            self._timer.start()

    def _rows(self) -> Sequence[Row]:
        chosen = find_row(self.workspace.project, self.scope.currentData())
        return [chosen] if chosen else self.workspace.shown_schedules

    def lay_out(self) -> None:
        self._timer.stop()
        workspace, report = self.workspace, REPORTS[self.list.currentRow()]
        settings.remember("paper", self.paper.currentData())
        self.about.setText(tr(report.about))
        self._form.setRowVisible(self.sort, report.name == "move-schedule")
        self._form.setRowVisible(self.tiled, report.name == "timeline")
        request = Request(
            workspace.project.snapshot(),
            self._rows(),
            workspace.clock(),
            self.paper.currentData(),
            workspace.feet,
            self.sort.currentData(),
            self.tiled.isChecked(),
        )
        try:
            self.printout = printout = run_job(
                self, tr("Laying out the pages"), lambda progress: report.lay_out(replace(request, progress=progress))
            )
            self.status.setText("\n".join([counted(len(printout.pages), "page"), *printout.warnings]))
        except (Refused, Cancelled) as refusal:
            self.printout = None
            self.status.setText(str(refusal))
        self.preview.show_printout(self.printout)
        for button in (self.print_button, self.pdf_button):
            button.setEnabled(self.printout is not None)

    def _print(self) -> None:
        if self.printout:
            print_pages(self, self.printout)

    def _save(self) -> None:
        if printout := self.printout:
            path = prompts.file_to_save(self, tr("Save as PDF"), printout.title, "PDF (*.pdf)")
            run_job(self, tr("Writing {name}", name=path.name), lambda progress: write_pdf(printout, path, progress))
            self.workspace.say(tr("Wrote {name}.", name=path.name))

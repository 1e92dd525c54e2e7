"""The Reports tab: choose a report, see it as it will print, and print it or save it."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QPushButton

from fmdesk.edits.moves.packs import issue_pack
from fmdesk.errors import Cancelled, Refused
from fmdesk.exchange.tables.exporting import move_list
from fmdesk.exchange.tables.writing import write_listings
from fmdesk.files import user_name
from fmdesk.model.draft import Draft
from fmdesk.planning.moves.revisions import revision_text
from fmdesk.reports.catalogue import REPORTS, Report, find_report
from fmdesk.reports.output import write_pdf
from fmdesk.reports.printout import Printout
from fmdesk.ui.commands.command import guarded
from fmdesk.ui.commands.reports import record_issue
from fmdesk.ui.reports.navigator import PreviewNavigator
from fmdesk.ui.reports.options import ReportOptions
from fmdesk.ui.reports.printing import print_pages
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.pane import as_widget, column, named, plain_label, row
from fmdesk.ui.widgets.slow_pane import SlowPane
from fmdesk.ui.workspace import Update, Workspace


class ReportsPage(SlowPane):
    """The list of reports and their settings, beside the preview."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, pause_milliseconds=0)  # Several changes at once cost one layout.
        self.printout: Printout | None = None
        self.list, self.options = named(QListWidget(), "Reports"), ReportOptions(workspace)
        self._items = {each.name: QListWidgetItem(each.title, self.list) for each in REPORTS}
        for name, item in self._items.items():
            item.setData(Qt.ItemDataRole.UserRole, name)
        self.list.setCurrentRow(0)
        self.about, self.status = plain_label(look="muted", wrap=True), plain_label(wrap=True)
        self.status.setIndent(16)
        self.navigator = PreviewNavigator(self.status)
        self.preview = self.navigator.preview
        self.issue = QCheckBox("Issue it: record a revision")
        self.issue.setToolTip("Tick this for the copy that you hand out. A trial print records nothing.")
        self.print_button, self.pdf_button, self.excel_button = (
            QPushButton(each) for each in ("Print…", "Save as PDF…", "Excel…")
        )
        self.print_button.clicked.connect(lambda: self._send(self._print))
        self.pdf_button.clicked.connect(lambda: self._send(self._save))
        self.excel_button.clicked.connect(lambda: self._send(self._save_for_excel))
        buttons = row(self.print_button, self.pdf_button, self.excel_button)
        side = as_widget(
            column(self.list, self.about, self.options, self.issue, buttons, grow=self.list, margin=10, gap=8)
        )
        side.setFixedWidth(320)
        self.setLayout(row(side, self.navigator, grow=self.navigator, gap=0))
        for signal in (self.list.currentRowChanged, self.options.changed):
            signal.connect(self.work_out_soon)
        workspace.asked.connect(self._serve)

    @property
    def _report(self) -> Report:
        return find_report(self.list.currentItem().data(Qt.ItemDataRole.UserRole))

    def _serve(self, request: str) -> None:
        if request.startswith("report:"):
            self.list.setCurrentItem(self._items[request.removeprefix("report:")])
        elif request.startswith("report-for:"):
            self.options.follow_project()
            self.options.scope.setCurrentIndex(max(0, self.options.scope.findData(request.removeprefix("report-for:"))))
            self.work_out_soon()

    def refresh(self, update: Update) -> None:
        if update.has(self.follows):
            self.options.follow_project()
            self.work_out_soon()

    def work_out(self) -> None:
        self._timer.stop()
        report, request = self._report, self.options.request(self._report)
        self.about.setText(report.about)
        self.excel_button.setVisible("xlsx" in report.options)
        self.issue.setVisible(report.name in ("pack", "changes"))
        try:
            self.printout = printout = run_job(
                self, "Laying out the pages", lambda progress: report.lay_out(replace(request, progress=progress))
            )
            self.status.setText("  ·  ".join([printout.revision, *printout.warnings]))
        except (Refused, Cancelled) as refusal:
            self.printout = None
            self.status.setText(str(refusal) or "Cancelled.")
        self.navigator.show_printout(self.printout)
        for button in (self.print_button, self.pdf_button, self.excel_button):
            button.setEnabled(self.printout is not None)

    def _send(self, output: Callable[[Printout], str]) -> None:
        """Print or save the pages. A revision is recorded only once its pages, which bear its number, have gone out."""
        workspace = self.workspace
        is_from_another_day = self.printout is not None and self.printout.request.now.date() != workspace.clock().date()
        if self._timer.isActive() or is_from_another_day:
            self.work_out()

        def send(printout: Printout) -> None:
            printout.request = replace(printout.request, now=workspace.clock())  # For the time in the footer.
            rows, shown = printout.request.rows, printout.revision
            writable = workspace.document and not workspace.document.why_read_only
            if issuing := self.issue.isVisible() and self.issue.isChecked() and writable and printout.waves:
                draft = Draft(workspace.project)
                draft.take(
                    workspace.wait_for(lambda: issue_pack(workspace.project, rows, workspace.clock(), user_name()))
                )
                printout.revision = revision_text(draft, rows, printout.waves)
            try:
                said = output(printout)
            finally:
                printout.revision = shown
            is_trial = self.issue.isVisible() and printout.waves and not issuing
            workspace.say(f"{said} It is a trial print, so no revision is recorded." if is_trial else said)
            if issuing:
                self.issue.setChecked(False)
                record_issue(workspace, rows, said)

        if laid_out := self.printout:
            guarded(workspace, lambda: send(laid_out))

    def _print(self, printout: Printout) -> str:
        print_pages(self, printout, self.options.printer.currentData() if self.options.printer.isVisible() else "")
        return "Sent to the printer."

    def _save(self, printout: Printout) -> str:
        path = prompts.file_to_save(self, "Save as PDF", printout.title, "PDF (*.pdf)")
        run_job(self, f"Writing {path.name}", lambda progress: write_pdf(printout, path, progress))
        return f"Wrote {path.name}."

    def _save_for_excel(self, printout: Printout) -> str:
        path = prompts.file_to_save(self, "Save for Excel", printout.title, "Excel workbook (*.xlsx)")
        write_listings(path, [move_list(printout.request.project, printout.waves)])
        return f"Wrote {path.name}."

"""The settings beside the list of reports. Each shows only for the reports that it applies to."""

from collections.abc import Sequence

from PySide6.QtCore import QLocale, Signal
from PySide6.QtPrintSupport import QPrinterInfo
from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QSpinBox, QWidget

from fmdesk.model.furniture.items import Inventory
from fmdesk.model.naming import label, words
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.scheduling.task_tree import Row, find_row, walk
from fmdesk.planning.moves.manifest import SORT_ORDERS
from fmdesk.planning.moves.summary import is_move
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.reports.catalogue import Report
from fmdesk.reports.labels import sheets
from fmdesk.reports.printout import PAPERS, Request
from fmdesk.ui import settings
from fmdesk.ui.widgets.pane import as_widget, named, row
from fmdesk.ui.workspace import Workspace


def _refill(box: QComboBox, entries: Sequence[tuple[str, str]], chosen: object = None) -> None:
    chosen = chosen or box.currentData()
    box.clear()
    for text, value in entries:
        box.addItem(text, value)
    box.setCurrentIndex(max(0, box.findData(chosen)))


class ReportOptions(QWidget):
    """The form of print settings, from which a report's Request is made."""

    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.scope, self.paper, self.sort, self.inventory, self.sheet, self.printer = boxes = [
            QComboBox() for _ in range(6)
        ]
        self.tiled, self.first_label = QCheckBox("Tile the timeline"), QSpinBox(minimum=1)
        self.offsets = [
            named(QDoubleSpinBox(minimum=-20, maximum=20, decimals=1, singleStep=0.5, prefix=arrow), name)
            for arrow, name in (("→ ", "Right"), ("↓ ", "Down"))
        ]
        american = QLocale().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem
        _refill(
            self.paper,
            [(words(each), each) for each in PAPERS],
            settings.recall("paper", "letter" if american else "a4"),
        )
        _refill(self.sort, [(words(each), each) for each in SORT_ORDERS])
        _refill(
            self.sheet,
            [(f"{name}: {each.count} on {words(each.paper)}", name) for name, each in sheets().items()],
            settings.recall("sheet", "5163" if american else "L7163"),
        )
        _refill(
            self.printer,
            [*((each, each) for each in QPrinterInfo.availablePrinterNames()), ("PDF file", "")],
            QPrinterInfo.defaultPrinterName(),
        )
        # Each row is a title, a widget, and the option that a report must have for the row to show.
        self._rows: list[tuple[str, QWidget, str]] = [
            ("For", self.scope, ""),
            ("Paper", self.paper, ""),
            ("Sort by", self.sort, "sort"),
            ("", self.tiled, "tiled"),
            ("Inventory", self.inventory, "inventory"),
            ("Labels", self.sheet, "labels"),
            ("Start at label", self.first_label, "labels"),
            ("Printer", self.printer, "labels"),
            ("Its offset (mm)", as_widget(row(*self.offsets)), "labels"),
        ]
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(4)
        for title, widget, _ in self._rows:
            self._form.addRow(title, widget)
        self.printer.activated.connect(self._recall_offset)
        self._recall_offset()
        for box in boxes:
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.activated.connect(self.changed)
        for signal in (
            self.tiled.toggled,
            self.first_label.editingFinished,
            *(each.editingFinished for each in self.offsets),
        ):
            signal.connect(self.changed)

    def _recall_offset(self) -> None:
        for box, value in zip(
            self.offsets, settings.recall("offsets", {}).get(self.printer.currentData(), (0, 0)), strict=True
        ):
            box.setValue(value)

    def follow_project(self) -> None:
        """List the project's present schedules, waves and inventories as choices."""
        workspace, project = self._workspace, self._workspace.project
        scopes = [
            ("   " * depth + label(project, found.id), found.id)
            for shown in workspace.shown_schedules
            for found, depth in walk(project, shown)
            if not isinstance(found, Element) or is_move(project, found) or timetable(project)[found.id].is_summary
        ]
        _refill(self.scope, [("Everything in view", ""), *scopes])
        _refill(
            self.inventory,
            [("The whole register", ""), *sorted((each.name, each.id) for each in project.all(Inventory))],
        )

    def chosen_rows(self) -> Sequence[Row]:
        chosen = find_row(self._workspace.project, self.scope.currentData())
        return [chosen] if chosen else self._workspace.shown_schedules

    def request(self, report: Report) -> Request:
        """Show the settings that apply to a report, remember them, and return them as a Request."""
        workspace, offset = self._workspace, (self.offsets[0].value(), self.offsets[1].value())
        for _, widget, option in self._rows:
            self._form.setRowVisible(widget, not option or option in report.options.split())
        self.first_label.setMaximum(sheets()[self.sheet.currentData()].count)
        settings.remember("paper", self.paper.currentData())
        settings.remember("sheet", self.sheet.currentData())
        settings.remember("offsets", settings.recall("offsets", {}) | {self.printer.currentData(): offset})
        return Request(
            workspace.project.snapshot(),
            self.chosen_rows(),
            workspace.clock(),
            paper=self.paper.currentData(),
            feet=workspace.feet,
            sort_by=self.sort.currentData(),
            tiled=self.tiled.isChecked(),
            inventory_id=self.inventory.currentData() or None,
            at=workspace.at,
            sheet=self.sheet.currentData(),
            first_label=self.first_label.value(),
            offset=offset,
            violations=tuple(workspace.document.rules.violations()) if workspace.document else (),
        )

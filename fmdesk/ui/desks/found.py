"""Confirming the desks that were found in a drawing."""

from collections import Counter, defaultdict

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QLineEdit, QListWidget, QListWidgetItem

from fmdesk.drawing.plans.floor_layout import path_of
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.theme import translucent
from fmdesk.edits.plans.numbered_desks import make_found_desks
from fmdesk.errors import Refused
from fmdesk.model.naming import counted, label
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Outline
from fmdesk.planning.desks.finding import Finds
from fmdesk.ui.desks.pattern import PATTERN_HELP, PATTERN_TITLE, last_pattern, remember_pattern
from fmdesk.ui.desks.preview import Preview
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.pane import column, named, plain_label, row
from fmdesk.ui.workspace import Workspace

_LIST_WIDTH = 260
_AROUND = 2.0  # Metres shown around the desks.
_LEGIBLE_SCALE = 15  # Pixels to the metre.
_CLOSE_VIEW = 8.0  # Metres shown around one desk.
_TICKS = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


class FoundDesks(QDialog):
    """Accepting it makes the workstations. Doubtful desks come first, and start without a tick."""

    help_page = "rooms-and-desks.md#use-the-desks-in-the-drawing"

    def __init__(self, workspace: Workspace, floor_id: str, finds: Finds) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Desks found")
        self.resize(1100, 640)
        self._workspace, self._known = workspace, finds.known
        self._desks = sorted(finds.desks, key=lambda each: not each.is_doubtful)
        self.list, numbers = named(QListWidget(), "Desks"), Counter[str]()
        self.list.setFixedWidth(_LIST_WIDTH)
        for desk in self._desks:
            numbers[desk.room_id] += 1
            text = f"{label(workspace.project, desk.room_id)}, desk {numbers[desk.room_id]}"
            item = QListWidgetItem(f"{text} (less alike)" if desk.is_doubtful else text, self.list)
            item.setCheckState(_TICKS[not desk.is_doubtful])
        self.list.setCurrentRow(0)
        left, bottom, right, top = geometry.bounds(p for each in self._desks for p in geometry.points(each.outline))
        bounds = left - _AROUND, bottom - _AROUND, right + _AROUND, top + _AROUND
        self.preview = Preview(workspace, floor_id, bounds, self._paint)
        self.summary, self.error = plain_label(wrap=True), plain_label(look="error", wrap=True)
        self.pattern = named(QLineEdit(last_pattern()), PATTERN_TITLE)
        self.pattern.setMaximumWidth(_LIST_WIDTH)
        doubtful = sum(desk.is_doubtful for desk in self._desks)
        self.less_alike = QCheckBox(f"Tick the {doubtful:,} less alike")
        self.less_alike.toggled.connect(self._tick_doubtful)
        body = row(column(self.list, self.less_alike, grow=self.list, gap=6), self.preview, grow=self.preview)
        numbering = row(plain_label(PATTERN_TITLE), self.pattern, plain_label(PATTERN_HELP, "muted"), None)
        buttons = prompts.buttons(self, "Make workstations")
        self.setLayout(column(self.summary, body, numbering, self.error, buttons, grow=body, margin=12, gap=8))
        self.error.hide()
        self.less_alike.setVisible(doubtful > 0)
        self.list.itemChanged.connect(self._count)
        self.list.currentRowChanged.connect(self._show_desk)
        self.preview.clicked.connect(self._toggle_at)
        self._count()

    def _is_ticked(self, number: int) -> bool:
        return self.list.item(number).checkState() == Qt.CheckState.Checked

    def _tick_doubtful(self, ticked: bool) -> None:
        with QSignalBlocker(self.list):
            for number, desk in enumerate(self._desks):
                if desk.is_doubtful:
                    self.list.item(number).setCheckState(_TICKS[ticked])
        self._count()

    def _count(self) -> None:
        ticked = sum(map(self._is_ticked, range(len(self._desks))))
        known = f" {self._known:,} more already {'is a workstation' if self._known == 1 else 'are workstations'}."
        self.summary.setText(
            f"{ticked:,} of {counted(len(self._desks), 'desk')} ticked.{known if self._known else ''} "
            "Click a desk, or press Space in the list, to leave it out or take it in."
        )
        self.preview.update()

    def _show_desk(self, number: int) -> None:
        x, y = middle = geometry.middle(self._desks[number].outline)
        viewport = self.preview.viewport
        is_seen = self.preview.rect().contains(*map(round, viewport.pixel(middle)))
        if not (is_seen and viewport.scale >= _LEGIBLE_SCALE):
            self.preview.show_part((x - _CLOSE_VIEW, y - _CLOSE_VIEW, x + _CLOSE_VIEW, y + _CLOSE_VIEW))
        self.preview.update()

    def _toggle_at(self, x: float, y: float) -> None:
        for number, desk in enumerate(self._desks):
            if geometry.contains(desk.outline, (x, y)):
                self.list.item(number).setCheckState(_TICKS[not self._is_ticked(number)])
                self.list.scrollToItem(self.list.item(number))
                return

    def _paint(self, plan: PlanPainter) -> None:
        for number, desk in enumerate(self._desks):
            is_ticked = self._is_ticked(number)
            colour = plan.theme.accent if is_ticked else plan.theme.caution
            width = 3.5 if number == self.list.currentRow() else 1.5
            plan.painter.setPen(plan.line(colour, width, dashed=not is_ticked))
            plan.painter.setBrush(translucent(colour, 60 if is_ticked else 0))
            plan.painter.drawPath(path_of(desk.outline))

    def accept(self) -> None:
        workspace, outlines = self._workspace, defaultdict[str, list[Outline]](list)
        for number, desk in enumerate(self._desks):
            if self._is_ticked(number):
                outlines[desk.room_id].append(desk.outline)
        try:
            with workspace.working():
                workspace.apply(make_found_desks(workspace.project, outlines, self.pattern.text()))
        except Refused as refusal:
            self.error.setText(str(refusal))
            self.error.show()
            return
        remember_pattern(self.pattern.text().strip())
        workspace.say(f"Made {counted(sum(map(len, outlines.values())), 'workstation')}.")
        super().accept()

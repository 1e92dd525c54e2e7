"""Who waits for whom: each chain and cycle as a row of people."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from fmdesk.drawing.text import draw_text, elided
from fmdesk.drawing.theme import pen
from fmdesk.model.naming import counted, label
from fmdesk.planning.moves.sequencing.dependencies import Mover, Queue, Shape, queues_of
from fmdesk.planning.moves.summary import destination_label
from fmdesk.ui.commands import sequencing
from fmdesk.ui.commands.command import tool_bar
from fmdesk.ui.shell.focus import mark_work_area
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.pane import Pane, column, plain_label, row, shrinkable
from fmdesk.ui.workspace import Aspect, Update, Workspace

_WIDTH, _HEIGHT, _ARROW_WIDTH, _GAP, _MARGIN, _CAPTION_WIDTH = 150, 50, 22, 8, 10, 130
_SHAPE_CAPTIONS = {Shape.STUCK: "No seat is freed", Shape.CYCLE: "Cycle", Shape.CHAIN: "Chain"}


class Card(NamedTuple):
    """One person's box in the diagram. `place` is their position in the chain or cycle."""

    box: QRectF
    queue: Queue
    place: int

    @property
    def mover(self) -> Mover:
        return self.queue.people[self.place]

    @property
    def is_blocked(self) -> bool:
        """Whether, with the present dates, they arrive before the person ahead has left."""
        if not self.place and self.queue.shape is not Shape.CYCLE:
            return self.queue.shape is Shape.STUCK
        return self.mover.last.finish < self.queue.people[self.place - 1].first.start


class _Diagram(QWidget):
    def __init__(self, workspace: Workspace, area: QScrollArea) -> None:
        super().__init__()
        self._workspace, self._area = workspace, area
        self.queues: list[Queue] = []
        self.cards: list[Card] = []
        self.setAccessibleName("Who waits for whom")
        mark_work_area(self)

    def arrange(self) -> None:
        across, top = max(1, (self.width() - _CAPTION_WIDTH - _MARGIN) // (_WIDTH + _ARROW_WIDTH)), _MARGIN
        self.cards = []
        for queue in self.queues:
            for place in range(len(queue.people)):
                line, step = divmod(place, across)
                box = QRectF(
                    _CAPTION_WIDTH + step * (_WIDTH + _ARROW_WIDTH), top + line * (_HEIGHT + _GAP), _WIDTH, _HEIGHT
                )
                self.cards.append(Card(box, queue, place))
            top = int(box.bottom()) + 2 * _GAP
        self.setMinimumHeight(top)
        self.update()

    @contained
    def resizeEvent(self, event: QResizeEvent) -> None:
        self.arrange()

    @contained
    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._workspace.select(card.mover.last.line.id for card in self.cards if card.box.contains(event.position()))

    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.cards or event.key() not in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            super().keyPressEvent(event)
            return
        chosen = (at for at, card in enumerate(self.cards) if card.mover.last.line.id in self._workspace.selection)
        card = self.cards[(next(chosen, -1) + (1 if event.key() == Qt.Key.Key_Right else -1)) % len(self.cards)]
        self._workspace.select([card.mover.last.line.id])
        self._area.ensureVisible(0, int(card.box.center().y()), 0, _HEIGHT)

    @contained
    def paintEvent(self, event: QPaintEvent) -> None:
        theme, shown = self._workspace.theme, event.rect()
        with QPainter(self) as painter:
            painter.fillRect(shown, theme.paper)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for card in self.cards:
                if card.box.bottom() + _GAP >= shown.top() and card.box.top() - _GAP <= shown.bottom():
                    self._paint_card(painter, card)
            if not self.cards:
                painter.setPen(theme.muted)
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "Nobody waits for anyone's seat.")

    def _paint_card(self, painter: QPainter, card: Card) -> None:
        workspace, theme, box, queue = self._workspace, self._workspace.theme, card.box, card.queue
        project, (first, last) = workspace.project, card.mover
        colour = theme.bad if card.is_blocked else theme.caution if first is not last else theme.accent
        if not card.place:
            painter.setPen(theme.text)
            draw_text(painter, _SHAPE_CAPTIONS[queue.shape], _MARGIN, box.top() + 8, 12, True)
            painter.setPen(theme.muted)
            draw_text(painter, counted(len(queue.people), "person"), _MARGIN, box.top() + 26, 11)
        painter.setPen(pen(colour, 2.5 if last.line.id in workspace.selection else 1))
        painter.setBrush(theme.tint(colour, 0.1))
        painter.drawRoundedRect(box, 5, 5)
        stops = [
            label(project, first.origin_id) or "New",
            *([label(project, first.target_id)] if first is not last else []),
        ]
        lines = (
            (label(project, first.subject_id), theme.text),
            (" → ".join([*stops, destination_label(project, last.line)]), theme.text),
            (
                ("Blocked: " if card.is_blocked else "") + label(project, last.element_id),
                theme.bad if card.is_blocked else theme.muted,
            ),
        )
        for number, (text, ink) in enumerate(lines):
            painter.setPen(ink)
            draw_text(
                painter,
                elided(text, _WIDTH - 12, 11, not number),
                box.left() + 6,
                box.top() + 4 + 14 * number,
                11,
                not number,
            )
        x, y = box.right() + 4, box.center().y()
        painter.setPen(pen(theme.muted, 1.3))
        if card.place < len(queue.people) - 1:
            painter.drawLine(QPointF(x, y), QPointF(x + 13, y))
            painter.drawPolyline([QPointF(x + 9, y - 4), QPointF(x + 13, y), QPointF(x + 9, y + 4)])
        elif queue.shape is Shape.CYCLE:
            painter.drawArc(QRectF(x - 4, y - 7, 16, 14), 90 * 16, -180 * 16)
            painter.drawPolyline([QPointF(x + 6, y + 3), QPointF(x + 2, y + 7), QPointF(x + 6, y + 11)])


class DependenciesPage(Pane):
    """The page that shows who must leave a seat before someone else can take it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.diagram, self.summary = _Diagram(workspace, area), plain_label(look="muted")
        area.setWidget(self.diagram)
        self._viewed: str | None = None
        buttons = tool_bar(workspace, (sequencing.sequence_moves, sequencing.replay), text=True)
        top = row(shrinkable(self.summary), buttons, grow=self.summary)
        top.setContentsMargins(_MARGIN, 4, 4, 4)
        self.setLayout(column(top, area, grow=area))

    def refresh(self, update: Update) -> None:
        workspace = self.workspace
        if update.has(Aspect.RECORDS) or self._viewed != workspace.schedule_id:
            self._viewed = workspace.schedule_id
            queues = workspace.wait_for(lambda: queues_of(workspace.project, workspace.shown_schedules))
            self.diagram.queues = shown = [each for each in queues if each.people[1:] or each.shape is Shape.STUCK]
            self.diagram.arrange()
            shapes = [each.shape for each in shown]
            cycles = shapes.count(Shape.CYCLE)
            text = (
                f"{counted(cycles, 'cycle')} and {counted(len(shapes) - cycles, 'chain')}: "
                f"each person frees the seat of the next. Moves that depend on nobody: {len(queues) - len(shown):,}."
            )
            self.summary.setText(text if shown else "")
        self.diagram.update()

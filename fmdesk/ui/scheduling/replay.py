"""Playing the waves on the floor plan, one after another."""

from collections import Counter
from collections.abc import Callable
from datetime import timedelta

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QToolButton, QWidget

from fmdesk.model.moves.lines import PENDING, Line
from fmdesk.model.naming import counted, label
from fmdesk.model.plans.spaces import Space
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.scheduling.task_tree import elements_in
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.pane import plain_label, row, shrinkable
from fmdesk.ui.workspace import Workspace

_STEP_MILLISECONDS = 1600


class ReplayBar(QWidget):
    """The replay's controls. Step 0 is the seating before the first wave, and each later step selects a wave."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self.step = workspace, 0
        self.timer = QTimer(self, interval=_STEP_MILLISECONDS)
        self.timer.timeout.connect(lambda: self._go(self.step + 1))
        self.caption = plain_label()
        self.back = self._button("Previous", lambda: self._go(self.step - 1, pause=True))
        self.play = self._button("Pause", self._toggle)
        self.forward = self._button("Next", lambda: self._go(self.step + 1, pause=True))
        self.done = self._button("Close the replay", self.end)
        self.setLayout(
            row(self.back, self.play, self.forward, shrinkable(self.caption), self.done, grow=self.caption, margin=2)
        )

    def _button(self, text: str, action: Callable[[], object]) -> QToolButton:
        button = QToolButton()
        button.setText(text)
        button.clicked.connect(lambda: action())
        return button

    def _pending(self, element: Element) -> list[Line]:
        return [
            each for each in self._workspace.project.where(Line, "task_id", element.task_id) if each.status in PENDING
        ]

    def _waves(self) -> list[Element]:
        project = self._workspace.project
        elements = (each for schedule in self._workspace.shown_schedules for each in elements_in(project, schedule))
        return sorted(filter(self._pending, elements), key=lambda each: timetable(project)[each.id].start_at)

    def begin(self) -> None:
        if not self._waves():
            self._workspace.say("There is no pending move to replay.")
            return
        self.show()
        self.timer.start()
        self._go(0)

    def end(self) -> None:
        self.timer.stop()
        self.hide()

    def _toggle(self) -> None:
        if self.timer.isActive():
            self._go(self.step, pause=True)
        else:
            self.timer.start()
            self._go((self.step + 1) % (len(self._waves()) + 1))

    def _go(self, step: int, *, pause: bool = False) -> None:
        workspace, project, waves = self._workspace, self._workspace.project, self._waves()
        if not waves:
            self.end()
            return
        self.step = min(max(step, 0), len(waves))
        if pause or self.step == len(waves):
            self.timer.stop()
        self.play.setText("Pause" if self.timer.isActive() else "Play")
        self.back.setEnabled(self.step > 0)
        self.forward.setEnabled(self.step < len(waves))
        wave = waves[max(self.step - 1, 0)]
        start, lines = timetable(project)[wave.id].start, self._pending(wave)
        places = (project.find(Space, each) for line in lines for each in (line.to_id, line.expected_from_id))
        floors = Counter(space.floor_id for space in places if space)
        if floors and workspace.floor_id not in floors:
            workspace.show_floor(floors.most_common(1)[0][0])
        if self.step:
            workspace.select([wave.id])
            name, day = label(project, wave.id), show_date(start.date())
            text = f"{self.step} of {len(waves)}: {name}, {day}, {counted(len(lines), 'move')}"
        else:
            workspace.release_task()
            workspace.set_cursor(start - timedelta(minutes=1))
            text = "Before the first wave"
        self.caption.setText(text)

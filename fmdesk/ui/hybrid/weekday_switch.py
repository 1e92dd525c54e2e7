"""The buttons that show the plan on one weekday."""

from PySide6.QtWidgets import QButtonGroup, QToolButton

from fmdesk.model.seating.weekdays import WORKING_WEEK
from fmdesk.ui.widgets.pane import Pane, named, row
from fmdesk.ui.workspace import Update, Workspace

_CHOICES = (None, *WORKING_WEEK)


class WeekdaySwitch(Pane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.group = QButtonGroup(self, exclusive=False)  # In an exclusive group, Tab would reach only one button.
        for number, day in enumerate(_CHOICES):
            button = named(QToolButton(autoRaise=True), day.full_name if day else "Whole week")
            button.setText(day or "Week")
            button.setCheckable(True)
            button.setToolTip(f"Who is in on a {day.full_name}, and what is free" if day else "Everyone")
            self.group.addButton(button, number)
        self.group.idClicked.connect(lambda number: workspace.set_weekday(_CHOICES[number]))
        self.setLayout(row(*self.group.buttons(), gap=0))

    def refresh(self, update: Update) -> None:
        for day, button in zip(_CHOICES, self.group.buttons(), strict=True):
            button.setChecked(day is self.workspace.weekday)

"""Who a new plan affects, before the user accepts it."""

from collections.abc import Mapping

from PySide6.QtWidgets import QButtonGroup, QDialog, QRadioButton

from fmdesk.edits.moves.replanning import Replan
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.formatting import literal
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import column, plain_label
from fmdesk.ui.workspace import Workspace


class ReplanPreview(QDialog):
    """Lists everyone whose move changes. Given several plans by name, it lets the user choose between them."""

    def __init__(self, workspace: Workspace, title: str, plans: Mapping[str, Replan], note: str = "") -> None:
        super().__init__(workspace.window)
        self.setWindowTitle(title)
        self.resize(1180, 560)
        self._theme, self._plans, self._note = workspace.theme, list(plans.values()), note
        self.summary, self.notes = plain_label(look="title"), plain_label(look="muted", wrap=True)
        self.people = TextTable(("Who", 150), ("Told", 60), ("Was", 235), ("Will be", 340), ("Why", 200))
        self.choices = [QRadioButton(literal(f"{name}: {each.summary} {each.ending}")) for name, each in plans.items()]
        self._group = QButtonGroup(self)
        for number, choice in enumerate(self.choices):
            self._group.addButton(choice, number)
        self._group.idToggled.connect(self._show)
        box = prompts.buttons(self, "Accept the new dates")
        parts = (self.summary, *self.choices, self.people, self.notes, box)
        self.setLayout(column(*parts, grow=self.people, margin=16, gap=10))
        box.setFocus()  # In the table, Enter would go down a row.
        self.choices[0].setChecked(True)
        self.choices[0].setVisible(len(plans) > 1)

    @property
    def chosen(self) -> Replan:
        return self._plans[self._group.checkedId()]

    def _show(self) -> None:
        plan = self.chosen
        self.summary.setText(plan.summary)
        self.people.fill(
            [(each.name, "Yes" if each.was_told else "", each.was, each.will_be, each.why) for each in plan.redatings],
            [self._theme.caution if each.was_told else None for each in plan.redatings],
        )
        self.notes.setText("\n".join(filter(None, (plan.verdict, self._note, *plan.change.notes))))

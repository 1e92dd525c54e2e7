"""What stays, moves, is short and is spare under the current schedule."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTabWidget

from fmdesk.model.naming import label, natural_key
from fmdesk.model.project import Project
from fmdesk.planning.furniture.shortages import FurnitureReview, review_furniture
from fmdesk.planning.moves.summary import destination_label
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import column, plain_label
from fmdesk.ui.workspace import Workspace


def _lists(project: Project, review: FurnitureReview) -> dict[str, tuple[tuple[str, ...], list[list[str]]]]:
    """Return the headings and sorted rows of each list, by its title."""

    def names(*ids: str | None) -> list[str]:
        return [label(project, each) for each in ids]

    offers = {
        id(shortage): ", ".join(filter(None, names(item.id, origin_id))) for shortage, item, origin_id in review.cover
    }
    lists: dict[str, tuple[tuple[str, ...], list[list[str]]]] = {
        "Short": (
            ("Type", "At", "Could come from"),
            [
                [*names(each.type_id, each.space_id), offers.get(id(each), "Nothing spare: order one")]
                for each in review.short
            ],
        ),
        "Surplus": (("Item", "At"), [names(item.id, space_id) for item, space_id in review.surplus]),
        "Moves": (
            ("Item", "From", "To", "Task"),
            [
                [
                    *names(leg.subject_id, leg.origin_id),
                    destination_label(project, leg.line),
                    *names(leg.element_id),
                ]
                for leg in review.moves
            ],
        ),
        "Stays": (("Item", "At"), [names(item.id, space_id) for item, space_id in review.stays]),
    }
    for _, rows in lists.values():
        rows.sort(key=lambda row: (natural_key(row[1]), natural_key(row[0])))
    return lists


class FurnitureDialog(QDialog):
    """Lists the furniture that is short, spare, moving and staying, and offers to cover shortages."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.window)
        project, schedule = workspace.project, workspace.schedule
        assert schedule
        self.setWindowTitle(f"Furniture in {schedule.name}")
        self.resize(760, 500)
        self.review = review = workspace.wait_for(lambda: review_furniture(project, schedule))

        lists = workspace.wait_for(lambda: _lists(project, review))
        self.tabs = QTabWidget()
        for title, (headers, rows) in lists.items():
            table = TextTable(*((header, 130 if number else 230) for number, header in enumerate(headers)))
            table.name = f"Furniture: {title}"
            table.fill(rows)
            self.tabs.addTab(table, f"{title} ({len(rows):,})")
        self.tabs.tabBar().setAccessibleName("Lists")
        self.tabs.setCurrentIndex(next((number for number, (_, rows) in enumerate(lists.values()) if rows), 0))
        intro = (
            "Each desk that someone moves to is compared with its standard. "
            "Surplus is left at emptied desks, or exceeds a standard."
        )
        buttons = prompts.buttons(self, f"Cover {len(review.cover)} from surplus")
        buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(review.cover))
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setText("Close")
        self.setLayout(column(plain_label(intro, "muted", wrap=True), self.tabs, buttons, margin=14, gap=8))

"""The best free desks for those who are to be seated."""

from collections.abc import Sequence
from datetime import datetime
from functools import partial

from PySide6.QtWidgets import QAbstractItemView, QDialog, QPushButton

from fmdesk.edits.seating.offers import needs_seat_from, seat_people
from fmdesk.model.naming import counted, label, natural_key
from fmdesk.model.seating.actors import Person
from fmdesk.planning.seating.offers import DeskFinder, Offer
from fmdesk.ui.commands.command import guarded
from fmdesk.ui.tables.text_column import Holds
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.formatting import literal, show_date
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import column, plain_label, row
from fmdesk.ui.workspace import Workspace

_OFFERS = 3


class DeskOffers(QDialog):
    """Offers the chosen person a few desks. A click gives one, and goes on to the next person."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Find free desks")
        self.resize(720, 520)
        self._workspace = workspace
        self._since: dict[str, datetime] = {}
        self._person_id, self._offers = "", list[Offer]()
        self.people = TextTable(("Who", 190), ("Department", 150), ("From", 140, Holds.DATE), ("Needs", 120))
        self.people.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.people.selectionModel().currentRowChanged.connect(self._show_offers)
        self.heading, self.outcome = plain_label(look="title"), plain_label(look="muted", wrap=True)
        self.why_none = plain_label(wrap=True)
        self.offers = [QPushButton(autoDefault=False) for _ in range(_OFFERS)]
        for number, button in enumerate(self.offers):
            button.clicked.connect(lambda _=False, n=number: guarded(workspace, partial(self._take, n)))
        self.seat_all = QPushButton("Give everyone their best desk", autoDefault=False)
        self.seat_all.clicked.connect(lambda: guarded(workspace, self._seat_all))
        box = prompts.close_button(self)
        parts = (self.people, self.heading, self.why_none, *self.offers, self.outcome)
        self.setLayout(column(*parts, row(self.seat_all, None, box), grow=self.people, margin=16, gap=8))
        self._reload(0)

    def _reload(self, current: int) -> None:
        project, viewed_id = self._workspace.project, self._workspace.schedule_id
        since = {each: needs_seat_from(project, each, viewed_id) for each in self._waiting()}
        self._since = dict(sorted(since.items(), key=lambda each: (each[1], natural_key(label(project, each[0])))))
        self._finder = DeskFinder(project, viewed_id, feet=self._workspace.feet)
        people = ((project.get(Person, each), at) for each, at in self._since.items())
        self.people.fill(
            [(each.name, label(project, each.department_id), show_date(at.date()), each.needs) for each, at in people]
        )
        self.people.selectRow(min(current, len(self._since) - 1))
        self._show_offers()

    def _waiting(self) -> Sequence[str]:
        return self._workspace.view.to_be_seated(planned=True)

    def _show_offers(self) -> None:
        project, number = self._workspace.project, self.people.source_row(self.people.currentIndex().row())
        self._offers = []
        self.why_none.hide()
        if number < 0:
            self.heading.setText("Choose a person.")
        else:
            self._person_id = list(self._since)[number]
            person = project.get(Person, self._person_id)
            find = partial(self._finder.offers, person, self._since[person.id], _OFFERS)
            self._offers = self._workspace.wait_for(find)  # The first search works out the ways through every floor.
            self.heading.setText(f"Best for {person.name}" if self._offers else f"No free desk suits {person.name}.")
            if not self._offers:
                self.why_none.setText(self._finder.why_none(person, self._since[person.id]))
                self.why_none.show()
        for button, offer in zip(self.offers, self._offers, strict=False):
            button.setText(literal(": ".join(filter(None, (label(project, offer.space_id), offer.reason)))))
        for place, button in enumerate(self.offers):
            button.setVisible(place < len(self._offers))

    def _seat(self, seats: dict[str, str], outcome: str) -> None:
        workspace, current = self._workspace, self.people.currentIndex().row()
        workspace.apply(seat_people(workspace.project, seats, workspace.schedule_id))
        workspace.say(outcome)
        self.outcome.setText(outcome)
        if self._waiting():
            self._reload(max(current, 0))
        else:
            self.accept()

    def _take(self, number: int) -> None:
        project, space_id = self._workspace.project, self._offers[number].space_id
        self._seat({self._person_id: space_id}, f"{label(project, self._person_id)} → {label(project, space_id)}.")

    def _seat_all(self) -> None:
        finder = DeskFinder(self._workspace.project.snapshot(), self._workspace.schedule_id)
        seats = run_job(self, "Finding desks", partial(finder.best_for_all, self._since))
        left = len(self._since) - len(seats)
        none_for = f" No free desk suits the other {left:,}." if left else ""
        self._seat(seats, f"Found desks for {counted(len(seats), 'person')}.{none_for}")

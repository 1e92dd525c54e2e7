"""Checking and correcting the rooms that were found on one floor."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QPushButton, QWidget

from fmdesk.errors import Refused
from fmdesk.exchange.plans.recognised import doubts, guessed_name, name_of, without_guess
from fmdesk.model.naming import counted, natural_key
from fmdesk.model.plans.geometry import Point
from fmdesk.planning.plans.recognition import corrections
from fmdesk.planning.plans.recognition.found import Recognised, Room
from fmdesk.ui.fields.kinds import AREA
from fmdesk.ui.importing.room_canvas import Backdrop, RoomCanvas
from fmdesk.ui.widgets.containment import contained
from fmdesk.ui.widgets.lists import TextTable
from fmdesk.ui.widgets.pane import as_widget, column, named, plain_label, row
from fmdesk.ui.workspace import Workspace

_HINT = "Click inside to add a room. Drag a line to split one. Shift-click to select several. The wheel zooms."
_NEXT_KEY = "F8"
_DENIALS = {"Corridor": "Not a corridor", "Stair": "Not a stair", "Lift": "Not a lift", "Toilets": "Not a toilet"}


def push_button(text: str, act: Callable[[], object]) -> QPushButton:
    """Return a button that Enter does not press."""
    button = QPushButton(text, autoDefault=False)
    button.clicked.connect(lambda: act())
    return button


class _NumberField(QLineEdit):
    @contained
    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter confirms the room, and must not also accept the dialog."""
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.accept()


class RoomReview(QWidget):
    """It changes the `Recognised` that it is shown."""

    measured = Signal(object, object)
    rooms_changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._found = workspace, Recognised()
        self._history: list[Recognised] = []
        self._listed: list[Room] = []
        self.chosen: list[Room] = []
        self._is_measuring = self._is_listing = False
        self.canvas = RoomCanvas(lambda: workspace.theme)
        self.summary, self.hint = plain_label(look="title"), plain_label(_HINT, "muted", wrap=True)
        self.table = TextTable(("Room", 80), (f"Area ({AREA.unit(workspace)})", 84), ("To check, or name", 150))
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.table.is_arrangeable = False  # It is a queue, with the doubtful rooms first.
        self.number = named(_NumberField(placeholderText="Number, then Enter", maxLength=40), "Room number")
        self.next_button = push_button(f"Next to check ({_NEXT_KEY})", self.go_to_next)
        self.merge_button = push_button("Merge", lambda: self._correct(corrections.merged, self.chosen))
        self.remove_button = push_button("Remove", self._remove)
        self.guess_button = push_button("", self._drop_guess)
        self.undo_button = push_button("Undo", self._undo)
        tools = row(self.merge_button, self.remove_button, self.undo_button, push_button("Show all", self.canvas.fit))
        numbering = row(self.number, self.next_button)
        self.side = as_widget(column(self.table, numbering, self.guess_button, tools, grow=self.table, gap=6))
        self.setLayout(column(self.summary, self.canvas, self.hint, grow=self.canvas, gap=8))
        QShortcut(_NEXT_KEY, self, self.go_to_next)
        self.canvas.clicked.connect(self._click)
        self.canvas.dragged.connect(self._drag)
        self.number.returnPressed.connect(self._confirm)
        self.number.textEdited.connect(lambda: self.hint.setText("Press Enter to give the room this number."))
        self.table.selectionModel().selectionChanged.connect(lambda: self._follow_list())
        self.table.clicked.connect(lambda: self._offer_number())

    def show_floor(self, found: Recognised, backdrop: Backdrop) -> None:
        self._found, self._history, self._is_measuring, self.canvas.anchor = found, [], False, None
        self.canvas.set_backdrop(backdrop)
        self._refresh([])
        self.table.scrollToTop()  # The doubtful rooms come first.

    def start_measuring(self) -> None:
        self._is_measuring = True
        self.hint.setText("Click the two ends of something whose length you know, such as a wall or the scale bar.")

    def _refresh(self, chosen: Sequence[Room]) -> None:
        rooms, workspace, self.chosen = self._found.rooms, self._workspace, list(chosen)
        doubtful = doubts(rooms)
        self._listed = sorted(
            rooms, key=lambda each: (each not in doubtful, natural_key(each.number), each.shape.bounds)
        )
        self._is_listing = True
        self.table.fill(
            [
                [each.number, AREA.show(workspace, each.shape.area), doubtful.get(each) or name_of(each)]
                for each in self._listed
            ],
            [workspace.theme.caution if each in doubtful else None for each in self._listed],
        )
        self._is_listing = False
        self.summary.setText(
            f"{counted(len(rooms), 'room')}, {len(doubtful) or 'none'} to check." if rooms else "No rooms yet."
        )
        self.hint.setText(_HINT)
        self.next_button.setEnabled(bool(doubtful))
        self.undo_button.setEnabled(bool(self._history))
        self._choose(chosen)
        self.rooms_changed.emit()

    def _show_chosen(self, chosen: Sequence[Room]) -> None:
        self.chosen = list(chosen)
        self.canvas.set_rooms(self._found.rooms, doubts(self._found.rooms), self.chosen)
        self.merge_button.setEnabled(len(chosen) > 1)
        self.remove_button.setEnabled(bool(chosen))
        self.number.setEnabled(len(chosen) == 1)
        self.number.setText(chosen[0].number if len(chosen) == 1 else "")
        guess = guessed_name(chosen[0]) if len(chosen) == 1 else ""
        self.guess_button.setText(_DENIALS.get(guess, "Not a corridor, stair, lift or toilet"))
        self.guess_button.setEnabled(bool(guess))

    def _choose(self, chosen: Sequence[Room]) -> None:
        self._show_chosen(chosen)
        flags, selection = QItemSelectionModel.SelectionFlag, QItemSelection()
        cells = [self.table.model().index(self._listed.index(each), 0) for each in chosen]
        for cell in cells:
            selection.select(cell, cell)
        self._is_listing = True
        if cells:
            self.table.selectionModel().setCurrentIndex(cells[-1], flags.NoUpdate)
        self.table.selectionModel().select(selection, flags.ClearAndSelect | flags.Rows)
        self._is_listing = False

    def _follow_list(self) -> None:
        if not self._is_listing:
            places = sorted({each.row() for each in self.table.selectionModel().selectedIndexes()})
            self._show_chosen([self._listed[each] for each in places])
            if len(places) == 1:
                self.canvas.look_at(self.chosen[0])

    def _drop_guess(self) -> None:
        room = self.chosen[0]
        self._correct(corrections.replaced, room, without_guess(room))

    def _pick(self, place: int) -> None:
        if place >= 0 and self.chosen != [self._listed[place]]:
            self._choose([self._listed[place]])
            self.canvas.look_at(self._listed[place])

    def _offer_number(self) -> None:
        self.number.setFocus()
        self.number.selectAll()

    def go_to_next(self) -> None:
        doubtful = self._listed[: len(doubts(self._found.rooms))]
        if doubtful:
            self._go_to(doubtful.index(self.chosen[0]) + 1 if self.chosen and self.chosen[0] in doubtful else 0)

    def _go_to(self, place: int) -> None:
        """Show the doubtful room in that place of the list, or the first after the last."""
        if count := len(doubts(self._found.rooms)):
            self._pick(place % count)
            self._offer_number()

    def _correct(self, correction: Callable[..., list[Room]], *arguments: object) -> bool:
        found = self._found
        try:
            rooms = correction(found.rooms, *arguments)
        except Refused as refusal:
            self.hint.setText(str(refusal))
            return False
        self._history.append(Recognised(found.rooms, found.doors, found.spare))
        found.rooms = rooms
        self._refresh(rooms[-1:])
        self._offer_number()
        return True

    def _remove(self) -> None:
        gone, scrolled = self.chosen, self.table.verticalScrollBar().value()
        self._correct(corrections.removed, gone)
        self._found.spare = [*gone, *self._found.spare]  # So that a click brings one back.
        self._choose([])
        self.table.verticalScrollBar().setValue(scrolled)

    def _undo(self) -> None:
        earlier = self._history.pop()
        self._found.rooms, self._found.spare = earlier.rooms, earlier.spare
        self._refresh([])

    def _confirm(self) -> None:
        room = self.chosen[0]
        place, was_doubtful = self._listed.index(room), room in doubts(self._found.rooms)
        if self._correct(corrections.confirmed, room, self.number.text().strip()) and was_doubtful:
            self._go_to(place)

    def _click(self, at: Point, is_adding: bool) -> None:
        if self._is_measuring and self.canvas.anchor:
            self._drag(self.canvas.anchor, at)
        elif self._is_measuring:
            self.canvas.anchor = at
        elif room := corrections.room_at(self._found.rooms, at):
            others = [each for each in self.chosen if is_adding and each is not room]
            self._choose(others if is_adding and room in self.chosen else [*others, room])
            self._offer_number()
        else:
            self._correct(corrections.added, self._found.spare, at)

    def _drag(self, start: Point, end: Point) -> None:
        if not self._is_measuring:
            self._correct(corrections.dragged, start, end)
        elif start != end:
            self._is_measuring, self.canvas.anchor = False, None
            self.hint.setText(_HINT)
            self.measured.emit(start, end)

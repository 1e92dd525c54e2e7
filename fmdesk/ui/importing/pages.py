"""Importing a PDF or a picture: its pages, their scales, and the rooms on each."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QListWidget, QListWidgetItem

from fmdesk.errors import Cancelled, Refused
from fmdesk.exchange.plans.floor_plans import import_floors, likely_floor
from fmdesk.exchange.plans.pages import importing
from fmdesk.exchange.plans.pages.content import Page, PageOptions, given_ratio
from fmdesk.exchange.plans.recognised import as_found, doubts
from fmdesk.exchange.plans.titles import building_for
from fmdesk.model.change import Change
from fmdesk.model.naming import counted, label
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Floor
from fmdesk.model.project import Project
from fmdesk.planning.plans.hierarchy import rooms_on
from fmdesk.planning.plans.recognition.found import Scale
from fmdesk.ui.fields.editors import make_editor, set_text, text_of
from fmdesk.ui.fields.kinds import TEXT, Length, Number
from fmdesk.ui.importing.room_canvas import Backdrop
from fmdesk.ui.importing.room_review import RoomReview, push_button
from fmdesk.ui.importing.underlay import floor_questions
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.forms import Question, ask
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.widgets.pane import as_widget, column, named, plain_label, row
from fmdesk.ui.workspace import Workspace

_WIDTH_UNTIL_SCALED = 100.0  # Metres.
_SIDE_WIDTH, _PAGE_LIST_HEIGHT = 360, 96


@dataclass(eq=False)
class _Floor:
    page: Page
    name: str
    as_read: Page = field(init=False)  # Before the user set any scale.
    borrows_from: "_Floor | None" = None  # The page whose scale it took.

    def __post_init__(self) -> None:
        self.as_read = self.page

    @property
    def metres(self) -> float:
        """The metres for each unit of the sheet, as it is shown."""
        scale = self.page.measured.scale
        return scale.metres if scale else _WIDTH_UNTIL_SCALED / (self.page.shown[2] - self.page.shown[0])


def _is_of_another_building(project: Project, building: str, floors: list[_Floor]) -> bool:
    """Whether a page has the name of one of the building's floors, but none of that floor's room numbers."""
    for floor in project.all(Floor):
        codes = {each.code for each in rooms_on(project, floor.id)}
        if codes and label(project, floor.building_id) == building:
            for each in floors:
                numbers = {room.number for room in each.page.measured.found.rooms if room.number}
                if numbers and each.name.casefold() == floor.name.casefold() and numbers.isdisjoint(codes):
                    return True
    return False


def _is_floor(page: Page, repeats: set[int]) -> bool:
    return bool(page.measured.found.rooms) and page.number not in repeats and not importing.is_roof(page)


def _matches_by_chance(project: Project, printed: str, pages: list[Page], known: list[Floor | None]) -> bool:
    """Buildings number their rooms alike. So a sheet's own name counts for more, unless most of its floors match."""
    matched, repeats = [each for each in known if each], importing.repeated(pages)
    is_named = any(label(project, each.building_id) == building_for(project, printed) for each in matched)
    return not is_named and 2 * len(matched) <= sum(_is_floor(each, repeats) for each in pages)


class PagesDialog(QDialog):
    help_page = "floor-plan.md#check-the-rooms"

    def __init__(self, workspace: Workspace, path: Path, pages: list[Page]) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle(f"Import {path.name}")
        self.resize(workspace.window.size() * 0.9)
        self._workspace, self._path = workspace, path
        known = [likely_floor(workspace.project, as_found(each.measured.found.rooms)) for each in pages]
        printed = importing.building_of(pages)
        if printed and _matches_by_chance(workspace.project, printed, pages, known):
            known = [None for _ in pages]
        names = importing.floor_names(pages, path.stem)
        self._floors = [
            _Floor(page, label(workspace.project, floor.id) if floor else name)
            for page, floor, name in zip(pages, known, names, strict=True)
        ]
        questions = floor_questions(workspace, next(filter(None, known), None), "")
        self.building, self.floor = (make_editor(workspace, each.kind, each.value) for each in questions)
        if not any(known):
            self._propose_building(printed)
        self.review, self.pages = RoomReview(workspace), named(QListWidget(), "Pages to import")
        self.pages.setFixedHeight(_PAGE_LIST_HEIGHT)
        self.pages.setVisible(len(pages) > 1)
        repeats = importing.repeated(pages)
        for page in pages:
            is_wanted = len(pages) == 1 or _is_floor(page, repeats)
            QListWidgetItem(self.pages).setCheckState(Qt.CheckState.Checked if is_wanted else Qt.CheckState.Unchecked)
        self.scale, self.warning = plain_label(wrap=True), plain_label(look="error", wrap=True)
        self.ratio_button = push_button("Type the scale…", self._ask_ratio)
        self.measure_button = push_button("Measure a length", self.review.start_measuring)
        self.buttons = prompts.buttons(self, "Import")
        self._lay_out()
        self._shown = self._floors[0]
        self.pages.setCurrentRow(0)
        self.review.rooms_changed.connect(self._count_rooms)
        self._show()
        self.pages.currentRowChanged.connect(self._turn_to)
        self.review.measured.connect(self._ask_length)

    def _propose_building(self, printed: str) -> None:
        project = self._workspace.project
        if printed:
            set_text(self.building, building_for(project, printed))
        if _is_of_another_building(project, text_of(self.building), self._floors):
            set_text(self.building, printed or self._path.stem)

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.addRow("Building", self.building)
        if self._workspace.project.table(Floor):
            form.addRow("", plain_label("For a new building, type its name.", "muted"))
        form.addRow("Floor", self.floor)
        scaling = row(self.measure_button, self.ratio_button, None)
        rooms = self.review.side
        side = as_widget(column(self.pages, form, self.scale, self.warning, scaling, rooms, grow=rooms, gap=8))
        side.setFixedWidth(_SIDE_WIDTH)
        body = row(side, self.review, grow=self.review, gap=14)
        self.setLayout(column(body, self.buttons, grow=body, margin=14, gap=10))

    def _turn_to(self, place: int) -> None:
        self._shown.name, self._shown = text_of(self.floor).strip(), self._floors[place]
        self._show()

    def _show(self) -> None:
        floor, page = self._shown, self._shown.page
        left, bottom, right, top = (each * floor.metres for each in page.shown)
        self.review.show_floor(
            page.measured.found, Backdrop((left, bottom, right, top), page.picture.png, page.picture.width)
        )
        self.review.side.setEnabled(page.measured.scale is not None)
        set_text(self.floor, floor.name)
        self.scale.setText(importing.scale_sentence(page))
        self._warn(" ".join(page.measured.notes))
        self.ratio_button.setVisible(page.paper_metres is not None)
        can_import = any(each.page.measured.scale for each in self._floors)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(can_import)
        if page.measured.scale is None:
            self.review.start_measuring()

    def _count_rooms(self) -> None:
        for place, each in enumerate(self._floors):
            found = counted(len(each.page.measured.found.rooms), "room") if each.page.measured.scale else "no scale"
            if each.page.measured.scale and (doubtful := doubts(each.page.measured.found.rooms)):
                found += f", {len(doubtful)} to check"
            self.pages.item(place).setText(f"Page {each.page.number}: {each.name} ({found})")

    def _warn(self, text: str) -> None:
        self.warning.setText(text)
        self.warning.setVisible(bool(text))

    def _rescale(self, question: Question, scale_of: Callable[..., Scale]) -> None:
        floor, intro = self._shown, "The rooms are then found again, which undoes any corrections on this page."
        if any(each.borrows_from is floor for each in self._floors):
            intro += " The same goes for the pages that took their scale from it."
        floor.name = text_of(self.floor).strip()
        try:
            scale = ask(self._workspace, "Set the scale", [question], lambda _, answer: scale_of(answer), intro=intro)
            floor.page = run_job(
                self, "Finding the rooms", lambda progress: importing.rescaled(self._path, floor.page, scale, progress)
            )
        except (Cancelled, Refused) as stopped:
            self._warn(str(stopped))
            if floor.page.measured.scale is None:
                self.review.start_measuring()
            return
        self.pages.currentItem().setCheckState(Qt.CheckState.Checked)
        floor.borrows_from = None
        try:
            self._share_scale(floor, scale)
        except (Cancelled, Refused) as stopped:
            self._show()
            self._warn(str(stopped))
        else:
            self._show()

    def _share_scale(self, lender: _Floor, scale: Scale) -> None:
        """Give the scale to the like pages that have none, and to those that took an earlier one from this page."""
        shared, scaled = Scale(scale.metres, f"the scale that you set on page {lender.page.number}"), []
        for place, each in enumerate(self._floors):
            is_unscaled = each.page.measured.scale is None and importing.can_share_scale(lender.as_read, each.as_read)
            if is_unscaled or each.borrows_from is lender:
                work = partial(importing.rescaled, self._path, each.page, shared)
                each.page = run_job(self, f"Finding the rooms on page {each.page.number}", work)
                each.borrows_from = lender
                if is_unscaled:
                    scaled.append(place)
        repeats = importing.repeated([each.page for each in self._floors])
        for place in scaled:
            if _is_floor(self._floors[place].page, repeats):
                self.pages.item(place).setCheckState(Qt.CheckState.Checked)

    def _ask_ratio(self) -> None:
        page = self._shown.page
        metres = page.measured.scale.metres if page.measured.scale else page.measured.likely_metres
        question = Question("Scale", TEXT, page.ratio_of(metres) if metres else "1:100")
        self._rescale(question, lambda text: given_ratio(importing.parse_scale(text), page.paper_metres or 0))

    def _ask_length(self, start: Point, end: Point) -> None:
        units = math.dist(start, end) / self._shown.metres

        def scale_of(metres: float) -> Scale:
            if metres <= 0:
                raise Refused("Give the real distance between the two points.")
            return Scale(metres / units, "the length that you measured")

        self._rescale(Question("Real distance", Length(2, required=True)), scale_of)

    def chosen(self) -> list[tuple[Page, str]]:
        """Return each ticked page, with its floor's name."""
        self._shown.name = text_of(self.floor).strip()
        ticked = (self.pages.item(place).checkState() == Qt.CheckState.Checked for place in range(len(self._floors)))
        return [(each.page, each.name) for each, is_ticked in zip(self._floors, ticked, strict=True) if is_ticked]

    def accept(self) -> None:
        chosen = self.chosen()
        names = [name.casefold() for _, name in chosen]
        if not chosen:
            self._warn("Tick the pages to import.")
        elif unscaled := [page for page, _ in chosen if page.measured.scale is None]:
            self._warn(f"Page {unscaled[0].number} has no scale yet. Set it, or untick the page.")
        elif not all(names) or len(set(names)) < len(names):
            self._warn("Give each floor a name of its own.")
        else:
            super().accept()


def _wanted_page(workspace: Workspace, path: Path) -> int | None:
    count = run_job(workspace.window, f"Opening {path.name}", lambda progress: importing.count_pages(path, progress))
    if count == 1:
        return 1
    intro = f"{path.name} has {count} pages. Give one, or leave the field empty to make a floor of each plan."
    question = Question("Page", Number(least=1, most=count))
    return ask(
        workspace, "Import", [question], lambda _, page: page and int(page), intro=intro, action="Find the rooms"
    )


def ask_about_pages(workspace: Workspace, project: Project, path: Path) -> Change | None:
    """Let the user check the plans in a file. Returns None if it has none, and they would rather trace it."""
    window, title, options = workspace.window, f"Importing {path.name}", PageOptions(_wanted_page(workspace, path))
    pages = run_job(window, title, lambda progress: importing.read_pages(path, options, progress))
    if not (plans := [each for each in pages if each.measured.found.rooms or importing.needs_scale(each)]):
        prompts.choose(
            window,
            f"No floor plan was found in {path.name}: it has no rooms with numbers or doors.",
            ["Trace it myself"],
        )
        return None
    with prompts.accepted(PagesDialog(workspace, path, plans)) as dialog:
        chosen, building = dialog.chosen(), text_of(dialog.building).strip()
    floors = [importing.floor_plan(page, name, is_named=True) for page, name in chosen]
    return run_job(window, title, lambda _: import_floors(project, path.name, floors, building))

"""Catalogues, furniture on the plan, and workstation standards."""

from fmdesk.edits.furniture import items as edits
from fmdesk.edits.furniture.standards import Stamp, group_workstations, stamp_standard
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Category, FurnitureModel, FurnitureType, Item, ItemKind, Standard, TypeLevel
from fmdesk.model.naming import label, listed
from fmdesk.model.plans import geometry
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Space, SpaceKind, SpaceType, SpaceUse
from fmdesk.planning.furniture.symbols import draw_symbol
from fmdesk.ui.commands.command import Command, any_selected, command
from fmdesk.ui.commands.plan import ask_day
from fmdesk.ui.fields.items import MANUFACTURER, SIZE, kind_and_category
from fmdesk.ui.fields.kinds import FLAG, Choice, Number
from fmdesk.ui.fields.references import SPACE, Reference
from fmdesk.ui.moves.sending import send
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.forms import Question, ask_and_apply
from fmdesk.ui.workspace import Workspace


@command("Add the starter catalogue", icon="playlist-plus", brief="Starter catalogue")
def add_starter(workspace: Workspace) -> None:
    from fmdesk.edits.furniture.starter_catalogue import add_starter_catalogue

    change = workspace.run(
        lambda: add_starter_catalogue(workspace.project),
        done="Added. Choose Catalogue beside the plan, and drag from it.",
    )
    if change and not change.pairs:
        workspace.say("The project already has the whole starter catalogue.")


@command("Add furniture &type…", icon="plus", brief="Add")
def add_type(workspace: Workspace) -> None:
    def build(draft: Draft, name: str, kind: ItemKind, category: Category, width: float, depth: float) -> None:
        values, (symbol, strokes) = kind_and_category(kind, category), draw_symbol(category, width, depth)
        level = TypeLevel.COMPONENT if values["kind"] is ItemKind.SYSTEM_ELEMENT else TypeLevel.COMPLETE
        draft.put(
            FurnitureType(
                name=name,
                level=level,
                element_type=name if category is Category.USER_DEFINED else "",
                symbol=symbol,
                symbol_strokes=strokes,
                **values,
            )
        )

    questions = [
        Question("Name"),
        Question("Kind", Choice(ItemKind)),
        Question("Category", Choice(Category)),
        Question("Width", SIZE, 0.8),
        Question("Depth", SIZE, 0.6),
    ]
    workspace.reveal(ask_and_apply(workspace, "Add furniture type", questions, build))


@command("Add manufacturer's &model…", icon="plus", brief="Add")
def add_model(workspace: Workspace) -> None:
    questions = [Question("Name"), Question("Model number"), Question("Manufacturer", MANUFACTURER)]
    added = ask_and_apply(
        workspace,
        "Add model",
        questions,
        lambda draft, name, number, maker_id: draft.put(
            FurnitureModel(name=name, model_number=number, manufacturer_id=maker_id)
        ),
    )
    workspace.reveal(each for each in added if workspace.project.find(FurnitureModel, each))


@command("Add s&pace type…", icon="plus", brief="Add")
def add_space_type(workspace: Workspace) -> None:
    workspace.reveal(
        ask_and_apply(
            workspace, "Add space type", [Question("Name")], lambda draft, name: draft.put(SpaceType(name=name))
        )
    )


@command("Add &item…", icon="plus", brief="Add")
def add_item(workspace: Workspace) -> None:
    def build(draft: Draft, type_id: str, count: int, tag: str, space_id: str | None) -> None:
        edits.add_items(
            draft, draft.get(FurnitureType, type_id), count, tag, draft.find(Space, space_id), workspace.clock()
        )

    kind, space = (next((each.id for each in workspace.selected(wanted)), None) for wanted in (FurnitureType, Space))
    types = Reference(FurnitureType, create=lambda name: FurnitureType(name=name), required=True)
    questions = [
        Question("Type", types, kind),
        Question("How many", Number(required=True, least=1, most=1000), 1),
        Question("Tag"),
        Question("Space", SPACE, space),
    ]
    added = ask_and_apply(workspace, "Add item", questions, build)
    workspace.select(each for each in added if (item := workspace.project.find(Item, each)) and not item.assembly_id)


@command("Duplicate", "Ctrl+Shift+D", "content-copy", any_selected(Item))
def duplicate(workspace: Workspace) -> None:
    if change := workspace.run(
        lambda: edits.duplicate_items(workspace.project, workspace.selected(Item), workspace.clock())
    ):
        workspace.select(each.id for each in change.added(Item) if not each.assembly_id)


def _align(side: str) -> Command:
    def run(workspace: Workspace) -> None:
        workspace.run(lambda: edits.align(workspace.project, workspace.selection, side, workspace.clock()))

    return Command(
        f"Align {side}", run, when=lambda workspace: workspace.tool == "arrange" and len(workspace.selection) > 1
    )


ALIGNMENTS = tuple(map(_align, edits.SIDES))


@command("Plan a move to &storage…", when=any_selected(Item))
def to_storage(workspace: Workspace) -> None:
    stores = workspace.project.where(Space, "use", SpaceUse.STORE)
    if not stores:
        raise Refused("No room is a store yet. Set a room's use to Store first.")
    items = tuple(each.id for each in workspace.selected(Item))
    store = Question(
        "Store", Reference(Space, suits=lambda each: each.use is SpaceUse.STORE, required=True), stores[0].id
    )
    (store_id,) = ask_day(workspace, "Move to storage", store)
    project, view, at = workspace.project, workspace.view, workspace.cursor
    places = filter(None, (project.find(Space, view.items.space_of(each, at)) for each in items))
    desks = {each.id for each in places if each.kind is SpaceKind.WORKSTATION}
    if users := sorted(label(project, each) for desk in desks for each in view.people.present(desk, at)):
        question = f"On that day, this is still at the desk of {listed(users)}."
        prompts.choose(workspace.window, question, ["Move it anyway"])
    send(workspace, items, str(store_id))


@command("Furniture in this s&chedule…", when=lambda workspace: workspace.schedule)
def review(workspace: Workspace) -> None:
    from fmdesk.ui.furniture.review import FurnitureDialog

    with prompts.accepted(FurnitureDialog(workspace)) as dialog:
        workspace.run(
            lambda: edits.cover_shortages(workspace.project, dialog.review),
            done="The spare items now move with the people who need them.",
        )


def _design(workspace: Workspace, standard: Standard | None) -> None:
    from fmdesk.edits.furniture.starter_catalogue import add_starter_catalogue
    from fmdesk.ui.furniture.designer import Designer

    if not workspace.project.table(FurnitureType):
        workspace.run(lambda: add_starter_catalogue(workspace.project))
    with prompts.accepted(Designer(workspace, standard)) as designer:
        workspace.select([designer.canvas.standard.id])


design = Command(
    "&Design a workstation…", lambda workspace: _design(workspace, None), icon="pencil-ruler", brief="Design"
)
edit_standard = Command(
    "&Edit the standard…",
    lambda workspace: _design(workspace, workspace.selected(Standard)[0]),
    when=any_selected(Standard),
    brief="Edit",
)


def ask_to_stamp(workspace: Workspace, standard_id: str | None, place: tuple[str | None, Point] | None = None) -> None:
    """Ask how to lay out workstations of a standard. Without `place`, they go in the middle of a chosen room."""

    def build(
        draft: Draft, chosen_id: str, across: int, rows: int, turn: int, use_stock: bool, room_id: str | None = None
    ) -> Change:
        room = draft.find(Space, room_id)
        floor_id, at = place or (room and room.floor_id, geometry.inner_point(room.outline) if room else (0, 0))
        return stamp_standard(
            draft,
            Stamp(draft.get(Standard, chosen_id), at, across, rows, float(turn)),
            floor_id,
            workspace.clock(),
            use_stock=use_stock,
        )

    rooms = Reference(Space, suits=lambda each: each.kind is SpaceKind.ROOM and bool(each.outline), required=True)
    questions = [
        Question("Standard", Reference(Standard, required=True), standard_id),
        Question("Desks in a row", Number(required=True, least=1, most=40), 2),
        Question("Rows", Choice({1: "One row", 2: "Two rows, back to back"}), 2),
        Question("Turned by", Number(required=True, unit="°", least=None, most=360), 0),
        Question("Take components from unused stock first", FLAG, True),
        *(
            [Question("Room", rooms, next((each.id for each in workspace.selected(Space)), None))]
            if place is None
            else []
        ),
    ]
    workspace.reveal(ask_and_apply(workspace, "Stamp workstations", questions, build)[:1])


stamp = Command(
    "Stamp a standard…",
    lambda workspace: ask_to_stamp(workspace, next((each.id for each in workspace.selected(Standard)), None)),
    icon="stamper",
    when=lambda workspace: workspace.project.table(Standard),
    brief="Stamp",
)


def _desks(workspace: Workspace) -> list[Space]:
    return [each for each in workspace.selected(Space) if each.kind is SpaceKind.WORKSTATION]


group = Command(
    "&Group workstations",
    lambda workspace: workspace.run(lambda: group_workstations(workspace.project, _desks(workspace))),
    when=lambda workspace: len(_desks(workspace)) > 1,
)

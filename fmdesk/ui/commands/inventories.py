"""Commands that create, fill, value and count inventories."""

from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import FinishedStockTake, FurnitureType, Inventory, InventoryKind, Item
from fmdesk.model.plans.spaces import Building, Floor, Space, SpaceType
from fmdesk.model.seating.actors import Organisation
from fmdesk.ui.commands.command import Command, any_selected, command
from fmdesk.ui.fields.inventories import JURISDICTION, KINDS
from fmdesk.ui.fields.kinds import FLAG
from fmdesk.ui.fields.references import Reference
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.forms import Question, ask_and_apply
from fmdesk.ui.workspace import Workspace

_is_chosen = any_selected(Inventory)


@command("Add in&ventory…", icon="plus", brief="Add")
def add(workspace: Workspace) -> None:
    def build(draft: Draft, name: str, kind: InventoryKind, holder_id: str) -> None:
        draft.put(Inventory(name=name, kind=kind, jurisdiction_id=holder_id, last_update=workspace.clock().date()))

    questions = [Question("Name"), Question("Holds", KINDS), Question("Owned by", JURISDICTION)]
    added = ask_and_apply(workspace, "Add inventory", questions, build)
    workspace.reveal(each for each in added if workspace.project.find(Inventory, each))


def _membership_command(text: str, *, adding: bool) -> Command:
    def run(workspace: Workspace) -> None:
        from fmdesk.edits.furniture import inventories as edits

        ids = [each.id for kind in (Item, Space) for each in workspace.selected(kind)]

        def build(draft: Draft, inventory_id: str) -> None:
            added, removed = (ids, []) if adding else ([], ids)
            edits.change_members(draft, draft.get(Inventory, inventory_id), workspace.clock().date(), added, removed)

        ask_and_apply(
            workspace,
            text.rstrip("…"),
            [
                Question(
                    "Inventory", Reference(Inventory, required=True), next(iter(workspace.project.table(Inventory)))
                )
            ],
            build,
        )

    return Command(
        text, run, when=lambda workspace: workspace.project.table(Inventory) and any_selected(Item, Space)(workspace)
    )


add_selection, remove_selection = (
    _membership_command("Add to an inventory…", adding=True),
    _membership_command("Take out of an inventory…", adding=False),
)


@command("Add members by filter…", icon="filter-plus-outline", when=_is_chosen, brief="Members")
def add_by_filter(workspace: Workspace) -> None:
    from fmdesk.edits.furniture import inventories as edits

    inventory = workspace.selected(Inventory)[0]

    def build(draft: Draft, within_id: str | None, type_id: str | None, department_id: str | None) -> None:
        members = workspace.wait_for(
            lambda: edits.matching(workspace.project, inventory, within_id, type_id, department_id)
        )
        edits.change_members(draft, inventory, workspace.clock().date(), members)

    types = SpaceType if inventory.kind is InventoryKind.SPACES else FurnitureType
    questions = [
        Question("In", Reference(Building, Floor, Space)),
        Question("Type", Reference(types)),
        Question("Department", Reference(Organisation)),
    ]
    ask_and_apply(
        workspace, "Add members", questions, build, intro="A filter that is left blank lets everything through."
    )


@command("Work out the values…", icon="calculator", when=_is_chosen, brief="Value")
def revalue(workspace: Workspace) -> None:
    from fmdesk.edits.furniture import inventories as edits

    inventory = workspace.selected(Inventory)[0]
    intro = "From the members' costs. Depreciation needs an item's purchase date, and the service life of its type."
    question = Question("Depreciate in a straight line", FLAG, True)
    ask_and_apply(
        workspace,
        "Work out the values",
        [question],
        lambda draft, wanted: edits.revalue(draft, inventory, workspace.clock().date(), depreciate=wanted),
        intro=intro,
    )


@command("Stock-ta&ke…", icon="barcode-scan", when=_is_chosen, brief="Stock-take")
def stock_take(workspace: Workspace) -> None:
    from fmdesk.edits.furniture import inventories as edits
    from fmdesk.ui.furniture.stock_take import StockTakeDialog

    inventory_id = workspace.selected(Inventory)[0].id
    with prompts.accepted(StockTakeDialog(workspace, inventory_id)):
        change = workspace.edit(
            "Finish the stock-take",
            lambda draft: edits.finish_stock_take(draft, draft.get(Inventory, inventory_id), workspace.clock()),
        )
    if change:
        workspace.reveal(each.id for each in change.added(FinishedStockTake))

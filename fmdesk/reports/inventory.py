"""An inventory, or the whole register, on paper."""

from fmdesk.model.furniture.items import Inventory, Item
from fmdesk.model.naming import counted, date_text, floor_label, label, natural_key, words
from fmdesk.model.plans.spaces import Space
from fmdesk.planning.furniture.inventories import grouped, members_of, money_text, stock_take, total_area, value_of
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import has_gone
from fmdesk.planning.seating.ledger import capacities
from fmdesk.reports.flow import BOX, Column, Flow
from fmdesk.reports.printout import Printout

_ITEM_COLUMNS = (
    Column("Tag", 10, bold=True),
    Column("Name", 18),
    Column("Model", 13),
    Column("Serial number", 11),
    Column("Where", 15),
    Column("Assigned to", 14),
    Column("Condition", 8),
    Column("Cost", 11, 1),
    Column("Seen", 5, 0.5),
)


def _add_details(flow: Flow, inventory: Inventory) -> None:
    project = flow.printout.request.project
    flow.heading(inventory.name, inventory.description)
    facts = {
        "Kind": inventory.user_type or words(inventory.kind),
        "Owned by": label(project, inventory.jurisdiction_id),
        "Responsible": ", ".join(label(project, each) for each in inventory.responsible_ids),
        "Last update": date_text(inventory.last_update) if inventory.last_update else "",
        "Original value": money_text(inventory.original_value),
        "Current value": money_text(inventory.current_value),
    }
    flow.paragraph("\n".join(f"{name}: {value}" for name, value in facts.items() if value))
    result = stock_take(project, inventory)
    if result.found or result.misplaced:
        flow.heading(
            "Stock-take",
            f"{len(result.found):,} found, {len(result.misplaced):,} misplaced, {len(result.missing):,} missing",
        )
        rows = [("Misplaced", label(project, item.id), label(project, space_id)) for item, space_id in result.misplaced]
        rows += [("Missing", label(project, item.id), "") for item in result.missing]
        flow.table((Column("State", 1, bold=True), Column("Item", 3), Column("Found in", 2)), rows, "Stock-take")


def _add_spaces(flow: Flow, spaces: list[Space]) -> None:
    request = flow.printout.request
    project = request.project
    flow.heading("Spaces", f"{counted(len(spaces), 'space')}, {request.area(total_area(project, spaces))} in all")
    rows = (
        (
            floor_label(project, each.floor_id),
            label(project, each.id),
            each.name,
            label(project, each.type_id),
            str(capacities(project)[each.id] or ""),
            request.area(each.area),
        )
        for each in spaces
    )
    columns = (
        Column("Floor", 3),
        Column("Space", 2, bold=True),
        Column("Name", 4),
        Column("Type", 3),
        Column("Seats", 1, 1),
        Column("Area", 2, 1),
    )
    flow.table(columns, sorted(rows, key=lambda row: (natural_key(row[0]), natural_key(row[1]))), "Spaces")


def _add_items(flow: Flow, items: list[Item]) -> None:
    request = flow.printout.request
    project, places = request.project, occupancy(request.project).items.places(None)
    groups = {name or "No type": members for name, members in grouped(project, items, "type", places).items()}
    flow.heading("By type")
    totals = [
        (name, f"{len(members):,}", money_text(value_of(members, "")))
        for name, members in (*groups.items(), ("All", items))
    ]
    flow.table((Column("Type", 5, bold=True), Column("Items", 1, 1), Column("Cost", 3, 1)), totals, "By type")
    for number, (name, members) in enumerate(groups.items()):
        request.progress(number / len(groups), "Inventory")
        flow.heading(name)
        rows = []
        for item in sorted(members, key=lambda each: natural_key(each.tag)):
            space = project.find(Space, places.get(item.assembly_id or item.id))
            where = (
                ", ".join(filter(None, (label(project, space.id), floor_label(project, space.floor_id))))
                if space
                else ""
            )
            people = ", ".join(label(project, each) for each in item.assignee_ids)
            rows.append(
                (
                    item.tag,
                    item.name,
                    label(project, item.model_id),
                    item.serial_number,
                    where,
                    people,
                    item.condition,
                    money_text(value_of([item], "")),
                    BOX,
                )
            )
        flow.table(_ITEM_COLUMNS, rows, name)


def add_inventory(printout: Printout) -> None:
    project, flow = printout.request.project, Flow(printout, "Inventory", landscape=True)
    if inventory := project.find(Inventory, printout.request.inventory_id):
        _add_details(flow, inventory)
    items, spaces = (
        members_of(project, inventory)
        if inventory
        else ([each for each in project.all(Item) if not has_gone(project, each.id)], [])
    )
    if spaces:
        _add_spaces(flow, spaces)
    if items:
        _add_items(flow, items)
    if not (items or spaces):
        flow.paragraph("There is nothing in this inventory." if inventory else "The register has no items.", 13)

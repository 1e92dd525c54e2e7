"""The fields of an inventory."""

import re
from operator import attrgetter
from typing import Any

from fmdesk.errors import Refused
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import CostElement, CountState, Inventory, InventoryKind, Item
from fmdesk.model.naming import words
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation
from fmdesk.planning.furniture.inventories import members_of, total_area
from fmdesk.ui.fields.field import AUDIT_FIELDS, DESCRIPTION, NAME, Field, computed, stored
from fmdesk.ui.fields.kinds import AREA, COUNT, MOMENT, MONEY, TEXT, Choice, Kind, When
from fmdesk.ui.fields.references import ACTORS, Reference, References
from fmdesk.ui.widgets.formatting import show_money
from fmdesk.ui.workspace import Workspace

JURISDICTION = Reference(Organisation, create=lambda name: Organisation(name=name), required=True)
KINDS = Choice(
    {
        InventoryKind.ASSETS: "Furniture and equipment",
        InventoryKind.SPACES: "Spaces",
        InventoryKind.NOT_DEFINED: "Anything",
    }
)


class Costs(Kind):
    """A list of costs, written like "Purchase 1200 EUR; Installation 300"."""

    is_list = True

    def show(self, workspace: Workspace, value: Any) -> str:
        return "; ".join(f"{each.context} {show_money(each.amount, each.currency)}" for each in value or ())

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        costs = []
        for part in filter(None, map(str.strip, text.split(";"))):
            match = re.fullmatch(r"([^\d€£$=]*?)[:\s]*([\d€£$=].*)", part)
            if not (match and (price := MONEY.price(workspace, match[2]))):
                raise Refused(f"“{part}” is not a value. Write it like Purchase 1200 EUR; Installation 300 EUR.")
            currency = price.currency or project.info.currency
            costs.append(CostElement(context=match[1] or "Purchase", amount=price.number, currency=currency))
        return tuple(costs)


def _set_own_kind(workspace: Workspace, draft: Draft, inventory: Inventory, text: str) -> None:
    kind = InventoryKind.USER_DEFINED if text else InventoryKind.NOT_DEFINED if inventory.user_type else inventory.kind
    draft.update(inventory, kind=kind, user_type=text)


INVENTORY = (
    NAME,
    Field(
        "Holds",
        KINDS,
        lambda _: attrgetter("kind"),
        lambda _, draft, inventory, kind: draft.update(inventory, kind=kind, user_type=""),
        160,
    ),
    Field("Custom type", TEXT, lambda _: attrgetter("user_type"), _set_own_kind, 0),
    computed("Count", COUNT, lambda _, inventory: len(inventory.member_ids), width=60),
    computed(
        "Area",
        AREA,
        lambda workspace, inventory: total_area(workspace.project, members_of(workspace.project, inventory)[1]) or None,
        width=80,
    ),
    stored("Owned by", "jurisdiction_id", JURISDICTION),
    stored("Responsible", "responsible_ids", ACTORS),
    stored("Last update", "last_update", When("never", required=True), 120),
    stored("Original value", "original_value", Costs(), 190),
    stored("Current value", "current_value", Costs(), 190),
    stored("Members", "member_ids", References(Item, Space), 0),
    DESCRIPTION,
    *AUDIT_FIELDS,
)


def _count_of(state: CountState, width: int) -> Field:
    return computed(words(state), COUNT, lambda _, each: sum(item.state is state for item in each.counted), width=width)


STOCK_TAKE = (
    stored("Name", "name", width=110),
    Field("Finished", MOMENT, lambda _: attrgetter("finished_at"), width=150, own=True),
    *(_count_of(state, 50) for state in (CountState.FOUND, CountState.MISPLACED, CountState.MISSING)),
    _count_of(CountState.UNLISTED, 0),
    Field("Inventory", Reference(Inventory), lambda _: attrgetter("inventory_id"), width=0),
    DESCRIPTION,
    *AUDIT_FIELDS,
)

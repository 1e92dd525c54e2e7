"""The fields of an inventory."""

import re
from operator import attrgetter
from typing import Any

from fmdesk.errors import Refused
from fmdesk.exchange.tables.numbers import currency_code
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import CostElement, Inventory, InventoryKind, Item
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation
from fmdesk.planning.furniture.inventories import members_of, total_area
from fmdesk.ui.fields.field import AUDIT_FIELDS, DESCRIPTION, NAME, Field, computed, stored
from fmdesk.ui.fields.kinds import AREA, COUNT, MONEY, TEXT, Choice, Kind, When
from fmdesk.ui.fields.references import ACTORS, Reference, References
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

    def show(self, workspace: Workspace, value: Any) -> str:
        return "; ".join(f"{each.context} {MONEY.show(workspace, each.amount)} {each.currency}" for each in value or ())

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        costs = []
        for part in filter(None, map(str.strip, text.split(";"))):
            match = re.fullmatch(r"([^\d€£$]*?)[:\s]*([\d€£$].*)", part)
            found = MONEY.amount(match[2]) if match else None
            if not (match and found) or (found[1] and not currency_code(found[1])):
                raise Refused(f"“{part}” is not a value. Write it like Purchase 1200 EUR; Installation 300 EUR.")
            costs.append(
                CostElement(
                    context=match[1] or "Purchase",
                    amount=MONEY.parse(workspace, project, match[2]),
                    currency=currency_code(found[1]) or project.info.currency,
                )
            )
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
    Field("Own kind", TEXT, lambda _: attrgetter("user_type"), _set_own_kind, 0),
    computed("Count", COUNT, lambda _, inventory: len(inventory.member_ids), width=60),
    computed(
        "Area",
        AREA,
        lambda workspace, inventory: total_area(workspace.project, members_of(workspace.project, inventory)[1]) or None,
        width=80,
    ),
    stored("Jurisdiction", "jurisdiction_id", JURISDICTION),
    stored("Responsible", "responsible_ids", ACTORS),
    stored("Last update", "last_update", When("never", required=True), 120),
    stored("Original value", "original_value", Costs(), 190),
    stored("Current value", "current_value", Costs(), 190),
    stored("Members", "member_ids", References(Item, Space), 0),
    DESCRIPTION,
    *AUDIT_FIELDS,
)

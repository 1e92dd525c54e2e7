"""Giving the selection properties: a standard set, or one of the user's own."""

import re

from fmdesk.errors import Refused
from fmdesk.exchange.standard_properties import PropertyTemplate, blank_property, offers_in, sets_for
from fmdesk.model.base import Record
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import FurnitureType, Inventory, Item
from fmdesk.model.plans.spaces import Space, SpaceType
from fmdesk.model.properties import CUSTOM_SET
from fmdesk.model.seating.actors import Person
from fmdesk.ui.commands.command import any_selected, command
from fmdesk.ui.fields.kinds import Choice, Suggested
from fmdesk.ui.fields.properties import field_for_property, property_field
from fmdesk.ui.widgets.forms import Question, ask, ask_and_apply
from fmdesk.ui.widgets.jobs import run_job
from fmdesk.ui.workspace import Workspace

_WITH_STANDARD_SETS = (Item, FurnitureType, Space, SpaceType, Inventory)
_MEASURES = Choice(
    {
        "IfcLabel": "Text",
        "IfcReal": "Number",
        "IfcInteger": "Whole number",
        "IfcLengthMeasure": "Length",
        "IfcAreaMeasure": "Area",
        "IfcBoolean": "Yes or no",
        "IfcDate": "Date",
    }
)


def _spaced(name: str) -> str:
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", name.partition("_")[2] or name).capitalize()


def _chosen(workspace: Workspace, *kinds: type[Record]) -> list[Record]:
    return [each for kind in kinds for each in workspace.selected(kind)]


def _shared_value(workspace: Workspace, records: list[Record], set_name: str, offer: PropertyTemplate) -> object:
    """None where they differ."""
    values = {field_for_property(each, set_name, offer.blank).reader(workspace)(each) for each in records}
    return values.pop() if len(values) == 1 else None


@command("Standard properties…", when=any_selected(*_WITH_STANDARD_SETS))
def standard_set(workspace: Workspace) -> None:
    records = _chosen(workspace, *_WITH_STANDARD_SETS)
    sets = Choice({name: _spaced(name) for record in records[:200] for name in sets_for(record)})
    set_name = ask(workspace, "Standard properties", [Question("Set", sets)], lambda _, name: str(name), action="Next")
    offers = run_job(workspace.window, "Reading the set", lambda _: offers_in(set_name))
    suited = [each for each in records if set_name in sets_for(each)]
    fields = [field_for_property(suited[0], set_name, each.blank, each.choices) for each in offers]
    shared = [_shared_value(workspace, suited, set_name, each) for each in offers]

    def build(draft: Draft, *values: object) -> None:
        for offer, before, value in zip(offers, shared, values, strict=True):
            for record in suited if (None if value in ("", ()) else value) != before else ():
                field = field_for_property(record, set_name, offer.blank, offer.choices)
                assert field.write
                field.write(workspace, draft, draft.get(type(record), record.id), value)

    questions = [
        Question(_spaced(offer.blank.name), field.kind, value)
        for offer, field, value in zip(offers, fields, shared, strict=True)
    ]
    intro = f"What you change here is set on all {len(suited):,} selected. An item's own value wins over its type's."
    ask_and_apply(workspace, _spaced(set_name), questions, build, intro=intro)


@command("Add &custom field…", when=any_selected(Person, *_WITH_STANDARD_SETS))
def custom(workspace: Workspace) -> None:
    usual = "Custom fields"

    def build(draft: Draft, name: str, measure: str, value: str, set_name: str) -> None:
        if not (name and value):
            raise Refused("A field needs a name and a value.")
        if set_name.startswith("Pset_"):
            raise Refused("Names that begin with Pset_ are kept for the standard sets.")
        field = property_field(CUSTOM_SET if set_name in ("", usual) else set_name, blank_property(name, measure))
        field.put_text(workspace, draft, _chosen(workspace, Person, *_WITH_STANDARD_SETS), value)

    questions = [
        Question("Field"),
        Question("Holds", _MEASURES),
        Question("Value"),
        Question("In the set", Suggested(usual), usual),
    ]
    ask_and_apply(workspace, "Add custom field", questions, build, intro="It is added to everything that is selected.")

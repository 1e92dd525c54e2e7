"""The generic furniture types and standards that come with fmdesk."""

import json

from fmdesk.files import resource
from fmdesk.model.base import Record, derived_id
from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Category, FurnitureType, ItemKind, Standard, StandardPart, TypeLevel
from fmdesk.model.project import Project
from fmdesk.planning.furniture.symbols import draw_symbol


def starter_id(name: str) -> str:
    return derived_id("starter", name)


def starter_records() -> list[Record]:
    data = json.loads(resource("catalogue.json").read_text(encoding="utf-8"))
    records: list[Record] = []
    for name, kind, category, width, depth, *parts in data["types"]:
        symbol, strokes = draw_symbol(Category(category), width, depth)
        if parts:
            level = TypeLevel.ASSEMBLED
        elif kind == ItemKind.SYSTEM_ELEMENT:
            level = TypeLevel.COMPONENT
        else:
            level = TypeLevel.COMPLETE
        components = tuple(starter_id(each) for names in parts for each in names)
        records.append(
            FurnitureType(
                id=starter_id(name),
                name=name,
                kind=ItemKind(kind),
                category=Category(category),
                level=level,
                component_ids=components,
                symbol=symbol,
                symbol_strokes=strokes,
            )
        )
    for each in data["standards"]:
        records.append(
            standard := Standard(
                id=starter_id(each["name"]), name=each["name"], width=each["width"], depth=each["depth"]
            )
        )
        records += [
            StandardPart(
                id=derived_id(standard.id, number),
                standard_id=standard.id,
                type_id=starter_id(name),
                x=x,
                y=y,
                rotation=float(turn),
            )
            for number, (name, x, y, turn) in enumerate(each["parts"])
        ]
    return records


def add_starter_catalogue(project: Project) -> Change:
    """Add the starter types and standards that the project lacks. Those that it has are left as they are."""
    draft = Draft(project)
    for record in starter_records():
        if not project.lookup(record.standard_id if isinstance(record, StandardPart) else record.id):
            draft.put(record)
    return draft.change("Add the starter catalogue")

"""Microsoft Project's work resources and assignments, as resources and demands."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from fmdesk.edits.scheduling.resources import set_demands
from fmdesk.errors import Refused
from fmdesk.exchange.scheduling.msproject.codes import WORK_RESOURCE
from fmdesk.exchange.scheduling.msproject.nodes import Node
from fmdesk.model.draft import Draft
from fmdesk.model.moves.logistics import Resource
from fmdesk.model.naming import counted
from fmdesk.model.scheduling.schedules import Element


def _amount(node: Node, name: str, owner: str) -> float:
    if (amount := node.real(name, 1)) < 0:
        raise Refused(f"In {owner}, {name} is {amount:g}; it cannot be negative.")
    return amount


def read_resources(draft: Draft, root: Node, row_ids: Mapping[str, str]) -> None:
    """Read resources and assignments. Resources are matched by name, so that several files can share their crews."""
    resource_ids: dict[str, str] = {}
    names: set[str] = set()
    for node in root.each("Resources/Resource"):
        uid, name = node.text("UID"), node.text("Name")
        is_placeholder = node.flag("IsNull") or (node.number("UID") <= 0 and name in ("", "Unassigned"))
        if is_placeholder or node.number("Type", WORK_RESOURCE) != WORK_RESOURCE or node.flag("IsCostResource"):
            continue
        name = name if name and name not in names else f"{name or 'Resource'} {uid}"
        names.add(name)
        known = next(iter(draft.where(Resource, "name", name)), Resource(name=name))
        resource_ids[uid] = draft.put(replace(known, capacity=_amount(node, "MaxUnits", f"resource {name}"))).id
    wanted: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    left_out = 0
    for node in root.each("Assignments/Assignment"):
        element = draft.find(Element, row_ids.get(node.text("TaskUID")))
        resource_id = resource_ids.get(node.text("ResourceUID"))
        if element and resource_id and not draft.where(Element, "parent_id", element.id):
            wanted[element.id][resource_id] += _amount(node, "Units", f"assignment {node.text('UID')}")
        elif node.number("ResourceUID") > 0:
            left_out += 1
    for row_id in row_ids.values() if resource_ids else ():
        if element := draft.find(Element, row_id):
            set_demands(draft, element, wanted[row_id])
    if left_out:
        draft.notes.append(f"Left out: {counted(left_out, 'assignment')} of materials or costs, or to summary tasks.")

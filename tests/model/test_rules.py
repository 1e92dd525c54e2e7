"""Each case is a good record, which is accepted, and the same record with one thing wrong, which is refused."""

from dataclasses import replace
from decimal import Decimal

import pytest

from fmdesk.edits.deletion import delete
from fmdesk.edits.erasure import erase_people
from fmdesk.errors import Refused
from fmdesk.model.change import Change
from fmdesk.model.furniture.items import (
    Category,
    CostElement,
    FurnitureModel,
    FurnitureType,
    Inventory,
    InventoryKind,
    Item,
    ItemKind,
    TypeLevel,
)
from fmdesk.model.moves.lines import Destination, Line, Placement
from fmdesk.model.moves.logistics import Checklist, ChecklistStep, Resource
from fmdesk.model.plans.geometry import rectangle
from fmdesk.model.plans.spaces import Space, SpaceKind, SpaceType
from fmdesk.model.properties import Property, PropertySet
from fmdesk.model.rules import book
from fmdesk.model.scheduling.calendars import Calendar, CalendarException
from fmdesk.model.scheduling.schedules import Constraint, Element, Link, MoveType, Schedule, Task
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.programs import Interaction, SpaceProgram
from tests.support.office import march


def checked_on(text):
    return (PropertySet(name="Checks", properties=(Property(name="Last", value=text, measure="IfcDate"),)),)


def cases(o):
    """By the rule's code: a good record, and the values that make it bad."""
    both_ends = Task(move_type=MoveType.MOVE_IN_OUT, from_ids=(o["1.01"].id,), to_ids=(o["1.02"].id,))
    system = {"kind": ItemKind.SYSTEM_ELEMENT}
    panel, top = o.put(Item(category=Category.PANEL, **system)), o.put(Item(category=Category.WORKSURFACE, **system))
    part, whole = o.put(FurnitureType(name="Top", level=TypeLevel.COMPONENT)), o.put(FurnitureType(name="Whole"))
    first, second = o.task("First"), o.task("Second", after="First")
    scenario = o.put(Schedule(name="Idea", start=march(1, 0), scenario=True))
    trial, needs = o.task("Trial", element={"schedule_id": scenario.id}), o.put(SpaceProgram(actor_id=o["Sales"].id))
    one = Property(name="Colour", value="red")
    sets = Person(name="Eve", properties=(PropertySet(name="Own", properties=(one,)),))
    desk = Space(
        code="D",
        kind=SpaceKind.WORKSTATION,
        parent_id=o["1.01"].id,
        floor_id=o["Floor 1"].id,
        module_ids=(top.id,),
        panel_ids=(panel.id,),
    )
    assembled = FurnitureType(name="Desk", level=TypeLevel.ASSEMBLED, component_ids=(part.id,))
    stock = Inventory(
        kind=InventoryKind.ASSETS, member_ids=(top.id,), jurisdiction_id=o["Sales"].id, last_update=march(1)
    )
    talk = Interaction(from_id=o["Sales"].id, to_id=o["Finance"].id, from_program_id=needs.id)
    line = Line(task_id=first.task_id, subject_id=o["C1"].id, to_id=o["1.02"].id)
    link, hours = Link(predecessor_id=second.id, successor_id=o.task("Third").id), Calendar(name="Own")
    return {
        "global-id": (Person(name="Eve"), {"id": "short"}),
        "name-missing": (SpaceType(name="Office"), {"name": " "}),
        "property-set": (sets, {"properties": (PropertySet(name="Own"),)}),
        "property-twice": (sets, {"properties": (PropertySet(name="Own", properties=(one, one)),)}),
        "employee-id-twice": (Person(name="Eve", employee_id="E9"), {"employee_id": "E1"}),
        "nesting-loop": (replace(o["Sales"], parent_id=o["Finance"].id), {"parent_id": o["Sales"].id}),
        "user-type item": (Item(category=Category.USER_DEFINED, user_type="Easel"), {"category": Category.DESK}),
        "user-type type": (
            FurnitureType(name="T", category=Category.USER_DEFINED, element_type="Easel"),
            {"element_type": ""},
        ),
        "user-type space": (
            SpaceType(name="T", predefined_type="USERDEFINED", element_type="Cell"),
            {"element_type": ""},
        ),
        "user-type inventory": (stock, {"kind": InventoryKind.USER_DEFINED}),
        "negative-capacity": (Space(code="R", capacity=0), {"capacity": -1}),
        "number-twice": (Space(code="1.09", floor_id=o["Floor 1"].id), {"code": "1.01"}),
        "negative-area": (Space(code="R", stated_area=0.0), {"stated_area": -1.0}),
        "negative-headcount": (SpaceProgram(actor_id=o["Ann"].id, headcount=0), {"headcount": -1}),
        "negative-daily-frequency": (replace(talk, daily_frequency=0.5), {"daily_frequency": -0.5}),
        "negative-importance": (replace(talk, importance=0), {"importance": -1}),
        "negative-duration interaction": (replace(talk, minutes=5), {"minutes": -5}),
        "user-type system element": (
            Item(category=Category.USER_DEFINED, user_type="Screen", **system),
            {"user_type": ""},
        ),
        "negative-height": (Item(height=0.7), {"height": -0.7}),
        "negative-service-life": (FurnitureType(name="T", service_life=8), {"service_life": -8}),
        "negative-crate-count": (replace(line, crates=2), {"crates": -2}),
        "negative-duration": (replace(second, duration=60), {"duration": -60}),
        "name-missing space": (Space(code="R"), {"code": " "}),
        "user-type room": (Space(code="R"), {"user_type": "Booth"}),
        "nesting-loop space": (replace(o["1.02"], parent_id=o["1.01"].id), {"parent_id": o["1.02"].id}),
        "nesting-loop task": (replace(o["Third"], parent_id=first.id), {"parent_id": o["Third"].id}),
        "nesting-loop schedule": (replace(scenario, name="Idea 2"), {"parent_id": scenario.id}),
        "resource-twice": (Resource(name="Van"), {"name": o.put(Resource(name="Crew")).name}),
        "checklist-steps": (Checklist(name="IT", steps=(ChecklistStep(name="Patch", duration=30),)), {"steps": ()}),
        "area-bounds": (SpaceProgram(actor_id=o["Ann"].id, least_area=5, greatest_area=9), {"least_area": 10}),
        "interaction-parties": (talk, {"to_id": o["Sales"].id}),
        "interaction-programs": (talk, {"to_program_id": needs.id}),
        "interaction-program": (talk, {"from_id": o["Ann"].id}),
        "workstation-room": (desk, {"parent_id": None}),
        "workstation-group": (desk, {"parent_id": o["1.01-1"].id}),
        "workstation-floor": (desk, {"floor_id": o["Floor 2"].id}),
        "workstation-module": (desk, {"module_ids": (panel.id,)}),
        "workstation-panel": (desk, {"panel_ids": (top.id,)}),
        "category": (Item(category=Category.CHAIR), system),
        "type-level": (assembled, {"level": TypeLevel.COMPLETE}),
        "type-component": (assembled, {"component_ids": (whole.id,)}),
        "model-incomplete": (
            FurnitureModel(name="M", model_number="1", manufacturer_id=o["Sales"].id),
            {"manufacturer_id": None},
        ),
        "tag-twice": (Item(tag="C2"), {"tag": "C1"}),
        "assembly-loop": (replace(top, assembly_id=o["C1"].id), {"assembly_id": top.id}),
        "shape-unplaced": (Item(shape=rectangle(0, 0, 1, 1), x=0.0, y=0.0), {"x": None}),
        "currency-missing": (Item(cost=Decimal(1), currency="EUR"), {"currency": ""}),
        "currency-missing inventory": (
            stock,
            {"current_value": (CostElement(context="Resale", amount=Decimal(1), currency=""),)},
        ),
        "inventory-jurisdiction": (stock, {"jurisdiction_id": None}),
        "inventory-date": (stock, {"last_update": None}),
        "inventory-member": (stock, {"member_ids": (o["1.02"].id,)}),
        "calendar-empty": (hours, {"week": ((),) * 7}),
        "calendar-hours": (hours, {"week": (((480, 720), (600, 900)),) * 7}),
        "calendar-exception": (hours, {"exceptions": (CalendarException(first=march(9), last=march(8)),)}),
        "scenario-replaces": (replace(scenario, replaces_id=first.schedule_id), {"scenario": False}),
        "constraint-date": (
            Task(constraint=Constraint.MUST_START_ON, constraint_time=march(9)),
            {"constraint_time": None},
        ),
        "constraint-unknown": (Task(), {"other_constraint": "whenever"}),
        "date-range": (Task(deadline=march(9)), {"deadline": march(9).replace(year=2999)}),
        "move-type in": (Task(move_type=MoveType.MOVE_IN, to_ids=(o["1.02"].id,)), {"from_ids": (o["1.01"].id,)}),
        "move-type out": (Task(move_type=MoveType.MOVE_OUT, from_ids=(o["1.02"].id,)), {"to_ids": (o["1.01"].id,)}),
        "move-type no origin": (both_ends, {"from_ids": ()}),
        "move-type no destination": (both_ends, {"to_ids": ()}),
        "property-date": (
            Person(name="Eve", properties=checked_on("2027-02-28")),
            {"properties": checked_on("2027-02-30")},
        ),
        "task-live-twice": (
            Element(task_id=first.task_id, schedule_id=scenario.id),
            {"schedule_id": first.schedule_id},
        ),
        "nesting-schedule": (replace(o["Third"], parent_id=first.id), {"parent_id": trial.id}),
        "completion": (replace(first, completion=50), {"completion": 101}),
        "actual-dates": (
            replace(first, actual_start=march(2, 8), actual_finish=march(2, 9)),
            {"actual_finish": march(1, 9)},
        ),
        "duration-range": (link, {"lag": 10**9}),
        "link-twice": (link, {"predecessor_id": first.id, "successor_id": second.id}),
        "link-scenario": (link, {"successor_id": trial.id}),
        "line-destination": (line, {"to_id": None}),
        "immovable": (line, {"subject_id": panel.id}),
        "immovable built-in": (line, {"subject_id": o.put(Item(built_in=True)).id}),
        "line-disposal": (replace(line, destination=Destination.DISPOSAL, to_id=None), {"subject_id": o["Ann"].id}),
        "placement-dates": (
            Placement(subject_id=top.id, space_id=o["1.02"].id, start=march(1, 0), end=march(2, 0)),
            {"start": march(3, 0)},
        ),
        "placed-twice": (Placement(subject_id=top.id, space_id=o["1.02"].id), {"subject_id": o["Ann"].id}),
    }


def test_each_case_is_accepted_when_good_and_caught_when_bad(office, subtests):
    for name, (good, wrong) in cases(office).items():
        with subtests.test(name):
            office.put(good)
            office.document.undo()
            bad = replace(good, **wrong)
            with pytest.raises(Refused):
                office.put(bad)
            # Imported, it is kept and listed.
            office.apply(Change("Import", ((office.project.lookup(bad.id), bad),), imported=True))
            found = {each.code for each in book.violations(office.project, office.project.records())}
            office.document.undo()
            assert name.split()[0] in found


@pytest.mark.parametrize("kind", [Schedule, Element])
def test_schedules_nest_only_in_schedules_and_tasks_only_in_tasks(office, kind):
    rows = {Schedule: office.schedule(), Element: office.task("Outer")}
    inner = office.task("Inner") if kind is Element else office.put(Schedule(name="Inner", start=march(1, 0)))
    office.put(replace(inner, parent_id=rows.pop(kind).id))
    with pytest.raises(Refused):
        office.put(replace(office["Inner"], parent_id=rows.popitem()[1].id))


@pytest.mark.parametrize("length", [1, 2, 3, 7])
def test_an_assembly_loop_of_any_length_is_refused(office, length):
    chain = [Item(name="Part 0")]
    for number in range(1, length):
        chain.append(Item(name=f"Part {number}", assembly_id=chain[-1].id))
    office.put(*chain)
    with pytest.raises(Refused, match="cannot be a part of itself"):
        office.put(replace(office["Part 0"], assembly_id=chain[-1].id))


def test_breaking_an_imported_assembly_loop_mends_all_of_its_members(office):
    ids = [Item().id for _ in range(4)]
    loop = [Item(id=each, name=f"Part {n}", assembly_id=ids[n - 1]) for n, each in enumerate(ids)]
    office.apply(Change("Import", tuple((None, each) for each in loop), imported=True))
    assert {each.record_id for each in office.document.rules.violations()} == set(ids)
    office.put(replace(office["Part 0"], assembly_id=None))
    assert office.document.rules.violations() == []


def test_a_move_in_and_out_can_lose_its_last_line_and_undo_brings_its_type_back(office):
    task_id = office.task("Swap").task_id
    line = office.line("Swap", "Ann", "2.02")
    office.put(replace(office.project.get(Task, task_id), move_type=MoveType.MOVE_IN_OUT))
    office.apply(delete(office.project, [line.id]))
    assert office.project.get(Task, task_id).move_type is None
    office.document.undo()
    assert office.project.get(Task, task_id).move_type is MoveType.MOVE_IN_OUT


def test_a_move_in_and_out_gives_up_its_type_when_its_room_is_deleted_or_its_mover_erased(office):
    rooms = {"from_ids": (office["2.02"].id,), "to_ids": (office["1.02"].id,)}
    by_room, by_person = office.task("Rooms", move_type=MoveType.MOVE_IN_OUT, **rooms), office.task("Bob moves")
    office.line("Bob moves", "Bob", "2.01-2")
    office.put(replace(office.project.get(Task, by_person.task_id), move_type=MoveType.MOVE_IN_OUT))
    office.apply(delete(office.project, [office["2.02"].id]))
    office.document.apply_for_good(erase_people(office.project, [office["Bob"]], anonymise=False))
    assert [office.project.get(Task, each.task_id).move_type for each in (by_room, by_person)] == [None, None]

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from fmdesk import api
from fmdesk.edits.deletion import delete
from fmdesk.model.furniture.items import FinishedStockTake, FurnitureType, Item, ItemKind
from fmdesk.model.moves.lines import Placement
from fmdesk.ui.fields.editors import set_text
from tests.support.office import march
from tests.support.pdf import page_texts
from tests.support.tables import Table
from tests.support.user import click, fill, pick_file, press_ok


@pytest.fixture
def stocked(user):
    user.menu("Add the starter catalogue")
    return user


def kind(office, name):
    return office.project.where(FurnitureType, "name", name)[0]


def inspected(user):
    model = user.window.workbench.project_view.inspector.model
    return {model.text(row, 0): model.text(row, 1) for row in range(model.rowCount())}


def test_a_four_desk_cluster_from_the_designer_to_a_move(stocked, office):
    user = stocked

    def design(designer):
        canvas = designer.canvas
        for name, to in (*[("Panel 2000", None)] * 3, ("Worksurface 1600", (1.0, 1.55)), ("Task chair", (1.0, 0.6))):
            designer.types.setCurrentItem(designer.types.findItems(name, Qt.MatchFlag.MatchExactly)[0])
            designer.add_part()
            if to:
                start, end = (QPointF(*canvas.viewport.pixel(each)).toPoint() for each in ((1, 1), to))
                QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=start)
                QTest.mouseMove(canvas, end)
                QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=end)
        designer.editors["name"].setText("Pod")
        assert not canvas.grab().isNull()
        press_ok(designer)

    user.menu("Design a workstation", design)
    office.put(Item(name="Spare", type_id=kind(office, "Task chair").id, category=kind(office, "Task chair").category))
    user.workspace.show_floor(office["Floor 2"].id)
    assert user.drop([office["Pod"]], user.plan, user.pixel((10, 4.5)), fill())
    assert "1 item came from stock" in user.message

    # Two back panels are shared by the two rows, and each row has three side panels.
    group = inspected(user)
    assert [group[each] for each in ("Desks in the group", "Panel 2000", "Worksurface 1600", "Task chair")] == [
        "4",
        "8 (0 in stock)",
        "4 (0 in stock)",
        "4 (0 in stock)",
    ]
    desk = office["2.02-1"]
    user.workspace.select([desk.id])
    work, chair, panels = 1.6 * 0.8, 1.0 * 0.9, 3 * 2 * 0.025 - 2 * 0.025**2
    shown = [float(inspected(user)[f"{each} (m²)"]) for each in ("Work task zone", "Chair clearance", "Circulation")]
    assert shown == [round(each, 1) for each in (work, chair, 4 - work - chair - panels)]
    user.inspect("Circulation", "2")
    assert office["2.02-1"].circulation_area == 2

    user.menu("Record today")
    assert user.drop_on([office["Cy"]], desk)
    (seat,) = [
        item
        for each in office.project.where(Placement, "space_id", desk.id)
        if (item := office.project.find(Item, each.subject_id)) and item.kind is ItemKind.FURNITURE
    ]
    user.workspace.select([seat.id])
    user.inspect("Assigned to", "Cy")
    user.inspect("Tag", "C2")
    user.workspace.set_cursor(march(10, 23, 59))
    assert user.drop_on([office["Cy"]], office["1.01-3"])
    assert [office.where(each, march(11, 9)) for each in ("Cy", "C2")] == ["1.01-3", "1.01-3"]
    assert not user.drop_on([office.project.lookup(desk.panel_ids[0])], office["1.02"])


def test_furniture_is_dropped_turned_copied_and_warned_about(stocked, office):
    user = stocked
    assert user.drop([kind(office, "Desk")], user.plan, user.pixel((9.5, 5)))
    (desk,) = user.workspace.selected(Item)
    assert (desk.x, desk.y, user.workspace.tool) == (9.5, 5, "arrange")
    user.menu("Duplicate")
    (copy,) = user.workspace.selected(Item)
    user.drag(user.plan, user.pixel((11.1, 5)), user.pixel((10.1, 4.5)))
    assert "overlaps Desk" in user.message
    user.workspace.select([desk.id, copy.id])
    user.menu("Align top")
    assert office.project.lookup(copy.id).y == 5
    user.workspace.select([copy.id])
    user.menu("Turn by 90")
    assert office.project.lookup(copy.id).rotation == 270
    user.drop([kind(office, "Sofa")], user.plan, user.pixel((11.8, 3)))
    assert "not wholly inside a room" in user.message
    user.menu("Place a door")
    user.click(user.plan, user.pixel((6.5, 2.3)))
    user.drop([kind(office, "Shelf")], user.plan, user.pixel((6.5, 2.5)))
    assert "blocks a door" in user.message


def test_properties_are_offered_by_sort_inherited_and_overridden(stocked, office):
    user, chair = stocked, kind(office, "Task chair")
    user.workspace.select([chair.id])
    user.menu("Standard properties", fill({"Set": "Furniture type chair"}), fill({"Seating height": "450 mm"}))
    user.workspace.select([office["C1"].id])
    user.inspect("Type", "Task chair")
    assert inspected(user)["SeatingHeight (m)"] == "0.450 (from its type)"
    user.inspect("SeatingHeight", "0.5")
    assert inspected(user)["SeatingHeight (m)"] == "0.500"
    user.menu(
        "Add custom field", fill({"Field": "Fireproof", "Holds": "Yes or no", "Value": "yes", "In the set": "Safety"})
    )
    office.reopen()
    assert {group.name: group.properties[0].value for group in office["C1"].properties} == {
        "Pset_FurnitureTypeChair": 0.5,
        "Safety": True,
    }


def test_assembled_furniture_brings_its_components_and_a_type_in_use_can_be_reassigned(stocked, office):
    stocked.menu("Add item", fill({"Type": "Reception desk", "Tag": "R1", "Space": "1.02"}))
    assert [
        (each["kind"], each["space"]) for each in api.list_records(office.path, "furniture") if each["tag"] is None
    ] == [("system-element", "1.02")] * 3
    stocked.workspace.select([kind(office, "Reception desk").id])
    stocked.menu(
        "Delete", click("Reassign", saying="still needed for Reception desk R1"), fill({"Reassign to": "Desk"})
    )
    assert office["R1"].type_id == kind(office, "Desk").id


def test_surplus_covers_a_shortage(stocked, office):
    chair = office.put(Item(name="Left behind", type_id=kind(office, "Task chair").id))
    office.put(
        Placement(subject_id=chair.id, space_id=office["1.01-2"].id),
        replace(office["2.01-2"], standard_id=office["Bench desk"].id),
    )
    office.drop("Bob", "2.01-2", on=march(10))

    def cover(dialog):
        assert [dialog.tabs.tabText(each) for each in range(4)] == [
            "Short (2)",
            "Surplus (1)",
            "Moves (0)",
            "Stays (0)",
        ]
        press_ok(dialog)

    stocked.menu("Furniture in this schedule", cover)
    assert office.where("Left behind", march(11, 9)) == "2.01-2"


def test_an_inventory_is_filled_valued_counted_and_printed(stocked, office, tmp_path):
    user, desk = stocked, kind(office, "Desk")
    office.put(replace(desk, service_life=8.0))
    for tag in ("D1", "D2", "D3"):
        item = Item(tag=tag, type_id=desk.id, cost=Decimal(400), currency="EUR", purchased=date(2023, 3, 1))
        office.put(item, Placement(subject_id=item.id, space_id=office["1.02"].id))
    user.menu("Add inventory", fill({"Name": "Desks", "Owned by": "Finance"}))
    user.menu("Add members by filter", fill({"In": "Floor 1", "Type": "Desk"}))
    user.inspect("Original value", "Installation 90")
    user.menu("Work out the values", fill())
    # Four of eight years have passed.
    assert [
        (each.context, each.amount) for each in (*office["Desks"].original_value, *office["Desks"].current_value)
    ] == [("Purchase", 1200), ("Installation", 90), ("Book value", 600)]

    result = [
        ("Missing", "D3", "Desk", "1.02", ""),
        ("Misplaced", "D2", "Desk", "1.02", "2.02"),
        ("Found", "D1", "Desk", "1.02", "1.02"),
    ]

    def count(dialog):
        for room, tag, clicked in (("1.02", "D1", dialog.room), ("2.02", "d2", dialog.table)):
            set_text(dialog.room, room)
            clicked.setFocus()
            dialog.tag.deselect()  # As a click elsewhere does.
            QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
            for key in (*tag, Qt.Key.Key_Return):
                QTest.keyClick(dialog.focusWidget(), key)
            assert dialog.focusWidget() is dialog.tag
        assert list(dialog.table.rows) == result
        dialog.reject()

    user.menu("Stock-take", count)
    api.report(office.path, "inventory", tmp_path / "out.pdf", inventory="Desks")
    text = " ".join(page_texts(tmp_path / "out.pdf"))
    assert "1 found, 1 misplaced, 1 missing" in text
    assert "Desk 3 1,200.00 EUR" in text
    user.menu("Stock-take", press_ok)
    assert office.where("D2") == "2.02"
    user.menu("Undo")
    assert not office.project.table(FinishedStockTake)
    user.menu("Redo")
    assert list(user.page("Furniture/Counts").table.rows) == [("Desk", "3", "1,200.00 EUR"), ("(none)", "1", "")]
    office.apply(delete(office.project, [office["D3"].id], None))
    user.workspace.open(None)
    office.reopen()
    user.workspace.open(office.document)
    kept = Table(user.page("Furniture/Stock-takes").table)
    assert list(kept.view.rows) == result
    with user.answering(pick_file(tmp_path / "count.pdf")):
        kept.menu("Tag", "Table", "Export", "Export what is shown…")
    text = " ".join(page_texts(tmp_path / "count.pdf"))
    assert "1 found, 1 misplaced, 1 missing" in text and "Missing D3 Desk 1.02" in text

"""DXF and DWG drawings with no room outlines, their desks, and outlines that are no rooms."""

from itertools import pairwise

import ezdwg
import ezdxf
import pytest
import shapely
from ezdxf.math import Vec2
from ezdxf.render.mleader import ConnectionSide

from fmdesk import api
from fmdesk.errors import Refused
from tests.support.plans import box_line, generated_plan, swing, write_dxf


def spaces_from(path, kind="room"):
    api.import_file(path.with_name("p.fmdesk"), path)
    return [
        each for each in api.list_records(path.with_name("p.fmdesk"), "spaces", outlines=True) if each["kind"] == kind
    ]


def areas_from(path):
    return {each["code"]: pytest.approx(each["area_m2"], rel=0.02) for each in spaces_from(path)}


@pytest.mark.parametrize(("seed", "block", "per_metre"), [(1, "Desk 160", 1000), (2, "B1", 1 / 0.0254)])
def test_rooms_come_from_the_walls_and_desks_from_the_blocks(tmp_path, seed, block, per_metre):
    dxf = write_dxf(tmp_path / "plan.dxf", plan := generated_plan(seed), block, per_metre)
    desks = spaces_from(dxf, "workstation")
    rooms = [each for each in api.list_records(tmp_path / "p.fmdesk", "spaces") if each["kind"] == "room"]
    assert {each["code"]: each["area_m2"] for each in rooms} == pytest.approx(
        {n: each.area for n, each in plan.rooms.items()}, rel=0.02
    )
    assert [(each["parent"], each["code"]) for each in desks] == [(number, f"{number}-1") for number, _ in plan.desks]
    for desk, (_, (x, y)) in zip(desks, plan.desks, strict=True):
        assert shapely.Polygon(desk["outline_m"]).contains(shapely.MultiPoint([(x, y), (x, y - 0.75)]))


def test_a_new_desk_takes_no_known_number_and_a_table_is_no_desk(feed):
    dxf = write_dxf(feed.folder / "plan.dxf", plan := generated_plan(clutter=False), "B1")
    api.import_file(feed.path, dxf)
    feed("Name,Room,Desk\nAnn,101,101-1")
    (_, (x, y)), (_, (table_x, table_y)) = plan.desks[:2]
    plan.desks.append(("101", (x + 1.65, y + 0.7)))
    document = ezdxf.readfile(write_dxf(dxf, plan, "B1"))
    document.modelspace().add_blockref("B2", (table_x * 1000, (table_y + 0.75) * 1000))  # A second chair.
    document.save()
    api.import_file(feed.path, dxf)
    desks = {
        code: seated
        for code, parent, seated in feed.listed("spaces", "code", "parent", "occupants")
        if parent in ("101", "102")
    }
    assert desks == {"101-1": 1, "101-2": 0}


def test_a_dwg_is_read_with_its_blocks(tmp_path):
    plan, drawing = generated_plan(clutter=False), ezdwg.new()
    walls = drawing.blocks.new("Shell", base_point=(1, 1, 0))
    for start, end in (each for line in plan.walls for each in pairwise(line)):
        walls.add_line(start, end)
    drawing.modelspace().add_blockref("Shell", insert=(101, 1))
    for word in plan.words:
        drawing.modelspace().add_text(word.text, (word.x + 99.7, word.y), height=word.height)
    drawing.save(str(tmp_path / "plan.dwg"))
    assert areas_from(tmp_path / "plan.dwg") == {number: each.area for number, each in plan.rooms.items()}


@pytest.mark.parametrize(
    ("start", "cause"), [(b"AC1009", "before AutoCAD 13"), (b"AC1024", "damaged or cannot be read")]
)
def test_an_unreadable_dwg(tmp_path, start, cause):
    (tmp_path / "plan.dwg").write_bytes(start + bytes(500))
    with pytest.raises(Refused, match=cause):
        spaces_from(tmp_path / "plan.dwg")


def outline(space, layer, x, y=2.5, width=4, depth=5):
    space.add_lwpolyline(box_line(x, y, width, depth), close=True, dxfattribs={"layer": layer})


def label(space, text, x, y=2.5, layer="Numbers"):
    space.add_text(text, height=0.2, dxfattribs={"layer": layer, "insert": (x, y)})


def old_numbers(space, number, x):
    space.doc.layers.add(layer := f"Room numbers {number}").freeze()
    label(space, "17", x, 4, layer)
    label(space, number, x)


def multi_line_attribute(space, number, x):
    space.doc.blocks.new(f"Tag {number}")
    attribute = space.add_blockref(f"Tag {number}", (x, 2)).add_attrib("ROOM", "", (x, 2))
    attribute.set_mtext(
        ezdxf.entities.MText.new(dxfattribs={"insert": (x, 2), "char_height": 0.2, "text": f"{number}\\POffice"})
    )


def multileader(space, number, x):
    builder = space.add_multileader_mtext("Standard")
    builder.set_content(number, char_height=0.2)
    builder.add_leader_line(ConnectionSide.left, [Vec2(x, 2)])
    builder.build(insert=Vec2(x + 3, 9))


def furniture(space, number, x):
    label(space, number, x)
    outline(space, "Lab cabinets", x, 0.5, 3, 0.6)
    outline(space, "Rooms", x, -2, 0.6, 0.6)


@pytest.mark.parametrize("write", [old_numbers, multi_line_attribute, multileader, furniture])
def test_the_rooms_and_their_numbers_are_the_right_ones(tmp_path, write):
    document = ezdxf.new("R2018", setup=True, units=6)
    for number, x in (("101", 2), ("102", 6.1), ("103", 10.2)):
        outline(document.modelspace(), "Rooms", x)
        write(document.modelspace(), number, x)
    document.saveas(tmp_path / "plan.dxf")
    assert areas_from(tmp_path / "plan.dxf") == {"101": 20, "102": 20, "103": 20}


@pytest.mark.parametrize("layers", [("0", "0", "0"), ("Offices", "Reception", "Library")])
def test_rooms_on_any_layers_without_the_frame_and_the_title_block(tmp_path, layers):
    space = ezdxf.new(units=6).modelspace()
    for layer, number, x in zip(layers, ("101", "102", "103"), (2, 6.1, 10.2), strict=True):
        outline(space, layer, x)
        label(space, number, x)
    outline(space, "0", 6, 0, 30, 20)
    outline(space, "0", 17, -8.5, 8, 3)
    label(space, "Sheet A-101", 15, -9)
    space.doc.saveas(tmp_path / "plan.dxf")
    assert areas_from(tmp_path / "plan.dxf") == {"101": 20, "102": 20, "103": 20}


def test_doors_on_any_layer_settle_the_unit(tmp_path):
    space = ezdxf.new(units=1).modelspace()
    for count, x in enumerate((200, 610, 1020)):
        outline(space, "Rooms", x, 250, 400, 500)
        label(space, f"10{count}", x, 250)
        for line in swing(x / 100, 0, 1):
            space.add_lwpolyline([(100 * across, 100 * up) for across, up in line], dxfattribs={"layer": "Walls"})
    space.doc.saveas(tmp_path / "plan.dxf")
    notes = api.import_file(tmp_path / "p.fmdesk", tmp_path / "plan.dxf").warnings
    assert "The unit was taken as cm, from the width of its doors." in notes


def test_a_non_breaking_space_in_a_room_number_is_a_space(tmp_path):
    space = ezdxf.new(units=6).modelspace()
    for number, x in (("101", 2), ("102", 6.1)):
        outline(space, "Rooms", x)
        space.add_mtext(rf"{{\fArial;B\~{number}}}", dxfattribs={"insert": (x, 2), "char_height": 0.2})
    space.doc.saveas(tmp_path / "plan.dxf")
    assert areas_from(tmp_path / "plan.dxf") == {"B 101": 20, "B 102": 20}

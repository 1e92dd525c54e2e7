"""Importing rooms from DXF drawings."""

import math
from statistics import median

import ezdxf
import pytest

from fmdesk import api
from fmdesk.errors import Refused
from tests.support.corpus import corpus_file, expected, needs_corpus
from tests.support.user import fill, pick_file, press_ok


def box(x, y, width=4000, depth=5000):
    return [(x, y), (x + width, y), (x + width, y + depth), (x, y + depth)]


def room(space, x, label=None, layer="RM$", **size):
    space.add_lwpolyline(box(x, 0, **size), close=True, dxfattribs={"layer": layer})
    if label:
        space.add_text(label, height=200, dxfattribs={"layer": "RM$TXT", "insert": (x + 300, 4000)})


@pytest.fixture
def drawn(tmp_path):
    """Import a drawing that `fill` draws, and return the area of each space by its code."""

    def draw(fill, units=4, **options):
        document = ezdxf.new(units=units)
        fill(document.modelspace())
        document.saveas(tmp_path / "plan.dxf")
        draw.notes = " ".join(api.import_file(tmp_path / "p.fmdesk", tmp_path / "plan.dxf", **options).warnings)
        draw.spaces = api.list_records(tmp_path / "p.fmdesk", "spaces")
        return {each["code"]: each["area_m2"] and round(each["area_m2"], 1) for each in draw.spaces}

    return draw


def test_outlines_and_labels_of_every_kind(drawn):
    def fill(space):
        outline, labels = {"layer": "xref$0$A-AREA"}, {"layer": "xref$0$A-AREA-IDEN"}
        space.doc.layers.add(outline["layer"]).off()
        space.add_polyline3d([(x, y, 1e-6) for x, y in [*box(0, 0), (0, 0)]], dxfattribs=outline)
        space.add_mtext(
            r"{\fArial|b1;101}\PStore\P20.0 m²", dxfattribs=labels | {"insert": (1000, 3000), "char_height": 200}
        )
        space.add_lwpolyline(
            [(5000, 0, 0), (9000, 0, 0), (9000, 5000, 1), (5000, 5000, 0)], "xyb", close=True, dxfattribs=outline
        )
        tag = space.doc.blocks.new("TAG")
        tag.add_attdef("ROOM_NO", height=200)
        space.add_blockref("TAG", (6000, 2000), dxfattribs=labels).add_auto_attribs({"ROOM_NO": "102"})
        space.add_hatch(dxfattribs=outline).paths.add_polyline_path(box(10_000, 0))
        space.doc.blocks.new("CELL").add_lwpolyline(box(0, 0, 1000, 1000), close=True)
        space.add_blockref("CELL", (20_000, 0), dxfattribs=outline | {"xscale": -3, "yscale": 4})

    assert drawn(fill) == {"101": 20, "102": round(20 + 2 * math.pi, 1), "R001": 20, "R002": 12}
    assert drawn.spaces[0]["name"] == "Store"


def test_nested_outlines_are_voids_or_desks(drawn):
    def fill(space):
        room(space, 5e9, "101", width=10_000)
        space.add_lwpolyline(box(5e9 + 7000, 1000, 2000, 2000), close=True, dxfattribs={"layer": "RM$"})
        space.add_lwpolyline(box(5e9 + 3000, 1000, 2000, 2000), close=True, dxfattribs={"layer": "RM$"})
        space.add_text("D1", height=200, dxfattribs={"layer": "RM$TXT", "insert": (5e9 + 3500, 2000)})

    assert drawn(fill) == {"101": 46, "D1": 4}
    assert [each["kind"] for each in drawn.spaces] == ["room", "workstation"]


def test_good_rooms_come_in_and_bad_ones_are_pointed_at(drawn):
    def fill(space):
        room(space, 0, "101")
        space.add_lwpolyline(
            [(5000, 0), (9000, 5000), (9000, 0), (5000, 5000)], close=True, dxfattribs={"layer": "RM$"}
        )
        space.add_lwpolyline(box(10_000, 0), dxfattribs={"layer": "RM$"})

    assert drawn(fill) == {"101": 20}
    assert "At (7000, 2500), an outline on RM$ crosses itself." in drawn.notes
    assert "At (10000, 0), an outline on RM$ is not closed." in drawn.notes


def test_a_wrong_declared_unit_is_overruled_and_layers_may_be_the_numbers(drawn):
    assert drawn(lambda space: [room(space, 5000 * n, layer=f"B-10{n}") for n in (1, 2)], units=1) == {
        "B-101": 20,
        "B-102": 20,
    }


def test_known_rooms_gain_outlines_and_a_revision_keeps_what_is_in_use(drawn, tmp_path):
    for text in (
        "Building,Floor,Room,Capacity\nA,1,101,2\nA,1,102,2\nA,1,103,2\nA,1,104,2\nA,1,105,2",
        "Email,Room\na@example.com,104",
    ):
        (tmp_path / "list.csv").write_text(text)
        api.import_file(tmp_path / "p.fmdesk", tmp_path / "list.csv")
    assert drawn(lambda space: [room(space, 5000 * n, f"10{n}") for n in range(1, 6)]) == {
        f"10{n}": 20 for n in range(1, 6)
    }
    assert drawn(lambda space: [room(space, 5000 * n, f"10{n}", width=3000) for n in range(1, 4)]) == {
        "101": 15,
        "102": 15,
        "103": 15,
        "104": 20,
    }
    assert [each["code"] for each in api.check(tmp_path / "p.fmdesk")] == ["vanished-room"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"AC1032\0\0", "Save As, then DXF"), (b"0\nSECTION\n2\nENTITIES\n", "truncated"), (b"hello", "not a DXF or DWG")],
)
def test_unreadable_drawings(tmp_path, data, cause):
    (tmp_path / "plan.dxf").write_bytes(data)
    with pytest.raises(Refused, match=cause):
        api.import_file(tmp_path / "p.fmdesk", tmp_path / "plan.dxf")


def test_the_dialog_shows_a_typical_area_for_the_chosen_unit(user, office, tmp_path):
    document = ezdxf.new(units=4)
    room(document.modelspace(), 0, "301")
    document.saveas(tmp_path / "Third.dxf")

    def confirm(dialog):
        assert dialog.summary.text() == "1 room. A typical one is 20.0 m²."
        dialog.unit.setCurrentIndex(dialog.unit.findData("cm"))
        assert "2,000.0 m²" in dialog.summary.text()
        assert not dialog.preview.grab().isNull()
        dialog.unit.setCurrentIndex(dialog.unit.findData("mm"))
        press_ok(dialog)

    user.menu(
        "Import", pick_file(tmp_path / "Third.dxf"), confirm, fill({"Set use and capacity for the rooms now": False})
    )
    assert (office["301"].area, user.plan.floor_id) == (20, office["Third"].id)
    user.menu("Undo")
    assert office.document.undo_name is None


@needs_corpus
@pytest.mark.parametrize(
    ("name", "metres", "layers"),
    [
        ("unimi_one_room", 0.01, ["RM$"]),
        ("learning_center", 0.001, ["Offices", "Meeting rooms", "Coffee"]),
        ("factory", 0.01, ["00_Offices", "00_Meeting rooms", "00_Toilets", "00_Coffee"]),
    ],
)
def test_corpus_layers_and_units_are_guessed(name, metres, layers, tmp_path):
    known = [expected()[f"dxf/{name}.dxf"]["layers"][each] for each in layers]
    api.import_file(tmp_path / "p.fmdesk", corpus_file(f"dxf/{name}.dxf"))
    areas = [each["area_m2"] for each in api.list_records(tmp_path / "p.fmdesk", "spaces")]
    # Outlines whose ends meet count too, though the file does not flag them closed.
    assert 0 <= len(areas) - sum(each["closed"] for each in known) <= 4
    medians = [each["median_area_units2"] * metres**2 for each in known]
    assert min(medians) * 0.99 <= median(areas) <= max(medians) * 1.01


@needs_corpus
def test_a_doubtful_unit_is_asked_for(tmp_path):
    name = "dxf/medialab_4.dxf"
    with pytest.raises(Refused, match="--unit"):
        api.import_file(tmp_path / "p.fmdesk", corpus_file(name))
    api.import_file(tmp_path / "p.fmdesk", corpus_file(name), unit="cm")
    areas = {each["code"]: each["area_m2"] for each in api.list_records(tmp_path / "p.fmdesk", "spaces")}
    assert areas == {
        layer: pytest.approx(about["median_area_units2"] / 1e4, rel=0.01)
        for layer, about in expected()[name]["layers"].items()
        if layer.startswith("E1")
    }


@needs_corpus
def test_a_house_with_only_walls_and_names_gives_its_rooms(tmp_path):
    api.import_file(tmp_path / "p.fmdesk", corpus_file("dxf/bishop_house.dxf"))
    areas = {each["name"]: each["area_m2"] for each in api.list_records(tmp_path / "p.fmdesk", "spaces")}
    assert areas["BEDROOM 2"] == pytest.approx(13.5 * 11 * 0.3048**2, rel=0.02)  # As its label says, in feet.


def test_a_drawing_with_no_rooms_becomes_a_background(drawn):
    assert drawn(lambda space: space.add_line((0, 0), (20_000, 9000))) == {}
    assert "became the background" in drawn.notes

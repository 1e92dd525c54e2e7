"""Rooms from PDF pages and scans, as the command line imports them."""

import json

import pytest
import shapely

from fmdesk import api
from fmdesk.cli.main import main
from fmdesk.errors import Refused
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import Space, SpaceUse, Underlay
from fmdesk.model.project import Project
from fmdesk.planning.plans.shapes import to_shape
from fmdesk.planning.plans.tracing import trace_room
from tests.support.corpus import corpus_file, needs_corpus
from tests.support.plans import generated_plan, with_dimensions, with_scale_bar, write_pdf, write_scan


def imported(path, **options):
    """The areas by number, and the notes."""
    notes = " ".join(api.import_file(path.with_name("p.fmdesk"), path, **options).warnings)
    return {each["code"]: each["area_m2"] for each in api.list_records(path.with_name("p.fmdesk"), "spaces")}, notes


def true_areas(plan, within=0.02):
    return {number: pytest.approx(room.area, rel=within) for number, room in plan.rooms.items()}


@pytest.mark.parametrize(
    ("plan", "options", "said"),
    [
        (generated_plan(), {"notes": ["Scale 1:100"], "turned": True}, "1:100, from the stated ratio 1:100."),
        (generated_plan(), {"notes": ["1:50 @ A1"]}, "1:100, from the stated ratio 1:50 at A1."),
        (generated_plan(areas=True), {"ratio": 125}, "1:125, from the printed areas."),
        (with_dimensions(generated_plan()), {}, "1:100, from the dimensions."),
        (with_scale_bar(generated_plan()), {"notes": ["1:75"]}, "ratio 1:75, lengths would be 75% of these"),
    ],
)
def test_the_scale_comes_from_the_sheet_and_its_source_is_named(tmp_path, plan, options, said):
    areas, notes = imported(write_pdf(tmp_path / "plan.pdf", plan, **options))
    assert areas == true_areas(plan)
    assert said in notes


def test_a_sheet_with_no_scale_needs_one_and_the_rooms_lie_over_their_underlay(tmp_path, capsys):
    pdf, project = write_pdf(tmp_path / "plan.pdf", plan := generated_plan()), tmp_path / "p.fmdesk"
    with pytest.raises(Refused, match=r"shows no scale. Its doors suggest about 1:9\d. Give it with --scale"):
        imported(pdf)
    assert not project.exists()
    assert main(["import", str(project), str(pdf), "--scale", "1:100", "--page", "1"]) == 0
    capsys.readouterr()
    assert main(["list", str(project), "spaces", "--outlines", "--json"]) == 0
    rooms = {
        each["code"]: shapely.Polygon(each["outline_m"], each["holes_m"])
        for each in json.loads(capsys.readouterr().out)
    }
    assert {number: room.area for number, room in rooms.items()} == true_areas(plan)
    assert rooms["101"].centroid.y > rooms[max(rooms)].centroid.y  # North is up.
    with api._shared.opened(project) as document:
        (underlay,) = document.project.all(Underlay)
        assert [each.name for each in document.project.all(Space) if each.use is SpaceUse.CORRIDOR] == ["Corridor"]
    left, bottom, right, top = shapely.total_bounds(list(rooms.values()))
    middle = (
        underlay.x + underlay.width * underlay.metres_per_pixel / 2,
        underlay.y - underlay.height * underlay.metres_per_pixel / 2,
    )
    assert middle == pytest.approx(((left + right) / 2, (bottom + top) / 2), abs=0.05)


def test_each_page_with_a_plan_becomes_a_floor(tmp_path):
    plans = [None, generated_plan(1), generated_plan(2, first=201), generated_plan(2, first=201)]
    pdf = write_pdf(tmp_path / "set.pdf", *plans, notes=["Cover", "GROUND FLOOR 1:100", *["Level 2, 1:100"] * 2])
    _, notes = imported(pdf)
    floors = {each["code"]: each["floor"] for each in api.list_records(tmp_path / "p.fmdesk", "spaces")}
    assert floors == dict.fromkeys(plans[1].rooms, "Ground floor") | dict.fromkeys(plans[2].rooms, "Level 2")
    assert "have no plan: 1." in notes
    assert "repeat the rooms of another page: 4." in notes


def test_a_revised_sheet_keeps_people_by_room_number_wherever_it_lies_on_the_paper(feed):
    def outlines():
        return {each["code"]: each["outline_m"] for each in api.list_records(feed.path, "spaces", outlines=True)}

    pdf = write_pdf(feed.folder / "plan.pdf", plan := generated_plan(), notes=["1:100"])
    api.import_file(feed.path, pdf)
    assert api.import_file(feed.path, pdf).summary.startswith("Nothing changed")
    feed("Name,Room\nAnn,102")
    before = outlines()
    plan.walls.append([(plan.rooms["101"].bounds[0], 5.5), (plan.rooms["101"].bounds[2], 5.5)])
    plan.write("150", 1, 6.3)
    plan.desks.pop(0)
    result = api.import_file(feed.path, write_pdf(feed.folder / "revised.pdf", plan, notes=["1:100"], offset=90))
    assert result.summary.startswith("Added 1 room.")
    assert shapely.Polygon(outlines()["102"]).hausdorff_distance(shapely.Polygon(before["102"])) < 0.01
    assert feed.listed("people", "name", "space") == [("Ann", "102")]


def test_another_plan_on_a_floor_that_is_drawn_is_pointed_out(office, tmp_path):
    pdf = write_pdf(tmp_path / "plan.pdf", generated_plan(first=701, clutter=False), notes=["1:100"])
    office.document.close()
    notes = api.import_file(office.path, pdf, floor="Floor 1").warnings
    assert any("“Floor 1” was already drawn" in each for each in notes)


@pytest.mark.parametrize("hiding", ["q {box} re W n {lines} Q", "{lines} q 1 g -3 -9 30 20 re f Q"])
def test_what_a_clip_or_a_wipeout_hides_is_no_room(tmp_path, hiding):
    plan = generated_plan(clutter=False)
    hidden = hiding.format(box="-9 -9 1 1", lines="1.5 -6 m 1.5 9 l S 1.65 -6 m 1.65 9 l S")
    assert imported(write_pdf(tmp_path / "plan.pdf", plan, notes=["1:100"], first=hidden))[0] == true_areas(plan)


def test_a_click_finds_a_room_on_the_underlay_alone(tmp_path):
    plan = generated_plan(clutter=False)
    imported(write_pdf(tmp_path / "plan.pdf", plan, notes=["1:100"]))
    with api._shared.opened(tmp_path / "p.fmdesk") as document:
        (underlay,), (room,) = document.project.all(Underlay), document.project.where(Space, "code", "102")
    outline = trace_room(Project([underlay]), underlay.floor_id, geometry.middle(room.outline))
    assert to_shape(outline).symmetric_difference(to_shape(room.outline)).area < 0.03 * room.area


def test_text_drawn_as_lines_is_read(tmp_path):
    pdf = write_pdf(tmp_path / "plan.pdf", plan := generated_plan(clutter=False), drawn_text=True)
    assert imported(pdf, scale="1:100")[0] == true_areas(plan)


def test_a_crooked_scan_is_straightened_and_read(tmp_path):
    pdf = write_pdf(tmp_path / "plan.pdf", plan := generated_plan(clutter=False))
    scan = write_scan(tmp_path / "scan.jpg", pdf, crop=(200, 180, 280, 150))
    assert imported(scan, scale="1:100", dpi=300)[0] == true_areas(plan, 0.04)
    for room in api.list_records(tmp_path / "p.fmdesk", "spaces", outlines=True):
        outline = shapely.Polygon(room["outline_m"])
        assert outline.area > 0.97 * outline.envelope.area or room["name"] == "Corridor"


def encrypted(path):
    lock = f"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <{'ab' * 32}> /U <{'cd' * 32}> >> /ID [<00> <00>] /Root"
    path.write_bytes(write_pdf(path, None).read_bytes().replace(b"/Root", lock.encode()))


def blank_picture(path):
    from PIL import Image

    Image.new("L", (200, 100), "white").save(path, "PNG")


@pytest.mark.parametrize(
    ("write", "options", "cause"),
    [
        (lambda path: write_pdf(path, None, notes=["Minutes"]), {}, "No floor plan was found on plan.pdf"),
        (lambda path: write_pdf(path, None), {"page": 3}, "has 1 page, so there is no page 3"),
        (lambda path: write_pdf(path, *[None] * 61), {}, "61 pages, and the limit is 60"),
        (lambda path: write_pdf(path, None), {"scale": "large"}, "“large” is not a scale"),
        (lambda path: path.write_bytes(b"%PDF-1.4 and no more"), {}, "damaged PDF"),
        (encrypted, {}, "is encrypted"),
        (blank_picture, {"scale": "1:100"}, "Give --dpi too"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(tmp_path, write, options, cause):
    write(tmp_path / "plan.pdf")
    with pytest.raises(Refused, match=cause):
        imported(tmp_path / "plan.pdf", **options)
    assert not (tmp_path / "p.fmdesk").exists()


@needs_corpus
@pytest.mark.parametrize(("name", "place"), [("wwu_hu.pdf", 0), ("psu_findlay_2.dwg", 0)])
def test_real_sheets_give_their_rooms(tmp_path, name, place):
    sheet = json.loads(corpus_file("plans/expected.json").read_text(encoding="utf-8"))[name][place]
    api.import_file(tmp_path / "p.fmdesk", corpus_file(f"plans/{name}"), page=sheet["page"])
    codes = {each["code"] for each in api.list_records(tmp_path / "p.fmdesk", "spaces")}
    assert len(codes & sheet["rooms"].keys()) >= 0.95 * len(sheet["rooms"])

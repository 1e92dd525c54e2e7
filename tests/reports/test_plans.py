"""Printed plans, judged by what their PDFs hold."""

import math
import re
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pypdfium2
import pytest

from fmdesk import api
from fmdesk.drawing.patterns import shadings
from fmdesk.drawing.theme import CATEGORY_COLOURS
from fmdesk.model.moves.lines import Placement
from fmdesk.model.plans.geometry import rectangle
from fmdesk.model.plans.spaces import Fixture, FixtureKind, Space, SpaceKind
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.seating.walking.site import walking
from tests.support.corpus import corpus_file, needs_corpus
from tests.support.moving import plan_a_move
from tests.support.office import march
from tests.support.pdf import page_runs


def overlapping(runs):
    return [
        (one.text, other.text)
        for one, other in combinations(runs, 2)
        if one.box[0] < other.box[2]
        and other.box[0] < one.box[2]
        and one.box[1] < other.box[3]
        and other.box[1] < one.box[3]
    ]


def unlabelled(path, moves):
    """Return the ends of moves whose number is on none of their wave's plans at 6 pt, with a move's No. under it."""
    found = set()
    for runs in page_runs(path):
        assert overlapping(runs) == []
        wave, side = re.match(r"(.*): moving (in|out),", runs[0].text).groups()
        for code, below in product(runs, [each for each in runs if each.text.startswith("No. ")]):
            is_above = (
                0 < code.box[3] - below.box[3] < 1.5 * code.size
                and below.box[0] < sum(code.box[::2]) / 2 < below.box[2]
            )
            if is_above and min(code.size, below.size) >= 5.99:
                found.add((wave, side, code.text))
    wanted = {(e["task_name"], side, e[end]) for e in moves for side, end in (("out", "from"), ("in", "to")) if e[end]}
    assert wanted
    return wanted - found


@needs_corpus
@pytest.mark.parametrize(
    ("name", "options"),
    [("ifc/office_a_revit2011.ifc", {}), ("dxf/medialab_4.dxf", {"unit": "cm"}), ("plans/wwu_cf.pdf", {"page": 3})],
)
def test_every_origin_and_destination_has_its_whole_number(qapp, tmp_path, name, options):
    api.import_file(project := tmp_path / "p.fmdesk", corpus_file(name), **options)
    moves = plan_a_move(project, 70)
    api.report(project, "plans", tmp_path / "plans.pdf")
    assert unlabelled(tmp_path / "plans.pdf", moves) == set()


def move_into(office, spaces):
    office.put(*spaces)
    office.task("Wave 1", on=march(10))
    for number, space in enumerate(spaces):
        office.put(Person(name=f"P{number}"))
        office.line("Wave 1", f"P{number}", space.code)
    return [{"task_name": "Wave 1", "from": None, "to": each.code} for each in spaces]


def test_a_large_floor_is_tiled_and_keeps_its_large_rooms_label(printed, office):
    floor_id = office["Floor 1"].id
    hall = office.put(Space(code="HALL", floor_id=floor_id, outline=rectangle(20, 0, 160, 60)))
    desk = {"kind": SpaceKind.WORKSTATION, "floor_id": floor_id, "parent_id": hall.id}
    corners = [(x + 1.6 * (n % 6), y + 1.6 * (n // 6)) for x, y in ((22, 2), (160, 48)) for n in range(30)]
    moves = move_into(
        office, [Space(code=f"HQ-1-{n:03}", outline=rectangle(*at, 1.6, 1.6), **desk) for n, at in enumerate(corners)]
    )
    pages = printed("plans")
    assert unlabelled(printed.path, moves) == set()
    assert [re.search(r"Sheet \d of \d", page)[0] for page in pages] == ["Sheet 1 of 2", "Sheet 2 of 2"]
    assert all("HALL" in page for page in pages)


def test_spaces_on_top_of_each_other_or_with_no_outline_are_labelled_too(printed, office):
    on = {"floor_id": office["Floor 1"].id}
    stacked = [Space(code=f"Twin-{n}", outline=rectangle(13, 0, 0.3, 0.3), **on) for n in range(12)]
    group = Space(code="Pod", kind=SpaceKind.GROUP, parent_id=office["1.01"].id, **on)
    moves = move_into(office, [*stacked, group, Space(code="Undrawn", **on), Space(code="Nowhere")])
    printed("plans")
    assert unlabelled(printed.path, moves) == set()
    assert "The black dot is Pod" in " ".join(printed("notices"))


@pytest.mark.parametrize("count", [14, 90])
def test_the_legend_names_every_department_even_one_that_only_shares_a_room(printed, office, count):
    teams = [Organisation(name=f"Department of affairs {number:02}") for number in range(count)]
    people = [Person(name=f"P{number}", department_id=each.id) for number, each in enumerate(teams)]
    office.put(*teams, *people, *(Placement(subject_id=each.id, space_id=office["2.02"].id) for each in people))
    text = " ".join(printed("seating"))
    assert [each.name for each in teams if each.name not in text] == []
    assert all(overlapping(runs) == [] for runs in page_runs(printed.path))


def test_neighbours_differ_in_colour_and_in_pattern():
    names = [f"Team {number}" for number in range(40)]
    pairs = [(names[n], names[n + step]) for step in (1, 10) for n in range(40 - step)]
    chosen = shadings({name: CATEGORY_COLOURS[n % 10] for n, name in enumerate(names)}, pairs)
    assert len({(each.colour.name(), each.pattern) for each in chosen.values()}) == 40
    for one, other in pairs:
        assert chosen[one].pattern != chosen[other].pattern
        assert math.dist(chosen[one].colour.getRgb(), chosen[other].colour.getRgb()) > 40


def test_two_departments_differ_with_no_colour_and_no_grey(printed):
    printed("seating")
    finance, sales = (next(e for e in page_runs(printed.path)[0] if e.text == name) for name in ("Finance", "Sales"))
    with pypdfium2.PdfDocument(printed.path) as document:
        page, height = np.asarray(document[0].render(scale=8, grayscale=True).to_pil()), document[0].get_height()
    inks = []
    for left, bottom, _, top in (finance.box, sales.box):
        swatch = page[int((height - top) * 8) : int((height - bottom) * 8), int((left - 21) * 8) : int((left - 8) * 8)]
        inks.append((swatch < 128).mean())
    assert min(inks) == 0
    assert max(inks) > 0.05


def test_a_notice_shows_the_way_through_the_door_from_the_nearest_stairs_or_a_lift(printed, office):
    on = {"floor_id": office["Floor 2"].id}
    office.drop("Ann", "2.02", on=march(10))
    assert "dashed line" not in printed("notices")[0]
    office.put(
        Fixture(kind=FixtureKind.DOOR, outline=rectangle(9.5, 1.9, 1, 0.2), **on),
        Fixture(kind=FixtureKind.STAIR, outline=rectangle(6.5, 0.5, 1, 1), **on),
        Fixture(kind=FixtureKind.LIFT, outline=rectangle(0.5, 0.5, 1, 1), **on),
    )
    assert walking(office.project).way_in(office["2.02"].id).line == ((7, 1), (10, 2), (10, 4.5))
    assert "the way from the stairs, about 6 m" in printed("notices")[0]  # √10 + 2.5
    assert printed.printout.warnings == []
    office.put(replace(office["Ann"], needs="Wheelchair"))
    assert "the way from the lift, about 12 m" in printed("notices")[0]  # √82 + 2.5


def test_a_notice_with_no_way_to_show_marks_the_nearest_stairs_and_the_preview_says_what_is_missing(printed, office):
    office.drop("Ann", "2.02", on=march(10))
    text = " ".join(printed("notices")[0].split())
    assert "The black dot is 2.02" in text and "stairs" not in text.lower()
    assert printed.printout.warnings == [
        "Some notices show no way: no lift or stairs are drawn for Floor 2. Add them with Plan ▸ Draw."
    ]
    office.put(Fixture(kind=FixtureKind.STAIR, outline=rectangle(5.5, 1, 1, 1), floor_id=office["Floor 2"].id))
    text = " ".join(printed("notices")[0].split())
    assert "The ring marks the nearest stairs, about 5 m away in a straight line." in text  # From (6, 1.5) to (10, 4.5)
    assert "Stairs" in text and "dashed" not in text
    assert "no doors lead to 2.02" in printed.printout.warnings[0]


def test_the_preview_jumps_by_section_number_and_thumbnail(user, office):
    office.drop("Ann", "2.02", on=march(10))
    office.drop("Bob", "2.02", on=march(17))
    page = user.page("Reports")
    navigator, pages = page.navigator, page.printout.pages
    titles = [navigator.sections.itemText(each) for each in range(navigator.sections.count())]
    assert {"Timeline", "Punch list"} < set(titles)
    assert [sum(each.startswith(f"{part}: ") for each in titles) for part in ("Move plan", "Notices", "Labels")] == [
        2
    ] * 3
    navigator.sections.setCurrentIndex(titles.index("Punch list"))
    navigator.sections.activated.emit(titles.index("Punch list"))
    assert pages[navigator.number.value() - 1].title == "Punch list"
    assert navigator.thumbnails.currentIndex().row() == page.preview.current_page == navigator.number.value() - 1
    navigator.number.setValue(1)
    assert (navigator.sections.currentText(), navigator.total.text()) == ("Move schedule", f"of {len(pages)}")
    thumbnails = navigator.thumbnails
    user.click(thumbnails.viewport(), thumbnails.visualRect(thumbnails.model().index(1)).center())
    assert (navigator.number.value(), page.preview.verticalScrollBar().value() > 0) == (2, True)
    page.preview.verticalScrollBar().setValue(page.preview.verticalScrollBar().maximum())
    assert navigator.number.value() == len(pages)

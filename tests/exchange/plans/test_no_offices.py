"""What a sheet shows besides offices: toilets, courtyards, hidden lines, spaced letters and its title."""

import numpy as np
import pypdfium2
import pytest
import shapely

from fmdesk.exchange.plans.pages import importing, reader
from fmdesk.exchange.plans.pages.content import PageOptions
from fmdesk.exchange.plans.pages.pdf_lines import read_lines
from fmdesk.exchange.plans.pages.pdf_text import read_words
from fmdesk.exchange.plans.titles import printed_building
from fmdesk.planning.plans.recognition.rooms import recognise
from fmdesk.planning.plans.recognition.sheet import Word
from fmdesk.progress import no_progress
from tests.support.plans import Plan, box_line, generated_plan, swing, write_pdf


def oval(x, y, width, length):
    return [(x + width / 2 * np.cos(turn), y + length / 2 * np.sin(turn)) for turn in np.linspace(0, 2 * np.pi, 25)]


def bare_plan():
    plan = generated_plan(clutter=False)
    plan.desks = []
    return plan


def test_bowls_or_a_row_of_cubicle_doors_make_toilets_and_round_stools_do_not():
    plan = bare_plan()
    for number, size in (("101", (0.38, 0.58)), ("102", (0.45, 0.45))):
        left, _, _, top = plan.rooms[number].bounds
        plan.clutter += [oval(left + x, top - 0.5, *size) for x in (0.6, 1.6)]
    left, _, right, top = plan.rooms["103"].bounds
    for place in range(3):
        x = left + 1.05 * place
        plan.walls += [*swing(x + 0.07, top - 1.6, 1), box_line(x + 1.02, top - 0.8, 0.06, 1.6)]
    plan.walls.append(box_line((left + 3.15 + right) / 2, top - 1.6, right - left - 3.15, 0.06))
    rooms = recognise(plan.sheet()).rooms
    assert sorted(each.number for each in rooms if each.number and each.drawn_as == "Toilets") == ["101", "103"]


def test_a_row_of_double_doors_makes_no_toilets():
    plan = bare_plan()
    left, _, _, top = plan.rooms["101"].bounds
    for x in (left + 0.1, left + 1.1):
        plan.walls += swing(x, top - 1.5, 1)
        plan.walls += [[(2 * x + 1.8 - along, y) for along, y in line] for line in swing(x, top - 1.5, 1)]
    assert "Toilets" not in [each.drawn_as for each in recognise(plan.sheet()).rooms]


def test_a_cross_over_a_small_room_makes_a_lift_even_with_a_car_drawn_over_it():
    plan = bare_plan()
    x, y = -1.6, 1.0
    plan.walls += [box_line(x, y, 2.6, 2.6), box_line(x, y, 2.2, 2.2)]
    plan.clutter += [[(x - 1, y - way), (x + 1, y + way)] for way in (1, -1)] + [box_line(x, y, 1.4, 1.8)]
    plan.write("190", x, y + 0.6)
    assert [each.number for each in recognise(plan.sheet()).rooms if each.drawn_as == "Lift"] == ["190"]


@pytest.mark.parametrize(
    ("written", "is_room"), [("COURTYARD", False), ("Roof below", False), ("Roof tiles store", True)]
)
def test_an_area_that_is_named_as_outdoors_is_no_room_but_can_be_added(written, is_room):
    plan = bare_plan()
    plan.words = [each for each in plan.words if each.text != "102"]
    middle = plan.rooms["102"].centroid
    plan.write(written, middle.x, middle.y, 0.15)
    found = recognise(plan.sheet())
    assert [any(each.shape.contains(middle) for each in own) for own in (found.rooms, found.spare)] == [
        is_room,
        not is_room,
    ]


def test_a_walled_yard_that_cannot_be_reached_from_the_building_is_no_room():
    plan = bare_plan()
    yards = [shapely.box(-5.5, 0, -0.5, 4), shapely.box(-5.5, 4.2, -0.5, 7), shapely.box(-4, 3.9, -3.1, 4.3)]
    walls = shapely.box(-5.7, -0.2, -0.3, 7.2).difference(shapely.union_all(yards))
    plan.walls += [*(list(ring.coords) for ring in shapely.get_rings(walls)), *swing(-4, 4.2, 1)]
    assert sorted(each.number for each in recognise(plan.sheet()).rooms) == sorted(plan.rooms)


def page_with(tmp_path, content):
    return pypdfium2.PdfDocument(write_pdf(tmp_path / "page.pdf", Plan(), first=content).read_bytes())[0]


def test_a_wipeout_made_of_triangles_hides_what_lies_under_it(tmp_path):
    wall, wipeout = "2 2 m 8 3 l S", "1 g 0 0 m 10 0 l 10 5 l h 0 0 m 10 5 l 0 5 l h f 0 g"
    counts = [len(read_lines("", page_with(tmp_path, each)).lines) for each in ("", wall, f"{wall} {wipeout}")]
    assert counts == [counts[0], counts[0] + 1, counts[0]]


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        ("[(PLAN) -250 (T)] TJ 0 -2 Td (Boiler and pump room) Tj", "PLANT"),
        ("[(P) -300 (L) -300 (A) -300 (N) -300 (T) -800 (R) -300 (O) -300 (O) -300 (M)] TJ", "PLANT ROOM"),
        ("(D U C T) Tj", "DUCT"),
        ("[(Post) -330 (room)] TJ", "Post room"),
        ("(Plan T) Tj", "Plan T"),
    ],
)
def test_only_a_gap_between_words_is_read_as_a_space(tmp_path, shown, expected):
    assert expected in [each.text for each in read_words(page_with(tmp_path, f"BT /F 0.4 Tf 1 5 Td {shown} ET"))]


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("ALDER HOUSE - SECOND FLOOR", "Alder House"),
        ("IT CENTRE", "IT Centre"),
        ("Building: Riverside", "Riverside"),
        ("Hauptgebäude Nord, 2. OG", "Hauptgebäude Nord"),
        ("BUILDING PLAN", ""),
        ("TO ALDER HOUSE", ""),
        ("BUILDING", ""),
    ],
)
def test_the_building_is_read_from_the_title(title, expected):
    assert printed_building([Word(title, 0, 0, 9, 1), Word("101", 5, 5, 1, 0.3)], []) == expected


def test_a_roof_plan_in_a_set_is_no_floor(tmp_path, office):
    roof = generated_plan(clutter=False)
    roof.words = []
    pdf = write_pdf(tmp_path / "set.pdf", generated_plan(first=301), roof, notes=["Level 3, 1:100", "Roof, 1:100"])
    pages = reader.read(pdf, no_progress, PageOptions())
    assert "Left out, as pages that show a roof: 2." in importing.import_pages(office.project, "set.pdf", pages).notes

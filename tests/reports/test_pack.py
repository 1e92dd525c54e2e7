import re
import unicodedata
from dataclasses import replace

import numpy as np
import pypdfium2
import pytest
import zxingcpp
from PIL import Image
from python_calamine import CalamineWorkbook

from fmdesk import api
from fmdesk.drawing.text import has_glyph
from fmdesk.edits.deletion import delete
from fmdesk.errors import Cancelled
from fmdesk.model.moves.lines import Placement, Status
from fmdesk.model.moves.logistics import Snag
from fmdesk.model.moves.packs import PackRevision
from fmdesk.model.seating.actors import Person
from fmdesk.planning.search import search
from fmdesk.reports.catalogue import REPORTS
from fmdesk.reports.output import write_pdf
from tests.support.office import march
from tests.support.pdf import page_sizes_mm, page_texts
from tests.support.user import pick_file, press_ok

LONG = "Maximiliana Wolfeschlegelsteinhausen-Bergerdorff de la Santísima Trinidad y Fernández the Third"
# Across, down, width, height, left, top and the two pitches, in millimetres.
SHEETS = {
    "5160": (3, 10, 66.68, 25.4, 4.78, 12.7, 69.85, 25.4),
    "5163": (2, 5, 101.6, 50.8, 3.96, 12.7, 106.36, 50.8),
    "L7160": (3, 7, 63.5, 38.1, 7.2, 15.15, 66.04, 38.1),
    "L7163": (2, 7, 99.06, 38.1, 4.67, 15.15, 101.6, 38.1),
}


def rendered(path, dpi, page=0):
    with pypdfium2.PdfDocument(path) as document:
        return document[page].render(scale=dpi / 72, grayscale=True).to_pil().copy()


def crates(office, who, count, to="2.02"):
    office.task(f"Wave of {who[:3]}", on=march(10))
    return office.line(f"Wave of {who[:3]}", who, to, crates=count)


def test_thirty_one_labels_on_sheet_5160(printed, office):
    crates(office, "Bob", 31)
    pages = printed("labels", sheet="5160")
    assert [page.count("Bob") for page in pages] == [60, 2]  # The wave is named after him too.
    assert "Crate 31 of 31" in pages[1]
    with pypdfium2.PdfDocument(printed.path) as document:
        top, bottom = ((279.4 - each) * 72 / 25.4 for each in (241.3, 266.7))
        row = document[0].get_textpage().get_text_bounded(top=top, bottom=bottom)
    assert re.findall(r"Crate (\d+)", row) == ["28", "29", "30"]
    assert row.count("2.02") == 3


@pytest.mark.parametrize("dpi", [300, 1200])
@pytest.mark.parametrize("sheet", SHEETS)
def test_all_ink_lies_inside_its_label_and_the_code_finds_the_person(printed, office, sheet, dpi):
    across, down, width, height, left, top, step_x, step_y = SHEETS[sheet]
    office.put(Person(name=LONG))
    crates(office, LONG, 1)
    (text,) = printed("labels", dpi, sheet=sheet, first_label=across * down, offset=(1, -2))
    assert re.sub("[- ]", "", LONG) in re.sub("[- \ufffe]", "", text)
    page = rendered(printed.path, 300)
    ys, xs = (each * 25.4 / 300 for each in np.nonzero(np.asarray(page) < 250))
    x, y = left + (across - 1) * step_x + 1, top + (down - 1) * step_y - 2
    assert x + 1 < xs.min() < x + 4 < x + width - 4 < xs.max() < x + width - 1
    assert y + 1 < ys.min() < y + 4 < y + height - 4 < ys.max() < y + height - 1
    (code,) = zxingcpp.read_barcodes(page)
    assert search(office.project, code.text) == [office[LONG]]


def test_sixty_tasks_and_names_in_other_scripts_all_appear(printed, office):
    names = ["王小明搬家", "نقل", LONG, "<b>x</b>", "=1+1", *(f"Step {number:02}" for number in range(55))]
    for name in names:
        office.task(name, 3)
    pages = printed("timeline")
    assert len(pages) > 1
    assert all("Task Start Finish" in page and "March 2027" in page and "Milestone" in page for page in pages)
    text = unicodedata.normalize("NFKC", "".join(pages)).replace(" ", "")
    assert [
        name for name in names[2:] if name.replace(" ", "").replace("-", "") not in re.sub("[-\ufffe]", "", text)
    ] == []
    if has_glyph("王") and has_glyph("ن"):
        assert set(names[0] + names[1]) <= set(text)
        assert printed.printout.warnings == []
    else:
        assert "No installed font has" in printed.printout.warnings[0]


def test_a_character_that_no_font_has_gets_a_warning(printed, office):
    office.task("Odd \u0378")
    printed("timeline")
    assert "U+0378" in printed.printout.warnings[0]


def test_a_tiled_timeline_repeats_the_names(printed, office):
    office.task("Long haul", 100)
    pages = printed("timeline", tiled=True)
    assert len(pages) > len(printed("timeline")) == 1
    assert all("Long haul" in page for page in pages)


@pytest.mark.parametrize(("paper", "size"), [("a4", (297, 210)), ("letter", (279, 216))])
def test_every_line_is_listed_once_and_has_its_labels(qapp, tmp_path, paper, size):
    api.demo(project := tmp_path / "d.fmdesk", people=200)
    api.report(project, "move-schedule", tmp_path / "list.pdf", paper=paper, sort="destination")
    api.report(project, "labels", tmp_path / "labels.pdf")
    api.report(project, "move-schedule", tmp_path / "list.xlsx")
    pages, labels, moves = (
        page_texts(tmp_path / "list.pdf"),
        " ".join(page_texts(tmp_path / "labels.pdf")),
        api.list_records(project, "moves"),
    )
    assert all(
        "Who or what" in page and f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages[1:], 2)
    )
    assert set(page_sizes_mm(tmp_path / "list.pdf")) == {size}
    for move in moves:
        assert " ".join(pages).count(move["name"]) == 1
        origin = "· From [^·]*" if move["from"] else ""
        assert len(re.findall(rf"{move['name']} [^·]*{origin}· [^·]*?17:00 Crate", labels)) == move["crates"]
    rows = CalamineWorkbook.from_path(tmp_path / "list.xlsx").get_sheet_by_index(0).to_python()[1:]
    assert sorted(row[4] for row in rows) == sorted(move["name"] for move in moves)


def test_the_pack_has_every_part_and_every_page_says_whose_it_is(printed, office):
    office.put(Person(name="<b>x</b> =1+1"), replace(office["2.01-2"], data_jack="D77"), Snag(name="Scratched door"))
    crates(office, "<b>x</b> =1+1", 2, "2.01-2")
    pages = printed("pack")
    parts = {
        "Timeline": "Wave of",
        "Move plan": "moving in, Floor 2",
        "IT list": "Data D77",
        "Punch list": "Scratched door",
        "Door placards": "Di",
        "Desk placards": "<b>x</b> =1+1",
        "Your move": "Wed 10 Mar 2027",
    }
    for title, words in parts.items():
        assert any(title in page and words in page for page in pages), title
    for number, page in enumerate(pages[:-1], 1):
        assert all(
            each in page for each in ("Test office", "Restack", "Revision", "Mon 1 Mar 2027", f"Page {number} of")
        )
    assert "YELLOW Floor 2" in pages[-1]


@pytest.mark.parametrize(
    "name", [each.name for each in REPORTS if each.name not in ("label-alignment", "seating", "inventory", "occupancy")]
)
def test_a_report_with_nothing_in_it_says_so(office, printed, name):
    office.apply(delete(office.project, [each.id for each in office.project.all(Placement)]))
    (page,) = printed(name)
    assert re.search(r"No |Nobody|no task", page)


def test_after_an_issue_only_the_changes_are_printed(qapp, office, tmp_path):
    office.task("Move", on=march(10))
    lines = [office.line("Move", who, to) for who, to in (("Ann", "2.02"), ("Bob", "2.02"), ("Cy", "2.01-2"))]
    office.document.close()
    api.report(office.path, "pack", tmp_path / "first.pdf")
    api.report(office.path, "pack", tmp_path / "first.pdf", issue=True)
    assert "Revision 1 ·" in page_texts(tmp_path / "first.pdf")[0]
    office.reopen()
    office.put(replace(lines[0], status=Status.CANCELLED), replace(lines[2], to_id=office["2.01-3"].id))
    office.put(replace(office["Bob"], name="BOB"))
    api.report(office.path, "changes", tmp_path / "changes.pdf")
    first, moves, notice, labels = page_texts(tmp_path / "changes.pdf")
    assert "BOB" not in first + moves + notice + labels
    assert "1 Ann Move Withdrawn" in first
    assert "3 Cy Move Destination: was 2.01-2, Floor 2; now 2.01-3, Floor 2" in first
    assert ("Bob" in first + moves + notice + labels, "Cy" in notice, "No. 3" in labels) == (False, True, True)
    assert len(office.project.table(PackRevision)) == 1


def test_a_cancelled_or_failed_write_leaves_the_old_file(printed, office):
    printed("timeline")
    before = printed.path.read_bytes()

    def cancel(*_):
        raise Cancelled

    with pytest.raises(Cancelled):
        write_pdf(printed.printout, printed.path, cancel)
    with pytest.raises(api.Refused, match="does not exist"):
        write_pdf(printed.printout, printed.path.parent / "nowhere" / "x.pdf")
    assert printed.path.read_bytes() == before


def test_the_window_issues_a_pack_with_a_logo_and_own_instructions(user, office, tmp_path):
    office.drop("Ann", "2.02", on=march(10))
    Image.new("RGB", (90, 30), "black").save(tmp_path / "logo.png")

    def details(dialog):
        with user.answering(pick_file(tmp_path / "logo.png")):
            dialog.choose.click()
        dialog.instructions.setPlainText("Water the plants.")
        press_ok(dialog)

    user.menu("Logo, contacts", details)
    page = user.page("Reports")
    with user.answering(pick_file(tmp_path / "trial.pdf")):
        page.pdf_button.click()
    assert "trial print" in user.message
    assert not office.project.table(PackRevision)
    page.issue.click()
    with user.answering(pick_file(tmp_path / "pack.pdf")):
        page.pdf_button.click()
    assert any("Water the plants." in each and "Revision 1" in each for each in page_texts(tmp_path / "pack.pdf"))
    assert rendered(tmp_path / "pack.pdf", 96).getpixel((1060, 62)) == 0
    assert not page.issue.isChecked()
    user.menu("Undo")
    assert not office.project.table(PackRevision)


@pytest.mark.parametrize(
    ("later", "printed"), [(march(1, 15, 30), "Mon 1 Mar 2027"), (march(3, 15, 30), "Wed 3 Mar 2027")]
)
def test_a_preview_that_stood_open_prints_with_the_time_of_printing(user, office, tmp_path, later, printed):
    office.drop("Ann", "2.02", on=march(10))
    page = user.page("Reports")
    page.work_out()
    user.workspace.clock = lambda: later
    with user.answering(pick_file(tmp_path / "pack.pdf")):
        page.pdf_button.click()
    assert f"Printed {printed} 15:30" in page_texts(tmp_path / "pack.pdf")[0]

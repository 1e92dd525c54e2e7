"""Both pages in Chromium, offline, at a desktop's size and a phone's."""

import pytest

from fmdesk.edits.hybrid.neighbourhoods import new_neighbourhood
from fmdesk.exchange.web.colleagues import export_colleague_page
from fmdesk.exchange.web.crew_file import read_crew_file
from fmdesk.exchange.web.crew_import import preview_crew_file
from fmdesk.exchange.web.crew_page import export_crew_page
from fmdesk.model.moves.lines import Line
from fmdesk.model.moves.logistics import Snag, SnagKind
from fmdesk.model.page_links import place_link
from tests.support.browser import axe_findings, visiting
from tests.support.office import NOW, march


@pytest.fixture
def colleagues(restack, browser, tmp_path):
    def visit(size, link="", **options):
        export_colleague_page(restack.project, path := tmp_path / "plan.html")
        return visiting(browser, path, size, link, **options)

    return visit


@pytest.fixture
def crew(restack, browser, tmp_path):
    wave_id = restack["Wave 1"].id

    def write():
        export_crew_page(restack.project, restack.project.lookup(wave_id), tmp_path / "crew.html", NOW)

    def visit(size, **options):
        write()
        return visiting(browser, tmp_path / "crew.html", size, **options)

    visit.write_again = write
    return visit


def words(page, selector):
    return " ".join(page.inner_text(selector).split())


def find(page, text):
    page.fill("#query", text)
    page.press("#query", "Enter")


def marked(page, look):
    """Return the numbers that are written in the places of that colour, which must be in view."""
    sheet, found = page.locator(".sheet").bounding_box(), []
    for area in page.locator(f".plan path.{look}").all():
        box = area.bounding_box()
        assert sheet["x"] <= box["x"] < box["x"] + box["width"] <= sheet["x"] + sheet["width"]
        assert sheet["y"] <= box["y"] < box["y"] + box["height"] <= sheet["y"] + sheet["height"]
        found.append(area.evaluate("path => path.place.code"))
    return sorted(found)


def fits_across(page):
    return page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def test_finding_a_person_a_team_and_a_room(colleagues, size):
    with colleagues(size) as page:
        page.fill("#query", "sorensen zoe")
        assert words(page, "#results") == "Zoë Sørensen Sales · 2.01-1, Floor 2 · Thu, Fri"
        page.click("#results a")
        assert marked(page, "found") == ["2.01-1"]
        page.click("#seat a")
        assert words(page, "#card").endswith("Shared by Di Sales · Mon–Wed Zoë Sørensen Sales · Thu, Fri")
        assert {"Mon–Wed", "Thu, Fri"} <= set(page.locator(".plan text").all_text_contents())
        find(page, "finance")
        assert marked(page, "found") == ["1.01-1", "1.01-2"]
        page.click("#after")
        assert marked(page, "found") == ["1.01-1", "1.01-3"]
        find(page, "1.02")
        assert "Cy" not in words(page, "#card")
        page.click("#now")
        assert "Cy" in words(page, "#card")
        page.go_back()
        assert "Cy" not in words(page, "#card")
        page.fill("#query", "nobody at all")
        assert words(page, "#status") == "Nothing matches “nobody at all”."
        assert fits_across(page)


def test_my_move_gives_the_date_both_places_and_the_plan(colleagues, size):
    with colleagues(size) as page:
        page.click("#my-move")
        find(page, "ann")
        page.goto(page.url.partition("#")[0])
        page.click("#my-move")
        assert words(page, ".move") == "My move: Fri 5 Mar 2027 From 1.01-1, Floor 1 To 2.01-2, Floor 2"
        assert marked(page, "arrival") == ["2.01-2"]
        page.get_by_role("button", name="Show 1.01-1").click()
        assert (marked(page, "found"), page.input_value("#floors")) == (["1.01-1"], "0")
        find(page, "jo")
        assert "Now: Starts on Mon 8 Mar 2027" in words(page, "#card")


def test_a_neighbourhood_shows_its_shared_desks_and_its_people_with_their_days(colleagues, restack):
    desks = [restack[each].id for each in ("2.01-1", "2.01-3")]
    restack.apply(new_neighbourhood(restack.project, "Hub", desks, [], None))
    with colleagues("desktop") as page:
        find(page, "di")
        assert words(page, "#seat") == "Now: any shared desk in Hub, Floor 2"
        assert marked(page, "found") == ["2.01-1", "2.01-3", "Hub"]
        page.locator("path.workstation.found").first.click()
        page.get_by_role("link", name="Hub").click()
        assert words(page, "#card").endswith(
            "2 shared desks. Shared by Di Sales · Mon–Wed Zoë Sørensen Sales · Thu, Fri"
        )


def test_links_and_the_keyboard(colleagues, restack):
    with colleagues("desktop", place_link("", restack["1.01-1"].id)) as page:
        assert words(page, "#card") == "Desk 1.01-1 Floor Floor 1 Room 1.01 · Open plan Bob Finance"
        page.keyboard.press("Tab")
        page.keyboard.type("di")
        page.keyboard.press("ArrowDown")
        page.keyboard.press("Enter")
        assert words(page, ":focus") == "Di"
        assert page.url.endswith(f"#person={restack['Di'].id}&after")
        for _ in range(6):  # Her desk, her team, the floor, now, after, and the plan.
            page.keyboard.press("Tab")
        assert page.get_attribute(":focus", "aria-label").startswith("Plan of Floor 2, showing 2.01-1.")
        before = page.locator("path.found").bounding_box()
        page.keyboard.press("ArrowLeft")
        assert page.locator("path.found").bounding_box()["x"] == pytest.approx(before["x"] + 60, abs=1)
        page.keyboard.press("+")
        assert page.locator("path.found").bounding_box()["width"] == pytest.approx(before["width"] * 1.25, rel=0.1)
        page.goto(page.url.partition("#")[0] + "#person=gone")
        assert "not on this page" in words(page, "#status")


def test_fingers_pan_pinch_and_tap(colleagues, restack):
    with colleagues("phone", f"#place={restack['1.01-2'].id}") as page:
        device = page.context.new_cdp_session(page)

        def touch(*steps):
            for number, points in enumerate(steps):
                kind = "touchMove" if number else "touchStart"
                device.send(
                    "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y} for x, y in points]}
                )
            device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
            page.evaluate("new Promise(requestAnimationFrame)")
            return page.locator("path.found").bounding_box()

        first = page.locator("path.found").bounding_box()
        x, y = first["x"] + first["width"] / 2, first["y"] + first["height"] / 2
        assert touch([(x, y)], [(x + 40, y)])["x"] == pytest.approx(first["x"] + 40, abs=1)
        last = touch([(x + 20, y), (x + 60, y)], [(x + 10, y), (x + 70, y)])
        assert last["width"] == pytest.approx(first["width"] * 1.5, rel=0.1)
        page.touchscreen.tap(last["x"] - last["width"] / 2, y)
        assert words(page, "h2") == "Desk 1.01-1"


def test_markup_stays_text_and_axe_finds_nothing_on_the_colleague_page(colleagues, markup, axe, size):
    name = markup()
    with colleagues(size, color_scheme={"desktop": "light", "phone": "dark"}[size]) as page:
        assert page.title() == f"Find a colleague: {name}"
        findings = axe_findings(page, axe)
        page.fill("#query", "</script>")
        findings += axe_findings(page, axe)
        for number in range(3):  # The person, the team and the desk.
            page.fill("#query", "</script>")
            page.locator("#results a").nth(number).click()
            assert name in words(page, "h2")
            assert page.locator("b, img").count() == 0
            assert fits_across(page)
            findings += axe_findings(page, axe)
        assert findings == []
        page.evaluate("document.querySelector('#floors').removeAttribute('aria-label')")
        assert "critical: select-name at ['#floors']" in axe_findings(page, axe)


def saved(page, folder, answer=None):
    with page.expect_download() as download:
        page.click("#save")
        if answer:
            page.get_by_role("button", name=answer).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def test_ticks_and_snags_survive_a_reload_and_come_back_into_the_project(crew, restack, size, tmp_path):
    with crew(size, timezone_id="Australia/Sydney") as page:
        page.clock.set_fixed_time("2027-03-05T16:30:00+11:00")
        assert page.locator("#floors h2").all_inner_texts() == ["Floor 1: 0 of 2 done", "Floor 2: 0 of 1 done"]
        ann = page.get_by_role("checkbox", name="No. 1 Ann From 1.01-1, Floor 1 to 2.01-2, Floor 2 3 crates · Chair C1")
        assert min(ann.bounding_box()[side] for side in ("width", "height")) >= 48
        ann.check()
        page.get_by_role("checkbox", name="Cy").check()
        page.get_by_role("button", name="Snag for No. 1").click()
        page.keyboard.type("Lamp <b>broken\nDesk scratched")
        page.get_by_label("Kind of snag for No. 1").select_option("Damage")
        page.reload()
        assert words(page, "#progress") == "2 of 3 done"
        assert page.get_by_label("Snags for No. 1").input_value() == "Lamp <b>broken\nDesk scratched"
        path = saved(page, tmp_path, "They did not move")
    assert path.name == "Wave 1 ticks 2027-03-05 1630.json"
    assert "Ann" not in path.read_text(encoding="utf-8")
    reply = preview_crew_file(restack.project, read_crew_file(path), path.name, march(8, 9))
    restack.apply(reply.change)
    assert reply.summary == "Wave 1: 2 moves done, 1 not made, 2 new snags."
    assert [restack.where(each) for each in ("Ann", "C1", "Bob", "Cy")] == ["2.01-2", "2.01-2", "1.01-2", None]
    assert restack.where("Ann", march(5, 16, 30)) == "2.01-2"
    assert [each.subject_id for each in restack.project.where(Line, "no_show", True)] == [restack["Bob"].id]
    snags = {(each.name, each.kind, each.space_id) for each in restack.project.all(Snag)}
    assert snags == {(text, SnagKind.DAMAGE, restack["2.01-2"].id) for text in ("Lamp <b>broken", "Desk scratched")}


def test_a_new_page_keeps_the_ticks_of_the_moves_that_have_not_changed(crew, restack):
    with crew("phone") as page:
        for name in ("Ann", "Bob"):
            page.get_by_role("checkbox", name=name).check()
        restack.drop("Bob", "2.01-3", on=march(5))
        crew.write_again()
        page.reload()
        page.check("#only-open")
        assert page.locator(".move:visible strong").all_inner_texts() == ["No. 3 Cy", "No. 2 Bob"]


def test_where_storage_is_refused_ticks_still_survive_a_reload(crew, tmp_path):
    with crew("phone") as page:
        page.add_init_script("Object.defineProperty(window, 'localStorage', {get() { throw new Error('refused') }})")
        page.reload()
        page.get_by_role("checkbox", name="Bob").check()
        page.reload()
        assert page.is_visible("#unkept")
        file = read_crew_file(saved(page, tmp_path, "Nothing"))
    assert (file.finished, [each.number for each in file.moves if each.done]) == (False, [2])


def test_markup_stays_text_and_axe_finds_nothing_on_the_crew_page(crew, markup, axe, size):
    name = markup()
    with crew(size, color_scheme={"desktop": "dark", "phone": "light"}[size]) as page:
        assert words(page, "h1") == name
        page.get_by_role("checkbox", name=f"No. 1 {name}").check()
        page.get_by_role("button", name="Snag for No. 1").click()
        page.evaluate("scrollTo(0, 0)")
        findings = axe_findings(page, axe)
        page.get_by_role("button", name="Plan for No. 1").click()
        assert marked(page, "arrival") == [name]
        findings += axe_findings(page, axe)
        page.keyboard.press("Escape")
        page.click("#save")
        assert findings + axe_findings(page, axe) == []
        assert page.locator("b, img").count() == 0
        assert fits_across(page)


def test_a_desktop_can_type_at_once_and_a_phone_gets_no_keyboard(colleagues, size):
    with colleagues(size) as page:
        page.keyboard.type("ann")
        assert page.input_value("#query") == {"desktop": "ann", "phone": ""}[size]

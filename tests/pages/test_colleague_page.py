"""What the find-a-colleague page holds, and what it never does."""

import json
import re
from dataclasses import replace
from decimal import Decimal

import pypdfium2
import pytest
import zxingcpp

from fmdesk import api
from fmdesk.cli.main import main
from fmdesk.errors import Refused
from fmdesk.exchange.web.colleagues import export_colleague_page
from fmdesk.exchange.web.publishing import USUAL_FIELDS, PageField
from fmdesk.model.moves.lines import Line, Placement, Status
from fmdesk.model.page_links import checked_address
from fmdesk.model.plans.spaces import Caption, Fixture, FixtureKind, Space
from fmdesk.model.scheduling.schedules import Element, Schedule, Task
from fmdesk.model.seating.actors import Person
from tests.support.office import march


def content_of(path):
    return json.loads(re.search(r'id="content">(.*?)</script>', path.read_text(encoding="utf-8"))[1])


@pytest.fixture
def published(restack, tmp_path):
    def publish(fields=USUAL_FIELDS):
        export_colleague_page(restack.project, publish.path, fields)
        content = content_of(publish.path)
        codes = dict(enumerate(each["code"] for each in content["places"]))
        publish.people = {each["name"]: each for each in content["people"]}
        return {name: (codes.get(e.get("now")), codes.get(e.get("after"))) for name, e in publish.people.items()}

    publish.path = tmp_path / "plan.html"
    return publish


def test_everyone_is_where_they_are_now_and_after_the_move(published):
    assert published() == {
        "Ann": ("1.01-1", "2.01-2"),
        "Bob": ("1.01-2", "1.01-1"),
        "Cy": ("1.02", None),
        "Di": ("2.01-1", "2.01-1"),
        "Jo": (None, "1.01-3"),
        "Zoë Sørensen": ("2.01-1", "2.01-1"),
    }
    assert [each["date"] for each in published.people["Ann"]["moves"]] == ["Fri 5 Mar 2027"]
    assert published.people["Jo"]["starts"] == "Mon 8 Mar 2027"


def test_leavers_go_once_they_have_left_and_their_date_is_never_told(restack, published):
    restack.put(replace(restack["Di"], end_date=march(3)), replace(restack["Bob"], end_date=march(26)))
    seats = published()
    assert (seats["Di"], seats["Bob"]) == (("2.01-1", None), ("1.01-2", "1.01-1"))
    assert "moves" not in published.people["Cy"]
    assert not re.search("(3|26) Mar|Leaving", published.path.read_text(encoding="utf-8"))
    restack.project.set_today(march(4))
    assert "Di" not in published()


def test_a_joiner_whose_desk_is_recorded_has_it_only_afterwards(restack, published):
    restack.put(
        kim := Person(name="Kim", start_date=march(22)), Placement(subject_id=kim.id, space_id=restack["2.02"].id)
    )
    assert published()["Kim"] == (None, "2.02")


def test_a_no_show_has_no_date_and_a_held_move_is_not_told(restack, published):
    ann, bob = (restack.project.where(Line, "subject_id", restack[each].id)[0] for each in ("Ann", "Bob"))
    restack.put(replace(ann, no_show=True), replace(bob, status=Status.ON_HOLD))
    assert published()["Bob"] == ("1.01-2", "1.01-2")
    assert "moves" not in published.people["Bob"]
    assert "date" not in published.people["Ann"]["moves"][0]


def test_needs_notes_costs_and_scenarios_never_go_in(restack, published):
    line = restack.project.where(Line, "subject_id", restack["Ann"].id)[0]
    scenario, task = Schedule(name="Secret closure", start=march(1, 0), scenario=True), Task(name="Secret wave")
    restack.put(
        replace(
            restack["Ann"],
            needs="secret need",
            description="secret",
            employee_id="secret-1",
            title="Clerk",
            phone="555",
        ),
        replace(line, note="secret note"),
        replace(restack["Floor 1"], yearly_cost=Decimal(987654)),
        Fixture(
            kind=FixtureKind.BACKGROUND,
            floor_id=restack["Floor 1"].id,
            captions=(Caption(text="secret", x=1, y=1, height=1),),
        ),
        *(scenario, task, Element(task_id=task.id, schedule_id=scenario.id)),
        Line(task_id=task.id, subject_id=restack["Di"].id, to_id=restack["2.02"].id),
    )
    assert published(list(PageField))["Di"] == ("2.01-1", "2.01-1")
    assert not re.search("(?i)secret|987654", published.path.read_text(encoding="utf-8"))
    assert [published.people["Ann"][key] for key in ("title", "email", "phone")] == ["Clerk", "ann@example.com", "555"]
    published()
    assert set(published.people["Ann"]) == {"id", "name", "team", "now", "after", "moves"}


def test_fields_that_are_left_out_are_not_in_the_file(restack, published):
    restack.put(replace(restack["1.02"], name="Office of Zoë Sørensen"))
    assert "Jo" not in published([PageField.NAMES])
    assert {key for each in published.people.values() for key in each} == {"id", "name", "now"}
    assert not re.search("Finance|5 Mar", published.path.read_text(encoding="utf-8"))
    assert published([PageField.DEPARTMENTS, PageField.MOVES]) == {}
    assert "Sørensen" not in published.path.read_text(encoding="utf-8")


def test_a_drawing_with_a_great_deal_of_hatching_keeps_its_long_lines(restack, published):
    hatching = tuple(((n / 5000, 0.0), (n / 5000, 0.1)) for n in range(60_000))
    restack.put(
        Fixture(
            kind=FixtureKind.BACKGROUND, floor_id=restack["Floor 1"].id, strokes=(*hatching, ((0.0, 7.0), (12.0, 7.0)))
        )
    )
    published()
    assert published.path.stat().st_size < 200_000
    assert "M0 0l1200 0" in content_of(published.path)["floors"][0]["layers"][0]["lines"]


def test_the_command_line(restack, tmp_path, capsys):
    restack.put(Schedule(name="Idea", start=march(1, 0), scenario=True), Space(code="Shed"))
    export = ["export", str(restack.path), str(page := tmp_path / "plan.html")]
    assert main([*export, "--fields", "names, Emails"]) == 0
    assert content_of(page)["people"][0].keys() == {"id", "name", "now", "email"}
    assert main([*export, "--no-personal-data"]) == 0
    assert content_of(page)["people"] == []
    for flags, cause in (
        (["--schedule", "Idea"], "never a scenario"),
        (["--fields", "names,needs"], "no field “needs”"),
        (["--fields", "emails"], "need “names”"),
        (["--wave", "Wave 1", "--no-personal-data"], "does not apply"),
        (["--at", "2027-03-09"], "does not apply"),
    ):
        assert main([*export, *flags]) == 2
        assert cause in capsys.readouterr().err
    assert main(["import", str(restack.path), str(page), "--dry-run"]) == 2
    assert "a page that fmdesk wrote" in capsys.readouterr().err


def test_a_placard_has_a_code_for_its_desk_once_the_page_has_an_address(restack, qapp, tmp_path):
    def codes(**options):
        api.report(restack.path, "placards", pdf := tmp_path / "placards.pdf", wave="Joiners", **options)
        with pypdfium2.PdfDocument(pdf) as document:
            return {code.text for page in document for code in zxingcpp.read_barcodes(page.render(2).to_pil())}

    assert codes() == set()
    restack.put(
        replace(restack.project.info, page_address=checked_address(" https://intra/Shared Files/plan.html#after"))
    )
    assert codes() == {
        f"https://intra/Shared%20Files/plan.html#place={restack[e].id}&after" for e in ("1.01", "1.01-3")
    }
    assert codes(page_address="") == set()
    with pytest.raises(Refused, match="not a web address"):
        codes(page_address="intranet/plan.html")

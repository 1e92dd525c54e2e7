from dataclasses import replace

import ifcopenshell
import ifcopenshell.util.element
import pytest

from fmdesk import api
from fmdesk.edits.deletion import delete
from fmdesk.edits.hybrid.neighbourhoods import lockers_in, new_neighbourhood
from fmdesk.edits.moves.drop_check import Fit
from fmdesk.edits.moves.drops import Drop, assess
from fmdesk.edits.moves.replanning import ReplanRequest, replan
from fmdesk.edits.moves.sequencing import sequence
from fmdesk.model.seating.programs import Proration
from fmdesk.planning.hybrid.neighbourhoods import load_of
from fmdesk.planning.moves.sequencing.windows import WaveRules
from fmdesk.planning.seating.allocation.planner import propose_seating
from fmdesk.planning.seating.allocation.proposal import SeatingRequest
from fmdesk.planning.seating.ledger import seat_ledger
from fmdesk.planning.seating.usage import chargeback, usage_at
from tests.hybrid.test_sharing import give_days
from tests.support.hybrid import load, people_of
from tests.support.ifc_checks import schema_errors
from tests.support.office import march
from tests.support.pdf import page_texts


@pytest.fixture
def hub(office):
    """Room 1.01 with two shared desks, and Bob's, which is fixed. Ann is in it."""
    give_days(office, Ann="Mon/Tue", Cy="Tue/Wed", Di="Wed/Thu")
    office.put(replace(office["Bob"], pinned=True))
    teams = [office["Finance"].id, office["Sales"].id]
    office.apply(new_neighbourhood(office.project, "Hub", [office["1.01"].id], teams, 1.2, lockers=2))
    return office


def test_its_people_belong_to_it_and_no_seat_is_counted_twice(hub):
    assert [hub.where(each) for each in ("Ann", "Bob", "C1")] == ["Hub", "1.01-2", "Hub"]
    ledger = seat_ledger(hub.project, None, None)
    assert [ledger.capacities[hub[each].id] for each in ("Hub", "1.01", "1.01-1", "1.01-2")] == [2, 1, 0, 1]
    assert ledger.floor_count(hub["Floor 1"].id).capacity == 5
    assert len(lockers_in(hub.project, hub["Hub"].id)) == 2
    assert hub.problems() == []
    hub.document.undo()
    assert hub.where("Ann") == "1.01-1"


def test_a_drop_on_a_shared_desk_leads_to_the_neighbourhood_which_warns_above_its_target(hub):
    hub.drop("Cy Di", "1.01-3")
    hub.reopen()
    found = load_of(hub.project, hub["Hub"].id, None, None)
    assert (found.by_day, found.ratio) == ({"Mon": 1, "Tue": 2, "Wed": 2, "Thu": 1}, 1.5)
    assert [e.message for e in hub.problems()] == [
        "Hub has 3 people for 2 seats: 1.50 for each seat, against a target of 1.2."
    ]
    verdict = assess(hub.project, Drop((hub["Bob"].id,), hub["Hub"].id, None))
    assert verdict.fit is Fit.TAKEN and "on Tuesday and Wednesday" in verdict.message


def test_it_is_charged_by_the_days_that_each_department_comes(hub):
    hub.drop("Cy Di", "Hub")
    charges = chargeback(hub.project, None, None, Proration.FLOOR)
    desk = 40 / 3  # Of the two shared ones, Finance has two days in six. It has Bob's too.
    assert [charges[hub[name].id].direct for name in ("Finance", "Sales")] == pytest.approx(
        [desk * 5 / 3, desk * 4 / 3]
    )
    assert usage_at(hub.project, None, None).by_floor[hub["Floor 1"].id].area == pytest.approx(60)


def test_sequencing_and_replanning_wait_for_a_seat_on_the_right_day(hub):
    give_days(hub, Di="Tue")
    hub.drop("Cy", "Hub")
    hub.task("Move", on=march(6))
    hub.line("Move", "Di", "Hub")
    hub.line("Move", "Ann", "2.02")
    hub.apply(sequence(hub.project, hub.schedule(), WaveRules(march(6), 1, seconds=0.5)).change)
    assert [hub.where(each, march(7, 9)) for each in ("Ann", "Di")] == ["2.02", "2.01-1"]
    ruled = hub.put(replace(hub.schedule(), blackouts=(march(6),)))
    hub.apply(replan(hub.project, ruled, ReplanRequest(march(2), seconds=0.5)).change)
    assert [hub.where(each, march(14, 9)) for each in ("Ann", "Di")] == ["2.02", "2.01-1"]
    assert (hub.where("Di", march(21, 9)), hub.problems()) == ("Hub", [])


def test_closing_its_room_takes_its_seats(hub):
    hub.drop("Bob", "2.02")
    hub.task("Refit", on=march(8), closed_ids=(hub["1.01"].id,))
    assert [each.message for each in hub.problems()] == [
        "While “Refit” closes some of its desks, Hub has 0 seats: too few on Monday and Tuesday."
    ]


def test_automatic_seating_leaves_its_people_and_brings_in_team_mates_who_need_a_seat(hub):
    proposal = propose_seating(hub.project, SeatingRequest(0.2, empty_ids=(hub["Floor 2"].id, hub["1.02"].id)))
    assert proposal.moves(proposal.chosen) == dict.fromkeys((hub["Cy"].id, hub["Di"].id), hub["Hub"].id)


def test_a_desk_list_with_neighbourhoods_shares_only_hot_desks(project):
    load(
        project,
        "Space,Parent,Neighborhood,Desk Use",
        [("1", "", "", ""), ("1-1", "1", "North", ""), ("1-2", "1", "North", "Hot desk")],
    )
    spaces = api.list_records(project, "spaces")
    assert {each["code"]: each["capacity"] for each in spaces} == {"1": 1, "1-1": 1, "1-2": 0, "North": 1}


def test_deleting_it_gives_the_desks_their_seats_back(hub):
    hub.apply(delete(hub.project, [hub["Hub"].id]))
    assert (seat_ledger(hub.project, None, None).capacities[hub["1.01"].id], hub.where("Ann")) == (3, None)


@pytest.mark.parametrize(
    ("report", "text"), [("labels", "Hub"), ("notices", "Hub, Floor 1"), ("notices", "no desk of your own")]
)
def test_paper_names_it(hub, tmp_path, report, text):
    hub.drop("Di", "Hub", march(10))
    api.report(hub.path, report, tmp_path / "out.pdf")
    assert text in page_texts(tmp_path / "out.pdf")[0]


@pytest.mark.parametrize("name", ["IFC2X3.ifc", "IFC4.ifc", "all.xlsx"])
def test_it_comes_back_from_an_export_and_is_a_zone_in_ifc(hub, tmp_path, name):
    hub.drop("Di", "Hub", march(10))
    hub.put(replace(hub["Hub"], in_use_from=None))  # The office's clock runs ahead of the import's.
    file, copy = tmp_path / name, tmp_path / "copy.fmdesk"
    api.export(hub.path, file, schema=file.stem if file.suffix == ".ifc" else None)
    api.import_file(copy, file)
    seats = [
        {e["code"]: (e["capacity"], e["neighbourhood"], e["teams"]) for e in api.list_records(path, "spaces")}
        for path in (hub.path, copy)
    ]
    assert seats[0] == seats[1] and people_of(copy) == people_of(hub.path)
    assert [each["to"] for each in api.list_records(copy, "moves")] == ["Hub"]
    if file.suffix == ".ifc":
        assert schema_errors(file, rules=False) == []
        model = ifcopenshell.open(file)
        (zone,) = model.by_type("IfcZone")
        figures = ifcopenshell.util.element.get_pset(zone, "Neighbourhood")
        assert (zone.Name, figures["SharedSeats"], figures["Teams"]) == ("Hub", 2, "Finance; Sales")
        (group,) = (each for each in model.by_type("IfcRelAssignsToGroup") if each.RelatingGroup == zone)
        assert sorted(each.Name for each in group.RelatedObjects) == ["1.01-1", "1.01-2", "1.01-3"]

import re
from dataclasses import replace

import pytest

from fmdesk import api
from fmdesk.cli.main import main
from fmdesk.edits.deletion import delete
from fmdesk.edits.fields import set_fields
from fmdesk.edits.moves.packs import issue_pack
from fmdesk.edits.moves.placements import complete_lines
from fmdesk.errors import Refused
from fmdesk.model.furniture.items import Inventory, Sighting
from fmdesk.model.moves.lines import Line, Placement
from fmdesk.model.moves.logistics import Snag, StatusChange
from fmdesk.model.moves.packs import PackRevision
from fmdesk.model.plans.spaces import Caption, Fixture, FixtureKind
from fmdesk.model.properties import CUSTOM_SET, Property, with_property
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.programs import Interaction, SpaceProgram
from fmdesk.store.connection import pragma
from fmdesk.ui.commands import edit
from tests.support.office import NOW, march
from tests.support.user import click, fill

# Every detail of hers holds one of these, and nothing else in the project does.
HERS = rb"(?i)Quillon|Zephyrine|Maidenhair|zquil|EMP-7731|555 0199|wheelchair|Comptroller|QX-PLATE|insulin"


def custom(value):
    return with_property((), CUSTOM_SET, Property(name="Field", value=value))


def traces(path):
    return set(re.findall(HERS, path.read_bytes()))


@pytest.fixture
def her(office):
    """Zephyrine Quillon, once Ann, has moved once under another name, is to move again, and is named all over."""
    ann = office["Ann"]
    office.put(replace(ann, name="Zephyrine Maidenhair"))
    first = office.task("First wave", on=march(1))
    done = office.line("First wave", "Zephyrine Maidenhair", "2.02", note="Keep the insulin cold")
    office.line("First wave", "Bob", "1.01-3", note="Shares a crate with zephyrine maidenhair")
    office.apply(issue_pack(office.project, [office.schedule()], NOW, "zquil"))
    office.apply(complete_lines(office.project, [(first, office.project.lookup(done.id))], march(1, 17)))
    details = {"employee_id": "EMP-7731", "email": "zquil@example.com", "phone": "+44 555 0199", "title": "Comptroller"}
    office.put(replace(ann, name="Zephyrine Quillon", needs="wheelchair", properties=custom("QX-PLATE"), **details))
    office.task("Move Zephyrine Quillon", on=march(10), description="Ring +44 555 0199 about EMP-7731")
    office.line("Move Zephyrine Quillon", "Zephyrine Quillon", "2.01-2", note="Has a wheelchair")
    stock = Inventory(name="Stock", responsible_ids=(ann.id,), jurisdiction_id=office["Sales"].id, last_update=march(1))
    office.put(
        replace(office["C1"], name="Zephyrine's chair"),
        replace(office["Bob"], properties=custom(("Cy", "QUILLON, Zephyrine"))),
        replace(office["2.02"], name="Office of Zephyrine\nQuillon"),
        replace(office.project.info, contacts="Ask ZQuil@example.com"),
        Snag(name="Ms Quillon's lamp broke", line_id=done.id, responsible="Zephyrine Quillon"),
        replace(stock, description="Counted by Quillon Zephyrine"),
        Sighting(inventory_id=stock.id, item_id=office["C1"].id, space_id=office["2.02"].id),
        SpaceProgram(name="Near a lift", description="For the wheelchair", actor_id=ann.id),
        Interaction(from_id=ann.id, to_id=office["Bob"].id, description="About insulin"),
        StatusChange(
            line_id=office.project.where(Line, "subject_id", office["Bob"].id)[0].id,
            number=9,
            status=done.status,
            at=NOW,
            by="zquil",
        ),
        Fixture(kind=FixtureKind.BACKGROUND, captions=(Caption(text="ZEPHYRINE QUILLON", x=0, y=0, height=1),)),
    )
    office.apply(issue_pack(office.project, [office.schedule()], NOW, "someone"))
    return office.project.get(Person, ann.id)


def erase(office, *words):
    office.document.close()
    assert main(["erase", str(office.path), *words]) == 0
    office.reopen()


@pytest.mark.parametrize("flags", [(), ("--anonymise",)])
def test_no_byte_of_her_stays_in_the_file(office, her, flags):
    pragma(office.document._file._connection, "secure_delete = OFF")  # As another program may leave it.
    office.put(replace(her, description="Quillon " * 5000))
    office.put(her)
    assert len({each.lower() for each in traces(office.path)}) == HERS.count(b"|") + 1
    erase(office, "EMP-7731", *flags)
    assert (traces(office.path), her.id.encode() in office.path.read_bytes()) == (set(), False)
    assert (office.where("Bob", march(2, 9)), office["2.02"].name) == ("1.01-3", "Office of [erased]")
    assert office.document.rules.violations() == []


def issued_names(office):
    revisions = sorted(office.project.all(PackRevision), key=lambda each: each.number)
    return [sorted(move.name for move in each.moves) for each in revisions]


def test_erasing_takes_her_seats_and_moves_but_not_her_furniture(office, her):
    erase(office, "zquil@example.com")
    assert sorted(each.name for each in office.project.all(Person)) == ["Bob", "Cy", "Di"]
    assert (len(office.project.table(Line)), issued_names(office)) == (1, [["Bob"], ["Bob"]])
    assert (office["C1"].assignee_ids, office.where("C1")) == ((), "2.02")


def test_anonymising_keeps_her_department_seats_and_moves(office, her):
    erase(office, "Quillon, Zephyrine", "--anonymise")
    nobody = office["Anonymous 1"]
    assert (nobody.department_id, office["C1"].assignee_ids) == (office["Finance"].id, (nobody.id,))
    assert len(office.project.where(Placement, "subject_id", nobody.id)) == 2
    assert [office.where("Anonymous 1", at) for at in (None, march(11, 9))] == ["2.02", "2.01-2"]
    assert issued_names(office)[0] == ["Anonymous 1", "Bob"]


def test_someone_who_was_deleted_earlier_can_be_erased_from_the_packs(office, her):
    office.apply(delete(office.project, [her.id]))
    erase(office, "Zephyrine Quillon")
    assert issued_names(office) == [["Bob"], ["Bob"]]


def test_other_people_and_things_with_a_like_name_or_number_are_left_alone(office):
    mark = Person(name="Mark Hall", employee_id="10234", email="mark@example.com", phone="555 0100")
    bystanders = (
        Person(name="Mark Hall", employee_id="2", phone="555 0100"),
        Person(name="Mark Hall-Smith", email="denmark@example.com", description="Mark Hall-Smith, denmark@example.com"),
        replace(office["1.02"], name="Main Hall", code="10234", description="Denmark Hallway. Ring 555 0100."),
    )
    office.put(mark, *bystanders)
    before = {each for each in office.project.records() if each.id != mark.id}
    office.document.close()
    with pytest.raises(Refused, match="2 people are known as"):
        api.erase(office.path, "Mark Hall")
    result = api.erase(office.path, "10234")
    office.reopen()
    assert set(office.project.records()) == before
    assert "space “Main Hall”" in " ".join(result.warnings)


def test_a_name_in_a_script_without_spaces_is_found_inside_a_text(office):
    office.put(Person(name="王芳"), replace(office["1.02"], name="王芳的办公室"))
    erase(office, "王芳")
    assert office["1.02"].name == "[erased]的办公室"


def test_backups_keep_her_and_say_so_unless_they_are_replaced(office, her, capsys):
    office.document.back_up_if_due(NOW)
    folder = office.document.backup_folder
    erase(office, "EMP-7731")
    assert f"The backups in {folder} still hold" in capsys.readouterr().err
    assert all(map(traces, folder.iterdir()))
    erase(office, "Di", "--delete-backups")
    assert list(map(traces, folder.iterdir())) == [set()]


def test_the_window_erases_the_selected_for_good(user, office, her):
    office.document.back_up_if_due(NOW)
    office.apply(set_fields(office.project, [her], "Rename", title="Chief Comptroller"))
    office.document.undo()
    user.workspace.select([her.id, office["Di"].id])
    choices = fill({"Also replace this project's backups by a new one": True})
    user.run(edit.erase_selected, choices, click("Cancel", saying="cannot be undone"))
    assert traces(office.path)
    user.run(edit.erase_selected, choices, click("Anonymise", saying="Zephyrine Quillon and Di"))
    assert sorted(each.name for each in office.project.all(Person)) == ["Anonymous 1", "Anonymous 2", "Bob", "Cy"]
    assert (office.document.undo_name, office.document.redo_name, office.document.why_unsafe()) == (None, None, None)
    assert [traces(each) for each in (office.path, *office.document.backup_folder.iterdir())] == [set(), set()]


def test_with_nobody_selected_the_window_asks_whom(user, office):
    answers = {"Name, email or employee ID": "bob@example.com", "How": "Erase"}
    user.menu("Erase or anonymise a person", fill(answers), click("Erase", saying="Erase Bob?"))
    assert sorted(each.name for each in office.project.all(Person)) == ["Ann", "Cy", "Di"]

"""Writing the pages and workbooks from the window, and importing what comes back."""

from PySide6.QtWidgets import QDialogButtonBox, QLineEdit

from fmdesk.model.moves.lines import Placement
from tests.pages.test_colleague_page import content_of
from tests.support.crews import crew_file
from tests.support.office import march
from tests.support.seat_workbooks import filled_in
from tests.support.user import click, fill, pick_file, press_ok


def test_publishing_with_chosen_fields_and_an_address(restack, user, tmp_path):
    answers = {"Departments": False, "Email addresses": True, "Web address": "https://intranet/plan.html"}
    user.menu("Find a colleague", fill(answers), pick_file(page := tmp_path / "plan.html"))
    assert content_of(page)["people"][0].keys() == {"id", "name", "email", "now", "after", "moves"}
    assert restack.project.info.page_address == "https://intranet/plan.html"
    user.menu("Undo")
    assert restack.project.info.page_address == ""


def test_the_crews_page_is_for_the_selected_wave_and_its_file_is_previewed(restack, user, tmp_path):
    user.workspace.select([restack["Joiners"].id])
    user.menu("Write the crew's page", fill(), pick_file(page := tmp_path / "crew.html"))
    assert [each["name"] for each in content_of(page)["moves"]] == ["Jo"]
    (ticks := tmp_path / "ticks.json").write_bytes(crew_file(restack, "Wave 1", ["Bob"], {"Bob": "<b>Lamp"}))
    user.workspace.clock = lambda: march(8, 9)

    def trust_it(dialog):
        assert [row[0] for row in dialog.table.rows] == ["Seat still taken", "Did not move", "Did not move", "Snag"]
        dialog.trust.click()
        assert [row[0] for row in dialog.table.rows] == ["Did not move", "Did not move", "Snag", "Done"]
        press_ok(dialog)

    def nothing_to_import(dialog):
        assert dialog.summary.text() == "Wave 1: this file changes nothing."
        assert not dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok).isEnabled()
        dialog.reject()

    user.menu("Import the crew's ticks", pick_file(ticks), trust_it)
    assert (restack.where("Bob"), user.message) == ("1.01-1", "Wave 1: 1 move done, 2 not made, 1 new snag.")
    user.menu("Import", pick_file(ticks), nothing_to_import)
    user.menu("Undo")
    assert restack.where("Bob") == "1.01-2"


def test_asking_departments_and_seeing_who_has_answered(office, user, tmp_path):
    office.put(Placement(subject_id=office["Finance"].id, space_id=office["1.01"].id))
    (folder := tmp_path / "out").mkdir()
    user.menu("Write the workbooks", fill(), pick_file(folder))
    page = user.page("Space planning/Seat choices")
    assert page.summary.text() == "Answered: 0 of 2 departments. Waiting for Finance and Sales."
    answer = filled_in(folder / "Seats for Finance.xlsx", {"Bob": "1.01-3"})
    (tmp_path / "a wrong one.xlsx").write_text("Name\nAnn\n")

    def pick_both(dialog):
        dialog.setDirectory(str(tmp_path))
        dialog.findChild(QLineEdit, "fileNameEdit").setText(f'"a wrong one.xlsx" "{answer.name}"')
        dialog.accept()

    def choose_the_day(dialog):
        assert dialog.table.rows[0][2] == "1.01-3, Floor 1 instead of 1.01-2, Floor 1, on Mon 8 Mar 2027."
        dialog.day.setText("2027-02-01")
        dialog.accept()
        assert "which has passed" in dialog.error.text()
        dialog.day.setText("2027-03-17")
        press_ok(dialog)

    user.menu("Import the answers", pick_both, click("OK", "not a department's workbook"), choose_the_day)
    assert [office.where("Bob", march(day, 18)) for day in (16, 17)] == ["1.01-2", "1.01-3"]
    assert [(row[0], row[1], row[4], row[5]) for row in page.table.rows] == [
        ("Finance", "Signed off", "1", "Pat Head"),
        ("Sales", "Waiting", "", ""),
    ]
    page.table.selectRow(1)
    user.menu("Stop waiting", fill())
    assert page.summary.text() == "Answered: 1 of 1 department."
    user.menu("Undo")
    user.menu("Undo")
    assert page.summary.text().startswith("Answered: 0 of 2")
    user.menu("Import", pick_file(answer), press_ok)
    assert office.where("Bob", march(8, 18)) == "1.01-3"

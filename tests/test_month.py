"""A month in a manager's life, in the real window: from a PDF and a staff list to a restack that is under way."""

import json
import re
from collections import Counter
from datetime import date, timedelta
from typing import NamedTuple
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from fmdesk import api
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Floor
from fmdesk.model.scheduling.schedules import Element
from fmdesk.ui.fields.editors import set_text
from tests.support.generated import comparable
from tests.support.hybrid import people_of, replay
from tests.support.office import march
from tests.support.pdf import page_texts
from tests.support.plans import generated_plan, write_pdf
from tests.support.seat_workbooks import filled_in
from tests.support.user import User, click, fill, pick_file, press_ok

DESKS_ON_A_FLOOR = 12
SPELLINGS = {"Mon/Tue": ["Mon", "Tue"], "wed, thu": ["Wed", "Thu"], "M-F": ["Mon", "Tue", "Wed", "Thu", "Fri"]}


class Employee(NamedTuple):
    number: str
    first_name: str
    surname: str
    department: str
    days: str
    start: str = ""

    @property
    def name(self):
        return f"{self.first_name} {self.surname}"


FIRST_NAMES = ("Zoë", "Ann", "Björn", "Chen", "Dara", "José")
SURNAMES = ("O'Neil", "Müller", "Lee", "van Dijk", "Abara")
STAFF = [
    Employee(f"{n + 1:04}", FIRST_NAMES[n % 6], SURNAMES[n // 6], ("Finance", "Sales")[n % 2], list(SPELLINGS)[n % 3])
    for n in range(30)
]


def write_hr_list(path, staff):
    """With a title, gaps, stray spaces, departments in capitals, semicolons and Windows' encoding."""
    rows = ["Generated staff list", "", "Staff No.;Surname;First Name;Dept;Office Days;Start Date"]
    for count, each in enumerate(staff):
        department = f"{each.department.upper()} " if count % 7 == 6 else each.department
        rows.append(f"{each.number}; {each.surname};{each.first_name} ;{department};{each.days};{each.start}")
        rows += [";;;;;"] if count == 10 else []
    path.write_bytes("\r\n".join(rows).encode("cp1252"))
    return path


def press_enter(preview):
    QTest.keyClick(preview.table, Qt.Key.Key_Return)
    assert not preview.isVisible()


class Month:
    """The steps, in order. Each checks its result in the saved file."""

    def __init__(self, user, folder):
        self.user, self.folder, self.path = user, folder, folder / "hq.fmdesk"
        self.staff = {each.number: each for each in STAFF}

    def set_clock(self, now):
        self.user.workspace.clock = self.user.workspace.document.clock = lambda: now

    def named(self, kind, name):
        project = self.user.workspace.project
        (found,) = (each for each in project.all(kind) if label(project, each.id) == name)
        return found

    def seats(self, at=None):
        return {number: each["space"] for number, each in people_of(self.path, at=at).items()}

    def pending(self):
        moves = api.list_records(self.path, "moves")
        return {each["employee_id"]: each for each in moves if each["status"] not in ("completed", "cancelled")}

    def days(self):
        return {number: date.fromisoformat(each["start"][:10]) for number, each in self.pending().items()}

    def destinations(self):
        """Where everyone ends up, by a replay that fails if any desk is ever overfull."""
        problems = self.user.window.workbench.project_view.problems
        self.user.menu("Problems")
        problems.catch_up()
        assert [each.message for each in problems.model.problems if each.severity.value == "error"] == []
        return replay(self.path)

    def issue(self, report):
        self.user.menu(report)
        page = self.user.page("Reports")
        page.issue.setChecked(True)
        with self.user.answering(pick_file(pdf := self.folder / f"{report} {len(list(self.folder.iterdir()))}.pdf")):
            page.pdf_button.click()
        return page_texts(pdf)

    def get_rooms_and_desks(self):
        user, plans = self.user, [generated_plan(first=first, clutter=False) for first in (101, 201, 301)]
        pdf = write_pdf(self.folder / "plans.pdf", *plans, notes=[f"Level {each}, 1:100" for each in (1, 2, 3)])
        not_now = fill({"Set use and capacity for the rooms now": False})
        user.menu("Import", pick_file(pdf), pick_file(self.path), fill(), press_ok, not_now)
        self.set_clock(march(1, 9))
        areas = {each["code"]: each["area_m2"] for each in api.list_records(self.path, "spaces")}
        drawn = {code: outline.area for plan in plans for code, outline in plan.rooms.items()}
        assert areas == pytest.approx(drawn, rel=0.02)

        def lay_out(form):
            set_text(form.editors["How many"], str(DESKS_ON_A_FLOOR))
            with user.answering(press_ok):
                form.accept()

        for floor in list(user.workspace.project.all(Floor)):
            user.workspace.select([floor.id])
            user.menu("Fill with desks", lay_out)
        spaces = api.list_records(self.path, "spaces")
        self.desks = {each["code"]: each["floor"] for each in spaces if each["kind"] == "workstation"}
        assert Counter(self.desks.values()) == {f"Level {each}": DESKS_ON_A_FLOOR for each in (1, 2, 3)}

    def seat_everyone(self):
        self.user.menu("Import", pick_file(write_hr_list(self.folder / "march.csv", STAFF)), press_ok)
        people = people_of(self.path)
        assert {key: (each["name"], each["department"], each["office_days"]) for key, each in people.items()} == {
            each.number: (each.name, each.department, SPELLINGS[each.days]) for each in STAFF
        }
        self.user.workspace.select([])
        self.user.menu("Find free desks", lambda dialog: dialog.seat_all.click())
        self.first_seats = self.seats()
        assert set(self.first_seats.values()) <= set(self.desks)

    def import_attendance(self):
        rows, expected = ["Badge ID,Swipe Time"], Counter()
        for day in (date(2027, 2, 1) + timedelta(days=count) for count in range(26)):
            for each in STAFF[day.day % 4 :]:
                if day.strftime("%a") in SPELLINGS[each.days]:
                    rows += [f"{each.number},{day} 08:40", f"{each.number},{day} 13:05"]
                    expected[str(day), each.department] += 1
        (swipes := self.folder / "swipes.csv").write_text("\n".join(rows))
        self.user.menu("Import attendance", pick_file(swipes), press_ok)
        totals = api.list_records(self.path, "attendance")
        assert {(each["date"], each["department"]): each["present"] for each in totals} == expected

    def give_up_a_floor(self):
        def tick_and_make(dialog):
            dialog.floors.item(0).setCheckState(Qt.CheckState.Checked)
            self.user.qtbot.waitUntil(lambda: dialog.headline.text().startswith("Yes, Level 1"), timeout=30_000)
            press_ok(dialog)

        self.user.menu("Can we give up this floor?", tick_and_make, click("Show the printed case"))
        assert self.pending() == {}
        self.user.menu("Adopt the scenario", click("Adopt"))
        assert {self.desks[each] for each in self.destinations().values()} == {"Level 2", "Level 3"}
        assert self.seats() == self.first_seats
        self.user.page("Plan")
        self.user.menu("Go to date", fill({"Date": "31/03/2027"}))
        floors = self.user.window.workbench.project_view.plan.sidebar.floors.floor_items.values()
        assert max(int(each.text(1).removeprefix("peak ").partition("/")[0]) for each in floors) <= DESKS_ON_A_FLOOR

    def let_departments_choose(self):
        """In each department, two people who come in on the same days ask for each other's desks."""
        (books := self.folder / "workbooks").mkdir()
        self.user.menu("Write the workbooks", fill(), pick_file(books))
        expected = self.destinations()
        for department in ("Finance", "Sales"):
            one, other, *_ = (each for each in STAFF if (each.department, each.days) == (department, "M-F"))
            expected |= {one.number: expected[other.number], other.number: expected[one.number]}
            choices = {each.name: expected[each.number] for each in (one, other)}
            answer = filled_in(books / f"Seats for {department}.xlsx", choices)
            self.user.menu("Import the answers", pick_file(answer), press_enter)
        self.chosen = expected
        assert self.seats(march(31)) == expected

    def sequence_and_issue(self):
        self.user.menu("Sequence moves", fill({"Most people in a wave": "6"}), press_ok)
        assert self.destinations() == self.chosen
        assert set(self.pending()) == {key for key, desk in self.chosen.items() if desk != self.first_seats[key]}
        waves = Counter(self.days().values())
        assert max(waves.values()) <= 6 and {each.strftime("%a") for each in waves} == {"Sat"}
        text = " ".join(self.issue("Move pack"))
        for number in self.pending():
            each, old, new = self.staff[number], self.first_seats[number], self.chosen[number]
            assert f"{each.name} {each.department} {old}, {self.desks[old]} {new}, {self.desks[new]}" in text

    def postpone_a_wave(self):
        before = self.days()
        self.user.workspace.select([self.named(Element, "Wave 2").id])
        self.user.menu("Postpone", fill(), press_ok)
        after = self.days()
        assert {after[key] for key, day in before.items() if day == date(2027, 3, 13)} == {date(2027, 3, 20)}
        assert self.destinations() == self.chosen
        text = " ".join(self.issue("Print changes"))
        assert {key for key in before if self.staff[key].name in text} == {k for k in before if before[k] != after[k]}

    def have_a_no_show(self):
        due = sorted(key for key, day in self.days().items() if day == date(2027, 3, 6))
        absent = min(due, key=lambda key: self.desks[self.first_seats[key]])
        # If the wave has only those who swap desks, the other half of the swap has to stay too.
        stayed = {absent, *(key for key in due if self.chosen[key] == self.first_seats[absent])}
        self.set_clock(march(6, 18))
        self.user.workspace.select([])

        def tick(dialog):
            (item,) = dialog.list.findItems(self.staff[absent].name, Qt.MatchFlag.MatchContains)
            item.setCheckState(Qt.CheckState.Checked)
            press_ok(dialog)

        self.user.menu("Everyone moved, except", tick, press_ok)
        assert self.seats() == self.first_seats | {key: self.chosen[key] for key in due if key not in stayed}
        assert self.days()[absent] > date(2027, 3, 13)  # Wave 2 was postponed from that day.
        assert self.destinations() == self.chosen

    def load_the_next_list(self):
        """It lacks someone who has yet to move, and has a joiner."""
        self.set_clock(march(9, 9))
        self.leaver = self.staff.pop(max(key for key in self.pending() if self.staff[key].days == "M-F"))
        joiner = self.staff["0031"] = Employee("0031", "Noor", "Haddad", "Sales", "M-F", "29/03/2027")
        seats = self.seats()

        def everyone(wizard):
            wizard.full_list.click()
            press_ok(wizard)

        self.user.menu("Import", pick_file(write_hr_list(self.folder / "april.csv", self.staff.values())), everyone)
        assert people_of(self.path)[self.leaver.number]["end_date"] == "2027-03-08"
        assert self.leaver.number not in self.pending()
        assert all(self.seats()[key] == seats[key] for key in self.staff if key != joiner.number)
        self.user.menu("Find free desks", lambda dialog: dialog.seat_all.click())
        final = self.seats(date(2027, 4, 30))
        assert self.desks[final[joiner.number]] != "Level 1"
        self.chosen = {key: (self.chosen | {joiner.number: final[joiner.number]})[key] for key in self.staff}
        assert {key: final[key] for key in self.staff} == self.chosen

    def publish_the_page(self):
        self.user.menu("Find a colleague", fill(), pick_file(page := self.folder / "plan.html"))
        content = json.loads(re.search(r'id="content">(.*?)</script>', page.read_text(encoding="utf-8"))[1])
        published = {each["name"]: content["places"][each["after"]]["code"] for each in content["people"]}
        assert published == {each.name: self.chosen[key] for key, each in self.staff.items()}

    def export_and_import(self):
        user = self.user
        user.menu("Schedule, for Microsoft Project", pick_file(xml := self.folder / "restack.xml"))
        tasks = ElementTree.parse(xml).findall(".//{*}Task")
        starts = {each.findtext("{*}Name"): each.findtext("{*}Start")[:16] for each in tasks}
        names = {each["global_id"]: each["name"] for each in api.list_records(self.path, "tasks")}
        assert all(starts[names[each["task"]]] == each["start"] for each in self.pending().values())

        user.menu("Everything, as a building", fill(), pick_file(ifc := self.folder / "hq.ifc"), click("OK", "Wrote"))
        before = comparable(user.workspace.project)
        user.menu("New project", pick_file(self.folder / "copy.fmdesk"))
        user.menu("Import", pick_file(ifc))
        assert comparable(user.workspace.project) == before


def test_a_month_in_the_life(window, qtbot, tmp_path):
    month = Month(User(window, qtbot), tmp_path)
    month.get_rooms_and_desks()
    month.seat_everyone()
    month.import_attendance()
    month.give_up_a_floor()
    month.let_departments_choose()
    month.sequence_and_issue()
    month.postpone_a_wave()
    month.have_a_no_show()
    month.load_the_next_list()
    month.publish_the_page()
    month.export_and_import()

"""The command search, This week, and the room that the timeline takes."""

from dataclasses import replace
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from fmdesk.edits.moves.packs import issue_pack
from fmdesk.edits.scheduling.timing import move_all_to
from fmdesk.edits.seating.offers import seat_people
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.choices import SeatWorkbook
from fmdesk.planning.attention import matters
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.shell.command_search import CommandSearch
from tests.support.office import NOW, march
from tests.support.user import User, fill, press_ok


def typing(text, *keys):
    def answer(dialog):
        QTest.keyClicks(dialog.text, text)
        for key in (*keys, Qt.Key.Key_Return):
            QTest.keyClick(dialog.text, key)

    return answer


def test_a_command_is_found_and_run(user, office):
    user.menu("Find a command", typing("add pers"), fill({"Name": "Eve"}))
    assert office["Eve"]
    user.menu("Find a command", typing("undo"))
    assert not office.project.where(Person, "name", "Eve")


def test_a_tab_is_found_and_a_command_that_cannot_run_says_so(user):
    user.menu("Find a command", typing("punch", Qt.Key.Key_Down))
    pages = user.window.workbench.project_view.pages
    assert pages.page(pages.current_id).current_id is PageId.PUNCH_LIST

    def refused(dialog):
        for text, note in (("postpone", "not available"), ("xyzzy(", "No command")):
            dialog.text.clear()
            typing(text)(dialog)
            assert dialog.isVisible() and note in dialog.note.text()
        dialog.reject()

    user.menu("Find a command", refused)


def test_words_of_the_trade_find_their_commands(user):
    dialog = CommandSearch(user.workspace)
    for typed, wanted in {
        "churn": "Occupancy…",
        "ff&e": "FF&E register",
        "swing space": "Sequence moves…",
        "move order": "Move orders",
        "hoteling": "Workstations",
    }.items():
        dialog.text.setText(typed)
        assert wanted in [each.text for each in dialog.found], typed


def test_each_tab_has_its_own_height_for_the_timeline(user):
    view = user.window.workbench.project_view

    def height_on(page):
        user.page(page)
        return view.below.height()

    on_plan = height_on("Plan")
    assert height_on("Schedule") > on_plan * 1.4
    view.lower_room.splitter.moveSplitter(450, 1)
    dragged = view.below.height()
    assert height_on("People") < 45
    assert [height_on(each) for each in ("Plan", "Reports", "Schedule")][::2] == pytest.approx(
        [on_plan, dragged], abs=2
    )
    user.page("People")
    user.menu("Problems")
    assert view.problems.isVisible() and height_on("People") > 150 and height_on("Spaces") < 45


def test_the_timeline_fills_the_window_until_a_tab_is_wanted(user):
    view = user.window.workbench.project_view
    user.page("People")
    user.menu("Let the timeline fill the window")
    QApplication.processEvents()
    assert user.timeline.isVisible() and view.below.height() > 0.85 * view.height()
    user.workspace.page_wanted.emit(PageId.PEOPLE)
    QApplication.processEvents()
    assert view.pages.isVisible() and not user.timeline.isVisible()


def texts(office, day=1):
    return [(each.topic.value, each.text) for each in matters(office.project, march(day))]


def test_a_wave_needs_attention_until_it_is_issued_and_again_when_it_slips_or_is_overdue(office):
    office.drop("Ann Bob", "2.02", on=march(24))
    assert texts(office, 2) == []
    assert texts(office, 3) == [
        ("Not yet issued", "“Move 1” starts on Wed 24 Mar 2027, in 21 days, and its pack has not been issued.")
    ]
    office.apply(issue_pack(office.project, [office.schedule()], NOW, "me"))
    assert texts(office, 24) == []
    assert texts(office, 25) == [("Overdue moves", "“Move 1” was due yesterday, and has 2 moves still to be done.")]
    office.apply(move_all_to(office.project, [(office["Move 1"], march(26))]))
    assert texts(office, 25) == [
        ("Not yet issued", "“Move 1” starts tomorrow, and 2 moves had no papers for that date.")
    ]


def test_a_joiner_needs_attention_until_they_have_a_desk(office):
    joiner = office.put(Person(name="Jo", start_date=march(30)), Person(name="No dates"))
    assert texts(office, 1) == []
    assert texts(office, 29) == [("Joiners with no desk", "Jo starts tomorrow.")]
    office.apply(seat_people(office.project, {joiner.id: office["2.01-2"].id}, None))
    assert texts(office, 29) == []


def test_a_lease_needs_attention_until_it_has_ended_and_the_floor_is_empty(office):
    office.put(replace(office["Floor 2"], lease_end=march(20)), replace(office["Floor 1"], lease_end=date(2028, 6, 1)))
    opening = "The lease of Floor 2 ends on Sat 20 Mar 2027, in 19 days."
    assert texts(office) == [("Leases ending", f"{opening} The plan leaves 1 person there.")]
    assert texts(office, 21) == [("Leases ending", "The lease of Floor 2 ended yesterday, with 1 person still there.")]
    office.drop("Di", "1.01-3")
    assert texts(office) == [("Leases ending", f"{opening} It is empty by then.")]
    assert texts(office, 21) == []


def test_a_department_is_chased_until_it_answers(user, office):
    workbook = office.put(SeatWorkbook(department_id=office["Sales"].id, number=1, sent_at=NOW))
    assert texts(office, 2) == [("Departments to chase", "Sales has not chosen its seats. It was asked yesterday.")]
    user.menu("This week")
    view = user.window.workbench.project_view
    view.overview.button.click()
    assert view.pages.page(PageId.SEAT_CHOICES).isVisible()
    office.put(replace(workbook, answered_at=NOW))
    assert texts(office, 2) == []


def test_this_weeks_buttons_lead_to_where_things_are_settled(user, office):
    office.drop("Ann", "2.02", on=march(2))
    office.drop("Bob", "2.02", on=march(17))
    office.put(Person(name="Jo", start_date=march(8)))
    user.workspace.clock = lambda: march(3, 9)
    user.menu("This week")
    view = user.window.workbench.project_view
    pane = view.overview
    assert view.below.tabText(view.below.currentIndex()) == "This week (3)"
    with user.answering(press_ok):
        pane.button.click()
    assert office.where("Ann") == "2.02"

    def offers(dialog):
        assert [each[0] for each in dialog.people.rows] == ["Jo"]
        dialog.reject()

    with user.answering(offers):
        pane.button.click()
    office.put(replace(office["Jo"], start_date=None))
    pane.button.click()
    page = view.pages.page(PageId.REPORTS)
    page.work_out()
    assert page.isVisible() and [each.name for each in page.printout.waves] == ["Move 2"]


def test_a_recent_project_opens_from_the_menu(window, qtbot):
    def entries():
        recent.aboutToShow.emit()
        return recent.actions()

    user = User(window, qtbot)
    (recent,) = [each for each in window.findChildren(QMenu) if each.title() == "Open &recent"]
    assert [each.isEnabled() for each in entries()] == [False]
    user.menu("Open the sample")
    path = user.workspace.document.path
    user.menu("Close project")
    (entry,) = entries()
    entry.trigger()
    assert (entry.text(), user.workspace.document.path) == (str(path), path)


def test_finding_no_free_desk_says_why(user, office):
    def why():
        said = []
        user.menu("Find free desks", lambda dialog: (said.append(dialog.why_none.text()), dialog.reject()))
        return said[0]

    office.put(Person(name="Jo", needs="Wheelchair"))
    assert why() == "Free: 6 seats. None meets their needs and is open to their team."
    office.put(replace(office.schedule(), emptied_ids=(office["Floor 1"].id, office["Floor 2"].id)))
    assert why().startswith("From Mon 1 Mar 2027 on, every desk is at some time taken")


def test_a_report_is_not_laid_out_behind_another_tab(user, office):
    page = user.page("Reports")
    user.qtbot.waitUntil(lambda: page.printout is not None)
    first = page.printout
    page.list.setCurrentRow(1)
    user.page("Plan")
    user.qtbot.wait(50)
    assert page.printout is first
    user.page("Reports")
    user.qtbot.waitUntil(lambda: page.printout is not first)

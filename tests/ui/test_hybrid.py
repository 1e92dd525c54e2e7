import threading
from datetime import timedelta

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.attendance import Attendance
from fmdesk.planning.hybrid import release
from fmdesk.planning.hybrid.patterns import pattern_of
from tests.hybrid.test_sharing import give_days
from tests.support.office import march
from tests.support.user import LEFT, click, fill, pick_file, press_ok


def days(office, *names):
    return [pattern_of(office.project, office[name]).text for name in names]


def test_days_are_typed_in_the_tables_and_the_rota_is_one_undo_step(user, office):
    user.type_in(user.page("People/People").view, office["Ann"], "Office days", "tu th")
    user.type_in(user.page("People/Departments").view, office["Sales"], "Office days", "2")
    assert days(office, "Ann", "Bob", "Cy") == ["Tue, Thu", "", "2 days a week"]

    def accept(dialog):
        assert "3 in, against 4 before" in dialog.headline.text()
        press_ok(dialog)

    user.menu("Choose team days", accept)
    assert all(len(each.split(", ")) == 2 for each in days(office, "Cy", "Di"))
    user.menu("Undo")
    assert days(office, "Cy", "Di") == ["2 days a week"] * 2


def test_a_drop_offers_to_share_and_the_plan_shows_each_weekday(user, office):
    give_days(office, Ann="Mon/Tue", Cy="Wed/Thu")
    user.workspace.set_recording(True)
    user.drop_on([office["Cy"]], office["1.01-1"], click("Share"))
    page, desk_id = user.window.workbench.project_view.plan, office["1.01-1"].id
    shown = []
    for button in page.weekdays.group.buttons():
        QTest.mouseClick(button, LEFT)
        shown.append(" ".join(each.name for each in user.plan.content.occupants.get(desk_id, ())))
    assert shown == ["Ann Cy", "Ann", "Ann", "Cy", "Cy", ""]
    assert "1 in on this floor, and 4 seats free" in page.hint.text()
    assert user.plan.content.fills[desk_id] == dict(user.plan.content.legend)["Free"]


def test_a_lasso_makes_a_neighbourhood(user, office):
    user.menu("Draw a neighbourhood")
    first, *others = map(user.pixel, [(0.5, 3.5), (4.8, 3.5), (4.8, 6), (0.5, 6)])
    with user.answering(fill({"Name": "Hub"})):
        QTest.mousePress(user.plan, LEFT, pos=first)
        for each in others:
            QTest.mouseMove(user.plan, each)
        QTest.mouseRelease(user.plan, LEFT, pos=others[-1])
    assert [office[f"1.01-{n}"].neighbourhood_id for n in (1, 2, 3)] == [office["Hub"].id, office["Hub"].id, None]
    assert (office["Hub"].team_ids, office.where("Bob")) == ((office["Finance"].id,), "Hub")
    table = user.page("Spaces/Neighbourhoods").view
    user.type_in(table, office["Hub"], "Desks", "1.01")
    assert user.workspace.ledger.capacities[office["Hub"].id] == 3


def test_attendance_is_imported_shown_and_deleted(user, office, tmp_path):
    rows = [f"E{n},{march(1) + timedelta(days=day)} 09:00" for day in range(5) for n in range(1, min(day, 3) + 2)]
    (file := tmp_path / "swipes.csv").write_text("\n".join(["Badge ID,Swipe Time", *rows]))
    user.menu("Import attendance", pick_file(file), press_ok)
    page = user.page("Space planning/Attendance")
    user.qtbot.waitUntil(lambda: not page.charts.image.isNull(), timeout=20_000)
    assert page.table.rows[0] == ("Everyone", "", "10", "4", "4", "4", "1", "2", "3", "4", "4", "5")
    user.menu("Delete all attendance")
    assert not office.project.table(Attendance)


def test_giving_up_a_floor_is_one_dialog_and_one_undo_step(user, office):
    give_days(office, Ann="2", Di="2")

    def tick_and_make(dialog):
        dialog.floors.item(1).setCheckState(Qt.CheckState.Checked)
        user.qtbot.waitUntil(lambda: dialog.headline.text().startswith("Yes, Floor 2"), timeout=20_000)
        dialog.start.setText("2027-04-09")
        press_ok(dialog)

    made = click("Show the printed case", "1 move in 1 wave, the last on Fri 9 Apr 2027")
    user.menu("Can we give up this floor?", tick_and_make, made)
    assert user.workspace.schedule.name == "Give up Floor 2"
    assert user.window.workbench.project_view.pages.current_id == "reports"
    user.menu("Undo")
    assert (list(office.project.all(Schedule)), days(office, "Ann")) == ([], ["2 days a week"])


def test_a_date_can_be_typed_while_the_case_is_worked_out(user, office, monkeypatch):
    typed, assess, modal_dialogs = threading.Event(), release.assess_release, []

    def assess_once_typed(*arguments):
        typed.wait(10)
        return assess(*arguments)

    def tick_and_type(dialog):
        def type_date():
            if dialog.headline.text().startswith("Working out") and not typed.is_set():
                modal_dialogs.append(QApplication.activeModalWidget())
                QTest.keyClicks(dialog.start, "2027-04-09")
                dialog.floors.item(0).setCheckState(Qt.CheckState.Unchecked)
                dialog.floors.item(1).setCheckState(Qt.CheckState.Checked)
                typed.set()

        QTimer(dialog, interval=20, timeout=type_date).start()
        dialog.floors.item(0).setCheckState(Qt.CheckState.Checked)
        user.qtbot.waitUntil(lambda: dialog.case is not None, timeout=20_000)
        assert (modal_dialogs, dialog.start.text(), dialog.case.names) == ([dialog], "2027-04-09", "Floor 2")
        dialog.reject()

    monkeypatch.setattr(release, "assess_release", assess_once_typed)
    user.menu("Can we give up this floor?", tick_and_type)

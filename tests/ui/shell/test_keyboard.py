"""Working with the keyboard alone. Every key goes to whatever has the focus."""

import ezdxf
from PySide6.QtCore import QEvent
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fmdesk import api
from fmdesk.model.plans.spaces import Space, SpaceKind
from tests.support.pdf import page_texts
from tests.support.user import User

STAFF = "Name,Department,Room\nAnn Lee,Finance,101\nBob Ray,Sales,102\nCy Dahl,Sales,\n"


def focused():
    QApplication.processEvents()
    if popup := QApplication.activePopupWidget():
        return popup
    if dialog := QApplication.activeModalWidget():
        return dialog.focusWidget() or dialog
    return QApplication.focusWidget()


def press(*keys):
    for key in keys:
        chord = QKeySequence(key)[0]
        QTest.keyClick(focused(), chord.key(), chord.keyboardModifiers())


def write(text):
    QTest.keyClicks(focused(), str(text))


def tab_to(name):
    for _ in range(60):
        if name in (focused().accessibleName(), getattr(focused(), "text", str)()):
            return
        press("Tab")
    raise AssertionError(f"Tab never reaches {name}")


def enter(text=""):
    def answer(dialog):
        write(text)
        press("Return")
        assert not dialog.isVisible()

    return answer


class Typist(User):
    def keys(self, keys, *answers):
        with self.answering(*answers):
            press(*keys.split())
        # What the event loop and a window manager do when a dialog closes.
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        self.window.activateWindow()

    def find(self, text):
        press("Ctrl+F")
        write(text)
        press("Return")


def write_floor(path):
    drawing = ezdxf.new(units=ezdxf.units.M)
    for number in range(3):
        x, model = 4 * number, drawing.modelspace()
        model.add_lwpolyline([(x, 0), (x + 4, 0), (x + 4, 5), (x, 5)], close=True, dxfattribs={"layer": "A-AREA"})
        model.add_mtext(f"10{number + 1}\\POffice", {"layer": "A-AREA-IDEN", "insert": (x + 2, 2), "char_height": 0.2})
    drawing.saveas(path)
    return path


def test_from_a_drawing_and_a_staff_list_to_a_completed_move(window, qtbot, tmp_path):
    user, path = Typist(window, qtbot), tmp_path / "office.fmdesk"
    (tmp_path / "staff.csv").write_text(STAFF)

    def seats():
        return [each["space"] for each in sorted(api.list_records(path, "people"), key=lambda each: each["name"])]

    def one_seat_each(dialog):
        tab_to("Office, 20.0 m²: Seats in each")
        enter("1")(dialog)

    user.keys("Ctrl+I", enter(write_floor(tmp_path / "Ground.dxf")), enter(path), enter(), enter(), one_seat_each)
    user.keys("Ctrl+I", enter(tmp_path / "staff.csv"), enter())
    tab_to("To be seated list")
    user.keys("Down Ctrl+J", enter("103"))
    assert seats() == ["101", "102", "103"]

    user.keys("Ctrl+G", enter("2027-03-13"))
    user.find("Ann")
    user.keys("Ctrl+J", enter("102"), enter())
    assert user.message == "Planned: Ann Lee → 102, swapping with Bob Ray."

    def find_waves(form):
        press("Return")

    user.keys("F9", find_waves, enter())
    user.keys("Alt+R Return")
    qtbot.waitUntil(lambda: user.page("Reports").printout is not None)
    tab_to("Issue it: record a revision")
    user.keys("Space")
    tab_to("Save as PDF…")
    user.keys("Space", enter(tmp_path / "pack.pdf"))
    assert user.message == "Wrote pack.pdf. Revision 1 is recorded."
    assert "Ann Lee Finance 101" in " ".join(page_texts(tmp_path / "pack.pdf"))

    user.keys("F7 Ctrl+Shift+K", enter())
    assert seats() == ["102", "101", "103"]


def test_f6_goes_round_the_panes_and_shift_goes_back(user):
    press("Ctrl+1")
    names = []
    for _ in range(7):
        press("F6")
        names.append(focused().accessibleName())
    assert names == ["Inspector", "Tasks", "Timeline", "Floors", "People list", "To be seated list", "Floor plan"]
    press("Shift+F6")
    assert focused().accessibleName() == "To be seated list"


def test_the_shortcut_of_a_page_leads_into_its_table_and_down_leaves_the_filter(user, office):
    press("Ctrl+5", "Down")
    assert user.workspace.selection == (office["Ann"].id,)
    tab_to("Filter People")
    write("bob")
    press("Down")
    assert user.workspace.selection == (office["Bob"].id,)


def test_a_row_of_desks_is_drawn_with_the_crosshair(user, office):
    before = len(office.project.where(Space, "kind", SpaceKind.WORKSTATION))
    user.menu("Place desks")
    press("Space", *["Left"] * round(3.4 * user.plan.viewport.scale / 12), "Space")
    assert len(office.project.where(Space, "kind", SpaceKind.WORKSTATION)) == before + 2
    press("Space", "Esc", "Esc")
    assert user.workspace.tool == ""
    assert len(office.project.where(Space, "kind", SpaceKind.WORKSTATION)) == before + 2


def test_typing_replaces_what_a_form_suggests(user, office):
    def check(form):
        write("1.02")
        assert form.editors["Room"].currentText() == "1.02"
        press("Return")

    user.workspace.select([office["1.01"].id])
    user.menu("Add workstations", check)

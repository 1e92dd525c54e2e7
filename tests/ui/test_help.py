import re
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QGuiApplication, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QPlainTextEdit, QPushButton

from fmdesk import __version__
from fmdesk.files import data_folder
from fmdesk.ui.commands import help_menu
from fmdesk.ui.commands.command import actions_of
from fmdesk.ui.help import about
from fmdesk.ui.help.shortcuts import PANE_KEYS
from fmdesk.ui.help.window import ManualWindow, show_manual
from tests.support.folders import ROOT
from tests.support.user import LEFT, User


@pytest.fixture
def manual(window, qtbot):
    qtbot.waitUntil(window.isActiveWindow)
    QTest.keyClick(window, Qt.Key.Key_F1)
    return window.findChild(ManualWindow)


def entries(manual):
    return [manual.contents.topLevelItem(row).text(0) for row in range(manual.contents.topLevelItemCount())]


def click_link(view, words):
    found = view.document().find(words)
    found.setPosition(found.selectionStart() + 1)
    view.setTextCursor(found)
    QTest.mouseClick(view.viewport(), LEFT, pos=view.cursorRect(found).center() + QPoint(2, 0))


def in_sight(view, words):
    return view.viewport().rect().contains(view.cursorRect(view.document().find(words)))


def test_links_lead_to_pages_and_headings_and_back_returns_to_the_same_place(manual):
    assert entries(manual)[:2] == ["fmdesk manual", "Set up a building"]
    assert manual.contents.currentItem().text(0) == "fmdesk manual"
    assert not manual.back.isEnabled()
    click_link(manual.view, "Command line and API")
    assert manual.contents.currentItem().text(0) == "Command line and API"
    manual.view.verticalScrollBar().setValue(40)
    click_link(manual.view, "Checks the installation")
    assert manual.page.name == "docs/reference/installing.md"
    assert in_sight(manual.view, "shows whether an installation is whole")
    manual.back.click()
    assert (manual.page.name, manual.view.verticalScrollBar().value()) == ("docs/reference/command-line.md", 40)
    manual.forward.click()
    assert in_sight(manual.view, "shows whether an installation is whole")
    assert not manual.forward.isEnabled()


def test_a_link_to_a_missing_page_says_so_and_stays(manual):
    manual.view.anchorClicked.emit(QUrl("gone.md"))
    assert manual.page.name == "docs/README.md"
    assert manual.note.text() == "This copy of the manual has no page docs/gone.md."


def test_search_finds_sections_with_all_the_words_and_marks_them(manual):
    QTest.keyClicks(manual.query, "lgpl BUNDLE")
    assert entries(manual) == ["Installing ▸ Licences"]
    QTest.keyClick(manual.query, Qt.Key.Key_Return)
    assert {each.cursor.selectedText().lower() for each in manual.view.extraSelections()} == {"lgpl", "bundle"}
    assert in_sight(manual.view, "LGPL")
    QTest.keyClicks(manual.query, " zebra")
    assert (entries(manual), manual.note.isVisible()) == ([], True)
    manual.query.clear()
    assert manual.contents.currentItem().text(0) == "Licences"
    assert not manual.view.extraSelections()


@pytest.mark.parametrize(
    ("question", "first"),
    [
        ("How do I print labels?", "Print the move pack ▸ Print the labels"),
        ("did not move", "Someone did not move"),
        ("hoteling", "Glossary ▸ Places"),
    ],
)
def test_search_takes_a_question_and_puts_the_steps_first(manual, question, first):
    QTest.keyClicks(manual.query, question)
    assert entries(manual)[0] == first


def test_f1_opens_the_page_for_the_current_pane(user):
    def help_shown():
        user.menu("Help with this pane")
        return user.window.findChild(ManualWindow).contents.currentItem().text(0)

    def click_tab(bar, index):
        user.click(bar, bar.tabRect(index).center())

    view = user.window.workbench.project_view
    assert help_shown() == "Move people to other desks"
    user.menu("Draw a room")
    assert help_shown() == "Correct rooms and add desks"
    click_tab(view.below.tabBar(), 1)
    assert help_shown() == "Settle a problem"
    click_tab(view.pages.bar, 1)
    assert help_shown() == "Record who moved"
    user.page("People/Leavers")
    assert help_shown() == "Someone is leaving"
    user.page("Furniture/Counts")
    assert help_shown() == "Keep track of furniture"
    user.menu("Let the timeline fill")
    assert help_shown() == "Settle a problem"


@pytest.mark.parametrize(
    ("entry", "heading"),
    [
        ("Add person", "Someone is joining"),
        ("Can we give up", "Can we give up this floor?"),
        ("Paste a table", "Load this month's HR list"),
        ("Go to date", "Move people to other desks"),
    ],
)
def test_f1_in_a_dialog_opens_its_page_in_a_manual_that_the_dialog_does_not_block(user, entry, heading):
    def ask_for_help(dialog):
        user.qtbot.waitUntil(dialog.isActiveWindow)
        QTest.keyClick(dialog.windowHandle(), Qt.Key.Key_F1)
        manual = dialog.findChild(ManualWindow)
        assert manual.contents.currentItem().text(0) == heading
        QTest.mouseClick(manual.windowHandle(), LEFT, pos=manual.back.mapTo(manual, QPoint(5, 5)))
        assert manual.page.name == "docs/README.md"
        dialog.reject()
        assert not manual.isVisible()

    show_manual(user.workspace).close()
    QGuiApplication.clipboard().setText("Name\tDepartment\nAnn Lee\tFinance\n")
    user.menu(entry, ask_for_help)
    assert show_manual(user.workspace).parent() is user.window


def test_every_page_fits_the_width_of_a_small_screen(manual):
    manual.resize(1000, 680)
    for name in manual.pages:
        manual.go(name)
        assert manual.view.document().size().width() <= manual.view.viewport().width(), name


def test_an_open_manual_follows_the_theme(manual, window, qtbot):
    User(window, qtbot).menu("Dark")
    theme = window.workbench.workspace.theme
    assert manual.view.document().find("Glossary").charFormat().foreground().color() == theme.accent
    assert manual.view.grab().toImage().pixelColor(3, 3) == theme.paper


def test_the_welcome_screen_opens_the_tutorial(window):
    window.workbench.welcome.cards[help_menu.tutorial].click()
    assert window.findChild(ManualWindow).page.name == "docs/tutorial.md"


def test_the_list_of_shortcuts_has_every_command_that_has_one(user):
    user.menu("Keyboard shortcuts")
    text = " ".join(user.window.findChild(ManualWindow).view.toPlainText().split())
    for command in actions_of(user.workspace).all:
        if command.shortcut:
            assert f"{command.text.replace('&', '').rstrip('…')} {command.shortcut.replace('|', ', ')}" in text


def test_the_list_of_shortcuts_has_every_key_that_a_pane_handles():
    sources = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "fmdesk" / "ui").rglob("*.py"))
    other_names = {Qt.Key.Key_Return, Qt.Key.Key_Backtab}  # For Enter and Shift+Tab.
    handled = {Qt.Key[name] for name in re.findall(r"Qt\.Key\.(Key_\w+)", sources)} - other_names
    spelt = [each for place in PANE_KEYS.values() for keys in place.values() for each in keys.split("|")]
    assert handled - {QKeySequence(each)[0].key() for each in spelt} == set()


def press(text):
    def answer(dialog):
        assert f"fmdesk {__version__}" in [label.text() for label in dialog.findChildren(QLabel)]
        next(button for button in dialog.findChildren(QPushButton) if text in button.text()).click()

    return answer


def test_about_reaches_the_logs_folder(user, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    user.menu("About", press("folder"))
    assert [Path(each.toLocalFile()) for each in opened] == [data_folder()]
    assert data_folder().is_dir()


def test_about_reaches_a_bundles_notices_or_else_the_manuals_section(user, monkeypatch, tmp_path):
    user.menu("About", press("licences"))
    assert show_manual(user.workspace).contents.currentItem().text(0) == "Licences"

    def read(dialog):
        assert dialog.findChild(QPlainTextEdit).toPlainText() == "<b>© Someone</b>"
        dialog.reject()

    (notices := tmp_path / "notices.txt").write_text("<b>© Someone</b>", encoding="utf-8")
    monkeypatch.setattr(about, "notices_file", lambda: notices)
    user.menu("About", press("licences"), read)

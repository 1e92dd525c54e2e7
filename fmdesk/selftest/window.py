"""Checks of the real window, which is drawn but never put on a screen."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QLibraryInfo, QPluginLoader, Qt, QTimer, qInstallMessageHandler
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QMessageBox

from fmdesk import api
from fmdesk.document import Document
from fmdesk.edits.fields import set_fields
from fmdesk.edits.furniture.starter_catalogue import starter_records
from fmdesk.files import notices_file
from fmdesk.model.furniture.items import FurnitureType
from fmdesk.model.seating.actors import Person
from fmdesk.selftest.trial import PEOPLE, Failed, Trial, require
from fmdesk.ui.commands.command import actions_of
from fmdesk.ui.shell.application import prepare
from fmdesk.ui.shell.collector import destroy_window
from fmdesk.ui.shell.window import MainWindow, loaded_window
from fmdesk.ui.widgets.style import icon
from fmdesk.ui.widgets.tabs import LazyTabs

_DESKTOP_PLUGIN = {"win32": "qwindows.dll", "darwin": "libqcocoa.dylib"}.get(sys.platform, "libqxcb.so")


def application() -> QApplication:
    from fmdesk.reports.output import ensure_application

    ensure_application()
    made = QApplication.instance()
    assert isinstance(made, QApplication)
    return made


def end_application() -> None:
    if made := QApplication.instance():
        made.shutdown()


def require_drawn(image: QImage, what: str) -> None:
    small = image.scaled(48, 48, mode=Qt.TransformationMode.SmoothTransformation)
    colours = {small.pixel(x, y) for x in range(small.width()) for y in range(small.height())}
    require(len(colours) > 4, f"{what} is blank")


def _pass_on(kind: object, context: object, message: str) -> None:
    if not message.startswith("This plugin does not support"):  # With no screen, there is no window manager to ask.
        print(message, file=sys.stderr)


def _refuse_messages() -> None:
    """Nobody is there to answer one."""
    if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
        box.done(0)
        raise Failed(f"the window said: {box.text()}")


@contextmanager
def _main_window(project: Path | None = None) -> Iterator[MainWindow]:
    prepare(application())
    qInstallMessageHandler(_pass_on)
    made = loaded_window()
    watch = QTimer(made, interval=200)
    watch.timeout.connect(_refuse_messages)
    watch.start()
    try:
        made.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        made.resize(1366, 768)
        made.show()
        if project:
            made.workbench.open_file(project)
        yield made
    finally:
        made.close()
        destroy_window(made)


def sample(trial: Trial) -> str:
    project = trial.sample()
    require(len(api.list_records(project, "people")) == PEOPLE, "people are missing")
    require(not (problems := api.check(project)), f"it has problems: {problems}")
    return f"{PEOPLE} people and {len(api.list_records(project, 'moves'))} moves, with no problems"


def _visit(tabs: LazyTabs) -> int:
    visited = 0
    for number in range(tabs.bar.count()):
        tabs.bar.setCurrentIndex(number)
        page = tabs.page(tabs.current_id)
        QApplication.processEvents()
        require_drawn(page.grab().toImage(), f"the {tabs.current_id} tab")
        visited += sum(map(_visit, [page] if isinstance(page, LazyTabs) else page.findChildren(LazyTabs))) or 1
    return visited


def window(trial: Trial) -> str:
    with _main_window(trial.sample()) as made:
        require_drawn(made.workbench.project_view.timeline.grab().toImage(), "the timeline")
        return f"the timeline and {_visit(made.workbench.project_view.pages)} tabs drawn"


def icons(trial: Trial) -> str:
    with _main_window() as made:
        require_drawn(made.windowIcon().pixmap(48).toImage(), "the application's icon")
        drawn = {each.icon for each in actions_of(made.workbench.workspace).all if each.icon}
        for name in sorted(drawn):
            require_drawn(icon(name, made.workbench.workspace.theme).pixmap(24).toImage(), f"the icon {name}")
    return f"the application's, and {len(drawn)} for commands"


def editing(trial: Trial) -> str:
    with _main_window(path := trial.sample()) as made:
        workspace = made.workbench.workspace
        assert workspace.document
        person = next(iter(workspace.project.all(Person)))
        for title in ("Kept", "Undone"):
            workspace.apply(
                set_fields(workspace.project, [workspace.project.get(Person, person.id)], title, title=title)
            )
        for step in (workspace.document.undo, workspace.document.redo, workspace.document.undo):
            step()
    with Document(path) as reopened:
        require(reopened.project.get(Person, person.id).title == "Kept", "the file does not hold the edit")
    return "edit, undo, redo and reopen"


def catalogue(trial: Trial) -> str:
    types = [each for each in starter_records() if isinstance(each, FurnitureType)]
    require(types, "the starter catalogue is empty")
    return f"{len(types)} types of furniture"


def manual(trial: Trial) -> str:
    from fmdesk.ui.help.window import ManualWindow

    with _main_window() as made:
        reader, pictures = ManualWindow(made.workbench.workspace, made), 0
        require("docs/tutorial.md" in reader.pages, "the tutorial is missing")
        for name, page in reader.pages.items():
            reader.go(name)
            require(page.title in reader.view.toPlainText(), f"{name} is not shown")
            for link, picture in reader.view.pictures.items():
                require_drawn(picture, f"the picture {link}")
                pictures += 1
        return f"{len(reader.pages)} pages; pictures: {pictures}"


def bundle(trial: Trial) -> str:
    """What only a bundle must bring along, and no other check would miss."""
    application()
    path = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms", _DESKTOP_PLUGIN)
    plugin = QPluginLoader(str(path))
    require(plugin.load(), f"no window could open on a desktop: {plugin.errorString()}")
    notices = notices_file().read_text(encoding="utf-8")
    require("GNU LESSER GENERAL PUBLIC LICENSE" in notices, "the licence notices lack the LGPL")
    return "Qt's plugin for the desktop, and the licence notices"


CHECKS = [sample, window, icons, editing, catalogue, manual]
if getattr(sys, "frozen", False):
    CHECKS.append(bundle)

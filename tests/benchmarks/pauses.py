"""How long the window stands still: python -m tests.benchmarks.pauses [usual|large] [PART OF A NAME]

Opens every tab, and gives every command of the menus, with each kind of thing selected. A question is answered as it
comes, and a file chooser is cancelled. The figure is the longest time in which the window neither handled an event
nor showed progress.
"""

import os
import sys
import time
from functools import partial

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QFileDialog, QMessageBox

from fmdesk.model.furniture.items import Inventory, Item, Standard
from fmdesk.model.moves.lines import Line
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.ui.commands.command import Command, actions_of
from fmdesk.ui.commands.edit import undo
from fmdesk.ui.commands.menus import MENUS
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.shell.busy import BusySign
from fmdesk.ui.widgets.jobs import JobDialog
from fmdesk.ui.widgets.tabs import LazyTabs
from tests.benchmarks.measure import missed, report, sample_file, window_on

BUDGET = 200
PEOPLE = {"usual": 2000, "large": 20_000}
ENDS_THE_RUN = ("&Quit", "C&lose project", "Open the &sample", "Show &backups")


class Stopwatch:
    def __init__(self, application):
        self.application, self.timer = application, QTimer(interval=5)
        self.timer.timeout.connect(self.tick)
        self.timer.start()
        self.restart()
        paint = BusySign.draw
        BusySign.draw = lambda sign: (paint(sign), self.note())

    def note(self):
        now, waits = time.perf_counter(), isinstance(self.application.activeModalWidget(), JobDialog)
        self.last, self.longest = now, max(self.longest, 0 if self.waited else now - self.last)
        self.waited = waits

    def restart(self):
        self.last, self.longest, self.asked, self.waited = time.perf_counter(), 0, {}, False

    def tick(self):
        self.note()
        now = self.last
        if dialog := self.application.activeModalWidget():
            waited = now - self.asked.setdefault(dialog, now)
            if isinstance(dialog, JobDialog):
                if waited > 5:
                    dialog.reject()
            elif waited > 0.05:
                self.asked[dialog] = now + 60
                QTimer.singleShot(
                    0, dialog, dialog.reject if isinstance(dialog, QFileDialog) else partial(answer, dialog)
                )

    def pause(self, action):
        """In ms. What follows the action after a moment counts too."""
        self.restart()
        action()
        QTimer.singleShot(320, (loop := QEventLoop()).quit)
        loop.exec()
        return 1000 * self.longest


def answer(dialog):
    button = dialog.defaultButton() if isinstance(dialog, QMessageBox) else None
    button.click() if button else dialog.accept()
    if dialog.isVisible():
        dialog.reject()


def commands(entries):
    for entry in entries:
        if isinstance(entry, Command):
            yield entry
        elif type(entry) is tuple:
            yield from commands(entry[1])


def selections(project):
    wave = project.where(Element, "task_id", next(iter(project.all(Line))).task_id)[0]
    yield "nothing", []
    yield "a wave", [wave.id]
    for kind in (Person, Organisation, Item, Space, Floor, Line, Schedule, Inventory, Standard):
        yield f"one {kind.__name__}", list(project.table(kind))[:1]
    for kind in (Person, Item, Element):
        yield f"50 of {kind.__name__}", list(project.table(kind))[1:51]


def steps(window):
    """Each with its name. Edits are undone, as a step of their own."""
    workspace, view = window.workbench.workspace, window.workbench.project_view
    edit = partial(workspace.edit, "Rename", lambda draft: draft.update(draft.info, name=str(time.time())))
    for outer in view.pages.ids:
        yield f"tab {outer}", partial(view.pages.show_page, outer)
        page = view.pages.page(outer)
        for inner in page.ids if isinstance(page, LazyTabs) else ():
            yield f"tab {inner}", partial(page.show_page, inner)
            yield f"an edit in {inner}", edit
            yield "its undo", actions_of(workspace)[undo].trigger
    tried = set()
    for selected, ids in selections(workspace.project):
        view.pages.show_page(PageId.PLAN)
        yield f"select {selected}", partial(workspace.select, ids)
        for command in commands(entry for entries in MENUS.values() for entry in entries):
            workspace.select(ids)
            action = actions_of(workspace)[command]
            if action.isEnabled() and command.text not in ENDS_THE_RUN and command not in tried:
                if not ids:
                    tried.add(command)
                yield f"{command.text.replace('&', '')}, with {selected}", action.trigger
                while workspace.document.undo_name:
                    yield f"undo {workspace.document.undo_name}", actions_of(workspace)[undo].trigger
                workspace.set_tool("")
                view.pages.show_page(PageId.PLAN)


def main(size="large", only=""):
    with sample_file(PEOPLE[size]) as path:
        application, window = window_on(path)
        watch = Stopwatch(application)
        pauses = [(watch.pause(step), name) for name, step in steps(window) if only in name]
    print(f"{len(pauses)} steps. The longest:")
    for pause, name in sorted(pauses, reverse=True)[: max(5, sum(pause > BUDGET for pause, _ in pauses))]:
        report(name[:57], pause, BUDGET, "ms")
    os._exit(bool(missed))


if __name__ == "__main__":
    main(*sys.argv[1:])

"""The window's speed budgets: python -m tests.benchmarks.window [usual|large]"""

import os
import sys
from datetime import timedelta
from functools import partial
from itertools import count, cycle

from fmdesk.model.seating.weekdays import WORKING_WEEK
from fmdesk.ui.page_ids import PageId
from tests.benchmarks.measure import missed, report, sample_file, seconds, typical, window_on

# People, then the budgets: an edit, a frame and a table in ms, and memory in MB.
SIZES = {"usual": (2000, 50, 16, 50, 300), "large": (20_000, 100, 33, 200, 800)}


def in_the_window(path, edit, frame, table):

    from fmdesk.model.scheduling.schedules import Element
    from fmdesk.model.seating.actors import Person
    from fmdesk.planning.moves.summary import is_move
    from fmdesk.planning.search import search
    from fmdesk.ui.moves.sending import send

    application, window = window_on(path)
    workspace, view = window.workbench.workspace, window.workbench.project_view
    project, plan = workspace.project, view.plan.view

    def drawn(action):
        return lambda: (action(), application.processEvents())

    def measure(what, action, budget, times=15):
        drawn(action)()
        report(what, 1000 * typical(drawn(action), times), budget, "ms")

    last = max((each for each in project.all(Element) if is_move(project, each)), key=lambda each: each.position)
    workspace.select([last.id])
    stayers = (each.id for each in project.all(Person) if each.id not in workspace.view.people.journeys)
    free = [each.space.id for each in plan.content.layout.rooms if each.space.name == "Meeting room"]
    measure("a drop, saved and redrawn", lambda: send(workspace, (next(stayers),), free[0]), edit)
    measure("an undo, saved and redrawn", workspace.document.undo, edit)
    workspace.document.undo()
    report("the list of problems, which follows after a pause", 1000 * seconds(view.problems.catch_up), 200, "ms")
    workspace.release_task()
    workspace.set_recording(True)
    measure("a drop that records today's seating", lambda: send(workspace, (next(stayers),), free[0]), edit)
    if shared := [each.space.id for each in plan.content.layout.neighbourhoods]:
        # Out and back in, so that it always has room.
        member, places = workspace.view.people.present(shared[0], None)[0], cycle((free[0], shared[0]))
        measure("a drop out of or into a neighbourhood", lambda: send(workspace, (member,), next(places)), edit)
    workspace.set_recording(False)
    window.workbench.toast.hide()
    steps, factors, days, today = cycle((9, -9)), cycle((1.1, 1 / 1.1)), count(), workspace.clock()
    measure(
        "a frame while panning",
        lambda: (setattr(plan, "viewport", plan.viewport.panned(next(steps), 0)), plan.update()),
        frame,
        41,
    )
    measure("a frame while zooming", lambda: plan.zoom(next(factors)), frame, 41)
    measure(
        "a frame while sliding the date", lambda: workspace.set_cursor(today + timedelta(days=next(days))), frame, 41
    )
    weekdays = cycle(WORKING_WEEK)
    measure("a frame while switching the weekday", lambda: workspace.set_weekday(next(weekdays)), frame, 41)
    workspace.set_weekday(None)
    bar = view.timeline.table.verticalScrollBar()
    measure("a frame while scrolling the timeline", lambda: bar.setValue((bar.value() + 17) % bar.maximum()), frame, 41)
    measure("search", lambda: search(project, "a00123"), table)
    for name in (PageId.STAFF_LIST, PageId.REGISTER, PageId.WORKSTATION_LIST):
        view.pages.show_page(name)
        application.processEvents()
        pane = view.pages.page(name)
        edited = project.lookup(pane.model.ids[0])
        rename = partial(
            workspace.edit, "Edit", lambda draft, edited=edited: draft.update(edited, name=f"A{next(days)}")
        )
        measure(f"edit a name among {pane.model.total:,} rows of {pane.spec.name}", rename, edit)
    window.close()


def main(size="usual"):
    people, edit, frame, table, megabytes = SIZES[size]
    with sample_file(people) as path:
        in_the_window(path, edit, frame, table)
    import resource  # Windows has no such module.

    report("peak memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, megabytes, "MB")
    os._exit(bool(missed))


if __name__ == "__main__":
    main(*sys.argv[1:])

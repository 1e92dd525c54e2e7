"""Filtering, sorting, grouping and pasting in tables: python -m tests.benchmarks.grid [usual|large]

Each try starts with nothing that the table has kept. The budgets are held against CPU time, which other programs on
the computer do not add to. The time by the clock is printed beside it.
"""

import os
import sys
import time
from functools import partial
from itertools import cycle
from statistics import median

from fmdesk.model.views import ColumnFilter, Criteria, SortKey
from fmdesk.ui.page_ids import PageId
from tests.benchmarks.measure import missed, report, sample_file, window_on

SIZES = {"usual": (2000, 50), "large": (20_000, 200)}  # People, and the budget in ms.
PASTED_CELLS, PASTE_BUDGET = 10_000, 2000


def timed(application, action):
    """Return the milliseconds of CPU time and of the clock, until the result is drawn."""
    starts = time.process_time(), time.perf_counter()
    action()
    application.processEvents()
    return 1000 * (time.process_time() - starts[0]), 1000 * (time.perf_counter() - starts[1])


def report_slowest(what, tries, budget):
    name, (cpu, clock) = max(tries.items(), key=lambda each: each[1])
    report(f"{what}: {name} ({clock:.0f} by the clock)", cpu, budget, "ms")


def arranging(application, pane, budget):
    model, shown = pane.model, [pane.model.columns[each] for each in pane.view.shown_columns()]

    def afresh(action, *, keep_order=False):
        def once():
            model.set_criteria(Criteria())
            model.forget()
            if keep_order:  # As when the table has just been opened.
                model.arrange()
            application.processEvents()
            return timed(application, action)

        tries = [once() for _ in range(3)]
        return tuple(map(median, zip(*tries, strict=True)))

    def open_filter(column):
        pane.view.offer_filter(model.number_of(column.key))
        application.processEvents()
        application.activePopupWidget().close()

    def each_column(what, action, **options):
        report_slowest(what, {each.title: afresh(partial(action, each), **options) for each in shown}, budget)

    def header_filter(column):
        wanted = {"least": "1", "most": "500"} if column.numeric else {"text": "1"}
        model.set_column_filter(ColumnFilter(column=column.key, values=("",), **wanted))

    print(f"{pane.spec.name}, {model.total:,} rows")
    report_slowest("the very first letter", {"“q”": timed(application, partial(pane.filter.setText, "q"))}, budget)
    texts = ("q", "a", "1", "floor 2")
    tries = {f"“{each}”": afresh(partial(pane.filter.setText, each), keep_order=True) for each in texts}
    report_slowest("the first thing typed", tries, budget)
    tries = {f"“{each}”": timed(application, partial(pane.filter.setText, each)) for each in ("a", "an", "1", "10 de")}
    report_slowest("each further letter", tries, budget)
    each_column("open a heading's filter", open_filter, keep_order=True)
    each_column("filter in a heading", header_filter, keep_order=True)
    each_column("sort", lambda column: model.change(sort=(SortKey(column=column.key, descending=True),)))
    each_column(
        "sort by a second column",
        lambda column: model.then_sort(model.number_of(column.key), descending=True),
        keep_order=True,
    )
    each_column("group, with totals", lambda column: model.change(group_by=column.key, totals=True), keep_order=True)
    model.set_criteria(Criteria())


def pasting(application, pane):
    from fmdesk.model.plans.spaces import Space, SpaceKind
    from fmdesk.ui.tables.pasting import paste

    model, view, workspace = pane.model, pane.view, pane.workspace
    rooms = cycle(each.code for each in workspace.project.where(Space, "kind", SpaceKind.ROOM))
    blocks = {
        "1 column of names": ("Name", lambda n: [f"Chair {n}"]),
        "1 column of tags": ("Tag", lambda n: [f"T{n}"]),
        "1 column of rooms": ("Space", lambda n: [next(rooms)]),
        "2 columns": ("Condition", lambda n: ["Worn", f"={n}*2"]),
        "new rows of 2 columns": (None, lambda n: [f"N{n}", "Lamp"]),
    }
    print(f"Pasting {PASTED_CELLS:,} cells into {pane.spec.name}")
    for what, (title, row) in blocks.items():
        rows = [row(number) for number in range(PASTED_CELLS // len(row(0)))]
        application.clipboard().setText("\n".join(map("\t".join, rows)))
        view.setFocus()
        view.go_to(0, model.number_of(title or "Tag"))
        cpu, clock = timed(application, partial(paste, view, as_new_rows=title is None))
        assert workspace.document.undo_name == "Paste" and workspace.document.step_size > 0.9 * len(rows)
        report(f"{what} ({clock:.0f} by the clock)", cpu, PASTE_BUDGET, "ms")
        workspace.document.undo()


def main(size="usual"):
    people, budget = SIZES[size]
    with sample_file(people) as path:
        application, window = window_on(path)
        pages = window.workbench.project_view.pages
        for name in (PageId.STAFF_LIST, PageId.WORKSTATION_LIST, PageId.REGISTER):
            pages.show_page(name)
            application.processEvents()
            arranging(application, pages.page(name), budget)
        pasting(application, pages.page(PageId.REGISTER))
        window.close()
    sys.stdout.flush()
    os._exit(bool(missed))


if __name__ == "__main__":
    main(*sys.argv[1:])

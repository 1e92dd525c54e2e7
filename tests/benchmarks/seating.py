"""Automatic seating: `python -m tests.benchmarks.seating [qaplib] [drag] [first] [usual] [large]`."""

import os

from fmdesk.progress import Stopped

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # One core each, for fmdesk and for SciPy.

import sys
import tempfile
import time
from datetime import date
from pathlib import Path

import numpy as np
from scipy.optimize import quadratic_assignment

from fmdesk.api import assign_locations, demo
from fmdesk.demo.sample import sample_project
from fmdesk.edits.seating.scenarios import seating_scenario
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.seating.allocation.planner import propose_seating
from fmdesk.planning.seating.allocation.proposal import SeatingRequest
from fmdesk.planning.seating.headcount import seats_at
from fmdesk.planning.seating.interactions import all_ties, interaction_ties
from fmdesk.planning.seating.ledger import seat_ledger
from fmdesk.planning.seating.walking.effort import weighted_walking
from fmdesk.planning.seating.walking.site import walking
from tests.benchmarks.measure import missed, report, seconds, typical
from tests.support.corpus import corpus_file, expected

SECONDS, TODAY = 5, date(2027, 3, 1)


def scipy_restarted(flow, distance):
    random, least, until = np.random.default_rng(0), np.inf, time.monotonic() + SECONDS
    while time.monotonic() < until:
        least = min(least, quadratic_assignment(flow, distance, options={"P0": "randomized", "rng": random}).fun)
    return least


def qaplib():
    names = sorted((name for name in expected() if name.startswith("qaplib/")), key=lambda name: expected()[name]["n"])
    for name in names:
        size, *numbers = map(int, corpus_file(name).read_text().split())
        flow, distance = np.array(numbers).reshape(2, size, size)
        places = assign_locations(flow, distance, seconds=SECONDS)
        assert sorted(places) == list(range(size))
        own, rival = (flow * distance[places][:, places]).sum(), scipy_restarted(flow, distance)
        own, rival = (100 * (each / expected()[name]["best_known"] - 1) for each in (own, rival))
        report(f"{name}: above the best known", own, 0 if size <= 40 else 0.3, "%")
        report("    against SciPy restarted", own, round(rival, 6) + 1e-6, "%")


def drag():
    """Someone is held over a floor of the usual sample."""
    from PySide6.QtCore import QPointF
    from PySide6.QtWidgets import QApplication

    from fmdesk.ui.plans.dropping import hover_for
    from fmdesk.ui.shell.application import prepare
    from fmdesk.ui.shell.opening import open_path
    from fmdesk.ui.shell.window import loaded_window

    prepare(application := QApplication([]))
    with tempfile.TemporaryDirectory() as folder:
        demo(path := Path(folder) / "usual.fmdesk", people=2000)
        window = loaded_window()
        window.resize(1366, 768)
        open_path(window.workbench.workspace, path)
        window.workbench.workspace.set_recording(True)  # The plan has promised the first floor's free desks to others.
        window.show()
        application.processEvents()
        plan = window.workbench.project_view.plan.view
        plan.hover = hover_for(plan, [next(iter(plan.content.occupants.values()))[0].id])

        def frame():
            plan.hover.move(plan.pointer_at(QPointF(300, 100)))
            plan.repaint()

        report("the first frame of a drag", 1000 * seconds(frame), 50, "ms")
        began = time.perf_counter()
        while not plan.hover.ratings() and time.perf_counter() < began + 10:
            application.processEvents()
        report("until the first drag's desks are shaded", time.perf_counter() - began, 1, "s")
        report("a frame while dragging over shaded desks", 1000 * typical(frame, 41), 16, "ms")
        plan.hover = None
        window.workbench.workspace.set_option("interactions", True)
        report("a frame with interactions drawn", 1000 * typical(plan.repaint, 41), 16, "ms")
        window.workbench.workspace.set_option("interactions", False)
        window.close()


def first_result():
    """What the user gets who presses "Stop and keep the best so far" at once."""

    def stop(*_):
        raise Stopped

    project, began = Project(sample_project(TODAY, 2000)), time.perf_counter()
    proposal = propose_seating(project, SeatingRequest(20), stop)
    report("the first valid seating of 2,000 people", time.perf_counter() - began, 2, "s")
    report("    people left without a seat", len(proposal.unseated), 0, "")


def office(people, limit, budget):
    project = Project(sample_project(TODAY, people))
    began = time.perf_counter()
    proposal = propose_seating(project, SeatingRequest(limit))
    change = seating_scenario(project, "Seated", proposal, proposal.chosen, TODAY)
    project.apply(change)
    report(f"seat {people:,} people, searching for {limit} s", time.perf_counter() - began, budget, "s")
    import resource  # Windows has no such module.

    report("    peak memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, 2048, "MB")
    seats = seats_at(project, change.added(Schedule)[0].id, IN_THE_END)
    report("    people left without a seat", sum(seat is None for seat in seats.values()), 0, "")
    desks = [desk for desk, count in seat_ledger(project, None, None).workplaces.items() for _ in range(count)]
    # In the order of their creation, in which the sample puts departments that work together side by side.
    order = {each.department_id: None for each in project.all(Person)}
    ranks = {each: rank for rank, each in enumerate(order)}
    filled = dict(
        zip(sorted(seats, key=lambda each: ranks[project.get(Person, each).department_id]), desks, strict=False)
    )
    for what, ties in (
        ("weighted walking", all_ties(project, seats)),
        ("of interactions alone", interaction_ties(project, seats)),
    ):
        own, plain = (weighted_walking(walking(project), ties, each) for each in (seats, filled))
        report(f"    {what}, against filling floors", own / plain, 1, "×")
    share = proposal.chosen.walking / proposal.walking_before
    print(f"    {proposal.chosen.moves:,} moves leave {share:.2f} of the walking. {proposal.benefit()}")


if __name__ == "__main__":
    parts = {
        "qaplib": qaplib,
        "drag": drag,
        "first": first_result,
        "usual": lambda: office(2000, 20, 30),
        "large": lambda: office(20_000, 120, 300),
    }
    for part in sys.argv[1:] or parts:
        parts[part]()
    sys.exit(bool(missed))

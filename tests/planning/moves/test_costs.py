"""The cost of moves at the project's rates."""

from datetime import date
from decimal import Decimal

from fmdesk.demo.sample import sample_project
from fmdesk.edits.moves.drops import join_task
from fmdesk.edits.moves.lines import PlanningContext
from fmdesk.model.moves.logistics import Rate, RateBasis
from fmdesk.model.project import Project
from fmdesk.model.scheduling.task_tree import live_schedules
from fmdesk.planning.moves.costs import cost_to_come, estimate
from tests.support.office import NOW, march


def test_the_estimate_and_the_cost_to_come_agree_while_no_move_is_done():
    rates = [Rate(basis=basis, amount=Decimal("1.01") * 7**number) for number, basis in enumerate(RateBasis)]
    project = Project([*sample_project(date(2027, 3, 1)), *rates])
    assert estimate(project, live_schedules(project)).total.amount == cost_to_come(project, None)


def test_an_item_that_is_dropped_on_a_task_needs_no_crate(office):
    task = office.task("Move", on=march(10))
    office.apply(join_task(office.project, [office["C1"].id, office["Bob"].id], PlanningContext(NOW, None, task.id)))
    assert estimate(office.project, [office.schedule()]).total.counts[RateBasis.CRATE] == 1

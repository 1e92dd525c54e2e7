"""The fixes that problems offer."""

from fmdesk.edits.scheduling.fixes import apply_fix
from tests.support.office import NOW, march


def test_an_arrival_whose_task_cannot_wait_joins_the_task_that_frees_its_seat(office):
    office.task("First", on=march(9))
    office.task("Paint", after="First")
    office.task("Second", after="Paint")
    office.line("First", "Ann", "2.01-1")
    office.line("First", "Bob", "2.01-2")
    office.line("Second", "Di", "2.02")
    (problem,) = office.problems()
    change = office.apply(apply_fix(office.project, problem.fix, NOW))
    assert change.notes == ("“Second” is linked to follow “First”, so Ann now moves with “Second” instead.",)
    assert office.problems() == []
    assert [office.where(each, march(10, 9)) for each in ("Ann", "Bob")] == ["1.01-1", "2.01-2"]
    assert office.where("Ann", march(12, 9)) == "2.01-1"

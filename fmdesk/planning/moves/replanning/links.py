"""The links that bind a replanning. The order that sequencing gave the waves does not."""

from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Task
from fmdesk.planning.moves.schedule_rules import has_begun, is_wave, movers_of
from fmdesk.planning.moves.sequencing.time_windows import Waits
from fmdesk.planning.scheduling.network import Timing
from fmdesk.planning.scheduling.precedence import Precedence, precedences_by_task
from fmdesk.planning.scheduling.scheduler import scheduled
from fmdesk.planning.seating.needs import spaces_within


def binding_waits(project: Project) -> Waits:
    """Return what each task's people must wait for.

    A link that sequencing passed on stands for all waves after the one that it leads to, or before the one that it
    comes from. A link that the user gave a wave concerns that wave alone.
    """
    waits = precedences_by_task(scheduled(project))
    elements = {node: project.get(Element, node.id) for node in waits}
    waves = {node for node, element in elements.items() if is_wave(project, element)}
    leads_to_moves = {node for node, element in elements.items() if movers_of(project, element)}
    closed_from = {node: set(project.get(Task, element.task_id).closed_ids) for node, element in elements.items()}
    for node in reversed(waits):
        if node in leads_to_moves:
            leads_to_moves.update(wait.before for wait in waits[node])
        for wait in waits[node]:
            closed_from.setdefault(wait.before, set()).update(closed_from[node])

    def closes_an_origin(wait: Precedence) -> bool:
        closed = spaces_within(project, closed_from[wait.after])
        return any(line.expected_from_id in closed for line in movers_of(project, elements[wait.before]))

    def binds(wait: Precedence) -> bool:
        """What merely follows a wave, such as its checklist, does not wait for those who pass to another."""
        before = elements.get(wait.before)
        if before is None or wait.link.by_sequencing or closes_an_origin(wait):
            return True
        if has_begun(before) and movers_of(project, before):
            return False  # The task has taken place, and nothing waits for the few who missed it.
        return wait.before not in waves or (wait.after in leads_to_moves and not has_begun(before))

    earlier: dict[Timing, set[Timing]] = {}
    for node, own in waits.items():
        passed_on = [wait for wait in own if wait.link.by_sequencing and wait.before in waves]
        if node in waves:
            earlier[node] = {each for wait in passed_on for each in (wait.before, *earlier[wait.before])}
            inherited = (wait for each in passed_on for wait in waits[each.before] if wait.link.by_sequencing)
            own[:] = [wait for wait in own if wait not in passed_on]
            own += dict.fromkeys(wait._replace(after=node) for wait in inherited)
        else:
            own += [wait._replace(before=each) for wait in passed_on for each in earlier[wait.before]]
        own[:] = filter(binds, own)
    return waits

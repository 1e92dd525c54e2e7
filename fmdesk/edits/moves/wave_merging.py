"""Making one wave of two, when a postponed wave lands on the dates of another."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from fmdesk.edits.deletion import remove_with_dependants
from fmdesk.edits.moves.checklists import apply_checklist, checklist_of, steps_of
from fmdesk.edits.moves.wave_links import hand_over_links
from fmdesk.edits.moves.wave_names import is_named_by_user
from fmdesk.edits.scheduling.resources import set_demands
from fmdesk.edits.seating.shared_tasks import own_task
from fmdesk.model.draft import Draft
from fmdesk.model.moves.lines import Line
from fmdesk.model.moves.logistics import Demand
from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Task
from fmdesk.planning.moves.schedule_rules import has_begun, is_wave
from fmdesk.planning.scheduling.scheduler import timetable


def _can_dissolve(project: Project, wave: Element, host: Element) -> bool:
    """Return whether the wave has nothing of its own that would be lost: a name, a note, spaces or a deadline."""
    task = project.get(Task, wave.task_id)
    has_more = task.description or task.closed_ids or task.from_ids or task.to_ids
    is_as_urgent = task.deadline in (None, project.get(Task, host.task_id).deadline)
    return is_as_urgent and not has_more and not is_named_by_user(project, wave)


def waves_to_merge(project: Project, tasks: Sequence[Element], postponed_ids: Collection[str]) -> dict[str, str]:
    """Map each postponed wave to one with the same dates. Only its own people then need new papers."""
    times, hosts, merges = timetable(project), dict[object, Element](), {}
    for wave in sorted((e for e in tasks if is_wave(project, e)), key=lambda each: each.id in postponed_ids):
        timing = times[wave.id]
        host = hosts.setdefault((wave.schedule_id, timing.start_at, timing.finish_at), wave)
        if host is not wave and wave.id in postponed_ids and _can_dissolve(project, wave, host):
            merges[wave.id] = host.id
    return merges


def merge_wave(draft: Draft, wave: Element, host: Element) -> None:
    """Give the host the wave's moves, links and crews, and its checklist if the host has none. Then remove the wave."""
    draft.notes.append(f"“{label(draft, wave.id)}” joins “{label(draft, host.id)}”, which is on the same day.")
    task_id, host_task_id = own_task(draft, wave).id, own_task(draft, host).id
    wave, host = draft.get(Element, wave.id), draft.get(Element, host.id)
    for line in draft.where(Line, "task_id", task_id):
        draft.update(line, task_id=host_task_id)
    units: dict[str, float] = {}
    for demand in (*draft.where(Demand, "task_id", host_task_id), *draft.where(Demand, "task_id", task_id)):
        units[demand.resource_id] = max(demand.units, units.get(demand.resource_id, 0))
    set_demands(draft, host, units)
    if not steps_of(draft, host) and (checklist := checklist_of(draft, wave)):
        draft.take(replace(apply_checklist(draft, checklist, [host]), notes=()))
    hand_over_links(draft, wave, host)
    remove_with_dependants(draft, [wave, *(each for each in steps_of(draft, wave) if not has_begun(each))])

"""Keeping the links around waves right when their dates and their people change."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, product

from fmdesk.edits.moves.checklists import steps_of
from fmdesk.model.base import new_id
from fmdesk.model.draft import Draft
from fmdesk.model.scheduling.schedules import Element, Link, Schedule
from fmdesk.model.scheduling.task_tree import elements_in, loop_through
from fmdesk.planning.moves.schedule_rules import is_wave
from fmdesk.planning.moves.sequencing.time_windows import Waits
from fmdesk.planning.scheduling.scheduler import timetable


def _add_link(draft: Draft, link: Link) -> None:
    """Add a link, unless the two tasks have one or it would close a loop."""
    known = (each.predecessor_id for each in draft.where(Link, "successor_id", link.successor_id))
    if link.predecessor_id not in (*known, link.successor_id) and not loop_through(draft, link):
        draft.put(link)


def _wave_order(draft: Draft, wave_ids: Collection[str]) -> list[Link]:
    links = (each for wave_id in wave_ids for each in draft.where(Link, "successor_id", wave_id))
    return [each for each in links if each.by_sequencing and each.predecessor_id in wave_ids]


def _sort_rows(draft: Draft, wave_ids: Sequence[str]) -> None:
    """Deal the rows that the waves and their checklists have among their siblings out again, in this order."""
    siblings = defaultdict(list)
    for wave in (draft.get(Element, each) for each in wave_ids):
        for row in sorted((wave, *steps_of(draft, wave)), key=lambda each: each.position):
            siblings[row.schedule_id, row.parent_id].append(row)
    for rows in siblings.values():
        for row, position in zip(rows, sorted(each.position for each in rows), strict=True):
            if row.position != position:
                draft.update(row, position=position)


def put_waves_in_order(draft: Draft, schedule: Schedule) -> None:
    """Link each wave to those of the next date, in place of their old order, and sort their rows."""
    times = timetable(draft)
    waves = sorted((e.id for e in elements_in(draft, schedule) if is_wave(draft, e)), key=lambda e: times[e].start_at)
    dates = [list(group) for _, group in groupby(waves, lambda each: times[each].start_at)]
    pairs = (pair for earlier, later in pairwise(dates) for pair in product(earlier, later))
    wanted = dict.fromkeys(pair for pair in pairs if times[pair[0]].finish_at <= times[pair[1]].start_at)
    for link in _wave_order(draft, set(waves)):
        if (link.predecessor_id, link.successor_id) not in wanted:
            draft.remove(link)
    for earlier, later in wanted:
        _add_link(draft, Link(predecessor_id=earlier, successor_id=later, by_sequencing=True))
    _sort_rows(draft, waves)


def pass_on_links(draft: Draft, waits: Waits, hosts: Mapping[str, Sequence[str]], emptied: Collection[str]) -> None:
    """Make whatever comes before or after some people's moves do so in the tasks that now hold them.

    `hosts` gives, for each task that people have left, those that they went to. The `emptied` are about to be removed.
    """
    times = timetable(draft)
    waves = {each.id for each in draft.all(Element) if is_wave(draft, each)}
    for link in _wave_order(draft, waves):
        if times[link.predecessor_id].finish_at > times[link.successor_id].start_at:
            draft.remove(link)  # It would make the new links look like loops.

    def holders(element_id: str) -> list[str]:
        return [each for each in (element_id, *hosts.get(element_id, ())) if each not in emptied]

    steps = {step.id for each in emptied for step in steps_of(draft, draft.get(Element, each))}
    links: dict[Link, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for wait in (each for own in waits.values() for each in own):
        links[wait.link][0].append(wait.before.id)
        links[wait.link][1].append(wait.after.id)
    for element_id in emptied:
        for link in draft.where(Link, "predecessor_id", element_id):
            if not link.by_sequencing:
                links.setdefault(link, ([element_id], [link.successor_id]))
    for link, (befores, afters) in links.items():
        ends = {link.predecessor_id, link.successor_id}
        if not (link.by_sequencing or ends & {*emptied, *hosts}) or ends & steps:
            continue
        last = max((e for each in befores for e in holders(each)), key=lambda e: times[e].finish_at, default=None)
        first = min((e for each in afters for e in holders(each)), key=lambda e: times[e].start_at, default=None)
        if last and first and (last, first) != (link.predecessor_id, link.successor_id):
            if link.by_sequencing and draft.find(Link, link.id):
                draft.remove(link)
            _add_link(draft, replace(link, id=new_id(), predecessor_id=last, successor_id=first))


def hand_over_links(draft: Draft, wave: Element, heir: Element) -> None:
    """Give another wave the links that the user made to a wave and from it."""
    steps = {each.id for each in steps_of(draft, wave)}
    for end in ("predecessor_id", "successor_id"):
        for link in draft.where(Link, end, wave.id):
            if not link.by_sequencing and steps.isdisjoint((link.predecessor_id, link.successor_id)):
                before, after = (heir.id if e == wave.id else e for e in (link.predecessor_id, link.successor_id))
                _add_link(draft, replace(link, id=new_id(), predecessor_id=before, successor_id=after))

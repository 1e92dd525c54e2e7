"""The names of waves. They follow the order of the dates, and a name that has been on paper is never used again."""

import re
from collections.abc import Collection, Sequence
from string import ascii_lowercase
from typing import NamedTuple

from fmdesk.edits.fields import set_task_fields
from fmdesk.edits.moves.checklists import rename_with_steps
from fmdesk.model.draft import Draft
from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.scheduling.task_tree import elements_in, root_schedule
from fmdesk.planning.moves.manifest import issued_moves
from fmdesk.planning.moves.schedule_rules import is_wave
from fmdesk.planning.scheduling.scheduler import timetable


class _Rank(NamedTuple):
    """A wave's place in the order of names: Wave 2, Wave 2a, Wave 2b, Wave 3."""

    number: int
    letters: str = ""

    def __str__(self) -> str:
        return f"Wave {self.number}{self.letters}"


def _rank_of(name: str) -> _Rank | None:
    found = re.fullmatch(r"Wave (\d{1,9})([a-z]{0,9})", name)
    return _Rank(int(found[1]), found[2]) if found else None


def is_named_by_user(project: Project, wave: Element) -> bool:
    return _rank_of(label(project, wave.id)) is None


def _used_ranks(project: Project, schedule: Schedule) -> set[_Rank]:
    names = {label(project, each.id) for each in elements_in(project, schedule)}
    names.update(move.wave for move in issued_moves(project, [root_schedule(project, schedule).id]).values())
    return set(filter(None, map(_rank_of, names)))


def _free_rank(used: Collection[_Rank], before: _Rank | None, after: _Rank | None) -> _Rank:
    """Return a rank between two others. Where there is none, it comes after all that have been used."""
    if before and after:
        stems = (before.letters[:-1], before.letters)
        for rank in (_Rank(before.number, stem + letter) for stem in stems for letter in ascii_lowercase):
            if before < rank < after and rank not in used:
                return rank
    return _Rank(max((each.number for each in used), default=0) + 1)


def name_in_date_order(
    draft: Draft,
    schedule: Schedule,
    added: Sequence[str],
    redated: Collection[str] = (),
    dissolved: Collection[str] = (),
) -> None:
    """Name the added waves, and rename any redated one whose name would be out of order.

    Everyone in those needs new papers anyway. Other waves keep their names, as do those that the user has named.
    """
    times, used = timetable(draft), _used_ranks(draft, schedule)
    waves = (each.id for each in elements_in(draft, schedule) if is_wave(draft, each) and each.id not in dissolved)
    ranks = {each: rank for each in waves if (rank := _rank_of(label(draft, each)))}
    settled = {each: rank for each, rank in ranks.items() if each not in redated}

    def neighbours(wave_id: str) -> tuple[_Rank | None, _Rank | None]:
        start, dated = times[wave_id].start_at, sorted((times[each].start_at, rank) for each, rank in settled.items())
        return (
            next((rank for at, rank in reversed(dated) if at < start), None),
            next((rank for at, rank in dated if at > start), None),
        )

    unnamed = list(added)
    for wave_id in sorted(ranks.keys() - settled.keys(), key=lambda each: (times[each].start_at, ranks[each])):
        (before, after), rank = neighbours(wave_id), ranks[wave_id]
        if before is None or (before < rank and (after is None or rank < after)):
            settled[wave_id] = rank
        else:
            unnamed.append(wave_id)
    for wave_id in sorted(unnamed, key=lambda each: times[each].start_at):
        settled[wave_id] = rank = _free_rank(used, *neighbours(wave_id))
        used.add(rank)
        if wave_id not in ranks:
            set_task_fields(draft, draft.get(Element, wave_id), name=str(rank))
        else:
            rename_with_steps(draft, draft.get(Element, wave_id), str(rank))
            draft.notes.append(f"“{ranks[wave_id]}” becomes “{rank}”, so that the names follow the dates.")

"""Editing interactions through the adjacency matrix."""

from dataclasses import replace

from fmdesk.model.draft import Draft
from fmdesk.model.project import Project
from fmdesk.model.seating.programs import Interaction, SpaceProgram
from fmdesk.planning.seating.interactions import interactions_of, weight_of


def actor_and_program(project: Project, party_id: str) -> tuple[str, str | None]:
    """Return the ids of the actor and the program that a person, department or program stands for."""
    program = project.find(SpaceProgram, party_id)
    return (program.actor_id, program.id) if program else (party_id, None)


def new_interaction(project: Project, one_id: str, other_id: str) -> Interaction:
    (from_id, from_program_id), (to_id, to_program_id) = (
        actor_and_program(project, one_id),
        actor_and_program(project, other_id),
    )
    return Interaction(from_id=from_id, to_id=to_id, from_program_id=from_program_id, to_program_id=to_program_id)


def between(project: Project, one_id: str, other_id: str) -> list[Interaction]:
    """Return the interactions between two parties, in either direction."""
    found = [
        each
        for each in interactions_of(project, actor_and_program(project, one_id)[0])
        if {one_id, other_id} in ({each.from_id, each.to_id}, {each.from_program_id, each.to_program_id})
    ]
    return sorted(found, key=lambda each: each.id)


def set_weight(draft: Draft, one_id: str, other_id: str, weight: float | None) -> None:
    """Set the weight between two parties by scaling the frequency alone. No weight removes their interactions."""
    found = between(draft, one_id, other_id)
    if not weight:
        for each in found:
            draft.remove(each)
    elif total := sum(map(weight_of, found)):
        for each in found:
            frequency = 1 if each.daily_frequency is None else each.daily_frequency
            draft.update(each, daily_frequency=round(frequency * weight / total, 6))
    else:
        first = found[0] if found else new_interaction(draft, one_id, other_id)
        once = replace(first, daily_frequency=1.0, importance=first.importance or None)
        draft.put(replace(once, daily_frequency=round(weight / (weight_of(once) or 1), 6)))

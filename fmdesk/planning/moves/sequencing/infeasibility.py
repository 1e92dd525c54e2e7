"""Why a restack has no order, and what would help."""

from collections import Counter, defaultdict
from functools import cache
from math import ceil

from fmdesk.model.naming import counted, date_text, label, listed
from fmdesk.planning.moves.sequencing.bounds import LowerBounds
from fmdesk.planning.moves.sequencing.chains import find_queues
from fmdesk.planning.moves.sequencing.formulation import Formulation
from fmdesk.planning.moves.sequencing.problem import SequencingProblem
from fmdesk.planning.scheduling.constraints import NEVER


def _names(formulation: Formulation, movers: list[int]) -> str:
    return listed(sorted(label(formulation.project, formulation.journeys[each][0].subject_id) for each in movers))


def _overfull(formulation: Formulation, problem: SequencingProblem) -> str | None:
    for space, count in problem.coming.items():
        if space is not None and count > (seats := problem.seats[space][-1].to_enter):
            movers = [number for number, each in enumerate(problem.movers) if each.target == space]
            where = label(formulation.project, formulation.journeys[movers[0]][-1].target_id)
            return (
                f"{counted(count, 'person')} would end up in {where} ({_names(formulation, movers)}), which has "
                f"{counted(seats, 'seat')} for them. Send {count - seats} elsewhere, plan a move for someone who "
                "stays there, or raise its capacity."
            )
    return None


def _out_of_time(formulation: Formulation) -> str | None:
    problem, sizes = formulation.problem, Counter(each.group for each in formulation.problem.movers)
    for group in sorted((each for each in sizes if problem.due[each] != NEVER), key=lambda each: problem.due[each]):
        due, cause = problem.due[group], formulation.dating.cause(group)
        task = label(formulation.project, formulation.groups[group].element_id)
        if not any(problem.allowed(group, each) for each in range(due + 1)):
            return f"No move window suits the moves of “{task}”, because of {cause}. Change the windows, or that date."
        people = sum(count for each, count in sizes.items() if problem.due[each] <= due)
        if people > sum(map(problem.limit, range(due + 1))):
            return (
                f"{counted(people, 'person')} must move by {date_text(formulation.windows[due].when)}, "
                f"because of {cause}, and until then there is room for {sum(map(problem.limit, range(due + 1)))}. "
                f"Allow {ceil(people / (due + 1))} in a wave, start earlier or move more often."
            )
    return None


def _against_links(formulation: Formulation, problem: SequencingProblem) -> str | None:
    """Explain if someone's seat is freed only by tasks that are linked to come after their own."""
    if not problem.leaders:
        return None

    @cache
    def earlier_than(group: int) -> set[int]:
        found: set[int] = set()
        pending = [group]
        while pending:
            leaders = set(problem.leaders.get(pending.pop(), ())) - found
            found |= leaders
            pending += leaders
        return found

    def who(mover: int) -> str:
        task = label(formulation.project, formulation.groups[problem.movers[mover].group].element_id)
        return f"{_names(formulation, [mover])} (“{task}”)"

    leavers = defaultdict(list)
    for number, mover in enumerate(problem.movers):
        leavers[mover.origin].append(number)
    arrivals = {(mover.target, mover.group): number for number, mover in enumerate(problem.movers)}
    for (target, group), number in arrivals.items():
        if target is not None:
            later = [each for each in leavers[target] if group in earlier_than(problem.movers[each].group)]
            if later and len(later) >= problem.most_seats(target):
                where = label(formulation.project, formulation.journeys[number][-1].target_id)
                return (
                    f"{who(number)} needs the seat of {who(later[0])} in {where}, but links put those tasks in the "
                    "opposite order. Put both moves in one task, or remove the links."
                )
    return None


def _cycle_advice(formulation: Formulation, cycle: list[int]) -> str:
    seat = "name swing space that has a free seat" if formulation.wave_rules.swing_ids else "free one desk"
    fits = len(cycle) <= formulation.problem.largest_wave
    size = f"allow {len(cycle)} in a wave"
    other = size
    if formulation.problem.has_turnaround:
        other = "drop the turnaround" if fits else f"drop the turnaround and {size}"
    return f"These {len(cycle)} people form a cycle: {_names(formulation, cycle)}. {other.capitalize()}, or {seat}."


def _blocked(formulation: Formulation, cycles: list[list[int]]) -> str | None:
    problem, longest = formulation.problem, max(cycles, key=len, default=[])
    blocked = longest and (problem.has_turnaround or len(longest) > problem.largest_wave)
    return _cycle_advice(formulation, longest) if blocked else None


def evident_obstacle(formulation: Formulation) -> str | None:
    """Explain why no plan exists, if that can be seen without a search."""
    problem = formulation.problem
    for weekday in problem.weekdays:
        if obstacle := _overfull(formulation, weekday) or _against_links(formulation, weekday):
            return obstacle
    if (obstacle := _out_of_time(formulation)) or problem.by_day:
        return obstacle
    never_vacant = all(
        problem.most_seats(each) <= min(problem.present[each], problem.coming[each]) for each in problem.swing
    )
    # A vacancy at the head of a chain passes through the chain's seats, and might be borrowed on its way.
    borrowable = problem.has_vacancy and any(problem.coming[each] for each in problem.swing)
    return _blocked(formulation, LowerBounds(problem).cycles) if never_vacant and not borrowable else None


def likely_obstacle(formulation: Formulation, *, proven: bool) -> str:
    """Give the likeliest cause after a search has found no plan."""
    problem, project = formulation.problem, formulation.project
    opening = (
        "These moves have no order that works." if proven else "No order that works was found in the time allowed."
    )
    origins, targets = [each.origin for each in problem.movers], [each.target for each in problem.movers]
    queues = find_queues(
        range(len(origins)), origins, targets, lambda each: problem.most_seats(each) - problem.present[each]
    )
    spare = any(problem.seats[each][-1].to_enter > problem.coming[each] for each in problem.swing)
    if not spare and (advice := _blocked(formulation, queues.cycles)):
        return f"{opening} {advice}"
    more = "Allow more people in a wave, start earlier, move more often or add swing space."
    if problem.leaders:
        more += " Move tasks that are linked cannot share a wave, so removing those links may help too."
    for space, seats in enumerate(problem.seats):
        for window in range(len(seats)):
            if problem.may_stay(space, window) < problem.present[space]:
                movers = [number for number, each in enumerate(origins) if each == space]
                return (
                    f"{opening} {label(project, formulation.space_ids[space])} closes, or is taken by a move "
                    f"that is left alone, so {_names(formulation, movers)} must leave it by "
                    f"{date_text(formulation.windows[window].when)}. {more}"
                )
    if (due := min(problem.due)) != NEVER:
        group = problem.due.index(due)
        return (
            f"{opening} The moves of “{label(project, formulation.groups[group].element_id)}” must be done by "
            f"{date_text(formulation.windows[due].when)}, because of {formulation.dating.cause(group)}. {more}"
        )
    if problem.leaders:
        return f"{opening} Links between the move tasks make people go before their seats are free. Remove those links."
    return f"{opening} {_blocked(formulation, queues.cycles) or more}"

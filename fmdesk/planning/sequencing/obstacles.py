"""Why a restack has no order, and what would help."""

from collections import Counter, defaultdict
from functools import cache

from fmdesk.model.naming import counted, label, listed, spoken
from fmdesk.planning.constraints import NEVER
from fmdesk.planning.sequencing.bounds import LowerBounds
from fmdesk.planning.sequencing.situation import Situation
from fmdesk.planning.sequencing.tracing import trace


def _names(situation: Situation, movers: list[int]) -> str:
    return listed(sorted(label(situation.project, situation.journeys[each][0].subject_id) for each in movers))


def _overfull(situation: Situation) -> str | None:
    puzzle = situation.puzzle
    for space, count in puzzle.coming.items():
        if space is not None and count > (seats := puzzle.seats[space][-1].to_enter):
            movers = [number for number, each in enumerate(puzzle.movers) if each.target == space]
            where = label(situation.project, situation.journeys[movers[0]][-1].target_id)
            return (
                f"{counted(count, 'person')} would end up in {where} ({_names(situation, movers)}), which has "
                f"{counted(seats, 'seat')} for them. Send {count - seats} elsewhere, plan a move for someone who "
                "stays there, or raise its capacity."
            )
    return None


def _out_of_time(situation: Situation) -> str | None:
    puzzle, sizes = situation.puzzle, Counter(each.group for each in situation.puzzle.movers)
    for group in sorted((each for each in sizes if puzzle.due[each] != NEVER), key=lambda each: puzzle.due[each]):
        due, cause = puzzle.due[group], situation.dating.cause(group)
        task = label(situation.project, situation.groups[group].element_id)
        if not any(puzzle.allowed(group, each) for each in range(due + 1)):
            return f"No move window suits the moves of “{task}”, because of {cause}. Change the windows, or that date."
        people = sum(count for each, count in sizes.items() if puzzle.due[each] <= due)
        if people > sum(map(puzzle.limit, range(due + 1))):
            return (
                f"{counted(people, 'person')} must move by {spoken(situation.windows[due].when)}, because of {cause}, "
                f"and until then there is room for {sum(map(puzzle.limit, range(due + 1)))}. Allow "
                f"{-(-people // (due + 1))} in a wave, start earlier or move more often."
            )
    return None


def _against_links(situation: Situation) -> str | None:
    """Someone whose seat is freed only by tasks that are linked to come after their own."""
    puzzle = situation.puzzle
    if not puzzle.leaders:
        return None

    @cache
    def earlier_than(group: int) -> set[int]:
        found: set[int] = set()
        pending = [group]
        while pending:
            leaders = set(puzzle.leaders.get(pending.pop(), ())) - found
            found |= leaders
            pending += leaders
        return found

    def who(mover: int) -> str:
        task = label(situation.project, situation.groups[puzzle.movers[mover].group].element_id)
        return f"{_names(situation, [mover])} (“{task}”)"

    leavers = defaultdict(list)
    for number, mover in enumerate(puzzle.movers):
        leavers[mover.origin].append(number)
    arrivals = {(mover.target, mover.group): number for number, mover in enumerate(puzzle.movers)}
    for (target, group), number in arrivals.items():
        if target is not None:
            later = [each for each in leavers[target] if group in earlier_than(puzzle.movers[each].group)]
            if later and len(later) >= puzzle.most_seats(target):
                where = label(situation.project, situation.journeys[number][-1].target_id)
                return (
                    f"{who(number)} needs the seat of {who(later[0])} in {where}, but links put those tasks in the "
                    "opposite order. Put both moves in one task, or remove the links."
                )
    return None


def _cycle_advice(situation: Situation, cycle: list[int]) -> str:
    seat = "name swing space that has a free seat" if situation.wishes.swing_ids else "free one desk"
    fits = len(cycle) <= situation.puzzle.largest_wave
    size = f"allow {len(cycle)} in a wave"
    other = size
    if situation.puzzle.has_turnaround:
        other = "drop the turnaround" if fits else f"drop the turnaround and {size}"
    return f"These {len(cycle)} people form a cycle: {_names(situation, cycle)}. {other.capitalize()}, or {seat}."


def _blocked(situation: Situation, cycles: list[list[int]]) -> str | None:
    puzzle, longest = situation.puzzle, max(cycles, key=len, default=[])
    blocked = longest and (puzzle.has_turnaround or len(longest) > puzzle.largest_wave)
    return _cycle_advice(situation, longest) if blocked else None


def plain_obstacle(situation: Situation) -> str | None:
    """One that needs no search to see."""
    puzzle = situation.puzzle
    if obstacle := _overfull(situation) or _against_links(situation) or _out_of_time(situation):
        return obstacle
    never_vacant = all(
        puzzle.most_seats(each) <= min(puzzle.present[each], puzzle.coming[each]) for each in puzzle.swing
    )
    # A vacancy at the head of a chain passes through the chain's seats, and might be borrowed on its way.
    borrowable = puzzle.has_vacancy and any(puzzle.coming[each] for each in puzzle.swing)
    return _blocked(situation, LowerBounds(puzzle).cycles) if never_vacant and not borrowable else None


def likely_obstacle(situation: Situation, *, proven: bool) -> str:
    """After a search that found no plan."""
    puzzle, project = situation.puzzle, situation.project
    opening = (
        "These moves have no order that works." if proven else "No order that works was found in the time allowed."
    )
    origins, targets = [each.origin for each in puzzle.movers], [each.target for each in puzzle.movers]
    queues = trace(range(len(origins)), origins, targets, lambda each: puzzle.most_seats(each) - puzzle.present[each])
    spare = any(puzzle.seats[each][-1].to_enter > puzzle.coming[each] for each in puzzle.swing)
    if not spare and (advice := _blocked(situation, queues.cycles)):
        return f"{opening} {advice}"
    more = "Allow more people in a wave, start earlier, move more often or add swing space."
    if puzzle.leaders:
        more += " Move tasks that are linked cannot share a wave, so removing those links may help too."
    for space, seats in enumerate(puzzle.seats):
        for window in range(len(seats)):
            if puzzle.may_stay(space, window) < puzzle.present[space]:
                movers = [number for number, each in enumerate(origins) if each == space]
                return (
                    f"{opening} {label(project, situation.space_ids[space])} closes, or is taken by a move "
                    f"that is left alone, so {_names(situation, movers)} must leave it by "
                    f"{spoken(situation.windows[window].when)}. {more}"
                )
    if (due := min(puzzle.due)) != NEVER:
        group = puzzle.due.index(due)
        return (
            f"{opening} The moves of “{label(project, situation.groups[group].element_id)}” must be done by "
            f"{spoken(situation.windows[due].when)}, because of {situation.dating.cause(group)}. {more}"
        )
    if puzzle.leaders:
        return f"{opening} Links between the move tasks make people go before their seats are free. Remove those links."
    return f"{opening} {_blocked(situation, queues.cycles) or more}"

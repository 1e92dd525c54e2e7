"""Why each move gets another date, and who is stuck when no plan works."""

from collections import Counter

from fmdesk.model.naming import counted, date_text, label, listed
from fmdesk.planning.moves.no_shows import held_up
from fmdesk.planning.moves.replanning.formulation import Formulation
from fmdesk.planning.moves.replanning.problem import Visit
from fmdesk.planning.moves.replanning.repair import cycles_among
from fmdesk.planning.moves.replanning.solver import Solution
from fmdesk.planning.moves.sequencing.problem import Plan
from fmdesk.planning.scheduling.constraints import NEVER
from fmdesk.planning.scheduling.worktime import to_datetime, to_instant


def _names(formulation: Formulation, moves: list[int]) -> str:
    return listed(sorted({label(formulation.project, formulation.legs[each][0].subject_id) for each in moves}))


def _place(formulation: Formulation, space: int) -> str:
    return label(formulation.project, formulation.seats.ids[space])


def _holders(formulation: Formulation, space: int, at: int) -> str:
    """Name those who have a space then, and leave it later on a date that is fixed, as in a postponed wave."""
    mover_ids, moment = {legs[0].subject_id for legs in formulation.legs}, to_datetime(at)
    stays = formulation.view.people.stays_in(formulation.seats.ids[space])
    leaving = (
        e.subject_id for e in stays if e.departure and e.start <= moment < e.end and e.subject_id not in mover_ids
    )
    return listed(sorted(label(formulation.project, each) for each in leaving))


def _day(instant: int) -> str:
    return date_text(to_datetime(instant).date())


def _why_not_kept(formulation: Formulation, number: int) -> str:
    """Say which of a move's own dates rules out the one that it has."""
    for leg in formulation.legs[number]:
        start = to_instant(leg.start)
        if leg.line.no_show:
            return "Held back: their seat was not free" if leg.line.held_up else "Did not move"
        if start < formulation.opens:
            return "The date has passed"
        if formulation.rules.is_blackout(start):
            return f"{_day(start)} is a blackout day"
        if formulation.breaks_windows(leg.element_id):
            return f"{_day(start)} is not a move window"
    return f"Because of {formulation.dating.cause(formulation.problem.moves[number].group or 0)}"


def _held_back(formulation: Formulation) -> dict[str, str]:
    """Give the reason of those who stayed behind and could not have moved, since another who stayed had their seat."""
    project, view = formulation.project, formulation.view
    missed = {leg.subject_id: leg for leg in view.people.legs if leg.line.no_show}
    named = {each: leg for each, leg in missed.items() if not leg.line.held_up}
    holds = {each: held_up(project, view, list(missed.values()), [leg]) for each, leg in named.items()}
    found: dict[str, str] = {}
    for stayer_id, waiting in holds.items():
        for person_id, holder_id in waiting.items():
            # Two who were both named as staying, and wait for each other, are not held back by each other.
            if stayer_id not in holds.get(person_id, ()):
                seat = label(project, missed[person_id].target_id)
                found.setdefault(person_id, f"Held back: {label(project, holder_id)} still had {seat}")
    return found


def reasons(formulation: Formulation, plan: Plan) -> dict[str, str]:
    """Say, for each person whose move the plan changes, why it cannot stay as it is."""
    problem, found = formulation.problem, dict[str, str]()
    visits, heads, held_back = problem.visits(plan), problem.heads(plan), _held_back(formulation)

    def obstacle(number: int, place: int | None, at: int, *, is_full: bool) -> str | None:
        mover = problem.moves[number].mover
        for space in problem.spaces_of(place):
            present = [
                each.leaving if each.leaving is not None else each.entering or 0
                for each in visits[space]
                if each.start <= at < each.end
            ]
            others = [each for each in present if problem.moves[each].mover != mover]
            # Those who were to move together, and all gave way in a full wave, do not hold each other up.
            together = (problem.moves[e].slot == problem.moves[number].slot and problem.may_keep(e) for e in others)
            if len(others) >= problem.seats_at(space, at) and not (is_full and any(together)):
                where, names = (
                    _place(formulation, space),
                    _names(formulation, others) or _holders(formulation, space, at),
                )
                return f"Waits for {names} to leave {where}" if names else f"{where} is not free yet"
        return None

    def reason(number: int) -> str:
        move = problem.moves[number]
        if not problem.may_keep(number):
            return held_back.get(formulation.legs[number][0].subject_id) or _why_not_kept(formulation, number)
        steps = [(move.slot, move.target), *([move.stop] if move.stop else [])]
        used = [problem.slots[each] for each, _ in steps if move.needs_movers]
        full = next((each for each in used if heads[each.wave] >= problem.limits[each.wave]), None)
        for slot, place in steps:
            if waiting := obstacle(number, place, problem.slots[slot].enters, is_full=full is not None):
                return waiting
        if full:
            return f"The wave of {_day(full.start)} is full"
        if move.group in problem.leaders:
            return "Follows a task that is linked before theirs"
        return "Makes room, so that fewer people change"

    for number in problem.changed_moves(plan):
        found.setdefault(formulation.legs[number][0].subject_id, reason(number))
    return found


def evident_obstacle(formulation: Formulation) -> str | None:
    """Explain why no plan exists, if that can be seen without a search."""
    problem = formulation.problem
    if stuck := [number for number, move in enumerate(problem.moves) if not move.arrival_slots]:
        group = problem.moves[stuck[0]].group or 0
        alike = [each for each in stuck if problem.moves[each].group == group]
        return (
            f"No move window is left for {_names(formulation, alike)}, because of {formulation.dating.cause(group)}. "
            "Change that date, or add move windows before it."
        )
    last_moves = [mover.moves[-1] for mover in problem.movers if mover.leaves == NEVER]
    coming = Counter(space for each in last_moves for space in problem.spaces_of(problem.moves[each].target))
    for space, count in coming.items():
        if count > (seats := problem.seats_at(space, NEVER - 1)):
            arriving = [each for each in last_moves if space in problem.spaces_of(problem.moves[each].target)]
            return (
                f"{_names(formulation, arriving)} would end up in {_place(formulation, space)}, which has "
                f"{counted(seats, 'seat')} for them. No date can mend that: send {count - seats} elsewhere, or plan a "
                "move for someone who stays there."
            )
    return None


def _must_leave(formulation: Formulation, space: int, visits: list[Visit]) -> str | None:
    at = formulation.problem.overflow(space, visits)
    leaving = [each.leaving for each in visits if at and each.leaving is not None and each.start < at < each.end]
    if at is None or not leaving or not (cause := formulation.seats.causes[space].get(at)):
        return None
    earlier = "" if formulation.latitude.allow_earlier else " allow earlier moves,"
    return (
        f"{_names(formulation, leaving)} cannot leave {_place(formulation, space)} by {_day(at)}, when {cause}. "
        f"Add a move window before then,{earlier} or put off what needs the space."
    )


def likely_obstacle(formulation: Formulation, solution: Solution) -> str:
    """Say who is stuck and what would help, after a search has found no plan."""
    problem = formulation.problem
    opening = "No plan keeps all the rules." if solution.proven else "No plan was found in the time allowed."
    if cycle := max(cycles_among(solution.blocked), key=len, default=None):
        together = "Drop the turnaround" if formulation.schedule.turnaround else f"Allow {len(cycle)} in a wave"
        names = _names(formulation, [each.move for each in cycle])
        return (
            f"{opening} {names} each wait for the seat of another of them. "
            f"{together}, or give the schedule swing space with a free seat."
        )
    for space, visits in problem.visits(solution.plan).items():
        if advice := _must_leave(formulation, space, visits):
            return f"{opening} {advice}"
    stuck = [each.move for each in solution.blocked if each.move in solution.faults] or sorted(solution.faults)
    more = "Allow more people in a wave, add move windows or swing space, or unlock a task."
    for group in sorted({each for number in stuck if (each := problem.moves[number].group) is not None}):
        if formulation.dating.due[group] != NEVER or group in problem.leaders:
            late = [each for each in stuck if problem.moves[each].group == group]
            cause = formulation.dating.cause(group)
            return f"{opening} {_names(formulation, late)} cannot move in time, because of {cause}. {more}"
    return f"{opening} {_names(formulation, stuck)} cannot move, because their seats are not free. {more}"

"""Ends a plan sooner by putting its last waves together. A search that runs out of time leaves a tail of small ones."""

from fmdesk.planning.moves.replanning.problem import ReplanningProblem
from fmdesk.planning.moves.sequencing.problem import Plan


def _with_moves_in(plan: Plan, moves: set[int], slot: int) -> Plan:
    """Return the plan with those moves in the slot. A stop that would no longer come before its move goes."""
    arrivals = [slot if number in moves else arrival for number, arrival in enumerate(plan.arrivals)]
    stops = {number: stop for number, stop in plan.stops.items() if number not in moves or stop.window < slot}
    return Plan(arrivals, stops)


def _without_last_wave(problem: ReplanningProblem, plan: Plan) -> Plan | None:
    """Return a better valid plan in which the last wave goes, whole, to the first slot that can take it."""
    score = problem.score(plan)
    moves = {number for own in problem.members.values() for number in own if plan.arrivals[number] == score.finish}
    for slot in range(score.finish):
        if not all(slot in problem.moves[each].arrival_slots for each in moves):
            continue
        trial, wave = _with_moves_in(plan, moves, slot), problem.slots[slot].wave
        has_room = problem.heads(trial)[wave] <= problem.limits[wave]  # Far quicker to tell than the faults.
        if has_room and problem.score(trial) < score and not problem.faults(trial):
            return trial
    return None


def _without_last_stop(problem: ReplanningProblem, plan: Plan) -> Plan | None:
    """Return a better valid plan in which the last to make a new stop goes direct, and those who need the seat wait."""
    new_stops = [number for number, stop in plan.stops.items() if stop != problem.moves[number].stop]
    if not new_stops:
        return None
    stopping = max(new_stops, key=plan.departure)
    slot, changed = plan.arrivals[stopping], set(problem.changed_moves(plan))
    trial = Plan(plan.arrivals, {number: stop for number, stop in plan.stops.items() if number != stopping})
    while faults := problem.faults(trial):
        waiting = {each for each in faults & changed if trial.arrivals[each] < slot}
        if not waiting:
            return None
        trial = _with_moves_in(trial, waiting, slot)
    return trial if problem.score(trial) < problem.score(plan) else None


def gather_last_waves(problem: ReplanningProblem, plan: Plan) -> Plan:
    """Do away with the last wave and the last stop of a valid plan, for as long as that changes nobody else."""
    while better := _without_last_wave(problem, plan) or _without_last_stop(problem, plan):
        plan = better
    return plan

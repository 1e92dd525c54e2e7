"""Ends a plan sooner by putting its last waves together. A search that runs out of time leaves a tail of small ones."""

from fmdesk.planning.moves.replanning.problem import ReplanningProblem
from fmdesk.planning.moves.sequencing.problem import Plan


def _brought_forward(plan: Plan, moves: set[int], slot: int) -> Plan:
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
        trial, wave = _brought_forward(plan, moves, slot), problem.slots[slot].wave
        has_room = problem.heads(trial)[wave] <= problem.limits[wave]  # Far quicker to tell than the faults.
        if has_room and problem.score(trial) < score and not problem.faults(trial):
            return trial
    return None


def gather_last_waves(problem: ReplanningProblem, plan: Plan) -> Plan:
    """Bring the last wave of a valid plan forward again and again, as long as that changes nobody else."""
    while shorter := _without_last_wave(problem, plan):
        plan = shorter
    return plan

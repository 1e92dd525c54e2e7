"""Putting the last waves of a new plan together."""

from dataclasses import replace

import pytest

from fmdesk.planning.moves.replanning.gathering import gather_last_waves
from fmdesk.planning.moves.replanning.problem import Move, Mover, ReplanningProblem, Slot
from fmdesk.planning.moves.sequencing.problem import Plan, Stop

WEEKS, DESKS = 8, 6


def problem_of(journeys, limit, turnaround=0, planned=0):
    """People who were to go from one desk to another in the planned week. Week 0 is closed."""
    weeks = frozenset(range(1, WEEKS))
    return ReplanningProblem(
        movers=[Mover((each,), True) for each in range(len(journeys))],
        moves=[Move(each, *desks, planned, None, weeks, weeks, 0, True) for each, desks in enumerate(journeys)],
        slots=[
            Slot(10 * each, 10 * each + 1, 10 * each + 1, 10 * each + 1 + turnaround, each) for each in range(WEEKS)
        ],
        limits=dict.fromkeys(range(WEEKS), limit),
        capacities=[1] * DESKS,
        counted_in=[(each,) for each in range(DESKS)],
        blocks=[[] for _ in range(DESKS)],
        swing=[DESKS - 1],
        opens=0,
        gates=lambda *_: {},
        distance=lambda *_: 1,
    )


CHAIN = [(1, 0), (2, 1), (3, 2)]  # Each takes the desk of the one before.


@pytest.mark.parametrize(
    ("limit", "turnaround", "arrivals"),
    [(3, 0, [1, 1, 1]), (2, 0, [1, 2, 2]), (1, 0, [1, 2, 3]), (3, 2, [1, 2, 3])],
)
def test_a_tail_of_small_waves_is_gathered_as_far_as_the_limit_and_the_turnaround_allow(limit, turnaround, arrivals):
    problem = problem_of(CHAIN, limit, turnaround)
    assert gather_last_waves(problem, Plan([1, 2, 6], {})).arrivals == arrivals


def test_a_stop_in_swing_space_goes_when_its_move_catches_up_with_it():
    swap_by_way_of_a_stop = Plan([3, 2], {0: Stop(1, DESKS - 1)})
    assert gather_last_waves(problem_of([(0, 1), (1, 0)], 2), swap_by_way_of_a_stop) == Plan([1, 1], {})


def test_a_last_wave_that_keeps_its_date_is_not_brought_forward():
    problem = problem_of(CHAIN, 3, planned=4)
    assert gather_last_waves(problem, problem.current).arrivals == [4, 4, 4]


@pytest.mark.parametrize(("limit", "stops"), [(4, {}), (3, {0: Stop(1, DESKS - 1)})])
def test_a_ring_goes_together_in_the_last_wave_if_that_has_room_and_spares_a_stop(limit, stops):
    problem = problem_of([(0, 1), (1, 2), (2, 3), (3, 0)], limit)
    # The first wave is too small to take the last.
    problem = replace(problem, limits={**problem.limits, 1: 3})
    gathered = gather_last_waves(problem, Plan([2, 2, 1, 1], {0: Stop(1, DESKS - 1)}))
    assert gathered == Plan([2, 2, 1, 1] if stops else [2, 2, 2, 2], stops)

"""The fewest waves and double moves that any plan needs."""

from math import ceil

from fmdesk.planning.moves.sequencing.chains import find_queues
from fmdesk.planning.moves.sequencing.problem import SequencingProblem
from fmdesk.planning.scheduling.constraints import NEVER


class LowerBounds:
    """Lower bounds from the single seats that one mover leaves and another takes, where the order is forced."""

    def __init__(self, problem: SequencingProblem) -> None:
        self._problem, movers = problem, problem.movers

        def forced(space: int | None) -> bool:
            return (
                space is not None and problem.present[space] == problem.coming[space] == problem.most_seats(space) == 1
            )

        origins = [each.origin if forced(each.origin) else None for each in movers]
        targets = [each.target if forced(each.target) else None for each in movers]
        self.chains, self.cycles, _ = find_queues(range(len(movers)), origins, targets, lambda _: 0)
        usable = {*problem.swing, *(each for each in problem.coming if each is not None)}
        # With a turnaround a wave can enter only seats that were vacant before it, and only leavers add to those.
        self._vacant = sum(max(0, problem.most_seats(each) - problem.present[each]) for each in usable)
        self._vacant += sum(each.target is None and each.origin in usable for each in movers)
        self.waves = next((each for each in range(1, 2 * len(movers) + 1) if self._may_suffice(each)), 1)

    def double_moves(self, waves: int) -> int:
        """Return the fewest double moves that a plan with this many waves needs."""
        if not self._problem.has_turnaround:
            return sum(len(cycle) > self._problem.largest_wave for cycle in self.cycles)
        # Each stop in swing space adds a move, and cuts off one more piece that can run beside the others.
        excess = [len(chain) - waves for chain in self.chains if len(chain) > waves] + list(map(len, self.cycles))
        return sum(ceil(each / (waves - 1)) if waves > 1 else NEVER for each in excess)

    def _may_suffice(self, waves: int) -> bool:
        """Return whether counting moves and seats leaves a plan with this many waves possible."""
        problem = self._problem
        room = problem.per_wave * waves
        room += sum(sorted((max(0, each - problem.per_wave) for each in problem.limits.values()), reverse=True)[:waves])
        if len(problem.movers) > room:
            return False
        doubles = self.double_moves(waves)
        entries = len(problem.movers) - problem.coming[None] + doubles
        if len(problem.movers) + doubles > room or (doubles and (waves < 2 or not problem.swing)):
            return False
        return not problem.has_turnaround or entries <= waves * self._vacant

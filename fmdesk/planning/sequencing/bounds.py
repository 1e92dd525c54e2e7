"""The fewest waves and double moves that any plan needs."""

from math import ceil

from fmdesk.planning.constraints import NEVER
from fmdesk.planning.sequencing.puzzle import Puzzle
from fmdesk.planning.sequencing.tracing import trace


class LowerBounds:
    """Only single seats that one mover leaves and another takes are relied on: there the order is forced."""

    def __init__(self, puzzle: Puzzle) -> None:
        self._puzzle, movers = puzzle, puzzle.movers

        def forced(space: int | None) -> bool:
            return space is not None and puzzle.present[space] == puzzle.coming[space] == puzzle.most_seats(space) == 1

        origins = [each.origin if forced(each.origin) else None for each in movers]
        targets = [each.target if forced(each.target) else None for each in movers]
        self.chains, self.cycles, _ = trace(range(len(movers)), origins, targets, lambda _: 0)
        usable = {*puzzle.swing, *(each for each in puzzle.coming if each is not None)}
        # With a turnaround a wave can enter only seats that were vacant before it, and only leavers add to those.
        self._vacant = sum(max(0, puzzle.most_seats(each) - puzzle.present[each]) for each in usable)
        self._vacant += sum(each.target is None and each.origin in usable for each in movers)
        self.waves = next((each for each in range(1, 2 * len(movers) + 1) if self._might_do(each)), 1)

    def double_moves(self, waves: int) -> int:
        """In a plan of so many waves."""
        if not self._puzzle.has_turnaround:
            return sum(len(cycle) > self._puzzle.largest_wave for cycle in self.cycles)
        # Each stop in swing space adds a move, and cuts off one more piece that can run beside the others.
        excess = [len(chain) - waves for chain in self.chains if len(chain) > waves] + list(map(len, self.cycles))
        return sum(ceil(each / (waves - 1)) if waves > 1 else NEVER for each in excess)

    def _might_do(self, waves: int) -> bool:
        puzzle = self._puzzle
        room = puzzle.per_wave * waves
        room += sum(sorted((max(0, each - puzzle.per_wave) for each in puzzle.limits.values()), reverse=True)[:waves])
        if len(puzzle.movers) > room:
            return False
        doubles = self.double_moves(waves)
        entries = len(puzzle.movers) - puzzle.coming[None] + doubles
        if len(puzzle.movers) + doubles > room or (doubles and (waves < 2 or not puzzle.swing)):
            return False
        return not puzzle.has_turnaround or entries <= waves * self._vacant

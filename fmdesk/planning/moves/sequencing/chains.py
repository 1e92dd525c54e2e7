"""Who waits for whom: the chains that start at a free seat, and the cycles that have none."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

Places = Sequence[int | None]


class Queues(NamedTuple):
    """Movers as chains and cycles. In each list, a person takes the seat that the one before them leaves."""

    chains: list[list[int]]
    cycles: list[list[int]]
    stuck: list[list[int]]  # The first of each waits for a seat that none of these people frees.


def find_queues(
    movers: Iterable[int], origins: Places, targets: Places, free: Callable[[int], int], *, splice: bool = True
) -> Queues:
    """Sort the movers into chains and cycles. `free` gives the free seats of a space.

    Any seat of a shared room will do, so with `splice` a cycle through a room joins a chain that passes it.
    """
    waiting: dict[int | None, list[int]] = defaultdict(list)
    for mover in movers:
        waiting[targets[mover]].append(mover)
    chains = [[mover] for mover in waiting.pop(None, ())]
    for space, queue in waiting.items():
        assert space is not None
        if (seats := free(space)) > 0:
            chains += [[queue.pop()] for _ in range(min(seats, len(queue)))]
    growing = chains
    while growing:  # A step at a time, so that chains through a shared room come out equally long.
        grown = []
        for chain in growing:
            if behind := waiting.get(origins[chain[-1]]):
                chain.append(behind.pop())
                grown.append(chain)
        growing = grown
    cycles, stuck = _remainder(waiting, origins, targets)
    return Queues(chains, _spliced(chains, cycles, origins, targets) if splice and cycles else cycles, stuck)


def _remainder(
    waiting: dict[int | None, list[int]], origins: Places, targets: Places
) -> tuple[list[list[int]], list[list[int]]]:
    """Split the movers who are in no chain into cycles and stuck queues."""
    cycles, paths = [], {}
    for first in waiting:
        while waiting[first]:
            path: list[int] = []
            seen, space = {first: 0}, first
            while queue := waiting.get(space):
                # The shortest cycles are the likeliest to fit in a wave.
                pick = next((at for at, each in enumerate(queue) if origins[each] in seen), -1) if queue[1:] else 0
                path.append(queue.pop(pick))
                space = origins[path[-1]]
                if space in seen:
                    cycles.append(cycle := path[seen[space] :])
                    del path[seen[space] :]
                    for mover in cycle[1:]:
                        del seen[targets[mover]]
                else:
                    seen[space] = len(path)
            if path:
                paths[path[0]] = path
    by_head = {targets[head]: head for head in paths}
    for head in list(paths):
        while head in paths and (behind := by_head.pop(origins[paths[head][-1]], None)) in paths and behind != head:
            paths[head] += paths.pop(behind)
    return cycles, list(paths.values())


def _spliced(chains: list[list[int]], cycles: list[list[int]], origins: Places, targets: Places) -> list[list[int]]:
    """Insert cycles into chains that pass through one of their spaces, and return the other cycles."""
    passing: dict[int | None, list[list[int]]] = defaultdict(list)
    wanted = {targets[mover] for cycle in cycles for mover in cycle}
    for chain in chains:
        for space in wanted.intersection([targets[chain[0]], *map(origins.__getitem__, chain)]):
            passing[space].append(chain)
    while True:
        left = []
        for cycle in cycles:
            hosts = [(chain, at) for at, mover in enumerate(cycle) for chain in passing.get(targets[mover], ())]
            if not hosts:
                left.append(cycle)
                continue
            chain, at = min(hosts, key=lambda host: len(host[0]))
            place = [targets[chain[0]], *(origins[mover] for mover in chain)].index(targets[cycle[at]])
            chain[place:place] = cycle[at:] + cycle[:at]
            for mover in cycle:
                passing[origins[mover]].append(chain)
        if len(left) == len(cycles):
            return left
        cycles = left

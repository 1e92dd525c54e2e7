"""The large-scale arrangement: filling floors with whole teams, and moving blocks of seats as one."""

import numpy as np
from scipy import sparse

from fmdesk.planning.seating.allocation.layout import Layout, incidence
from fmdesk.planning.seating.allocation.tabu import Array


def team_order(layout: Layout, teams: Array) -> list[int]:
    """Order the teams so that those that work together are side by side, by merging pairs again and again."""
    people, count = len(teams), teams.max() + 1
    shares = incidence(teams, np.arange(people), (count, people)) @ layout.shares[:people]
    flows, sizes = shares @ layout.ties @ shares.T, np.bincount(teams).astype(float)
    rows = [[team] for team in range(count)]
    for _ in range(24):
        edges = sparse.triu(flows, 1).tocoo()
        if not edges.nnz:
            break
        leader, paired = np.arange(len(rows)), set[int]()
        order = np.argsort(-edges.data / (sizes[edges.row] * sizes[edges.col]), kind="stable")
        for one, other in zip(edges.row[order].tolist(), edges.col[order].tolist(), strict=True):
            if paired.isdisjoint((one, other)):
                paired.update((one, other))
                leader[other], rows[one] = one, rows[one] + rows[other]
        kept, numbers = np.unique(leader, return_inverse=True)
        merge = incidence(numbers, np.arange(len(rows)), (len(kept), len(rows)))
        rows, flows, sizes = [rows[each] for each in kept], merge @ flows @ merge.T, merge @ sizes
    return [team for row in rows for team in row]


def fill_floors(teams: Array, order: list[int], floors: Array) -> Array:
    """Give each person a slot, team after team. Spare seats are spent on not splitting a team between floors."""
    sizes, members = np.bincount(teams), np.argsort(teams, kind="stable")
    firsts, wanted_slots = sizes.cumsum() - sizes, np.zeros(len(teams), int)
    floor_ends = floors.searchsorted(floors, "right")
    slot, spare, waiting = 0, len(floors) - len(teams), list(order)
    while waiting:
        left = floor_ends[slot] - slot
        choice = next((n for n, team in enumerate(waiting[:6]) if sizes[team] <= left), None)
        if choice is None and left <= spare and floors.searchsorted(floors[slot]) < slot:
            slot, spare = slot + left, spare - left
            continue
        team = waiting.pop(choice or 0)
        wanted_slots[members[firsts[team] : firsts[team] + sizes[team]]] = slot + np.arange(sizes[team])
        slot += sizes[team]
    return wanted_slots


class Blocks:
    """The same problem with each floor cut into blocks of about a given size, whose people stay together."""

    def __init__(self, fine: Layout, size: int) -> None:
        floors = fine.ways.floors_of(fine.slot_places)
        _, firsts, counts = np.unique(floors, return_index=True, return_counts=True)
        cuts = [
            np.linspace(a, a + n, max(1, round(n / size)), endpoint=False) for a, n in zip(firsts, counts, strict=True)
        ]
        self._starts = starts = np.concatenate(cuts).astype(int)
        self._sizes = np.diff(starts, append=len(floors))
        self._slot_of, people, count = fine.slot_of.copy(), len(fine.slot_of), len(starts)
        block_of = np.repeat(np.arange(count), self._sizes)
        self._used, self._party_of = np.unique(block_of[fine.slot_of], return_inverse=True)
        gather = incidence(self._party_of, np.arange(people), (len(self._used), people))
        # A block suits a party if it is large enough, and has some seat for each need in it.
        heads, head_kinds = np.unique(np.bincount(self._party_of), return_inverse=True)
        by_size = incidence(np.arange(len(self._used)), head_kinds, (len(self._used), len(heads)))
        self.layout = Layout(
            fine.ways,
            fine.slot_places[starts + self._sizes // 2],
            self._used,
            fine.fixed_places,
            sparse.vstack((gather @ fine.shares[:people], fine.shares[people:])).tocsr(),
            fine.ties,
            sparse.hstack((gather @ fine.needs, by_size)).tocsr(),
            np.vstack((np.logical_and.reduceat(fine.barred, starts, axis=1), heads[:, None] > self._sizes)),
            gather @ fine.homes @ incidence(np.arange(len(floors)), block_of, (len(floors), count)),
            np.arange(len(self._used)),
        )
        self.layout.homes.data = np.minimum(self.layout.homes.data, size)

    def wanted_slots(self) -> Array:
        """Return each person's slot after the blocks have moved: the same place in the new block, if it has one."""
        old, new = self._used[self._party_of], self.layout.slot_of[self._party_of]
        wanted_slots: Array = self._starts[new] + np.minimum(self._slot_of - self._starts[old], self._sizes[new] - 1)
        return wanted_slots

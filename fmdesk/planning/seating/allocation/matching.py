"""Giving people seats that they are allowed, shifting others where that is the only way."""

from collections.abc import Iterable

import numpy as np

from fmdesk.planning.seating.allocation.tabu import Array


class Matching:
    """A bipartite matching of people to slots. Whoever has been given a seat keeps one."""

    def __init__(self, allowed: Array, need_of: Array) -> None:
        self._allowed, self._need_of = allowed, need_of
        self.slot_of = np.full(len(need_of), -1)
        self.holders = np.full(allowed.shape[1], -1)
        self._free = np.ones(allowed.shape[1], bool)
        self._hopeless: set[int] = set()

    def _put(self, person: int, slot: int) -> None:
        self.slot_of[person], self.holders[slot], self._free[slot] = slot, person, False

    def restore(self, slot_of: Array) -> None:
        self.slot_of, seated = slot_of, np.flatnonzero(slot_of >= 0)
        self.holders[:] = -1
        self.holders[slot_of[seated]] = seated
        self._free = self.holders < 0

    def grant(self, people: Iterable[int], wanted_slots: Array) -> list[int]:
        """Give each person their wanted slot if it is free and suits them, and return those who did not get it."""
        others = []
        for person in people:
            wanted = wanted_slots[person]
            if wanted >= 0 and self._free[wanted] and self._allowed[self._need_of[person], wanted]:
                self._put(person, wanted)
            else:
                others.append(person)
        return others

    def seat(self, person: int, near: int) -> bool:
        """Seat a person close to slot `near`, shifting others if need be.

        Returns False if no shifting helps. Slots are numbered along the floors, so the nearest number is a near seat.
        """
        own = int(self._need_of[person])
        if own in self._hopeless:
            return False
        # For each requirement that the search reaches: the one that wants a slot from it, and that slot.
        wanted_by: dict[int, tuple[int, int] | None] = {own: None}
        queue = [own]
        for need in queue:
            if len(free := np.flatnonzero(self._allowed[need] & self._free)):
                slot = int(free[np.abs(free - near).argmin()])
                while link := wanted_by[need]:
                    need, vacated = link
                    self._put(self.holders[vacated], slot)
                    slot = vacated
                self._put(person, slot)
                return True
            taken = np.flatnonzero(self._allowed[need])
            taken = taken[np.argsort(np.abs(taken - near), kind="stable")]
            needs, firsts = np.unique(self._need_of[self.holders[taken]], return_index=True)
            for other, slot in zip(needs.tolist(), taken[firsts].tolist(), strict=True):
                if other not in wanted_by and other not in self._hopeless:
                    wanted_by[other] = need, slot
                    queue.append(other)
        self._hopeless.update(queue)
        return False


def settle(allowed: Array, need_of: Array, wanted_slots: Array) -> Array:
    """Give people who are known to fit a slot at or near the wanted one. Those with least choice go first."""
    matching = Matching(allowed, need_of)
    for need in np.argsort(allowed.sum(axis=1), kind="stable"):
        for person in matching.grant(np.flatnonzero(need_of == need).tolist(), wanted_slots):
            matching.seat(person, wanted_slots[person])
    return matching.slot_of

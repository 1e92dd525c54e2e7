"""Giving people seats that they are allowed, shifting others where that is the only way."""

from collections.abc import Iterable

import numpy as np

from fmdesk.planning.seating.allocation.tabu import Array


class Matching:
    """Whoever has been given a seat keeps one, and `seat` fails only when no rearrangement could help."""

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

    def grant(self, people: Iterable[int], wave_rules: Array) -> list[int]:
        """Each gets just the wished slot, if it is free and suits. Returns the others."""
        others = []
        for person in people:
            wish = wave_rules[person]
            if wish >= 0 and self._free[wish] and self._allowed[self._need_of[person], wish]:
                self._put(person, wish)
            else:
                others.append(person)
        return others

    def seat(self, person: int, near: int) -> bool:
        """Slots are numbered along the floors, so the nearest number is a near seat."""
        own = int(self._need_of[person])
        if own in self._hopeless:
            return False
        wanted_by: dict[int, tuple[int, int] | None] = {
            own: None
        }  # The need that wants a seat of this one's, and which.
        queue = [own]
        for need in queue:
            if len(free := np.flatnonzero(self._allowed[need] & self._free)):
                slot = int(free[np.abs(free - near).argmin()])
                while link := wanted_by[need]:
                    self._put(self.holders[link[1]], slot)
                    need, slot = link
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


def settle(allowed: Array, need_of: Array, wave_rules: Array) -> Array:
    """Slots at or near the wished ones, for people who are known to fit. Those with least choice go first."""
    matching = Matching(allowed, need_of)
    for need in np.argsort(allowed.sum(axis=1), kind="stable"):
        for person in matching.grant(np.flatnonzero(need_of == need).tolist(), wave_rules):
            matching.seat(person, wave_rules[person])
    return matching.slot_of

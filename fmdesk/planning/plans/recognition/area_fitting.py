"""Where no wall settles a boundary, the printed areas say which of the possible ones is meant."""

from collections import defaultdict
from functools import cache

from fmdesk.planning.plans.recognition.grouping import Floorspace, Region

_CLOSE_ENOUGH = 0.03  # Of the printed area.
_LEAST_GAIN = 0.6  # Of the area that changes hands.
_MOST_ROUNDS = 40


class _Fitter:
    def __init__(self, space: Floorspace) -> None:
        self._space = space
        self._links: dict[int, set[int]] = defaultdict(
            set, {one: set(others) for one, others in space.contacts.items()}
        )
        self._is_outer_wall = cache(space.is_outer_wall)  # Safe to cache: a region with no number is never divided.
        walled = [each.length for each in space.pieces]
        for opening in space.openings:
            for one, other in ((opening.one, opening.other), (opening.other, opening.one)):
                self._links[one].add(other)
                walled[one] -= opening.width
        self._areas = [
            each.area + max(length, 0) * space.skin for each, length in zip(space.pieces, walled, strict=True)
        ]

    def _area(self, pieces: set[int]) -> float:
        return sum(self._areas[each] for each in pieces)

    def shortfall(self, region: Region) -> float:
        return (region.printed_area or 0) - self._area(region.pieces)

    def _with_what_hangs_on(self, piece: int, owner: Region) -> set[int]:
        """Return a piece, and the pieces that would be cut off from their room's number without it."""
        seats = {self._space.seats[tag] for tag in owner.tags}
        if piece in seats:
            return set()
        reached, waiting = set(seats), list(seats)
        while waiting:
            fresh = (self._links[waiting.pop()] & owner.pieces) - reached - {piece}
            reached |= fresh
            waiting += fresh
        return owner.pieces - reached

    def _offers(self, room: Region) -> list[tuple[float, set[int]]]:
        """Return the sets of pieces that the room could take, each with the error that it removes for each m²."""
        offers, lacking = [], self.shortfall(room)
        beside = {other for piece in room.pieces for other in self._links[piece]} - room.pieces
        behind_doors = {other for sides in self._space.doors if sides & room.pieces for other in sides} - room.pieces
        for piece in sorted(beside | behind_doors):
            owner = self._space.region_of[piece]
            if not owner.is_claimed and not self._is_outer_wall(owner):
                size = self._area(owner.pieces)
                offers.append(((abs(lacking) - abs(lacking - size)) / size, set(owner.pieces)))
            elif owner.printed_area and piece in beside and (taken := self._with_what_hangs_on(piece, owner)):
                size, spare = self._area(taken), -self.shortfall(owner)
                gain = abs(lacking) - abs(lacking - size) + abs(spare) - abs(spare - size)
                offers.append((gain / size, taken))
        return offers

    def improve(self, room: Region) -> bool:
        good = [(gain * self._area(taken), taken) for gain, taken in self._offers(room) if gain > _LEAST_GAIN]
        for piece in max(good, key=lambda each: each[0])[1] if good else ():
            self._space.region_of[piece].pieces.remove(piece)
            self._space.region_of[piece] = room
            room.pieces.add(piece)
        return bool(good)


def fit_printed_areas(space: Floorspace) -> None:
    """Let each room that is too small take floor that has no number, or that a neighbour has too much of."""
    rooms = [each for each in space.regions() if each.printed_area and not each.is_outside]
    fitter = _Fitter(space)
    for _ in range(_MOST_ROUNDS):
        rooms_short = [each for each in rooms if fitter.shortfall(each) > _CLOSE_ENOUGH * (each.printed_area or 0)]
        improved = [each for each in rooms_short if fitter.improve(each)]
        if not improved:
            return

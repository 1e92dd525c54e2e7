"""How much walking a seating causes: each tie's weight times the mean distance between its two sides."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fmdesk.planning.seating.interactions import Tie
from fmdesk.planning.seating.walking.floor import Array
from fmdesk.planning.seating.walking.site import WalkingDistances

_SAMPLE, _BATCH = 200, 400_000


def evenly_sampled(places: Array, most: int = _SAMPLE) -> Array:
    """Return at most `most` of the places, spread evenly, to stand for a large group."""
    return (
        places if len(places) <= most else np.sort(places)[((np.arange(most) + 0.5) * len(places) / most).astype(int)]
    )


class TieNetwork:
    """Ties as arrays. A member is a person, or a room where people meet, and a side is a group of members."""

    def __init__(self, ties: Sequence[Tie], people: Sequence[str]) -> None:
        numbers = {each: number for number, each in enumerate(people)}
        sides: dict[tuple[str, ...], int] = {}
        ends = [[sides.setdefault(side, len(sides)) for side in (tie.one, tie.other)] for tie in ties]
        self.sides = [np.array([numbers.setdefault(each, len(numbers)) for each in side], int) for side in sides]
        self.members = list(numbers)
        self.ends = np.array(ends, int).reshape(-1, 2)
        self.weights = np.array([tie.weight for tie in ties])

    def places(self, ways: WalkingDistances, seats: Mapping[str, str | None]) -> Array:
        """Return the number of each member's space, or -1."""
        return np.array([ways.index.get(seats.get(each) or each, -1) for each in self.members], int)

    def _batches(self, places: Array) -> Iterator[list[tuple[Array, Array, float]]]:
        seated = [evenly_sampled(own[own >= 0]) for own in (places[side] for side in self.sides)]
        batch, pairs = [], 0
        for (a, b), weight in zip(self.ends.tolist(), self.weights.tolist(), strict=True):
            one, other = seated[a], seated[b]
            if count := len(one) * len(other):
                batch.append((one.repeat(len(other)), other[None].repeat(len(one), 0).ravel(), weight / count))
                pairs += count
            if pairs > _BATCH:
                yield batch
                batch, pairs = [], 0
        if batch:
            yield batch

    def effort(self, ways: WalkingDistances, places: Array) -> float:
        """Return the weighted metres walked in a day. People with no seat count for nothing."""
        total = 0.0
        for batch in self._batches(places):
            ones, others, shares = zip(*batch, strict=True)
            metres = ways.between(np.concatenate(ones), np.concatenate(others))
            total += float((metres * np.repeat(shares, [len(each) for each in ones])).sum())
        return total


def weighted_walking(ways: WalkingDistances, ties: Sequence[Tie], seats: Mapping[str, str | None]) -> float:
    network = TieNetwork(ties, ())
    return network.effort(ways, network.places(ways, seats))

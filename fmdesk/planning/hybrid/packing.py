"""Putting people whose days do not clash at the fewest desks."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np
from scipy.optimize import LinearConstraint, milp

from fmdesk.model.seating.weekdays import Weekday

T = TypeVar("T")
DaySet = frozenset[Weekday]


def _combinations(kinds: Sequence[DaySet], first: int = 0, taken: DaySet = frozenset()) -> Iterator[tuple[int, ...]]:
    """Yield each set of kinds that can share one desk."""
    for number in range(first, len(kinds)):
        if taken.isdisjoint(kinds[number]):
            yield (number,)
            yield from ((number, *rest) for rest in _combinations(kinds, number + 1, taken | kinds[number]))


def pack(users: Sequence[T], days_of: Callable[[T], DaySet]) -> list[list[T]]:
    """Return the users of each desk. No packing needs fewer desks. Neighbours in the list tend to be put together."""
    by_days: dict[DaySet, list[T]] = defaultdict(list)
    for user in reversed(users):
        by_days[days_of(user)].append(user)
    kinds = sorted(by_days, key=sorted)
    ways = list(_combinations(kinds))
    if len(ways) == len(kinds):
        return [[each] for each in users]
    holds = np.array([[number in way for way in ways] for number in range(len(kinds))], float)
    heads, ones = np.array([len(by_days[each]) for each in kinds], float), np.ones(len(ways))
    counts = milp(ones, integrality=ones, constraints=LinearConstraint(holds, heads, heads)).x
    return [
        [by_days[kinds[number]].pop() for number in way]
        for way, count in zip(ways, counts, strict=True)
        for _ in range(round(count))
    ]

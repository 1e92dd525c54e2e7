"""Tabu search for the quadratic assignment problem, with many searches advancing in each NumPy call."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
_FOR_EVER = np.iinfo(np.int32).max  # The end of the tabu on a barred place.


class Instance:
    """Minimise the sum of flow[i, j] * distance[p[i], p[j]] and of linear[i, p[i]], avoiding barred[i, p[i]].

    Parties of one kind are interchangeable, so no step is spent on swapping them.
    """

    def __init__(
        self,
        flow: Array,
        distance: Array,
        linear: Array | None = None,
        barred: Array | None = None,
        kinds: Array | None = None,
    ) -> None:
        self.size = size = len(flow)
        self.flow, self.distance = flow.astype(float), distance.astype(float)
        self.linear = np.outer(self.flow.diagonal(), self.distance.diagonal()) + (0 if linear is None else linear)
        np.fill_diagonal(self.flow, 0)
        np.fill_diagonal(self.distance, 0)
        self.barred = np.zeros((size, size), bool) if barred is None else barred
        kinds = np.arange(size) if kinds is None else kinds
        self.same_kind_penalty = np.where(kinds[:, None] == kinds, np.inf, 0).astype(np.float32)
        # The search works in single precision, on half of the cost, scaled to stay in range.
        flow_unit, distance_unit = (np.abs(each).max(initial=0) or 1.0 for each in (self.flow, self.distance))
        a, b = self.flow / flow_unit, self.distance / distance_unit
        self.half_linear = (self.linear / flow_unit / distance_unit / 2).astype(np.float32)
        # Symmetric and antisymmetric parts never mix. Each comes with the share of the swapped pair's own term.
        parts = [(a + a.T, b + b.T, 2.0), (a - a.T, b - b.T, 0.0)]
        self.terms = [
            ((x / 2).astype(np.float32), (y / 2).astype(np.float32), own)
            for x, y, own in parts
            if own or (x.any() and y.any())
        ]

    def cost(self, places: Array) -> float:
        paired = np.vdot(self.flow, self.distance[places][:, places])
        return float(paired + self.linear[np.arange(self.size), places].sum())

    def swap_costs(self, places: Array) -> tuple[Array, Array]:
        """For each row of places, return what every swap would add, and what each party costs where it is."""
        field = self.half_linear.T[places]
        extra = np.broadcast_to(self.same_kind_penalty, field.shape).copy()
        for flow, distance, own in self.terms:
            apart = distance[places[:, :, None], places[:, None, :]]
            field += apart @ flow.T
            extra += own * flow * apart
        here = np.einsum("kii->ki", field).copy()
        field -= here[:, None, :]
        extra += field
        extra += field.transpose(0, 2, 1)
        return extra, here


def search(
    instance: Instance, starts: Array, steps: int, random: np.random.Generator, is_over: Callable[[], bool]
) -> Array:
    """Return the best assignment that each start leads to. A party may not soon return to a place that it left."""
    count, size = starts.shape
    places, best = starts.copy(), starts.copy()
    chain, parties = np.arange(count), np.arange(size)
    column, base = chain[:, None], chain[:, None] * size
    until = np.broadcast_to(np.where(instance.barred, _FOR_EVER, 0).astype(np.int32), (count, size, size)).copy()
    cost, least = np.zeros(count, np.float32), np.zeros(count, np.float32)
    rank = 2 + len(instance.terms)
    left, right = np.ones((count, rank, size), np.float32), np.ones((count, rank, size), np.float32)
    update, pair = np.empty((count, size, size), np.float32), np.empty((count, 2), np.intp)
    tenures = random.integers(2, max(4, size // 2), (steps, count, 2)) + np.arange(steps)[:, None, None]
    has_linear, period = instance.half_linear.any(), max(8, size)
    for step in range(steps):
        if step % period == 0:  # Lifts the bans that have run out, and clears rounding errors.
            if is_over():
                break
            delta, here = instance.swap_costs(places)
            banned = (until > step).transpose(0, 2, 1)[column, places]
            delta[banned | banned.transpose(0, 2, 1)] = np.inf
            flat = delta.reshape(count, -1)
        choice = flat.argmin(axis=1)
        change = flat[chain, choice]
        if (stuck := change == np.inf).any():
            choice[stuck], change[stuck] = 0, 0  # Party 0 swaps with itself.
        cost += change
        np.divmod(choice, size, out=(pair[:, 0], pair[:, 1]))
        left_behind = places[column, pair]
        until[column, pair, left_behind] = tenures[step]
        places[column, pair] = taken = left_behind[:, ::-1]
        if (better := cost < least).any():
            least[better], best[better] = cost[better], places[better]

        # Swaps of other parties change by a matrix of low rank. Those of the two that moved are worked out afresh.
        spots = places + base
        holders = np.empty(count * size, np.intp)
        holders[spots] = parties
        holders = holders.reshape(count, size)
        own_places = places[:, None, :] + (2 * base + [0, size])[:, :, None]
        going, coming, extra, shift = 0, 0, instance.same_kind_penalty[pair], 0
        for number, (flow, distance, own) in enumerate(instance.terms):
            ties, apart = flow[pair], distance[taken].take(own_places)
            u, v = ties[:, 0] - ties[:, 1], apart[:, 0] - apart[:, 1]
            left[:, 2 + number], right[:, 2 + number] = u, v
            shift = shift + u * v
            by_place = ties.take(holders[:, None, :] + (2 * base + [0, size])[:, :, None])
            going = going + (by_place.reshape(-1, size) @ distance.T).take(own_places)
            coming = coming + (apart.reshape(-1, size) @ flow.T).reshape(count, 2, size)
            extra += own * ties * apart
        if has_linear:
            going = going + instance.half_linear[pair].take(own_places)
            coming = coming + instance.half_linear.T[taken]
        _add_low_rank(delta, update, left, right, np.asarray(shift))
        here += shift
        here[column, pair] = moved = np.asarray(going)[column, [0, 1], pair]
        extra += going + coming - here[:, None, :] - moved[:, :, None]
        extra[(until[column, pair].take(own_places) > step) | (until[column, :, taken] > step)] = np.inf
        delta[column, pair] = extra
        delta[column, :, pair] = extra
    return best


def _add_low_rank(delta: Array, scratch: Array, left: Array, right: Array, products: Array) -> None:
    """Subtract (u[i] - u[j]) * (v[i] - v[j]) for each term's u and v, which stand from row 2 on."""
    ones = np.ones_like(products[:, None])
    u, v, minus = left[:, 2:], right[:, 2:], -products[:, None]
    first, second = np.concatenate((minus, ones, u, v), axis=1), np.concatenate((ones, minus, v, u), axis=1)
    delta += np.matmul(first.transpose(0, 2, 1), second, out=scratch)

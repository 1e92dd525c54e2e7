"""Solves the quadratic assignment problem with a genetic search, whose children are annealed and tabu-searched."""

import math
import time
from collections.abc import Callable
from itertools import cycle

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment

from fmdesk.errors import Refused
from fmdesk.planning.seating.allocation.tabu import Array, Instance, search

# Sharpness is counted from the point where an even spread starts to break up.
_FOUNDING, _BREEDING, _HARD = (1, 8), (6, 30), 60
_GENERATIONS, _ANNEALED_SHARE = 60, 0.75


class _Annealer:
    """Graduated assignment: a fractional assignment hardens slowly, which settles the whole before the details."""

    def __init__(self, instance: Instance, random: np.random.Generator) -> None:
        self._instance, self._random = instance, random
        flow, distance, _ = instance.terms[0]
        pulls = []
        for matrix in (flow, distance):
            centred = matrix - matrix.mean(0) - matrix.mean(1)[:, None] + matrix.mean()
            probe = random.standard_normal((instance.size, min(8, instance.size))).astype(np.float32)
            for _ in range(8):
                probe = np.linalg.qr(centred @ probe)[0]
            pulls.append(np.linalg.eigvalsh(probe.T @ centred @ probe))
        # Below this sharpness the even spread is stable, and nothing happens.
        self._critical = instance.size / max(float(-np.outer(*pulls).min()), 1e-3)
        self._bars = np.where(instance.barred, np.float32(np.inf), np.float32(0))

    def harden(self, shares: Array, first: Array, last: float, steps: int, is_over: Callable[[], bool]) -> Array:
        instance = self._instance
        count, size, _ = shares.shape
        prices = np.zeros((count, 1, size), np.float32)
        constant = instance.half_linear + self._bars
        for sharpness in np.geomspace(first, last, steps).astype(np.float32) * np.float32(self._critical):
            if is_over():
                break
            field = constant + prices
            for flow, distance, _ in instance.terms:
                field += flow @ shares @ distance.T
            field -= field.min(axis=2, keepdims=True)
            field *= -sharpness[:, None, None]
            weights = np.exp(np.maximum(field, -30, out=field), out=field)
            columns = np.ones((count, size, 1), np.float32)
            for _ in range(4):
                rows = 1 / (weights @ columns)
                columns = 1 / (rows.transpose(0, 2, 1) @ weights).transpose(0, 2, 1)
            prices -= np.log(columns.transpose(0, 2, 1)) / sharpness[:, None, None]
            weights *= rows
            weights *= columns.transpose(0, 2, 1)
            shares += np.float32(0.3) * (weights - shares)  # Larger steps swing to and fro.
        return self.rounded(shares)

    def rounded(self, shares: Array) -> Array:
        return np.array([linear_sum_assignment(self._bars - np.nan_to_num(each))[1] for each in shares])


class _Breeder:
    """Makes the first members of a population, and their children."""

    def __init__(self, instance: Instance, random: np.random.Generator, is_over: Callable[[], bool]) -> None:
        self._annealer, self._random, self._is_over = _Annealer(instance, random), random, is_over
        # A large problem gets few children, so each is annealed with more care.
        self._barred, self._boosts = instance.barred, cycle((1, 2) if instance.size <= 60 else (0.5,))
        self._size, self._count = instance.size, int(np.clip(100_000 // instance.size**2, 1, 48))

    def _noise(self, total: float) -> Array:
        shape = self._count, self._size, self._size
        return self._random.random(shape, np.float32) * np.float32(2 * total / self._size)

    def _annealed(self, shares: Array, between: tuple[int, int], steps: int) -> Array:
        """Anneal with a gentle and a sharp schedule in turn. Even flows suit the first, and uneven ones the second."""
        boost = next(self._boosts)
        first = np.exp(self._random.uniform(math.log(between[0]), math.log(between[1]), self._count))
        return self._annealer.harden(shares, boost * first, boost * _HARD, steps, self._is_over)

    def founders(self) -> Array:
        return self._annealed(self._noise(1), _FOUNDING, 50)

    def mutate_into(self, children: Array, members: Array) -> None:
        """Overwrite children with mutated copies of the best members, since annealing overlooks slight flows."""
        for child in children:
            child[:] = members[self._random.integers(min(3, len(members)))]
            shaken = self._random.permutation(self._size)[: self._random.integers(2, self._size // 2 + 3)]
            if not self._barred[shaken, (places := np.roll(child[shaken], 1))].any():
                child[shaken] = places

    def children_of(self, members: Array) -> Array:
        """Blend pairs of parents, then either anneal the blends or place some of their parties at random."""
        random, count, size, shares = self._random, self._count, self._size, self._noise(0.1)
        drawn = members[random.integers(len(members), size=(4, count))]
        # The most alike of three candidates is the other parent, since mirror images of a plan blend badly.
        likeness = (drawn[1:] == drawn[0]).sum(axis=2) % size
        mothers, fathers = drawn[0], drawn[1 + likeness.argmax(axis=0), np.arange(count)]
        mix = random.random((count, size), np.float32)
        shares[np.arange(count)[:, None], np.arange(size), mothers] += mix
        shares[np.arange(count)[:, None], np.arange(size), fathers] += 1 - mix
        if random.random() < _ANNEALED_SHARE:
            return self._annealed(shares, _BREEDING, 20)
        loose = random.random((count, size)) < random.uniform(0.1, 0.5, (count, 1))
        shares[loose] = random.random((loose.sum(), size), np.float32) * 0.01
        return self._annealer.rounded(shares)


def reassigned(instance: Instance, places: Array) -> Array:
    """Give everyone at once the place that is best if all others stay, while that helps.

    The instance must be symmetric.
    """
    cost = instance.cost(places)
    while True:
        field = 2 * instance.flow @ instance.distance[places] + instance.linear
        better = linear_sum_assignment(np.where(instance.barred, np.inf, field))[1]
        if (lower := instance.cost(better)) >= cost:
            return places
        places, cost = better, lower


def _survivors(members: Array, costs: Array, room: int, apart: float) -> Array:
    """Select the best members, leaving out any that lies close to a better one."""
    order = np.argsort(costs, kind="stable")
    kept: list[int] = []
    for index in order:
        if not kept or (costs[index] > costs[kept[-1]] and (members[kept] != members[index]).mean(1).min() >= apart):
            kept.append(index)
            if len(kept) == room:
                break
    return np.array(kept)


def solve(
    instance: Instance,
    start: Array,
    seconds: float,
    random: np.random.Generator,
    is_stopped: Callable[[], bool] = lambda: False,
    patience: float = math.inf,
) -> Array:
    """Return an assignment no worse than `start`, which must be allowed.

    The search ends early after `patience` generations without gain.
    """
    size, began = instance.size, time.monotonic()
    if size < 2:
        return start

    def is_over() -> bool:
        return time.monotonic() - began >= seconds or is_stopped()

    breeder = _Breeder(instance, random, is_over)
    best, least, idle, age = start, instance.cost(start), 0, 0
    members, costs = np.empty((0, size), int), np.empty(0)
    while not is_over() and idle < patience:
        if age == 0:  # A population converges on one local optimum, so start afresh now and then.
            born, members, costs = time.monotonic(), members[:0], costs[:0]
        children = breeder.children_of(members) if age >= 2 else breeder.founders()
        if age >= 2:
            breeder.mutate_into(children[: len(children) // 5], members)
        if best is start:
            children[0] = start
        children = search(instance, children, max(3 * size // 2, size * size // 50), random, is_over)
        members = np.concatenate((members, children))
        costs = np.concatenate((costs, [instance.cost(child) for child in children]))
        age += 1
        spent = max(age / _GENERATIONS, (time.monotonic() - born) / max(began + seconds - born, 1e-9))
        kept = _survivors(members, costs, max(8, 2 * len(children)), 0.9 * (1 - spent))
        members, costs, idle, age = members[kept], costs[kept], idle + 1, age % _GENERATIONS
        if costs[0] < least:
            best, least, idle = members[0], costs[0], 0
    return best


def _square(name: str, values: ArrayLike) -> Array:
    try:
        matrix = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise Refused(f"The {name} must be a square array of numbers.") from None
    if matrix.shape == (0,):
        return matrix.reshape(0, 0)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise Refused(f"The {name} must be a square array, not one of shape {matrix.shape}.")
    if not np.isfinite(matrix).all():
        raise Refused(f"The {name} holds a value that is not a finite number.")
    return matrix


def check_time_limit_and_seed(seconds: float, seed: int) -> None:
    """Refuse a time limit or seed that is out of range."""
    if not 0 < seconds < math.inf:
        raise Refused("The time limit must be a number of seconds above zero.")
    if seed < 0:
        raise Refused("The seed cannot be negative.")


def assign_locations(flow: ArrayLike, distance: ArrayLike, *, seconds: float, seed: int = 0) -> list[int]:
    """Give each party a location of its own, so that the sum of flow times distance is low."""
    flows, distances = _square("flow", flow), _square("distance", distance)
    parties, size = len(flows), len(distances)
    if parties > size:
        raise Refused(f"There are {parties} parties and only {size} locations.")
    check_time_limit_and_seed(seconds, seed)
    # Spare locations are taken by parties with no flow, which are all of one kind.
    instance = Instance(np.pad(flows, (0, size - parties)), distances, kinds=np.minimum(np.arange(size), parties))
    patience = 3 * size if size <= 12 else math.inf
    places = solve(instance, np.arange(size), seconds, np.random.default_rng(seed), patience=patience)
    return [int(place) for place in places[:parties]]

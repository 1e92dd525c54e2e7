"""A seating as sparse matrices, and the small dense subproblem that some of its slots make."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from fmdesk.planning.seating.allocation.tabu import Array, Instance
from fmdesk.planning.seating.walking.site import WalkingDistances

Sparse = Any


def incidence(rows: Array, columns: Array, shape: tuple[int, int], values: Array | None = None) -> Sparse:
    """Build a sparse matrix with the values, or else ones, at the given rows and columns."""
    return sparse.csr_array((np.ones(len(rows)) if values is None else values, (rows, columns)), shape=shape)


def _entries(matrix: Sparse, rows: Array) -> tuple[Array, Array, Array]:
    """Return the row (counted among `rows`), column and value of each entry. SciPy's indexing is ten times slower."""
    counts = matrix.indptr[rows + 1] - matrix.indptr[rows]
    at = np.repeat(matrix.indptr[rows] - counts.cumsum() + counts, counts) + np.arange(counts.sum())
    return np.repeat(np.arange(len(rows)), counts), matrix.indices[at], matrix.data[at]


def _dense_rows(matrix: Sparse, rows: Array) -> tuple[Array, Array]:
    """Return the columns that some rows use, and those rows as a dense array of just those columns."""
    row, columns, values = _entries(matrix, rows)
    used, column = np.unique(columns, return_inverse=True)
    dense = np.zeros((len(rows), len(used)))
    dense[row, column] = values
    return used, dense


@dataclass(frozen=True)
class Subproblem:
    """The subproblem of rearranging some slots while everyone else stays where they are."""

    slots: Array
    parties: Array  # Who holds each slot, or -1.
    flow: Array
    distance: Array
    outside: Array  # What each party's ties beyond the subproblem cost in each slot.
    at_home: Array  # How many of each party's people need not move if it takes each slot.
    barred: Array
    kinds: Array

    def instance(self, price: float = 0.0) -> Instance:
        """Return it as an assignment problem in which each move costs `price`."""
        return Instance(self.flow, self.distance, self.outside - price * self.at_home, self.barred, self.kinds)

    def after(self, places: Array) -> "Subproblem":
        """Return the same slots once each party has gone to its place."""
        came = np.argsort(places)
        rows = (each[came] for each in (self.outside, self.at_home, self.barred, self.kinds))
        return Subproblem(self.slots, self.parties[came], self.flow[came][:, came], self.distance, *rows)

    def changes(self, places: Array) -> tuple[float, int]:
        """Return the walking and the moves that this rearrangement would add."""
        own = np.arange(len(places))
        inside = np.vdot(self.flow, self.distance[places][:, places] - self.distance)
        walking = inside + self.outside[own, places].sum() - self.outside.trace()
        return float(walking), round(self.at_home.trace() - self.at_home[own, places].sum())


class Layout:
    """Which party holds which slot. A party is a person, or at a coarser level the people of a block of seats."""

    def __init__(
        self,
        ways: WalkingDistances,
        slot_places: Array,
        slot_of: Array,
        fixed_places: Array,
        shares: Sparse,
        ties: Sparse,
        needs: Sparse,
        barred: Array,
        homes: Sparse,
        kinds: Array,
    ) -> None:
        """Set up the matrices.

        `shares` gives each party's part of each side of a tie, with the fixed parties last, and `ties` the weights
        between sides. `needs` maps parties to requirements, and `barred` requirements to unsuitable slots. `homes`
        marks the slots that a party can take without moving. Parties of equal `kinds` are interchangeable.
        """
        self.ways, self.slot_places, self.fixed_places = ways, slot_places, fixed_places
        self.shares, self.ties, self.needs = shares, ties, needs
        self.barred, self.homes, self.kinds = barred, homes, kinds
        self._pulls, self._members = (shares @ ties).tocsr(), shares.T.tocsr()
        self.tie_weights = np.asarray(self._pulls.sum(axis=1))[: len(slot_of)]
        self.arrange(slot_of)

    def arrange(self, slot_of: Array) -> None:
        self.slot_of = slot_of.copy()
        self.holders = np.full(len(self.slot_places), -1)
        self.holders[slot_of] = np.arange(len(slot_of))
        self.places = np.concatenate((self.slot_places[slot_of], self.fixed_places))

    def take(self, subproblem: Subproblem, places: Array) -> None:
        """Apply a rearrangement of a subproblem."""
        slots, held = subproblem.slots[places], subproblem.parties >= 0
        self.holders[slots] = subproblem.parties
        self.slot_of[subproblem.parties[held]] = slots[held]
        self.places[subproblem.parties[held]] = self.slot_places[slots[held]]

    def subproblem(self, slots: Array) -> Subproblem:
        size, parties, places = len(slots), self.holders[slots], self.slot_places[slots]
        held = np.flatnonzero(parties >= 0)
        present, position = parties[held], np.full(len(self.places), -1)
        position[present] = held
        sides, pulls = _dense_rows(self._pulls, present)
        flow, outside, at_home = np.zeros((3, size, size))
        if len(sides):
            side, members, shares = _entries(self._members, sides)
            inside = position[members] >= 0
            within = np.zeros((len(sides), size))
            within[side[inside], position[members[inside]]] = shares[inside]
            metres = self.ways.table(self.places[members], places)
            metres *= np.where(inside, 0, shares).astype(np.float32)[:, None]
            flow[held] = pulls @ within
            outside[held] = 2 * pulls @ np.add.reduceat(metres, side.searchsorted(np.arange(len(sides))))
        party, homes, heads = _entries(self.homes, present)
        column = np.full(len(self.holders), -1)
        column[slots] = np.arange(size)
        near = column[homes] >= 0
        at_home[held[party[near]], column[homes[near]]] = heads[near]
        needs, has = _dense_rows(self.needs, present)
        barred = np.zeros((size, size), bool)
        barred[held] = has @ self.barred[needs[:, None], slots] > 0
        np.fill_diagonal(barred, False)
        # People who are alike differ only if one of them has their present seat in the subproblem.
        kinds = np.where(parties < 0, -1, np.where(at_home.any(axis=1), -2 - np.arange(size), self.kinds[parties]))
        return Subproblem(slots, parties, flow, self.ways.table(places, places), outside, at_home, barred, kinds)

    def _partner_slot(self, party: int, random: np.random.Generator) -> int:
        """Draw one of the party's partners by the weight of their tie, and return the slot nearest to them."""
        for matrix in (self._pulls, self._members):
            first, last = matrix.indptr[party : party + 2]
            if first == last:
                return int(random.integers(len(self.holders)))
            running = matrix.data[first:last].cumsum()
            party = matrix.indices[first + running.searchsorted(random.random() * running[-1])]
        if party < len(self.slot_of):
            return int(self.slot_of[party])
        return int(np.abs(self.slot_places - self.places[party]).argmin())

    def slots_around(self, party: int, size: int, random: np.random.Generator) -> Array:
        """Choose runs of slots around a party and its partners, and some free ones near them."""
        count = len(self.holders)
        if count <= size:
            return np.arange(count)
        run = int(random.choice([size // 10, size // 4, size // 2]))
        centres = [int(self.slot_of[party]), *(self._partner_slot(party, random) for _ in range(size // run))]
        free = np.flatnonzero(self.holders < 0)
        near_free = free[np.argsort(np.abs(free - centres[1]))[: size // 8]]
        runs = (np.array(centres)[:, None] + np.arange(run) - random.integers(run, size=(len(centres), 1))).ravel()
        strangers = random.integers(count, size=size // 4)
        wanted = np.concatenate((centres[:1], near_free, runs.clip(0, count - 1), strangers))
        return np.array(list(dict.fromkeys(wanted.tolist()))[:size])

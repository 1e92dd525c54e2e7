"""The solver for the quadratic assignment problem."""

from itertools import permutations

import numpy as np
import pytest

from fmdesk.api import Refused, assign_locations
from fmdesk.planning.seating.allocation.tabu import Instance, search
from tests.support.corpus import corpus_file, expected, needs_corpus


def cost(flow, distance, places):
    return sum(flow[i][j] * distance[a][b] for i, a in enumerate(places) for j, b in enumerate(places))


@pytest.mark.parametrize(("parties", "locations"), [(1, 3), (2, 2), (4, 7), (6, 6)])
def test_it_finds_what_trying_everything_finds(parties, locations):
    """The matrices are not symmetric, have diagonals and hold negative numbers."""
    random = np.random.default_rng(parties)
    flow, distance = (random.integers(-3, 10, (size, size)).tolist() for size in (parties, locations))
    places = assign_locations(flow, distance, seconds=10)
    assert len(set(places)) == parties
    assert all(type(each) is int for each in places)
    assert cost(flow, distance, places) == min(cost(flow, distance, p) for p in permutations(range(locations), parties))


def test_the_search_takes_the_best_allowed_swap_and_never_a_barred_place():
    random = np.random.default_rng(1)
    flow, distance, linear = random.random((3, 14, 14))
    barred = (random.random((14, 14)) < 0.2) & ~np.eye(14, dtype=bool)
    (first,) = search(Instance(flow, distance, linear, barred), np.arange(14)[None], 1, random, lambda: False)
    swaps = [[{a: b, b: a}.get(n, n) for n in range(14)] for a in range(14) for b in range(a)]
    allowed = [each for each in swaps if not barred[range(14), each].any()]
    assert first.tolist() == min(allowed, key=lambda each: cost(flow, distance, each) + linear[range(14), each].sum())
    for places in search(
        Instance(flow, distance, linear, barred), np.tile(np.arange(14), (5, 1)), 200, random, lambda: False
    ):
        assert not barred[range(14), places].any()


@needs_corpus
def test_a_published_optimum():
    size, *numbers = map(int, corpus_file("qaplib/nug12.dat").read_text().split())
    flow, distance = np.array(numbers).reshape(2, size, size)
    places = assign_locations(flow, distance, seconds=20, seed=3)
    assert cost(flow, distance, places) == expected()["qaplib/nug12.dat"]["best_known"]


def test_nothing_to_place_and_nothing_to_gain():
    assert assign_locations([], [], seconds=1) == []
    assert sorted(assign_locations(np.zeros((3, 3)), np.zeros((3, 3)), seconds=1)) == [0, 1, 2]


@pytest.mark.parametrize(
    ("flow", "distance", "seconds", "cause"),
    [
        ([[0, 1]], [[0]], 1, "flow must be a square"),
        ([[0, 1], [1]], [[0]], 1, "square array of numbers"),
        ([[0, 1], [1, 0]], [[0]], 1, "2 parties and only 1"),
        ([[0]], [[float("nan")]], 1, "not a finite"),
        ([[0]], [[0]], 0, "time limit"),
    ],
)
def test_bad_input_is_refused(flow, distance, seconds, cause):
    with pytest.raises(Refused, match=cause):
        assign_locations(flow, distance, seconds=seconds)

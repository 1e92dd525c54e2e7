"""From a project and a brief to a proposal of who should sit where."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from fmdesk.errors import Refused
from fmdesk.model.naming import counted, label, listed
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.seating.allocation.assignment import check_time_limit_and_seed
from fmdesk.planning.seating.allocation.layout import Layout, incidence
from fmdesk.planning.seating.allocation.matching import Matching
from fmdesk.planning.seating.allocation.pool import Pool
from fmdesk.planning.seating.allocation.proposal import Option, Proposal, SeatingRequest
from fmdesk.planning.seating.allocation.search import Clock, Search
from fmdesk.planning.seating.allocation.tabu import Array
from fmdesk.planning.seating.interactions import Tie, all_ties
from fmdesk.planning.seating.walking.effort import TieNetwork, weighted_walking
from fmdesk.planning.seating.walking.site import WalkingDistances, lazy_walking_distances
from fmdesk.progress import Progress, no_progress


def _numbered(keys: Sequence[object]) -> Array:
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], int)


class _Start:
    """The first seating, with only the moves that requirements force. Those who have a seat are served first."""

    def __init__(self, project: Project, pool: Pool, teams: Array, cap: int | None) -> None:
        self._pool, self.matching = pool, Matching(pool.allowed, pool.need_of)
        self.reasons: dict[int, str] = {}
        waiting = self.matching.grant(range(len(pool.people)), pool.homes)
        waiting.sort(key=lambda each: (pool.allowed[pool.need_of[each]].sum(), teams[each]))
        self._near = {int(teams[each]): int(slot) for each, slot in enumerate(pool.homes) if slot >= 0}
        forced = [each for each in waiting if pool.before[pool.people[each]]]
        for person in forced:
            self._seat(person, teams[person])
        # Someone for whom nothing suits is better off in their present seat than in none.
        self.staying = {e for e in self.reasons if pool.homes[e] >= 0 and self.matching.holders[pool.homes[e]] < 0}
        self.evicted = self.reasons.keys() - self.staying
        for person in self.staying:
            pool.allowed[:, pool.homes[person]] = False
        self._spaces = np.array([*pool.slots, ""])
        self._before = np.array([pool.before[each] or "" for each in pool.people], str)
        if cap is not None and (needed := self._moves()) > cap:
            who = listed(label(project, pool.people[each]) for each in forced if each not in self.staying)
            raise Refused(
                f"Meeting the requirements takes {counted(needed, 'move')}, and only {cap} may be made. "
                f"Those who must move are {who}."
            )
        for person in (each for each in waiting if not pool.before[pool.people[each]]):
            self._seat_newcomer(person, teams[person], cap)

    def _moves(self) -> int:
        slots = self.matching.slot_of
        return int(((self._spaces[slots] != self._before) & (slots >= 0)).sum()) + len(self.evicted)

    def _seat(self, person: int, team: int) -> None:
        if self.matching.seat(person, self._near.get(team, 0)):
            self._near[team] = int(self.matching.slot_of[person])
        else:
            self.reasons[person] = self._pool.why_unseated(person)

    def _seat_newcomer(self, person: int, team: int, cap: int | None) -> None:
        if cap is None or cap >= len(self._before):
            self._seat(person, team)
            return
        earlier = self.matching.slot_of.copy()
        self._seat(person, team)
        if self._moves() > cap:
            self.matching.restore(earlier)
            self.reasons[person] = f"the limit of {counted(cap, 'move')} is reached"


def _layout(ways: WalkingDistances, pool: Pool, seated: Array, slot_of: Array, network: TieNetwork) -> Layout:
    count, slots = len(seated), len(pool.slots)
    slot_places = np.array([ways.index[each] for each in pool.slots], int)
    known = network.places(ways, pool.before)
    sizes = np.array([len(side) for side in network.sides], int)
    shares = incidence(
        np.concatenate([np.zeros(0, int), *network.sides]),
        np.repeat(np.arange(len(sizes)), sizes),
        (len(known), len(sizes)),
        np.repeat(1 / sizes, sizes),
    )
    ties = incidence(network.ends[:, 0], network.ends[:, 1], (len(sizes),) * 2, network.weights / 2)
    housed = np.flatnonzero(known[:count] >= 0)
    homes = incidence(housed, known[housed], (count, len(ways.index)))
    need_of, rows = pool.need_of[seated], shares.indptr
    return Layout(
        ways,
        slot_places,
        slot_of,
        known[count:],
        shares,
        ties + ties.T,
        incidence(np.arange(count), need_of, (count, len(pool.needs))),
        ~pool.allowed,
        homes @ incidence(slot_places, np.arange(slots), (len(ways.index), slots)),
        _numbered([(need, shares.indices[rows[n] : rows[n + 1]].tobytes()) for n, need in enumerate(need_of)]),
    )


def propose_seating(project: Project, brief: SeatingRequest, progress: Progress = no_progress) -> Proposal:
    """Search for seatings with less walking. If `progress` raises Stopped, the best so far are returned."""
    check_time_limit_and_seed(brief.seconds, brief.seed)
    if brief.most_moves is not None and brief.most_moves < 0:
        raise Refused("The number of moves cannot be negative.")
    clock, pool = Clock(brief.seconds, progress), Pool(project, brief)
    if not pool.before:
        raise Refused("There is nobody to seat. Add or import people first.")
    if not (pool.slots or any(pool.before.values()) or any(pool.settled.values())):
        raise Refused("There is no seat to hand out. Add workstations, or set the capacity of some rooms.")
    ways = lazy_walking_distances(project)
    while ways.step():
        clock.is_past(1)
    teams = _numbered([project.get(Person, each).department_id or each for each in pool.people])
    start = _Start(project, pool, teams, brief.most_moves)
    seated = np.flatnonzero(start.matching.slot_of >= 0)
    people, evicted = [pool.people[each] for each in seated], frozenset(pool.people[each] for each in start.evicted)
    had_seats = {each for each, seat in pool.before.items() if seat}
    leaders = {other: each for each in people for other in pool.companions.get(each, ())}
    ties = all_ties(project, (had_seats - evicted - pool.settled.keys()).union(people, leaders))
    network = TieNetwork([_through(leaders, each) for each in ties] if leaders else ties, people)
    layout = _layout(ways, pool, seated, start.matching.slot_of[seated], network)

    def measure(slot_of: Array) -> float:
        return network.effort(ways, np.concatenate((layout.slot_places[slot_of], layout.fixed_places)))

    cap = None if brief.most_moves is None else brief.most_moves - len(evicted)
    homes = network.places(ways, pool.before)[: len(people)]
    search = Search(layout, pool.need_of[seated], homes, measure, cap, clock, brief.seed)
    if layout.tie_weights.any():
        search.swap_greedily(clock.part(0.25 if cap is None else 0.4))
        search.rearrange_freely(_numbered(teams[seated].tolist()), clock.part(0.85 if cap is None else 0.55))
        search.undo_weak_moves(clock.part(1 if cap is None else 0.4))
        search.polish_within_cap(1)
    proposal = Proposal(
        brief,
        pool.before,
        people,
        pool.slots,
        [Option(moves + len(evicted), walking, slots) for moves, walking, slots in search.frontier()],  # type: ignore[arg-type]
        weighted_walking(ways, all_ties(project, had_seats), pool.before),
        {pool.people[each]: reason for each, reason in start.reasons.items()},
        evicted,
        ways.caveat,
    )
    return _with_companions(proposal, pool) if pool.companions or pool.settled else proposal


def _through(leaders: Mapping[str, str], tie: Tie) -> Tie:
    """Return a tie with each companion replaced by the person whose desk they share."""
    one, other = (tuple(leaders.get(each, each) for each in side) for side in (tie.one, tie.other))
    return Tie(one, other, tie.weight)


def _with_companions(proposal: Proposal, pool: Pool) -> Proposal:
    """Add the people whom the search did not see, and count each option's moves again."""
    left = {other: each for each in proposal.unseated for other in pool.companions.get(each, ())}
    evicted = {
        other
        for other, each in left.items()
        if pool.before[other] and (each in proposal.evicted or pool.before[other] != pool.before[each])
    }
    proposal = replace(
        proposal,
        unseated={**proposal.unseated, **{other: proposal.unseated[each] for other, each in left.items()}},
        evicted=proposal.evicted | evicted,
        companions=pool.companions,
        settled={each: seat for each, seat in pool.settled.items() if seat != pool.before[each]},
    )
    options: list[Option] = []
    recounted = (each._replace(moves=len(proposal.moves(each))) for each in proposal.options)
    for option in sorted(recounted, key=lambda each: (each.moves, each.walking)):
        if not options or option.walking < options[-1].walking:
            options.append(option)
    if (cap := proposal.brief.most_moves) is not None and options[0].moves > cap:
        raise Refused(f"Seating everyone takes {counted(options[0].moves, 'move')}, and only {cap} may be made.")
    return replace(proposal, options=options)

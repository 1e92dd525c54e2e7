"""Random restacks, and a replay and an exhaustive search that share no code with the sequencer."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime
from itertools import combinations, product
from random import Random

import numpy

from fmdesk.edits.fields import blank_project
from fmdesk.model.moves.lines import Line, Placement
from fmdesk.model.plans.spaces import Space
from fmdesk.model.scheduling.schedules import Element, Schedule, Task
from fmdesk.model.seating.actors import Organisation, Person

SATURDAY = date(2027, 3, 6)


@dataclass
class Restack:
    """Spaces and people as numbers, with each person's space before and after."""

    seats: list  # For each space.
    origins: list  # For each person.
    targets: list

    def records(self):
        spaces = [Space(id=f"S{n:021}", code=f"S{n}", capacity=seats) for n, seats in enumerate(self.seats)]
        teams = [Organisation(name=f"Team {n}") for n in range(len(self.origins) // 25 + 2)]
        schedule, task = Schedule(name="Restack", start=datetime(2027, 3, 1)), Task(name="Everyone")
        made = [*blank_project("Restack"), *spaces, *teams, schedule, task]
        made.append(Element(task_id=task.id, schedule_id=schedule.id))
        for n, (origin, target) in enumerate(zip(self.origins, self.targets, strict=True)):
            team = teams[origin * len(teams) // len(spaces)]
            person = Person(id=f"P{n:021}", name=f"P{n}", employee_id=str(n), department_id=team.id)
            made += [person, Placement(subject_id=person.id, space_id=spaces[origin].id)]
            if origin != target:
                ends = {"to_id": spaces[target].id, "expected_from_id": spaces[origin].id}
                made.append(Line(task_id=task.id, subject_id=person.id, **ends))
        return made


def random_restack(seed, people, vacant, shared=False):
    random, seats = Random(seed), []
    while (left := people + vacant - sum(seats)) > 0:
        seats.append(min(left, random.choice((1, 1, 2, 3)) if shared else 1))
    chairs = [space for space, count in enumerate(seats) for _ in range(count)]
    return Restack(seats, random.sample(chairs, people), random.sample(chairs, people))


def replay(restack, moves, per_wave, turnaround_days=0):
    """Checks the rows of `fmdesk list moves`, and returns the numbers of waves and of double moves."""
    places, waves, left = list(restack.origins), {}, []
    for move in moves:
        waves.setdefault(date.fromisoformat(move["start"][:10]), []).append((int(move["employee_id"]), move))
    for day, wave in sorted(waves.items()):
        assert len(wave) == len(dict(wave)) <= per_wave
        for person, move in wave:
            assert move["from"] == f"S{places[person]}"
            left.append((places[person], day))
            places[person] = int(move["to"][1:])
        ready = {since: numpy.busday_count(numpy.datetime64(since) + 1, day) for since in waves if since < day}
        left = [(space, since) for space, since in left if ready.get(since, 0) < turnaround_days]
        heads, entered = Counter(places) + Counter(space for space, _ in left), {places[each] for each, _ in wave}
        assert all(heads[space] <= restack.seats[space] for space in entered), day
    assert places == restack.targets
    return len(waves), len(moves) - len({move["employee_id"] for move in moves})


def exhaustive(restack, per_wave, turnaround):
    """Return the least waves, and then double moves, by breadth-first search, or None if there is no plan."""
    spaces, goal = range(len(restack.seats)), tuple(restack.targets)
    stops = sum(restack.seats) > len(goal)  # Swing space is vacant space.
    # A state is where everyone is, and who has stopped on the way.
    level = {(tuple(restack.origins), frozenset())}
    seen, waves = set(level), 0
    while level:
        if done := [len(stopped) for places, stopped in level if places == goal]:
            return waves, min(done)
        following = set()
        for places, stopped in level:
            options = [
                [place] if place == target else [place, target] if person in stopped or not stops else spaces
                for person, (place, target) in enumerate(zip(places, goal, strict=True))
            ]
            for after in product(*options):
                moved = [person for person, place in enumerate(after) if place != places[person]]
                taken = [*after, *(places[person] for person in moved if turnaround)]
                if len(moved) <= per_wave and all(
                    taken.count(after[each]) <= restack.seats[after[each]] for each in moved
                ):
                    following.add((after, stopped | {each for each in moved if after[each] != goal[each]}))
        level, waves = following - seen, waves + 1
        seen |= level
    return None


def journeys_of(moves):
    """Map each person in the rows of `fmdesk list moves` to their steps, as weeks from SATURDAY and spaces."""
    found = {}
    for move in sorted(moves, key=lambda each: each["start"]):
        week = (date.fromisoformat(move["start"][:10]) - SATURDAY).days // 7
        found.setdefault(int(move["employee_id"]), []).append((week, int(move["to"][1:])))
    return found


def _can_be_replanned(restack, journeys, free, per_wave, turnaround, blackouts):
    """Return whether other weeks for the free people give a valid plan. Nobody leaves or arrives earlier."""
    spaces, goal = range(len(restack.seats)), tuple(restack.targets)
    stops, last = sum(restack.seats) > len(goal), max(steps[-1][0] for steps in journeys.values())
    level = {(tuple(restack.origins), frozenset())}
    for week in range(max([last, *blackouts]) + 2 * len(free) + 2):
        following = set()
        for places, stopped in level:
            options = []
            for person, place in enumerate(places):
                steps = journeys.get(person, [])
                if person not in free:
                    options.append([dict(steps).get(week, place)])
                elif place == goal[person]:
                    options.append([place])
                else:
                    may_stop = stops and person not in stopped and week >= steps[0][0]
                    swing = [each for each in spaces if each != goal[person]] if may_stop else []
                    options.append({place, *swing, *([goal[person]] if week >= steps[-1][0] else [])})
            for after in product(*options):
                moved = [person for person, place in enumerate(after) if place != places[person]]
                taken = [*after, *(places[person] for person in moved if turnaround)]
                fits = all(taken.count(after[each]) <= restack.seats[after[each]] for each in moved)
                if fits and len(moved) <= (0 if week in blackouts else per_wave):
                    following.add((after, stopped | set(moved)))
        level = following
    return any(places == goal for places, _ in level)


def fewest_changed(restack, journeys, told, *wave_rules):
    """Return the fewest told people, and then others, whom a valid plan changes, by trying every set of people."""
    sets = [set(each) for size in range(len(journeys) + 1) for each in combinations(journeys, size)]
    for free in sorted(sets, key=lambda each: (len(each & told), len(each))):
        if _can_be_replanned(restack, journeys, free, *wave_rules):
            return len(free & told), len(free - told)
    return None

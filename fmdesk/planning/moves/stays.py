"""Stays in spaces over time: the placements, then the pending moves, within the time that people work here."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property, partial
from operator import attrgetter
from typing import NamedTuple

from fmdesk.model.base import Record
from fmdesk.model.moves.lines import Line, Placement
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.employment import employment
from fmdesk.planning.moves.recorded import recorded, recorded_space
from fmdesk.planning.plans.hierarchy import parts_of
from fmdesk.planning.scheduling.worktime import start_of_day

ALWAYS, FOREVER = datetime.min, datetime.max
# A time by which every planned move is over. All joiners count then, and only those leavers who have gone by the last.
IN_THE_END = FOREVER - timedelta(days=1)


@dataclass(slots=True)
class Leg:
    """One pending move of one subject, with its dates. An item that travels with a person shares their line."""

    line: Line
    element_id: str
    subject_id: str
    start: datetime
    finish: datetime
    origin_id: str | None = None

    @property
    def target_id(self) -> str | None:
        return self.line.to_id


class Stay(NamedTuple):
    """A subject's time in one space, with the pending moves, if any, that begin and end it."""

    subject_id: str
    start: datetime
    end: datetime
    arrival: Leg | None
    departure: Leg | None


LEG_ORDER = attrgetter("start", "finish", "line.id")


class SubjectStays:
    """The stays of all subjects of one kind. A time of None asks for what is recorded, with no planned move."""

    def __init__(self, project: Project, kind: type[Record], legs: list[Leg]) -> None:
        self._project, self._kind = project, kind
        self._subjects, self._employment = project.table(kind), employment(project)
        self.legs = sorted(legs, key=LEG_ORDER)
        self.journeys: dict[str, list[Leg]] = {}
        self._stays: dict[str, list[Stay]] = {}
        self._places: tuple[object, Mapping[str, str | None]] | None = None
        # Having all places at hand is quicker than looking each one up, unless few are wanted.
        many = len(legs) > len(self._subjects) // 8
        origin_of = recorded(project, kind).places.get if many else partial(recorded_space, project)
        for leg in self.legs:
            if journey := self.journeys.get(leg.subject_id):
                leg.origin_id = journey[-1].line.to_id
                journey.append(leg)
            else:
                leg.origin_id = origin_of(leg.subject_id)
                self.journeys[leg.subject_id] = [leg]

    @cached_property
    def _arrivals(self) -> dict[str, list[Leg]]:
        arrivals = defaultdict(list)
        for leg in self.legs:
            if leg.line.to_id:
                arrivals[leg.line.to_id].append(leg)
        return arrivals

    @cached_property
    def _turning_points(self) -> list[datetime]:
        return sorted({leg.start for leg in self.legs} | {leg.finish for leg in self.legs})

    def arrival_spaces(self) -> Iterable[str]:
        return self._arrivals.keys()

    @cached_property
    def _unprepared(self) -> list[str]:
        return list(self._arrivals)

    def prepare_more(self, count: int) -> bool:
        """Work out the stays in some more of the spaces that are moved into. Returns whether there were any."""
        spaces = [self._unprepared.pop() for _ in range(min(count, len(self._unprepared)))]
        for space_id in spaces:
            self.stays_in(space_id)
        return bool(spaces)

    @cached_property
    def _plan_end(self) -> datetime:
        last_change = recorded(self._project, self._kind).last_change
        return max([start_of_day(self._project.today), last_change, *(leg.finish for leg in self.legs)])

    def _left_by(self, at: datetime) -> datetime:
        """Return the time by which a leaver must have gone, to count as gone at the given one."""
        return self._plan_end if at == IN_THE_END else at

    def absent(self, at: datetime | None) -> frozenset[str]:
        """Return the people who have not yet started, or have left. No time means today."""
        if self._kind is not Person:
            return frozenset()
        at = at or start_of_day(self._project.today)
        return self._employment.absent(at, self._left_by(at))

    def _while_employed(self, stay: Stay) -> Stay:
        first, last = self._employment.span(stay.subject_id)
        if first <= stay.start and stay.end <= last:
            return stay
        departure = stay.departure if stay.end <= last else None
        return Stay(stay.subject_id, max(stay.start, first), min(stay.end, last), stay.arrival, departure)

    def _planned_stays(self, space_id: str) -> Iterator[Stay]:
        for arrival in self._arrivals.get(space_id, ()):
            free_at = ALWAYS
            for leg in (journey := iter(self.journeys[arrival.subject_id])):
                free_at = max(free_at, leg.finish)
                if leg is arrival:
                    break
            following = next(journey, None)
            until = following.start if following else FOREVER
            yield self._while_employed(Stay(arrival.subject_id, free_at, until, arrival, following))

    def _recorded_stay(self, placement: Placement) -> Stay:
        start, end, departure = placement.start or ALWAYS, placement.end or FOREVER, None
        journey = self.journeys.get(placement.subject_id)
        if journey and journey[0].start <= end:
            end, departure = journey[0].start, journey[0]
        stay = Stay(placement.subject_id, start, end, None, departure)
        # What was over before the start date belongs to an earlier employment of someone who has come back.
        is_earlier = placement.end is not None and placement.end <= self._employment.span(placement.subject_id)[0]
        return stay if is_earlier else self._while_employed(stay)

    def stays_in(self, space_id: str) -> list[Stay]:
        """Return the past, present and planned stays in just this space, without its workstations."""
        stays = self._stays.get(space_id)
        if stays is None:
            placements = self._project.where(Placement, "space_id", space_id)
            placed = (self._recorded_stay(each) for each in placements if each.subject_id in self._subjects)
            stays = [each for each in (*self._planned_stays(space_id), *placed) if each.start < each.end]
            self._stays[space_id] = stays
        return stays

    def legs_touching(self, space_id: str) -> list[Leg]:
        """Return the legs that leave the space or come into it."""
        placed = (each.subject_id for each in self._project.where(Placement, "space_id", space_id))
        subjects = dict.fromkeys((*placed, *(leg.subject_id for leg in self._arrivals.get(space_id, ()))))
        legs = (leg for each in subjects for leg in self.journeys.get(each, ()))
        return [leg for leg in legs if space_id in (leg.origin_id, leg.target_id)]

    def stays_within(self, space_id: str) -> list[Stay]:
        """Return the stays in the space and in its workstations."""
        return [stay for part in parts_of(self._project, space_id) for stay in self.stays_in(part.id)]

    def present(self, space_id: str, at: datetime | None) -> list[str]:
        """Return the ids of the subjects that are in just this space at that time."""
        if at is None:
            placed = (each.subject_id for each in self._project.where(Placement, "space_id", space_id) if not each.end)
            return [each for each in placed if each in self._subjects and each not in self.absent(None)]
        left_by = self._left_by(at)
        return [stay.subject_id for stay in self.stays_in(space_id) if stay.start <= at and left_by < stay.end]

    def present_within(self, space_id: str, at: datetime | None) -> list[str]:
        return [found for part in parts_of(self._project, space_id) for found in self.present(part.id, at)]

    def places(self, at: datetime | None) -> Mapping[str, str | None]:
        """Return `space_of` for all subjects at once. One that is nowhere may be absent."""
        known, absent = recorded(self._project, self._kind), self.absent(at)
        if at is None and not absent:
            return known.places
        # Nothing changes between two starts or finishes, so sliding the date mostly finds the same answer.
        epoch = at and (bisect_right(self._turning_points, at), at if at < known.last_change else None), absent
        if self._places is None or self._places[0] != epoch:
            places: dict[str, str | None] = {**known.places}
            if at is not None:
                begun = self.legs[: bisect_right(self.legs, at, key=attrgetter("start"))]
                if at < known.last_change:
                    places |= {each: self.space_of(each, at) for each, changed in known.since.items() if at < changed}
                places |= {leg.subject_id: leg.line.to_id for leg in begun}
                places |= {leg.subject_id: None for leg in begun if at < leg.finish}
            places |= {each: self.space_of(each, at) if each in known.since else None for each in absent}
            self._places = epoch, places
        return self._places[1]

    def in_transit(self, subject_id: str, at: datetime | None) -> Leg | None:
        """Return the leg that the subject is on at that time, if any."""
        if at is not None and subject_id not in self.absent(at):
            for leg in self.journeys.get(subject_id, ()):
                if leg.start <= at < leg.finish:
                    return leg
        return None

    def space_of(self, subject_id: str, at: datetime | None) -> str | None:
        """Return where the subject is at that time, or None if it is in transit or has no place."""
        if subject_id in self.absent(at):
            stays = (
                (each, self._recorded_stay(each)) for each in self._project.where(Placement, "subject_id", subject_id)
            )
            return next((each.space_id for each, stay in stays if at and stay.start <= at < stay.end), None)
        if at is None:
            return recorded_space(self._project, subject_id)
        journey = self.journeys.get(subject_id)
        if journey and journey[0].start <= at:
            if len(journey) == 1:
                return None if at < journey[0].finish else journey[0].line.to_id
            begun = [leg for leg in journey if leg.start <= at]
            return None if any(at < leg.finish for leg in begun) else begun[-1].target_id
        for placement in self._project.where(Placement, "subject_id", subject_id):
            if (placement.start or ALWAYS) <= at and (placement.end is None or at < placement.end):
                return placement.space_id
        return None

"""Deciding which of a department's choices stand: against its allotment, each other, and work done since."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from fmdesk.errors import Refused
from fmdesk.exchange.findings import Finding, Outcome
from fmdesk.exchange.seat_choices.layout import address
from fmdesk.exchange.seat_choices.reader import Answer, ChoiceRow
from fmdesk.model.directory import name_key, person_key
from fmdesk.model.naming import counted, label, listed
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.choices import SeatChoice, SeatWorkbook
from fmdesk.model.seating.weekdays import WEEK, WORKING_WEEK, Weekday, days_text
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.hybrid.neighbourhoods import is_open_to
from fmdesk.planning.plans.hierarchy import parts_of, room_of
from fmdesk.planning.seating.allotments import Allotments


class Choices:
    """`accepted` has the desk of each person whose choice stands, and `findings` says why others do not."""

    def __init__(
        self, project: Project, allotments: Allotments, workbook: SeatWorkbook, answer: Answer, trust: bool
    ) -> None:
        self._project, self._allotments, self._workbook, self._answer, self._trust = (
            project,
            allotments,
            workbook,
            answer,
            trust,
        )
        self.accepted: dict[str, str] = {}
        self.findings: list[Finding] = []
        self.disagrees = False
        self._earlier = {e.person_id: e.space_id for e in project.where(SeatChoice, "workbook_id", workbook.id)}
        self._offered = frozenset(workbook.desk_ids)
        self._desks_called: dict[str, set[str]] = defaultdict(set)
        for desk in (*allotments.desks(workbook.department_id), *(project.get(Space, e) for e in self._offered)):
            for name in (address(project, desk), label(project, desk.id)):
                self._desks_called[name_key(name)].add(desk.id)
        self._members_called: dict[str, list[str]] = defaultdict(list)
        for person in allotments.people(workbook.department_id):
            self._members_called[person_key(person.name)].append(person.id)
        self._weigh_rows()
        while clashes := dict(self._clashes()):
            # Those people stay where they were to be, which may in turn be a desk that someone else has chosen.
            for person_id, why in clashes.items():
                del self.accepted[person_id]
                self.findings.append(Finding(Outcome.CLASH, label(project, person_id), why))

    def _where(self, space_id: str | None) -> str:
        return address(self._project, self._project.find(Space, space_id)) or "no desk"

    def _person_of(self, row: ChoiceRow) -> str:
        if row.person_id and person_key(row.name) != person_key(row.sent_name):
            raise Refused(
                f"The name was typed over, or the rows were only partly sorted. This was {row.sent_name}'s row."
            )
        found = [row.person_id] if row.person_id else self._members_called[person_key(row.name)]
        if len(found) != 1:
            raise Refused("The row was added, and does not name one person of this department.")
        return found[0]

    def _desk_of(self, row: ChoiceRow) -> str:
        key = name_key(row.choice)
        found = {self._answer.desk_ids[key]} if key in self._answer.desk_ids else self._desks_called[key]
        if len(found) != 1:
            why = (
                "could be several desks. Choose one from the list" if found else "is not one of this department's desks"
            )
            raise Refused(f"“{row.choice}” {why}.")
        return next(iter(found))

    def _weigh_rows(self) -> None:
        rows: list[tuple[str, ChoiceRow]] = []
        for row in self._answer.rows:
            try:
                rows.append((self._person_of(row), row))
            except Refused as refusal:
                self.findings.append(Finding(Outcome.REFUSED, row.name, f"Row {row.number}: {refusal}"))
        counts = Counter(person_id for person_id, _ in rows)
        for person_id, row in rows:
            try:
                if counts[person_id] > 1:
                    raise Refused("This person has several rows.")
                self._weigh(person_id, row)
            except Refused as refusal:
                self.findings.append(Finding(Outcome.REFUSED, row.name, f"Row {row.number}: {refusal}"))
        with_rows = {*counts, *(row.person_id for row in self._answer.rows)}
        for person in self._allotments.people(self._workbook.department_id):
            if person.id not in with_rows:
                details = f"They are not in the workbook, and have {self._where(self._allotments.seats[person.id])}."
                self.findings.append(Finding(Outcome.CHANGED_SINCE, person.name, details))

    def _weigh(self, person_id: str, row: ChoiceRow) -> None:
        known_id = self._earlier.get(person_id, row.sent_seat_id or None)  # The seat that the department knew of.
        if not row.choice:
            desk_id = known_id
        else:
            desk_id = row.sent_seat_id if row.choice == row.sent_choice else self._desk_of(row)
        if self._allotments.chooser_of(person_id) != self._workbook.department_id:
            if desk_id != known_id:
                details = "They are leaving, or are not in this department. The choice is not taken."
                self.findings.append(Finding(Outcome.CHANGED_SINCE, row.name, details))
            return
        planned_id = self._allotments.seats[person_id]
        if not row.person_id and person_id not in self._earlier:
            known_id = planned_id
        if desk_id == planned_id:
            if desk_id and desk_id != known_id:
                self.accepted[person_id] = desk_id
        elif desk_id is None or desk_id == known_id:
            details = (
                f"The workbook has {self._where(known_id)}. The plan now has {self._where(planned_id)}, which stays."
            )
            self.findings.append(Finding(Outcome.CHANGED_SINCE, row.name, details))
        else:
            self._require_allotted(desk_id, person_id, row)
            self.disagrees |= planned_id != known_id
            if planned_id == known_id or self._trust:
                self.accepted[person_id] = desk_id
            else:
                details = f"They chose {self._where(desk_id)}. The plan now has {self._where(planned_id)}, which stays."
                self.findings.append(Finding(Outcome.CHANGED_SINCE, row.name, details))

    def _require_allotted(self, desk_id: str, person_id: str, row: ChoiceRow) -> None:
        desk = self._project.find(Space, desk_id)
        why = (
            self._allotments.why_not(self._workbook.department_id, desk, self._offered)
            if desk
            else "is not in the project"
        )
        if desk and not why and not is_open_to(self._project, desk, self._project.get(Person, person_id)):
            why = "is not the neighbourhood of their team"
        if why:
            raise Refused(f"{self._where(desk_id) if desk else row.choice} {why}.")

    def _clashes(self) -> list[tuple[str, str]]:
        """List each person whose choice would put a desk over capacity, or else its room, with the reason."""
        allotments, department_id = self._allotments, self._workbook.department_id
        sitters: dict[str | None, list[str]] = defaultdict(list)
        for seat_id, people in allotments.sitters.items():
            sitters[seat_id] += (each for each in people if each not in self.accepted)
        for person_id, desk_id in self.accepted.items():
            sitters[desk_id].append(person_id)
        desks = list(dict.fromkeys(desk for key, desk in self.accepted.items() if desk != allotments.seats[key]))
        found: list[tuple[str, str]] = []
        for desk_id in (each for each in desks if not self._project.get(Space, each).is_neighbourhood):
            own = [each for each in sitters[desk_id] if allotments.chooser_of(each) == department_id]
            found += self._too_many([desk_id], own, allotments.seats_by_day(department_id, desk_id))
        # Someone who is in a room, at none of its desks, takes up one of them. A neighbourhood counts as a room.
        for room_id in () if found else dict.fromkeys(room_of(self._project, each).id for each in desks):
            parts = [each.id for each in parts_of(self._project, room_id)]
            seats = dict.fromkeys(WEEK, allotments.capacity(room_id))
            found += self._too_many(parts, [e for part in parts for e in sitters[part]], seats)
        return found

    def _too_many(
        self, space_ids: list[str], people: list[str], seats: Mapping[Weekday, int]
    ) -> Iterator[tuple[str, str]]:
        """If the people do not fit, yield those of them who have chosen to come. The first id is the whole place."""
        heads = weekday_demand(self._project).by_day(people)
        if days := tuple(day for day in WEEK if heads[day] > seats[day]):
            when = "" if days == WORKING_WEEK else f" on {days_text(days)}"
            names = listed(sorted(label(self._project, each) for each in people), 4)
            where, most = self._where(space_ids[0]), max(seats.values())
            if short := tuple(day for day in days if seats[day] < most):
                why = f"{where} is shared with another department. On {days_text(short)} it has no room for {names}."
            else:
                why = f"{where} has {counted(most, 'seat')}, too few{when} for {names}."
            yield from ((each, why) for each in people if self._allotments.seats[each] not in space_ids)

"""Importing a staff list."""

from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from fmdesk.errors import Refused
from fmdesk.exchange.tables.differences import Decisions, Difference, Group
from fmdesk.exchange.tables.importer import Importer, full_name
from fmdesk.exchange.tables.person_matching import PersonMatcher
from fmdesk.exchange.tables.person_names import rows_of_one_person, whole_name, with_name_part
from fmdesk.exchange.tables.row_reader import Declined
from fmdesk.exchange.tables.seating import ListSeating, is_former
from fmdesk.exchange.tables.table import Row, Table
from fmdesk.exchange.tables.worker_status import rows_of_undated_leavers
from fmdesk.exchange.tables.working_patterns import with_listed_pattern
from fmdesk.model.directory import name_key, spelling_key
from fmdesk.model.draft import Draft
from fmdesk.model.naming import alphanumeric_key, date_text, label
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.hybrid.neighbourhoods import place_for_people
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import recorded_space

_TWO_IDS = "Kept apart, with one email but two employee ids"
_TWO_NAMES = "Kept apart, with one email but two names"
_NOBODIES = "Taken to mean that nobody sits there"
_SITES = "Not the name of any space, so nobody was seated there"
_SITE_HEADERS = ("location", "officelocation", "physicaldeliveryofficename")
_PAST_STAFF = "Left out, since their status says that they have left"
_LEFT_BY_STATUS = "Their status says that they have left, but not when, so yesterday is offered as the last day"
_OLD_DATES = "Dates left as they are, since the list's belong to another time of employment"


class PersonImporter(Importer):
    """Sorts a list's people into joiners, leavers and changes, and asks for their seats."""

    def __init__(
        self, project: Project, draft: Draft, table: Table, now: datetime, decisions: Decisions, seating: ListSeating
    ) -> None:
        super().__init__(project, draft, table, now, decisions)
        self._rows, nobodies = rows_of_one_person(table)
        self._matcher, self._seating = PersonMatcher(self, self._rows), seating
        self._leaving = rows_of_undated_leavers(table, self._rows)
        if self._leaving:
            self._leave_out_past_staff()
        # In a directory's export, these hold a town as often as a room.
        header = table.header_of("Space") if "Space" in table.columns else ""
        self._may_name_sites = alphanumeric_key(header) in _SITE_HEADERS and header not in table.options.mapping
        self.listed_ids: set[str] = set()  # Also those whose rows are bad, hidden or declined: they are not missing.
        for row in table.content.hidden if table.options.skip_hidden_rows else ():
            self.listed_ids.update(each.id for each in self._matcher.candidates(row))
        if nobodies:
            self.remarks[_NOBODIES] = [f"“{each}”" for each in nobodies]
        if self._matcher.why_ids_are_unused:
            draft.notes.append(self._matcher.why_ids_are_unused)

    def _leave_out_past_staff(self) -> None:
        """Drop the rows of leavers who are not on the staff, or whom another row lists as still employed."""
        people: dict[Row, Person | None] = {}
        for row in self._rows:
            with suppress(Refused):  # The row is kept, and named as bad when it is read.
                people[row] = self._matcher.known(row)
        employed_ids = {each.id for row, each in people.items() if each and row not in self._leaving}
        rows = []
        for row in self._rows:
            person = people.get(row)
            is_leaving_now = person and person.id not in employed_ids and not is_former(person, self.today.date())
            if row not in self._leaving or row not in people or is_leaving_now:
                rows.append(row)
            else:
                self.remarks[_PAST_STAFF].append(full_name(row) or f"row {row.number}")
        self._rows, self._matcher = rows, PersonMatcher(self, rows)

    def rows(self) -> list[Row]:
        return self._rows

    def refused(self, row: Row) -> None:
        super().refused(row)
        self.listed_ids.update(each.id for each in self._matcher.candidates(row))

    def read(self, row: Row) -> Person:
        known, employee_id = self._matcher.known(row), self._matcher.employee_id(row)
        called = full_name(row) or row.text("Email") or employee_id
        if known is None and not called:
            raise Refused("it has no name, employee id or email")
        person = known or Person(id=self.fresh_id(row), name=called)
        self.claim(person.id, row, f"{person.name} ({key})" if (key := employee_id or row.text("Email")) else called)
        self.listed_ids.add(person.id)
        details = self._details(row, person, employee_id)
        start, end = details.pop("start_date", person.start_date), details.pop("end_date", person.end_date)
        if known and row in self._leaving:
            end = known.end_date or self.today.date() - timedelta(days=1)
            if not known.end_date:
                self.remarks[_LEFT_BY_STATUS].append(known.name)
        listed = replace(person, properties=row.with_custom(person.properties), **details)
        listed = with_listed_pattern(self.draft, listed, row)
        joining = None
        if known is None:
            joining = self._add(row, replace(listed, start_date=start, end_date=end))
        elif self._is_back(row, known, start, end):
            end = None if end == known.end_date else end
            joining = self._welcome_back(row, known, replace(listed, start_date=start, end_date=end))
        else:
            self._update(row, known, listed, start, end)
        person = self.draft.get(Person, person.id)
        # A leaver takes no seat, and their room may have been pulled down since.
        space = None if is_former(person, self.today.date()) else self._listed_space(row, person)
        # Nothing can refuse the row from here on.
        if known and joining and known.end_date:
            self._seating.close_old_stay(person.id, known.end_date)
        if space or row.clears("Space"):
            self._seating.request(self, row, person, space, joining)
        if known is None:
            self._remark_on_shared_email(person)
        self.people.add(person, known)
        return person

    def _listed_space(self, row: Row, person: Person) -> Space | None:
        text, was_number = row.text("Space"), row.may_have_lost_zeros("Space")
        is_new_room = self.table.options.create_spaces and any(map(str.isdigit, text))
        may_be_site = text and self._may_name_sites and not is_new_room
        if may_be_site and not self.spaces.find(text, *self.address(row), was_number=was_number):
            self.remarks[_SITES].append(text)
            return None
        space = self.space(row, current_id=recorded_space(self.draft, person.id))
        return space and place_for_people(self.draft, space)

    def _details(self, row: Row, person: Person, employee_id: str) -> dict[str, Any]:
        values = row.values(without=("name", "employee_id")) | row.cleared(Person, without=("department_id",))
        if employee_id and (not person.employee_id or self.by_global_id(Person, row)):
            # Otherwise the id matched, so it differs by case or zeros at most.
            if others := [each for each in self.people.matching(employee_id) if each.id != person.id]:
                raise Refused(f"{others[0].name} already has the employee id {others[0].employee_id}")
            values["employee_id"] = employee_id
        if row.text("Email") and name_key(person.email) == name_key(row.text("Email")):
            del values["email"]
        name = whole_name(row)
        if not name and person.name in (person.email, person.employee_id):
            name = full_name(row)
        name = name or with_name_part(person.name, row.text("First Name"), row.text("Last Name"))
        # A system that cannot write Zoë has not renamed her.
        if not (name.isascii() and not person.name.isascii() and spelling_key(name) == spelling_key(person.name)):
            values["name"] = name
        return values

    def _is_back(self, row: Row, known: Person, start: date | None, end: date | None) -> bool:
        """Whether the row has someone who has left as a member of staff again."""
        if not is_former(known, self.today.date()):
            return False
        assert known.end_date
        if end != known.end_date:
            return end is None or end >= self.today.date() or (start is not None and start > known.end_date)
        if start and start > known.end_date:  # Some systems keep the old last day beside the new first one.
            return True
        # An export without the last day was made before it was entered.
        return not (row.when("End Date") or row.fault("End Date") or row.text("Global ID"))

    def _require_dates_in_order(self, start: date | None, end: date | None) -> None:
        if start and end and end < start:
            raise Refused(f"the End Date, {date_text(end)}, is before the Start Date, {date_text(start)}")

    def _cancellation(self, person: Person, last_day: date) -> str:
        """Say which of a leaver's moves would come after their last day."""
        journey = occupancy(self.project).people.journeys.get(person.id, ())
        days = [date_text(each.start.date()) for each in journey if each.start.date() > last_day]
        return f", which cancels their move on {' and '.join(days)}" if days else ""

    def _introduction(self, person: Person) -> str:
        parts = [person.name, label(self.draft, person.department_id)]
        if person.start_date:
            parts.append(f"from {date_text(person.start_date)}")
        if person.end_date:
            parts.append(f"last day {date_text(person.end_date)}")
        return ", ".join(filter(None, parts))

    def _add(self, row: Row, person: Person) -> Difference:
        self._require_dates_in_order(person.start_date, person.end_date)
        person = replace(person, department_id=self.department(row))
        group = Group.LEAVERS if is_former(person, self.today.date()) else Group.JOINERS
        return self._join(row, person, group, self._introduction(person))

    def _welcome_back(self, row: Row, known: Person, person: Person) -> Difference:
        assert known.end_date
        self._require_dates_in_order(person.start_date, person.end_date)
        person = replace(person, department_id=self.department(row, known.department_id) or known.department_id)
        starts_again = person.start_date and person.start_date > known.end_date
        if not starts_again and "End Date" not in self.table.columns:  # The list may be from before they left.
            text = f"{person.name} left on {date_text(known.end_date)}, but is in the list, with no new first day"
            return self._join(row, person, Group.LEAVER_DISAGREEMENTS, text, replaces=True)
        text = f"{self._introduction(person)}: back after leaving on {date_text(known.end_date)}"
        return self._join(row, person, Group.JOINERS, text, replaces=True)

    def _join(self, row: Row, person: Person, group: Group, text: str, *, replaces: bool = False) -> Difference:
        if not self.offer(group, row, text, replaces=replaces):
            raise Declined
        self.draft.put(person)
        return self.differences[-1]

    def _update(self, row: Row, known: Person, listed: Person, start: date | None, end: date | None) -> None:
        if known.start_date and end and end < known.start_date and end < self.today.date():
            # They have come back since, and the list still has the day on which they left.
            if end != known.end_date:
                self.remarks[_OLD_DATES].append(known.name)
            start, end = known.start_date, known.end_date
        elif (start, end) != (known.start_date, known.end_date):
            self._require_dates_in_order(start, end)
        is_leaving = end is not None and end != known.end_date
        person = self.take(
            row, known, replace(listed, start_date=start, end_date=known.end_date if is_leaving else end)
        )
        if end and is_leaving:
            instead = f" instead of {date_text(known.end_date)}" if known.end_date else ""
            text = f"{person.name}: last day {date_text(end)}{instead}{self._cancellation(person, end)}"
            if self.offer(Group.LEAVERS, row, text, replaces=True):
                self.draft.update(person, end_date=end)
        mark = self.mark()
        department_id = None if row.clears("Department") else self.department(row, known.department_id)
        if department_id != known.department_id and (department_id or row.clears("Department")):
            if self.offer_department(row, person.name, department_id, known.department_id):
                self.draft.update(person, department_id=department_id)
            else:
                self.take_back(mark)

    def _remark_on_shared_email(self, person: Person) -> None:
        for other in self.people.matching(email=person.email)[:1]:
            remark = _TWO_IDS if person.employee_id and other.employee_id else _TWO_NAMES
            self.remarks[remark].append(f"{person.name} and {other.name} ({person.email})")

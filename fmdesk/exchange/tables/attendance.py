"""Importing badge swipes, desk bookings or head counts, of which only daily totals are kept."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from functools import cache
from typing import NamedTuple

from fmdesk.errors import Refused
from fmdesk.exchange.tables.attendance_rows import DatedRows, Swipes, Visitor
from fmdesk.exchange.tables.cells import Cell
from fmdesk.exchange.tables.dates import checked_date, date_order_shown, parse_date
from fmdesk.exchange.tables.differences import Decisions, Group
from fmdesk.exchange.tables.importer import Importer
from fmdesk.exchange.tables.row_reader import Repeated
from fmdesk.exchange.tables.sheets import cell_text
from fmdesk.exchange.tables.table import Row, Table
from fmdesk.model.base import derived_id
from fmdesk.model.directory import name_key, number_key, person_key
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, date_text, label, natural_key
from fmdesk.model.plans.spaces import Building
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.attendance import Attendance
from fmdesk.model.seating.weekdays import WORKING_WEEK, days_text
from fmdesk.planning.hybrid.patterns import pattern_of
from fmdesk.planning.scheduling.worktime import calendar_of, day_of, work_time
from fmdesk.progress import Progress

_PERSON_COLUMNS = {"Employee ID", "Email", "Name", "Last Name"}
_MOST_BAD_ROWS = 5000
_LEAST_WEEKS = 3  # Of data, before anyone's usual days are suggested.
_NOT_COUNTED = "Left out, since they have no count"
_OTHER_BUILDINGS = "Counted under their own names, since the project has no such buildings"


class _Site(NamedTuple):
    """A building on one day."""

    day: date
    building_id: str | None
    other_building: str


class AttendanceImporter(Importer):
    """Counts each person once a day, and replaces the totals of the days and buildings that the table covers."""

    def __init__(self, project: Project, draft: Draft, table: Table, now: datetime, decisions: Decisions) -> None:
        super().__init__(project, draft, table, now, decisions)
        self.bad_rows: list[tuple[int, str]] = []
        self.days: list[tuple[Row, bool, str]] = []  # For each building and day: a row, whether it is new, and a text.
        self._counts: dict[_Site, Counter[str | None]] = defaultdict(Counter)
        self._first_rows: dict[_Site, int] = {}
        self._building = cache(self._find_building)
        self._is_by_person = bool(_PERSON_COLUMNS & table.columns.keys())

    def read_all(self, progress: Progress) -> None:
        if self._is_by_person:
            self._read_swipes(Swipes(self.table, progress))
        elif "Present" in self.table.columns:
            self._read_head_counts()
        else:
            raise Refused(
                f"{self.table.sheet.name} needs a column for Employee ID, Email or Name, or one for Present. "
                "Say which column is which (--map)."
            )
        self._write()

    def _find_building(self, name: str) -> tuple[str | None, str]:
        name, buildings = name or self.table.options.building, list(self.draft.all(Building))
        if not name:
            return (buildings[0].id if len(buildings) == 1 else None), ""
        if found := self.named(Building, name):
            return found[0].id, ""
        spellings = self.remarks[_OTHER_BUILDINGS]
        spellings.append(name)
        return None, next(each for each in spellings if name_key(each) == name_key(name))

    def _count(self, site: _Site, department_id: str | None, present: int, row_number: int) -> None:
        self._counts[site][department_id] += present
        self._first_rows.setdefault(site, row_number)

    def _read_head_counts(self) -> None:
        _ = self.table.date_order  # Dates that disagree are a fault of the table, not of one row.
        for row in self.table.rows:
            try:
                row.require_aligned()
                day, present = row.when("Date"), row.whole("Present")
                if day is None:
                    raise Refused("it has no date")
                if present is None:
                    self.remarks[_NOT_COUNTED].append(f"row {row.number}")
                else:
                    site = _Site(day_of(day), *self._building(row.text("Building")))
                    self.claim((site, name_key(row.text("Department"))), row, f"{date_text(site.day)} there")
                    self._count(site, self.department(row), present, row.number)
            except Refused as refusal:
                self.bad_rows.append((row.number, str(refusal).rstrip(".")))
            except Repeated:
                continue

    def _day(self, cell: Cell, order: str | None) -> date | None:
        when = checked_date(cell) if isinstance(cell, date) else parse_date(cell_text(cell).strip(), order)
        return when and day_of(when)

    def _is_standing(self, day: date, until: Cell, order: str | None) -> bool:
        """Whether a booking runs for more than one day. An end such as “unlimited” is no date, and means so too."""
        try:
            return self._day(until, order) not in (None, day)
        except Refused:
            return ":" not in cell_text(until)  # A time of day alone ends on the same day.

    def _by_day(self, swipes: Swipes) -> dict[date, list[DatedRows]]:
        written = {cell for cells in (*swipes.dated, swipes.cancelled) for cell in cells if isinstance(cell, str)}
        order = self.table.options.date_order or date_order_shown(written)
        days, standing = defaultdict(list), 0
        for (cell, until), rows in swipes.dated.items():
            try:
                if (day := self._day(cell, order)) is None:
                    raise Refused("it has no date")
            except Refused as refusal:
                self._refuse(rows.numbers, str(refusal).rstrip("."))
                continue
            if self._is_standing(day, until, order):
                standing += len(rows.numbers)
            else:
                days[day].append(rows)
        if standing:
            self.draft.notes.append(
                f"Left out: {counted(standing, 'standing booking')}. A booking for more than one day does not show "
                "that anyone came."
            )
        return days

    def _refuse(self, numbers: Iterable[int], reason: str) -> None:
        for number in numbers:
            if len(self.bad_rows) == _MOST_BAD_ROWS:
                raise Refused(
                    f"{self.table.sheet.name} has more than {_MOST_BAD_ROWS:,} bad rows. "
                    f"Row {self.bad_rows[0][0]}: {self.bad_rows[0][1]}."
                )
            self.bad_rows.append((number, reason))

    def _identify(self, visitor: Visitor) -> Person | str:
        """Return the person, or else a key for the stranger. A door system's own ids mean nothing to the project."""
        found = (
            self.people.matching(visitor.employee_id, was_number=True)
            or self.people.matching(email=visitor.email)
            or self.people.matching(name=visitor.name)
        )
        if len(found) == 1:
            return found[0]
        return number_key(visitor.employee_id) or name_key(visitor.email) or person_key(visitor.name)

    def _read_swipes(self, swipes: Swipes) -> None:
        self._refuse(swipes.misaligned, "it has more cells than the header has columns")
        who = list(map(self._identify, swipes.visitors))
        keys = [each.id if isinstance(each, Person) else each for each in who]
        days, seen_on = self._by_day(swipes), defaultdict[str, list[date]](list)
        counted_rows = Counter[int]()
        for day, dated in sorted(days.items()):
            seen = {""}  # A row that names nobody, such as a door's own event, is no person.
            for rows in dated:
                counted_rows.update(rows.visitors)
                for visitor, building in rows.buildings.items():
                    if (key := keys[visitor]) not in seen:
                        seen.add(key)
                        department_id = None
                        if isinstance(person := who[visitor], Person):
                            department_id = person.department_id
                            seen_on[key].append(day)
                        self._count(_Site(day, *self._building(building)), department_id, 1, rows.numbers[0])
        self._remark_on(swipes, counted_rows, who)
        rows_of = dict(zip(reversed(keys), reversed(swipes.first_rows), strict=True))
        self._suggest_usual_days(seen_on, rows_of, list(days))

    def _remark_on(self, swipes: Swipes, counted_rows: Counter[int], who: list[Person | str]) -> None:
        strangers = [number for number in counted_rows if isinstance(who[number], str) and who[number]]
        unmatched, notes = sum(counted_rows[each] for each in strangers), self.draft.notes
        notes.append(f"{unmatched:,} of {counted(counted_rows.total(), 'row')} matched nobody.")
        if unmatched:
            people = counted(len({who[each] for each in strangers}), "person")
            notes[-1] += f" They name {people}, counted with no department."
        if nameless := sum(count for number, count in counted_rows.items() if who[number] == ""):
            notes.append(f"Left out, since they name no person: {counted(nameless, 'row')}.")
        if swipes.cancelled:
            notes.append(f"Left out, as cancelled, refused or absent: {counted(swipes.cancelled.total(), 'row')}.")
        notes.append("Only daily totals by building and department are kept: no names, times or doors.")

    def _suggest_usual_days(self, seen_on: Mapping[str, list[date]], rows: Mapping[str, int], days: list[date]) -> None:
        """Offer the weekdays on which someone came at least every other week, from their first week on."""
        time = work_time(calendar_of(self.project, None))
        working_days = {day for day in days if time.hours_on(day)}
        chances_since = cache(lambda first: Counter(day.weekday() for day in working_days if day >= first))
        people = sorted((self.draft.get(Person, each) for each in seen_on), key=lambda each: natural_key(each.name))
        for person in people:
            chances = chances_since(person.start_date or date.min)
            came = Counter(day.weekday() for day in seen_on[person.id] if day in working_days)
            usual = tuple(day for day in WORKING_WEEK if _LEAST_WEEKS <= chances[day.number] <= 2 * came[day.number])
            pattern = pattern_of(self.project, person)
            if usual and usual != pattern.days:
                text = f"{person.name}: {days_text(usual)}" + (f" instead of {pattern.text}" if pattern.text else "")
                if self.offer(Group.USUAL_DAYS, Row(self.table, rows[person.id], [], part=person.id), text):
                    self.draft.update(person, office_days=usual, days_per_week=None, rota_days=())

    def _replaced(self, site: _Site, counts: Mapping[str | None, int]) -> list[Attendance]:
        """Totals with no building cover all of them. Head counts by department leave other departments as they are."""
        building = site.building_id, name_key(site.other_building)
        is_partial = not self._is_by_person and None not in counts
        return [
            each
            for each in self.project.where(Attendance, "day", site.day)
            if building in ((None, ""), own := (each.building_id, name_key(each.other_building))) or own == (None, "")
            if not is_partial or each.department_id is None or each.department_id in counts
        ]

    def _write(self) -> None:
        accepted: list[tuple[list[Attendance], list[Attendance]]] = []
        for site in sorted(self._counts, key=lambda each: (each.day, self._first_rows[each])):
            counts, building = self._counts[site], label(self.draft, site.building_id) or site.other_building
            new = [
                Attendance(id=derived_id("attendance", *site, key), department_id=key, present=n, **site._asdict())
                for key, n in counts.items()
            ]
            old, row = self._replaced(site, counts), Row(self.table, self._first_rows[site], [], part=building)
            text = f"{', '.join(filter(None, (date_text(site.day), building)))}: {counts.total():,} in"
            self.days.append((row, not old, text))
            if old and _figures(old) != _figures(new):
                earlier = sum(each.present for each in old)
                if self.offer(Group.DETAILS, row, f"{text}, instead of {earlier:,}", replaces=True):
                    accepted.append((old, new))
            elif not old and self.offer(Group.ADDED, row, text):
                accepted.append((old, new))
        for total in {each for old, _ in accepted for each in old}:
            self.draft.remove(total)
        for total in (each for _, new in accepted for each in new):
            self.draft.put(total)


def _figures(totals: Iterable[Attendance]) -> Counter[tuple[str | None, str, str | None, int]]:
    return Counter((each.building_id, each.other_building, each.department_id, each.present) for each in totals)

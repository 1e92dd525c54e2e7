"""The base class of the table importers: it finds or creates the records that a row names."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from datetime import datetime
from functools import cached_property

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.plans.floors import find_or_add_floor
from fmdesk.exchange.tables.table import Row, Table
from fmdesk.model.base import GLOBAL_ID, R, Record, Root, new_id
from fmdesk.model.directory import (
    Index,
    PersonDirectory,
    SpaceDirectory,
    best_name_matches,
    name_key,
    number_key,
    person_key,
)
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Line, Status
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.moves.recorded import recorded_space

_MOVED_SINCE = "Left where their completed moves took them, since this export still has the old place"
_NOWHERE = ("-", "–", "n/a", "none", "tbd", "tbc", "remote", "unassigned")


class Repeated(Exception):
    """The row says again exactly what an earlier one said."""


class Importer:
    """The base of the importers. `read` takes one row, and if it raises Refused, whatever it wrote is taken back."""

    def __init__(self, project: Project, draft: Draft, table: Table, today: datetime) -> None:
        self.project, self.draft, self.table, self.today = project, draft, table, today
        self.remarks: dict[str, list[str]] = defaultdict(list)  # Remarks for the user, each with whom it concerns.
        self._claimed: dict[Hashable, Row] = {}
        self._floors: dict[tuple[str, str], str] = {}
        self._space_ids: dict[tuple[str, str, str, bool], str] = {}
        self._name_indexes: dict[type[Record], Index[Root]] = {}

    def rows(self) -> Iterable[Row]:
        """Return the rows in the order in which to read them."""
        return self.table.rows

    def read(self, row: Row) -> Record:
        """Write one row to the draft, and return the record that it is about."""
        raise NotImplementedError

    def finish(self) -> None:
        """Do the work that needs all rows to have been read."""

    def missing(self) -> list[str]:
        """Return the names of the people that the project has and the table lacks."""
        return []

    @cached_property
    def spaces(self) -> SpaceDirectory:
        return SpaceDirectory(self.draft)

    @cached_property
    def people(self) -> PersonDirectory:
        return PersonDirectory(self.draft)

    @cached_property
    def tags(self) -> Index[Item]:
        return Index(self.draft.all(Item), lambda item: number_key(item.tag))

    def tagged(self, row: Row) -> list[Item]:
        """Return the items that have the row's tag."""
        tag = row.code("Tag")
        loosest = number_key if row.is_number("Tag") else name_key
        return best_name_matches(self.tags[number_key(tag)], tag, lambda item: item.tag, str, loosest)

    def id_lost_zeros(self, row: Row) -> bool:
        """Whether the row's 7 may be the stored 007, as after Excel has opened and saved a CSV file."""
        if row.is_number("Employee ID"):
            return True
        if self.table.has_padded_ids or not row.text("Employee ID").isdigit():
            return False
        name_words = set(person_key(full_name(row)).split())
        stored = self.people.matching(row.text("Employee ID"), was_number=True)
        return not name_words or any(name_words & set(person_key(each.name).split()) for each in stored)

    def claim(self, key: Hashable, row: Row, what: str) -> None:
        """Note that a row is about `key`. A second row about it is refused, or skipped if it says the same."""
        earlier = self._claimed.setdefault(key, row)
        if earlier is not row:
            if all(earlier.cell(name) == row.cell(name) for name in self.table.columns):
                raise Repeated
            raise Refused(f"row {earlier.number} is also about {what}, and says something else")

    def release(self, row: Row) -> None:
        """Withdraw the claims of a row that was refused."""
        while self._claimed and next(reversed(self._claimed.values())) is row:
            self._claimed.popitem()

    def by_global_id(self, kind: type[R], row: Row) -> R | None:
        return self.draft.find(kind, row.text("Global ID"))

    def fresh_id(self, row: Row) -> str:
        """Return the id for a new record: the row's Global ID if that is valid and unused."""
        given = row.text("Global ID")
        return given if GLOBAL_ID.fullmatch(given) and not self.draft.lookup(given) else new_id()

    def named(self, kind: type[R], name: str) -> list[R]:
        if kind not in self._name_indexes:
            records = (each for each in self.draft.all(kind) if isinstance(each, Root))
            self._name_indexes[kind] = Index(records, lambda each: name_key(each.name))
        found = (self.draft.find(kind, each.id) for each in self._name_indexes[kind][name_key(name)])
        return sorted(filter(None, found), key=lambda each: each.id)

    def create(self, record: R) -> R:
        if isinstance(record, Root) and type(record) in self._name_indexes:
            self._name_indexes[type(record)].add(record)
        return self.draft.put(record)

    def find_or_create(self, blank: R, suits: Callable[[R], bool] = lambda _: True) -> R:
        assert isinstance(blank, Root)
        return next(filter(suits, self.named(type(blank), blank.name)), None) or self.create(blank)

    def department(self, row: Row, current_id: str | None = None) -> str | None:
        """Return the id of the row's department, creating it if need be. A Division column or 'A > B' nests it."""
        names = [
            name
            for text in (row.text("Division"), row.text("Department"))
            for part in text.split(" > ")
            if (name := part.strip())
        ]
        if len(names) > limits.NESTING_DEPTH:
            raise Refused(f"its department is nested more than {limits.NESTING_DEPTH} deep")
        parent_id = None
        for depth, name in enumerate(names):
            known = [each for each in self.named(Organisation, name) if not each.external]
            under = [each for each in known if each.parent_id == parent_id]
            if depth == 0 and not under:
                under = [each for each in known if each.id == current_id] or known
                if len(under) > 1:
                    raise Refused(f"{len(under)} departments are called {name}. Write it like “Division > {name}”")
            elif not under and (top := [each for each in known if each.parent_id is None and parent_id]):
                holder = self.draft.get(Organisation, parent_id or "")
                if top[0] not in (holder, *self.draft.ancestors(holder)):
                    under = [self.draft.update(top[0], parent_id=parent_id)]
            parent_id = (under[0] if under else self.create(Organisation(name=name, parent_id=parent_id))).id
        return parent_id

    def address(self, row: Row, prefix: str = "") -> tuple[str, str]:
        """Return the row's building and floor, or the defaults from the options."""
        options = self.table.options
        return row.code(prefix + "Building") or options.building, row.code(prefix + "Floor") or options.floor

    def floor_id(self, building: str, floor: str) -> str | None:
        """Return the floor's id, creating it if need be. A building with no floor named gets one unnamed floor."""
        if not (building or floor):
            return None
        if not self.draft.lookup(self._floors.get((building, floor))):
            self._floors[building, floor] = find_or_add_floor(self.draft, building, floor).id
        return self._floors[building, floor]

    def space(self, row: Row, prefix: str = "", current_id: str | None = None) -> Space | None:
        """Return the row's desk, or its room if there is a column for each and it names no desk."""
        desk_field, room_field = prefix + "Space", prefix + "Desk's Room"
        address, code, room_code = self.address(row, prefix), row.code(desk_field), row.code(room_field)
        if not room_code or code.casefold() in ("", *_NOWHERE):
            return self._space_in(row, room_field if room_code else desk_field, address, current_id)
        was_number = _was_number(row, desk_field)
        if len(desks := self.spaces.desks_in(room_code, code, *address, was_number=was_number)) == 1:
            return self.draft.find(Space, desks[0].id)
        known = self.spaces.matching(code, *address, was_number=was_number)
        if known and not any(each.parent_id for each in known):
            return self._space_in(row, desk_field, address, current_id)
        room = self._space_in(row, room_field, address, None)
        if room is None:
            return self._space_in(row, desk_field, address, current_id)
        if not self.table.options.create_spaces:
            raise Refused(f"there is no desk “{code}” in {room_code}")
        desk = self.draft.put(Space(code=code, kind=SpaceKind.WORKSTATION, parent_id=room.id, floor_id=room.floor_id))
        self.spaces.add(desk)
        return desk

    def _space_in(self, row: Row, field: str, address: tuple[str, str], current_id: str | None) -> Space | None:
        code, was_number, (building, floor) = row.code(field), _was_number(row, field), address
        if not code:
            return None
        if known := self.draft.find(Space, self._space_ids.get((code, building, floor, was_number))):
            return known
        same = self.spaces.matching(code, building, floor, was_number=was_number)
        if len(same) == 1 and self.draft.lookup(same[0].id):
            self._space_ids[code, building, floor, was_number] = same[0].id
            return same[0]
        if len(same) > 1 and len({each.floor_id for each in same}) == 1 and current_id in [each.id for each in same]:
            return self.draft.find(Space, current_id)  # No address can tell them apart.
        found = self.spaces.find(code, building, floor, was_number=was_number)
        if found and self.draft.lookup(found.id):
            return found
        if code.casefold() in _NOWHERE:
            return None
        if self.table.options.create_spaces:
            self.spaces.add(space := self.draft.put(Space(code=code, floor_id=self.floor_id(building, floor))), found)
            return space

        return self.spaces.get(code, building, floor, was_number=was_number)

    def new_place(self, row: Row, subject_id: str) -> Space | None:
        """Return the row's space, unless the subject is already there or at a desk in it."""
        current = self.draft.find(Space, recorded_space(self.draft, subject_id))
        space = self.space(row, current_id=current and current.id)
        there = current and space and space.id in [each.id for each in (current, *self.draft.ancestors(current))]
        if space and not there and row.text("Global ID") and self._has_moved_from(subject_id, space):
            self.remarks[_MOVED_SINCE].append(label(self.draft, subject_id))
            return None
        return None if there else space

    def _has_moved_from(self, subject_id: str, space: Space) -> bool:
        """Whether a completed move took the subject, or the person whose item it is, out of the space."""
        item = self.project.find(Item, subject_id)
        movers = (subject_id, *(item.assignee_ids if item else ()))
        lines = (line for each in movers for line in self.project.where(Line, "subject_id", each))
        return any(line.status is Status.COMPLETED and line.expected_from_id == space.id for line in lines)

    def actor(self, text: str, *, was_number: bool = False) -> Person | Organisation:
        """Return the person or department that the text names."""
        if person := self.people.find(text, was_number=was_number):
            return person
        *above, name = text.split(" > ")
        found = [
            each
            for each in self.named(Organisation, name)
            if not above or name_key(label(self.draft, each.parent_id)) == name_key(above[-1])
        ]
        found = [each for each in found if not each.external] or found
        if len(found) != 1:
            raise Refused(f"{'several departments are' if found else 'no person or department is'} known as “{text}”")
        return found[0]


def _was_number(row: Row, field: str) -> bool:
    return row.is_number(field) or row.text(field).endswith(".0")  # As scripts write 101.


def full_name(row: Row) -> str:
    return row.text("Name") or " ".join(filter(None, (row.text("First Name"), row.text("Last Name"))))

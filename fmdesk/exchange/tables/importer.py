"""The base class of the table importers: it finds or creates the records that a row names."""

from collections.abc import Callable
from datetime import datetime
from functools import cached_property

from fmdesk import limits
from fmdesk.edits.moves.placements import place
from fmdesk.errors import Refused
from fmdesk.exchange.plans.floors import find_or_add_floor
from fmdesk.exchange.tables.differences import Decisions, Group
from fmdesk.exchange.tables.places import has_left, pending_move, place_name
from fmdesk.exchange.tables.row_reader import RowReader
from fmdesk.exchange.tables.table import Row, Table
from fmdesk.model.base import GLOBAL_ID, R, Record, Root, new_id
from fmdesk.model.directory import (
    Index,
    PersonDirectory,
    SpaceDirectory,
    best_name_matches,
    code_on_floor,
    department_key,
    department_path,
    name_key,
    number_key,
    person_key,
    space_directory,
    spelling_key,
)
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.moves.recorded import recorded_placement
from fmdesk.planning.plans.hierarchy import address

_LOST_ZEROS = "Taken for the same, since a spreadsheet drops zeros"
_RESPELLED = "Taken for the same department"
_NOWHERE = ("-", "–", "n/a", "none", "tbd", "tbc", "remote", "unassigned")


class Importer(RowReader):
    """The base of the importers. It knows how rows name people, departments and places."""

    def __init__(self, project: Project, draft: Draft, table: Table, now: datetime, decisions: Decisions) -> None:
        super().__init__(project, draft, table, now, decisions)
        self._floors: dict[tuple[str, str], str] = {}
        self._space_ids: dict[tuple[str, str, str, bool], str] = {}
        self._name_indexes: dict[type[Record], Index[Root]] = {}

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
        tag = row.key("Tag")
        loosest = number_key if row.may_have_lost_zeros("Tag") else name_key
        found = best_name_matches(self.tags[number_key(tag)], tag, lambda item: item.tag, str, loosest)
        for item in found:
            self.remark_on_zeros(row, "Tag", item.tag)
        return found

    def remark_on_zeros(self, row: Row, field: str, stored: str) -> None:
        """Point it out if a code that is text in the file was matched to a stored one with more zeros."""
        text = row.text(field)
        if name_key(text) != name_key(stored) and not (row.is_number(field) or text.endswith(".0")):
            self.remarks[_LOST_ZEROS].append(f"{text} and {stored}")

    def id_lost_zeros(self, row: Row) -> bool:
        """Whether the row's 7 may be the stored 007, as after Excel has opened and saved a CSV file."""
        if row.is_number("Employee ID"):
            return True
        if self.table.has_kept_zeros("Employee ID") or not row.text("Employee ID").isdigit():
            return False
        name_words = set(person_key(full_name(row)).split())
        stored = self.people.matching(row.text("Employee ID"), was_number=True)
        return not name_words or any(name_words & set(person_key(each.name).split()) for each in stored)

    def by_global_id(self, kind: type[R], row: Row) -> R | None:
        return self.draft.find(kind, row.text("Global ID"))

    def fresh_id(self, row: Row) -> str:
        """Return the id for a new record: the row's Global ID if that is valid and unused."""
        given = row.text("Global ID")
        return given if GLOBAL_ID.fullmatch(given) and not self.draft.lookup(given) else new_id()

    def named(self, kind: type[R], name: str) -> list[R]:
        key = department_key if kind is Organisation else spelling_key
        if kind not in self._name_indexes:
            records = (each for each in self.draft.all(kind) if isinstance(each, Root))
            self._name_indexes[kind] = Index(records, lambda each: key(each.name))
        alike = [each for each in self._name_indexes[kind][key(name)] if self.draft.lookup(each.id)]
        found = [each for each in alike if name_key(each.name) == name_key(name)] or alike
        return sorted((self.draft.get(kind, each.id) for each in found), key=lambda each: each.id)

    def create(self, record: R) -> R:
        if isinstance(record, Root) and type(record) in self._name_indexes:
            self._name_indexes[type(record)].add(record)
        return self.draft.put(record)

    def find_or_create(self, blank: R, suits: Callable[[R], bool] = lambda _: True) -> R:
        assert isinstance(blank, Root)
        return next(filter(suits, self.named(type(blank), blank.name)), None) or self.create(blank)

    def department(self, row: Row, current_id: str | None = None) -> str | None:
        """Return the id of the row's department, creating it if need be. A Division column or 'A > B' nests it."""
        return self.department_called(row.text("Division"), row.text("Department"), current_id=current_id)

    def department_called(self, *path: str, current_id: str | None = None) -> str | None:
        names = [name for text in path for part in text.split(" > ") if (name := part.strip())]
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
            if not under:
                under = [self.create(Organisation(name=self.table.usual_spelling(name), parent_id=parent_id))]
            if name_key(under[0].name) != name_key(name):
                self.remarks[_RESPELLED].append(f"{name} (as {under[0].name})")
            parent_id = under[0].id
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
        if current_id and self._names_by_old_code(row, prefix, current_id):
            return self.draft.get(Space, current_id)
        if not room_code or code.casefold() in ("", *_NOWHERE):
            return self._space_in(row, room_field if room_code else desk_field, address, current_id)
        was_number = row.may_have_lost_zeros(desk_field)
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

    def _names_by_old_code(self, row: Row, prefix: str, space_id: str) -> bool:
        """Whether an exported row names a space as it was before another sheet of the export renumbered it."""
        old = self.project.find(Space, space_id)
        if old is None or not (self._renumbered and row.text("Global ID")):
            return False
        listed = row.text(prefix + "Building"), row.text(prefix + "Floor"), row.text(prefix + "Space")
        return listed == (*address(self.project, old.id)[:2], code_on_floor(self.project, old))

    @cached_property
    def _renumbered(self) -> bool:
        """Whether an earlier sheet of the workbook has given any space another code or floor."""
        pairs = ((old, self.draft.get(Space, old.id)) for old in self.project.all(Space))
        return any((old.code, old.floor_id) != (new.code, new.floor_id) for old, new in pairs)

    def _space_in(self, row: Row, field: str, address: tuple[str, str], current_id: str | None) -> Space | None:
        code, was_number, (building, floor) = row.key(field), row.may_have_lost_zeros(field), address
        if not code:
            return None
        if known := self.draft.find(Space, self._space_ids.get((code, building, floor, was_number))):
            return known
        same = self.spaces.matching(code, building, floor, was_number=was_number)
        if len(same) == 1 and self.draft.lookup(same[0].id):
            self._space_ids[code, building, floor, was_number] = same[0].id
            self.remark_on_zeros(row, field, same[0].code or same[0].name)
            return same[0]
        if len(same) > 1 and len({each.floor_id for each in same}) == 1 and current_id in [each.id for each in same]:
            return self.draft.find(Space, current_id)  # No address can tell them apart.
        found = self.spaces.find(code, building, floor, was_number=was_number)
        if found and self.draft.lookup(found.id):
            return found
        if code.casefold() in _NOWHERE:
            return None
        if self._renumbered and (old := space_directory(self.project).find(code, building, floor)):
            return self.draft.get(Space, old.id)
        if self.table.options.create_spaces:
            self.spaces.add(space := self.draft.put(Space(code=code, floor_id=self.floor_id(building, floor))), found)
            return space

        return self.spaces.get(code, building, floor, was_number=was_number)

    def objection_to(self, subject_id: str, space: Space | None, current_id: str | None) -> str:
        """Return what a person's or item's own history or plan has against a new place, or ""."""
        if space and has_left(self.draft, subject_id, space, current_id):
            return "that place has been left"
        return pending_move(self.project, subject_id)

    def record_place(self, subject_id: str, space_id: str | None) -> None:
        """Record a place from the start of today, or from now if a move was completed earlier today."""
        stay = recorded_placement(self.draft, subject_id)
        moved_today = stay is not None and stay.start is not None and stay.start > self.today
        place(self.draft, subject_id, space_id, self.now if moved_today else self.today)

    def offer_place(self, row: Row, name: str, new_id: str | None, old_id: str | None) -> bool:
        text = f"{name}: {place_name(self.draft, old_id)} → {place_name(self.draft, new_id)}"
        return self.offer(Group.PLACES, row, text, replaces=old_id is not None)

    def disagree(self, row: Row, name: str, listed_id: str | None, current_id: str | None, objection: str) -> bool:
        """Enter a disagreement about a place, and return whether the list wins it."""
        listed, current = place_name(self.draft, listed_id), place_name(self.draft, current_id)
        text = f"{name}: the list says {listed}, but {objection}. fmdesk has {current}"
        return self.offer(Group.ROOM_DISAGREEMENTS, row, text)

    def offer_department(self, row: Row, name: str, new_id: str | None, old_id: str | None) -> bool:
        old, new = (self.draft.find(Organisation, each) for each in (old_id, new_id))
        names = (department_path(self.draft, each) if each else "no department" for each in (old, new))
        return self.offer(Group.DEPARTMENTS, row, f"{name}: {' → '.join(names)}", replaces=old is not None)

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


def full_name(row: Row) -> str:
    return row.text("Name") or " ".join(filter(None, (row.text("First Name"), row.text("Last Name"))))

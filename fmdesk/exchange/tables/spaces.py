"""Importing a list of rooms and desks."""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from fmdesk.edits.consequences import require_in_use_by
from fmdesk.edits.moves.placements import allocate
from fmdesk.errors import Refused
from fmdesk.exchange.tables.differences import Group
from fmdesk.exchange.tables.importer import Importer
from fmdesk.exchange.tables.table import Row
from fmdesk.exchange.vocabulary import guess_use
from fmdesk.model.directory import name_key, number_key, space_path
from fmdesk.model.moves.lines import Placement
from fmdesk.model.naming import label, listed
from fmdesk.model.plans import geometry
from fmdesk.model.plans.spaces import NO_OCCUPANTS, DeskUse, Space, SpaceKind, SpaceType, SpaceUse
from fmdesk.model.seating.actors import Organisation

_ALIKE = "Added, although the project has a code that differs only by zeros"


def _parent_code(row: Row) -> str:
    return row.text("Parent") or row.text("Desk's Room")


class SpaceImporter(Importer):
    """Adds or updates rooms and workstations, matching them by Global ID or by code and address."""

    def rows(self) -> list[Row]:
        """Return rooms, then groups, then desks, so that a parent may be anywhere in the table."""
        return sorted(
            self._rows,
            key=lambda row: (
                bool(_parent_code(row)),
                bool(row.text("Neighbourhood")),
                row.text("Space") not in self._parents,
            ),
        )

    @cached_property
    def _rows(self) -> list[Row]:
        """With a column for the room and one for the desk, a row that names no desk is about the room."""
        if not {"Space", "Desk's Room"} <= self.table.columns.keys():
            return self.table.rows
        return [
            row if row.text("Space") else row.with_cells({"Space": row.cell("Desk's Room"), "Desk's Room": ""})
            for row in self.table.rows
        ]

    @cached_property
    def _parents(self) -> set[str]:
        return set(map(_parent_code, self._rows))

    @cached_property
    def _codes(self) -> set[str]:
        return {row.text("Space") for row in self._rows}

    def _known(self, row: Row, code: str, building: str, floor: str, parent: Space | None) -> Space | None:
        if known := self.by_global_id(Space, row):
            return known
        matching = partial(self.spaces.matching_in, (parent.id, None)) if parent else self.spaces.matching
        found = matching(code, building, floor, was_number=row.may_have_lost_zeros("Space"))
        found = [each for each in found if self.draft.lookup(each.id)]
        # N1a and N1A are two rooms where the table has both.
        found = [each for each in found if label(self.draft, each.id) == code or each.code not in self._codes]
        if parent:  # Desk 1 may exist in every room.
            found = [
                each
                for each in found
                if each.parent_id == parent.id
                or (
                    each.parent_id is None
                    and each.id != parent.id
                    and each.floor_id == parent.floor_id
                    and not each.outline
                )
            ]
        if row.text("Global ID"):
            found = [each for each in found if each.id not in self._global_ids]
        if len(found) > 1:
            found = [
                each for each in found if row.text("Name") and name_key(each.name) == name_key(row.text("Name"))
            ] or found
        if len(found) > 1:
            raise Refused(
                f"“{code}” is ambiguous: it could be {listed(space_path(self.draft, each) for each in found)}"
            )
        if found:
            self.remark_on_zeros(row, "Space", label(self.draft, found[0].id))
            return self.draft.get(Space, found[0].id)
        # "1.1" may well be a new room, so only a path that starts at the building counts.
        by_path = [each for each in self.spaces.by_path(code, from_building=True) if each.code not in self._codes]
        if len(by_path) == 1 and not parent:
            return self.draft.get(Space, by_path[0].id)
        for each in matching(code, building, floor, was_number=True):
            if each.code not in self._codes and each.parent_id == (parent and parent.id):
                self.remarks[_ALIKE].append(f"{code} beside {each.code}")
        return None

    @cached_property
    def _global_ids(self) -> set[str]:
        return {row.text("Global ID") for row in self.table.rows}

    def _values(self, row: Row, known: Space | None) -> dict[str, Any]:
        area = row.area("Area")
        if known and known.outline and area is not None and abs(area - geometry.area(known.outline)) < 0.006:
            area = None  # An export's own figure, which came from the outline.
        if known and known.stated_area is not None and area is not None and abs(area - known.stated_area) < 0.006:
            area = None
        values = {"stated_area": area, **row.values()}
        require_in_use_by(values.get("in_use_from"), self.today.date())
        if known and self._is_other_spelling(row, known):
            del values["code"]
        cleared = row.cleared(Space) | ({"stated_area": None} if row.clears("Area") else {})
        return {name: value for name, value in values.items() if value is not None} | cleared

    def _is_other_spelling(self, row: Row, known: Space) -> bool:
        """Whether the row's code is the stored one without its zeros, or with its address before it."""
        code = row.text("Space")
        if number_key(code) == number_key(known.code):
            return row.may_have_lost_zeros("Space")
        return bool(code and known.code) and not self.by_global_id(Space, row)

    def _room(self, code: str, building: str, floor: str, *, was_number: bool) -> Space:
        """Return the room with that code, creating it if need be, since a list of desks need not list their rooms."""
        found = self.spaces.find(code, building, floor, was_number=was_number)
        if not (found and self.draft.lookup(found.id)):
            self.spaces.add(room := self.draft.put(Space(code=code, floor_id=self.floor_id(building, floor))), found)
            return room
        return found

    def finish(self) -> None:
        added = [each for each in self.draft.all(Space) if not (each.parent_id or self.project.lookup(each.id))]
        if barred := [each.code for each in added if each.use in NO_OCCUPANTS and "Use" not in self.table.columns]:
            self.draft.notes.append(f"By their names or types, these take no occupants: {listed(barred, 5)}.")
        if 0 < len(floorless := [each.code for each in added if not each.floor_id]) < len(added):
            self.draft.notes.append(f"On no floor, since their rows name none: {listed(floorless, 5)}.")

    def read(self, row: Row) -> Space:
        if (fault := row.fault("Space")) and not row.text("Global ID"):
            raise Refused(f"its space code is {fault}")
        code = row.key("Space") or row.text("Name")
        if not code and not row.text("Global ID"):
            raise Refused("it has no space code")
        building, floor = self.address(row)
        parent, exported = None, self.by_global_id(Space, row)
        parent_codes = [label(each, exported and exported.parent_id) for each in (self.draft, self.project)]
        if exported and exported.parent_id and row.text("Parent") in parent_codes:  # Its room may be renumbered.
            parent = self.draft.get(Space, exported.parent_id)
        elif row.text("Parent"):
            parent = self.spaces.get(row.code("Parent"), building, floor, was_number=row.may_have_lost_zeros("Parent"))
        elif room := row.code("Desk's Room"):
            parent = self._room(room, building, floor, was_number=row.may_have_lost_zeros("Desk's Room"))
        if parent and not self.draft.lookup(parent.id):
            raise Refused(f"its room, {parent.code}, is left out")
        known = self._known(row, code, building, floor, parent)
        values = self._values(row, known)
        space = known or Space(id=self.fresh_id(row))
        if parent:
            if space.id in [each.id for each in (parent, *self.draft.ancestors(parent))]:
                raise Refused(f"{code} cannot be inside itself")
            values.setdefault("kind", SpaceKind.WORKSTATION if space.parent_id is None else space.kind)
            values |= {"parent_id": parent.id, "floor_id": parent.floor_id}
            if self.draft.get(Space, parent.id).kind is SpaceKind.WORKSTATION:
                self.draft.update(parent, kind=SpaceKind.GROUP)
        elif values.get("kind", SpaceKind.ROOM) is not SpaceKind.ROOM and not space.parent_id:
            raise Refused("a workstation needs its room in the Parent column")
        elif (building or floor) and not (
            known and known.floor_id and known in self.spaces.matching(label(self.draft, known.id), building, floor)
        ):
            values["floor_id"] = self.floor_id(building, floor)
        if name := row.text("Type"):
            values["type_id"] = self.find_or_create(
                SpaceType(name=name), lambda each: each.id == space.type_id or name != label(self.draft, space.type_id)
            ).id
        if (
            space.use is SpaceUse.NOT_SET
            and not parent
            and "Use" not in self.table.columns
            and self._is_renamed(row, known)
        ):
            use = guess_use(row.text("Type"), row.text("Name"))
            # "Mechanical engineering" with eight seats is no plant room.
            values["use"] = guess_use(row.text("Type")) if use in NO_OCCUPANTS and values.get("capacity") else use
        if name := row.text("Neighbourhood"):
            values["neighbourhood_id"] = self._neighbourhood(name, values.get("floor_id", space.floor_id)).id
            if space.neighbourhood_id is None:  # Other systems list assigned desks by neighbourhood too.
                values.setdefault("fixed", values.get("desk_use", space.desk_use) is not DeskUse.HOT_DESK)
        if teams := row.text("Neighbourhood Teams"):
            named = (self.department_called(each.strip()) for each in teams.split(";") if each.strip())
            values["team_ids"] = tuple(filter(None, named))
        self.claim(space.id, row, code)
        space = self.take(row, known, replace(space, properties=row.with_custom(space.properties), **values))
        if known and known.floor_id != space.floor_id:
            for part in self.draft.descendants(space):
                self.draft.update(part, floor_id=space.floor_id)
        self._allocate(row, space, is_new=known is None)
        self.spaces.add(space, known)
        return space

    def _neighbourhood(self, name: str, floor_id: str | None) -> Space:
        """Return the floor's neighbourhood of that name, creating it if need be."""
        known = self.draft.where(Space, "use", SpaceUse.NEIGHBOURHOOD)
        if found := [each for each in known if each.floor_id == floor_id and name_key(each.code) == name_key(name)]:
            return found[0]
        self.spaces.add(added := self.draft.put(Space(code=name, use=SpaceUse.NEIGHBOURHOOD, floor_id=floor_id)))
        return added

    def _is_renamed(self, row: Row, known: Space | None) -> bool:
        """Whether the row has a new name or type to guess a use from. The old ones were guessed from before."""
        return known is None or any(
            row.text(field) not in ("", stored)
            for field, stored in (("Name", known.name), ("Type", label(self.draft, known.type_id)))
        )

    def _allocate(self, row: Row, space: Space, *, is_new: bool) -> None:
        """Give the space to the row's department, unless that is one which has moved out of it."""
        if not (row.text("Department") or row.text("Division") or row.clears("Department")):
            return
        stays = self.draft.where(Placement, "space_id", space.id)
        stays = [each for each in stays if self.draft.find(Organisation, each.subject_id)]
        holder_id = next((each.subject_id for each in stays if each.end is None), None)
        mark, name = self.mark(), label(self.draft, space.id)
        department_id = None if row.clears("Department") else self.department(row, holder_id)
        if department_id == holder_id:
            return
        if any(each.subject_id == department_id for each in stays):
            text = (
                f"{name}: the list says {label(self.draft, department_id)}, but that department has left it. "
                f"fmdesk has {label(self.draft, holder_id) or 'none'}"
            )
            accepted = self.offer(Group.ROOM_DISAGREEMENTS, row, text)
        else:
            accepted = is_new or self.offer_department(row, name, department_id, holder_id)
        if accepted:
            allocate(self.draft, space.id, department_id, self.today)
        else:
            self.take_back(mark)

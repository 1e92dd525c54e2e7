"""Finding spaces, people and departments by what users call them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import islice
from typing import Generic
from unicodedata import normalize

from fmdesk.errors import Refused
from fmdesk.model.base import R
from fmdesk.model.naming import folded, label, listed
from fmdesk.model.plans.spaces import Building, Floor, Space
from fmdesk.model.project import Project, derived
from fmdesk.model.seating.actors import Organisation, Person

_FLOOR_WORDS = re.compile(
    r"^(floor|level|storey|story|fl|lvl|etage|l|f)[\s._-]*(?=-?\d)|(?<=\d)(st|nd|rd|th)?[\s.]*(floor|etage)$"
)
_BETWEEN_LEVELS = re.compile(r"[\s>›»→/\\|:;,._–-]+")
_SPACE_WORD = re.compile(r"(^|\W+)(room|rm|desk|seat)$", re.IGNORECASE)
_LEADING_SPACE_WORD = re.compile(r"^(room|rm)\W+", re.IGNORECASE)
_GAPS = re.compile(r"(?P<in_number>(?<=\d)[\s.,'_-]+(?=\d))|[\s.,'_-]+")
_LONGEST_PATH, _MOST_CUTS, _MANY_TWINS = 200, 12, 100
_PLAIN_MARKS = str.maketrans("’‘ʼ´‐‑–—", "''''----")


def name_key(text: str) -> str:
    """Return the text in a form that ignores case and spacing."""
    return " ".join((text if text.isascii() else normalize("NFKC", text)).casefold().split())


def spelling_key(text: str) -> str:
    """Like `name_key`, but also the same with or without accents, and for each form of apostrophe and hyphen."""
    return name_key(text if text.isascii() else folded(text.translate(_PLAIN_MARKS)))


def department_key(name: str) -> str:
    """Return a key that is the same for 'R&D' and 'R and D', or 'IT' and 'I.T.'. 'Team 1.1' is not 'Team 11'."""
    key = re.sub(r"\band\b", "&", spelling_key(name))
    return _GAPS.sub(lambda gap: "." if gap["in_number"] else "", key) or key


def person_key(name: str) -> str:
    """Return a key that is the same for 'Lee, Ann' and 'ann lee'."""
    last, comma, first = name.partition(",")
    return name_key(f"{first} {last}" if comma else name)


@lru_cache(maxsize=1024)
def number_key(code: str) -> str:
    """Return a key that is the same for codes that a spreadsheet takes for one number: 007 and 7, 1.10 and 1.1."""
    key = name_key(code)
    return f"{float(key):.15g}" if re.fullmatch(r"-?[0-9]{1,15}(\.[0-9]{1,9})?", key) else key


@lru_cache(maxsize=1024)
def floor_key(name: str) -> str:
    """Return a key that is the same for '2', '02', 'Level 2' and '2nd floor'."""
    return number_key(_FLOOR_WORDS.sub("", folded(name).strip()))


class Index(Generic[R]):
    """Records by a computed key. The project's own indexes can use only a field."""

    def __init__(self, records: Iterable[R], key: Callable[[R], str]) -> None:
        self._key = key
        self._records: dict[str, dict[str, R]] = defaultdict(dict)
        for record in records:
            self.add(record)

    def add(self, record: R, earlier: R | None = None) -> None:
        """Add a record, in place of its `earlier` version if it has one."""
        if earlier:
            self._records[self._key(earlier)].pop(earlier.id, None)
        self._records[self._key(record)][record.id] = record

    def __getitem__(self, key: str) -> list[R]:
        return list(self._records.get(key, {}).values()) if key else []


def _codes_above(project: Project, space: Space) -> list[str]:
    return [each.code or each.name for each in project.ancestors(space)]


def code_on_floor(project: Project, space: Space) -> str:
    """Return the space's code, or room/desk for a desk whose code another space on its floor has too."""
    twins = project.where(Space, "code", space.code) if space.parent_id and space.code else ()
    on_floor = (each for each in twins if each.floor_id == space.floor_id)
    if len(twins) > _MANY_TWINS:  # Where each room has a desk 1, one floor is the shorter list.
        on_floor = (each for each in project.where(Space, "floor_id", space.floor_id) if each.code == space.code)
    if len(list(islice(on_floor, 2))) > 1:
        return f"{label(project, space.parent_id)}/{space.code}"
    return label(project, space.id)


def space_path(project: Project, space: Space) -> str:
    """Return the space's full address, as building/floor/code."""
    floor = project.find(Floor, space.floor_id)
    building = label(project, floor and floor.building_id)
    return "/".join((building, floor.name if floor else "", code_on_floor(project, space)))


def best_name_matches(records: list[R], text: str, name: Callable[[R], str], *keys: Callable[[str], str]) -> list[R]:
    """Return the records whose name equals the text under the first of the keys that gives any match."""
    for key in keys if records else ():
        wanted = key(text)
        if found := [each for each in records if key(name(each)) == wanted]:
            return found
    return []


def unpunctuated_key(name: str) -> str:
    """Like `spelling_key`, but also the same for 'HQ', 'HQ.' and 'H.Q.'. A mark between digits counts."""
    return name_key(re.sub(r"(?<!\d)[.,;:]|[.,;:](?!\d)", "", spelling_key(name))) or name_key(name)


def _building_key(name: str) -> str:
    return number_key(re.sub(r"^(building|bldg|block)\b\W*", "", name_key(name)))


_Level = tuple[str, Callable[[str], str]]  # The name of a building, floor or room, and the key to compare it by.


def _fits(text: str, levels: Sequence[_Level]) -> bool:
    """Whether the text names some of the levels, in their order, and nothing else."""
    if not text:
        return True
    cuts = [*islice((each.span() for each in _BETWEEN_LEVELS.finditer(text)), _MOST_CUTS), (len(text), len(text))]
    return any(
        name and key(_LEADING_SPACE_WORD.sub("", text[:start])) == key(name) and _fits(text[end:], levels[number + 1 :])
        for number, (name, key) in enumerate(levels)
        for start, end in cuts
    )


def _part_key(parent_id: str | None, code: str) -> str:
    return f"{parent_id}/{number_key(code)}"


class SpaceDirectory:
    """Finds spaces by the codes, paths and names that people type or import."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._codes = Index(project.all(Space), lambda space: number_key(space.code or space.name))
        self._names = Index(project.all(Space), lambda space: name_key(space.name))
        self._parts = Index(project.all(Space), lambda space: _part_key(space.parent_id, space.code or space.name))

    def add(self, space: Space, earlier: Space | None = None) -> None:
        self._codes.add(space, earlier)
        self._names.add(space, earlier)
        self._parts.add(space, earlier)

    def _floor_name(self, space: Space) -> str:
        floor = self._project.find(Floor, space.floor_id)
        return floor.name if floor else ""

    def _building_name(self, space: Space) -> str:
        floor = self._project.find(Floor, space.floor_id)
        building = self._project.find(Building, floor and floor.building_id)
        return building.name if building else ""

    def _within(self, spaces: list[Space], building: str, floor: str) -> list[Space]:
        """Keep the spaces in that building and floor. One whose building or floor is not recorded may be in any."""
        for text, name, loose in ((building, self._building_name, number_key), (floor, self._floor_name, floor_key)):
            if text and spaces:
                spaces = best_name_matches(spaces, text, name, name_key, loose, unpunctuated_key) or [
                    each for each in spaces if not name(each)
                ]
        return spaces

    def _best(self, spaces: list[Space], code: str, building: str, floor: str, *, was_number: bool) -> list[Space]:
        keys = (str, name_key, number_key) if was_number else (str, name_key)
        return best_name_matches(
            self._within(spaces, building, floor), code, lambda each: each.code or each.name, *keys
        )

    def matching(self, code: str, building: str = "", floor: str = "", *, was_number: bool = False) -> list[Space]:
        """Return the spaces with that code. `was_number` says that a spreadsheet may have dropped its zeros."""
        return self._best(self._codes[number_key(code)], code, building, floor, was_number=was_number)

    def matching_in(
        self, parent_ids: Iterable[str | None], code: str, building: str, floor: str, *, was_number: bool = False
    ) -> list[Space]:
        """Like `matching`, among the direct parts of those spaces. Thousands of rooms may each have a desk 1."""
        spaces = [each for parent_id in parent_ids for each in self._parts[_part_key(parent_id, code)]]
        return self._best(spaces, code, building, floor, was_number=was_number)

    def desks_in(self, room: str, code: str, building: str, floor: str, *, was_number: bool = False) -> list[Space]:
        rooms = self._codes[number_key(room)]
        holders = dict.fromkeys(part.id for each in rooms for part in (each, *self._project.descendants(each)))
        return self.matching_in(holders, code, building, floor, was_number=was_number)

    def _is_floor(self, name: str) -> bool:
        return floor_key(name) in map(floor_key, (each.name for each in self._project.all(Floor)))

    def _desks_by_path(self, path: str, building: str, floor: str) -> list[Space]:
        """Return the desks that match room/desk, with or without building/floor/ before it."""
        *address, room, code = (part.strip() for part in path.split("/"))
        return self.desks_in(room, code, *[building, floor][: 2 - len(address)], *address)

    def _levels_above(self, space: Space) -> list[_Level]:
        rooms = [(code, number_key) for code in reversed(_codes_above(self._project, space))]
        return [(self._building_name(space), _building_key), (self._floor_name(space), floor_key), *rooms]

    def by_path(self, path: str, *, from_building: bool = False) -> list[Space]:
        """Return the spaces that fit an address in one text: "HQ > Floor 2 > 201", "HQ-02-201" or "201, HQ"."""
        found: dict[str, Space] = {}
        for text in (path, ", ".join(reversed(path.split(",")))) if len(path) < _LONGEST_PATH else ():
            for cut in islice(_BETWEEN_LEVELS.finditer(text := text.strip()), _MOST_CUTS):
                above, code = _SPACE_WORD.sub("", text[: cut.start()]), text[cut.end() :]
                for space in self.matching(code):
                    levels = self._levels_above(space)
                    if _fits(above, levels) and not (from_building and _fits(above, levels[1:])):
                        found[space.id] = space
        return list(found.values())

    def find(self, code: str, building: str = "", floor: str = "", *, was_number: bool = False) -> Space | None:
        """Find a space by code, building/floor/code, room/desk or long name. Raises Refused if several match."""
        found = self.matching(code, building, floor, was_number=was_number)
        slashes = [match.start() for match in re.finditer("/", code)][:8]
        if not found and len(slashes) == 1 and not self._is_floor(code[: slashes[0]]):
            found = self._desks_by_path(code, building, floor)
        for first, second in ((a, b) for a in [-1, *slashes] for b in slashes if a < b):
            found = found or self.matching(
                code[second + 1 :].strip(), code[: max(first, 0)].strip() or building, code[first + 1 : second].strip()
            )
        if not found and 1 <= len(slashes) <= 3:
            found = self._desks_by_path(code, building, floor)
        found = found or self._within(self._names[name_key(code)], building, floor)
        found = found or self._within(self.by_path(code), building, floor)
        if len(found) > 1:
            paths = listed(sorted(space_path(self._project, each) for each in found))
            wanted = "building and floor" if len({each.floor_id for each in found}) > 1 else "room, as room/desk"
            raise Refused(f"the space “{code}” is ambiguous: it could be {paths}. Give its {wanted}")
        return found[0] if found else None

    def get(self, code: str, building: str = "", floor: str = "", *, was_number: bool = False) -> Space:
        """Like `find`, but raises Refused if no space matches."""
        if space := self.find(code, building, floor, was_number=was_number):
            return space
        where = ", ".join(filter(None, (building, floor and f"floor “{floor}”")))
        near = sorted(space_path(self._project, each).strip("/") for each in self._codes[number_key(code)])
        missing = f"there is no space “{code}” in {where}" if where else f"there is no space “{code}”"
        raise Refused(f"{missing} (there is {listed(near)})" if near else missing)


class PersonDirectory:
    """Finds people by employee id, email or name."""

    def __init__(self, project: Project) -> None:
        people = list(project.all(Person))
        self._ids = Index(people, lambda person: number_key(person.employee_id))
        self._emails = Index(people, lambda person: name_key(person.email))
        self._names = Index(people, lambda person: spelling_key(person_key(person.name)))

    def add(self, person: Person, earlier: Person | None = None) -> None:
        for index in (self._ids, self._emails, self._names):
            index.add(person, earlier)

    def matching(
        self, employee_id: str = "", email: str = "", name: str = "", *, was_number: bool = False
    ) -> list[Person]:
        """Match by employee id, else by email, else by name. Someone with another id or email is someone else."""
        same_number = self._ids[number_key(employee_id)]
        if found := best_name_matches(same_number, employee_id, lambda person: person.employee_id, str, name_key):
            return found
        # An id that has lost its zeros is believed where a spreadsheet did it, or the name or email bears it out.
        namesakes = self._names[spelling_key(person_key(name))]
        found = [each for each in same_number if was_number or each in self._emails[name_key(email)] + namesakes]
        found = found or [each for each in self._emails[name_key(email)] if not (employee_id and each.employee_id)]
        namesakes = [
            each for each in namesakes if not (employee_id and each.employee_id) and not (email and each.email)
        ]
        return found or [each for each in namesakes if person_key(each.name) == person_key(name)] or namesakes

    def get(self, employee_id: str = "", email: str = "", name: str = "", *, was_number: bool = False) -> Person:
        """Return the one person who matches. Raises Refused if none or several do."""
        found = self.matching(employee_id, email, name, was_number=was_number)
        called = employee_id or email or name
        if len(found) > 1:
            raise Refused(
                f"{len(found)} people are known as “{called}”. Give an employee id or email that only one has"
            )
        if not found:
            raise Refused(f"nobody is known as “{called}”")
        return found[0]

    def find(self, text: str, *, was_number: bool = False) -> Person | None:
        """Find a person from one cell, which may hold an id, an email or a name."""
        for given in ({"employee_id": text}, {"email": text}, {"name": text}):
            if self.matching(**given, was_number=was_number):
                return self.get(**given, was_number=was_number)
        return None


def department_path(project: Project, department: Organisation) -> str:
    """Return a department's name, with its parents' before it if another department has the same name."""
    twins = [each for each in project.where(Organisation, "name", department.name) if not each.external]
    chain = [department, *project.ancestors(department)] if len(twins) > 1 else [department]
    return " > ".join(each.name for each in reversed(chain))


@derived(Space, Floor, Building)
def space_directory(project: Project) -> SpaceDirectory:
    return SpaceDirectory(project)


@derived(Space)
def _code_counts(project: Project) -> Counter[str]:
    return Counter(space.code or space.name for space in project.all(Space))


def space_reference(project: Project, space: Space) -> str:
    """Return the shortest text that names just this space."""
    code = space.code or space.name
    return code if code and _code_counts(project)[code] == 1 else space_path(project, space)

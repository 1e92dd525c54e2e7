"""Values that are other records, typed by name."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from typing import Any

from fmdesk.errors import Refused
from fmdesk.model.base import Record
from fmdesk.model.directory import department_path, name_key, space_reference
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.naming import floor_label, label, natural_key, record_label
from fmdesk.model.plans.spaces import Floor, Space
from fmdesk.model.project import Project, derived
from fmdesk.model.schema import RECORD_TYPES
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.ui.fields.kinds import Kind
from fmdesk.ui.workspace import Workspace

_MOST_SHOWN = 40


def _name(project: Project, record: Record) -> str:
    if isinstance(record, Space):
        return space_reference(project, record)
    if isinstance(record, Organisation) and not record.external:
        return department_path(project, record)
    return floor_label(project, record.id) if isinstance(record, Floor) else record_label(project, record)


@derived(*RECORD_TYPES)
def _names(project: Project, reference: "Reference") -> dict[str, str]:
    """Return a distinct name for each record that can be chosen, by id."""
    records = [each for kind in reference.kinds for each in project.all(kind) if reference.suits(each)]
    names = {each.id: _name(project, each).replace(";", ",") for each in sorted(records, key=attrgetter("id"))}
    counts, seen = Counter(names.values()), Counter[str]()
    for record_id, name in names.items():
        if counts[name] > 1:
            seen[name] += 1
            person = project.find(Person, record_id)
            names[record_id] = f"{name} ({(person and (person.employee_id or person.email)) or seen[name]})"
    return names


class Reference(Kind):
    """Another record, typed by its name. `suits` limits the choice, and `create` makes a record for a new name."""

    def __init__(
        self,
        *kinds: type[Record],
        suits: Callable[[Any], bool] = bool,
        create: Callable[[str], Record] | None = None,
        blank: str = "",
        required: bool = False,
    ) -> None:
        self.kinds, self.suits, self._create, self._blank, self._required = kinds, suits, create, blank, required

    def show(self, workspace: Workspace, value: Any) -> str:
        if value is None:
            return self._blank
        project = workspace.project
        if (record := project.lookup(value)) is None:
            return ""
        return floor_label(project, value) if type(record) is Floor else record_label(project, record)

    def show_all(self, workspace: Workspace, values: list[Any]) -> Iterable[str]:
        """Spaces are many, and nearly all go by their code."""
        spaces = map(workspace.project.table(Space).get, values)
        return [
            space.code if space and space.code else self.show(workspace, value)
            for value, space in zip(values, spaces, strict=True)
        ]

    def typed(self, workspace: Workspace, value: Any) -> str:
        return (value and _names(workspace.project, self).get(value)) or label(workspace.project, value)

    def choices(self, workspace: Workspace) -> Sequence[str]:
        return workspace.wait_for(lambda: sorted(_names(workspace.project, self).values(), key=natural_key))

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        text, key = text.strip(), name_key(text)
        if not text or text == self._blank:
            if self._required:
                raise Refused(f"Choose a {RECORD_TYPES[self.kinds[0]]}.")
            return None
        index = _by_name(workspace.project, self)
        found = index.get(text) or index.get(key, [])
        if len(found) > 1:
            raise Refused(f"“{text}” could mean several. Choose one from the list.")
        if found:
            return found[0]
        if self._create and isinstance(project, Draft):
            made = self._create(text)
            earlier = next(filter(self.suits, project.where(type(made), "name", text)), None)
            return (earlier or project.put(made)).id
        kinds = " or ".join(RECORD_TYPES[kind] for kind in self.kinds)
        raise Refused(f"There is no {kinds} “{text}”.")


@derived(*RECORD_TYPES)
def _by_name(project: Project, reference: Reference) -> dict[str, list[str]]:
    """Index the records' ids by the name on offer, and loosely by plain name, employee id, email or tag."""
    found: dict[str, list[str]] = {}
    for record_id, name in _names(project, reference).items():
        record = project.lookup(record_id)
        more = (
            (record.employee_id, record.email)
            if isinstance(record, Person)
            else (record.tag,)
            if isinstance(record, Item)
            else ()
        )
        for key in {name_key(each) for each in (name, label(project, record_id), *more) if each}:
            found.setdefault(key, []).append(record_id)
    return found | {name: [record_id] for record_id, name in _names(project, reference).items()}


class References(Reference):
    """Several other records, whose names are separated by semicolons."""

    several = is_list = True

    def show(self, workspace: Workspace, value: Any) -> str:
        ids = value or ()
        return "; ".join([label(workspace.project, each) for each in ids[:_MOST_SHOWN]]) + (
            "; …" if len(ids) > _MOST_SHOWN else ""
        )

    def show_all(self, workspace: Workspace, values: list[Any]) -> Iterable[str]:
        """Most lists hold one person."""
        people = workspace.project.table(Person)
        return [
            person.name if ids and len(ids) == 1 and (person := people.get(ids[0])) else self.show(workspace, ids)
            for ids in values
        ]

    def typed(self, workspace: Workspace, value: Any) -> str:
        return "; ".join(Reference.typed(self, workspace, each) for each in value or ())

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        return tuple(Reference.parse(self, workspace, project, part) for part in text.split(";") if part.strip())


DEPARTMENT = Reference(Organisation, suits=lambda each: not each.external, create=lambda name: Organisation(name=name))
SPACE, SPACES = Reference(Space), References(Space)
ACTORS = References(Person, Organisation)

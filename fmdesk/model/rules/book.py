"""Applies the rules: to one change before it is saved, and to the whole project for the list of problems."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from fmdesk.errors import Refused
from fmdesk.model.base import Record, Root
from fmdesk.model.change import Change
from fmdesk.model.furniture.items import FurnitureModel, FurnitureType, Inventory, Item, Standard
from fmdesk.model.moves.lines import Line, Placement
from fmdesk.model.naming import record_label
from fmdesk.model.plans.spaces import Building, Space, SpaceType
from fmdesk.model.project import Project
from fmdesk.model.rules import common, furniture, logistics, moves, plans, scheduling, seating
from fmdesk.model.rules.furniture import assemblies_of
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import Element, Link, Schedule, Task
from fmdesk.model.scheduling.task_tree import Row, holder_id, loop_through, walk
from fmdesk.model.schema import REFERENCES
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import Interaction, SpaceProgram
from fmdesk.model.views import NamedView

Rule = Callable[[Project, Any], common.RuleFaults]

_RULES: dict[type[Record], tuple[Rule, ...]] = {
    Building: (common.named,),
    Organisation: (common.named, common.no_nesting_loop),
    Person: (common.named, seating.person, common.property_sets),
    SpaceProgram: (seating.program,),
    Interaction: (seating.interaction,),
    Space: (plans.space, common.no_nesting_loop, common.property_sets),
    SpaceType: (common.named, plans.space_type, common.property_sets),
    FurnitureType: (common.named, furniture.furniture_type, common.property_sets),
    FurnitureModel: (common.named, furniture.furniture_model),
    Item: (furniture.item, common.property_sets),
    Inventory: (furniture.inventory, common.property_sets),
    Standard: (common.named,),
    Calendar: (common.named, scheduling.calendar),
    Schedule: (common.named, scheduling.schedule, common.no_nesting_loop),
    Task: (scheduling.task,),
    Element: (scheduling.element, common.no_nesting_loop),
    Link: (scheduling.link,),
    Line: (moves.line,),
    Placement: (moves.placement,),
    **logistics.RULES,
    NamedView: (common.named,),
}
_UNIQUE_FIELDS = {Item: "tag", Person: "employee_id", Space: "code", Link: "successor_id", Placement: "subject_id"}


@dataclass(frozen=True)
class Violation:
    """One rule that one record breaks."""

    code: str
    record_id: str
    message: str


def violations(project: Project, records: Iterable[Record]) -> list[Violation]:
    """Check the records against the rules for their types."""
    return [
        Violation(code, record.id, f"{record_label(project, record)}: {text}.")
        for record in records
        for rule in _RULES.get(type(record), ()) + ((common.identity,) if isinstance(record, Root) else ())
        for code, text in rule(project, record)
    ]


def affected(project: Project, change: Change) -> list[Record]:
    """Return the current version of each record whose rules the change could have broken or mended."""
    ids: dict[str, None] = {}
    for before, after in change.pairs:
        record = after or before
        assert record is not None
        ids[record.id] = None
        if before and after:
            ids.update((other.id, None) for _, other in project.referrers(record))
        for version in (before, after):
            if isinstance(version, Line | Element):
                ids[version.task_id] = None
        if isinstance(before, Item) and isinstance(after, Item) and before.assembly_id != after.assembly_id:
            # A loop is made or broken for all of its members at once.
            for start in (before, after):
                ids.update((whole.id, None) for whole in assemblies_of(project, start))
        if isinstance(before, Schedule) and isinstance(after, Schedule) and project.lookup(record.id):
            # Whether a task is live follows from the top of its schedule tree.
            for row, _ in walk(project, project.get(Schedule, record.id)):
                ids.update((link.id, None) for link in project.where(Link, "successor_id", row.id))
                ids.update((link.id, None) for link in project.where(Link, "predecessor_id", row.id))
                if isinstance(row, Element):
                    ids[row.task_id] = None
    return [found for record_id in ids if (found := project.lookup(record_id))]


def require_no_dangling_references(project: Project, change: Change) -> None:
    """With the change applied, refuse it if any reference now points at nothing."""
    for before, after in change.pairs:
        if after is not None:
            dangling = any(
                not isinstance(project.lookup(target), reference.targets)
                for reference in REFERENCES[type(after)]
                for target in reference.ids(after)
            )
        else:
            dangling = before is not None and next(project.referrers(before), None) is not None
        if dangling:
            raise Refused(f"“{change.name}” was not done: something that it depends on has changed meanwhile.")


def require_no_new_violation(project: Project, change: Change, earlier: list[Violation]) -> None:
    """With the change applied, refuse it if it breaks a rule that held before."""
    known = {(violation.code, violation.record_id) for violation in earlier}
    for violation in violations(project, affected(project, change)):
        if (violation.code, violation.record_id) not in known:
            raise Refused(violation.message)
    for link in _rewired_links(project, change):
        if loop := loop_through(project, link):
            raise Refused(f"That would make tasks wait for each other in a loop: {' → '.join(loop)}.")


def _rewired_links(project: Project, change: Change) -> set[Link]:
    """Return the links that could now close a loop: they are new, have new ends, or their task was moved."""
    links: set[Link] = set()
    for before, after in change.pairs:
        if isinstance(after, Link):
            ends = (after.predecessor_id, after.successor_id)
            if not isinstance(before, Link) or ends != (before.predecessor_id, before.successor_id):
                links.add(after)
        elif isinstance(after, Row) and isinstance(before, Row) and holder_id(before) != holder_id(after):
            for row, _ in walk(project, after):
                links.update(project.where(Link, "predecessor_id", row.id), project.where(Link, "successor_id", row.id))
    return links


class RuleBook:
    """Every rule that the project breaks now. It is worked out on first use, then updated after each change."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._found: list[Violation] = []
        self._unchecked: dict[str, None] | None = None

    def check_more(self, count: int | None = None) -> bool:
        """Check `count` more records, or all, and return whether any are left. This lets the window work in steps."""
        if self._unchecked is None:
            self._unchecked = dict.fromkeys(record.id for record in self._project.records())
        ids = [self._unchecked.popitem()[0] for _ in range(min(count or len(self._unchecked), len(self._unchecked)))]
        self._found += violations(self._project, filter(None, map(self._project.lookup, ids)))
        return bool(self._unchecked)

    def violations(self) -> list[Violation]:
        self.check_more()
        return self._found

    def update(self, change: Change) -> None:
        """Mark the records that a change affects as due to be checked again."""
        if self._unchecked is None:
            return
        records = {record.id: record for record in affected(self._project, change)}
        for before, after in change.pairs:
            for version in filter(None, (before, after)):
                records.update((other.id, other) for other in self._sharing_unique_value(version))
        kept = [each for each in self._found if each.record_id not in records and self._project.lookup(each.record_id)]
        self._found = kept
        self._unchecked.update(dict.fromkeys(records))

    def _sharing_unique_value(self, record: Record) -> Iterable[Record]:
        """Return the records that have the same value in a field whose uniqueness a rule checks."""
        field = _UNIQUE_FIELDS.get(type(record))
        value = getattr(record, field) if field else None
        return self._project.where(type(record), field, value) if field and value else ()

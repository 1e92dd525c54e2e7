"""The fields of working patterns."""

from typing import Any

from fmdesk.exchange.tables.office_days import parse_pattern
from fmdesk.model.draft import Draft
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.hybrid.patterns import Pattern, department_pattern, pattern_of, patterns, stated_pattern
from fmdesk.ui.fields.field import Read, computed
from fmdesk.ui.fields.kinds import Suggested
from fmdesk.ui.workspace import Workspace


class _PatternKind(Suggested):
    def show(self, workspace: Workspace, value: Any) -> str:
        return value.text if value else ""

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        return parse_pattern(text)


PATTERN = _PatternKind("Mon–Fri", "Tue–Thu", "Mon, Wed, Fri", "3 days a week", "2 days a week", "Remote")


def read_patterns(workspace: Workspace) -> Read:
    known = patterns(workspace.project)
    return lambda person: known.get(person.id)


def read_days_per_week(workspace: Workspace) -> Read:
    known, unstated = patterns(workspace.project), Pattern()
    return lambda person: known.get(person.id, unstated).per_week


def set_pattern(workspace: Workspace, draft: Draft, person: Person, pattern: Pattern) -> None:
    if pattern.text != pattern_of(draft, person).text:
        draft.update(person, office_days=pattern.days, days_per_week=pattern.per_week, rota_days=())


def set_days_per_week(workspace: Workspace, draft: Draft, person: Person, number: int | None) -> None:
    """Stated days stay as far as they fit into the number."""
    days = person.office_days if number is None else stated_pattern(draft, person).days
    fits = number is None or 0 < len(days or ()) <= number
    draft.update(person, office_days=days if fits else None, days_per_week=number)


def _set_default(workspace: Workspace, draft: Draft, department: Organisation, pattern: Pattern) -> None:
    draft.update(department, office_days=pattern.days, days_per_week=pattern.per_week)


DEFAULT_PATTERN = computed(
    "Office days", PATTERN, lambda workspace, each: department_pattern(workspace.project, each.id), _set_default, 130
)

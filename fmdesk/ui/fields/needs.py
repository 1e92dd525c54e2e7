"""The fields of space programs and work interactions."""

import re
from collections.abc import Sequence
from typing import Any

from fmdesk.errors import Refused
from fmdesk.fields import seating
from fmdesk.model.base import Record
from fmdesk.model.draft import Draft
from fmdesk.model.plans.spaces import Building, Floor, Space, SpaceType
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import Forecast, Interaction, SpaceProgram
from fmdesk.planning.seating.interactions import weight_of
from fmdesk.planning.seating.needs import area_on, desks_on, staff_of
from fmdesk.ui.fields.declared import WindowFields
from fmdesk.ui.fields.field import AUDIT_FIELDS, DESCRIPTION, NAME, Field, computed, stored
from fmdesk.ui.fields.kinds import AREA, COUNT, DECIMAL, Kind, Number, When
from fmdesk.ui.fields.references import SPACE, Reference, References
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.workspace import Workspace


class Forecasts(Kind):
    """Headcounts on future days, written like "2027-07-01: 40; 2028-01-01: 55"."""

    is_list = True

    def show(self, workspace: Workspace, value: Any) -> str:
        return "; ".join(f"{show_date(each.on, weekday=False)}: {each.headcount}" for each in value or ())

    def typed(self, workspace: Workspace, value: Any) -> str:
        return "; ".join(f"{each.on.isoformat()}: {each.headcount}" for each in value or ())

    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        forecasts = []
        for part in filter(None, map(str.strip, text.split(";"))):
            if not (found := re.fullmatch(r"(.+?)\s*[:=]\s*([0-9]{1,7})", part)):
                raise Refused(f"“{part}” is not a day and a headcount. Write it like 2027-07-01: 40.")
            day = When("never", required=True).parse(workspace, project, found[1])
            forecasts.append(Forecast(on=day, headcount=int(found[2])))
        return tuple(sorted(forecasts, key=lambda each: each.on))


ACTOR = Reference(Organisation, Person, suits=lambda each: not getattr(each, "external", False), required=True)
FORECASTS, SHARING = Forecasts(), Number(2, required=True)
STANDARD, PLACE, PLACES = Reference(SpaceType), Reference(Building, Floor, Space), References(Building, Floor, Space)
_PROGRAM = Reference(SpaceProgram)


def _schedules(workspace: Workspace, program: SpaceProgram) -> tuple[str, ...]:
    return tuple(sorted(each.id for each in workspace.project.where(Schedule, "program_ids", program.id)))


def _attach(workspace: Workspace, draft: Draft, program: SpaceProgram, schedule_ids: tuple[str, ...]) -> None:
    for schedule in list(draft.all(Schedule)):
        if (schedule.id in schedule_ids) != (program.id in schedule.program_ids):
            others = tuple(each for each in schedule.program_ids if each != program.id)
            draft.update(schedule, program_ids=(*others, program.id) if schedule.id in schedule_ids else others)


PROGRAM = (
    NAME,
    stored("For", "actor_id", ACTOR, 120),
    computed("People", COUNT, lambda workspace, each: len(staff_of(workspace.project, each.actor_id)), width=60),
    stored("Headcount", "headcount", COUNT, 85),
    stored("Forecast", "forecasts", FORECASTS, 210),
    stored("People per desk", "people_per_desk", SHARING, 115),
    computed(
        "Desks", COUNT, lambda workspace, each: desks_on(workspace.project, each, workspace.cursor.date()), width=55
    ),
    stored("Standard", "standard_id", STANDARD, 90),
    computed(
        "Area needed",
        AREA,
        lambda workspace, each: area_on(workspace.project, each, workspace.cursor.date()),
        width=125,
    ),
    stored("Least area", "least_area", AREA),
    stored("Greatest area", "greatest_area", AREA, 130),
    stored("Requested location", "location_id", PLACE, 135),
    computed("Moved by", References(Schedule), _schedules, _attach),
    DESCRIPTION,
    *AUDIT_FIELDS,
)


_interaction = WindowFields(seating.INTERACTION)


def _party(end: str) -> Field:
    def write(workspace: Workspace, draft: Draft, interaction: Interaction, actor_id: str) -> None:
        if actor_id != getattr(interaction, f"{end}_id"):
            draft.update(interaction, **{f"{end}_id": actor_id, f"{end}_program_id": None})

    return _interaction.stored(f"{end}_id", 140, kind=ACTOR, write=write)


def _program(title: str, end: str) -> Field:
    def write(workspace: Workspace, draft: Draft, interaction: Interaction, program_id: str | None) -> None:
        actor = {f"{end}_id": draft.get(SpaceProgram, program_id).actor_id} if program_id else {}
        draft.update(interaction, **{f"{end}_program_id": program_id}, **actor)

    return computed(title, _PROGRAM, lambda _, each: getattr(each, f"{end}_program_id"), write, 115)


INTERACTION = _interaction.completed(
    _party("from"),
    _party("to"),
    _interaction.stored("daily_frequency", 95),
    _interaction.stored("importance", 90),
    _interaction.stored("minutes", 70),
    computed("Weight", DECIMAL, lambda _, each: weight_of(each), width=70),
    _interaction.stored("location_id", 85, kind=SPACE),
    _program("From program", "from"),
    _program("To program", "to"),
    _interaction.stored("description"),
)

SCHEDULE_FIELDS = (
    computed(
        "Space programs",
        References(SpaceProgram),
        lambda _, row: row.program_ids,
        lambda _, draft, row, ids: draft.update(row, program_ids=tuple(dict.fromkeys(ids))),
        0,
        lambda row: isinstance(row, Schedule),
    ),
    computed(
        "Would replace",
        Reference(Schedule, suits=lambda each: not (each.scenario or each.parent_id)),
        lambda _, row: row.replaces_id,
        lambda _, draft, row, replaced_id: draft.update(row, replaces_id=replaced_id),
        0,
        lambda row: isinstance(row, Schedule) and row.scenario,
    ),
)
FIELDS: dict[type[Record], Sequence[Field]] = {SpaceProgram: PROGRAM, Interaction: INTERACTION}

"""Accepting a rota."""

from typing import TYPE_CHECKING

from fmdesk.model.change import Change
from fmdesk.model.draft import Draft
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person

if TYPE_CHECKING:
    from fmdesk.planning.hybrid.rota import Rota

ROTA_SECONDS = 8.0


def accept_rota(project: Project, rota: "Rota") -> Change:
    draft = Draft(project)
    for person_id, days in rota.days.items():
        draft.update(project.get(Person, person_id), rota_days=days)
    return draft.change("Choose team days")

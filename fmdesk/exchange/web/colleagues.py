"""The page on which staff find a colleague, a team, a room or their own move."""

from collections.abc import Collection
from pathlib import Path

from fmdesk.errors import Refused
from fmdesk.exchange.personal_data import without_personal_data
from fmdesk.exchange.web.floor_maps import Entry, FloorMaps, without_blanks
from fmdesk.exchange.web.page import write_page
from fmdesk.exchange.web.publishing import USUAL_FIELDS, PageField
from fmdesk.model.moves.lines import Destination
from fmdesk.model.naming import date_text, label, natural_key
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.hybrid.patterns import pattern_of
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.recorded import has_gone
from fmdesk.planning.moves.stays import IN_THE_END, Leg


class _Directory:
    """The people and teams of the page. It names what goes in, so a new field stays out until it is added here."""

    def __init__(self, project: Project, maps: FloorMaps, fields: Collection[PageField]) -> None:
        self._project, self._maps, self._fields = project, maps, fields
        self._stays = occupancy(project).people  # Of the live plan. A scenario is never published.
        self.people = sorted(
            filter(self._is_listed, project.all(Person)), key=lambda each: (natural_key(each.name), each.id)
        )
        own = {each.department_id for each in self.people} if PageField.DEPARTMENTS in fields else set()
        departments = [project.get(Organisation, each) for each in own if each]
        teams = {each.id: each for one in departments for each in (one, *project.ancestors(one))}
        self.teams = sorted(teams.values(), key=lambda each: (natural_key(each.name), each.id))
        self._team_positions: dict[str | None, int] = {each.id: number for number, each in enumerate(self.teams)}

    def _has_yet_to_start(self, person: Person) -> bool:
        return person.start_date is not None and person.start_date > self._project.today

    def _is_listed(self, person: Person) -> bool:
        if self._has_yet_to_start(person) and PageField.MOVES not in self._fields:
            return False
        return not has_gone(self._project, person.id)

    def _move(self, leg: Leg) -> Entry:
        first, last = leg.start.date(), max(leg.start, leg.finish - leg.finish.resolution).date()
        days = date_text(first) if first == last else f"{date_text(first)} to {date_text(last)}"
        return without_blanks(
            {
                "date": "" if leg.line.no_show else days,
                "from": self._maps.position(leg.origin_id),
                "to": self._maps.position(leg.target_id),
            }
        )

    def _plans(self, person: Person) -> Entry:
        # Who is about to leave, and when, is not for everyone to read. They just have no place afterwards.
        legs = [e for e in self._stays.journeys.get(person.id, ()) if e.line.destination is not Destination.LEAVING]
        return {
            "after": self._maps.position(self._stays.space_of(person.id, IN_THE_END)),
            "moves": list(map(self._move, legs)),
            "starts": date_text(person.start_date) if person.start_date and self._has_yet_to_start(person) else "",
        }

    def person(self, person: Person) -> Entry:
        entry: Entry = {
            "id": person.id,
            "name": label(self._project, person.id),
            "team": self._team_positions.get(person.department_id),
            "now": self._maps.position(self._stays.space_of(person.id, None)),
        }
        details = {
            PageField.OFFICE_DAYS: ("days", pattern_of(self._project, person).text),
            PageField.TITLES: ("title", person.title),
            PageField.EMAILS: ("email", person.email),
            PageField.PHONES: ("phone", person.phone),
        }
        entry |= dict(detail for field, detail in details.items() if field in self._fields)
        if PageField.MOVES in self._fields:
            entry |= self._plans(person)
        return without_blanks(entry)

    def team(self, team: Organisation) -> Entry:
        parent = self._team_positions.get(team.parent_id)
        return without_blanks({"id": team.id, "name": label(self._project, team.id), "parent": parent})


def export_colleague_page(project: Project, path: Path, fields: Collection[PageField] = USUAL_FIELDS) -> None:
    """Write the page, with the live plan and only the given fields of each person."""
    if PageField.NAMES not in fields:  # A room may be called after the person in it.
        project = without_personal_data(project)
    maps = FloorMaps(project)
    directory = _Directory(project, maps, fields)
    if not (maps.places or directory.people):
        raise Refused("There is nothing to publish yet. Import a floor plan or a list of people first.")
    people = list(map(directory.person, directory.people))
    content = {
        "project": project.info.name,
        "published": date_text(project.today),
        "hasMoves": PageField.MOVES in fields and any("moves" in each or "starts" in each for each in people),
        "floors": maps.floors,
        "places": maps.places,
        "teams": list(map(directory.team, directory.teams)),
        "people": people,
    }
    write_page(path, "colleagues", f"{'Find a colleague' if people else 'Find a room'}: {project.info.name}", content)

"""A page for each person who moves, and for those who stay but whose desk or days change."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date

from PySide6.QtCore import QRectF

from fmdesk.model.moves.lines import PENDING, Destination
from fmdesk.model.naming import counted, label, natural_key
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Schedule
from fmdesk.model.seating.actors import Person
from fmdesk.model.units import length_text
from fmdesk.planning.hybrid.patterns import pattern_of
from fmdesk.planning.moves.manifest import Entry, Wave, gets_papers, place_of, span_text
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.moves.overlaps import Overlap, overlaps
from fmdesk.planning.moves.stays import IN_THE_END
from fmdesk.planning.moves.terms import Sharing, Terms, has_team_days, terms_of
from fmdesk.planning.seating.needs import needs_accessible
from fmdesk.planning.seating.walking.site import walking
from fmdesk.reports.flow import Column, Flow
from fmdesk.reports.notice_map import NoticeMaps
from fmdesk.reports.printout import GREY, Printout

_COLUMNS = (
    Column("When", 5, bold=True),
    Column("From", 3),
    Column("To", 3, bold=True),
    Column("Goes with you", 5),
    Column("No.", 1, 1),
)
_MAP_HEIGHT = 400
_SHARING = {
    Sharing.NONE: "",
    Sharing.ANY_DESK: "You have no desk of your own there. Take any that is free.",
    Sharing.DESK: "You share this desk with colleagues who come in on other days.",
    Sharing.CLASH: "You share this place with colleagues. A clash of days is still to be settled.",
    Sharing.SEATS: "You share the seats there with colleagues who come in on other days.",
}


def _day_text(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b %Y}"


def _list_moves(flow: Flow, moves: list[tuple[Wave, Entry]]) -> None:
    project = flow.printout.request.project
    rows = []
    for wave, entry in moves:
        taken = [counted(entry.line.crates, "crate")] if entry.line.crates else []
        taken += [label(project, item.id) for item in entry.items]
        rows.append(
            (
                span_text(wave.start, wave.finish),
                str(entry.origin),
                str(entry.target),
                "\n".join(filter(None, (", ".join(taken), entry.line.note))),
                str(entry.number),
            )
        )
    flow.table(_COLUMNS, rows)


def _add_map(flow: Flow, maps: NoticeMaps, person: Person, space: Space) -> None:
    request, body = flow.printout.request, flow.body
    way = walking(request.project).way_in(space.id, step_free=needs_accessible(person))
    detail = f"The black dot is {place_of(request.project, space.id, '')}."
    if way:
        length = length_text(way.metres, feet=request.feet)
        if way.is_straight:
            detail += f" The ring marks the nearest {way.start}, about {length} away in a straight line."
        else:
            detail += f" The dashed line is the way from the {way.start}, about {length}."
    flow.heading("Where to find it", detail)
    height = maps.height_for(space, body.width(), min(_MAP_HEIGHT, max(body.bottom() - flow.y - 220, 160)))
    flow.need(height)
    maps.add(space, way, QRectF(body.left(), flow.y, body.width(), height))
    flow.y += height + 10


def _terms_text(terms: Terms) -> str:
    days = f"Your office days: {terms.days}." if terms.days else ""
    return f"{_SHARING[terms.sharing]} {days}".strip()


def _address(flow: Flow, person: Person) -> None:
    printout, project = flow.printout, flow.printout.request.project
    printout.write_within(person.name, QRectF(flow.body.left(), flow.y + 4, flow.body.width(), 44), 30, True)
    flow.y += 50
    flow.paragraph(label(project, person.department_id), 13, colour=GREY, gap=10)


def _add_contacts(flow: Flow) -> None:
    project = flow.printout.request.project
    if project.info.contacts:
        flow.heading("Whom to ask")
        flow.fitted(project.info.contacts, 13)


def _overlap_text(project: Project, person: Person, overlap: Overlap) -> str:
    other_id = overlap.holder_id if person.id == overlap.arrival.subject_id else overlap.arrival.subject_id
    return (
        f"From {_day_text(overlap.arrival.start)} until {_day_text(overlap.until)} you share desk "
        f"{label(project, overlap.desk_id)} with {label(project, other_id)}, who comes in on other days."
    )


def _overlap_notice(printout: Printout, person: Person, shared: Sequence[Overlap]) -> None:
    """Add a page for someone whose own move is not printed, but who shares a desk with someone whose move is."""
    project, flow = printout.request.project, Flow(printout, "Your desk", section="Notices")
    _address(flow, person)
    for overlap in shared:
        flow.paragraph(_overlap_text(project, person, overlap), 13)
    _add_contacts(flow)


def _overlaps_by_person(printout: Printout) -> dict[str, list[Overlap]]:
    """Return, for both people, each overlap that a printed move begins or ends."""
    project, found = printout.request.project, defaultdict(list)
    lines = {entry.line.id for wave in printout.waves for entry in wave.entries}
    view = occupancy(project, printout.request.viewed_id)
    for overlap in overlaps(project, view):
        people = overlap.arrival.subject_id, overlap.holder_id
        legs = (leg for each in people for leg in view.people.journeys.get(each, ()))
        if any(leg.line.id in lines and overlap.desk_id in (leg.origin_id, leg.target_id) for leg in legs):
            for person_id in people:
                found[person_id].append(overlap)
    return found


def _notice(
    printout: Printout, maps: NoticeMaps, person: Person, moves: list[tuple[Wave, Entry]], shared: Sequence[Overlap]
) -> None:
    """Add one person's page. A joiner's is a welcome, about their first desk and with nothing to pack."""
    first_wave, first = moves[0]
    project, flow = (
        printout.request.project,
        Flow(printout, "Welcome" if first.first_day else "Your move", section="Notices"),
    )
    body, last = flow.body, first.target if first.first_day else moves[-1][1].target
    name = f"Welcome, {person.name}" if first.first_day else person.name
    printout.write_within(name, QRectF(body.left(), flow.y + 4, body.width(), 44), 30, True)
    flow.y += 50
    flow.paragraph(first.department, 13, colour=GREY, gap=10)
    if first.first_day:
        place, day = (last.code, "Your place"), (_day_text(first.first_day), "Your first day")
    else:
        place = last.code, "Your new place" if last.space else "Destination"
        day = _day_text(first_wave.start), "Move day" if len(moves) == 1 else "First move day"
    flow.figures([place, (last.floor or "–", "Floor"), day])
    if first.first_day:
        moves = moves[1:]
        if first_wave.start.date() > first.first_day:
            flow.paragraph(f"Your place is ready from {_day_text(first_wave.start)}.", 13)
        if first.items:
            flow.paragraph(f"Waiting for you there: {', '.join(label(project, each.id) for each in first.items)}.", 13)
        if first.line.note:
            flow.paragraph(first.line.note, 13)
        if moves:
            flow.heading("Later you move")
    if moves:
        _list_moves(flow, moves)
    later = moves[-1][1].target if first.first_day and moves else None
    if later and later.space and (terms := _terms_text(terms_of(project, person, later.space, first_wave.element.id))):
        flow.paragraph(f"About {later.code}: {terms}", 13)
    for overlap in shared:
        flow.paragraph(_overlap_text(project, person, overlap), 13)
    if last.space:
        if terms := _terms_text(terms_of(project, person, last.space, first_wave.element.id)):
            flow.paragraph(f"About {last.code}: {terms}" if later else terms, 13)
        _add_map(flow, maps, person, last.space)
    info = project.info
    text = "\n\n".join(filter(None, (info.instructions if moves else "", info.contacts)))
    if text:
        flow.heading("What to do" if moves else "Whom to ask")
        flow.fitted(text, 13)


def _newly_sharing(printout: Printout) -> dict[str, Wave]:
    """Return those who stay at a desk that a printed move brings a colleague to, with the first wave that does."""
    view = occupancy(printout.request.project, printout.request.viewed_id)
    found: dict[str, Wave] = {}
    for wave in printout.waves:
        for entry in wave.entries:
            desk = entry.target.space
            if desk and desk.kind is SpaceKind.WORKSTATION and entry.line.status in PENDING:
                users = view.people.present(desk.id, IN_THE_END)
                if entry.line.subject_id in users and len(users) > (desk.capacity or 1):
                    for person_id in (each for each in users if each not in view.people.journeys):
                        found.setdefault(person_id, wave)
    return found


def _tells_team_days(printout: Printout) -> bool:
    """Team days go out with a whole schedule that gives up space, or by themselves, and not with every small move."""
    return not printout.waves or any(isinstance(e, Schedule) and e.emptied_ids for e in printout.request.rows)


def _staying_notice(printout: Printout, person: Person, space_id: str, shared_from: Wave | None) -> None:
    project = printout.request.project
    flow = Flow(printout, "Your desk" if shared_from else "Your office days", section="Notices")
    _address(flow, person)
    place, days = place_of(project, space_id, ""), pattern_of(project, person).text or "Mon–Fri"
    flow.figures([(place.code, "Your place"), (place.floor or "–", "Floor"), (days, "Your office days")])
    flow.paragraph("You do not move.", 13)
    if shared_from:
        day = _day_text(shared_from.start)
        flow.paragraph(f"From {day} you share this desk with colleagues who come in on other days.", 13)
    _add_contacts(flow)


def _add_staying_notices(printout: Printout, movers: Collection[str], *, team_days: bool) -> int:
    """Add the pages of those who stay, and return how many there are."""
    project, sharing = printout.request.project, _newly_sharing(printout)
    view = occupancy(project, printout.request.viewed_id).people
    told = set(sharing)
    if team_days:
        told.update(e.id for e in project.all(Person) if has_team_days(project, e) and e.id not in view.journeys)
    seats = {each: seat for each in told.difference(movers) if (seat := view.space_of(each, IN_THE_END))}
    for person_id in sorted(seats, key=lambda each: (natural_key(label(project, each)), each)):
        _staying_notice(printout, project.get(Person, person_id), seats[person_id], sharing.get(person_id))
    return len(seats)


def add_notices(printout: Printout, *, only_changes: bool = False) -> None:
    project, moves = printout.request.project, defaultdict(list)
    for wave in printout.waves:
        for entry in wave.entries:
            person = project.find(Person, entry.line.subject_id)
            is_moving_out = person and person.end_date and entry.line.destination is Destination.LEAVING
            if person and not is_moving_out and gets_papers(project, entry, printout.request.now.date()):
                moves[entry.line.subject_id].append((wave, entry))
    maps, order = NoticeMaps(printout), {wave.element.id: number for number, wave in enumerate(printout.waves)}
    by_wave = sorted(moves, key=lambda each: (order[moves[each][0][0].element.id], natural_key(label(project, each))))
    shared = _overlaps_by_person(printout)
    for number, person_id in enumerate(by_wave):
        printout.request.progress(number / len(moves), "Notices")
        first, wave = len(printout.pages), moves[person_id][0][0]
        _notice(printout, maps, project.get(Person, person_id), moves[person_id], shared.get(person_id, ()))
        if number == 0 or wave is not moves[by_wave[number - 1]][0][0]:
            printout.pages[first].wave = wave.name
    printout.notes += maps.notes
    for person_id in sorted(shared.keys() - moves.keys(), key=lambda each: (natural_key(label(project, each)), each)):
        _overlap_notice(printout, project.get(Person, person_id), shared[person_id])
    stayers = _add_staying_notices(printout, moves, team_days=not only_changes and _tells_team_days(printout))
    if not (moves or stayers or shared):
        Flow(printout, "Your move").paragraph("Nobody moves, so there are no notices.", 13)

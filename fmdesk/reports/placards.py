"""Signs for the doors and desks that people move to, with the occupants as planned."""

import math
from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QRectF

from fmdesk.model.naming import date_text, floor_label, label, natural_key
from fmdesk.model.page_links import place_link
from fmdesk.model.plans.spaces import Space, SpaceKind
from fmdesk.model.seating.actors import Person
from fmdesk.planning.hybrid.patterns import pattern_of
from fmdesk.planning.moves.employment import has_left
from fmdesk.planning.moves.manifest import Wave
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.plans.hierarchy import ordered_spaces, room_of
from fmdesk.reports.flow import Flow
from fmdesk.reports.labels import floor_colour, paint_code
from fmdesk.reports.printout import GREY, MM, Printout

_NAMES_PER_DOOR = 30
_CODE_SIDE = 28 * MM


def _cards(printout: Printout, title: str, across: int, down: int) -> Iterator[QRectF]:
    """Yield the inside of one card after another, and start new pages as they are needed."""
    while True:
        body = printout.new_page(title).body
        width, height = body.width() / across, body.height() / down
        for place in range(across * down):
            box = QRectF(body.left() + place % across * width, body.top() + place // across * height, width, height)
            printout.frame(box, dashed=True)
            yield box.adjusted(16, 14, -16, -14)


def _strip(box: QRectF, top: float, share: float) -> QRectF:
    return QRectF(box.left(), box.top() + top * box.height(), box.width(), share * box.height())


def _head(printout: Printout, box: QRectF, space: Space, share: float, wave: Wave | None) -> QRectF:
    """Write the floor, the number and the wave. Returns the part of the card's width that a QR code leaves free."""
    if wave:  # It lies in the card's lower margin, for whoever puts the placards up.
        foot = QRectF(box.left(), box.bottom() - 2, box.width(), 14)
        printout.write_within(f"{wave.name} · {date_text(wave.start.date())}", foot, 10, colour=GREY)
    project = printout.request.project
    (word, colour), band = floor_colour(project, space), QRectF(box.left(), box.top(), box.width(), 22)
    printout.fill(band, colour)
    printout.write_within(
        " · ".join(filter(None, (word, floor_label(project, space.floor_id)))), band.adjusted(6, 0, -6, 0), 12, True
    )
    free = _beside_code(printout, box, space, band.bottom() + 4)
    printout.write_within(label(project, space.id), _strip(free, 0, share).adjusted(0, 24, 0, 0), 64, True)
    return free


def _beside_code(printout: Printout, box: QRectF, space: Space, top: float) -> QRectF:
    """Add a QR code that opens the space on the published page, if there is one. Returns the room that is left."""
    request = printout.request
    address = request.project.info.page_address if request.page_address is None else request.page_address
    if not address:
        return box
    code = QRectF(box.right() - _CODE_SIDE, top, _CODE_SIDE, _CODE_SIDE)
    printout.pages[-1].paints.append(partial(paint_code, place_link(address, space.id), code))
    return box.adjusted(0, 0, -_CODE_SIDE - 4, 0)


def _door(printout: Printout, box: QRectF, room: Space, people: list[Person], wave: Wave | None) -> None:
    free = _head(printout, box, room, 0.26, wave)
    printout.write_within(room.name if room.code else "", _strip(free, 0.26, 0.07), 20, colour=GREY)
    columns = 1 if len(people) <= 5 else 2 if len(people) <= 18 else 3
    rows, names = max(math.ceil(len(people) / columns), 5), _strip(box, 0.37, 0.63)
    for number, person in enumerate(people):
        width, height = names.width() / columns, names.height() / rows
        printout.write_within(
            person.name,
            QRectF(names.left() + number // rows * width, names.top() + number % rows * height, width - 8, height),
            30,
        )


def add_placards(printout: Printout) -> None:
    in_pack = bool(printout.pages)
    project = printout.request.project
    # For each space, this is the last of the waves that brings someone to it.
    arrivals = {
        space.id: wave
        for wave in printout.waves
        for entry in wave.entries
        if (target := entry.target.space) and project.find(Person, entry.line.subject_id)
        for space in (target, room_of(project, target.id))
    }
    own_waves = {(e.line.to_id, e.line.subject_id): wave for wave in printout.waves for e in wave.entries}
    end = max((wave.finish for wave in printout.waves), default=None)
    # With no move planned, placards are printed for today's seating.
    spaces = [each for each in ordered_spaces(project) if each.id in arrivals or not (printout.waves or in_pack)]

    def occupants(space: Space) -> list[Person]:
        view = occupancy(project, arrivals[space.id].element.id if arrivals else None)
        present = (project.get(Person, each) for each in view.people.present_within(space.id, end))
        staying = (each for each in present if not has_left(each, printout.request.now.date()))
        return sorted(staying, key=lambda each: natural_key(each.name))

    doors, desks = _cards(printout, "Door placards", 1, 2), _cards(printout, "Desk placards", 2, 4)
    for room in (each for each in spaces if each.kind is SpaceKind.ROOM):
        people = occupants(room)
        for first in range(0, len(people), _NAMES_PER_DOOR):
            _door(printout, next(doors), room, people[first : first + _NAMES_PER_DOOR], arrivals.get(room.id))
    for desk in (each for each in spaces if each.kind is SpaceKind.WORKSTATION):
        people = occupants(desk)
        for person in people:
            days = pattern_of(project, person).text if len(people) > 1 else ""
            detail = " · ".join(filter(None, (days, label(project, person.department_id))))
            free = _head(
                printout, box := next(desks), desk, 0.42, own_waves.get((desk.id, person.id), arrivals.get(desk.id))
            )
            printout.write_within(person.name, _strip(free, 0.48, 0.32), 30, True)
            printout.write_within(detail, _strip(box, 0.8, 0.18), 16, colour=GREY)
    if not printout.pages:
        cause = "Nobody moves into a room and stays" if printout.waves else "Nobody is seated"
        Flow(printout, "Placards").paragraph(f"{cause}, so there are no placards.", 13)

"""Bringing a drawing in as a floor, or as a revision of one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from fmdesk.errors import Refused
from fmdesk.exchange.isolation import run_isolated
from fmdesk.exchange.plans.dxf import guessing
from fmdesk.exchange.plans.dxf.content import UNITS, Choices, Drawing
from fmdesk.exchange.plans.dxf.identity import ids_of, number_unlabelled
from fmdesk.exchange.plans.dxf.rooms import Fault, Found, find_rooms
from fmdesk.exchange.plans.floors import find_or_add_floor
from fmdesk.exchange.revision import Incoming, merge, use_note
from fmdesk.exchange.vocabulary import guess_layer, guess_use
from fmdesk.model.base import derived_id
from fmdesk.model.change import Change
from fmdesk.model.directory import space_directory
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, listed
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Building, Caption, Fixture, FixtureKind, Floor, Space, SpaceKind
from fmdesk.model.project import Project
from fmdesk.planning.plans.shapes import to_outline
from fmdesk.progress import Progress, no_progress

_FIXTURE_KINDS = {
    "wall": FixtureKind.WALL,
    "door": FixtureKind.DOOR,
    "window": FixtureKind.WINDOW,
    "stair": FixtureKind.STAIR,
}
_MOST_FAULTS_NAMED = 20


def read_drawing(path: Path, progress: Progress = no_progress) -> Drawing:
    drawing: Drawing = run_isolated("fmdesk.exchange.plans.dxf.reader:read", path, progress)
    return drawing


def choose(
    drawing: Drawing, room_layers: Sequence[str] = (), label_layers: Sequence[str] = (), unit: str | None = None
) -> tuple[Choices, list[str]]:
    """Complete the choices without asking the user. Guesses are reported in notes, and a doubtful unit is refused."""
    rooms = guessing.matching_layers(drawing, room_layers) or guessing.guess_room_layers(drawing)
    labels = guessing.matching_layers(drawing, label_layers) or guessing.guess_label_layers(drawing, rooms)
    notes = [f"Rooms were read from the layers {listed(sorted(rooms), 5)}."] if rooms and not room_layers else []
    if unit is None:
        guess, typical = guessing.guess_unit(drawing, rooms), guessing.typical_area(drawing, rooms) or 0
        if guess.rival:
            sizes = " or ".join(f"{typical * UNITS[each] ** 2:,.1f} m² in {each}" for each in (guess.unit, guess.rival))
            raise Refused(f"The unit of {drawing.name} is uncertain: a typical room is {sizes}. Give it with --unit.")
        unit = guess.unit
        notes.append(f"The unit was taken as {unit}, from {guess.why}.")
    return Choices(rooms, labels, unit), notes


def likely_floor(project: Project, rooms: list[Found], building: str = "") -> Floor | None:
    """Return the floor that already has most of the drawing's room numbers, if there is one."""
    codes = {room.code for room in rooms if room.code}
    votes = Counter(each.floor_id for code in codes for each in space_directory(project).matching(code, building))
    ranked = votes.most_common(2)
    clear = ranked and ranked[0][1] * 2 > len(codes) and (len(ranked) == 1 or ranked[0][1] > ranked[1][1])
    return project.find(Floor, ranked[0][0]) if clear else None


def _spaces(floor: Floor, ids: dict[Found, str]) -> list[Space]:
    return [
        Space(
            id=ids[room],
            code=room.code,
            name=room.name,
            kind=SpaceKind.WORKSTATION if is_desk else SpaceKind.ROOM,
            parent_id=ids[room.holder] if is_desk and room.holder else None,
            use=guess_use(*(() if is_desk else (room.name, guessing.own_name(room.layer)))),
            floor_id=floor.id,
            outline=to_outline(room.shape),
            source="dxf",
        )
        for room in ids
        for is_desk in [room.is_desk and room.holder in ids]
    ]


def background(drawing: Drawing, choices: Choices, floor_id: str) -> Iterator[Fixture]:
    """Yield a fixture for each visible layer that does not hold rooms."""
    metres = UNITS[choices.unit]

    def scaled(line: tuple[Point, ...]) -> tuple[Point, ...]:
        return tuple((round(x * metres, 3), round(y * metres, 3)) for x, y in line)

    for name, layer in drawing.layers.items():
        if name in choices.room_layers or layer.hidden or name.lower() == "defpoints":
            continue
        lines = [*layer.lines, *((*ring, ring[0]) for ring in layer.loops or layer.hatches)]
        texts = [] if name in choices.label_layers else layer.texts
        captions = tuple(
            Caption(
                text=each.text,
                x=round(each.x * metres, 3),
                y=round(each.y * metres, 3),
                height=round(each.height * metres, 3),
            )
            for each in texts
        )
        if lines or captions:
            kind = _FIXTURE_KINDS.get(guess_layer(guessing.own_name(name)) or "", FixtureKind.BACKGROUND)
            yield Fixture(
                id=derived_id("dxf", floor_id, name),
                kind=kind,
                floor_id=floor_id,
                strokes=tuple(map(scaled, lines)),
                captions=captions,
                source="dxf",
            )


def fault_notes(faults: list[Fault], unit: str) -> list[str]:
    """Describe the faults in the drawing's own coordinates, so that they can be found in a CAD program."""
    metres = UNITS[unit]
    notes = [
        f"At ({each.at[0] / metres:.6g}, {each.at[1] / metres:.6g}), {each.text}."
        for each in faults[:_MOST_FAULTS_NAMED]
    ]
    return notes + ([f"There are {len(faults) - len(notes):,} more such faults."] if len(faults) > len(notes) else [])


def import_drawing(
    project: Project, drawing: Drawing, choices: Choices, building: str = "", floor_name: str = ""
) -> Change:
    rooms, faults = find_rooms(drawing, choices)
    scratch = Draft(project)
    floor = None if floor_name else likely_floor(project, rooms, building)
    floor = floor or find_or_add_floor(scratch, building, floor_name or Path(drawing.name).stem)
    numbered = number_unlabelled(project, floor, rooms)
    spaces = _spaces(floor, ids_of(project, floor, rooms))
    incoming = Incoming("dxf", [*filter(None, [scratch.find(Building, floor.building_id)]), floor, *spaces])
    incoming.records += background(drawing, choices, floor.id)
    if not rooms:
        incoming.notes.append(
            f"{drawing.name} has no room outlines, so it became the background of the floor. "
            "Choose Draw ▸ Find room by clicking, then click inside each room."
        )
    if numbered:
        incoming.notes.append(f"{counted(numbered, 'room')} had no number and got one.")
    if twice := sorted(code for code, times in Counter(each.code for each in spaces).items() if times > 1):
        incoming.notes.append(f"Numbers that several rooms have: {listed(twice, 8)}.")
    incoming.notes += [*fault_notes(faults, choices.unit), *drawing.notes, *use_note(spaces)]
    return merge(project, incoming, f"Import {drawing.name}")

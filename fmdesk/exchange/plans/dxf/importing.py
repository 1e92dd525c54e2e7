"""Bringing a drawing in as a floor, or as a revision of one."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.isolation import run_isolated
from fmdesk.exchange.plans.dxf import guessing
from fmdesk.exchange.plans.dxf.content import UNITS, Choices, Drawing, own_name
from fmdesk.exchange.plans.dxf.desks import find_desks
from fmdesk.exchange.plans.dxf.line_work import as_sheet
from fmdesk.exchange.plans.dxf.rooms import Fault, find_rooms
from fmdesk.exchange.plans.floor_plans import FloorPlan, import_floors
from fmdesk.exchange.plans.recognised import as_found
from fmdesk.exchange.vocabulary import guess_layer
from fmdesk.model.base import derived_id
from fmdesk.model.change import Change
from fmdesk.model.naming import listed
from fmdesk.model.plans.geometry import Point
from fmdesk.model.plans.spaces import Caption, Fixture, FixtureKind
from fmdesk.model.project import Project
from fmdesk.planning.plans.recognition.found import Recognised
from fmdesk.planning.plans.recognition.sheet import Sheet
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


def background(
    drawing: Drawing, choices: Choices, floor_id: str, numbers: frozenset[str] = frozenset()
) -> Iterator[Fixture]:
    """Yield a fixture for each visible layer that does not hold rooms, without the texts in `numbers`."""
    metres = UNITS[choices.unit]

    def scaled(line: tuple[Point, ...]) -> tuple[Point, ...]:
        return tuple((round(x * metres, 3), round(y * metres, 3)) for x, y in line)

    for name, layer in drawing.layers.items():
        if name in choices.room_layers or layer.hidden or name.lower() == "defpoints":
            continue
        lines = [*layer.lines, *((*ring, ring[0]) for ring in layer.loops or layer.hatches)]
        texts = [] if name in choices.label_layers else [each for each in layer.texts if each.text not in numbers]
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
            kind = _FIXTURE_KINDS.get(guess_layer(own_name(name)) or "", FixtureKind.BACKGROUND)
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


def _recognise(_: Path, progress: Progress, sheet: Sheet) -> Recognised:
    from fmdesk.planning.plans.recognition.rooms import recognise

    return recognise(sheet, progress)


def rooms_from_walls(drawing: Drawing, choices: Choices, progress: Progress = no_progress) -> Recognised:
    """Find the rooms of a drawing that has no room outlines, in the reader's process."""
    sheet = as_sheet(drawing, choices.label_layers).scaled(UNITS[choices.unit])
    found: Recognised = run_isolated(
        f"{__name__}:_recognise", Path(drawing.name), progress, sheet, seconds=limits.PLAN_SECONDS
    )
    return found


def import_drawing(
    project: Project,
    drawing: Drawing,
    choices: Choices,
    building: str = "",
    floor_name: str = "",
    from_walls: Recognised | None = None,
) -> Change:
    """Import a drawing as a floor. Its rooms are its outlines, unless those found `from_walls` are given."""
    rooms, faults = (as_found(from_walls.rooms), []) if from_walls else find_rooms(drawing, choices)
    notes = [*fault_notes(faults, choices.unit), *drawing.notes]
    if not rooms:
        notes.append(
            f"No rooms were found in {drawing.name}, so it became the background of the floor. "
            "Choose Draw ▸ Find room by clicking, then click inside each room."
        )
    # The numbers become the rooms' own labels, and would be shown twice.
    numbers = frozenset(each.code for each in rooms if from_walls)
    rooms += find_desks(drawing, UNITS[choices.unit], rooms)
    plan = FloorPlan(floor_name or Path(drawing.name).stem, bool(floor_name), rooms, from_walls)
    plan.background = lambda floor_id: background(drawing, choices, floor_id, numbers)
    return import_floors(project, drawing.name, [plan], building, notes)

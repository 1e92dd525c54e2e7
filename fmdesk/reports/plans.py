"""Floor plans on paper: each wave's origins and destinations, and plain seating plans."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import product

import shapely

from fmdesk.drawing.categories import NO_DEPARTMENT, colours_for
from fmdesk.drawing.patterns import RISING, Pattern, shading_of, shadings
from fmdesk.drawing.plans.callouts import Wish, Wording, Words
from fmdesk.drawing.plans.floor_layout import Region, floor_layout
from fmdesk.drawing.plans.plan_content import Colouring, PlanContent, plan_content
from fmdesk.drawing.theme import LIGHT
from fmdesk.model.naming import counted, date_text, floor_label, label
from fmdesk.model.plans.spaces import SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.manifest import Wave, span_text
from fmdesk.planning.moves.occupancy import occupancy
from fmdesk.planning.plans.hierarchy import ordered_floors, room_of, rooms_on
from fmdesk.reports.flow import Flow
from fmdesk.reports.plan_sheets import PrintedPlan, add_plan
from fmdesk.reports.printout import Printout, Request

_SIDES = {"Moving out": shading_of("#FFAA88", RISING), "Moving in": shading_of("#44BB99", Pattern())}
_NEIGHBOURING = 2.5  # Spaces that are within so many metres of each other must look different.
_MOST_NAMES, _RUNS_TO_A_LINE = 8, 3


def floor_ids(project: Project) -> list[str | None]:
    return [*(floor.id for floor in ordered_floors(project)), None]


def _title(project: Project, region: Region) -> Words:
    return Words(" ".join(label(project, region.space.id).split()), bold=True)


def _runs(numbers: Iterable[int]) -> list[str]:
    """Write numbers as runs, so that 1, 2, 3 and 7 become "1–3" and "7"."""
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and runs[-1][-1] + 1 == number:
            runs[-1].append(number)
        else:
            runs.append([number])
    return [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


def _move_label(project: Project, region: Region, numbers: list[int]) -> Wish:
    """Return the label with a space's whole number, and under it the numbers of its moves."""
    runs = _runs(numbers)
    step = max(_RUNS_TO_A_LINE, round(len(runs) ** 0.5))
    lines = [", ".join(runs[first : first + step]) for first in range(0, len(runs), step)]
    largest = 10 if region.space.kind is SpaceKind.WORKSTATION else 12
    return Wish(region, ((_title(project, region), Words(f"No. {lines[0]}"), *map(Words, lines[1:])),), largest)


def _wave_pages(printout: Printout, wave: Wave) -> None:
    project = printout.request.project
    for side, shading in _SIDES.items():
        numbers: dict[str | None, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for entry in wave.entries:
            if space := (entry.origin if side == "Moving out" else entry.target).space:
                numbers[room_of(project, space.id).floor_id][space.id].append(entry.number)
        for floor_id in (each for each in floor_ids(project) if each in numbers):
            layout, meaning = (
                floor_layout(project, floor_id),
                f"{side}: the place's number, and the move's No. in the list",
            )
            moves = sum(map(len, numbers[floor_id].values()))
            plan = PrintedPlan(
                "Move plan",
                f"{wave.name}: {side.lower()}, {floor_label(project, floor_id) or 'no floor'}",
                f"{span_text(wave.start, wave.finish)}  ·  {counted(moves, 'move')} on this floor",
                PlanContent(project, floor_id, layout),
                [
                    _move_label(project, layout.region_for(project, each), own)
                    for each, own in numbers[floor_id].items()
                ],
                {meaning: shading},
                {space_id: {meaning: 1} for space_id in numbers[floor_id]},
                is_move_plan=True,
            )
            add_plan(printout, plan)


def add_plans(printout: Printout) -> None:
    before = len(printout.pages)
    for number, wave in enumerate(printout.waves):
        printout.request.progress(number / len(printout.waves), "Plans")
        first = len(printout.pages)
        _wave_pages(printout, wave)
        if len(printout.pages) > first:
            printout.pages[first].wave = wave.name
    if len(printout.pages) == before:
        Flow(printout, "Move plan", landscape=True).paragraph("No move to or from a room is planned.", 13)


def _short_name(person: Person) -> str:
    first, *others = person.name.split() or [""]
    return f"{first[0]}. {others[-1]}" if others else first


def _seating_label(project: Project, region: Region, people: list[Person]) -> Wish:
    """Return the ways to name a space's occupants, from whole names down to initials and surnames."""
    title, wordings = _title(project, region), list[Wording]()
    names = [Words(" ".join(each.name.split())) for each in people]
    if len(people) == 1 and len(parts := people[0].name.split()) > 1:
        wordings += [(title, Words(parts[0]), Words(rest)) for rest in dict.fromkeys((" ".join(parts[1:]), parts[-1]))]
    short = [Words(_short_name(each)) for each in people]
    wordings += [(title, *names), (title, *short)]
    if len(people) > _MOST_NAMES:
        wordings.append((title, Words(counted(len(people), "person"))))
    return Wish(region, tuple(wordings), 9 if region.space.kind is SpaceKind.WORKSTATION else 11)


def _neighbours(content: PlanContent, shaded: dict[str, dict[str, float]]) -> Iterator[tuple[str, str]]:
    """Yield the pairs of legend entries that lie side by side."""
    names = list(shaded.values())
    boxes = [shapely.box(*content.layout.regions[each].bounds) for each in shaded]
    for one, other in shapely.STRtree(boxes).query(boxes, "dwithin", _NEIGHBOURING).T.tolist() if boxes else ():
        yield from product(names[one], names[other])


def _seating_plan(request: Request, floor_id: str | None) -> PrintedPlan:
    project, at = request.project, request.at
    content = plan_content(project, floor_id, at, request.viewed_id, Colouring.NOTHING, LIGHT)
    regions, view = content.layout.regions, occupancy(project, request.viewed_id)
    shaded = {}
    for space_id, people in content.occupants.items():
        heads = Counter(label(project, each.department_id) or NO_DEPARTMENT for each in people)
        shaded[space_id] = {name: count / len(people) for name, count in sorted(heads.items())}
    allocated = {
        room: name
        for room in content.layout.rooms
        if room.space.id not in shaded and (name := label(project, view.department_of(room.space.id, at)))
    }
    shaded |= {room.space.id: {name: 1} for room, name in allocated.items() if not room.desks}
    names = {name for each in shaded.values() for name in each} | set(allocated.values())
    legend = shadings(colours_for(project, names), set(_neighbours(content, shaded)))
    content.fills = {
        room.space.id: LIGHT.tint(legend[name].colour, 0.25) for room, name in allocated.items() if room.desks
    }
    detail = f"As planned for {date_text(at)}" if at else "As recorded today"
    if content.crowded:
        detail += "  ·  A heavy red outline means over capacity"
    wishes = [_seating_label(project, regions[each], people) for each, people in content.occupants.items()]
    return PrintedPlan(
        "Seating plan", floor_label(project, floor_id) or "No floor", detail, content, wishes, legend, shaded
    )


def add_seating(printout: Printout) -> None:
    request = printout.request
    floors = [each for each in floor_ids(request.project) if rooms_on(request.project, each)]
    for number, floor_id in enumerate(floors):
        request.progress(number / len(floors), "Seating plans")
        add_plan(printout, _seating_plan(request, floor_id))
    if not floors:
        Flow(printout, "Seating plan").paragraph("The project has no rooms.", 13)

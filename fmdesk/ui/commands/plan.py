"""Moving people, and editing the building."""

from fmdesk.edits.deletion import delete
from fmdesk.edits.moves.lines import PlanningContext, plan_allocation
from fmdesk.edits.plans.arranging import shift
from fmdesk.edits.plans.workstations import add_workstations, desks_to_workstations, loose_desks
from fmdesk.errors import Refused
from fmdesk.exchange.vocabulary import guess_elevation
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Destination, Line
from fmdesk.model.naming import label, listed
from fmdesk.model.plans.spaces import Building, Fixture, Floor, Space, SpaceKind, Underlay, Zone
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.planning.moves.occupancy import scenario_of
from fmdesk.planning.scheduling.worktime import end_of_day
from fmdesk.ui.commands.command import Command, Entries, Test, any_selected, command
from fmdesk.ui.fields.kinds import FLAG, Number, When
from fmdesk.ui.fields.references import Reference
from fmdesk.ui.moves.sending import send
from fmdesk.ui.page_ids import PageId
from fmdesk.ui.plans.room_setup import set_up_rooms
from fmdesk.ui.widgets.dragging import subjects_among
from fmdesk.ui.widgets.forms import Question, ask, ask_and_apply
from fmdesk.ui.workspace import Workspace

_has_subjects = any_selected(Person, Organisation, Item, Line)
_DAY = When("never", required=True)

record_today = Command(
    "Record today",
    lambda workspace: workspace.set_recording(True),
    "F3",
    "map-marker-account-outline",
    lambda workspace: scenario_of(workspace.project, workspace.schedule_id) is None,
    lambda workspace: workspace.recording,
)
plan_moves = Command(
    "Plan moves",
    lambda workspace: workspace.set_recording(False),
    "F4",
    "truck-outline",
    checked=lambda workspace: not workspace.recording,
)


def _subjects(workspace: Workspace) -> tuple[str, ...]:
    return subjects_among(workspace.project, workspace.selection)


def _for_whom(workspace: Workspace) -> str:
    names = listed(label(workspace.project, each) for each in _subjects(workspace) or workspace.selection)
    return f"For {names}." if names else ""


def ask_day(workspace: Workspace, title: str, *others: Question) -> tuple[object, ...]:
    """Ask for a day and move the date cursor to it. Returns the answers to the other questions."""
    questions = [*others, Question("On", _DAY, workspace.cursor.date())]
    *answers, day = ask(workspace, title, questions, lambda _, *values: values, intro=_for_whom(workspace))
    workspace.set_cursor(workspace.cursor if day == workspace.cursor.date() else end_of_day(day))
    return tuple(answers)


@command("&Move to…", "Ctrl+J", "arrow-right-bold-box-outline", _has_subjects)
def move_to(workspace: Workspace) -> None:
    where = Question("Desk, room or floor", Reference(Space, Floor, required=True))
    if workspace.recording:
        intro = f"{_for_whom(workspace)} For a future move, choose Plan moves first."
        (target_id,) = ask(workspace, "Record today's place", [where], lambda _, *values: values, intro=intro)
    else:
        (target_id,) = ask_day(workspace, "Plan a move", where)
    send(workspace, _subjects(workspace), str(target_id))


unseat = Command(
    "Send to “To be seated”",
    lambda workspace: send(workspace, _subjects(workspace), None, Destination.UNDECIDED),
    when=any_selected(Person, Organisation),
)


def _send_away(text: str, title: str, destination: Destination, when: Test) -> Command:
    def run(workspace: Workspace) -> None:
        subjects = _subjects(workspace)
        ask_day(workspace, title)
        send(workspace, subjects, None, destination)

    return Command(text, run, when=when)


depart = _send_away("Plan their departure…", "Plan a departure", Destination.LEAVING, any_selected(Person))
dispose = _send_away("Plan disposal…", "Plan a disposal", Destination.DISPOSAL, any_selected(Item))


def selected_rooms(workspace: Workspace) -> list[Space]:
    return [each for each in workspace.selected(Space) if each.kind is SpaceKind.ROOM]


@command("Plan a change of department…", when=selected_rooms)
def allocate(workspace: Workspace) -> None:
    rooms = [each.id for each in selected_rooms(workspace)]
    who = Question("Department", Reference(Organisation, suits=lambda each: not each.external, required=True))
    department_id, release = ask_day(
        workspace, "Allocate or release rooms", who, Question("It gives these rooms up", FLAG)
    )
    planning = PlanningContext(workspace.cursor, workspace.schedule_id, workspace.task_id)
    workspace.run(
        lambda: plan_allocation(workspace.project, planning, str(department_id), rooms, release=bool(release)),
        done="Planned. Nobody changes seat by it.",
    )


@command("Add &building…")
def add_building(workspace: Workspace) -> None:
    workspace.select(
        ask_and_apply(workspace, "Add building", [Question("Name")], lambda draft, name: draft.put(Building(name=name)))
    )


@command("Add &floor…")
def add_floor(workspace: Workspace) -> None:
    def build(draft: Draft, name: str, building_id: str | None) -> None:
        if not name or any(each.name == name for each in draft.where(Floor, "building_id", building_id)):
            raise Refused("A floor needs a name that no other floor of its building has.")
        draft.put(Floor(name=name, building_id=building_id, elevation=guess_elevation(name)))

    project = workspace.project
    shown = project.find(Floor, workspace.floor_id)
    likely = next(
        (each.id for each in workspace.selected(Building)),
        shown.building_id if shown else next(iter(project.table(Building)), None),
    )
    questions = [
        Question("Name"),
        Question("Building", Reference(Building, create=lambda name: Building(name=name)), likely),
    ]
    workspace.reveal(
        each for each in ask_and_apply(workspace, "Add floor", questions, build) if project.find(Floor, each)
    )


@command("Add &room…", icon="plus", brief="Add")
def add_room(workspace: Workspace) -> None:
    def build(draft: Draft, code: str, name: str, floor_id: str | None, capacity: int | None) -> None:
        if code and any(each.floor_id == floor_id for each in draft.where(Space, "code", code)):
            raise Refused(f"This floor already has a room {code}.")
        draft.put(Space(code=code, name=name, floor_id=floor_id, capacity=capacity))

    questions = [
        Question("Number"),
        Question("Name"),
        Question("Floor", Reference(Floor), workspace.floor_id),
        Question("Capacity", Number()),
    ]
    workspace.select(
        ask_and_apply(
            workspace,
            "Add room",
            questions,
            build,
            intro="It shows as a tile on the plan until you draw its outline.",
        )
    )


@command("Add &workstations…", icon="plus", brief="Add")
def add_desks(workspace: Workspace) -> None:
    room = Question(
        "Room",
        Reference(Space, suits=lambda each: each.kind is not SpaceKind.WORKSTATION, required=True),
        next((each.id for each in selected_rooms(workspace)), None),
    )
    ask_and_apply(
        workspace,
        "Add workstations",
        [room, Question("How many", Number(required=True, least=1, most=1000), 2)],
        lambda draft, room_id, count: add_workstations(draft, draft.get(Space, room_id), count),
        intro="They show in rows inside the room. Plan ▸ Draw ▸ Place desks gives them their real places.",
    )


@command("Add &zone…", icon="plus", brief="Add")
def add_zone(workspace: Workspace) -> None:
    members = tuple(each.id for each in workspace.selected(Space))
    intro = "A named set of spaces, such as a wing. It starts with those that are selected."
    workspace.select(
        ask_and_apply(
            workspace,
            "Add zone",
            [Question("Name")],
            lambda draft, name: draft.put(Zone(name=name, space_ids=members)),
            intro=intro,
        )
    )


use_and_capacity = Command(
    "Set &use and capacity…", set_up_rooms, icon="table-edit", when=lambda workspace: workspace.project.table(Space)
)


@command("Turn desks into workstations", icon="desk", when=lambda workspace: workspace.project.table(Item))
def make_workstations(workspace: Workspace) -> None:
    if not (desks := loose_desks(workspace.project)):
        raise Refused("No loose desk stands in a room that takes occupants.")
    chosen = [each for each in desks if each.id in workspace.selection] or desks
    workspace.run(
        lambda: desks_to_workstations(workspace.project, chosen),
        done=f"{len(chosen)} desks are now workstations.",
    )


@command("M&erge rooms", when=lambda workspace: len(selected_rooms(workspace)) > 1)
def merge(workspace: Workspace) -> None:
    from fmdesk.edits.plans.rooms import merge_rooms

    workspace.run(lambda: merge_rooms(workspace.project, selected_rooms(workspace)))


def _turn(text: str, shortcut: str, degrees: float) -> Command:
    def run(workspace: Workspace) -> None:
        workspace.run(lambda: shift(workspace.project, workspace.selection, workspace.clock(), 0, 0, degrees))

    return Command(
        text,
        run,
        shortcut,
        "rotate-right",
        lambda workspace: workspace.tool == "arrange" and any_selected(Space, Item, Fixture)(workspace),
    )


turn, turn_a_little = _turn("Turn by 90°", "Ctrl+R", -90), _turn("Turn by 15°", "Ctrl+Shift+R", -15)


def _underlays(workspace: Workspace) -> list[Underlay]:
    return workspace.project.where(Underlay, "floor_id", workspace.floor_id)


def _tool(
    text: str, name: str, icon: str, when: Test = lambda workspace: workspace.floor_id, shortcut: str = ""
) -> Command:
    def run(workspace: Workspace) -> None:
        workspace.page_wanted.emit(PageId.PLAN)

        workspace.set_tool("" if workspace.tool == name else name)
        workspace.asked.emit("plan:focus")

    return Command(text, run, shortcut, icon, when, lambda workspace: workspace.tool == name)


arrange = _tool("&Arrange desks and furniture", "arrange", "cursor-move", shortcut="F5")
draw_neighbourhood = _tool("Draw a &neighbourhood", "neighbourhood", "lasso")
remove_underlay = Command(
    "Remove the underlay",
    lambda workspace: workspace.run(lambda: delete(workspace.project, [each.id for each in _underlays(workspace)])),
    when=_underlays,
)

DRAWING: Entries = (
    _tool("Select and &move people", "", "cursor-default-outline", bool),
    arrange,
    None,
    _tool("Draw a &room", "room", "vector-polygon"),
    _tool("Find room by &clicking", "find-room", "auto-fix"),
    _tool("Res&hape a room", "reshape", "vector-polyline-edit"),
    _tool("&Split a room", "split", "content-cut"),
    merge,
    None,
    _tool("Place &desks", "desks", "desk"),
    _tool("F&ind desks like one", "find-desks", "selection-search"),
    draw_neighbourhood,
    _tool("Draw a &wall", "wall", "wall"),
    _tool("Place a d&oor", "door", "door"),
    _tool("Place a s&tair", "stair", "stairs"),
    _tool("Place a &lift", "lift", "elevator-passenger-outline"),
    _tool("Remo&ve walls and doors", "erase", "eraser"),
    None,
    _tool("Scale the underlay", "scale-underlay", "ruler", _underlays),
    _tool("Shift the underlay", "shift-underlay", "image-move", _underlays),
    remove_underlay,
    None,
    add_floor,
)

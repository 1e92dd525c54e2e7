"""Schedules, moves, programs and inventories from programs that know nothing of fmdesk."""

from datetime import date, datetime
from decimal import Decimal

import ifcopenshell
import pytest

from fmdesk.errors import Refused
from fmdesk.model.furniture.items import CostElement, Inventory, InventoryKind, Item, ItemKind
from fmdesk.model.moves.lines import Line
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import Constraint, Element, LagUnit, Link, LinkKind, Task
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.programs import Interaction, SpaceProgram
from fmdesk.planning.moves.recorded import recorded_space
from fmdesk.planning.scheduling.scheduler import timetable
from tests.support.corpus import corpus_file, needs_corpus
from tests.support.ifc import Model, imported, named
from tests.support.office import march


@needs_corpus
def test_bonsais_schedule_keeps_its_tasks_links_and_dates():
    path = corpus_file("ifc/simple_bonsai.ifc")
    model, (project, _) = ifcopenshell.open(str(path)), imported(path)
    assert len(project.table(Element)) == 21
    assert len(project.table(Link)) == len(model.by_type("IfcRelSequence"))
    dated = [task for task in model.by_type("IfcTask") if task.TaskTime and task.TaskTime[5] and not task.IsNestedBy]
    assert dated
    for task in dated:
        timing, time = timetable(project)[task.GlobalId], task.TaskTime
        assert project.get(Element, task.GlobalId).parent_id == task.Nests[0].RelatingObject.GlobalId
        assert timing.start == datetime.fromisoformat(time.ScheduleStart)
        assert not time.ScheduleFinish or timing.finish == datetime.fromisoformat(time.ScheduleFinish)


def test_ifc2x3_moves_programs_and_inventories(tmp_path):
    model = Model("IFC2X3")
    file, add, here, there = model.file, model.add, model.room("1"), model.room("2")

    def at(day, hour):
        return file.createIfcDateAndTime(file.createIfcCalendarDate(day, 3, 2027), file.createIfcLocalTime(hour))

    body, firm = file.createIfcPerson("E7", "O'Neil", "Pat"), file.createIfcOrganization(None, "Legal")
    pat = add("IfcOccupant", TheActor=file.createIfcPersonAndOrganization(body, firm), PredefinedType="TENANT")
    landlord = add("IfcOccupant", TheActor=file.createIfcOrganization(None, "Landlord"), PredefinedType="OWNER")
    for actor in (pat, landlord):
        add("IfcRelOccupiesSpaces", RelatingActor=actor, RelatedObjects=[here])
    copier = add("IfcEquipmentElement", "Copier", here)
    add("IfcEquipmentElement", "Boiler", here)
    move = add("IfcMove", "Pat moves", TaskId="7", IsMilestone=False, MoveFrom=here, MoveTo=there)
    add("IfcRelAssignsToProcess", RelatingProcess=move, RelatedObjects=[pat, copier])
    time = add("IfcScheduleTimeControl", ScheduleStart=at(10, 8), ScheduleFinish=at(11, 17))
    schedule = add("IfcWorkSchedule", "Spring", StartTime=at(1, 8))
    add("IfcRelAssignsTasks", RelatingControl=schedule, RelatedObjects=[move], TimeForTask=time)
    one, other = (add("IfcSpaceProgram", name, StandardRequiredArea=12.0, MaxRequiredArea=20.0) for name in "AB")
    add("IfcRelAssignsToActor", RelatingActor=pat, RelatedObjects=[one])
    ends = {"RelatingSpaceProgram": one, "RelatedSpaceProgram": other}
    add("IfcRelInteractionRequirements", DailyInteraction=4.0, ImportanceRating=0.6, **ends)
    model.project.UnitsInContext.Units += (file.createIfcMonetaryUnit("CHF"),)
    inventory = add(
        "IfcInventory",
        "Assets",
        InventoryType="ASSETINVENTORY",
        Jurisdiction=firm,
        ResponsiblePersons=[body],
        LastUpdateDate=file.createIfcCalendarDate(2, 1, 2027),
        CurrentValue=file.createIfcCostValue(AppliedValue=file.createIfcMonetaryMeasure(99.95), CostType="Resale"),
    )
    add("IfcRelAssignsToGroup", RelatingGroup=(asset := add("IfcAsset")), RelatedObjects=[copier])
    add("IfcRelAssignsToGroup", RelatingGroup=inventory, RelatedObjects=[asset])

    project, _ = imported(model.save(tmp_path / "old.ifc"))
    person, legal = named(project, Person, "Pat O'Neil"), named(project, Organisation, "Legal")
    assert (person.employee_id, person.department_id) == ("E7", legal.id)
    assert recorded_space(project, person.id) == here.GlobalId and recorded_space(project, landlord.GlobalId) is None
    assert [(each.name, each.kind) for each in project.all(Item)] == [("Copier", ItemKind.EQUIPMENT)]
    assert {(each.subject_id, each.expected_from_id, each.to_id) for each in project.all(Line)} == {
        (each.GlobalId, here.GlobalId, there.GlobalId) for each in (pat, copier)
    }
    timing = timetable(project)[move.GlobalId]
    assert (timing.start, timing.finish) == (march(10, 8), march(11, 17))
    program = named(project, SpaceProgram, "A")
    assert (program.actor_id, program.least_area, program.greatest_area) == (person.id, 12, 20)
    (talk,) = project.all(Interaction)
    assert (talk.to_id, talk.daily_frequency, talk.importance) == (named(project, Organisation, "B").id, 4, 3)
    assets = named(project, Inventory, "Assets")
    assert (assets.kind, assets.member_ids) == (InventoryKind.ASSETS, (copier.GlobalId,))
    assert (assets.jurisdiction_id, assets.responsible_ids) == (legal.id, (person.id,))
    assert assets.last_update == date(2027, 1, 2)
    assert assets.current_value == (CostElement(context="Resale", amount=Decimal("99.95"), currency="CHF"),)


def test_ifc4_calendars_lags_and_constraints(tmp_path):
    model = Model()
    file, add = model.file, model.add
    hours = [file.createIfcTimePeriod("07:00:00", "13:00:00")]
    week = file.createIfcRecurrencePattern("WEEKLY", WeekdayComponent=[1, 2, 3, 4], TimePeriods=hours)
    holiday = file.createIfcRecurrencePattern("YEARLY_BY_DAY_OF_MONTH", DayComponent=[2], MonthComponent=[3])
    times = [[file.createIfcWorkTime(RecurrencePattern=each)] for each in (week, holiday)]
    calendar = add("IfcWorkCalendar", "Mornings", WorkingTimes=times[0], ExceptionTimes=times[1])
    first, second = (
        add("IfcTask", name, TaskTime=file.createIfcTaskTime(ScheduleDuration="P2D", ScheduleStart=start))
        for name, start in (("First", "2027-03-01T07:00:00+01:00"), ("Second", "TBD"))
    )
    add("IfcRelAssignsToControl", RelatingControl=calendar, RelatedObjects=[first, second])
    lag = file.createIfcLagTime(LagValue=file.createIfcDuration("P1D"), DurationType="WORKTIME")
    add("IfcRelSequence", RelatingProcess=first, RelatedProcess=second, TimeLag=lag, SequenceType="FINISH_START")
    reference = file.createIfcReference(None, "TaskTime", None, None, file.createIfcReference(None, "ScheduleFinish"))
    due = file.createIfcDateTime("2027-04-01T12:00:00")
    metric = file.createIfcMetric("Limit", Benchmark="LESSTHANOREQUALTO", DataValue=due, ReferencePath=reference)
    objective = file.createIfcObjective("Goal", BenchmarkValues=[metric])
    add("IfcRelAssociatesConstraint", RelatedObjects=[second], RelatingConstraint=objective)

    project, _ = imported(model.save(tmp_path / "new.ifc"))
    assert named(project, Calendar, "Mornings").week == (((420, 780),),) * 4 + ((),) * 3
    (link,) = project.all(Link)
    assert (link.kind, link.lag, link.lag_unit) == (LinkKind.FINISH_START, 360, LagUnit.WORKING)
    assert timetable(project)[first.GlobalId].finish == march(3, 13)  # Tuesday is the holiday.
    assert timetable(project)[second.GlobalId].start == march(8, 7)  # Thursday is the lag, and Friday is off.
    assert named(project, Task, "First").constraint is Constraint.AS_SOON_AS_POSSIBLE
    assert named(project, Task, "Second").constraint is Constraint.MUST_FINISH_BEFORE


def test_a_move_to_several_rooms_is_undecided_and_maintenance_jobs_are_no_schedule(tmp_path):
    model = Model()
    here, *there = (model.room(code) for code in "123")
    team = model.add("IfcOccupant", TheActor=model.file.createIfcOrganization(None, "Legal"))
    move = model.add("IfcTask", "Legal moves", PredefinedType="MOVE")
    model.add("IfcRelAssignsToProcess", RelatingProcess=move, RelatedObjects=[team, here])
    for room in there:
        model.add("IfcRelAssignsToProduct", RelatingProduct=room, RelatedObjects=[move])
    job, kind = model.add("IfcTask", "Oil the hinges"), model.add("IfcDoorType", "Door")
    model.add("IfcRelAssignsToProcess", RelatingProcess=job, RelatedObjects=[kind])
    project, change = imported(model.save(tmp_path / "moves.ifc"))
    (task,), (line,) = project.all(Task), project.all(Line)
    assert set(task.to_ids) == {room.GlobalId for room in there}
    assert (line.subject_id, line.expected_from_id, line.to_id) == (team.GlobalId, here.GlobalId, None)
    assert "1 maintenance job" in " ".join(change.notes)


def test_loops_are_named_and_nothing_hangs(office, tmp_path):
    model = Model()
    tasks = [model.add("IfcTask", name) for name in "ABC"]
    for before, after in zip(tasks, tasks[1:] + tasks[:1], strict=True):
        model.add("IfcRelSequence", RelatingProcess=before, RelatedProcess=after)
    office.apply(imported(model.save(tmp_path / "loop.ifc"), office.project.snapshot())[1])
    assert any("loop" in problem.message for problem in office.problems())
    for whole, part in (tasks[:2], tasks[1::-1]):
        model.add("IfcRelNests", RelatingObject=whole, RelatedObjects=[part])
    with pytest.raises(Refused, match="lies inside itself"):
        imported(model.save(tmp_path / "loop.ifc"))

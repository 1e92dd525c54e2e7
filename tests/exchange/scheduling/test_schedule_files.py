"""Microsoft Project XML."""

import re
from datetime import datetime
from xml.etree import ElementTree

import pytest

from fmdesk import api
from fmdesk.edits.fields import blank_project
from fmdesk.errors import Refused
from fmdesk.exchange.scheduling.msproject.reader import import_schedule
from fmdesk.model.moves.logistics import Demand, Resource
from fmdesk.model.project import Project
from fmdesk.model.scheduling.calendars import Calendar
from fmdesk.model.scheduling.schedules import Constraint, Element
from fmdesk.planning.scheduling.scheduler import timetable
from fmdesk.planning.scheduling.worktime import to_instant
from tests.support.corpus import corpus_file, corpus_names, expected, needs_corpus
from tests.support.office import march

_STORED = "Start|Finish|EarlyStart|EarlyFinish|LateStart|LateFinish|TotalSlack|FreeSlack|Critical"


def without_task_dates(xml):
    """Remove the stored dates, except from manually scheduled tasks, whose start is an input."""

    def strip(task):
        return task[0] if b"<Manual>1<" in task[0] else re.sub(rf"<({_STORED})>[^<]*</\1>".encode(), b"", task[0])

    return re.sub(rb"<Task>.*?</Task>", strip, xml, flags=re.DOTALL)


@needs_corpus
@pytest.mark.parametrize("name", corpus_names("msproject"))
def test_dates_agree_with_microsoft_project(name, tmp_path):
    (tmp_path / "bare.xml").write_bytes(without_task_dates(corpus_file(name).read_bytes()))
    project = Project(blank_project("Corpus"))
    project.apply(import_schedule(project, tmp_path / "bare.xml"))
    timings = {each.source_id: timetable(project)[each.id] for each in project.all(Element)}
    rows = [row for row in expected()[name]["tasks"] if row["UID"]]
    assert rows
    for row in rows:
        timing = timings[str(row["UID"])]
        ours = {
            "Start": timing.start_at,
            "Finish": timing.finish_at,
            "LateStart": timing.late_start_at,
            "LateFinish": timing.late_finish_at,
        }
        for key in (each for each in ours if row.get(each)):
            assert timing.time.work[ours[key]] == timing.time.work[to_instant(datetime.fromisoformat(row[key]))], (
                row,
                key,
            )
        assert row.get("TotalSlack") in (None, timing.total_float * 10), row


def test_every_constraint_comes_back_from_microsoft_project_xml(office, tmp_path):
    office.task("Four weeks", 20)
    for constraint in Constraint:
        office.task(
            f"<{constraint}> & co",
            constraint=constraint,
            constraint_time=None if "possible" in constraint else march(10),
        )
    office.task("Next", 0.5, after="Four weeks", deadline=march(30, 12))
    api.export(office.path, tmp_path / "out.xml")
    api.import_file(tmp_path / "copy.fmdesk", tmp_path / "out.xml")
    ours, theirs = (
        [{**each, "global_id": "", "source_id": ""} for each in api.list_records(path, "tasks")]
        for path in (office.path, tmp_path / "copy.fmdesk")
    )
    assert ours == theirs


def schedule_file(tmp_path, tasks, prologue=""):
    body = "".join(
        f"<Task><UID>{uid}</UID><Name>{'ABC'[uid - 1]}</Name><Duration>PT8H0M0S</Duration>{more}</Task>"
        for uid, more in enumerate(tasks, 1)
    )
    (tmp_path / "in.xml").write_text(
        f"{prologue}<Project><StartDate>2027-03-01T08:00:00</StartDate><Tasks>{body}</Tasks></Project>"
    )
    return tmp_path / "in.xml"


def test_an_imported_loop_is_named_and_nothing_hangs(tmp_path):
    links = [f"<PredecessorLink><PredecessorUID>{uid}</PredecessorUID></PredecessorLink>" for uid in (3, 1, 2)]
    result = api.import_file(tmp_path / "p.fmdesk", schedule_file(tmp_path, links))
    assert re.search("A → B → C → A|B → C → A → B|C → A → B → C", " ".join(result.warnings))
    assert [each["code"] for each in api.check(tmp_path / "p.fmdesk")] == ["link-loop"]


def test_stored_dates_are_ignored_but_a_manual_task_is_pinned(tmp_path):
    stored = "<Start>2027-03-15T08:00:00</Start>"
    result = api.import_file(
        tmp_path / "p.fmdesk", schedule_file(tmp_path, [stored, f"<Manual>1</Manual>{stored}", "<Cost>5</Cost>"])
    )
    assert [each["start"] for each in api.list_records(tmp_path / "p.fmdesk", "tasks")][:2] == [
        "2027-03-01T08:00",
        "2027-03-15T08:00",
    ]
    assert "Not supported, and left out: costs." in result.warnings


def test_an_unrelated_plan_does_not_overwrite_a_schedule(tmp_path):
    file = schedule_file(tmp_path, ["", "", ""])
    api.import_file(tmp_path / "p.fmdesk", file, schedule="Plan")
    file.write_text(file.read_text().replace("<Name>", "<Name>Other "))
    with pytest.raises(Refused, match="no task in common"):
        api.import_file(tmp_path / "p.fmdesk", file, schedule="Plan")
    file = file.rename(tmp_path / "Plan.xml")
    for _ in range(2):
        api.import_file(tmp_path / "p.fmdesk", file)
    assert [each["schedule"] for each in api.list_records(tmp_path / "p.fmdesk", "tasks")] == ["Plan"] * 3 + [
        "Plan 2"
    ] * 3


def stored(start, finish, more=""):
    return f"<Start>{start.isoformat()}</Start><Finish>{finish.isoformat()}</Finish>{more}"


AFTER_A = "<PredecessorLink><PredecessorUID>1</PredecessorUID></PredecessorLink>"


def imported_dates(tmp_path, tasks, rest=""):
    file = schedule_file(tmp_path, tasks)
    file.write_text(file.read_text().replace("</Project>", f"{rest}</Project>"))
    notes = api.import_file(tmp_path / "p.fmdesk", file).warnings
    tasks = api.list_records(tmp_path / "p.fmdesk", "tasks")
    return [tuple(datetime.fromisoformat(each[key]) for key in ("start", "finish")) for each in tasks], " ".join(notes)


GAP = "<TimephasedData><Type>1</Type><Value>PT0H0M0S</Value></TimephasedData>"
PART_TIMER = (
    "<Calendars><Calendar><UID>5</UID><WeekDays><WeekDay><DayType>3</DayType><DayWorking>0</DayWorking></WeekDay>"
    "</WeekDays></Calendar></Calendars><Resources><Resource><UID>1</UID><Name>Fitter</Name><CalendarUID>5</CalendarUID>"
    "</Resource></Resources>"
)


def assigned(more):
    return f"<Assignments><Assignment><TaskUID>1</TaskUID>{more}</Assignment></Assignments>"


@pytest.mark.parametrize(
    ("first", "more", "rest", "second_day", "said"),
    [
        ((march(6, 9), march(6, 14)), "<Manual>1</Manual>", "", 8, "outside working time"),
        ((march(2, 18), march(2, 22)), "<Manual>1</Manual>", "", 3, "outside working time"),
        ((march(1, 8), march(3, 17)), "", assigned(GAP), 4, "it is split"),
        (
            (march(1, 8), march(2, 17)),
            "<Stop>2027-03-01T12:00:00</Stop><Resume>2027-03-02T13:00:00</Resume>",
            "",
            3,
            "split",
        ),
        ((march(1, 8), march(3, 17)), "", PART_TIMER + assigned("<ResourceUID>1</ResourceUID>"), 4, "own calendar"),
    ],
    ids=["Saturday", "evening", "split", "paused", "resource calendar"],
)
def test_projects_dates_hold_where_its_rules_differ(tmp_path, first, more, rest, second_day, said):
    second = (march(second_day, 8), march(second_day, 17))
    dates, notes = imported_dates(tmp_path, [stored(*first, more), stored(*second, AFTER_A)], rest)
    assert dates == [first, second]
    assert said in notes and "in the file" not in notes


def test_each_task_whose_dates_differ_from_the_files_is_named(tmp_path):
    tasks = [stored(march(1, 8), march(1, 17)), stored(march(9, 8), march(9, 17), AFTER_A)]
    assert imported_dates(tmp_path, tasks)[1] == (
        "“B” runs from Tue 2 Mar 2027 08:00 to Tue 2 Mar 2027 17:00 here, "
        "but from Tue 9 Mar 2027 08:00 to Tue 9 Mar 2027 17:00 in the file."
    )


def exception(first, last, more):
    period = f"<FromDate>2027-03-{first:02}T00:00:00</FromDate><ToDate>2027-03-{last:02}T23:59:00</ToDate>"
    return f"<Exception><TimePeriod>{period}</TimePeriod>{more}</Exception>"


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("days_off", ["<Type>6</Type><DaysOfWeek>6</DaysOfWeek>", "<Type>1</Type>", "<Type>7</Type>"])
@pytest.mark.parametrize("one_off", ["<Type>1</Type>", "<Type>7</Type>"])
def test_a_one_off_working_day_wins_over_days_off_in_either_order(tmp_path, order, days_off, one_off):
    rules = [exception(1, 31, days_off), exception(2, 2, f"{one_off}<DayWorking>1</DayWorking>")][::order]
    calendar = f"<Calendar><UID>1</UID><Exceptions>{''.join(rules)}</Exceptions></Calendar>"
    dates, _ = imported_dates(tmp_path, [""], f"<CalendarUID>1</CalendarUID><Calendars>{calendar}</Calendars>")
    assert dates == [(march(2, 8), march(2, 17))]


def test_levelling_survives_the_same_file_and_is_named_where_it_is_lost(tmp_path):
    both = "".join(f"<Assignment><TaskUID>{n}</TaskUID><ResourceUID>1</ResourceUID></Assignment>" for n in (1, 2))
    crew = f"<Resources><Resource><UID>1</UID><Name>Crew</Name></Resource></Resources><Assignments>{both}</Assignments>"
    imported_dates(tmp_path, ["", ""], crew)
    api.level(tmp_path / "p.fmdesk", seconds=1)
    dates, notes = imported_dates(tmp_path, ["", ""], crew)
    assert sorted(start for start, _ in dates) == [march(1, 8), march(2, 8)] and "levelling of 1 task stays" in notes
    delayed = "AB"[dates[1] > dates[0]]
    dates, notes = imported_dates(tmp_path, ["", "", ""], crew)
    assert {start for start, _ in dates} == {march(1, 8)} and f"“{delayed}” loses its levelling" in notes


def test_the_export_has_what_other_schedulers_need(office, tmp_path):
    spans = tuple((hour * 60, hour * 60 + (55 if hour == 9 else 30)) for hour in range(8, 14))
    shifts, crew = Calendar(name="Shifts", week=(spans,) * 7), Resource(name="Crew", capacity=4)
    office.put(shifts, crew)
    move = office.task("Move", 0.25, on=march(6), element={"calendar_id": shifts.id, "completion": 25})
    office.put(Demand(task_id=move.task_id, resource_id=crew.id, units=2))
    office.task("Pack", constraint=Constraint.NOT_START_BEFORE, constraint_time=march(5))
    (note,) = api.export(office.path, tmp_path / "out.xml").warnings
    root = ElementTree.parse(tmp_path / "out.xml").getroot()

    def texts(path):
        return [each.text for each in root.iterfind("{*}" + path.replace("/", "/{*}"))]

    assert (texts("CurrencyCode"), texts("Tasks/Task/IgnoreResourceCalendar")) == (["EUR"], ["1", "0"])
    assert texts("Tasks/Task/ConstraintDate") == ["2027-03-06T08:00:00", "2027-03-05T08:00:00"]
    work = [texts(f"Assignments/Assignment/{name}") for name in ("Work", "ActualWork", "RemainingWork")]
    assert work == [["PT4H0M0S"], ["PT1H0M0S"], ["PT3H0M0S"]]
    starts = texts("Calendars/Calendar/WeekDays/WeekDay/WorkingTimes/WorkingTime/FromTime")[-5:]
    assert starts == [f"{hour:02}:00:00" for hour in (8, 9, 11, 12, 13)] and "“Shifts”" in note

"""Microsoft Project XML and calendar files."""

import re
from datetime import datetime

import icalendar
import pytest

from fmdesk import api
from fmdesk.edits.fields import blank_project
from fmdesk.errors import Refused
from fmdesk.exchange.scheduling.msproject.reader import import_schedule
from fmdesk.model.project import Project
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


def test_calendar_events_keep_wall_clock_times_and_plain_text(office, tmp_path):
    office.task("<b>x</b>; =1+1,\nnext", on=march(10))
    api.export(office.path, tmp_path / "out.ics")
    (event,) = icalendar.Calendar.from_ical((tmp_path / "out.ics").read_bytes()).events
    assert (str(event["summary"]), event.start, event.end) == ("<b>x</b>; =1+1,\nnext", march(10, 8), march(10, 17))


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

"""Rescheduling 5,000 linked tasks beside MPXJ: python -m tests.benchmarks.scheduling

Needs Java, and `pip install mpxj jpype1`.
"""

import sys
import tempfile
from datetime import datetime
from pathlib import Path
from random import Random

from fmdesk.cli.main import collect_rarely
from fmdesk.edits.fields import blank_project
from fmdesk.exchange.scheduling.msproject.writer import export_schedules
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Link, Schedule, Task
from fmdesk.planning.scheduling.scheduler import scheduled, timetable
from tests.benchmarks.measure import missed, report, typical

START = datetime(2027, 3, 1, 8)


def linked_tasks(count=5000):
    """Each waits for one or two of the 200 before it."""
    random, schedule = Random(0), Schedule(name="Generated", start=START)
    records, elements = [*blank_project("Generated"), schedule], []
    for number in range(count):
        task = Task(name=f"Task {number}")
        element = Element(
            task_id=task.id, schedule_id=schedule.id, position=number, duration=240 * random.randint(1, 10)
        )
        before = random.sample(elements[-200:], min(number, random.randint(1, 2)))
        records += [
            task,
            element,
            *(Link(predecessor_id=each.id, successor_id=element.id, lag=random.choice((0, 0, 480))) for each in before),
        ]
        elements.append(element)
    return Project(records), schedule


def main():
    import jpype
    import mpxj  # noqa: F401

    collect_rarely()  # As the program does.
    project, schedule = linked_tasks()
    jpype.startJVM()
    with tempfile.TemporaryDirectory() as folder:
        export_schedules(project, [schedule], Path(folder) / "tasks.xml")
        file = jpype.JClass("org.mpxj.reader.UniversalProjectReader")().read(str(Path(folder) / "tasks.xml"))
    scheduler, start = (
        jpype.JClass("org.mpxj.cpm.MicrosoftScheduler"),
        jpype.JClass("java.time.LocalDateTime").parse(START.isoformat()),
    )

    typical(lambda: scheduler().schedule(file, start), 30)  # Warms the JVM.
    theirs, ours = (
        typical(lambda: scheduler().schedule(file, start), 15),
        typical(lambda: scheduled.__wrapped__(project), 15),
    )
    finishes = {str(each.getName()): str(each.getFinish()) for each in file.getTasks()}
    for element in project.all(Element):
        assert finishes[project.get(Task, element.task_id).name] == timetable(project)[element.id].finish.isoformat(
            timespec="minutes"
        )
    report(f"fmdesk ({ours * 1000:.0f} ms) against MPXJ ({theirs * 1000:.0f} ms), same finishes", ours / theirs, 1, "×")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())

"""PSPLIB instances, and writing one as Microsoft Project XML with a working day for each unit of time."""

from dataclasses import dataclass
from datetime import date, datetime

import numpy

START = date(2027, 3, 1)


@dataclass
class Instance:
    """A resource-constrained scheduling problem. All lists but `capacities` have an entry for each job."""

    durations: list
    needs: list
    successors: list
    capacities: list


def read_instance(path):
    sections = path.read_text().split("*" * 72)

    def rows(title):
        lines = next(each for each in sections if title in each).splitlines()
        return [list(map(int, line.split())) for line in lines if line.strip()[:1].isdigit()]

    requests = rows("REQUESTS/DURATIONS")
    successors = [[after - 1 for after in row[3:]] for row in rows("PRECEDENCE RELATIONS")]
    return Instance([r[2] for r in requests], [r[3:] for r in requests], successors, rows("RESOURCEAVAILABILITIES")[0])


def write_xml(instance, path):
    tasks, assignments = [], []
    for job, days in enumerate(instance.durations):
        links = "".join(
            f"<PredecessorLink><PredecessorUID>{before + 1}</PredecessorUID><Type>1</Type></PredecessorLink>"
            for before, own in enumerate(instance.successors)
            if job in own
        )
        tasks.append(f"<Task><UID>{job + 1}</UID><Name>J{job}</Name><Duration>PT{8 * days}H</Duration>{links}</Task>")
        assignments += [
            f"<Assignment><TaskUID>{job + 1}</TaskUID><ResourceUID>{uid}</ResourceUID><Units>{n}</Units></Assignment>"
            for uid, n in enumerate(instance.needs[job], 1)
            if n
        ]
    resources = "".join(
        f"<Resource><UID>{uid}</UID><Name>R{uid}</Name><MaxUnits>{capacity}</MaxUnits></Resource>"
        for uid, capacity in enumerate(instance.capacities, 1)
    )
    path.write_text(
        f'<Project xmlns="http://schemas.microsoft.com/project"><StartDate>{START}T08:00:00</StartDate>'
        f"<Tasks>{''.join(tasks)}</Tasks><Resources>{resources}</Resources>"
        f"<Assignments>{''.join(assignments)}</Assignments></Project>"
    )


def checked_makespan(instance, listed_tasks):
    """Check every link and capacity in the rows of `fmdesk list tasks`, and return the makespan in working days."""
    days = {}
    for task in listed_tasks:
        start = datetime.fromisoformat(task["start"])
        days[int(task["source_id"]) - 1] = int(numpy.busday_count(START, start.date())) + (start.hour >= 17)
    ends = {job: day + instance.durations[job] for job, day in days.items()}
    assert all(ends[job] <= days[after] for job in days for after in instance.successors[job])
    for day in range(max(ends.values())):
        running = [instance.needs[job] for job in days if days[job] <= day < ends[job]]
        assert all(sum(needs[at] for needs in running) <= most for at, most in enumerate(instance.capacities))
    return max(ends.values())

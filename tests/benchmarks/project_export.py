"""MPXJ's scheduler on the sample's Project XML, against fmdesk's dates: python -m tests.benchmarks.project_export

Needs Java, and `pip install mpxj jpype1`.
"""

import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

from fmdesk import api
from tests.benchmarks.measure import missed, report


def differing(project, file):
    """The number of tasks, and a line for each that MPXJ dates otherwise."""
    import jpype

    api.export(project, file)
    plan = jpype.JClass("org.mpxj.reader.UniversalProjectReader")().read(str(file))
    jpype.JClass("org.mpxj.cpm.MicrosoftScheduler")().schedule(plan, plan.getProjectProperties().getStartDate())
    theirs = [(str(each.getName()), str(each.getStart()), str(each.getFinish())) for each in plan.getTasks()]
    ours = [(each["name"], each["start"], each["finish"]) for each in api.list_records(project, "tasks")]
    return len(ours), [
        f"{each}: MPXJ has {[t for t in theirs if t[0] == each[0]]}" for each in ours if each not in theirs
    ]


def main():
    import jpype
    import mpxj  # noqa: F401

    jpype.startJVM()
    with tempfile.TemporaryDirectory() as folder:
        project, file = Path(folder) / "sample.fmdesk", Path(folder) / "sample.xml"
        api.demo(project)
        schedule = api.list_records(project, "tasks")[0]["schedule"]
        saturday = date.today() + timedelta(days=12 - date.today().weekday())
        steps = {
            "the sample": lambda: None,
            "levelled": lambda: api.level(project, seconds=2),
            "sequenced again": lambda: api.sequence(
                project, schedule=schedule, start=saturday, per_wave=200, seconds=2
            ),
        }
        for name, step in steps.items():
            step()
            count, lines = differing(project, file)
            report(f"{name}: of {count} tasks, MPXJ dates otherwise", len(lines), 0, "tasks")
            for line in lines:
                print(line)
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())

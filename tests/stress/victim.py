"""Works on a project until it is killed. It prints "begin NAME" before each step, and "done NAME" once that returns.

Each step adds people whose names start with its own, so the file shows which steps it holds.
"""

import sys
from datetime import datetime, timedelta
from itertools import count
from pathlib import Path

from fmdesk import api
from fmdesk.document import Document
from fmdesk.edits.fields import add
from fmdesk.model.change import Change
from fmdesk.model.moves.lines import Placement
from fmdesk.model.plans.spaces import Space
from fmdesk.model.seating.actors import Person

PEOPLE_IN_A_STEP = {"edits": 3, "imports": 60, "backups": 1}


def edits(path):
    """Each is undone and redone too, which must leave all of it or none."""
    with Document(path) as document:
        room = document.project.where(Space, "code", "1.01")[0]
        while True:
            name = yield
            people = [Person(name=f"{name}/{number}") for number in range(PEOPLE_IN_A_STEP["edits"])]
            seats = [Placement(subject_id=each.id, space_id=room.id) for each in people]
            document.apply(Change(name, tuple((None, each) for each in (*people, *seats))))
            document.undo()
            document.redo()


def imports(path):
    while True:
        name = yield
        rows = (f"{name}/{number},{name}/{number},2.01" for number in range(PEOPLE_IN_A_STEP["imports"]))
        (table := path.with_name("staff.csv")).write_text("\n".join(["Employee ID,Name,Space", *rows]))
        api.import_file(path, table)


def backups(path):
    with Document(path) as document:
        for hours in count():
            name = yield
            document.apply(add(Person(name=f"{name}/0")))
            document.back_up_if_due(datetime(2100, 1, 1) + timedelta(days=30 * int(sys.argv[3]), hours=hours))


def main(path, activity, round_number):
    worker = {"edits": edits, "imports": imports, "backups": backups}[activity](Path(path))
    next(worker)
    for number in count():
        name = f"{activity}-{round_number}-{number}"
        print("begin", name, flush=True)
        worker.send(name)
        print("done", name, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

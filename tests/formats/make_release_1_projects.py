"""Writes two projects with the code of the first release, and beside each what it holds. They are never made again.

In a checkout of commit 1e5a932, whose modules this imports: python PATH/TO/THIS/FILE FOLDER
"""

import json
import lzma
import sys
import tempfile
from datetime import datetime
from importlib import import_module
from pathlib import Path

sys.path.insert(0, ".")
api, Document = import_module("fmdesk.api"), import_module("fmdesk.document").Document
moves, furniture, spaces, actors, properties = (
    import_module(f"fmdesk.model.{name}") for name in ("moves", "furniture", "spaces", "actors", "properties")
)
sample = import_module("tests.formats.make_sample")


def sets(**members):
    return tuple(
        properties.PropertySet(
            name=name, properties=tuple(properties.Property(name=n, value=v, measure=m) for n, v, m in items)
        )
        for name, items in members.items()
    )


def work_on(path, folder):
    api.report(path, "pack", folder / "pack.pdf", issue=True)
    api.seat(path, scenario="Closer teams", seconds=1)
    with Document(path) as document:
        project = document.project
        lines = project.where(moves.Line, "status", moves.Status.ISSUED)[:3]
        issued = [(project.where(moves.Element, "task_id", line.task_id)[0], line) for line in lines]
        set_status = import_module("fmdesk.edits.lifecycle").set_status
        document.apply(
            set_status(project, issued, moves.Status.COMPLETED, datetime.now().replace(second=0, microsecond=0))
        )
        draft = import_module("fmdesk.model.draft").Draft(project)
        floor = next(iter(project.all(spaces.Floor)))
        draft.put(spaces.Underlay(floor_id=floor.id, image=sample._PIXEL, width=1, height=1, metres_per_pixel=9.5))
        custom = [("Badge", "007", "IfcLabel"), ("Lockers", 2, "IfcInteger"), ("Checked", "banana", "IfcDate")]
        draft.update(next(iter(project.all(actors.Person))), properties=sets(Fmdesk_Custom=custom))
        shelf = furniture.FurnitureType(
            name="Wall shelf",
            properties=sets(
                Pset_FurnitureTypeCommon=[
                    ("IsBuiltIn", True, "IfcBoolean"),
                    ("NominalHeight", 2.1, "IfcPositiveLengthMeasure"),
                    ("MainColour", "oak", "IfcLabel"),
                ],
                Pset_ServiceLife=[("ServiceLifeDuration", "P25Y", "IfcDuration")],
            ),
        )
        draft.put(shelf)
        disagreeing = sets(Pset_FurnitureTypeCommon=[("IsBuiltIn", True, "IfcBoolean")])
        draft.put(furniture.Item(name="Loose shelf", type_id=shelf.id, properties=disagreeing))
        document.apply(draft.change("Work"))


def keep(path, target):
    with Document(path, read_only=True) as document:
        lines = [json.dumps([type(each).__name__, sample.plain(each)]) for each in document.project.records()]
    target.with_suffix(".fmdesk.xz").write_bytes(lzma.compress(path.read_bytes()))
    target.with_suffix(".jsonl.xz").write_bytes(lzma.compress("\n".join(lines).encode()))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        api.demo(project := Path(name, "generated.fmdesk"))
        keep(project, Path(sys.argv[1], "format-1-sample"))
        work_on(project, Path(name))
        keep(project, Path(sys.argv[1], "format-1-worked-on"))

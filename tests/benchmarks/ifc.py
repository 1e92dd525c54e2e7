"""IFC import against IfcOpenShell's own iterator, and with --validate the exports against the schemas' rules.

Run `python -m tests.benchmarks.ifc [--validate]`, with FMDESK_CORPUS set.
"""

import os
import subprocess
import sys
import tempfile
from datetime import date
from functools import partial
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom

from fmdesk.demo.sample import sample_project
from fmdesk.exchange.ifc.exporting import export_ifc
from fmdesk.exchange.ifc.names import SCHEMAS
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from tests.benchmarks.measure import missed, report, sample_file, seconds, typical
from tests.support.corpus import corpus_file
from tests.support.generated import comparable, generated_project
from tests.support.ifc import imported
from tests.support.ifc_checks import footprints, schema_errors

INSTITUTE = "ifc/institute_archicad11.ifczip"
DRAWN = ("IfcSpace", "IfcWall", "IfcDoor", "IfcWindow", "IfcColumn", "IfcFurnishingElement")


def iterate(path):
    model, settings = ifcopenshell.open(str(path)), ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    products = [each for kind in DRAWN for each in model.by_type(kind)]
    iterator = ifcopenshell.geom.iterator(settings, model, os.cpu_count(), include=products)
    more = iterator.initialize()
    while more:
        iterator.get()
        more = iterator.next()


def compare_import(path):
    theirs, ours = typical(partial(iterate, path), 3), typical(partial(imported, path, isolated=True), 3)
    print(f"institute: the iterator takes {theirs:.1f} s, and the whole import {ours:.1f} s")
    report("IFC import, against the iterator in world coordinates", ours / theirs, 0.5, "×")


def time_export():
    with sample_file(2000) as project:
        command = [sys.executable, "-m", "fmdesk", "export", project, file := project.with_suffix(".ifc")]
        taken = typical(partial(subprocess.run, command, check=True, capture_output=True), 3)
        report(f"Exporting 2,000 people as IFC, {file.stat().st_size / 1e6:.0f} MB", taken, 6, "s")


def check_export(name, project, path, schema):
    taken = seconds(partial(export_ifc, project, path, schema))
    print(f"{name}, {schema}: {path.stat().st_size / 1e6:.1f} MB, written in {taken:.1f} s")
    errors, shapes = schema_errors(path), footprints(path)
    report("  errors, with the EXPRESS rules on", len(errors), 0, "")
    for error in errors[:3]:
        print(error)
    worst = max(abs(shapes[each.id].area / each.area - 1) for each in project.all(Space) if each.outline)
    report("  worst difference of a tessellated space's area", worst * 100, 1, "%")
    before, after = comparable(project), comparable(imported(path)[0])
    report(
        "  records that come back different", sum(before.get(key) != after.get(key) for key in before | after), 0, ""
    )


def main():
    if not os.environ.get("FMDESK_CORPUS"):
        return "FMDESK_CORPUS must name the corpus folder."
    if "--validate" not in sys.argv:
        compare_import(corpus_file(INSTITUTE))
        time_export()
        return bool(missed)
    projects = {"sample": Project(sample_project(date(2027, 3, 1))), "institute": imported(corpus_file(INSTITUTE))[0]}
    projects["generated"] = generated_project(0)
    with tempfile.TemporaryDirectory() as folder:
        for name, project in projects.items():
            for schema in SCHEMAS:
                check_export(name, project, Path(folder) / "export.ifc", schema)
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())

"""Checks of the importers and exporters. Where fmdesk reads what it writes, the file goes out and comes back."""

from io import BytesIO
from pathlib import Path
from typing import Any

from fmdesk import api
from fmdesk.selftest.trial import Trial, require

# Only IfcOpenShell's geometry kernel can give this round room an outline. fmdesk reads plain prisms by itself.
_ROUND_ROOM = """ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('{schema}'));ENDSEC;DATA;
#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCLOCALPLACEMENT($,#2);
#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#2,$);
#5=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#6=IFCUNITASSIGNMENT((#5));
#7=IFCPROJECT('0000000000000000000007',$,'Round',$,$,$,$,(#4),#6);
#13=IFCCARTESIANPOINT((0.,0.));#14=IFCAXIS2PLACEMENT2D(#13,$);#15=IFCCIRCLE(#14,2.);#16=IFCDIRECTION((0.,0.,1.));
#8=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#15);#9=IFCEXTRUDEDAREASOLID(#8,#2,#16,3.);
#10=IFCSHAPEREPRESENTATION(#4,'Body','SweptSolid',(#9));#11=IFCPRODUCTDEFINITIONSHAPE($,$,(#10));
#12=IFCSPACE('0000000000000000000012',$,'R1',$,$,#3,#11,$,.ELEMENT.,.INTERNAL.,$);
ENDSEC;END-ISO-10303-21;
"""
_ROUND_AREA = 12.57
_SCHEMAS = {"IFC2X3": "IFC2X3", "IFC4": "IFC4", "IFC4X3": "IFC4X3_ADD2"}


def _exported(trial: Trial, suffix: str, **options: Any) -> tuple[Path, Path]:
    api.export(project := trial.sample(), file := trial.path(suffix), **options)
    return project, file


def _values(project: Path, what: str, key: str) -> set[object]:
    return {each[key] for each in api.list_records(project, what) if each.get("kind") in (None, "room")}


def _round_trip(trial: Trial, suffix: str, what: str, key: str, **options: Any) -> str:
    project, file = _exported(trial, suffix, **options)
    api.import_file(copy := trial.path(), file)
    sent = _values(project, what, key)
    require(sent and sent <= _values(copy, what, key), f"some {what} did not come back from {file.name}")
    return f"{len(sent)} {what} written and read back"


def ifc(trial: Trial) -> str:
    for schema, suffix in zip(_SCHEMAS, (".ifc", ".ifc", ".ifczip"), strict=True):
        found = _round_trip(trial, suffix, "people", "name", schema=schema)
    return f"{found} by the reader's process, in {', '.join(_SCHEMAS)}"


def ifc_geometry(trial: Trial) -> str:
    for schema in _SCHEMAS.values():
        api.import_file(project := trial.path(), trial.written(".ifc", _ROUND_ROOM.format(schema=schema)))
        area = api.list_records(project, "spaces")[0]["area_m2"]
        require(area and abs(area - _ROUND_AREA) < 0.3, f"in {schema}, a room of {_ROUND_AREA} m2 measures {area}")
    return f"a round room measures {area:.1f} m2"


def ifc_templates(trial: Trial) -> str:
    from fmdesk.exchange.standard_properties import offers_in

    names = [each.blank.name for each in offers_in("Pset_FurnitureTypeChair")]
    require("SeatingHeight" in names, "a chair is offered no seating height")
    return f"{len(names)} standard properties for a chair"


def dxf(trial: Trial) -> str:
    project, file = _exported(trial, ".dxf", no_personal_data=True)
    api.import_file(copy := trial.path(), file, building="A", floor="1", room_layers=["A-AREA"])
    sent, back = (len(_values(each, "spaces", "global_id")) for each in (project, copy))
    require(sent == back > 0, f"{back} of {sent} rooms came back")
    return f"{back} rooms drawn and read back"


def svg(trial: Trial) -> str:
    from defusedxml.ElementTree import parse

    project, file = _exported(trial, ".svg")
    words = " ".join(text for element in parse(file).iter() if (text := element.text))
    require(any(str(code) in words for code in _values(project, "spaces", "code")), "the plan names no room")
    return "a floor, with its rooms' numbers"


def excel(trial: Trial) -> str:
    return _round_trip(trial, ".xlsx", "people", "name")


def cobie(trial: Trial) -> str:
    return _round_trip(trial, ".xlsx", "spaces", "code", cobie=True)


def csv(trial: Trial) -> str:
    """Neither Unicode nor fmdesk's own headers, so that the encoding and the columns must be worked out."""
    names = ["Иван Петров", "Мария Соколова", "Алексей Смирнов", "Ольга Кузнецова"]
    rows = [f"{number};{name};Отдел продаж и обслуживания" for number, name in enumerate(names, 1)]
    file = trial.written(".csv", "\n".join(["Staff number;Full name;Dept", *rows]), "cp1251")
    api.import_file(project := trial.path(), file)
    require(_values(project, "people", "name") == set(names), "the names are garbled")
    return f"{len(names)} people from Windows-1251 text"


def project_xml(trial: Trial) -> str:
    return _round_trip(trial, ".xml", "tasks", "name")


def icalendar(trial: Trial) -> str:
    project, file = _exported(trial, ".ics")
    events = file.read_text(encoding="utf-8").count("BEGIN:VEVENT")
    require(0 < events <= len(api.list_records(project, "tasks")), f"the calendar has {events} events")
    return f"{events} events"


def underlay(trial: Trial) -> str:
    from PIL import Image, ImageOps

    from fmdesk.exchange.plans.pictures import read_picture

    suffixes, drawing = (".pdf", ".png", ".jpg", ".tif", ".webp"), ImageOps.expand(Image.new("L", (80, 30), 255), 10)
    for suffix in suffixes:
        drawing.save(file := trial.path(suffix))
        with Image.open(BytesIO(read_picture(file).png)) as picture:
            grey = picture.convert("L").resize(drawing.size).tobytes()
        require(grey[0] < 60 < 200 < grey[len(grey) // 2 + 50], f"{file.name} does not look as it was drawn")
    return f"{', '.join(suffixes)} by the reader's process"


CHECKS = (ifc, ifc_geometry, ifc_templates, dxf, svg, excel, cobie, csv, project_xml, icalendar, underlay)

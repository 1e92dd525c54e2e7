"""Oversized and malformed files are refused, with the limit named."""

import os
import zipfile
from dataclasses import replace

import ezdxf
import pytest

from fmdesk import api, limits
from fmdesk.errors import Refused
from fmdesk.exchange.ifc.exporting import export_ifc
from fmdesk.exchange.plans.pictures import read_picture
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from tests.support import oversized as make
from tests.support.capped import Capped
from tests.support.ifc import Model, imported
from tests.support.office import march

_LINK = "<PredecessorLink><PredecessorUID>1</PredecessorUID><LinkLag>900000000000</LinkLag></PredecessorLink>"
_ALWAYS = (
    "<Exception><Type>5</Type><TimePeriod><FromDate>1900-01-01T00:00:00</FromDate>"
    "<ToDate>2199-01-01T00:00:00</ToDate></TimePeriod></Exception>"
)
_LAUGHS = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(10))
_CREW = (
    '{"format": "fmdesk crew file", "version": 1, "task": "", "schedule": "", "revision": 0, "finished": true, '
    '"made": "2027-03-01T09:00:00", "at": "2027-03-01T09:00:00", "moves": ['
)
_TICK = '{"line": "%d", "subject": "", "number": 1, "to": null, "done": true}'
_CHOICES = f"Name,Chosen desk,fmdesk seat choice 1:{'0' * 22}||,fmdesk name,fmdesk seat,fmdesk choice\n"
_MOVES = "Name,To Space,Date,Duration\nAnn,2.02,"


def text(content):
    return lambda path: path.write_text(content())


TOO_MUCH = {
    "large.ifc": (lambda path: make.sparse(path, b"ISO-10303-21;", 2049), "limit is 2,048 MB"),
    "large.dxf": (lambda path: make.sparse(path, b"0\nSECTION", 501), "limit is 500 MB"),
    "large.csv": (lambda path: make.sparse(path, b"Name", 201), "limit is 200 MB"),
    "large.xml": (lambda path: make.sparse(path, b"<Project>", 201), "limit is 200 MB"),
    "unzipped.ifczip": (lambda path: make.zip_stating(path, "a.ifc", 3 << 30), "unzipped, is too large"),
    "unzipped.xlsx": (lambda path: make.zip_stating(path, "xl/workbook.xml", 2 << 30), "unzipped, is too large"),
    "understated.ifczip": (lambda path: make.zip_stating(path, "a.ifc", 100), "larger than it claims"),
    "understated.ods": (lambda path: make.zip_stating(path, "content.xml", 100), "larger than it claims"),
    "rows.csv": (text(lambda: "Name\n" * 500_001), "500,000 rows"),
    "one row.csv": (text(lambda: "sep=,\n" + "," * 150_000_000), "20,000,000 cells"),
    "ragged.csv": (text(lambda: "Name," * 10_000 + "\nEve,x" * 3000), "20,000,000 cells"),
    "cell.csv": (text(lambda: "Name\n" + "x" * 100_001), "100,000 characters"),
    "quantities.csv": (text(lambda: "Name,Quantity\n" + "Chair,10000\n" * 1000), "more than 500,000 items"),
    "departments.csv": (text(lambda: "Name,Email,Department\nEve,," + "a > " * 20_000), "nested more than 100"),
    "date.csv": (text(lambda: _MOVES + "2200-01-01,1d"), "between 1900 and 2199"),
    "duration.csv": (text(lambda: _MOVES + "2027-03-01,99999 weeks"), "20 years"),
    "rows.xlsx": (lambda path: make.workbook(path, (500_000, 0)), "500,000 rows"),
    "last cell.xlsx": (lambda path: make.workbook(path, (1_048_575, 16_383)), "20,000,000 cells"),
    "repeats.ods": (lambda path: make.open_document(path, ("x", 1_000_000, 16_000)), "20,000,000 cells"),
    "swipes.csv": (text(lambda: "Name,Date\n" + "Ann,2027-03-01\n" * 5_000_000), "5,000,000 rows of attendance"),
    "days.csv": (text(lambda: "Name,Office Days\nAnn,M" + "." * 99_000), "over 100 characters"),
    "large.json": (lambda path: make.sparse(path, _CREW.encode(), 2000), "limit is 5 MB"),
    "moves.json": (text(lambda: _CREW + ",".join(_TICK % n for n in range(20_001)) + "]}"), "20,000 moves"),
    "nested.json": (text(lambda: _CREW + '], "more": ' + "[" * 1_000_000), "is damaged"),
    "choices.csv": (text(lambda: _CHOICES + "Ann,1.01\n" * 20_001), "20,000 people"),
    "tags.xml": (lambda path: make.schedule(path, "<a/>" * 10_000_001), "10,000,000 XML tags"),
    "nested.xml": (
        lambda path: make.schedule(path, *(f"<OutlineLevel>{level}</OutlineLevel>" for level in range(1, 5000))),
        "nested more than 100",
    ),
    "date.xml": (lambda path: make.schedule(path, "<Deadline>9999-01-01T00:00:00</Deadline>"), "1900 to 2199"),
    "duration.xml": (lambda path: make.schedule(path, "<Duration>PT999999999H</Duration>"), "“T1” in the file has"),
    "lag.xml": (lambda path: make.schedule(path, "", _LINK), "more than 20 years"),
    "calendar.xml": (lambda path: make.schedule(path, "", exceptions=_ALWAYS * 2000), "5,000,000 days"),
    "laughs.xml": (
        lambda path: make.schedule(path, "<Notes>&e10;</Notes>", prologue=f'<!DOCTYPE p [<!ENTITY e0 "ha">{_LAUGHS}]>'),
        "XML entities",
    ),
    "deep.dxf": (lambda path: make.blocks(path, 33), "nested more than 32"),
    "loop.dxf": (lambda path: make.blocks(path, 2, loop=True), "in a loop"),
    "fan-out.dxf": (lambda path: make.blocks(path, 12, 10), "2,000,000 entities"),
    "grid.dxf": (lambda path: make.blocks(path, 1, grid=30_000), "2,000,000 entities"),
    "points.dxf": (lambda path: make.blocks(path, 5, 10, points=1000), "20,000,000 points"),
    "nested.ifc": (lambda path: make.nested_tasks(path, 1000), "nest more than 100"),
    "calendar.ifc": (make.endless_holidays, "5,000,000 days"),
    "vast.ifc": (make.vast_room, "too large"),
}


@pytest.fixture(scope="module")
def capped():
    yield (child := Capped())
    child.close()


@pytest.mark.parametrize("name", TOO_MUCH)
def test_past_a_limit_the_import_is_refused_and_the_limit_named(capped, office, tmp_path, name):
    office.document.close()
    (write, cause), before = TOO_MUCH[name], office.path.read_bytes()
    write(path := tmp_path / name)
    status, said = capped.run("import", office.path, path)
    path.unlink()
    assert (status, cause in said) == (2, True), said[:500]
    assert office.path.read_bytes() == before


def test_the_cells_of_all_sheets_count_together(tmp_path, monkeypatch):
    from fmdesk.exchange.tables.workbooks import read_workbook

    monkeypatch.setattr(limits, "TABLE_CELLS", 250)
    make.workbook(tmp_path / "two.xlsx", (9, 9), sheets=2)
    make.workbook(tmp_path / "three.xlsx", (9, 9), sheets=3)
    assert len(read_workbook(tmp_path / "two.xlsx", print)) == 2
    with pytest.raises(Refused, match="250 cells"):
        read_workbook(tmp_path / "three.xlsx", print)


def test_blocks_as_deep_as_the_limit_are_read_and_a_stray_object_is_dropped(tmp_path):
    from fmdesk.exchange.plans.dxf.reader import read

    make.blocks(path := tmp_path / "deep.dxf", 32)
    document = ezdxf.readfile(path)
    document.modelspace().add_line((0, 0), (1e200, 0))
    document.modelspace().add_text("far").set_placement((1e200, 0))
    document.save()
    (layer,) = read(path, print).layers.values()
    assert (layer.lines, layer.texts) == ([((0, 0), (1, 1), (2, 0), (3, 1))], [])


@pytest.mark.parametrize(
    "words",
    [
        ("list", "people", "--at", "2200-01-01"),
        ("import", "staff.csv", "--start", "1899-12-31"),
        ("sequence", "--schedule", "Restack", "--per-wave", "1", "--start", "9999-01-01"),
        ("sequence", "--schedule", "Restack", "--per-wave", "1", "--start", "2027-03-01", "--every", "99999999w"),
    ],
)
def test_dates_and_durations_on_the_command_line_have_the_same_limits(capped, office, words):
    office.document.close()
    status, said = capped.run(words[0], office.path, *words[1:])
    assert (status, "between 1900 and 2199" in said or "20 years" in said) == (2, True), said


@pytest.mark.parametrize(
    ("title", "typed", "cause"), [("Deadline", "2200-01-01", "1900 and 2199"), ("Duration", "9999 months", "20 years")]
)
def test_dates_and_durations_typed_in_the_window_have_the_same_limits(user, office, title, typed, cause):
    user.workspace.select([office.task("Move", on=march(10)).id])
    before = set(office.project.records())
    user.inspect(title, typed)
    assert (cause in user.message, set(office.project.records())) == (True, before)


def test_times_in_a_model_that_are_out_of_range_are_left_out_and_counted(tmp_path):
    model = Model()
    time = model.file.createIfcTaskTime(ScheduleStart="9999-01-01T08:00:00", ScheduleDuration="P999Y")
    model.add("IfcTask", "Move", TaskTime=time)
    project, change = imported(model.save(tmp_path / "late.ifc"))
    assert [each.duration for each in project.all(Element)] == [480]
    assert "Left out: 2 times of tasks" in " ".join(change.notes)


def test_a_picture_of_too_many_pixels_is_refused_before_it_is_decoded(tmp_path):
    (tmp_path / "logo.png").write_bytes(make.png(100_000, 100_000))
    with pytest.raises(Refused, match="200 million pixels"):
        read_picture(tmp_path / "logo.png")


def test_a_logo_that_a_model_carries_is_limited_too(office, tmp_path):
    export_ifc(Project([replace(office.project.info, logo=make.png(60_000, 60_000))]), tmp_path / "logo.ifc")
    with pytest.raises(Refused, match="5,000 pixels"):
        imported(tmp_path / "logo.ifc")


def test_a_vast_pdf_page_is_scaled_down(tmp_path):
    make.pdf(tmp_path / "vast.pdf", 1_000_000)
    assert 4990 < read_picture(tmp_path / "vast.pdf").width <= 5000


def test_a_picture_that_takes_too_long_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "PICTURE_SECONDS", 0.001)
    make.pdf(tmp_path / "slow.pdf", 1000)
    with pytest.raises(Refused, match=r"after 0\.001 seconds"):
        read_picture(tmp_path / "slow.pdf")


def test_a_reader_has_its_own_cap_on_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "READER_MEMORY", 300 << 20)
    make.workbook(tmp_path / "stray.xlsx", (400_000, 49))
    with pytest.raises(Refused, match="limit is 300 MB"):
        api.import_file(tmp_path / "p.fmdesk", tmp_path / "stray.xlsx")


def _blocking_file(path):
    """Make a FIFO, which blocks whatever opens it. On Windows, make a file that no parser accepts."""
    if hasattr(os, "mkfifo"):
        os.mkfifo(path)
    else:
        path.write_bytes(b"<\0\xff")
    return path


def _in_workbook(path, prologue, mention):
    make.workbook(plain := path.with_name("plain.xlsx"))
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(path, "w") as archive:
        for name in source.namelist():
            xml = source.read(name).decode().replace("<sst", f"{prologue}<sst").replace(">Eve<", f">Eve{mention}<")
            archive.writestr(name, xml)


@pytest.mark.parametrize("ending", ["xml", "xlsx", "ods"])
def test_an_xml_entity_that_names_another_file_is_not_followed(capped, tmp_path, ending):
    other = _blocking_file(tmp_path / "other")
    prologue = f'<!DOCTYPE p SYSTEM "{other.as_uri()}" [<!ENTITY x SYSTEM "{other.as_uri()}">]>'
    {
        "xml": lambda path: make.schedule(path, "<Notes>&x;</Notes>", prologue=prologue),
        "xlsx": lambda path: _in_workbook(path, prologue, "&x;"),
        "ods": lambda path: make.open_document(path, ("Employee Name", 1, 1), ("Eve&x;", 1, 1), prologue=prologue),
    }[ending](path := tmp_path / f"in.{ending}")
    status, said = capped.run("import", tmp_path / "p.fmdesk", path)
    assert (status, "entit" in said.lower()) == (2, True), said


def test_a_document_type_or_drawing_that_names_another_file_is_read_without_it(capped, tmp_path):
    other = _blocking_file(tmp_path / "other.dxf")
    make.schedule(tmp_path / "in.xml", "", prologue=f'<!DOCTYPE p SYSTEM "{other.as_uri()}">')
    assert capped.run("import", tmp_path / "p.fmdesk", tmp_path / "in.xml")[0] == 0
    document = ezdxf.new()
    document.add_xref_def(str(other), "Other")
    document.modelspace().add_blockref("Other", (0, 0))
    document.modelspace().add_line((0, 0), (9, 9))
    document.saveas(tmp_path / "in.dxf")
    status, said = capped.run("import", tmp_path / "p.fmdesk", tmp_path / "in.dxf", "--unit", "m")
    assert (status, "1 × reference to another file" in said) == (0, True), said

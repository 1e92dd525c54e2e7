"""What a spreadsheet holds besides its values, and the other things that are called .xls."""

import zipfile

import pytest
import xlsxwriter

from fmdesk import api
from fmdesk.document import Document
from fmdesk.errors import Refused
from fmdesk.exchange.tables.number_formats import parse_format
from fmdesk.exchange.tables.workbooks import read_workbook
from fmdesk.model.moves.lines import Line
from fmdesk.progress import no_progress

SQUARE_FOOT = 0.3048**2


@pytest.fixture
def book(feed):
    """A workbook with one sheet. `book.load()` closes and imports it."""
    workbook = xlsxwriter.Workbook(feed.folder / "in.xlsx")
    workbook.sheet = workbook.add_worksheet("List")

    def load(**options):
        if not workbook.fileclosed:
            workbook.close()
        return " ".join(api.import_file(feed.path, feed.folder / "in.xlsx", **options).warnings)

    workbook.load = load
    return workbook


def write_rows(sheet, *rows):
    for number, row in enumerate(rows):
        sheet.write_row(number, 0, row)


def load_file(feed, name, data, **options):
    (feed.folder / name).write_bytes(data)
    return " ".join(api.import_file(feed.path, feed.folder / name, **options).warnings)


@pytest.mark.parametrize(
    ("code", "unit"),
    [
        ('#,##0 "sq ft"', "sq ft"),
        (r"0.0\ \S\F", "SF"),
        ('#,##0.00\\ "m²";[Red]\\-#,##0.00\\ "m²"', "m²"),
        ("[$£-809]#,##0.00", "£"),
        ('_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-', "€"),
        ('_($* #,##0.00_);_($* (#,##0.00);_($* "-"??_)', "$"),
        ("#,##0.00", None),
        ("0%", None),
        ("d", None),
        ('0 "approx."', None),
    ],
)
def test_the_unit_in_a_number_format(code, unit):
    assert getattr(parse_format(code), "unit", None) == unit


def test_areas_and_costs_have_the_unit_that_their_cells_show(feed, book):
    write_rows(book.sheet, ["Room", "Area"], ["1"], ["2", 10])
    book.sheet.write("B2", 200, book.add_format({"num_format": '0 "ft²"'}))
    items = book.add_worksheet("Furniture")
    write_rows(items, ["Tag", "Cost"], ["T1"])
    items.write("B2", 80, book.add_format({"num_format": "[$£-809]0.00"}))
    book.load()
    assert feed.listed("spaces", "area_m2") == [pytest.approx(200 * SQUARE_FOOT, abs=1e-3), 10]
    assert feed.listed("furniture", "currency") == ["GBP"]


def test_errors_and_formulas_with_no_result_are_named_and_replace_nothing(staffed, book):
    write_rows(book.sheet, ["Employee ID", "Name", "Title", "Room"], ["E1"], ["E2"])
    book.sheet.write_formula("B2", "=X9", None, "#REF!")
    book.sheet.write_formula("C2", '=""&"Head"', None, "Head")
    book.sheet.write_formula("D3", "=1+1", None, "")
    notes = book.load()
    assert "Name in row 2 holds #REF! and Room in row 3 holds a formula that was saved without its result" in notes
    assert staffed.listed("people", "name", "title", "space") == [("Ann", "Head", "1"), ("Bob", None, "1")]


def test_the_zeros_of_a_program_that_cannot_calculate_are_no_areas(feed, book):
    write_rows(book.sheet, ["Room", "Area"], ["1", "=3*4"], ["2", 0])
    assert "Area in row 2 holds a formula" in book.load()
    assert feed.listed("spaces", "area_m2") == [None, 0]


def test_a_number_with_more_digits_than_a_spreadsheet_keeps_is_no_tag(feed, book):
    write_rows(book.sheet, ["Tag", "Name"], [123456789012, "Desk"], [12345678901234567, "Desk"])
    assert "Row 3: Tag holds 1.23456789012346e+16" in book.load(skip_bad_rows=True)
    assert feed.listed("furniture", "tag") == ["123456789012"]


def test_hidden_rows_are_counted_and_can_be_left_out_without_making_leavers(staffed, book):
    write_rows(book.sheet, ["Employee ID", "Title"], ["E1", "Head"], ["E2", "Clerk"], ["E3", "Cook"])
    for number in (2, 3, 9):
        book.sheet.set_row(number, options={"hidden": True})
    assert "2 rows hidden, by a filter or by hand. Hidden rows were left out" in book.load(
        skip_hidden_rows=True, full_list=True
    )
    assert staffed.listed("people", "title", "end_date") == [("Head", None), (None, None)]
    assert "2 rows hidden" in book.load()
    assert staffed.listed("people", "title") == ["Head", "Clerk", "Cook"]


def test_a_header_of_two_rows_with_merged_cells(staffed, book):
    sheet = book.sheet
    for cells, title in (("A1:F1", "Spring moves"), ("A2:A3", "Name"), ("B2:C2", "Current"), ("D2:E2", "New")):
        sheet.merge_range(cells, title)
    sheet.merge_range("F2:F3", "Crates")
    sheet.write_row("B3", ["Floor", "Room", "Floor", "Room"])
    sheet.write_row("A4", ["Ann", "", "1", "", "2", 4])
    book.load()
    assert staffed.listed("moves", "name", "to", "crates") == [("Ann", "2", 4)]


ODS = """<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
 xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"
 xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">
<office:body><office:spreadsheet><table:table table:name="Rooms"><table:table-row table:number-rows-repeated="2">\
<table:table-cell/></table:table-row><table:table-row table:visibility="filter">\
<table:table-cell table:number-columns-repeated="2"/>\
<table:table-cell office:value-type="float" office:value="7"><text:p>007</text:p></table:table-cell>\
<table:table-cell office:value-type="float" office:value="1200"><text:p>1,200 sq ft</text:p></table:table-cell>\
<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value="" calcext:value-type="error">\
<text:p>#DIV/0!</text:p></table:table-cell></table:table-row></table:table></office:spreadsheet></office:body>
</office:document-content>"""


def test_an_ods_file_shows_the_same_details(tmp_path):
    with zipfile.ZipFile(tmp_path / "in.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", ODS)
    (sheet,) = read_workbook(tmp_path / "in.ods", no_progress)
    *_, code, area, error = sheet.rows[2]
    assert (code.shown, area, area.unit, error.fault, sheet.hidden_rows) == ("007", 1200, "sq ft", "#DIV/0!", {2})


PAGE = """<HTML><head><meta http-equiv=Content-Type content="text/html; charset=windows-1250">
<style>td {}</style></head>
<body><table><tr><td>Report</td></tr><tr><td><TABLE>
<tr><th rowspan=2>Floor<th colspan=2>Room<th rowspan=2>Area<br>(sq ft)
<tr><th>Number<th>Name
<tr><td rowspan=2>1<td>007<td><b>Łódź</b>&nbsp;&amp;
  co<td>100
<tr><td>008<td>Office<td>#N/A
</TABLE></td></tr></table></body></HTML>"""
SPREADSHEET_ML = """<?xml version="1.0" encoding="windows-1250"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Styles><Style ss:ID="code"><NumberFormat ss:Format="000"/></Style>
<Style ss:ID="area"><NumberFormat ss:Format="0\\ &quot;sq ft&quot;"/></Style></Styles>
<Worksheet ss:Name="Rooms"><Table><Column ss:Index="2" ss:StyleID="code"/>
<Row ss:Index="3"><Cell><Data ss:Type="String">Floor</Data></Cell><Cell><Data ss:Type="String">Room</Data></Cell>
<Cell><Data ss:Type="String">Name</Data></Cell><Cell ss:Index="6"><Data ss:Type="String">Area</Data></Cell></Row>
<Row><Cell ss:MergeDown="1"><Data ss:Type="Number">1</Data></Cell><Cell><Data ss:Type="Number">7</Data></Cell>
<Cell ss:MergeAcross="2"><Data ss:Type="String">Łódź &amp; co</Data></Cell>
<Cell ss:StyleID="area"><Data ss:Type="Number">100</Data></Cell></Row>
<Row><Cell ss:Index="2"><Data ss:Type="Number">8</Data></Cell><Cell><Data ss:Type="String">Office</Data></Cell>
<Cell ss:Index="6"><Data ss:Type="Error">#N/A</Data></Cell></Row></Table></Worksheet></Workbook>"""
ARCHIVE = "MIME-Version: 1.0\nContent-Type: multipart/related; boundary=b\n\n--b\nContent-Type: text/html\n\n{}\n--b--"


@pytest.mark.parametrize(
    ("name", "text", "encoding"),
    [
        ("a.xls", PAGE, "cp1250"),
        ("a.xls", PAGE.replace("windows-1250", "unicode"), "utf-16"),
        ("a.xls", ARCHIVE.format(PAGE), "cp1250"),
        ("a.xls", SPREADSHEET_ML, "cp1250"),
        ("a.xml", SPREADSHEET_ML.replace("windows-1250", "utf-8"), "utf-8-sig"),
    ],
    ids=["page", "UTF-16 page", "archive", "SpreadsheetML", "SpreadsheetML as .xml"],
)
def test_an_xls_file_that_is_really_a_web_page_or_xml(feed, name, text, encoding):
    assert "holds #N/A" in load_file(feed, name, text.encode(encoding))
    assert feed.listed("spaces", "floor", "code", "name", "area_m2") == [
        ("1", "007", "Łódź & co", pytest.approx(100 * SQUARE_FOOT, abs=1e-3)),
        ("1", "008", "Office", None),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PAGE[: PAGE.index("008")], "may be truncated"),
        (SPREADSHEET_ML[:-30], "may be truncated"),
        (SPREADSHEET_ML.replace(">100<", ">many<"), "Row 4 of a.xls has a malformed value"),
        (SPREADSHEET_ML.replace('Row ss:Index="3"', 'Row ss:Index="999999999"'), "too large"),
        ("<table><tr><td colspan=999999>x</table>", "too large"),
        ("<html><body>Please log in</body></html>", "no table in it"),
    ],
    ids=["cut page", "cut XML", "bad number", "far row", "wide cell", "no table"],
)
def test_a_bad_web_page_or_xml_file_is_refused_with_the_cause(feed, text, cause):
    with pytest.raises(Refused, match=cause):
        load_file(feed, "a.xls", text.encode("cp1250"))


def test_a_room_renumbered_on_one_sheet_of_an_export_keeps_its_people_and_moves(staffed, book):
    staffed("Name,To Space,Date\nBob,2,2027-03-03")
    api.export(staffed.path, staffed.folder / "out.xlsx")
    with Document(staffed.path) as document:
        moves = list(document.project.all(Line))
    for sheet in read_workbook(staffed.folder / "out.xlsx", no_progress):
        if sheet.name == "Spaces":  # The two rooms swap their numbers.
            column = sheet.rows[0].index("Space")
            sheet.rows[1][column], sheet.rows[2][column] = "2", "1"
        page = book.add_worksheet(sheet.name)
        write_rows(page, *([str(cell) for cell in row] for row in sheet.rows))
    book.load()
    assert staffed.listed("people", "space") == ["2", "2"]
    with Document(staffed.path) as document:
        assert list(document.project.all(Line)) == moves

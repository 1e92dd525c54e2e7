"""Small files that ask for more than fmdesk's limits allow. Each function writes one to the path that it is given."""

import os
import struct
import zipfile
import zlib

import ezdxf
import xlsxwriter

from tests.support.ifc import Model

_ODS = (
    '{prologue}<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
    'xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"><office:body><office:spreadsheet>'
    '<table:table table:name="People">{rows}</table:table></office:spreadsheet></office:body></office:document-content>'
)


def sparse(path, start, megabytes):
    path.write_bytes(start)
    os.truncate(path, megabytes << 20)


def zip_stating(path, member, size):
    """Ten megabytes of blanks, whose size in the archive's directory is another."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, b" " * 10**7)
        archive.getinfo(member).file_size = size


def workbook(path, *cells, sheets=1):
    """A staff list, with a stray value at each (row, column)."""
    with xlsxwriter.Workbook(path) as book:
        for _ in range(sheets):
            sheet = book.add_worksheet()
            sheet.write_column(0, 0, ["Employee Name", "Eve"])
            for row, column in cells:
                sheet.write(row, column, "x")


def open_document(path, *rows, prologue=""):
    """Each row is its text, and how often that repeats down and across."""
    written = "".join(
        f'<table:table-row table:number-rows-repeated="{down}"><table:table-cell office:value-type="string" '
        f'table:number-columns-repeated="{across}"><text:p>{text}</text:p></table:table-cell></table:table-row>'
        for text, down, across in rows
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", _ODS.format(prologue=prologue, rows=written))


def schedule(path, *tasks, prologue="", exceptions=""):
    rows = "".join(f"<Task><UID>{uid}</UID><Name>T{uid}</Name>{each}</Task>" for uid, each in enumerate(tasks, 1))
    path.write_text(
        f"{prologue}<Project><StartDate>2027-03-01T08:00:00</StartDate><CalendarUID>1</CalendarUID><Calendars>"
        f"<Calendar><UID>1</UID><Exceptions>{exceptions}</Exceptions></Calendar></Calendars>"
        f"<Tasks>{rows}</Tasks></Project>"
    )


def blocks(path, depth, copies=1, *, loop=False, grid=1, points=4):
    """Each block holds so many copies of the next, and the last one a line."""
    document = ezdxf.new()
    chain = [document.modelspace(), *(document.blocks.new(f"B{level}") for level in range(depth))]
    for level, block in enumerate(chain[:-1]):
        for _ in range(copies):
            block.add_blockref(f"B{level}", (0, 0)).grid((grid, grid), (1, 1))
    chain[-1].add_lwpolyline([(number, number % 2) for number in range(points)])
    if loop:
        chain[-1].add_blockref("B0", (0, 0))
    document.saveas(path)


def nested_tasks(path, depth):
    model = Model()
    holder = model.add("IfcTask", "Top")
    for _ in range(depth):
        model.add("IfcRelNests", RelatingObject=holder, RelatedObjects=[holder := model.add("IfcTask", "Part")])
    model.save(path)


def endless_holidays(path):
    model = Model()
    weekly = model.file.createIfcRecurrencePattern("WEEKLY", WeekdayComponent=[1])
    times = [model.file.createIfcWorkTime(None, None, None, weekly, "1900-01-01", "2199-12-31") for _ in range(2000)]
    model.add("IfcWorkCalendar", "Holidays", ExceptionTimes=times)
    model.save(path)


def vast_room(path):
    model = Model()
    model.room("1.01", 1e300, 0, 1e299, 4)
    model.save(path)


def png(width, height):
    """Only the start of one."""
    chunks = ((b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)), (b"IDAT", zlib.compress(b"\0")))
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data)) for name, data in chunks
    )


def pdf(path, side):
    """One empty page, so many points square."""
    path.write_text(
        "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n"
        f"3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 {side} {side}]>>endobj\ntrailer<</Root 1 0 R>>\n%%EOF"
    )

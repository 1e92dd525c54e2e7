"""The most that fmdesk reads. Each limit lies far above what a real building brings."""

import copy
import zipfile
import zlib
from datetime import date
from pathlib import Path

from fmdesk.errors import Refused
from fmdesk.files import read_bytes

MEGABYTE = 1 << 20
MODEL_BYTES = 2048 * MEGABYTE  # IFC, as a file or unzipped.
DRAWING_BYTES = 500 * MEGABYTE  # DXF, DWG, PDF and images.
TABLE_BYTES = 200 * MEGABYTE  # Tables and schedules, as a file.
UNZIPPED_TABLE_BYTES = 1024 * MEGABYTE
TABLE_ROWS = 500_000
ATTENDANCE_ROWS = 5_000_000  # In a text file, which is counted as it is read.
TABLE_CELLS = 20_000_000
TABLE_COLUMNS = 16_384  # As in Excel.
CELL_CHARACTERS = 100_000
CREW_FILE_BYTES = 5 * MEGABYTE  # A move takes about 130 bytes.
CREW_ENTRIES = 20_000  # The moves of a crew file, and its snags.
SNAG_CHARACTERS = 2000  # In one field of the crew's page.
SEAT_WORKBOOK_BYTES = 50 * MEGABYTE  # Most of it is the pictures of the plan.
SEAT_WORKBOOK_PEOPLE = 20_000
PASTED_CELLS = 2_000_000  # Into a table, counting the empty ones.
LABEL_CHARACTERS = 300  # Of a line of text in a drawing, when it is searched for a number, an area or a scale.
XML_TAGS = 10_000_000  # A task takes about 200, opening and closing.
NESTING_DEPTH = 100  # Of tasks, schedules, departments and spaces.
CALENDAR_DAYS = 5_000_000  # That the exceptions of a file's calendars span, added up.
BLOCK_DEPTH = 32
DRAWING_ENTITIES = 2_000_000  # With every block written out, as are the points.
DRAWING_POINTS = 20_000_000
LARGEST_NUMBER = 1e15
IMAGE_PIXELS = 200_000_000
STORED_IMAGE_SIDE = 5000  # Sharp enough to read room numbers on an A0 sheet, and 100 MB in memory at most.
PICTURE_SECONDS = 300
SCAN_PIXELS = 100_000_000  # A larger scan is read at a lower resolution. A1 at 300 dpi has 70 million.
PLAN_PAGES = 60  # In one import.
PLAN_SECONDS = 900  # To find the rooms on one page.
PLAN_SET_SECONDS = 3600  # And on all the pages of a file.
READER_MEMORY = 4096 * MEGABYTE  # For a workbook or a picture. A model or drawing may take most of the computer's.

ZIP_FAILURES = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError)  # The last is for a password.


class CalendarDays:
    """Exceptions are written out day by day, so a few lines of a file can ask for hours of work."""

    def __init__(self) -> None:
        self._total = 0

    def add(self, first: date, last: date) -> None:
        self._total += max(0, last.toordinal() - first.toordinal() + 1)
        if self._total > CALENDAR_DAYS:
            raise Refused(f"The exceptions of the file's calendars span more than {CALENDAR_DAYS:,} days in all.")


def require_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise Refused(f"{name} is too large: {size // MEGABYTE:,} MB, and the limit is {limit // MEGABYTE:,} MB.")


def read_within(path: Path, limit: int) -> bytes:
    if path.is_file():
        require_size(path.name, path.stat().st_size, limit)
    data = read_bytes(path, -1 if path.is_file() else MEGABYTE)
    if not data.strip():
        raise Refused(f"{path.name} is empty.")
    return data


def require_unzipped_size(name: str, archive: zipfile.ZipFile, limit: int) -> None:
    """Raises BadZipFile where a stated size is untrue, since other readers go by the data and not by what is stated."""
    require_size(f"{name}, unzipped,", sum(member.file_size for member in archive.infolist()), limit)
    for member in archive.infolist():
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Refused(f"{name} is packed by an unusual method. Unpack it, or save it again.")
        unbounded, size = copy.copy(member), 0
        unbounded.file_size = 1 << 62  # Or else zipfile would stop at the stated size.
        with archive.open(unbounded) as content:
            while block := content.read(MEGABYTE):
                if (size := size + len(block)) > member.file_size:
                    raise zipfile.BadZipFile(f"{member.filename} is larger than it claims to be")

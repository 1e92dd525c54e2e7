"""Detecting a file's format from its content."""

import re
import zipfile
from contextlib import suppress
from enum import Enum, auto
from pathlib import Path

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.web.crew_file import is_crew_file
from fmdesk.files import read_bytes


class Format(Enum):
    """The kinds of file that can be imported."""

    IFC = auto()
    DXF = auto()
    SCHEDULE = auto()
    PICTURE = auto()
    TABLE = auto()
    CREW_FILE = auto()


_PICTURE_MARKS = (b"%PDF-", b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"GIF8")
_BY_SUFFIX = {
    **dict.fromkeys((".ifc", ".ifczip"), Format.IFC),
    **dict.fromkeys((".dxf", ".dwg"), Format.DXF),
    **dict.fromkeys((".pdf", ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif", ".webp"), Format.PICTURE),
    ".xml": Format.SCHEDULE,
}
_ADVICE = {
    ".mpp": "a Microsoft Project file. In Project choose Save As, then XML",
    ".rvt": "a Revit model. In Revit choose Export, then IFC",
    ".ifcxml": "ifcXML. Export the model again as an ordinary .ifc file",
    ".fmdesk": "an fmdesk project. Open it instead of importing it",
}


def format_of(path: Path) -> Format:
    """Detect a file's format from its first bytes, or else its ending. Known unreadable formats are refused."""
    start = read_bytes(path, 4096)
    if advice := _ADVICE.get(path.suffix.lower()):
        raise Refused(f"{path.name} cannot be imported: it is {advice}.")
    text = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if text.startswith(b"ISO-10303-21"):
        return Format.IFC
    if start.startswith((b"AC10", b"AutoCAD Binary DXF")) or re.match(rb"(999\s[^\n]*\n[^\n]*\n\s*)*0\s+SECTION", text):
        return Format.DXF
    if is_crew_file(text):
        return Format.CREW_FILE
    if text.startswith(b"<!doctype html>") and b'name="generator" content="fmdesk"' in text:
        raise Refused(f"{path.name} is a page that fmdesk wrote. From a crew's page, import the file that it saves.")
    if start.startswith(_PICTURE_MARKS):
        return Format.PICTURE
    if text.startswith(b"<") and b"schemas.microsoft.com/project" in text:
        return Format.SCHEDULE
    if text.startswith(b"<") and b"urn:schemas-microsoft-com:office:spreadsheet" in text:
        return Format.TABLE
    if start.startswith(b"PK"):
        limits.require_size(path.name, path.stat().st_size, limits.MODEL_BYTES)
        with suppress(*limits.ZIP_FAILURES, OSError, UnicodeError), zipfile.ZipFile(path) as archive:
            if any(name.lower().endswith(".ifc") for name in archive.namelist()):
                return Format.IFC
    return _BY_SUFFIX.get(path.suffix.lower(), Format.TABLE)

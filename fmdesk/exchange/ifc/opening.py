"""Opening an IFC file, or saying exactly why that cannot be done."""

import io
import re
import zipfile
from pathlib import Path
from typing import Any

import ifcopenshell

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.decoding import decode

Entity = Any  # IfcOpenShell makes its attributes at run time.

_SCHEMA = re.compile(r"(FILE_SCHEMA\s*\(\s*\(\s*')([^']*)", re.IGNORECASE)
_VERSIONS = "fmdesk reads IFC 2x, 2X3, 4 and 4X3; export the model again in one of those."


def _unzipped(name: str, data: bytes) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            limits.require_unzipped_size(name, archive, limits.MODEL_BYTES)
            models = [
                each
                for each in archive.infolist()
                if each.filename.lower().endswith(".ifc") and not each.filename.startswith("__MACOSX")
            ]
            if len(models) != 1:
                raise Refused(f"{name} is a zip archive with {len(models)} .ifc files in it. It needs exactly one.")
            return archive.read(models[0])
    except limits.ZIP_FAILURES as error:
        raise Refused(f"{name} is a damaged, truncated or encrypted zip archive ({error}).") from error


def _readable_schema(name: str, schema: str) -> str:
    if schema.startswith("IFC2X"):
        return "IFC2X3"  # Earlier 2x releases agree with it in all that fmdesk reads.
    if schema.startswith("IFC4X"):
        return "IFC4X3_ADD2"
    if schema.startswith("IFC4"):
        return "IFC4"
    if old := re.match(r"IFC([12])(\d)(\d?)", schema):
        raise Refused(f"{name} is IFC {'.'.join(filter(None, old.groups()))} ({schema}), which is too old. {_VERSIONS}")
    raise Refused(f"{name} is a STEP file of the schema {schema or 'unknown'}, not IFC. {_VERSIONS}")


def _escaped(match: re.Match[str]) -> str:
    return "".join(
        f"\\X2\\{ord(char):04X}\\X0\\" if ord(char) < 0x10000 else f"\\X4\\{ord(char):08X}\\X0\\" for char in match[0]
    )


def open_model(path: Path, *, as_it_is: bool = False) -> Entity:
    """Open an IFC file, zipped or not.

    `as_it_is` refuses a release that must be read as a similar one, since it could not be written back unchanged.
    """
    data = limits.read_within(path, limits.MODEL_BYTES)
    if data.startswith(b"PK"):
        data = _unzipped(path.name, data)
    if b"ISO-10303-21" not in data[:4096].replace(b"\0", b""):
        raise Refused(f"{path.name} is not an IFC file: it does not begin with ISO-10303-21.")
    text, _ = decode(data, path.name)
    if "END-ISO-10303-21" not in text[-4096:]:
        raise Refused(f"{path.name} is truncated: it stops before its end mark. Copy or export it again.")
    stated = _SCHEMA.search(text)
    schema = _readable_schema(path.name, stated[2].upper() if stated else "")
    if as_it_is and stated and stated[2].upper() not in (schema, "IFC4X3"):
        raise Refused(f"{path.name} is {stated[2]}. fmdesk can add only to IFC2X3, IFC4 and IFC4X3 models.")
    text = _SCHEMA.sub(rf"\g<1>{schema}", text[text.index("ISO-10303-21") :], count=1)
    if not text.isascii():  # Some writers put raw accents where the format asks for escapes.
        text = re.sub(r"[^\x00-\x7f]+", _escaped, text)
    try:
        return ifcopenshell.file.from_string(text)
    except (ifcopenshell.Error, RuntimeError, OSError) as error:
        raise Refused(f"{path.name} is damaged: {error}.") from error

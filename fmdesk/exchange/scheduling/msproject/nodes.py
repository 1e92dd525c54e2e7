"""Reading XML elements' values, with errors that name the place."""

import re
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import TypeVar
from xml.etree.ElementTree import Element as Xml
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException, ElementTree

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.decoding import decode
from fmdesk.model.scheduling.calendars import EARLIEST_DATE, LATEST_DATE, WORKING_DAY

T = TypeVar("T")
_NUMBER = r"(?:([0-9]{1,9}(?:\.[0-9]+)?)"
_DURATION = re.compile(rf"P(?:0+Y)?(?:0+M)?{_NUMBER}D)?(?:T{_NUMBER}H)?{_NUMBER}M)?{_NUMBER}S)?)?")


class Node:
    """An XML element whose children are read as typed values. A malformed value raises Refused."""

    def __init__(self, xml: Xml) -> None:
        self._xml = xml
        self._values = {child.tag: (child.text or "").strip() for child in xml}

    def each(self, path: str) -> list["Node"]:
        return [Node(child) for child in self._xml.iterfind(path)]

    def text(self, name: str) -> str:
        return self._values.get(name, "")

    def _parsed(self, name: str, parse: Callable[[str], T], expected: str) -> T | None:
        if not (raw := self.text(name)) or raw == "NA":
            return None
        try:
            return parse(raw)
        except (ValueError, OverflowError):
            owner = f"{self._xml.tag.lower()} {self.text('Name') or self.text('UID')}".strip()
            raise Refused(f"In {owner}, {name} is “{raw}”, which is not {expected}.") from None

    def real(self, name: str, default: float = 0) -> float:
        found = self._parsed(name, _finite, "a number")
        return default if found is None else found

    def number(self, name: str, default: int = 0) -> int:
        return round(self.real(name, default))

    def flag(self, name: str, *, default: bool = False) -> bool:
        found = self._parsed(name, _flag, "0 or 1")
        return default if found is None else found

    def time(self, name: str) -> datetime | None:
        return self._parsed(
            name, _wall_clock, f"a date from {EARLIEST_DATE.year} to {LATEST_DATE.year} like 2027-03-01T08:00:00"
        )

    def minute_of_day(self, name: str) -> int:
        return self._parsed(name, _minute_of_day, "a time") or 0

    def minutes(self, name: str) -> int | None:
        return self._parsed(name, _minutes, "a duration like PT8H0M0S")


def _flag(raw: str) -> bool:
    if raw.lower() not in ("0", "1", "false", "true"):
        raise ValueError(raw)
    return raw.lower() in ("1", "true")


def _minute_of_day(raw: str) -> int:
    hours, minutes, *_ = raw.split(":")
    return int(hours) * 60 + int(minutes)


def _finite(raw: str) -> float:
    if not abs(value := float(raw)) < 1e12:
        raise ValueError(raw)
    return value


def _wall_clock(raw: str) -> datetime:
    found = datetime.fromisoformat(raw).replace(second=0, microsecond=0, tzinfo=None)
    if not EARLIEST_DATE <= found.date() <= LATEST_DATE:
        raise ValueError(raw)
    return found


def _minutes(raw: str) -> int:
    if not (match := _DURATION.fullmatch(raw)):
        raise ValueError(raw)
    return round(
        sum(float(part or 0) * size for part, size in zip(match.groups(), (WORKING_DAY, 60, 1, 1 / 60), strict=True))
    )


def read_project(path: Path) -> Node:
    """Parse a file safely, and return its Project element with the namespaces removed."""
    data = limits.read_within(path, limits.TABLE_BYTES)
    declared = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)", data)
    encoding = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
    text = re.sub(r"^\s*<\?xml[^>]*\?>", "", decode(data, path.name, encoding)[0])
    if text.count("<") > limits.XML_TAGS:
        raise Refused(f"{path.name} is too large: the limit is {limits.XML_TAGS:,} XML tags.")
    try:
        root = ElementTree.fromstring(text)
    except DefusedXmlException:
        raise Refused(
            f"{path.name} declares XML entities or external references, which fmdesk never follows."
        ) from None
    except ParseError as error:
        raise Refused(f"{path.name} is not well-formed XML, and may be truncated: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "Project" or root.find("Tasks") is None:
        raise Refused(f"{path.name} is XML, but not a Microsoft Project schedule: it has no Project with Tasks.")
    return Node(root)

"""The small JSON file that the crew page saves. resources/pages/crew.js writes it."""

import re
from datetime import datetime
from pathlib import Path
from typing import Annotated

import msgspec

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.decoding import decode
from fmdesk.model.moves.logistics import SnagKind

FORMAT, VERSION = "fmdesk crew file", 1

_Id = Annotated[str, msgspec.Meta(max_length=200)]
_Number = Annotated[int, msgspec.Meta(ge=0, le=1_000_000_000)]
_Time = Annotated[datetime, msgspec.Meta(tz=False)]


class CrewSnags(msgspec.Struct, frozen=True):
    """What the crew typed into one field. Each line of the text is a snag."""

    text: Annotated[str, msgspec.Meta(max_length=limits.SNAG_CHARACTERS)]
    kind: SnagKind = SnagKind.OTHER


class CrewMove(msgspec.Struct, frozen=True):
    """One move as the page listed it. It has no name, so that the file says nothing to a stranger."""

    line: _Id
    subject: _Id
    number: _Number
    to: _Id | None
    done: bool
    snags: CrewSnags | None = None


class CrewFile(msgspec.Struct, frozen=True):
    """One wave as a crew left it."""

    task: _Id
    schedule: _Id
    revision: _Number  # Of the pack, when the page was made. It is 0 if none had been issued.
    made: _Time
    at: _Time  # Of the last tick, by the phone's clock.
    finished: bool  # The moves without a tick did not happen. Otherwise the file says nothing about them.
    moves: list[CrewMove]
    snags: CrewSnags | None = None  # Those that belong to no move.


class _Heading(msgspec.Struct):
    format: str
    version: int


def is_crew_file(start: bytes) -> bool:
    """Tell from a file's first bytes, with no byte-order mark."""
    return start.startswith(b"{") and FORMAT.encode() in start


def snag_lines(snags: CrewSnags | None) -> list[str]:
    """Return each snag once, as one line of plain text."""
    lines = (re.sub(r"[\s\x00-\x1f\x7f]+", " ", each).strip() for each in (snags.text if snags else "").splitlines())
    return list(dict.fromkeys(filter(None, lines)))


def parse_crew_file(data: bytes, name: str) -> CrewFile:
    text, _ = decode(data, name, None)
    try:
        heading = msgspec.json.decode(text, type=_Heading)
        if heading.format != FORMAT:
            raise Refused(f"{name} is not a file that a crew page saved.")
        if heading.version != VERSION:
            raise Refused(f"{name} comes from the crew page of another version of fmdesk. Import it there.")
        found = msgspec.json.decode(text, type=CrewFile)
    except (msgspec.DecodeError, RecursionError, UnicodeError) as error:
        raise Refused(f"{name} is damaged or is no crew file ({error}). Ask the crew to save it again.") from None
    snags = sum(len(snag_lines(each)) for each in (found.snags, *(move.snags for move in found.moves)))
    if max(len(found.moves), snags) > limits.CREW_ENTRIES:
        raise Refused(f"{name} is too large: the limit is {limits.CREW_ENTRIES:,} moves, and as many snags.")
    if len({move.line for move in found.moves}) < len(found.moves):
        raise Refused(f"{name} is damaged: it lists a move twice. Ask the crew to save it again.")
    return found


def read_crew_file(path: Path) -> CrewFile:
    return parse_crew_file(limits.read_within(path, limits.CREW_FILE_BYTES), path.name)

"""The preview of a file that comes back from a crew or a department."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from fmdesk.model.change import Change


class Outcome(StrEnum):
    """What becomes of one row. They stand in the order in which a preview lists them."""

    REFUSED = "Not allowed"
    CLASH = "Clash"
    CHANGED_SINCE = "Changed in fmdesk since"
    HELD_UP = "Seat still taken"
    WARNING = "Take care"
    STAYED = "Did not move"
    SNAG = "Snag"
    NEW_DESK = "New desk"
    DONE = "Done"
    UNCHANGED = "No change"


BAD_ROWS = frozenset({Outcome.REFUSED, Outcome.CLASH})
WARNINGS = BAD_ROWS | {Outcome.CHANGED_SINCE, Outcome.HELD_UP, Outcome.WARNING}


class Finding(NamedTuple):
    """One row of a preview."""

    outcome: Outcome
    who: str
    details: str

    def __str__(self) -> str:
        return " ".join(filter(None, (f"{self.outcome}:", self.who and f"{self.who}.", self.details)))


@dataclass(frozen=True)
class Reply:
    """What importing the file would do."""

    change: Change
    summary: str
    findings: list[Finding]
    disagrees: bool  # With what fmdesk holds. Trusting the file would give another result than not trusting it.


def in_order(findings: list[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda each: list(Outcome).index(each.outcome))

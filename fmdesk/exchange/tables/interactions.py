"""Importing who works with whom."""

import re
from dataclasses import replace
from typing import Any

from fmdesk.errors import Refused
from fmdesk.exchange.tables.importer import Importer
from fmdesk.exchange.tables.table import Row
from fmdesk.model.seating.programs import Interaction

_PARTIES = ("from_id", "to_id")
_WORKING_DAYS = {"d(ay|aily)?": 1, "w(k|eek|eekly)?": 5, "mo(nth|nthly)?": 21, "y(r|ear|early)?": 250}


def _daily_frequency(row: Row) -> float | None:
    if (found := row.amount("Daily Frequency")) is None:
        return None
    period = re.sub(r"^(x|times?\b)?\W*((per|an?|each)\b)?\W*", "", found[1].lower()) or "day"
    for spelling, days in _WORKING_DAYS.items():
        if re.fullmatch(spelling, period):
            return float(found[0]) / days
    raise Refused(f"Daily Frequency: “{found[1]}” is not per day, week, month or year")


class InteractionImporter(Importer):
    """Adds or updates interactions, matching them by their two parties."""

    def read(self, row: Row) -> Interaction:
        if not (row.text("From") and row.text("To")):
            raise Refused("it needs both From and To")
        first, second = (self.actor(row.text(end), was_number=row.is_number(end)) for end in ("From", "To"))
        if first.id == second.id:
            raise Refused("an interaction needs two different parties")
        duration = row.duration("Duration", "m")
        values: dict[str, Any] = {
            "daily_frequency": _daily_frequency(row),
            "minutes": duration and duration[0],
            "location_id": self.spaces.get(row.text("Location")).id if row.text("Location") else None,
            **row.values(without=("daily_frequency", "minutes")),
        }
        pair = [each for each in self.draft.where(Interaction, "from_id", first.id) if each.to_id == second.id]
        alike = [each for each in pair if each.description == row.text("Description")]
        known = next(iter(alike or [each for each in pair if each.id not in self._claimed and len(pair) == 1]), None)
        interaction = known or Interaction(from_id=first.id, to_id=second.id)
        self.claim(interaction.id, row, f"{first.name} and {second.name}")
        given = {name: value for name, value in values.items() if value is not None}
        return self.take(row, known, replace(interaction, **given | row.cleared(Interaction, without=_PARTIES)))

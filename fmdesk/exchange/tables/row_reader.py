"""Reading a table row by row, with a record of what each row does and what the user has decided about it."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from datetime import datetime

from fmdesk.errors import Refused
from fmdesk.exchange.tables.differences import DISAGREEMENTS, Decisions, Difference, Group, Key, field_changes
from fmdesk.exchange.tables.table import Row, Table
from fmdesk.model.base import R, Record
from fmdesk.model.change import Pair
from fmdesk.model.directory import name_key
from fmdesk.model.draft import Draft
from fmdesk.model.naming import record_label
from fmdesk.model.project import Project
from fmdesk.planning.scheduling.worktime import start_of_day


class Repeated(Exception):
    """The row says again what an earlier one said, apart from capitals and spacing."""


class Declined(Exception):
    """The row is left out whole, by the user's choice or because the project's own record stands."""


class RowReader:
    """Subclasses write one row to the draft in `read`. If that raises, whatever it wrote is taken back."""

    def __init__(self, project: Project, draft: Draft, table: Table, now: datetime, decisions: Decisions) -> None:
        self.project, self.draft, self.table = project, draft, table
        self.now, self.today = now.replace(second=0, microsecond=0), start_of_day(now)
        self.remarks: dict[str, list[str]] = defaultdict(list)  # Remarks for the user, each with whom it concerns.
        self.differences: list[Difference] = []
        self._decisions = decisions
        self._claimed: dict[Hashable, Row] = {}
        self._steps: list[Pair] = []  # What the current row has written so far.

    def rows(self) -> Sequence[Row]:
        """Return the rows in the order in which to read them."""
        return self.table.rows

    def read(self, row: Row) -> Record:
        """Write one row to the draft, and return the record that it is about."""
        raise NotImplementedError

    def finish(self) -> None:
        """Do the work that needs all rows to have been read."""

    def attempt(self, row: Row) -> Record:
        """Read a row, whole or not at all. Raises Refused, Repeated or Declined if it is not."""
        count = len(self.differences)
        try:
            with self.draft.attempt() as self._steps:
                row.require_aligned()
                return self.read(row)
        except (Refused, Repeated) as error:
            del self.differences[count:]
            if isinstance(error, Refused):
                self.refused(row)
            raise

    def refused(self, row: Row) -> None:
        """Withdraw the claims of a bad row."""
        while self._claimed and next(reversed(self._claimed.values())) is row:
            self._claimed.popitem()

    def claim(self, key: Hashable, row: Row, what: str) -> None:
        """Note that a row is about `key`. A second row about it is refused, or skipped if it says the same."""
        earlier = self._claimed.setdefault(key, row)
        if earlier is not row:
            for name in self.table.columns:
                theirs, ours = earlier.text(name), row.text(name)
                if earlier.cell(name) != row.cell(name) and name_key(theirs) != name_key(ours):
                    raise Refused(
                        f"row {earlier.number} is also about {what}, but its {name} is “{theirs}” and not “{ours}”"
                    )
            raise Repeated

    def is_claimed(self, key: Hashable) -> bool:
        return key in self._claimed

    def mark(self) -> int:
        """Return a point within the current row, for `take_back`."""
        return len(self._steps)

    def take_back(self, mark: int = 0) -> None:
        """Undo what the current row has written since the mark, such as a department that it then does not use."""
        for before, after in reversed(self._steps[mark:]):
            if before:
                self.draft.put(before)
            elif after:
                self.draft.remove(after)
        del self._steps[mark:]

    def _key(self, group: Group, row: Row) -> Key:
        return Key(group, self.table.sheet.name, row.number, row.part)

    def is_accepted(self, group: Group, row: Row) -> bool:
        usual = group not in DISAGREEMENTS or self.table.options.trust_locations
        if group is Group.USUAL_DAYS:  # Personal data is stored only if the user asks for it.
            usual = self.table.options.accept_usual_days
        return self._decisions.get(self._key(group, row), usual) if self._decisions else usual

    def offer(self, group: Group, row: Row, text: str, *, replaces: bool = False) -> bool:
        """Enter a difference in the preview, and return whether it is accepted."""
        key, accepted = self._key(group, row), self.is_accepted(group, row)
        if all(each.key != key for each in self.differences[-3:]):  # A row with a quantity is offered only once.
            self.differences.append(Difference(key, text, accepted, replaces))
        return accepted

    def take(self, row: Row, stored: R | None, listed: R, mark: int = 0) -> R:
        """Offer a record as the row has it, and return it as it then stands."""
        if stored is None:
            if not self.offer(Group.ADDED, row, record_label(self.draft, listed)):
                raise Declined
        elif stored == listed:
            return stored
        else:
            changes = field_changes(self.draft, stored, listed)
            text = f"{record_label(self.draft, stored)}: {'; '.join(map(str, changes))}"
            if not self.offer(Group.DETAILS, row, text, replaces=any(each.old for each in changes)):
                self.take_back(mark)
                return stored
        return self.draft.put(listed)

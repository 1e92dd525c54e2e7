"""Which stored person a row of a staff list is about. Nobody may turn into someone else."""

from collections import Counter
from contextlib import suppress
from itertools import pairwise

from fmdesk.errors import Refused
from fmdesk.exchange.tables.importer import Importer, full_name
from fmdesk.exchange.tables.person_names import name_words, whole_name
from fmdesk.exchange.tables.table import Row
from fmdesk.model.directory import name_key, person_key
from fmdesk.model.naming import alphanumeric_key, label
from fmdesk.model.seating.actors import Person

_NAMESAKES = "Added, although the project has someone of that name with another email"


def _mailbox(email: str) -> str:
    return name_key(email).partition("@")[0]


def _has_own_name(person: Person) -> bool:
    """Whether the name is more than the id or email that stands in where no list has given one."""
    return person.name not in ("", person.email, person.employee_id)


def _may_be_renamed(person: Person, name: str) -> bool:
    """Whether a name that comes with the person's email can be theirs, and not that of a colleague who shares it."""
    old, new = name_words(person.name), name_words(name)
    if not (_has_own_name(person) and old and new):
        return True
    if old[0].startswith(new[0]) or new[0].startswith(old[0]) or sorted(old) == sorted(new):
        return True
    mailbox = alphanumeric_key(_mailbox(person.email))
    return bool(set(old) & set(new)) and any(word in mailbox for word in set(old) ^ set(new))


class PersonMatcher:
    """Matches by Global ID, else employee id, else email, else name."""

    def __init__(self, importer: Importer, rows: list[Row]) -> None:
        self._importer, self._people, self._rows = importer, importer.people, rows
        self._name_counts = Counter(person_key(full_name(row)) for row in rows)
        self._email_counts = Counter(name_key(row.text("Email")) for row in rows)
        self.why_ids_are_unused = self._why_ids_only_count_rows()

    def employee_id(self, row: Row) -> str:
        return "" if self.why_ids_are_unused else row.key("Employee ID")

    def _why_ids_only_count_rows(self) -> str:
        """Explain, if the ids run 1, 2, 3 down the table and one of them was someone else's last time."""
        ids = [row.text("Employee ID") for row in self._rows]
        if not ids or ids[0] not in ("0", "1", "2") or not all(each.isdecimal() and len(each) < 10 for each in ids):
            return ""
        if any(int(second) != int(first) + 1 for first, second in pairwise(ids)):
            return ""
        for row in (each for each in self._rows if not each.text("Global ID")):
            for person in self._people.matching(row.text("Employee ID")):
                if self._is_someone_else(person, row) or self._has_other_name(person, row):
                    return (
                        f"The column {row.table.header_of('Employee ID')} only numbers the rows: ID "
                        f"{person.employee_id} was {person.name}, and is now {whole_name(row) or row.text('Email')}. "
                        "It was left out, and people were matched by email or name."
                    )
        return ""

    def _has_other_name(self, person: Person, row: Row) -> bool:
        """Whether the row's name has nothing in common with the person's, and no email says that it is them."""
        if not (whole_name(row) and _has_own_name(person)) or self._has_same_email(person, row):
            return False
        old, new = name_words(person.name), name_words(whole_name(row))
        return not any(first.startswith(second) or second.startswith(first) for first in old for second in new)

    def _has_same_email(self, person: Person, row: Row) -> bool:
        return bool(person.email) and _mailbox(person.email) == _mailbox(row.text("Email"))

    def _is_someone_else(self, person: Person, row: Row) -> bool:
        """Whether a row with the person's employee id is, by its name and email, about another person."""
        name, email = whole_name(row), row.text("Email")
        if self._has_same_email(person, row) or (name and name_words(name) == name_words(person.name)):
            return False
        if email and person.email and self._has_other_name(person, row):
            return True
        if name and not (email or self._has_other_name(person, row)):
            return False
        stored = self._importer.project
        others = [each for each in self._people.matching(email=email, name=name) if stored.lookup(each.id)]
        return any(each.id != person.id and (not name or name_words(each.name) == name_words(name)) for each in others)

    def candidates(self, row: Row) -> list[Person]:
        """Return everyone whom a row could be about, however faulty it is."""
        found = self._people.matching(email=row.text("Email")) or self._people.matching(name=full_name(row))
        with suppress(Refused):
            found += self._people.matching(self.employee_id(row), was_number=self._importer.id_lost_zeros(row))
        return found + [each for each in [self._importer.by_global_id(Person, row)] if each]

    def known(self, row: Row) -> Person | None:
        importer = self._importer
        if exported := importer.by_global_id(Person, row):
            return exported
        employee_id, email, name = self.employee_id(row), row.text("Email"), full_name(row)
        found = self._people.matching(employee_id, email, name, was_number=importer.id_lost_zeros(row))
        if row.text("Global ID"):
            found = [each for each in found if not importer.is_claimed(each.id) or (employee_id and each.employee_id)]
        if found and employee_id and found[0].employee_id:
            self._require_same_person(found[0], row)
        elif found and email and found[0].email:
            found = self._among_mailbox_users(found, row)
        else:
            found = self._among_namesakes(found, row)
        if not found and email:
            found = self._with_changed_email(row)
        if len(found) > 1:
            raise Refused(f"{len(found)} people are known as “{email or name}”. Add an employee id to tell them apart")
        return importer.draft.get(Person, found[0].id) if found else None

    def _require_same_person(self, person: Person, row: Row) -> None:
        if not self._importer.is_claimed(person.id) and self._is_someone_else(person, row):
            header = row.table.header_of("Employee ID")
            raise Refused(
                f"the ID {person.employee_id} is that of {person.name}, not of {whole_name(row) or row.text('Email')}. "
                f"If the column holds no lasting ids, leave it out (--map “{header}=Ignore”)"
            )

    def _among_mailbox_users(self, found: list[Person], row: Row) -> list[Person]:
        if not (name := whole_name(row)):
            return found
        if same_name := [each for each in found if name_words(each.name) == name_words(name)]:
            return same_name
        is_shared = len(found) > 1 or self._email_counts[name_key(row.text("Email"))] > 1
        return [] if is_shared else [each for each in found if _may_be_renamed(each, name)]

    def _among_namesakes(self, found: list[Person], row: Row) -> list[Person]:
        key = person_key(full_name(row))
        # Zoe is not Zoë where the list has both.
        found = [each for each in found if person_key(each.name) == key or not self._name_counts[person_key(each.name)]]
        if len(found) > 1 or self._name_counts[key] > 1:  # They can be told apart only by their departments.
            draft, department = self._importer.draft, name_key(row.text("Department").split(" > ")[-1])
            if department:
                found = [each for each in found if name_key(label(draft, each.department_id)) == department]
            if self.employee_id(row) or row.text("Email"):
                found = [each for each in found if not self._importer.is_claimed(each.id)]
        return found

    def _with_changed_email(self, row: Row) -> list[Person]:
        """Return the person of this name whose mailbox has moved to another domain."""
        namesakes = [
            each
            for each in self._people.matching(name=whole_name(row))
            if each.email
            and name_key(each.email) not in self._email_counts
            and not (each.employee_id and self.employee_id(row))
            and not self._importer.is_claimed(each.id)
        ]
        found = [each for each in namesakes if self._has_same_email(each, row)]
        if namesakes and not found:
            self._importer.remarks[_NAMESAKES].append(
                f"{namesakes[0].name} ({row.text('Email')} beside {namesakes[0].email})"
            )
        return found

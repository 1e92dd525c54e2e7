"""Importing a staff list."""

from collections import Counter
from dataclasses import replace
from functools import cached_property

from fmdesk.edits.moves.placements import place
from fmdesk.errors import Refused
from fmdesk.exchange.tables.importer import Importer, full_name
from fmdesk.exchange.tables.table import Row
from fmdesk.model.directory import name_key, person_key
from fmdesk.model.naming import label, listed, natural_key
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.recorded import has_gone


class PersonImporter(Importer):
    """Adds or updates people, matching them by Global ID, employee id, email or name."""

    @cached_property
    def _shared_emails(self) -> list[str]:
        return []

    @cached_property
    def _name_counts(self) -> Counter[str]:
        return Counter(person_key(full_name(row)) for row in self.table.rows)

    def _known(self, row: Row, name: str) -> Person | None:
        if known := self.by_global_id(Person, row):
            return known
        employee_id, email = row.code("Employee ID"), row.text("Email")
        found = self.people.matching(employee_id, email, name, was_number=self.id_lost_zeros(row))
        if row.text("Global ID"):
            found = [each for each in found if each.id not in self._claimed or (employee_id and each.employee_id)]
        by_name_alone = found and not (employee_id and found[0].employee_id) and not (email and found[0].email)
        if by_name_alone and (len(found) > 1 or self._name_counts[person_key(name)] > 1):
            # Namesakes with no id or email can be told apart only by their departments.
            department = name_key(row.text("Department").split(" > ")[-1])
            found = [
                each
                for each in found
                if not department or name_key(label(self.draft, each.department_id)) == department
            ]
            found = [each for each in found if not ((employee_id or email) and each.id in self._claimed)]
        if len(found) > 1:
            raise Refused(f"{len(found)} people are known as “{email or name}”. Add an employee id to tell them apart")
        return self.draft.get(Person, found[0].id) if found else None

    def read(self, row: Row) -> Person:
        name = full_name(row)
        known = self._known(row, name)
        if known is None and not (name or row.text("Email") or row.text("Employee ID")):
            raise Refused("it has no name, employee id or email")
        person = known or Person(id=self.fresh_id(row), name=row.text("Email") or row.text("Employee ID"))
        values = row.values(without=("name",))
        if person.employee_id and not self.by_global_id(Person, row):
            values.pop("employee_id", None)  # It matched, so it differs by case or zeros at most.
        elif others := [each for each in self.people.matching(row.text("Employee ID")) if each.id != person.id]:
            raise Refused(f"{others[0].name} already has the employee id {others[0].employee_id}")
        if name_key(person.email) == name_key(row.text("Email")):
            values.pop("email", None)
        whole_name = "Name" in self.table.columns or {"First Name", "Last Name"} <= self.table.columns.keys()
        if name and (known is None or whole_name):
            values["name"] = name
        space = self.new_place(row, person.id)
        department_id = self.department(row, person.department_id) or person.department_id
        self.claim(person.id, row, name or person.name)
        person = replace(person, department_id=department_id, properties=row.with_custom(person.properties), **values)
        if not known and (same_email := self.people.matching(email=person.email)):
            self._shared_emails.append(f"{person.name} and {same_email[0].name} ({person.email})")
        self.people.add(self.draft.put(person), known)
        if space:
            place(self.draft, person.id, space.id, self.today)
        return person

    def finish(self) -> None:
        if self._shared_emails:
            self.draft.notes.append(
                f"Kept apart, with one email but two employee ids: {listed(self._shared_emails, 5)}."
            )

    def missing(self) -> list[str]:
        absent = (each for each in self.project.all(Person) if each.id not in self._claimed)
        return sorted((each.name for each in absent if not has_gone(self.project, each.id)), key=natural_key)

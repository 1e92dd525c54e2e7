"""How the moves differ from the pack that was last issued."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fmdesk.model.directory import name_key
from fmdesk.model.moves.lines import PENDING, Status
from fmdesk.model.moves.packs import IssuedMove, PackRevision
from fmdesk.model.naming import label
from fmdesk.model.plans.spaces import SpaceKind
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.scheduling.task_tree import Row, elements_in, root_schedule
from fmdesk.model.seating.actors import Person
from fmdesk.planning.hybrid.patterns import pattern_of
from fmdesk.planning.moves.manifest import Wave, issued_moves, latest_revision, span_text
from fmdesk.planning.moves.occupancy import Occupancy

_COMPARED = ("name", "department", "wave", "when", "origin", "destination", "items", "crates", "note")
_NO_ORIGIN = {"", "No seat", "Moving in"}  # The last is in packs that earlier releases issued.


@dataclass(frozen=True)
class Difference:
    """One move as it was issued and as it is now. Its text is empty if nothing that is printed has changed."""

    before: IssuedMove | None
    after: IssuedMove | None

    @property
    def move(self) -> IssuedMove:
        move = self.after or self.before
        assert move
        return move

    def __str__(self) -> str:
        if self.before is None or self.after is None:
            way = f"{self.move.origin} → {self.move.destination}".lstrip()
            return f"New: {way}" if self.after else f"Withdrawn: {way}. Throw its labels away."
        before = self.before
        if {before.origin, self.after.origin} <= _NO_ORIGIN:
            before = replace(before, origin=self.after.origin)
        pairs = ((name, getattr(before, name), getattr(self.after, name)) for name in _COMPARED)
        return "\n".join(
            f"{name.capitalize()}: was {old or 'none'}; now {new or 'none'}"
            for name, old, new in pairs
            if name_key(str(old)) != name_key(str(new))  # Other capitals are not worth new papers.
        )


def as_issued(project: Project, waves: Sequence[Wave]) -> list[IssuedMove]:
    """Return the moves as a pack that was issued now would store them."""
    return [
        IssuedMove(
            line=entry.line.id,
            element=wave.element.id,
            subject=entry.line.subject_id,
            number=entry.number,
            name=entry.name,
            department=entry.department,
            wave=wave.name,
            when=span_text(wave.start, wave.finish),
            origin=str(entry.origin),
            destination=str(entry.target),
            items=", ".join(label(project, item.id) for item in entry.items),
            crates=entry.line.crates,
            note=entry.line.note,
        )
        for wave in waves
        for entry in wave.entries
    ]


def told_lines(project: Project, view: Occupancy) -> set[str]:
    """Return the ids of the pending moves whose people have been told the date that they now have."""
    issued = issued_moves(project, project.table(Schedule))
    return {
        line_id
        for line_id, leg in view.own_legs.items()
        if (
            issued[line_id].when == span_text(leg.start, leg.finish)
            if line_id in issued
            else leg.line.status is Status.ISSUED
        )
    }


def root_ids(project: Project, rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(root_schedule(project, row).id for row in rows))


def differences(project: Project, rows: Sequence[Row], waves: Sequence[Wave]) -> list[Difference]:
    """List the moves in the rows that are new, changed or withdrawn. `waves` must be those of the rows."""
    issued = issued_moves(project, root_ids(project, rows))
    now = {move.line: move for move in as_issued(project, waves)}
    own = {each.id for each in elements_in(project, *rows)}
    # What has been done needs no new papers, wherever and whenever it went.
    done = {each.line.id for wave in waves for each in wave.entries if each.line.status is Status.COMPLETED}
    found = [Difference(issued.get(key), move) for key, move in now.items() if key not in done or key not in issued]
    found += [
        Difference(move, None)
        for key, move in issued.items()
        if key not in now and (move.element in own or not project.find(Element, move.element))
    ]
    return sorted((each for each in found if str(each)), key=lambda each: each.move.number)


def desk_mates(project: Project, changed: Sequence[Difference], waves: Sequence[Wave]) -> set[str]:
    """Return those still to move whose new desk the changes give to more or fewer people.

    Their own move is as it was issued, but their notice says whether they share that desk.
    """
    gained = Counter(each.after.destination for each in changed if each.after)
    gained.subtract(each.before.destination for each in changed if each.before)
    found = set()
    for entry in (each for wave in waves for each in wave.entries if each.line.status in PENDING):
        desk, person = entry.target.space, project.find(Person, entry.line.subject_id)
        is_affected = desk is not None and desk.kind is SpaceKind.WORKSTATION and gained[str(entry.target)] != 0
        if is_affected and person and pattern_of(project, person).text:
            found.add(person.id)
    return found


def revisions_named(project: Project, revisions: Sequence[PackRevision]) -> str:
    """Return “Revision 2”. Each schedule counts its own, so where the numbers differ it says which is whose."""
    if len({each.number for each in revisions}) == 1:
        return f"Revision {revisions[0].number}"
    return "Revision " + ", ".join(f"{each.number} of “{label(project, each.schedule_id)}”" for each in revisions)


def revision_text(project: Project, rows: Sequence[Row], waves: Sequence[Wave]) -> str:
    revisions = [found for each in root_ids(project, rows) if (found := latest_revision(project, each))]
    if not revisions:
        return "Revision: none issued"
    text = revisions_named(project, revisions)
    return f"{text}, changed since" if differences(project, rows, waves) else text

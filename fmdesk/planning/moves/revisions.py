"""How the moves differ from the pack that was last issued."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fmdesk.model.directory import name_key
from fmdesk.model.moves.lines import Status
from fmdesk.model.moves.packs import IssuedMove, PackRevision
from fmdesk.model.naming import label
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element, Schedule
from fmdesk.model.scheduling.task_tree import Row, elements_in, root_schedule
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.manifest import Entry, Wave, issued_moves, latest_revision, span_text
from fmdesk.planning.moves.occupancy import Occupancy
from fmdesk.planning.moves.terms import Terms, terms_of

_COMPARED = ("name", "department", "wave", "when", "origin", "destination", "items", "crates", "note")
_TERMS = ("sharing", "days")  # These are on the notice alone.
_BLANKS = {"days": "as stated"}  # A notice gives no days to someone who keeps their own and does not share.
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

    @property
    def changes_labels(self) -> bool:
        return self.before is None or self.after is None or bool(self._changes(_COMPARED))

    def _changes(self, names: Sequence[str]) -> list[str]:
        before, after = self.before, self.after
        assert before and after
        if {before.origin, after.origin} <= _NO_ORIGIN:
            before = replace(before, origin=after.origin)
        pairs = ((name, getattr(before, name), getattr(after, name)) for name in names)
        return [
            f"{name.capitalize()}: was {old or _BLANKS.get(name, 'none')}; now {new or _BLANKS.get(name, 'none')}"
            for name, old, new in pairs
            if old is not None and name_key(str(old)) != name_key(str(new))  # Other capitals are not worth new papers.
        ]

    def __str__(self) -> str:
        if self.before is None or self.after is None:
            way = f"{self.move.origin} → {self.move.destination}".lstrip()
            return f"New: {way}" if self.after else f"Withdrawn: {way}. Throw its labels away."
        return "\n".join(self._changes((*_COMPARED, *_TERMS)))


def _terms(project: Project, wave: Wave, entry: Entry) -> Terms:
    person, space = project.find(Person, entry.line.subject_id), entry.target.space
    if person is None or space is None or entry.line.to_swing:
        return Terms()
    return terms_of(project, person, space, wave.element.id)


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
            sharing=terms.sharing.value,
            days=terms.days,
        )
        for wave in waves
        for entry, terms in ((each, _terms(project, wave, each)) for each in wave.entries)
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

"""Turning a crew's ticks into completed moves, and its snags into entries of the punch list."""

from collections import Counter
from datetime import datetime

from fmdesk.edits.moves import move_day
from fmdesk.errors import Refused
from fmdesk.exchange.findings import Finding, Outcome, Reply, in_order
from fmdesk.exchange.web.crew_file import CrewFile, CrewMove, CrewSnags, snag_lines
from fmdesk.model.base import derived_id
from fmdesk.model.draft import Draft
from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import PENDING, Line, Status
from fmdesk.model.moves.logistics import Snag
from fmdesk.model.naming import counted, date_text, label, listed, words
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.scheduling.schedules import Element
from fmdesk.model.scheduling.task_tree import elements_in, live_schedules
from fmdesk.planning.moves.manifest import latest_revision
from fmdesk.planning.moves.summary import destination_label
from fmdesk.planning.scheduling.scheduler import timetable


class _CrewImport:
    def __init__(self, project: Project, file: CrewFile, now: datetime, trust: bool) -> None:
        self._project, self._file, self._trust = project, file, trust
        self.draft, self.findings, self.disagrees = Draft(project), list[Finding](), False
        self._live = {each.task_id: each for each in elements_in(project, *live_schedules(project))}
        self.wave = project.find(Element, file.task)
        # A phone's clock can be wrong, and nothing has happened after now.
        self._at = (file.at if file.made <= file.at <= now else now).replace(second=0, microsecond=0)
        self.lines = {move.line: line for move in file.moves if (line := self._line_of(move))}

    def _is_in_the_wave(self, line: Line) -> bool:
        """Where the wave itself has been replaced, any task on the day of the ticks stands for it."""
        task = self._live[line.task_id]
        if self.wave:
            return self.wave in (task, *self._project.ancestors(task))
        timing = timetable(self._project)[task.id]
        return timing.start.date() <= self._at.date() <= timing.last_minute.date()

    def _line_of(self, move: CrewMove) -> Line | None:
        """Find the move. Adopting a scenario replaces it by a copy, which has the same subject and destination."""
        line = self._project.find(Line, move.line)
        if line and line.task_id in self._live:
            return line
        own = self._project.where(Line, "subject_id", move.subject)
        copies = (
            each
            for each in own
            if each.task_id in self._live
            and each.to_id == move.to
            and (each.status in PENDING or (each.status is Status.COMPLETED and not self._was_before_the_page(each)))
        )
        return min(copies, key=lambda each: (each.status in PENDING, each.id), default=None)

    def _was_before_the_page(self, line: Line) -> bool:
        return (line.moved_at or timetable(self._project)[self._live[line.task_id].id].finish) < self._file.made

    def _note(self, outcome: Outcome, move: CrewMove | None, details: str) -> None:
        who = f"No. {move.number} {label(self._project, move.subject)}".strip() if move else ""
        self.findings.append(Finding(outcome, who, details))

    def _what_changed(self, move: CrewMove, line: Line) -> str:
        changes = []
        if line.status not in PENDING:
            changes.append(f"is now {words(line.status).lower()}")
        if not self._is_in_the_wave(line):
            changes.append(f"is now in “{label(self._project, self._live[line.task_id].id)}”")
        if line.to_id != move.to:
            changes.append(f"now leads to {destination_label(self._project, line)}")
        return f"The move {listed(changes)}." if changes else ""

    def check_revision(self) -> None:
        root_id = timetable(self._project)[self.wave.id].root.id if self.wave else self._file.schedule
        latest = latest_revision(self._project, root_id)
        if latest and latest.number > self._file.revision:
            made_for = f"for revision {self._file.revision}" if self._file.revision else "before any pack was issued"
            older = f"This file is from an older page, made {made_for}. The pack is now at revision {latest.number}."
            self._note(Outcome.WARNING, None, older)

    def record_moves(self) -> None:
        as_listed = []
        for move in self._file.moves:
            line = self.lines.get(move.line)
            if line is None:
                if move.done:
                    self._note(Outcome.CHANGED_SINCE, move, "It is ticked, but is no longer in the plan. Not recorded.")
            elif line.status is Status.COMPLETED:
                self._note_completed(move, line)
            elif changed := self._what_changed(move, line):
                self._settle(move, line, changed)
            elif move.done or self._file.finished:
                as_listed.append((move, line))
        if as_listed:
            self._record_as_listed(as_listed)
        on_page = {line.id for line in self.lines.values()}
        for _, line in move_day.pending_moves(self._project, self.wave) if self.wave else ():
            if line.id not in on_page:
                details = "The move was not on the crew's page, and stays pending."
                self.findings.append(Finding(Outcome.CHANGED_SINCE, label(self._project, line.subject_id), details))

    def _note_completed(self, move: CrewMove, line: Line) -> None:
        if move.done and line.to_id != move.to:
            where = destination_label(self._project, line)
            self._note(Outcome.CHANGED_SINCE, move, f"It is recorded as done to another place, {where}. That stays.")
        elif move.done or self._file.finished:
            self._note(Outcome.UNCHANGED, move, "It is already recorded as done.")

    def _settle(self, move: CrewMove, line: Line, changed: str) -> None:
        """Deal with a move that is no longer as the page listed it."""
        if not move.done:
            if self._file.finished:
                self._note(Outcome.UNCHANGED, move, f"It is not ticked. {changed}")
            return
        can_record = move.to == line.to_id or self._project.find(Space, move.to) is not None
        self.disagrees |= can_record
        if self._trust and can_record:
            line = line if line.status in PENDING else self.draft.update(line, status=Status.APPROVED)
            self.draft.take(
                move_day.record_move(self.draft.snapshot(), self._live[line.task_id], line, self._at, move.to)
            )
            self._note(Outcome.DONE, move, f"{changed} It is recorded as the crew ticked it.")
        else:
            self._note(Outcome.CHANGED_SINCE, move, f"{changed} It is ticked, but is not recorded as done.")

    def _record_as_listed(self, listed_moves: list[tuple[CrewMove, Line]]) -> None:
        project, times = self.draft.snapshot(), timetable(self._project)
        moves = [(self._live[line.task_id], line) for _, line in listed_moves]
        stayed = {line.subject_id for move, line in listed_moves if not move.done}
        waiting = move_day.waiting_for(project, moves, stayed)
        self.disagrees |= bool(waiting)
        held = () if self._trust else waiting
        self.draft.take(move_day.everyone_moved(project, moves, stayed, self._at, at_that_time=True, waiting=held))
        early = 0
        for move, line in listed_moves:
            after = self.draft.get(Line, line.id)
            if after.status is Status.COMPLETED:
                early += self._at.date() < times[self._live[line.task_id].id].start.date()
                self._note(Outcome.DONE, move, f"To {destination_label(project, line)}.")
            elif line.subject_id in waiting:
                holder = label(project, waiting[line.subject_id])
                self._note(
                    Outcome.HELD_UP, move, f"It is ticked, but {holder} has not left. It is not recorded as done."
                )
            elif move.done:
                self._note(
                    Outcome.HELD_UP, move, "It is ticked, but belongs to someone who stayed, and stays with them."
                )
            else:
                self._note(Outcome.STAYED, move, "It needs a new date." if after.no_show else "It stays pending.")
        if early:
            details = f"Ticked on {date_text(self._at.date())}, before the planned day: {counted(early, 'move')}."
            self._note(Outcome.WARNING, None, details)

    def add_snags(self, move: CrewMove | None, snags: CrewSnags | None) -> None:
        project, line = self._project, self.lines.get(move.line) if move else None
        for text in snag_lines(snags):
            # The same words give the same id, so a snag that was edited or resolved here does not come back.
            snag_id = derived_id("crew snag", move.line if move else self._file.task, text)
            if snags and not self.draft.lookup(snag_id):
                item, space = (
                    project.find(Item, move.subject if move else None),
                    project.find(Space, move.to if move else None),
                )
                self.draft.put(
                    Snag(
                        id=snag_id,
                        name=text,
                        kind=snags.kind,
                        line_id=line and line.id,
                        space_id=space and space.id,
                        item_id=item and item.id,
                    )
                )
                self._note(Outcome.SNAG, move, text)


def _summary(wave: str, findings: list[Finding], changes_anything: bool) -> str:
    if not changes_anything:
        return f"{wave}: this file changes nothing."
    counts = Counter(each.outcome for each in findings)
    summary = f"{wave}: {counted(counts[Outcome.DONE], 'move')} done"
    if stayed := counts[Outcome.STAYED] + counts[Outcome.HELD_UP]:
        summary += f", {stayed:,} not made"
    return f"{summary}, {counted(counts[Outcome.SNAG], 'new snag')}."


def preview_crew_file(project: Project, file: CrewFile, name: str, now: datetime, *, trust: bool = False) -> Reply:
    """Work out what the file does. With `trust`, every tick counts, even where the plan disagrees."""
    work = _CrewImport(project, file, now, trust)
    if not (work.wave or work.lines):
        raise Refused(f"{name} lists no move of this project. It belongs to another, or its wave has been deleted.")
    work.check_revision()
    work.record_moves()
    for move in file.moves:
        work.add_snags(move, move.snags)
    work.add_snags(None, file.snags)
    change = work.draft.change(f"Import {name}")
    summary = _summary(label(project, work.wave.id) if work.wave else name, work.findings, bool(change.pairs))
    return Reply(change, summary, in_order(work.findings), work.disagrees)

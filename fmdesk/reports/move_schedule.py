"""The from-to list, wave by wave."""

from fmdesk.model.furniture.items import Item
from fmdesk.model.moves.lines import Status
from fmdesk.model.naming import counted, date_text, label
from fmdesk.model.project import Project
from fmdesk.model.rules.book import RuleBook
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.manifest import Entry, Wave, span_text, welcome_text
from fmdesk.planning.problems.finder import find_problems
from fmdesk.planning.problems.problem import Severity
from fmdesk.reports.flow import BOX, TICKED, Column, Flow
from fmdesk.reports.printout import Printout

_MOST_PROBLEMS = 100
_COLUMNS = (
    Column("No.", 4.5, 1),
    Column("Who or what", 19, bold=True),
    Column("Department", 13),
    Column("From", 15),
    Column("To", 15, bold=True),
    Column("Items and notes", 24),
    Column("Crates", 6, 0.5),
    Column("Done", 5.5, 0.5),
)


def _items_and_notes(project: Project, entry: Entry) -> str:
    items = ", ".join(label(project, item.id) for item in entry.items)
    return "\n".join(filter(None, (welcome_text(entry), items, entry.line.note)))


def list_waves(flow: Flow, waves: list[Wave]) -> None:
    """Add a heading and a table of moves for each wave."""
    project = flow.printout.request.project
    for wave in waves:
        crates = sum(entry.line.crates for entry in wave.entries)
        amounts = f"{counted(len(wave.entries), 'move')}, {counted(crates, 'crate')}"
        flow.start_wave(wave.name, f"{span_text(wave.start, wave.finish)}  ·  {amounts}")
        rows = (
            (
                str(entry.number),
                entry.name,
                entry.department,
                str(entry.origin),
                str(entry.target),
                _items_and_notes(project, entry),
                str(entry.line.crates or ""),
                TICKED if entry.line.status is Status.COMPLETED else BOX,
            )
            for entry in wave.entries
        )
        flow.table(_COLUMNS, rows, wave.name)


def _summary(flow: Flow) -> None:
    request, waves = flow.printout.request, flow.printout.waves
    project, entries = request.project, [entry for wave in waves for entry in wave.entries]
    people = {entry.line.subject_id for entry in entries if project.find(Person, entry.line.subject_id)}
    items = sum(len(entry.items) + bool(project.find(Item, entry.line.subject_id)) for entry in entries)
    days = dict.fromkeys((waves[0].start.date(), max(wave.finish for wave in waves).date()))
    flow.heading(request.subject, " to ".join(map(date_text, days)))
    counts = {
        ("Wave", "Waves"): len(waves),
        ("Person", "People"): len(people),
        ("Item", "Items"): items,
        ("Crate", "Crates"): sum(entry.line.crates for entry in entries),
    }
    flow.figures([(f"{count:,}", one if count == 1 else many) for (one, many), count in counts.items()])
    rows = [
        (
            wave.name,
            span_text(wave.start, wave.finish),
            str(len(wave.entries)),
            str(sum(each.line.crates for each in wave.entries)),
        )
        for wave in waves
    ]
    flow.table(
        (Column("Wave", 4, bold=True), Column("When", 6), Column("Moves", 1, 1), Column("Crates", 1, 1)), rows, "Waves"
    )
    if project.info.contacts:
        flow.heading("Contacts")
        flow.paragraph(project.info.contacts)
    _open_problems(flow)


def _open_problems(flow: Flow) -> None:
    """List what the Problems pane lists. One wave's pages get them all too, since any of them may hold it up."""
    request = flow.printout.request
    broken = RuleBook(request.project).violations() if request.violations is None else request.violations
    problems = find_problems(request.project, broken, request.now, request.viewed_id)
    errors = sum(each.severity is Severity.ERROR for each in problems)
    tally = f"{counted(errors, 'error')} and {counted(len(problems) - errors, 'warning')} in the whole plan"
    flow.heading("Open problems", tally if problems else "")
    for problem in problems[:_MOST_PROBLEMS]:
        flow.paragraph(f"{problem.severity.capitalize()}: {problem.message}", gap=3)
    if not problems:
        flow.paragraph("None.")
    elif len(problems) > _MOST_PROBLEMS:
        flow.paragraph(f"The Problems pane lists the other {len(problems) - _MOST_PROBLEMS:,}.")


def add_move_schedule(printout: Printout) -> None:
    flow = Flow(printout, "Move schedule", landscape=True)
    if not printout.waves:
        flow.paragraph("No move is planned.", 13)
        return
    _summary(flow)
    list_waves(flow, printout.waves)
